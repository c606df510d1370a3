//! Reads and writes strings in double quotes with backslash escapes, as JSON has them.
//!
//! Both directions work in *runs*: they search for the next [`SPECIAL`] byte, and take all text
//! before it at once. `"one\ttwo"` is the run `one`, an escape and the run `two`. A string that is
//! a single run is borrowed from the input.

use alloc::{format, string::String};
use core::ops::Range;

use super::append::push_run;
use super::set::MASK_LEN;
use super::{Cursor, Set, Text, push_line};
use crate::error::{Error, Result, words};

/// The bytes that JSON does not allow as they are in a string: the quote, the backslash and the
/// control characters.
const SPECIAL: Set = Set::of(b"\"\\", &[(0, 0x1f)]);

/// The bytes that end a run where control characters may stand raw.
const SPECIAL_IN_C: Set = Set::of(b"\"\\\n\r", &[]);

const BELL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;
const VERTICAL_TAB: u8 = 0x0b;
const FORM_FEED: u8 = 0x0c;

/// For each byte that can follow a backslash, the character that the two stand for in every format.
/// Looking it up spares a branch on the kind of escape, which would often be mispredicted.
static SHORT_ESCAPES: [u8; 256] = {
    let mut table = [NOT_SHORT; 256];
    table[b'"' as usize] = b'"';
    table[b'\\' as usize] = b'\\';
    table[b'/' as usize] = b'/';
    table[b'b' as usize] = BACKSPACE;
    table[b'f' as usize] = FORM_FEED;
    table[b'n' as usize] = b'\n';
    table[b'r' as usize] = b'\r';
    table[b't' as usize] = b'\t';
    table
};

/// The entry of [`SHORT_ESCAPES`] for a byte that starts a longer escape, or none.
const NOT_SHORT: u8 = 0xff;

/// The UTF-16 code units that are the first half of a surrogate pair.
const HIGH_SURROGATES: Range<u32> = 0xd800..0xdc00;
/// The UTF-16 code units that are the second half of a surrogate pair.
const LOW_SURROGATES: Range<u32> = 0xdc00..0xe000;
/// The first code point that takes a surrogate pair.
const FIRST_PAIRED: u32 = 0x1_0000;

/// Which escapes a format has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Escapes {
    /// `\"`, `\\`, `\/`, `\b`, `\f`, `\n`, `\r`, `\t` and `\uHHHH`.
    Json,
    /// JSON's escapes, and `\0`, `\a`, `\v`, `\'` and `\xHH`. Control characters other than a line
    /// end may also stand raw.
    C,
}

/// Reads the string at the cursor, if one stands there and has no escapes or control characters.
/// Otherwise, and close to the end of the text, the cursor stays in place and the caller falls back
/// to [`read`].
#[inline(always)]
pub(crate) fn try_borrow<'de>(cursor: &mut Cursor<'de>) -> Option<&'de str> {
    if cursor.peek() != b'"' {
        return None;
    }

    let start = cursor.pos + 1;
    let end = SPECIAL.try_find(cursor.bytes(), start)?;
    if cursor.byte(end) != b'"' {
        return None;
    }

    let text = cursor.try_slice(start, end)?;
    cursor.pos = end + 1;
    Some(text)
}

/// Reads the string whose opening quote is at the cursor, into `scratch` if it has escapes.
pub(crate) fn read<'de>(
    cursor: &mut Cursor<'de>,
    escapes: Escapes,
    scratch: &mut String,
) -> Result<Text<'de>> {
    let opener_at = cursor.pos;
    let start = opener_at + 1;
    let mut first_run_end = SPECIAL.find_far(cursor.bytes(), start);
    if escapes == Escapes::C && cursor.byte(first_run_end) < b' ' {
        // A raw tab or other control character is content, so the string may still be borrowed.
        first_run_end = cursor.find(SPECIAL_IN_C, first_run_end);
        while cursor.byte(first_run_end) == b'\r' && cursor.newline_len(first_run_end) == 0 {
            first_run_end = cursor.find(SPECIAL_IN_C, first_run_end + 1);
        }
    }

    cursor.pos = start;
    let first_run = cursor.take_to(first_run_end);
    if cursor.eat("\"") {
        return Ok(Text::Borrowed(first_run));
    }

    scratch.clear();
    scratch.push_str(first_run);
    unescape_rest(cursor, opener_at, escapes, scratch)?;
    Ok(Text::Copied)
}

