//! Prints a [`Node`] as text that parses back to the same tree.
//!
//! Every call can be written as `target(arguments)`, which is all that prefix notation does.
//! Natural notation picks a [`Form`] such as `a + b` where it can, and must then guard against two
//! things:
//!
//! - **Precedence.** An operand that binds too loosely for its [`Context`] needs parentheses.
//!   Ordinary ones would add an attribute to the tree, so the printer writes `(@[] a + b) * c`,
//!   which adds none.
//! - **Tokens that run together.** `-(-a)` without its parentheses is `- -a`, and not `--a`.

use alloc::string::String;

use super::lex;
use super::operator::{
    self, BRACES, INDEX, LIST, Level, OF, Precedence, SUFFIX, TUPLE, is_operator_byte,
};
use super::{Literal, Node, NodeKind};
use crate::scan::{self, push_spaces, quoted};
use crate::syntax::{AsciiSearch, DIGITS, keyword_meant_by};

/// The spaces for each level of braces.
const INDENT: usize = 4;

/// Opens parentheses that leave no trace in the tree, because a list of attributes follows the `(`.
const TRACELESS_OPENER: &str = "(@[] ";

/// Chooses how [`print`](super::print) writes calls.
///
/// ```
/// use nesl::les::{self, Notation};
///
/// let nodes = les::parse("a+1")?;
/// assert_eq!(les::print(&nodes, Notation::Natural), "a + 1;\n");
/// assert_eq!(les::print(&nodes, Notation::Prefix), "@+(a, 1);\n");
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Uses operators, brackets and superexpressions, as in `if a < b { f(); }`.
    #[default]
    Natural,
    /// Uses nothing but calls, as in ``if(@<(a, b), @`{}`(f()))``.
    Prefix,
}

/// Prints statements as a file, with each statement of a block on a line of its own.
pub(super) fn file(nodes: &[Node], notation: Notation) -> String {
    let mut printer = Printer::new(notation, Some(0));
    for node in nodes {
        printer.statement(node);
        printer.out.push_str(";\n");
    }
    printer.out
}

/// Prints a statement on one line, without a `;`.
pub(super) fn one_line(node: &Node, notation: Notation) -> String {
    let mut printer = Printer::new(notation, None);
    printer.statement(node);
    printer.out
}

/// Prints a node on one line, so that it can stand after `key =` in canonical text.
pub(super) fn entry_value(node: &Node) -> String {
    let mut printer = Printer { avoids_warnings: true, ..Printer::new(Notation::Natural, None) };
    // The text may also become the only statement of a file.
    if node.attrs().is_empty() && looks_like_bad_entry(node) {
        printer.statement_on_one_line(node);
    } else {
        printer.operand(node, Context::TOP.right_of(Level::Assign.into()));
    }
    printer.out
}

/// Where an operand stands, which decides whether it needs parentheses.
#[derive(Clone, Copy)]
struct Context {
    /// The operator that takes the operand.
    parent: Precedence,
    /// An operator of the parent's level may stand here, as it may on the left of `-`.
    allows_same_level: bool,
    /// Nothing follows the operand, so it may be a `=>`, which takes all to its right.
    is_last: bool,
}

impl Context {
    /// A whole statement or argument.
    const TOP: Self =
        Self { parent: Precedence::of(Level::Top), allows_same_level: true, is_last: true };

    /// The `a` of `a(b)`, `a[b]`, `a!b` and `a++`.
    const BEFORE_POSTFIX: Self =
        Self { parent: Precedence::of(Level::Primary), allows_same_level: true, is_last: false };

    /// The context of the left operand of a binary operator.
    fn left_of(parent: Precedence) -> Self {
        Self { parent, allows_same_level: !parent.is_right_associative(), is_last: false }
    }

    /// The context of the right operand of a binary operation that stands in this context.
    fn right_of(self, parent: Precedence) -> Self {
        let parent = if parent.level == Level::Lambda { Level::Top.into() } else { parent };
        Self { parent, allows_same_level: parent.is_right_associative(), is_last: self.is_last }
    }

    /// The context of the operand of a prefix operation that stands in this context.
    fn after_prefix(self, parent: Precedence) -> Self {
        Self { parent, allows_same_level: true, is_last: self.is_last }
    }

