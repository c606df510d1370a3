//! The private names by which `toml` and `serde_json` talk to their own serializers.
//!
//! A `toml::value::Datetime`, for example, serializes as a struct with one field, and both are
//! named `$__toml_private_datetime`. Written as it comes, that name would end up in the user's
//! file. So such a struct is turned into the value that it stands for, or else refused.

use alloc::{string::String, vec::Vec};

use super::Data;
use crate::error::{Error, Result};
use crate::scan::date::DateParts;
use crate::scan::number::{self, Num};

/// The name of the field in which `toml` puts a date. Its struct has this name too, in some
/// versions with a capital `D`.
pub(crate) const TOML_DATE: &str = "$__toml_private_datetime";

/// The start of each private name of `serde_json`.
const JSON_PREFIX: &str = "$serde_json::private::";

/// Whether `name` is one of the private names. This is asked of every container and every key of a
/// map, and nearly always the first byte answers.
#[inline(always)]
pub(super) fn is_private(name: &str) -> bool {
    name.as_bytes().first() == Some(&b'$')
        && (name.eq_ignore_ascii_case(TOML_DATE) || name.starts_with(JSON_PREFIX))
}

/// Returns the value that a struct with the private `name` and these `fields` stands for.
#[cold]
pub(super) fn unwrap_private(name: &str, mut fields: Vec<(Data, Data)>) -> Result<Data> {
    debug_assert!(is_private(name));
    let json_type = name.strip_prefix(JSON_PREFIX);
    let content = fields.pop().map(|(_, value)| value);

    match (json_type, content) {
        (None, Some(Data::Str(text))) => Ok(toml_date(text)),
        (Some("Number"), Some(Data::Str(literal))) => json_number(&literal),
        (Some("RawValue"), _) => Err(raw_value_error()),
        _ => Err(private_name_error()),
    }
}

/// TOML also has times without a date, such as `08:15:00`. None of our formats has those, so they
/// become strings.
fn toml_date(text: String) -> Data {
    if DateParts::parse(&text).is_ok() { Data::Date(text) } else { Data::Str(text) }
}

/// Converts a number of serde_json's `arbitrary_precision`, unless that would lose digits.
fn json_number(literal: &str) -> Result<Data> {
    let number = Num::parse(literal)?;
    if number.with_text(|text| number::same_significant_digits(text, literal)) {
        return Ok(Data::Number(number));
    }

    let message = "this number of serde_json's `arbitrary_precision` has more digits than an `f64`";
    Err(Error::unsupported(message).with_hint("write it as a string"))
}

fn raw_value_error() -> Error {
    Error::unsupported("serde_json's `RawValue` is JSON text, and not data")
        .with_hint("parse it first, as in `serde_json::from_str::<serde_json::Value>(raw.get())`")
}

/// The error for a private name that does not come in its usual struct. After transcoding, for
/// example, it is the key of a map.
#[cold]
pub(super) fn private_name_error() -> Error {
    Error::unsupported(
        "this is how toml or serde_json marks a date or number for itself, and not data",
    )
    .with_hint("load the text into that crate's `Value`, and write that")
}

#[cfg(test)]
mod tests {
    use super::{Data, Num, is_private, json_number, toml_date};

    #[test]
    fn a_dollar_alone_does_not_make_a_name_private() {
        assert!(is_private("$__toml_private_Datetime"));
        assert!(is_private("$serde_json::private::Number"));
        assert!(!is_private("$schema"));
        assert!(!is_private(""));
    }

    #[test]
    fn a_time_without_a_date_is_a_string() {
        assert!(matches!(toml_date("2030-01-31".into()), Data::Date(_)));
        assert!(matches!(toml_date("08:15:00".into()), Data::Str(_)));
    }

    #[test]
    fn a_number_that_would_lose_digits_is_refused() {
        assert!(matches!(json_number("1.50"), Ok(Data::Number(Num::F64(1.5)))));
        assert!(json_number("0.10000000000000000001").is_err());
    }
}
