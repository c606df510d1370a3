//! The errors for text that stands where a value should be, and how to rewrite it as one.
//!
//! | Written | Suggested |
//! | --- | --- |
//! | `name = web` or `name = "web"` | `name = :web` |
//! | `on = True` | `on = true` |
//! | `day = 2030-01-01` | `day = d:2030-01-01` |
//! | `wait = 30s` | `wait = :30s` |
//! | `url = :https://a/?b=1` | `url = \|https://a/?b=1` |

use alloc::string::String;
use core::ops::Range;

use super::doubts::{self, Position, WrittenKeys};
use super::is_hash_word;
use super::rewrite::Rewrite;
use crate::error::{Error, ErrorKind, format, words};
use crate::nesl::{lex, lint};
use crate::scan::date::DateParts;
use crate::scan::number::{self, Respelled};
use crate::scan::{self, Cursor, Layout};
use crate::syntax::{AsciiSearch, BLANKS, DIGITS};

/// What other formats end a member's line with.
const FOREIGN_SEPARATORS: &str = ",;";

/// How other formats spell infinities and NaN, in lowercase.
#[rustfmt::skip]
const NOT_FINITE: &[&str] = &[
    "inf", "+inf", "-inf", ".inf", "+.inf", "-.inf", "infinity", "+infinity", "-infinity",
    "nan", "+nan", "-nan", ".nan",
];

/// The error for a value at the cursor that the lexer has refused with `error`. `layout` is that of
/// the container around the value.
#[cold]
pub(in crate::nesl) fn bad_value<'de>(
    cursor: &Cursor<'de>,
    layout: Layout,
    keys: &WrittenKeys<'de>,
    error: Error,
) -> Error {
    let value = BadValue::at(cursor, layout);

    // Without a span, the lexer's error says only that no value starts here.
    if error.span().is_none() {
        return value.diagnose(keys);
    }
    match cursor.peek() {
        b':' => value.suggest_other_string_form(error),
        b'd' if cursor.byte(cursor.pos + "d:".len()).is_ascii_digit() => error,
        b'd' => value.not_a_date(),
        b'-' | b'0'..=b'9' => value.refused_number(error),
        _ => error,
    }
}

/// The error for text such as `50%` or `30 s` at the cursor, of which the lexer has taken only the
/// start for a number or keyword.
pub(super) fn run_on_value(cursor: &Cursor<'_>, layout: Layout) -> Error {
    let value = BadValue::at(cursor, layout);
    if doubts::is_one_word(value.text) {
        value.bare_text()
    } else {
        value.with_two_meanings("write one entry or item a line")
    }
}

/// The text that was likely meant as one value: from the cursor to a comment, to the end of the
/// line, or in an inline container, to a comma or closer.
fn intended_value<'de>(cursor: &Cursor<'de>, layout: Layout) -> &'de str {
    let mut text = cursor.rest_of_line();
    for comment_mark in &[" //", " #", "\t//", "\t#"] {
        text = scan::before(text, comment_mark);
    }
    if layout == Layout::Inline {
        text = text.before_any(",]}");
    }
    scan::trim(text)
}

/// Text that stands where a value should be.
struct BadValue<'de> {
    /// A cursor at the start of the text.
    cursor: Cursor<'de>,
    text: &'de str,
    layout: Layout,
}

impl<'de> BadValue<'de> {
    fn at(cursor: &Cursor<'de>, layout: Layout) -> Self {
        Self { cursor: *cursor, text: intended_value(cursor, layout), layout }
    }

