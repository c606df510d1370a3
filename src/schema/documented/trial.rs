//! Tries an entry out in its document, before it is offered as a line to uncomment.
//!
//! A value can fit its own subschema and still break the document, as when its key needs another
//! key beside it, or rules one out. Only the validator knows that.

use alloc::{string::ToString, vec::Vec};

use super::key_name;
use crate::error::Segment;
use crate::schema::Schema;
use crate::schema::violations::{Search, Subject, Violation};
use crate::ser::{Data, Null};
use crate::value::{Map, Value};

/// How many items of an array take part. Only the first is documented, and each trial checks all.
const MAX_ITEMS: usize = 64;

/// How many bytes of JSON all trials of one text check together, unless that leaves fewer trials
/// than [`MIN_TRIALS`].
const MAX_CHECKED_BYTES: usize = 16 << 20;

const MIN_TRIALS: usize = 256;

/// A document with more violations than this gets no trials, since each would list them all again.
const MAX_KNOWN: usize = 32;

/// A document in which entries can be tried.
pub(super) struct Trial<'a> {
    schema: &'a Schema,
    document: Value,
    /// What is wrong with the document as it is, which no new entry is to blame for.
    known: Vec<Violation>,
    trials_left: usize,
}

impl<'a> Trial<'a> {
    pub fn new(schema: &'a Schema, data: &Data) -> Self {
        let document = as_written(data);
        let known = schema.violations(&document, Search { limit: MAX_KNOWN + 1, ..Search::ALL });
        let affordable = MAX_CHECKED_BYTES / document.to_string().len();
        let trials_left = if known.len() > MAX_KNOWN { 0 } else { affordable.max(MIN_TRIALS) };
        Self { schema, document, known, trials_left }
    }

    /// Whether the document has no new violation if `value` is at `path`, which ends in a key
    /// that is not set. If that cannot be told, the answer is `false`.
    pub fn accepts(&mut self, path: &[Segment], value: Value) -> bool {
        // An error about a whole container could hide one about the new entry.
        let hides =
            |known: &Violation| known.subject == Subject::Value && path.starts_with(&known.path);
        if self.trials_left == 0 || self.known.iter().any(hides) {
            return false;
        }
        self.trials_left -= 1;

        let Some((object, key)) = entry_at(&mut self.document, path) else { return false };
        object.insert(key.into(), value);

        let is_accepted = if self.known.is_empty() {
            self.schema.accepts(&self.document)
        } else {
            let found = self.schema.violations(&self.document, Search::ALL);
            found.iter().all(|it| !it.path.starts_with(path) && self.is_known(it))
        };

        if let Some((object, key)) = entry_at(&mut self.document, path) {
            object.remove(key);
        }
        is_accepted
    }

    fn is_known(&self, violation: &Violation) -> bool {
        self.known.iter().any(|it| it.path == violation.path && it.subject == violation.subject)
    }
}

/// The object in which `path` ends, and the last key of the path. The object need not have that key.
pub(super) fn entry_at<'v, 'p>(
    root: &'v mut Value,
    path: &'p [Segment],
) -> Option<(&'v mut Map, &'p str)> {
    let [object_path @ .., Segment::Key(key)] = path else { return None };
    let mut value = root;
    for segment in object_path {
        value = match segment {
            Segment::Key(key) => value.get_mut(key)?,
            Segment::Index(index) => value.get_mut(*index)?,
        };
    }
    Some((value.as_object_mut()?, key))
}

/// The value that the text of `data` has, with long arrays cut short.
fn as_written(data: &Data) -> Value {
    match data.without_wrappers() {
        Data::Seq(_, items) => items.iter().take(MAX_ITEMS).map(as_written).collect(),
        Data::Map(_, entries) => {
            let is_set = |(_, value): &&(Data, Data)| !matches!(value, Data::Null(Null::None));
            let set = entries.iter().filter(is_set);
            set.map(|(key, value)| (key_name(key), as_written(value))).collect()
        }
        scalar => scalar.to_value(),
    }
}