/// Appends the rest of the string that opens at `opener_at` to `out`, and skips its closing quote.
#[inline(never)]
fn unescape_rest(
    cursor: &mut Cursor<'_>,
    opener_at: usize,
    escapes: Escapes,
    out: &mut String,
) -> Result<()> {
    loop {
        let special_at = copy_with_short_escapes(cursor, out);
        let run = cursor.take_to(special_at);
        push_line(out, cursor.text, run);

        match cursor.peek() {
            b'"' => {
                cursor.pos += 1;
                return Ok(());
            }
            b'\\' => out.push(escape(cursor, escapes)?),
            _ if cursor.at_line_end() => return Err(unclosed_string(opener_at..cursor.pos)),
            control if escapes == Escapes::C => {
                out.push(control.into());
                cursor.pos += 1;
            }
            _ => return Err(raw_control_character(cursor)),
        }
    }
}

/// Appends each run that ends in one of the [`SHORT_ESCAPES`] to `out`, with what the escape stands
/// for. The cursor stops at the start of the first other run, whose end is returned.
///
/// Source code has an escape every few dozen bytes, and a search for each would have to wait for
/// the search before it. So the special bytes of 64 bytes are taken from one bit mask.
#[inline]
fn copy_with_short_escapes(cursor: &mut Cursor<'_>, out: &mut String) -> usize {
    let text = cursor.text;
    let bytes = text.as_bytes();

    let mut start = cursor.pos;
    let mut window_start = start;
    while let Some(window) = bytes.get(window_start..).and_then(<[u8]>::first_chunk) {
        let mut specials = SPECIAL.mask::<MASK_LEN>(window);
        while specials != 0 {
            let offset = specials.trailing_zeros();
            let special_at = window_start + offset as usize;
            let decoded = match bytes.get(special_at..special_at + 2) {
                Some(&[b'\\', letter]) => SHORT_ESCAPES[usize::from(letter)],
                _ => NOT_SHORT,
            };
            if decoded == NOT_SHORT {
                cursor.pos = start;
                return special_at;
            }

            push_run(out, text, start..special_at, decoded);
            start = special_at + 2;
            // The second byte of `\"` or `\\` has a bit too, which must not start an escape.
            specials &= !(0b11 << offset);
        }
        // The last escape may reach one byte into the next window.
        window_start = start.max(window_start + MASK_LEN);
    }

    cursor.pos = start;
    cursor.find(SPECIAL, window_start)
}

/// Reads the escape whose backslash is at the cursor, and returns the character that it stands for.
#[inline]
pub(crate) fn escape(cursor: &mut Cursor<'_>, escapes: Escapes) -> Result<char> {
    let backslash_at = cursor.pos;
    cursor.pos += 2;

    let decoded = match (cursor.byte(backslash_at + 1), escapes) {
        (letter, _) if SHORT_ESCAPES[usize::from(letter)] != NOT_SHORT => {
            Some(SHORT_ESCAPES[usize::from(letter)].into())
        }
        (b'\'', Escapes::C) => Some('\''),
        (b'u', _) => return unicode_escape(cursor, backslash_at),
        (b'0', Escapes::C) => Some('\0'),
        (b'a', Escapes::C) => Some(BELL.into()),
        (b'v', Escapes::C) => Some(VERTICAL_TAB.into()),
        (b'x', Escapes::C) => read_hex(cursor, 2).and_then(char::from_u32),
        _ => None,
    };
    let Some(character) = decoded else {
        cursor.pos = backslash_at;
        return Err(invalid_escape(cursor.text, backslash_at));
    };
    Ok(character)
}

