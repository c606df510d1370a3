//! LES's syntax errors, each with a hint at what the writer most likely meant.
//!
//! The parser calls these once it knows that the text is invalid. They look at the text around the
//! fault for the habits of C, TOML and shell scripts. A wrong guess costs only a poor hint,
//! because a fix is attached only where the text has one plausible meaning.

use alloc::string::String;
use core::ops::Range;

use super::lex;
use crate::error::{Error, ErrorKind, Expected, Found, format, words};
use crate::scan::number::{self, Respelled};
use crate::scan::{self, Cursor};
use crate::syntax::{AsciiSearch, BLANKS, keyword_meant_by};

const USE_SLASHES: &str = "start a comment with `//`";
const SPACED_CALL_HINT: &str = "if this is a call, remove the space before `(`";

/// The error to report for the statement at `start`, which has failed with `error`.
///
/// A `#` comment and a URL without quotes both make a statement run on into later lines, where it
/// fails at text that is fine. Their errors point at the cause instead.
#[cold]
pub(super) fn in_statement(start: &Cursor<'_>, error: Error) -> Error {
    if error.kind() != ErrorKind::Syntax {
        return error;
    }
    let line = start.rest_of_line();

    // `#if a { … }` and `#var(a)` are code.
    if is_hash_comment(line) || (line.starts_with_any("#") && !line.contains_any("({[;")) {
        let hashes = start.pos..start.pos + 1;
        let error = Error::syntax(hashes.clone(), "`#` starts no comment").with_hint(USE_SLASHES);
        return if is_hash_comment(line) { error.with_fix(hashes, "//") } else { error };
    }

    match bare_url(line).map(|url| scan::range_in(start.text, url)) {
        Some(url)
            if error.span_start() >= url.start || matches!(error.found(), Some(Found::End)) =>
        {
            Error::syntax(url, "`//` starts a comment, which cuts this URL short")
                .with_hint("put the URL in double quotes")
        }
        _ => error,
    }
}

/// The URL in `line` whose `//` starts a comment, because it has no quotes around it.
fn bare_url(line: &str) -> Option<&str> {
    let (code, comment) = scan::split_once(line, "//")?;
    let scheme_end = code.strip_suffix(':')?;
    let before_scheme = scheme_end.trim_end_matches(char::is_alphanumeric);

    let is_enclosed = scan::contains(code, "/*")
        || ["\"", "'", "`"].iter().any(|quote| code.count_any(quote) % 2 == 1);
    let rest_len = comment.before_any(" \t;,").len();
    let is_url = !is_enclosed && before_scheme.len() < scheme_end.len() && rest_len > 0;
    is_url.then(|| &line[before_scheme.len()..code.len() + "//".len() + rest_len])
}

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

/// The error for the bracket at the cursor, which no bracket before it is waiting for.
#[cold]
pub(super) fn stray_closer(cursor: &Cursor<'_>) -> Error {
    cursor.error("this bracket closes nothing").with_hint("remove it")
}

/// The error for the token at the cursor, where a separator should follow the statement that ends
/// at `end`. `closer` is the bracket that would end the list, and `separator` the one that the list
/// uses elsewhere, if there are such.
///
/// The cause often lies a line earlier, since a statement that lacks its `;` can run on through the
/// first words of the next line.
#[cold]
pub(super) fn missing_separator(
    cursor: &Cursor<'_>,
    end: usize,
    closer: Option<u8>,
    separator: Option<u8>,
) -> Error {
    let in_block = matches!(closer, None | Some(b'}'));
    let mark = char::from(separator.unwrap_or(if in_block { b';' } else { b',' }));
    let error = cursor.expected(if mark == ';' { "`;`" } else { "`,`" });

    let line_start = cursor.line_start(end);
    let line = scan::trim(cursor.slice(line_start..end));
    let previous_line = scan::trim(cursor.slice(0..line_start).trim_end()).after_last_any("\n\r");
    let is_on_later_line = cursor.line_start(cursor.pos) > end;

    let hint = match cursor.peek() {
        b'#' => {
            let error = error.with_hint(USE_SLASHES);
            let comment = cursor.rest_of_line();
            let is_sure = cursor.pos > end && is_hash_comment(comment) && !may_be_foreign(line);
            return if is_sure { error.with_fix(cursor.pos..cursor.pos + 1, "//") } else { error };
        }
        _ if in_block && line.starts_with_any("[") && line.ends_with_any("]") => {
            "LES has no `[section]` headers; write `section = { … };`".into()
        }
        _ if is_on_later_line && (in_block || separator.is_some()) => {
            let error = error.with_related(end - 1..end, "the statement before ends");
            return forgotten_separator(error, &cursor.at(end), mark, previous_line, cursor);
        }
        _ if !in_block => {
            format!("add the `{mark}` that is missing before it, or the closing bracket")
        }
        b'(' => format!(
            "a `{mark}` may be forgotten after a `}}` before it; otherwise put a space before `(`"
        ),
        _ if line.contains_any("}") || previous_line.ends_with_any("}") => {
            format!("a `{mark}` may be forgotten after the `}}` before it")
        }
        b'{' if scan::contains(line, " !") => {
            "`word !x` reads as generics; write `word (!x)`".into()
        }
        _ => format!("add the forgotten `{mark}`, or put text of several words in double quotes"),
    };
    error.with_hint(hint)
}

