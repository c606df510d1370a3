//! Paths such as `servers[2].port` and `routes["/a b"]`, as errors print them.

use nesl::{Map, Value};

use crate::fault::{Fault, Result};

pub enum Step {
    Key(String),
    Index(usize),
}

pub fn key(at: &str, key: &str) -> String {
    if key.is_empty() || !key.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-')) {
        return format!("{at}[{}]", Value::from(key));
    }
    if at.is_empty() { key.into() } else { format!("{at}.{key}") }
}

pub fn index(at: &str, index: usize) -> String {
    format!("{at}[{index}]")
}

pub fn parse(path: &str) -> Result<Vec<Step>> {
    let malformed = || {
        Fault::usage(format!(
            "`{path}` is not a path; write one like `servers[2].port` or `routes[\"/a\"]`"
        ))
    };
    let mut rest = if path == "." { "" } else { path };
    let mut steps = Vec::new();
    while !rest.is_empty() {
        let (step, after) =
            if let Some(quoted) = rest.strip_prefix('[').filter(|inner| inner.starts_with('"')) {
                let mut strings = serde_json::Deserializer::from_str(quoted).into_iter::<String>();
                let key = strings.next().and_then(|key| key.ok()).ok_or_else(malformed)?;
                (
                    Step::Key(key),
                    quoted[strings.byte_offset()..].strip_prefix(']').ok_or_else(malformed)?,
                )
            } else if let Some((digits, after)) =
                rest.strip_prefix('[').and_then(|inner| inner.split_once(']'))
            {
                (Step::Index(digits.parse().map_err(|_| malformed())?), after)
            } else {
                let name = rest
                    .strip_prefix('.')
                    .or(steps.is_empty().then_some(rest))
                    .ok_or_else(malformed)?;
                let end = Some(name.find(['.', '[']).unwrap_or(name.len()))
                    .filter(|&end| end > 0)
                    .ok_or_else(malformed)?;
                (Step::Key(name[..end].into()), &name[end..])
            };
        steps.push(step);
        rest = after;
    }
    Ok(steps)
}

/// The value at the end of `steps`. With `create`, missing keys and the index just past the end
/// of an array are added, as null.
pub fn follow<'a>(mut value: &'a mut Value, steps: &[Step], create: bool) -> Result<&'a mut Value> {
    let mut at = String::new();
    for step in steps {
        if create && value.is_null() {
            *value = if matches!(step, Step::Key(_)) {
                Map::new().into()
            } else {
                Value::Array(Vec::new())
            };
        }
        let position = match step {
            Step::Key(name) => name.parse().ok(),
            Step::Index(position) => Some(*position),
        };
        value = match (value, step, position) {
            (Value::Array(items), _, Some(position)) => {
                at = index(&at, position);
                let len = items.len();
                items.extend((create && position == len).then_some(Value::Null));
                items.get_mut(position).ok_or_else(|| {
                    Fault::refusal(&at, format!("no such item; the array has {len}"))
                })?
            }
            (Value::Object(map), Step::Key(name), _) => {
                at = key(&at, name);
                if create && !map.contains_key(name) {
                    map.push(name.clone(), Value::Null);
                }
                let known = map
                    .keys()
                    .take(12)
                    .map(|key| format!("`{key}`"))
                    .collect::<Vec<_>>()
                    .join(", ");
                let hint = if known.is_empty() {
                    "the object is empty".into()
                } else {
                    format!("the object has {known}")
                };
                map.get_mut(name)
                    .ok_or_else(|| Fault::refusal(&at, format!("no such key; {hint}")))?
            }
            (_, Step::Key(name), _) => {
                return Err(Fault::refusal(
                    &key(&at, name),
                    "no such key; what comes before it is no object",
                ));
            }
            (_, Step::Index(position), _) => {
                return Err(Fault::refusal(
                    &index(&at, *position),
                    "no such item; what comes before it is no array",
                ));
            }
        };
    }
    Ok(value)
}
