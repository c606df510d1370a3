//! Canonical blocks.

use alloc::string::String;

use super::Markers;
use super::lex;
use crate::error::{Limit, Result};
use crate::scan::{Set, push_spaces};
use crate::ser::{FIRST_CAPACITY, Scalar, TextWriter, Writer};
use crate::settings::Options;

pub(super) const INDENT: usize = 2;
const NEWLINE: Set = Set::of(b"\n", &[]);

pub(crate) struct BlockWriter {
    out: String,
    depth: usize,
    unit: usize,
    markers: Markers,
    max_key_len: usize,
    max_string_size: usize,
}

#[derive(Default)]
pub(crate) struct Frame {
    members: usize,
    /// The length of the text before the last key.
    before_key: usize,
}

impl BlockWriter {
    #[inline(always)]
    fn line(&mut self, depth: usize) {
        self.out.push('\n');
        push_spaces(&mut self.out, self.unit * depth);
    }

    #[inline(always)]
    fn open(&mut self, opener: char) -> Frame {
        if self.depth == 0 {
            self.out.extend([self.markers.start.text(), "\n"]);
        }
        self.out.push(opener);
        self.depth += 1;
        Frame::default()
    }

    #[inline(always)]
    fn close(&mut self, closer: char, frame: &Frame) {
        self.depth -= 1;
        if frame.members > 0 {
            self.line(self.depth);
        }
        self.out.push(closer);
    }

    /// A literal runs to the last closer on its line, so nothing in it needs an escape.
    #[inline(always)]
    fn literal(&mut self, scalar: Scalar<'_>) {
        self.out.push_str(self.markers.open.text());
        scalar.push_bare(&mut self.out);
        self.out.push_str(self.markers.close.text());
    }

    fn multiline(&mut self, text: &str) {
        self.out.push('(');
        let mut start = 0;
        while start <= text.len() {
            let end = NEWLINE.find(text.as_bytes(), start);
            self.line(self.depth + 1);
            self.literal(Scalar::Str(&text[start..end]));
            start = end + 1;
        }
        self.line(self.depth);
        self.out.push(')');
    }

    #[cold]
    fn spells_with_care(&self, key: &str) -> bool {
        lex::key_fault(key).is_none()
            && key.chars().count() <= self.max_key_len
            && !self.markers.open.starts(key)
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
            unit: options.indent.unwrap_or(INDENT),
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
        lex::is_plain_key(key, &self.markers, self.max_key_len) || self.spells_with_care(key)
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        match scalar {
            Scalar::Str(text) if text.len() > self.max_string_size => {
                return Err(Limit::BlockString(self.max_string_size).into());
            }
            Scalar::Raw(text) => self.out.push_str(text),
            Scalar::Str(text) if NEWLINE.any(text.as_bytes()) => self.multiline(text),
            _ => self.literal(scalar),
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
        self.line(self.depth);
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
        self.line(self.depth);
        self.out.push_str("- ");
    }

    #[inline]
    fn close_seq(&mut self, frame: Frame) {
        self.close(']', &frame);
    }

    fn finish(&mut self) {
        self.out.extend(["\n", self.markers.end.text(), "\n"]);
    }
}

impl TextWriter for BlockWriter {
    #[inline(always)]
    fn text(&mut self) -> &mut String {
        &mut self.out
    }
}
