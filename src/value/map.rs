//! [`Map`], the entries of an object.
//!
//! A map is a `Vec` of entries, since it has to keep their order and any repeated keys. Most objects
//! are small, and are searched from the end. A larger one also has a hash table of positions.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::{
    fmt,
    hash::{BuildHasher, Hash, Hasher},
    ops,
};

use hashbrown::{DefaultHashBuilder, HashTable};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Entry, OccupiedEntry, VacantEntry, Value};
use crate::sort;

/// The most entries that a map has without a [`KeyIndex`]. This changes only the speed.
const MAX_UNINDEXED: usize = 16;

/// A key and its value.
type Pair = (String, Value);

/// The entries of an object, in the order of the document.
///
/// JSPL and LES may repeat a key. All such entries are kept, and a lookup gives the last. Two maps
/// are equal when each key has the same values, whatever the order of different keys.
///
/// ```
/// let map: nesl::Map = nesl::jspl::from_str("say: 1; wait: 2; say: 3")?;
/// assert_eq!(map.keys().collect::<Vec<_>>(), ["say", "wait", "say"]);
/// assert_eq!(map["say"], 3);
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Map {
    entries: Vec<Pair>,
    /// This is `Some` when there are more than [`MAX_UNINDEXED`] entries, unless a panic has
    /// interrupted [`retain`](Self::retain). It is boxed to keep every `Value` small.
    index: Option<Box<KeyIndex>>,
}

/// Finds the position of each key's last entry. The keys themselves stay in the entries, so every
/// method is given those.
#[derive(Clone)]
struct KeyIndex {
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl KeyIndex {
    /// Indexes all of `entries`.
    fn new(entries: &[Pair]) -> Self {
        let positions = HashTable::with_capacity(entries.len());
        let mut index = Self { positions, hasher: DefaultHashBuilder::default() };
        for position in 0..entries.len() {
            index.insert(entries, position);
        }
        index
    }

    /// Records the entry at `position` as the last one with its key.
    fn insert(&mut self, entries: &[Pair], position: usize) {
        let hash_at = |&at: &usize| self.hasher.hash_one(&entries[at].0);
        let has_same_key = |&at: &usize| entries[at].0 == entries[position].0;
        self.positions.entry(hash_at(&position), has_same_key, hash_at).insert(position);
    }

    /// The position of the last entry with `key`.
    fn find(&self, entries: &[Pair], key: &str) -> Option<usize> {
        self.positions.find(self.hasher.hash_one(key), |&at| entries[at].0 == key).copied()
    }
}

impl Map {
    /// Creates an empty map.
    pub fn new() -> Self {
        Self::default()
    }

    /// Creates an empty map with room for `capacity` entries.
    pub fn with_capacity(capacity: usize) -> Self {
        Self::from_entries(Vec::with_capacity(capacity))
    }

    /// A map of exactly these entries, repeated keys included.
    pub(crate) fn from_entries(entries: Vec<(String, Value)>) -> Self {
        let mut map = Self { entries, index: None };
        map.reindex();
        map
    }

    /// The entries as a slice, for access by position.
    pub(crate) fn entries(&self) -> &[(String, Value)] {
        &self.entries
    }

    /// Builds the index anew, or drops it. This has to follow any change that moves an entry.
    fn reindex(&mut self) {
        let needs_index = self.len() > MAX_UNINDEXED;
        self.index = needs_index.then(|| Box::new(KeyIndex::new(&self.entries)));
    }

    /// The position of the last entry with `key`.
    fn position(&self, key: &str) -> Option<usize> {
        match &self.index {
            Some(index) => index.find(&self.entries, key),
            None => self.entries.iter().rposition(|(other, _)| other == key),
        }
    }

    /// Returns the number of entries, repeated keys included.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Returns whether the map has no entries.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Returns whether an entry has this key.
    pub fn contains_key(&self, key: &str) -> bool {
        self.position(key).is_some()
    }

    /// Returns the value of a key, or its last value if the key is repeated.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.position(key).map(|at| &self.entries[at].1)
    }

