//! Numbers in JSON's grammar, and exact conversions between their Rust types.

use alloc::{format, string::String};

use crate::error::{Error, ErrorKind, Result, words};
use crate::scan::{Cursor, digits::short_integer};

/// A number, in the first of these types that holds it. Floats are finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Num {
    U64(u64),
    I64(i64),
    U128(Packed<u128>),
    I128(Packed<i128>),
    F64(f64),
}

/// Keeps a wide number from raising the alignment, and so the size, of what holds it.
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
        match (u128::try_from(value), i64::try_from(value)) {
            (Ok(positive), _) => positive.into(),
            (_, Ok(short)) => Self::I64(short),
            _ => Self::I128(Packed(value)),
        }
    }
}

impl Num {
    /// The value of a literal. `-0` is a float, as in serde_json, because no integer has that sign.
    pub fn parse(literal: &str) -> Result<Self> {
        if literal == "-0" || literal.bytes().any(|byte| matches!(byte, b'.' | b'e' | b'E')) {
            return float(literal).map(Self::F64);
        }
        let wide = literal.parse::<i128>().map(Self::from);
        wide.or_else(|_| literal.parse::<u128>().map(Self::from)).map_err(|_| {
            Error::new(ErrorKind::InvalidValue, "this integer does not fit in 128 bits")
                .with_hint("write it as a float or as a string")
        })
    }

    /// The `f64` with the digits of `value`, so that `0.3f32` stays `0.3`.
    pub fn from_f32(value: f32) -> Self {
        Self::F64(float(ryu::Buffer::new().format(value)).unwrap_or(value.into()))
    }

    pub fn to_i128(self) -> Option<i128> {
        match self {
            Self::U64(value) => Some(value.into()),
            Self::I64(value) => Some(value.into()),
            Self::U128(Packed(value)) => value.try_into().ok(),
            Self::I128(Packed(value)) => Some(value),
            Self::F64(_) => None,
        }
    }

    pub fn to_f64(self) -> f64 {
        match self {
            Self::U64(value) => value as f64,
            Self::I64(value) => value as f64,
            Self::U128(Packed(value)) => value as f64,
            Self::I128(Packed(value)) => value as f64,
            Self::F64(value) => value,
        }
    }

    /// Goes through the digits, because a cast would round the literal a second time.
    pub fn to_f32(self) -> Result<f32> {
        // Not `with_text`, whose tables for floats a program that only reads would have to link.
        float(&match self {
            Self::F64(value) => format!("{value:e}"),
            Self::U128(Packed(value)) => format!("{value}"),
            _ => format!("{}", self.to_i128().unwrap_or_default()),
        })
    }

    #[inline(always)]
    pub fn with_text<T>(self, then: impl FnOnce(&str) -> T) -> T {
        match self {
            Self::U64(value) => then(itoa::Buffer::new().format(value)),
            Self::I64(value) => then(itoa::Buffer::new().format(value)),
            Self::U128(Packed(value)) => then(itoa::Buffer::new().format(value)),
            Self::I128(Packed(value)) => then(itoa::Buffer::new().format(value)),
            Self::F64(value) => then(ryu::Buffer::new().format_finite(value)),
        }
    }
}

/// The correctly rounded value of a literal, unless it overflows `F`.
pub(crate) fn float<F: fast_float2::FastFloat + Into<f64> + Copy>(literal: &str) -> Result<F> {
    fast_float2::parse(literal).ok().filter(|&value: &F| value.into().is_finite()).ok_or_else(
        || {
            let bits = 8 * size_of::<F>();
            Error::new(
                ErrorKind::InvalidValue,
                format!("{} is too large for f{bits}", words::in_backticks(literal)),
            )
        },
    )
}

/// Whether text from a string is a decimal number. A `+` and leading zeros are allowed.
pub(crate) fn is_decimal(text: &str) -> bool {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    digits.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && fast_float2::parse::<f64, _>(text).is_ok()
}

#[inline]
fn digits_end(bytes: &[u8], from: usize) -> usize {
    let mut at = from;
    while bytes.get(at).is_some_and(u8::is_ascii_digit) {
        at += 1;
    }
    at
}

/// A number as a reader finds it. All but short integers stay text until their type is known.
#[derive(Clone, Copy)]
pub(crate) enum Literal<'de> {
    Integer(i64),
    Decimal(&'de str),
}

/// Reads the number at the cursor. What follows it is the caller's to check.
#[inline]
pub(crate) fn read<'de>(cursor: &mut Cursor<'de>) -> Result<Literal<'de>> {
    if let Some((value, end)) = short_integer(cursor.bytes(), cursor.pos)
        && !matches!(cursor.byte(end), b'.' | b'e' | b'E' | b'0'..=b'9')
    {
        cursor.pos = end;
        return Ok(Literal::Integer(value));
    }
    read_decimal(cursor).map(Literal::Decimal)
}

