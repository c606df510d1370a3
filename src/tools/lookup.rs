//! The path lookup of a `Document`, for a value that may come from a foreign notation.

use alloc::vec::Vec;

use crate::Value;
use crate::edit::{Loaded, Place};
use crate::error::{Result, Segment};
use crate::ser::{Data, Null};

/// The index of each member that `path` leads through.
///
/// # Errors
///
/// Fails as [`Document::get`](crate::Document::get) does if there is no such value.
pub fn member_indices(root: &Value, path: &[Segment]) -> Result<Vec<usize>> {
    outline(root, path.len()).indices(path)
}

/// The keys and items of the first `levels` levels of a value, which is all that a lookup reads.
fn outline(value: &Value, levels: usize) -> Loaded {
    match value {
        Value::Array(items) if levels > 0 => {
            let items = items.iter().map(|item| outline(item, levels - 1));
            Loaded::array(Place::default(), items.collect())
        }
        Value::Object(map) if levels > 0 => {
            let entries = map.iter().map(|(key, value)| (key.clone(), outline(value, levels - 1)));
            Loaded::object(Place::default(), entries.collect())
        }
        _ => Loaded { value: Data::Null(Null::Unit), place: Place::default() },
    }
}
