//! The [`Output`] that builds a [`Data`] from the events of a value.
//!
//! It keeps a stack of what is still open. Each value that is complete goes into the wrappers at
//! the top of the stack, and then into the container below them.

use alloc::{boxed::Box, vec::Vec};

use super::{Container, Data, Null, Output, Scalar, Wrapper, foreign, refusal};
use crate::error::{Error, Limit, Result, Segment};
use crate::scan;

/// Records one value.
pub(super) struct Recorder {
    /// The wrappers and containers around the next value, innermost last.
    stack: Vec<Open>,
    /// How many containers the stack holds.
    depth: usize,
    max_depth: usize,
    /// The whole value, once its last event has arrived.
    finished: Option<Data>,
}

/// A wrapper or container whose content is not complete yet.
enum Open {
    Wrapper(Wrapper),
    Seq {
        container: Container,
        items: Vec<Data>,
    },
    Map {
        container: Container,
        /// The name from [`Output::open`], which may be a private one of another crate.
        name: &'static str,
        entries: Vec<(Data, Data)>,
        /// The key whose value comes next, or `None` if a key comes next.
        pending_key: Option<Data>,
    },
}

impl Recorder {
    pub fn new(max_depth: usize) -> Self {
        Self { stack: Vec::new(), depth: 0, max_depth, finished: None }
    }

    /// Takes the recorded value, or returns `None` if more of its events are still to come.
    pub fn take_finished(&mut self) -> Option<Data> {
        self.finished.take()
    }

    /// Puts a complete value in its place, as an item, a key, a key's value or the result.
    fn add(&mut self, mut data: Data) {
        while let Some(&Open::Wrapper(wrapper)) = self.stack.last() {
            self.stack.pop();
            data = wrapped(wrapper, data);
        }

        match self.stack.last_mut() {
            Some(Open::Seq { items, .. }) => items.push(data),
            Some(Open::Map { entries, pending_key, .. }) => match pending_key.take() {
                Some(key) => entries.push((key, data)),
                None => *pending_key = Some(data),
            },
            Some(Open::Wrapper(_)) | None => self.finished = Some(data),
        }
    }

    /// Whether the depth limit allows one more container.
    fn may_nest(&self) -> bool {
        if self.depth < self.max_depth {
            return true;
        }
        // The tree of an expression takes up to three containers for each level of the code. The
        // format that prints the code applies the exact limit.
        self.depth <= self.max_depth.saturating_mul(3)
            && self.stack.iter().any(|open| matches!(open, Open::Wrapper(Wrapper::Code)))
    }
}

impl Output for Recorder {
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        self.add(scalar.into());
        Ok(())
    }

    fn null(&mut self, null: Null) -> Result<()> {
        self.add(Data::Null(null));
        Ok(())
    }

    fn wrap(&mut self, wrapper: Wrapper) -> Result<()> {
        self.stack.push(Open::Wrapper(wrapper));
        Ok(())
    }

    fn open(&mut self, container: Container, name: &'static str) -> Result<()> {
        if !self.may_nest() {
            return Err(Limit::Depth(self.max_depth).into());
        }
        self.depth += 1;

        let (container, name) = match container {
            // The driver passes no type names, and under `map_pairs` it comes here for every map.
            _ if name.is_empty() => (container, name),
            Container::List if hashes_or_sorts(name) => (Container::Set, ""),
            Container::Map if hashes_or_sorts(name) => (Container::UnorderedMap, ""),
            _ => (container, name),
        };
        let open = if container.has_keys() {
            Open::Map { container, name, entries: Vec::new(), pending_key: None }
        } else {
            Open::Seq { container, items: Vec::new() }
        };
        self.stack.push(open);
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        self.depth = self.depth.saturating_sub(1);
        let data = match self.stack.pop() {
            Some(Open::Seq { container, items }) => Data::Seq(container, items),
            Some(Open::Map { container, name, entries, pending_key: None }) => {
                if foreign::is_private(name) {
                    foreign::unwrap_private(name, entries)?
                } else {
                    Data::Map(container, entries)
                }
            }
            // A key or a wrapper has not got its value, or nothing is open.
            _ => return Err(refusal::unfinished()),
        };
        self.add(data);
        Ok(())
    }

    fn field(&mut self, name: &'static str) -> Result<()> {
        self.add(Data::Name(name));
        Ok(())
    }

    fn key(&mut self) -> Result<()> {
        // Keys and values alternate, so `add` needs no notice of which comes next.
        Ok(())
    }

    fn item(&mut self) -> Result<()> {
        Ok(())
    }

    fn fail(&mut self, error: Error) -> Error {
        let mut path = Vec::new();
        for open in &self.stack {
            if let Some(segment) = open.path_segment() {
                path.push(segment);
            }
        }
        self.stack.clear();
        error.with_path_prefix(path)
    }
}

