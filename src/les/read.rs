//! The direct reader, for entries, lists and literals with no calls, operators or attributes.

use alloc::string::String;
use core::ops::Range;

use super::lex::{self, Atom};
use crate::de::field_order::{Fields, Spelling, assigns};
use crate::de::load::WithReader;
use crate::de::{Code, Frame, Reader, State, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::{Cursor, Layout, Text, Token, quoted};
use crate::settings::Options;

static SPELLING: Spelling = Spelling::new(lex::is_identifier);

struct LesReader<'de> {
    cursor: Cursor<'de>,
    scratch: String,
    /// The root is one value, which a `;` may follow.
    lone: bool,
}

/// What an identifier means as data.
pub(super) fn keyword<'de>(name: &str) -> Option<Token<'de>> {
    match name {
        "true" | "false" => Some(Token::Bool(name == "true")),
        "null" => Some(Token::Null),
        _ => None,
    }
}

pub(super) fn direct<'de>(text: &'de str, _: &Options, with: WithReader<'_, 'de>) {
    let mut reader = LesReader { cursor: Cursor::new(text), scratch: String::new(), lone: false };
    if lex::skip_space(&mut reader.cursor).is_ok() {
        let start = reader.cursor;
        reader.lone = !start.at_end()
            && (matches!(start.peek(), b'{' | b'[') || reader.key_with_care().is_none());
        reader.cursor.pos = if reader.lone { start.pos } else { Cursor::ROOT };
        with(&mut reader);
    }
}

/// Whether a key is followed by ` = ` and then directly by its value.
#[inline(always)]
fn joins(after: &[u8; 4]) -> bool {
    assigns(after) && after[3] != b'/'
}

impl<'de> LesReader<'de> {
    /// Whether the byte after a member is the one separator that its container may have.
    #[inline(always)]
    fn separates(frame: &mut Frame, next: u8) -> bool {
        if frame.separator == 0
            && frame.count > 0
            && (next == b';' || (next == b',' && frame.layout != Layout::Bare))
        {
            frame.separator = next;
        }
        next == frame.separator && next != 0
    }

    /// Moves to the next member, or past `closer`.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame, closer: u8) -> Option<()> {
        let cursor = &mut self.cursor;
        let separates = Self::separates(frame, cursor.peek());
        let mut at = cursor.pos + usize::from(separates);
        if cursor.byte(at) == b'\n' {
            at = cursor.after_spaces(at + 1);
        } else if cursor.byte(at) == b' ' {
            at += 1;
        }
        let next = cursor.byte(at);
        if next == closer && frame.layout != Layout::Bare {
            cursor.pos = at + 1;
            frame.stop(State::Closed)
        } else if (separates || frame.count == 0) && next > b' ' && !matches!(next, b'/' | b'.') {
            cursor.pos = at;
            Some(())
        } else {
            self.advance_with_care(frame, closer).unwrap_or_else(|_| frame.stop(State::Failed))
        }
    }

    #[inline(never)]
    fn advance_with_care(&mut self, frame: &mut Frame, closer: u8) -> Result<Option<()>> {
        let (cursor, is_bare) = (&mut self.cursor, frame.layout == Layout::Bare);
        lex::skip_space(cursor)?;
        let separates = Self::separates(frame, cursor.peek());
        cursor.pos += usize::from(separates);
        lex::skip_space(cursor)?;
        if !is_bare && cursor.peek() == closer {
            cursor.pos += 1;
            return Ok(frame.stop(State::Closed));
        }
        Ok(match cursor.at_end() {
            true if is_bare => frame.stop(State::Closed),
            false if separates || frame.count == 0 => Some(()),
            _ => frame.stop(State::Failed),
        })
    }

    #[inline(never)]
    fn unexpected_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let key = match self.cursor.peek() {
            b'"' => self.try_str(),
            first if first.is_ascii_alphabetic() => {
                Some(self.cursor.take_to(self.cursor.find(lex::NOT_NAME, frame.key)))
            }
            _ => None,
        };
        let cursor = &mut self.cursor;
        let joined = cursor.eat(" = ") || cursor.eat(": ");
        if let (Some(key), true, b'!'..=b'.' | b'0'..) = (key, joined, cursor.peek()) {
            frame.seen.pass(key);
            return frame.announce(Text::Borrowed(key), cursor.pos);
        }
        cursor.pos = frame.key;
        match self.key_with_care() {
            Some(key) => frame.announce(key, self.cursor.pos),
            None => frame.stop(State::Failed),
        }
    }

    /// Reads a key and its `=` or `:`.
    #[inline(never)]
    fn key_with_care(&mut self) -> Option<Text<'de>> {
        let (key, is_string) = match lex::atom(&mut self.cursor, &mut self.scratch).ok()?? {
            Atom::Identifier(name) => (name, false),
            Atom::Str(text) => (text, true),
            _ => return None,
        };
        lex::skip_space(&mut self.cursor).ok()?;
        matches!(lex::operator(&self.cursor, is_string), "=" | ":")
            .then(|| self.cursor.pos += 1)?;
        lex::skip_space(&mut self.cursor).ok().map(|()| key)
    }
}

