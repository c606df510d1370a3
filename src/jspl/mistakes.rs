//! JSPL's syntax errors, each with a hint at what the writer most likely meant.
//!
//! The parser calls these once it knows that the text is invalid. They look at the text around the
//! fault for the habits of YAML, TOML and JavaScript. A wrong guess costs only a poor hint.

use core::ops::Range;

use crate::error::{Error, ErrorKind, Found, format, words};
use crate::scan::{self, Cursor};
use crate::syntax::AsciiSearch;

const EQUALS_HINT: &str = "`=` is an operator in JSPL; write `key: value`";

/// The error for a place where a value must start and none does, as in `[1, , 2]`.
#[cold]
pub(super) fn expected_value(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("a value");
    match cursor.peek() {
        b',' | b';' => error.with_hint("add the value, or remove the extra separator"),
        b'(' => error.with_hint("group with `{ }`, and write a call with no space before its `(`"),
        b']' | b'}' | b')' => error.with_hint("add the value, or remove the bracket"),
        _ => error,
    }
}

/// The error for the bracket at the cursor, which no bracket before it is waiting for.
#[cold]
pub(super) fn stray_closer(cursor: &Cursor<'_>) -> Error {
    cursor.error("this bracket closes nothing").with_hint("remove it")
}

/// The error for a key whose colon is followed by another entry, or by the end of the block.
#[cold]
pub(super) fn key_without_value(cursor: &Cursor<'_>, key: Range<usize>) -> Error {
    let rest_of_line = cursor.at(key.end).rest_of_line();
    let hint = if rest_of_line.contains_any("#") {
        // `color: #fff`
        "`#` starts a comment, so put the value in double quotes"
    } else {
        "indentation does not nest; write a value, or `{` and the entries"
    };

    let name = cursor.slice(key.clone()).trim_any("\"");
    Error::syntax_about(key, name, "has no value").with_hint(hint)
}

/// The error for the operator at `span`, which no operand follows on its line.
///
/// Any second word is an operator, so this is the error that `name: John Smith` gets.
#[cold]
pub(super) fn missing_operand(cursor: &Cursor<'_>, span: Range<usize>) -> Error {
    let operator = cursor.slice(span.clone());
    let line = cursor.at(span.end).line_before();
    let has_foreign_comment =
        (scan::contains(line, "//") && !scan::contains(line, "://")) || scan::contains(line, "/*");

    let hint = if has_foreign_comment {
        "start a comment with `#`"
    } else if line.trim_start().starts_with("- ") {
        "items have no dash; write `[a, b]`"
    } else if operator.contains(char::is_alphanumeric) {
        "put text of several words in double quotes, and `:` after a key"
    } else {
        "start the operand on the operator's line, or put text in double quotes"
    };

    let message = format!("the operator {} has no right operand", words::in_backticks(operator));
    Error::syntax(span, message)
        .redacted_as("this operator ", "has no right operand")
        .with_hint(hint)
}

/// The error for the value at `span`, which stands in a block without a key and is no object.
#[cold]
pub(super) fn not_an_entry(text: &str, span: Range<usize>) -> Error {
    let hint = match text.as_bytes()[span.start] {
        b'[' if text.as_bytes().get(span.start + 1).is_some_and(u8::is_ascii_alphabetic) => {
            "JSPL has no `[section]` headers; write `section: { … }`"
        }
        b'/' => "start a comment with `#`",
        _ => "write `key: value`, or put values in `[ ]`",
    };
    Error::syntax(span, "this value is not an entry").with_hint(hint)
}

/// The error for a number, keyword or variable before a colon, as in `404: missing`.
#[cold]
pub(super) fn invalid_key(text: &str, span: Range<usize>) -> Error {
    Error::syntax_about(span.clone(), &text[span], "cannot be a key")
        .with_hint("put it in double quotes")
}

/// The error for whatever is at the cursor, where a separator should follow a member.
#[cold]
pub(super) fn missing_separator(cursor: &Cursor<'_>, in_block: bool) -> Error {
    match cursor.peek() {
        // `f (1)`
        b'(' => expected_value(cursor),
        b':' => cursor
            .error("this `:` follows no key")
            .with_hint("put the key, or the whole value, in double quotes"),
        _ if in_block => cursor
            .expected("`;`, `,` or a new line")
            .with_hint("separate the entries, or put the value in double quotes"),
        _ => cursor.expected("`,`").with_hint("items and arguments need commas between them"),
    }
}

/// Adds a hint to an error from the user's type, if an accidental operator may have caused it.
///
/// `port = 80` and `80 // web` are valid calls of `=` and `//`. Loading notices them only when the
/// objects that they stand for do not fit the type.
pub(super) fn unmeant_operator(error: Error, text: &str) -> Error {
    let written = error.span().and_then(|span| text.get(span)).unwrap_or_default();
    let is_sugar = matches!(error.found(), Some(Found::Object)) && !written.starts_with_any("{");

    let hint = match (error.found(), error.kind()) {
        (Some(Found::Missing(field)), _) if scan::contains(text, &format!("{field} = ")) => {
            EQUALS_HINT
        }
        (_, ErrorKind::UnknownField) if written == "=" => EQUALS_HINT,
        _ if is_sugar && scan::contains(written, " //") => {
            "`//` is an operator in JSPL; start a comment with `#`"
        }
        _ if is_sugar => "this reads as a call, an operator or a pair; put text in double quotes",
        _ => return error,
    };
    error.with_hint(hint)
}
