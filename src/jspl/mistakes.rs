//! Errors, told apart by what the writer most likely meant.

use alloc::format;
use core::ops::Range;

use crate::error::{Error, ErrorKind, Found, words};
use crate::scan::Cursor;

const EQUALS: &str = "`=` is an operator in JSPL; write `key: value`";

/// No value starts at the cursor.
#[cold]
pub(super) fn value(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("a value");
    match cursor.peek() {
        b',' | b';' => error.with_hint("add the value, or remove the extra separator"),
        b'(' => error.with_hint("group with `{ }`, and write a call with no space before its `(`"),
        b']' | b'}' | b')' => error.with_hint("add the value, or remove the bracket"),
        _ => error,
    }
}

/// The line after `key:` is another entry, or the block ends.
#[cold]
pub(super) fn no_value(cursor: &Cursor<'_>, key: Range<usize>) -> Error {
    let name = words::in_backticks(cursor.text[key.clone()].trim_matches('"'));
    let hint = if cursor.text[key.end..cursor.line_end(key.end)].contains('#') {
        "`#` starts a comment, so put the value in double quotes"
    } else {
        "indentation does not nest; write a value, or `{` and the entries"
    };
    Error::syntax(key, format!("{name} has no value")).with_hint(hint)
}

/// An operator at `span` ends its line or its container.
#[cold]
pub(super) fn no_operand(cursor: &Cursor<'_>, span: Range<usize>) -> Error {
    let word = &cursor.text[span.clone()];
    let line = &cursor.text[cursor.line_start(span.start)..span.end];
    let hint = if line.contains("//") && !line.contains("://") || line.contains("/*") {
        "start a comment with `#`"
    } else if line.trim_start().starts_with("- ") {
        "items have no dash; write `[a, b]`"
    } else if word.contains(char::is_alphanumeric) {
        "put text of several words in double quotes, and `:` after a key"
    } else {
        "start the operand on the operator's line"
    };
    Error::syntax(span, format!("the operator {} has no right operand", words::in_backticks(word)))
        .with_hint(hint)
}

#[cold]
pub(super) fn not_an_entry(text: &str, span: Range<usize>) -> Error {
    let hint = match text.as_bytes()[span.start] {
        b'[' if text[span.start + 1..].starts_with(|c: char| c.is_ascii_alphabetic()) => {
            "JSPL has no `[section]` headers; write `section: { … }`"
        }
        b'/' => "start a comment with `#`",
        _ => "write `key: value`, or put values in `[ ]`",
    };
    Error::syntax(span, "this value is not an entry").with_hint(hint)
}

#[cold]
pub(super) fn bad_key(text: &str, span: Range<usize>) -> Error {
    Error::syntax(span.clone(), format!("{} cannot be a key", words::in_backticks(&text[span])))
        .with_hint("put it in double quotes")
}

/// No separator follows a member.
#[cold]
pub(super) fn separator(cursor: &Cursor<'_>, in_block: bool) -> Error {
    match cursor.peek() {
        b'(' => value(cursor),
        b':' => cursor
            .error("this `:` follows no key")
            .with_hint("put the key, or the whole value, in double quotes"),
        _ if in_block => cursor
            .expected("`;`, `,` or a new line")
            .with_hint("separate the entries, or put the value in double quotes"),
        _ => cursor.expected("`,`").with_hint("items and arguments need commas between them"),
    }
}

/// `port = 80` and `80 // web` are valid calls of `=` and `//`, noticed only when they do not fit.
pub(super) fn unmeant_operator(error: Error, text: &str) -> Error {
    let value = error.span().and_then(|span| text.get(span)).unwrap_or_default();
    let is_sugar = error.found() == Some(&Found::Object) && !value.starts_with('{');
    let hint = match (error.found(), error.kind()) {
        (Some(Found::Missing(name)), _) if text.contains(&format!("{name} = ")) => EQUALS,
        (_, ErrorKind::UnknownField) if value == "=" => EQUALS,
        _ if is_sugar && value.contains(" //") => {
            "`//` is an operator in JSPL; start a comment with `#`"
        }
        _ if is_sugar => "this reads as a call, an operator or a pair; put text in double quotes",
        _ => return error,
    };
    error.with_hint(hint)
}
