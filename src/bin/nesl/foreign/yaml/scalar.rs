//! The type of a scalar without quotes.

use nesl::{ErrorKind, Number, Value};

use crate::fault::{Fault, Result};

/// The bools of YAML 1.1 that are strings in 1.2.
pub fn is_old_bool(text: &str) -> bool {
    ["y", "n", "yes", "no", "on", "off"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub fn resolve(text: &str) -> Result<Value> {
    let refusal = |why: &str, hint: &str| {
        Fault::new(ErrorKind::InvalidValue, format_args!("`{text}` {why}"), Some(hint))
    };
    let too_large = || refusal("is too large for a number", "put it in quotes");
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_digits = |text: &str, radix| !text.is_empty() && text.chars().all(|c| c.is_digit(radix));
    Ok(match (text, text.split_at_checked(2)) {
        ("" | "~" | "null" | "Null" | "NULL", _) => Value::Null,
        ("true" | "True" | "TRUE", _) => true.into(),
        ("false" | "False" | "FALSE", _) => false.into(),
        _ if matches!(unsigned, ".inf" | ".Inf" | ".INF")
            || matches!(text, ".nan" | ".NaN" | ".NAN") =>
        {
            return Err(refusal("cannot be converted", "write a string"));
        }
        (_, Some(("0x", digits))) if is_digits(digits, 16) => {
            u128::from_str_radix(digits, 16).map_err(|_| too_large())?.into()
        }
        (_, Some(("0o", digits))) if is_digits(digits, 8) => {
            u128::from_str_radix(digits, 8).map_err(|_| too_large())?.into()
        }
        _ if is_digits(unsigned, 10) && unsigned.len() > 1 && unsigned.starts_with('0') => {
            return Err(refusal(
                "is octal or text to YAML 1.1, and decimal to 1.2",
                "put it in quotes, or write the number without the zero or after `0o`",
            ));
        }
        _ if is_digits(unsigned, 10) => text
            .parse::<i128>()
            .map(Value::from)
            .or_else(|_| text.parse::<u128>().map(Value::from))
            .map_err(|_| too_large())?,
        _ => match text.parse::<f64>() {
            Ok(float) if unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') => {
                Number::from_f64(float).ok_or_else(too_large)?.into()
            }
            _ => text.into(),
        },
    })
}
