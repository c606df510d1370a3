//! The direct reader of blocks, for a text with one block that has no fault and repeats no key.
//!
//! Every member has a line of its own. Between two members, the cursor is at the end of a line's
//! content. The reader takes the lines that the writer produces straight from the bytes, and hands
//! any other line to `lex.rs`.

use alloc::string::String;
use core::ops::Range;

use super::MarkerForm;
use super::lex::{self, KEY_END, Shape, Value};
use crate::de::field_order::{Fields, ValidFieldCache, is_assignment};
use crate::de::load::WithReader;
use crate::de::{Ambiguity, Frame, Reader, State, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::duplicates::Keys;
use crate::scan::{self, Cursor, Layout, Text, Token, digits};
use crate::settings::{DEFAULTS, Options};
use crate::split;

/// The structs whose fields are valid keys under the default options.
static VALID_FIELDS: ValidFieldCache = ValidFieldCache::new(|key| {
    lex::is_ascii_key(key, &DEFAULTS.markers, DEFAULTS.max_block_key_len)
});

struct BlockReader<'o, 'de> {
    cursor: Cursor<'de>,
    options: &'o Options,
    /// Every key that is valid under the default options is valid under `options`.
    takes_default_keys: bool,
    /// The layout of the container whose opener has just been read. It is `Inline` for `{}` and
    /// `[]`, whose closer has been read too.
    opened: Layout,
    /// The keys of the open objects, to find a repeated one.
    keys: Keys<&'de str>,
    /// The last string of several lines.
    scratch: String,
}

/// Lends a direct reader for `text` to `with`.
pub(super) fn direct<'de>(text: &'de str, options: &Options, with: WithReader<'_, 'de>) {
    let mut cursor = Cursor::new(text);
    let Some(start) = split::first_block_start::<MarkerForm>(cursor, options) else { return };
    cursor.pos = cursor.line_end(start);

    let mut reader = BlockReader {
        cursor,
        options,
        takes_default_keys: options.markers.open == DEFAULTS.markers.open
            && options.max_block_key_len >= DEFAULTS.max_block_key_len,
        opened: Layout::Lines,
        keys: Keys::new(),
        scratch: String::new(),
    };
    reader.next_line();
    if reader.cursor.starts_with("{\n") || lex::opens_root(reader.rest_of_line(), &options.markers)
    {
        with(&mut reader);
    }
}

/// Lines and keys.
impl<'de> BlockReader<'_, 'de> {
    /// From the end of a line's content, moves to the content of the next line that has any.
    #[inline]
    fn next_line(&mut self) {
        if let Some((start, _)) = self.cursor.try_next_line(self.cursor.pos) {
            self.cursor.pos = start;
        }
        if self.cursor.peek() <= b' ' {
            self.skip_empty_lines();
        }
    }

    #[inline(never)]
    fn skip_empty_lines(&mut self) {
        self.cursor.skip_blanks();
        while self.cursor.eat_newline() {
            self.cursor.skip_blanks();
        }
    }

    /// The text from the cursor to the end of its line, without the blanks around it.
    #[inline(never)]
    fn rest_of_line(&self) -> &'de str {
        scan::trim(&self.cursor.text[self.cursor.pos..self.cursor.line_end(self.cursor.pos)])
    }

    /// Skips `closer` if it is all that the line at the cursor has.
    #[inline]
    fn eat_closer(&mut self, closer: u8) -> bool {
        if self.cursor.peek() != closer {
            return false;
        }
        // `}` can also be the start of a key.
        let is_alone =
            self.cursor.byte(self.cursor.pos + 1) == b'\n' || self.rest_of_line().len() == 1;
        self.cursor.pos += usize::from(is_alone);
        is_alone
    }

    /// Finds the next entry after any blank lines, and reads its key and its `=`.
    #[inline(never)]
    fn next_key_slow(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.next_line();
        if self.eat_closer(b'}') {
            return frame.close_object(&mut self.keys);
        }

        frame.key = self.cursor.pos;
        let Some(key) = self.try_key().or_else(|| self.any_key()) else {
            return frame.stop(State::Failed);
        };
        frame.value = self.cursor.pos;
        if frame.seen.insert(key, &mut self.keys) { Some(key) } else { frame.stop(State::Failed) }
    }

    /// Reads a key of printable ASCII that is followed by ` = ` and its value.
    #[inline]
    fn try_key(&mut self) -> Option<&'de str> {
        let cursor = &mut self.cursor;
        let end = cursor.find(KEY_END, cursor.pos);
        let after = *cursor.at(end).ahead().first_chunk()?;
        let is_valid = (1..=self.options.max_block_key_len).contains(&(end - cursor.pos))
            && !self.options.markers.open.is_at(cursor.bytes(), cursor.pos);
        if !is_valid || !is_assignment(after) {
            return None;
        }

        let key = cursor.take_to(end);
        cursor.pos += " = ".len();
        Some(key)
    }

    /// Reads a key in any spelling, and moves to its value.
    #[inline(never)]
    fn any_key(&mut self) -> Option<&'de str> {
        let Options { markers, max_block_key_len, .. } = self.options;
        let (key, value) = lex::entry(self.rest_of_line(), markers, *max_block_key_len).ok()?;
        if value.is_empty() {
            return None;
        }
        self.cursor.pos = scan::range_in(self.cursor.text, value).start;
        Some(key)
    }
}