/// Adds the hint, and perhaps the fix, to the `error` for a line that lacks the separator `mark` at
/// `end`. `next` is at the token after it.
fn forgotten_separator(
    error: Error,
    end: &Cursor<'_>,
    mark: char,
    previous_line: &str,
    next: &Cursor<'_>,
) -> Error {
    let line = scan::trim(end.line_before());
    // An indented line may go on with a text, and `a =` has taken the next entry for its value.
    let is_continued = next.indentation(next.pos).len() > end.indentation(end.pos).len();
    let has_run_on = bare_url(previous_line).is_some()
        || (previous_line.ends_with_any("=:") && line.contains_any("=:"));

    if is_continued || has_run_on || may_be_foreign(line) {
        return error.with_hint(format!(
            "add the forgotten `{mark}` there, and put text in double quotes with `\\\\` for each backslash"
        ));
    }
    error
        .with_hint(format!("add the forgotten `{mark}` there, which a `}}` needs too"))
        .with_fix(end.pos..end.pos, mark)
}

/// Whether `line` may be an entry of another format, such as TOML or a .env file, to which LES
/// would give another meaning than its writer did.
///
/// The error on such a line gets no fix. With its `;` added, the line would be valid, and nothing
/// would tell the writer that it is misread:
///
/// | Line | What LES reads |
/// | --- | --- |
/// | `log-level = 3`, `log.level = 3` | An operation in place of the key |
/// | `low=-7` | The one operator `=-` |
/// | `path = "C:\new"` | A string with a line break |
/// | `zone = us-east-1` | A subtraction |
/// | `tags = [two words]` | A call of `two` |
///
/// Lines such as `port = 80`, `name = "a-b"` and `sum = a + b` are taken to mean what LES reads.
fn may_be_foreign(line: &str) -> bool {
    let (bare_key, value) = split_entry(line);
    let key_has_operator = bare_key.contains_any("-.");
    let sign_joins_operator = !bare_key.is_empty() && value.starts_with_any("-");
    if key_has_operator || sign_joins_operator {
        return true;
    }

    // `\"` is taken for an escape. Any other backslash may be meant as itself.
    let value = scan::replace(scan::trim(value), "\\\"", "");
    if value.contains_any("\\") {
        return true;
    }

    // A list with calls or braces in it is more likely code, so its items are not looked at.
    let is_plain_list = value.starts_with_any("[") && !value.contains_any("({");
    if is_plain_list {
        return list_may_hold_bare_text(&value);
    }
    let is_quoted = value.starts_with_any("\"'");
    !is_quoted && may_be_bare_text(&value)
}

/// Splits `key = value` or `key: value` into the key and the value, which may have blanks around
/// them. The key is returned empty if the line has none, and also if it is in double quotes, where
/// it cannot be misread.
fn split_entry(line: &str) -> (&str, &str) {
    if let Some(after_quote) = line.strip_prefix('"')
        && let Some((_quoted_key, after_key)) = after_quote.split_once_any("\"")
    {
        // A string that no `=` or `:` follows is an item of a list, and so the value itself.
        let is_key = scan::trim(after_key).starts_with_any("=:");
        return ("", if is_key { after_key.trim_start_any(" =:") } else { line });
    }
    line.split_once_any("=:").unwrap_or(("", line))
}

