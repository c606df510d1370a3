use alloc::{string::String, vec::Vec};
use core::ops::Range;

/// Text in place of a span.
pub(crate) struct Edit {
    pub span: Range<usize>,
    pub text: String,
}

impl Edit {
    pub fn new(span: Range<usize>, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    /// Applies edits that do not overlap. Insertions at one place keep their order.
    pub fn apply(mut edits: Vec<Self>, text: &str) -> String {
        edits.sort_by_key(|edit| (edit.span.start, !edit.span.is_empty()));
        let (mut result, mut done) = (String::with_capacity(text.len()), 0);
        for edit in edits {
            result.push_str(&text[done..edit.span.start]);
            Self::append(&mut result, &edit.text);
            done = edit.span.end;
        }
        result + &text[done..]
    }

    /// Appends new text, apart from a word before it: `is(1)` is two tokens, but `is1` would be one.
    pub fn append(out: &mut String, text: &str) {
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        if out.ends_with(is_word) && text.starts_with(is_word) {
            out.push(' ');
        }
        out.push_str(text);
    }
}
