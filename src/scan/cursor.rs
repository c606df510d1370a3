use alloc::{format, string::String};
use core::ops::Range;

use super::{BOM, Layout, Set, Text, digits, is_blank};
use crate::error::{Error, Found, words};

const LINE_BREAK: Set = Set::of(b"\n\r", &[]);

/// A position in a text that knows the text's line ends.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'de> {
    pub text: &'de str,
    pub pos: usize,
    line_ends: LineEnds,
}

/// How the first line ends. Only `Cr` changes how a text is read.
#[derive(Clone, Copy, PartialEq)]
enum LineEnds {
    Lf,
    CrLf,
    Cr,
}

impl<'de> Cursor<'de> {
    /// The position of a root object without braces. No byte stands there, so nothing can mistake
    /// the object's first key for a value.
    pub const ROOT: usize = usize::MAX / 2;

    /// Starts after the byte-order mark, if there is one.
    #[inline(never)]
    pub fn new(text: &'de str) -> Self {
        let bytes = text.as_bytes();
        let line_ends = match Set::of(b"\n", &[]).find(bytes, 0) {
            at if at == bytes.len() && text.contains('\r') => LineEnds::Cr,
            at if bytes[..at].ends_with(b"\r") => LineEnds::CrLf,
            _ => LineEnds::Lf,
        };
        let mut cursor = Self { text, pos: 0, line_ends };
        cursor.pos = cursor.origin();
        cursor
    }

    /// Starts at 0 in a text that is known to have the line ends of `newline`.
    pub fn with_newline(text: &'de str, newline: &str) -> Self {
        Self { text, pos: 0, line_ends: Cursor::new(newline).line_ends }
    }

    /// A cursor over one span of the text, with the whole text's positions and line ends.
    pub fn within(self, span: Range<usize>) -> Self {
        Self { text: &self.text[..span.end], pos: span.start, ..self }
    }

    /// The same text from another position.
    #[inline]
    pub fn at(self, pos: usize) -> Self {
        Self { pos, ..self }
    }

    /// Passes the opening bracket of a container, or goes to the start of a root that has none.
    #[inline(always)]
    pub fn open(&mut self, layout: &mut Layout) {
        if self.pos == Self::ROOT {
            (self.pos, *layout) = (self.origin(), Layout::Bare);
        } else {
            self.pos += 1;
        }
    }

    pub fn origin(&self) -> usize {
        if self.text.starts_with(BOM) { BOM.len() } else { 0 }
    }

    /// The span of the value that started at `mark` and has just been read.
    pub fn span_from(&self, mark: usize) -> Range<usize> {
        if mark == Self::ROOT { self.origin()..self.text.len() } else { mark..self.pos }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &'de [u8] {
        self.text.as_bytes()
    }

    /// The byte at `at`, or 0 past the end.
    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        self.bytes().get(at).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn peek(&self) -> u8 {
        self.byte(self.pos)
    }

    #[inline(always)]
    pub fn at_end(&self) -> bool {
        self.pos >= self.text.len()
    }

    #[inline]
    pub fn rest(&self) -> &'de str {
        self.text.get(self.pos..).unwrap_or("")
    }

    #[inline(always)]
    pub fn has_at(&self, at: usize, token: &str) -> bool {
        self.bytes().get(at..at + token.len()) == Some(token.as_bytes())
    }

    #[inline(always)]
    pub fn starts_with(&self, token: &str) -> bool {
        self.has_at(self.pos, token)
    }

    #[inline(always)]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.starts_with(token);
        if found {
            self.pos += token.len();
        }
        found
    }

    /// Moves to `end` and returns what was passed.
    #[inline(always)]
    pub fn take_to(&mut self, end: usize) -> &'de str {
        let taken = &self.text[self.pos..end];
        self.pos = end;
        taken
    }

    #[inline(always)]
    pub fn find(&self, set: Set, from: usize) -> usize {
        set.find(self.bytes(), from)
    }

    /// The end of the spaces that start at `from`.
    #[inline(always)]
    pub fn after_spaces(&self, from: usize) -> usize {
        // Branches on words beat a vector search here. Indentation is predictable, and a search
        // would make all that follows wait for its result.
        let mut at = from;
        if let Some(window) = self.bytes().get(from..).and_then(<[u8]>::first_chunk::<32>) {
            for word in window.as_chunks::<4>().0 {
                if word != b"    " {
                    match word {
                        [b' ', b' ', b' ', _] => return at + 3,
                        [b' ', b' ', ..] => return at + 2,
                        [b' ', ..] => return at + 1,
                        _ => return at,
                    }
                }
                at += 4;
            }
        }
        while self.byte(at) == b' ' {
            at += 1;
        }
        at
    }

    #[inline]
    pub fn skip_blanks(&mut self) {
        while is_blank(self.peek()) {
            self.pos += 1;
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

    #[inline]
    pub fn at_line_end(&self) -> bool {
        self.newline_len(self.pos) > 0 || self.at_end()
    }

    #[inline]
    pub fn eat_newline(&mut self) -> bool {
        let len = self.newline_len(self.pos);
        self.pos += len;
        len > 0
    }

    /// Where the line that holds `from` ends, before its CR or LF.
    #[inline(never)]
    pub fn line_end(&self, from: usize) -> usize {
        self.line_end_inlined(from)
    }

    /// For the few loops that do little else.
    #[inline(always)]
    pub fn line_end_inlined(&self, from: usize) -> usize {
        let mut at = LINE_BREAK.find_far(self.bytes(), from);
        while self.byte(at) == b'\r' && self.newline_len(at) == 0 {
            at = self.find(LINE_BREAK, at + 1);
        }
        at
    }

    /// The line end that the text's first line has, for text that is added to it.
    pub fn newline(&self) -> &'static str {
        match self.line_ends {
            LineEnds::Lf => "\n",
            LineEnds::CrLf => "\r\n",
            LineEnds::Cr => "\r",
        }
    }

    /// Where the line that holds `at` starts.
    #[inline(never)]
    pub fn line_start(&self, at: usize) -> usize {
        let newline = if self.line_ends == LineEnds::Cr { b'\r' } else { b'\n' };
        memchr::memrchr(newline, &self.bytes()[..at]).map_or(self.origin(), |end| end + 1)
    }

    /// The rest of the text with LF for its line ends, so that how a file was saved does not show.
    pub fn rest_with_lf(mut self, scratch: &mut String) -> Text<'de> {
        if memchr::memchr(b'\r', self.rest().as_bytes()).is_none() {
            return Text::Borrowed(self.rest());
        }
        scratch.clear();
        loop {
            scratch.push_str(self.take_to(self.line_end(self.pos)));
            if !self.eat_newline() {
                return Text::Copied;
            }
            scratch.push('\n');
        }
    }

    /// The indentation of the line that holds `at`.
    pub fn indentation(&self, at: usize) -> &'de str {
        let line = &self.text[self.line_start(at).min(at)..at];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// Whether only blanks stand before `at` on its line. It does not search a long line.
    pub fn starts_line(&self, at: usize) -> bool {
        let before = self.text[..at].trim_end_matches([' ', '\t']).len();
        before <= self.origin() || self.newline_len(before - 1) == 1
    }

    #[inline]
    pub fn skip_line(&mut self) {
        self.pos = self.line_end(self.pos);
    }
}