/// Values.
impl<'de> BlockReader<'_, 'de> {
    /// Reads an opener that ends its line, or an opener and its closer that do.
    #[inline]
    fn try_opener(&mut self, opener: u8, closer: u8) -> bool {
        match *self.cursor.ahead() {
            [first, b'\n', ..] if first == opener => {
                self.cursor.pos += 1;
                self.opened = Layout::Lines;
            }
            [first, second, b'\n', ..] if first == opener && second == closer => {
                self.cursor.pos += 2;
                self.opened = Layout::Inline;
            }
            _ => return false,
        }
        true
    }

    /// Where the content starts, if a literal opens at the cursor.
    #[inline]
    fn content_start(&self) -> Option<usize> {
        let open = &self.options.markers.open;
        if open.is_at(self.cursor.bytes(), self.cursor.pos) {
            Some(self.cursor.pos + open.len())
        } else {
            None
        }
    }

    /// Reads a literal whose whole content is a number or bool. `parse` gets the input from the
    /// content on, and returns the value and its length. That spares the search for the line's end.
    #[inline]
    fn try_parse<T>(&mut self, parse: impl FnOnce(&[u8]) -> Option<(T, usize)>) -> Option<T> {
        let bytes = self.cursor.bytes();
        let start = self.content_start()?;
        let (value, len) = parse(bytes.get(start..)?)?;

        let close = &self.options.markers.close;
        let end = start + len + close.len();
        let is_whole = close.is_at(bytes, start + len) && self.cursor.byte(end) == b'\n';
        if !is_whole || len > self.options.max_block_string_size {
            return None;
        }
        self.cursor.pos = end;
        Some(value)
    }

    /// Reads a value in any spelling.
    #[inline(never)]
    fn read_value(&mut self) -> Result<Token<'de>> {
        let written = self.rest_of_line();
        self.cursor.pos += written.len();
        let value = lex::value(written, &self.options.markers)?;
        self.opened = if matches!(value, Value::Empty(_)) { Layout::Inline } else { Layout::Lines };

        let text = match value {
            Value::Open(Shape::Object) | Value::Empty(Shape::Object) => return Ok(Token::Map),
            Value::Open(Shape::Array) | Value::Empty(Shape::Array) => return Ok(Token::Seq),
            Value::Open(Shape::Multiline) => self.read_multiline()?,
            Value::Empty(Shape::Multiline) => Text::Borrowed(&written[..0]),
            Value::Literal(content) => Text::Borrowed(content),
        };
        if text.resolve(&self.scratch).len() > self.options.max_block_string_size {
            return Err(Error::not_plain());
        }
        Ok(Token::Str(text))
    }

    /// Reads the lines of a string after its `(`, and the `)`. A single line is borrowed.
    fn read_multiline(&mut self) -> Result<Text<'de>> {
        let whole = self.cursor.text;
        let Some(first) = self.next_string_line()? else { return Ok(Text::Borrowed(&whole[..0])) };
        let Some(mut line) = self.next_string_line()? else { return Ok(Text::Borrowed(first)) };

        self.scratch.clear();
        self.scratch.push_str(first);
        let mut previous = first;
        loop {
            self.scratch.push('\n');
            line = self.join_lines_like(previous, line)?;
            self.scratch.push_str(line);

            previous = line;
            match self.next_string_line()? {
                Some(next) => line = next,
                None => return Ok(Text::Copied),
            }
        }
    }

    /// From `line` on, appends the lines that are separated from their successor as `previous` is
    /// from `line`. Reads and returns the first line that is not.
    fn join_lines_like(&mut self, previous: &str, line: &str) -> Result<&'de str> {
        let whole = self.cursor.text;
        let start = scan::range_in(whole, line).start;
        let separator = &whole[scan::range_in(whole, previous).end..start];

        self.cursor.pos = start;
        scan::join_lines(&mut self.cursor, separator, &mut self.scratch);
        self.cursor.pos -= self.options.markers.open.len();
        self.read_string_line()
    }

    /// Reads the next line of a multiline string. Returns `None` after the `)`.
    fn next_string_line(&mut self) -> Result<Option<&'de str>> {
        self.next_line();
        if self.eat_closer(b')') { Ok(None) } else { self.read_string_line().map(Some) }
    }

    fn read_string_line(&mut self) -> Result<&'de str> {
        if let Some(content) = self.try_str() {
            return Ok(content);
        }
        let line = self.rest_of_line();
        self.cursor.pos += line.len();
        lex::string_line(line, &self.options.markers)
    }
}

