//! The whole grammar of JSPL, into a tree of the plain data that its sugar stands for.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::lex::{self, Atom};
use super::mistakes;
use crate::error::{Limit, Result};
use crate::scan::Cursor;
use crate::scan::Text;
use crate::settings::Options;
use crate::tree::outline::Link;
use crate::tree::{Id, Kind, Open, Span, Tree};

pub(super) fn parse<'de>(text: &'de str, options: &Options, outlined: bool) -> Result<Tree<'de>> {
    let mut tree = Tree::new(text)?.outlined(outlined);
    let names = [tree.copy("$"), tree.copy("value")];
    let (program, max_depth) = (options.jspl_program, options.max_depth);
    let mut parser = Parser {
        cursor: Cursor::new(text),
        tree,
        scratch: String::new(),
        names,
        program,
        depth: 0,
        max_depth,
    };
    parser.tree.root = parser.block(None)?.id;
    Ok(parser.tree)
}

struct Parser<'de> {
    cursor: Cursor<'de>,
    tree: Tree<'de>,
    scratch: String,
    /// The keys `$` and `value`.
    names: [Span; 2],
    program: bool,
    /// How deep the parser has recursed. A chain of operators grows a tree without recursion, so
    /// each node's height is checked too.
    depth: usize,
    max_depth: usize,
}

#[derive(Clone, Copy)]
struct Parsed {
    id: Id,
    height: usize,
    /// It is an object that is not written in braces.
    sugar: bool,
}

/// A key's text, and where it is written.
type Key = (Span, Range<usize>);

/// What a word or string turns out to start.
enum Start {
    Key(Key),
    Operand(Parsed),
}

/// How tightly an operator binds. Any other identifier binds more loosely than all of these.
fn precedence(operator: &str) -> u8 {
    match operator {
        "*" | "/" | "%" => 8,
        "+" | "-" => 7,
        "<<" | ">>" => 6,
        "<" | "<=" | ">" | ">=" | "==" | "!=" => 5,
        "and" => 4,
        "xor" => 3,
        "or" => 2,
        "=" | "+=" | "-=" | "*=" | "/=" => 1,
        _ => 0,
    }
}

impl<'de> Parser<'de> {
    /// Reads entries up to the `}` of the brace at `brace`, or the whole document.
    fn block(&mut self, brace: Option<usize>) -> Result<Parsed> {
        let open = self.tree.open(brace.unwrap_or(self.cursor.pos));
        let inner_start = self.cursor.pos;
        let (mut height, mut first) = (0, true);
        while self.next_member(brace, b'}', first)? {
            let start = self.start(true)?;
            let value = match start {
                Start::Key((key, written)) => {
                    let value = self
                        .pair_value(written.clone())
                        .map_err(|error| error.in_key(self.tree.text(key)))?;
                    self.tree.attach_entry(&open, key, written, value.id);
                    value.height
                }
                Start::Operand(left) => {
                    let entry = self.operators(left, 0)?;
                    let mut ahead = self.cursor;
                    lex::skip_lines(&mut ahead);
                    let is_object = matches!(self.tree[entry.id].kind, Kind::Object(_));
                    let is_document = first && brace.is_none() && ahead.at_end() && !entry.sugar;
                    if is_document && (is_object || !self.program) {
                        return Ok(entry);
                    }
                    self.join(&open, entry)?
                }
            };
            (height, first) = (height.max(value), false);
        }
        self.tree.note_body(open.id, inner_start..self.cursor.pos - usize::from(brace.is_some()));
        self.close(open, height, Kind::Object)
    }

    /// Adds the members of an expression to a block, and returns their height.
    fn join(&mut self, block: &Open, entry: Parsed) -> Result<usize> {
        let span = self.tree[entry.id].span.range();
        let object = match self.tree[entry.id].kind {
            Kind::Object(_) => entry,
            _ if self.program => {
                let list = self.tree.open(span.start);
                self.tree.attach_item(&list, entry.id);
                let list = self.close(list, entry.height, Kind::Array)?;
                self.wrap(span.start, (self.names[1], span.clone()), list)?
            }
            _ => return Err(mistakes::not_an_entry(self.cursor.text, span)),
        };
        for at in 0..self.tree.children(object.id).len() {
            self.tree.attach(self.tree.children(object.id)[at]);
        }
        self.note_link(object.id, Some(block.id));
        Ok(object.height - 1)
    }

