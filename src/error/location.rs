//! Where in a text an error is.
//!
//! A [`Location`] starts as a bare span. [`Error::locate`] adds the line, the column and a copy of
//! the source line, so that the error can be shown after the text is gone.

use alloc::string::String;
use core::ops::Range;

use super::{BOM, Error, ErrorKind, LineIndex, Phrase, format, words};

/// How many bytes of a long line are kept on either side of the start of the span.
const CONTEXT_LEN: usize = 160;

/// A span, and after [`Location::locate`] what a person needs to find it.
#[derive(Clone, Debug)]
pub(super) struct Location {
    pub span: Range<usize>,
    /// The line on which the span starts, counted from 1. It is 0 until the span is located.
    pub line: usize,
    /// The column in characters, counted from 1. It is 0 until the span is located.
    pub column: usize,
    /// The source line without its line ending, or of a long line the part near the span's start.
    pub excerpt: String,
    /// The offset in the text at which `excerpt` starts.
    pub excerpt_start: usize,
    /// Whether `excerpt` is empty because the source line must not be shown.
    pub is_redacted: bool,
}

impl Location {
    /// A span that is not located yet.
    pub fn new(span: Range<usize>) -> Self {
        Self {
            span,
            line: 0,
            column: 0,
            excerpt: String::new(),
            excerpt_start: 0,
            is_redacted: false,
        }
    }

    /// Drops the source line of a location, and keeps its position.
    pub fn redact(&mut self) {
        self.excerpt = String::new();
        self.is_redacted = true;
    }

    /// Whether the line and the column are known.
    pub fn is_located(&self) -> bool {
        self.line > 0
    }

    /// Fills in the line, the column and the excerpt.
    fn locate(&mut self, lines: &mut LineIndex<'_>) {
        let text = lines.text();

        // `Error::custom_at` takes any span, even one that is reversed or outside the text.
        let start = floor_char_boundary(text, self.span.start);
        let end = floor_char_boundary(text, self.span.end).max(start);
        self.span = start..end;

        let position = lines.position(start);
        self.line = position.line;
        self.column = position.column;

        let range = excerpt_range(text, start, lines.newline());
        self.excerpt_start = range.start;
        let excerpt = &text[range];
        self.excerpt = excerpt.strip_suffix('\r').unwrap_or(excerpt).into();
    }

    /// The part of the excerpt that the span covers, as offsets into the excerpt.
    #[cfg(any(feature = "report", feature = "miette"))]
    pub fn underline(&self) -> Range<usize> {
        let in_excerpt = |offset: usize| {
            floor_char_boundary(&self.excerpt, offset.saturating_sub(self.excerpt_start))
        };
        in_excerpt(self.span.start)..in_excerpt(self.span.end)
    }
}

/// The line of `text` that holds `offset`, but no more than [`CONTEXT_LEN`] bytes on either side.
fn excerpt_range(text: &str, offset: usize, newline: u8) -> Range<usize> {
    let bytes = text.as_bytes();
    let earliest = floor_char_boundary(text, offset.saturating_sub(CONTEXT_LEN));
    let latest = floor_char_boundary(text, offset + CONTEXT_LEN);

    let start = match memchr::memrchr(newline, &bytes[earliest..offset]) {
        Some(found) => earliest + found + 1,
        None if text[..offset].starts_with(BOM) => earliest.max(BOM.len()),
        None => earliest,
    };
    let end = match memchr::memchr(newline, &bytes[offset..latest]) {
        Some(found) => offset + found,
        None => latest,
    };
    start..end
}

/// The last character boundary of `text` at or before `offset`.
fn floor_char_boundary(text: &str, offset: usize) -> usize {
    let mut boundary = offset.min(text.len());
    while !text.is_char_boundary(boundary) {
        boundary -= 1;
    }
    boundary
}