    /// Whether an operand whose own operator has `precedence` can stand here without parentheses.
    fn allows(self, precedence: Precedence) -> bool {
        let binds_tightly = precedence.level > self.parent.level
            || (precedence.level == self.parent.level && self.allows_same_level);
        let swallows_the_rest = precedence.level == Level::Lambda && !self.is_last;
        binds_tightly && !precedence.clashes(self.parent) && !swallows_the_rest
    }
}

/// The syntax that a node is printed with, and its parts in the order of the text.
enum Form<'a> {
    /// An identifier or a literal.
    Leaf,
    /// `f(a, b)`
    Call(&'a Node, &'a [Node]),
    /// `{ a; b; }`
    Braces,
    /// `[a, b]`
    List,
    /// `(a; b)`
    Tuple,
    /// `a[b, c]`
    Index(&'a Node, &'a [Node]),
    /// `A!B` or `A!(B, C)`
    Generic(&'a Node, &'a [Node]),
    /// `a++`
    Suffix(&'a Node, &'a str),
    /// `-a`
    Prefix(&'a str, &'a Node),
    /// `a + b`
    Binary(&'a Node, &'a str, &'a Node),
}

impl<'a> Form<'a> {
    fn of(node: &'a Node, notation: Notation) -> Self {
        let NodeKind::Call(target, args) = node.kind() else { return Self::Leaf };
        // Only an ordinary call has a place for the attributes of its target.
        if notation == Notation::Natural
            && target.attrs().is_empty()
            && let Some(name) = target.as_ident()
            && let Some(form) = Self::special(name, args)
        {
            return form;
        }
        Self::Call(target, args)
    }

    /// The brackets or the operator that a call of `name` can be written with, if any.
    fn special(name: &'a str, args: &'a [Node]) -> Option<Self> {
        match (name, args) {
            (BRACES, _) => Some(Self::Braces),
            (LIST, _) => Some(Self::List),
            (TUPLE, _) => Some(Self::Tuple),
            (INDEX, [left, rest @ ..]) => Some(Self::Index(left, rest)),
            (OF, [left, rest @ ..]) => Some(Self::Generic(left, rest)),
            // Any other operand may need a space, and a dot and a space can be indentation.
            (".", [operand]) if !is_word(operand) => None,
            (_, [operand]) if operator::is_operator(name) => Some(Self::Prefix(name, operand)),
            (_, [operand]) => {
                let suffix = name.strip_prefix(SUFFIX)?;
                let is_suffix = operator::is_operator(suffix) && operator::is_suffix(suffix);
                is_suffix.then_some(Self::Suffix(operand, suffix))
            }
            (_, [left, right]) if can_be_binary(name) => Some(Self::Binary(left, name, right)),
            _ => None,
        }
    }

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

/// Whether `a name b` reads back as a call of `name`. A `!` there starts generic arguments, `++` is
/// a suffix, and `:-` is two tokens after a string.
fn can_be_binary(name: &str) -> bool {
    operator::is_operator(name)
        && name != "!"
        && !operator::is_suffix(name)
        && !name.starts_with(":-")
}

/// Whether a node is printed as an identifier with no `@` and no attributes.
fn is_word(node: &Node) -> bool {
    node.attrs().is_empty() && node.as_ident().is_some_and(lex::is_identifier)
}

/// Whether the identifier `name` can get a warning where it is written bare.
fn looks_foreign(name: &str) -> bool {
    name.contains_only("#") || keyword_meant_by(name).is_some()
}

/// Whether `statement` looks like a mistaken entry, as `a.b = 1`, `a[b] = 1` and `#a = 1` do.
fn looks_like_bad_entry(statement: &Node) -> bool {
    let Form::Binary(target, "=" | ":", _) = Form::of(statement, Notation::Natural) else {
        return false;
    };
    matches!(Form::of(target, Notation::Natural), Form::Binary(_, ".", _) | Form::Index(..))
        || target.as_ident().is_some_and(|name| name.starts_with('#'))
}

struct Printer {
    out: String,
    notation: Notation,
    /// The indentation of the current line, or `None` if all goes on one line.
    indent: Option<usize>,
    /// The end in `out` of the last token that an operator would become part of, such as `@true`.
    open_token_end: Option<usize>,
    /// The text is to be canonical, so spellings that `lint.rs` warns about are not used.
    avoids_warnings: bool,
}

/// Statements and operands, which have attributes and parentheses.
impl Printer {
    fn new(notation: Notation, indent: Option<usize>) -> Self {
        Self { out: String::new(), notation, indent, open_token_end: None, avoids_warnings: false }
    }

