//! Where a block is in a text, which is all that the splitter finds out about it.

use core::ops::Range;

use super::slip::{self, Slip};
use super::window::Position;
use crate::error::Error;
use crate::scan::Cursor;

/// Where a block starts.
#[derive(Clone, Debug)]
pub(super) struct Opening {
    /// The block's first line, which may have prose before the block.
    pub line: Position,
    /// The offset of the block itself.
    pub start: usize,
    /// The slip that lenient reading has repaired to find the block.
    pub slip: Option<Slip>,
}

/// Where a block is in the whole text.
#[derive(Clone, Debug)]
pub(super) struct Extent {
    pub opening: Opening,
    /// The offset after the block's own text.
    pub end: usize,
    /// The end of the last line that the block's parser sees. That is the line of the end marker,
    /// or the line that cuts the block off.
    pub parsed_end: usize,
    /// Whether the block has an end marker.
    pub is_complete: bool,
}

impl Extent {
    /// Returns the range of the block's own text.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.opening.start..self.end
    }

    /// Returns the range that the block's parser is given.
    pub fn parsed_range(&self) -> Range<usize> {
        self.opening.start..self.parsed_end
    }

    /// Returns the range of the whole lines that the block's parser sees, with any prose on them.
    #[inline]
    pub fn lines_range(&self) -> Range<usize> {
        self.opening.line.offset..self.parsed_end
    }

    /// Returns how many bytes of prose stand before the block on its first line.
    #[inline]
    pub fn start_in_lines(&self) -> usize {
        self.opening.start - self.opening.line.offset
    }

    /// Moves an error from its place in the block's lines to its place in the whole text.
    pub fn shift(&self, error: Error) -> Error {
        self.opening.line.shift(error)
    }

    /// Returns the warning about what stands before the block's first marker. Its span refers to
    /// `lines`, the text in [`Self::lines_range`]. An uneven margin has no warning, since the parser
    /// refuses that.
    pub fn start_repair(&self, lines: &str) -> Option<Error> {
        let slip = self.opening.slip.as_ref()?;
        let own_end = self.end - self.opening.line.offset;
        let (span, replacement) = slip.fix(Cursor::new(lines).within(0..own_end))?;
        Some(slip::repaired(slip.error().with_fix(span, replacement)))
    }
}
