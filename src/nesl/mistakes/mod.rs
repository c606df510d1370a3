//! NESL's syntax errors, told apart by what the writer most likely meant.
//!
//! The lexer and the parser decide that a text is wrong, and call a function here to say why. These
//! functions look at the text around the cursor for habits from JSON, YAML or TOML, and choose the
//! message, the hint and perhaps an automatic fix. None of them decides whether a text is valid.
//!
//! A fix is attached only where it surely keeps the meaning. The errors about a value that cannot
//! be read are in `value.rs`, and `doubts.rs` decides whether bare text has a second meaning.

mod doubts;
mod rewrite;
mod value;

use alloc::string::String;

pub(super) use doubts::WrittenKeys;
pub(super) use value::bad_value;

use crate::de::advice;
use crate::error::{Error, format, words};
use crate::nesl::lex;
use crate::scan::{self, Cursor, Layout, number};
use crate::settings::Extensions;
use crate::syntax::{AsciiSearch, BLANKS};

const USE_BAR: &str = "write the string with `|` in place of `:`, which takes the whole line";

/// A hint repeats at most this many characters of a key.
const MAX_KEY_IN_HINT: usize = 48;

/// Whether a space or tab stands just before the cursor.
fn follows_blank(cursor: &Cursor<'_>) -> bool {
    cursor.pos > 0 && scan::is_blank(cursor.byte(cursor.pos - 1))
}

/// Whether the `#` at the cursor is directly followed by text, as in `#5` and `#fff`.
fn is_hash_word(cursor: &Cursor<'_>) -> bool {
    let next = cursor.at(cursor.pos + "#".len());
    !next.at_line_end() && !scan::is_blank(next.peek())
}

/// The error for indentation whose first tab is at `tab`.
#[cold]
pub(super) fn tab_in_indentation(cursor: &Cursor<'_>, tab: usize) -> Error {
    let blanks = tab..cursor.past_blanks(tab).pos;

    let spaces = scan::replace(cursor.slice(blanks.clone()), "\t", "    ");
    Error::syntax(tab..tab + 1, "indentation cannot hold tabs")
        .with_hint("indent with spaces")
        .with_fix(blanks, spaces)
}

/// The error for an entry that does not start with a key.
#[cold]
pub(super) fn bad_key<'de>(
    cursor: &Cursor<'de>,
    extensions: Extensions,
    layout: Layout,
    keys: &WrittenKeys<'de>,
) -> Error {
    if let Some(error) = string_ended_by_comma(cursor) {
        return error;
    }

    let hint = match cursor.peek() {
        b'0'..=b'9' if at_numeric_key(cursor) => {
            return key_needs_quotes(
                cursor,
                cursor,
                "a key cannot start with a digit unless it is quoted",
            );
        }
        b'"' | b'\'' if extensions.quoted_keys => {
            let error = cursor.error("this key is not closed on its line");
            return error.with_hint("add the missing quote");
        }
        b'"' | b'\'' => return key_in_quotes(cursor, layout, keys),
        b'[' => return section_header(cursor),
        b',' => "remove the extra comma",
        b'$' => "write `...$name` to spread an object",
        b'-' if cursor.starts_with("- ") => "write a list as `key = [`, one value a line, and `]`",
        b';' | b'/' => "start a comment with `#` or `//`",
        b'|' => "lines that start with `|` belong between `(:` and `)`",
        b'<' if cursor.starts_with("<<<") => "read text with blocks through `nesl::block`",
        _ => "a key is ASCII letters, digits, `_` and `-`, and starts with a letter or `_`",
    };
    cursor.expected("a key").with_hint(hint)
}

/// Whether an entry such as `404 = :missing` is at the cursor. A document that starts with one is
/// meant as entries, although it starts like a number.
#[inline(never)]
pub(super) fn at_numeric_key(cursor: &Cursor<'_>) -> bool {
    if !cursor.peek().is_ascii_digit() {
        return false;
    }
    cursor.past_blanks(cursor.find(lex::NOT_KEY, cursor.pos)).peek() == b'='
}