impl Error {
    /// Works out the lines, columns and excerpts of the error's spans, which refer to `text`.
    ///
    /// A syntax error at a character that only looks like syntax is also reworded to name it.
    #[cold]
    #[inline(never)]
    pub(crate) fn locate(self, text: &str) -> Self {
        self.locate_in(&mut LineIndex::new(text))
    }

    /// Does what [`locate`](Self::locate) does, with an index that many errors can share.
    #[cold]
    #[inline(never)]
    pub(crate) fn locate_in(mut self, lines: &mut LineIndex<'_>) -> Self {
        self.change_locations(&mut |location| location.locate(lines));

        match self.0.kind {
            ErrorKind::UnclosedBlock | ErrorKind::UnclosedHeredoc => {
                self.point_at_missing_line(lines.text());
            }
            ErrorKind::Syntax => self.name_lookalike(lines.text()),
            _ => {}
        }
        self
    }

    /// Moves an error at the end of an unfinished last line to the start of the next line. A missing
    /// end marker belongs on a line of its own, whether or not the text ends with a line break.
    fn point_at_missing_line(&mut self, text: &str) {
        if let Some(location) = &mut self.0.location
            && location.span.start == text.len()
            && location.column > 1
        {
            location.line += 1;
            location.column = 1;
            location.excerpt.clear();
            location.excerpt_start = text.len();
        }
    }

    /// Rewords an error that starts at a character such as a curly quote or a no-break space. The
    /// parser's own message would ask for what already seems to be there.
    fn name_lookalike(&mut self, text: &str) {
        if let Some(location) = &self.0.location
            && let Some(first) = text[location.span.start..].chars().next()
            && let Some((name, hint)) = words::lookalike(first)
        {
            let message = format!("unexpected {name} (U+{:04X})", u32::from(first));
            self.0.message = Phrase::new(message.into());
            self.0.redacted_message = Some(["unexpected ", name]);
            self.set_hint(hint.into());
            self.0.fix = None;
        }
    }

    /// Turns positions in a piece of a text, such as one block, into positions in the whole text.
    /// The piece starts a line, and has `bytes` bytes and `lines` lines before it.
    pub(crate) fn shift(mut self, bytes: usize, lines: usize) -> Self {
        self.change_locations(&mut |location| {
            location.span.start += bytes;
            location.span.end += bytes;
            location.excerpt_start += bytes;
            location.line += lines;
        });
        if let Some((span, _)) = &mut self.0.fix {
            span.start += bytes;
            span.end += bytes;
        }
        self
    }

    /// Sets the length of a span that is already located. Bytes that are not UTF-8 are located in
    /// a lossy copy of the input, in which they have a different length.
    pub(crate) fn with_span_len(mut self, len: usize) -> Self {
        self.change_locations(&mut |location| location.span.end = location.span.start + len);
        self
    }

    /// Applies `change` to the error's own location and to the related one, as far as it has them.
    pub(super) fn change_locations(&mut self, change: &mut dyn FnMut(&mut Location)) {
        if let Some(location) = &mut self.0.location {
            change(location);
        }
        if let Some((related, _)) = &mut self.0.related {
            change(related);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn located(text: &str, span: Range<usize>) -> Location {
        let mut location = Location::new(span);
        location.locate(&mut LineIndex::new(text));
        location
    }

    #[test]
    fn the_excerpt_is_the_line_without_its_ending_or_a_byte_order_mark() {
        assert_eq!(located("one\r\ntwo\r\nthree", 6..7).excerpt, "two");
        assert_eq!(located("\u{feff}one\ntwo", 4..5).excerpt, "one");
    }

    #[test]
    fn the_excerpt_of_a_long_line_is_cut_on_both_sides() {
        let location = located(&"x".repeat(1000), 500..501);
        assert_eq!(location.excerpt_start, 500 - CONTEXT_LEN);
        assert_eq!(location.excerpt.len(), 2 * CONTEXT_LEN);
    }

    #[test]
    fn a_span_is_moved_onto_the_characters_of_the_text() {
        assert_eq!(located("aéb", 2..99).span, 1..4);
    }
}
