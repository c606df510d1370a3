//! A parsed document that borrows from its text: the fallback for all that cannot be read in one
//! pass. Nodes live in one vector and name each other by index, so sharing a container costs
//! nothing and dropping a tree never recurses.

mod index;

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

pub(crate) use index::{KeyIndex, Merger};

use crate::error::{Error, ErrorKind, Result};
use crate::scan::number::{Num, Packed};
use crate::scan::{Text, Token};

/// Offsets have 32 bits, and those of copied text follow the input's.
const MAX_INPUT: usize = 2_000_000_000;

/// What a value adds to a document's expanded size, besides its text.
pub(crate) const VALUE_SIZE: usize = 16;

pub(crate) type Id = u32;

/// A range of the input, of a tree's text, or of its members.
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

/// Scalars hold their text, containers their range of members.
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
    members: Vec<Id>,
    /// The nodes that are in no container yet.
    stack: Vec<Id>,
    pub root: Id,
}

pub(crate) fn check_size(input: &str) -> Result<()> {
    if input.len() > MAX_INPUT {
        return Err(
            Error::new(ErrorKind::Limit, "a document over 2 GB can hold plain data only").at(0..0)
        );
    }
    Ok(())
}

impl<'de, K: Copy + Default> Tree<'de, K> {
    pub fn new(input: &'de str) -> Result<Self> {
        Self::for_part(input, input.len())
    }

    /// For `len` bytes of the input.
    pub fn for_part(input: &'de str, len: usize) -> Result<Self> {
        check_size(input)?;
        Ok(Self {
            input,
            copied: String::new(),
            copied_keys: HashMap::new(),
            nodes: Vec::with_capacity(len / 32),
            members: Vec::new(),
            stack: Vec::new(),
            root: 0,
        })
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

    /// Adds a node that the next container to close around it takes as a member.
    #[inline(always)]
    pub fn add(&mut self, span: Range<usize>, kind: K) -> Id {
        let id = self.push(span, kind);
        self.attach(id);
        id
    }

    #[inline(always)]
    pub fn attach(&mut self, member: Id) {
        self.stack.push(member);
    }

    /// Takes back the last node that is in no container.
    #[inline]
    pub fn pop(&mut self) -> Option<Id> {
        self.stack.pop()
    }

    /// Gives that node the key with the text `key`.
    #[inline]
    pub fn set_last_key(&mut self, key: Span, written: Span) {
        let Some(&last) = self.stack.last() else { return };
        self[last].key = key;
        if key.start() > self.input.len() {
            self.copied_keys.insert(last, written);
        }
    }

    /// Adds a container of the nodes that are in none yet and start inside `span`.
    #[inline]
    pub fn close(&mut self, span: Range<usize>, kind: impl FnOnce(Span) -> K) -> Id {
        let members = self.gather(span.start);
        self.add(span, kind(members))
    }

    fn gather(&mut self, start: usize) -> Span {
        let base = self
            .stack
            .iter()
            .rposition(|&id| self[id].span.start() < start)
            .map_or(0, |last| last + 1);
        let first = self.members.len();
        reserve(&mut self.members, self.stack.len() - base);
        self.members.extend_from_slice(&self.stack[base..]);
        self.stack.truncate(base);
        (first..self.members.len()).into()
    }

    pub fn members_mut(&mut self, list: Span) -> &mut [Id] {
        &mut self.members[list.range()]
    }

    /// Stores a list of members.
    pub fn store_members(&mut self, members: &[Id]) -> Span {
        let start = self.members.len();
        reserve(&mut self.members, members.len());
        self.members.extend_from_slice(members);
        (start..self.members.len()).into()
    }

    #[inline]
    pub fn members(&self, list: Span) -> &[Id] {
        &self.members[list.range()]
    }

    #[inline]
    pub fn member(&self, index: usize) -> Id {
        self.members[index]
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
    pub fn store_text(&mut self, text: Text<'de>, copied: &str) -> Span {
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

    #[inline]
    pub fn has_key(&self, id: Id, key: &str) -> bool {
        self[id].key.len() == key.len() && crate::scan::duplicates::keys_equal(self.key(id), key)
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
            Token::Str(text) => Kind::Str(self.store_text(text, copied)),
            Token::Date(text) => Kind::Date(self.store_text(text, copied)),
            Token::Null | Token::Probe(_) | Token::Seq | Token::Map => Kind::Null,
        }
    }

    /// The members of an array or object. A scalar has none.
    #[inline]
    pub fn children(&self, id: Id) -> &[Id] {
        match self[id].kind {
            Kind::Array(list) | Kind::Object(list) => self.members(list),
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
