//! The grammar of NESL, as a pull reader. It stops at references and spreads, which `build` reads.

use alloc::string::String;
use core::ops::Range;

use super::{NOT_KEY, mistakes, starts_key};
use crate::de::{Reader, Text, Token, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::fields::{Fields, Names, Seen, assigns};
use crate::keys;
use crate::number;
use crate::scan::{self, Cursor, Set};
use crate::value::datetime;

const NOT_DATE: Set = Set::except(b"+-.:", &[(b'0', b'9'), (b'A', b'Z'), (b'a', b'z')]);

pub(crate) struct NeslReader<'de> {
    pub(super) cursor: Cursor<'de>,
    keys: Names<'de>,
    pub(super) scratch: String,
}

/// As wide as the other fields of a frame, which keeps frames in registers while they are moved.
#[derive(Clone, Copy, PartialEq)]
#[repr(usize)]
pub(super) enum Layout {
    Lines,
    Root,
    /// The root object, before its first entry.
    Start,
    /// On one line, before the first member.
    Opened,
    Inline,
}

pub(crate) struct Frame {
    pub(super) layout: Layout,
    /// Where the opening bracket is, and where the last key starts.
    pub(super) open: usize,
    key: usize,
    seen: Seen,
}

impl<'de> NeslReader<'de> {
    #[inline]
    pub fn new(text: &'de str) -> Result<Self> {
        let mut reader =
            Self { cursor: Cursor::new(text), keys: Names::new(), scratch: String::new() };
        reader.skip_empty_lines()?;
        if reader.at_entries() {
            reader.cursor.pos = Cursor::ROOT;
        }
        Ok(reader)
    }

    /// Whether the document is entries, and not one value.
    fn at_entries(&self) -> bool {
        let mut ahead = self.cursor;
        match ahead.peek() {
            b'{' | b'[' | b':' | b'|' | b'(' | b'$' | b'-' | b'0'..=b'9' => false,
            b'd' if ahead.byte(ahead.pos + 1) == b':' => {
                !ahead.byte(ahead.pos + 2).is_ascii_digit()
            }
            _ if ahead.eat("true") || ahead.eat("false") => {
                ahead.skip_blanks();
                !ahead.at_line_end() && !ahead.sees("//")
            }
            _ => true,
        }
    }

    /// From the start of a line, moves to the next thing that is no blank line or comment.
    fn skip_empty_lines(&mut self) -> Result<()> {
        let cursor = &mut self.cursor;
        loop {
            cursor.pos = cursor.after_spaces(cursor.pos);
            if STARTS_MEMBER[usize::from(cursor.peek())] || cursor.at_end() {
                return Ok(());
            }
            let indented = cursor.pos;
            cursor.skip_blanks();
            if cursor.pos > indented && !cursor.at_line_end() {
                return Err(mistakes::tab(indented));
            }
            if cursor.sees("#") || cursor.sees("//") {
                let comment = cursor.take_to(cursor.line_end(cursor.pos));
                if scan::is_heredoc_start(comment.as_bytes()) {
                    return Err(scan::heredoc_error(scan::range_in(cursor.text, comment)));
                }
            }
            if !cursor.eat_newline() {
                return Ok(());
            }
        }
    }

    /// Passes blanks and a comment, and says whether the line ends there.
    pub(super) fn skip_line_tail(&mut self) -> bool {
        let cursor = &mut self.cursor;
        let start = cursor.pos;
        cursor.skip_blanks();
        if cursor.pos > start && cursor.sees("//") {
            cursor.skip_line();
        }
        cursor.at_line_end()
    }

    #[inline(always)]
    fn open(&mut self, fields: Fields) -> Frame {
        let open = self.cursor.pos;
        self.cursor.pos += 1;
        let layout = match self.cursor.peek() {
            b'\n' => Layout::Lines,
            b'!'.. => Layout::Opened,
            _ if self.skip_line_tail() => Layout::Lines,
            _ => Layout::Opened,
        };
        Frame { layout, open, key: open, seen: self.keys.open(fields, super::is_key) }
    }

    #[inline]
    fn open_root(&mut self, fields: Fields) -> Frame {
        let open = self.cursor.origin();
        self.cursor.pos = open;
        Frame {
            layout: Layout::Start,
            open,
            key: open,
            seen: self.keys.open(fields, super::is_key),
        }
    }

