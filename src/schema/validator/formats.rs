//! The formats by which a schema names a type of number, such as `uint32` and `float`.
//!
//! A text with 5000000000 for a `u32` does not load, so it must not pass. The validator can check
//! formats, but only all of them at once, and recent drafts say that `email` and its like are mere
//! remarks. So each subschema with a number's format gets a keyword of our own beside it.

use alloc::{format, string::String, sync::Arc};

use jsonschema::{Keyword, ValidationError};
use serde_json::Value as Json;

use super::StandIns;
use crate::scan::number::{Num, Packed};
use crate::value::{Map, Number, Value};

/// The keyword that makes the validator check the `format` beside it.
pub(super) const KEYWORD: &str = "x-nesl-number-format";

/// The format of an `f32`.
pub(in crate::schema) const F32: &str = "float";

/// The keywords whose numbers are values of the subschema's type, or are compared with them.
const VALUE_KEYWORDS: [&str; 8] = [
    "minimum",
    "maximum",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "const",
    "enum",
    "default",
    "examples",
];

/// The least and the greatest value of the integer type that a format names.
fn integer_range(format: &str) -> Option<(i128, u128)> {
    let bits = match format.strip_prefix('u').unwrap_or(format) {
        "int" => usize::BITS,
        "int8" => 8,
        "int16" => 16,
        "int32" => 32,
        "int64" => 64,
        "int128" => 128,
        _ => return None,
    };
    let unused = 128 - bits;
    if format.starts_with('u') {
        Some((0, u128::MAX >> unused))
    } else {
        Some((i128::MIN >> unused, u128::MAX >> (unused + 1)))
    }
}

/// Adds [`KEYWORD`] to a subschema whose format is that of a number.
pub(in crate::schema) fn add_keyword(keywords: &mut Map) {
    let format = keywords.get("format").and_then(Value::as_str).unwrap_or_default();
    if format == F32 || integer_range(format).is_some() {
        keywords.insert(KEYWORD.into(), true.into());
    }
}

/// Gives the numbers in the subschema of an `f32` their own digits. schemars widens `0.3_f32` to
/// 0.30000001192092896, and as a minimum, that would refuse 0.3.
pub(in crate::schema) fn round_f32_keywords(keywords: &mut Map) {
    if keywords.get("format").is_none_or(|format| *format != F32) {
        return;
    }
    for keyword in VALUE_KEYWORDS {
        match keywords.get_mut(keyword) {
            Some(Value::Array(values)) => {
                for value in values {
                    round_to_f32(value);
                }
            }
            Some(value) => round_to_f32(value),
            None => {}
        }
    }
}

/// Replaces a number by the one that an `f32` would make of it, unless it is too large for one.
pub(in crate::schema) fn round_to_f32(value: &mut Value) {
    let Value::Number(number) = value else { return };
    let Ok(narrow) = number.num().to_f32() else { return };

    // An integer that an `f32` holds stays an integer, so that it is quoted as it was written.
    let rounded = Num::from_f32(narrow);
    if rounded.to_f64() != number.num().to_f64() {
        *number = Number::new(rounded);
    }
}

/// Checks that a number fits the type that the `format` of a subschema names.
pub(super) struct NumberFormat {
    /// The range of an integer type, or `None` for `f32`.
    range: Option<(i128, u128)>,
    stand_ins: Arc<StandIns>,
}

impl NumberFormat {
    pub fn new(schema: &serde_json::Map<String, Json>, stand_ins: Arc<StandIns>) -> Self {
        let format = schema.get("format").and_then(Json::as_str);
        Self { range: format.and_then(integer_range), stand_ins }
    }

    fn holds(&self, number: Num) -> bool {
        let Some((least, most)) = self.range else { return number.to_f32().is_ok() };
        match number {
            Num::U64(value) => u128::from(value) <= most,
            Num::U128(Packed(value)) => value <= most,
            Num::I64(value) => i128::from(value) >= least,
            Num::I128(Packed(value)) => value >= least,
            // JSON Schema counts `1.0` as an integer, but no integer type loads it.
            Num::F64(_) => false,
        }
    }
}

impl<'i> Keyword<'i> for NumberFormat {
    fn validate(&self, instance: &'i Json) -> Result<(), ValidationError<'i>> {
        if self.is_valid(instance) {
            return Ok(());
        }
        // The text says what to write, as that of each keyword of our own does.
        Err(ValidationError::custom(match self.range {
            Some((least, most)) => format!("an integer from {least} to {most}"),
            None => format!("a number from {:e} to {:e}", f32::MIN, f32::MAX),
        }))
    }

    fn is_valid(&self, instance: &'i Json) -> bool {
        instance.as_number().is_none_or(|number| self.holds(self.stand_ins.exact(number)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_has_the_range_of_its_type() {
        assert_eq!(integer_range("int8"), Some((-128, 127)));
        assert_eq!(integer_range("uint32"), Some((0, u32::MAX.into())));
        assert_eq!(integer_range("int128"), Some((i128::MIN, i128::MAX.unsigned_abs())));
        assert_eq!(integer_range("uri"), None);
    }
}