/// The error for the key at `start`, which `rule` allows only in quotes because of the character
/// at `fault`.
fn key_needs_quotes(start: &Cursor<'_>, fault: &Cursor<'_>, rule: &'static str) -> Error {
    let line = start.rest_of_line();
    let key = line.before_any(" \t=:");
    let message = format!("{} is not a key, since {rule}", words::in_backticks(key));
    fault.error(message).redacted_as("this is not a key, since ", rule).with_hint(
        "choose a key that starts with a letter and is ASCII, or quote it in a document whose \
         first line is `#![enable(quoted_keys)]`",
    )
}

/// The error for the `world` of `{ a = :Hello, world }`, if such text is at the cursor. It is
/// taken for an entry only because the comma has ended the string.
fn string_ended_by_comma(cursor: &Cursor<'_>) -> Option<Error> {
    let before = cursor.text_before().trim_end_any(BLANKS);
    let comma = before.strip_suffix(',')?.len();
    let member = cursor.rest_of_line().before_any(",}");

    let may_be_entry = member.is_empty() || member.contains_any("=:{[");
    if may_be_entry || !follows_simple_string(&cursor.at(comma)) {
        return None;
    }
    let error =
        Error::syntax(comma..comma + 1, "this comma ends the `:` string, and no entry follows");
    Some(error.with_hint("give each entry a line of its own, and write the string after `|`"))
}

/// The error for `"key" = 1` in a document that has not enabled quoted keys.
fn key_in_quotes<'de>(cursor: &Cursor<'de>, layout: Layout, keys: &WrittenKeys<'de>) -> Error {
    let error = cursor.error("keys have no quotes");
    let mut after_key = *cursor;
    match lex::quoted_key(&mut after_key) {
        Some(key) if doubts::is_bare_key(key) => {
            let error = error
                .with_hint("write `key = value`, or make `#![enable(quoted_keys)]` the first line");
            let span = cursor.pos..after_key.pos;
            // `"key": 1` and `"key" = yes` would be no more valid without the quotes.
            after_key.skip_blanks();
            let is_mended = after_key.eat("=") && is_valid_or_fixable(after_key, layout, keys);
            if is_mended { error.with_fix(span, key) } else { error }
        }
        _ => error.with_hint(
            "make `#![enable(quoted_keys)]` the first line, and write `\"key\" = value`",
        ),
    }
}

/// Whether the next thing after the cursor starts a valid value, or is a mistake with a sure fix.
fn is_valid_or_fixable<'de>(
    mut cursor: Cursor<'de>,
    layout: Layout,
    keys: &WrittenKeys<'de>,
) -> bool {
    cursor.skip_blanks();
    let start = cursor;
    if matches!(start.peek(), b'{' | b'[' | b'$') {
        return true;
    }
    match lex::scalar(&mut cursor, Extensions::NONE, &mut String::new()) {
        Ok(_) => true,
        Err(error) => bad_value(&start, layout, keys, error).fix().is_some(),
    }
}

/// Whether a line such as TOML's `[server]` is at the cursor. A document that starts with one is
/// meant as entries, although it looks like an array.
#[inline]
pub(super) fn at_section_header(cursor: &Cursor<'_>) -> bool {
    cursor.peek() == b'[' && section_header_len(cursor).is_some()
}

/// The length of the `[server]` or `[[servers]]` at the cursor, if it is alone on its line and
/// cannot be an array.
fn section_header_len(cursor: &Cursor<'_>) -> Option<usize> {
    let line = scan::trim(cursor.rest_of_line());
    let name = line.strip_prefix('[')?.strip_suffix(']')?.trim_any("[]");

    let is_one_word = name.starts_with(char::is_alphabetic) && !name.contains_any(", :[]");
    let is_value = matches!(name, "true" | "false" | "null");
    (is_one_word && !is_value).then_some(line.len())
}