    /// Passes a separator and moves to the next member, or passes the closer.
    fn next_member(&mut self, opener: Option<usize>, closer: u8, first: bool) -> Result<bool> {
        let cursor = &mut self.cursor;
        let in_block = closer == b'}';
        let mut parted = lex::skip_lines(cursor) && in_block;
        if first || cursor.eat(",") || (in_block && cursor.eat(";")) {
            parted = true;
            lex::skip_lines(cursor);
        }
        let ends = cursor.at_end() || matches!(cursor.peek(), b']' | b'}' | b')');
        match opener {
            Some(_) if cursor.peek() == closer => cursor.pos += 1,
            Some(at) if ends => return Err(cursor.unclosed_bracket(at)),
            None if cursor.at_end() => {}
            None if ends => {
                return Err(cursor.error("this bracket closes nothing").help("remove it"));
            }
            _ if parted => return Ok(true),
            _ => return Err(mistakes::separator(cursor, in_block)),
        }
        Ok(false)
    }

    /// Reads an array or the arguments of a call, from its opener.
    fn list(&mut self, closer: u8) -> Result<Parsed> {
        let opener = self.cursor.pos;
        let open = self.tree.open(opener);
        self.cursor.pos += 1;
        let (mut height, mut index) = (0, 0);
        while self.next_member(Some(opener), closer, index == 0)? {
            let start = self.start(false);
            let item =
                start.and_then(|start| self.value(start)).map_err(|error| error.in_index(index))?;
            self.tree.attach_item(&open, item.id);
            (height, index) = (height.max(item.height), index + 1);
        }
        self.tree.note_body(open.id, opener + 1..self.cursor.pos - 1);
        self.close(open, height, Kind::Array)
    }

    /// Reads what follows the colon after `key`.
    fn pair_value(&mut self, key: Range<usize>) -> Result<Parsed> {
        let next_line = lex::skip_lines(&mut self.cursor);
        let mut ahead = self.cursor;
        let quoted = ahead.peek() == b'"';
        let is_entry = next_line
            && lex::atom(&mut ahead, quoted, &mut self.scratch).is_ok()
            && lex::eat_colon(&mut ahead, quoted, quoted).is_some();
        if is_entry || self.cursor.at_end() || self.cursor.peek() == b'}' {
            return Err(mistakes::no_value(&self.cursor, key));
        }
        let start = self.start(false)?;
        self.value(start)
    }

    fn value(&mut self, start: Start) -> Result<Parsed> {
        let value = match start {
            Start::Operand(left) => self.operators(left, 0)?,
            Start::Key(key) => {
                let value = self.nested(|parser| parser.pair_value(key.1.clone()));
                let value = value.map_err(|error| error.in_key(self.tree.text(key.0)))?;
                self.wrap(key.1.start, key, value)?
            }
        };
        if value.sugar {
            self.note_link(value.id, None);
        }
        Ok(value)
    }

    /// Reads a key with its colon, or an operand. `first` says that it starts an entry.
    fn start(&mut self, first: bool) -> Result<Start> {
        let at = self.cursor.pos;
        let container = match self.cursor.peek() {
            b'[' => self.nested(|parser| parser.list(b']')),
            b'{' => self.nested(|parser| {
                parser.cursor.pos += 1;
                parser.block(Some(at))
            }),
            _ => return self.atom(first),
        };
        container.map(Start::Operand)
    }

    fn atom(&mut self, first: bool) -> Result<Start> {
        let start = self.cursor.pos;
        let atom = lex::atom(&mut self.cursor, first, &mut self.scratch)?;
        let span = start..self.cursor.pos;
        if lex::eat_colon(&mut self.cursor, first, matches!(atom, Atom::Quoted(_))).is_some() {
            return match atom {
                Atom::Quoted(text) => Ok(Start::Key((self.tree.store(text, &self.scratch), span))),
                Atom::Identifier(word) => Ok(Start::Key((self.tree.borrow(word), span))),
                _ => Err(mistakes::bad_key(self.cursor.text, span)),
            };
        }
        let operand = match atom {
            Atom::Identifier(name) if self.cursor.peek() == b'(' => {
                let arguments =
                    self.nested(|parser| parser.list(b')')).map_err(|error| error.in_key(name))?;
                self.wrap(start, (self.tree.borrow(name), span), arguments)?
            }
            Atom::Variable(name) => self.variable((start..start + 1).into(), name, start)?,
            Atom::Identifier(name) if self.program => self.variable(self.names[0], name, start)?,
            Atom::Identifier(word) => self.string(Text::Borrowed(word), span),
            Atom::Quoted(text) => self.string(text, span),
            Atom::Literal(token) => {
                let kind = self.tree.scalar(token, "");
                Parsed { id: self.tree.push(span, kind), height: 0, sugar: false }
            }
        };
        Ok(Start::Operand(operand))
    }

