//! The formatter, which lays a text out and changes nothing but its whitespace.
//!
//! It prints the tokens of the syntax tree in order, and decides anew what stands between them:
//!
//! ```text
//! a={x=1,y=[ 2 ]}      a = { x = 1, y = [2] }
//! b = [            →   b = [
//! 3                        3
//!   ]                  ]
//! ```
//!
//! Line breaks stay where the writer put them, except that a run of blank lines becomes one. Each
//! format states its own rules through [`Formatting`]. Since whitespace can carry meaning, the
//! result is parsed again and compared with the original before it is returned.

mod gap;
mod lines;
mod printer;

use alloc::string::String;

pub(crate) use gap::{Gap, is_unspaced, usual_gap};
pub(crate) use lines::{push_newline, reindented};

use crate::error::{Error, Result};
use crate::settings::Options;
use crate::syntax::{Analysis, Grammar, Node, SyntaxTree, Tag};

/// The rules in which a format's layout differs from the usual one.
pub(crate) trait Formatting: Grammar {
    /// Returns how many spaces one level of indentation has in canonical text.
    fn indent(&self) -> usize;

    /// Decides what stands between two neighbouring tokens on one line. Neither is a comment.
    fn gap(&self, before: Node<'_>, after: Node<'_>) -> Gap {
        usual_gap(before, after)
    }

    /// Whether `token`, which starts a line, would mean something else if it were indented.
    fn stays_unindented(&self, _token: Node<'_>) -> bool {
        false
    }

    /// Rewrites a [`Tag::String`] whose value depends on the indentation of its first line, as
    /// that of a triple-quoted LES string does. `margin` gives that line's new indentation.
    ///
    /// Returns `None` for a string that is printed as it is.
    fn reindent_string(&self, _token: Node<'_>, _margin: &dyn Fn() -> String) -> Option<String> {
        None
    }
}

/// Returns `text` laid out. This fails if the text has a syntax error, or if the new layout would
/// be read differently.
pub(crate) fn format(
    rules: &'static dyn Formatting,
    text: &str,
    options: &Options,
) -> Result<String> {
    let original = SyntaxTree::parse_valid(rules, text, options)?;
    let formatted = printer::print(rules, &original, options);
    if formatted == text {
        return Ok(formatted);
    }

    let (reparsed, findings) = SyntaxTree::parse(rules, &formatted, options, Analysis::SyntaxOnly)?;
    let changed_at = match first_difference(&original, &reparsed) {
        Some(at) => at,
        None if findings.errors.is_empty() => return Ok(formatted),
        // The spans of these errors are those of the new text, which the user never sees.
        None => 0,
    };

    let error = Error::unsupported("laying this out would change how it is read")
        .with_hint("add brackets or quotes around it");
    Err(error.at(changed_at..changed_at).locate(text))
}

/// Whether the text of `syntax` is laid out already.
pub(crate) fn is_formatted(
    rules: &dyn Formatting,
    syntax: &SyntaxTree<'_>,
    options: &Options,
) -> bool {
    printer::print(rules, syntax, options) == syntax.cursor.text
}

/// Returns the offset of the first token or node of `original` that `formatted` does not have in
/// the same place. Whitespace and prose are not compared.
fn first_difference(original: &SyntaxTree<'_>, formatted: &SyntaxTree<'_>) -> Option<usize> {
    let is_compared = |node: &Node<'_>| !matches!(node.tag(), Tag::Whitespace | Tag::Prose);
    let mut new_elements = formatted.elements().filter(is_compared);

    for old in original.elements().filter(is_compared) {
        if !new_elements.next().is_some_and(|new| is_same_element(old, new)) {
            return Some(old.start());
        }
    }
    None
}

/// Whether `new` is what formatting should have made of `old`. Tokens are copied, so it is enough
/// to compare their lengths.
fn is_same_element(old: Node<'_>, new: Node<'_>) -> bool {
    let may_hold_whitespace = !old.tag().is_token()
        || matches!(old.tag(), Tag::MultilineString | Tag::Comment | Tag::String);
    old.tag() == new.tag() && (may_hold_whitespace || old.span().len() == new.span().len())
}
