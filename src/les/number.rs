//! Reads the numbers of LES, which have more forms than JSON's and a type each.
//!
//! | Text | Literal |
//! | --- | --- |
//! | `1_000`, `0xFF`, `0b101` | `I32`, or the first wider type that holds the value |
//! | `7u`, `7L`, `7uL` | `U32`, `I64`, `U64` |
//! | `1.5`, `.5`, `1e3`, `2d`, `0x1.8p3` | `F64` |
//! | `1.5f` | `F32` |
//!
//! [`read`] first splits the text into its [`Parts`], and then works out their value.

use alloc::borrow::Cow;

use super::{Literal, lex};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::number::{self, Num};
use crate::scan::{self, Cursor, Token};

/// A number and its text.
pub(super) struct Number<'de> {
    /// The value, or `None` for a decimal integer beyond 128 bits. A float target can still take
    /// such a number from its text.
    pub value: Option<Literal>,
    /// The whole token, with its sign and suffix.
    pub text: &'de str,
}

impl<'de> Number<'de> {
    /// The number as data for serde.
    pub fn token(&self) -> Token<'de> {
        match self.value {
            // A float in decimal digits stays text, so that an `f32` target rounds it only once.
            Some(Literal::F64(_)) if !self.text.contains(['_', 'x', 'X', 'b', 'B', 'd', 'D']) => {
                Token::Decimal(self.text)
            }
            // As an integer, `-0` would lose its sign.
            Some(Literal::I32(0)) if self.text == "-0" => Token::Decimal(self.text),
            Some(Literal::F64(value)) => Token::Number(Num::F64(value)),
            Some(Literal::F32(value)) => Token::Number(Num::from_f32(value)),
            Some(Literal::U128(value)) => Token::Number(value.into()),
            Some(ref integer) => Token::Number(integer.as_i128().unwrap_or_default().into()),
            None => Token::Decimal(self.text),
        }
    }
}

/// Whether a number starts at the cursor, given that an operand is expected there.
pub(super) fn starts(cursor: &Cursor<'_>) -> bool {
    let mut at = cursor.pos;
    at += usize::from(cursor.byte(at) == b'-');
    at += usize::from(cursor.byte(at) == b'.');
    cursor.byte(at).is_ascii_digit()
}

/// Reads the number that [`starts`] at the cursor.
pub(super) fn read<'de>(cursor: &mut Cursor<'de>) -> Result<Number<'de>> {
    let start = cursor.pos;
    let parts = Parts::scan(cursor);
    // All letters that follow are taken, so that `10px` is one faulty token.
    let letters = lex::identifier_tail(cursor);
    let text = &cursor.text[start..cursor.pos];

    let has_digits = !parts.whole.is_empty() || !parts.fraction.is_empty();
    let suffix = match Suffix::parse(letters) {
        Some(suffix) if has_digits => suffix,
        _ => return Err(malformed(start, text)),
    };

    let value = match suffix {
        Suffix::Single => parts.float(FloatType::F32),
        Suffix::Double => parts.float(FloatType::F64),
        Suffix::None if parts.is_float() => parts.float(FloatType::F64),
        _ if parts.is_float() => return Err(malformed(start, text)),
        _ => parts.integer(suffix),
    };

    if value.is_none() {
        // JSON allows integers of any length, and LES has to accept all that JSON does.
        let is_json_integer = !parts.is_float() && parts.radix == 10 && suffix == Suffix::None;
        if !is_json_integer || number::float::<f64>(text).is_err() {
            return Err(out_of_range(start, text));
        }
    }
    Ok(Number { value, text })
}

#[cold]
fn malformed(start: usize, text: &str) -> Error {
    Error::syntax_about(start..start + text.len(), text, "is not a number")
        .with_hint("the suffixes are `u`, `L`, `uL`, `f` and `d`; put text in double quotes")
}

#[cold]
fn out_of_range(start: usize, text: &str) -> Error {
    Error::syntax_about(start..start + text.len(), text, "does not fit its type")
        .with_kind(ErrorKind::InvalidValue)
}

