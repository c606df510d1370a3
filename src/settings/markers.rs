//! The markers of blocks, in a form that is quick to compare with the input.
//!
//! They are here because [`Options`](super::Options) holds them. `Markers::new` is in
//! `block/markers.rs`, since checking a marker takes the grammar of blocks.

use alloc::{borrow::Cow, string::String};
use core::fmt;

/// How many bytes of a marker are compared at once, as a `u64`.
const HEAD_LEN: usize = 8;

/// The four markers of blocks: the lines that start and end a block, and the texts that open and
/// close a string. Pass them to [`Options::block_markers`](crate::Options::block_markers).
///
/// ```
/// use nesl::{Format, Options, block::Markers};
///
/// let options = Options::new().block_markers(Markers::new("BEGIN", "END", "<<", ">>")?);
/// assert_eq!(options.to_string(Format::Block, &["hi"])?, "BEGIN\n[\n  - <<hi>>\n]\nEND\n");
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Markers {
    /// The line before a block.
    pub(crate) start: Marker,
    /// The line after a block.
    pub(crate) end: Marker,
    /// The text before a string.
    pub(crate) open: Marker,
    /// The text after a string.
    pub(crate) close: Marker,
}

impl Markers {
    pub(crate) const DEFAULT: Self = Self {
        start: Marker::constant("<<<<<<<<<nesl"),
        end: Marker::constant("=========nesl"),
        open: Marker::constant("R\"\"\"pv("),
        close: Marker::constant(")pv\"\"\""),
    };
}

impl Default for Markers {
    /// Returns `<<<<<<<<<nesl` and `=========nesl` for a block, and `R"""pv(` and `)pv"""` for a
    /// string.
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// One marker.
///
/// A reader looks for two markers around every string. Their length is not known at compile time,
/// so an ordinary comparison would be a call to `memcmp`. A marker of up to eight bytes is instead
/// compared as one integer, with the input's excess bytes masked off:
///
/// ```text
/// input    <  <  h  i  >  >  \n ]
/// mask     ff ff 00 00 00 00 00 00
/// head     <  <  00 00 00 00 00 00
/// ```
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Marker {
    text: Cow<'static, str>,
    /// The first eight bytes of `text`, filled up with zeros.
    head: [u8; HEAD_LEN],
    /// 0xff for each byte of `head` that comes from `text`, the first byte lowest.
    mask: u64,
}

impl Marker {
    const fn constant(text: &'static str) -> Self {
        let (head, mask) = head_and_mask(text);
        Self { text: Cow::Borrowed(text), head, mask }
    }

    /// Makes a marker of a user's text, which the caller must have checked.
    pub fn owned(text: String) -> Self {
        let (head, mask) = head_and_mask(&text);
        Self { text: Cow::Owned(text), head, mask }
    }

    #[inline(always)]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The length of the marker in bytes.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.text.len()
    }

    /// Whether `text` starts with this marker. That is rare for the keys that it is asked of, so
    /// the first byte is tested before any call.
    #[inline(always)]
    pub fn is_prefix_of(&self, text: &str) -> bool {
        text.as_bytes().first() == self.head.first() && text.starts_with(self.text())
    }

    /// Whether this marker stands in `bytes` at the offset `at`.
    #[inline(always)]
    pub fn is_at(&self, bytes: &[u8], at: usize) -> bool {
        let rest = bytes.get(at..).unwrap_or_default();
        match rest.first_chunk() {
            Some(&input) if self.len() <= HEAD_LEN => {
                u64::from_le_bytes(input) & self.mask == u64::from_le_bytes(self.head)
            }
            // The marker is long, or fewer than eight bytes are left.
            _ => rest.starts_with(self.text.as_bytes()),
        }
    }
}

/// Computes the fields `head` and `mask` of the [`Marker`] for `text`.
const fn head_and_mask(text: &str) -> ([u8; HEAD_LEN], u64) {
    let mut head = [0; HEAD_LEN];
    let mut mask = 0;
    let mut at = 0;
    while at < HEAD_LEN && at < text.len() {
        head[at] = text.as_bytes()[at];
        mask |= 0xff << (8 * at);
        at += 1;
    }
    (head, mask)
}

impl fmt::Debug for Marker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::Marker;

    #[test]
    fn the_word_comparison_agrees_with_the_text() {
        for marker in ["<", "%%%[", "12345678", "123456789"] {
            let text = alloc::format!("{marker} 12345678x {marker}");
            for at in 0..=text.len() {
                let found = Marker::owned(marker.into()).is_at(text.as_bytes(), at);
                assert_eq!(found, text[at..].starts_with(marker), "{marker} at {at}");
            }
        }
    }
}