/// Reads the digits of a `\u` escape, with the cursor after the `u`. A surrogate pair such as
/// `\ud834\udd1e` is read as a whole, and gives the one character `𝄞`.
fn unicode_escape(cursor: &mut Cursor<'_>, backslash_at: usize) -> Result<char> {
    let Some(mut code) = read_hex(cursor, 4) else {
        let span = backslash_at..backslash_at + r"\u".len();
        return Err(Error::syntax(span, "`\\u` needs four hexadecimal digits")
            .with_hint("write a backslash as `\\\\`"));
    };

    if HIGH_SURROGATES.contains(&code)
        && cursor.eat(r"\u")
        && let Some(low) = read_hex(cursor, 4)
        && LOW_SURROGATES.contains(&low)
    {
        // Each half carries ten bits.
        code = FIRST_PAIRED + ((code - HIGH_SURROGATES.start) << 10) + (low - LOW_SURROGATES.start);
    }

    char::from_u32(code).ok_or_else(|| {
        let span = backslash_at..backslash_at + r"\uHHHH".len();
        Error::syntax(span, "this escape is half of a surrogate pair")
            .with_hint("write both halves, or the character itself")
    })
}

/// Reads exactly `len` hexadecimal digits. If there are fewer, the cursor stays in place.
#[inline(never)]
fn read_hex(cursor: &mut Cursor<'_>, len: usize) -> Option<u32> {
    let mut value = 0;
    for &digit in cursor.bytes().get(cursor.pos..cursor.pos + len)? {
        value = value * 16 + char::from(digit).to_digit(16)?;
    }
    cursor.pos += len;
    Some(value)
}

#[cold]
fn unclosed_string(span: Range<usize>) -> Error {
    Error::syntax(span, "this string is not closed on its line")
        .with_hint("add the missing `\"`, and write a line break as `\\n`")
}

/// The error for the control character at the cursor.
#[cold]
fn raw_control_character(cursor: &Cursor<'_>) -> Error {
    let mut escaped = String::new();
    write_escape(&mut escaped, cursor.peek());
    cursor
        .error("a string cannot hold a raw control character")
        .with_hint(format!("write it as `{escaped}`"))
}

/// The error for a backslash and the character after it, if the text has one.
#[cold]
fn invalid_escape(text: &str, backslash_at: usize) -> Error {
    let next_len = text[backslash_at + 1..].chars().next().map_or(0, char::len_utf8);
    let span = backslash_at..backslash_at + 1 + next_len;
    let message = format!("invalid escape {}", words::in_backticks(&text[span.clone()]));
    Error::syntax(span, message).with_hint("write a backslash as `\\\\`")
}

/// Appends `text` in double quotes. It uses only JSON's escapes, which all [`Escapes`] have.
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

/// Appends `text` with an escape for each [`SPECIAL`] byte.
fn write_escaped(out: &mut String, text: &str) {
    let mut run_start = 0;
    loop {
        let run_end = SPECIAL.find_far(text.as_bytes(), run_start);
        push_line(out, text, &text[run_start..run_end]);

        let Some(&special) = text.as_bytes().get(run_end) else { return };
        write_escape(out, special);
        run_start = run_end + 1;
    }
}

/// Appends JSON's escape for an ASCII `byte`: a short one such as `\n`, or else one like `\u001b`.
#[inline]
pub(crate) fn write_escape(out: &mut String, byte: u8) {
    const HEX_DIGITS: &[u8; 16] = b"0123456789abcdef";
    match byte {
        b'\n' => out.push_str("\\n"),
        b'"' => out.push_str("\\\""),
        b'\\' => out.push_str("\\\\"),
        b'\t' => out.push_str("\\t"),
        b'\r' => out.push_str("\\r"),
        BACKSPACE => out.push_str("\\b"),
        FORM_FEED => out.push_str("\\f"),
        _ => {
            out.push_str("\\u00");
            let nibbles = [byte >> 4, byte & 0xf];
            out.extend(nibbles.map(|nibble| char::from(HEX_DIGITS[usize::from(nibble)])));
        }
    }
}