    fn string(&mut self, text: Text<'de>, span: Range<usize>) -> Parsed {
        let kind = Kind::Str(self.tree.store(text, &self.scratch));
        Parsed { id: self.tree.push(span, kind), height: 0, sugar: false }
    }

    fn variable(&mut self, dollar: Span, name: &'de str, start: usize) -> Result<Parsed> {
        let name = self.string(Text::Borrowed(name), self.tree.borrow(name).range());
        self.wrap(start, (dollar, start..start + 1), name)
    }

    /// The operator after the cursor on its line, and the cursor behind it.
    fn operator(&self) -> Option<(&'de str, Cursor<'de>)> {
        let mut ahead = self.cursor;
        if lex::skip_lines(&mut ahead) {
            return None;
        }
        let word = lex::word(&mut ahead, false);
        (lex::is_identifier(word) && !matches!(ahead.peek(), b':' | b'(')).then_some((word, ahead))
    }

    /// Extends `left` by all operators that bind at least as tightly as `loosest`.
    fn operators(&mut self, mut left: Parsed, loosest: u8) -> Result<Parsed> {
        while let Some((name, _)) = self.operator().filter(|&(name, _)| precedence(name) >= loosest)
        {
            let start = self.tree[left.id].span.start();
            let operands = self.tree.open(start);
            self.tree.attach_item(&operands, left.id);
            let mut height = left.height;
            while let Some((again, after)) = self.operator().filter(|&(again, _)| again == name) {
                self.cursor = after;
                let right = self.right_operand(again)?;
                self.tree.attach_item(&operands, right.id);
                height = height.max(right.height);
                if matches!(name, "<<" | ">>" | "%") {
                    break;
                }
            }
            let operands = self.close(operands, height, Kind::Array)?;
            let key = self.tree.borrow(name);
            left = self.wrap(start, (key, key.range()), operands)?;
        }
        Ok(left)
    }

    fn right_operand(&mut self, operator: &'de str) -> Result<Parsed> {
        let missing = |parser: &Self| {
            mistakes::no_operand(&parser.cursor, parser.tree.borrow(operator).range())
        };
        if lex::skip_lines(&mut self.cursor)
            || matches!(self.cursor.peek(), 0 | b',' | b';' | b']' | b'}' | b')')
        {
            return Err(missing(self));
        }
        self.nested(|parser| match parser.start(false)? {
            Start::Operand(right) => parser.operators(right, precedence(operator) + 1),
            Start::Key(_) => Err(missing(parser)),
        })
    }

    /// The object from `start` to the cursor whose one entry is `key` and `value`.
    fn wrap(&mut self, start: usize, (key, written): Key, value: Parsed) -> Result<Parsed> {
        let object = self.tree.open(start);
        self.tree.attach_entry(&object, key, written, value.id);
        self.close(object, value.height, Kind::Object)
            .map(|object| Parsed { sugar: true, ..object })
    }

    fn close(&mut self, open: Open, inner_height: usize, kind: fn(Span) -> Kind) -> Result<Parsed> {
        let id = self.tree.close(open, self.cursor.pos, kind);
        if inner_height >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(self.tree[id].span.range()));
        }
        Ok(Parsed { id, height: inner_height + 1, sugar: false })
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Result<Parsed>) -> Result<Parsed> {
        if self.depth >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(self.cursor.pos..self.cursor.pos + 1));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn note_link(&mut self, node: Id, into: Option<Id>) {
        let span = self.tree[node].span.range();
        if let Some(outline) = &mut self.tree.outline {
            outline.links.push(Link { node, span, into, reads: Vec::new(), baked: None });
        }
    }
}
