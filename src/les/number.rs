//! Numbers in all their forms.

use alloc::{borrow::Cow, format};

use super::{Literal, lex};
use crate::error::{Error, ErrorKind, Result, words};
use crate::scan::Cursor;
use crate::scan::Token;
use crate::scan::number::{self, Num};

/// A number and its text. A decimal integer beyond 128 bits has only the text, for float targets.
#[derive(Clone)]
pub(super) struct Number<'de> {
    pub value: Option<Literal>,
    pub text: &'de str,
}

impl<'de> Number<'de> {
    pub fn token(&self) -> Token<'de> {
        let is_json = || !self.text.contains(['_', 'x', 'X', 'b', 'B', 'd', 'D']);
        Token::Number(match self.value {
            Some(Literal::F64(_)) if is_json() => return Token::Decimal(self.text),
            Some(Literal::I32(0)) if self.text == "-0" => return Token::Decimal(self.text),
            Some(Literal::F64(value)) => Num::F64(value),
            Some(Literal::F32(value)) => Num::from_f32(value),
            Some(Literal::U128(value)) => value.into(),
            Some(ref integer) => integer.as_i128().unwrap_or_default().into(),
            None => return Token::Decimal(self.text),
        })
    }
}

/// Whether a number starts at the cursor, where an operand is expected.
pub(super) fn starts(cursor: &Cursor<'_>) -> bool {
    let mut at = cursor.pos + usize::from(cursor.peek() == b'-');
    at += usize::from(cursor.byte(at) == b'.');
    cursor.byte(at).is_ascii_digit()
}

pub(super) fn read<'de>(cursor: &mut Cursor<'de>) -> Result<Number<'de>> {
    let start = cursor.pos;
    let negative = cursor.eat("-");
    let radix = match (cursor.peek(), cursor.byte(cursor.pos + 1) | 0x20) {
        (b'0', b'x') => 16,
        (b'0', b'b') => 2,
        _ => 10,
    };
    cursor.pos += if radix == 10 { 0 } else { 2 };
    let first = cursor.pos;
    let whole = digits(cursor, radix);
    let mut ahead = *cursor;
    let fraction = if ahead.eat(".") { digits(&mut ahead, radix) } else { "" };
    if fraction.is_empty() {
        ahead = *cursor;
    }
    let before_exponent = ahead.pos;
    let exponent = exponent(&mut ahead, if radix == 10 { b'e' } else { b'p' });
    // Without its exponent, `0xA.B` is a member of `0xA`.
    let is_float = exponent.is_some() || (radix == 10 && !fraction.is_empty());
    if is_float {
        *cursor = ahead;
    }
    let body = cursor.pos;
    let suffix = lex::identifier_tail(cursor);
    let text = &cursor.text[start..cursor.pos];
    let malformed = || {
        Error::syntax(
            start..start + text.len(),
            format!("{} is not a number", words::in_backticks(text)),
        )
        .with_hint("the suffixes are `u`, `L`, `uL`, `f` and `d`; put text in double quotes")
    };
    let too_large = || {
        Error::new(
            ErrorKind::InvalidValue,
            format!("{} does not fit its type", words::in_backticks(text)),
        )
        .at(start..start + text.len())
    };
    let suffix = match *suffix.as_bytes() {
        _ if whole.is_empty() && !(is_float && before_exponent > first) => return Err(malformed()),
        [] => [0, 0],
        [only] => [only | 0x20, 0],
        [a, b] => [a | 0x20, b | 0x20],
        _ => return Err(malformed()),
    };
    let value = match suffix {
        [0, 0] | [b'f' | b'd', 0] if is_float || suffix[0] != 0 => {
            let single = suffix[0] == b'f';
            let magnitude = match radix {
                10 if single => {
                    number::float::<f32>(&plain(&cursor.text[first..body])).ok().map(f64::from)
                }
                10 => number::float::<f64>(&plain(&cursor.text[first..body])).ok(),
                _ => binary_float(
                    whole,
                    if is_float { fraction } else { "" },
                    radix,
                    exponent.unwrap_or(0),
                    single,
                ),
            };
            let value = magnitude.ok_or_else(too_large)? * if negative { -1.0 } else { 1.0 };
            if single { Literal::F32(value as f32) } else { Literal::F64(value) }
        }
        [0 | b'u' | b'l', 0] | [b'u', b'l'] | [b'l', b'u'] if !is_float => {
            let magnitude = u128::from_str_radix(&plain(whole), radix).ok();
            match magnitude.and_then(|magnitude| integer(magnitude, negative, suffix)) {
                Some(value) => value,
                None if radix == 10 && suffix[0] == 0 && number::float::<f64>(text).is_ok() => {
                    return Ok(Number { value: None, text });
                }
                None => return Err(too_large()),
            }
        }
        _ => return Err(malformed()),
    };
    Ok(Number { value: Some(value), text })
}

