//! Syntax errors, told apart by what the writer most likely meant.

use alloc::{format, string::String};
use core::ops::Range;

use super::{lex, write};
use crate::de::advice;
use crate::error::{Error, words};
use crate::scan::date::DateParts;
use crate::scan::quoted::{self, Escapes};
use crate::scan::{self, Cursor, Layout, number};
use crate::settings::Extensions;

const USE_BAR: &str = "write the string with `|` in place of `:`, which takes the whole line";

/// The text from the cursor to where a value there would end.
fn stretch<'de>(cursor: &Cursor<'de>, layout: Layout) -> &'de str {
    let line = &cursor.text[cursor.pos..cursor.line_end(cursor.pos)];
    let stop = line.find([',', ']', '}']).filter(|_| layout == Layout::Inline);
    let end = [stop, line.find(" //"), line.find(" #"), line.find("\t//"), line.find("\t#")];
    scan::trim(&line[..end.into_iter().flatten().min().unwrap_or(line.len())])
}

#[cold]
pub(super) fn tab(cursor: &Cursor<'_>, at: usize) -> Error {
    let blanks = cursor.bytes()[at..].iter().take_while(|&&byte| scan::is_blank(byte)).count();
    Error::syntax(at..at + 1, "indentation cannot hold tabs")
        .with_hint("indent with spaces")
        .with_fix(at..at + blanks, cursor.text[at..at + blanks].replace('\t', "    "))
}

/// A replacement for the value at `span`, with all that it takes for the rest of the line to keep
/// its meaning.
struct Rewrite {
    span: Range<usize>,
    text: String,
}

impl Rewrite {
    fn new(cursor: &Cursor<'_>, mut span: Range<usize>, mut text: String) -> Self {
        let mut after = cursor.at(span.end);
        after.skip_blanks();
        if after.starts_with("#") {
            text.extend([
                if after.pos > span.end { &cursor.text[span.end..after.pos] } else { " " },
                "//",
            ]);
            span.end = after.pos + 1;
        } else if after.at_line_end() {
            span.end = after.pos;
        }
        Self { span, text }
    }

    fn string(cursor: &Cursor<'_>, span: Range<usize>, content: &str, layout: Layout) -> Self {
        let mut after = cursor.at(span.end);
        after.skip_blanks();
        let mut text = write::string(content, layout == Layout::Inline, !after.at_line_end());
        if text.starts_with('(') {
            text = crate::fmt::reindented(
                &text,
                cursor.indentation(span.start),
                "    ",
                cursor.newline(),
            );
        }
        Self::new(cursor, span, text)
    }

    /// How to say it in a hint, which has to be short and on one line.
    fn advice(&self) -> String {
        match self.text.as_bytes()[0] {
            _ if words::in_backticks(&self.text).len() == self.text.len() + 2 => words::in_backticks(&self.text),
            b'(' => "its text in lines that start with `|`, between `(:` and `)`, with no quotes or escapes".into(),
            prefix => format!("its text after `{}`, with no quotes or escapes", char::from(prefix)),
        }
    }

    fn apply(self, error: Error, purpose: &str) -> Error {
        error.with_hint(format!("write {}{purpose}", self.advice())).with_fix(self.span, self.text)
    }
}

