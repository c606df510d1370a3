//! A parsed document as a tree of values that borrows from its text. Loading falls back on it for
//! any document that a direct reader cannot read in one pass, such as one with references.
//!
//! Nodes live in one vector and name each other by index. Sharing a container therefore costs
//! nothing, and dropping a tree never recurses.
//!
//! A tree is built from the bottom up. Each new value is *pending* until a container closes around
//! it and takes it as a member. For `[1, 2]`:
//!
//! | Call | Pending afterwards |
//! | --- | --- |
//! | `add(1..2, one)` | `1` |
//! | `add(4..5, two)` | `1`, `2` |
//! | `close(0..6, Kind::Array)` | `[1, 2]` |
//!
//! A node refers to its text by a *handle*, which is a [`Span`]. A handle inside the input stands
//! for that slice of it. A handle past the input's end stands for text that had to be copied, such
//! as a string with escapes.

mod index;
mod names;
mod span;

use alloc::{string::String, vec::Vec};
use core::ops::{Index, IndexMut, Range};

use hashbrown::HashMap;

pub(crate) use index::{KeyIndex, Merger};
pub(crate) use names::{BitSet, NameSet, NameTable};
pub(crate) use span::Span;

use crate::error::{Error, ErrorKind, Result};
use crate::scan::number::{Num, Packed};
use crate::scan::{self, Text, Token};

/// The size of the largest input, in bytes. Offsets have 32 bits, and the upper half of their
/// range is left for the handles of copied text.
const MAX_INPUT: usize = 2_000_000_000;

/// What a value adds to a document's expanded size, besides its text.
pub(crate) const VALUE_SIZE: usize = 16;

/// The index of a node in its tree.
pub(crate) type Id = u32;

/// One value. An entry has no node of its own: its value carries the key.
#[derive(Clone, Copy)]
pub(crate) struct Node<K = Kind> {
    /// Where the value is written in the input.
    pub span: Span,
    /// The handle of the value's key. It is empty unless the value belongs to an entry.
    pub key: Span,
    pub kind: K,
}

/// What a value is, with its content. Numbers are packed so that a node needs no padding.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Kind {
    #[default]
    Null,
    /// A value that has an error.
    Broken,
    Bool(bool),
    Integer(Packed<i64>),
    Float(Packed<f64>),
    /// A Para `time`, in Unix milliseconds.
    Time(Packed<i64>),
    /// The handle of a number that is still text, so that it is rounded only once.
    Decimal(Span),
    /// The handle of a string's content.
    Str(Span),
    /// The handle of a date's text.
    Date(Span),
    /// The list of an array's items, for [`Tree::members`].
    Array(Span),
    /// The list of an object's values, for [`Tree::members`].
    Object(Span),
}

/// The values of one document. `K` is [`Kind`], except in the tree of LES code.
pub(crate) struct Tree<'de, K = Kind> {
    pub input: &'de str,
    /// All strings that cannot be borrowed from the input, one after another.
    copied: String,
    /// For each node whose key is copied, where that key is written in the input.
    copied_key_spans: HashMap<Id, Span>,
    nodes: Vec<Node<K>>,
    /// The members of all containers. Those of one container are adjacent.
    members: Vec<Id>,
    /// The nodes that wait for a container to close around them, in the order of the text.
    pending: Vec<Id>,
    pub root: Id,
}

/// Refuses an input that is too large for the 32-bit offsets of a tree.
pub(crate) fn check_size(input: &str) -> Result<()> {
    if input.len() > MAX_INPUT {
        let error = Error::new(ErrorKind::Limit, "a document over 2 GB can hold plain data only");
        return Err(error.at(0..0));
    }
    Ok(())
}

/// Building a tree.
impl<'de, K: Copy + Default> Tree<'de, K> {
    /// Creates an empty tree for a whole input. This fails if the input is too large.
    pub fn new(input: &'de str) -> Result<Self> {
        Self::for_part(input, input.len())
    }

    /// Creates an empty tree for a part of `input` that has `len` bytes, such as one block. The
    /// length only decides how much memory is reserved.
    pub fn for_part(input: &'de str, len: usize) -> Result<Self> {
        check_size(input)?;
        Ok(Self {
            input,
            copied: String::new(),
            copied_key_spans: HashMap::new(),
            nodes: Vec::with_capacity(len / 32),
            members: Vec::new(),
            pending: Vec::new(),
            root: 0,
        })
    }

    /// Returns the number of nodes, which is also the id that the next node gets.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Creates a node that is not pending, so no container takes it unless it is attached.
    #[inline]
    pub fn push(&mut self, span: Range<usize>, kind: K) -> Id {
        reserve(&mut self.nodes, 1);
        self.nodes.push(Node { span: span.into(), key: Span::default(), kind });
        (self.nodes.len() - 1) as Id
    }

