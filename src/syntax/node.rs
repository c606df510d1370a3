//! A handle for walking a [`SyntaxTree`].

use alloc::vec::Vec;
use core::ops::Range;

use super::tree::Element;
use super::{Id, SyntaxTree, Tag};
use crate::error::Segment;
use crate::scan::Cursor;

/// A token or node, together with its tree. Only handles of the same tree may be compared.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub syntax: &'a SyntaxTree<'a>,
    pub id: Id,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// What a node is, and where it is written.
impl<'a> Node<'a> {
    #[inline]
    fn element(self) -> &'a Element {
        &self.syntax.elements[self.id as usize]
    }

    #[inline]
    pub fn tag(self) -> Tag {
        self.element().tag
    }

    #[inline]
    pub fn span(self) -> Range<usize> {
        self.element().span.range()
    }

    #[inline]
    pub fn start(self) -> usize {
        self.element().span.start()
    }

    #[inline]
    pub fn end(self) -> usize {
        self.element().span.end()
    }

    /// Returns the node's text exactly as it is written.
    // About a hundred callers would each get a copy of the checks for slicing a string.
    #[inline(never)]
    pub fn text(self) -> &'a str {
        &self.syntax.cursor.text[self.span()]
    }

    /// Returns the text of a key or name without its quotes and escapes.
    pub fn name(self) -> &'a str {
        match self.syntax.unquoted_names.get(&self.id) {
            Some(unquoted) => unquoted,
            None => self.text(),
        }
    }

    /// Returns a cursor over the whole text that stands at the node's start.
    pub fn cursor(self) -> Cursor<'a> {
        self.syntax.cursor.at(self.start())
    }

    /// Returns the byte before the node and the byte after it, with 0 for an end of the text.
    pub fn bytes_around(self) -> [u8; 2] {
        let cursor = &self.syntax.cursor;
        // At the start of the text the offset wraps to one past the end, which also gives 0.
        let before = cursor.byte(self.start().wrapping_sub(1));
        [before, cursor.byte(self.end())]
    }

    /// Whether the node is a spread that takes its members from another value, as `...$a` does.
    pub fn is_referring_spread(self) -> bool {
        self.tag() == Tag::Spread && self.child(Tag::Sigil).is_some()
    }
}

/// Moving through the tree.
impl<'a> Node<'a> {
    /// Follows a link to another element. A link to nothing is out of range, and gives `None`.
    #[inline]
    fn follow(self, id: Id) -> Option<Self> {
        ((id as usize) < self.syntax.elements.len()).then_some(Self { id, ..self })
    }

    #[inline]
    pub fn parent(self) -> Option<Self> {
        self.follow(self.element().parent)
    }

    /// Whether the node's direct parent has the given tag.
    #[inline]
    pub fn has_parent(self, tag: Tag) -> bool {
        self.parent().is_some_and(|parent| parent.tag() == tag)
    }

    /// Iterates over the node itself, its parent, and so on up to the root.
    pub fn ancestors(self) -> Ancestors<'a> {
        Ancestors { next: Some(self) }
    }

    /// Iterates over the node's direct children, whitespace and comments included.
    #[inline]
    pub fn children(self) -> Siblings<'a> {
        self.children_between(Tag::Whitespace, Tag::Document)
    }

    /// Iterates over the direct children whose tags are from `first_tag` to `last_tag`.
    #[inline]
    fn children_between(self, first_tag: Tag, last_tag: Tag) -> Siblings<'a> {
        Siblings { syntax: self.syntax, next: self.element().first_child, first_tag, last_tag }
    }

    /// Iterates over the children of the node's parent that come after the node.
    pub fn later_siblings(self) -> Siblings<'a> {
        Siblings { next: self.element().next_sibling, ..self.children() }
    }

    /// Returns the first direct child with the given tag.
    pub fn child(self, tag: Tag) -> Option<Self> {
        self.children_between(tag, tag).next()
    }

    /// Returns the token that ends where this token starts.
    pub fn token_before(self) -> Option<Self> {
        let mut node = self;
        loop {
            node.id = node.id.checked_sub(1)?;
            if node.tag().is_token() {
                return Some(node);
            }
        }
    }

    /// Iterates over the children that are values or entries: the members of a container, the
    /// operands of an operation, or the value of an entry.
    #[inline]
    pub fn members(self) -> Siblings<'a> {
        self.children_between(Tag::FIRST_MEMBER, Tag::LAST_MEMBER)
    }

    /// Returns the last of [`Self::members`], without a walk over the others.
    pub fn last_member(self) -> Option<Self> {
        // A node's descendants are stored just before it.
        let mut node = self;
        loop {
            node.id = node.id.checked_sub(1)?;
            if node.start() < self.start() {
                return None;
            }
            if node.tag().is_member() && node.element().parent == self.id {
                return Some(node);
            }
        }
    }

    /// Iterates over the keys of an entry. Para's `a -> b is 1` has two, and an item of a block's
    /// array has none.
    #[inline]
    pub fn keys(self) -> Siblings<'a> {
        self.children_between(Tag::Key, Tag::Key)
    }

    /// Returns how many members of the node's parent come before the node.
    pub fn position(self) -> usize {
        self.syntax.member_position(self.id)
    }

    /// Returns the keys and indices that are written around the node, from the root down.
    ///
    /// For the `2` in `a = { b = [1, 2] }`, the path is `a.b[1]`.
    pub fn path(self) -> Vec<Segment> {
        // The walk goes upwards, so the path is collected backwards.
        let mut path = Vec::new();
        for node in self.ancestors() {
            if matches!(node.tag(), Tag::Entry | Tag::Pair | Tag::Error) {
                let first_key = path.len();
                for key in node.keys() {
                    path.push(Segment::from(key.name()));
                }
                path[first_key..].reverse();
            }
            if node.has_parent(Tag::Array) && node.tag().is_member() {
                path.push(node.position().into());
            }
        }

        path.reverse();
        path
    }
}

/// Iterates over those children of one node whose tags are in a range.
///
/// All walks over children have this one type, so each adapter of it is compiled only once.
#[derive(Clone)]
pub(crate) struct Siblings<'a> {
    syntax: &'a SyntaxTree<'a>,
    /// The next child to look at. After the last one, it is out of range.
    next: Id,
    first_tag: Tag,
    last_tag: Tag,
}

impl<'a> Iterator for Siblings<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        loop {
            let id = self.next;
            let element = self.syntax.elements.get(id as usize)?;
            self.next = element.next_sibling;
            if element.tag.is_between(self.first_tag, self.last_tag) {
                return Some(Node { syntax: self.syntax, id });
            }
        }
    }
}

/// The iterator of [`Node::ancestors`].
pub(crate) struct Ancestors<'a> {
    next: Option<Node<'a>>,
}

impl<'a> Iterator for Ancestors<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        let node = self.next?;
        self.next = node.parent();
        Some(node)
    }
}
