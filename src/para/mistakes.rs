//! Syntax errors, told apart by what the writer most likely meant.

use alloc::format;

use super::lex;
use crate::de::advice;
use crate::error::{Error, Expected, Found, words};
use crate::scan::Cursor;

const NO_ARRAYS: &str = "Para has no arrays; write a group with the members `_0`, `_1`, …";

/// The error for `const x: int = 5`, if the statement at the cursor looks like that.
pub(super) fn later_syntax(cursor: &Cursor<'_>) -> Option<Error> {
    let line = &cursor.text[cursor.pos..cursor.line_end(cursor.pos)];
    let (head, _) = line
        .split_once('=')
        .filter(|(head, _)| !head.contains(['"', '/']) && !head.contains("::"))?;
    let keyword = matches!(lex::word(cursor), "const" | "var" | "temp")
        && head.split_whitespace().count() > 1;
    (keyword || head.contains(':')).then(|| {
        Error::syntax(
            cursor.pos..cursor.pos + line.len(),
            "this is the syntax of a later Para release, which is not supported",
        )
        .with_hint("write `name :: const int is 5`")
    })
}

/// No usable name is at the cursor.
#[cold]
pub(super) fn name(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("a name");
    match (cursor.peek(), lex::word(cursor)) {
        (_, word) if !word.is_empty() => cursor
            .error(format!("`{word}` is reserved and cannot be a name"))
            .with_hint("choose another name"),
        (b'#', _) => {
            error.with_hint("start a comment with `//`").with_fix(cursor.pos..cursor.pos + 1, "//")
        }
        (b';', _) => error.with_hint("start a comment with `//`"),
        (b'[', _) => error.with_hint(
            "Para has no `[section]` headers; write `section -> {`, its members, and `}`",
        ),
        (b'{', _) => error
            .with_hint("a document has no braces around it, and a group opens with `name -> {`"),
        (b'"' | b'\'', _) => error.with_hint("names have no quotes; write `name is value`"),
        (b'-', _) if cursor.starts_with("- ") => error.with_hint(NO_ARRAYS),
        _ => error
            .with_hint("a name is ASCII letters, digits and `_`, and does not start with a digit"),
    }
}

/// The number at `start` has the lexer's `error`, or does not end at the cursor.
#[cold]
pub(super) fn number(cursor: &Cursor<'_>, start: usize, error: Option<Error>) -> Error {
    let error = error.unwrap_or_else(|| {
        let span = start..cursor.find(lex::NOT_NAME, cursor.pos + 1);
        Error::syntax(
            span.clone(),
            format!("{} is not a number", words::in_backticks(&cursor.text[span])),
        )
        .with_hint("write numbers as JSON does, and text in double quotes")
    });
    let len = cursor.text[start + 1..]
        .find(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '_' | '.'));
    crate::scan::number::with_spelling_hint(
        error,
        cursor.text,
        start..len.map_or(cursor.text.len(), |len| start + 1 + len),
    )
}

#[cold]
pub(super) fn type_name(cursor: &Cursor<'_>) -> Error {
    cursor
        .expected("a type")
        .with_hint("the types are `int`, `float`, `string`, `bool` and `time`")
        .suggest_nearest(lex::word(cursor), ["int", "float", "string", "bool", "time"])
}

/// No `is` follows a name or its type.
#[cold]
pub(super) fn after_name(cursor: &Cursor<'_>, name: &str) -> Error {
    let error = cursor.expected(&format!("`is` after {}", words::in_backticks(name)));
    let name = words::one_line(name, 48);
    match cursor.peek() {
        _ if cursor.at_line_end() => {
            error.with_hint("every variable needs a value; add `is` and one")
        }
        b'=' if cursor.starts_with("= ") && cursor.byte(cursor.pos - 1) == b' ' => {
            error.with_hint("write `is` in place of `=`").with_fix(cursor.pos..cursor.pos + 1, "is")
        }
        b'.' => error.with_hint(format!("write a path as `{name} -> member`")),
        b'{' => error.with_hint(format!("write a group as `{name} -> {{`")),
        b'-' => error.with_hint("a name cannot hold `-`; use `_`"),
        _ => error.with_hint(format!("write `{name} is value` or `{name} :: type is value`")),
    }
}

#[cold]
pub(super) fn value(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("a value");
    match cursor.peek() {
        b'\'' => crate::scan::quoted::in_double_quotes(cursor, error),
        b'[' => error.with_hint(NO_ARRAYS),
        b'{' => error.with_hint("write a group as `name -> {`"),
        b'+' | b'.' => error.with_hint("write numbers as JSON does"),
        _ => error.with_hint("write a literal or a name on the same line"),
    }
}

#[cold]
pub(super) fn after_statement(cursor: &Cursor<'_>) -> Error {
    let (error, here) = (cursor.expected("the end of the line"), cursor.pos..cursor.pos + 1);
    match cursor.peek() {
        b',' | b';' if matches!(lex::statement_ends(&mut cursor.at(here.end)), Ok(true)) => {
            error.with_hint("remove it").with_fix(here, "")
        }
        b',' | b';' => error.with_hint("remove it, and write one statement a line"),
        b'#' => error.with_hint("start a comment with `//`").with_fix(here, "//"),
        b'.' => error.with_hint("write a path with `->`"),
        _ => error.with_hint("write one statement a line, and text in double quotes"),
    }
}

/// Adds the likely fix to an error that serde raised.
pub(super) fn advise(error: Error, _: &str) -> Error {
    if (error.expected(), error.found()) == (Some(Expected::Sequence), Some(&Found::Object)) {
        return error
            .with_hint("name the members `_0`, `_1`, …, or write `_len is 0` if there are none");
    }
    advice::strings(
        error,
        "change its type and remove the quotes",
        "change its type and add double quotes",
    )
}
