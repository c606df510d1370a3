//! The lines of a heredoc block, for the splitter, the direct reader and the parser alike.

use alloc::string::String;
use core::ops::Range;

use memchr::memmem;

use crate::error::{Error, ErrorKind, Result};
use crate::scan::{self, Cursor, Text};

pub(super) const END: &str = "#!end_";
/// What a heredoc's delimiter has before the block's ID.
pub(super) const EOT: &str = "EOT_";

fn is_id(id: &[u8]) -> bool {
    (2..=8).contains(&id.len()) && id.iter().all(u8::is_ascii_alphanumeric)
}

fn trim_end(line: &[u8]) -> &[u8] {
    &line[..line.iter().rposition(|&byte| !scan::is_blank(byte)).map_or(0, |last| last + 1)]
}

/// Whether a line is meant as a header.
#[inline]
pub(super) fn is_header(line: &[u8]) -> bool {
    let line = scan::trim_bytes(line);
    line.starts_with(b"#!nesl ") || scan::is_heredoc_start(line)
}

/// Where the ID is in a line that is meant as a header.
pub(super) fn header(line: &[u8]) -> Result<Range<usize>> {
    let line = trim_end(line);
    let inner = line
        .strip_prefix(b"#!nesl [@")
        .and_then(|rest| rest.strip_suffix(b"]"))
        .unwrap_or_default();
    let label =
        inner.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'-').count();
    let id = inner[label..]
        .strip_prefix(b": ")
        .filter(|id| label > 0 && !id.is_empty() && !id.contains(&b']'))
        .ok_or_else(|| {
            Error::new(ErrorKind::MalformedHeader, "this line starts like a header but is none")
                .with_hint(
                    "write `#!nesl [@three-char-SHA-256: ID]`, with nothing before or after it",
                )
                .at(0..line.len())
        })?;
    let span = line.len() - 1 - id.len()..line.len() - 1;
    if !is_id(id) {
        return Err(Error::new(ErrorKind::InvalidBlockId, "this is no ID")
            .with_hint("write 2 to 8 ASCII letters or digits")
            .at(span));
    }
    Ok(span)
}

/// The ID of the block that a text starts with.
pub(super) fn id_of(block: &str) -> &str {
    let line = block.split(['\n', '\r']).next().unwrap_or(block);
    header(line.as_bytes()).map_or("", |id| &line[id])
}

/// The ID in a line that is an end marker.
#[inline]
pub(super) fn end_marker(line: &[u8]) -> Option<&[u8]> {
    let id = trim_end(line.strip_prefix(END.as_bytes())?);
    Some(id.strip_suffix(b"'").unwrap_or(id)).filter(|id| is_id(id))
}

#[inline]
pub(super) fn is_key(key: &str) -> bool {
    key.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && key.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// The delimiter of the heredoc that a line opens, or is meant to: `<<EOT` without quotes counts.
pub(super) fn opener(line: &[u8]) -> Option<&[u8]> {
    let value = &line[memchr::memchr(b'=', line)? + 1..];
    let rest = scan::trim_bytes(
        scan::trim_bytes(value.strip_prefix(b">").unwrap_or(value)).strip_prefix(b"<<")?,
    );
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let name = match rest {
        [b'\'', quoted @ ..] if quoted.contains(&b'\'') => {
            quoted.split(|&byte| byte == b'\'').next()
        }
        _ => rest[rest.iter().position(is_word)?..].split(|byte| !is_word(byte)).next(),
    };
    name.filter(|name| !name.is_empty())
}

/// If a line of a body ends it, how much of the line is still text.
pub(super) fn terminator(line: &[u8], delimiter: &[u8]) -> Option<usize> {
    let before = line.strip_suffix(b"'").unwrap_or(line).strip_suffix(delimiter)?;
    let is_alone = before.is_empty()
        || (memmem::find(line, delimiter) == Some(before.len())
            && memmem::find(before, b"<<").is_none());
    is_alone.then_some(before.len())
}

/// From the start of a body's first line, moves to the end of its terminator and returns the body
/// as it stands.
#[inline]
pub(super) fn body<'de>(
    cursor: &mut Cursor<'de>,
    delimiter: &memmem::Finder<'_>,
) -> Option<&'de str> {
    let (start, mut from) = (cursor.pos, cursor.pos);
    loop {
        let at = from + delimiter.find(&cursor.bytes()[from..])?;
        let line = cursor.line_start(at)..cursor.line_end(at);
        if let Some(kept) = terminator(&cursor.bytes()[line.clone()], delimiter.needle()) {
            cursor.pos = line.end;
            let newline =
                if cursor.text[start..at].ends_with("\r\n") { 2 } else { usize::from(at > start) };
            return Some(&cursor.text[start..if kept > 0 { at } else { at - newline }]);
        }
        from = line.end;
    }
}

/// A body with LF for its line ends.
#[inline]
pub(super) fn content<'de>(
    cursor: &Cursor<'de>,
    body: &'de str,
    scratch: &mut String,
) -> Text<'de> {
    cursor.within(scan::range_in(cursor.text, body)).rest_with_lf(scratch)
}
