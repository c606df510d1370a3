//! Canonical Para.

use alloc::string::String;

use super::lex;
use super::types::{self, Base, LEN};
use crate::error::Result;
use crate::scan::date;
use crate::scan::number::Num;
use crate::scan::{push_spaces, quoted};
use crate::ser::{FIRST_CAPACITY, Refusal, Scalar, TextWriter, Writer};
use crate::settings::Options;

pub(super) const INDENT: usize = 4;

pub(crate) struct ParaWriter {
    out: String,
    /// The number of open groups, with the root.
    depth: usize,
    unit: usize,
    /// The last thing written was the integer 0.
    wrote_zero: bool,
}

#[derive(Default)]
pub(crate) struct Frame {
    members: usize,
    /// How many names are indices such as `_3`, and the highest of them.
    indices: usize,
    highest: usize,
    has_len: bool,
}

impl ParaWriter {
    #[inline(always)]
    fn open(&mut self) -> Frame {
        if self.depth > 0 {
            self.out.push_str(" -> {");
        }
        self.depth += 1;
        Frame::default()
    }

    /// Starts the line of a member or closer at the present depth.
    #[inline(always)]
    fn line(&mut self, first: bool) {
        if self.depth > 1 || !first {
            self.out.push('\n');
            push_spaces(&mut self.out, self.unit * (self.depth - 1));
        }
    }

    #[inline(always)]
    fn close(&mut self, frame: &Frame) {
        self.wrote_zero = false;
        self.depth -= 1;
        match (self.depth, frame.members) {
            (0, 0) => {}
            (0, _) => self.out.push('\n'),
            (_, 0) => self.out.push('}'),
            _ => {
                self.line(false);
                self.out.push('}');
            }
        }
    }

    #[inline(always)]
    fn number(&mut self, number: Num) -> Result<()> {
        let integer = match number {
            Num::F64(_) => None,
            Num::I64(value) => Some(value),
            Num::U64(value) if value <= i64::MAX.cast_unsigned() => Some(value.cast_signed()),
            _ => return Err(Refusal::WideInteger.into_error(Self::NAME, false)),
        };
        match integer.map(Base::of_integer) {
            Some(Base::Int) => self.out.push_str(" :: int is "),
            Some(_) => self.out.push_str(" is "),
            None => self.out.push_str(" :: float is "),
        }
        Scalar::Number(number).push_bare(&mut self.out);
        Ok(())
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
            unit: options.indent.unwrap_or(INDENT),
            wrote_zero: false,
        }
    }

    #[inline(always)]
    fn can_spell_key(&self, key: &str) -> bool {
        lex::is_name(key)
    }

    fn is_object<'a>(keys: impl Iterator<Item = &'a str>) -> bool {
        let mut keys = keys.peekable();
        if keys.next_if_eq(&LEN).is_some() {
            keys.next().is_some()
        } else {
            !types::are_indices(keys)
        }
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        self.wrote_zero = matches!(scalar, Scalar::Number(Num::U64(0)));
        let out = &mut self.out;
        match scalar {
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
                    Err(_) => scalar.push_bare(out),
                }
            }
            Scalar::Date(text) if date::exact_millis(text).is_some() => {
                out.push_str(" :: time is ");
                quoted::write(out, text);
            }
            Scalar::Raw(text) => out.extend([" is ", text]),
            Scalar::Str(text) | Scalar::Date(text) => {
                out.push_str(" :: string is ");
                quoted::write(out, text);
            }
        }
        Ok(())
    }

    #[inline]
    fn open_map(&mut self) -> Frame {
        self.open()
    }

    #[inline(always)]
    fn key(&mut self, frame: &mut Frame, key: &str) {
        self.line(frame.members == 0);
        self.out.push_str(key);
        frame.members += 1;
        if key.starts_with('_') {
            frame.has_len |= key == LEN;
            if let Some(index) = types::index_of(key) {
                frame.indices += 1;
                frame.highest = frame.highest.max(index);
            }
        }
    }

    #[inline]
    fn close_map(&mut self, frame: Frame) -> Result<()> {
        let full = frame.indices > 0
            && frame.indices == frame.members
            && frame.highest == frame.members - 1;
        if full || (frame.has_len && frame.members == 1 && self.wrote_zero) {
            return Err(Refusal::SequenceKeys.into_error(Self::NAME, false));
        }
        self.close(&frame);
        Ok(())
    }

    #[inline]
    fn open_seq(&mut self) -> Frame {
        self.open()
    }

    #[inline]
    fn item(&mut self, frame: &mut Frame) {
        self.line(frame.members == 0);
        self.out.push('_');
        Scalar::Number(Num::U64(frame.members as u64)).push_bare(&mut self.out);
        frame.members += 1;
    }

    #[inline]
    fn close_seq(&mut self, mut frame: Frame) {
        if frame.members == 0 {
            self.key(&mut frame, LEN);
            self.out.push_str(" :: int is 0");
        }
        self.close(&frame);
    }
}

impl TextWriter for ParaWriter {
    #[inline(always)]
    fn text(&mut self) -> &mut String {
        &mut self.out
    }
}
