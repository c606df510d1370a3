//! NESL's direct reader, for every valid document that has no reference or spread.
//!
//! Loading relies on that "every": if this reader fails on a text without references, the text is
//! only parsed to find its error. The tokens are those of `lex.rs`, which the parser uses too.

use alloc::string::String;
use core::ops::Range;

use super::lex;
use crate::de::field_order::{Fields, ValidFieldCache, is_assignment};
use crate::de::load::WithReader;
use crate::de::{Frame, Reader, State, Want, cursor_methods};
use crate::error::Result;
use crate::scan::duplicates::Keys;
use crate::scan::{Cursor, Layout, Text, Token};
use crate::settings::{Extensions, Options};

static VALID_FIELDS: ValidFieldCache = ValidFieldCache::new(lex::is_bare_key);

struct NeslReader<'de> {
    cursor: Cursor<'de>,
    extensions: Extensions,
    /// The keys of the open objects, to find a repeated one.
    keys: Keys<&'de str>,
    /// The last string of several lines.
    scratch: String,
}

/// Lends a direct reader for `text` to `with`.
pub(super) fn direct<'de>(text: &'de str, _: &Options, with: WithReader<'_, 'de>) {
    let mut cursor = Cursor::new(text);
    let extensions = lex::extensions(cursor);
    if lex::skip_empty_lines(&mut cursor).is_err() {
        return;
    }
    if lex::at_entries(cursor, extensions) {
        cursor.pos = Cursor::ROOT;
    }
    with(&mut NeslReader { cursor, extensions, keys: Keys::new(), scratch: String::new() });
}

/// The steps between two members. Those that return `None` have set the frame's state.
impl<'de> NeslReader<'de> {
    /// Moves over any space and comments to the next member, or past `closer`.
    #[inline(never)]
    fn advance_slow(&mut self, frame: &mut Frame, closer: u8) -> Option<()> {
        // The position of the opener only matters for an error, which the parser finds again.
        let opener_at = self.cursor.pos.saturating_sub(1);
        if lex::skip_gap(&mut self.cursor, frame.layout, frame.is_at_start(), opener_at).is_err() {
            return frame.stop(State::Failed);
        }
        self.stop_at_end(frame, closer)
    }

    /// Closes the container if its end is at the cursor.
    #[inline]
    fn stop_at_end(&mut self, frame: &mut Frame, closer: u8) -> Option<()> {
        if frame.stop_at_end(&mut self.cursor, closer).is_none() {
            frame.seen.close(&mut self.keys);
            return None;
        }
        Some(())
    }

    /// Finds the next entry after any kind of gap.
    #[inline(never)]
    fn next_key_slow(&mut self, frame: &mut Frame) -> Option<&'de str> {
        if lex::try_skip_gap(&mut self.cursor, frame.layout, frame.is_at_start(), b'}') {
            self.stop_at_end(frame, b'}')?;
        } else {
            self.advance_slow(frame, b'}')?;
        }
        self.read_key(frame)
    }

    /// Finds the next entry from a line that may be blank or a comment.
    #[inline(never)]
    fn next_key_after_empty_lines(&mut self, frame: &mut Frame) -> Option<&'de str> {
        if lex::skip_empty_lines(&mut self.cursor).is_err() {
            return frame.stop(State::Failed);
        }
        self.stop_at_end(frame, b'}')?;
        self.read_key(frame)
    }

    /// Reads the key at the cursor and its `=`.
    #[inline(never)]
    fn read_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        frame.key = self.cursor.pos;
        if let Some(ahead) = self.cursor.next_bytes()
            && let Some(field) = frame.seen.take_unseen_field(ahead)
        {
            self.cursor.pos += field.len();
            self.read_equals_sign(frame)?;
            return Some(field);
        }
        self.scan_key(frame)
    }

    /// Reads a key that may be no field, and its `=`.
    #[inline(never)]
    fn scan_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let Some(key) = lex::key(&mut self.cursor, self.extensions) else {
            return frame.stop(State::Failed);
        };
        self.read_equals_sign(frame)?;
        if frame.seen.insert(key, &mut self.keys) { Some(key) } else { frame.stop(State::Failed) }
    }

    /// Moves from the end of a key to the start of its value.
    #[inline]
    fn read_equals_sign(&mut self, frame: &mut Frame) -> Option<()> {
        let cursor = &mut self.cursor;
        if cursor.next_bytes().is_some_and(|&after| is_assignment(after)) {
            cursor.pos += " = ".len();
            frame.value = cursor.pos;
            return Some(());
        }
        self.read_aligned_equals_sign(frame)
    }

    #[inline(never)]
    fn read_aligned_equals_sign(&mut self, frame: &mut Frame) -> Option<()> {
        let cursor = &mut self.cursor;
        cursor.skip_blanks();
        if !cursor.eat("=") {
            return frame.stop(State::Failed);
        }
        cursor.skip_blanks();
        frame.value = cursor.pos;
        Some(())
    }

    /// If the gap at the cursor starts as in canonical text, the position after that part of it and
    /// the byte there.
    #[inline(always)]
    fn try_gap_before_item(&self, frame: &mut Frame) -> Option<(usize, u8)> {
        let at = self.cursor.pos;
        if frame.layout != Layout::Inline {
            let (start, ahead) = self.cursor.try_next_line_guessing(at, &mut frame.indentation)?;
            return Some((start, ahead[0]));
        }
        match *self.cursor.next_bytes()? {
            [next, _, _] if frame.is_at_start() => Some((at, next)),
            [b',', b' ', next] => Some((at + ", ".len(), next)),
            [b']', _, _] => Some((at, b']')),
            _ => None,
        }
    }

    /// Finds the next item after any kind of gap.
    #[inline(never)]
    fn next_item_slow(&mut self, frame: &mut Frame) -> Option<()> {
        self.advance_slow(frame, b']')?;
        frame.value = self.cursor.pos;
        Some(())
    }
}

