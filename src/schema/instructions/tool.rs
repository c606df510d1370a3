//! Finds the tools in the schema of a call, and gives each the name by which a model selects it.

use alloc::{format, string::String, string::ToString, vec::Vec};

use crate::error::{Error, Result};
use crate::schema::{Schema, Subschemas};
use crate::value::Value;

/// One kind of call, such as one variant of an enum.
pub(super) struct Tool<'a> {
    pub name: String,
    pub schemas: Subschemas<'a>,
    /// The names of the call's fields, in the order in which the prompt has them.
    pub keys: Vec<&'a str>,
}

impl<'a> Tool<'a> {
    /// Returns a tool for each alternative of `schema`. A schema without alternatives, such as
    /// that of a struct, is one tool.
    pub fn all_in(schema: &'a Schema) -> Result<Vec<Self>> {
        let variants = schema.root().variants();
        let tag = find_tag(&variants);

        let mut tools = Vec::new();
        for (index, schemas) in variants.into_iter().enumerate() {
            if !is_object(&schemas) {
                return Err(Error::unsupported("a tool call has to be an object").with_hint(
                    "put `#[serde(tag = \"action\")]` on the enum, so that each variant is one",
                ));
            }

            let name = name_of(&schemas, tag).unwrap_or_else(|| format!("Tool {}", index + 1));
            let mut keys = ordered_keys(&schemas);
            if let Some(position) = keys.iter().position(|&key| Some(key) == tag) {
                keys[..=position].rotate_right(1);
            }
            tools.push(Self { name, schemas, keys });
        }
        Ok(tools)
    }
}

/// Whether the value may be an object. A schema that has `properties` often does not say so.
pub(super) fn is_object(schemas: &Subschemas<'_>) -> bool {
    schemas.allows("object") || !schemas.keys().is_empty()
}

/// Returns the fields of an object, the required ones first.
///
/// schemars sorts `properties` by name, but keeps `required` in the order of the struct's fields.
/// That order is the one that their author would explain them in.
pub(super) fn ordered_keys<'a>(schemas: &Subschemas<'a>) -> Vec<&'a str> {
    let mut keys = schemas.required_keys();
    for key in schemas.keys() {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    keys
}

/// Returns the key that has one fixed value in every variant, as `action` has in an enum with
/// `#[serde(tag = "action")]`.
fn find_tag<'a>(variants: &[Subschemas<'a>]) -> Option<&'a str> {
    let candidates = variants.first()?.keys();
    candidates
        .into_iter()
        .find(|key| variants.iter().all(|variant| fixed_value(variant, key).is_some()))
}

/// Returns the only value that the field `key` may have, if there is only one.
fn fixed_value(object: &Subschemas<'_>, key: &str) -> Option<Value> {
    match object.member(&key.into()).constants().as_slice() {
        [(value, _)] => Some(value.clone()),
        _ => None,
    }
}

/// Returns the value of the tool's tag, or else the name of an externally tagged variant, or else
/// the schema's title.
fn name_of(schemas: &Subschemas<'_>, tag: Option<&str>) -> Option<String> {
    if let Some(value) = tag.and_then(|tag| fixed_value(schemas, tag)) {
        return Some(as_text(&value));
    }

    // serde writes an externally tagged variant as a closed object with the name as its only key.
    let is_closed = schemas.keyword("additionalProperties").is_some_and(|more| *more == false);
    if let [only_key] = schemas.keys()[..]
        && is_closed
    {
        return Some(only_key.into());
    }
    schemas.keyword("title")?.as_str().map(String::from)
}

/// Returns a scalar as it stands in a block, where every value is a string: without any quotes.
pub(super) fn as_text(scalar: &Value) -> String {
    match scalar.as_str() {
        Some(text) => text.into(),
        None => scalar.to_string(),
    }
}
