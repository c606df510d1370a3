//! [`Node`], the public tree of LES code.
//!
//! A node owns its names and children, so that it can be kept, built and changed. Parsing first
//! makes the compact tree of `loyc.rs`, and copies that. `print.rs` turns a node back into text,
//! and `node_serde.rs` lets it be a field of a user's type.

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

/// Whether a [`Node`] is an identifier, a literal or a call, and what it holds.
///
/// ```
/// use nesl::les::{Node, NodeKind};
///
/// let node: Node = "max(a, b)".parse()?;
/// assert!(matches!(node.kind(), NodeKind::Call(_, args) if args.len() == 2));
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum NodeKind {
    /// An identifier with its name. An argument that is left out, as in `f(a,)`, has the empty
    /// name.
    Ident(String),
    /// A literal with its value.
    Literal(Literal),
    /// A call with its target, which is most often an identifier, and its arguments.
    Call(Box<Node>, Vec<Node>),
}

/// The value of a literal.
///
/// A few values have no text, and cannot be printed so that they read back: NaN and infinities,
/// 128-bit integers that a narrower type holds, and token text with unbalanced braces or quotes.
///
/// ```
/// use nesl::les::{Literal, Node};
///
/// let node: Node = "0xFFu".parse()?;
/// assert_eq!(node.as_literal(), Some(&Literal::U32(255)));
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Literal {
    /// An integer without a suffix, such as `7`. A larger one gets the first type below that fits.
    I32(i32),
    /// An unsigned integer, such as `7u`.
    U32(u32),
    /// A long integer, such as `7L`.
    I64(i64),
    /// An unsigned long integer, such as `7uL`.
    U64(u64),
    /// An integer beyond 64 bits.
    I128(i128),
    /// An integer beyond `i128`.
    U128(u128),
    /// A float of single precision, such as `0.5f`.
    F32(f32),
    /// A float of double precision, such as `0.5` or `2d`.
    F64(f64),
    /// The keyword `@true` or `@false`.
    Bool(bool),
    /// A character, such as `'a'`.
    Char(char),
    /// A string, written as `"text"`, `"""text"""` or `'''text'''`.
    String(String),
    /// The name of a symbol, written as `@@name`.
    Symbol(String),
    /// The text inside `@{ … }`.
    Tokens(String),
    /// The keyword `@null`.
    Null,
    /// The keyword `@void`.
    Void,
}

impl Literal {
    /// The value of an integer of any type, if it fits.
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

    /// Creates an identifier. Any name is allowed, and is quoted in print if it needs to be.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// assert_eq!(Node::ident("max age").to_string(), "@`max age`");
    /// ```
    pub fn ident(name: impl Into<String>) -> Self {
        Self::new(NodeKind::Ident(name.into()))
    }

    /// Creates a literal.
    ///
    /// ```
    /// use nesl::les::{Literal, Node};
    ///
    /// assert_eq!(Node::literal(Literal::U32(7)).to_string(), "7u");
    /// ```
    pub fn literal(value: Literal) -> Self {
        Self::new(NodeKind::Literal(value))
    }

    /// Creates a call of `target`. An operation is a call of the operator's name.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// let sum = Node::call(Node::ident("+"), [Node::ident("a"), Node::ident("b")]);
    /// assert_eq!(sum.to_string(), "a + b");
    /// ```
    pub fn call(target: Node, args: impl IntoIterator<Item = Node>) -> Self {
        Self::new(NodeKind::Call(Box::new(target), args.into_iter().collect()))
    }

    /// Returns the node with these attributes in place of its own.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// let node = Node::ident("port").with_attrs([Node::ident("required")]);
    /// assert_eq!(node.to_string(), "@[required] port");
    /// ```
    #[must_use]
    pub fn with_attrs(self, attrs: impl IntoIterator<Item = Node>) -> Self {
        Self { attrs: attrs.into_iter().collect(), ..self }
    }

    /// Creates a node that stands at `span` of a text.
    pub(super) fn parsed(kind: NodeKind, attrs: Vec<Node>, span: Range<usize>) -> Self {
        Self { kind, attrs, span }
    }

    /// Returns what the node is, for matching on. [`NodeKind`] has an example.
    pub fn kind(&self) -> &NodeKind {
        &self.kind
    }

    /// Returns the attributes, outermost first.
    ///
    /// Each pair of grouping parentheses is recorded as the attribute `#trivia_inParens`.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// let node: Node = "@[required] (port)".parse()?;
    /// assert_eq!(node.attrs(), [Node::ident("required"), Node::ident("#trivia_inParens")]);
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn attrs(&self) -> &[Node] {
        &self.attrs
    }

    /// Returns the range of bytes that the node was parsed from, with its attributes and
    /// parentheses.
    ///
    /// A node that was built in code has the span `0..0`.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// let node: Node = "a * (b + c)".parse()?;
    /// assert_eq!(node.args()[1].span(), 4..11);
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Returns the name, if the node is an identifier.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// assert_eq!("port".parse::<Node>()?.as_ident(), Some("port"));
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn as_ident(&self) -> Option<&str> {
        if let NodeKind::Ident(name) = &self.kind { Some(name) } else { None }
    }

