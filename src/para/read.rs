//! The direct reader, for documents that name each group once and hold only literals.

use alloc::string::String;
use core::ops::Range;

use super::lex::{self, NOT_NAME};
use super::types::{self, Base, LEN, Type};
use crate::de::{Reader, Text, Token, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::fields::{Fields, Names, Seen};
use crate::number::Num;
use crate::scan::{Cursor, digits, quoted};

pub(crate) struct ParaReader<'de> {
    cursor: Cursor<'de>,
    ahead: Ahead,
    /// The type that the value ahead, or the members of the group ahead, must have.
    declared: Option<Type>,
    keys: Names<'de>,
    scratch: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Ahead {
    Literal,
    Group(Layout),
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Root,
    Braces,
    /// One member, whose name follows `->`.
    Path,
}

pub(crate) struct Frame {
    layout: Layout,
    inherited: Option<Type>,
    members: usize,
    key: usize,
    seen: Seen,
}

impl<'de> ParaReader<'de> {
    #[inline]
    pub fn new(text: &'de str) -> Self {
        let mut cursor = Cursor::new(text);
        cursor.pos = Cursor::ROOT;
        Self {
            cursor,
            ahead: Ahead::Group(Layout::Root),
            declared: None,
            keys: Names::new(),
            scratch: String::new(),
        }
    }

    #[inline(always)]
    fn open(&mut self, layout: Layout, fields: Fields) -> Frame {
        match layout {
            Layout::Root => self.cursor.pos = self.cursor.origin(),
            Layout::Braces => self.cursor.pos += 1,
            Layout::Path => {}
        }
        Frame {
            layout,
            inherited: self.declared,
            members: 0,
            key: self.cursor.pos,
            seen: self.keys.open(fields, lex::is_name),
        }
    }

    /// Opens the group ahead if it has the canonical layout and its first name is as `starts` says.
    #[inline(always)]
    fn open_plain(
        &mut self,
        fields: Fields,
        starts: impl Fn(&Cursor<'_>, usize) -> bool,
    ) -> Option<Frame> {
        let cursor = &self.cursor;
        let (layout, first) = match self.ahead {
            Ahead::Group(Layout::Braces) if cursor.sees("{\n") => {
                (Layout::Braces, cursor.after_spaces(cursor.pos + 2))
            }
            Ahead::Group(Layout::Root) => (Layout::Root, cursor.origin()),
            _ => return None,
        };
        starts(cursor, first).then(|| self.open(layout, fields))
    }

    /// Moves to the next member's name, or past the end of the group.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame) -> Result<bool> {
        let cursor = &mut self.cursor;
        frame.members += 1;
        if frame.layout == Layout::Path {
            return Ok(frame.members == 1);
        }
        if cursor.peek() == b'\n' {
            let at = cursor.after_spaces(cursor.pos + 1);
            if lex::starts_name(cursor.byte(at)) {
                cursor.pos = at;
                return Ok(true);
            }
            if cursor.byte(at) == b'}' && frame.layout == Layout::Braces {
                cursor.pos = at + 1;
                return Ok(false);
            }
        }
        self.advance_with_care(frame)
    }

    #[inline(never)]
    fn advance_with_care(&mut self, frame: &Frame) -> Result<bool> {
        let cursor = &mut self.cursor;
        if frame.members > 1 && !lex::statement_ends(cursor)? {
            return Err(Error::not_plain());
        }
        lex::skip_lines(cursor)?;
        Ok(!if frame.layout == Layout::Root { cursor.at_end() } else { cursor.eat("}") })
    }

    #[inline(never)]
    fn new_name(&mut self, frame: &mut Frame) -> Result<&'de str> {
        let name = lex::name(&mut self.cursor)?;
        self.keys.insert(&mut frame.seen, name).map_or(Ok(name), |_| Err(Error::not_plain()))
    }

    /// Reads from the end of a name to the start of its value or group.
    #[inline(always)]
    fn declaration(&mut self, frame: &Frame) -> Result<()> {
        let cursor = &mut self.cursor;
        let base = match cursor.byte(cursor.pos + " :: ".len()) {
            b'i' if cursor.eat(" :: int is ") => Base::Int,
            b's' if cursor.eat(" :: string is ") => Base::String,
            b'f' if cursor.eat(" :: float is ") => Base::Float,
            b'b' if cursor.eat(" :: bool is ") => Base::Bool,
            b'{' if cursor.eat(" -> ") => {
                (self.ahead, self.declared) = (Ahead::Group(Layout::Braces), frame.inherited);
                return Ok(());
            }
            _ => return self.declaration_with_care(frame),
        };
        (self.ahead, self.declared) = (Ahead::Literal, Some(base.into()));
        if matches!(cursor.peek(), b' ' | b'\t' | b'/') { lex::skip_space(cursor) } else { Ok(()) }
    }

    #[inline(never)]
    fn declaration_with_care(&mut self, frame: &Frame) -> Result<()> {
        let cursor = &mut self.cursor;
        if cursor.sees(" :: string? is null") {
            cursor.pos += " :: string? is ".len();
            (self.ahead, self.declared) =
                (Ahead::Literal, Some(Type { nullable: true, ..Base::String.into() }));
            return Ok(());
        }
        if cursor.sees(" is ") && cursor.byte(cursor.pos + 4).is_ascii_digit() {
            cursor.pos += 4;
            (self.ahead, self.declared) = (Ahead::Literal, frame.inherited);
            return Ok(());
        }
        let is_group = lex::eat(cursor, "->")?;
        let stated = lex::annotation(cursor)?;
        self.declared = stated.or(frame.inherited);
        self.ahead = match is_group {
            true if cursor.peek() == b'{' => Ahead::Group(Layout::Braces),
            true if stated.is_none() => Ahead::Group(Layout::Path),
            false if lex::eat(cursor, "is")? => Ahead::Literal,
            _ => return Err(Error::not_plain()),
        };
        Ok(())
    }

    #[inline(always)]
    fn is_literal_of(&self, base: Base) -> bool {
        self.ahead == Ahead::Literal && self.declared.is_none_or(|declared| declared.base == base)
    }

    fn literal(&mut self) -> Result<Token<'de, Frame>> {
        let base = self.declared.map(|declared| declared.base);
        let literal = lex::literal(&mut self.cursor, base == Some(Base::Float), &mut self.scratch)?;
        let (token, found) = literal.ok_or_else(Error::not_plain)?;
        self.declared
            .map_or_else(|| found.map(drop).ok_or_else(Error::not_plain), |ty| ty.check(found))?;
        Ok(match (token, base) {
            (Token::Number(number), Some(Base::Float)) => Token::Number(Num::F64(number.to_f64())),
            (Token::Number(number), Some(Base::Time)) => {
                Token::Time(number.to_i128().unwrap_or_default() as i64)
            }
            (Token::Str(Text::Borrowed(text)), Some(Base::Time)) => {
                Token::Time(types::parse_time(text)?)
            }
            (Token::Str(Text::Copied), Some(Base::Time)) => {
                Token::Time(types::parse_time(&self.scratch)?)
            }
            (token, _) => token,
        })
    }

    /// A group that starts like a sequence is taken for one. If it goes on otherwise, or holds
    /// its indices in another order, the tree decides.
    fn group(&mut self, layout: Layout) -> Result<Token<'de, Frame>> {
        if let Some(frame) = self.plain_map(&[]) {
            return Ok(Token::Map(frame));
        }
        if let Some(frame) = self.plain_seq() {
            return Ok(Token::Seq(frame));
        }
        let frame = self.open(layout, &[]);
        let mut ahead = self.cursor;
        lex::skip_lines(&mut ahead)?;
        match lex::word(&ahead) {
            "_0" | LEN => Ok(Token::Seq(frame)),
            name if types::index_of(name).is_some() => Err(Error::not_plain()),
            _ => Ok(Token::Map(frame)),
        }
    }

    /// Reads the rest of a group that must be `_len :: int is 0`.
    fn empty_sequence(&mut self, frame: &mut Frame) -> Result<bool> {
        if frame.members == 1 && self.cursor.eat("_len :: int is 0") {
            return if self.advance(frame)? { Err(Error::not_plain()) } else { Ok(false) };
        }
        let only = frame.members == 1 && lex::name(&mut self.cursor)? == LEN;
        if only {
            self.declaration(frame)?;
        }
        let zero = only && self.is_literal_of(Base::Int) && self.cursor.plain_integer() == Some(0);
        if zero && !self.advance(frame)? { Ok(false) } else { Err(Error::not_plain()) }
    }
}

