use alloc::{boxed::Box, string::String, vec::Vec};
use core::{fmt, ops::Range, str::FromStr};

use super::operator::IN_PARENS;
use super::print::{self, Notation};
use crate::error::{Error, Result};
use crate::scan::Cursor;

/// A Loyc tree: an identifier, a literal or a call, with attributes.
///
/// Operators and brackets are calls too: `a + b` calls `+`, and `{ a; }` calls `{}`. Two nodes are
/// equal whatever their spans. `Display` prints natural notation on one line.
///
/// ```
/// use nesl::les::Node;
///
/// let node: Node = "size > 5".parse()?;
/// let Some((">", [left, right])) = node.as_call() else { panic!("not a comparison") };
/// assert_eq!((left.as_ident(), right.as_i64(), right.span()), (Some("size"), Some(5), 7..8));
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// As a field it captures its expression from LES, and is written back as code. Other formats get
/// the tree as data. It cannot be read inside `flatten` or an untagged or internally tagged enum.
#[derive(Clone)]
pub struct Node {
    kind: NodeKind,
    attrs: Vec<Node>,
    span: Range<usize>,
}

/// What a [`Node`] is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum NodeKind {
    /// A name. A missing argument is the empty name.
    Ident(String),
    /// A literal.
    Literal(Literal),
    /// A target, most often an identifier, and its arguments.
    Call(Box<Node>, Vec<Node>),
}

/// The value of a literal.
///
/// A few values have no text, and cannot be printed so that they read back: NaN and infinities,
/// 128-bit integers that a narrower type holds, and token text with unbalanced braces or quotes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Literal {
    /// `7`
    I32(i32),
    /// `7u`
    U32(u32),
    /// `7L`
    I64(i64),
    /// `7uL`
    U64(u64),
    /// An integer beyond 64 bits.
    I128(i128),
    /// An integer beyond `i128`.
    U128(u128),
    /// `0.5f`
    F32(f32),
    /// `0.5`
    F64(f64),
    /// `@true` or `@false`
    Bool(bool),
    /// `'a'`
    Char(char),
    /// `"text"`, `"""text"""` or `'''text'''`
    String(String),
    /// `@@name`
    Symbol(String),
    /// The text inside `@{ … }`.
    Tokens(String),
    /// `@null`
    Null,
    /// `@void`
    Void,
}

impl Literal {
    pub(super) fn as_i128(&self) -> Option<i128> {
        match *self {
            Self::I32(value) => Some(value.into()),
            Self::U32(value) => Some(value.into()),
            Self::I64(value) => Some(value.into()),
            Self::U64(value) => Some(value.into()),
            Self::I128(value) => Some(value),
            Self::U128(value) => value.try_into().ok(),
            _ => None,
        }
    }
}

impl Node {
    fn new(kind: NodeKind) -> Self {
        Self { kind, attrs: Vec::new(), span: 0..0 }
    }

    /// An identifier. Any name is allowed.
    pub fn ident(name: impl Into<String>) -> Self {
        Self::new(NodeKind::Ident(name.into()))
    }

    /// A literal.
    pub fn literal(value: Literal) -> Self {
        Self::new(NodeKind::Literal(value))
    }

    /// A call.
    pub fn call(target: Node, args: impl IntoIterator<Item = Node>) -> Self {
        Self::new(NodeKind::Call(Box::new(target), args.into_iter().collect()))
    }

    /// The node with these attributes in place of its own.
    #[must_use]
    pub fn with_attrs(self, attrs: impl IntoIterator<Item = Node>) -> Self {
        Self { attrs: attrs.into_iter().collect(), ..self }
    }

    pub(super) fn with_span(self, span: Range<usize>) -> Self {
        Self { span, ..self }
    }

    /// What the node is.
    pub fn kind(&self) -> &NodeKind {
        &self.kind
    }

    /// The attributes, outermost first. Each pair of grouping parentheses is a `#trivia_inParens`.
    pub fn attrs(&self) -> &[Node] {
        &self.attrs
    }

    /// The bytes it was parsed from, with attributes and parentheses, or `0..0` if it was built.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The name, if this is an identifier.
    pub fn as_ident(&self) -> Option<&str> {
        if let NodeKind::Ident(name) = &self.kind { Some(name) } else { None }
    }

    /// The value, if this is a literal.
    pub fn as_literal(&self) -> Option<&Literal> {
        if let NodeKind::Literal(value) = &self.kind { Some(value) } else { None }
    }

    /// The name and arguments, if this is a call of an identifier. Made for slice patterns.
    pub fn as_call(&self) -> Option<(&str, &[Node])> {
        Some((self.target()?.as_ident()?, self.args()))
    }

    /// What is called, if this is a call.
    pub fn target(&self) -> Option<&Node> {
        if let NodeKind::Call(target, _) = &self.kind { Some(target) } else { None }
    }

    /// The arguments of a call. Any other node has none.
    pub fn args(&self) -> &[Node] {
        if let NodeKind::Call(_, args) = &self.kind { args } else { &[] }
    }

    /// The text, if this is a string literal.
    pub fn as_str(&self) -> Option<&str> {
        if let Literal::String(text) = self.as_literal()? { Some(text) } else { None }
    }

    /// The value, if this is an integer literal of any type that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_literal()?.as_i128()?.try_into().ok()
    }

    /// The nearest float, if this is a number literal.
    pub fn as_f64(&self) -> Option<f64> {
        match *self.as_literal()? {
            Literal::F32(value) => Some(value.into()),
            Literal::F64(value) => Some(value),
            Literal::U128(value) => Some(value as f64),
            ref other => other.as_i128().map(|value| value as f64),
        }
    }

    /// The value, if this is `true` or `false`, with or without `@`.
    pub fn as_bool(&self) -> Option<bool> {
        if let Some(&Literal::Bool(value)) = self.as_literal() {
            Some(value)
        } else {
            self.as_ident()?.parse().ok()
        }
    }

    pub(super) fn is_parens_trivia(&self) -> bool {
        self.as_ident() == Some(IN_PARENS) && self.attrs.is_empty()
    }

    /// The same tree without any `#trivia_inParens`, for comparing meanings.
    #[must_use]
    pub fn without_parens(self) -> Self {
        let all = |nodes: Vec<Node>| nodes.into_iter().map(Self::without_parens).collect();
        let kind = match self.kind {
            NodeKind::Call(target, args) => {
                NodeKind::Call(Box::new(target.without_parens()), all(args))
            }
            leaf => leaf,
        };
        let mut attrs = self.attrs;
        attrs.retain(|attr| !attr.is_parens_trivia());
        Self { kind, attrs: all(attrs), span: self.span }
    }

    /// Parses the rest of a text. Any number of statements but one gives a call of `{}`.
    pub(super) fn parse(cursor: Cursor<'_>, max_depth: usize) -> Result<Self> {
        let loyc = super::lower::load(cursor, max_depth)?;
        match loyc.args(loyc.tree.root) {
            &[only] => loyc.node(only),
            _ => loyc.node(loyc.tree.root),
        }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.attrs == other.attrs
    }
}

/// Parses one statement. Any other number of them gives a call of `{}`.
impl FromStr for Node {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(Cursor::new(text), crate::Options::new().max_depth)
            .map_err(|error| error.locate(text))
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print::one_line(self, Notation::Natural))
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print::one_line(self, Notation::Prefix))
    }
}
