//! Lays a text out, and changes nothing but the blanks between its tokens.

use alloc::{string::String, vec::Vec};

use crate::error::{Error, Result};
use crate::scan::{self, Cursor, push_spaces};
use crate::settings::Options;
use crate::syntax::{Analysis, Grammar, Node, SyntaxTree, Tag};

/// What stands between two tokens on one line.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gap {
    None,
    Space,
    /// A space if there is one now. Its presence may be part of the meaning.
    AsWritten,
}

/// Where a format's layout differs from the usual.
pub(crate) trait Formatting: Grammar {
    /// The width of a level in canonical text.
    fn indent(&self) -> usize;

    fn gap(&self, before: Node<'_>, after: Node<'_>) -> Gap {
        usual_gap(before, after)
    }

    /// Whether a token that starts a line would mean something else after a blank.
    fn stays_unindented(&self, _token: Node<'_>) -> bool {
        false
    }

    /// A token of several lines whose value depends on its line's indentation, for a new `margin`.
    fn reindent_string(&self, _token: Node<'_>, _margin: &dyn Fn() -> String) -> Option<String> {
        None
    }
}

#[inline]
pub(crate) fn usual_gap(before: Node<'_>, after: Node<'_>) -> Gap {
    let is_spaced = match (before.tag(), after.tag()) {
        (_, Tag::Separator)
        | (Tag::Open, Tag::Close)
        | (Tag::Sigil | Tag::Callee, _)
        | (Tag::Name, Tag::Sigil) => false,
        (Tag::Open, _) => before.text() == "{",
        (_, Tag::Close) => after.text() == "}",
        (_, Tag::Open) if after.has_parent(Tag::Arguments) => false,
        (_, Tag::Assign) => after.text() != ":",
        (_, Tag::Type) => after.text() != "?",
        (Tag::Operator, Tag::Number | Tag::Operator) if before.has_parent(Tag::Prefix) => {
            return Gap::AsWritten;
        }
        (Tag::Operator, _) => !before.has_parent(Tag::Prefix),
        _ => true,
    };
    if is_spaced { Gap::Space } else { Gap::None }
}

pub(crate) fn format(
    layout: &'static dyn Formatting,
    text: &str,
    options: &Options,
) -> Result<String> {
    let syntax = SyntaxTree::parse_valid(layout, text, options)?;
    let mut printer = Printer {
        layout,
        options,
        out: String::with_capacity(text.len() + text.len() / 4),
        unit: options.indent.unwrap_or(layout.indent()),
        levels: Vec::new(),
        level: 0,
    };
    printer.document(&syntax);
    if printer.out != text {
        let (again, findings) =
            SyntaxTree::parse(layout, &printer.out, options, Analysis::SyntaxOnly)?;
        let change = first_difference(&syntax, &again).or(findings.errors.first().map(|_| 0));
        if let Some(at) = change {
            let error = Error::unsupported("laying this out would change how it is read")
                .with_hint("add brackets or quotes around it");
            return Err(error.at(at..at).locate(text));
        }
    }
    Ok(printer.out)
}

/// Where a tree first has other tokens or nodes than its formatted twin.
fn first_difference(old: &SyntaxTree<'_>, new: &SyntaxTree<'_>) -> Option<usize> {
    let counts = |node: &Node<'_>| !matches!(node.tag(), Tag::Whitespace | Tag::Prose);
    let mut twins = new.elements().filter(counts);
    let is_same = |node: &Node<'_>| {
        let may_differ = matches!(node.tag(), Tag::MultilineString | Tag::Comment | Tag::String)
            || !node.tag().is_token();
        twins.next().is_some_and(|twin| {
            twin.tag() == node.tag() && (may_differ || twin.span().len() == node.span().len())
        })
    };
    old.elements()
        .filter(counts)
        .find({
            let mut is_same = is_same;
            move |node| !is_same(node)
        })
        .map(Node::start)
}

struct Printer<'a> {
    layout: &'a dyn Formatting,
    options: &'a Options,
    out: String,
    unit: usize,
    /// The levels of the lines on which the open brackets stand, and that of the present line.
    levels: Vec<usize>,
    level: usize,
}

