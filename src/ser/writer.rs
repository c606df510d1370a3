//! What the serde layer asks of a format.

use alloc::{borrow::Cow, string::String};

use super::Data;
use crate::error::Result;
use crate::scan::number::Num;
use crate::settings::Options;

/// Enough text for a typical configuration file without growing.
pub(crate) const FIRST_CAPACITY: usize = 1024;

#[derive(Clone, Copy)]
pub(crate) enum Scalar<'a> {
    Null,
    Bool(bool),
    Number(Num),
    /// Finite, and kept apart so that it is printed with its own digits.
    F32(f32),
    Str(&'a str),
    Date(&'a str),
    /// Unix milliseconds that came from a Para `time`.
    Time(i64),
    /// Text in the format's own syntax.
    Raw(&'a str),
}

impl<'a> Scalar<'a> {
    /// Its text as a key, if it can be one.
    pub fn key_text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Str(text) | Self::Date(text) => Some(text.into()),
            Self::Null | Self::F32(_) | Self::Number(Num::F64(_)) | Self::Raw(_) => None,
            _ => {
                let mut text = String::new();
                self.push_bare(&mut text);
                Some(text.into())
            }
        }
    }

    /// Appends the scalar without any quotes or prefix.
    #[inline(always)]
    pub fn push_bare(self, out: &mut String) {
        match self {
            Self::Null => out.push_str("null"),
            Self::Bool(true) => out.push_str("true"),
            Self::Bool(false) => out.push_str("false"),
            Self::Number(Num::F64(value)) => push_float(out, value),
            Self::Number(number) => number.with_text(|text| out.push_str(text)),
            Self::F32(value) => out.push_str(ryu::Buffer::new().format_finite(value)),
            Self::Time(millis) => out.push_str(itoa::Buffer::new().format(millis)),
            Self::Str(text) | Self::Date(text) | Self::Raw(text) => out.push_str(text),
        }
    }
}

/// Appends the shortest text of a float. Most in configuration have few places, and so need no search.
fn push_float(out: &mut String, value: f64) {
    let thousandths = (value * 1000.0 + 0.5) as u64;
    // No two decimals of up to 15 digits give one float, so one that reads back is the shortest.
    if thousandths >= 10_u64.pow(15) || (thousandths as f64 / 1000.0).to_bits() != value.to_bits() {
        return out.push_str(ryu::Buffer::new().format_finite(value));
    }
    out.push_str(itoa::Buffer::new().format(thousandths / 1000));
    out.push('.');
    let mut rest = thousandths % 1000;
    loop {
        out.push(char::from((b'0' + (rest / 100) as u8) & 0x7f));
        rest = rest % 100 * 10;
        if rest == 0 {
            return;
        }
    }
}

/// In a format with code, prints an expression from the data form of its tree, within a depth.
pub(crate) type PrintCode = fn(&Data, usize) -> Result<String>;

/// Takes a document as events. A value follows each `key` and each `item`.
pub(crate) trait Writer {
    /// The state of one open container.
    type Frame;

    /// The format's name in messages.
    const NAME: &'static str;
    /// It has null and any key only through extensions.
    const EXTENSIBLE: bool = false;
    /// A document is one object of scalars.
    const FLAT: bool = false;
    const UNIQUE_KEYS: bool = false;
    const SCALAR_ROOT: bool = true;
    const CODE: Option<PrintCode> = None;

    fn new(options: &Options) -> Self;

    fn has_null(&self) -> bool {
        true
    }

    fn can_spell_key(&self, _key: &str) -> bool {
        true
    }

    /// Whether an object with these keys, each spellable, would be read back as an object.
    fn is_object<'a>(_keys: impl Iterator<Item = &'a str>) -> bool {
        true
    }

    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()>;

    fn open_map(&mut self) -> Self::Frame;
    fn key(&mut self, frame: &mut Self::Frame, key: &str);
    /// Takes the last key back, for a `None` in a format without null.
    fn retract(&mut self, _frame: &mut Self::Frame) {}
    fn close_map(&mut self, frame: Self::Frame) -> Result<()>;

    fn open_seq(&mut self) -> Self::Frame;
    fn item(&mut self, frame: &mut Self::Frame);
    fn close_seq(&mut self, frame: Self::Frame);

    /// Follows the root.
    fn finish(&mut self) {}
}

/// A writer whose result is text.
pub(crate) trait TextWriter: Writer {
    fn text(&mut self) -> &mut String;

    /// Whether the text so far is final, so that it can be sent on before the next key or item.
    #[cfg(feature = "std")]
    fn is_flushable(&self) -> bool {
        true
    }
}
