//! Turns byte offsets into lines and columns, for [`Error::locate`](super::Error::locate).

use alloc::{vec, vec::Vec};
use core::ops::Range;

/// The byte-order mark. At the start of a text, it takes no column.
pub(crate) const BOM: &str = "\u{feff}";

/// The number of bytes from one checkpoint of a [`LineIndex`] to the next.
const STRIDE: usize = 256;

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub line: usize,
    pub column: usize,
}

/// Finds the line and column of offsets in one text, in any order.
///
/// Counting from the start for each of many errors would take quadratic time. The index therefore
/// keeps checkpoints, and each lookup counts from the nearest one.
pub(crate) struct LineIndex<'a> {
    text: &'a str,
    newline: u8,
    /// `checkpoints[n]` is the position at the offset `n * STRIDE`. The list grows on demand, and
    /// is never empty.
    checkpoints: Vec<Position>,
}

impl<'a> LineIndex<'a> {
    /// An index of `text` that has counted nothing yet.
    pub fn new(text: &'a str) -> Self {
        let newline = if text.contains('\n') { b'\n' } else { b'\r' };
        Self { text, newline, checkpoints: vec![Position { line: 1, column: 1 }] }
    }

    /// The text that is indexed.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The byte that ends a line: LF, or CR in a text that has no LF at all.
    pub(super) fn newline(&self) -> u8 {
        self.newline
    }

    /// The position of the character at `offset`. In `"ab\ncd"`, offset 4 is line 2, column 2.
    pub(super) fn position(&mut self, offset: usize) -> Position {
        debug_assert!(self.text.is_char_boundary(offset));
        let nearest = offset / STRIDE;

        while self.checkpoints.len() <= nearest {
            let last = self.checkpoints.len() - 1;
            let next = self.advance(self.checkpoints[last], last * STRIDE..(last + 1) * STRIDE);
            self.checkpoints.push(next);
        }
        self.advance(self.checkpoints[nearest], nearest * STRIDE..offset)
    }

    /// Moves `position` from the start of `range` to its end. Either may be inside a character.
    fn advance(&self, mut position: Position, range: Range<usize>) -> Position {
        let mut bytes = &self.text.as_bytes()[range.clone()];
        if range.start == 0 {
            bytes = bytes.strip_prefix(BOM.as_bytes()).unwrap_or(bytes);
        }

        if let Some(last_newline) = memchr::memrchr(self.newline, bytes) {
            position.line += memchr::memchr_iter(self.newline, bytes).count();
            position.column = 1;
            bytes = &bytes[last_newline + 1..];
        }
        for &byte in bytes {
            position.column += usize::from(starts_character(byte));
        }
        position
    }
}

/// Whether a byte of UTF-8 is the first of its character. All others have the form `10xxxxxx`.
fn starts_character(byte: u8) -> bool {
    byte >> 6 != 0b10
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::*;

    fn line_and_column(index: &mut LineIndex<'_>, offset: usize) -> (usize, usize) {
        let position = index.position(offset);
        (position.line, position.column)
    }

    #[test]
    fn cr_ends_a_line_only_in_a_text_without_lf() {
        assert_eq!(line_and_column(&mut LineIndex::new("a\rb"), 2), (2, 1));
        assert_eq!(line_and_column(&mut LineIndex::new("a\rb\n"), 2), (1, 3));
    }

    #[test]
    fn a_byte_order_mark_takes_no_column() {
        let mut index = LineIndex::new("\u{feff}ab");
        assert_eq!(line_and_column(&mut index, 0), (1, 1));
        assert_eq!(line_and_column(&mut index, BOM.len() + 1), (1, 2));
    }

    #[test]
    fn a_checkpoint_may_fall_inside_a_character() {
        let text = format!("\n{}", "é".repeat(STRIDE));
        let mut index = LineIndex::new(&text);
        assert_eq!(line_and_column(&mut index, text.len()), (2, STRIDE + 1));
        assert_eq!(line_and_column(&mut index, 3), (2, 2));
    }
}
