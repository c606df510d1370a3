use nesl::{Map, Value};

use crate::fault::{Fault, Result};
use crate::path;

const MERGE: &str = "<<";

pub fn read(text: &str) -> Result<Value> {
    let (plain, lost) = super::plain(text);
    let value: Value = yaml_serde::from_str(&plain).map_err(|error| {
        let at = lost + error.location().map_or(0, |location| location.index());
        let message = error.to_string();
        Fault::syntax(text, at..at + 1, message.split(" at line ").next().unwrap_or(&message))
    })?;
    let is_blank =
        plain.lines().all(|line| line.trim().is_empty() || line.trim_start().starts_with('#'));
    if is_blank { Ok(Map::new().into()) } else { merged(value, "") }
}

/// The maps that the value of a `<<` key merges in, if it is a map or a list of maps.
fn merge_sources(value: &Value) -> Option<Vec<&Map>> {
    match value {
        Value::Array(items) if !items.is_empty() => items.iter().map(Value::as_object).collect(),
        _ => value.as_object().map(|map| vec![map]),
    }
}

/// Applies merge keys. A map's own keys win, and then the earlier source.
fn merged(value: Value, at: &str) -> Result<Value> {
    let own = match value {
        Value::Object(own) => own,
        Value::Array(items) => {
            return items
                .into_iter()
                .enumerate()
                .map(|(index, item)| merged(item, &path::index(at, index)))
                .collect();
        }
        scalar => return Ok(scalar),
    };
    super::unique_keys(&own, at, "YAML")?;
    let mut map = Map::new();
    for (key, value) in own {
        let value = merged(value, &path::key(at, &key))?;
        let Some(sources) = merge_sources(&value).filter(|_| key == MERGE) else {
            map.insert(key, value);
            continue;
        };
        for (key, value) in sources.into_iter().flatten() {
            if !map.contains_key(key) {
                map.push(key.clone(), value.clone());
            }
        }
    }
    Ok(map.into())
}

pub fn write(value: &Value) -> Result<String> {
    check(value, "")?;
    yaml_serde::to_string(value).map_err(|error| Fault::refusal("", error))
}

fn check(value: &Value, at: &str) -> Result<()> {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .try_for_each(|(index, item)| check(item, &path::index(at, index))),
        Value::Object(map) if map.get(MERGE).and_then(merge_sources).is_some() => Err(
            Fault::refusal(&path::key(at, MERGE), "YAML would read this key as a merge; rename it"),
        ),
        Value::Object(map) => {
            super::unique_keys(map, at, "YAML")?;
            map.iter().try_for_each(|(key, value)| check(value, &path::key(at, key)))
        }
        _ => Ok(()),
    }
}
