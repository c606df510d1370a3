//! Valid text that almost surely means something else.

use alloc::format;

use super::lex;
use crate::error::{Error, ErrorKind, words};
use crate::syntax::{Node, Tag};

pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    let (kind, message, hint) = match node.tag() {
        Tag::Name | Tag::Key | Tag::Callee if node.text().starts_with('\'') => (
            ErrorKind::QuotesInString,
            format!("the single quotes are part of the text {}", words::in_quotes(node.text())),
            "use double quotes in their place, or around them to keep them",
        ),
        Tag::Name | Tag::Key | Tag::Callee | Tag::Operator
            if node.text().starts_with("//") && is_comment(node) =>
        {
            (
                ErrorKind::CommentInString,
                "`//` starts no comment, so this is read as data".into(),
                "start a comment with `#`, or put text in double quotes",
            )
        }
        Tag::Operation => return operation(node),
        _ => return None,
    };
    Some(Error::new(kind, message).with_hint(hint).at(node.span()))
}

/// `//host/share` is a fine value.
fn is_comment(word: Node<'_>) -> bool {
    word.text() == "//"
        || word.tag() == Tag::Key
        || word.parent().is_some_and(|parent| parent.has_parent(Tag::Spread))
}

fn operation(node: Node<'_>) -> Option<Error> {
    let (operator, first) = (node.child(Tag::Operator)?, node.members().next()?);
    // Such a line has its warning from the word that causes it, or from the operation inside.
    let is_told = |part: Node<'_>| {
        part.text().starts_with(['\'', '/']) && part.tag() != Tag::Operation && lint(part).is_some()
    };
    if node.children().any(is_told) {
        return None;
    }
    let is_text =
        |operand: Node<'_>| matches!(operand.tag(), Tag::Name | Tag::Number | Tag::Keyword);
    let has_word = node.members().any(|operand| operand.tag() == Tag::Name);
    let is_word =
        lex::precedence(operator.text()) == 0 || operator.text().starts_with(char::is_alphabetic);
    let hint = match operator.text() {
        "=" if node.has_parent(Tag::Spread) && matches!(first.tag(), Tag::Name | Tag::String) => {
            "write `key: value` for an entry, or `\"=\": [a, b]` for the operation"
        }
        _ if is_word && has_word && node.members().all(is_text) => {
            "put text in double quotes, or write the operation as `operator(a, b)`"
        }
        _ => return None,
    };
    let message =
        format!("{} is read as an operator with operands", words::in_backticks(operator.text()));
    Some(Error::new(ErrorKind::UnmeantOperator, message).with_hint(hint).at(operator.span()))
}
