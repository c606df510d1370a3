//! Makes up an example call for a tool, and checks it against the schema.
//!
//! A [`Sampler`] gives the smallest value that fits, but `path = ""` or an empty list would teach a
//! model little. So an empty string gets a placeholder and an empty list gets one item, unless the
//! schema would then refuse the call.

use alloc::{format, string::String, string::ToString, vec::Vec};
use core::mem;

use super::Nesting;
use super::tool::{Tool, as_text, ordered_keys};
use crate::Format;
use crate::error::{Error, Result};
use crate::schema::sample::{Fields, Sampler};
use crate::schema::{Schema, Subschemas, validate};
use crate::value::{Map, Value};

/// What an example has for a string about which the schema says nothing.
const PLACEHOLDER: &str = "...";

/// How many empty lists inside one another get an item. In a tree, each new item has another list.
const MAX_FILLED_LISTS: usize = 2;

const GIVE_AN_EXAMPLE: &str =
    "give it one with `#[schemars(example = ...)]`, or with the keyword `examples` in the schema";

/// Returns a call of `tool` that fits `schema`, in the form in which its block is written. It has
/// the required fields, and the optional ones for which the schema has an example.
pub(super) fn call(tool: &Tool<'_>, schema: &Schema, nesting: Nesting) -> Result<Map> {
    let mut call = Map::new();
    for &key in &tool.keys {
        let field = tool.schemas.member(&key.into());
        if tool.schemas.requires(key) || field.keyword("examples").is_some() {
            let Some(value) = smallest_value(&field) else {
                return Err(no_example("none can be derived from its schema").in_key(key));
            };
            call.insert(key.into(), value);
        }
    }

    let mut fuller_call = call.clone();
    for (key, value) in &mut fuller_call {
        fill(value, &tool.schemas.member(&key.as_str().into()), MAX_FILLED_LISTS);
    }
    if check(&fuller_call, schema).is_ok() {
        call = fuller_call;
    } else {
        check(&call, schema)?;
    }

    for (key, value) in &mut call {
        order_keys(value, &tool.schemas.member(&key.as_str().into()));
    }
    if nesting == Nesting::Flat {
        for value in call.values_mut() {
            if let Value::Array(items) = value {
                *value = items.iter().map(as_text).collect::<Vec<String>>().join("\n").into();
            }
        }
    }
    Ok(call)
}

/// Returns the schema's own example if it has one, since that was written to be shown. Otherwise
/// returns the smallest value that fits.
fn smallest_value(schemas: &Subschemas<'_>) -> Option<Value> {
    if let Some(example) = schemas.keyword("examples").and_then(|examples| examples.get(0)) {
        return Some(example.clone());
    }
    Sampler::new(Fields::Required).value(schemas, 0)
}

/// Gives each empty string in `value` a placeholder, and each empty list one item, up to
/// `new_levels` lists inside one another.
fn fill(value: &mut Value, schemas: &Subschemas<'_>, mut new_levels: usize) {
    match value {
        Value::String(text) if text.is_empty() => text.push_str(PLACEHOLDER),
        Value::Array(items) => {
            if items.is_empty() && new_levels > 0 {
                items.extend(smallest_value(&schemas.member(&0.into())));
                new_levels -= 1;
            }
            for (index, item) in items.iter_mut().enumerate() {
                fill(item, &schemas.member(&index.into()), new_levels);
            }
        }
        Value::Object(entries) => {
            for (key, entry) in entries {
                fill(entry, &schemas.member(&key.as_str().into()), new_levels);
            }
        }
        _ => {}
    }
}

/// Puts the keys of each object in `value` in the order in which the prompt lists its fields. Keys
/// that are no fields, such as those of a map, follow in their own order.
fn order_keys(value: &mut Value, schemas: &Subschemas<'_>) {
    let variant = schemas.narrowed_to(value);
    match value {
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                order_keys(item, &schemas.member(&index.into()));
            }
        }
        Value::Object(entries) => {
            let mut others = mem::take(entries);
            for key in ordered_keys(&variant) {
                entries.extend(others.remove_entry(key));
            }
            entries.append(&mut others);

            for (key, entry) in entries {
                order_keys(entry, &variant.member(&key.as_str().into()));
            }
        }
        _ => {}
    }
}

/// Checks a call against the whole schema. The error has the path of the first value that is refused.
fn check(call: &Map, schema: &Schema) -> Result<()> {
    // A value prints as JSON, and every JSON text is JSPL.
    let json = Value::Object(call.clone()).to_string();
    match validate(Format::Jspl, &json, schema).first() {
        None => Ok(()),
        Some(violation) => {
            let reason = format!("the one that was made up is refused: {}", violation.message());
            Err(no_example(&reason).with_path_prefix(violation.segments().iter().cloned()))
        }
    }
}

fn no_example(reason: &str) -> Error {
    Error::unsupported(format!("this needs an example, and {reason}")).with_hint(GIVE_AN_EXAMPLE)
}