/// No value could be read at the cursor. `error` is the lexer's, which may know no more than that.
#[cold]
pub(super) fn value(cursor: &Cursor<'_>, layout: Layout, error: Error) -> Error {
    let text = stretch(cursor, layout);
    // A comma or semicolon at the end of a line may be a separator out of habit, or text.
    let is_sure = !text.ends_with([',', ';']);
    let span = cursor.pos..cursor.pos + text.len();
    let as_string = || Rewrite::string(cursor, span.clone(), text, layout);
    if error.span().is_some() {
        return match number::respelled(text) {
            Some(number) if cursor.peek() != b'd' => {
                respell(cursor, span.clone(), error, number, &as_string().advice())
            }
            _ => error,
        };
    }
    let about =
        |what: &str| Error::syntax(span.clone(), format!("{} {what}", words::in_backticks(text)));
    let rewrite = |text: String| Rewrite::new(cursor, span.clone(), text);
    let lower = text.to_ascii_lowercase();
    match (cursor.peek(), lower.trim_end_matches([',', ';'])) {
        (b',', _) => cursor.expected("a value").with_hint("remove the extra comma"),
        (b'#', _) => about("is not a value").with_hint("write a string after `:`; `#` starts a comment only at the start of a line"),
        (b']' | b'}', _) | (_, "") => missing(cursor),
        _ if cursor.starts_with("//") => missing(cursor),
        _ if cursor.starts_with("\"\"\"") || cursor.starts_with("'''") || cursor.starts_with("(") => cursor
            .error("this is not how a multiline string starts")
            .with_hint("write `(:`, then lines that start with `|`, then `)`"),
        (b'"' | b'\'', _) => quotes(cursor, layout),
        (_, "---") => about("is not a value").with_hint("a document needs no start marker, so remove it"),
        (_, "null" | "nil" | "none" | "~") => about("is not a value, since NESL has no null")
            .with_hint("leave the key out, or write `null` in a document whose first line is `#![enable(null)]`"),
        (_, flag @ ("true" | "false")) => rewrite(flag.into()).apply(about("is not a value"), ""),
        (_, word @ ("yes" | "on" | "no" | "off")) => {
            about("is not a value").with_hint(format!("write `{}`, or {} for a string", matches!(word, "yes" | "on"), as_string().advice()))
        }
        _ if cursor.starts_with("- ") => cursor.error("items have no dash").with_hint("write one value a line between `[` and `]`"),
        _ if cursor.starts_with("...") => cursor.error("a spread cannot be a value").with_hint("write `$name` for a reference"),
        _ if DateParts::parse(text).is_ok() => rewrite(format!("d:{text}")).apply(about("is not a value"), " for a date"),
        _ if text.contains(" = ") => about("is not a value").with_hint("an entry belongs between `{` and `}`"),
        (b'+' | b'-' | b'.' | b'0'..=b'9', _) if text.contains(|c: char| c.is_ascii_digit()) => match number::respelled(text) {
            Some(number) => respell(cursor, span.clone(), about("is not a number"), number, &as_string().advice()),
            None => about("is not a number").with_hint(format!("write numbers as JSON does, or {} for a string", as_string().advice())),
        },
        _ if is_sure && text.chars().all(|c| words::lookalike(c).is_none()) => as_string().apply(about("is not a value"), " for a string"),
        _ => about("is not a value").with_hint("write a string after `:` or `|`, with no separator at the end of its line"),
    }
}

fn missing(cursor: &Cursor<'_>) -> Error {
    cursor
        .expected("a value")
        .with_hint("a value starts on the line of its key; write `:` for an empty string")
}

fn respell(
    cursor: &Cursor<'_>,
    span: Range<usize>,
    error: Error,
    number: number::Respelled,
    as_string: &str,
) -> Error {
    match number {
        number::Respelled::Surely(text) => Rewrite::new(cursor, span, text).apply(error, ""),
        number::Respelled::Perhaps(choices) => {
            error.with_hint(format!("write {choices}, or {as_string} for a string"))
        }
    }
}

/// A string in quotes is at the cursor. Double quotes have JSON's escapes, and single quotes none.
fn quotes(cursor: &Cursor<'_>, layout: Layout) -> Error {
    let (mut end, mut scratch) = (*cursor, String::new());
    let content = match cursor.peek() {
        b'"' => quoted::read(&mut end, Escapes::Json, &mut scratch)
            .ok()
            .map(|text| text.resolve(&scratch)),
        _ => lex::quoted_key(&mut end).filter(|text| !text.ends_with('\\')),
    };
    let span = cursor.pos..if content.is_some() { end.pos } else { cursor.line_end(cursor.pos) };
    let error = Error::syntax(span.clone(), "strings have no quotes");
    end.skip_blanks();
    // A comma that ends a line would become part of a `|` string, so it goes with the quotes.
    let has_comma = layout != Layout::Inline && end.eat(",");
    let span = span.start..if has_comma { end.pos } else { span.end };
    end.skip_blanks();
    let ends = end.at_line_end()
        || end.starts_with("#")
        || end.starts_with("//")
        || (layout == Layout::Inline && matches!(end.peek(), b',' | b']' | b'}'));
    match content.filter(|text| ends && !text.contains('\r')) {
        Some(content) => Rewrite::string(cursor, span, content, layout).apply(error, ""),
        None => error.with_hint("write its text after `|`, with no quotes or escapes"),
    }
}

