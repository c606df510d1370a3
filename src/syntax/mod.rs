//! A document as it was written. One untyped tree serves all formats, and its tokens, in order,
//! are the text: comments, blanks and mistakes included.

mod builder;
pub(crate) mod check;
mod edit;
mod lowering;
mod parser;
mod recovery;
mod tag;

use alloc::{boxed::Box, vec, vec::Vec};
use core::{cell::OnceCell, fmt, iter, ops::Range};

use hashbrown::HashMap;

pub(crate) use builder::Builder;
pub(crate) use edit::Edit;
pub(crate) use lowering::Lowering;
pub(crate) use parser::{Parser, Receiver, Step, Tee};
pub(crate) use recovery::Body;
pub(crate) use tag::Tag;

use crate::error::{Error, Result, Segment};
use crate::scan::Cursor;
use crate::settings::Options;
use crate::tree::Span;

/// What the shared code needs to get a format's syntax tree and its faults.
pub(crate) trait Grammar: Sync {
    /// Sends a text to `syntax`, and returns the errors that `analysis` asks for.
    fn parse<'de>(
        &self,
        options: &Options,
        syntax: &mut Builder<'de>,
        analysis: Analysis,
    ) -> Findings;

    /// The comment, or whatever else the parser passes over like a blank, that is at the cursor.
    fn trivia(&self, _cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        None
    }

    /// The warning about one token or node, if there is one.
    fn lint(&self, _node: Node<'_>, _options: &Options) -> Option<Error> {
        None
    }

    /// All warnings, up to the limit. As a method, it is compiled with each format's `lint` inlined.
    fn warnings(&self, syntax: &SyntaxTree<'_>, options: &Options) -> Vec<Error> {
        let mut warnings = Vec::new();
        for node in syntax.elements() {
            if let Some(warning) = self.lint(node, options) {
                if warnings.len() == options.max_errors {
                    break;
                }
                warnings.push(warning);
            }
        }
        warnings
    }
}

/// How closely a text is examined while its syntax tree is built.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Analysis {
    /// Only syntax errors are found, which is all that formatting and editing need.
    SyntaxOnly,
    /// The text is also lowered to values, which finds errors such as an unknown reference.
    Full,
}

impl Analysis {
    /// Creates the receiver that lowers the text, if this analysis needs one.
    pub fn lowering<L>(self, create: impl FnOnce() -> Result<L>) -> Option<L> {
        match self {
            Self::SyntaxOnly => None,
            // Creating one fails only for a text that is too large, and `Builder` has refused that.
            Self::Full => create().ok(),
        }
    }
}

/// What parsing and lowering find out, besides the tree.
#[derive(Default)]
pub(crate) struct Findings {
    pub errors: Vec<Error>,
    #[cfg_attr(not(feature = "schema"), expect(dead_code))]
    pub uses: Vec<Use>,
}

impl From<Vec<Error>> for Findings {
    fn from(errors: Vec<Error>) -> Self {
        Self { errors, uses: Vec::new() }
    }
}

/// A name in a reference, and the key that it leads to.
#[cfg_attr(not(feature = "schema"), expect(dead_code))]
pub(crate) struct Use {
    pub name: Range<usize>,
    pub key: Range<usize>,
}

/// The index of a token or node.
pub(crate) type Id = u32;
const NONE: Id = Id::MAX;

#[derive(Clone, Copy)]
struct Element {
    tag: Tag,
    span: Span,
    parent: Id,
    first_child: Id,
    next: Id,
}

pub(crate) struct SyntaxTree<'de> {
    /// At the start of the text.
    pub cursor: Cursor<'de>,
    /// Each node follows its children, so the tokens are in the order of the text.
    elements: Vec<Element>,
    /// The keys that have escapes.
    keys: HashMap<Id, Box<str>>,
    /// For each element, how many members come before it in its parent.
    positions: OnceCell<Vec<u32>>,
}

impl<'de> SyntaxTree<'de> {
    /// Parses any text. The errors have no lines yet.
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

    /// Parses a text that has to be free of syntax errors.
    pub fn parse_valid(
        grammar: &'static dyn Grammar,
        text: &'de str,
        options: &Options,
    ) -> Result<Self> {
        let (syntax, findings) = Self::parse(grammar, text, options, Analysis::SyntaxOnly)?;
        findings.errors.into_iter().next().map_or(Ok(syntax), |error| Err(error.locate(text)))
    }