/// The letters after a number, which choose its type. Their case does not matter.
#[derive(Clone, Copy, PartialEq)]
enum Suffix {
    None,
    /// `u`
    Unsigned,
    /// `L`
    Long,
    /// `uL` or `Lu`
    UnsignedLong,
    /// `f`
    Single,
    /// `d`
    Double,
}

impl Suffix {
    fn parse(letters: &str) -> Option<Self> {
        match letters.as_bytes() {
            [] => Some(Self::None),
            [b'u' | b'U'] => Some(Self::Unsigned),
            [b'l' | b'L'] => Some(Self::Long),
            [b'u' | b'U', b'l' | b'L'] | [b'l' | b'L', b'u' | b'U'] => Some(Self::UnsignedLong),
            [b'f' | b'F'] => Some(Self::Single),
            [b'd' | b'D'] => Some(Self::Double),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
enum FloatType {
    F32,
    F64,
}

/// The text of a number up to its suffix. Digits may have underscores between them.
struct Parts<'de> {
    is_negative: bool,
    /// 2, 10 or 16.
    radix: u32,
    /// The digits before the point. `.5` has none.
    whole: &'de str,
    /// The digits after the point.
    fraction: &'de str,
    /// The power of ten after `e`, or in the other radixes the power of two after `p`.
    exponent: Option<i64>,
    /// The text of `whole`, `fraction` and `exponent` together.
    unsigned: &'de str,
}

impl<'de> Parts<'de> {
    /// Reads as much as can belong to a number, up to its suffix.
    fn scan(cursor: &mut Cursor<'de>) -> Self {
        let is_negative = cursor.eat("-");
        let radix = radix_prefix(cursor);
        let digits_start = cursor.pos;
        let whole = digits(cursor, radix);
        let whole_end = cursor.pos;

        let mut fraction = if cursor.eat(".") { digits(cursor, radix) } else { "" };
        // The point of `1..2` or `1.max` is an operator.
        if fraction.is_empty() {
            cursor.pos = whole_end;
        }

        let exponent = exponent(cursor, if radix == 10 { b'e' } else { b'p' });
        // Without an exponent, `0xA.B` is the member `B` of `0xA`.
        if radix != 10 && exponent.is_none() {
            cursor.pos = whole_end;
            fraction = "";
        }

        let unsigned = &cursor.text[digits_start..cursor.pos];
        Self { is_negative, radix, whole, fraction, exponent, unsigned }
    }

    /// Whether the number is a float even without a suffix.
    fn is_float(&self) -> bool {
        self.exponent.is_some() || !self.fraction.is_empty()
    }

    /// The value in the first integer type that the suffix allows and that holds it.
    fn integer(&self, suffix: Suffix) -> Option<Literal> {
        let magnitude = u128::from_str_radix(&without_underscores(self.whole), self.radix).ok()?;
        let value = if self.is_negative {
            0_i128.checked_sub_unsigned(magnitude)?
        } else if let Ok(value) = i128::try_from(magnitude) {
            value
        } else {
            return (suffix == Suffix::None).then_some(Literal::U128(magnitude));
        };

        let is_plain = suffix == Suffix::None;
        if is_plain && let Ok(value) = value.try_into() {
            return Some(Literal::I32(value));
        }
        if (is_plain || suffix == Suffix::Unsigned)
            && let Ok(value) = value.try_into()
        {
            return Some(Literal::U32(value));
        }
        if (is_plain || suffix == Suffix::Long)
            && let Ok(value) = value.try_into()
        {
            return Some(Literal::I64(value));
        }
        if (is_plain || matches!(suffix, Suffix::Unsigned | Suffix::UnsignedLong))
            && let Ok(value) = value.try_into()
        {
            return Some(Literal::U64(value));
        }
        if is_plain { Some(Literal::I128(value)) } else { None }
    }

    /// The correctly rounded value as a float, or `None` if it overflows the type.
    fn float(&self, float_type: FloatType) -> Option<Literal> {
        let magnitude = if self.radix == 10 {
            let digits = without_underscores(self.unsigned);
            match float_type {
                FloatType::F32 => f64::from(number::float::<f32>(&digits).ok()?),
                FloatType::F64 => number::float::<f64>(&digits).ok()?,
            }
        } else {
            BinaryFloat::new(self).round_to(float_type)?
        };

        let value = if self.is_negative { -magnitude } else { magnitude };
        Some(match float_type {
            // The cast is exact, because the magnitude is rounded to an `f32` already.
            FloatType::F32 => Literal::F32(value as f32),
            FloatType::F64 => Literal::F64(value),
        })
    }
}

/// Skips a `0x` or `0b`, and returns the radix of the digits that follow.
fn radix_prefix(cursor: &mut Cursor<'_>) -> u32 {
    let radix = match (cursor.peek(), cursor.byte(cursor.pos + 1)) {
        (b'0', b'x' | b'X') => 16,
        (b'0', b'b' | b'B') => 2,
        _ => return 10,
    };
    cursor.pos += "0x".len();
    radix
}

/// Reads digits and the underscores between them. An underscore at either end is left unread.
fn digits<'de>(cursor: &mut Cursor<'de>, radix: u32) -> &'de str {
    let mut end = cursor.pos;
    for at in cursor.pos.. {
        let byte = cursor.byte(at);
        if char::from(byte).is_digit(radix) {
            end = at + 1;
        } else if byte != b'_' || at == cursor.pos {
            break;
        }
    }
    cursor.take_to(end)
}

