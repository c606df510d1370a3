//! Where a document's values are written, and which of them are not written out.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::Id;

#[derive(Default)]
pub(crate) struct Outline {
    pub sites: Vec<Site>,
    pub bodies: Vec<Body>,
    pub links: Vec<Link>,
}

/// One statement, entry or item that writes a member of `parent`. In Para a member can have many,
/// and a statement with a path is a site of each name in it.
#[derive(Clone)]
pub(crate) struct Site {
    pub parent: Id,
    pub node: Id,
    pub span: Range<usize>,
    /// Empty for an item.
    pub key: Range<usize>,
}

/// The text between a container's brackets, or all of a root that has none.
pub(crate) struct Body {
    pub node: Id,
    pub inner: Range<usize>,
}

/// A reference, spread or expression: text that gives `node` its value without being a literal.
pub(crate) struct Link {
    pub node: Id,
    pub span: Range<usize>,
    /// The container that takes the members of `node`, if this is a spread.
    pub into: Option<Id>,
    pub reads: Vec<Read>,
    /// The edits that turn it into a literal, where they do not follow from the node's value.
    pub baked: Option<Vec<Edit>>,
}

/// An entry that a link needs.
#[derive(Clone, Copy)]
pub(crate) struct Read {
    /// Where the entry's key is first written.
    pub key: usize,
    /// The link takes the entry's value, and does not just pass through it.
    pub whole: bool,
}

#[derive(Clone)]
pub(crate) struct Edit {
    pub span: Range<usize>,
    pub text: String,
}

impl Edit {
    pub fn new(span: Range<usize>, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    /// Applies edits to `text`. Deletions may overlap; insertions at one place keep their order.
    pub fn apply(mut edits: Vec<Self>, text: &str) -> String {
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        edits.sort_by_key(|edit| (edit.span.start, !edit.span.is_empty()));
        let mut result = String::with_capacity(text.len());
        let mut done = 0;
        for edit in edits {
            result.push_str(&text[done..edit.span.start.max(done)]);
            // `is(1)` is two tokens, but `is1` would be one.
            if result.ends_with(is_word) && edit.text.starts_with(is_word) {
                result.push(' ');
            }
            result.push_str(&edit.text);
            done = done.max(edit.span.end);
        }
        result + &text[done..]
    }
}