    pub fn root(&self) -> Node<'_> {
        Node { syntax: self, id: self.elements.len() as Id - 1 }
    }

    /// All tokens and nodes, each node after its children.
    pub fn elements(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        (0..self.elements.len() as Id).map(|id| Node { syntax: self, id })
    }

    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        self.elements().filter(|node| node.tag().is_token())
    }

    /// The token that holds the byte at `at`, or the root past the end.
    pub fn token_at(&self, at: usize) -> Node<'_> {
        let id = self.elements.partition_point(|element| element.span.end() <= at);
        Node { syntax: self, id: id.min(self.elements.len() - 1) as Id }
    }
}

impl fmt::Display for SyntaxTree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tokens().try_for_each(|token| f.write_str(token.text()))
    }
}

/// A token or node of a tree.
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

impl<'a> Node<'a> {
    #[inline]
    fn element(self) -> &'a Element {
        &self.syntax.elements[self.id as usize]
    }

    #[inline]
    fn to(self, id: Id) -> Option<Self> {
        ((id as usize) < self.syntax.elements.len()).then_some(Self { id, ..self })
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

    #[inline]
    pub fn text(self) -> &'a str {
        &self.syntax.cursor.text[self.span()]
    }

    /// A cursor at its start.
    pub fn cursor(self) -> Cursor<'a> {
        self.syntax.cursor.at(self.start())
    }

    /// The byte before it and the one after it, or 0 at an end of the text.
    pub fn bytes_around(self) -> [u8; 2] {
        [self.start().wrapping_sub(1), self.end()].map(|at| self.syntax.cursor.byte(at))
    }

    #[inline]
    pub fn parent(self) -> Option<Self> {
        self.to(self.element().parent)
    }

    #[inline]
    pub fn has_parent(self, tag: Tag) -> bool {
        self.parent().is_some_and(|parent| parent.tag() == tag)
    }

    /// Whether it is a spread that takes its members from another value.
    pub fn is_referring_spread(self) -> bool {
        self.tag() == Tag::Spread && self.child(Tag::Sigil).is_some()
    }

    /// Itself, its parent, and so on.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        iter::successors(Some(self), |node| node.parent())
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        iter::successors(self.to(self.element().first_child), |node| node.to(node.element().next))
    }

    /// The children that follow it in its parent.
    pub fn later_siblings(self) -> impl Iterator<Item = Self> {
        iter::successors(Some(self), |node| node.to(node.element().next)).skip(1)
    }

    pub fn child(self, tag: Tag) -> Option<Self> {
        self.children().find(|child| child.tag() == tag)
    }

    /// The token that ends where this one starts.
    pub fn token_before(self) -> Option<Self> {
        (0..self.id).rev().filter_map(|id| self.to(id)).find(|node| node.tag().is_token())
    }

    /// The children that are values or entries: the members of a container, the operands of an
    /// operation, or the value of an entry.
    pub fn members(self) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(|child| child.tag().is_member())
    }

    /// Its last member, without a walk over the others.
    pub fn last_member(self) -> Option<Self> {
        let mut inside = (0..self.id)
            .rev()
            .filter_map(|id| self.to(id))
            .take_while(|node| node.start() >= self.start());
        inside.find(|node| node.tag().is_member() && node.parent() == Some(self))
    }

    /// The keys of an entry. Only in Para are there several, and a block's item has none.
    pub fn keys(self) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(|child| child.tag() == Tag::Key)
    }

    /// The text of a key or name, without its quotes and escapes.
    pub fn name(self) -> &'a str {
        self.syntax.keys.get(&self.id).map(AsRef::as_ref).unwrap_or_else(|| self.text())
    }

    /// How many members of its parent come before it.
    pub fn position(self) -> usize {
        let positions = self.syntax.positions.get_or_init(|| {
            let mut positions = vec![0; self.syntax.elements.len()];
            for (position, member) in
                self.syntax.elements().flat_map(|node| node.members().enumerate())
            {
                positions[member.id as usize] = position as u32;
            }
            positions
        });
        positions[self.id as usize] as usize
    }

    /// The keys and indices that are written around it.
    pub fn path(self) -> Vec<Segment> {
        let mut path = Vec::new();
        for node in self.ancestors() {
            if matches!(node.tag(), Tag::Entry | Tag::Pair | Tag::Error) {
                let outer = path.len();
                path.extend(node.keys().map(|key| Segment::from(key.name())));
                path[outer..].reverse();
            }
            if node.has_parent(Tag::Array) && node.tag().is_member() {
                path.push(node.position().into());
            }
        }
        path.reverse();
        path
    }
}