    /// Prints a member of a list, which may have attributes and may be a superexpression.
    fn statement(&mut self, node: &Node) {
        let paren_count = self.paren_count(node);
        let attrs = &node.attrs()[..node.attrs().len() - paren_count];
        if !attrs.is_empty() {
            self.list("@[", attrs, ", ", "] ");
        }

        for _ in 0..paren_count {
            self.out.push('(');
        }
        match Form::of(node, self.notation) {
            Form::Call(word, [first, rest @ ..]) if self.is_superexpression(word, first, rest) => {
                self.superexpression(word, first, rest);
            }
            _ => self.expression(node, Context::TOP),
        }
        for _ in 0..paren_count {
            self.out.push(')');
        }
    }

    /// How many of a node's innermost attributes are printed as grouping parentheses.
    fn paren_count(&self, node: &Node) -> usize {
        match self.notation {
            Notation::Natural => {
                node.attrs().iter().rev().take_while(|attr| attr.is_parens_trivia()).count()
            }
            Notation::Prefix => 0,
        }
    }

    /// Prints an operand, in parentheses if its attributes or its context need them.
    fn operand(&mut self, node: &Node, context: Context) {
        let attr_count = node.attrs().len();
        if attr_count == 0 && context.allows(Form::of(node, self.notation).precedence()) {
            self.expression(node, context);
        } else if attr_count > 0 && self.paren_count(node) == attr_count {
            // The node brings its own parentheses.
            self.statement(node);
        } else {
            // A node with attributes prints the `@[` that keeps the parentheses out of the tree.
            self.out.push_str(if attr_count == 0 { TRACELESS_OPENER } else { "(" });
            self.statement(node);
            self.out.push(')');
        }
    }

    /// Whether a call is printed as `word first rest…`. It has to end in braces, and all arguments
    /// but the first have to be words or braces, as in `if a < b { … } else { … }`.
    fn is_superexpression(&self, word: &Node, first: &Node, rest: &[Node]) -> bool {
        let is_braces = |node: &Node| {
            node.attrs().is_empty() && matches!(Form::of(node, self.notation), Form::Braces)
        };
        is_word(word)
            && is_braces(rest.last().unwrap_or(first))
            && rest.iter().all(|particle| is_word(particle) || is_braces(particle))
    }

    fn superexpression(&mut self, word: &Node, first: &Node, rest: &[Node]) {
        self.leaf(word);
        self.out.push(' ');

        let start = self.out.len();
        self.operand(first, Context::TOP);
        // `if -a` would be a subtraction, and `if [a]` an index.
        let first_byte = self.out.as_bytes()[start];
        if first_byte == b'[' || is_operator_byte(first_byte) {
            self.out.insert_str(start, TRACELESS_OPENER);
            self.out.push(')');
        }

        for particle in rest {
            self.out.push(' ');
            self.expression(particle, Context::TOP);
        }
    }
}

/// The forms of a node.
impl Printer {
    /// Prints a node without its attributes. The caller has checked that `context` allows it.
    fn expression(&mut self, node: &Node, context: Context) {
        match Form::of(node, self.notation) {
            Form::Leaf => self.leaf(node),
            Form::Braces => self.braces(node.args()),
            Form::List => self.list("[", node.args(), ", ", "]"),
            Form::Tuple => {
                // `(a)` would only group.
                let closer = if node.args().len() == 1 { ";)" } else { ")" };
                self.list("(", node.args(), "; ", closer);
            }
            Form::Call(target, args) => {
                self.target(target);
                self.list("(", args, ", ", ")");
            }
            Form::Index(left, args) => {
                self.operand(left, Context::BEFORE_POSTFIX);
                self.list("[", args, ", ", "]");
            }
            Form::Generic(left, args) => {
                self.operand(left, Context::BEFORE_POSTFIX);
                self.attach_operator("!");
                match args {
                    [only] if is_word(only) => self.leaf(only),
                    _ => self.list("(", args, ", ", ")"),
                }
            }
            Form::Suffix(operand, name) => {
                self.operand(operand, Context::BEFORE_POSTFIX);
                self.attach_operator(name);
                self.open_token_end = Some(self.out.len());
            }
            Form::Prefix(name, operand) => self.prefix_operation(name, operand, context),
            Form::Binary(left, name, right) => self.binary_operation(left, name, right, context),
        }
    }