fn without_underscores(digits: &str) -> Cow<'_, str> {
    if digits.contains('_') { scan::replace(digits, "_", "").into() } else { digits.into() }
}

/// Reads an exponent such as `e-3`, if one is at the cursor. `letter` is in lower case.
fn exponent(cursor: &mut Cursor<'_>, letter: u8) -> Option<i64> {
    if cursor.peek().to_ascii_lowercase() != letter {
        return None;
    }
    let mut ahead = cursor.at(cursor.pos + 1);
    let is_negative = !ahead.eat("+") && ahead.eat("-");
    if !ahead.peek().is_ascii_digit() {
        return None;
    }

    // An exponent beyond `u32` is far outside the range of any float, so it may saturate.
    let magnitude = without_underscores(digits(&mut ahead, 10)).parse().unwrap_or(u32::MAX);
    *cursor = ahead;
    Some(if is_negative { -i64::from(magnitude) } else { i64::from(magnitude) })
}

/// The value `mantissa * 2^exponent` of a hexadecimal or binary float. `0x1.8p3` is `0x18 * 2^-1`.
struct BinaryFloat {
    mantissa: u128,
    exponent: i64,
}

impl BinaryFloat {
    /// The mantissa takes no more digits once it is wider than this. That is far more than a float
    /// keeps, and leaves room for the last digit.
    const MANTISSA_BITS: u32 = 100;

    fn new(parts: &Parts<'_>) -> Self {
        debug_assert!(parts.radix.is_power_of_two());
        let bits_per_digit = parts.radix.trailing_zeros();
        let fraction = without_underscores(parts.fraction);
        let fraction_bits = fraction.len() as i64 * i64::from(bits_per_digit);

        let mut mantissa = 0_u128;
        let mut exponent = parts.exponent.unwrap_or(0) - fraction_bits;
        for character in parts.whole.chars().chain(fraction.chars()) {
            let Some(digit) = character.to_digit(parts.radix) else { continue };
            if mantissa >> Self::MANTISSA_BITS == 0 {
                mantissa = (mantissa << bits_per_digit) | u128::from(digit);
            } else {
                // Digits this far down only break ties, so one bit records whether any is set.
                mantissa |= u128::from(digit != 0);
                exponent += i64::from(bits_per_digit);
            }
        }
        Self { mantissa, exponent }
    }

