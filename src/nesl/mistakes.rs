//! Syntax errors, told apart by what the writer most likely meant.

use alloc::format;

use crate::de::advice;
use crate::error::{Error, words};
use crate::scan::Layout;
use crate::scan::date::Parts;
use crate::scan::{self, Cursor};

const USE_BAR: &str = "write the string with `|` in place of `:`, which takes the whole line";

/// The text from the cursor to where a value there would end.
fn stretch<'de>(cursor: &Cursor<'de>) -> &'de str {
    let line = &cursor.text[cursor.pos..cursor.line_end(cursor.pos)];
    let end = [line.find([',', ']', '}']), line.find(" //"), line.find(" #")];
    scan::trim(&line[..end.into_iter().flatten().min().unwrap_or(line.len())])
}

#[cold]
pub(super) fn tab(at: usize) -> Error {
    Error::syntax(at..at + 1, "indentation cannot hold tabs").help("indent with spaces")
}

/// No value starts at the cursor.
#[cold]
pub(super) fn value(cursor: &Cursor<'_>) -> Error {
    let text = stretch(cursor);
    let span = cursor.pos..cursor.pos + text.len();
    let about = |what: &str| Error::syntax(span.clone(), format!("{} {what}", words::code(text)));
    let lower = text.to_ascii_lowercase();
    match (cursor.peek(), lower.as_str()) {
        (b',', _) => cursor.expected("a value").help("remove the extra comma"),
        (b'#', _) => about("is not a value")
            .help("write a string after `:`; `#` starts a comment only at the start of a line"),
        _ if text.is_empty() || cursor.sees("//") => cursor
            .expected("a value")
            .help("a value starts on the line of its key; write `:` for an empty string"),
        _ if cursor.sees("\"\"\"") || cursor.sees("'''") || cursor.sees("(") => cursor
            .error("this is not how a multiline string starts")
            .help("write `(:`, then lines that start with `|`, then `)`"),
        (quote @ (b'"' | b'\''), _) => {
            let line = &cursor.text[cursor.pos + 1..cursor.line_end(cursor.pos)];
            let inner = line.split(char::from(quote)).next().unwrap_or(line);
            let prefix = if super::write::is_simple(inner, false) { ':' } else { '|' };
            Error::syntax(
                cursor.pos..cursor.pos + 1 + line.len().min(inner.len() + 1),
                "strings have no quotes",
            )
            .help(format!("write {}", words::code(&format!("{prefix}{inner}"))))
        }
        (_, "---") => {
            about("is not a value").help("a document needs no start marker, so remove it")
        }
        (_, "null" | "nil" | "none" | "~") => {
            about("is not a value, since NESL has no null").help("leave the key out")
        }
        (_, "true" | "false") => about("is not a value").help(format!("write `{lower}`")),
        (_, "yes" | "on") => {
            about("is not a value").help(format!("write `true`, or `:{text}` for a string"))
        }
        (_, "no" | "off") => {
            about("is not a value").help(format!("write `false`, or `:{text}` for a string"))
        }
        _ if cursor.sees("- ") => {
            cursor.error("items have no dash").help("write one value a line between `[` and `]`")
        }
        _ if cursor.sees("...") => {
            cursor.error("a spread cannot be a value").help("write `$name` for a reference")
        }
        _ if Parts::parse(text).is_ok() => {
            about("is not a value").help(format!("write `d:{text}` for a date"))
        }
        _ if text.contains(" = ") => {
            about("is not a value").help("an entry belongs between `{` and `}`")
        }
        (b'+' | b'.' | b'0'..=b'9', _) => about("is not a number").help(format!(
            "write numbers as JSON does, or {} for a string",
            words::code(&format!(":{text}"))
        )),
        _ => about("is not a value")
            .help(format!("write {} for a string", words::code(&format!(":{text}")))),
    }
}

/// No key starts at the cursor.
#[cold]
pub(super) fn key(cursor: &Cursor<'_>) -> Error {
    let error = cursor.expected("a key");
    match cursor.peek() {
        b'"' | b'\'' => cursor.error("keys have no quotes").help("write `key = value`"),
        b'[' => section(cursor.pos..cursor.pos + 1),
        b',' => error.help("remove the extra comma"),
        b'$' => error.help("write `...$name` to spread an object"),
        b'-' if cursor.sees("- ") => {
            error.help("write a list as `key = [`, one value a line, and `]`")
        }
        b';' | b'/' => error.help("start a comment with `#` or `//`"),
        b'|' => error.help("lines that start with `|` belong between `(:` and `)`"),
        b'<' if cursor.sees("<<<") => error.help("read text with blocks through `nesl::block`"),
        _ => error
            .help("a key is ASCII letters, digits, `_` and `-`, and starts with a letter or `_`"),
    }
}

#[cold]
fn section(span: core::ops::Range<usize>) -> Error {
    Error::syntax(span, "NESL has no `[section]` headers")
        .help("write `section = {`, its entries, and `}`")
}

