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
use crate::scan::{self, Cursor, Text, number};
use crate::split::{find_bytes, run_len, slip};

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
pub(super) fn trim_end(mut line: &[u8]) -> &[u8] {
    while let [before @ .., b' ' | b'\t'] = line {
        line = before;
    }
    line
}

/// Whether a line is meant as a header, valid or not. [`header`] checks it.
#[inline(never)]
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
    let label_len = run_len(inside, |byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let id = inside[label_len..].strip_prefix(b": ")?;

    (label_len > 0 && !id.is_empty() && !id.contains(&b']')).then_some(id)
}

/// Returns the ID of the block that a text starts with, after any margin, or `""` if it starts with
/// no valid header.
pub(super) fn id_of(block: &str) -> &str {
    let line = &block[..run_len(block.as_bytes(), |byte| byte != b'\n' && byte != b'\r')];
    let line = &line[slip::margin_len(line.as_bytes())..];
    header(line.as_bytes()).map_or("", |id| &line[id])
}

/// Returns where the last thing in a line starts that begins as a header does.
#[inline(never)]
pub(super) fn find_header(line: &[u8]) -> Option<usize> {
    rfind_start(line, b'#', scan::is_heredoc_start)
}

/// Returns the last offset at which `line` has the byte `first`, and from which on it passes `test`.
fn rfind_start(line: &[u8], first: u8, test: fn(&[u8]) -> bool) -> Option<usize> {
    let mut at = line.len();
    loop {
        at = memchr::memrchr(first, &line[..at])?;
        if test(&line[at..]) {
            return Some(at);
        }
    }
}

/// Returns the ID in `text`, which starts as a header does, even if the header or the ID is invalid.
pub(super) fn meant_id(text: &[u8]) -> Option<&[u8]> {
    let inside = &text[..run_len(text, |byte| byte != b']')];
    let id = scan::trim_bytes(&inside[memchr::memrchr(b':', inside)? + 1..]);
    (!id.is_empty()).then_some(id)
}

/// Returns the ID in a line that is an end marker. One stray `'` after the ID is allowed.
#[inline(never)]
pub(super) fn end_marker(line: &[u8]) -> Option<&[u8]> {
    let rest = trim_end(line.strip_prefix(END.as_bytes())?);
    let id = rest.strip_suffix(b"'").unwrap_or(rest);
    is_id(id).then_some(id)
}

/// If a line is the end marker of the block `id` and then other text, as `#!end_abc Done.` is,
/// returns the length of the marker. In `#!end_abc-2` or `#!end_abc.2`, the ID is another one.
pub(super) fn end_marker_before_text(line: &[u8], id: &[u8]) -> Option<usize> {
    let rest = line.strip_prefix(END.as_bytes())?.strip_prefix(id)?;
    let rest = rest.strip_prefix(b"'").unwrap_or(rest);
    let goes_on = match rest {
        [] => return None,
        [b'.', next, ..] => next.is_ascii_alphanumeric(),
        [next, ..] => is_word_byte(*next) || *next == b'-',
    };
    (!goes_on && !trim_end(rest).is_empty()).then_some(line.len() - rest.len())
}

/// Whether a line in the block `id` is meant as its end marker, as `#!end` and `#end_abc` are.
pub(super) fn resembles_end_marker(line: &[u8], id: &[u8]) -> bool {
    let text = slip::after_margin(trim_end(line));
    if text.starts_with(b"#!end") {
        return true;
    }
    let Some(before_id) = text.strip_suffix(id) else { return false };
    let word_start = before_id.len().saturating_sub("end_".len());
    before_id[word_start..].eq_ignore_ascii_case(b"end_") && !before_id.contains(&b'=')
}

/// Whether a byte can be part of a key. Every byte beyond ASCII is taken to be part of a letter.
fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Splits a line that starts with one word and then `=` or `:` into that operator and what follows.
pub(super) fn operator_and_value(line: &[u8]) -> Option<(u8, &[u8])> {
    let key_len = run_len(line, is_word_byte);
    let blanks = run_len(&line[key_len..], scan::is_blank);
    match line[key_len + blanks..] {
        [operator @ (b'=' | b':'), ref value @ ..] if key_len > 0 => {
            Some((operator, scan::trim_bytes(value)))
        }
        _ => None,
    }
}

/// Whether a line without its margin is meant as an entry. `Note: done` is prose, but `cwd: "src"`
/// is an entry.
#[inline(never)]
pub(super) fn resembles_entry(line: &[u8]) -> bool {
    match operator_and_value(line) {
        Some((b'=', _)) => true,
        Some((_, value)) => {
            matches!(value, [b'"' | b'\'', ..] | [b'<', b'<', ..])
                || str::from_utf8(value).is_ok_and(is_bare_scalar)
        }
        None => false,
    }
}

