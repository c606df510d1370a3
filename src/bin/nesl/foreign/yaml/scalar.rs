//! The type of a YAML scalar without quotes, by the core schema of version 1.2.
//!
//! `~` is null, `0x1f` is 31, `1e3` is a float, and `1.2.3` is a string.

use nesl::{ErrorKind, Number, Value};

use crate::fault::{Fault, Result};

/// The value of a scalar without quotes. A number that cannot be converted exactly is refused.
pub fn resolve(text: &str) -> Result<Value> {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => return Ok(Value::Null),
        "true" | "True" | "TRUE" => return Ok(true.into()),
        "false" | "False" | "FALSE" => return Ok(false.into()),
        _ => {}
    }

    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if matches!(unsigned, ".inf" | ".Inf" | ".INF") || matches!(text, ".nan" | ".NaN" | ".NAN") {
        return Err(invalid(text, "cannot be converted", "write a string"));
    }

    for (prefix, radix) in [("0x", 16), ("0o", 8)] {
        if let Some(digits) = text.strip_prefix(prefix)
            && is_digits(digits, radix)
        {
            let integer = u128::from_str_radix(digits, radix).map_err(|_| too_large(text))?;
            return Ok(integer.into());
        }
    }
    if is_digits(unsigned, 10) {
        return decimal_integer(text, unsigned);
    }

    // Rust also parses the words `inf` and `nan`, which are strings in YAML.
    let starts_as_number = unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    if starts_as_number && let Ok(float) = text.parse::<f64>() {
        return Number::from_f64(float).map(Value::from).ok_or_else(|| too_large(text));
    }
    Ok(text.into())
}

/// The value of `text`, which is `digits` after an optional sign.
fn decimal_integer(text: &str, digits: &str) -> Result<Value> {
    // The author of `0755` may have meant either version, and nothing in the text says which.
    if digits.len() > 1 && digits.starts_with('0') {
        return Err(invalid(
            text,
            "is octal or text to YAML 1.1, and decimal to 1.2",
            "put it in quotes, or write the number without the zero or after `0o`",
        ));
    }
    if let Ok(integer) = text.parse::<i128>() {
        return Ok(integer.into());
    }
    text.parse::<u128>().map(Value::from).map_err(|_| too_large(text))
}

fn is_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_digit(radix))
}

fn invalid(text: &str, why: &str, hint: &str) -> Fault {
    Fault::new(ErrorKind::InvalidValue, format_args!("`{text}` {why}"), Some(hint))
}

fn too_large(text: &str) -> Fault {
    invalid(text, "is too large for a number", "put it in quotes")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scalars_have_the_types_of_the_core_schema() {
        assert_eq!(resolve("~").unwrap(), Value::Null);
        assert_eq!(resolve("0x1f").unwrap(), Value::from(31));
        assert_eq!(resolve("-12").unwrap(), Value::from(-12));
        assert_eq!(resolve("1e3").unwrap(), Value::from(1000.0));
        for text in ["1.2.3", "inf", "0x", "-0x1", "yes"] {
            assert_eq!(resolve(text).unwrap(), Value::from(text));
        }
    }

    #[test]
    fn a_number_without_one_exact_value_is_refused() {
        for text in ["0755", "-.inf", ".nan", "1e999", &"9".repeat(40)] {
            assert!(resolve(text).is_err(), "{text}");
        }
    }
}
