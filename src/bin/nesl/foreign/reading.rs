//! The first and the last step of reading any foreign notation.

use std::ops::Range;

use nesl::Value;
use nesl::tools::{self, Comment, Extent};

use crate::loaded::Loaded;

/// A value, and where it and its members are in the text.
#[derive(Clone, Default)]
pub struct Located {
    pub value: Value,
    pub extent: Extent,
}

/// The text without a byte-order mark, and with LF for each line end.
///
/// The foreign parsers take no byte-order mark, and each treats CR in its own way. Lines and
/// columns stay the same, so an error can be placed in the normalized text.
pub fn normalize(text: &str) -> String {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    // As in our own formats, a CR alone ends a line only in a text that has no LF.
    if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") }
}

/// Attaches the comments at `comment_spans`, which are in the order of the text, to the values of
/// `root`.
pub fn with_comments(text: &str, root: Located, comment_spans: Vec<Range<usize>>) -> Loaded {
    let comments: Vec<_> = comment_spans.into_iter().map(|span| Comment::new(text, span)).collect();
    Loaded {
        value: root.value,
        notes: tools::attach_comments(text, &root.extent, &comments),
        comment_count: comments.len(),
        dropped_tag_count: 0,
    }
}

#[cfg(test)]
mod tests {
    use super::normalize;

    #[test]
    fn a_lone_cr_ends_a_line_only_without_any_lf() {
        assert_eq!(normalize("\u{feff}a\r\nb\rc\n"), "a\nb\rc\n");
        assert_eq!(normalize("a\rb\r"), "a\nb\n");
    }
}
