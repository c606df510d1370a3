//! The [`Cursor`], with which every lexer and parser moves through its text.
//!
//! This file has the methods that look at bytes and move over them. `lines.rs` has those that know
//! about line ends, `scalars.rs` the fast paths for numbers and bools, and `errors.rs` the syntax
//! errors that all grammars share.

mod errors;
mod lines;
mod scalars;

use core::ops::Range;

use self::lines::LineEnds;
use crate::scan::{BOM, Layout, MAX_SHORT_LEN, Set, is_blank};

/// A text and a position in it. It is cheap to copy, so lookahead is done on a copy.
///
/// Every position that a method takes or returns is a byte offset from the start of `text`.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'de> {
    /// The whole text, including any byte-order mark.
    pub text: &'de str,
    /// The offset of the next byte to read, or [`Self::ROOT`].
    pub pos: usize,
    line_ends: LineEnds,
}

/// The bytes at some position: enough for a short key and the four bytes after it. Their number is
/// fixed, so a fast path needs no bounds check for them.
pub(crate) type Lookahead = [u8; LOOKAHEAD_LEN];

const LOOKAHEAD_LEN: usize = MAX_SHORT_LEN + 4;

/// The fast paths take indentation of fewer spaces than this.
const MAX_INDENTATION: usize = 32;

const NOT_SPACE: Set = Set::except(b" ", &[]);

impl<'de> Cursor<'de> {
    /// The position of a root object without braces, such as the document `port = 80`.
    ///
    /// At offset 0, the object's first key could be mistaken for a value. No byte stands at this
    /// position, and adding a length to it cannot overflow.
    pub const ROOT: usize = usize::MAX / 2;

    /// Starts at the beginning of `text`, after the byte-order mark if there is one.
    #[inline(never)]
    pub fn new(text: &'de str) -> Self {
        let mut cursor = Self { text, pos: 0, line_ends: LineEnds::detect(text) };
        cursor.pos = cursor.content_start();
        cursor
    }

    /// Starts at offset 0 in a text whose lines are known to end with `newline`, such as a piece
    /// of a document. Unlike [`Self::new`], this neither searches the text nor skips anything.
    pub fn with_newline(text: &'de str, newline: &str) -> Self {
        Self { text, pos: 0, line_ends: Cursor::new(newline).line_ends }
    }

    /// Returns a cursor at the start of `span` whose text ends where `span` does. It keeps the
    /// positions and the line ends of the whole text.
    pub fn within(self, span: Range<usize>) -> Self {
        Self { text: &self.text[..span.end], pos: span.start, ..self }
    }

    /// Returns a cursor at `pos` in the same text.
    #[inline]
    pub fn at(self, pos: usize) -> Self {
        Self { pos, ..self }
    }

    /// Whether an object starts at the cursor, with a `{` or as a root without braces.
    #[inline]
    pub fn at_object(&self) -> bool {
        self.peek() == b'{' || self.pos == Self::ROOT
    }

    /// Enters the container at the cursor by skipping its opening bracket. At [`Self::ROOT`] there
    /// is no bracket, so this goes to the start of the text and sets `layout` to [`Layout::Bare`].
    #[inline(always)]
    pub fn open(&mut self, layout: &mut Layout) {
        if self.pos == Self::ROOT {
            self.pos = self.content_start();
            *layout = Layout::Bare;
        } else {
            self.pos += 1;
        }
    }

    /// Where the content of the text starts: after the byte-order mark, or else at 0.
    pub fn content_start(&self) -> usize {
        if self.text.starts_with(BOM) { BOM.len() } else { 0 }
    }

    /// The span of the value that started at `mark` and has just been read. A root object without
    /// braces spans the whole text.
    pub fn span_from(&self, mark: usize) -> Range<usize> {
        if mark == Self::ROOT { self.content_start()..self.text.len() } else { mark..self.pos }
    }

