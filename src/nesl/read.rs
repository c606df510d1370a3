//! The direct reader, for every valid document that has no reference or spread.

use alloc::string::String;
use core::ops::Range;

use super::lex;
use crate::de::field_order::{Fields, Spelling, assigns};
use crate::de::load::WithReader;
use crate::de::{Frame, Reader, State, Want, cursor_methods};
use crate::error::Result;
use crate::scan::duplicates::Keys;
use crate::scan::{Cursor, Layout, Token};
use crate::settings::{Extensions, Options};

static SPELLING: Spelling = Spelling::new(lex::is_key);

struct NeslReader<'de> {
    cursor: Cursor<'de>,
    extensions: Extensions,
    keys: Keys<&'de str>,
    scratch: String,
}

pub(super) fn direct<'de>(text: &'de str, _: &Options, with: WithReader<'_, 'de>) {
    let mut cursor = Cursor::new(text);
    let extensions = lex::extensions(cursor);
    if lex::skip_empty_lines(&mut cursor).is_ok() {
        if lex::at_entries(cursor, extensions) {
            cursor.pos = Cursor::ROOT;
        }
        with(&mut NeslReader { cursor, extensions, keys: Keys::new(), scratch: String::new() });
    }
}

impl<'de> NeslReader<'de> {
    /// Moves to the next member of a container, or past its closer.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame, closer: u8) -> Option<()> {
        if !lex::try_gap(&mut self.cursor, frame.layout, frame.count == 0, closer) {
            self.unusual_gap(frame)?;
        }
        if self.cursor.peek() == closer && frame.layout != Layout::Bare {
            self.cursor.pos += 1;
            return frame.stop(State::Closed);
        }
        Some(())
    }

    #[inline(never)]
    fn unusual_gap(&mut self, frame: &mut Frame) -> Option<()> {
        let start = self.cursor.pos;
        match lex::gap(&mut self.cursor, frame.layout, frame.count == 0, start.saturating_sub(1)) {
            Ok(()) if !self.cursor.at_end() => Some(()),
            Ok(()) if frame.layout == Layout::Bare => frame.stop(State::Closed),
            _ => frame.stop(State::Failed),
        }
    }

    #[inline(never)]
    fn unexpected_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        if self.advance(frame, b'}').is_none() {
            frame.seen.close(&mut self.keys);
            return None;
        }
        let cursor = &mut self.cursor;
        frame.key = cursor.pos;
        let Some(key) = lex::key(cursor, self.extensions) else { return frame.stop(State::Failed) };
        if cursor.bytes()[cursor.pos..].first_chunk().is_some_and(assigns) {
            cursor.pos += " = ".len();
        } else {
            cursor.skip_blanks();
            if !cursor.eat("=") {
                return frame.stop(State::Failed);
            }
            cursor.skip_blanks();
        }
        frame.value = cursor.pos;
        if frame.seen.insert(key, &mut self.keys) { Some(key) } else { frame.stop(State::Failed) }
    }
}

impl<'de> Reader<'de> for NeslReader<'de> {
    cursor_methods!(numbers bools);

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        let plain = match self.cursor.peek() {
            b'{' => Some(Token::Map),
            b'[' => Some(Token::Seq),
            b':' | b'|' => self.try_str().map(|text| Token::Str(crate::scan::Text::Borrowed(text))),
            b'-' | b'0'..=b'9' => want.try_number(&mut self.cursor),
            _ => (self.cursor.pos == Cursor::ROOT).then_some(Token::Map),
        };
        plain.map_or_else(|| lex::scalar(&mut self.cursor, self.extensions, &mut self.scratch), Ok)
    }

    #[inline]
    fn open(&mut self, frame: &mut Frame) {
        frame.seen.open(&[], &self.keys);
        if self.cursor.pos == Cursor::ROOT {
            (self.cursor.pos, frame.layout) = (self.cursor.origin(), Layout::Bare);
        } else {
            frame.layout = lex::opener(&mut self.cursor);
        }
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let cursor = &mut self.cursor;
        if cursor.peek() == b'\n' && frame.layout != Layout::Inline {
            let at = cursor.after_spaces(cursor.pos + 1);
            if let Some(field) = frame.seen.expected_at(cursor, at, assigns) {
                cursor.pos = at + field.len() + " = ".len();
                (frame.key, frame.value) = (at, cursor.pos);
                return Some(field);
            }
            if cursor.byte(at) == b'}' && frame.layout == Layout::Lines {
                cursor.pos = at + 1;
                frame.seen.close(&mut self.keys);
                return frame.stop(State::Closed);
            }
        }
        self.unexpected_key(frame)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        self.advance(frame, b']')?;
        frame.value = self.cursor.pos;
        Some(())
    }

    fn take_null(&mut self) -> bool {
        let cursor = &mut self.cursor;
        self.extensions.null
            && lex::NOT_KEY.contains(cursor.byte(cursor.pos + "null".len()))
            && cursor.eat("null")
    }

    fn finish(&mut self) -> bool {
        self.cursor.pos == self.cursor.text.len()
            || (lex::gap(&mut self.cursor, Layout::Bare, false, 0).is_ok() && self.cursor.at_end())
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let mut cursor = self.cursor.at(frame.key);
        (
            lex::key(&mut cursor, self.extensions).unwrap_or_default().into(),
            Some(frame.key..cursor.pos),
        )
    }

    #[inline]
    fn try_str(&mut self) -> Option<&'de str> {
        match self.cursor.peek() {
            b':' => lex::simple_string(&mut self.cursor).ok(),
            b'|' => Some(lex::full_line(&mut self.cursor)),
            _ => None,
        }
    }

    fn try_seq(&mut self, frame: &mut Frame) -> bool {
        let found = self.cursor.peek() == b'[';
        if found {
            frame.layout = lex::opener(&mut self.cursor);
        }
        found
    }

    fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
        let found = self.cursor.peek() == b'{' || self.cursor.pos == Cursor::ROOT;
        if found {
            self.open(frame);
            frame.seen.expect(SPELLING.usable(fields));
        }
        found
    }
}
