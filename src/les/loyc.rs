//! The compact Loyc tree that borrows from its text.
//!
//! `lower.rs` builds it, `data.rs` reads it as data, and [`Loyc::to_node`] copies a part of it into
//! the public, owned [`Node`]. To stay small it stores little that can be read from the text again:
//! a number is only a span, and an entry has no nodes for its key and operator.

use alloc::{boxed::Box, string::String, vec, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

use super::number::{self, Number};
use super::{Literal, Node, NodeKind, lex};
use crate::error::{Error, Result};
use crate::scan::Cursor;
use crate::scan::number::Num;
use crate::syntax::AsciiSearch;
use crate::tree::{Id, Span, Tree};

/// What a node of a [`Loyc`] tree is. The span in a leaf is the tree's handle for its decoded text.
#[derive(Clone, Copy, Default)]
pub(super) enum Shape {
    /// A name. A statement that is left out has the empty name.
    Identifier(Span),
    Str(Span),
    Symbol(Span),
    Tokens(Span),
    Char(Span),
    /// The whole token of a number, which is valid.
    Number(Span),
    Bool(bool),
    #[default]
    Null,
    Void,
    /// A statement with a syntax error.
    Broken,
    /// A list of the tree's members: the target, and then the arguments.
    Call(Span),
    /// `key = value` or `key: value` in a block, with the key's text as the node's key. Most of a
    /// configuration is these, and as calls they would take twice the memory.
    Entry {
        /// The offset of the key. The node's own span may start earlier, at its attributes.
        key_start: u32,
        value: Id,
    },
}

/// A parsed LES text. Its root is a call of `{}` whose arguments are the file's statements.
pub(super) struct Loyc<'de> {
    pub tree: Tree<'de, Shape>,
    /// A cursor at the start of the parsed text, for reading tokens again.
    pub cursor: Cursor<'de>,
    /// The list of attributes of each node that has any.
    pub attrs: HashMap<Id, Span>,
}

/// Where the parts of a [`Shape::Entry`] stand that have no nodes.
struct EntryHead {
    key: Range<usize>,
    /// The offset of the `=` or `:`.
    operator_at: usize,
}

impl<'de> Loyc<'de> {
    pub fn shape(&self, id: Id) -> Shape {
        self.tree[id].kind
    }

    /// Where a node stands in the text, with its attributes and parentheses.
    pub fn span(&self, id: Id) -> Range<usize> {
        self.tree[id].span.range()
    }

    /// The attributes of a node, outermost first.
    pub fn attrs(&self, id: Id) -> &[Id] {
        self.attrs.get(&id).map_or(&[], |&list| self.tree.members(list))
    }

    /// The name of a node, if it is an identifier.
    pub fn identifier(&self, id: Id) -> Option<&str> {
        let Shape::Identifier(name) = self.shape(id) else { return None };
        Some(self.tree.text(name))
    }

    /// The target and the arguments of a node, if it is a call.
    #[inline(never)]
    pub fn call(&self, id: Id) -> Option<(Id, &[Id])> {
        let Shape::Call(list) = self.shape(id) else { return None };
        let (&target, args) = self.tree.members(list).split_first()?;
        Some((target, args))
    }

    /// The arguments of a call. Any other node has none.
    pub fn args(&self, id: Id) -> &[Id] {
        self.call(id).map_or(&[], |(_, args)| args)
    }

    /// The name that a node calls, if it is a call of an identifier.
    pub fn callee(&self, id: Id) -> Option<&str> {
        let (target, _) = self.call(id)?;
        self.identifier(target)
    }