    /// Creates a pending node, which the next container to close around it takes as a member.
    #[inline(always)]
    pub fn add(&mut self, span: Range<usize>, kind: K) -> Id {
        let id = self.push(span, kind);
        self.attach(id);
        id
    }

    /// Makes an existing node pending.
    #[inline(always)]
    pub fn attach(&mut self, member: Id) {
        self.pending.push(member);
    }

    /// Takes back the last pending node. The node stays in the tree, but no container takes it.
    #[inline]
    pub fn pop(&mut self) -> Option<Id> {
        self.pending.pop()
    }

    /// Gives the last pending node a key. `key` is the handle of the key's content, and `written`
    /// is where the key stands in the input.
    #[inline]
    pub fn set_last_key(&mut self, key: Span, written: Span) {
        let Some(&last) = self.pending.last() else { return };
        self[last].key = key;

        // The handle of a borrowed key says where it is written, but that of a copy does not.
        if key.start() >= self.first_copied_offset() {
            self.copied_key_spans.insert(last, written);
        }
    }

    /// Creates a pending container whose members are the pending nodes that start inside `span`.
    /// `kind` makes the container's kind from the list of those members.
    #[inline]
    pub fn close(&mut self, span: Range<usize>, kind: impl FnOnce(Span) -> K) -> Id {
        let members = self.take_pending_from(span.start);
        self.add(span, kind(members))
    }

    /// Turns the pending nodes that are written from the offset `start` on into a list of members.
    fn take_pending_from(&mut self, start: usize) -> Span {
        let mut first_inside = self.pending.len();
        while first_inside > 0 && self[self.pending[first_inside - 1]].span.start() >= start {
            first_inside -= 1;
        }

        let list = append_list(&mut self.members, &self.pending[first_inside..]);
        self.pending.truncate(first_inside);
        list
    }
}

/// Lists of members.
impl<K: Copy + Default> Tree<'_, K> {
    /// Stores a list of members, and returns the span by which a container refers to it.
    #[inline(never)]
    pub fn store_members(&mut self, members: &[Id]) -> Span {
        append_list(&mut self.members, members)
    }

    #[inline]
    pub fn members(&self, list: Span) -> &[Id] {
        &self.members[list.range()]
    }

    pub fn members_mut(&mut self, list: Span) -> &mut [Id] {
        &mut self.members[list.range()]
    }

    /// Returns one member of a list. `index` is the list's start plus the member's position in it.
    #[inline]
    pub fn member(&self, index: usize) -> Id {
        self.members[index]
    }
}

/// Text and keys.
impl<'de, K: Copy + Default> Tree<'de, K> {
    /// Returns where the handles of copied text begin. The gap of one byte after the input tells
    /// an empty copy from an empty slice at the input's end.
    #[inline]
    fn first_copied_offset(&self) -> usize {
        self.input.len() + 1
    }

    /// Returns the handle of `text`, which must be a slice of the input.
    #[inline]
    pub fn borrow(&self, text: &str) -> Span {
        scan::range_in(self.input, text).into()
    }

    /// Copies `text` into the tree, and returns its handle.
    #[inline(never)]
    pub fn copy(&mut self, text: &str) -> Span {
        let start = self.first_copied_offset() + self.copied.len();
        self.copied.push_str(text);
        (start..start + text.len()).into()
    }

    /// Returns the handle of a string that has just been read. `copied` is the scratch buffer.
    #[inline]
    pub fn store_text(&mut self, text: Text<'de>, copied: &str) -> Span {
        match text {
            Text::Borrowed(text) => self.borrow(text),
            Text::Copied => self.copy(copied),
        }
    }

    /// Returns the text of a handle if it is part of the input, and `None` if it was copied.
    #[inline]
    pub fn borrowed(&self, handle: Span) -> Option<&'de str> {
        self.input.get(handle.range())
    }

    /// Returns the text of any handle.
    #[inline]
    pub fn text(&self, handle: Span) -> &str {
        self.borrowed(handle).unwrap_or_else(|| self.copied_text(handle))
    }

    #[cold]
    fn copied_text(&self, handle: Span) -> &str {
        let offset = self.first_copied_offset();
        &self.copied[handle.start() - offset..handle.end() - offset]
    }

    /// Returns the content of a node's key, which is empty if the node has none.
    #[inline]
    pub fn key(&self, id: Id) -> &str {
        self.text(self[id].key)
    }

    /// Whether a node's key is `key`.
    #[inline]
    pub fn has_key(&self, id: Id, key: &str) -> bool {
        // The handle has the length, so most keys are ruled out without a look at their text.
        self[id].key.len() == key.len() && scan::duplicates::keys_equal(self.key(id), key)
    }

    /// Returns where a node's key is written, with its quotes. For a key that is not written
    /// anywhere, it returns the span of the value.
    pub fn key_span(&self, id: Id) -> Range<usize> {
        let key = self[id].key;
        if self.borrowed(key).is_none() {
            return self.copied_key_spans.get(&id).unwrap_or(&self[id].span).range();
        }

        let bytes = self.input.as_bytes();
        let after = bytes.get(key.end());
        let is_quoted = matches!(after, Some(b'"' | b'\'')) && bytes[..key.start()].last() == after;
        if is_quoted { key.start() - 1..key.end() + 1 } else { key.range() }
    }
}