    /// All of the document before the text, without the blanks just before it.
    fn text_before(&self) -> &'de str {
        self.cursor.text_before().trim_end_any(BLANKS)
    }

    /// A cursor at the first thing after the text that is no blank.
    fn after(&self) -> Cursor<'de> {
        self.cursor.past_blanks(self.span().end)
    }

    fn position(&self) -> Position {
        if self.text_before().ends_with_any("=") { Position::Entry } else { Position::Item }
    }

    fn span(&self) -> Range<usize> {
        self.cursor.pos..self.cursor.pos + self.text.len()
    }

    /// An error whose message is the text followed by `predicate`.
    fn error(&self, predicate: &'static str) -> Error {
        Error::syntax_about(self.span(), self.text, predicate)
    }

    fn not_a_value(&self) -> Error {
        self.error("is not a value")
    }

    /// The rewrite that puts `replacement` in place of the text.
    fn replaced_by(&self, replacement: String) -> Rewrite {
        Rewrite::new(&self.cursor, self.span(), replacement)
    }

    /// The rewrite that makes a string of the text.
    fn as_string(&self) -> Rewrite {
        Rewrite::string(&self.cursor, self.span(), self.text, self.layout)
    }

    /// Finds the likeliest mistake. The first guess that applies wins, and the last is that the text
    /// is a string without its `:`.
    fn diagnose(&self, keys: &WrittenKeys<'de>) -> Error {
        let cursor = &self.cursor;
        let lowercase = self.text.to_ascii_lowercase();
        let word = lowercase.trim_end_any(FOREIGN_SEPARATORS);

        if cursor.peek() == b',' {
            return cursor.expected("a value").with_hint("remove the extra comma");
        }
        if cursor.peek() == b'#' {
            return self.not_a_value().with_hint(
                "write a string after `:`; `#` starts a comment only at the start of a line",
            );
        }
        if word.is_empty() || matches!(cursor.peek(), b']' | b'}') || cursor.starts_with("//") {
            return cursor
                .expected("a value")
                .with_hint("a value starts on the line of its key; write `:` for an empty string");
        }

        if let Some(error) = self.foreign_opening() {
            return error;
        }
        if let Some(error) = self.foreign_keyword(word) {
            return error;
        }
        // A word that is also a key may be a reference without its `$`.
        match keys.reference_to(self.text, cursor) {
            Some(reference) => self.with_two_meanings(&reference),
            None => self.bare_text(),
        }
    }

    /// The error for text that starts as a string or list item does in another format.
    fn foreign_opening(&self) -> Option<Error> {
        let cursor = &self.cursor;
        let error = if cursor.starts_with("\"\"\"")
            || cursor.starts_with("'''")
            || cursor.starts_with("(")
        {
            cursor
                .error("this is not how a multiline string starts")
                .with_hint("write `(:`, then lines that start with `|`, then `)`")
        } else if matches!(cursor.peek(), b'"' | b'\'') {
            string_in_quotes(cursor, self.layout)
        } else if cursor.starts_with("- ") {
            cursor
                .error("items have no dash")
                .with_hint("write one value a line between `[` and `]`")
        } else if cursor.starts_with("...") {
            cursor.error("a spread cannot be a value").with_hint("write `$name` for a reference")
        } else {
            return None;
        };
        Some(error)
    }

    /// The error for a keyword of another format. `word` is the text in lowercase.
    fn foreign_keyword(&self, word: &str) -> Option<Error> {
        let is_one_of = |words: &[&str]| words.contains(&word);
        let error = if word == "---" {
            self.not_a_value().with_hint("a document needs no start marker, so remove it")
        } else if is_one_of(&["null", "nil", "none", "~"]) {
            self.error("is not a value, since NESL has no null").with_hint(
                "leave the key out, or write `null` in a document whose first line is \
                 `#![enable(null)]`",
            )
        } else if word == "undefined" {
            self.with_two_meanings("leave the key out")
        } else if is_one_of(NOT_FINITE) {
            self.with_two_meanings("write a finite number")
        } else if is_one_of(&["true", "false"]) {
            self.replaced_by(word.into()).suggest(self.not_a_value(), "")
        } else if is_one_of(&["yes", "on", "no", "off"]) {
            // These get no fix, since `no` may as well be a country code.
            let flag = is_one_of(&["yes", "on"]);
            let string = self.as_string().description();
            self.not_a_value().with_hint(format!("write `{flag}`, or {string} for a string"))
        } else {
            return None;
        };
        Some(error)
    }

    /// The error for text that may be a string. `advice` says how to write its other meaning.
    fn with_two_meanings(&self, advice: &str) -> Error {
        let hint = self.as_string().hint(" for a string");
        self.not_a_value().with_hint(format!("{hint}, or {advice}"))
    }

    /// The error for text that may be a date, an entry, a number or a string.
    fn bare_text(&self) -> Error {
        let text = self.text;
        if DateParts::parse(text).is_ok() {
            return self
                .replaced_by(format!("d:{text}"))
                .suggest(self.not_a_value(), " for a date");
        }
        if scan::contains(text, " = ") {
            return self.not_a_value().with_hint("an entry belongs between `{` and `}`");
        }

        let unsigned = text.trim_start_any("+-");
        let starts_like_number = unsigned.trim_start_any(".").starts_with_any(DIGITS);
        if starts_like_number && !self.is_text_despite_digits() {
            return self.bad_number();
        }
        self.string_without_prefix()
    }

    fn is_text_despite_digits(&self) -> bool {
        number::respelled(self.text).is_none() && doubts::is_text_despite_digits(self.text)
    }

    /// The error for text that is most likely a string. It has a fix if nothing else can be meant.
    fn string_without_prefix(&self) -> Error {
        // A character such as a curly quote may be meant as syntax.
        if self.text.chars().any(|c| words::lookalike(c).is_some()) {
            return self.with_two_meanings("retype it with ASCII quotes, dashes and spaces");
        }

        let other_meaning =
            doubts::other_meaning(self.text, self.position()).or_else(|| self.other_extent());
        match other_meaning {
            Some(advice) => self.with_two_meanings(advice),
            None => self.as_string().suggest(self.not_a_value(), " for a string"),
        }
    }

    /// If the string may be meant to end elsewhere than the text does, returns how to write that,
    /// as the end of a hint.
    fn other_extent(&self) -> Option<&'static str> {
        let after = self.after();
        if may_continue_text(&after) {
            return Some("write the rest of the line after `|` if all of it is text");
        }
        if self.layout != Layout::Inline {
            let advice = "write several lines between `(:` and `)`, each after `|`";
            return has_continuation_line(&self.cursor).then_some(advice);
        }

        self.other_inline_extent(&after)
    }

    /// The part of [`Self::other_extent`] for a container on one line, in which commas end strings.
    fn other_inline_extent(&self, after: &Cursor<'_>) -> Option<&'static str> {
        const COMMA_IS_TEXT: &str = "give it a line of its own after `|` if the comma is text";

        // The comma of `[1,5kg]` may be a decimal one.
        let before_comma = self.cursor.text_before().strip_suffix(',');
        if self.cursor.peek().is_ascii_digit()
            && before_comma.is_some_and(|before| before.ends_with_any(DIGITS))
        {
            return Some(COMMA_IS_TEXT);
        }

        // `[a b]` may have two items.
        let is_only_item = self.text_before().ends_with_any("[") && after.peek() == b']';
        if is_only_item && !doubts::is_one_word(self.text) {
            return Some("put commas between the items");
        }
        let is_cut_by_comma = after.peek() == b','
            && match self.position() {
                Position::Entry => !is_comma_before_member(after),
                // A query such as `?ids=1,2` has commas of its own.
                Position::Item => {
                    self.text.contains_any("=") && !scan::is_blank(after.byte(after.pos + 1))
                }
            };
        is_cut_by_comma.then_some(COMMA_IS_TEXT)
    }

    /// Adds a fix to the `error` about a `:` string that holds `=` or an opener, if it is one word
    /// such as a URL with a query, or base64.
    fn suggest_other_string_form(&self, error: Error) -> Error {
        let content = scan::trim(&self.text[":".len()..]);
        let has_paired = |opener, closer| content.count_any(opener) == content.count_any(closer);

        // `:[1]` and `:"a=b"` may be meant without the colon or the quotes, and `:a=1,b=2` as entries.
        let is_sure = doubts::is_one_word(content)
            && !content.starts_with_any("=[{\"'")
            && !content.ends_with_any(FOREIGN_SEPARATORS)
            && (doubts::is_url(content) || !content.contains_any(","))
            && has_paired("[", "]")
            && has_paired("{", "}")
            // After a `:` string, a `#` is text.
            && self.after().peek() != b'#'
            && self.other_extent().is_none();
        if is_sure {
            let rewrite = Rewrite::string(&self.cursor, self.span(), content, self.layout);
            rewrite.suggest(error, ", since text after `|` can hold anything")
        } else if self.layout == Layout::Inline {
            error.with_hint(
                "add the comma if one is missing, or give each member a line and write this string after `|`",
            )
        } else if !doubts::is_one_word(content) {
            let rewrite = Rewrite::string(&self.cursor, self.span(), content, self.layout);
            error.with_hint(format!("{}, or else one entry or item a line", rewrite.hint("")))
        } else {
            error
        }
    }

    /// The error for text that starts with `d:` and no digit, such as the path `d:\data`.
    fn not_a_date(&self) -> Error {
        if self.text["d:".len()..].starts_with_any("\\/") {
            return self.string_without_prefix();
        }
        self.with_two_meanings("a date as `d:2030-01-31`")
    }

    /// Improves the `error` with which the lexer has refused text that starts like a number.
    fn refused_number(&self, error: Error) -> Error {
        match number::respelled(self.text) {
            Some(respelled) => self.suggest_number(error, respelled),
            // A number such as `1e999` is well spelled, and only too large.
            None if error.kind() != ErrorKind::Syntax && error.span() == Some(self.span()) => error,
            None => self.bare_text(),
        }
    }

    /// The error for text such as `+1`, `.5` or `1/2`.
    fn bad_number(&self) -> Error {
        if doubts::starts_like_date(self.text) {
            return self.with_two_meanings("a date as `d:2030-01-31` or `d:2030-01-31T08:00`");
        }

        let error = self.error("is not a number");
        if let Some(respelled) = number::respelled(self.text) {
            return self.suggest_number(error, respelled);
        }
        let string = self.as_string().description();
        error.with_hint(format!("write numbers as JSON does, or {string} for a string"))
    }

    /// Adds the valid spelling of a number to `error`, as a fix if only one number can be meant.
    fn suggest_number(&self, error: Error, respelled: Respelled) -> Error {
        match respelled {
            Respelled::Surely(number) => self.replaced_by(number).suggest(error, ""),
            Respelled::Perhaps(choices) => {
                let string = self.as_string().description();
                error.with_hint(format!("write {choices}, or {string} for a string"))
            }
        }
    }
}

