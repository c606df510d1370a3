//! The result of reading a text in any notation, which is what `convert` passes to a writer.

use nesl::Value;
use nesl::tools::Notes;

/// The value of a text, and what else the text holds.
#[derive(Default)]
pub struct Loaded {
    pub value: Value,
    /// The comments and the digits of numbers, in a tree of the same shape as `value`.
    pub notes: Notes,
    /// How many comments the text has, for the warning when the target cannot hold them.
    pub comment_count: usize,
    /// How many YAML tags the text has that `value` does not keep.
    pub dropped_tag_count: usize,
}

impl From<Value> for Loaded {
    fn from(value: Value) -> Self {
        Self { value, ..Self::default() }
    }
}