/// The error for a `[` where a key should be.
fn section_header(cursor: &Cursor<'_>) -> Error {
    let len = section_header_len(cursor).unwrap_or(1);
    Error::syntax(cursor.pos..cursor.pos + len, "NESL has no `[section]` headers")
        .with_hint("write `section = {`, its entries, and `}`")
}

/// The error for a `key` that no `=` follows.
#[cold]
pub(super) fn after_key(cursor: &Cursor<'_>, key: &str) -> Error {
    let at_key = cursor.at(scan::range_in(cursor.text, key).start);
    if let Some(error) = string_ended_by_comma(&at_key) {
        return error;
    }
    if !follows_blank(cursor)
        && cursor.rest().starts_with(|c: char| !c.is_ascii() && c.is_alphanumeric())
    {
        return key_needs_quotes(&at_key, cursor, "a key is ASCII unless it is quoted");
    }

    let error = cursor
        .expected_quoting(&format!("`=` after {}", words::in_backticks(key)))
        .redacted_as("expected ", "`=` after the key");
    let key = words::one_line(key, MAX_KEY_IN_HINT);
    match cursor.peek() {
        b':' => error.with_hint(format!("write `{key} = value`, with `:` before a string")),
        b'.' => error.with_hint(format!("keys have no dots; write `{key} = {{ … }}`")),
        b'{' | b'[' if follows_blank(cursor) => {
            error.with_hint("add the `=`").with_fix(cursor.pos..cursor.pos, "= ")
        }
        // `hosts[0]` may be meant as an index, so it gets no fix.
        b'{' | b'[' => error.with_hint("add the `=`"),
        _ if cursor.at_line_end() => error.with_hint(format!("write `{key} = value`")),
        _ => error.with_hint("a key is one word of ASCII letters, digits, `_` and `-`"),
    }
}

/// The error for a `$` or `.` of a reference that no key follows.
#[cold]
pub(super) fn in_reference(cursor: &Cursor<'_>) -> Error {
    let hint = match cursor.peek() {
        b'"' | b'\'' => "a key in quotes needs `#![enable(quoted_keys)]` as the first line",
        b'{' => "a reference is `$key`, without braces; write `|${…}` for a string",
        _ => "a reference is `$key` or `$key.key`; write `:$…` for a string",
    };
    cursor.expected("a key in this reference").with_hint(hint)
}

/// The error for text that follows a value on its line, in a container with one member a line.
#[cold]
pub(super) fn after_value(cursor: &Cursor<'_>, layout: Layout) -> Error {
    let here = cursor.pos..cursor.pos + 1;
    let expected_line_end =
        |hint: &'static str| cursor.expected("the end of the line").with_hint(hint);
    match cursor.peek() {
        b',' if is_last_on_line(cursor) => trailing_comma(cursor),
        b']' | b'}'
            if layout == Layout::Lines
                && is_last_on_line(cursor)
                && follows_simple_string(cursor) =>
        {
            expected_line_end(
                "put the closer on a line of its own, or use `|` if it is part of the string",
            )
        }
        b',' | b']' | b'}' if follows_simple_string(cursor) => {
            forbidden_in_string(cursor, cursor.pos).with_hint(USE_BAR)
        }
        b']' | b'}' if layout == Layout::Lines => {
            expected_line_end("put the closer on a line of its own")
        }
        b']' | b'}' => stray_closer(cursor),
        // `12 #4` may be text as a whole.
        b'#' if is_hash_word(cursor) && bare_value_before(cursor).is_some() => hash_comment(cursor)
            .with_hint(
                "write a space and `//` for a comment, or `:` before the value for a string",
            ),
        b'#' if follows_blank(cursor) => hash_comment(cursor).with_fix(here, "//"),
        b'#' => hash_comment(cursor).with_hint("write a space and `//` after a value"),
        b'/' if cursor.starts_with("//") => expected_line_end("put a space before `//`"),
        b';' if is_last_on_line(cursor) => expected_line_end("remove the `;`").with_fix(here, ""),
        b'/' if cursor.starts_with("/*") => expected_line_end("start a comment with `//`"),
        b',' | b';' => expected_line_end("write one entry or item a line, and `|` before a string"),
        _ => run_on(cursor, layout).unwrap_or_else(|| {
            expected_line_end("write one entry or item a line, and `:` before a string")
        }),
    }
}

