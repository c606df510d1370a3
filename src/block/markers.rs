use alloc::{borrow::Cow, format, string::String};
use core::fmt;

use super::line;
use crate::error::{Error, Result, words};

/// The four markers of blocks.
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
    pub(super) start: Marker,
    pub(super) end: Marker,
    pub(super) open: Marker,
    pub(super) close: Marker,
}

impl Markers {
    pub(crate) const DEFAULT: Self = Self {
        start: Marker::constant("<<<<<<<<<nesl"),
        end: Marker::constant("=========nesl"),
        open: Marker::constant("R\"\"\"pv("),
        close: Marker::constant(")pv\"\"\""),
    };

    /// The lines that `start` and `end` a block, and what `open`s and `close`s a string.
    ///
    /// # Errors
    ///
    /// If a marker is empty, has a line break or blanks at an end, or could be mistaken for
    /// another marker or for a line of a block. `open` and `close` may be the same.
    pub fn new(start: &str, end: &str, open: &str, close: &str) -> Result<Self> {
        let refuse = |marker: &str, why: &str| {
            Err(Error::unsupported(format!("the marker {} {why}", words::code(marker)))
                .fix("choose another"))
        };
        for marker in [start, end, open, close] {
            if marker.is_empty() {
                return refuse(marker, "is empty");
            }
            if marker.trim() != marker
                || marker.contains(|c: char| c.is_control() || words::is_invisible(c))
            {
                return refuse(marker, "has blanks at an end, or characters that do not show");
            }
        }
        let is_bracket =
            ["{}", "[]", "()", "}", "]", ")"].iter().any(|line| line.starts_with(open));
        if is_bracket || open.starts_with(['-', '=']) || open.contains(char::is_whitespace) {
            return refuse(open, "clashes with the syntax of a block");
        }
        let [start, end, open, close] =
            [start, end, open, close].map(|text| Marker::owned(text.into()));
        let markers = Self { start, end, open, close };
        for marker in [&markers.start, &markers.end] {
            if markers.start == markers.end
                || *marker == markers.close
                || line::could_be_content(marker.text(), &markers)
            {
                return refuse(
                    marker.text(),
                    "clashes with another marker or with a line of a block",
                );
            }
        }
        Ok(markers)
    }
}

/// `<<<<<<<<<nesl`, `=========nesl`, `R"""pv(` and `)pv"""`.
impl Default for Markers {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// A marker, with its first eight bytes as a word so that most need one comparison.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Marker {
    text: Cow<'static, str>,
    head: [u8; 8],
    mask: u64,
}

impl Marker {
    const fn head(text: &str) -> ([u8; 8], u64) {
        let (mut head, mut mask, mut at) = ([0; 8], 0, 0);
        while at < 8 && at < text.len() {
            head[at] = text.as_bytes()[at];
            mask |= 0xff << (8 * at);
            at += 1;
        }
        (head, mask)
    }

    const fn constant(text: &'static str) -> Self {
        let (head, mask) = Self::head(text);
        Self { text: Cow::Borrowed(text), head, mask }
    }

    fn owned(text: String) -> Self {
        let (head, mask) = Self::head(&text);
        Self { text: Cow::Owned(text), head, mask }
    }

    #[inline(always)]
    pub fn text(&self) -> &str {
        &self.text
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.text.len()
    }

    #[inline(always)]
    pub fn starts(&self, text: &str) -> bool {
        text.as_bytes().first() == self.head.first() && text.starts_with(self.text())
    }

    #[inline(always)]
    pub fn is_at(&self, bytes: &[u8], at: usize) -> bool {
        let rest = bytes.get(at..).unwrap_or_default();
        match rest.first_chunk() {
            Some(&word) if self.len() <= 8 => {
                u64::from_le_bytes(word) & self.mask == u64::from_le_bytes(self.head)
            }
            _ => rest.starts_with(self.text.as_bytes()),
        }
    }
}

impl fmt::Debug for Marker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}
