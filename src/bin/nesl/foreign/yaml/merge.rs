//! The entries of a map, which its merge key `<<` can take from other maps.
//!
//! The map's own keys win over merged ones wherever they stand, and an earlier source wins over a
//! later one. So `{<<: [{a: 1, b: 1}, {b: 2}], a: 3}` is `{b: 1, a: 3}`.

use std::collections::HashSet;

use granit_parser::{Event, ScalarStyle};
use nesl::tools::{Extent, Shape};
use nesl::{ErrorKind, Value};

use crate::fault::{Fault, Result};
use crate::foreign::reading::Located;

/// What `!!` stands for.
const YAML_TAGS: &str = "tag:yaml.org,2002:";

/// Whether a key asks for a merge. In quotes or with another tag, `<<` is an ordinary key.
pub fn is_merge_key(key: &Event<'_>) -> bool {
    match key {
        Event::Scalar { tag: Some(tag), .. } => {
            tag.suffix_in_namespace(YAML_TAGS).is_some_and(|name| name == "merge")
        }
        Event::Scalar { value, style: ScalarStyle::Plain { .. }, .. } => value == "<<",
        _ => false,
    }
}

/// The entries of a map that is being read.
#[derive(Default)]
pub struct Entries {
    own: Vec<(String, Located)>,
    own_keys: HashSet<String>,
    merge: Option<Merge>,
}

/// What a map's merge key gives.
struct Merge {
    /// How many of the map's own entries come before the merge key.
    position: usize,
    /// Where the merge key's entry is written.
    extent: Extent,
    entries: Vec<(String, Located)>,
}

impl Entries {
    /// Adds an entry that the map itself has.
    pub fn add(&mut self, key: String, member: Located) -> Result<()> {
        if !self.own_keys.insert(key.clone()) {
            let message = format!("duplicate key `{key}`");
            let hint = "remove or rename one of them";
            return Err(Fault::new(ErrorKind::DuplicateKey, message, Some(hint)));
        }
        self.own.push((key, member));
        Ok(())
    }

    /// Adds the entries that the value of a merge key gives, which is one map or a list of maps.
    pub fn add_merged(&mut self, member: Located) -> Result<()> {
        // Readers do not agree on which of two merge keys wins.
        if self.merge.is_some() {
            let hint = "list the maps after one `<<`, as in `<<: [*a, *b]`, where the first wins";
            return Err(Fault::new(ErrorKind::DuplicateKey, "duplicate key `<<`", Some(hint)));
        }
        let extent =
            Extent { start: member.extent.start, end: member.extent.end, ..Extent::default() };
        let sources = match member.value {
            Value::Array(_) => member.into_members(),
            _ => vec![(String::new(), member)],
        };

        let mut entries = Vec::new();
        for (_, source) in sources {
            if !source.value.is_object() {
                let hint = "put the key in quotes if it is text";
                return Err(Fault::new(
                    ErrorKind::InvalidType,
                    "`<<` merges only maps",
                    Some(hint),
                ));
            }
            entries.extend(source.into_members());
        }
        self.merge = Some(Merge { position: self.own.len(), extent, entries });
        Ok(())
    }

    /// The map, with the merged entries that count in the place of the merge key.
    pub fn into_map(self) -> Located {
        let Self { own: mut entries, own_keys: mut taken_keys, merge } = self;
        if let Some(Merge { position, extent, entries: mut merged }) = merge {
            merged.retain(|(key, _)| taken_keys.insert(key.clone()));
            // An entry that an alias brings has no place in this map's text. The first one gets the
            // comments of the merge key.
            if let Some((_, first)) = merged.first_mut()
                && first.extent.start.is_none()
            {
                first.extent = extent;
            }
            entries.splice(position..position, merged);
        }

        let mut map = Located::container(Shape::Object);
        for (key, member) in entries {
            map.push(key, member);
        }
        map
    }
}
