//! A Loyc tree that borrows from its text. The parser builds it, the data reader walks it, and
//! [`Node`] is its owned twin.

use alloc::vec::Vec;

use super::number::Number;
use super::{Literal, Node};
use crate::error::{Error, Result};
use crate::number::Num;
use crate::tree::{Id, Span, Tree};

#[derive(Clone, Copy, Default)]
pub(super) struct Form {
    pub shape: Shape,
    /// Links to its attributes.
    pub attrs: Span,
}

#[derive(Clone, Copy, Default)]
pub(super) enum Shape {
    Identifier(Span),
    Str(Span),
    Symbol(Span),
    Tokens(Span),
    Char(char, Span),
    /// An index into `numbers`.
    Number(u32),
    Bool(bool),
    #[default]
    Null,
    Void,
    /// Links to the target and then the arguments.
    Call(Span),
}

impl From<Shape> for Form {
    fn from(shape: Shape) -> Self {
        Self { shape, attrs: Span::default() }
    }
}

/// The root is a call of `{}` whose arguments are the file's statements.
pub(super) struct Syntax<'de> {
    pub tree: Tree<'de, Form>,
    pub numbers: Vec<Number<'de>>,
}

impl Syntax<'_> {
    pub fn shape(&self, id: Id) -> Shape {
        self.tree[id].kind.shape
    }

    pub fn identifier(&self, id: Id) -> Option<&str> {
        if let Shape::Identifier(name) = self.shape(id) { Some(self.tree.text(name)) } else { None }
    }

    /// The target and arguments of a call.
    pub fn call(&self, id: Id) -> Option<(Id, &[Id])> {
        let Shape::Call(links) = self.shape(id) else { return None };
        self.tree.members(links).split_first().map(|(&target, args)| (target, args))
    }

    pub fn args(&self, id: Id) -> &[Id] {
        self.call(id).map_or(&[], |(_, args)| args)
    }

    /// The name that a call calls.
    pub fn callee(&self, id: Id) -> Option<&str> {
        self.identifier(self.call(id)?.0)
    }

    pub fn node(&self, id: Id) -> Result<Node> {
        let span = self.tree[id].span.range();
        let text = |text| self.tree.text(text).into();
        let node = match self.shape(id) {
            Shape::Identifier(name) => Node::ident(self.tree.text(name)),
            Shape::Str(string) => Node::literal(Literal::String(text(string))),
            Shape::Symbol(name) => Node::literal(Literal::Symbol(text(name))),
            Shape::Tokens(tokens) => Node::literal(Literal::Tokens(text(tokens))),
            Shape::Char(only, _) => Node::literal(Literal::Char(only)),
            Shape::Bool(value) => Node::literal(Literal::Bool(value)),
            Shape::Null => Node::literal(Literal::Null),
            Shape::Void => Node::literal(Literal::Void),
            Shape::Number(index) => match &self.numbers[index as usize] {
                Number { value: Some(value), .. } => Node::literal(value.clone()),
                Number { text, .. } => {
                    return Err(Num::parse(text).err().unwrap_or_else(Error::not_plain).at(span));
                }
            },
            Shape::Call(links) => {
                let members = self.tree.members(links);
                Node::call(self.node(members[0])?, self.nodes(&members[1..])?)
            }
        };
        Ok(node
            .with_attrs(self.nodes(self.tree.members(self.tree[id].kind.attrs))?)
            .with_span(span))
    }

    pub fn nodes(&self, ids: &[Id]) -> Result<Vec<Node>> {
        ids.iter().map(|&id| self.node(id)).collect()
    }
}
