//! The first and the last step of reading any foreign notation.

use std::ops::Range;

use nesl::tools::{self, Comment, Extent, Notes, Shape};
use nesl::{Map, Value};

use crate::loaded::Loaded;

/// A value, and where it and its members are in the text.
#[derive(Default)]
pub struct Located {
    pub value: Value,
    /// The digits of the numbers. The comments are added once the whole text has been read.
    pub notes: Notes,
    pub extent: Extent,
}

impl Located {
    /// An array or an object without members. The caller fills in where it is.
    pub fn container(shape: Shape) -> Self {
        let is_object = shape == Shape::Object;
        Self {
            value: if is_object { Map::new().into() } else { Value::Array(Vec::new()) },
            notes: Notes { is_object, ..Notes::default() },
            extent: Extent { shape, ..Extent::default() },
        }
    }

    /// An array without items that has room for exactly `len` of them. A long array that grew item
    /// by item could take twice the memory.
    pub fn array_with_capacity(len: usize) -> Self {
        let mut array = Self::container(Shape::Array);
        array.value = Value::Array(Vec::with_capacity(len));
        array.extent.members = Vec::with_capacity(len);
        array
    }

    /// Adds a member to a container. An item has an empty key.
    pub fn push(&mut self, key: String, member: Self) {
        match &mut self.value {
            Value::Object(map) => map.push(key, member.value),
            Value::Array(items) => items.push(member.value),
            _ => debug_assert!(false, "only a container has members"),
        }
        self.notes.set_member(self.extent.members.len(), member.notes);
        self.extent.members.push(member.extent);
    }

    /// Takes a container apart. An item has an empty key.
    pub fn into_members(self) -> Vec<(String, Self)> {
        let mut notes = self.notes.members.into_iter();
        let mut extents = self.extent.members.into_iter();
        let mut locate = |value| Self {
            value,
            notes: notes.next().unwrap_or_default(),
            extent: extents.next().unwrap_or_default(),
        };
        match self.value {
            Value::Object(map) => map.into_iter().map(|(key, it)| (key, locate(it))).collect(),
            Value::Array(items) => {
                items.into_iter().map(|it| (String::new(), locate(it))).collect()
            }
            _ => Vec::new(),
        }
    }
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
pub fn with_comments(text: &str, mut root: Located, comment_spans: Vec<Range<usize>>) -> Loaded {
    let comments: Vec<_> = comment_spans.into_iter().map(|span| Comment::new(text, span)).collect();
    tools::attach_comments(text, &root.extent, &comments, &mut root.notes);
    Loaded {
        value: root.value,
        notes: root.notes,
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
