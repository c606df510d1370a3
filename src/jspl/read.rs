//! The direct reader, for plain data: no calls, operators, variables or pairs as values.

use alloc::string::String;
use core::ops::Range;

use super::lex::{self, Atom, KEY_END};
use crate::de::field_order::{Fields, Spelling};
use crate::de::load::WithReader;
use crate::de::{Frame, Reader, State, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::{Cursor, Layout, Text, Token, quoted};
use crate::settings::Options;

static SPELLING: Spelling = Spelling::new(lex::is_bare_key);

struct JsplReader<'de> {
    cursor: Cursor<'de>,
    scratch: String,
    program: bool,
}

pub(super) fn direct<'de>(text: &'de str, options: &Options, with: WithReader<'_, 'de>) {
    let mut reader = JsplReader {
        cursor: Cursor::new(text),
        scratch: String::new(),
        program: options.jspl_program,
    };
    lex::skip_lines(&mut reader.cursor);
    let start = reader.cursor;
    if start.peek() != b'{' {
        let is_block = start.at_end() || (start.peek() != b'[' && reader.key_with_care().is_some());
        // An entry's first word ends at any colon, and a lone value is an entry too.
        if !is_block && (reader.program || start.byte(start.find(KEY_END, start.pos)) == b':') {
            return;
        }
        reader.cursor.pos = if is_block { Cursor::ROOT } else { start.pos };
    }
    with(&mut reader);
}

/// Whether a key is followed by `: ` and then directly by its value.
#[inline(always)]
fn joins(after: &[u8; 4]) -> bool {
    matches!(after, [b':', b' ', b'!' | b'"' | b'$'..=0xff, _])
}

impl<'de> JsplReader<'de> {
    /// Moves to the next member, or past `closer`.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame, closer: u8) -> Option<()> {
        let (cursor, first) = (&mut self.cursor, frame.count == 0);
        let comma = cursor.peek() == b',' && !first;
        let (mut at, mut parted) = (cursor.pos + usize::from(comma), comma || first);
        if cursor.byte(at) == b'\n' {
            at = cursor.after_spaces(at + 1);
            parted |= closer == b'}';
        } else if cursor.byte(at) == b' ' {
            at += 1;
        }
        let next = cursor.byte(at);
        if next == closer && frame.layout != Layout::Bare {
            cursor.pos = at + 1;
            frame.stop(State::Closed)
        } else if parted && next > b' ' && !matches!(next, b'#' | b',' | b';') {
            cursor.pos = at;
            Some(())
        } else {
            self.advance_with_care(frame, closer)
        }
    }

    #[inline(never)]
    fn advance_with_care(&mut self, frame: &mut Frame, closer: u8) -> Option<()> {
        let (cursor, is_bare) = (&mut self.cursor, frame.layout == Layout::Bare);
        let parted = lex::gap(cursor, closer == b'}', frame.count == 0);
        if !is_bare && cursor.peek() == closer {
            cursor.pos += 1;
            return frame.stop(State::Closed);
        }
        match cursor.at_end() {
            true if is_bare => frame.stop(State::Closed),
            false if parted => Some(()),
            _ => frame.stop(State::Failed),
        }
    }

    #[inline(never)]
    fn unexpected_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let cursor = &mut self.cursor;
        let key = match cursor.peek() {
            b'"' => quoted::try_borrow(cursor),
            first if first.is_ascii_alphabetic() => Some(lex::word(cursor, true))
                .filter(|word| !matches!(*word, "true" | "false" | "null")),
            _ => None,
        };
        if let Some(key) = key.filter(|_| cursor.eat(":")) {
            cursor.pos += usize::from(cursor.peek() == b' ');
            lex::skip_lines(cursor);
            frame.seen.pass(key);
            return frame.announce(Text::Borrowed(key), cursor.pos);
        }
        cursor.pos = frame.key;
        match self.key_with_care() {
            Some(key) => frame.announce(key, self.cursor.pos),
            None => frame.stop(State::Failed),
        }
    }

    /// Reads a key and its colon.
    #[inline(never)]
    fn key_with_care(&mut self) -> Option<Text<'de>> {
        let (key, quoted) = match lex::atom(&mut self.cursor, true, &mut self.scratch).ok()? {
            Atom::Quoted(text) => (text, true),
            Atom::Identifier(word) => (Text::Borrowed(word), false),
            _ => return None,
        };
        lex::eat_colon(&mut self.cursor, true, quoted)?;
        lex::skip_lines(&mut self.cursor);
        Some(key)
    }
}

impl<'de> Reader<'de> for JsplReader<'de> {
    cursor_methods!(numbers bools brackets);

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        if let Some(token) = want.try_token(&mut self.cursor) {
            return Ok(token);
        }
        match lex::atom(&mut self.cursor, false, &mut self.scratch)? {
            Atom::Literal(token) => Ok(token),
            Atom::Quoted(text) => Ok(Token::Str(text)),
            Atom::Identifier(word) if !self.program => Ok(Token::Str(Text::Borrowed(word))),
            _ => Err(Error::not_plain()),
        }
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.advance(frame, b'}')?;
        frame.key = self.cursor.pos;
        let Some(field) = frame.seen.expected_at(&self.cursor, frame.key, joins) else {
            return self.unexpected_key(frame);
        };
        self.cursor.pos += field.len() + ": ".len();
        frame.announce(Text::Borrowed(field), self.cursor.pos)
    }

    fn take_null(&mut self) -> bool {
        let (end, cursor) = (self.cursor.pos + "null".len(), &mut self.cursor);
        cursor.starts_with("null")
            && KEY_END.contains(cursor.byte(end))
            && cursor.byte(end) != b':'
            && cursor.eat("null")
    }

    fn finish(&mut self) -> bool {
        lex::skip_lines(&mut self.cursor);
        self.cursor.pos == self.cursor.text.len()
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let (mut cursor, mut key) = (self.cursor.at(frame.key), String::new());
        if let Ok(Atom::Identifier(text) | Atom::Quoted(Text::Borrowed(text))) =
            lex::atom(&mut cursor, true, &mut key)
        {
            key = text.into();
        }
        (key, Some(frame.key..cursor.pos))
    }

    fn try_str(&mut self) -> Option<&'de str> {
        quoted::try_borrow(&mut self.cursor)
    }
}
