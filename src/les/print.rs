//! Trees to text that parses back to the same trees.

use alloc::{format, string::String};

use super::lex;
use super::operator::{
    self, BRACES, INDEX, LIST, Level, OF, Precedence, SUFFIX, TUPLE, is_operator_byte,
};
use super::{Literal, Node, NodeKind};
use crate::scan::{push_spaces, quoted};

/// How [`print`](super::print) writes calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// With operators, brackets and superexpressions: `if a < b { f(); }`.
    #[default]
    Natural,
    /// With nothing but calls: ``if(@<(a, b), @`{}`(f()))``.
    Prefix,
}

pub(super) fn file(nodes: &[Node], notation: Notation) -> String {
    let mut printer = Printer::new(notation, Some(0));
    for node in nodes {
        printer.statement(node);
        printer.out.push_str(";\n");
    }
    printer.out
}

pub(super) fn one_line(node: &Node, notation: Notation) -> String {
    let mut printer = Printer::new(notation, None);
    printer.statement(node);
    printer.out
}

/// A node as it can stand after `key =`.
pub(super) fn value(node: &Node) -> String {
    let mut printer = Printer::new(Notation::Natural, None);
    printer.operand(node, Context::right_of(Level::Assign.into(), true));
    printer.out
}

struct Printer {
    out: String,
    natural: bool,
    /// The indentation of the present line, unless all goes on one.
    indent: Option<usize>,
    /// Where the last token ends that operator characters would run into.
    sticky: usize,
}

/// Where an operand stands.
#[derive(Clone, Copy)]
struct Context {
    parent: Precedence,
    /// An operator of the parent's level may stand here without parentheses.
    same_level: bool,
    /// Nothing follows it, so it may be a `=>`, which takes all to its right.
    last: bool,
}

impl Context {
    const TOP: Self = Self { parent: Precedence::of(Level::Top), same_level: true, last: true };
    const BEFORE_POSTFIX: Self =
        Self { parent: Precedence::of(Level::Primary), same_level: true, last: false };

    fn right_of(parent: Precedence, last: bool) -> Self {
        let parent = if parent.level == Level::Lambda { Level::Top.into() } else { parent };
        Self { parent, same_level: parent.is_right_associative(), last }
    }

    fn takes(self, child: Precedence) -> bool {
        let binds = child.level > self.parent.level
            || (child.level == self.parent.level && self.same_level);
        binds && !child.clashes(self.parent) && (self.last || child.level != Level::Lambda)
    }
}

/// The syntax that a node is printed with.
enum Spelling<'a> {
    Leaf,
    Call(&'a Node, &'a [Node]),
    Braces,
    List,
    Tuple,
    Index(&'a Node, &'a [Node]),
    Generic(&'a Node, &'a [Node]),
    Suffix(&'a Node, &'a str),
    Prefix(&'a str, &'a Node),
    Binary(&'a Node, &'a str, &'a Node),
}

impl Spelling<'_> {
    fn precedence(&self) -> Precedence {
        match self {
            Self::Leaf | Self::Braces | Self::List | Self::Tuple => Level::Atom.into(),
            Self::Call(..) | Self::Index(..) | Self::Generic(..) | Self::Suffix(..) => {
                Level::Primary.into()
            }
            Self::Prefix(name, _) => Precedence::prefix(name),
            Self::Binary(_, name, _) => Precedence::binary(name),
        }
    }
}

impl Printer {
    fn new(notation: Notation, indent: Option<usize>) -> Self {
        Self {
            out: String::new(),
            natural: notation == Notation::Natural,
            indent,
            sticky: usize::MAX,
        }
    }

