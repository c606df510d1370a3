//! Replacing spans of a text. Code that rewrites a document collects its changes as [`Edit`]s
//! against the old text, so that no change shifts the spans of the others.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use crate::sort;

/// New text in place of a span. With an empty span, the edit is an insertion.
#[derive(Clone)]
pub(crate) struct Edit {
    pub span: Range<usize>,
    pub text: String,
}

impl Edit {
    pub fn new(span: Range<usize>, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    /// Applies edits to `text`. They may come in any order, but must not overlap.
    ///
    /// Insertions at one place keep their order, and go before a replacement that starts there.
    pub fn apply(mut edits: Vec<Self>, text: &str) -> String {
        sort::by_key(&mut edits, |edit| (edit.span.start, !edit.span.is_empty()));

        let mut result = String::with_capacity(text.len());
        let mut copied_to = 0;
        for edit in &edits {
            result.push_str(&text[copied_to..edit.span.start]);
            Self::append(&mut result, &edit.text);
            copied_to = edit.span.end;
        }
        result.push_str(&text[copied_to..]);
        result
    }

    /// Appends `text` to `out`, with a space between them if two words would otherwise join.
    ///
    /// When `1` replaces the `(2)` in Para's `is(2)`, the result has to be `is 1` and not `is1`.
    pub fn append(out: &mut String, text: &str) {
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        if out.ends_with(is_word) && text.starts_with(is_word) {
            out.push(' ');
        }
        out.push_str(text);
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::Edit;

    #[test]
    fn insertions_keep_their_order_and_precede_a_replacement() {
        let edits = vec![Edit::new(1..2, "*"), Edit::new(1..1, "<"), Edit::new(1..1, ">")];
        assert_eq!(Edit::apply(edits, "[1]"), "[<>*]");
    }

    #[test]
    fn new_text_does_not_join_the_word_before_it() {
        assert_eq!(Edit::apply(vec![Edit::new(4..7, "1")], "a is(2)"), "a is 1");
    }
}
