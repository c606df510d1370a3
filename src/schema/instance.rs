//! Converts a document to the JSON that the validator checks, which JSON Schema calls the instance.
//!
//! Some text is read differently depending on the target type. The conversion lets the schema make
//! the same choices, so that a text which loads as a type also fits that type's schema:
//!
//! | Text | The schema wants | JSON |
//! | --- | --- | --- |
//! | `80` in a block | an integer | `80`, and otherwise `"80"` |
//! | A Para `time` | a string | the date, and otherwise its milliseconds |
//! | The arguments of the call `port(80)` | no array | `80`, and otherwise `[80]` |
//! | `[["a", 1]]` | a map | `{"a": 1}` |

use alloc::{string::String, vec::Vec};

use serde_json::Value as Json;

use super::Subschemas;
use crate::edit::{Part, Written};
use crate::error::Segment;
use crate::scan::number::{self, Num};
use crate::ser::Data;
use crate::value::{Number, Value};

/// Whether a format's syntax tells the type of a scalar.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalars {
    /// A string is always a string.
    Typed,
    /// Every scalar is written as a string, as in blocks, and may stand for a number or a bool.
    Textual,
}

/// Converts a value as `schemas` would have it read. Without `schemas`, every value is taken as it
/// is written, which is much cheaper.
pub(super) fn to_json(
    written: Written<'_>,
    schemas: Option<&Subschemas<'_>>,
    scalars: Scalars,
) -> Json {
    match (written.value, schemas) {
        (Data::Map(..), _) => object(written, schemas, scalars),
        (Data::Seq(..), _) => array(written, schemas, scalars),
        (Data::Str(text), Some(schemas)) if scalars == Scalars::Textual => {
            textual_scalar(text, schemas)
        }
        (Data::Str(text) | Data::Date(text), _) => text.as_str().into(),
        (Data::Time(millis), Some(schemas)) => number_or_date(&Number::time(*millis), schemas),
        (Data::Time(millis), None) => Json::from(*millis),
        (Data::Number(number), _) => json_number(*number),
        (Data::Bool(flag), _) => Json::Bool(*flag),
        _ => Json::Null,
    }
}

/// Converts the member at `segment` of a container, to which `container` applies.
fn member_to_json(
    member: Written<'_>,
    segment: &Segment,
    container: Option<&Subschemas<'_>>,
    scalars: Scalars,
) -> Json {
    let schemas = container.map(|container| container.member(segment));
    to_json(member, schemas.as_ref(), scalars)
}

/// Converts an object, by the alternatives of the schema that its tag allows.
fn object(object: Written<'_>, schemas: Option<&Subschemas<'_>>, scalars: Scalars) -> Json {
    // Only a string can rule out an alternative. In a block, a tag that should be the number 1 is
    // still the string "1" at this point.
    let may_have = |key: &str, constant: &Value| match object.position_of_key(key) {
        Some(tag) if constant.is_string() => object.member(tag).value.to_value() == *constant,
        _ => true,
    };
    let schemas = schemas.map(|schemas| schemas.narrowed(&may_have));

    let mut entries = serde_json::Map::new();
    for member in object.members() {
        let segment = Segment::Key(member.key.into());
        let value = member_to_json(member, &segment, schemas.as_ref(), scalars);
        entries.insert(member.key.into(), value);
    }
    Json::Object(entries)
}

/// Converts an array. Where the schema has no use for one, it may stand for something else.
fn array(array: Written<'_>, schemas: Option<&Subschemas<'_>>, scalars: Scalars) -> Json {
    if let Some(schemas) = schemas
        && !schemas.allows("array")
    {
        if let Some(argument) = sole_argument(array)
            && names_a_type_besides_array(schemas)
        {
            return to_json(argument, Some(schemas), scalars);
        }

        let wants_map = schemas.allows("object") && schemas.keys().is_empty();
        if wants_map && let Some(map) = map_from_pairs(array, schemas, scalars) {
            return map;
        }
    }

    let mut items = Vec::with_capacity(array.member_count());
    for (index, item) in array.members().enumerate() {
        items.push(member_to_json(item, &Segment::Index(index), schemas, scalars));
    }
    Json::Array(items)
}

/// The only item of `array`, if that is the argument list of a call with one argument.
fn sole_argument(array: Written<'_>) -> Option<Written<'_>> {
    let is_call = array.site()?.part == Part::Arguments;
    (is_call && array.member_count() == 1).then(|| array.member(0))
}

/// Whether the schema asks for an object or a scalar. One that names no type takes anything.
fn names_a_type_besides_array(schemas: &Subschemas<'_>) -> bool {
    ["object", "string", "integer", "number", "boolean"].iter().any(|name| schemas.allows(name))
}

/// Converts an array of `[key, value]` pairs to an object. Returns `None` for any other array.
fn map_from_pairs(array: Written<'_>, schemas: &Subschemas<'_>, scalars: Scalars) -> Option<Json> {
    let mut entries = serde_json::Map::new();
    for pair in array.members() {
        if pair.member_count() != 2 {
            return None;
        }
        let key = String::from(pair.member(0).value.key_text()?);
        let value =
            member_to_json(pair.member(1), &Segment::Key(key.clone()), Some(schemas), scalars);
        entries.insert(key, value);
    }
    Some(Json::Object(entries))
}

/// Reads a block's string as a bool or a number, if the schema wants that and takes no string.
fn textual_scalar(text: &str, schemas: &Subschemas<'_>) -> Json {
    if schemas.allows("string") {
        return text.into();
    }
    if let Ok(flag) = text.parse()
        && schemas.allows("boolean")
    {
        return Json::Bool(flag);
    }
    if number::is_decimal(text)
        && allows_a_number(schemas)
        && let Ok(number) = Num::parse(text)
    {
        return json_number(number);
    }
    text.into()
}

/// Converts a number. A Para `time` becomes a date if the schema wants a string and takes no number.
fn number_or_date(number: &Number, schemas: &Subschemas<'_>) -> Json {
    if let Some(date) = number.as_datetime()
        && schemas.allows("string")
        && !allows_a_number(schemas)
    {
        return date.as_str().into();
    }
    json_number(number.num())
}

fn allows_a_number(schemas: &Subschemas<'_>) -> bool {
    schemas.allows("integer") || schemas.allows("number")
}

/// Converts a number. serde_json has no 128-bit integers, so those become the nearest float.
fn json_number(number: Num) -> Json {
    match number {
        Num::U64(value) => value.into(),
        Num::I64(value) => value.into(),
        other => other.to_f64().into(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::schema::Schema;

    fn read_as(types: &[&str], text: &str) -> Json {
        textual_scalar(text, &Schema::new(&json!({ "type": types })).unwrap().root())
    }

    #[test]
    fn a_blocks_string_takes_the_type_that_the_schema_wants() {
        assert_eq!(read_as(&["integer"], "80"), json!(80));
        assert_eq!(read_as(&["integer", "boolean"], "true"), json!(true));
    }

    #[test]
    fn a_blocks_string_stays_one_if_it_may_or_must() {
        assert_eq!(read_as(&["integer", "string"], "80"), json!("80"));
        assert_eq!(read_as(&["integer"], "true"), json!("true"));
    }
}