/// No key starts at the cursor.
#[cold]
pub(super) fn key(cursor: &Cursor<'_>, extensions: Extensions) -> Error {
    let error = cursor.expected("a key");
    match cursor.peek() {
        b'"' | b'\'' if extensions.quoted_keys => {
            cursor.error("this key is not closed on its line").with_hint("add the missing quote")
        }
        b'"' | b'\'' => {
            let (error, mut end) = (cursor.error("keys have no quotes"), *cursor);
            match lex::quoted_key(&mut end) {
                Some(key) if lex::is_key(key) => error
                    .with_hint(
                        "write `key = value`, or make `#![enable(quoted_keys)]` the first line",
                    )
                    .with_fix(cursor.pos..end.pos, key),
                _ => error.with_hint(
                    "make `#![enable(quoted_keys)]` the first line, and write `\"key\" = value`",
                ),
            }
        }
        b'[' => section(cursor),
        b',' => error.with_hint("remove the extra comma"),
        b'$' => error.with_hint("write `...$name` to spread an object"),
        b'-' if cursor.starts_with("- ") => {
            error.with_hint("write a list as `key = [`, one value a line, and `]`")
        }
        b';' | b'/' => error.with_hint("start a comment with `#` or `//`"),
        b'|' => error.with_hint("lines that start with `|` belong between `(:` and `)`"),
        b'<' if cursor.starts_with("<<<") => {
            error.with_hint("read text with blocks through `nesl::block`")
        }
        _ => error.with_hint(
            "a key is ASCII letters, digits, `_` and `-`, and starts with a letter or `_`",
        ),
    }
}

/// The length of a line such as `[server]`, if one is at the cursor.
fn section_len(cursor: &Cursor<'_>) -> Option<usize> {
    let line = scan::trim(&cursor.text[cursor.pos..cursor.line_end(cursor.pos)]);
    let name = line.strip_prefix('[')?.strip_suffix(']')?.trim_matches(['[', ']']);
    let is_value = matches!(name, "true" | "false" | "null");
    (name.starts_with(char::is_alphabetic)
        && !name.contains([',', ' ', ':', '[', ']'])
        && !is_value)
        .then_some(line.len())
}

fn section(cursor: &Cursor<'_>) -> Error {
    Error::syntax(
        cursor.pos..cursor.pos + section_len(cursor).unwrap_or(1),
        "NESL has no `[section]` headers",
    )
    .with_hint("write `section = {`, its entries, and `}`")
}

/// Whether what looks like a lone value is a mistake before entries.
#[inline]
pub(super) fn starts_entries(cursor: &Cursor<'_>) -> bool {
    cursor.peek() == b'[' && section_len(cursor).is_some()
}

#[cold]
pub(super) fn step(cursor: &Cursor<'_>) -> Error {
    cursor.expected("a key in this reference").with_hint(match cursor.peek() {
        b'"' | b'\'' => "a key in quotes needs `#![enable(quoted_keys)]` as the first line",
        _ => "a reference is `$key` or `$key.key`; write `:$…` for a string",
    })
}

/// No `=` follows a key.
#[cold]
pub(super) fn after_key(cursor: &Cursor<'_>, key: &str) -> Error {
    let error = cursor.expected(&format!("`=` after {}", words::in_backticks(key)));
    let key = words::one_line(key, 48);
    match cursor.peek() {
        b':' => error.with_hint(format!("write `{key} = value`, with `:` before a string")),
        b'.' => error.with_hint(format!("keys have no dots; write `{key} = {{ … }}`")),
        b'{' | b'[' if scan::is_blank(cursor.byte(cursor.pos - 1)) => {
            error.with_hint("add the `=`").with_fix(cursor.pos..cursor.pos, "= ")
        }
        b'{' | b'[' => error.with_hint("add the `=`"),
        _ if cursor.at_line_end() => error.with_hint(format!("write `{key} = value`")),
        _ => error.with_hint("a key is one word of ASCII letters, digits, `_` and `-`"),
    }
}

/// Whether the value that ends at the cursor is a `:` string, going by its line.
fn follows_simple_string(cursor: &Cursor<'_>) -> bool {
    let line = &cursor.text[cursor.line_start(cursor.pos)..cursor.pos];
    let value = line.rsplit(['=', ',', '[', '{', ']', '}']).next().unwrap_or(line);
    scan::trim(value).starts_with(':')
}

fn hash_comment(cursor: &Cursor<'_>) -> Error {
    cursor
        .error("`#` starts a comment only at the start of a line")
        .with_hint("write `//` after a value")
}

