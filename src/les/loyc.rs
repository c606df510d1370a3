//! A Loyc tree that borrows from its text. Lowering builds it, the data reader walks it, and
//! [`Node`] is its owned twin.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

use super::number::{self, Number};
use super::{Literal, Node, lex};
use crate::error::{Error, Result};
use crate::scan::Cursor;
use crate::scan::number::Num;
use crate::tree::{Id, Span, Tree};

#[derive(Clone, Copy, Default)]
pub(super) enum Shape {
    Identifier(Span),
    Str(Span),
    Symbol(Span),
    Tokens(Span),
    Char(Span),
    Number(Span),
    Bool(bool),
    #[default]
    Null,
    Void,
    /// A statement with a syntax error.
    Broken,
    /// The target and then the arguments.
    Call(Span),
    /// `key = value` or `key: value` in a block, with the key's text as the node's key. Most of a
    /// configuration is these, and as calls they would take twice the memory.
    Entry {
        key_start: u32,
        value: Id,
    },
}

/// The root is a call of `{}` whose arguments are the file's statements.
pub(super) struct Loyc<'de> {
    pub tree: Tree<'de, Shape>,
    /// For reading tokens again.
    pub cursor: Cursor<'de>,
    /// The attributes of the nodes that have any.
    pub attrs: HashMap<Id, Span>,
}

impl<'de> Loyc<'de> {
    pub fn shape(&self, id: Id) -> Shape {
        self.tree[id].kind
    }

    pub fn attrs(&self, id: Id) -> &[Id] {
        self.attrs.get(&id).map_or(&[], |&list| self.tree.members(list))
    }

    pub fn identifier(&self, id: Id) -> Option<&str> {
        if let Shape::Identifier(name) = self.shape(id) { Some(self.tree.text(name)) } else { None }
    }

    pub fn number(&self, text: Span) -> Result<Number<'de>> {
        number::read(&mut self.cursor.at(text.start()))
    }

    pub fn literal(&self, digits: Span) -> Result<Literal> {
        let too_large = || {
            Num::parse(self.tree.text(digits))
                .err()
                .unwrap_or_else(Error::not_plain)
                .at(digits.range())
        };
        self.number(digits)?.value.ok_or_else(too_large)
    }

    /// The target and arguments of a call.
    pub fn call(&self, id: Id) -> Option<(Id, &[Id])> {
        let Shape::Call(list) = self.shape(id) else { return None };
        self.tree.members(list).split_first().map(|(&target, args)| (target, args))
    }

    pub fn args(&self, id: Id) -> &[Id] {
        self.call(id).map_or(&[], |(_, args)| args)
    }

    /// The name that a call calls.
    pub fn callee(&self, id: Id) -> Option<&str> {
        self.identifier(self.call(id)?.0)
    }

    /// Where an entry's key ends, and where its operator is.
    fn entry_head(&self, key_start: usize) -> Result<(usize, usize)> {
        let mut cursor = self.cursor.at(key_start);
        lex::atom(&mut cursor, &mut String::new())?;
        let key_end = cursor.pos;
        lex::skip_space(&mut cursor).map(|()| (key_end, cursor.pos))
    }

    /// The span of a key, which is a node of its own or part of an entry.
    pub fn key_span(&self, id: Id) -> Range<usize> {
        let Shape::Entry { key_start, .. } = self.shape(id) else {
            return self.tree[id].span.range();
        };
        let start = key_start as usize;
        start..self.entry_head(start).map_or(start, |(end, _)| end)
    }

    pub fn node(&self, id: Id) -> Result<Node> {
        let span = self.tree[id].span.range();
        let text = |text| self.tree.text(text);
        let node = match self.shape(id) {
            Shape::Identifier(name) => Node::ident(text(name)),
            Shape::Str(string) => Node::literal(Literal::String(text(string).into())),
            Shape::Symbol(name) => Node::literal(Literal::Symbol(text(name).into())),
            Shape::Tokens(tokens) => Node::literal(Literal::Tokens(text(tokens).into())),
            Shape::Char(only) => {
                Node::literal(Literal::Char(text(only).parse().unwrap_or_default()))
            }
            Shape::Bool(value) => Node::literal(Literal::Bool(value)),
            Shape::Null | Shape::Broken => Node::literal(Literal::Null),
            Shape::Void => Node::literal(Literal::Void),
            Shape::Number(digits) => Node::literal(self.literal(digits)?),
            Shape::Call(list) => {
                let members = self.tree.members(list);
                Node::call(self.node(members[0])?, self.nodes(&members[1..])?)
            }
            Shape::Entry { key_start, value } => {
                self.entry(text(self.tree[id].key), key_start as usize, value)?
            }
        };
        Ok(node.with_attrs(self.nodes(self.attrs(id))?).with_span(span))
    }

    fn entry(&self, key: &str, start: usize, value: Id) -> Result<Node> {
        let (input, (end, at)) = (self.tree.input, self.entry_head(start)?);
        let is_string = input[start..].starts_with(['"', '\'']);
        let key =
            if is_string { Node::literal(Literal::String(key.into())) } else { Node::ident(key) };
        Ok(Node::call(
            Node::ident(&input[at..=at]).with_span(at..at + 1),
            [key.with_span(start..end), self.node(value)?],
        ))
    }

    pub fn nodes(&self, ids: &[Id]) -> Result<Vec<Node>> {
        ids.iter().map(|&id| self.node(id)).collect()
    }
}
