//! Numbers: the [`Num`] that holds any of them, and conversions that never round twice.
//!
//! `literal.rs` reads the text of a number in JSON's grammar, and `spelling.rs` suggests what to
//! write for one that is spelled as in another language, such as `0xff`.

mod literal;
mod spelling;

use alloc::{format, string::String};

use fast_float2::FastFloat;

pub(crate) use self::literal::{
    Literal, is_decimal, is_json, read, same_significant_digits, spells_scalar,
};
pub(crate) use self::spelling::{Respelled, respelled, with_spelling_hint};
use crate::error::{Error, ErrorKind, Result, words};

/// A number. An integer is in the first of these variants that can hold it, so that equal integers
/// compare equal: 5 is always `U64`, and `I64` is always negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Num {
    U64(u64),
    I64(i64),
    U128(Packed<u128>),
    I128(Packed<i128>),
    /// A float, which is finite if it was read from a text. One that comes from a user's value is
    /// checked before it reaches a format's writer.
    F64(f64),
}

/// A 128-bit integer without its alignment of 16 bytes, which would make [`Num`] and all that
/// holds one larger.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(Rust, packed(4))]
pub struct Packed<T: Copy>(pub T);

impl From<i64> for Num {
    #[inline]
    fn from(value: i64) -> Self {
        u64::try_from(value).map_or(Self::I64(value), Self::U64)
    }
}

impl From<u128> for Num {
    fn from(value: u128) -> Self {
        u64::try_from(value).map_or(Self::U128(Packed(value)), Self::U64)
    }
}

impl From<i128> for Num {
    fn from(value: i128) -> Self {
        if let Ok(unsigned) = u128::try_from(value) {
            unsigned.into()
        } else if let Ok(narrow) = i64::try_from(value) {
            Self::I64(narrow)
        } else {
            Self::I128(Packed(value))
        }
    }
}

impl From<Num> for String {
    fn from(number: Num) -> Self {
        number.with_text(|text| text.into())
    }
}

impl Num {
    /// The value of a well-formed decimal literal, which is a float if it has a point or an
    /// exponent. Fails if it is too large: an integer is never rounded to a float.
    pub fn parse(literal: &str) -> Result<Self> {
        // `-0` is a float, as in serde_json, because no integer has that sign.
        if literal == "-0" || literal.bytes().any(|byte| matches!(byte, b'.' | b'e' | b'E')) {
            return float(literal).map(Self::F64);
        }

        if let Ok(signed) = literal.parse::<i128>() {
            Ok(signed.into())
        } else if let Ok(unsigned) = literal.parse::<u128>() {
            Ok(unsigned.into())
        } else {
            Err(Error::new(ErrorKind::InvalidValue, "this integer does not fit in 128 bits")
                .with_hint("write it as a float or as a string"))
        }
    }

    /// The `f64` that has the digits of `value`. So `0.3_f32` becomes 0.3, where a cast would give
    /// 0.30000001192092896.
    pub fn from_f32(value: f32) -> Self {
        let reparsed = float(ryu::Buffer::new().format(value));
        // Only NaN and the infinities fail to parse, and a cast keeps those.
        Self::F64(reparsed.unwrap_or(value.into()))
    }

    /// The number as an `i128`, or `None` if it is a float or too large.
    pub fn to_i128(self) -> Option<i128> {
        match self {
            Self::U64(value) => Some(value.into()),
            Self::I64(value) => Some(value.into()),
            Self::U128(Packed(value)) => value.try_into().ok(),
            Self::I128(Packed(value)) => Some(value),
            Self::F64(_) => None,
        }
    }

    /// The `f64` that is nearest to the number.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::U64(value) => value as f64,
            Self::I64(value) => value as f64,
            Self::U128(Packed(value)) => value as f64,
            Self::I128(Packed(value)) => value as f64,
            Self::F64(value) => value,
        }
    }

    /// The `f32` that is nearest to the number's digits. Fails if the number is too large.
    ///
    /// An `f64` has been rounded from its literal once, and a cast would round it a second time.
    pub fn to_f32(self) -> Result<f32> {
        // `with_text` would make a program that only reads link ryu's tables.
        let digits = match self {
            Self::F64(value) => format!("{value:e}"),
            Self::U128(Packed(value)) => format!("{value}"),
            _ => format!("{}", self.to_i128().unwrap_or_default()),
        };
        float(&digits)
    }

    /// Calls `use_text` with the shortest text of the number, which must be finite. The text is on
    /// the stack, so nothing is allocated.
    #[inline(always)]
    pub fn with_text<T>(self, use_text: impl FnOnce(&str) -> T) -> T {
        match self {
            Self::U64(value) => use_text(itoa::Buffer::new().format(value)),
            Self::I64(value) => use_text(itoa::Buffer::new().format(value)),
            Self::U128(Packed(value)) => use_text(itoa::Buffer::new().format(value)),
            Self::I128(Packed(value)) => use_text(itoa::Buffer::new().format(value)),
            Self::F64(value) => use_text(ryu::Buffer::new().format_finite(value)),
        }
    }
}

/// The `f32` or `f64` that is nearest to a well-formed literal. Fails if it overflows that type.
pub(crate) fn float<F: FastFloat + Into<f64> + Copy>(literal: &str) -> Result<F> {
    match fast_float2::parse::<F, _>(literal) {
        Ok(value) if value.into().is_finite() => Ok(value),
        _ => Err(float_overflow(literal, 8 * size_of::<F>())),
    }
}

#[cold]
fn float_overflow(literal: &str, bits: usize) -> Error {
    let message = format!("{} is too large for f{bits}", words::in_backticks(literal));
    Error::new(ErrorKind::InvalidValue, message)
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::{Num, Packed};

    #[test]
    fn a_literal_gets_the_first_variant_that_holds_it() {
        for (literal, number) in [
            ("5", Num::U64(5)),
            ("-5", Num::I64(-5)),
            ("18446744073709551616", Num::U128(Packed(1 << 64))),
            ("340282366920938463463374607431768211455", Num::U128(Packed(u128::MAX))),
            ("-18446744073709551616", Num::I128(Packed(-1 << 64))),
            ("5.0", Num::F64(5.0)),
        ] {
            assert_eq!(Num::parse(literal).unwrap(), number);
            assert_eq!(String::from(number), literal);
        }
        assert_eq!(String::from(Num::parse("-0").unwrap()), "-0.0");
        assert!(Num::parse("340282366920938463463374607431768211456").is_err());
    }

    #[test]
    fn floats_keep_their_digits_in_the_other_width() {
        assert_eq!(Num::from_f32(0.3), Num::F64(0.3));
        assert_eq!(Num::F64(0.3).to_f32().unwrap(), 0.3);
        assert!(Num::F64(1e39).to_f32().is_err());
    }
}
