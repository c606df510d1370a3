//! The direct reader, for a text with one block that has no fault and repeats no key.

use alloc::string::String;
use core::ops::Range;

use super::Markers;
use super::line::{self, KEY_END, Shape, Value};
use super::split::{MarkerLines, Role};
use crate::Options;
use crate::de::{Reader, Text, Token, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::fields::{Fields, Names, Seen, assigns};
use crate::scan::{self, Cursor, digits};

pub(crate) struct BlockReader<'de> {
    cursor: Cursor<'de>,
    markers: Markers,
    max_key_len: usize,
    max_string_size: usize,
    keys: Names<'de>,
    scratch: String,
}

pub(crate) struct Frame {
    /// It was closed on the line of its opener.
    empty: bool,
    key: usize,
    seen: Seen,
}

impl<'de> BlockReader<'de> {
    pub fn new(text: &'de str, options: &Options) -> Result<Self> {
        let mut lines = MarkerLines::new(text);
        let start = lines
            .next(&options.markers)
            .filter(|line| line.role == Role::Start)
            .ok_or_else(Error::not_plain)?;
        lines.cursor.pos = start.line.end;
        let mut reader = Self {
            cursor: lines.cursor,
            markers: options.markers.clone(),
            max_key_len: options.max_block_key_len,
            max_string_size: options.max_block_string_size,
            keys: Names::new(),
            scratch: String::new(),
        };
        reader.next_line();
        match line::value(reader.rest_of_line(), &reader.markers)? {
            Value::Open(shape) | Value::Empty(shape) if shape != Shape::Multiline => Ok(reader),
            _ => Err(Error::not_plain()),
        }
    }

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

    #[inline(always)]
    fn frame(&mut self, empty: bool, fields: Fields) -> Frame {
        let spells = |key: &str| line::is_plain_key(key, &self.markers, self.max_key_len);
        Frame { empty, key: self.cursor.pos, seen: self.keys.open(fields, spells) }
    }

    #[inline(always)]
    fn open_plain(&mut self, open: &str, empty: &str, fields: Fields) -> Option<Frame> {
        let is_empty = self.cursor.sees(empty);
        if !is_empty && !self.cursor.sees(open) {
            return None;
        }
        self.cursor.pos += 1 + usize::from(is_empty);
        Some(self.frame(is_empty, fields))
    }

    /// Reads a literal that is followed by nothing, not even a blank.
    #[inline(always)]
    fn literal(&mut self) -> Option<&'de str> {
        let (cursor, Markers { open, close, .. }) = (&mut self.cursor, &self.markers);
        if !open.is_at(cursor.bytes(), cursor.pos) {
            return None;
        }
        let start = cursor.pos + open.len();
        let line_end = cursor.line_end(start);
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
        let (cursor, Markers { open, close, .. }) = (&mut self.cursor, &self.markers);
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
                    line::string_line(line, &self.markers)?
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
    fn read_key(&mut self, frame: &mut Frame) -> Result<&'de str> {
        let cursor = &mut self.cursor;
        let end = cursor.find(KEY_END, cursor.pos);
        let plain = cursor.bytes()[end..].first_chunk().is_some_and(assigns)
            && (1..=self.max_key_len).contains(&(end - cursor.pos))
            && !self.markers.open.is_at(cursor.bytes(), cursor.pos);
        let key = if plain {
            let key = cursor.take_to(end);
            cursor.pos += " = ".len();
            key
        } else {
            self.key_with_care()?
        };
        match self.keys.insert(&mut frame.seen, key) {
            None => Ok(key),
            Some(_) => Err(Error::not_plain()),
        }
    }

    #[inline(never)]
    fn key_with_care(&mut self) -> Result<&'de str> {
        let (key, value) = line::entry(self.rest_of_line(), &self.markers, self.max_key_len)?;
        if value.is_empty() {
            return Err(Error::not_plain());
        }
        self.cursor.pos = scan::range_in(self.cursor.text, value).start;
        Ok(key)
    }
}

impl<'de> Reader<'de> for BlockReader<'de> {
    type Frame = Frame;

    cursor_methods!();

    fn next(&mut self, _: Want) -> Result<Token<'de, Frame>> {
        if let Some(content) = self.literal() {
            return Ok(Token::Str(Text::Borrowed(content)));
        }
        let rest = self.rest_of_line();
        self.cursor.pos += rest.len();
        let value = line::value(rest, &self.markers)?;
        let frame = self.frame(matches!(value, Value::Empty(_)), &[]);
        let text = match value {
            Value::Open(Shape::Object) | Value::Empty(Shape::Object) => {
                return Ok(Token::Map(frame));
            }
            Value::Open(Shape::Array) | Value::Empty(Shape::Array) => return Ok(Token::Seq(frame)),
            Value::Open(Shape::Multiline) => self.multiline()?,
            Value::Empty(Shape::Multiline) => Text::Borrowed(&rest[..0]),
            Value::Literal(content) => Text::Borrowed(content),
        };
        let size = if let Text::Borrowed(text) = text { text.len() } else { self.scratch.len() };
        if size > self.max_string_size { Err(Error::not_plain()) } else { Ok(Token::Str(text)) }
    }

    #[inline(always)]
    fn next_key(&mut self, frame: &mut Frame) -> Result<Option<Text<'de>>> {
        if frame.empty || !self.advance(b'}') {
            self.keys.close(&frame.seen);
            return Ok(None);
        }
        frame.key = self.cursor.pos;
        let Some(field) = frame.seen.expected_at(&self.cursor, frame.key, assigns) else {
            return self.read_key(frame).map(|key| Some(Text::Borrowed(key)));
        };
        self.cursor.pos += field.len() + " = ".len();
        Ok(Some(Text::Borrowed(field)))
    }

    #[inline(always)]
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        if frame.empty || !self.advance(b']') {
            return Ok(false);
        }
        if !self.cursor.eat("-") {
            return Err(Error::not_plain());
        }
        self.cursor.skip_blanks();
        Ok(true)
    }

    #[inline]
    fn take_null(&mut self) -> bool {
        false
    }

    fn finish(&mut self) -> Result<()> {
        self.next_line();
        let ends = self.rest_of_line() == self.markers.end.text();
        self.cursor.skip_line();
        let mut rest = MarkerLines { cursor: self.cursor, lines: 0 };
        if ends && rest.next(&self.markers).is_none() { Ok(()) } else { Err(Error::not_plain()) }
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
    fn plain_str(&mut self) -> Option<&'de str> {
        self.literal()
    }

    #[inline]
    fn plain_integer(&mut self) -> Option<i64> {
        self.parsed(|bytes| digits::short_integer(bytes, 0))
    }

    #[inline]
    fn plain_float(&mut self) -> Option<f64> {
        self.parsed(digits::leading_float)
    }

    #[inline]
    fn plain_bool(&mut self) -> Option<bool> {
        self.parsed(|bytes| match bytes {
            [b't', b'r', b'u', b'e', ..] => Some((true, 4)),
            [b'f', b'a', b'l', b's', b'e', ..] => Some((false, 5)),
            _ => None,
        })
    }

    #[inline]
    fn plain_seq(&mut self) -> Option<Frame> {
        self.open_plain("[\n", "[]\n", &[])
    }

    #[inline]
    fn plain_map(&mut self, fields: Fields) -> Option<Frame> {
        self.open_plain("{\n", "{}\n", fields)
    }
}
