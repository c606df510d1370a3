//! Para's syntax errors, told apart by what the writer most likely meant.
//!
//! The lexer and the parser decide that a text is wrong, and call a function here to say why. These
//! functions look at the text around the cursor for habits from other formats, and choose the
//! message, the hint and perhaps an automatic fix. None of them decides whether a text is valid.

use alloc::string::String;
use core::ops::Range;

use super::lex;
use super::types::Base;
use crate::de::advice;
use crate::error::{Error, ErrorKind, Expected, Found, format, words};
use crate::scan::{self, Cursor, Set, Token, is_blank, number, quoted};
use crate::syntax::AsciiSearch;

const NO_ARRAYS: &str = "Para has no arrays; write a group with the members `_0`, `_1`, …";
const USE_SLASHES: &str = "start a comment with `//`";

/// The bytes that end what a reader sees as one word, such as `10.0.0.5:80` or `max-age`.
const WORD_END: Set = Set::of(b",;(){}\"=", &[(0, b' ')]);

/// A hint repeats at most this many characters of a name.
const MAX_NAME_IN_HINT: usize = 48;

/// The span of the whole word that starts at `start`, of which the lexer may take only a part.
fn whole_word(cursor: &Cursor<'_>, start: usize) -> Range<usize> {
    start..cursor.find(WORD_END, start)
}

/// The text such as `us-east-1` or `https://host` that the name at `span` is only a part of, if
/// there is one. Para reads it as a calculation or a reference, but it may be meant as a string.
#[cold]
pub(super) fn text_around_name<'de>(cursor: &Cursor<'de>, span: Range<usize>) -> Option<&'de str> {
    let mut start = span.start;
    while start > cursor.content_start() && !WORD_END.contains(cursor.byte(start - 1)) {
        start -= 1;
    }
    let mut text = cursor.slice(whole_word(cursor, start));
    if !scan::contains(text, "://") {
        text = scan::before(text, "//");
    }

    // A path, a comment and the `?` of an inspection are meant as they are read.
    let has_syntax =
        scan::contains(text, "->") || scan::contains(text, "/*") || scan::contains(text, "*/");
    let is_text = text.len() > span.len() && !has_syntax && !text.ends_with_any("?");
    is_text.then_some(text)
}

/// An error whose message is the whole word at `start` followed by `predicate`.
fn word_error(cursor: &Cursor<'_>, start: usize, predicate: &'static str) -> Error {
    let span = whole_word(cursor, start);
    Error::syntax_about(span.clone(), cursor.slice(span), predicate)
}

/// Whether the `#` at the cursor surely starts a comment. In `12 #4` it may be part of a text.
fn is_hash_comment(cursor: &Cursor<'_>) -> bool {
    let next = cursor.at(cursor.pos + "#".len());
    let stands_alone =
        is_blank(cursor.byte(cursor.pos - 1)) && (next.at_line_end() || is_blank(next.peek()));
    let follows_string = cursor.text_before().trim_end().ends_with_any("\"'");
    cursor.peek() == b'#' && (stands_alone || follows_string)
}

/// The error for a name that goes on at the cursor with a letter that is not ASCII.
#[cold]
pub(super) fn name_not_ascii(cursor: &Cursor<'_>, start: usize) -> Error {
    let word = cursor.at(start).word();
    Error::syntax_about(start..start + word.len(), word, "is not a name")
        .with_hint("a name is ASCII letters, digits and `_`; put text in double quotes")
}

/// The error to report in place of `error` if the statement at the cursor is in the syntax of a
/// later Para release. Such a line gets one error that says so, wherever it has failed.
#[cold]
pub(super) fn later_syntax_for(cursor: &Cursor<'_>, error: &Error) -> Option<Error> {
    let is_on_first_line = error.span_start() <= cursor.line_end(cursor.pos);
    if error.kind() == ErrorKind::Syntax && is_on_first_line { later_syntax(cursor) } else { None }
}

/// The error for a statement in the syntax of a later Para release, such as `const x: int = 5`, if
/// the line at the cursor looks like one.
fn later_syntax(cursor: &Cursor<'_>) -> Option<Error> {
    let line = cursor.rest_of_line();
    let (head, _) = line.split_once_any("=")?;
    // The `=` may be in a string or comment, and `x :: int = 5` has only the `=` wrong.
    if head.contains_any("\"/") || scan::contains(head, "::") {
        return None;
    }

    // In `temp = 5`, the word is a name.
    let has_keyword = matches!(lex::word(cursor), "const" | "var" | "temp")
        && head.trim_end().contains(char::is_whitespace);
    if !has_keyword && !head.contains_any(":") {
        return None;
    }

    let message = "this is the syntax of a later Para release, which is not supported";
    let error = Error::syntax(cursor.pos..cursor.pos + line.len(), message);
    Some(error.with_hint("write `name :: const int is 5`"))
}

