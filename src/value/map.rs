use alloc::{boxed::Box, string::String, vec::Vec};
use core::{
    fmt,
    hash::{BuildHasher, Hash, Hasher},
    ops,
};

use hashbrown::{DefaultHashBuilder, HashTable};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Entry, OccupiedEntry, VacantEntry, Value};

/// Up to this many entries, a search needs no index.
const FEW: usize = 16;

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
    entries: Vec<(String, Value)>,
    index: Option<Box<Index>>,
}

/// The position of each key's last entry.
#[derive(Clone)]
struct Index {
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl Index {
    fn note(&mut self, entries: &[(String, Value)], at: usize) {
        let hash = |&at: &usize| self.hasher.hash_one(&entries[at].0);
        self.positions
            .entry(hash(&at), |&other| entries[other].0 == entries[at].0, hash)
            .insert(at);
    }
}

impl Map {
    /// An empty map.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty map with room for this many entries.
    pub fn with_capacity(capacity: usize) -> Self {
        Self::from_entries(Vec::with_capacity(capacity))
    }

    pub(crate) fn from_entries(entries: Vec<(String, Value)>) -> Self {
        let mut map = Self { entries, index: None };
        map.reindex();
        map
    }

    pub(crate) fn entries(&self) -> &[(String, Value)] {
        &self.entries
    }

    fn reindex(&mut self) {
        self.index = (self.len() > FEW).then(|| {
            let positions = HashTable::with_capacity(self.len());
            let mut index = Box::new(Index { positions, hasher: DefaultHashBuilder::default() });
            (0..self.len()).for_each(|at| index.note(&self.entries, at));
            index
        });
    }

    fn position(&self, key: &str) -> Option<usize> {
        let Some(index) = &self.index else {
            return self.entries.iter().rposition(|(other, _)| other == key);
        };
        index.positions.find(index.hasher.hash_one(key), |&at| self.entries[at].0 == key).copied()
    }

    /// The number of entries, repeated keys included.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether an entry has this key.
    pub fn contains_key(&self, key: &str) -> bool {
        self.position(key).is_some()
    }

    /// The last value of a key.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.position(key).map(|at| &self.entries[at].1)
    }

    /// The last value of a key.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut Value> {
        self.position(key).map(|at| &mut self.entries[at].1)
    }

    pub(super) fn value_at(&mut self, index: usize) -> &mut Value {
        &mut self.entries[index].1
    }

    /// The last entry of a key.
    pub fn get_key_value(&self, key: &str) -> Option<(&String, &Value)> {
        self.position(key).map(|at| (&self.entries[at].0, &self.entries[at].1))
    }

    /// The place of a key, to read, change or add its value.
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

    /// Replaces the last value of a key and returns it, or adds the key at the end.
    pub fn insert(&mut self, key: String, value: Value) -> Option<Value> {
        if let Some(old) = self.get_mut(&key) {
            return Some(core::mem::replace(old, value));
        }
        self.push(key, value);
        None
    }

    /// Adds an entry at the end, even if its key is there already.
    pub fn push(&mut self, key: String, value: Value) {
        self.entries.push((key, value));
        match &mut self.index {
            Some(index) => index.note(&self.entries, self.entries.len() - 1),
            None => self.reindex(),
        }
    }

    /// Removes every entry of a key and returns the last value. It keeps the order, and so takes
    /// time in proportion to the map's size.
    pub fn remove(&mut self, key: &str) -> Option<Value> {
        self.remove_entry(key).map(|(_, value)| value)
    }

    /// As [`remove`](Self::remove), and returns the key too.
    pub fn remove_entry(&mut self, key: &str) -> Option<(String, Value)> {
        self.position(key).map(|at| self.remove_at(at))
    }

    pub(super) fn remove_at(&mut self, index: usize) -> Pair {
        let pair = self.entries.remove(index);
        self.retain(|other, _| *other != pair.0);
        pair
    }

    /// Removes all entries.
    pub fn clear(&mut self) {
        self.retain(|_, _| false);
    }

    /// Moves all entries of `other` here, each as by [`insert`](Self::insert).
    pub fn append(&mut self, other: &mut Self) {
        self.extend(core::mem::take(other));
    }

    /// Sorts the entries by key. Those of one key stay in order.
    pub fn sort_keys(&mut self) {
        self.entries.sort_by(|a, b| a.0.cmp(&b.0));
        self.reindex();
    }

    /// Keeps the entries for which `keep` is true.
    pub fn retain(&mut self, mut keep: impl FnMut(&String, &mut Value) -> bool) {
        self.entries.retain_mut(|(key, value)| keep(key, value));
        self.reindex();
    }

    /// The entries in order.
    pub fn iter(&self) -> <&Self as IntoIterator>::IntoIter {
        self.entries.iter().map(|(key, value)| (key, value))
    }

    /// The entries in order, with values that can be changed.
    pub fn iter_mut(&mut self) -> <&mut Self as IntoIterator>::IntoIter {
        self.entries.iter_mut().map(|(key, value)| (key, value))
    }

    /// The keys in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &String> + ExactSizeIterator {
        self.iter().map(|(key, _)| key)
    }

    /// The values in order.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        self.iter().map(|(_, value)| value)
    }

    /// The values in order, which can be changed.
    pub fn values_mut(
        &mut self,
    ) -> impl DoubleEndedIterator<Item = &mut Value> + ExactSizeIterator {
        self.iter_mut().map(|(_, value)| value)
    }

    /// Takes the values in order.
    pub fn into_values(self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator {
        self.into_iter().map(|(_, value)| value)
    }

    /// The entries by key. Those of one key stay in order.
    fn sorted(&self) -> Vec<&(String, Value)> {
        let mut entries: Vec<_> = self.entries.iter().collect();
        entries.sort_by_key(|(key, _)| key);
        entries
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        if self.keys().eq(other.keys()) {
            return self.values().eq(other.values());
        }
        self.len() == other.len() && self.sorted() == other.sorted()
    }
}

impl Eq for Map {}

/// As for equality, the order of different keys does not count.
impl Hash for Map {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.sorted().hash(state);
    }
}

/// Each entry is added as by [`Map::insert`].
impl Extend<(String, Value)> for Map {
    fn extend<I: IntoIterator<Item = (String, Value)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

/// Panics if the key is missing.
impl ops::IndexMut<&str> for Map {
    fn index_mut(&mut self, key: &str) -> &mut Value {
        self.get_mut(key).unwrap_or_else(|| panic!("the map has no key {key:?}"))
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

/// Panics if the key is missing.
impl ops::Index<&str> for Map {
    type Output = Value;

    fn index(&self, key: &str) -> &Value {
        self.get(key).unwrap_or_else(|| panic!("the map has no key {key:?}"))
    }
}

/// Keeps repeated keys.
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

type Pair = (String, Value);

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

impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let not_pairs = |other: &Value| de::Error::invalid_type(other.unexpected(), &"a map");
        match Value::deserialize(deserializer)? {
            Value::Object(map) => Ok(map),
            Value::Array(pairs) => pairs
                .into_iter()
                .map(|pair| match pair.as_array().map(Vec::as_slice) {
                    Some([Value::String(key), value]) => Ok((key.clone(), value.clone())),
                    _ => Err(not_pairs(&Value::Array(Vec::new()))),
                })
                .collect(),
            other => Err(not_pairs(&other)),
        }
    }
}