/// Whether a value without quotes is a number or bool, and so can only mean its own text.
pub(super) fn is_bare_scalar(written: &str) -> bool {
    let is_digits = !written.is_empty() && written.bytes().all(|byte| byte.is_ascii_digit());
    is_digits
        || number::is_decimal(written)
        || written.eq_ignore_ascii_case("true")
        || written.eq_ignore_ascii_case("false")
}

/// If `written` is a string in single quotes that can only mean its own text, returns it with its
/// quotes. A backslash may or may not be an escape. A `,` or `;` may follow the string.
pub(super) fn single_quoted(written: &str) -> Option<&str> {
    let (content, after) = written.strip_prefix('\'')?.split_once('\'')?;
    let is_sure = !content.contains('\\') && matches!(scan::trim(after), "" | "," | ";");
    is_sure.then(|| &written[..written.len() - after.len()])
}

/// Whether `key` is a Unicode letter or `_`, followed by letters, numbers and `_`.
#[inline]
pub(super) fn is_key(key: &str) -> bool {
    key.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && key.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// Returns the delimiter of the heredoc that a line opens, or is meant to open.
///
/// Faulty openers such as `a = <<EOT`, `a => <<"EOT"` and `a: <<'EOT'` count too. Their bodies have
/// to be skipped, or a line of the body could be taken for an entry.
pub(super) fn opener_delimiter(line: &[u8]) -> Option<&[u8]> {
    let value = match operator_and_value(line) {
        Some((b':', value)) if !value.starts_with(b"=") => value,
        _ => &line[memchr::memchr(b'=', line)? + 1..],
    };
    let value = scan::trim_bytes(value.strip_prefix(b">").unwrap_or(value));
    let after_arrows = scan::trim_bytes(value.strip_prefix(b"<<")?);

    if let Some(quoted) = after_arrows.strip_prefix(b"'")
        && let Some(len) = memchr::memchr(b'\'', quoted)
    {
        return (len > 0).then(|| &quoted[..len]);
    }

    // Without a pair of single quotes, the delimiter is the first word.
    split_first_word(after_arrows).map(|(word, _rest)| word)
}

/// Returns the first run of ASCII letters, digits and `_` in `text`, and what follows it.
pub(super) fn split_first_word(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let rest = &text[run_len(text, |byte| !is_word(byte))..];
    if rest.is_empty() { None } else { Some(rest.split_at(run_len(rest, is_word))) }
}

/// If `line` is the terminator of a body, returns how many bytes at its start are still text.
///
/// A terminator ends with the delimiter, and perhaps one stray `'`. It may have the body's last
/// line before that, as `doneEOT_abc` has, unless that text holds the delimiter too or a `<<`.
pub(super) fn terminator(line: &[u8], delimiter: &[u8]) -> Option<usize> {
    let text = line.strip_suffix(b"'").unwrap_or(line).strip_suffix(delimiter)?;
    if text.is_empty() {
        return Some(0);
    }
    may_precede_terminator(text, line, delimiter).then_some(text.len())
}

/// Whether `text`, which is `line` up to its last `delimiter`, may be the last line of a body.
#[cold]
fn may_precede_terminator(text: &[u8], line: &[u8], delimiter: &[u8]) -> bool {
    let is_first_delimiter = find_bytes(line, delimiter) == Some(text.len());
    is_first_delimiter && find_bytes(text, b"<<").is_none()
}

/// Returns the delimiter that `line` would be the terminator for, if there is one.
pub(super) fn terminated_delimiter(line: &[u8]) -> Option<&[u8]> {
    let text = line.strip_suffix(b"'").unwrap_or(line);
    let start = rfind_start(text, b'E', |rest| rest.starts_with(EOT.as_bytes()))?;
    terminator(line, &text[start..]).map(|_| &text[start..])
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
/// The value is borrowed unless a line end of the body has a CR.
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
    fn text_after_an_end_marker_must_not_continue_its_id() {
        assert_eq!(end_marker_before_text(b"#!end_ab Done.", b"ab"), Some(8));
        assert_eq!(end_marker_before_text(b"#!end_ab'```", b"ab"), Some(9));
        for line in ["#!end_ab", "#!end_ab ", "#!end_abc", "#!end_ab-2", "#!end_ab.2", "#!end_abé"]
        {
            assert_eq!(end_marker_before_text(line.as_bytes(), b"ab"), None, "{line}");
        }
    }

    #[test]
    fn a_colon_makes_an_entry_only_before_a_value() {
        assert!(resembles_entry(b"cwd: \"src\"") && resembles_entry(b"timeout: 30"));
        assert!(!resembles_entry(b"Note: done") && !resembles_entry(b"so x = 1"));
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
