//! The direct reader, for plain data: no calls, operators, variables or pairs as values.

use alloc::string::String;
use core::ops::Range;

use super::lex::{self, Atom, KEY_END};
use crate::de::{Reader, Text, Token, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::{Cursor, quoted};

pub(crate) struct JsplReader<'de> {
    cursor: Cursor<'de>,
    scratch: String,
    program: bool,
}

pub(crate) struct Frame {
    braced: bool,
    first: bool,
    key: usize,
}

impl<'de> JsplReader<'de> {
    pub fn new(text: &'de str, program: bool) -> Result<Self> {
        let mut reader = Self { cursor: Cursor::new(text), scratch: String::new(), program };
        lex::skip_lines(&mut reader.cursor);
        let start = reader.cursor;
        if start.peek() != b'{' {
            let is_block =
                start.at_end() || (start.peek() != b'[' && reader.key_with_care().is_ok());
            if program && !is_block {
                return Err(Error::not_plain());
            }
            reader.cursor.pos = if is_block { Cursor::ROOT } else { start.pos };
            // An entry's first word ends at any colon, and a lone value is an entry too.
            if !is_block && start.byte(start.find(KEY_END, start.pos)) == b':' {
                return Err(Error::not_plain());
            }
        }
        Ok(reader)
    }

    #[inline(always)]
    fn open(&mut self) -> Frame {
        self.cursor.pos += 1;
        Frame { braced: true, first: true, key: self.cursor.pos }
    }

    /// Moves to the next member, or past `closer`.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame, closer: u8) -> Result<bool> {
        let cursor = &mut self.cursor;
        let comma = cursor.peek() == b',' && !frame.first;
        let mut at = cursor.pos + usize::from(comma);
        let mut parted = comma || frame.first;
        if cursor.byte(at) == b'\n' {
            at = cursor.after_spaces(at + 1);
            parted |= closer == b'}';
        } else if cursor.byte(at) == b' ' {
            at += 1;
        }
        let next = cursor.byte(at);
        if next == closer && frame.braced {
            cursor.pos = at + 1;
            Ok(false)
        } else if parted && next > b' ' && !matches!(next, b'#' | b',' | b';') {
            (cursor.pos, frame.first) = (at, false);
            Ok(true)
        } else {
            self.advance_with_care(frame, closer)
        }
    }

    #[inline(never)]
    fn advance_with_care(&mut self, frame: &mut Frame, closer: u8) -> Result<bool> {
        let cursor = &mut self.cursor;
        let in_block = closer == b'}';
        let mut parted = lex::skip_lines(cursor) && in_block;
        if core::mem::take(&mut frame.first) || cursor.eat(",") || (in_block && cursor.eat(";")) {
            parted = true;
            lex::skip_lines(cursor);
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

    /// Reads a key and its colon.
    #[inline(never)]
    fn key_with_care(&mut self) -> Result<Text<'de>> {
        let (key, quoted) = match lex::atom::<()>(&mut self.cursor, true, &mut self.scratch)? {
            Atom::Quoted(text) => (text, true),
            Atom::Identifier(word) => (Text::Borrowed(word), false),
            _ => return Err(Error::not_plain()),
        };
        if !lex::eat_colon(&mut self.cursor, true, quoted) {
            return Err(Error::not_plain());
        }
        lex::skip_lines(&mut self.cursor);
        Ok(key)
    }
}

impl<'de> Reader<'de> for JsplReader<'de> {
    type Frame = Frame;

    cursor_methods!(numbers bools brackets);

    fn next(&mut self, want: Want) -> Result<Token<'de, Frame>> {
        match self.cursor.peek() {
            b'{' => return Ok(Token::Map(self.open())),
            b'[' => return Ok(Token::Seq(self.open())),
            _ if self.cursor.pos == Cursor::ROOT => {
                self.cursor.pos = self.cursor.origin();
                return Ok(Token::Map(Frame { braced: false, first: true, key: self.cursor.pos }));
            }
            _ => {}
        }
        if let Some(number) = Token::plain_number(&mut self.cursor, want) {
            return Ok(number);
        }
        match lex::atom(&mut self.cursor, false, &mut self.scratch)? {
            Atom::Literal(token) => Ok(token),
            Atom::Quoted(text) => Ok(Token::Str(text)),
            Atom::Identifier(word) if !self.program => Ok(Token::Str(Text::Borrowed(word))),
            _ => Err(Error::not_plain()),
        }
    }

    #[inline]
    fn next_key(&mut self, frame: &mut Frame) -> Result<Option<Text<'de>>> {
        if !self.advance(frame, b'}')? {
            return Ok(None);
        }
        let cursor = &mut self.cursor;
        frame.key = cursor.pos;
        let key = match cursor.peek() {
            b'"' => quoted::plain(cursor),
            first if first.is_ascii_alphabetic() => Some(lex::word(cursor, true))
                .filter(|word| !matches!(*word, "true" | "false" | "null")),
            _ => None,
        };
        if let (Some(key), Some(&[b':', b' ', b'!' | b'"' | b'$'..=0xff])) =
            (key, cursor.bytes().get(cursor.pos..cursor.pos + 3))
        {
            cursor.pos += 2;
            return Ok(Some(Text::Borrowed(key)));
        }
        if let (Some(key), true) = (key, cursor.eat(":")) {
            lex::skip_lines(cursor);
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
        let end = self.cursor.pos + "null".len();
        let cursor = &mut self.cursor;
        cursor.sees("null")
            && KEY_END.contains(cursor.byte(end))
            && cursor.byte(end) != b':'
            && cursor.eat("null")
    }

    fn finish(&mut self) -> Result<()> {
        lex::skip_lines(&mut self.cursor);
        if self.cursor.pos == self.cursor.text.len() { Ok(()) } else { Err(Error::not_plain()) }
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let (mut cursor, mut key) = (self.cursor, String::new());
        cursor.pos = frame.key;
        if let Ok(Atom::Identifier(text) | Atom::Quoted(Text::Borrowed(text))) =
            lex::atom::<()>(&mut cursor, true, &mut key)
        {
            key = text.into();
        }
        (key, Some(frame.key..cursor.pos))
    }

    #[inline]
    fn plain_str(&mut self) -> Option<&'de str> {
        quoted::plain(&mut self.cursor)
    }
}
