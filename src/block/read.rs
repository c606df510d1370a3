//! The direct reader, for a text with one block that has no fault and repeats no key.

use alloc::string::String;
use core::ops::Range;

use super::MarkerForm;
use super::lex::{self, KEY_END, Shape, Value};
use crate::de::field_order::{Fields, Spelling, assigns};
use crate::de::load::WithReader;
use crate::de::{Frame, Reader, State, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::duplicates::Keys;
use crate::scan::{self, Cursor, Layout, Text, Token, digits};
use crate::settings::{DEFAULTS, Markers, Options};
use crate::split::{Form, LineRole};

static SPELLING: Spelling =
    Spelling::new(|key| lex::is_plain_key(key, &DEFAULTS.markers, DEFAULTS.max_block_key_len));

struct BlockReader<'o, 'de> {
    cursor: Cursor<'de>,
    options: &'o Options,
    markers: &'o Markers,
    max_key_len: usize,
    max_string_size: usize,
    /// Keys are spelled as under the default options.
    usual_keys: bool,
    /// The container that `next` has told of was closed on the line of its opener.
    empty: bool,
    keys: Keys<&'de str>,
    scratch: String,
}

pub(super) fn direct<'de>(text: &'de str, options: &Options, with: WithReader<'_, 'de>) {
    let (mut cursor, markers) = (Cursor::new(text), &options.markers);
    let Some(LineRole::Start) = next_role(&mut cursor, options) else { return };
    let mut reader = BlockReader {
        cursor,
        options,
        markers,
        max_key_len: options.max_block_key_len,
        max_string_size: options.max_block_string_size,
        usual_keys: markers.open == DEFAULTS.markers.open
            && options.max_block_key_len >= DEFAULTS.max_block_key_len,
        empty: false,
        keys: Keys::new(),
        scratch: String::new(),
    };
    reader.next_line();
    if reader.cursor.starts_with("{\n") || lex::opens_root(reader.rest_of_line(), markers) {
        with(&mut reader);
    }
}

/// Moves to the end of the next line outside a block that strict reading minds.
fn next_role(cursor: &mut Cursor<'_>, options: &Options) -> Option<LineRole> {
    let mut form = MarkerForm::default();
    while !cursor.at_end() {
        match form.role(cursor.take_to(cursor.line_end(cursor.pos)).as_bytes(), options) {
            LineRole::Other | LineRole::Suspect(_) | LineRole::Proof { fatal: false } => {
                _ = cursor.eat_newline();
            }
            role => return Some(role),
        }
    }
    None
}

impl<'de> BlockReader<'_, 'de> {
    /// From the end of a line's content, moves to the content of the next line that has any.
    #[inline(always)]
    fn next_line(&mut self) {
        let cursor = &mut self.cursor;
        if cursor.peek() == b'\n' {
            cursor.pos = cursor.after_spaces(cursor.pos + 1);
        }
        if cursor.peek() <= b' ' {
            cursor.skip_blanks();
            while cursor.eat_newline() {
                cursor.skip_blanks();
            }
        }
    }

    fn rest_of_line(&self) -> &'de str {
        scan::trim(&self.cursor.text[self.cursor.pos..self.cursor.line_end(self.cursor.pos)])
    }

    /// Moves to the next member's line, or past the closer.
    #[inline(always)]
    fn advance(&mut self, closer: u8) -> bool {
        self.next_line();
        let closes = self.cursor.peek() == closer
            && (self.cursor.byte(self.cursor.pos + 1) == b'\n' || self.rest_of_line().len() == 1);
        self.cursor.pos += usize::from(closes);
        !closes
    }

    /// Passes a bracket that `open` or `empty` spells with its line end.
    #[inline(always)]
    fn try_opener(&mut self, open: &str, empty: &str) -> bool {
        self.empty = self.cursor.starts_with(empty);
        let found = self.empty || self.cursor.starts_with(open);
        self.cursor.pos += usize::from(found) + usize::from(self.empty);
        found
    }

    /// Reads a literal that is followed by nothing, not even a blank.
    #[inline(always)]
    fn literal(&mut self) -> Option<&'de str> {
        let (cursor, Markers { open, close, .. }) = (&mut self.cursor, self.markers);
        if !open.is_at(cursor.bytes(), cursor.pos) {
            return None;
        }
        let start = cursor.pos + open.len();
        let line_end = cursor.line_end_inlined(start);
        let len = (line_end - start).checked_sub(close.len())?;
        if len > self.max_string_size || !close.is_at(cursor.bytes(), start + len) {
            return None;
        }
        cursor.pos = line_end;
        Some(&cursor.text[start..start + len])
    }

    /// Reads a literal whose whole content `parse` takes. It gets the input from the content on.
    #[inline(always)]
    fn parsed<T>(&mut self, parse: impl FnOnce(&[u8]) -> Option<(T, usize)>) -> Option<T> {
        let (cursor, Markers { open, close, .. }) = (&mut self.cursor, self.markers);
        let start = cursor.pos + open.len();
        let (value, len) =
            open.is_at(cursor.bytes(), cursor.pos).then(|| parse(&cursor.bytes()[start..]))??;
        let end = start + len + close.len();
        (len <= self.max_string_size
            && close.is_at(cursor.bytes(), start + len)
            && cursor.byte(end) == b'\n')
            .then(|| {
                cursor.pos = end;
                value
            })
    }

    fn multiline(&mut self) -> Result<Text<'de>> {
        let mut text = Text::Borrowed(&self.cursor.text[..0]);
        let mut first = true;
        while self.advance(b')') {
            let content = match self.literal() {
                Some(content) => content,
                None => {
                    let line = self.rest_of_line();
                    self.cursor.pos += line.len();
                    lex::string_line(line, self.markers)?
                }
            };
            match text {
                _ if core::mem::take(&mut first) => text = Text::Borrowed(content),
                Text::Borrowed(line) => {
                    self.scratch.clear();
                    self.scratch.extend([line, "\n", content]);
                    text = Text::Copied;
                }
                Text::Copied => {
                    self.scratch.push('\n');
                    scan::push_line(&mut self.scratch, self.cursor.text, content);
                }
            }
        }
        Ok(text)
    }

    #[inline(never)]
    fn unexpected_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let cursor = &mut self.cursor;
        let end = cursor.find(KEY_END, cursor.pos);
        let is_plain = cursor.bytes()[end..].first_chunk().is_some_and(assigns)
            && (1..=self.max_key_len).contains(&(end - cursor.pos))
            && !self.markers.open.is_at(cursor.bytes(), cursor.pos);
        let (key, value) = if is_plain {
            (cursor.take_to(end), end + " = ".len())
        } else {
            match lex::entry(self.rest_of_line(), self.markers, self.max_key_len) {
                Ok((key, value)) if !value.is_empty() => {
                    (key, scan::range_in(self.cursor.text, value).start)
                }
                _ => return frame.stop(State::Failed),
            }
        };
        (self.cursor.pos, frame.value) = (value, value);
        if frame.seen.insert(key, &mut self.keys) { Some(key) } else { frame.stop(State::Failed) }
    }
}

