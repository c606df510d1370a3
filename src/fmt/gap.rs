//! The spacing between two tokens on one line, as most formats have it.

use crate::syntax::{Node, Tag};

/// What stands between two tokens on one line.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gap {
    /// The tokens touch.
    None,
    /// One space.
    Space,
    /// One space if the text has any whitespace there, because that may be part of the meaning.
    AsWritten,
}

impl Gap {
    #[inline]
    fn space_if(is_spaced: bool) -> Self {
        if is_spaced { Self::Space } else { Self::None }
    }
}

/// Returns the gap between two neighbouring tokens in a format that has no rule of its own for them.
#[inline]
pub(crate) fn usual_gap(before: Node<'_>, after: Node<'_>) -> Gap {
    match (before.tag(), after.tag()) {
        // Nothing splits `1,` or `{}` or `$a` or `f(` or `a.`.
        (_, Tag::Separator)
        | (Tag::Open, Tag::Close)
        | (Tag::Sigil | Tag::Callee, _)
        | (Tag::Name, Tag::Sigil) => Gap::None,

        // Only braces have spaces inside: `{ a = 1 }`, but `[1]` and `(1)`.
        (Tag::Open, _) => Gap::space_if(before.text() == "{"),
        (_, Tag::Close) => Gap::space_if(after.text() == "}"),
        (_, Tag::Open) if after.has_parent(Tag::Arguments) => Gap::None,

        // `a = 1` and `:: int` have a space, but `a: 1` and `int?` have none.
        (_, Tag::Assign) => Gap::space_if(after.text() != ":"),
        (_, Tag::Type) => Gap::space_if(after.text() != "?"),

        // A prefix operator touches its operand, unless the two could become one token, as they
        // would in `- 1` and `- -x`.
        (Tag::Operator, Tag::Number | Tag::Operator) if before.has_parent(Tag::Prefix) => {
            Gap::AsWritten
        }
        (Tag::Operator, _) if before.has_parent(Tag::Prefix) => Gap::None,

        // Spaces would turn `us-east-1` into an obvious subtraction that its writer never meant.
        (Tag::Operator, _) if is_unspaced_infix(before) => Gap::None,
        (_, Tag::Operator) if is_unspaced_infix(after) => Gap::None,

        _ => Gap::Space,
    }
}

/// Whether `operator` stands between two operands with no whitespace on either side.
fn is_unspaced_infix(operator: Node<'_>) -> bool {
    operator.has_parent(Tag::Operation) && is_unspaced(operator)
}

/// Whether `token` has no whitespace on either side.
pub(crate) fn is_unspaced(token: Node<'_>) -> bool {
    let [before, after] = token.bytes_around();
    !before.is_ascii_whitespace() && !after.is_ascii_whitespace()
}
