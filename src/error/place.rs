use alloc::string::String;
use core::ops::Range;

use crate::scan::{self, BOM};

/// How many bytes of a long line are kept on either side of the error.
const CONTEXT: usize = 160;

/// A span, and after [`Place::locate`] what a person needs to find it.
#[derive(Debug)]
pub(super) struct Place {
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
    /// The source line, so that a report needs no second look at the input.
    pub excerpt: String,
    pub excerpt_start: usize,
}

impl Place {
    pub fn new(span: Range<usize>) -> Self {
        Self { span, line: 0, column: 0, excerpt: String::new(), excerpt_start: 0 }
    }

    pub fn locate(&mut self, text: &str) {
        let start = boundary(text, self.span.start);
        self.span = start..boundary(text, self.span.end).max(start);

        let newline = scan::newline_of(text);
        let (before, after) = text.as_bytes().split_at(start);
        let line_start = match memchr::memrchr(newline, before) {
            Some(at) => at + 1,
            None if text[..start].starts_with(BOM) => BOM.len(),
            None => 0,
        };
        let line_end = memchr::memchr(newline, after).map_or(text.len(), |at| start + at);
        self.line = memchr::memchr_iter(newline, before).count() + 1;
        self.column = text[line_start..start].chars().count() + 1;

        self.excerpt_start = boundary(text, start.saturating_sub(CONTEXT)).max(line_start);
        let excerpt = &text[self.excerpt_start..boundary(text, start + CONTEXT).min(line_end)];
        self.excerpt = excerpt.strip_suffix('\r').unwrap_or(excerpt).into();
    }

    pub fn shift(&mut self, bytes: usize, lines: usize) {
        self.span = self.span.start + bytes..self.span.end + bytes;
        self.excerpt_start += bytes;
        self.line += lines;
    }

    /// The part of the excerpt to underline.
    #[cfg(any(feature = "report", feature = "miette"))]
    pub fn underline(&self) -> Range<usize> {
        let local = |at: usize| boundary(&self.excerpt, at.saturating_sub(self.excerpt_start));
        local(self.span.start)..local(self.span.end)
    }
}

/// The last character boundary at or before `at`.
fn boundary(text: &str, at: usize) -> usize {
    (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
