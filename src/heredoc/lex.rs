//! The lines of a heredoc block, for the search for blocks, the direct reader and the parser alike.
//!
//! ```text
//! #!nesl [@sha: abc]    the header, with the label `sha` and the ID `abc`
//! text = <<'EOT_abc'    an opener, with the delimiter `EOT_abc`
//! any text              the body
//! EOT_abc               the terminator
//! #!end_abc             the end marker
//! ```
//!
//! A line comes without its line end. Most functions take bytes, because a stream looks at lines
//! before it knows that they are UTF-8.

use alloc::string::String;
use core::ops::{Range, RangeInclusive};

use memchr::memmem;

use crate::error::{Error, ErrorKind, Result};
use crate::scan::{self, Cursor, Text};

/// What an end marker has before the block's ID.
pub(super) const END: &str = "#!end_";
/// What a heredoc's delimiter has before the block's ID.
pub(super) const EOT: &str = "EOT_";
/// How many characters an ID may have.
pub(super) const ID_LEN: RangeInclusive<usize> = 2..=8;

fn is_id(id: &[u8]) -> bool {
    ID_LEN.contains(&id.len()) && id.iter().all(u8::is_ascii_alphanumeric)
}

/// Removes the spaces and tabs at the end of a line.
fn trim_end(line: &[u8]) -> &[u8] {
    let last = line.iter().rposition(|&byte| !scan::is_blank(byte));
    &line[..last.map_or(0, |last| last + 1)]
}

/// Whether a line is meant as a header, valid or not. [`header`] checks it.
#[inline]
pub(super) fn is_header(line: &[u8]) -> bool {
    let line = scan::trim_bytes(line);
    line.starts_with(b"#!nesl ") || scan::is_heredoc_start(line)
}

/// Checks a line that is meant as a header, and returns where its ID is. That range and the spans
/// of errors count from the start of the line.
pub(super) fn header(line: &[u8]) -> Result<Range<usize>> {
    let line = trim_end(line);
    let Some(id) = written_id(line) else {
        let message = "this line starts like a header but is none";
        return Err(Error::new(ErrorKind::MalformedHeader, message)
            .with_hint("write `#!nesl [@three-char-SHA-256: ID]`, with nothing before or after it")
            .at(0..line.len()));
    };

    let id_end = line.len() - "]".len();
    let span = id_end - id.len()..id_end;
    if !is_id(id) {
        return Err(Error::new(ErrorKind::InvalidBlockId, "this is no ID")
            .with_hint("write 2 to 8 ASCII letters or digits")
            .at(span));
    }
    Ok(span)
}

/// Returns what stands in the place of the ID, if a line has the shape `#!nesl [@LABEL: ID]`.
fn written_id(line: &[u8]) -> Option<&[u8]> {
    let inside = line.strip_prefix(b"#!nesl [@")?.strip_suffix(b"]")?;
    let label_len =
        inside.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'-').count();
    let id = inside[label_len..].strip_prefix(b": ")?;

    (label_len > 0 && !id.is_empty() && !id.contains(&b']')).then_some(id)
}

/// Returns the ID of the block that a text starts with, or `""` if it starts with no valid header.
pub(super) fn id_of(block: &str) -> &str {
    let line = block.split(['\n', '\r']).next().unwrap_or(block);
    header(line.as_bytes()).map_or("", |id| &line[id])
}

/// Returns the ID in a line that is an end marker. One stray `'` after the ID is allowed.
#[inline]
pub(super) fn end_marker(line: &[u8]) -> Option<&[u8]> {
    let rest = trim_end(line.strip_prefix(END.as_bytes())?);
    let id = rest.strip_suffix(b"'").unwrap_or(rest);
    is_id(id).then_some(id)
}

/// Whether `key` is a Unicode letter or `_`, followed by letters, numbers and `_`.
#[inline]
pub(super) fn is_key(key: &str) -> bool {
    key.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && key.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// Returns the delimiter of the heredoc that a line opens, or is meant to open.
///
/// Faulty openers such as `a = <<EOT` and `a => <<"EOT"` count too. Their bodies have to be
/// skipped, or a line of the body could be taken for an entry.
pub(super) fn opener_delimiter(line: &[u8]) -> Option<&[u8]> {
    let value = &line[memchr::memchr(b'=', line)? + 1..];
    let value = scan::trim_bytes(value.strip_prefix(b">").unwrap_or(value));
    let after_arrows = scan::trim_bytes(value.strip_prefix(b"<<")?);

    if let Some(quoted) = after_arrows.strip_prefix(b"'")
        && let Some(len) = quoted.iter().position(|&byte| byte == b'\'')
    {
        return (len > 0).then(|| &quoted[..len]);
    }

    // Without a pair of single quotes, the delimiter is the first word.
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let word_start = after_arrows.iter().position(is_word)?;
    after_arrows[word_start..].split(|byte| !is_word(byte)).next()
}

/// If `line` is the terminator of a body, returns how many bytes at its start are still text.
///
/// A terminator ends with the delimiter, and perhaps one stray `'`. It may have the body's last
/// line before that, as `doneEOT_abc` has, unless that text holds the delimiter too or a `<<`.
fn terminator(line: &[u8], delimiter: &[u8]) -> Option<usize> {
    let text = line.strip_suffix(b"'").unwrap_or(line).strip_suffix(delimiter)?;
    if text.is_empty() {
        return Some(0);
    }

    let is_first_delimiter = memmem::find(line, delimiter) == Some(text.len());
    (is_first_delimiter && memmem::find(text, b"<<").is_none()).then_some(text.len())
}

/// Where a body ends, relative to a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum BodyEnd {
    /// The line is the body's terminator.
    WithLine,
    /// The line is the block's end marker, which is not part of the body.
    BeforeLine,
}

