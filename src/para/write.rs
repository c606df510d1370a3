//! Writes canonical Para from the events of the shared serializer.
//!
//! ```text
//! name :: string is "web"
//! ports -> {
//!     _0 :: int is 80
//! }
//! tags -> {
//!     _len :: int is 0
//! }
//! ```
//!
//! What follows a name depends on its value, so `key` and `item` write only the name. A line is
//! ended when the next one starts, which lets an empty group close on the line of its `{`.

use alloc::string::String;

use super::lex;
use super::types::{self, Base, LEN};
use crate::error::Result;
use crate::scan::number::Num;
use crate::scan::{date, push_spaces, quoted};
use crate::ser::{FIRST_CAPACITY, Refusal, Scalar, TextWriter, Writer};
use crate::settings::Options;

/// The spaces for each level of groups, unless the options say otherwise.
pub(super) const INDENT: usize = 4;

/// The writer of canonical Para.
pub(crate) struct ParaWriter {
    out: String,
    /// The number of open groups, counting the root.
    depth: usize,
    /// The spaces for each level of groups.
    indent_unit: usize,
    /// The last value was the integer 0, as in a `_len` that marks an empty sequence.
    wrote_zero: bool,
}

/// The members of an open group so far, as far as they decide whether it reads back as a sequence.
#[derive(Default)]
pub(crate) struct Frame {
    members: usize,
    /// How many keys are indices such as `_3`.
    index_keys: usize,
    highest_index: usize,
    /// One of the keys is `_len`.
    has_len: bool,
}

impl ParaWriter {
    #[inline]
    fn open_group(&mut self) -> Frame {
        // The root has no braces.
        if self.depth > 0 {
            self.out.push_str(" -> {");
        }
        self.depth += 1;
        Frame::default()
    }

    #[inline(always)]
    fn close_group(&mut self, frame: &Frame) {
        self.wrote_zero = false;
        self.depth -= 1;

        let is_root = self.depth == 0;
        let is_empty = frame.members == 0;
        match (is_root, is_empty) {
            (true, true) => {}
            (true, false) => self.out.push('\n'),
            (false, true) => self.out.push('}'),
            (false, false) => {
                self.start_line();
                self.out.push('}');
            }
        }
    }

    /// Starts the line of the next member of the group that has `frame`.
    #[inline(always)]
    fn start_member(&mut self, frame: &Frame) {
        let is_first_line = self.depth <= 1 && frame.members == 0;
        if !is_first_line {
            self.start_line();
        }
    }

    /// Ends the line, and indents the next for the innermost open group.
    #[inline(always)]
    fn start_line(&mut self) {
        self.out.push('\n');
        push_spaces(&mut self.out, self.indent_unit * (self.depth - 1));
    }

    /// Writes the type and value of a number. Refuses an integer that does not fit an `i64`.
    #[inline(always)]
    fn number(&mut self, number: Num) -> Result<()> {
        let base = match number {
            Num::F64(_) => Base::Float,
            Num::I64(value) => Base::of_integer(value),
            Num::U64(value) if value <= i64::MAX.cast_unsigned() => {
                Base::of_integer(value.cast_signed())
            }
            _ => return Err(Refusal::WideInteger.into_error(Self::NAME, false)),
        };

        match base {
            Base::Int => self.out.push_str(" :: int is "),
            Base::Float => self.out.push_str(" :: float is "),
            // An integer beyond 32 bits has no type that could be written.
            _ => self.out.push_str(" is "),
        }
        Scalar::Number(number).push_bare(&mut self.out);
        Ok(())
    }

    /// Whether the map that has `frame`, and is about to be closed, would read back as a sequence.
    #[inline]
    fn looks_like_sequence(&self, frame: &Frame) -> bool {
        let has_only_indices = frame.index_keys > 0
            && frame.index_keys == frame.members
            && frame.highest_index == frame.members - 1;
        let has_only_zero_len = frame.has_len && frame.members == 1 && self.wrote_zero;
        has_only_indices || has_only_zero_len
    }
}

impl Writer for ParaWriter {
    type Frame = Frame;