/// The error for an array at the root whose first item is a bare word.
#[cold]
pub(super) fn root_array(text: &str, open: usize, error: Error) -> Error {
    let mut cursor = Cursor::new(text);
    cursor.pos = open;
    let line = scan::trim(&text[open..cursor.line_end(open)]);
    let name = line.trim_matches(['[', ']']);
    let is_name = name.starts_with(char::is_alphabetic) && !name.contains([',', ' ', ':']);
    if line.ends_with(']') && is_name && error.path().starts_with("[0]") {
        return section(open..open + line.len());
    }
    error
}

/// No `=` follows a key.
#[cold]
pub(super) fn after_key(cursor: &Cursor<'_>, key: &str) -> Error {
    let error = cursor.expected(&format!("`=` after {}", words::code(key)));
    let key = words::one_line(key, 48);
    match cursor.peek() {
        b':' => error.help(format!("write `{key} = value`, with `:` before a string")),
        b'.' => error.help(format!("keys have no dots; write `{key} = {{ … }}`")),
        b'{' | b'[' => error.help("add the `=`"),
        _ if cursor.at_line_end() => error.help(format!("write `{key} = value`")),
        _ => error.help("a key is one word of ASCII letters, digits, `_` and `-`"),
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
        .help("write `//` after a value")
}

/// Something follows a value on its line, in a container that has one member a line.
#[cold]
pub(super) fn after_value(cursor: &Cursor<'_>, layout: Layout) -> Error {
    let error = cursor.expected("the end of the line");
    let mut after = *cursor;
    after.pos += 1;
    after.skip_blanks();
    let last = after.at_line_end() || after.sees("//");
    match cursor.peek() {
        b',' if last => cursor
            .error("members on lines of their own take no comma")
            .help("remove it, or use `|` if it is part of a string"),
        b']' | b'}' if last && layout == Layout::Lines && follows_simple_string(cursor) => error
            .help("put the closer on a line of its own, or use `|` if it is part of the string"),
        stop @ (b',' | b']' | b'}') if follows_simple_string(cursor) => {
            cursor.error(format!("a `:` string cannot hold `{}`", char::from(stop))).help(USE_BAR)
        }
        b']' | b'}' if layout == Layout::Lines => error.help("put the closer on a line of its own"),
        b']' | b'}' => stray_closer(cursor),
        b'#' => hash_comment(cursor),
        b'/' if cursor.sees("//") => error.help("put a space before `//`"),
        b';' => error.help("remove the `;`"),
        _ => error.help("write one entry or item a line, and `:` before a string"),
    }
}

#[cold]
pub(super) fn stray_closer(cursor: &Cursor<'_>) -> Error {
    cursor.error(format!("this {} closes nothing", words::code(cursor.word()))).help("remove it")
}

/// Neither a comma nor the closer follows in a container on one line.
#[cold]
pub(super) fn in_inline(cursor: &Cursor<'_>, open: usize, parted: bool) -> Error {
    if !cursor.at_line_end() && !parted {
        if cursor.peek() == b'#' {
            return hash_comment(cursor);
        }
        return cursor.expected("`,`").help("members on one line need commas between them");
    }
    let opener = char::from(cursor.byte(open));
    let line = &cursor.text[open..cursor.pos];
    let hint = if line.contains('|') {
        "a `|` string takes the rest of its line, so put each member on a line of its own".into()
    } else {
        format!("close it, or end the line after the `{opener}` and put each member on its own")
    };
    Error::syntax(open..open + 1, format!("this `{opener}` is not closed on its line")).help(hint)
}

#[cold]
pub(super) fn in_simple_string(cursor: &Cursor<'_>, at: usize) -> Error {
    let byte = cursor.byte(at);
    let error =
        Error::syntax(at..at + 1, format!("a `:` string cannot hold `{}`", char::from(byte)));
    if byte == b'=' && scan::trim(&cursor.text[cursor.pos..at]).contains(' ') {
        return error.help(format!("add the comma before the next key, or {USE_BAR}"));
    }
    error.help(USE_BAR)
}

#[cold]
pub(super) fn in_multiline(cursor: &Cursor<'_>, open: usize) -> Error {
    if cursor.at_end() {
        return cursor.unclosed(open, "(:", ")");
    }
    if cursor.peek() == b'\t' {
        return tab(cursor.pos);
    }
    let hint = if cursor.at_line_end() {
        "write `|` for an empty line"
    } else {
        "add the `|`, or close the string with `)`"
    };
    cursor
        .error("each line of a multiline string starts with `|`")
        .see(open..open + 2, "opened")
        .help(hint)
}

#[cold]
pub(super) fn after_root(cursor: &Cursor<'_>) -> Error {
    cursor.expected("the end of the input").help("a document is either entries or one value")
}

#[cold]
pub(super) fn number(_: &Cursor<'_>, error: Error) -> Error {
    error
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