    /// Returns the value, if the node is a literal. [`Literal`] has an example.
    pub fn as_literal(&self) -> Option<&Literal> {
        if let NodeKind::Literal(value) = &self.kind { Some(value) } else { None }
    }

    /// Returns the name and the arguments, if the node is a call of an identifier.
    ///
    /// The result is made for slice patterns.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// let node: Node = "!ready".parse()?;
    /// assert!(matches!(node.as_call(), Some(("!", [_operand]))));
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn as_call(&self) -> Option<(&str, &[Node])> {
        Some((self.target()?.as_ident()?, self.args()))
    }

    /// Returns what is called, if the node is a call. That may be any expression.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// let node: Node = "log.warn(text)".parse()?;
    /// assert_eq!(node.target(), Some(&"log.warn".parse()?));
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn target(&self) -> Option<&Node> {
        if let NodeKind::Call(target, _) = &self.kind { Some(target) } else { None }
    }

    /// Returns the arguments of a call. Any other node has none.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// assert_eq!("[a, b]".parse::<Node>()?.args(), [Node::ident("a"), Node::ident("b")]);
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn args(&self) -> &[Node] {
        if let NodeKind::Call(_, args) = &self.kind { args } else { &[] }
    }

    /// Returns the text, if the node is a string literal.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// assert_eq!("\"web\"".parse::<Node>()?.as_str(), Some("web"));
    /// assert_eq!("web".parse::<Node>()?.as_str(), None);
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn as_str(&self) -> Option<&str> {
        if let Literal::String(text) = self.as_literal()? { Some(text) } else { None }
    }

    /// Returns the value, if the node is an integer literal of any type and fits an `i64`.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// assert_eq!("7uL".parse::<Node>()?.as_i64(), Some(7));
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn as_i64(&self) -> Option<i64> {
        self.as_literal()?.as_i128()?.try_into().ok()
    }

    /// Returns the nearest float, if the node is a number literal of any type.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// assert_eq!("7".parse::<Node>()?.as_f64(), Some(7.0));
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn as_f64(&self) -> Option<f64> {
        match *self.as_literal()? {
            Literal::F32(value) => Some(value.into()),
            Literal::F64(value) => Some(value),
            Literal::U128(value) => Some(value as f64),
            ref other => other.as_i128().map(|value| value as f64),
        }
    }

    /// Returns the value, if the node is `true` or `false`, with or without `@`.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// assert_eq!("@true".parse::<Node>()?.as_bool(), Some(true));
    /// assert_eq!("false".parse::<Node>()?.as_bool(), Some(false));
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn as_bool(&self) -> Option<bool> {
        if let Some(&Literal::Bool(value)) = self.as_literal() {
            Some(value)
        } else {
            self.as_ident()?.parse().ok()
        }
    }

    /// Whether the node is the attribute that stands for a pair of grouping parentheses.
    pub(super) fn is_parens_trivia(&self) -> bool {
        self.as_ident() == Some(IN_PARENS) && self.attrs.is_empty()
    }

    /// Returns the same tree without any `#trivia_inParens`, so that meanings can be compared.
    ///
    /// ```
    /// # use nesl::les::Node;
    /// let node: Node = "a + (b * c)".parse()?;
    /// assert_eq!(node.without_parens(), "a + b * c".parse()?);
    /// # Ok::<(), nesl::Error>(())
    /// ```
    #[must_use]
    pub fn without_parens(mut self) -> Self {
        self.remove_parens();
        self
    }

    fn remove_parens(&mut self) {
        if let NodeKind::Call(target, args) = &mut self.kind {
            target.remove_parens();
            for arg in args {
                arg.remove_parens();
            }
        }

        self.attrs.retain(|attr| !attr.is_parens_trivia());
        for attr in &mut self.attrs {
            attr.remove_parens();
        }
    }

    /// Parses from the cursor to the end of its text. One statement gives its own tree, and none or
    /// several give a call of `{}`.
    pub(super) fn parse(cursor: Cursor<'_>, max_depth: usize) -> Result<Self> {
        let loyc = super::lower::load(cursor, max_depth)?;
        match loyc.args(loyc.tree.root) {
            &[only] => loyc.to_node(only),
            _ => loyc.to_node(loyc.tree.root),
        }
    }
}

/// Compares two trees, and ignores their spans.
impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.attrs == other.attrs
    }
}

/// Parses one statement. A text with none or several gives a call of `{}`.
///
/// # Errors
///
/// Fails if the text is not valid LES, or nests deeper than 128 levels.
impl FromStr for Node {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(Cursor::new(text), crate::Options::new().max_depth)
            .map_err(|error| error.locate(text))
    }
}

/// Prints the tree in [natural notation](Notation::Natural) on one line.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print::one_line(self, Notation::Natural))
    }
}

/// Prints the tree in [prefix notation](Notation::Prefix) on one line.
impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print::one_line(self, Notation::Prefix))
    }
}
