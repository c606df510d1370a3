//! The slips that put something around a block's markers, and their fixes.
//!
//! ```text
//! Here: START      other text before the marker
//!
//! > START          a margin, as in a Markdown quote or list
//! > ...
//! > END Done.      other text after the marker
//! ```
//!
//! Strict reading reports a slip as an error with a fix. Lenient reading takes the text as if the
//! fix had been applied, and turns the same error into a warning with [`repaired`].

use alloc::string::String;
use core::ops::Range;

use super::run_len;
use crate::error::{Error, ErrorKind};
use crate::scan::{self, Cursor};

/// What stands before the marker that starts a block. The span counts from the start of its line.
#[derive(Clone, Debug)]
pub(crate) enum Slip {
    /// Other text stands before the marker, which has this span.
    TextBefore(Range<usize>),
    /// A margin with this span stands before the marker.
    Margin(Range<usize>),
}

impl Slip {
    /// Returns where the block starts. A margin is part of the block, and other text is not.
    pub(super) fn block_start(&self) -> usize {
        let (Self::TextBefore(span) | Self::Margin(span)) = self;
        span.start
    }

    /// Returns the same slip with `len` more bytes before it on its line.
    pub(super) fn moved_by(self, len: usize) -> Self {
        match self {
            Self::TextBefore(span) => Self::TextBefore(span.start + len..span.end + len),
            Self::Margin(span) => Self::Margin(span.start + len..span.end + len),
        }
    }

    /// Returns the error for this slip, without a fix.
    pub fn error(&self) -> Error {
        match self {
            Self::TextBefore(marker) => {
                Error::new(ErrorKind::MisplacedMarker, "other text stands before this block")
                    .with_hint("put each marker alone on a line")
                    .at(marker.clone())
            }
            Self::Margin(margin) => {
                Error::new(ErrorKind::MisplacedMarker, "this block is indented or quoted")
                    .with_hint("start each of its lines in the first column")
                    .at(margin.clone())
            }
        }
    }

    /// Returns the edit that removes the slip from `block`, which runs from the start of the
    /// block's first line to the end of its last. An uneven margin has none.
    pub(super) fn fix(&self, block: Cursor<'_>) -> Option<(Range<usize>, String)> {
        match self {
            Self::TextBefore(marker) => {
                Some((blanks_before(block.text, marker.start), block.newline().into()))
            }
            Self::Margin(margin) => margin_fix(block.at(margin.start)),
        }
    }
}

/// Turns the error for a slip into the warning that says it was repaired. The fix stays the same.
pub(crate) fn repaired(error: Error) -> Error {
    error.with_kind(ErrorKind::Repaired)
}

/// Adds to `error` the fix that starts a new line with the text after the marker at `marker_end`.
pub(crate) fn with_line_break(error: Error, cursor: Cursor<'_>, marker_end: usize) -> Error {
    let mut after = cursor.at(marker_end);
    after.skip_blanks();
    error.with_fix(marker_end..after.pos, cursor.newline())
}

/// Returns the span of the blanks that end at `end`.
fn blanks_before(text: &str, end: usize) -> Range<usize> {
    text[..end].trim_end_matches([' ', '\t']).len()..end
}

/// Returns how many blanks and `>` stand at the start of `line`.
#[inline]
pub(crate) fn margin_len(line: &[u8]) -> usize {
    run_len(line, |byte| scan::is_blank(byte) || byte == b'>')
}

/// Returns `line` without the blanks and `>` at its start.
#[inline]
pub(crate) fn after_margin(line: &[u8]) -> &[u8] {
    &line[margin_len(line)..]
}

/// Returns the margin that every line of the block at the cursor should have.
///
/// That is the margin of its first line. It is empty if the next line has none at all, since then
/// the first line alone is indented.
pub(crate) fn block_margin<'de>(mut block: Cursor<'de>) -> &'de str {
    let margin = block.take_to(block.pos + margin_len(block.ahead()));
    if margin.is_empty() {
        return margin;
    }

    block.skip_line();
    while block.eat_newline() && block.at_line_end() {}
    if margin_len(block.ahead()) == 0 { "" } else { margin }
}

/// Returns `line` without `margin`, or `None` if it does not have that margin. An empty line need
/// not have the margin's last blanks, which editors and models leave out.
pub(crate) fn strip_margin<'a>(line: &'a str, margin: &str) -> Option<&'a str> {
    match line.strip_prefix(margin) {
        None if margin.starts_with(line) => Some(&line[line.len()..]),
        stripped => stripped,
    }
}

/// Returns the edit that takes the margin off every line of the block at the cursor.
fn margin_fix(mut block: Cursor<'_>) -> Option<(Range<usize>, String)> {
    let start = block.pos;
    let margin = block_margin(block);
    block.pos += margin_len(block.ahead());
    if margin.is_empty() {
        return Some((start..block.pos, String::new()));
    }

    block.pos = start;
    let mut fixed = String::new();
    while !block.at_end() {
        let line = block.take_to(block.line_end(block.pos));
        fixed.push_str(strip_margin(line, margin)?);
        fixed.push_str(block.take_to(block.pos + block.newline_len(block.pos)));
    }
    Some((start..block.pos, fixed))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fixed(text: &str, slip: &Slip) -> Option<String> {
        let (span, replacement) = slip.fix(Cursor::new(text))?;
        let mut text = String::from(text);
        text.replace_range(span, &replacement);
        Some(text)
    }

    #[test]
    fn a_margin_is_removed_only_if_every_line_has_it() {
        let slip = Slip::Margin(0..2);
        assert_eq!(fixed("> A\r\n>\r\n>   b\r\n> Z", &slip).unwrap(), "A\r\n\r\n  b\r\nZ");
        assert_eq!(fixed("  A\n  a\n b\n  Z", &slip), None);
        assert_eq!(fixed("  A\n\na\n  b\nZ", &slip).unwrap(), "A\n\na\n  b\nZ");
    }

    #[test]
    fn a_line_break_replaces_the_blanks_before_a_marker() {
        assert_eq!(fixed("Hi:  A\r\nZ", &Slip::TextBefore(5..6)).unwrap(), "Hi:\r\nA\r\nZ");
    }
}
