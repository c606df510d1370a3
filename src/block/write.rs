//! Writes a value as one canonical NESL block.
//!
//! Every scalar becomes a string, and a string with a newline becomes one literal for each line:
//!
//! ```text
//! <<<<<<<<<nesl
//! {
//!   ports = [
//!     - R"""pv(80)pv"""
//!   ]
//!   banner = (
//!     R"""pv(first line)pv"""
//!     R"""pv(second line)pv"""
//!   )
//! }
//! =========nesl
//! ```

use alloc::string::String;

use super::Markers;
use super::lex;
use super::lint;
use crate::error::{Limit, Result};
use crate::scan::{Set, push_spaces};
use crate::ser::{FIRST_CAPACITY, Scalar, TextWriter, Writer};
use crate::settings::Options;

/// How many spaces one level of indentation has in canonical text.
pub(super) const INDENT: usize = 2;

const NEWLINE: Set = Set::of(b"\n", &[]);

/// A newline, and the byte with which the default closing marker of a string starts.
const NEWLINE_OR_PARENTHESIS: Set = Set::of(b"\n)", &[]);

/// The [`Writer`] of NESL blocks.
pub(crate) struct BlockWriter {
    /// The text so far. A line is ended only when the next one starts.
    out: String,
    /// How many objects and arrays are open.
    depth: usize,
    /// How many spaces one level of indentation has.
    indent_width: usize,
    markers: Markers,
    max_key_len: usize,
    max_string_size: usize,
}

/// The state of one open object or array.
#[derive(Default)]
pub(crate) struct Frame {
    /// How many members have been written.
    members: usize,
    /// The length of the text before the last key, to go back to if that entry is left out.
    before_key: usize,
}

impl BlockWriter {
    /// Ends the current line, and indents the next one by `depth` levels.
    #[inline(always)]
    fn start_line(&mut self, depth: usize) {
        self.out.push('\n');
        push_spaces(&mut self.out, self.indent_width * depth);
    }

    /// Opens an object or array. The root is always one, so the start marker is written here too.
    #[inline(always)]
    fn open(&mut self, opener: char) -> Frame {
        if self.depth == 0 {
            self.out.push_str(self.markers.start.text());
            self.out.push('\n');
        }
        self.out.push(opener);
        self.depth += 1;
        Frame::default()
    }

    /// Closes an object or array. An empty one stays on one line, as in `{}`.
    #[inline(always)]
    fn close(&mut self, closer: char, frame: &Frame) {
        self.depth -= 1;
        if frame.members > 0 {
            self.start_line(self.depth);
        }
        self.out.push(closer);
    }

    /// Writes a scalar without a newline between the markers for strings. A literal runs to the
    /// last closing marker on its line, so nothing in it needs an escape.
    #[inline(always)]
    fn push_literal(&mut self, scalar: Scalar<'_>) {
        self.out.push_str(self.markers.open.text());
        scalar.push_bare(&mut self.out);
        self.out.push_str(self.markers.close.text());
    }

    /// Writes a string in parentheses, with one literal for each of its lines.
    fn push_multiline(&mut self, text: &str) {
        self.out.push('(');

        // A text that ends with a newline has an empty last line, which starts at `text.len()`.
        let mut line_start = 0;
        while line_start <= text.len() {
            let line_end = NEWLINE.find(text.as_bytes(), line_start);
            self.start_line(self.depth + 1);
            self.push_literal(Scalar::Str(&text[line_start..line_end]));
            line_start = line_end + 1;
        }

        self.start_line(self.depth);
        self.out.push(')');
    }

    /// Whether `text` has to be written in parentheses, and not as one literal.
    #[inline(always)]
    fn needs_parentheses(&self, text: &str) -> bool {
        // With the default markers, a string without a newline or `)` is always one literal.
        let has_usual_closer = self.markers.close.text().starts_with(')');
        if has_usual_closer && !NEWLINE_OR_PARENTHESIS.any(text.as_bytes()) {
            return false;
        }
        self.needs_parentheses_slow(text)
    }

    /// The full test for parentheses: `text` has a newline, or would get a warning as one literal.
    #[inline(never)]
    fn needs_parentheses_slow(&self, text: &str) -> bool {
        NEWLINE.any(text.as_bytes()) || self.would_warn(text)
    }

    /// Whether `text` as one literal would look like two members on one line.
    fn would_warn(&self, text: &str) -> bool {
        // Most strings are too short to hold both markers, or lack the first byte of one.
        let Markers { open, close, .. } = &self.markers;
        text.len() > open.len() + close.len()
            && memchr::memchr(close.text().as_bytes()[0], text.as_bytes()).is_some()
            && lint::text_between_literals(text, &self.markers).is_some()
    }

    /// The full test of a key, for one that is not just printable ASCII.
    #[cold]
    fn can_spell_key_slow(&self, key: &str) -> bool {
        lex::key_fault(key).is_none()
            && key.chars().count() <= self.max_key_len
            && !self.markers.open.is_prefix_of(key)
    }
}

impl Writer for BlockWriter {
    type Frame = Frame;

    const NAME: &'static str = "a NESL block";
    const UNIQUE_KEYS: bool = true;
    const SCALAR_ROOT: bool = false;

    fn new(options: &Options) -> Self {
        Self {
            out: String::with_capacity(FIRST_CAPACITY),
            depth: 0,
            indent_width: options.indent.unwrap_or(INDENT),
            markers: options.markers.clone(),
            max_key_len: options.max_block_key_len,
            max_string_size: options.max_block_string_size,
        }
    }

    fn has_null(&self) -> bool {
        false
    }

    #[inline(always)]
    fn can_spell_key(&self, key: &str) -> bool {
        lex::is_ascii_key(key, &self.markers, self.max_key_len) || self.can_spell_key_slow(key)
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        match scalar {
            Scalar::Str(text) if text.len() > self.max_string_size => {
                return Err(Limit::BlockString(self.max_string_size).into());
            }
            Scalar::Raw(text) => self.out.push_str(text),
            Scalar::Str(text) if self.needs_parentheses(text) => {
                self.push_multiline(text);
            }
            _ => self.push_literal(scalar),
        }
        Ok(())
    }

    #[inline]
    fn open_map(&mut self) -> Frame {
        self.open('{')
    }

    #[inline(always)]
    fn key(&mut self, frame: &mut Frame, key: &str) {
        frame.before_key = self.out.len();
        frame.members += 1;
        self.start_line(self.depth);
        self.out.push_str(key);
        self.out.push_str(" = ");
    }

    #[inline]
    fn retract(&mut self, frame: &mut Frame) {
        self.out.truncate(frame.before_key);
        frame.members -= 1;
    }

    #[inline]
    fn close_map(&mut self, frame: Frame) -> Result<()> {
        self.close('}', &frame);
        Ok(())
    }

    #[inline]
    fn open_seq(&mut self) -> Frame {
        self.open('[')
    }

    #[inline]
    fn item(&mut self, frame: &mut Frame) {
        frame.members += 1;
        self.start_line(self.depth);
        self.out.push_str("- ");
    }

    #[inline]
    fn close_seq(&mut self, frame: Frame) {
        self.close(']', &frame);
    }

    fn finish(&mut self) {
        self.out.push('\n');
        self.out.push_str(self.markers.end.text());
        self.out.push('\n');
    }
}

impl TextWriter for BlockWriter {
    #[inline(always)]
    fn text(&mut self) -> &mut String {
        &mut self.out
    }
}