impl Open {
    /// The index or key of the member that is being recorded, if there is one.
    fn path_segment(&self) -> Option<Segment> {
        match self {
            Self::Seq { items, .. } => Some(items.len().into()),
            Self::Map { pending_key, .. } => {
                let key = pending_key.as_ref()?.key_text()?;
                Some(Segment::from(&*key))
            }
            Self::Wrapper(_) => None,
        }
    }
}

/// Puts `data` into `wrapper`. The mark for a date merges with its content into one scalar.
fn wrapped(wrapper: Wrapper, data: Data) -> Data {
    match (wrapper, data) {
        (Wrapper::Date, Data::Str(text)) => Data::Date(text),
        (Wrapper::Date, Data::Number(millis)) => {
            Data::Time(millis.to_i128().unwrap_or_default() as i64)
        }
        (wrapper, data) => Data::Wrapped(wrapper, Box::new(data)),
    }
}

/// Whether the collection or iterator with this `type_name` surely chooses the order of its members
/// itself, so that the order is no data to save.
///
/// serde's data model has no sets and says nothing about order, so the name is all there is to go by.
/// Only the outermost collection counts, so a `Vec<HashSet<u8>>` is a list. So is any that is in doubt.
fn hashes_or_sorts(type_name: &str) -> bool {
    let mut is_mapped = false;
    for name in type_name.split('<') {
        let name = name.trim_start_matches('&');
        if let Some(adapter) = name.strip_prefix("core::iter::adapters::") {
            match adapter.rsplit(':').next() {
                Some("Cloned" | "Copied" | "Filter") => {}
                Some("Map" | "FilterMap") => is_mapped = true,
                _ => return false,
            }
        } else if let Some(btree) = name.strip_prefix("alloc::collections::btree::") {
            // A B-tree is sorted by its keys. What is written without them, such as the values of a
            // map from positions to steps, has an order of its own.
            return !is_mapped && !scan::contains(btree, "Values");
        } else {
            return name.starts_with("std::collections::hash::") || name.starts_with("hashbrown::");
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use alloc::collections::{BTreeMap, BTreeSet, btree_map, btree_set};
    use alloc::vec::Vec;
    use core::any::type_name;
    use core::iter::{Chain, Copied, Map};

    use super::{Data, hashes_or_sorts};
    use crate::ser::emit;

    #[test]
    fn the_outermost_collection_decides_about_order() {
        assert!(hashes_or_sorts(type_name::<&BTreeSet<u8>>()));
        assert!(hashes_or_sorts(type_name::<Copied<btree_set::Iter<'_, u8>>>()));
        assert!(!hashes_or_sorts(type_name::<&Vec<BTreeSet<u8>>>()));
        assert!(!hashes_or_sorts("&hashlink::LinkedHashMap<u8, u8>"));
        assert!(!hashes_or_sorts(""));
    }

    #[test]
    fn a_name_that_only_suggests_a_set_keeps_its_order() {
        type Steps<'a> = btree_map::Iter<'a, usize, u8>;
        assert!(hashes_or_sorts(type_name::<Steps<'_>>()));
        assert!(!hashes_or_sorts(type_name::<btree_map::Values<'_, usize, u8>>()));
        assert!(!hashes_or_sorts(type_name::<Map<Steps<'_>, fn((&usize, &u8)) -> u8>>()));
        assert!(!hashes_or_sorts(type_name::<Chain<Steps<'_>, Steps<'_>>>()));
        assert!(!hashes_or_sorts("&app::OrderedHashSet<u8>"));
    }

    #[test]
    fn a_value_that_nests_too_deeply_fails_with_its_path() {
        let value = BTreeMap::from([("rows", (0, [1]))]);
        assert!(Data::record(&emit(&value), 3).is_ok());
        assert_eq!(Data::record(&emit(&value), 2).unwrap_err().path(), "rows[1]");
    }
}
