//! The errors for text that stands where a value should be, and how to rewrite it as one.
//!
//! | Written | Suggested |
//! | --- | --- |
//! | `name = web` or `name = "web"` | `name = :web` |
//! | `on = True` | `on = true` |
//! | `day = 2030-01-01` | `day = d:2030-01-01` |

use alloc::{format, string::String};
use core::ops::Range;

use super::rest_of_line;
use crate::error::{Error, words};
use crate::nesl::{lex, write};
use crate::scan::date::DateParts;
use crate::scan::number::{self, Respelled};
use crate::scan::quoted::{self, Escapes};
use crate::scan::{self, Cursor, Layout};

/// What other formats end a member's line with.
const FOREIGN_SEPARATORS: [char; 2] = [',', ';'];

/// The error for a value at the cursor that the lexer has refused with `error`. `layout` is that of
/// the container around the value.
#[cold]
pub(in crate::nesl) fn bad_value(cursor: &Cursor<'_>, layout: Layout, error: Error) -> Error {
    let value = BadValue { cursor: *cursor, text: intended_value(cursor, layout), layout };

    // Without a span, the lexer's error says only that no value starts here.
    if error.span().is_none() {
        return value.diagnose();
    }
    let is_date = cursor.peek() == b'd';
    match number::respelled(value.text) {
        Some(respelled) if !is_date => value.suggest_number(error, respelled),
        _ => error,
    }
}

