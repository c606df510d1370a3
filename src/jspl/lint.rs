//! Warnings about valid JSPL that almost surely means something else.
//!
//! Any word is a value and any word between two values is an operator, so habits from other formats
//! often parse. `port = 80` is a call of `=`, and `title: my first post` is a call of `first`.

use super::lex;
use crate::error::{Error, ErrorKind, format, words};
use crate::syntax::{Node, Tag, foreign_keyword};

/// Returns the warning about one token or node of the syntax tree, if it deserves one.
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    match node.tag() {
        Tag::Name | Tag::Key | Tag::Callee if node.text().starts_with('\'') => {
            Some(single_quotes(node))
        }
        Tag::Name | Tag::Key | Tag::Callee | Tag::Operator if is_meant_as_comment(node) => {
            Some(slash_comment(node))
        }
        Tag::Name => foreign_keyword(node),
        Tag::Operation => unmeant_operator(node),
        _ => None,
    }
}

/// The warning for `name: 'web'`, whose value includes the quotes.
fn single_quotes(word: Node<'_>) -> Error {
    let message =
        format!("the single quotes are part of the text {}", words::in_quotes(word.text()));
    Error::new(ErrorKind::QuotesInString, message)
        .with_hint("use double quotes in their place, or around them to keep them")
        .at(word.span())
}

/// The warning for `port: 80 // web`, which is a call of `//`.
fn slash_comment(word: Node<'_>) -> Error {
    Error::new(ErrorKind::CommentInString, "`//` starts no comment, so this is read as data")
        .with_hint("start a comment with `#`, or put text in double quotes")
        .at(word.span())
}

/// Whether a word looks like the start of a `//` comment.
///
/// `//host/share` is a fine value, so a longer word counts only where it stands for an entry.
fn is_meant_as_comment(word: Node<'_>) -> bool {
    word.text().starts_with("//")
        && (word.text() == "//"
            || word.tag() == Tag::Key
            || word.parent().is_some_and(|parent| parent.has_parent(Tag::Spread)))
}

/// Warns about an operation that was meant as an entry, or as text of several words.
fn unmeant_operator(operation: Node<'_>) -> Option<Error> {
    let operator = operation.child(Tag::Operator)?;
    let left = operation.members().next()?;
    // `'two more words'` has its warning from the first word, and one is enough.
    if operation.children().any(is_word_with_warning) {
        return None;
    }

    let is_meant_as_entry = operator.text() == "="
        && operation.has_parent(Tag::Spread)
        && matches!(left.tag(), Tag::Name | Tag::String);
    let hint = if is_meant_as_entry {
        "write `key: value` for an entry, or `\"=\": [a, b]` for the operation"
    } else if is_meant_as_text(operation, operator.text()) || is_meant_as_pattern(operation) {
        "put text in double quotes, or write the operation as `operator(a, b)`"
    } else {
        return None;
    };

    let message =
        format!("{} is read as an operator with operands", words::in_backticks(operator.text()));
    Some(Error::new(ErrorKind::UnmeantOperator, message).with_hint(hint).at(operator.span()))
}

/// Whether a part of an operation is a word that gets a warning of its own.
fn is_word_with_warning(part: Node<'_>) -> bool {
    part.text().starts_with(['\'', '/']) && part.tag() != Tag::Operation && lint(part).is_some()
}

/// Whether an operation reads like prose, as `salt and pepper` does and `$a and $b` does not.
fn is_meant_as_text(operation: Node<'_>, operator: &str) -> bool {
    let is_ordinary_word =
        lex::precedence(operator) == lex::LOOSEST || operator.starts_with(char::is_alphabetic);
    let is_bare =
        |operand: Node<'_>| matches!(operand.tag(), Tag::Name | Tag::Number | Tag::Keyword);

    is_ordinary_word
        && operation.members().any(|operand| operand.tag() == Tag::Name)
        && operation.members().all(is_bare)
}

/// Whether an operation has a symbol as an operand, as the schedule `*/5 * * * *` has. Of several
/// such operations inside each other, only the innermost counts.
fn is_meant_as_pattern(operation: Node<'_>) -> bool {
    let has_symbol = |operation: Node<'_>| {
        operation.members().any(|operand| {
            operand.tag() == Tag::Name && !operand.text().contains(char::is_alphabetic)
        })
    };
    has_symbol(operation)
        && !operation.members().any(|inner| inner.tag() == Tag::Operation && has_symbol(inner))
}