    /// Returns a mutable reference to the value of a key, or to its last value if the key is
    /// repeated.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut Value> {
        self.position(key).map(|at| &mut self.entries[at].1)
    }

    /// The value of the entry at the position `index`, which must exist.
    pub(super) fn value_at(&mut self, index: usize) -> &mut Value {
        &mut self.entries[index].1
    }

    /// Returns the key and the value of the last entry with this key.
    pub fn get_key_value(&self, key: &str) -> Option<(&String, &Value)> {
        let (key, value) = &self.entries[self.position(key)?];
        Some((key, value))
    }

    /// Returns the place of a key, at which you can read, change or add its value.
    ///
    /// ```
    /// let mut map = nesl::Map::new();
    /// map.entry("tries").or_insert(0.into());
    /// map.entry("tries").and_modify(|tries| *tries = 3.into()).or_insert(0.into());
    /// assert_eq!(map["tries"], 3);
    /// ```
    pub fn entry(&mut self, key: impl Into<String>) -> Entry<'_> {
        let key = key.into();
        match self.position(&key) {
            Some(index) => Entry::Occupied(OccupiedEntry { map: self, index }),
            None => Entry::Vacant(VacantEntry { map: self, key }),
        }
    }

    /// Replaces the last value of a key and returns the old one, or adds the key at the end.
    ///
    /// ```
    /// let mut map = nesl::Map::new();
    /// assert_eq!(map.insert("port".into(), 80.into()), None);
    /// assert_eq!(map.insert("port".into(), 443.into()), Some(80.into()));
    /// ```
    pub fn insert(&mut self, key: String, value: Value) -> Option<Value> {
        if let Some(old) = self.get_mut(&key) {
            return Some(core::mem::replace(old, value));
        }
        self.push(key, value);
        None
    }

    /// Adds an entry at the end, even if its key is there already.
    ///
    /// ```
    /// let mut map = nesl::Map::new();
    /// map.push("say".into(), 1.into());
    /// map.push("say".into(), 2.into());
    /// assert_eq!(map.len(), 2);
    /// ```
    pub fn push(&mut self, key: String, value: Value) {
        self.entries.push((key, value));
        match &mut self.index {
            Some(index) => index.insert(&self.entries, self.entries.len() - 1),
            None => self.reindex(),
        }
    }

    /// Removes every entry with this key, and returns the last value.
    ///
    /// The other entries keep their order, so this takes time in proportion to the map's size.
    pub fn remove(&mut self, key: &str) -> Option<Value> {
        self.remove_entry(key).map(|(_, value)| value)
    }

    /// Removes every entry with this key as [`remove`](Self::remove) does, and returns the key and
    /// the value of the last.
    pub fn remove_entry(&mut self, key: &str) -> Option<(String, Value)> {
        self.position(key).map(|at| self.remove_at(at))
    }

    /// Removes and returns the entry at the position `index`, and drops all others with its key.
    pub(super) fn remove_at(&mut self, index: usize) -> Pair {
        let pair = self.entries.remove(index);
        self.retain(|other, _| *other != pair.0);
        pair
    }

    /// Removes all entries.
    pub fn clear(&mut self) {
        self.entries.clear();
        self.index = None;
    }

    /// Moves all entries of `other` into this map, adding each as [`insert`](Self::insert) does.
    pub fn append(&mut self, other: &mut Self) {
        self.extend(core::mem::take(other));
    }

    /// Sorts the entries by key. Entries with the same key stay in their order.
    pub fn sort_keys(&mut self) {
        sort::by(&mut self.entries, |a, b| a.0.cmp(&b.0));
        self.reindex();
    }

    /// Keeps only the entries for which `keep` returns `true`.
    pub fn retain(&mut self, mut keep: impl FnMut(&String, &mut Value) -> bool) {
        // If `keep` panics after a removal, no index of the old positions may be left behind.
        self.index = None;
        self.entries.retain_mut(|(key, value)| keep(key, value));
        self.reindex();
    }

    /// Iterates over the entries in order.
    pub fn iter(&self) -> <&Self as IntoIterator>::IntoIter {
        self.entries.iter().map(|(key, value)| (key, value))
    }

    /// Iterates over the entries in order, with mutable references to the values.
    pub fn iter_mut(&mut self) -> <&mut Self as IntoIterator>::IntoIter {
        self.entries.iter_mut().map(|(key, value)| (key, value))
    }

    /// Iterates over the keys in order. A repeated key comes once for each of its entries.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &String> + ExactSizeIterator {
        self.iter().map(|(key, _)| key)
    }

    /// Iterates over the values in order.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        self.iter().map(|(_, value)| value)
    }

    /// Iterates over mutable references to the values, in order.
    pub fn values_mut(
        &mut self,
    ) -> impl DoubleEndedIterator<Item = &mut Value> + ExactSizeIterator {
        self.iter_mut().map(|(_, value)| value)
    }

    /// Consumes the map, and iterates over its values in order.
    pub fn into_values(self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator {
        self.into_iter().map(|(_, value)| value)
    }

    /// The entries sorted by key, as equality and hashing see them. The sort is stable, because the
    /// order of the values of one key does count.
    fn sorted(&self) -> Vec<&(String, Value)> {
        let mut entries: Vec<_> = self.entries.iter().collect();
        sort::by(&mut entries, |a, b| a.0.cmp(&b.0));
        entries
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        if self.len() != other.len() {
            return false;
        }
        // Maps that are compared mostly have their keys in one order, and then need no sorting.
        for (at, (key, _)) in self.entries.iter().enumerate() {
            if *key != other.entries[at].0 {
                return self.sorted() == other.sorted();
            }
        }
        self.entries == other.entries
    }
}