impl<'de> Reader<'de> for LesReader<'de> {
    cursor_methods!(numbers brackets);

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        if let Some(token) = self
            .try_str()
            .map(|text| Token::Str(Text::Borrowed(text)))
            .or_else(|| want.try_token(&mut self.cursor))
        {
            return Ok(token);
        }
        Ok(match lex::atom(&mut self.cursor, &mut self.scratch)?.ok_or_else(Error::not_plain)? {
            Atom::Identifier(Text::Borrowed(name)) => {
                keyword(name).unwrap_or(Token::Str(Text::Borrowed(name)))
            }
            Atom::Identifier(Text::Copied) => return Err(Error::not_plain()),
            Atom::Str(text) | Atom::Symbol(text) | Atom::Char(text) | Atom::Tokens(text) => {
                Token::Str(text)
            }
            Atom::Number(number) => number.token(),
            Atom::Bool(value) => Token::Bool(value),
            Atom::Null | Atom::Void => Token::Null,
        })
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.advance(frame, b'}')?;
        frame.key = self.cursor.pos;
        let Some(field) = frame.seen.expected_at(&self.cursor, frame.key, joins) else {
            return self.unexpected_key(frame);
        };
        self.cursor.pos += field.len() + " = ".len();
        frame.announce(Text::Borrowed(field), self.cursor.pos)
    }

    fn take_null(&mut self) -> bool {
        if !matches!(self.cursor.peek(), b'@' | b'n') {
            return false;
        }
        let start = self.cursor.pos;
        let is_null =
            self.cursor.try_word("@null") || matches!(self.next(Want::Any), Ok(Token::Null));
        if !is_null {
            self.cursor.pos = start;
        }
        is_null
    }

    fn finish(&mut self) -> bool {
        let cursor = &mut self.cursor;
        let passed = lex::skip_space(cursor).is_ok()
            && (!(self.lone && cursor.eat(";")) || lex::skip_space(cursor).is_ok());
        passed && cursor.pos == cursor.text.len()
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let (mut cursor, mut key) = (self.cursor.at(frame.key), String::new());
        if let Ok(Some(Atom::Identifier(Text::Borrowed(text)) | Atom::Str(Text::Borrowed(text)))) =
            lex::atom(&mut cursor, &mut key)
        {
            key = text.into();
        }
        (key, Some(frame.key..cursor.pos))
    }

    fn code(&mut self) -> Result<Option<Code<'de>>> {
        Ok(Some((self.cursor, None)))
    }

    #[inline]
    fn try_str(&mut self) -> Option<&'de str> {
        if self.cursor.starts_with("\"\"\"") { None } else { quoted::try_borrow(&mut self.cursor) }
    }

    fn try_bool(&mut self) -> Option<bool> {
        if self.cursor.try_word("@true") {
            Some(true)
        } else {
            self.cursor.try_word("@false").then_some(false)
        }
    }
}