impl Printer<'_> {
    fn document(&mut self, syntax: &SyntaxTree<'_>) {
        let cursor = syntax.cursor;
        self.out.push_str(&cursor.text[..cursor.pos]);
        let (mut before, mut done) = (None::<Node<'_>>, cursor.pos);
        for token in syntax.tokens().filter(|token| token.tag() != Tag::Whitespace) {
            if let Some(before) =
                before.filter(|before| before.tag() != Tag::Prose && token.tag() != Tag::Prose)
            {
                self.gap(cursor.within(done..token.start()), before, token);
            }
            self.token(token);
            (before, done) = (Some(token), token.end());
        }
        if before.is_some_and(|last| last.tag() != Tag::Prose) {
            let rest = cursor.at(cursor.line_end(done));
            let own = &cursor.text[rest.pos..rest.pos + rest.newline_len(rest.pos)];
            push_newline(&mut self.out, if own.is_empty() { cursor.newline() } else { own });
        }
    }

    #[inline]
    fn gap(&mut self, mut gap: Cursor<'_>, before: Node<'_>, after: Node<'_>) {
        let (written, mut lines) = (gap.rest(), 0);
        while written != " " && !gap.at_end() {
            let len = gap.newline_len(gap.pos);
            if len > 0 && lines < 2 {
                push_newline(&mut self.out, &gap.text[gap.pos..gap.pos + len]);
                lines += 1;
            }
            gap.pos = gap.after_spaces(gap.pos + len.max(1));
        }
        if lines > 0 {
            self.level = self.level_of(after);
            return push_spaces(&mut self.out, self.level * self.unit);
        }
        if after.tag() == Tag::Comment {
            return self.out.extend(written.chars().map(|c| if c == '\t' { c } else { ' ' }));
        }
        let is_spaced = match if before.tag() == Tag::Comment {
            Gap::AsWritten
        } else {
            self.layout.gap(before, after)
        } {
            // Spaces would hide the mistake that the warning is about.
            Gap::Space if written.is_empty() => {
                !self.is_doubtful(before) && !self.is_doubtful(after)
            }
            Gap::AsWritten => !written.is_empty(),
            gap => gap == Gap::Space,
        };
        if is_spaced {
            self.out.push(' ');
        }
    }

    fn is_doubtful(&self, token: Node<'_>) -> bool {
        let mut operations =
            token.ancestors().skip(1).take(3).take_while(|node| node.tag() == Tag::Operation);
        token.tag() == Tag::Operator
            && operations.any(|node| self.layout.lint(node, self.options).is_some())
    }

    /// The level of a line that starts with `token`. One that goes on with a member is one deeper.
    fn level_of(&self, token: Node<'_>) -> usize {
        let is_list = |node: Node<'_>| {
            node.tag().is_member_list()
                || matches!(
                    node.tag(),
                    Tag::Parens | Tag::Attributes | Tag::Attributed | Tag::Block | Tag::Document
                )
        };
        let inner = self.levels.last().map_or(0, |level| level + 1);
        if token.tag() == Tag::Close {
            return inner.saturating_sub(1);
        }
        let mut starting = token
            .ancestors()
            .skip(usize::from(token.tag() == Tag::Open))
            .take_while(|node| node.start() == token.start());
        let is_first =
            token.text() == "{" || starting.any(|node| node.parent().is_some_and(is_list));
        if self.layout.stays_unindented(token) { 0 } else { inner + usize::from(!is_first) }
    }

    #[inline]
    fn token(&mut self, token: Node<'_>) {
        match token.tag() {
            Tag::Open => self.levels.push(self.level),
            Tag::Close => self.level = self.level.min(self.levels.pop().unwrap_or(0)),
            Tag::Comment => return self.out.push_str(token.text().trim_end_matches([' ', '\t'])),
            Tag::MultilineString => {
                let (margin, unit) = (" ".repeat(self.level * self.unit), " ".repeat(self.unit));
                return reindent(
                    &mut self.out,
                    token.syntax.cursor.within(token.span()),
                    &margin,
                    &unit,
                    None,
                );
            }
            Tag::String => {
                let margin = || {
                    Cursor::with_newline(&self.out, token.syntax.cursor.newline())
                        .indentation(self.out.len())
                        .into()
                };
                if let Some(text) = self.layout.reindent_string(token, &margin) {
                    return self.out.push_str(&text);
                }
            }
            _ => {}
        }
        self.out.push_str(token.text());
    }
}

/// Ends a line. An LF alone would take a CR at the end of the line's text with it.
#[inline]
pub(crate) fn push_newline(out: &mut String, newline: &str) {
    out.push_str(if newline == "\n" && out.ends_with('\r') { "\r\n" } else { newline });
}

/// Appends a [`Tag::MultilineString`] token with its parts one level inside `margin`, and with `newline` or
/// its own line ends.
fn reindent(
    out: &mut String,
    mut token: Cursor<'_>,
    margin: &str,
    unit: &str,
    newline: Option<&str>,
) {
    loop {
        let line = token.take_to(token.line_end(token.pos));
        out.push_str(if line.starts_with('|') { line } else { scan::trim(line) });
        let end = token.take_to(token.pos + token.newline_len(token.pos));
        if end.is_empty() {
            return;
        }
        push_newline(out, newline.unwrap_or(end));
        token.skip_blanks();
        while token.eat_newline() {
            token.skip_blanks();
        }
        out.extend([margin, if token.rest() == ")" { "" } else { unit }]);
    }
}

/// A canonical [`Tag::MultilineString`] token, for a place in another text.
pub(crate) fn reindented(token: &str, margin: &str, unit: &str, newline: &str) -> String {
    let mut out = String::new();
    reindent(&mut out, Cursor::with_newline(token, "\n"), margin, unit, Some(newline));
    out
}
