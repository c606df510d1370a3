//! A document as the JSON that a type with this schema would see.

use alloc::{string::String, vec::Vec};

use serde_json::Value as Json;

use super::Subschemas;
use crate::edit::{Part, Written};
use crate::error::Segment;
use crate::scan::number::{self, Num};
use crate::value::Value;

/// `schemas` is needed only where text can be read in several ways.
pub(super) fn json(
    written: &Written<'_>,
    schemas: Option<&Subschemas<'_>>,
    is_textual: bool,
) -> Json {
    let allows = |name: &str| schemas.is_some_and(|schemas| schemas.allows(name));
    let member = |schemas: Option<&Subschemas<'_>>, segment: Segment, member| {
        json(member, schemas.map(|it| it.member(&segment)).as_ref(), is_textual)
    };
    match &written.value {
        Value::Object(_) => {
            let agrees = |key: &str, value: &Value| {
                written
                    .members
                    .iter()
                    .rfind(|member| member.key == key)
                    .is_none_or(|tag| tag.value == *value || !value.is_string())
            };
            let narrowed = schemas.map(|schemas| schemas.narrowed(&agrees));
            written
                .members
                .iter()
                .map(|it| (it.key.clone(), member(narrowed.as_ref(), it.key.as_str().into(), it)))
                .collect()
        }
        Value::Array(_) => reshaped(written, schemas.filter(|_| !allows("array")), is_textual)
            .unwrap_or_else(|| {
                written
                    .members
                    .iter()
                    .enumerate()
                    .map(|(index, it)| member(schemas, index.into(), it))
                    .collect()
            }),
        Value::String(text) if is_textual && !allows("string") => match text.parse() {
            Ok(flag) if allows("boolean") => Json::Bool(flag),
            _ if number::is_decimal(text) && (allows("integer") || allows("number")) => {
                Num::parse(text).map_or_else(|_| text.as_str().into(), from_number)
            }
            _ => text.as_str().into(),
        },
        Value::Number(time)
            if allows("string")
                && !allows("integer")
                && !allows("number")
                && time.as_datetime().is_some() =>
        {
            time.as_datetime().map(|date| String::from(date.as_str())).into()
        }
        Value::Number(number) => from_number(number.num()),
        scalar => {
            scalar.as_str().map(Json::from).or(scalar.as_bool().map(Json::from)).unwrap_or_default()
        }
    }
}

/// The only argument of a call, or a map that is written as pairs.
fn reshaped(
    array: &Written<'_>,
    schemas: Option<&Subschemas<'_>>,
    is_textual: bool,
) -> Option<Json> {
    let is_typed = ["object", "string", "integer", "number", "boolean"]
        .iter()
        .any(|name| schemas.is_some_and(|it| it.allows(name)));
    if let ([only], Some(Part::Arguments), true) =
        (&array.members[..], array.site().map(|site| site.part), is_typed)
    {
        return Some(json(only, schemas, is_textual));
    }
    let schemas =
        schemas.filter(|schemas| schemas.allows("object") && schemas.keys().is_empty())?;
    let pair = |pair: &Written<'_>| {
        let [key, value] = &pair.members[..] else { return None };
        let key: String = key.to_data().key_text()?.into();
        Some((key.clone(), json(value, Some(&schemas.member(&Segment::Key(key))), is_textual)))
    };
    Some(array.members.iter().map(pair).collect::<Option<Vec<_>>>()?.into_iter().collect())
}

fn from_number(number: Num) -> Json {
    match number {
        Num::U64(value) => value.into(),
        Num::I64(value) => value.into(),
        other => other.to_f64().into(),
    }
}
