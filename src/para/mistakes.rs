//! Syntax errors, told apart by what the writer most likely meant.

use alloc::format;

use super::lex;
use crate::error::{Error, words};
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
        .fix("write `name :: const int is 5`")
    })
}

/// No usable name is at the cursor.
#[cold]
pub(super) fn name(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("a name");
    match (cursor.peek(), lex::word(cursor)) {
        (_, word) if !word.is_empty() => cursor
            .error(format!("`{word}` is reserved and cannot be a name"))
            .fix("choose another name"),
        (b'#' | b';', _) => error.fix("start a comment with `//`"),
        (b'[', _) => {
            error.fix("Para has no `[section]` headers; write `section -> {`, its members, and `}`")
        }
        (b'{', _) => {
            error.fix("a document has no braces around it, and a group opens with `name -> {`")
        }
        (b'"' | b'\'', _) => error.fix("names have no quotes; write `name is value`"),
        (b'-', _) if cursor.sees("- ") => error.fix(NO_ARRAYS),
        _ => error.fix("a name is ASCII letters, digits and `_`, and does not start with a digit"),
    }
}

#[cold]
pub(super) fn type_name(cursor: &Cursor<'_>) -> Error {
    cursor
        .expected("a type")
        .fix("the types are `int`, `float`, `string`, `bool` and `time`")
        .suggest(lex::word(cursor), ["int", "float", "string", "bool", "time"])
}

/// No `is` follows a name or its type.
#[cold]
pub(super) fn after_name(cursor: &Cursor<'_>, name: &str) -> Error {
    let error = cursor.expected(&format!("`is` after {}", words::code(name)));
    let name = words::one_line(name, 48);
    match cursor.peek() {
        _ if cursor.at_line_end() => error.fix("every variable needs a value; add `is` and one"),
        b'.' => error.fix(format!("write a path as `{name} -> member`")),
        b'{' => error.fix(format!("write a group as `{name} -> {{`")),
        b'-' => error.fix("a name cannot hold `-`; use `_`"),
        _ => error.fix(format!("write `{name} is value` or `{name} :: type is value`")),
    }
}

#[cold]
pub(super) fn value(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("a value");
    match cursor.peek() {
        b'\'' => error.fix("strings take double quotes"),
        b'[' => error.fix(NO_ARRAYS),
        b'{' => error.fix("write a group as `name -> {`"),
        b'+' | b'.' => error.fix("write numbers as JSON does"),
        _ => error.fix("write a literal or a name on the same line"),
    }
}

#[cold]
pub(super) fn after_statement(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("the end of the line");
    match cursor.peek() {
        b',' | b';' => error.fix("remove it, and write one statement a line"),
        b'#' => error.fix("start a comment with `//`"),
        b'.' => error.fix("write a path with `->`"),
        _ => error.fix("write one statement a line, and text in double quotes"),
    }
}