    const NAME: &'static str = "Para";
    const UNIQUE_KEYS: bool = true;
    const SCALAR_ROOT: bool = false;

    fn new(options: &Options) -> Self {
        Self {
            out: String::with_capacity(FIRST_CAPACITY),
            depth: 0,
            indent_unit: options.indent.unwrap_or(INDENT),
            wrote_zero: false,
        }
    }

    #[inline(always)]
    fn can_spell_key(&self, key: &str) -> bool {
        lex::is_name(key)
    }

    fn is_object(keys: impl Iterator<Item: AsRef<str>>) -> bool {
        let mut keys = keys.peekable();
        // The values are not known here, so a lone `_len` has to be taken for an empty sequence.
        if keys.next_if(|key| key.as_ref() == LEN).is_some() {
            return keys.next().is_some();
        }
        !types::are_indices(keys)
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        self.wrote_zero = matches!(scalar, Scalar::Number(Num::U64(0)));

        let out = &mut self.out;
        match scalar {
            // Null needs a nullable type, and serde does not tell which one a `None` has.
            Scalar::Null => out.push_str(" :: string? is null"),
            Scalar::Bool(true) => out.push_str(" :: bool is true"),
            Scalar::Bool(false) => out.push_str(" :: bool is false"),
            Scalar::Number(number) => return self.number(number),
            Scalar::F32(_) => {
                out.push_str(" :: float is ");
                scalar.push_bare(out);
            }
            Scalar::Time(millis) => {
                out.push_str(" :: time is ");
                match date::time_text(millis) {
                    Ok(text) => quoted::write(out, &text),
                    // The time is outside the years that a date can spell.
                    Err(_) => scalar.push_bare(out),
                }
            }
            // A `time` keeps no offset, so only a date that reads back as the same text becomes one.
            Scalar::Date(text) if date::exact_millis(text).is_some() => {
                out.push_str(" :: time is ");
                quoted::write(out, text);
            }
            Scalar::Str(text) | Scalar::Date(text) => {
                out.push_str(" :: string is ");
                quoted::write(out, text);
            }
            Scalar::Raw(text) => {
                out.push_str(" is ");
                out.push_str(text);
            }
        }
        Ok(())
    }

    #[inline]
    fn open_map(&mut self) -> Frame {
        self.open_group()
    }

    #[inline(always)]
    fn key(&mut self, frame: &mut Frame, key: &str) {
        self.start_member(frame);
        self.out.push_str(key);
        frame.members += 1;

        if key.starts_with('_') {
            frame.has_len |= key == LEN;
            if let Some(index) = types::index_of(key) {
                frame.index_keys += 1;
                frame.highest_index = frame.highest_index.max(index);
            }
        }
    }

    #[inline]
    fn close_map(&mut self, frame: Frame) -> Result<()> {
        if self.looks_like_sequence(&frame) {
            return Err(Refusal::SequenceKeys.into_error(Self::NAME, false));
        }
        self.close_group(&frame);
        Ok(())
    }

    #[inline]
    fn open_seq(&mut self) -> Frame {
        self.open_group()
    }

    #[inline]
    fn item(&mut self, frame: &mut Frame) {
        self.start_member(frame);
        self.out.push('_');
        Scalar::Number(Num::U64(frame.members as u64)).push_bare(&mut self.out);
        frame.members += 1;
    }

    #[inline]
    fn close_seq(&mut self, mut frame: Frame) {
        // A group without members would read back as an object.
        if frame.members == 0 {
            self.key(&mut frame, LEN);
            self.out.push_str(" :: int is 0");
        }
        self.close_group(&frame);
    }
}

impl TextWriter for ParaWriter {
    #[inline]
    fn text(&mut self) -> &mut String {
        &mut self.out
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_that_make_a_sequence_make_no_object() {
        let is_object = |keys: &[&str]| ParaWriter::is_object(keys.iter().copied());
        assert!(!is_object(&["_1", "_0"]));
        assert!(!is_object(&["_len"]));
        assert!(is_object(&["_len", "_0"]));
        assert!(is_object(&["_1"]));
        assert!(is_object(&[]));
    }
}
