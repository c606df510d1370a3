//! The part of a text that is in memory, addressed by offsets in the whole text.

use core::ops::Range;

use crate::error::Error;
use crate::scan::Cursor;

/// Whole lines of a text. For a text that is there as a whole, these are all of its lines.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    /// The lines. They need not be UTF-8, because a stream decodes a block only once it is complete.
    pub bytes: &'a [u8],
    /// Where `bytes` starts in the whole text.
    pub offset: usize,
    /// The last byte of each line end, which is CR only in a text without any LF.
    pub newline: u8,
    /// Whether the text ends with `bytes`. Only then may the last line lack a line end.
    pub is_final: bool,
}

/// Where a line ends.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LineEnd {
    /// The offset before the CR or LF.
    pub content: usize,
    /// The offset at which the next line starts.
    pub next_line: usize,
}

impl<'a> Window<'a> {
    /// Returns the window on all of the cursor's text.
    pub fn whole(cursor: &Cursor<'a>) -> Self {
        let newline = if cursor.newline() == "\r" { b'\r' } else { b'\n' };
        Self { bytes: cursor.bytes(), offset: 0, newline, is_final: true }
    }

    #[inline]
    pub fn end(&self) -> usize {
        self.offset + self.bytes.len()
    }

    #[inline]
    pub fn get(&self, range: Range<usize>) -> &'a [u8] {
        &self.bytes[range.start - self.offset..range.end - self.offset]
    }

    /// Finds the end of the line that holds the offset `from`.
    #[inline]
    pub fn line_end(&self, from: usize) -> LineEnd {
        let rest = self.get(from..self.end());
        let Some(len) = memchr::memchr(self.newline, rest) else {
            return LineEnd { content: self.end(), next_line: self.end() };
        };
        let cr_len = usize::from(rest[..len].ends_with(b"\r"));
        LineEnd { content: from + len - cr_len, next_line: from + len + 1 }
    }
}

/// The start of a line in the whole text.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position {
    /// How many bytes come before the line.
    pub offset: usize,
    /// How many lines come before the line.
    pub lines_before: usize,
}

impl Position {
    /// Takes an error that was located in a piece of text that starts here, and moves it to its
    /// place in the whole text.
    #[cold]
    pub fn shift(self, error: Error) -> Error {
        error.shift(self.offset, self.lines_before)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_count_from_the_start_of_the_whole_text() {
        let window = Window { bytes: b"a\r\nb\rc", offset: 10, newline: b'\n', is_final: true };
        let first = window.line_end(10);
        assert_eq!((first.content, first.next_line), (11, 13));
        assert_eq!(window.get(13..window.line_end(13).content), b"b\rc");
    }
}
