//! Loads a document as one layer of configuration, for figment and for the `config` crate.
//!
//! Those crates merge their layers before they know the target type, and their values are simpler
//! than ours. So two things that our own loading leaves to the type have to be decided here:
//! whether a Para `time` is a number or a date, and what becomes of a repeated key.

use alloc::format;

use hashbrown::HashSet;

use crate::edit::{Loaded, Place};
use crate::error::{Error, ErrorKind, Found, Result, words};
use crate::settings::DEFAULTS;
use crate::{Format, Map, Value};

/// Loads `text` as a value that has no repeated key, and no number that is also a date.
pub(super) fn load(format: Format, text: &str) -> Result<Value> {
    let mut value = DEFAULTS.from_str(format, text)?;

    // Only Para has times, so only Para pays for finding out how each value is spelled.
    let normalized = if format == Format::Para {
        let loaded = Loaded::without_sites(format.language(), text, &DEFAULTS)?;
        normalize(&mut value, Some(&loaded.place), text)
    } else {
        normalize(&mut value, None, text)
    };
    normalized.map_err(|error| at_repeated_key(error, format, text))?;
    Ok(value)
}

/// Turns each `time` in `value` into a date unless it is written as an integer, and refuses
/// repeated keys. `written` says where `value` and its members are in `text`.
fn normalize(value: &mut Value, written: Option<&Place>, text: &str) -> Result<()> {
    let member = |index: usize| written.and_then(|written| written.members().get(index));

    match value {
        Value::Number(number) => {
            let is_integer = |written: &Place| text[written.span.range()].parse::<i64>().is_ok();
            if let Some(date) = number.as_datetime()
                && !written.is_some_and(is_integer)
            {
                *value = date.into();
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                normalize(item, member(index), text).map_err(|error| error.in_index(index))?;
            }
        }
        Value::Object(map) => {
            refuse_repeated_key(map)?;
            for (index, (key, value)) in map.iter_mut().enumerate() {
                normalize(value, member(index), text).map_err(|error| error.in_key(key))?;
            }
        }
        _ => {}
    }
    Ok(())
}

/// JSPL and LES may repeat a key, but a layer would keep only the last value without a word.
fn refuse_repeated_key(map: &Map) -> Result<()> {
    let mut seen = HashSet::new();
    for key in map.keys() {
        if !seen.insert(key) {
            let name = words::in_backticks(key);
            let message = format!("{name} is repeated, and a layer holds one value for a key");
            return Err(Error::new(ErrorKind::DuplicateKey, message)
                .with_hint("write one entry with a list")
                .value_free()
                .with_found(Some(Found::Key(key.clone()))));
        }
    }
    Ok(())
}

/// Points the error of [`refuse_repeated_key`] at the second entry with its key.
fn at_repeated_key(error: Error, format: Format, text: &str) -> Error {
    let Some(Found::Key(key)) = error.found() else { return error };
    let mut path = error.segments().to_vec();
    path.push(key.as_str().into());

    let entries = super::origin::spans_at(format, text, &path).unwrap_or_default();
    let span = entries.get(1).and_then(|second| second.key.clone());
    error.at(span).locate(text)
}
