//! NESL's tokens and the space between them, for the direct reader and the parser alike.

use alloc::string::String;

use super::mistakes;
use crate::error::{Error, Result};
use crate::scan::date::DateParts;
use crate::scan::{self, Cursor, Layout, Set, Text, Token, is_blank, number};
use crate::settings::Extensions;

pub(super) const NOT_KEY: Set = Set::except(b"_-", &[(b'a', b'z'), (b'A', b'Z'), (b'0', b'9')]);

/// What ends a `:` string, is forbidden in one, or may start a comment after one.
pub(super) const STRING_STOP: Set = Set::of(b"\n\r,=[]{}/", &[]);
const WORD_STOP: Set = Set::of(b",=[]{}", &[(0, b' ')]);
const NOT_DATE: Set = Set::except(b"+-.:", &[(b'0', b'9'), (b'A', b'Z'), (b'a', b'z')]);

/// The first bytes of keys, values and spreads.
pub(super) const STARTS_MEMBER: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric()
            || matches!(byte, b'_' | b'-' | b':' | b'|' | b'(' | b'[' | b'{' | b'$' | b'.' | b'"');
        byte += 1;
    }
    table
};

#[inline(always)]
pub(super) fn starts_key(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

#[inline(always)]
pub(super) fn is_key(key: &str) -> bool {
    key.bytes().next().is_some_and(starts_key) && !NOT_KEY.any(key.as_bytes())
}

/// The names that a comment such as `#![enable(quoted_keys, null)]` lists.
pub(super) fn enabled_by(comment: &str) -> impl Iterator<Item = &str> {
    let list =
        scan::trim(comment).strip_prefix("#![enable(").and_then(|rest| rest.strip_suffix(")]"));
    list.into_iter()
        .flat_map(|list| list.split(','))
        .map(scan::trim)
        .filter(|name| !name.is_empty())
}

/// The extensions that the comments before the first entry turn on.
#[inline]
pub(super) fn extensions(mut cursor: Cursor<'_>) -> Extensions {
    let mut extensions = Extensions::NONE;
    while !starts_key(cursor.peek()) {
        cursor.skip_blanks();
        if cursor.starts_with("#") || cursor.starts_with("//") {
            for name in enabled_by(cursor.take_to(cursor.line_end(cursor.pos))) {
                extensions.quoted_keys |= name == "quoted_keys";
                extensions.null |= name == "null";
            }
        }
        if !cursor.eat_newline() {
            break;
        }
    }
    extensions
}

/// Whether the document that starts at the cursor is entries, and not one value.
#[inline]
pub(super) fn at_entries(mut ahead: Cursor<'_>, extensions: Extensions) -> bool {
    match ahead.peek() {
        b'{' | b'[' | b':' | b'|' | b'(' | b'$' | b'-' | b'0'..=b'9' => false,
        b'd' if ahead.byte(ahead.pos + 1) == b':' => !ahead.byte(ahead.pos + 2).is_ascii_digit(),
        _ if ahead.eat("true") || ahead.eat("false") || (extensions.null && ahead.eat("null")) => {
            ahead.skip_blanks();
            !ahead.at_line_end() && !ahead.starts_with("//")
        }
        _ => true,
    }
}

/// From the start of a line, moves to the next thing that is no blank line or comment.
pub(super) fn skip_empty_lines(cursor: &mut Cursor<'_>) -> Result<()> {
    loop {
        cursor.pos = cursor.after_spaces(cursor.pos);
        if STARTS_MEMBER[usize::from(cursor.peek())] || cursor.at_end() {
            return Ok(());
        }
        let indented = cursor.pos;
        cursor.skip_blanks();
        if cursor.pos > indented && !cursor.at_line_end() {
            return Err(mistakes::tab(cursor, indented));
        }
        if cursor.starts_with("#") || cursor.starts_with("//") {
            let comment = cursor.take_to(cursor.line_end(cursor.pos));
            if scan::is_heredoc_start(comment.as_bytes()) {
                return Err(scan::heredoc_error(scan::range_in(cursor.text, comment)));
            }
        }
        if !cursor.eat_newline() {
            return Ok(());
        }
    }
}

/// Passes blanks and a comment, and says whether the line ends there.
pub(super) fn skip_line_tail(cursor: &mut Cursor<'_>) -> bool {
    let start = cursor.pos;
    cursor.skip_blanks();
    if cursor.pos > start && cursor.starts_with("//") {
        cursor.skip_line();
    }
    cursor.at_line_end()
}

/// Passes an opening bracket, and tells its container's layout.
#[inline(always)]
pub(super) fn opener(cursor: &mut Cursor<'_>) -> Layout {
    cursor.pos += 1;
    match cursor.peek() {
        b'\n' => Layout::Lines,
        b'!'.. => Layout::Inline,
        _ if skip_line_tail(cursor) => Layout::Lines,
        _ => Layout::Inline,
    }
}

/// Moves to the next member or the closer, if the space before it is as in canonical text.
#[inline(always)]
pub(super) fn try_gap(cursor: &mut Cursor<'_>, layout: Layout, first: bool, closer: u8) -> bool {
    let at = match (layout, cursor.peek()) {
        (Layout::Lines | Layout::Bare, b'\n') => cursor.after_spaces(cursor.pos + 1),
        (Layout::Inline, b',') if !first && cursor.byte(cursor.pos + 1) == b' ' => cursor.pos + 2,
        (Layout::Inline, next) if first || next == closer => cursor.pos,
        _ => return false,
    };
    let next = cursor.byte(at);
    let is_plain = STARTS_MEMBER[usize::from(next)] || (next == closer && layout != Layout::Bare);
    if is_plain {
        cursor.pos = at;
    }
    is_plain
}

/// Moves to whatever follows a member, or the opener at `open`. That may be a closer or the end.
pub(super) fn gap(cursor: &mut Cursor<'_>, layout: Layout, first: bool, open: usize) -> Result<()> {
    if layout == Layout::Inline {
        let mut line_ends = skip_line_tail(cursor);
        let parted = first || cursor.eat(",");
        line_ends |= skip_line_tail(cursor);
        if line_ends || !(parted || matches!(cursor.peek(), b']' | b'}')) {
            return Err(mistakes::in_inline(cursor, open, parted));
        }
        return Ok(());
    }
    if !(first && layout == Layout::Bare) {
        if !skip_line_tail(cursor) {
            return Err(mistakes::after_value(cursor, layout));
        }
        cursor.eat_newline();
    }
    skip_empty_lines(cursor)
}

/// Reads a key or a step of a reference, if one is at the cursor. The text has no quotes.
#[inline(always)]
pub(super) fn key<'de>(cursor: &mut Cursor<'de>, extensions: Extensions) -> Option<&'de str> {
    match cursor.peek() {
        first if starts_key(first) => Some(cursor.take_to(cursor.find(NOT_KEY, cursor.pos))),
        b'"' | b'\'' if extensions.quoted_keys => quoted_key(cursor),
        _ => None,
    }
}

