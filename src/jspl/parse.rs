//! The grammar of JSPL.

use alloc::vec::Vec;
use core::ops::Range;

use super::lex::{self, Atom};
use super::mistakes;
use crate::error::{Error, Limit, Result};
use crate::scan::{Cursor, Text, Token};
use crate::settings::Options;
use crate::syntax::{self, Body, Receiver, Step, Tag};

pub(super) struct State {
    program: bool,
}

type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State>;

pub(super) fn document<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    out: &mut R,
) -> Vec<Error> {
    let mut parser = Parser::new(
        cursor,
        out,
        State { program: options.jspl_program },
        options.max_depth,
        max_errors,
    );
    if let Err(error) = parser.members(None, Tag::Entries) {
        parser.report(error);
    }
    parser.errors
}

#[derive(Clone, Copy)]
struct Parsed {
    start: usize,
    /// How deep its value nests. A chain of operators adds to that without any recursion.
    height: usize,
    tag: Tag,
}

/// What a word or string turns out to start.
enum Start<'de> {
    Key(Step<'de>, Range<usize>),
    Operand(Parsed),
}

/// What became of one turn in a container.
enum Turn {
    /// A member of this height.
    Member(usize),
    /// The document is this one value.
    Lone,
    End,
}

impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Reads a container, or the arguments of a call, from its opener.
    fn container(&mut self) -> Result<Parsed> {
        let open = self.cursor.pos;
        let tag = match self.cursor.peek() {
            b'{' => Tag::Object,
            b'[' => Tag::Array,
            _ => Tag::Arguments,
        };
        self.descend()?;
        self.bump(Tag::Open, 1);
        let parsed = self.members(Some(open), tag)?;
        self.depth -= 1;
        Ok(parsed)
    }

    fn members(&mut self, open: Option<usize>, tag: Tag) -> Result<Parsed> {
        let start = open.unwrap_or(self.cursor.pos);
        let (mut body, mut height, mut is_parted) = (self.begin_body(open), 0, true);
        for index in 0.. {
            match self.member(&mut body, tag, index, core::mem::take(&mut is_parted)) {
                Ok(Turn::Member(member)) => height = height.max(member),
                Ok(Turn::Lone) => return Ok(Parsed { start, height, tag }),
                Ok(Turn::End) => break,
                Err(error) => {
                    match self.recover(&mut body, error, |parser| parser.container().map(drop))? {
                        true => break,
                        false => is_parted = true,
                    }
                }
            }
        }
        self.close(tag, start, height + 1)
    }

    #[inline(always)]
    fn member(
        &mut self,
        body: &mut Body,
        tag: Tag,
        index: usize,
        mut is_parted: bool,
    ) -> Result<Turn> {
        let closer = match tag {
            Tag::Array => b']',
            Tag::Arguments => b')',
            _ => b'}',
        };
        let in_block = closer == b'}';
        is_parted |= lex::skip_lines(&mut self.cursor) && in_block;
        if index > 0
            && (self.eat(Tag::Separator, ",") || (in_block && self.eat(Tag::Separator, ";")))
        {
            is_parted = true;
            lex::skip_lines(&mut self.cursor);
        }
        let ends = self.cursor.at_end() || matches!(self.cursor.peek(), b']' | b'}' | b')');
        if !ends && !is_parted {
            return Err(mistakes::separator(&self.cursor, in_block));
        }
        body.ends_member();
        match body.open {
            _ if !ends => body.starts_member(self.cursor.pos),
            Some(_) if self.cursor.peek() == closer => self.bump(Tag::Close, 1),
            Some(open) => self.unclosed(body, open)?,
            None if self.cursor.at_end() => {}
            None => {
                self.stray_closer(
                    self.cursor.error("this bracket closes nothing").with_hint("remove it"),
                );
                return Ok(Turn::Member(0));
            }
        }
        if ends {
            return Ok(Turn::End);
        }
        if in_block {
            return self.entry(index == 0 && body.open.is_none());
        }
        self.path.push(Step::Index(index));
        let start = self.start(false)?;
        let item = self.any_value(start)?;
        self.path.pop();
        Ok(Turn::Member(item.height))
    }

    #[inline(always)]
    fn entry(&mut self, may_be_lone: bool) -> Result<Turn> {
        let entry = match self.start(true)? {
            Start::Key(step, key) => {
                let value = self.pair_value(step, key.clone())?;
                self.finish_node(Tag::Entry, key.start);
                return Ok(Turn::Member(value.height));
            }
            Start::Operand(left) => self.operators(left, 0)?,
        };
        let mut ahead = self.cursor;
        lex::skip_lines(&mut ahead);
        let is_sugar = matches!(entry.tag, Tag::Call | Tag::Operation | Tag::Variable);
        let is_object = is_sugar || entry.tag == Tag::Object;
        if may_be_lone && ahead.at_end() && !is_sugar && (is_object || !self.state.program) {
            return Ok(Turn::Lone);
        }
        if !is_object && !self.state.program {
            return Err(mistakes::not_an_entry(self.cursor.text, entry.start..self.cursor.pos));
        }
        let joined =
            self.close(Tag::Spread, entry.start, entry.height + if is_object { 0 } else { 2 })?;
        Ok(Turn::Member(joined.height - 1))
    }

    /// Reads what follows the colon after `key`.
    #[inline(always)]
    fn pair_value(&mut self, step: Step<'de>, key: Range<usize>) -> Result<Parsed> {
        self.path.push(step);
        let next_line = lex::skip_lines(&mut self.cursor);
        let (mut ahead, quoted) = (self.cursor, self.cursor.peek() == b'"');
        let is_entry = next_line
            && lex::atom(&mut ahead, quoted, &mut self.scratch).is_ok()
            && lex::eat_colon(&mut ahead, quoted, quoted).is_some();
        if is_entry || self.cursor.at_end() || self.cursor.peek() == b'}' {
            let error = mistakes::no_value(&self.cursor, key.clone());
            self.cursor.pos = self.cursor.find(crate::scan::Set::of(b":", &[]), key.end) + 1;
            return Err(error);
        }
        let start = self.start(false)?;
        let value = self.any_value(start)?;
        self.path.pop();
        Ok(value)
    }

    #[inline(always)]
    fn any_value(&mut self, start: Start<'de>) -> Result<Parsed> {
        match start {
            Start::Operand(value) if matches!(self.cursor.peek(), b'\n' | b',') => Ok(value),
            Start::Operand(left) => self.operators(left, 0),
            Start::Key(step, key) => self.pair(step, key),
        }
    }

    fn pair(&mut self, step: Step<'de>, key: Range<usize>) -> Result<Parsed> {
        self.descend()?;
        let value = self.pair_value(step, key.clone())?;
        self.depth -= 1;
        self.close(Tag::Pair, key.start, value.height + 1)
    }

    /// Reads a key with its colon, or an operand. `first` says that it starts an entry.
    fn start(&mut self, first: bool) -> Result<Start<'de>> {
        let start = self.cursor.pos;
        if matches!(self.cursor.peek(), b'[' | b'{') {
            return self.container().map(Start::Operand);
        }
        let atom = lex::atom(&mut self.cursor, first, &mut self.scratch)?;
        let span = start..self.cursor.pos;
        if let Some(colon) =
            lex::eat_colon(&mut self.cursor, first, matches!(atom, Atom::Quoted(_)))
        {
            let key = match atom {
                Atom::Quoted(text) => text,
                Atom::Identifier(word) => Text::Borrowed(word),
                _ => return Err(mistakes::bad_key(self.cursor.text, span)),
            };
            self.receiver.value(Tag::Key, span.clone(), Token::Str(key), &self.scratch);
            self.receiver.token(Tag::Assign, colon..colon + 1);
            return Ok(Start::Key(Step::key(key, &self.scratch), span));
        }
        let word = |word| Token::Str(Text::Borrowed(word));
        let (tag, token) = match atom {
            Atom::Identifier(name) if self.cursor.peek() == b'(' => {
                return self.call(start, name).map(Start::Operand);
            }
            Atom::Identifier(name) if self.state.program => (Tag::Variable, word(name)),
            Atom::Identifier(name) => (Tag::Name, word(name)),
            Atom::Variable(name) => (Tag::Variable, word(name)),
            Atom::Quoted(text) => (Tag::String, Token::Str(text)),
            Atom::Literal(token @ (Token::Null | Token::Bool(_))) => (Tag::Keyword, token),
            Atom::Literal(token) => (Tag::Number, token),
        };
        self.emit_value(tag, start, token);
        self.within_depth(Parsed { start, height: usize::from(tag == Tag::Variable), tag })
            .map(Start::Operand)
    }

    fn call(&mut self, start: usize, name: &'de str) -> Result<Parsed> {
        self.emit_value(Tag::Callee, start, Token::Str(Text::Borrowed(name)));
        self.path.push(Step::Key(name));
        let arguments = self.container()?;
        self.path.pop();
        self.close(Tag::Call, start, arguments.height + 1)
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
        while let Some((name, _)) =
            self.operator().filter(|&(name, _)| lex::precedence(name) >= loosest)
        {
            let mut height = left.height;
            while let Some((again, after)) = self.operator().filter(|&(again, _)| again == name) {
                self.cursor = after;
                height = height.max(self.right_operand(again)?.height);
                if matches!(name, "<<" | ">>" | "%") {
                    break;
                }
            }
            left = self.close(Tag::Operation, left.start, height + 2)?;
        }
        Ok(left)
    }

    fn right_operand(&mut self, operator: &'de str) -> Result<Parsed> {
        let (span, mut ahead) = (self.cursor.pos - operator.len()..self.cursor.pos, self.cursor);
        self.emit_value(Tag::Operator, span.start, Token::Str(Text::Borrowed(operator)));
        if lex::skip_lines(&mut ahead)
            || matches!(ahead.peek(), 0 | b',' | b';' | b']' | b'}' | b')')
        {
            return Err(mistakes::no_operand(&ahead, span));
        }
        self.cursor = ahead;
        self.descend()?;
        let Start::Operand(right) = self.start(false)? else {
            return Err(mistakes::no_operand(&self.cursor, span));
        };
        let right = self.operators(right, lex::precedence(operator) + 1)?;
        self.depth -= 1;
        Ok(right)
    }

    #[inline]
    fn close(&mut self, tag: Tag, start: usize, height: usize) -> Result<Parsed> {
        self.finish_node(tag, start);
        self.within_depth(Parsed { start, height, tag })
    }

    #[inline(always)]
    fn within_depth(&self, parsed: Parsed) -> Result<Parsed> {
        if parsed.height > self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(parsed.start..self.cursor.pos));
        }
        Ok(parsed)
    }
}