    /// Moves to the next member of a container, or past its closer.
    #[inline(always)]
    pub(super) fn advance(&mut self, frame: &mut Frame, closer: u8) -> Result<bool> {
        let cursor = &mut self.cursor;
        let next = cursor.peek();
        let at = if next == b'\n' && matches!(frame.layout, Layout::Lines | Layout::Root) {
            cursor.after_spaces(cursor.pos + 1)
        } else if frame.layout == Layout::Opened
            || (frame.layout == Layout::Inline && next == closer)
        {
            cursor.pos
        } else if frame.layout == Layout::Inline && cursor.sees(", ") {
            cursor.pos + 2
        } else {
            return self.advance_with_care(frame, closer);
        };
        let first = cursor.byte(at);
        if first == closer && frame.layout != Layout::Root {
            cursor.pos = at + 1;
            Ok(false)
        } else if STARTS_MEMBER[usize::from(first)] {
            cursor.pos = at;
            if frame.layout == Layout::Opened {
                frame.layout = Layout::Inline;
            }
            Ok(true)
        } else {
            self.advance_with_care(frame, closer)
        }
    }

    #[inline(never)]
    fn advance_with_care(&mut self, frame: &mut Frame, closer: u8) -> Result<bool> {
        match frame.layout {
            Layout::Start => {
                frame.layout = Layout::Root;
                self.skip_empty_lines()?;
            }
            Layout::Root | Layout::Lines => self.next_line(frame)?,
            Layout::Opened | Layout::Inline => {
                let mut line_ends = self.skip_line_tail();
                let parted = frame.layout == Layout::Opened || self.cursor.eat(",");
                line_ends |= self.skip_line_tail();
                if line_ends || !(parted || matches!(self.cursor.peek(), b']' | b'}')) {
                    return Err(mistakes::in_inline(&self.cursor, frame, parted));
                }
                frame.layout = Layout::Inline;
            }
        }
        let cursor = &mut self.cursor;
        match cursor.peek() {
            b']' | b'}' if frame.layout == Layout::Root => Err(mistakes::stray_closer(cursor)),
            byte if byte == closer => {
                cursor.pos += 1;
                Ok(false)
            }
            _ if cursor.at_end() && frame.layout == Layout::Root => Ok(false),
            byte if cursor.at_end() || matches!(byte, b']' | b'}') => {
                Err(cursor.unclosed_bracket(frame.open))
            }
            _ => Ok(true),
        }
    }

    fn next_line(&mut self, frame: &Frame) -> Result<()> {
        if !self.skip_line_tail() {
            return Err(mistakes::after_value(&self.cursor, frame.layout));
        }
        self.cursor.eat_newline();
        self.skip_empty_lines()
    }

    #[inline(never)]
    fn next_unexpected_key(&mut self, frame: &mut Frame) -> Result<Option<Text<'de>>> {
        if !self.advance(frame, b'}')? {
            self.close_object(frame);
            return Ok(None);
        }
        self.read_key(frame).map(|key| Some(Text::Borrowed(key)))
    }

    /// Reads a key and its `=`.
    #[inline(always)]
    pub(super) fn read_key(&mut self, frame: &mut Frame) -> Result<&'de str> {
        let start = self.cursor.pos;
        let end = self.cursor.find(NOT_KEY, start);
        if !starts_key(self.cursor.peek()) {
            return Err(mistakes::key(&self.cursor));
        }
        frame.key = start;
        let key = self.cursor.take_to(end);
        if self.cursor.bytes()[end..].first_chunk().is_some_and(assigns) {
            self.cursor.pos += 3;
        } else {
            self.read_equals(key)?;
        }
        match self.keys.insert(&mut frame.seen, key) {
            None => Ok(key),
            Some(first) => Err(self.duplicate(first, key)),
        }
    }

    #[inline(never)]
    fn read_equals(&mut self, key: &str) -> Result<()> {
        self.cursor.skip_blanks();
        if !self.cursor.eat("=") {
            return Err(mistakes::after_key(&self.cursor, key));
        }
        self.cursor.skip_blanks();
        Ok(())
    }

    #[cold]
    fn duplicate(&self, first: &str, again: &str) -> Error {
        let span = |key| scan::range_in(self.cursor.text, key);
        keys::duplicate(again).at(span(again)).related(span(first), "first written")
    }

    #[inline(always)]
    pub(super) fn close_object(&mut self, frame: &Frame) {
        self.keys.close(&frame.seen);
    }

    fn date(&mut self) -> Result<&'de str> {
        let start = self.cursor.pos;
        self.cursor.pos += "d:".len();
        let text = self.cursor.take_to(self.cursor.find(NOT_DATE, self.cursor.pos));
        datetime::Fields::parse(text).map_err(|error| error.at(start..self.cursor.pos))?;
        Ok(text)
    }

    /// Fails if the number or bool that started at `start` goes on as a word.
    #[inline]
    fn end_word<T>(&mut self, start: usize, value: T) -> Result<T> {
        let next = self.cursor.peek();
        if next.is_ascii_alphanumeric() || matches!(next, b'_' | b'-' | b'.' | b':') {
            self.cursor.pos = start;
            return Err(mistakes::value(&self.cursor));
        }
        Ok(value)
    }
}

