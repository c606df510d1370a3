//! The private names by which other crates talk to their own serializers.

use alloc::vec::Vec;

use super::Data;
use crate::error::{Error, Result};
use crate::scan::date::DateParts;
use crate::scan::number::{self, Num};

pub(crate) const TOML_DATE: &str = "$__toml_private_datetime";
const JSON: &str = "$serde_json::private::";

#[inline(always)]
pub(super) fn is_private(name: &str) -> bool {
    name.as_bytes().first() == Some(&b'$')
        && (name.eq_ignore_ascii_case(TOML_DATE) || name.starts_with(JSON))
}

/// The value that a struct with a private name stands for.
#[cold]
pub(super) fn value(name: &str, mut fields: Vec<(Data, Data)>) -> Result<Data> {
    match (name.strip_prefix(JSON), fields.pop()) {
        // A time without a date is a date in none of our formats.
        (None, Some((_, Data::Str(text)))) => {
            Ok(if DateParts::parse(&text).is_ok() { Data::Date(text) } else { Data::Str(text) })
        }
        (Some("Number"), Some((_, Data::Str(digits)))) => {
            let number = Num::parse(&digits)?;
            if number.with_text(|text| number::same_decimal(text, &digits)) {
                return Ok(Data::Number(number));
            }
            Err(Error::unsupported(
                "this number of serde_json's `arbitrary_precision` has more digits than an `f64`",
            )
            .with_hint("write it as a string"))
        }
        (Some("RawValue"), _) => Err(Error::unsupported(
            "serde_json's `RawValue` is JSON text, and not data",
        )
        .with_hint("parse it first, as in `serde_json::from_str::<serde_json::Value>(raw.get())`")),
        _ => Err(refusal()),
    }
}

/// For a private name that is the key of a map, as it is after transcoding.
#[cold]
pub(super) fn refusal() -> Error {
    Error::unsupported(
        "this is how toml or serde_json marks a date or number for itself, and not data",
    )
    .with_hint("load the text into that crate's `Value`, and write that")
}