impl<'de> Reader<'de> for ParaReader<'de> {
    type Frame = Frame;

    cursor_methods!();

    fn next(&mut self, want: Want) -> Result<Token<'de, Frame>> {
        if let Some(text) = self.plain_str() {
            return Ok(Token::Str(Text::Borrowed(text)));
        }
        if let Some(value) = self.plain_integer() {
            return Ok(Token::Number(value.into()));
        }
        if want.takes_f64()
            && let Some(value) = self.plain_float()
        {
            return Ok(Token::Number(Num::F64(value)));
        }
        match self.ahead {
            Ahead::Literal => self.literal(),
            Ahead::Group(layout) => self.group(layout),
        }
    }

    #[inline(always)]
    fn next_key(&mut self, frame: &mut Frame) -> Result<Option<Text<'de>>> {
        if !self.advance(frame)? {
            self.keys.close(&frame.seen);
            return Ok(None);
        }
        frame.key = self.cursor.pos;
        let expected = frame.seen.expected_at(&self.cursor, frame.key, |after| after[0] == b' ');
        let name = match expected {
            Some(field) => {
                self.cursor.pos += field.len();
                field
            }
            None => self.new_name(frame)?,
        };
        self.declaration(frame).map(|()| Some(Text::Borrowed(name)))
    }

    #[inline(always)]
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        if !self.advance(frame)? {
            return Ok(false);
        }
        let cursor = &mut self.cursor;
        match digits::short_integer(cursor.bytes(), cursor.pos + 1) {
            Some((index, end))
                if cursor.peek() == b'_'
                    && usize::try_from(index) == Ok(frame.members - 1)
                    && NOT_NAME.contains(cursor.byte(end)) =>
            {
                cursor.pos = end;
                self.declaration(frame).map(|()| true)
            }
            _ => self.empty_sequence(frame),
        }
    }

    #[inline]
    fn take_null(&mut self) -> bool {
        self.ahead == Ahead::Literal
            && self.declared.is_some_and(|declared| declared.nullable)
            && NOT_NAME.contains(self.cursor.byte(self.cursor.pos + "null".len()))
            && self.cursor.eat("null")
    }

    fn finish(&mut self) -> Result<()> {
        if self.cursor.pos == self.cursor.text.len() { Ok(()) } else { Err(Error::not_plain()) }
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let span = frame.key..self.cursor.find(NOT_NAME, frame.key);
        (self.cursor.text[span.clone()].into(), Some(span))
    }

    #[inline(always)]
    fn plain_str(&mut self) -> Option<&'de str> {
        self.is_literal_of(Base::String).then(|| quoted::plain(&mut self.cursor))?
    }

    #[inline(always)]
    fn plain_integer(&mut self) -> Option<i64> {
        let start = self.cursor.pos;
        let value = self.is_literal_of(Base::Int).then(|| self.cursor.plain_integer())??;
        if self.declared.is_some() && Base::of_integer(value) != Base::Int {
            self.cursor.pos = start;
            return None;
        }
        Some(value)
    }

    #[inline(always)]
    fn plain_float(&mut self) -> Option<f64> {
        (self.declared.is_some() && self.is_literal_of(Base::Float))
            .then(|| self.cursor.plain_float())?
    }

    #[inline(always)]
    fn plain_bool(&mut self) -> Option<bool> {
        self.is_literal_of(Base::Bool).then(|| self.cursor.plain_bool())?
    }

    #[inline(always)]
    fn plain_seq(&mut self) -> Option<Frame> {
        self.open_plain(&[], |cursor, at| cursor.has_at(at, "_0 ") || cursor.has_at(at, "_len "))
    }

    #[inline(always)]
    fn plain_map(&mut self, fields: Fields) -> Option<Frame> {
        self.open_plain(fields, |cursor, at| cursor.byte(at).is_ascii_alphabetic())
    }
}
