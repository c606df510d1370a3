//! Makes up bools, numbers and strings. The caller drops those that the schema refuses.

use alloc::{string::String, vec, vec::Vec};

use super::min_len;
use crate::schema::Subschemas;
use crate::value::Value;

/// The values to try for the type `type_name`, the best first.
pub(super) fn candidates(type_name: &str, schemas: &Subschemas<'_>) -> Vec<Value> {
    match type_name {
        "boolean" => vec![false.into(), true.into()],
        "integer" => integers(schemas),
        "number" => floats(schemas).into_iter().map(Value::from).collect(),
        "string" => Vec::from_iter(string(schemas).map(Value::from)),
        _ => Vec::new(),
    }
}

/// The bounds on one side that are numbers. Draft 4 has a bool for `exclusiveMinimum`.
fn bounds<'a>(schemas: &Subschemas<'a>, keywords: [&str; 2]) -> Vec<&'a Value> {
    let all = schemas.iter().flat_map(|schema| keywords.map(|keyword| &schema[keyword]));
    all.filter(|bound| bound.is_number()).collect()
}

const LOWER: [&str; 2] = ["minimum", "exclusiveMinimum"];
const UPPER: [&str; 2] = ["maximum", "exclusiveMaximum"];

/// Zero moved into the bounds, and its neighbours, since a bound may be exclusive.
fn integers(schemas: &Subschemas<'_>) -> Vec<Value> {
    let whole = |bound: &Value| bound.as_number()?.as_i128().or(Some(bound.as_f64()? as i128));
    let least = bounds(schemas, LOWER).into_iter().filter_map(whole).max();
    let most = bounds(schemas, UPPER).into_iter().filter_map(whole).min();
    let step = schemas.keyword("multipleOf").and_then(whole).unwrap_or(1).max(1);

    let nearest = least.unwrap_or(0).max(0).min(most.unwrap_or(i128::MAX));
    let multiple = nearest / step * step;
    [multiple, multiple.saturating_add(step), multiple.saturating_sub(step)].map(Value::from).into()
}

/// Zero moved into the bounds, its neighbours, and the middle of a range that is too narrow for
/// those.
fn floats(schemas: &Subschemas<'_>) -> Vec<f64> {
    let least = bounds(schemas, LOWER).into_iter().filter_map(Value::as_f64).reduce(f64::max);
    let most = bounds(schemas, UPPER).into_iter().filter_map(Value::as_f64).reduce(f64::min);

    let nearest = least.unwrap_or(0.0).max(0.0).min(most.unwrap_or(f64::MAX));
    let mut floats = vec![nearest, nearest + 1.0, nearest - 1.0];
    if let Some(step) = schemas.keyword("multipleOf").and_then(Value::as_f64) {
        let multiple = (nearest / step).trunc() * step;
        floats.extend([multiple, multiple + step, multiple - step]);
    }
    if let (Some(least), Some(most)) = (least, most) {
        floats.push(least.midpoint(most));
    }
    floats.retain(|float| float.is_finite());
    floats
}

/// A string of the schema's format, or else the shortest one. No string is derived from a pattern.
fn string(schemas: &Subschemas<'_>) -> Option<String> {
    let text = match schemas.keyword("format").and_then(Value::as_str) {
        Some("date") => "1970-01-01",
        Some("date-time") => "1970-01-01T00:00:00Z",
        Some("partial-date-time") => "1970-01-01T00:00:00",
        Some("time") => "00:00:00Z",
        Some("partial-time") => "00:00:00",
        Some("duration") => "PT0S",
        Some("ip" | "ipv4") => "127.0.0.1",
        Some("ipv6") => "::1",
        Some("hostname" | "idn-hostname") => "example.com",
        Some("email" | "idn-email") => "name@example.com",
        Some("uri" | "iri" | "url") => "https://example.com/",
        Some("uuid") => "00000000-0000-0000-0000-000000000000",
        _ => return Some("x".repeat(min_len(schemas, "minLength")?)),
    };
    Some(text.into())
}

#[cfg(test)]
mod tests {
    use crate::schema::sample::tests::sample_of;
    use crate::value;

    #[test]
    fn a_number_is_as_near_to_zero_as_its_bounds_allow() {
        for (schema, number) in [
            (value!({ "type": "integer", "minimum": -5 }), value!(0)),
            (value!({ "type": "integer", "minimum": 1.5 }), value!(2)),
            (value!({ "type": "integer", "exclusiveMaximum": -5 }), value!(-6)),
            (value!({ "type": "integer", "minimum": 7, "multipleOf": 5 }), value!(10)),
            (value!({ "exclusiveMinimum": 0, "exclusiveMaximum": 1 }), value!(0.5)),
        ] {
            assert_eq!(sample_of(&schema), Some(number), "{schema}");
        }
    }

    #[test]
    fn a_string_has_its_format_or_its_least_length() {
        assert_eq!(sample_of(&value!({ "format": "date" })).unwrap(), "1970-01-01");
        assert_eq!(sample_of(&value!({ "minLength": 3 })).unwrap(), "xxx");
        assert_eq!(sample_of(&value!({ "pattern": "^[a-z]+$" })), None);
    }
}