/// Returns whether and how `line` ends a body whose opener named the delimiter `named`, in a block
/// whose ID calls for the delimiter `expected`.
///
/// If the opener named a wrong delimiter, the body ends at either delimiter or at the block's end
/// marker, so that the one mistake does not swallow the rest of the text.
pub(super) fn body_end(line: &[u8], named: &[u8], expected: &[u8]) -> Option<BodyEnd> {
    if terminator(line, expected).is_some() {
        return Some(BodyEnd::WithLine);
    }
    if named == expected {
        return None;
    }

    let block_id = expected.get(EOT.len()..);
    if scan::trim_bytes(line) == named {
        Some(BodyEnd::WithLine)
    } else if end_marker(line) == block_id {
        Some(BodyEnd::BeforeLine)
    } else {
        None
    }
}

/// Reads a body from the start of its first line, and moves to the end of its terminator.
///
/// Returns the body as it is written, without the line end before the terminator. If there is no
/// terminator, returns `None` and leaves the cursor where it is.
#[inline]
pub(super) fn body<'de>(
    cursor: &mut Cursor<'de>,
    delimiter: &memmem::Finder<'_>,
) -> Option<&'de str> {
    let start = cursor.pos;
    let mut search_from = start;
    loop {
        let delimiter_at = search_from + delimiter.find(&cursor.bytes()[search_from..])?;
        let line = cursor.line_start(delimiter_at)..cursor.line_end(delimiter_at);
        let Some(text_len) = terminator(&cursor.bytes()[line.clone()], delimiter.needle()) else {
            search_from = line.end;
            continue;
        };

        cursor.pos = line.end;
        let body = &cursor.text[start..delimiter_at];
        let newline_len = if text_len > 0 || body.is_empty() {
            0
        } else if body.ends_with("\r\n") {
            2
        } else {
            1
        };
        return Some(&body[..body.len() - newline_len]);
    }
}

/// Returns the value of `body`, a slice of the cursor's text, which has LF for all its line ends.
/// The value is borrowed unless the body has a CR.
#[inline]
pub(super) fn content<'de>(
    cursor: &Cursor<'de>,
    body: &'de str,
    scratch: &mut String,
) -> Text<'de> {
    cursor.within(scan::range_in(cursor.text, body)).rest_with_lf(scratch)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_body(text: &str) -> Option<&str> {
        body(&mut Cursor::new(text), &memmem::Finder::new("EOT_ab"))
    }

    #[test]
    fn a_header_gives_the_range_of_its_id() {
        assert_eq!(header(b"#!nesl [@sha-1: ab] ").unwrap(), 16..18);
        assert_eq!(header(b"#!nesl [@sha: a]").unwrap_err().kind(), ErrorKind::InvalidBlockId);
        assert_eq!(header(b" #!nesl [@sha: ab]").unwrap_err().kind(), ErrorKind::MalformedHeader);
    }

    #[test]
    fn a_faulty_opener_still_names_its_delimiter() {
        for line in ["a = <<'EOT'", "a = <<EOT", "a => <<\"EOT\"", "a = << 'EOT"] {
            assert_eq!(opener_delimiter(line.as_bytes()), Some(&b"EOT"[..]), "{line}");
        }
        assert_eq!(opener_delimiter(b"a = \"<<EOT\""), None);
    }

    #[test]
    fn a_body_ends_before_the_line_end_of_its_last_line() {
        assert_eq!(read_body("EOT_ab"), Some(""));
        assert_eq!(read_body("x\r\nEOT_ab'\r\n"), Some("x"));
        assert_eq!(read_body("x\nyEOT_ab"), Some("x\ny"));
    }

    #[test]
    fn a_line_that_only_mentions_the_delimiter_is_text() {
        assert_eq!(read_body("EOT_ab x\ncat <<'EOT_ab'\nEOT_ab EOT_ab"), None);
    }

    #[test]
    fn the_end_marker_ends_only_a_body_with_a_wrong_delimiter() {
        assert_eq!(body_end(b"#!end_ab", b"EOF", b"EOT_ab"), Some(BodyEnd::BeforeLine));
        assert_eq!(body_end(b"#!end_ab", b"EOT_ab", b"EOT_ab"), None);
    }
}
