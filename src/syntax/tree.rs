//! The storage of a syntax tree. [`Builder`] fills it, and [`Node`] walks it.
//!
//! Tokens and nodes are together called elements. They are kept in one vector in post-order, so
//! each node comes after its children. The NESL text `a = [1]` gives:
//!
//! ```text
//! Key  Whitespace  Assign  Whitespace  Open  Number  Close  Array  Entry  Entries  Document
//! "a"  " "         "="     " "         "["   "1"     "]"
//! ```
//!
//! The tokens cover every byte of the text once and in order, whatever mistakes the text has.

use alloc::{boxed::Box, vec, vec::Vec};
use core::{cell::OnceCell, fmt};

use hashbrown::HashMap;

use super::{Analysis, Builder, Findings, Grammar, Node, Tag};
use crate::error::{Result, first_error};
use crate::scan::Cursor;
use crate::settings::Options;
use crate::tree::Span;

/// The index of a token or node in its tree.
pub(crate) type Id = u32;

/// Stands for a parent, child or sibling that does not exist. It is past the end of any tree.
pub(super) const NO_ELEMENT: Id = Id::MAX;

/// A token or node as it is stored. Each link is an index or [`NO_ELEMENT`].
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub tag: Tag,
    pub span: Span,
    pub parent: Id,
    pub first_child: Id,
    pub next_sibling: Id,
}

/// A document as it was written. Printing it with `Display` gives back its text.
pub(crate) struct SyntaxTree<'de> {
    /// A cursor at the start of the text, after any byte-order mark.
    pub cursor: Cursor<'de>,
    /// All tokens and nodes in post-order. The last one is the root.
    pub(super) elements: Vec<Element>,
    /// The content of each key or name that is written with quotes or escapes.
    pub(super) unquoted_names: HashMap<Id, Box<str>>,
    /// For each member, how many members of its parent come before it. It is filled on first use.
    member_positions: OnceCell<Vec<u32>>,
}

impl<'de> SyntaxTree<'de> {
    /// Creates a tree without elements, for [`Builder`] to fill.
    pub(super) fn empty(text: &'de str) -> Self {
        Self {
            cursor: Cursor::new(text),
            elements: Vec::with_capacity(text.len() / 4),
            unquoted_names: HashMap::new(),
            member_positions: OnceCell::new(),
        }
    }

    /// Parses any text, valid or not. This fails only if the text is too large for a tree.
    pub fn parse(
        grammar: &'static dyn Grammar,
        text: &'de str,
        options: &Options,
        analysis: Analysis,
    ) -> Result<(Self, Findings)> {
        let mut builder = Builder::new(grammar, text)?;
        let findings = grammar.parse(options, &mut builder, analysis);
        Ok((builder.finish(), findings))
    }

    /// Parses a text, and fails with its first syntax error if it has one.
    pub fn parse_valid(
        grammar: &'static dyn Grammar,
        text: &'de str,
        options: &Options,
    ) -> Result<Self> {
        let (syntax, findings) = Self::parse(grammar, text, options, Analysis::SyntaxOnly)?;
        first_error(findings.errors).map_err(|error| error.locate(text))?;
        Ok(syntax)
    }

    /// Returns the [`Tag::Document`] node, which spans the whole text.
    pub fn root(&self) -> Node<'_> {
        Node { syntax: self, id: self.elements.len() as Id - 1 }
    }

    /// Iterates over all tokens and nodes, each node after its children.
    pub fn elements(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        (0..self.elements.len() as Id).map(|id| Node { syntax: self, id })
    }

    /// Iterates over all tokens in the order of the text.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        self.elements().filter(|node| node.tag().is_token())
    }

    /// Returns the token that holds the byte at `at`, or the root if `at` is past the end.
    pub fn token_at(&self, at: usize) -> Node<'_> {
        // In post-order the ends never decrease, and a token comes before the nodes that end with it.
        let index = self.elements.partition_point(|element| element.span.end() <= at);
        Node { syntax: self, id: index.min(self.elements.len() - 1) as Id }
    }

    /// Returns how many members of its parent come before the element `id`.
    pub(super) fn member_position(&self, id: Id) -> usize {
        // Counting siblings on each call would be quadratic for an array with many errors.
        let positions = self.member_positions.get_or_init(|| self.number_members());
        positions[id as usize] as usize
    }

    fn number_members(&self) -> Vec<u32> {
        let mut positions = vec![0; self.elements.len()];
        for parent in self.elements() {
            for (position, member) in parent.members().enumerate() {
                positions[member.id as usize] = position as u32;
            }
        }
        positions
    }
}

impl fmt::Display for SyntaxTree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for token in self.tokens() {
            f.write_str(token.text())?;
        }
        Ok(())
    }
}