    /// The nearest value that `float_type` can hold, or `None` if it overflows.
    fn round_to(mut self, float_type: FloatType) -> Option<f64> {
        // A float has `precision` bits, of which the lowest is worth at least `2^min_exponent`, and
        // it is less than `2^max_exponent`.
        let (precision, min_exponent, max_exponent) = match float_type {
            FloatType::F32 => (24, -149, 128),
            FloatType::F64 => (53, -1074, 1024),
        };

        let excess_bits = (self.width() - precision).max(min_exponent - self.exponent);
        if excess_bits > 0 {
            // A `u128` cannot be shifted further, and the longest shift leaves nothing anyway.
            self.drop_bits(excess_bits.min(i64::from(u128::BITS - 1)));
        }
        if self.mantissa == 0 {
            return Some(0.0);
        }
        if self.width() + self.exponent > max_exponent {
            return None;
        }

        // Scaling takes two steps, because one power of two cannot reach the subnormals.
        let half = self.exponent / 2;
        Some(self.mantissa as f64 * power_of_two(half) * power_of_two(self.exponent - half))
    }

    /// The number of significant bits in the mantissa.
    fn width(&self) -> i64 {
        i64::from(u128::BITS - self.mantissa.leading_zeros())
    }

    /// Rounds the lowest `count` bits of the mantissa away. A tie goes to the even neighbour.
    fn drop_bits(&mut self, count: i64) {
        let kept = self.mantissa >> count;
        let dropped = self.mantissa & ((1 << count) - 1);
        let half = 1 << (count - 1);
        let rounds_up = dropped > half || (dropped == half && kept & 1 == 1);

        self.mantissa = kept + u128::from(rounds_up);
        self.exponent += count;
    }
}

/// Builds `2^exponent` from its bits, since `powi` needs `std`. It must be a normal `f64`.
fn power_of_two(exponent: i64) -> f64 {
    const EXPONENT_BIAS: i64 = 1023;
    const FRACTION_BITS: u32 = 52;
    debug_assert!(exponent.abs() < EXPONENT_BIAS);
    f64::from_bits((exponent + EXPONENT_BIAS).cast_unsigned() << FRACTION_BITS)
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::*;

    fn number(text: &str) -> Result<Number<'_>> {
        read(&mut Cursor::new(text))
    }

    fn value(text: &str) -> Literal {
        number(text).unwrap().value.unwrap()
    }

    #[test]
    fn an_integer_gets_the_first_type_that_its_suffix_allows() {
        assert_eq!(value("-1_000"), Literal::I32(-1000));
        assert_eq!(value("0xFFFF_FFFF"), Literal::U32(u32::MAX));
        assert_eq!(value("0b11L"), Literal::I64(3));
        assert_eq!(value("4294967296u"), Literal::U64(1 << 32));
        assert_eq!(value("7Lu"), Literal::U64(7));
    }

    #[test]
    fn a_point_without_a_fraction_is_left_for_an_operator() {
        for (text, token) in [("1..2", "1"), ("1.max", "1"), ("0xA.B", "0xA"), ("1.5.2", "1.5")] {
            assert_eq!(number(text).unwrap().text, token);
        }
    }

    #[test]
    fn a_binary_float_rounds_ties_to_even() {
        assert_eq!(value("0x1.8p3"), Literal::F64(12.0));
        assert_eq!(value("0x1.000001p0f"), Literal::F32(1.0));
        assert_eq!(value("0x1.000003p0f"), Literal::F32(1.0 + 2.0 * f32::EPSILON));
        let just_over_a_tie = format!("0x1.000001{}1p0f", "0".repeat(40));
        assert_eq!(value(&just_over_a_tie), Literal::F32(1.0 + f32::EPSILON));
        assert_eq!(value("0x1p-1074"), Literal::F64(f64::from_bits(1)));
        assert_eq!(value("0x1p-1075"), Literal::F64(0.0));
    }

    #[test]
    fn only_a_decimal_integer_may_exceed_all_types() {
        assert!(number(&"9".repeat(40)).unwrap().value.is_none());
        for text in ["-1u", "1e999", "1e39f", "0x1p1024", &format!("0x{}", "F".repeat(33))] {
            assert_eq!(number(text).err().unwrap().kind(), ErrorKind::InvalidValue, "{text}");
        }
    }

    #[test]
    fn a_malformed_number_is_a_syntax_error() {
        for text in ["10px", "1_", "1.5u", "0x", "0xp1", "1e"] {
            assert_eq!(number(text).err().unwrap().kind(), ErrorKind::Syntax, "{text}");
        }
    }
}