/// Whether an item of `list` may be text without quotes, as in `["a", us-east-1]`. The list must
/// hold no `\"`.
fn list_may_hold_bare_text(list: &str) -> bool {
    // The commas and blanks in a string must not count, so a harmless word takes its place:
    // `["a, b", c]` becomes `[string, c]`.
    let mut masked = String::new();
    let mut is_in_string = false;
    for part in list.split_any("\"") {
        masked.push_str(if is_in_string { "string" } else { part });
        is_in_string = !is_in_string;
    }

    for item in masked.split_any(",[]") {
        let item = scan::trim(item);
        // In a list, `two words` is a call of `two`.
        if item.contains_any(BLANKS) || may_be_bare_text(item) {
            return true;
        }
    }
    false
}

/// Whether `value` may be text without quotes, which LES reads as an operation or another literal.
/// That is so for `us-east-1`, `0xff` and `True`, but not for `80`, `name`, `f(x)` or `a + b`.
fn may_be_bare_text(value: &str) -> bool {
    // LES reads `2024_01` as a number, but it may be meant as a name.
    let is_number = number::is_json(&scan::replace(value, "_", ""))
        && !matches!(number::respelled(value), Some(Respelled::Perhaps(_)));
    let is_plain_word =
        lex::is_identifier(value.trim_start_any("@")) && keyword_meant_by(value).is_none();
    let ends_like_code = value.ends_with_any(")]}\"'");
    if value.is_empty() || is_number || is_plain_word || ends_like_code {
        return false;
    }

    // Code has blanks around its operators, so `a - b` is meant as code and `a-b` may be text.
    let is_one_word = !value.contains_any(BLANKS);
    // Few values are meant to hold a second `=`, as those of `a == b` and `a = b = c` do.
    let has_second_equals_sign = value.starts_with_any("=") || scan::contains(value, " = ");
    is_one_word || has_second_equals_sign
}

/// The first separator between the cursor and the end of the list that it is in, if there is one.
#[cold]
pub(super) fn next_separator(mut cursor: Cursor<'_>) -> Option<u8> {
    let mut scratch = String::new();
    let mut depth = 0_usize;
    loop {
        lex::skip_trivia(&mut cursor).ok()?;
        if lex::atom(&mut cursor, &mut scratch).ok()?.is_some() {
            continue;
        }

        let punctuation = cursor.rest().chars().next()?;
        match punctuation {
            ',' | ';' if depth == 0 => return Some(cursor.peek()),
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
        cursor.pos += punctuation.len_utf8();
    }
}

/// Whether a line is meant as a `#` comment. In LES, `#` is an identifier.
fn is_hash_comment(line: &str) -> bool {
    let after_hashes = line.trim_start_any("#");
    line.starts_with_any("#") && (after_hashes.is_empty() || after_hashes.starts_with_any(BLANKS))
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
    let follows_word = cursor.slice(0..open).trim_end_any(BLANKS).ends_with(char::is_alphanumeric);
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
    let name = |span: Range<usize>| words::in_backticks(text[span].trim_any("`"));
    let message = format!("{} and {} cannot be mixed", name(first), name(second.clone()));
    Error::syntax(second, message)
        .redacted_as("these operators ", "cannot be mixed")
        .with_hint("add parentheses to show which comes first")
}

/// Adds a hint to an error from the user's type, if text without quotes may have caused it.
///
/// `us-east-1` is a valid subtraction. Loading notices it only when the object that it stands for
/// does not fit the type.
pub(super) fn unmeant_operator(error: Error, text: &str) -> Error {
    let written = error.span().and_then(|span| text.get(span)).unwrap_or_default();
    let is_code = !written.is_empty() && !written.starts_with_any("{[");
    if !matches!(error.found(), Some(Found::Object)) || !is_code {
        return error;
    }

    match error.expected() {
        Some(Expected::String | Expected::BorrowedString) => {
            error.with_hint("this reads as an operator or a call; put the text in double quotes")
        }
        Some(Expected::Number) => error.with_hint("nothing is calculated, so write the result"),
        _ => error,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_is_bare_only_outside_quotes_and_comments() {
        assert_eq!(bare_url("v = https://a.test/b; // c"), Some("https://a.test/b"));
        for line in ["v = \"https://a\";", "v = 1; // https://a", "v: // note", "v /* a://b */"] {
            assert_eq!(bare_url(line), None, "{line}");
        }
    }

    #[test]
    fn the_next_separator_is_that_of_the_same_list() {
        assert_eq!(next_separator(Cursor::new("a = f(\";\"; b) /* ; */, c")), Some(b','));
        assert_eq!(next_separator(Cursor::new("a = [1, 2] }; b;")), None);
    }
}
