//! Reading the three forms of strings.

use super::read::NeslReader;
use super::{STRING_STOP, mistakes};
use crate::de::Text;
use crate::error::Result;
use crate::scan::{self, Set, is_blank};

const WORD_STOP: Set = Set::of(b",=[]{}", &[(0, b' ')]);

impl<'de> NeslReader<'de> {
    /// Reads a `:` string, or stops at the character that it must not hold.
    #[inline(always)]
    pub(super) fn simple_string(&mut self) -> Result<&'de str, usize> {
        let cursor = &mut self.cursor;
        let start = cursor.pos + 1;
        // Without a blank there is no comment and nothing to trim.
        let mut end = cursor.find(WORD_STOP, start);
        if cursor.byte(end) == b' ' && end > start {
            end = cursor.find(STRING_STOP, end);
        }
        if !matches!(cursor.byte(end), b'\n' | b',' | b']' | b'}') || is_blank(cursor.byte(end - 1))
        {
            return self.simple_string_with_care();
        }
        cursor.pos = end;
        Ok(&cursor.text[start..end])
    }

    #[inline(never)]
    fn simple_string_with_care(&mut self) -> Result<&'de str, usize> {
        let cursor = &mut self.cursor;
        let start = cursor.pos + 1;
        let mut end = start;
        loop {
            end = cursor.find(STRING_STOP, end);
            match cursor.byte(end) {
                b'=' | b'[' | b'{' => return Err(end),
                b'/' if !(cursor.has_at(end, "//") && is_blank(cursor.byte(end - 1))) => end += 1,
                b'\r' if cursor.newline_len(end) == 0 => end += 1,
                _ => break,
            }
        }
        let padded = cursor.text[start..end].trim_end_matches([' ', '\t']);
        cursor.pos = start + padded.len();
        Ok(scan::trim(padded))
    }

    /// Reads a `|` string or a line of a multiline one.
    #[inline(always)]
    pub(super) fn full_line(&mut self) -> &'de str {
        self.cursor.pos += 1;
        self.cursor.take_to(self.cursor.line_end(self.cursor.pos))
    }

    #[inline(never)]
    pub(super) fn multiline_string(&mut self) -> Result<Text<'de>> {
        let open = self.cursor.pos;
        if !self.cursor.eat("(:") {
            return Err(mistakes::value(&self.cursor));
        }
        if !self.skip_line_tail() {
            return Err(self
                .cursor
                .error("`(:` must end its line")
                .fix("start each line of the string with `|`"));
        }
        let Some(first) = self.string_line(open)? else {
            return Ok(Text::Borrowed(&self.cursor.text[open..open]));
        };
        let Some(mut line) = self.string_line(open)? else { return Ok(Text::Borrowed(first)) };
        self.scratch.clear();
        self.scratch.push_str(first);
        loop {
            self.scratch.push('\n');
            scan::push_line(&mut self.scratch, self.cursor.text, line);
            let Some(next) = self.string_line(open)? else { return Ok(Text::Copied) };
            line = next;
        }
    }

    #[inline(always)]
    fn string_line(&mut self, open: usize) -> Result<Option<&'de str>> {
        let cursor = &mut self.cursor;
        let line =
            cursor.pos + if cursor.peek() == b'\n' { 1 } else { cursor.newline_len(cursor.pos) };
        cursor.pos = cursor.after_spaces(line);
        match cursor.peek() {
            b'|' => Ok(Some(self.full_line())),
            _ if cursor.eat(")") => Ok(None),
            _ => Err(mistakes::in_multiline(cursor, open)),
        }
    }
}