impl<'de> Tree<'de> {
    /// Converts a scalar that was read from this tree's input to the kind of a node. `copied` is
    /// the scratch buffer of whoever read it.
    #[inline]
    pub fn scalar(&mut self, token: Token<'de>, copied: &str) -> Kind {
        match token {
            Token::Bool(value) => Kind::Bool(value),
            Token::Number(Num::F64(value)) => Kind::Float(Packed(value)),
            // The integer fits in 64 bits, because parsers send longer ones as `Token::Decimal`.
            Token::Number(integer) => {
                Kind::Integer(Packed(integer.to_i128().unwrap_or_default() as i64))
            }
            Token::Decimal(digits) => Kind::Decimal(self.borrow(digits)),
            Token::Time(millis) => Kind::Time(Packed(millis)),
            Token::Str(text) => Kind::Str(self.store_text(text, copied)),
            Token::Date(text) => Kind::Date(self.store_text(text, copied)),
            Token::Null | Token::Probe(_) | Token::Seq | Token::Map => Kind::Null,
        }
    }

    /// Returns the members of an array or object. A scalar has none.
    #[inline]
    pub fn children(&self, id: Id) -> &[Id] {
        match self[id].kind {
            Kind::Array(list) | Kind::Object(list) => self.members(list),
            _ => &[],
        }
    }
}

impl<K> Index<Id> for Tree<'_, K> {
    type Output = Node<K>;

    #[inline]
    fn index(&self, id: Id) -> &Node<K> {
        &self.nodes[id as usize]
    }
}

impl<K> IndexMut<Id> for Tree<'_, K> {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut Node<K> {
        &mut self.nodes[id as usize]
    }
}

/// Appends `list` to the members of all containers, and returns where it is among them.
#[inline]
fn append_list(all_members: &mut Vec<Id>, list: &[Id]) -> Span {
    let start = all_members.len();
    reserve(all_members, list.len());
    all_members.extend_from_slice(list);
    (start..all_members.len()).into()
}

/// Makes room for `additional` elements. The vector grows by a quarter, because doubling could
/// leave half of a large tree's memory unused.
#[inline]
fn reserve<T>(vector: &mut Vec<T>, additional: usize) {
    if vector.capacity() - vector.len() < additional {
        grow(vector, additional);
    }
}

#[cold]
fn grow<T>(vector: &mut Vec<T>, additional: usize) {
    vector.reserve_exact(additional.max(vector.len() / 4).max(32));
}

#[cfg(test)]
mod tests {
    use crate::tree::{Kind, Tree};

    #[test]
    fn a_container_takes_only_the_pending_nodes_inside_it() {
        let mut tree = Tree::new("[1, [2]]").unwrap();
        let one = tree.add(1..2, Kind::Null);
        let two = tree.add(5..6, Kind::Null);
        let inner = tree.close(4..7, Kind::Array);
        let outer = tree.close(0..8, Kind::Array);

        assert_eq!(tree.children(inner), [two]);
        assert_eq!(tree.children(outer), [one, inner]);
    }

    #[test]
    fn an_empty_copy_is_not_taken_for_the_end_of_the_input() {
        let mut tree: Tree<'_> = Tree::new("abc").unwrap();
        let empty = tree.copy("");
        let word = tree.copy("word");

        assert_eq!(tree.borrowed(empty), None);
        assert_eq!(tree.text(word), "word");
    }

    #[test]
    fn the_span_of_a_key_includes_its_quotes() {
        let input = r#""a": 1"#;
        let mut tree = Tree::new(input).unwrap();
        let value = tree.add(5..6, Kind::Null);
        tree.set_last_key(tree.borrow(&input[1..2]), (0..3).into());

        assert_eq!(tree.key(value), "a");
        assert_eq!(tree.key_span(value), 0..3);
    }
}