impl<'de> Reader<'de> for NeslReader<'de> {
    cursor_methods!();

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        if let Some(text) = self.try_str() {
            return Ok(Token::Str(Text::Borrowed(text)));
        }
        match want.try_token(&mut self.cursor) {
            Some(token) => Ok(token),
            None => lex::scalar(&mut self.cursor, self.extensions, &mut self.scratch),
        }
    }

    #[inline]
    fn open(&mut self, frame: &mut Frame) {
        if self.cursor.pos == Cursor::ROOT {
            self.cursor.open(&mut frame.layout);
        } else {
            frame.layout = lex::skip_opener(&mut self.cursor);
        }
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        if frame.layout == Layout::Inline {
            return self.next_key_slow(frame);
        }
        let Some(line) =
            self.cursor.try_next_line_guessing(self.cursor.pos, &mut frame.indentation)
        else {
            return self.next_key_slow(frame);
        };
        if let Some(field) = frame.try_expected_key(&mut self.cursor, line, " = ", is_assignment) {
            return Some(field);
        }

        let (start, ahead) = line;
        self.cursor.pos = start;
        match ahead[0] {
            b'}' if frame.layout == Layout::Lines => {
                self.cursor.pos += 1;
                frame.close_object(&mut self.keys)
            }
            letter if letter.is_ascii_alphabetic() => self.read_key(frame),
            _ => self.next_key_after_empty_lines(frame),
        }
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        let Some((start, first_byte)) = self.try_gap_before_item(frame) else {
            return self.next_item_slow(frame);
        };
        if lex::starts_member(first_byte) {
            self.cursor.pos = start;
            frame.value = start;
            Some(())
        } else if first_byte == b']' {
            self.cursor.pos = start + 1;
            frame.stop(State::Closed)
        } else {
            self.next_item_slow(frame)
        }
    }

    fn take_null(&mut self) -> bool {
        let cursor = &mut self.cursor;
        self.extensions.null
            && lex::NOT_KEY.contains(cursor.byte(cursor.pos + "null".len()))
            && cursor.eat("null")
    }

    fn finish(&mut self) -> bool {
        let cursor = &mut self.cursor;
        if cursor.pos == cursor.text.len() {
            return true;
        }
        // What may follow a root value is what may follow an entry of a root without braces.
        lex::skip_gap(cursor, Layout::Bare, false, 0).is_ok() && cursor.at_end()
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.cursor.span_from(mark))
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let mut cursor = self.cursor.at(frame.key);
        let key = lex::key(&mut cursor, self.extensions).unwrap_or_default();
        (key.into(), Some(frame.key..cursor.pos))
    }

    #[inline]
    fn try_str(&mut self) -> Option<&'de str> {
        match self.cursor.peek() {
            b':' => lex::try_simple_string(&mut self.cursor),
            b'|' => Some(lex::full_line(&mut self.cursor)),
            _ => None,
        }
    }

    fn try_integer(&mut self) -> Option<i64> {
        self.cursor.try_integer()
    }

    fn try_float(&mut self) -> Option<f64> {
        self.cursor.try_float()
    }

    fn try_bool(&mut self) -> Option<bool> {
        self.cursor.try_bool()
    }

    fn try_seq(&mut self, frame: &mut Frame) -> bool {
        if self.cursor.peek() != b'[' {
            return false;
        }
        frame.layout = lex::skip_opener(&mut self.cursor);
        true
    }

    fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
        if !self.cursor.at_object() {
            return false;
        }
        self.open(frame);
        VALID_FIELDS.set_fields_if_valid(fields, &mut frame.seen);
        true
    }
}
