//! The grammar of LES.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

use super::lex::{self, Atom};
use super::operator::{self, BRACES, IN_PARENS, INDEX, LIST, Level, OF, Precedence, SUFFIX, TUPLE};
use super::syntax::{Shape, Syntax};
use super::{mistakes, number};
use crate::error::{Limit, Result};
use crate::scan::Text;
use crate::scan::{Cursor, is_blank};
use crate::tree::{Id, Node, Open, Span, Tree};

/// Parses the statements from the cursor to the end of its text.
pub(super) fn parse(cursor: Cursor<'_>, max_depth: usize) -> Result<Syntax<'_>> {
    let syntax = Syntax { tree: Tree::new(cursor.text)?, cursor, attrs: HashMap::new() };
    let (scratch, names) = (String::new(), Vec::new());
    let mut parser = Parser {
        cursor,
        syntax,
        scratch,
        names,
        after_string: false,
        in_super: false,
        depth: 0,
        max_depth,
    };
    let mut file = parser.call_of(BRACES, cursor.pos, cursor.pos..cursor.pos);
    parser.list(&mut file, None)?;
    // The file itself is no level of nesting.
    file.height = 0;
    parser.syntax.tree.root = parser.close(file)?.id;
    Ok(parser.syntax)
}

struct Parser<'de> {
    cursor: Cursor<'de>,
    syntax: Syntax<'de>,
    scratch: String,
    /// The text of the names that stand for syntax, stored once each.
    names: Vec<(&'static str, Span)>,
    /// The last token was a string.
    after_string: bool,
    /// The expression being read follows the first word of a superexpression.
    in_super: bool,
    /// The depth of recursion. `a + b + …` nests without any, which a node's height catches.
    depth: usize,
    max_depth: usize,
}

#[derive(Clone, Copy)]
struct Parsed {
    id: Id,
    height: usize,
    /// Its operator and where that stands, unless it is in parentheses.
    operator: Option<(Precedence, Span)>,
}

/// A call whose arguments are being added.
struct Call {
    open: Open,
    height: usize,
}

/// What a list of expressions had between its brackets.
struct Listed {
    count: usize,
    separator: Option<usize>,
}

impl<'de> Parser<'de> {
    /// The cursor at the next token. The parser's own stays at the end of the last one.
    fn ahead(&self) -> Result<Cursor<'de>> {
        let mut ahead = self.cursor;
        lex::skip_space(&mut ahead).map(|()| ahead)
    }

    /// Reads expressions up to the closer of the bracket at `opener`, or to the end of the file.
    fn list(&mut self, call: &mut Call, opener: Option<usize>) -> Result<Listed> {
        let closer = opener.map(|at| match self.cursor.byte(at) {
            b'(' => b')',
            bracket => bracket + 2,
        });
        let outer = core::mem::replace(&mut self.in_super, false);
        let mut listed = Listed { count: 0, separator: None };
        loop {
            self.cursor = self.ahead()?;
            let after_comma = listed.separator.is_some_and(|at| self.cursor.byte(at) == b',');
            if after_comma || !self.at_closer() {
                let item = self.statement(matches!(closer, None | Some(b'}')));
                let item = item.map_err(|error| {
                    if closer == Some(b']') { error.in_index(listed.count) } else { error }
                })?;
                self.add(call, item);
                listed.count += 1;
            }
            let end = self.cursor.pos;
            self.cursor = self.ahead()?;
            let (next, cursor) = (self.cursor.peek(), &mut self.cursor);
            match (next, opener) {
                (b',', None) => return Err(mistakes::top_level_comma(cursor)),
                (b',' | b';', _) => match *listed.separator.get_or_insert(cursor.pos) {
                    first if cursor.byte(first) == next => cursor.pos += 1,
                    first => return Err(mistakes::mixed_separators(cursor, first)),
                },
                _ if Some(next) == closer || (opener.is_none() && cursor.at_end()) => break,
                (b')' | b']' | b'}', Some(at)) => return Err(cursor.unclosed_bracket(at)),
                (_, Some(at)) if cursor.at_end() => return Err(cursor.unclosed_bracket(at)),
                _ => return Err(mistakes::separator(cursor, end, closer)),
            }
        }
        self.cursor.pos += usize::from(opener.is_some());
        (self.in_super, self.after_string) = (outer, false);
        Ok(listed)
    }

    fn at_closer(&self) -> bool {
        self.cursor.at_end() || matches!(self.cursor.peek(), b')' | b']' | b'}')
    }

    /// Reads the list in the brackets at the cursor into `call`.
    fn bracketed(&mut self, call: &mut Call) -> Result<Listed> {
        let opener = self.cursor.pos;
        self.descend()?;
        self.cursor.pos += 1;
        let listed = self.list(call, Some(opener))?;
        self.depth -= 1;
        Ok(listed)
    }

    /// A member of a list: attributes, then an expression or a superexpression.
    fn statement(&mut self, in_block: bool) -> Result<Parsed> {
        let start = self.cursor.pos;
        if !self.cursor.sees("@[") {
            return self.bare_statement(in_block);
        }
        self.cursor.pos += 1;
        let mut attrs = Call { open: self.syntax.tree.open(start), height: 0 };
        self.bracketed(&mut attrs)?;
        let attrs = self.close(attrs)?;
        self.cursor = self.ahead()?;
        let mut node = self.bare_statement(in_block)?;
        if let Shape::Call(links) = self.syntax.shape(attrs.id) {
            let attrs = self.syntax.tree.members(links).to_vec();
            self.decorate(node.id, attrs, start);
        }
        node.height = node.height.max(attrs.height);
        Ok(node)
    }

    /// Puts attributes before a node's own, and widens its span from `start` to the cursor.
    fn decorate(&mut self, id: Id, mut attrs: Vec<Id>, start: usize) {
        attrs.extend(self.syntax.attrs(id));
        self.syntax.attrs.insert(id, self.syntax.tree.link(&attrs));
        self.syntax.tree[id].span = (start..self.cursor.pos).into();
    }

    fn bare_statement(&mut self, in_block: bool) -> Result<Parsed> {
        let start = self.cursor.pos;
        if self.at_closer() || matches!(self.cursor.peek(), b',' | b';') {
            return Ok(self.leaf(start..start, Shape::Identifier(Span::default())));
        }
        let is_word = lex::starts_atom(&self.cursor);
        let first = self.operand()?;
        let ahead = self.ahead()?;
        if is_word && self.syntax.identifier(first.id).is_some() && self.starts_argument(&ahead) {
            return self.superexpression(first, ahead);
        }
        self.operators(first, Level::Top, in_block)
    }

    /// Whether what is `ahead` of a statement's first word can only be its argument.
    fn starts_argument(&self, ahead: &Cursor<'_>) -> bool {
        let spaced = is_blank(ahead.byte(ahead.pos - 1)) || ahead.newline_len(ahead.pos - 1) > 0;
        let attached_dollar = ahead.peek() == b'$'
            && (ahead.byte(ahead.pos + 1).is_ascii_alphabetic() || ahead.sees("$("));
        starts_particle(ahead) || (spaced && (number::starts(ahead) || attached_dollar))
    }

    fn superexpression(&mut self, word: Parsed, first: Cursor<'de>) -> Result<Parsed> {
        let mut call = self.call(word);
        self.cursor = first;
        self.in_super = true;
        let operand = self.operand()?;
        let argument = self.operators(operand, Level::Top, false)?;
        self.add(&mut call, argument);
        loop {
            let ahead = self.ahead()?;
            if !starts_particle(&ahead) {
                self.in_super = false;
                return self.close(call);
            }
            self.cursor = ahead;
            let particle = self.operand()?;
            self.add(&mut call, particle);
        }
    }

    /// The operand of an operator, with all operators that bind more tightly than `context`.
    fn expression(&mut self, context: Level, nests: bool) -> Result<Parsed> {
        self.cursor = self.ahead()?;
        let depth = self.depth;
        if nests {
            self.descend()?;
        }
        let operand = self.operand()?;
        let expression = self.operators(operand, context, false)?;
        self.depth = depth;
        Ok(expression)
    }

    fn operand(&mut self) -> Result<Parsed> {
        let start = self.cursor.pos;
        match self.cursor.peek() {
            b'(' => self.parenthesized(),
            bracket @ (b'{' | b'[') => {
                let mut call = self.call_of(
                    if bracket == b'{' { BRACES } else { LIST },
                    start,
                    start..start + 1,
                );
                self.bracketed(&mut call)?;
                self.close(call)
            }
            _ => self.atom()?.map_or_else(|| self.prefixed(), Ok),
        }
    }

    #[inline(never)]
    fn atom(&mut self) -> Result<Option<Parsed>> {
        let start = self.cursor.pos;
        let Some(atom) = lex::atom(&mut self.cursor, &mut self.scratch)? else { return Ok(None) };
        self.after_string = matches!(atom, Atom::Str(_));
        let shape = match atom {
            Atom::Identifier(name) => Shape::Identifier(self.store(name)),
            Atom::Str(text) => Shape::Str(self.store(text)),
            Atom::Symbol(name) => Shape::Symbol(self.store(name)),
            Atom::Tokens(text) => Shape::Tokens(self.store(text)),
            Atom::Char(text) => Shape::Char(self.store(text)),
            Atom::Bool(value) => Shape::Bool(value),
            Atom::Null => Shape::Null,
            Atom::Void => Shape::Void,
            Atom::Number(number) => Shape::Number(self.syntax.tree.borrow(number.text)),
        };
        Ok(Some(self.leaf(start..self.cursor.pos, shape)))
    }

    fn prefixed(&mut self) -> Result<Parsed> {
        let (start, name) = (self.cursor.pos, lex::operator(&self.cursor, false));
        if name.is_empty() && self.cursor.peek() != b'`' {
            return Err(mistakes::operand(&self.cursor));
        }
        let precedence = Precedence::prefix(name);
        let target = self.operator_token(name)?;
        let operand = self.expression(precedence.level, true)?;
        self.operation(start, target, precedence, &[operand])
    }

    fn parenthesized(&mut self) -> Result<Parsed> {
        let start = self.cursor.pos;
        let mut inside = self.cursor;
        inside.pos += 1;
        lex::skip_space(&mut inside)?;
        let mut tuple = self.call_of(TUPLE, start, start..start + 1);
        let listed = self.bracketed(&mut tuple)?;
        match listed.separator {
            Some(at) if self.cursor.byte(at) == b',' => {
                Err(mistakes::comma_in_tuple(&self.cursor, start, at))
            }
            None if listed.count == 1 => {
                let (id, height) = (self.syntax.tree.members_so_far(&tuple.open)[1], tuple.height);
                self.syntax.tree.close(tuple.open, start, |_| Shape::Null);
                let trivia =
                    (!inside.sees("@[")).then(|| self.name(IN_PARENS, start..start + 1).id);
                self.decorate(id, trivia.into_iter().collect(), start);
                Ok(Parsed { id, height, operator: None })
            }
            _ => self.close(tuple),
        }
    }

    /// Extends `left` by suffixes and by operators that bind more tightly than `context`.
    fn operators(&mut self, mut left: Parsed, context: Level, in_block: bool) -> Result<Parsed> {
        loop {
            let ahead = self.ahead()?;
            let name = lex::operator(&ahead, self.after_string);
            let is_postfix =
                matches!(ahead.peek(), b'(' | b'[') || name == "!" || operator::is_suffix(name);
            let precedence = match ahead.peek() {
                b'(' if is_spaced(&ahead) && self.in_super => return Ok(left),
                b'(' if is_spaced(&ahead) => {
                    return Err(mistakes::spaced_call(&ahead, self.cursor.pos));
                }
                _ if is_postfix => Level::Primary.into(),
                b'`' => Precedence::BACKQUOTED,
                _ if name.is_empty() => return Ok(left),
                _ => Precedence::binary(name),
            };
            if !precedence.continues(context) {
                return Ok(left);
            }
            self.cursor = ahead;
            left = if is_postfix {
                self.postfix(left, name)?
            } else if in_block && matches!(name, "=" | ":") && self.is_key(left) {
                self.entry(left, precedence)?
            } else {
                let target = self.operator_token(name)?;
                let right = self.expression(precedence.right(), true)?;
                self.operation(self.start(left), target, precedence, &[left, right])?
            };
        }
    }

    fn is_key(&self, node: Parsed) -> bool {
        matches!(self.syntax.shape(node.id), Shape::Identifier(_) | Shape::Str(_))
            && self.cursor.byte(self.start(node)) != b'('
    }

    /// Turns the node of a key into its whole entry. As on the direct path, that is no level.
    fn entry(&mut self, key: Parsed, precedence: Precedence) -> Result<Parsed> {
        let (Shape::Identifier(text) | Shape::Str(text)) = self.syntax.shape(key.id) else {
            return Ok(key);
        };
        let (start, at) = (self.start(key), self.cursor.pos);
        self.cursor.pos += 1;
        self.after_string = false;
        let value = self
            .expression(precedence.right(), false)
            .map_err(|error| error.in_key(self.syntax.tree.text(text)))?;
        let kind = Shape::Entry { key_start: start as u32, value: value.id };
        self.syntax.tree[key.id] = Node { span: (start..self.cursor.pos).into(), key: text, kind };
        Ok(Parsed {
            id: key.id,
            height: value.height,
            operator: Some((precedence, (at..at + 1).into())),
        })
    }

    /// A call, an index, generic arguments or a suffix operator.
    fn postfix(&mut self, left: Parsed, name: &'de str) -> Result<Parsed> {
        let (start, at) = (self.start(left), self.cursor.pos);
        if self.cursor.peek() == b'(' {
            let mut call = self.call(left);
            self.bracketed(&mut call)?;
            return self.close(call);
        }
        self.cursor.pos += name.len();
        self.after_string = false;
        if operator::is_suffix(name) {
            let text = self.syntax.tree.copy(&format!("{SUFFIX}{name}"));
            let target = self.leaf(at..self.cursor.pos, Shape::Identifier(text));
            return self.operation(start, target, Level::Primary.into(), &[left]);
        }
        let mut call = self.call_of(if name.is_empty() { INDEX } else { OF }, start, at..at + 1);
        self.add(&mut call, left);
        let ahead = self.ahead()?;
        if name.is_empty() || ahead.peek() == b'(' {
            self.cursor = ahead;
            self.bracketed(&mut call)?;
        } else {
            let argument = self.expression(Level::Primary, true)?;
            self.add(&mut call, argument);
        }
        self.close(call)
    }

    /// Reads the operator `name`, or a backquoted one if `name` is empty.
    fn operator_token(&mut self, name: &'de str) -> Result<Parsed> {
        let start = self.cursor.pos;
        self.cursor.pos += name.len();
        self.after_string = false;
        let text = if name.is_empty() {
            lex::enclosed(&mut self.cursor, &mut self.scratch)?
        } else {
            Text::Borrowed(name)
        };
        let text = self.store(text);
        Ok(self.leaf(start..self.cursor.pos, Shape::Identifier(text)))
    }

    #[inline(never)]
    fn operation(
        &mut self,
        start: usize,
        target: Parsed,
        precedence: Precedence,
        operands: &[Parsed],
    ) -> Result<Parsed> {
        let written = self.syntax.tree[target.id].span;
        let mut call = Call { open: self.syntax.tree.open(start), height: 0 };
        self.add(&mut call, target);
        for &operand in operands {
            if let Some((_, other)) =
                operand.operator.filter(|(inner, _)| inner.clashes(precedence))
            {
                return Err(mistakes::mixed_operators(
                    self.cursor.text,
                    written.range(),
                    other.range(),
                ));
            }
            self.add(&mut call, operand);
        }
        self.close(call).map(|call| Parsed { operator: Some((precedence, written)), ..call })
    }

    fn start(&self, node: Parsed) -> usize {
        self.syntax.tree[node.id].span.start()
    }

    fn store(&mut self, text: Text<'de>) -> Span {
        self.syntax.tree.store(text, &self.scratch)
    }

    fn leaf(&mut self, span: Range<usize>, shape: Shape) -> Parsed {
        Parsed { id: self.syntax.tree.push(span, shape), height: 0, operator: None }
    }

    /// The identifier that the syntax at `span` stands for.
    fn name(&mut self, name: &'static str, span: Range<usize>) -> Parsed {
        let known = self.names.iter().find(|(known, _)| *known == name).map(|&(_, text)| text);
        let text = known.unwrap_or_else(|| self.syntax.tree.copy(name));
        self.names.extend(known.is_none().then_some((name, text)));
        self.leaf(span, Shape::Identifier(text))
    }

    fn call(&mut self, target: Parsed) -> Call {
        let mut call = Call { open: self.syntax.tree.open(self.start(target)), height: 0 };
        self.add(&mut call, target);
        call
    }

    fn call_of(&mut self, name: &'static str, start: usize, written: Range<usize>) -> Call {
        let mut call = Call { open: self.syntax.tree.open(start), height: 0 };
        let target = self.name(name, written);
        self.add(&mut call, target);
        call
    }

    fn add(&mut self, call: &mut Call, member: Parsed) {
        self.syntax.tree.attach(member.id);
        call.height = call.height.max(member.height);
    }

    fn close(&mut self, call: Call) -> Result<Parsed> {
        let id = self.syntax.tree.close(call.open, self.cursor.pos, Shape::Call);
        if call.height >= self.max_depth.max(1) {
            return Err(Limit::Depth(self.max_depth).at(self.syntax.tree[id].span.range()));
        }
        Ok(Parsed { id, height: call.height + 1, operator: None })
    }

    fn descend(&mut self) -> Result<()> {
        if self.depth >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(self.cursor.pos..self.cursor.pos + 1));
        }
        self.depth += 1;
        Ok(())
    }
}

fn is_spaced(cursor: &Cursor<'_>) -> bool {
    is_blank(cursor.byte(cursor.pos - 1))
}

/// Whether a word, a literal, braces or a spaced parenthesis is at the cursor.
fn starts_particle(cursor: &Cursor<'_>) -> bool {
    lex::starts_atom(cursor)
        || cursor.peek() == b'{'
        || (cursor.peek() == b'(' && is_spaced(cursor))
}