/// Digits, with underscores between them.
fn digits<'de>(cursor: &mut Cursor<'de>, radix: u32) -> &'de str {
    let is_digit = |at: usize| char::from(cursor.byte(at)).is_digit(radix);
    let (mut end, mut at) = (cursor.pos, cursor.pos);
    while is_digit(at) || (cursor.byte(at) == b'_' && at > cursor.pos) {
        at += 1;
        end = if is_digit(at - 1) { at } else { end };
    }
    cursor.take_to(end)
}

fn plain(digits: &str) -> Cow<'_, str> {
    if digits.contains('_') { digits.replace('_', "").into() } else { digits.into() }
}

fn exponent(cursor: &mut Cursor<'_>, letter: u8) -> Option<i64> {
    let mut ahead = *cursor;
    ahead.pos += 1;
    let negative = !ahead.eat("+") && ahead.eat("-");
    if cursor.peek() | 0x20 != letter || !ahead.peek().is_ascii_digit() {
        return None;
    }
    let magnitude = i64::from(plain(digits(&mut ahead, 10)).parse().unwrap_or(u32::MAX));
    *cursor = ahead;
    Some(if negative { -magnitude } else { magnitude })
}

/// The first type that the suffix allows and that holds the value.
fn integer(magnitude: u128, negative: bool, suffix: [u8; 2]) -> Option<Literal> {
    let signed =
        if negative { 0_i128.checked_sub_unsigned(magnitude) } else { magnitude.try_into().ok() };
    let Some(value) = signed else {
        return (!negative && suffix[0] == 0).then_some(Literal::U128(magnitude));
    };
    let i32 = value.try_into().ok().map(Literal::I32);
    let u32 = value.try_into().ok().map(Literal::U32);
    let i64 = value.try_into().ok().map(Literal::I64);
    let u64 = value.try_into().ok().map(Literal::U64);
    match suffix {
        [0, 0] => i32.or(u32).or(i64).or(u64).or(Some(Literal::I128(value))),
        [b'u', 0] => u32.or(u64),
        [b'l', 0] => i64,
        _ => u64,
    }
}

/// The correctly rounded value of a hexadecimal or binary float, unless it overflows.
fn binary_float(
    whole: &str,
    fraction: &str,
    radix: u32,
    mut exponent: i64,
    single: bool,
) -> Option<f64> {
    let bits = radix.trailing_zeros();
    let mut mantissa = 0_u128;
    let digits = |text: &'_ str| plain(text).into_owned();
    let (whole, fraction) = (digits(whole), digits(fraction));
    exponent -= fraction.len() as i64 * i64::from(bits);
    for digit in whole.chars().chain(fraction.chars()).filter_map(|c| c.to_digit(radix)) {
        if mantissa >> 100 == 0 {
            mantissa = mantissa << bits | u128::from(digit);
        } else {
            // Digits this far down only break ties.
            mantissa |= u128::from(digit != 0);
            exponent += i64::from(bits);
        }
    }
    let (precision, lowest, highest) = if single { (24, -149, 128) } else { (53, -1074, 1024) };
    let width = |mantissa: u128| i64::from(128 - mantissa.leading_zeros());
    let excess = (width(mantissa) - precision).max(lowest - exponent).clamp(0, 127);
    if excess > 0 {
        let (kept, rest, half) =
            (mantissa >> excess, mantissa & ((1 << excess) - 1), 1 << (excess - 1));
        mantissa = kept + u128::from(rest > half || (rest == half && kept & 1 == 1));
        exponent += excess;
    }
    if mantissa == 0 {
        return Some(0.0);
    }
    // Two steps, because one power of two cannot reach the subnormals.
    let power = |exponent: i64| f64::from_bits((exponent + 1023).cast_unsigned() << 52);
    (width(mantissa) + exponent <= highest)
        .then(|| mantissa as f64 * power(exponent / 2) * power(exponent - exponent / 2))
}
