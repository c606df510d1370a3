//! Strings in double quotes with backslash escapes, as JSON has them.

use alloc::{format, string::String};

use super::{Cursor, Set, Text, push_line};

use crate::error::{Error, Result, words};

const SPECIAL: Set = Set::of(b"\"\\", &[(0, 0x1f)]);

/// The two dialects of escapes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Escapes {
    Json,
    /// JSON's, and `\0`, `\a`, `\v`, `\'` and `\xHH`. Control characters may stand raw.
    C,
}

/// The string at the cursor, if one stands there and has no escapes.
#[inline(always)]
pub(crate) fn try_borrow<'de>(cursor: &mut Cursor<'de>) -> Option<&'de str> {
    if cursor.peek() != b'"' {
        return None;
    }
    let start = cursor.pos + 1;
    let end = cursor.find(SPECIAL, start);
    (cursor.byte(end) == b'"').then(|| {
        cursor.pos = end + 1;
        &cursor.text[start..end]
    })
}

/// Reads the string whose opening quote is at the cursor, into `scratch` if it has escapes.
pub(crate) fn read<'de>(
    cursor: &mut Cursor<'de>,
    escapes: Escapes,
    scratch: &mut String,
) -> Result<Text<'de>> {
    let open = cursor.pos;
    cursor.pos += 1;
    scratch.clear();
    loop {
        let run = cursor.take_to(SPECIAL.find_far(cursor.bytes(), cursor.pos));
        let stop = cursor.peek();
        if stop == b'"' && scratch.is_empty() {
            cursor.pos += 1;
            return Ok(Text::Borrowed(run));
        }
        push_line(scratch, cursor.text, run);
        match stop {
            b'"' => {
                cursor.pos += 1;
                return Ok(Text::Copied);
            }
            b'\\' => scratch.push(escape(cursor, escapes)?),
            _ if cursor.at_line_end() => {
                return Err(Error::syntax(
                    open..cursor.pos,
                    "this string is not closed on its line",
                )
                .with_hint("add the missing `\"`, and write a line break as `\\n`"));
            }
            _ if escapes == Escapes::C => {
                // A raw control character is text, so the string may still be borrowed.
                let end = cursor.find(Set::of(b"\"\\\n\r", &[]), cursor.pos);
                if cursor.byte(end) == b'"' && scratch.len() == run.len() {
                    cursor.pos = end + 1;
                    return Ok(Text::Borrowed(&cursor.text[open + 1..end]));
                }
                scratch.push_str(cursor.take_to(end.max(cursor.pos + 1)));
            }
            control => {
                let mut escaped = String::new();
                write_escape(&mut escaped, control);
                return Err(cursor
                    .error("a string cannot hold a raw control character")
                    .with_hint(format!("write it as `{escaped}`")));
            }
        }
    }
}

/// Reads the escape whose backslash is at the cursor.
#[inline]
pub(crate) fn escape(cursor: &mut Cursor<'_>, escapes: Escapes) -> Result<char> {
    let start = cursor.pos;
    cursor.pos += 2;
    let decoded = match (cursor.byte(start + 1), escapes) {
        (b'n', _) => Some('\n'),
        (b't', _) => Some('\t'),
        (b'r', _) => Some('\r'),
        (b'b', _) => Some('\x08'),
        (b'f', _) => Some('\x0c'),
        (byte @ (b'"' | b'\\' | b'/'), _) | (byte @ b'\'', Escapes::C) => Some(byte.into()),
        (b'u', _) => return unicode(cursor, start),
        (b'0', Escapes::C) => Some('\0'),
        (b'a', Escapes::C) => Some('\x07'),
        (b'v', Escapes::C) => Some('\x0b'),
        (b'x', Escapes::C) => hex(cursor, 2).and_then(char::from_u32),
        _ => None,
    };
    decoded.ok_or_else(|| {
        cursor.pos = start;
        invalid_escape(cursor.text, start)
    })
}

#[cold]
fn invalid_escape(text: &str, start: usize) -> Error {
    let end = start + 1 + text[start + 1..].chars().next().map_or(0, char::len_utf8);
    Error::syntax(start..end, format!("invalid escape {}", words::in_backticks(&text[start..end])))
        .with_hint("write a backslash as `\\\\`")
}

fn unicode(cursor: &mut Cursor<'_>, start: usize) -> Result<char> {
    let Some(mut code) = hex(cursor, 4) else {
        return Err(Error::syntax(start..start + 2, "`\\u` needs four hexadecimal digits")
            .with_hint("write a backslash as `\\\\`"));
    };
    if (0xd800..0xdc00).contains(&code)
        && cursor.eat("\\u")
        && let Some(low @ 0xdc00..0xe000) = hex(cursor, 4)
    {
        code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
    }
    char::from_u32(code).ok_or_else(|| {
        Error::syntax(start..start + 6, "this escape is half of a surrogate pair")
            .with_hint("write both halves, or the character itself")
    })
}

fn hex(cursor: &mut Cursor<'_>, len: usize) -> Option<u32> {
    let digits = cursor.bytes().get(cursor.pos..cursor.pos + len)?;
    let value =
        digits.iter().try_fold(0, |sum, &b| Some(sum * 16 + char::from(b).to_digit(16)?))?;
    cursor.pos += len;
    Some(value)
}

/// Appends `text` in quotes, using only the escapes that both dialects have.
#[inline]
pub(crate) fn write(out: &mut String, text: &str) {
    out.push('"');
    if SPECIAL.any(text.as_bytes()) {
        write_escaped(out, text);
    } else {
        out.push_str(text);
    }
    out.push('"');
}

fn write_escaped(out: &mut String, text: &str) {
    let mut from = 0;
    loop {
        let at = SPECIAL.find_far(text.as_bytes(), from);
        push_line(out, text, &text[from..at]);
        let Some(&byte) = text.as_bytes().get(at) else { return };
        write_escape(out, byte);
        from = at + 1;
    }
}

#[inline]
pub(crate) fn write_escape(out: &mut String, byte: u8) {
    match byte {
        b'\n' => out.push_str("\\n"),
        b'"' => out.push_str("\\\""),
        b'\\' => out.push_str("\\\\"),
        b'\t' => out.push_str("\\t"),
        b'\r' => out.push_str("\\r"),
        0x08 => out.push_str("\\b"),
        0x0c => out.push_str("\\f"),
        _ => {
            out.push_str("\\u00");
            out.extend(
                [byte >> 4, byte & 15].map(|d| char::from(b"0123456789abcdef"[usize::from(d)])),
            );
        }
    }
}

/// Adds the fix for a string in single quotes at the cursor. Without escapes, it is sure.
#[cold]
pub(crate) fn in_double_quotes(cursor: &Cursor<'_>, error: Error) -> Error {
    let line = &cursor.text[cursor.pos + 1..cursor.line_end(cursor.pos)];
    let error =
        error.with_hint("strings take double quotes, with `\\` before a `\"` or `\\` inside them");
    let Some((text, _)) = line.split_once('\'').filter(|(text, after)| {
        !text.contains('\\') && !after.starts_with(|c: char| c.is_alphanumeric() || c == '\'')
    }) else {
        return error;
    };
    let mut quoted = String::new();
    write(&mut quoted, text);
    let error = if quoted.len() == text.len() + 2 {
        error.with_hint("strings take double quotes")
    } else {
        error
    };
    error.with_fix(cursor.pos..cursor.pos + text.len() + 2, quoted)
}
