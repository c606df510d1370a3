//! `nesl set`.

use nesl::Value;

use crate::fault::{Fault, Result};
use crate::files::{self, Input};
use crate::foreign::json;
use crate::notation::Notation;
use crate::path;

/// How the user's text is to be taken.
pub enum Given<'a> {
    Text(&'a str),
    Json(&'a str),
    /// As it best fits the value that it replaces.
    Guessed(&'a str),
}

pub fn set(input: &Input<'_>, from: Option<Notation>, at: &str, given: &Given<'_>) -> Result<()> {
    type Read = fn(&str) -> nesl::Result<Value>;
    type Update = fn(&str, &Value) -> nesl::Result<String>;
    let notation = Notation::of_input(input, from)?;
    let (read, update): (Read, Update) = match notation {
        Notation::Nesl => (|text| nesl::from_str(text), nesl::update),
        Notation::Para => (|text| nesl::para::from_str(text), nesl::para::update),
        Notation::Jspl => (|text| nesl::jspl::from_str(text), nesl::jspl::update),
        _ => {
            return Err(Fault::usage(
                "`set` is not supported for this format; it works on NESL, Para and JSPL",
            ));
        }
    };
    let mut document = read(&input.text)?;
    let slot = path::follow(&mut document, &path::parse(at)?, true)?;
    *slot = match *given {
        Given::Text(text) => text.into(),
        Given::Json(text) => json::read(text).map_err(|fault| {
            Fault::usage(format!("the value is not JSON: {}", fault.error.message()))
        })?,
        Given::Guessed(text) => guess(text, slot, notation, read)?,
    };
    if slot.is_null() && notation == Notation::Nesl {
        return Err(Fault::refusal(at, "NESL cannot hold null; use --string for the word"));
    }
    let updated = update(&input.text, &document)?;
    if updated != input.text {
        files::replace(input.path, &input.encode(updated))?;
    }
    Ok(())
}

fn guess(
    text: &str,
    old: &Value,
    notation: Notation,
    read: fn(&str) -> nesl::Result<Value>,
) -> Result<Value> {
    let is_container = text.starts_with(['[', '{']);
    let is_native = match notation {
        Notation::Nesl => {
            is_container
                || text.starts_with("d:")
                || (text.starts_with([':', '|']) && !text.starts_with("::"))
        }
        _ => is_container && notation == Notation::Jspl,
    };
    let parsed = json::read(text).ok().or_else(|| read(text).ok().filter(|_| is_native));
    let date = text.parse::<nesl::Datetime>().ok();
    Ok(match (old, parsed) {
        (Value::String(_), Some(Value::Number(_) | Value::Bool(_)) | None) => text.into(),
        (Value::Number(old), Some(Value::Number(new))) if old.is_f64() => new.as_f64().into(),
        (_, Some(value)) => value,
        (Value::Datetime(_), None) if date.is_some() => date.into(),
        (Value::Number(old), None) if old.as_datetime().is_some() && date.is_some() => {
            read(&format!("time_ :: time is \"{text}\""))?["time_"].clone()
        }
        (_, None) if is_container => {
            return Err(Fault::usage(
                "the value is no valid array or object; use --string for text",
            ));
        }
        (_, None) => text.into(),
    })
}
