//! The direct reader, for documents that hold only literals and name each group once, in braces
//! without a type.

use alloc::string::String;
use core::ops::Range;

use super::lex::{self, NOT_NAME};
use super::types::{self, Base, LEN, Type};
use crate::de::field_order::{Fields, Spelling};
use crate::de::load::WithReader;
use crate::de::{Frame, Reader, State, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::duplicates::Keys;
use crate::scan::number::Num;
use crate::scan::{Cursor, Layout, Text, Token, digits, quoted};
use crate::settings::Options;

static SPELLING: Spelling = Spelling::new(lex::is_name);

struct ParaReader<'de> {
    cursor: Cursor<'de>,
    /// The type that the literal ahead must have.
    declared: Option<Type>,
    /// A group is ahead, and no literal.
    at_group: bool,
    keys: Keys<&'de str>,
    scratch: String,
}

pub(super) fn direct<'de>(text: &'de str, _: &Options, with: WithReader<'_, 'de>) {
    let cursor = Cursor::new(text).at(Cursor::ROOT);
    with(&mut ParaReader {
        cursor,
        declared: None,
        at_group: true,
        keys: Keys::new(),
        scratch: String::new(),
    });
}

impl<'de> ParaReader<'de> {
    /// The cursor at the first name of the group ahead, or at what ends it.
    #[inline(always)]
    fn first_name(&self) -> Option<Cursor<'de>> {
        let mut ahead = self.cursor;
        ahead.pos = match ahead.pos {
            _ if !self.at_group => return None,
            Cursor::ROOT => ahead.origin(),
            brace if ahead.byte(brace + 1) == b'\n' => ahead.after_spaces(brace + 2),
            brace => brace + 1,
        };
        (lex::starts_name(ahead.peek()) || lex::skip_lines(&mut ahead).is_ok()).then_some(ahead)
    }

    /// Moves to the next member's name, or past the end of the group.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame) -> Option<()> {
        let cursor = &mut self.cursor;
        if cursor.peek() == b'\n' {
            let at = cursor.after_spaces(cursor.pos + 1);
            if lex::starts_name(cursor.byte(at)) {
                cursor.pos = at;
                return Some(());
            }
            if cursor.byte(at) == b'}' && frame.layout != Layout::Bare {
                cursor.pos = at + 1;
                return frame.stop(State::Closed);
            }
        }
        self.advance_with_care(frame)
    }

    #[inline(never)]
    fn advance_with_care(&mut self, frame: &mut Frame) -> Option<()> {
        let cursor = &mut self.cursor;
        if !(frame.count == 0 || matches!(lex::statement_ends(cursor), Ok(true)))
            || lex::skip_lines(cursor).is_err()
        {
            return frame.stop(State::Failed);
        }
        let ends = if frame.layout == Layout::Bare { cursor.at_end() } else { cursor.eat("}") };
        if ends { frame.stop(State::Closed) } else { Some(()) }
    }

    #[inline(never)]
    fn unexpected_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        match lex::name(&mut self.cursor) {
            Ok(name) if frame.seen.insert(name, &mut self.keys) => {
                self.declaration(frame).map(|()| name)
            }
            _ => frame.stop(State::Failed),
        }
    }

    /// Reads from the end of a name to the start of its value or group.
    #[inline(always)]
    fn declaration(&mut self, frame: &mut Frame) -> Option<()> {
        let cursor = &mut self.cursor;
        let start = cursor.pos;
        let base = match cursor.byte(start + " :: ".len()) {
            b'i' if cursor.eat(" :: int is ") => Some(Base::Int),
            b's' if cursor.eat(" :: string is ") => Some(Base::String),
            b'f' if cursor.eat(" :: float is ") => Some(Base::Float),
            b'b' if cursor.eat(" :: bool is ") => Some(Base::Bool),
            b'{' if cursor.eat(" -> ") => None,
            b'1'..=b'9' if cursor.eat(" is ") => {
                (self.declared, self.at_group, frame.value) = (None, false, cursor.pos);
                return Some(());
            }
            _ => return self.declaration_with_care(frame, start),
        };
        if matches!(cursor.peek(), b' ' | b'\t' | b'/') {
            return self.declaration_with_care(frame, start);
        }
        (self.declared, self.at_group, frame.value) =
            (base.map(Type::from), base.is_none(), cursor.pos);
        Some(())
    }

    #[inline(never)]
    fn declaration_with_care(&mut self, frame: &mut Frame, start: usize) -> Option<()> {
        self.cursor.pos = start;
        let mut read = || -> Result<bool> {
            let cursor = &mut self.cursor;
            if cursor.starts_with(" :: string? is null") {
                cursor.pos += " :: string? is ".len();
                (self.declared, self.at_group) =
                    (Some(Type { nullable: true, ..Base::String.into() }), false);
                return Ok(true);
            }
            (self.at_group, self.declared) = (lex::eat(cursor, "->")?, lex::annotation(cursor)?);
            if self.at_group {
                Ok(self.declared.is_none() && cursor.peek() == b'{')
            } else {
                lex::eat(cursor, "is")
            }
        };
        let is_plain = matches!(read(), Ok(true));
        frame.value = self.cursor.pos;
        if is_plain { Some(()) } else { frame.stop(State::Failed) }
    }

    #[inline(always)]
    fn is_literal_of(&self, base: Base) -> bool {
        self.declared.is_none_or(|declared| declared.base == base)
    }

    fn literal(&mut self) -> Result<Token<'de>> {
        let base = self.declared.map(|declared| declared.base);
        let literal =
            lex::literal(&mut self.cursor, &mut self.scratch)?.ok_or_else(Error::not_plain)?;
        let (token, found) = lex::typed(literal, base == Some(Base::Float))?;
        self.declared
            .map_or_else(|| found.map(drop).ok_or_else(Error::not_plain), |ty| ty.check(found))?;
        Ok(match (token, base) {
            (Token::Number(number), Some(Base::Float)) => Token::Number(Num::F64(number.to_f64())),
            (Token::Number(number), Some(Base::Time)) => {
                Token::Time(number.to_i128().unwrap_or_default() as i64)
            }
            (Token::Str(text), Some(Base::Time)) => {
                Token::Time(types::parse_time(text.resolve(&self.scratch))?)
            }
            (token, _) => token,
        })
    }

    /// Reads the rest of a group that must be `_len :: int is 0`.
    #[inline(never)]
    fn empty_sequence(&mut self, frame: &mut Frame) -> Option<()> {
        let is_empty = frame.count == 0
            && self.cursor.eat(LEN)
            && NOT_NAME.contains(self.cursor.peek())
            && self.declaration(frame).is_some()
            && self.try_integer() == Some(0);
        frame.count += 1;
        let is_alone = is_empty && self.advance(frame).is_none() && frame.state == State::Closed;
        frame.count -= 1;
        frame.stop(if is_alone { State::Closed } else { State::Failed })
    }
}