/// The first bytes of keys, values and spreads.
const STARTS_MEMBER: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric()
            || matches!(byte, b'_' | b'-' | b':' | b'|' | b'(' | b'[' | b'{' | b'$' | b'.');
        byte += 1;
    }
    table
};

impl<'de> Reader<'de> for NeslReader<'de> {
    type Frame = Frame;

    cursor_methods!(numbers bools);

    fn next(&mut self, want: Want) -> Result<Token<'de, Frame>> {
        let start = self.cursor.pos;
        Ok(match self.cursor.peek() {
            b':' => match self.simple_string() {
                Ok(text) => Token::Str(Text::Borrowed(text)),
                Err(at) => return Err(mistakes::in_simple_string(&self.cursor, at)),
            },
            b'|' => Token::Str(Text::Borrowed(self.full_line())),
            b'(' => Token::Str(self.multiline_string()?),
            b'{' => Token::Map(self.open(&[])),
            b'[' => Token::Seq(self.open(&[])),
            b'-' if !self.cursor.byte(start + 1).is_ascii_digit() => {
                return Err(mistakes::value(&self.cursor));
            }
            b'-' | b'0'..=b'9' => {
                if let Some(number) = Token::plain_number(&mut self.cursor, want) {
                    return Ok(number);
                }
                let literal = number::read(&mut self.cursor)?;
                self.end_word(start, literal)?.into()
            }
            b't' if self.cursor.eat("true") => self.end_word(start, Token::Bool(true))?,
            b'f' if self.cursor.eat("false") => self.end_word(start, Token::Bool(false))?,
            b'd' if self.cursor.sees("d:") => Token::Date(Text::Borrowed(self.date()?)),
            _ if start == Cursor::ROOT => Token::Map(self.open_root(&[])),
            _ => return Err(mistakes::value(&self.cursor)),
        })
    }

    #[inline(always)]
    fn next_key(&mut self, frame: &mut Frame) -> Result<Option<Text<'de>>> {
        let cursor = &mut self.cursor;
        if cursor.peek() == b'\n' && matches!(frame.layout, Layout::Lines | Layout::Root) {
            let at = cursor.after_spaces(cursor.pos + 1);
            if let Some(field) = frame.seen.expected_at(cursor, at, assigns) {
                (frame.key, cursor.pos) = (at, at + field.len() + " = ".len());
                return Ok(Some(Text::Borrowed(field)));
            }
            if cursor.byte(at) == b'}' && frame.layout == Layout::Lines {
                cursor.pos = at + 1;
                self.close_object(frame);
                return Ok(None);
            }
        }
        self.next_unexpected_key(frame)
    }

    #[inline(always)]
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        self.advance(frame, b']')
    }

    #[inline]
    fn take_null(&mut self) -> bool {
        false
    }

    fn finish(&mut self) -> Result<()> {
        if !self.skip_line_tail() {
            return Err(mistakes::after_value(&self.cursor, Layout::Root));
        }
        self.cursor.eat_newline();
        self.skip_empty_lines()?;
        if self.cursor.at_end() { Ok(()) } else { Err(mistakes::after_root(&self.cursor)) }
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let span = frame.key..self.cursor.find(NOT_KEY, frame.key);
        (self.cursor.text[span.clone()].into(), Some(span))
    }

    #[inline(always)]
    fn plain_str(&mut self) -> Option<&'de str> {
        match self.cursor.peek() {
            b':' => self.simple_string().ok(),
            b'|' => Some(self.full_line()),
            _ => None,
        }
    }

    #[inline(always)]
    fn plain_seq(&mut self) -> Option<Frame> {
        (self.cursor.peek() == b'[').then(|| self.open(&[]))
    }

    #[inline(always)]
    fn plain_map(&mut self, fields: Fields) -> Option<Frame> {
        match self.cursor.peek() {
            b'{' => Some(self.open(fields)),
            _ => (self.cursor.pos == Cursor::ROOT).then(|| self.open_root(fields)),
        }
    }
}
