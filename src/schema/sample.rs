//! Makes up a value that fits a schema, for a line that is commented out or for a starting file.
//!
//! A default, an example or a listed constant is taken as it is. Anything else is as small as the
//! schema allows: `{"type": "integer", "minimum": 1}` gives `1`, and an array has `minItems` items.

use alloc::vec::Vec;

use super::Subschemas;
use super::walk::Identity;
use crate::ser::{self, Container, Data};
use crate::settings::DEFAULTS;
use crate::value::Value;

/// How many containers a made-up value may lie in.
const MAX_DEPTH: usize = 16;

/// The most items or characters that are made up, whatever the schema asks for.
const MAX_LEN: u64 = 64;

/// Which fields a made-up object has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fields {
    Required,
    /// The required fields, and those that have a default.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    RequiredOrDefaulted,
}

/// Makes up a value. Returns `None` if it would have to hold itself, or would nest too deeply.
pub(super) fn sample(schemas: &Subschemas<'_>, fields: Fields) -> Option<Data> {
    Sampler { fields, ancestors: Vec::new() }.value(schemas)
}

/// Converts a value from a schema to the form that writers take.
pub(super) fn to_data(value: &Value) -> Option<Data> {
    Data::record(&ser::emit(value), DEFAULTS.max_depth).ok()
}

/// The state of one call of [`sample`].
struct Sampler {
    fields: Fields,
    /// The places in the schema of the containers that are being made, so that a recursive type
    /// is not entered twice.
    ancestors: Vec<Identity>,
}

impl Sampler {
    fn value(&mut self, all_alternatives: &Subschemas<'_>) -> Option<Data> {
        let schemas = all_alternatives.first_alternative();
        if let Some(given) = given_value(&schemas) {
            return to_data(&given);
        }

        let identity = schemas.identity();
        if self.ancestors.contains(&identity) || self.ancestors.len() > MAX_DEPTH {
            return None;
        }

        self.ancestors.push(identity);
        let data = if schemas.allows("object") || !schemas.keys().is_empty() {
            self.object(&schemas)
        } else if schemas.allows("array") {
            self.array(&schemas)
        } else {
            to_data(&scalar(&schemas))
        };
        self.ancestors.pop();
        data
    }

    fn object(&mut self, schemas: &Subschemas<'_>) -> Option<Data> {
        let mut entries = Vec::new();
        for key in schemas.keys() {
            let is_required = schemas.requires(key);
            if !is_required && self.fields == Fields::Required {
                continue;
            }

            let field = schemas.member(&key.into());
            if is_required || field.keyword("default").is_some() {
                entries.push((Data::Str(key.into()), self.value(&field)?));
            }
        }
        Some(Data::Map(Container::Flattened, entries))
    }

    fn array(&mut self, schemas: &Subschemas<'_>) -> Option<Data> {
        let mut items = Vec::new();
        for index in 0..min_len(schemas, "minItems") {
            items.push(self.value(&schemas.member(&index.into()))?);
        }
        Some(Data::Seq(Container::List, items))
    }
}

/// The schema's default, or else its first example, or else the first constant that it lists.
fn given_value(schemas: &Subschemas<'_>) -> Option<Value> {
    if let Some(default) = schemas.keyword("default") {
        return Some(default.clone());
    }
    if let Some(example) = schemas.keyword("examples").and_then(|examples| examples.get(0)) {
        return Some(example.clone());
    }
    schemas.constants().into_iter().next().map(|(constant, _)| constant)
}

/// The length that `keyword` asks for, up to [`MAX_LEN`].
fn min_len(schemas: &Subschemas<'_>, keyword: &str) -> usize {
    let len = schemas.keyword(keyword).and_then(Value::as_u64).unwrap_or(0);
    len.min(MAX_LEN) as usize
}

/// Makes up a bool, a number or a string. A schema that names no type gets a string.
fn scalar(schemas: &Subschemas<'_>) -> Value {
    if schemas.allows("boolean") {
        return false.into();
    }
    if schemas.allows("integer") {
        return (number_nearest_zero(schemas).ceil() as i64).into();
    }
    if schemas.allows("number") {
        return number_nearest_zero(schemas).into();
    }

    match schemas.keyword("format").and_then(Value::as_str) {
        Some("date") => "1970-01-01".into(),
        Some("date-time") => "1970-01-01T00:00:00Z".into(),
        Some("partial-date-time") => "1970-01-01T00:00:00".into(),
        Some("time" | "partial-time") => "00:00:00".into(),
        Some("ip" | "ipv4") => "127.0.0.1".into(),
        Some("ipv6") => "::1".into(),
        Some("uri") => "https://example.com/".into(),
        Some("uuid") => "00000000-0000-0000-0000-000000000000".into(),
        _ => "x".repeat(min_len(schemas, "minLength")).into(),
    }
}

/// Zero, moved into the schema's bounds. It keeps a distance of 1 from an exclusive bound.
fn number_nearest_zero(schemas: &Subschemas<'_>) -> f64 {
    let bound = |keyword| schemas.keyword(keyword).and_then(Value::as_f64);
    let least = bound("minimum").or(bound("exclusiveMinimum").map(|bound| bound + 1.0));
    let most = bound("maximum").or(bound("exclusiveMaximum").map(|bound| bound - 1.0));

    let number = least.unwrap_or(0.0).max(0.0);
    match most {
        Some(most) => number.min(most),
        None => number,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schema::Schema;
    use crate::value;

    fn scalar_for(schema: &Value) -> Value {
        scalar(&Schema::new(schema).unwrap().root())
    }

    #[test]
    fn a_number_is_as_near_to_zero_as_its_bounds_allow() {
        assert_eq!(scalar_for(&value!({ "type": "integer", "minimum": -5 })), 0);
        assert_eq!(scalar_for(&value!({ "type": "integer", "minimum": 1.5 })), 2);
        assert_eq!(scalar_for(&value!({ "type": "integer", "exclusiveMaximum": -5 })), -6);
    }

    #[test]
    fn a_string_has_its_format_or_its_least_length() {
        assert_eq!(scalar_for(&value!({ "format": "date" })), "1970-01-01");
        assert_eq!(scalar_for(&value!({ "minLength": 3 })), "xxx");
    }

    #[test]
    fn a_type_that_requires_itself_has_no_sample() {
        let schema = value!({ "properties": { "next": { "$ref": "#" } }, "required": ["next"] });
        assert!(sample(&Schema::new(&schema).unwrap().root(), Fields::Required).is_none());
    }
}
