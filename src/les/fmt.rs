//! Where formatting LES differs from the shared rules in `fmt/`.
//!
//! Blanks are part of LES's grammar: `f(x)` is a call where `f (x)` is a superexpression, and
//! `a - -b` has two operators where `a--b` has one. So some gaps have to stay as they are written.

use alloc::string::String;

use super::operator::{Level, Precedence, is_operator_byte};
use super::strings;
use super::write::LesStyle;
use crate::fmt::{Formatting, Gap, usual_gap};
use crate::ser::nested::Style;
use crate::syntax::{Node, Tag};

impl Formatting for super::Language {
    fn indent(&self) -> usize {
        LesStyle::INDENT
    }

    fn gap(&self, before: Node<'_>, after: Node<'_>) -> Gap {
        // A colon may follow a label, as in `a: 1`, or be an operator, as in `c ? a : b`.
        if keeps_gap_after(before) || keeps_gap_before(after) || after.text() == ":" {
            return Gap::AsWritten;
        }
        match usual_gap(before, after) {
            Gap::None if would_join(before, after) || has_missing_item(before, after) => {
                Gap::AsWritten
            }
            gap => gap,
        }
    }

    /// A `(` that starts a line can hold the arguments of a call, but not after a blank.
    fn stays_unindented(&self, token: Node<'_>) -> bool {
        token.text() == "("
            && token.has_parent(Tag::Arguments)
            && !token.cursor().text[..token.start()].ends_with([' ', '\t'])
    }

    /// The further lines of a triple-quoted string lose the indentation of its first line when they
    /// are read. To keep the string's value, each trades the old indentation for the new one.
    fn reindent_string(&self, token: Node<'_>, indentation: &dyn Fn() -> String) -> Option<String> {
        let mut cursor = token.cursor().within(token.span());
        if !strings::starts_triple_quoted(&cursor) {
            return None;
        }
        let first_line = cursor.take_to(cursor.line_end(cursor.pos));
        if cursor.at_end() {
            return None;
        }

        let old_indentation = strings::line_indentation(&cursor, token.start());
        let new_indentation = indentation();
        let mut out = String::from(first_line);
        while !cursor.at_end() {
            let newline = cursor.take_to(cursor.pos + cursor.newline_len(cursor.pos));
            out.push_str(newline);

            strings::skip_indentation(&mut cursor, old_indentation);
            let line = cursor.take_to(cursor.line_end(cursor.pos));
            if !line.is_empty() {
                out.push_str(&new_indentation);
                out.push_str(line);
            }
        }
        Some(out)
    }
}

/// Whether `token` is an operator after which the gap stays as it is written.
fn keeps_gap_after(token: Node<'_>) -> bool {
    if token.tag() != Tag::Operator {
        return false;
    }
    match token.parent().map(Node::tag) {
        Some(Tag::Operation) => is_often_unspaced(token.text()),
        Some(Tag::Prefix) => token.text().starts_with('`'),
        Some(Tag::Suffix) => false,
        // The `!` of `List!T`.
        _ => true,
    }
}

/// Whether `token` is an operator before which the gap stays as it is written.
fn keeps_gap_before(token: Node<'_>) -> bool {
    if token.tag() != Tag::Operator {
        return false;
    }
    match token.parent().map(Node::tag) {
        Some(Tag::Operation) => is_often_unspaced(token.text()),
        Some(Tag::Prefix) => false,
        // The `++` of `a++`, or the `!` of `List!T`.
        _ => true,
    }
}

/// Whether a binary operator is one that people write without spaces, as in `a.b`, `a::b` and
/// `1..5`.
fn is_often_unspaced(operator: &str) -> bool {
    matches!(Precedence::binary(operator).level, Level::Primary | Level::NullDot | Level::Range)
}

/// Whether two tokens would be one without a gap. A name after `@` runs on through operators.
fn would_join(before: Node<'_>, after: Node<'_>) -> bool {
    before.text().starts_with('@') && after.text().bytes().next().is_some_and(is_operator_byte)
}

/// Whether an item is left out between two tokens, as in `[1, , 2]`.
fn has_missing_item(before: Node<'_>, after: Node<'_>) -> bool {
    matches!(before.tag(), Tag::Separator | Tag::Open) && after.tag() == Tag::Separator
}
