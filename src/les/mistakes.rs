//! Syntax errors, told apart by what the writer most likely meant.

use alloc::format;
use core::ops::Range;

use crate::error::{Error, words};
use crate::scan::{self, Cursor};

const SPACED_CALL: &str = "if this is a call, remove the space before `(`";

#[cold]
pub(super) fn operand(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("a value");
    match cursor.peek() {
        b'@' => error.with_hint("attributes come first in a statement; write `(@[…] value)`"),
        b'\\' => error.with_hint("put text in double quotes"),
        _ => error.with_hint("add the operand, or remove the operator before it"),
    }
}

/// No separator follows the expression that ends at `end`.
#[cold]
pub(super) fn separator(cursor: &Cursor<'_>, end: usize, closer: Option<u8>) -> Error {
    let in_block = matches!(closer, None | Some(b'}'));
    let error = cursor.expected(if in_block { "`;`" } else { "`,`" });
    let line = scan::trim(&cursor.text[cursor.line_start(end)..end]);
    let before = scan::trim(cursor.text[..cursor.line_start(end)].trim_end());
    let last_line = &before[before.rfind(['\n', '\r']).map_or(0, |at| at + 1)..];
    let is_hash_comment = |line: &str| line == "#" || line.trim_start().starts_with("# ");
    let before_url = last_line.contains("://") && !last_line.contains('"');
    match cursor.peek() {
        _ if before_url => {
            error.with_hint("put a URL in double quotes, since `//` starts a comment")
        }
        b')' | b']' | b'}' => cursor.error("this bracket closes nothing").with_hint("remove it"),
        b'#' => error.with_hint("start a comment with `//`"),
        _ if is_hash_comment(line) || is_hash_comment(last_line) => {
            error.with_hint("start a comment with `//`, and not with `#`")
        }
        _ if in_block && line.starts_with('[') && line.ends_with(']') => {
            error.with_hint("LES has no `[section]` headers; write `section = { … };`")
        }
        _ if !in_block => {
            error.with_hint("add the `,` that is missing before it, or the closing bracket")
        }
        _ if cursor.line_start(cursor.pos) > end => error
            .with_related(end - 1..end, "the statement before ends")
            .with_hint("add the forgotten `;` there, which a `}` needs too")
            .with_fix(end..end, ";"),
        b'(' => error.with_hint(
            "a `;` may be forgotten after a `}` before it; otherwise put a space before `(`",
        ),
        _ if line.contains('}') || before.ends_with('}') => {
            error.with_hint("a `;` may be forgotten after the `}` before it")
        }
        b'{' if line.contains(" !") => {
            error.with_hint("`word !x` reads as generics; write `word (!x)`")
        }
        _ => {
            error.with_hint("add the forgotten `;`, or put text of several words in double quotes")
        }
    }
}

#[cold]
pub(super) fn top_level_comma(cursor: &Cursor<'_>) -> Error {
    cursor.error("the top level takes no commas").with_hint("end each statement with `;`")
}

#[cold]
pub(super) fn mixed_separators(cursor: &Cursor<'_>, first: usize) -> Error {
    cursor
        .error("one list cannot have both `,` and `;`")
        .with_related(first..first + 1, "the other is")
        .with_hint("use one of them, or add a missing closing bracket")
}

#[cold]
pub(super) fn comma_in_tuple(cursor: &Cursor<'_>, open: usize, comma: usize) -> Error {
    let error = Error::syntax(comma..comma + 1, "a tuple takes `;` between its items");
    let follows_word =
        cursor.text[..open].trim_end_matches([' ', '\t']).ends_with(char::is_alphanumeric);
    error.with_hint(if follows_word { SPACED_CALL } else { "write `(a; b)`, or a list `[a, b]`" })
}

/// A `(` with a space before it follows the expression that ends at `end`.
#[cold]
pub(super) fn spaced_call(cursor: &Cursor<'_>, end: usize) -> Error {
    let hint = if cursor.line_start(cursor.pos) > end {
        "add the forgotten `;` on the line before"
    } else {
        SPACED_CALL
    };
    cursor.error("a `(` after a space does not start a call").with_hint(hint)
}

#[cold]
pub(super) fn mixed_operators(text: &str, a: Range<usize>, b: Range<usize>) -> Error {
    let (first, second) = if a.start < b.start { (a, b) } else { (b, a) };
    let name = |span: &Range<usize>| words::in_backticks(text[span.clone()].trim_matches('`'));
    Error::syntax(second.clone(), format!("{} and {} cannot be mixed", name(&first), name(&second)))
        .with_hint("add parentheses to show which comes first")
}