impl<'de> Reader<'de> for BlockReader<'_, 'de> {
    cursor_methods!();

    fn next(&mut self, _: Want) -> Result<Token<'de>> {
        match self.cursor.peek() {
            b'{' if self.try_opener("{\n", "{}\n") => return Ok(Token::Map),
            b'[' if self.try_opener("[\n", "[]\n") => return Ok(Token::Seq),
            _ => {}
        }
        if let Some(content) = self.literal() {
            return Ok(Token::Str(Text::Borrowed(content)));
        }
        let rest = self.rest_of_line();
        self.cursor.pos += rest.len();
        let value = lex::value(rest, self.markers)?;
        self.empty = matches!(value, Value::Empty(_));
        let text = match value {
            Value::Open(Shape::Object) | Value::Empty(Shape::Object) => return Ok(Token::Map),
            Value::Open(Shape::Array) | Value::Empty(Shape::Array) => return Ok(Token::Seq),
            Value::Open(Shape::Multiline) => self.multiline()?,
            Value::Empty(Shape::Multiline) => Text::Borrowed(&rest[..0]),
            Value::Literal(content) => Text::Borrowed(content),
        };
        if text.resolve(&self.scratch).len() > self.max_string_size {
            Err(Error::not_plain())
        } else {
            Ok(Token::Str(text))
        }
    }

    #[inline]
    fn open(&mut self, frame: &mut Frame) {
        frame.layout = if self.empty { Layout::Inline } else { Layout::Lines };
        frame.seen.open(&[], &self.keys);
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        if frame.layout == Layout::Inline || !self.advance(b'}') {
            frame.seen.close(&mut self.keys);
            return frame.stop(State::Closed);
        }
        frame.key = self.cursor.pos;
        let Some(field) = frame.seen.expected_at(&self.cursor, frame.key, assigns) else {
            return self.unexpected_key(frame);
        };
        self.cursor.pos += field.len() + " = ".len();
        frame.announce(Text::Borrowed(field), self.cursor.pos)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        if frame.layout == Layout::Inline || !self.advance(b']') {
            return frame.stop(State::Closed);
        }
        if !self.cursor.eat("-") {
            return frame.stop(State::Failed);
        }
        self.cursor.skip_blanks();
        frame.value = self.cursor.pos;
        Some(())
    }

    fn finish(&mut self) -> bool {
        self.next_line();
        let ends = self.rest_of_line() == self.markers.end.text();
        self.cursor.skip_line();
        ends && next_role(&mut self.cursor, self.options).is_none()
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let key = self.cursor.text[frame.key..].split([' ', '\t', '=']).next().unwrap_or_default();
        (key.into(), Some(frame.key..frame.key + key.len()))
    }

    #[inline(always)]
    fn textual(&self) -> bool {
        true
    }

    #[inline]
    fn try_str(&mut self) -> Option<&'de str> {
        self.literal()
    }

    #[inline]
    fn try_integer(&mut self) -> Option<i64> {
        self.parsed(|bytes| digits::short_integer(bytes, 0))
    }

    #[inline]
    fn try_float(&mut self) -> Option<f64> {
        self.parsed(digits::leading_float)
    }

    #[inline]
    fn try_bool(&mut self) -> Option<bool> {
        self.parsed(|bytes| match bytes {
            [b't', b'r', b'u', b'e', ..] => Some((true, 4)),
            [b'f', b'a', b'l', b's', b'e', ..] => Some((false, 5)),
            _ => None,
        })
    }

    fn try_seq(&mut self, frame: &mut Frame) -> bool {
        let found = self.try_opener("[\n", "[]\n");
        if found {
            self.open(frame);
        }
        found
    }

    fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
        let found = self.try_opener("{\n", "{}\n");
        if found {
            self.open(frame);
            frame.seen.expect(if self.usual_keys { SPELLING.usable(fields) } else { &[] });
        }
        found
    }
}