/// Adds a hint to the `error` for a string in single quotes at the cursor. If the string's content
/// is certain, this also adds the fix, such as `"web"` for `'web'`.
#[cold]
pub(crate) fn with_double_quotes_hint(cursor: &Cursor<'_>, error: Error) -> Error {
    const HINT: &str = "strings take double quotes";
    const HINT_WITH_ESCAPES: &str =
        "strings take double quotes, with `\\` before a `\"` or `\\` inside them";

    let Some(content) = single_quoted_content(cursor) else {
        return error.with_hint(HINT_WITH_ESCAPES);
    };

    let mut replacement = String::new();
    write(&mut replacement, content);
    let written_len = content.len() + "''".len();
    let hint = if replacement.len() == written_len { HINT } else { HINT_WITH_ESCAPES };
    error.with_hint(hint).with_fix(cursor.pos..cursor.pos + written_len, replacement)
}

/// The content of the string in single quotes at the cursor, if it can have only one meaning.
fn single_quoted_content<'de>(cursor: &Cursor<'de>) -> Option<&'de str> {
    let line = &cursor.text[cursor.pos + 1..cursor.line_end(cursor.pos)];
    let (content, after) = line.split_once('\'')?;

    // Languages disagree on whether `'a\n'` has an escape.
    let has_backslash = content.contains('\\');
    // The second quote does not end the string in `'it's'` or `'it''s'`.
    let may_go_on = after.starts_with(|c: char| c.is_alphanumeric() || c == '\'');
    if has_backslash || may_go_on { None } else { Some(content) }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::{Cursor, Escapes, Text, read, single_quoted_content, write};

    /// The content of `literal`, which must be one whole string, or `None` if it is invalid.
    fn content(literal: &str, escapes: Escapes) -> Option<String> {
        let mut cursor = Cursor::new(literal);
        let mut scratch = String::new();
        let text = read(&mut cursor, escapes, &mut scratch).ok()?;
        assert!(cursor.at_end(), "{literal}");
        Some(text.resolve(&scratch).into())
    }

    #[test]
    fn written_strings_read_back_with_either_kind_of_escapes() {
        let text: String = ('\0'..='\u{ff}').chain(['𝄞']).collect();
        let mut literal = String::new();
        write(&mut literal, &text);
        assert_eq!(content(&literal, Escapes::Json).unwrap(), text);
        assert_eq!(content(&literal, Escapes::C).unwrap(), text);
    }

    #[test]
    fn a_surrogate_needs_its_other_half() {
        assert_eq!(content(r#""\ud834\udd1e""#, Escapes::Json).unwrap(), "𝄞");
        for literal in [r#""\ud834""#, r#""\udd1e""#, r#""\ud834\u0041""#] {
            assert_eq!(content(literal, Escapes::Json), None, "{literal}");
        }
    }

    #[test]
    fn c_allows_more_than_json() {
        for (literal, text) in [(r#""\x41\0\'""#, "A\0'"), ("\"a\tb\\n\"", "a\tb\n")] {
            assert_eq!(content(literal, Escapes::C).unwrap(), text);
            assert_eq!(content(literal, Escapes::Json), None);
        }
    }

    #[test]
    fn a_raw_tab_does_not_force_a_copy() {
        let text = read(&mut Cursor::new("\"a\tb\""), Escapes::C, &mut String::new());
        assert!(matches!(text, Ok(Text::Borrowed("a\tb"))));
    }

    #[test]
    fn single_quotes_are_fixed_only_where_the_content_is_certain() {
        assert_eq!(single_quoted_content(&Cursor::new("'web', 'db'")), Some("web"));
        for text in ["'it's'", "'it''s'", r"'a\n'", "'open\n'"] {
            assert_eq!(single_quoted_content(&Cursor::new(text)), None, "{text}");
        }
    }
}