    fn spelling<'a>(&self, node: &'a Node) -> Spelling<'a> {
        let NodeKind::Call(target, args) = node.kind() else { return Spelling::Leaf };
        let name = target
            .as_ident()
            .filter(|_| self.natural && target.attrs().is_empty())
            .unwrap_or_default();
        let suffix = name
            .strip_prefix(SUFFIX)
            .filter(|rest| operator::is_operator(rest) && operator::is_suffix(rest));
        let is_operator = operator::is_operator(name);
        match (name, args.as_slice(), suffix) {
            (BRACES, ..) => Spelling::Braces,
            (LIST, ..) => Spelling::List,
            (TUPLE, ..) => Spelling::Tuple,
            (INDEX, [left, rest @ ..], _) => Spelling::Index(left, rest),
            (OF, [left, rest @ ..], _) => Spelling::Generic(left, rest),
            (_, [operand], Some(suffix)) => Spelling::Suffix(operand, suffix),
            // A dot and a space at the start of a line would be indentation.
            (_, [operand], _) if is_operator && (name != "." || is_word(operand)) => {
                Spelling::Prefix(name, operand)
            }
            (_, [left, right], _)
                if is_operator
                    && name != "!"
                    && !operator::is_suffix(name)
                    && !name.starts_with(":-") =>
            {
                Spelling::Binary(left, name, right)
            }
            _ => Spelling::Call(target, args),
        }
    }

    /// A member of a list, which may have attributes and be a superexpression.
    fn statement(&mut self, node: &Node) {
        let attrs = node.attrs();
        let parens = if self.natural {
            attrs.iter().rev().take_while(|attr| attr.is_parens_trivia()).count()
        } else {
            0
        };
        if parens < attrs.len() {
            self.list("@[", &attrs[..attrs.len() - parens], ", ", "] ");
        }
        (0..parens).for_each(|_| self.out.push('('));
        if !self.superexpression(node) {
            self.bare(node, Context::TOP);
        }
        (0..parens).for_each(|_| self.out.push(')'));
    }

    fn operand(&mut self, node: &Node, context: Context) {
        if node.attrs().is_empty() && context.takes(self.spelling(node).precedence()) {
            return self.bare(node, context);
        }
        if self.natural
            && !node.attrs().is_empty()
            && node.attrs().iter().all(Node::is_parens_trivia)
        {
            return self.statement(node);
        }
        // A list of attributes, even an empty one, keeps these parentheses out of the tree.
        self.out.push_str(if node.attrs().is_empty() { "(@[] " } else { "(" });
        self.statement(node);
        self.out.push(')');
    }

    /// Prints a call that ends in braces as `word first second { … }`, if it can be one.
    fn superexpression(&mut self, node: &Node) -> bool {
        let Spelling::Call(target, args @ [first, rest @ ..]) = self.spelling(node) else {
            return false;
        };
        let is_braces = |node: &Node| {
            node.attrs().is_empty() && matches!(self.spelling(node), Spelling::Braces)
        };
        if !is_word(target)
            || !args.last().is_some_and(is_braces)
            || !rest.iter().all(|node| is_word(node) || is_braces(node))
        {
            return false;
        }
        self.bare(target, Context::TOP);
        self.out.push(' ');
        let start = self.out.len();
        self.operand(first, Context::TOP);
        // An operator or `[` here would continue the word as an ordinary expression.
        if self.out[start..]
            .starts_with(|c: char| c == '[' || c.is_ascii() && is_operator_byte(c as u8))
        {
            self.out.insert_str(start, "(@[] ");
            self.out.push(')');
        }
        for particle in rest {
            self.out.push(' ');
            self.bare(particle, Context::TOP);
        }
        true
    }

    /// A node without its attributes.
    fn bare(&mut self, node: &Node, context: Context) {
        let spelling = self.spelling(node);
        let precedence = spelling.precedence();
        match spelling {
            Spelling::Leaf => self.leaf(node),
            Spelling::Braces => self.braces(node.args()),
            Spelling::List => self.list("[", node.args(), ", ", "]"),
            Spelling::Tuple => {
                self.list("(", node.args(), "; ", if node.args().len() == 1 { ";)" } else { ")" })
            }
            Spelling::Call(target, args) => {
                match target.as_ident() {
                    Some(name)
                        if target.attrs().is_empty()
                            && operator::is_operator(name.trim_start_matches(SUFFIX)) =>
                    {
                        self.out.extend(["@", name]);
                    }
                    _ => self.operand(target, Context::BEFORE_POSTFIX),
                }
                self.list("(", args, ", ", ")");
            }
            Spelling::Index(left, args) => {
                self.operand(left, Context::BEFORE_POSTFIX);
                self.list("[", args, ", ", "]");
            }
            Spelling::Generic(left, args) => {
                self.operand(left, Context::BEFORE_POSTFIX);
                self.attached("!");
                match args {
                    [only] if is_word(only) => self.leaf(only),
                    _ => self.list("(", args, ", ", ")"),
                }
            }
            Spelling::Suffix(operand, name) => {
                self.operand(operand, Context::BEFORE_POSTFIX);
                self.attached(name);
                self.sticky = self.out.len();
            }
            Spelling::Prefix(name, operand) => self.prefix(
                name,
                operand,
                Context { parent: precedence, same_level: true, ..context },
            ),
            Spelling::Binary(left, name, right) => {
                let same_level = !precedence.is_right_associative();
                self.operand(left, Context { parent: precedence, same_level, last: false });
                if matches!(name, "." | "::" | "?.")
                    && is_word(right)
                    && !self.out.ends_with(|c: char| c.is_ascii_digit())
                {
                    self.attached(name);
                } else {
                    self.out.extend([" ", name, " "]);
                }
                self.operand(right, Context::right_of(precedence, context.last));
            }
        }
    }

    fn prefix(&mut self, name: &str, operand: &Node, context: Context) {
        self.out.push_str(name);
        let start = self.out.len();
        self.operand(operand, context);
        let first = self.out.as_bytes()[start];
        if is_operator_byte(first) || first.is_ascii_digit() {
            self.out.insert(start, ' ');
            self.sticky = self.sticky.saturating_add(usize::from(self.sticky > start));
        }
    }

    /// An operator that follows its operand without a space, unless the two would be one token.
    fn attached(&mut self, name: &str) {
        if self.sticky == self.out.len() {
            self.out.push(' ');
        }
        self.out.push_str(name);
    }

    fn list(&mut self, opener: &str, nodes: &[Node], separator: &str, closer: &str) {
        self.out.push_str(opener);
        for (index, node) in nodes.iter().enumerate() {
            self.out.push_str(if index == 0 { "" } else { separator });
            self.statement(node);
        }
        self.out.push_str(closer);
    }

    fn braces(&mut self, statements: &[Node]) {
        let Some(indent) = self.indent.filter(|_| !statements.is_empty()) else {
            let (opener, closer) = if statements.is_empty() { ("{", "}") } else { ("{ ", "; }") };
            return self.list(opener, statements, "; ", closer);
        };
        let line = |width| {
            let mut line = String::from("\n");
            push_spaces(&mut line, width);
            line
        };
        self.indent = Some(indent + 4);
        let inner = line(indent + 4);
        self.list(
            &format!("{{{inner}"),
            statements,
            &format!(";{inner}"),
            &format!(";{}}}", line(indent)),
        );
        self.indent = Some(indent);
    }

    fn leaf(&mut self, node: &Node) {
        let start = self.out.len();
        let out = &mut self.out;
        match node.kind() {
            NodeKind::Ident(name) if lex::is_identifier(name) => out.push_str(name),
            NodeKind::Ident(name) => enclose(out, "@`", name, '`'),
            NodeKind::Literal(value) => literal(out, value),
            NodeKind::Call(..) => {}
        }
        if out[start..].starts_with('@') && !out.ends_with(['`', '}']) {
            self.sticky = out.len();
        }
    }
}