    /// Prints the target of an ordinary call. An operator needs no backquotes before a `(`.
    fn target(&mut self, target: &Node) {
        if let Some(name) = target.as_ident()
            && target.attrs().is_empty()
            && operator::is_operator(name.trim_start_matches(SUFFIX))
        {
            self.out.push('@');
            self.out.push_str(name);
        } else {
            self.operand(target, Context::BEFORE_POSTFIX);
        }
    }

    fn prefix_operation(&mut self, name: &str, operand: &Node, context: Context) {
        self.out.push_str(name);
        let start = self.out.len();
        self.operand(operand, context.after_prefix(Precedence::prefix(name)));

        // Without a space, `- -a` would have one operator and `- 1` would be a literal.
        let first_byte = self.out.as_bytes()[start];
        if is_operator_byte(first_byte) || first_byte.is_ascii_digit() {
            self.out.insert(start, ' ');
            if let Some(end) = &mut self.open_token_end
                && *end > start
            {
                *end += 1;
            }
        }
    }

    fn binary_operation(&mut self, left: &Node, name: &str, right: &Node, context: Context) {
        let precedence = Precedence::binary(name);
        self.operand(left, Context::left_of(precedence));

        // Member access has no spaces, except after a digit, where a dot looks like a point.
        let is_member_access = matches!(name, "." | "::" | "?.") && is_word(right);
        if is_member_access && !self.out.ends_with_any(DIGITS) {
            self.attach_operator(name);
        } else {
            push_all(&mut self.out, &[" ", name, " "]);
        }

        self.operand(right, context.right_of(precedence));
    }

    /// Prints an operator directly after its operand, unless the two would be one token.
    fn attach_operator(&mut self, name: &str) {
        if self.open_token_end == Some(self.out.len()) {
            self.out.push(' ');
        }
        self.out.push_str(name);
    }

    fn list(&mut self, opener: &str, nodes: &[Node], separator: &str, closer: &str) {
        self.out.push_str(opener);
        for (index, node) in nodes.iter().enumerate() {
            if index > 0 {
                self.out.push_str(separator);
            }
            self.statement(node);
        }
        self.out.push_str(closer);
    }

    fn braces(&mut self, statements: &[Node]) {
        match self.indent {
            _ if statements.is_empty() => self.out.push_str("{}"),
            None => {
                self.out.push_str("{ ");
                for statement in statements {
                    self.statement_on_one_line(statement);
                    self.out.push_str("; ");
                }
                self.out.push('}');
            }
            Some(outer) => {
                self.out.push('{');
                for statement in statements {
                    self.start_line(outer + INDENT);
                    self.statement(statement);
                    self.out.push(';');
                }
                self.start_line(outer);
                self.out.push('}');
            }
        }
    }

    /// Prints a statement on one line, as `@=(a.b, 1)` if `a.b = 1` would get a warning.
    fn statement_on_one_line(&mut self, statement: &Node) {
        if self.avoids_warnings
            && statement.attrs().is_empty()
            && looks_like_bad_entry(statement)
            && let NodeKind::Call(operator, operands) = statement.kind()
        {
            self.target(operator);
            self.list("(", operands, ", ", ")");
        } else {
            self.statement(statement);
        }
    }

    fn start_line(&mut self, indent: usize) {
        self.indent = Some(indent);
        self.out.push('\n');
        push_spaces(&mut self.out, indent);
    }