fn read_decimal<'de>(cursor: &mut Cursor<'de>) -> Result<&'de str> {
    let (bytes, start) = (cursor.bytes(), cursor.pos);
    let digits = |from: usize, place: &str| match digits_end(bytes, from) {
        end if end > from => Ok(end),
        end => Err(Error::syntax(start..end, format!("this number needs a digit {place}"))),
    };
    let first = start + usize::from(cursor.peek() == b'-');
    let mut end = digits(first, "after the sign")?;
    if bytes[first] == b'0' && end > first + 1 {
        return Err(Error::syntax(start..end, "a number cannot have a leading zero")
            .with_hint("write a decimal number without it, or a string to keep it"));
    }
    if cursor.byte(end) == b'.' {
        end = digits(end + 1, "after the point")?;
    }
    let exponent = matches!(cursor.byte(end), b'e' | b'E');
    if exponent {
        let sign = usize::from(matches!(cursor.byte(end + 1), b'+' | b'-'));
        end = digits(end + 1 + sign, "in its exponent")?;
    }
    let literal = cursor.take_to(end);
    // Checked here so that overflow is an error in ignored fields too.
    if exponent || literal.len() > f64::MAX_10_EXP as usize {
        float::<f64>(literal).map_err(|error| error.at(start..end))?;
    }
    Ok(literal)
}

impl From<Num> for String {
    fn from(number: Num) -> Self {
        number.with_text(|text| text.into())
    }
}

/// Whether a string could also be read as a number or bool.
pub(crate) fn spells_scalar(text: &str) -> bool {
    matches!(text, "true" | "false") || is_decimal(text)
}

/// Whether a text is a number in JSON's grammar.
pub(crate) fn is_json(text: &str) -> bool {
    let mut cursor = Cursor::with_newline(text, "\n");
    read(&mut cursor).is_ok() && cursor.at_end()
}

/// Whether two texts of about one number have the same digits, wherever their points stand.
pub(crate) fn same_decimal(a: &str, b: &str) -> bool {
    let digits = |text: &str| -> String {
        text.chars().take_while(|c| !matches!(c, 'e' | 'E')).filter(char::is_ascii_digit).collect()
    };
    digits(a).trim_matches('0') == digits(b).trim_matches('0')
}

/// What a number in the spelling of another language is in JSON's.
pub(crate) enum Respelled {
    Surely(String),
    /// The choices, in words. The text may also be meant as a string.
    Perhaps(String),
}

#[cold]
pub(crate) fn respelled(text: &str) -> Option<Respelled> {
    let (sign, digits) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    let (is_plus, sign) = (sign == "+", sign.trim_matches('+'));
    let in_radix = |digits: &str, radix| {
        u128::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))
    };
    let is_grouped = digits
        .split('_')
        .all(|group| group.starts_with(char::is_numeric) && group.ends_with(char::is_numeric));
    let plain = if is_grouped { digits.replace('_', "") } else { digits.into() };
    let choices = match plain.as_bytes() {
        [b'0', b'x' | b'X', ..] => format!("`{sign}{}` for the number", in_radix(&plain[2..], 16)?),
        [b'0', b'o', ..] => format!("`{sign}{}` for the number", in_radix(&plain[2..], 8)?),
        [b'0', b'b', ..] => format!("`{sign}{}` for the number", in_radix(&plain[2..], 2)?),
        [b'0', b'0'..=b'9', ..] => match (in_radix(&plain, 10)?, in_radix(&plain, 8)) {
            (decimal, Some(octal)) if octal != decimal => {
                format!("`{sign}{decimal}` if it is decimal, `{sign}{octal}` if it is octal")
            }
            (decimal, _) => format!("`{sign}{decimal}` for the number"),
        },
        _ => {
            let (lead, tail) = (
                if plain.starts_with('.') { "0" } else { "" },
                if plain.ends_with('.') { "0" } else { "" },
            );
            let json = Some(format!("{sign}{lead}{plain}{tail}"))
                .filter(|json| is_json(json) && json != text && plain != ".")?;
            if !is_plus {
                return Some(Respelled::Surely(json));
            }
            format!("`{json}` for the number")
        }
    };
    Some(Respelled::Perhaps(choices))
}

/// Gives the error for the malformed number at `span` a true hint, in a format with double quotes.
#[cold]
pub(crate) fn with_spelling_hint(error: Error, text: &str, span: core::ops::Range<usize>) -> Error {
    match respelled(&text[span.clone()]) {
        Some(Respelled::Surely(json)) => {
            error.with_hint(format!("write {}", words::in_backticks(&json))).with_fix(span, json)
        }
        Some(Respelled::Perhaps(choices)) => {
            error.with_hint(format!("write {choices}, or put it in double quotes for a string"))
        }
        None => error,
    }
}