/// Whether the comment at the cursor may instead be more of the text before it, as in `abc #def`
/// and `cmd //c dir`.
fn may_continue_text(cursor: &Cursor<'_>) -> bool {
    match cursor.peek() {
        b'#' => is_hash_word(cursor),
        b'/' => lint::looks_like_argument(cursor.rest_of_line()),
        _ => false,
    }
}

/// Whether the line after the cursor's is indented further and is no entry, so that it may go on
/// with the text, as it would in YAML.
fn has_continuation_line(cursor: &Cursor<'_>) -> bool {
    let mut next = cursor.at(cursor.line_end(cursor.pos));
    next.eat_newline();
    next.skip_blanks();

    let is_indented = next.indentation(next.pos).len() > cursor.indentation(cursor.pos).len();
    let is_empty = next.at_line_end() || lex::at_comment(&next);
    is_indented && !is_empty && !next.rest_of_line().contains_any("=]}")
}

/// Whether an entry, a spread or the closer follows the comma at the cursor.
fn is_comma_before_member(comma: &Cursor<'_>) -> bool {
    let next = comma.past_blanks(comma.pos + 1);
    if next.starts_with("...") || matches!(next.peek(), b'}' | b'"' | b'\'') {
        return true;
    }

    next.past_blanks(next.find(lex::NOT_KEY, next.pos)).peek() == b'='
}