    /// Prints an identifier or a literal.
    fn leaf(&mut self, node: &Node) {
        let out = &mut self.out;
        let start = out.len();
        match node.kind() {
            // Without backquotes, `None` and `#` look like the syntax of other languages.
            NodeKind::Ident(name) if self.avoids_warnings && looks_foreign(name) => {
                push_enclosed(out, "@`", name, '`');
            }
            NodeKind::Ident(name) if lex::is_identifier(name) => out.push_str(name),
            NodeKind::Ident(name) => push_enclosed(out, "@`", name, '`'),
            NodeKind::Literal(value) => push_literal(out, value),
            NodeKind::Call(..) => debug_assert!(false, "a call is no leaf"),
        }

        // A name after `@` runs on through the characters of operators, unless it is enclosed.
        if out[start..].starts_with('@') && !out.ends_with_any("`}") {
            self.open_token_end = Some(out.len());
        }
    }
}

/// Appends a literal, with the suffix that gives a number its type back.
fn push_literal(out: &mut String, value: &Literal) {
    let mut integer = itoa::Buffer::new();
    let mut float = ryu::Buffer::new();
    match value {
        Literal::I32(value) => push_all(out, &[integer.format(i64::from(*value))]),
        Literal::U32(value) => push_all(out, &[integer.format(u64::from(*value)), "u"]),
        Literal::I64(value) => push_all(out, &[integer.format(*value), "L"]),
        Literal::U64(value) => push_all(out, &[integer.format(*value), "uL"]),
        Literal::I128(value) => push_all(out, &[integer.format(*value)]),
        Literal::U128(value) => push_all(out, &[integer.format(*value)]),
        Literal::F32(value) => push_all(out, &[float.format(*value), "f"]),
        Literal::F64(value) => push_all(out, &[float.format(*value)]),
        Literal::Bool(value) => out.push_str(if *value { "@true" } else { "@false" }),
        Literal::Char(value) => push_enclosed(out, "'", value.encode_utf8(&mut [0; 4]), '\''),
        Literal::String(text) => quoted::write(out, text),
        Literal::Symbol(name) if lex::is_identifier(name) => push_all(out, &["@@", name]),
        Literal::Symbol(name) => push_enclosed(out, "@@`", name, '`'),
        // Reading turns each CRLF into LF, so a CRLF that is part of the value needs a second CR.
        Literal::Tokens(text) => {
            push_all(out, &["@{", &scan::replace(text, "\r\n", "\r\r\n"), "}"]);
        }
        Literal::Null => out.push_str("@null"),
        Literal::Void => out.push_str("@void"),
    }
}

fn push_all(out: &mut String, parts: &[&str]) {
    for part in parts {
        out.push_str(part);
    }
}

/// Appends `text` with escapes, between an `opener` that ends in `quote` and another `quote`.
fn push_enclosed(out: &mut String, opener: &str, text: &str, quote: char) {
    out.push_str(opener);
    for character in text.chars() {
        if character == '\\' || character < ' ' {
            quoted::write_escape(out, character as u8);
        } else if character == quote {
            out.push('\\');
            out.push(quote);
        } else {
            out.push(character);
        }
    }
    out.push(quote);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Prints the tree that `prefix` spells in natural notation, and checks that it reads back.
    fn natural(prefix: &str) -> String {
        let node: Node = prefix.parse().unwrap();
        let text = one_line(&node, Notation::Natural);
        assert_eq!(text.parse::<Node>().unwrap(), node, "{text}");
        text
    }

    #[test]
    fn an_operand_gets_parentheses_only_where_its_context_needs_them() {
        assert_eq!(natural("@-(@-(a, b), c)"), "a - b - c");
        assert_eq!(natural("@-(a, @-(b, c))"), "a - (@[] b - c)");
        assert_eq!(natural("@+(@<<(a, b), c)"), "(@[] a << b) + c");
        assert_eq!(natural("if(@-(a), {})"), "if (@[] -a) {}");
    }

    #[test]
    fn tokens_that_would_run_together_get_a_space() {
        assert_eq!(natural("@-(@-(a))"), "- -a");
        assert_eq!(natural("@-(1)"), "- 1");
        assert_eq!(natural("@suf++(@suf++(a))"), "a++ ++");
        assert_eq!(natural("@.(@true, x)"), "@true .x");
    }
}
