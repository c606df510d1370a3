//! Searches through a syntax tree.
//!
//! They take their condition as a trait object. `Iterator::find` is compiled again for each closure,
//! together with all adapters before it, and editing has many such searches.

use crate::syntax::{Node, SyntaxTree, Tag};

type Condition<'a, 's> = &'a dyn Fn(Node<'s>) -> bool;

/// The innermost of `node` and the nodes around it that meets a condition.
pub(crate) fn ancestor<'s>(node: Node<'s>, condition: Condition<'_, 's>) -> Option<Node<'s>> {
    node.ancestors().find(|&ancestor| condition(ancestor))
}

/// The last element that meets a condition. A node follows its children, so of several nodes inside
/// each other this is the outermost.
pub(super) fn last_element<'s>(
    syntax: &'s SyntaxTree<'s>,
    condition: Condition<'_, 's>,
) -> Option<Node<'s>> {
    syntax.elements().rfind(|&element| condition(element))
}

/// Whether the tree has a token or node with this tag.
pub(crate) fn has_element(syntax: &SyntaxTree<'_>, tag: Tag) -> bool {
    last_element(syntax, &|element| element.tag() == tag).is_some()
}