impl Eq for Map {}

/// The hash does not depend on the order of different keys, since equality does not.
impl Hash for Map {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.sorted().hash(state);
    }
}

/// Adds each entry as [`Map::insert`] does, so a key that is there already gets the new value.
impl Extend<(String, Value)> for Map {
    fn extend<I: IntoIterator<Item = (String, Value)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

/// Gives the last value of a key.
///
/// # Panics
///
/// Panics if the key is missing.
impl ops::Index<&str> for Map {
    type Output = Value;

    fn index(&self, key: &str) -> &Value {
        self.get(key).unwrap_or_else(|| panic!("the map has no key {key:?}"))
    }
}

/// Gives the last value of a key.
///
/// # Panics
///
/// Panics if the key is missing.
impl ops::IndexMut<&str> for Map {
    fn index_mut(&mut self, key: &str) -> &mut Value {
        self.get_mut(key).unwrap_or_else(|| panic!("the map has no key {key:?}"))
    }
}

/// Collects every entry. Unlike [`Extend`], this keeps repeated keys.
impl<K: Into<String>, V: Into<Value>> FromIterator<(K, V)> for Map {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        Self::from_entries(
            entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect(),
        )
    }
}

impl IntoIterator for Map {
    type Item = (String, Value);
    type IntoIter = alloc::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.into_iter()
    }
}

impl<'a> IntoIterator for &'a Map {
    type Item = (&'a String, &'a Value);
    type IntoIter = core::iter::Map<core::slice::Iter<'a, Pair>, fn(&'a Pair) -> Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a> IntoIterator for &'a mut Map {
    type Item = (&'a String, &'a mut Value);
    type IntoIter = core::iter::Map<core::slice::IterMut<'a, Pair>, fn(&'a mut Pair) -> Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.entries.iter().map(|(key, value)| (key, value)))
    }
}

/// Reads an object, or an array of `[key, value]` pairs, which is how a format writes a map whose keys
/// it cannot spell.
impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Object(map) => Ok(map),
            Value::Array(items) => from_pairs(&items)
                .ok_or_else(|| de::Error::invalid_type(de::Unexpected::Seq, &"a map")),
            other => Err(de::Error::invalid_type(other.unexpected(), &"a map")),
        }
    }
}

/// Reads `[["a", 1], ["b", 2]]` as a map. Returns `None` if an item is not such a pair.
fn from_pairs(items: &[Value]) -> Option<Map> {
    let mut entries = Vec::with_capacity(items.len());
    for item in items {
        let [Value::String(key), value] = item.as_array()?.as_slice() else {
            return None;
        };
        entries.push((key.clone(), value.clone()));
    }
    Some(Map::from_entries(entries))
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn a_lookup_gives_the_last_value_with_and_without_the_index() {
        let mut map = Map::new();
        for number in 0..2 * MAX_UNINDEXED {
            let key = (number % 3).to_string();
            map.push(key.clone(), number.into());
            assert_eq!(map.get(&key), Some(&number.into()));
        }
        assert!(map.index.is_some());
    }

    #[test]
    fn the_index_follows_entries_that_move() {
        let mut map: Map =
            (0..2 * MAX_UNINDEXED).map(|number| (number.to_string(), number)).collect();
        map.remove("0");
        map.sort_keys();
        for number in 1..2 * MAX_UNINDEXED {
            assert_eq!(map.get(&number.to_string()), Some(&number.into()));
        }
    }
}
