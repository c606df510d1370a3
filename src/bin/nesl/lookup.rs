//! Paths as people type them on the command line, where `servers.1` may stand for `servers[1]`.

use nesl::{ErrorKind, Path, Segment, Value};

use crate::fault::{Fault, Result};

/// How many keys of an object an error lists.
const MAX_LISTED_KEYS: usize = 12;

/// Parses a path, and turns each number that follows an array of `root` into an index.
///
/// In `{ l = [5, 6], m = { "1" = 7 } }`, `l.1` becomes `l[1]`, and `m.1` keeps its key. The path
/// need not exist, since `set` can add it.
pub fn parse_path(text: &str, root: &Value) -> Result<Vec<Segment>> {
    let path: Path = text.parse().map_err(|error| Fault::from(error).blame_usage())?;
    let mut segments = path.to_vec();

    let mut container = root;
    for segment in &mut segments {
        if container.is_array()
            && let Segment::Key(key) = segment
            && let Ok(index) = key.parse()
        {
            *segment = Segment::Index(index);
        }
        let Some(next) = member(container, segment) else { break };
        container = next;
    }
    Ok(segments)
}

/// The value at `path`, for `get`, whose input may be in a foreign notation and so is no
/// `Document`.
pub fn value_at<'v>(root: &'v Value, path: &[Segment]) -> Result<&'v Value> {
    let mut value = root;
    for (position, segment) in path.iter().enumerate() {
        value = member(value, segment)
            .ok_or_else(|| no_such_member(value, segment).with_path_prefix(&path[..=position]))?;
    }
    Ok(value)
}

fn member<'v>(container: &'v Value, segment: &Segment) -> Option<&'v Value> {
    match segment {
        Segment::Key(key) => container.get(key),
        Segment::Index(index) => container.get(*index),
        _ => None,
    }
}

/// The fault for a `segment` that `container` lacks. It says what is there instead.
fn no_such_member(container: &Value, segment: &Segment) -> Fault {
    let missing = match segment {
        Segment::Key(_) => "no such key",
        Segment::Index(_) => "no such item",
        _ => "no such member",
    };
    let present = match container {
        Value::Object(map) if map.is_empty() => "the object is empty".into(),
        Value::Object(map) => {
            let keys: Vec<_> =
                map.keys().take(MAX_LISTED_KEYS).map(|key| format!("`{key}`")).collect();
            format!("the object has {}", keys.join(", "))
        }
        Value::Array(items) => format!("the array has {}", items.len()),
        _ => "what comes before it is no object or array".into(),
    };
    Fault::new(ErrorKind::MissingField, format_args!("{missing}; {present}"), None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_an_index_only_after_an_array() {
        let root = nesl::value!({ "l": [5, 6], "m": { "1": 7 } });
        let last_segment = |text| parse_path(text, &root).unwrap().pop().unwrap();
        assert_eq!(last_segment("l.1"), Segment::Index(1));
        assert_eq!(last_segment("l.9"), Segment::Index(9));
        assert_eq!(last_segment("m.1"), Segment::from("1"));
        assert_eq!(last_segment("missing.1"), Segment::from("1"));
    }
}