/// The text that was likely meant as one value: from the cursor to a comment, to the end of the
/// line, or in an inline container, to a comma or closer.
fn intended_value<'de>(cursor: &Cursor<'de>, layout: Layout) -> &'de str {
    let mut text = rest_of_line(cursor);
    for comment_mark in [" //", " #", "\t//", "\t#"] {
        if let Some(end) = text.find(comment_mark) {
            text = &text[..end];
        }
    }
    if layout == Layout::Inline
        && let Some(end) = text.find([',', ']', '}'])
    {
        text = &text[..end];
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

impl BadValue<'_> {
    fn span(&self) -> Range<usize> {
        self.cursor.pos..self.cursor.pos + self.text.len()
    }

    /// An error whose message is the text followed by `predicate`.
    fn error(&self, predicate: &str) -> Error {
        Error::syntax(self.span(), format!("{} {predicate}", words::in_backticks(self.text)))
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
    fn diagnose(&self) -> Error {
        let cursor = &self.cursor;
        let lowercase = self.text.to_ascii_lowercase();
        let word = lowercase.trim_end_matches(FOREIGN_SEPARATORS);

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

        self.foreign_opening()
            .or_else(|| self.foreign_keyword(word))
            .unwrap_or_else(|| self.bare_text())
    }

    /// The error for text that starts as a string or list item does in another format.
    fn foreign_opening(&self) -> Option<Error> {
        let cursor = &self.cursor;
        let error = if ["\"\"\"", "'''", "("].iter().any(|opener| cursor.starts_with(opener)) {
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
        let error = match word {
            "---" => self.not_a_value().with_hint("a document needs no start marker, so remove it"),
            "null" | "nil" | "none" | "~" => {
                self.error("is not a value, since NESL has no null").with_hint(
                    "leave the key out, or write `null` in a document whose first line is \
                     `#![enable(null)]`",
                )
            }
            "true" | "false" => self.replaced_by(word.into()).suggest(self.not_a_value(), ""),
            // These get no fix, since `no` may as well be a country code.
            "yes" | "on" | "no" | "off" => {
                let flag = matches!(word, "yes" | "on");
                let string = self.as_string().description();
                self.not_a_value().with_hint(format!("write `{flag}`, or {string} for a string"))
            }
            _ => return None,
        };
        Some(error)
    }

    /// The error for text that may be a date, an entry, a number or a string.
    fn bare_text(&self) -> Error {
        let text = self.text;
        if DateParts::parse(text).is_ok() {
            return self
                .replaced_by(format!("d:{text}"))
                .suggest(self.not_a_value(), " for a date");
        }
        if text.contains(" = ") {
            return self.not_a_value().with_hint("an entry belongs between `{` and `}`");
        }

        let starts_like_number = matches!(self.cursor.peek(), b'+' | b'-' | b'.' | b'0'..=b'9');
        if starts_like_number && text.contains(|c: char| c.is_ascii_digit()) {
            return self.bad_number();
        }

        // A comma or semicolon at the end may be a separator out of habit, or text. A character
        // such as a curly quote may be meant as syntax. Neither allows a safe fix.
        let is_doubtful = text.ends_with(FOREIGN_SEPARATORS)
            || text.chars().any(|c| words::lookalike(c).is_some());
        if is_doubtful {
            return self.not_a_value().with_hint(
                "write a string after `:` or `|`, with no separator at the end of its line",
            );
        }
        self.as_string().suggest(self.not_a_value(), " for a string")
    }

    /// The error for text such as `+1`, `.5` or `10px`.
    fn bad_number(&self) -> Error {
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

/// The error for the string in quotes at the cursor.
fn string_in_quotes(cursor: &Cursor<'_>, layout: Layout) -> Error {
    let mut after = *cursor;
    let mut scratch = String::new();
    let content = read_quoted(&mut after, &mut scratch);
    let mut end = if content.is_some() { after.pos } else { cursor.line_end(cursor.pos) };
    let error = Error::syntax(cursor.pos..end, "strings have no quotes");

    // A comma that ends a line would become part of a `|` string, so it goes with the quotes.
    after.skip_blanks();
    if layout != Layout::Inline && after.eat(",") {
        end = after.pos;
    }

    // Only a string that is the whole value can be rewritten, and `"a" + "b"` is not.
    after.skip_blanks();
    let is_whole_value = after.at_line_end()
        || lex::at_comment(&after)
        || (layout == Layout::Inline && matches!(after.peek(), b',' | b']' | b'}'));
    match content {
        Some(content) if is_whole_value && !content.contains('\r') => {
            Rewrite::string(cursor, cursor.pos..end, content, layout).suggest(error, "")
        }
        _ => error.with_hint("write its text after `|`, with no quotes or escapes"),
    }
}

/// Reads a string as other formats would: with JSON's escapes in double quotes, and with none in
/// single quotes. Returns `None` if its content is in doubt.
fn read_quoted<'a>(cursor: &mut Cursor<'a>, scratch: &'a mut String) -> Option<&'a str> {
    if cursor.peek() == b'"' {
        let text = quoted::read(cursor, Escapes::Json, scratch).ok()?;
        return Some(text.resolve(scratch));
    }
    // In `'it\'s'`, the second quote is not meant to end the string.
    lex::quoted_key(cursor).filter(|text| !text.ends_with('\\'))
}

/// A replacement for a value, which also keeps the meaning of the rest of its line.
struct Rewrite {
    span: Range<usize>,
    /// The new text, which is never empty.
    text: String,
}

impl Rewrite {
    /// Replaces the value at `span` of the cursor's text by `text`.
    fn new(cursor: &Cursor<'_>, mut span: Range<usize>, mut text: String) -> Self {
        let mut after = cursor.at(span.end);
        after.skip_blanks();

        if after.starts_with("#") {
            // A `:` string would take a `#` comment in, so the comment gets `//` too.
            let blanks = &cursor.text[span.end..after.pos];
            text.push_str(if blanks.is_empty() { " " } else { blanks });
            text.push_str("//");
            span.end = after.pos + "#".len();
        } else if after.at_line_end() {
            // A `|` string would take the blanks at the end of the line in.
            span.end = after.pos;
        }
        Self { span, text }
    }

    /// Replaces the value at `span` by a string with `content`, in a form that fits its place.
    fn string(cursor: &Cursor<'_>, span: Range<usize>, content: &str, layout: Layout) -> Self {
        let mut after = cursor.at(span.end);
        after.skip_blanks();
        let is_followed = !after.at_line_end();

        let mut text = write::string(content, layout == Layout::Inline, is_followed);
        if text.starts_with("(:") {
            let indentation = cursor.indentation(span.start);
            text = crate::fmt::reindented(&text, indentation, "    ", cursor.newline());
        }
        Self::new(cursor, span, text)
    }

    /// What to write, for a hint. A hint is short and on one line, so new text that is not is
    /// described in words.
    fn description(&self) -> String {
        let shown = words::in_backticks(&self.text);
        let is_shown_as_it_is = shown.len() == self.text.len() + "``".len();
        if is_shown_as_it_is {
            return shown;
        }

        match char::from(self.text.as_bytes()[0]) {
            '(' => {
                "its text in lines that start with `|`, between `(:` and `)`, with no quotes or \
                    escapes"
                    .into()
            }
            prefix => format!("its text after `{prefix}`, with no quotes or escapes"),
        }
    }

    /// Adds this rewrite to `error` as its hint and its fix. `hint_suffix` ends the hint.
    fn suggest(self, error: Error, hint_suffix: &str) -> Error {
        let hint = format!("write {}{hint_suffix}", self.description());
        error.with_hint(hint).with_fix(self.span, self.text)
    }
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

    #[test]
    fn a_rewrite_keeps_a_hash_comment_out_of_the_string() {
        let rewrite = Rewrite::string(&Cursor::new("web  # a"), 0..3, "web", Layout::Lines);
        assert_eq!(rewrite.text, ":web  //");
        assert_eq!(rewrite.span, 0..6);
    }

    #[test]
    fn a_rewrite_keeps_trailing_blanks_out_of_the_string() {
        let rewrite = Rewrite::string(&Cursor::new("a=b  \n"), 0..3, "a=b", Layout::Lines);
        assert_eq!(rewrite.text, "|a=b");
        assert_eq!(rewrite.span, 0..5);
    }
}