pub(super) fn quoted_key<'de>(cursor: &mut Cursor<'de>) -> Option<&'de str> {
    let (start, quote) = (cursor.pos + 1, cursor.peek());
    let end = start + memchr::memchr3(quote, b'\n', b'\r', &cursor.bytes()[start..])?;
    (cursor.byte(end) == quote).then(|| {
        cursor.pos = end + 1;
        &cursor.text[start..end]
    })
}

/// Reads a word or a short integer, which most values are.
#[inline(always)]
pub(super) fn try_scalar<'de>(cursor: &mut Cursor<'de>) -> Option<Token<'de>> {
    match cursor.peek() {
        b':' => simple_string(cursor).ok().map(|text| Token::Str(Text::Borrowed(text))),
        b'0'..=b'9' => cursor.try_integer().map(|value| Token::Number(value.into())),
        _ => None,
    }
}

/// Reads a value that is no container or reference. An error without a span says only that there is none.
pub(super) fn scalar<'de>(
    cursor: &mut Cursor<'de>,
    extensions: Extensions,
    scratch: &mut String,
) -> Result<Token<'de>> {
    let start = cursor.pos;
    let token = match cursor.peek() {
        b':' => {
            let text =
                simple_string(cursor).map_err(|at| mistakes::in_simple_string(cursor, at))?;
            return Ok(Token::Str(Text::Borrowed(text)));
        }
        b'|' => return Ok(Token::Str(Text::Borrowed(full_line(cursor)))),
        b'(' => return multiline_string(cursor, scratch).map(Token::Str),
        b'd' if cursor.eat("d:") => {
            let text = cursor.take_to(cursor.find(NOT_DATE, cursor.pos));
            DateParts::parse(text).map_err(|error| error.at(start..cursor.pos))?;
            return Ok(Token::Date(Text::Borrowed(text)));
        }
        b'-' if !cursor.byte(start + 1).is_ascii_digit() => return Err(Error::not_plain()),
        b'-' | b'0'..=b'9' => number::read(cursor)?.into(),
        b't' if cursor.eat("true") => Token::Bool(true),
        b'f' if cursor.eat("false") => Token::Bool(false),
        b'n' if extensions.null && cursor.eat("null") => Token::Null,
        _ => return Err(Error::not_plain()),
    };
    if cursor.peek().is_ascii_alphanumeric() || matches!(cursor.peek(), b'_' | b'-' | b'.' | b':') {
        cursor.pos = start;
        return Err(Error::not_plain());
    }
    Ok(token)
}

