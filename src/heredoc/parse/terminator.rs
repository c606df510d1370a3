//! Searches for terminators that went wrong, to word an error or to withhold a fix. Nothing here
//! ever changes a value.

use alloc::format;
use core::ops::Range;

use crate::error::{Error, ErrorKind};
use crate::heredoc::lex;
use crate::scan::{self, Cursor};
use crate::split::slip;

/// Returns the error for a body that starts at the cursor and never ends, in the block `id`.
pub(super) fn missing_error(body: Cursor<'_>, id: &str) -> Error {
    if let Some(line) = near_miss(body, id) {
        let message = "this line nearly is the terminator, so the heredoc never ends";
        return Error::new(ErrorKind::UnclosedHeredoc, message)
            .with_hint(format!("write `EOT_{id}` alone on the line, with no blanks after it"))
            .at(line);
    }

    let end = body.text.len();
    Error::new(ErrorKind::UnclosedHeredoc, "the text ends inside a heredoc, and may be cut off")
        .with_hint(format!("add `EOT_{id}` alone on a line, and then `#!end_{id}`"))
        .at(end..end)
}

/// Returns the span of the first line that resembles a terminator, and is followed by an entry or
/// by the block's end marker as a terminator would be.
fn near_miss(mut body: Cursor<'_>, id: &str) -> Option<Range<usize>> {
    let mut candidate = None;
    // The body may quote a heredoc, whose own terminator is no mistake.
    let mut quoted_delimiter = None;

    while !body.at_end() {
        let written = body.take_to(body.line_end(body.pos));
        body.eat_newline();
        let line = lex::trim_end(slip::after_margin(written.as_bytes()));
        if line.is_empty() {
            continue;
        }
        let is_own_end = lex::end_marker(line) == Some(id.as_bytes());
        if candidate.is_some() && (is_own_end || lex::resembles_entry(line)) {
            return candidate;
        }

        candidate = None;
        if quoted_delimiter == Some(line) {
            quoted_delimiter = None;
        } else if let Some(delimiter) = lex::opener_delimiter(line) {
            quoted_delimiter = Some(delimiter).filter(|named| !named.ends_with(id.as_bytes()));
        } else if !is_own_end && resembles_terminator(line, id.as_bytes()) {
            candidate = Some(scan::range_in(body.text, written));
        }
    }

    // At the end of the text, `EOT_a` is a terminator that was cut off, but `EOT_abc;` is not.
    candidate.filter(|line| scan::contains(&body.text[line.clone()], id))
}

/// Whether a line is like the terminator of the block `id`, as `EOT`, `EOF_abc` and `"EOT_abc"` are.
fn resembles_terminator(line: &[u8], id: &[u8]) -> bool {
    let Some((first, mut rest)) = lex::split_first_word(line) else { return false };
    let mut last = None;
    while let Some((word, after)) = lex::split_first_word(rest) {
        last = Some(word);
        rest = after;
    }

    let starts_like =
        |word: &[u8; 3]| first.get(..3).is_some_and(|head| head.eq_ignore_ascii_case(word));
    let starts_alike = starts_like(b"EOT") || starts_like(b"EOF") || starts_like(b"END");
    match last {
        None => (starts_alike && first[0].is_ascii_uppercase()) || first.ends_with(id),
        Some(last) => starts_alike && (first.ends_with(id) || last == id),
    }
}

/// Returns where the last terminator ends that no opener belongs to, in the lines from the cursor
/// on. The lines before it may be the rest of a body that ended too early.
pub(super) fn last_stray(mut lines: Cursor<'_>, delimiter: &[u8]) -> Option<usize> {
    let mut last = None;
    let mut is_in_body = false;
    while !lines.at_end() {
        let line = slip::after_margin(lines.take_to(lines.line_end(lines.pos)).as_bytes());
        if lex::terminator(line, delimiter).is_some() {
            if !is_in_body {
                last = Some(lines.pos);
            }
            is_in_body = false;
        } else if lex::opener_delimiter(line).is_some() {
            is_in_body = true;
        }
        lines.eat_newline();
    }
    last
}

#[cfg(test)]
mod tests {
    use super::*;

    fn near(body: &str) -> Option<&str> {
        near_miss(Cursor::new(body), "abc").map(|span| &body[span])
    }

    #[test]
    fn a_near_miss_stands_where_a_terminator_would() {
        for line in ["EOT", "EOF", "EOT_abc ", "eot_abc", "EOT_abd", "\"EOT_abc\"", "EOT abc"] {
            assert_eq!(near(&format!("x\n{line}\n\n#!end_abc\n")), Some(line));
            assert_eq!(near(&format!("x\n{line}\nb = \"1\"\n")), Some(line));
        }
        assert_eq!(near("EOF\necho done\n#!end_abc"), None);
    }

    #[test]
    fn a_quoted_or_cut_off_terminator_is_no_near_miss() {
        assert_eq!(near("a = <<'EOT_def'\nx\nEOT_def\nb = \"1\"\n"), None);
        assert_eq!(near("x\nEOT_ab"), None);
        assert_eq!(near("x\nEOT_abc;"), Some("EOT_abc;"));
    }

    #[test]
    fn a_terminator_is_stray_without_an_opener() {
        assert_eq!(last_stray(Cursor::new("a = <<EOT_ab\nEOT_ab\n"), b"EOT_ab"), None);
        assert_eq!(last_stray(Cursor::new("a = 1\nEOT_ab\nb = 2"), b"EOT_ab"), Some(12));
    }
}
