//! Reads the text of a number in JSON's grammar, and answers questions about such text.
//!
//! The grammar is an optional `-`, digits without a leading zero, an optional fraction and an
//! optional exponent, as in `-12.5e+3`.

use alloc::{format, string::String};

use super::float;
use crate::error::{Error, Result};
use crate::scan::{Cursor, digits::short_integer};

/// A number as a lexer finds it.
#[derive(Clone, Copy)]
pub(crate) enum Literal<'de> {
    /// An integer of at most 18 digits.
    Integer(i64),
    /// Any other number, which stays text until the type that it is read into is known.
    Decimal(&'de str),
}

/// Reads the number at the cursor. The caller must check what follows it, such as the `px` of `8px`.
#[inline]
pub(crate) fn read<'de>(cursor: &mut Cursor<'de>) -> Result<Literal<'de>> {
    // A digit can follow only after a leading zero, which `read_decimal` reports.
    if let Some((value, end)) = short_integer(cursor.bytes(), cursor.pos)
        && !matches!(cursor.byte(end), b'.' | b'e' | b'E' | b'0'..=b'9')
    {
        cursor.pos = end;
        return Ok(Literal::Integer(value));
    }
    read_decimal(cursor).map(Literal::Decimal)
}

/// Checks the number at the cursor against the whole grammar, and returns its text.
fn read_decimal<'de>(cursor: &mut Cursor<'de>) -> Result<&'de str> {
    let bytes = cursor.bytes();
    let start = cursor.pos;
    let expect_digits = |from: usize, place: &str| {
        let end = digits_end(bytes, from);
        if end == from {
            return Err(Error::syntax(start..end, format!("this number needs a digit {place}")));
        }
        Ok(end)
    };

    let first_digit = start + usize::from(cursor.peek() == b'-');
    let mut end = expect_digits(first_digit, "after the sign")?;
    if bytes[first_digit] == b'0' && end > first_digit + 1 {
        return Err(Error::syntax(start..end, "a number cannot have a leading zero")
            .with_hint("write a decimal number without it, or a string to keep it"));
    }

    if cursor.byte(end) == b'.' {
        end = expect_digits(end + 1, "after the point")?;
    }

    let has_exponent = matches!(cursor.byte(end), b'e' | b'E');
    if has_exponent {
        let sign_len = usize::from(matches!(cursor.byte(end + 1), b'+' | b'-'));
        end = expect_digits(end + 1 + sign_len, "in its exponent")?;
    }

    // Overflow is checked here so that `1e999` is an error in an ignored field too. It takes an
    // exponent or over 308 digits, so the usual number is not parsed twice.
    let literal = cursor.take_to(end);
    if has_exponent || literal.len() > f64::MAX_10_EXP as usize {
        float::<f64>(literal).map_err(|error| error.at(start..end))?;
    }
    Ok(literal)
}

/// The position after the run of digits that starts at `from`.
#[inline]
fn digits_end(bytes: &[u8], from: usize) -> usize {
    let mut at = from;
    while bytes.get(at).is_some_and(u8::is_ascii_digit) {
        at += 1;
    }
    at
}

/// Whether all of `text` is a number in JSON's grammar that does not overflow an `f64`.
pub(crate) fn is_json(text: &str) -> bool {
    let mut cursor = Cursor::with_newline(text, "\n");
    read(&mut cursor).is_ok() && cursor.at_end()
}

/// Whether the content of a string is a decimal number. This is more lenient than JSON, and allows
/// `+1`, `007`, `.5` and `5.` too.
pub(crate) fn is_decimal(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    // The first test rules out `inf` and `nan`, which the parser accepts.
    unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && fast_float2::parse::<f64, _>(text).is_ok()
}

/// Whether the content of a string could also be read as a number or a bool.
pub(crate) fn spells_scalar(text: &str) -> bool {
    matches!(text, "true" | "false") || is_decimal(text)
}

/// Whether two literals have the same significant digits, as `1500` and `1.5e3` do.
///
/// Signs and magnitudes are ignored, so this shows whether digits were lost between a literal and
/// the float that was parsed from it, and cannot compare unrelated numbers.
pub(crate) fn same_significant_digits(a: &str, b: &str) -> bool {
    let digits_of = |literal: &str| -> String {
        let before_exponent = literal.chars().take_while(|c| !matches!(c, 'e' | 'E'));
        before_exponent.filter(char::is_ascii_digit).collect()
    };
    digits_of(a).trim_matches('0') == digits_of(b).trim_matches('0')
}

#[cfg(test)]
mod tests {
    use super::{is_decimal, is_json, same_significant_digits};

    #[test]
    fn strings_allow_more_spellings_than_json() {
        for text in ["0", "-0", "12", "-12.5e+3", "12345678901234567890"] {
            assert!(is_json(text) && is_decimal(text), "{text}");
        }
        for text in ["+1", "007", ".5", "5.", "1e999"] {
            assert!(!is_json(text) && is_decimal(text), "{text}");
        }
        for text in ["", "-", ".", "1e", "8px", "inf", "nan", "0xff"] {
            assert!(!is_json(text) && !is_decimal(text), "{text}");
        }
    }

    #[test]
    fn lost_digits_are_noticed_wherever_the_point_stands() {
        assert!(same_significant_digits("1500", "1.5e3"));
        assert!(same_significant_digits("0.0150", "1.5e-2"));
        assert!(!same_significant_digits("0.1", "0.10000000000000000001"));
    }
}
