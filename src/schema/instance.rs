//! Converts a document to the value that the validator checks, which JSON Schema calls the instance.
//!
//! Some text is read differently depending on the target type. The conversion lets the schema make
//! the same choices, so that a text fits a type's schema just if it loads as that type:
//!
//! | Text | The schema wants | Instance |
//! | --- | --- | --- |
//! | `80` in a block | an integer | `80`, and otherwise `"80"` |
//! | A string in heredoc NESL | an array | its lines |
//! | A Para `time` | a string | the date, and otherwise its milliseconds |
//! | `d:2020-01-01T10:00Z` | a `date-time` | `"2020-01-01T10:00:00Z"` |
//! | `0.30000001` | a `float` | `0.3`, which is the nearest `f32` |
//! | The arguments of the call `port(80)` | no array | `80`, and otherwise `[80]` |
//! | `[["a", 1]]`, but not in JSON | a map | `{"a": 1}` |

use alloc::{string::String, string::ToString, vec::Vec};

use super::Subschemas;
use super::validator::formats::{F32, round_to_f32};
use super::walk::names_type;
use crate::edit::{Part, Written};
use crate::error::Segment;
use crate::scan::date::with_seconds;
use crate::scan::number::{self, Num};
use crate::ser::Data;
use crate::value::{Map, Number, Value};

/// How freely the loader of a text's format reads its values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    /// The text is for other programs, which take each value as what it is.
    Json,
    /// A string is always a string, but pairs may stand for a map.
    Typed,
    /// Every scalar is written as a string, as in blocks, and may stand for a number or a bool.
    Textual,
    /// As `Textual`, but without arrays, as in heredoc NESL. The lines of a string stand for one.
    Flat,
}

/// Converts a value as `schemas` would have it read.
pub(super) fn read(written: Written<'_>, schemas: &Subschemas<'_>, dialect: Dialect) -> Value {
    match (written.value, dialect) {
        (Data::Map(..), _) => object(written, schemas, dialect),
        (Data::Seq(..), _) => array(written, schemas, dialect),
        (Data::Str(text), Dialect::Flat)
            if schemas.allows("array") && !schemas.allows("string") =>
        {
            lines(text, schemas)
        }
        (Data::Str(text), Dialect::Textual | Dialect::Flat) => textual_scalar(text, schemas),
        (Data::Date(text), _) => date(text, schemas).into(),
        (Data::Time(millis), _) => time(*millis, schemas),
        (scalar, _) => rounded(scalar.to_value(), schemas),
    }
}

/// Rounds a number to an `f32` if the schema wants one, and no alternative takes a wider type.
fn rounded(mut scalar: Value, schemas: &Subschemas<'_>) -> Value {
    if schemas.has_format(F32) && !schemas.has_format("double") && !schemas.allows("integer") {
        round_to_f32(&mut scalar);
    }
    scalar
}

/// Converts a string to an array as `heredoc::lines` does, with an item for each line that has text.
fn lines(text: &str, schemas: &Subschemas<'_>) -> Value {
    let lines = text.lines().filter(|line| !line.is_empty()).enumerate();
    lines.map(|(index, line)| textual_scalar(line, &schemas.member(&index.into()))).collect()
}

/// Converts an object, by the alternatives of the schema that its tag allows.
fn object(object: Written<'_>, schemas: &Subschemas<'_>, dialect: Dialect) -> Value {
    // Only a string can rule out an alternative. In a block, a tag that should be the number 1 is
    // still the string "1" at this point.
    let may_have = |key: &str, constant: &Value| match object.position_of_key(key) {
        Some(tag) if constant.is_string() => object.member(tag).value.to_value() == *constant,
        _ => true,
    };
    let schemas = schemas.narrowed(&may_have);

    let mut entries = Map::new();
    for member in object.members() {
        let value = read(member, &schemas.member(&member.key.into()), dialect);
        entries.insert(member.key.into(), value);
    }
    Value::Object(entries)
}

/// Converts an array. Where the schema has no use for one, it may stand for something else.
fn array(array: Written<'_>, schemas: &Subschemas<'_>, dialect: Dialect) -> Value {
    if dialect != Dialect::Json && !schemas.allows("array") {
        if let Some(argument) = sole_argument(array)
            && names_a_type_besides_array(schemas)
        {
            return read(argument, schemas, dialect);
        }

        let wants_map = schemas.allows("object") && schemas.keys().is_empty();
        if wants_map && let Some(map) = map_from_pairs(array, schemas, dialect) {
            return Value::Object(map);
        }
    }

    let mut items = Vec::with_capacity(array.member_count());
    for (index, item) in array.members().enumerate() {
        items.push(read(item, &schemas.member(&Segment::Index(index)), dialect));
    }
    Value::Array(items)
}

