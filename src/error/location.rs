use alloc::{string::String, vec::Vec};
use core::ops::Range;

/// How many bytes of a long line are kept on either side of the error.
const CONTEXT: usize = 160;

/// A span, and after [`Location::locate`] what a person needs to find it.
#[derive(Clone, Debug)]
pub(super) struct Location {
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
    /// The source line, so that a report needs no second look at the input.
    pub excerpt: String,
    pub excerpt_start: usize,
}

impl Location {
    pub fn new(span: Range<usize>) -> Self {
        Self { span, line: 0, column: 0, excerpt: String::new(), excerpt_start: 0 }
    }

    pub fn locate(&mut self, lines: &mut LineIndex<'_>) {
        let text = lines.text;
        let start = boundary(text, self.span.start);
        self.span = start..boundary(text, self.span.end).max(start);
        lines.seek(start);
        (self.line, self.column) = (lines.line, lines.column);

        let near = |range: Range<usize>| &text.as_bytes()[range];
        let (from, to) =
            (boundary(text, start.saturating_sub(CONTEXT)), boundary(text, start + CONTEXT));
        let first = if text[..start].starts_with(BOM) { from.max(BOM.len()) } else { from };
        self.excerpt_start =
            memchr::memrchr(lines.newline, near(from..start)).map_or(first, |at| from + at + 1);
        let end = memchr::memchr(lines.newline, near(start..to)).map_or(to, |at| start + at);
        let excerpt = &text[self.excerpt_start..end];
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

/// The byte-order mark.
pub(crate) const BOM: &str = "\u{feff}";

/// Counts lines and columns. It keeps checkpoints, so that many errors cost one pass together.
pub(crate) struct LineIndex<'a> {
    text: &'a str,
    /// CR only where there is no LF at all.
    newline: u8,
    line: usize,
    column: usize,
    /// The line and column at each multiple of `STRIDE` that has been passed.
    checkpoints: Vec<(usize, usize)>,
}

impl<'a> LineIndex<'a> {
    const STRIDE: usize = 256;

    pub fn new(text: &'a str) -> Self {
        let newline = if text.contains('\n') { b'\n' } else { b'\r' };
        Self { text, newline, line: 1, column: 1, checkpoints: alloc::vec![(1, 1)] }
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    fn seek(&mut self, to: usize) {
        loop {
            let index = (to / Self::STRIDE).min(self.checkpoints.len() - 1);
            let (from, next) = (index * Self::STRIDE, (index + 1) * Self::STRIDE);
            (self.line, self.column) = self.checkpoints[index];
            let skipped =
                if from == 0 && self.text.starts_with(BOM) { BOM.len().min(to) } else { 0 };
            let mut passed = &self.text.as_bytes()[from + skipped..to.min(next)];
            if let Some(last) = memchr::memrchr(self.newline, passed) {
                self.line += memchr::memchr_iter(self.newline, passed).count();
                (self.column, passed) = (1, &passed[last + 1..]);
            }
            self.column += passed.iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
            if to < next {
                return;
            }
            self.checkpoints.push((self.line, self.column));
        }
    }
}