    /// Reads the token of a [`Shape::Number`] again.
    pub fn number(&self, token: Span) -> Result<Number<'de>> {
        number::read(&mut self.cursor.at(token.start()))
    }

    /// The value of a [`Shape::Number`]. Fails for an integer beyond 128 bits.
    pub fn number_literal(&self, token: Span) -> Result<Literal> {
        if let Some(literal) = self.number(token)?.value {
            return Ok(literal);
        }
        // The shared parser fails on such an integer too, with the error that all formats give.
        let error = Num::parse(self.tree.text(token)).err().unwrap_or_else(Error::not_plain);
        Err(error.at(token.range()))
    }

    /// The span of a key, given either the node of the key or the [`Shape::Entry`] that it is in.
    pub fn key_span(&self, id: Id) -> Range<usize> {
        let Shape::Entry { key_start, .. } = self.shape(id) else { return self.span(id) };
        let start = key_start as usize;
        self.entry_head(start).map_or(start..start, |head| head.key)
    }

    /// Finds the key and the operator of an entry by reading its text again.
    fn entry_head(&self, key_start: usize) -> Result<EntryHead> {
        let mut cursor = self.cursor.at(key_start);
        lex::atom(&mut cursor, &mut String::new())?;
        let key = key_start..cursor.pos;
        lex::skip_trivia(&mut cursor)?;
        Ok(EntryHead { key, operator_at: cursor.pos })
    }

    /// Copies a node and all inside it into an owned tree. Fails at an integer beyond 128 bits.
    pub fn to_node(&self, id: Id) -> Result<Node> {
        let kind = match self.shape(id) {
            Shape::Identifier(name) => NodeKind::Ident(self.owned_text(name)),
            Shape::Call(list) => {
                let members = self.tree.members(list);
                NodeKind::Call(Box::new(self.to_node(members[0])?), self.to_nodes(&members[1..])?)
            }
            Shape::Entry { key_start, value } => {
                self.entry_as_call(self.tree[id].key, key_start as usize, value)?
            }
            leaf => NodeKind::Literal(self.literal(leaf)?),
        };
        Ok(Node::parsed(kind, self.to_nodes(self.attrs(id))?, self.span(id)))
    }

    /// Copies each of the nodes into an owned tree.
    pub fn to_nodes(&self, ids: &[Id]) -> Result<Vec<Node>> {
        let mut nodes = Vec::with_capacity(ids.len());
        for &id in ids {
            nodes.push(self.to_node(id)?);
        }
        Ok(nodes)
    }

    /// The value of a leaf that is no identifier. A broken one is null.
    fn literal(&self, leaf: Shape) -> Result<Literal> {
        Ok(match leaf {
            Shape::Str(string) => Literal::String(self.owned_text(string)),
            Shape::Symbol(name) => Literal::Symbol(self.owned_text(name)),
            Shape::Tokens(tokens) => Literal::Tokens(self.owned_text(tokens)),
            Shape::Char(text) => Literal::Char(self.tree.text(text).parse().unwrap_or_default()),
            Shape::Number(token) => return self.number_literal(token),
            Shape::Bool(value) => Literal::Bool(value),
            Shape::Void => Literal::Void,
            _ => Literal::Null,
        })
    }

    #[inline(never)]
    fn owned_text(&self, handle: Span) -> String {
        self.tree.text(handle).into()
    }

    /// Expands a [`Shape::Entry`] into the call of `=` or `:` that it stands for.
    fn entry_as_call(&self, key: Span, key_start: usize, value: Id) -> Result<NodeKind> {
        let head = self.entry_head(key_start)?;
        let value = self.to_node(value)?;

        let operator_span = head.operator_at..head.operator_at + 1;
        let operator = NodeKind::Ident(self.owned_text(operator_span.clone().into()));
        let operator = Node::parsed(operator, Vec::new(), operator_span);

        let key = if self.cursor.slice(head.key.clone()).starts_with_any("\"'") {
            NodeKind::Literal(Literal::String(self.owned_text(key)))
        } else {
            NodeKind::Ident(self.owned_text(key))
        };
        let key = Node::parsed(key, Vec::new(), head.key);
        Ok(NodeKind::Call(Box::new(operator), vec![key, value]))
    }
}