/// The only item of `array`, if that is the argument list of a call with one argument.
pub(super) fn sole_argument(array: Written<'_>) -> Option<Written<'_>> {
    let is_call = array.site()?.part == Part::Arguments;
    (is_call && array.value.is_array() && array.member_count() == 1).then(|| array.member(0))
}

/// Whether the schema asks for an object or a scalar. One that names no type takes anything.
fn names_a_type_besides_array(schemas: &Subschemas<'_>) -> bool {
    ["object", "string", "integer", "number", "boolean"].iter().any(|name| schemas.allows(name))
}

/// Converts an array of one or more `[key, value]` pairs to a map. Returns `None` for any other.
fn map_from_pairs(array: Written<'_>, schemas: &Subschemas<'_>, dialect: Dialect) -> Option<Map> {
    // All keys come first, so that no value is converted in vain, and then again as an item.
    let keys: Vec<String> = array.members().map(pair_key).collect::<Option<_>>()?;
    if keys.is_empty() {
        return None;
    }

    let mut entries = Map::new();
    for (key, pair) in keys.into_iter().zip(array.members()) {
        let value = read(pair.member(1), &schemas.member(&key.as_str().into()), dialect);
        entries.insert(key, value);
    }
    Some(entries)
}

/// The key of a `[key, value]` pair as text. Returns `None` if `pair` is no array of two items.
pub(super) fn pair_key(pair: Written<'_>) -> Option<String> {
    let [key, _] = pair.value.items()? else { return None };
    key.key_text().map(String::from)
}

/// Reads a block's string as a bool or a number, if the schema wants that and not the string.
fn textual_scalar(text: &str, schemas: &Subschemas<'_>) -> Value {
    let as_string = Value::from(text);
    let parsed = if let Ok(flag) = text.parse::<bool>()
        && schemas.allows("boolean")
    {
        Value::Bool(flag)
    } else if number::is_decimal(text)
        && allows_a_number(schemas)
        && let Ok(number) = Num::parse(text)
    {
        rounded(Number::new(number).into(), schemas)
    } else {
        return as_string;
    };

    if takes_string(schemas, &as_string) { as_string } else { parsed }
}

/// Whether a subschema asks for a string and accepts this one, as `{"enum": ["auto", 1]}` does not
/// accept "1".
fn takes_string(schemas: &Subschemas<'_>, string: &Value) -> bool {
    schemas.iter().any(|it| names_type(it, "string") && !schemas.schema().refuses(it, string))
}

/// The text of a date. NESL may leave out the seconds, which the format `date-time` requires.
fn date(text: &str, schemas: &Subschemas<'_>) -> String {
    if schemas.has_format("date-time") { with_seconds(text) } else { text.into() }
}

/// Converts a Para `time`. It becomes a date if the schema wants a string and takes no number.
fn time(millis: i64, schemas: &Subschemas<'_>) -> Value {
    if let Some(date) = Number::time(millis).as_datetime()
        && schemas.allows("string")
        && !allows_a_number(schemas)
    {
        return date.to_string().into();
    }
    millis.into()
}

fn allows_a_number(schemas: &Subschemas<'_>) -> bool {
    schemas.allows("integer") || schemas.allows("number")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schema::Schema;
    use crate::value;

    fn read_as(schema: &Value, text: &str) -> Value {
        textual_scalar(text, &Schema::new(schema).unwrap().root())
    }

    #[test]
    fn a_blocks_string_takes_the_type_that_the_schema_wants() {
        assert_eq!(read_as(&value!({ "type": "integer" }), "80"), 80);
        assert_eq!(read_as(&value!({ "type": ["integer", "boolean"] }), "true"), true);
        assert_eq!(read_as(&value!({ "enum": ["auto", 1] }), "1"), 1);
    }

    #[test]
    fn a_blocks_string_stays_one_if_it_may_or_must() {
        assert_eq!(read_as(&value!({ "type": ["integer", "string"] }), "80"), "80");
        assert_eq!(read_as(&value!({ "type": "integer" }), "true"), "true");
    }
}