/// The error for a keyword, or for something that is no word, where a name should be.
#[cold]
pub(super) fn bad_name(cursor: &Cursor<'_>) -> Error {
    let keyword = lex::word(cursor);
    if !keyword.is_empty() {
        let error = Error::syntax_about(
            cursor.pos..cursor.pos + cursor.word().len(),
            keyword,
            "is reserved and cannot be a name",
        );
        return error.with_hint("choose another name");
    }

    let error = cursor.expected("a name");
    let hint = match cursor.peek() {
        b'#' => return error.with_hint(USE_SLASHES).with_fix(cursor.pos..cursor.pos + 1, "//"),
        b';' => USE_SLASHES,
        b'[' => "Para has no `[section]` headers; write `section -> {`, its members, and `}`",
        b'{' => "a document has no braces around it, and a group opens with `name -> {`",
        b'"' | b'\'' => "names have no quotes; write `name is value`",
        b'-' if cursor.starts_with("- ") => NO_ARRAYS,
        _ => "a name is ASCII letters, digits and `_`, and does not start with a digit",
    };
    error.with_hint(hint)
}

/// The error for a `::` that no type follows.
#[cold]
pub(super) fn bad_type(cursor: &Cursor<'_>) -> Error {
    cursor
        .expected("a type")
        .with_hint("the types are `int`, `float`, `string`, `bool` and `time`")
        .suggest_nearest(lex::word(cursor), Base::WITH_KEYWORD.map(Base::name))
}

/// The error for a type such as `const int?`, which starts at the cursor.
#[cold]
pub(super) fn nullable_const(cursor: &Cursor<'_>) -> Error {
    let len = cursor.rest().find_any("?").map_or(0, |mark| mark + 1);
    Error::syntax(cursor.pos..cursor.pos + len, "a `const` cannot be nullable")
        .with_hint("remove `const` or the `?`")
}

/// The error for `name -> :: type` without a `{`.
#[cold]
pub(super) fn missing_brace(cursor: &Cursor<'_>) -> Error {
    cursor.expected("`{`").with_hint("a typed scope is `name -> :: type {`")
}

/// The error for a `name`, perhaps with an annotation, that no `is` follows.
#[cold]
pub(super) fn after_name(cursor: &Cursor<'_>, name: &str) -> Error {
    let start = scan::range_in(cursor.text, name).start;
    if cursor.peek() == b'-' && cursor.pos == start + name.len() {
        return word_error(cursor, start, "is not a name")
            .with_hint("a name cannot hold `-`; use `_`");
    }

    let error = cursor
        .expected_quoting(&format!("`is` after {}", words::in_backticks(name)))
        .redacted_as("expected ", "`is` after the name");
    if cursor.at_line_end() {
        return error.with_hint("every variable needs a value; add `is` and one");
    }

    let name = words::one_line(name, MAX_NAME_IN_HINT);
    match cursor.peek() {
        // Without a space on each side, the `is` of the fix would join its neighbours.
        b'=' if cursor.has_at(cursor.pos - 1, " = ")
            && is_sure_literal(cursor.at(cursor.pos + 1)) =>
        {
            error.with_hint("write `is` in place of `=`").with_fix(cursor.pos..cursor.pos + 1, "is")
        }
        b'=' if cursor.has_at(cursor.pos - 1, " = ") => error.with_hint(
            "write `is` in place of `=`, and text in double quotes with `\\\\` for each backslash",
        ),
        b'.' => error.with_hint(format!("write a path as `{name} -> member`")),
        b'{' => error.with_hint(format!("write a group as `{name} -> {{`")),
        _ => error.with_hint(format!("write `{name} is value` or `{name} :: type is value`")),
    }
}

/// Whether the rest of the cursor's line is a literal that Para reads as other formats do, or that
/// has a sure fix. `web` would be a reference, `8000-8080` a subtraction and `"C:\new"` two lines.
fn is_sure_literal(mut cursor: Cursor<'_>) -> bool {
    cursor.skip_blanks();
    let start = cursor;
    let fixable = match lex::literal(&mut cursor, &mut String::new()) {
        Ok(Some(Token::Null)) => return false,
        Ok(Some(_)) => None,
        Ok(None) => Some(bad_value(&start)),
        Err(error) => Some(error),
    };
    if let Some(error) = fixable {
        let Some((span, _)) = error.fix() else { return false };
        cursor.pos = span.end;
    }
    if scan::replace(cursor.slice(start.pos..cursor.pos), "\\\"", "").contains_any("\\") {
        return false;
    }

    cursor.skip_blanks();
    if matches!(cursor.peek(), b',' | b';') {
        cursor.pos += 1;
    }
    matches!(lex::statement_ends(&mut cursor), Ok(true)) || is_hash_comment(&cursor)
}

