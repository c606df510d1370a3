//! Paths as people type them on the command line, where `servers.1` may stand for `servers[1]`.

use nesl::{Path, Segment, Value};

use crate::fault::{Fault, Result};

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

fn member<'v>(container: &'v Value, segment: &Segment) -> Option<&'v Value> {
    match segment {
        Segment::Key(key) => container.get(key),
        Segment::Index(index) => container.get(*index),
        _ => None,
    }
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