/// Reads a `:` string, or stops at the character that it must not hold.
#[inline(always)]
pub(super) fn simple_string<'de>(cursor: &mut Cursor<'de>) -> Result<&'de str, usize> {
    let start = cursor.pos + 1;
    // Without a blank there is no comment and nothing to trim.
    let end = cursor.find(WORD_STOP, start);
    if !matches!(cursor.byte(end), b'\n' | b',' | b']' | b'}') {
        return simple_string_with_care(cursor, end);
    }
    cursor.pos = end;
    Ok(&cursor.text[start..end])
}

#[inline(never)]
fn simple_string_with_care<'de>(
    cursor: &mut Cursor<'de>,
    mut end: usize,
) -> Result<&'de str, usize> {
    let start = cursor.pos + 1;
    loop {
        end = cursor.find(STRING_STOP, end);
        match cursor.byte(end) {
            b'=' | b'[' | b'{' => return Err(end),
            b'/' if !(cursor.has_at(end, "//") && is_blank(cursor.byte(end - 1))) => end += 1,
            b'\r' if cursor.newline_len(end) == 0 => end += 1,
            _ => break,
        }
    }
    while end > start && is_blank(cursor.byte(end - 1)) {
        end -= 1;
    }
    cursor.pos = start;
    while cursor.pos < end && is_blank(cursor.peek()) {
        cursor.pos += 1;
    }
    Ok(cursor.take_to(end))
}

/// Reads a `|` string or a line of a multiline one.
#[inline(always)]
pub(super) fn full_line<'de>(cursor: &mut Cursor<'de>) -> &'de str {
    cursor.pos += 1;
    cursor.take_to(cursor.line_end_inlined(cursor.pos))
}

#[inline(never)]
fn multiline_string<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Text<'de>> {
    let open = cursor.pos;
    if !cursor.eat("(:") {
        return Err(Error::not_plain());
    }
    if !skip_line_tail(cursor) {
        return Err(cursor
            .error("`(:` must end its line")
            .with_hint("start each line of the string with `|`"));
    }
    let Some(first) = string_line(cursor, open)? else {
        return Ok(Text::Borrowed(&cursor.text[open..open]));
    };
    let Some(mut line) = string_line(cursor, open)? else { return Ok(Text::Borrowed(first)) };
    scratch.clear();
    scratch.push_str(first);
    loop {
        scratch.push('\n');
        scan::push_line(scratch, cursor.text, line);
        let Some(next) = string_line(cursor, open)? else { return Ok(Text::Copied) };
        line = next;
    }
}

#[inline(always)]
fn string_line<'de>(cursor: &mut Cursor<'de>, open: usize) -> Result<Option<&'de str>> {
    let line = cursor.pos + if cursor.peek() == b'\n' { 1 } else { cursor.newline_len(cursor.pos) };
    cursor.pos = cursor.after_spaces(line);
    match cursor.peek() {
        b'|' => Ok(Some(full_line(cursor))),
        _ if cursor.eat(")") => Ok(None),
        _ => Err(mistakes::in_multiline(cursor, open)),
    }
}

/// Whether a text may have a reference or spread. It looks at each `$` and at little else.
pub(super) fn may_refer(text: &str) -> bool {
    let bytes = text.as_bytes();
    let mut from = 0;
    while let Some(at) = memchr::memchr(b'$', &bytes[from..]).map(|found| from + found) {
        let start = memchr::memrchr(b'\n', &bytes[from..at]).map_or(from, |end| from + end + 1);
        let head = bytes[start..at].trim_ascii();
        // A line of a multiline string holds nothing else.
        let is_text = head.first() == Some(&b'|') && start > from && !head.contains(&b'\r');
        if !is_text && matches!(head.last(), None | Some(b'=' | b'[' | b',' | b'.' | 0xbf)) {
            return true;
        }
        from = if is_text {
            memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |end| at + end)
        } else {
            at + 1
        };
    }
    false
}