/// The error for text that starts no expression.
#[cold]
pub(super) fn bad_value(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("a value");
    match cursor.peek() {
        b'\'' => quoted::with_double_quotes_hint(cursor, error),
        b'[' => error.with_hint(NO_ARRAYS),
        b'{' => error.with_hint("write a group as `name -> {`"),
        b'+' | b'.' => error.with_hint("write numbers as JSON does"),
        _ => {
            error.with_hint("write a literal or a name on the same line, and text in double quotes")
        }
    }
}

/// The error for a number from `start` to the cursor that a letter, `_` or `.` follows directly.
#[cold]
pub(super) fn run_on_number(cursor: &Cursor<'_>, start: usize) -> Error {
    bad_number(cursor, start, not_a_number(cursor, start))
}

fn not_a_number(cursor: &Cursor<'_>, start: usize) -> Error {
    word_error(cursor, start, "is not a number")
        .with_hint("write numbers as JSON does, and text in double quotes")
}

/// Adds the valid spelling, if there is one, to the `error` about the number at `start`.
#[cold]
pub(super) fn bad_number(cursor: &Cursor<'_>, start: usize, error: Error) -> Error {
    // The first character may be a minus, so the search for the end starts after it.
    let mut end = start + 1;
    while !lex::NOT_NAME.contains(cursor.byte(end)) || cursor.byte(end) == b'.' {
        end += 1;
    }

    // `1.x` and `01.2.3` are text. `1e999` has no syntax error, and is only too large.
    if error.kind() == ErrorKind::Syntax && number::respelled(cursor.slice(start..end)).is_none() {
        return not_a_number(cursor, start);
    }
    number::with_spelling_hint(error, cursor.text, start..end)
}

/// The error for the `(` at `open`, whose expression ends at the cursor without a `)`.
#[cold]
pub(super) fn unclosed_parenthesis(cursor: &Cursor<'_>, open: usize) -> Error {
    if cursor.at_line_end() {
        cursor.unclosed(open, "(", ")")
    } else {
        cursor.unclosed_bracket(open)
    }
}

/// The error for more text on the line of a complete statement.
#[cold]
pub(super) fn after_statement(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("the end of the line");
    let here = cursor.pos..cursor.pos + 1;
    match cursor.peek() {
        b',' | b';' => {
            let is_last = matches!(lex::statement_ends(&mut cursor.at(here.end)), Ok(true));
            if is_last {
                error.with_hint("remove it").with_fix(here, "")
            } else {
                error.with_hint("remove it, and write one statement a line")
            }
        }
        b'#' if is_hash_comment(cursor) => error.with_hint(USE_SLASHES).with_fix(here, "//"),
        b'#' => error.with_hint("start a comment with `//`, or put text in double quotes"),
        b'.' => error.with_hint("write a path with `->`, or put text in double quotes"),
        _ => error.with_hint("write one statement a line, and text in double quotes"),
    }
}

/// The error for a `}` outside all scopes.
#[cold]
pub(super) fn stray_closer(cursor: &Cursor<'_>) -> Error {
    cursor.error("this `}` closes nothing").with_hint("remove it")
}

/// Adds the likely fix to an error that serde raised about a value, such as `"80"` where the type
/// wants a number.
pub(super) fn advise(error: Error, _text: &str) -> Error {
    if error.expected() == Some(Expected::Sequence) && matches!(error.found(), Some(Found::Object))
    {
        return error
            .with_hint("name the members `_0`, `_1`, …, or write `_len is 0` if there are none");
    }
    advice::strings(
        error,
        "change its type and remove the quotes",
        "change its type and add double quotes",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_syntax_needs_a_keyword_or_a_colon_before_its_equals_sign() {
        for line in ["const x: int = 5", "var x = 5", "x: int = 5"] {
            assert!(later_syntax(&Cursor::new(line)).is_some(), "{line}");
        }
        for line in ["x = 5", "temp = 5", "x :: int = 5", "x: \"a=b\""] {
            assert!(later_syntax(&Cursor::new(line)).is_none(), "{line}");
        }
    }
}
