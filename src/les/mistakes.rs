//! LES's syntax errors, each with a hint at what the writer most likely meant.
//!
//! The parser calls these once it knows that the text is invalid. They look at the text around the
//! fault for the habits of C, TOML and shell scripts. A wrong guess costs only a poor hint.

use alloc::format;
use core::ops::Range;

use crate::error::{Error, words};
use crate::scan::{self, Cursor};

const SPACED_CALL_HINT: &str = "if this is a call, remove the space before `(`";

/// The error for a place where an operand must start and none does, as in `a + ;`.
#[cold]
pub(super) fn expected_operand(cursor: &Cursor<'_>) -> Error {
    let hint = match cursor.peek() {
        b'@' => "attributes come first in a statement; write `(@[…] value)`",
        b'\\' => "put text in double quotes",
        _ => "add the operand, or remove the operator before it",
    };
    cursor.expected("a value").with_hint(hint)
}

/// The error for the token at the cursor, where a separator should follow the statement that ends
/// at `end`. `closer` is the bracket that would end the list, if it has one.
///
/// The cause often lies a line earlier, since a statement that lacks its `;` can run on through the
/// first words of the next line.
#[cold]
pub(super) fn missing_separator(cursor: &Cursor<'_>, end: usize, closer: Option<u8>) -> Error {
    let in_block = matches!(closer, None | Some(b'}'));
    let error = cursor.expected(if in_block { "`;`" } else { "`,`" });

    let line_start = cursor.line_start(end);
    let line = scan::trim(&cursor.text[line_start..end]);
    let previous_line = last_line(scan::trim(cursor.text[..line_start].trim_end()));
    // In `url = https://host;` the comment swallows the `;`.
    let follows_bare_url = previous_line.contains("://") && !previous_line.contains('"');

    let hint = match cursor.peek() {
        _ if follows_bare_url => "put a URL in double quotes, since `//` starts a comment",
        b')' | b']' | b'}' => {
            return cursor.error("this bracket closes nothing").with_hint("remove it");
        }
        b'#' => "start a comment with `//`",
        _ if is_hash_comment(line) || is_hash_comment(previous_line) => {
            "start a comment with `//`, and not with `#`"
        }
        _ if !in_block => "add the `,` that is missing before it, or the closing bracket",
        _ if line.starts_with('[') && line.ends_with(']') => {
            "LES has no `[section]` headers; write `section = { … };`"
        }
        _ if cursor.line_start(cursor.pos) > end => {
            return error
                .with_related(end - 1..end, "the statement before ends")
                .with_hint("add the forgotten `;` there, which a `}` needs too")
                .with_fix(end..end, ";");
        }
        b'(' => "a `;` may be forgotten after a `}` before it; otherwise put a space before `(`",
        _ if line.contains('}') || previous_line.ends_with('}') => {
            "a `;` may be forgotten after the `}` before it"
        }
        b'{' if line.contains(" !") => "`word !x` reads as generics; write `word (!x)`",
        _ => "add the forgotten `;`, or put text of several words in double quotes",
    };
    error.with_hint(hint)
}

fn last_line(text: &str) -> &str {
    text.rsplit_once(['\n', '\r']).map_or(text, |(_, line)| line)
}

/// Whether a line is meant as a `#` comment. In LES, `#` is an identifier.
fn is_hash_comment(line: &str) -> bool {
    line == "#" || line.trim_start().starts_with("# ")
}

/// The error for a `,` between the statements of a file.
#[cold]
pub(super) fn top_level_comma(cursor: &Cursor<'_>) -> Error {
    cursor.error("the top level takes no commas").with_hint("end each statement with `;`")
}

/// The error for the separator at the cursor, which differs from the list's first one at `first`.
#[cold]
pub(super) fn mixed_separators(cursor: &Cursor<'_>, first: usize) -> Error {
    cursor
        .error("one list cannot have both `,` and `;`")
        .with_related(first..first + 1, "the other is")
        .with_hint("use one of them, or add a missing closing bracket")
}

/// The error for `(a, b)`, whose `(` is at `open`. In `f (a, b)`, a call was probably meant.
#[cold]
pub(super) fn comma_in_tuple(cursor: &Cursor<'_>, open: usize, comma: usize) -> Error {
    let follows_word =
        cursor.text[..open].trim_end_matches([' ', '\t']).ends_with(char::is_alphanumeric);
    let hint = if follows_word { SPACED_CALL_HINT } else { "write `(a; b)`, or a list `[a, b]`" };
    Error::syntax(comma..comma + 1, "a tuple takes `;` between its items").with_hint(hint)
}

/// The error for the `(` of `x = f (a)`, which follows a blank and the operand that ends at `end`.
#[cold]
pub(super) fn spaced_call(cursor: &Cursor<'_>, end: usize) -> Error {
    let hint = if cursor.line_start(cursor.pos) > end {
        "add the forgotten `;` on the line before"
    } else {
        SPACED_CALL_HINT
    };
    cursor.error("a `(` after a space does not start a call").with_hint(hint)
}

/// The error for two operators that need parentheses, as in `a << b + c`. It points at the later.
#[cold]
pub(super) fn mixed_operators(text: &str, outer: Range<usize>, inner: Range<usize>) -> Error {
    let (first, second) = if outer.start < inner.start { (outer, inner) } else { (inner, outer) };
    let name = |span: Range<usize>| words::in_backticks(text[span].trim_matches('`'));
    let message = format!("{} and {} cannot be mixed", name(first), name(second.clone()));
    Error::syntax(second, message).with_hint("add parentheses to show which comes first")
}
