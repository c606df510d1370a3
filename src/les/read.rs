//! The direct reader, for entries, lists and literals with no calls, operators or attributes.

use alloc::string::String;
use core::ops::Range;

use super::lex::{self, Atom};
use crate::de::{Code, Reader, Text, Token, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::{Cursor, quoted};

pub(crate) struct LesReader<'de> {
    cursor: Cursor<'de>,
    scratch: String,
    /// The root is one value, which a `;` may follow.
    lone: bool,
}

pub(crate) struct Frame {
    braced: bool,
    first: bool,
    /// `,` or `;`, once the list has had one.
    separator: u8,
    key: usize,
}

/// What an identifier means as data.
pub(super) fn keyword<'de, F>(name: &str) -> Option<Token<'de, F>> {
    match name {
        "true" | "false" => Some(Token::Bool(name == "true")),
        "null" => Some(Token::Null),
        _ => None,
    }
}

impl<'de> LesReader<'de> {
    pub fn new(text: &'de str) -> Result<Self> {
        let mut reader = Self { cursor: Cursor::new(text), scratch: String::new(), lone: false };
        lex::skip_space(&mut reader.cursor)?;
        let start = reader.cursor;
        reader.lone = !start.at_end()
            && (matches!(start.peek(), b'{' | b'[') || reader.key_with_care().is_err());
        reader.cursor.pos = if reader.lone { start.pos } else { Cursor::ROOT };
        Ok(reader)
    }

    #[inline(always)]
    fn open(&mut self) -> Frame {
        self.cursor.pos += 1;
        Frame { braced: true, first: true, separator: 0, key: self.cursor.pos }
    }

    /// Moves to the next member, or past `closer`.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame, closer: u8) -> Result<bool> {
        let cursor = &mut self.cursor;
        let next = cursor.peek();
        let separates = !frame.first
            && matches!(next, b',' | b';')
            && (frame.separator == next || frame.separator == 0);
        let mut at = cursor.pos + usize::from(separates);
        if cursor.byte(at) == b'\n' {
            at = cursor.after_spaces(at + 1);
        } else if cursor.byte(at) == b' ' {
            at += 1;
        }
        let first = cursor.byte(at);
        if first == closer && frame.braced {
            cursor.pos = at + 1;
            Ok(false)
        } else if (separates || frame.first) && first > b' ' && !matches!(first, b'/' | b'.') {
            frame.separator = if separates { next } else { frame.separator };
            (cursor.pos, frame.first) = (at, false);
            Ok(true)
        } else {
            self.advance_with_care(frame, closer)
        }
    }

    #[inline(never)]
    fn advance_with_care(&mut self, frame: &mut Frame, closer: u8) -> Result<bool> {
        let cursor = &mut self.cursor;
        lex::skip_space(cursor)?;
        let mut parted = core::mem::take(&mut frame.first);
        let next = cursor.peek();
        if !parted
            && matches!(next, b',' | b';')
            && (frame.separator == next || frame.separator == 0)
        {
            (frame.separator, parted) = (next, true);
            cursor.pos += 1;
            lex::skip_space(cursor)?;
        }
        if frame.braced && cursor.peek() == closer {
            cursor.pos += 1;
            return Ok(false);
        }
        match cursor.at_end() {
            true if !frame.braced => Ok(false),
            false if parted => Ok(true),
            _ => Err(Error::not_plain()),
        }
    }

    /// Reads a key and its `=` or `:`.
    #[inline(never)]
    fn key_with_care(&mut self) -> Result<Text<'de>> {
        let (key, is_string) = match lex::atom(&mut self.cursor, &mut self.scratch)? {
            Some(Atom::Identifier(name)) => (name, false),
            Some(Atom::Str(text)) => (text, true),
            _ => return Err(Error::not_plain()),
        };
        lex::skip_space(&mut self.cursor)?;
        if !matches!(lex::operator(&self.cursor, is_string), "=" | ":") {
            return Err(Error::not_plain());
        }
        self.cursor.pos += 1;
        lex::skip_space(&mut self.cursor).map(|()| key)
    }

    #[inline(always)]
    fn quoted(&mut self) -> Option<&'de str> {
        if self.cursor.sees("\"\"\"") { None } else { quoted::plain(&mut self.cursor) }
    }
}

impl<'de> Reader<'de> for LesReader<'de> {
    type Frame = Frame;

    cursor_methods!(numbers brackets);

    fn next(&mut self, want: Want) -> Result<Token<'de, Frame>> {
        match self.cursor.peek() {
            b'{' => return Ok(Token::Map(self.open())),
            b'[' => return Ok(Token::Seq(self.open())),
            _ if self.cursor.pos == Cursor::ROOT => {
                self.cursor.pos = self.cursor.origin();
                return Ok(Token::Map(Frame {
                    braced: false,
                    first: true,
                    separator: b';',
                    key: self.cursor.pos,
                }));
            }
            _ => {}
        }
        if let Some(number) = Token::plain_number(&mut self.cursor, want) {
            return Ok(number);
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

    #[inline]
    fn next_key(&mut self, frame: &mut Frame) -> Result<Option<Text<'de>>> {
        if !self.advance(frame, b'}')? {
            return Ok(None);
        }
        frame.key = self.cursor.pos;
        let key = match self.cursor.peek() {
            b'"' => self.quoted(),
            first if first.is_ascii_alphabetic() => {
                Some(self.cursor.take_to(self.cursor.find(lex::NOT_NAME, frame.key)))
            }
            _ => None,
        };
        let cursor = &mut self.cursor;
        let joined = cursor.eat(" = ") || cursor.eat(": ");
        if let (Some(key), true, b'!'..=b'.' | b'0'..) = (key, joined, cursor.peek()) {
            return Ok(Some(Text::Borrowed(key)));
        }
        cursor.pos = frame.key;
        self.key_with_care().map(Some)
    }

    #[inline]
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        self.advance(frame, b']')
    }

    #[inline]
    fn take_null(&mut self) -> bool {
        if !matches!(self.cursor.peek(), b'@' | b'n') {
            return false;
        }
        let start = self.cursor.pos;
        let is_null =
            self.cursor.plain_word("@null") || matches!(self.next(Want::Any), Ok(Token::Null));
        if !is_null {
            self.cursor.pos = start;
        }
        is_null
    }

    fn finish(&mut self) -> Result<()> {
        lex::skip_space(&mut self.cursor)?;
        if self.lone && self.cursor.eat(";") {
            lex::skip_space(&mut self.cursor)?;
        }
        if self.cursor.pos == self.cursor.text.len() { Ok(()) } else { Err(Error::not_plain()) }
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let (mut cursor, mut key) = (self.cursor, String::new());
        cursor.pos = frame.key;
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
    fn plain_str(&mut self) -> Option<&'de str> {
        self.quoted()
    }

    #[inline]
    fn plain_bool(&mut self) -> Option<bool> {
        if self.cursor.plain_word("@true") {
            Some(true)
        } else {
            self.cursor.plain_word("@false").then_some(false)
        }
    }
}