    /// The whole text as bytes, including the part before the cursor.
    #[inline(always)]
    pub fn bytes(&self) -> &'de [u8] {
        self.text.as_bytes()
    }

    /// The byte at `at`, or 0 past the end, which spares most callers a test for the end. A text
    /// can also contain a 0, so use [`Self::at_end`] where the difference matters.
    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        self.bytes().get(at).copied().unwrap_or(0)
    }

    /// The byte at the cursor, or 0 at the end of the text.
    #[inline(always)]
    pub fn peek(&self) -> u8 {
        self.byte(self.pos)
    }

    /// Whether no byte stands at the cursor.
    #[inline(always)]
    pub fn at_end(&self) -> bool {
        self.pos >= self.text.len()
    }

    /// The text from the cursor on. It is empty if the cursor is past the end or inside a character.
    #[inline]
    pub fn rest(&self) -> &'de str {
        self.text.get(self.pos..).unwrap_or("")
    }

    /// The bytes from the cursor on. Unlike [`Self::rest`], this needs no test for the start of a
    /// character.
    #[inline]
    pub fn ahead(&self) -> &'de [u8] {
        self.bytes().get(self.pos..).unwrap_or_default()
    }

    /// The `N` bytes at the cursor, unless fewer are left.
    #[inline]
    pub fn next_bytes<const N: usize>(&self) -> Option<&'de [u8; N]> {
        self.bytes().get(self.pos..)?.first_chunk()
    }

    /// If an LF stands at `at`, the position after the spaces that start the next line, and the
    /// bytes there. Declines very deep indentation, and anything close to the end of the text.
    #[inline(always)]
    pub fn try_next_line(&self, at: usize) -> Option<(usize, &'de Lookahead)> {
        self.try_next_line_guessing(at, &mut 0)
    }

    /// Like [`try_next_line`](Self::try_next_line), with a guess of how many spaces there are. A
    /// wrong guess is corrected in `indentation`.
    ///
    /// The lines of a container mostly have the same indentation. Checking a guess is faster than
    /// counting, because the processor goes on with the guess and does not wait for the check.
    // Every reader starts each member with this, and a call would cost as much as its work.
    #[inline(always)]
    pub fn try_next_line_guessing(
        &self,
        at: usize,
        indentation: &mut u8,
    ) -> Option<(usize, &'de Lookahead)> {
        let window: &[u8; 1 + MAX_INDENTATION + LOOKAHEAD_LEN] =
            self.bytes().get(at..)?.first_chunk()?;
        let [b'\n', line @ ..] = window else { return None };
        let line_start = line.first_chunk()?;

        // The remainder changes nothing, but shows the compiler that the width is in bounds.
        let mut width = usize::from(*indentation) % MAX_INDENTATION;
        if !has_leading_spaces(line_start, width) {
            width = leading_spaces(line_start)?;
            *indentation = width as u8;
        }
        Some((at + 1 + width, line.get(width..)?.first_chunk()?))
    }

    /// Whether `token` stands at the position `at`.
    #[inline(always)]
    pub fn has_at(&self, at: usize, token: &str) -> bool {
        self.bytes().get(at..at + token.len()) == Some(token.as_bytes())
    }

    /// Whether `token` stands at the cursor.
    #[inline(always)]
    pub fn starts_with(&self, token: &str) -> bool {
        self.has_at(self.pos, token)
    }

    /// Skips `token` if it stands at the cursor, and returns whether it did.
    #[inline(always)]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.starts_with(token);
        if found {
            self.pos += token.len();
        }
        found
    }

    /// The text from `start` to `end`, if both are at the start of a character.
    // `str::get` with a range is too large to be inlined into every fast path.
    #[inline(always)]
    pub fn try_slice(&self, start: usize, end: usize) -> Option<&'de str> {
        self.text.get(..end)?.get(start..)
    }

    /// Moves forward to `end`, and returns the text that the cursor passed.
    #[inline(always)]
    pub fn take_to(&mut self, end: usize) -> &'de str {
        let taken = &self.text[self.pos..end];
        self.pos = end;
        taken
    }

    /// The position of the first member of `set` at or after `from`, or else the end of the text.
    #[inline(always)]
    pub fn find(&self, set: Set, from: usize) -> usize {
        set.find(self.bytes(), from)
    }

    /// The position after the run of spaces that starts at `from`. A tab ends the run.
    #[inline]
    pub fn after_spaces(&self, from: usize) -> usize {
        if let Some(window) = self.bytes().get(from..).and_then(<[u8]>::first_chunk)
            && let Some(width) = leading_spaces(window)
        {
            return from + width;
        }

        // The run is longer than the window, or near the end of the text.
        let mut at = from;
        while self.byte(at) == b' ' {
            at += 1;
        }
        at
    }

    /// Skips spaces and tabs.
    #[inline]
    pub fn skip_blanks(&mut self) {
        while is_blank(self.peek()) {
            self.pos += 1;
        }
    }
}

/// How many spaces `window` starts with, unless it has nothing else.
#[inline(always)]
fn leading_spaces(window: &[u8; MAX_INDENTATION]) -> Option<usize> {
    NOT_SPACE.try_find(window, 0)
}

/// Whether `window` starts with exactly `width` spaces.
#[inline(always)]
fn has_leading_spaces(window: &[u8; MAX_INDENTATION], width: usize) -> bool {
    const HIGHEST_BIT: u64 = 1 << 63;

    // The shift leaves the bit of the byte at `width` on top, and those of the bytes before it.
    NOT_SPACE.mask(window) << (63 - width) == HIGHEST_BIT
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::{Cursor, Layout, MAX_INDENTATION};

    #[test]
    fn a_run_of_spaces_of_any_length_is_skipped() {
        for width in 0..70 {
            for tail in [0, 1, 40] {
                let text = format!("a{}{}", " ".repeat(width), "\t".repeat(tail));
                assert_eq!(Cursor::new(&text).after_spaces(1), 1 + width);
            }
        }
    }

    #[test]
    fn the_next_line_is_found_whatever_the_guess() {
        for width in 0..40 {
            let text = format!("\n{}key = {}", " ".repeat(width), "x ".repeat(40));
            for mut guess in 0..=u8::MAX {
                let line = Cursor::new(&text).try_next_line_guessing(0, &mut guess);
                let expected = if width < MAX_INDENTATION { Some((1 + width, b'k')) } else { None };
                assert_eq!(line.map(|(start, ahead)| (start, ahead[0])), expected);
            }
        }
    }

    #[test]
    fn a_root_without_braces_starts_after_the_byte_order_mark() {
        let mut cursor = Cursor::new("\u{feff}a = 1").at(Cursor::ROOT);
        assert_eq!(cursor.peek(), 0);

        let mut layout = Layout::Lines;
        cursor.open(&mut layout);
        assert!(layout == Layout::Bare);
        assert_eq!(cursor.rest(), "a = 1");
        assert_eq!(cursor.span_from(Cursor::ROOT), 3..8);
    }
}
