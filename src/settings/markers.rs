use alloc::{borrow::Cow, string::String};
use core::fmt;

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
    pub(crate) start: Marker,
    pub(crate) end: Marker,
    pub(crate) open: Marker,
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

/// `<<<<<<<<<nesl`, `=========nesl`, `R"""pv(` and `)pv"""`.
impl Default for Markers {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// A marker, with its first eight bytes as a word so that most need one comparison.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Marker {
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

    pub fn owned(text: String) -> Self {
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