impl<'de> Reader<'de> for ParaReader<'de> {
    cursor_methods!();

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        // A group that starts like a sequence is taken for one. If it goes on otherwise, or holds
        // its indices in another order, the tree decides.
        if self.at_group {
            let first = self.first_name().ok_or_else(Error::not_plain)?;
            return match if first.peek() == b'_' { lex::word(&first) } else { "" } {
                "_0" | LEN => Ok(Token::Seq),
                name if types::index_of(name).is_some() => Err(Error::not_plain()),
                _ => Ok(Token::Map),
            };
        }
        let plain = match self.declared.map(|declared| declared.base) {
            Some(Base::String) => self.try_str().map(|text| Token::Str(Text::Borrowed(text))),
            Some(Base::Float) if want != Want::Scalar => {
                self.try_float().map(|value| Token::Number(Num::F64(value)))
            }
            Some(Base::Bool) => self.try_bool().map(Token::Bool),
            _ => self.try_integer().map(|value| Token::Number(value.into())),
        };
        plain.map_or_else(|| self.literal(), Ok)
    }

    #[inline]
    fn open(&mut self, frame: &mut Frame) {
        frame.seen.open(&[], &self.keys);
        self.cursor.open(&mut frame.layout);
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        if self.advance(frame).is_none() {
            frame.seen.close(&mut self.keys);
            return None;
        }
        frame.key = self.cursor.pos;
        let Some(field) = frame.seen.expected_at(&self.cursor, frame.key, |after| after[0] == b' ')
        else {
            return self.unexpected_key(frame);
        };
        self.cursor.pos += field.len();
        self.declaration(frame).map(|()| field)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        self.advance(frame)?;
        let cursor = &mut self.cursor;
        match digits::short_integer(cursor.bytes(), cursor.pos + 1) {
            Some((index, end))
                if cursor.peek() == b'_'
                    && usize::try_from(index) == Ok(frame.count)
                    && NOT_NAME.contains(cursor.byte(end)) =>
            {
                cursor.pos = end;
                self.declaration(frame)
            }
            _ => self.empty_sequence(frame),
        }
    }

    fn take_null(&mut self) -> bool {
        self.declared.is_some_and(|declared| declared.nullable)
            && NOT_NAME.contains(self.cursor.byte(self.cursor.pos + "null".len()))
            && self.cursor.eat("null")
    }

    fn finish(&mut self) -> bool {
        self.cursor.pos == self.cursor.text.len()
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let span = frame.key..self.cursor.find(NOT_NAME, frame.key);
        (self.cursor.text[span.clone()].into(), Some(span))
    }

    #[inline]
    fn try_str(&mut self) -> Option<&'de str> {
        self.is_literal_of(Base::String).then(|| quoted::try_borrow(&mut self.cursor))?
    }

    #[inline]
    fn try_integer(&mut self) -> Option<i64> {
        let start = self.cursor.pos;
        let value = self.is_literal_of(Base::Int).then(|| self.cursor.try_integer())??;
        if self.declared.is_some() && Base::of_integer(value) != Base::Int {
            self.cursor.pos = start;
            return None;
        }
        Some(value)
    }

    #[inline]
    fn try_float(&mut self) -> Option<f64> {
        (self.declared.is_some() && self.is_literal_of(Base::Float))
            .then(|| self.cursor.try_float())?
    }

    #[inline]
    fn try_bool(&mut self) -> Option<bool> {
        self.is_literal_of(Base::Bool).then(|| self.cursor.try_bool())?
    }

    fn try_seq(&mut self, frame: &mut Frame) -> bool {
        let found = self
            .first_name()
            .is_some_and(|first| first.starts_with("_0 ") || first.starts_with("_len "));
        if found {
            self.cursor.open(&mut frame.layout);
        }
        found
    }

    fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
        let found = self.first_name().is_some_and(|first| first.peek() != b'_');
        if found {
            self.open(frame);
            frame.seen.expect(SPELLING.usable(fields));
        }
        found
    }
}
