//! A parsed document that borrows from its text: the fallback for all that cannot be read in one
//! pass. Nodes live in one vector and name each other by index, so sharing a container costs
//! nothing and dropping a tree never recurses.

mod index;
pub(crate) mod outline;

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

pub(crate) use index::{KeyIndex, Merger};

use crate::error::{Error, ErrorKind, Result};
use crate::scan::number::{Num, Packed};
use crate::scan::{Text, Token};
use outline::{Body, Outline, Site};

/// Offsets have 32 bits, and those of copied text follow the input's.
const MAX_INPUT: usize = 2_000_000_000;

/// What a value adds to a document's expanded size, besides its text.
pub(crate) const VALUE_SIZE: usize = 16;

pub(crate) type Id = u32;

/// A range of the input, of a tree's text, or of its links.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    #[inline]
    pub fn start(self) -> usize {
        self.start as usize
    }

    #[inline]
    pub fn end(self) -> usize {
        self.end as usize
    }

    #[inline]
    pub fn len(self) -> usize {
        self.end() - self.start()
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node<K = Kind> {
    pub span: Span,
    /// The text of its key, if it is an entry's value.
    pub key: Span,
    pub kind: K,
}

/// Scalars hold their text, containers their range of links.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Kind {
    #[default]
    Null,
    /// A value that has an error.
    Broken,
    Bool(bool),
    Integer(Packed<i64>),
    Float(Packed<f64>),
    Time(Packed<i64>),
    Decimal(Span),
    Str(Span),
    Date(Span),
    Array(Span),
    Object(Span),
}

pub(crate) struct Tree<'de, K = Kind> {
    pub input: &'de str,
    /// Strings that do not stand in the input as they are.
    copied: String,
    /// Where the keys among those were written, by node.
    copied_keys: HashMap<Id, Span>,
    nodes: Vec<Node<K>>,
    /// The members of all containers.
    links: Vec<Id>,
    /// The members so far of the open containers, innermost last.
    stack: Vec<Id>,
    pub root: Id,
    /// Kept only for `update`.
    pub outline: Option<Outline>,
}

/// A container whose members are being added.
pub(crate) struct Open {
    pub id: Id,
    base: usize,
}

impl<'de, K: Copy + Default> Tree<'de, K> {
    pub fn new(input: &'de str) -> Result<Self> {
        if input.len() > MAX_INPUT {
            return Err(Error::new(
                ErrorKind::Limit,
                "a document over 2 GB can hold plain data only",
            )
            .at(0..0));
        }
        Ok(Self {
            input,
            copied: String::new(),
            copied_keys: HashMap::new(),
            nodes: Vec::with_capacity(input.len() / 32),
            links: Vec::new(),
            stack: Vec::new(),
            root: 0,
            outline: None,
        })
    }