fn is_word(node: &Node) -> bool {
    node.attrs().is_empty() && node.as_ident().is_some_and(lex::is_identifier)
}

fn literal(out: &mut String, value: &Literal) {
    let mut float = ryu::Buffer::new();
    match value {
        Literal::I32(value) => *out += &format!("{value}"),
        Literal::U32(value) => *out += &format!("{value}u"),
        Literal::I64(value) => *out += &format!("{value}L"),
        Literal::U64(value) => *out += &format!("{value}uL"),
        Literal::I128(value) => *out += &format!("{value}"),
        Literal::U128(value) => *out += &format!("{value}"),
        Literal::F32(value) => out.extend([float.format(*value), "f"]),
        Literal::F64(value) => out.push_str(float.format(*value)),
        Literal::Bool(value) => *out += &format!("@{value}"),
        Literal::Char(value) => enclose(out, "'", value.encode_utf8(&mut [0; 4]), '\''),
        Literal::String(text) => quoted::write(out, text),
        Literal::Symbol(name) if lex::is_identifier(name) => out.extend(["@@", name]),
        Literal::Symbol(name) => enclose(out, "@@`", name, '`'),
        // A reader takes one CR with each LF.
        Literal::Tokens(text) => out.extend(["@{", &text.replace("\r\n", "\r\r\n"), "}"]),
        Literal::Null => out.push_str("@null"),
        Literal::Void => out.push_str("@void"),
    }
}

fn enclose(out: &mut String, opener: &str, text: &str, quote: char) {
    out.push_str(opener);
    for c in text.chars() {
        match c {
            '\\' | '\0'..='\x1f' => quoted::write_escape(out, c as u8),
            _ if c == quote => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out.push(quote);
}
