//! The compact range that both the tree of values and the syntax tree store.

use core::ops::Range;

/// A range with 32-bit ends, which unlike a `Range` is `Copy`.
///
/// In a [`Tree`](super::Tree) it is one of three things: a range of the input, a handle for text,
/// or a range of the vector that holds the members of all containers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    #[inline]
    pub fn start(self) -> usize {
        self.start as usize
    }

    #[inline]
    pub fn end(self) -> usize {
        self.end as usize
    }

    #[inline]
    pub fn len(self) -> usize {
        self.end() - self.start()
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }
}

/// The ends fit in 32 bits because [`check_size`](super::check_size) has accepted the input.
impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}
