//! Where formatting Para differs from the shared rules in `fmt/`.

use super::write;
use crate::fmt::{Formatting, Gap, is_unspaced, usual_gap};
use crate::syntax::{Node, Tag};

impl Formatting for super::Language {
    fn indent(&self) -> usize {
        write::INDENT
    }

    fn gap(&self, before: Node<'_>, after: Node<'_>) -> Gap {
        if is_beside_tight_path(before) || is_beside_tight_path(after) {
            return Gap::Space;
        }
        usual_gap(before, after)
    }
}

/// Whether `token` is an operator with an operand such as `g->a`, whose arrow is about to get spaces.
/// The operator then gets them too, since `g -> a*2` would look as if the `*` came first.
fn is_beside_tight_path(token: Node<'_>) -> bool {
    if token.tag() != Tag::Operator || !token.has_parent(Tag::Operation) {
        return false;
    }
    let Some(operation) = token.parent() else { return false };

    for operand in operation.members() {
        if operand.child(Tag::Arrow).is_some_and(is_unspaced) {
            return true;
        }
    }
    false
}