/// The error for the string in quotes at the cursor.
fn string_in_quotes(cursor: &Cursor<'_>, layout: Layout) -> Error {
    let written = quoted_text(cursor);
    let mut end = match written {
        Some(text) => cursor.pos + text.len() + "''".len(),
        None => cursor.line_end(cursor.pos),
    };
    let error = Error::syntax(cursor.pos..end, "strings have no quotes");

    // A separator that ends a line would become part of the string, so it goes with the quotes.
    let mut after = cursor.past_blanks(end);
    if layout != Layout::Inline && (after.eat(",") || after.eat(";")) {
        end = after.pos;
    }

    // Only a string that is the whole value can be rewritten, and `"a" + "b"` is not.
    after.skip_blanks();
    let is_whole_value = after.at_line_end()
        || lex::at_comment(&after)
        || (layout == Layout::Inline && matches!(after.peek(), b',' | b']' | b'}'));
    let Some(written) = written.filter(|text| is_whole_value && !text.contains_any("\r")) else {
        return error.with_hint("write its text after `:` or `|`, with no quotes or escapes");
    };

    let rewrite = |content| Rewrite::string(cursor, cursor.pos..end, content, layout);
    let content =
        if cursor.peek() == b'"' { scan::replace(written, "\\\"", "\"") } else { written.into() };
    if !content.contains_any("\\") {
        return rewrite(&content).suggest(error, "");
    }
    // `"C:\new"` may be a Windows path, or hold a line break.
    error.with_hint(format!(
        "write {} if the backslashes are text, or else the characters that they stand for, \
         with several lines between `(:` and `)`",
        rewrite(written).description()
    ))
}

/// The text between the quote at the cursor and its partner on the same line, as it is written.
/// Only between double quotes does a backslash keep a quote from ending the string.
fn quoted_text<'de>(cursor: &Cursor<'de>) -> Option<&'de str> {
    let quote = cursor.peek();
    let start = cursor.pos + 1;
    let mut end = cursor.at(start);
    while end.peek() != quote {
        if end.at_line_end() {
            return None;
        }
        let is_escape = quote == b'"' && (end.starts_with("\\\"") || end.starts_with("\\\\"));
        end.pos += if is_escape { 2 } else { 1 };
    }
    Some(cursor.slice(start..end.pos))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_intended_value_ends_at_a_comma_only_in_an_inline_container() {
        let cursor = Cursor::new("a b, c] # note // more\nnext");
        assert_eq!(intended_value(&cursor, Layout::Lines), "a b, c]");
        assert_eq!(intended_value(&cursor, Layout::Inline), "a b");
    }
}