/// The error for text at the cursor that is meant as more of the value before it, as in `50%` and
/// `$base/logs`.
fn run_on(cursor: &Cursor<'_>, layout: Layout) -> Option<Error> {
    let value = value_before(cursor);
    let is_spaced_member = follows_blank(cursor) && !b"+-*/".contains(&cursor.peek());
    if value.starts_with_any("$") && !is_spaced_member {
        let error = cursor.error("a reference is a whole value, and cannot be joined with text");
        return Some(error.with_hint("write the whole text out after `:`"));
    }
    // `[1 2]` lacks a comma, and `a = 1 b = 2` a line end.
    if follows_blank(cursor)
        && (layout == Layout::Inline || cursor.rest_of_line().contains_any("="))
    {
        return None;
    }
    Some(value::run_on_value(&bare_value_before(cursor)?, layout))
}

/// The value that ends at the cursor, going by the text of its line.
fn value_before<'de>(cursor: &Cursor<'de>) -> &'de str {
    let line = cursor.line_before();
    scan::trim(line.after_last_any("=,[{]}"))
}

/// A cursor at the value that ends at `cursor`, if that is a number or keyword.
fn bare_value_before<'de>(cursor: &Cursor<'de>) -> Option<Cursor<'de>> {
    let value = value_before(cursor);
    let is_bare = number::is_json(value) || matches!(value, "true" | "false" | "null");
    is_bare.then(|| cursor.at(scan::range_in(cursor.text, value).start))
}

/// Whether at most a comment follows the ASCII character at the cursor. A `#` comment counts,
/// although it is a mistake of its own.
fn is_last_on_line(cursor: &Cursor<'_>) -> bool {
    let mut after = cursor.at(cursor.pos + 1);
    lex::skip_line_tail(&mut after) || (after.starts_with("#") && follows_blank(&after))
}

/// Whether the value that ends at the cursor is a `:` string, going by the text of its line.
fn follows_simple_string(cursor: &Cursor<'_>) -> bool {
    value_before(cursor).starts_with_any(":")
}

/// The error for a comma that ends the line of a member.
fn trailing_comma(cursor: &Cursor<'_>) -> Error {
    let error = cursor.error("members on lines of their own take no comma");
    // In `greeting = :Dear all,` the comma may be text, so removing it is no safe fix.
    if follows_simple_string(cursor) {
        error.with_hint("remove it, or use `|` if it is part of a string")
    } else {
        error.with_hint("remove it").with_fix(cursor.pos..cursor.pos + 1, "")
    }
}

/// The error for a `#` comment after a value.
fn hash_comment(cursor: &Cursor<'_>) -> Error {
    cursor
        .error("`#` starts a comment only at the start of a line")
        .with_hint("write `//` after a value")
}

/// The error for a `]` or `}` outside all brackets.
#[cold]
pub(super) fn stray_closer(cursor: &Cursor<'_>) -> Error {
    let message = format!("this {} closes nothing", words::in_backticks(cursor.word()));
    cursor.error(message).with_hint("remove it").value_free()
}

/// The error for a member that neither a comma nor a closer follows, in a container on one line.
#[cold]
pub(super) fn missing_comma(cursor: &Cursor<'_>) -> Error {
    if cursor.peek() == b'#' {
        return hash_comment(cursor);
    }
    run_on(cursor, Layout::Inline).unwrap_or_else(|| {
        cursor.expected("`,`").with_hint("members on one line need commas between them")
    })
}

