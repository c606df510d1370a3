//! LES's layout. Blanks are part of its grammar, so some of them have to stay as they are.

use alloc::string::String;

use super::lex;
use super::operator::{Level, Precedence, is_operator_byte};
use super::write::LesStyle;
use crate::fmt::{Formatting, Gap, usual_gap};
use crate::ser::nested::Style;
use crate::syntax::{Node, Tag};

impl Formatting for super::Language {
    fn indent(&self) -> usize {
        LesStyle::INDENT
    }

    fn gap(&self, before: Node<'_>, after: Node<'_>) -> Gap {
        let may_be_tight = |token: Node<'_>| {
            token.tag() == Tag::Operator
                && match token.parent().map(Node::tag) {
                    Some(Tag::Operation) => matches!(
                        Precedence::binary(token.text()).level,
                        Level::Primary | Level::NullDot | Level::Range
                    ),
                    Some(Tag::Prefix) => token == before && token.text().starts_with('`'),
                    Some(Tag::Suffix) => token == after,
                    _ => true,
                }
        };
        let is_missing_between =
            after.tag() == Tag::Separator && matches!(before.tag(), Tag::Separator | Tag::Open);
        // A name after `@` goes on through the characters of operators.
        let would_join =
            before.text().starts_with('@') && is_operator_byte(after.text().as_bytes()[0]);
        let is_label = after.text() == ":";
        match usual_gap(before, after) {
            Gap::None if would_join || is_missing_between => Gap::AsWritten,
            _ if may_be_tight(before) || may_be_tight(after) || is_label => Gap::AsWritten,
            gap => gap,
        }
    }

    fn stays_unindented(&self, token: Node<'_>) -> bool {
        token.text() == "("
            && token.has_parent(Tag::Arguments)
            && !token.cursor().text[..token.start()].ends_with([' ', '\t'])
    }

    /// Each further line of a triple-quoted string loses as much of the first line's margin as it has.
    fn reindent_string(&self, token: Node<'_>, margin: &dyn Fn() -> String) -> Option<String> {
        if !token.text().starts_with("\"\"\"") && !token.text().starts_with("'''") {
            return None;
        }
        let mut cursor = token.syntax.cursor.within(token.span());
        let mut out = String::from(cursor.take_to(cursor.line_end(cursor.pos)));
        let line = (!cursor.at_end()).then(|| cursor.at(cursor.line_start(token.start())))?;
        let (old, new) = (&cursor.bytes()[line.pos..lex::indentation_end(&line)], margin());
        while !cursor.at_end() {
            out.push_str(cursor.take_to(cursor.pos + cursor.newline_len(cursor.pos)));
            cursor.pos +=
                old.iter().zip(cursor.rest().bytes()).take_while(|(a, b)| *a == b).count();
            let rest = cursor.take_to(cursor.line_end(cursor.pos));
            out.extend([if rest.is_empty() { "" } else { &new }, rest]);
        }
        Some(out)
    }
}
