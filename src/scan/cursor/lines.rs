//! The methods of [`Cursor`] that know where lines start and end.
//!
//! LF and CRLF end a line in any text, and may be mixed. A CR on its own ends a line only in a
//! text without any LF. So `a\rb` has two lines, but in `a\rb\n` the CR is content of the one line.

use alloc::string::String;

use crate::scan::{Cursor, Set, Text};

const LF: Set = Set::of(b"\n", &[]);
const LF_OR_CR: Set = Set::of(b"\n\r", &[]);

/// How the first line of a text ends. Only `Cr` changes how the text is read. The other two are
/// told apart so that an edit can add lines of the same kind.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LineEnds {
    Lf,
    CrLf,
    Cr,
}

impl LineEnds {
    /// Finds the line ends of `text`. A text of a single line counts as `Lf`.
    #[inline]
    pub(super) fn detect(text: &str) -> Self {
        let bytes = text.as_bytes();
        let first_lf = LF.find(bytes, 0);
        if first_lf == bytes.len() && text.contains('\r') {
            Self::Cr
        } else if bytes[..first_lf].ends_with(b"\r") {
            Self::CrLf
        } else {
            Self::Lf
        }
    }
}

impl<'de> Cursor<'de> {
    /// The line end that the text's first line has, for lines that are added to the text.
    pub fn newline(&self) -> &'static str {
        match self.line_ends {
            LineEnds::Lf => "\n",
            LineEnds::CrLf => "\r\n",
            LineEnds::Cr => "\r",
        }
    }

    /// The length of the line end at `at`, or 0 if there is none.
    #[inline]
    pub fn newline_len(&self, at: usize) -> usize {
        match self.byte(at) {
            b'\n' => 1,
            b'\r' if self.byte(at + 1) == b'\n' => 2,
            b'\r' => usize::from(self.line_ends == LineEnds::Cr),
            _ => 0,
        }
    }

    /// Whether the cursor is at a line end or at the end of the text.
    #[inline]
    pub fn at_line_end(&self) -> bool {
        self.newline_len(self.pos) > 0 || self.at_end()
    }

    /// Skips the line end at the cursor, and returns whether there was one.
    #[inline]
    pub fn eat_newline(&mut self) -> bool {
        let len = self.newline_len(self.pos);
        self.pos += len;
        len > 0
    }

    /// Moves to the end of the line, and stops before its CR or LF.
    #[inline]
    pub fn skip_line(&mut self) {
        self.pos = self.line_end(self.pos);
    }

    /// Where the line that holds `from` ends, before its CR or LF.
    #[inline(never)]
    pub fn line_end(&self, from: usize) -> usize {
        self.line_end_inlined(from)
    }

    /// [`Self::line_end`] without the call, for the few loops that do little else. The search is
    /// too much code to inline everywhere.
    #[inline(always)]
    pub fn line_end_inlined(&self, from: usize) -> usize {
        let mut at = LF_OR_CR.find_far(self.bytes(), from);
        // A CR that is content, as in `a\rb\n`, does not end the search.
        while self.byte(at) == b'\r' && self.newline_len(at) == 0 {
            at = self.find(LF_OR_CR, at + 1);
        }
        at
    }

    /// Where the line that holds `at` starts. The first line starts after the byte-order mark.
    #[inline(never)]
    pub fn line_start(&self, at: usize) -> usize {
        let newline = if self.line_ends == LineEnds::Cr { b'\r' } else { b'\n' };
        memchr::memrchr(newline, &self.bytes()[..at]).map_or(self.content_start(), |end| end + 1)
    }

    /// The spaces and tabs at the start of the line that holds `at`, as far as they are before `at`.
    pub fn indentation(&self, at: usize) -> &'de str {
        // At offset 0 of a text with a byte-order mark, the line starts after `at`.
        let start = self.line_start(at).min(at);
        let line = &self.text[start..at];
        let content = line.trim_start_matches([' ', '\t']);
        &line[..line.len() - content.len()]
    }

    /// Whether only blanks stand before `at` on its line.
    ///
    /// This looks at those blanks only, so asking for every token of a long line takes linear time.
    pub fn starts_line(&self, at: usize) -> bool {
        let blanks_start = self.text[..at].trim_end_matches([' ', '\t']).len();
        blanks_start <= self.content_start() || self.newline_len(blanks_start - 1) == 1
    }

    /// The rest of the text with LF for each line end, so that a multiline string does not depend
    /// on how its file was saved. The result is borrowed if no line end has a CR, and else in `scratch`.
    pub fn rest_with_lf(mut self, scratch: &mut String) -> Text<'de> {
        let line_end_with_cr = if self.line_ends == LineEnds::Cr { "\r" } else { "\r\n" };
        if !crate::scan::contains(self.rest(), line_end_with_cr) {
            return Text::Borrowed(self.rest());
        }

        scratch.clear();
        loop {
            let end = self.line_end(self.pos);
            scratch.push_str(self.take_to(end));
            if !self.eat_newline() {
                return Text::Copied;
            }
            scratch.push('\n');
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::Cursor;

    #[test]
    fn a_lone_cr_ends_a_line_only_in_a_text_without_lf() {
        for (text, newline, first_line_end) in
            [("a", "\n", 1), ("a\r\nb\n", "\r\n", 1), ("a\rb", "\r", 1), ("a\rb\n", "\n", 3)]
        {
            let cursor = Cursor::new(text);
            assert_eq!(cursor.newline(), newline, "{text:?}");
            assert_eq!(cursor.line_end(0), first_line_end, "{text:?}");
        }
    }

    #[test]
    fn the_start_of_a_line_is_found_from_inside_it() {
        let cursor = Cursor::new("a\r\n \tb c");
        assert_eq!(cursor.line_start(7), 3);
        assert_eq!(cursor.indentation(7), " \t");
        assert!(cursor.starts_line(5));
        assert!(!cursor.starts_line(7));
    }

    #[test]
    fn line_ends_become_lf() {
        for (text, expected) in [("a\r\nb\n", "a\nb\n"), ("a\rb", "a\nb"), ("a\rb\n", "a\rb\n")] {
            let mut scratch = String::new();
            let rest = Cursor::new(text).rest_with_lf(&mut scratch);
            assert_eq!(rest.resolve(&scratch), expected);
        }
    }
}