    /// Has the parser note where everything is written.
    pub fn outlined(self, outlined: bool) -> Self {
        Self { outline: outlined.then(Outline::default), ..self }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn push(&mut self, span: Range<usize>, kind: K) -> Id {
        reserve(&mut self.nodes, 1);
        self.nodes.push(Node { span: span.into(), key: Span::default(), kind });
        (self.nodes.len() - 1) as Id
    }

    #[inline]
    pub fn open(&mut self, start: usize) -> Open {
        Open { id: self.push(start..start, K::default()), base: self.stack.len() }
    }

    /// Adds a node to the innermost open container as it is.
    #[inline]
    pub fn attach(&mut self, member: Id) {
        self.stack.push(member);
    }

    #[inline]
    pub fn attach_item(&mut self, parent: &Open, item: Id) {
        let start = self[item].span.start();
        self.attach_entry(parent, Span::default(), start..start, item);
    }

    /// Adds an entry whose key has the text `key` and is written at `written`.
    #[inline]
    pub fn attach_entry(&mut self, parent: &Open, key: Span, written: Range<usize>, value: Id) {
        self[value].key = key;
        self.attach(value);
        if key.start() > self.input.len() {
            self.copied_keys.insert(value, written.clone().into());
        }
        let span = written.start..self[value].span.end();
        if let Some(outline) = &mut self.outline {
            outline.sites.push(Site { parent: parent.id, node: value, span, key: written });
        }
    }

    pub fn members_so_far(&self, open: &Open) -> &[Id] {
        &self.stack[open.base..]
    }

    #[inline]
    pub fn close(&mut self, open: Open, end: usize, kind: impl FnOnce(Span) -> K) -> Id {
        let start = self.links.len();
        reserve(&mut self.links, self.stack.len() - open.base);
        self.links.extend(self.stack.drain(open.base..));
        self[open.id].kind = kind((start..self.links.len()).into());
        self[open.id].span.end = end as u32;
        open.id
    }

    /// Notes that a container's members are written inside `inner`, where more can be added.
    #[inline]
    pub fn note_body(&mut self, node: Id, inner: Range<usize>) {
        if let Some(outline) = &mut self.outline {
            outline.bodies.push(Body { node, inner });
        }
    }

    /// Stores a list of members.
    pub fn link(&mut self, members: &[Id]) -> Span {
        let start = self.links.len();
        reserve(&mut self.links, members.len());
        self.links.extend_from_slice(members);
        (start..self.links.len()).into()
    }

    #[inline]
    pub fn members(&self, links: Span) -> &[Id] {
        &self.links[links.range()]
    }

    #[inline]
    pub fn member(&self, link: usize) -> Id {
        self.links[link]
    }

    /// The handle of a slice of the input.
    #[inline]
    pub fn borrow(&self, text: &str) -> Span {
        crate::scan::range_in(self.input, text).into()
    }

    /// The handle of any other text.
    pub fn copy(&mut self, text: &str) -> Span {
        let start = self.input.len() + 1 + self.copied.len();
        self.copied.push_str(text);
        (start..start + text.len()).into()
    }

    #[inline]
    pub fn store(&mut self, text: Text<'de>, copied: &str) -> Span {
        match text {
            Text::Borrowed(text) => self.borrow(text),
            Text::Copied => self.copy(copied),
        }
    }

    /// The text of a handle, if it is part of the input.
    #[inline]
    pub fn borrowed(&self, text: Span) -> Option<&'de str> {
        self.input.get(text.range())
    }

    #[inline]
    pub fn text(&self, text: Span) -> &str {
        let offset = self.input.len() + 1;
        self.borrowed(text)
            .unwrap_or_else(|| &self.copied[text.start() - offset..text.end() - offset])
    }

    #[inline]
    pub fn key(&self, id: Id) -> &str {
        self.text(self[id].key)
    }

    /// Where a node's key is written, with its quotes.
    pub fn key_span(&self, id: Id) -> Range<usize> {
        let key = self[id].key;
        if self.borrowed(key).is_none() {
            return self.copied_keys.get(&id).unwrap_or(&self[id].span).range();
        }
        let quoted = ['"', '\''].iter().any(|&quote| {
            self.input[..key.start()].ends_with(quote) && self.input[key.end()..].starts_with(quote)
        });
        key.start() - usize::from(quoted)..key.end() + usize::from(quoted)
    }
}

impl<'de> Tree<'de> {
    /// The kind of a scalar that a reader of this tree's input has found.
    #[inline]
    pub fn scalar(&mut self, token: Token<'de>, copied: &str) -> Kind {
        match token {
            Token::Bool(value) => Kind::Bool(value),
            Token::Number(Num::F64(value)) => Kind::Float(Packed(value)),
            // Readers leave longer integers as text.
            Token::Number(short) => {
                Kind::Integer(Packed(short.to_i128().unwrap_or_default() as i64))
            }
            Token::Decimal(digits) => Kind::Decimal(self.borrow(digits)),
            Token::Time(millis) => Kind::Time(Packed(millis)),
            Token::Str(text) => Kind::Str(self.store(text, copied)),
            Token::Date(text) => Kind::Date(self.store(text, copied)),
            Token::Null | Token::Probe(_) | Token::Seq | Token::Map => Kind::Null,
        }
    }

    /// The members of an array or object. A scalar has none.
    #[inline]
    pub fn children(&self, id: Id) -> &[Id] {
        match self[id].kind {
            Kind::Array(links) | Kind::Object(links) => self.members(links),
            _ => &[],
        }
    }
}

impl<K> core::ops::Index<Id> for Tree<'_, K> {
    type Output = Node<K>;

    #[inline]
    fn index(&self, id: Id) -> &Node<K> {
        &self.nodes[id as usize]
    }
}

impl<K> core::ops::IndexMut<Id> for Tree<'_, K> {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut Node<K> {
        &mut self.nodes[id as usize]
    }
}

/// Grows by a quarter. Doubling could leave half of a large tree's memory unused.
#[inline]
fn reserve<T>(vector: &mut Vec<T>, more: usize) {
    if vector.capacity() - vector.len() < more {
        vector.reserve_exact(more.max(vector.len() / 4).max(32));
    }
}