/// The error for a line that ends inside the inline container that opens at `open`.
#[cold]
pub(super) fn unclosed_inline(cursor: &Cursor<'_>, open: usize) -> Error {
    let opener = char::from(cursor.byte(open));
    // In `[|a, |b]`, the first string has swallowed the closer.
    let hint = if cursor.bytes()[open..cursor.pos].contains(&b'|') {
        "a `|` string takes the rest of its line, so put each member on a line of its own".into()
    } else {
        format!("close it, or end the line after the `{opener}` and put each member on its own")
    };
    Error::syntax(open..open + 1, format!("this `{opener}` is not closed on its line"))
        .with_hint(hint)
        .value_free()
}

/// The error for the `=`, `[` or `{` at `forbidden`, in the `:` string that starts at the cursor.
#[cold]
pub(super) fn in_simple_string(cursor: &Cursor<'_>, forbidden: usize) -> Error {
    let error = forbidden_in_string(cursor, forbidden);

    // A `|` string would take the comment in.
    if scan::contains(cursor.at(forbidden).rest_of_line(), " //") {
        return error.with_hint(format!("move the comment above, and {USE_BAR}"));
    }
    error.with_hint(USE_BAR)
}

/// The error, still without a hint, for the ASCII character at `at`, which a `:` string cannot hold.
fn forbidden_in_string(cursor: &Cursor<'_>, at: usize) -> Error {
    let span = at..at + 1;
    let message = format!("a `:` string cannot hold `{}`", cursor.slice(span.clone()));
    Error::syntax(span, message).redacted_as("a `:` string cannot hold ", "this character")
}

/// The error for a line that starts with neither `|` nor `)`, in the string that opens at `open`.
#[cold]
pub(super) fn in_multiline_string(cursor: &Cursor<'_>, open: usize) -> Error {
    if cursor.at_end() {
        return cursor.unclosed(open, "(:", ")");
    }
    if cursor.peek() == b'\t' {
        return tab_in_indentation(cursor, cursor.pos);
    }

    let hint = if cursor.at_line_end() {
        "write `|` for an empty line, or remove the line"
    } else {
        "add the `|`, or close the string with `)`"
    };
    cursor
        .error("each line of a multiline string starts with `|`")
        .with_related(open..open + "(:".len(), "opened")
        .with_hint(hint)
}

/// The error for more text after a document that is one value.
#[cold]
pub(super) fn after_root(cursor: &Cursor<'_>) -> Error {
    cursor.expected("the end of the input").with_hint("a document is either entries or one value")
}

/// Adds the likely fix to an error that serde raised about a value of `text`, such as `:80` where
/// the type wants a number.
pub(super) fn advise(error: Error, text: &str) -> Error {
    let first_byte = error.span().and_then(|span| text.as_bytes().get(span.start));
    match first_byte {
        Some(b'|') => advice::strings(error, "remove the `|`", ""),
        // A reference or a multiline string has no prefix that could simply be added or removed.
        Some(b'$' | b'(') => advice::leaves(error),
        _ => advice::strings(error, "remove the `:`", "put `:` before it"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_section_header_is_told_from_an_array() {
        let len = |text| section_header_len(&Cursor::new(text));
        assert_eq!(len("[server]\nport = 1"), Some(8));
        assert_eq!(len("[[a.b]] "), Some(7));
        for array in ["[true]", "[1]", "[:a]", "[d:2030-01-01]", "[]"] {
            assert_eq!(len(array), None, "{array}");
        }
    }

    #[test]
    fn only_a_comment_may_follow_what_is_last_on_its_line() {
        for text in [",", ", // note", ", # note", ",\nb = 1"] {
            assert!(is_last_on_line(&Cursor::new(text)), "{text}");
        }
        for text in [", b", ",#fff"] {
            assert!(!is_last_on_line(&Cursor::new(text)), "{text}");
        }
    }
}