impl<'de> Reader<'de> for BlockReader<'_, 'de> {
    cursor_methods!();

    fn next(&mut self, _: Want) -> Result<Token<'de>> {
        if self.try_opener(b'{', b'}') {
            return Ok(Token::Map);
        }
        if self.try_opener(b'[', b']') {
            return Ok(Token::Seq);
        }
        match self.try_str() {
            Some(content) => Ok(Token::Str(Text::Borrowed(content))),
            None => self.read_value(),
        }
    }

    #[inline]
    fn open(&mut self, frame: &mut Frame) {
        frame.layout = self.opened;
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        if frame.layout == Layout::Inline {
            return frame.stop(State::Closed);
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
        if ahead.starts_with(b"}\n") {
            self.cursor.pos = start + 1;
            return frame.close_object(&mut self.keys);
        }
        self.cursor.pos = start;
        self.next_key_slow(frame)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        if frame.layout == Layout::Inline {
            return frame.stop(State::Closed);
        }
        self.next_line();
        if !self.cursor.eat("-") {
            let is_closed = self.eat_closer(b']');
            return frame.stop(if is_closed { State::Closed } else { State::Failed });
        }

        self.cursor.skip_blanks();
        frame.value = self.cursor.pos;
        Some(())
    }

    fn finish(&mut self) -> bool {
        self.next_line();
        if self.rest_of_line() != self.options.markers.end.text() {
            return false;
        }
        self.cursor.skip_line();
        split::is_all_prose::<MarkerForm>(self.cursor, self.options)
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.cursor.span_from(mark))
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let line = self.cursor.at(frame.key).rest();
        let key = line.split([' ', '\t', '=']).next().unwrap_or_default();
        (key.into(), Some(frame.key..frame.key + key.len()))
    }

    fn ambiguity(&self) -> Option<Ambiguity> {
        Some(Ambiguity::Strings)
    }

    /// Reads a literal that is followed by nothing, not even a blank.
    fn try_str(&mut self) -> Option<&'de str> {
        let close = &self.options.markers.close;
        let start = self.content_start()?;
        let line_end = self.cursor.line_end_inlined(start);
        let len = (line_end - start).checked_sub(close.len())?;
        if len > self.options.max_block_string_size
            || !close.is_at(self.cursor.bytes(), start + len)
        {
            return None;
        }
        self.cursor.pos = line_end;
        Some(&self.cursor.text[start..start + len])
    }

    fn try_integer(&mut self) -> Option<i64> {
        self.try_parse(|content| digits::short_integer(content, 0))
    }

    fn try_float(&mut self) -> Option<f64> {
        self.try_parse(digits::leading_float)
    }

    fn try_bool(&mut self) -> Option<bool> {
        self.try_parse(|content| {
            if content.starts_with(b"true") {
                Some((true, "true".len()))
            } else if content.starts_with(b"false") {
                Some((false, "false".len()))
            } else {
                None
            }
        })
    }

    fn try_seq(&mut self, frame: &mut Frame) -> bool {
        if !self.try_opener(b'[', b']') {
            return false;
        }
        self.open(frame);
        true
    }

    fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
        if !self.try_opener(b'{', b'}') {
            return false;
        }
        self.open(frame);
        if self.takes_default_keys {
            VALID_FIELDS.set_fields_if_valid(fields, &mut frame.seen);
        }
        true
    }
}
