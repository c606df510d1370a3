//! The text around a [`Cursor`], for the code that words errors and recovers from them.
//!
//! Slicing a string takes a few checks and a call that panics. These methods are never inlined, so
//! that the many places which only look at faulty text share that code.

use core::ops::Range;

use crate::scan::Cursor;

impl<'de> Cursor<'de> {
    /// The part of the whole text at `span`.
    #[inline(never)]
    pub fn slice(&self, span: Range<usize>) -> &'de str {
        &self.text[span]
    }

    /// All of the text before the cursor.
    pub fn text_before(&self) -> &'de str {
        self.slice(0..self.pos)
    }

    /// The text from the start of the cursor's line to the cursor.
    #[inline(never)]
    pub fn line_before(&self) -> &'de str {
        self.slice(self.line_start(self.pos)..self.pos)
    }

    /// The text from the cursor to the end of its line.
    #[inline(never)]
    pub fn rest_of_line(&self) -> &'de str {
        self.slice(self.pos..self.line_end(self.pos))
    }

    /// Returns a cursor at the first byte from `at` on that is no space or tab.
    #[inline(never)]
    pub fn past_blanks(&self, at: usize) -> Self {
        let mut after = self.at(at);
        after.skip_blanks();
        after
    }
}