/// Scalars that are spelled alike in all formats. Each returns `None` and stays in place unless
/// the scalar is there and plainly ends, which leaves every doubt to the format's own grammar.
impl Cursor<'_> {
    #[inline(always)]
    fn stop_at<T>(&mut self, end: usize, value: T) -> Option<T> {
        matches!(self.byte(end), b'\n' | b',' | b']' | b'}' | b';' | b' ' | b'\r').then(|| {
            self.pos = end;
            value
        })
    }

    #[inline(always)]
    pub fn try_integer(&mut self) -> Option<i64> {
        let (value, end) = digits::short_integer(self.bytes(), self.pos)?;
        self.stop_at(end, value)
    }

    #[inline(always)]
    pub fn try_float(&mut self) -> Option<f64> {
        let (value, len) = digits::leading_float(self.bytes().get(self.pos..)?)?;
        self.stop_at(self.pos + len, value)
    }

    /// As `try_float`, but only for a number that is written with a point.
    #[inline]
    pub fn try_fraction(&mut self) -> Option<f64> {
        let number = self.bytes().get(self.pos..)?;
        let (value, len) = digits::leading_float(number)?;
        number[..len].iter().find(|&&byte| byte == b'.')?;
        self.stop_at(self.pos + len, value)
    }

    #[inline(always)]
    pub fn try_word(&mut self, word: &str) -> bool {
        self.starts_with(word) && self.stop_at(self.pos + word.len(), ()).is_some()
    }

    #[inline(always)]
    pub fn try_bool(&mut self) -> Option<bool> {
        if self.try_word("true") { Some(true) } else { self.try_word("false").then_some(false) }
    }
}

/// Errors about what stands at the cursor.
impl<'de> Cursor<'de> {
    /// The word at the cursor, or else its one character.
    #[inline(never)]
    pub fn word(&self) -> &'de str {
        let rest = self.rest();
        match rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()) {
            0 if self.at_line_end() => "",
            0 => &rest[..rest.chars().next().map_or(0, char::len_utf8)],
            len => &rest[..len],
        }
    }

    #[cold]
    #[inline(never)]
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::syntax(self.pos..self.pos + self.word().len(), message)
    }

    #[cold]
    #[inline(never)]
    pub fn expected(&self, what: &str) -> Error {
        let found = match self.word() {
            "" if self.at_end() => "the end of the input".into(),
            "" => "the end of the line".into(),
            word => words::in_backticks(word),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    /// The error for the opener at `at`, whose closer never comes.
    #[cold]
    #[inline(never)]
    pub fn unclosed(&self, at: usize, opener: &str, closer: &str) -> Error {
        Error::syntax(at..at + opener.len(), format!("this `{opener}` is never closed"))
            .with_hint(format!("add the missing `{closer}`"))
            .with_found(self.at_end().then_some(Found::End))
    }

    /// The error for the bracket at `open`, when the input ends or another bracket closes here.
    #[cold]
    #[inline(never)]
    pub fn unclosed_bracket(&self, open: usize) -> Error {
        let (opener, closer) = match self.byte(open) {
            b'{' => ("{", "}"),
            b'[' => ("[", "]"),
            _ => ("(", ")"),
        };
        if self.at_end() {
            return self.unclosed(open, opener, closer);
        }
        self.expected(&format!("`{closer}`"))
            .with_related(open..open + 1, "opened")
            .with_hint(format!("close the `{opener}` first"))
    }
}