/// Something follows a value on its line, in a container that has one member a line.
#[cold]
pub(super) fn after_value(cursor: &Cursor<'_>, layout: Layout) -> Error {
    let (error, here) = (cursor.expected("the end of the line"), cursor.pos..cursor.pos + 1);
    let is_spaced = cursor.pos > 0 && scan::is_blank(cursor.byte(cursor.pos - 1));
    let mut after = cursor.at(here.end);
    let last = cursor.peek().is_ascii()
        && (lex::skip_line_tail(&mut after) || (after.starts_with("#") && after.pos > here.end));
    match cursor.peek() {
        b',' if last => {
            let error = cursor.error("members on lines of their own take no comma");
            match follows_simple_string(cursor) {
                true => error.with_hint("remove it, or use `|` if it is part of a string"),
                false => error.with_hint("remove it").with_fix(here, ""),
            }
        }
        b']' | b'}' if last && layout == Layout::Lines && follows_simple_string(cursor) => error
            .with_hint(
                "put the closer on a line of its own, or use `|` if it is part of the string",
            ),
        stop @ (b',' | b']' | b'}') if follows_simple_string(cursor) => cursor
            .error(format!("a `:` string cannot hold `{}`", char::from(stop)))
            .with_hint(USE_BAR),
        b']' | b'}' if layout == Layout::Lines => {
            error.with_hint("put the closer on a line of its own")
        }
        b']' | b'}' => stray_closer(cursor),
        b'#' if is_spaced => hash_comment(cursor).with_fix(here, "//"),
        b'#' => hash_comment(cursor).with_hint("write a space and `//` after a value"),
        b'/' if cursor.starts_with("//") => error.with_hint("put a space before `//`"),
        b';' if last => error.with_hint("remove the `;`").with_fix(here, ""),
        _ => error.with_hint("write one entry or item a line, and `:` before a string"),
    }
}

#[cold]
pub(super) fn stray_closer(cursor: &Cursor<'_>) -> Error {
    cursor
        .error(format!("this {} closes nothing", words::in_backticks(cursor.word())))
        .with_hint("remove it")
}

/// Neither a comma nor the closer follows in a container on one line.
#[cold]
pub(super) fn in_inline(cursor: &Cursor<'_>, open: usize, parted: bool) -> Error {
    if !cursor.at_line_end() && !parted {
        if cursor.peek() == b'#' {
            return hash_comment(cursor);
        }
        return cursor.expected("`,`").with_hint("members on one line need commas between them");
    }
    let opener = char::from(cursor.byte(open));
    let hint = if cursor.bytes()[open..cursor.pos].contains(&b'|') {
        "a `|` string takes the rest of its line, so put each member on a line of its own".into()
    } else {
        format!("close it, or end the line after the `{opener}` and put each member on its own")
    };
    Error::syntax(open..open + 1, format!("this `{opener}` is not closed on its line"))
        .with_hint(hint)
}

#[cold]
pub(super) fn in_simple_string(cursor: &Cursor<'_>, at: usize) -> Error {
    let byte = cursor.byte(at);
    let error =
        Error::syntax(at..at + 1, format!("a `:` string cannot hold `{}`", char::from(byte)));
    if byte == b'=' && scan::trim(&cursor.text[cursor.pos..at]).contains(' ') {
        return error.with_hint(format!("add the comma before the next key, or {USE_BAR}"));
    }
    if cursor.text[at..cursor.line_end(at)].contains(" //") {
        return error.with_hint(format!("move the comment above, and {USE_BAR}"));
    }
    error.with_hint(USE_BAR)
}

#[cold]
pub(super) fn in_multiline(cursor: &Cursor<'_>, open: usize) -> Error {
    if cursor.at_end() {
        return cursor.unclosed(open, "(:", ")");
    }
    if cursor.peek() == b'\t' {
        return tab(cursor, cursor.pos);
    }
    let hint = if cursor.at_line_end() {
        "write `|` for an empty line"
    } else {
        "add the `|`, or close the string with `)`"
    };
    cursor
        .error("each line of a multiline string starts with `|`")
        .with_related(open..open + 2, "opened")
        .with_hint(hint)
}

#[cold]
pub(super) fn after_root(cursor: &Cursor<'_>) -> Error {
    cursor.expected("the end of the input").with_hint("a document is either entries or one value")
}

/// Adds the likely fix to an error that serde raised.
pub(super) fn advise(error: Error, text: &str) -> Error {
    match error.span().and_then(|span| text.as_bytes().get(span.start)) {
        Some(b'|') => advice::strings(error, "remove the `|`", ""),
        // What a reference gives is written elsewhere.
        Some(b'$' | b'(') => advice::leaves(error),
        _ => advice::strings(error, "remove the `:`", "put `:` before it"),
    }
}
