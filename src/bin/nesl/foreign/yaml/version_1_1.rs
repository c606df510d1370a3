//! The scalars without quotes that YAML 1.1 reads differently from 1.2.
//!
//! | Text | In 1.1 | In 1.2 |
//! | --- | --- | --- |
//! | `no`, `on` | A bool | A string |
//! | `1_000`, `0b11`, `-0x1f`, `22:22` | A number | A string |
//! | `1e3`, `0o17` | A string | A number |
//! | `2030-01-31` | A date | A string |
//!
//! Readers of 1.1 do not agree on all of these, so a text that declares that version is refused if
//! it has such a bool or number. A date has only one meaning, and is read as one.

use nesl::Value;

use crate::fault::{Fault, Result};

/// Whether a word is a bool in YAML 1.1 and a string in 1.2.
pub fn is_extra_bool(text: &str) -> bool {
    let is_word =
        ["y", "n", "yes", "no", "on", "off"].iter().any(|word| word.eq_ignore_ascii_case(text));
    // `No` and `NO` are bools, but `nO` is not.
    is_word && (text == text.to_ascii_uppercase() || !text[1..].contains(char::is_uppercase))
}

/// The value of `text` in version 1.1, given the value that it has in 1.2.
pub fn resolve(text: &str, in_1_2: Value) -> Result<Value> {
    let refuse = |what: &str, hint: &str| {
        Err(Fault::unsupported(format_args!("`{text}` is {what} only in YAML 1.1"), hint))
    };
    match in_1_2 {
        Value::Number(_) if !is_number(text) => {
            refuse("a string", "put it in quotes, or write the number in a form such as `1.0e+3`")
        }
        Value::String(_) if is_number(text) => {
            refuse("a number", "write it in decimal digits alone, or put it in quotes")
        }
        Value::String(_) if is_extra_bool(text) => {
            refuse("a bool", "write `true` or `false`, or put it in quotes")
        }
        Value::String(_) if is_timestamp(text) => match text.parse() {
            Ok(date) => Ok(Value::Datetime(date)),
            Err(_) => refuse("a date", "write it as `2030-01-31T08:15:00Z`, or put it in quotes"),
        },
        same => Ok(same),
    }
}

/// Whether `text` is an integer or a finite float in 1.1.
fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    for (prefix, radix) in [("0b", 2), ("0x", 16)] {
        if let Some(digits) = unsigned.strip_prefix(prefix) {
            return !digits.is_empty() && has_only_digits(digits, radix);
        }
    }

    let Some((whole, fraction)) = unsigned.split_once('.') else {
        // After a leading zero, the digits are octal.
        let is_octal = unsigned.starts_with('0');
        return if is_octal { has_only_digits(unsigned, 8) } else { is_whole_part(unsigned) };
    };
    let (fraction, has_valid_exponent) = match fraction.split_once(['e', 'E']) {
        // An exponent needs its sign.
        Some((fraction, exponent)) => {
            (fraction, exponent.strip_prefix(['+', '-']).is_some_and(is_digits))
        }
        None => (fraction, true),
    };
    let starts_as_number =
        is_whole_part(whole) || (whole.is_empty() && starts_with_digit(fraction));
    starts_as_number && has_only_digits(fraction, 10) && has_valid_exponent
}

/// Whether `text` is a number without a sign or a fraction: `1_000`, or `1:30:00` in base 60.
fn is_whole_part(text: &str) -> bool {
    let is_below_60 =
        |part: &str| matches!(part.as_bytes(), [b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9']);
    let mut parts = text.split(':');
    let first = parts.next().unwrap_or_default();
    starts_with_digit(first) && has_only_digits(first, 10) && parts.all(is_below_60)
}

/// Whether `text` is a date, or a date and a time such as `2030-1-31 8:15:00 -5`.
fn is_timestamp(text: &str) -> bool {
    let (date, time) = text.split_once(['T', 't', ' ', '\t']).unwrap_or((text, ""));
    let [year, month, day] = date.split('-').collect::<Vec<_>>()[..] else { return false };
    if year.len() != 4 || ![year, month, day].into_iter().all(is_digits) {
        return false;
    }
    if time.is_empty() {
        return month.len() == 2 && day.len() == 2;
    }
    let is_in_time = |c: char| c.is_ascii_digit() || ":.+-Z \t".contains(c);
    time.matches(':').count() >= 2 && time.chars().all(is_in_time)
}

/// Whether `text` has nothing but digits and the `_` that may stand among them.
fn has_only_digits(text: &str, radix: u32) -> bool {
    text.chars().all(|c| c == '_' || c.is_digit(radix))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_separators_more_bases_and_a_stricter_exponent() {
        let numbers = "0 -1_000 0b1_1 -0x1F 0_7 22:22 1:2:30.5 1_0.0_1 .5 1. 1.0e+3";
        for text in numbers.split(' ') {
            assert!(is_number(text), "{text}");
        }
        for text in "1e3 1.0e3 0o17 0b2 0x 09:30 1:60 _1 . ._ 1.2.3 1.0e+".split(' ') {
            assert!(!is_number(text), "{text}");
        }
    }

    #[test]
    fn a_timestamp_is_a_whole_date_or_has_seconds() {
        assert!(is_timestamp("2030-01-31") && is_timestamp("2030-1-31 8:15:00.1 -5"));
        for text in ["2030-1-31", "2030-01-31 draft", "2030-01-31T08:15", "20-01-31", "2030-01"] {
            assert!(!is_timestamp(text), "{text}");
        }
    }
}
