//! The direct reader, for every valid text with one block.

use alloc::string::String;
use core::ops::Range;

use memchr::memmem::Finder;

use super::lex;
use crate::de::field_order::{Fields, Spelling, assigns};
use crate::de::load::WithReader;
use crate::de::{Frame, Reader, State, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::duplicates::Keys;
use crate::scan::quoted::{self, Escapes};
use crate::scan::{self, Cursor, Text, Token};
use crate::settings::{DEFAULTS, Options};

static SPELLING: Spelling =
    Spelling::new(|key| lex::is_key(key) && key.len() <= DEFAULTS.max_block_key_len);

struct HeredocReader<'o, 'de> {
    cursor: Cursor<'de>,
    options: &'o Options,
    id: &'de str,
    /// Where the entries start and end.
    entries: Range<usize>,
    /// Made for the first heredoc.
    delimiter: Option<Finder<'de>>,
    keys: Keys<&'de str>,
    scratch: String,
}

pub(super) fn direct<'de>(text: &'de str, options: &Options, with: WithReader<'_, 'de>) {
    let mut cursor = Cursor::new(text);
    let Some(line) = next_header(&mut cursor) else { return };
    let Ok(id) = lex::header(line.as_bytes()) else { return };
    let start = cursor.pos + cursor.newline_len(cursor.pos);
    let (cursor, keys) = (cursor.at(Cursor::ROOT), Keys::new());
    with(&mut HeredocReader {
        cursor,
        options,
        id: &line[id],
        entries: start..start,
        delimiter: None,
        keys,
        scratch: String::new(),
    });
}

/// Moves to the end of the next line that is meant as a header, and returns it.
fn next_header<'de>(cursor: &mut Cursor<'de>) -> Option<&'de str> {
    while !cursor.at_end() {
        let line = cursor.take_to(cursor.line_end(cursor.pos));
        if lex::is_header(line.as_bytes()) {
            return Some(line);
        }
        cursor.eat_newline();
    }
    None
}

impl<'de> HeredocReader<'_, 'de> {
    fn heredoc(&mut self) -> Option<Text<'de>> {
        let cursor = &mut self.cursor;
        let start = cursor.pos + "<<'".len();
        (cursor.eat("<<'EOT_") && cursor.eat(self.id)).then_some(())?;
        let delimiter = &cursor.bytes()[start..cursor.pos];
        cursor.eat("'").then(|| cursor.skip_blanks())?;
        cursor.eat_newline().then_some(())?;
        let body = lex::body(cursor, self.delimiter.get_or_insert_with(|| Finder::new(delimiter)))?;
        Some(lex::content(cursor, body, &mut self.scratch))
    }

    #[inline(never)]
    fn unexpected_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let line = self.cursor.take_to(self.cursor.line_end(frame.key));
        if let Some(id) = lex::end_marker(line.as_bytes()) {
            self.entries.end = frame.key;
            return frame.stop(if id == self.id.as_bytes() {
                State::Closed
            } else {
                State::Failed
            });
        }
        let (key, value) = line.split_once('=').unwrap_or((&line[..0], line));
        let key = key.trim_end_matches([' ', '\t']);
        self.cursor.pos = scan::range_in(self.cursor.text, scan::trim(value)).start;
        frame.value = self.cursor.pos;
        let is_valid = lex::is_key(key) && key.chars().count() <= self.options.max_block_key_len;
        if is_valid && frame.seen.insert(key, &mut self.keys) {
            Some(key)
        } else {
            frame.stop(State::Failed)
        }
    }
}

impl<'de> Reader<'de> for HeredocReader<'_, 'de> {
    cursor_methods!(@text);

    fn next(&mut self, _: Want) -> Result<Token<'de>> {
        let text = match self.cursor.peek() {
            b'"' => quoted::read(&mut self.cursor, Escapes::Json, &mut self.scratch).ok(),
            b'<' => self.heredoc(),
            _ => {
                return (self.cursor.pos == Cursor::ROOT)
                    .then_some(Token::Map)
                    .ok_or_else(Error::not_plain);
            }
        };
        text.filter(|text| text.resolve(&self.scratch).len() <= self.options.max_block_string_size)
            .map(Token::Str)
            .ok_or_else(Error::not_plain)
    }

    fn open(&mut self, frame: &mut Frame) {
        frame.seen.open(&[], &self.keys);
        self.cursor.pos = self.entries.start;
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let (cursor, mut is_parted) = (&mut self.cursor, frame.count == 0);
        frame.key = cursor.pos;
        loop {
            cursor.skip_blanks();
            if !cursor.eat_newline() {
                break;
            }
            (frame.key, is_parted) = (cursor.pos, true);
        }
        if !is_parted || cursor.pos > frame.key {
            return frame.stop(State::Failed);
        }
        let Some(field) = frame.seen.expected_at(cursor, frame.key, assigns) else {
            return self.unexpected_key(frame);
        };
        cursor.pos += field.len() + " = ".len();
        frame.announce(Text::Borrowed(field), cursor.pos)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        frame.stop(State::Failed)
    }

    fn finish(&mut self) -> bool {
        next_header(&mut self.cursor).is_none()
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(if mark == Cursor::ROOT { self.entries.clone() } else { mark..self.cursor.pos })
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let key = self.cursor.text[frame.key..].split([' ', '\t', '=']).next().unwrap_or_default();
        (key.into(), Some(frame.key..frame.key + key.len()))
    }

    fn textual(&self) -> bool {
        true
    }

    fn try_str(&mut self) -> Option<&'de str> {
        let mut ahead = self.cursor;
        quoted::try_borrow(&mut ahead)
            .filter(|text| text.len() <= self.options.max_block_string_size)
            .inspect(|_| self.cursor = ahead)
    }

    fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
        let found = self.cursor.pos == Cursor::ROOT;
        if found {
            self.open(frame);
            frame.seen.expect(if self.options.max_block_key_len >= DEFAULTS.max_block_key_len {
                SPELLING.usable(fields)
            } else {
                &[]
            });
        }
        found
    }
}
