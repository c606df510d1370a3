//! The entry API of [`Map`], which finds a key once and then reads, changes, adds or removes it.

use alloc::string::String;

use super::{Map, Value};

/// The place of a key in a [`Map`]. See [`Map::entry`] for an example.
///
/// If the key is repeated, this is the place of its last value.
#[derive(Debug)]
pub enum Entry<'a> {
    /// The map lacks the key.
    Vacant(VacantEntry<'a>),
    /// The map has the key.
    Occupied(OccupiedEntry<'a>),
}

/// The place of a key that a [`Map`] lacks.
#[derive(Debug)]
pub struct VacantEntry<'a> {
    pub(super) map: &'a mut Map,
    pub(super) key: String,
}

/// The place of a key that a [`Map`] has.
#[derive(Debug)]
pub struct OccupiedEntry<'a> {
    pub(super) map: &'a mut Map,
    /// The position of the last entry with the key.
    pub(super) index: usize,
}

impl<'a> Entry<'a> {
    /// Returns the key.
    pub fn key(&self) -> &String {
        match self {
            Self::Vacant(entry) => entry.key(),
            Self::Occupied(entry) => entry.key(),
        }
    }

    /// Returns the value, after adding `default` if the key is missing.
    pub fn or_insert(self, default: Value) -> &'a mut Value {
        self.or_insert_with(|| default)
    }

    /// Returns the value, after adding the result of `default` if the key is missing.
    pub fn or_insert_with(self, default: impl FnOnce() -> Value) -> &'a mut Value {
        match self {
            Self::Vacant(entry) => entry.insert(default()),
            Self::Occupied(entry) => entry.into_mut(),
        }
    }

    /// Calls `change` on the value, if the map has the key.
    #[must_use]
    pub fn and_modify(mut self, change: impl FnOnce(&mut Value)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            change(entry.get_mut());
        }
        self
    }
}

impl<'a> VacantEntry<'a> {
    /// Returns the key.
    pub fn key(&self) -> &String {
        &self.key
    }

    /// Adds the key at the end of the map, and returns a reference to its value.
    pub fn insert(self, value: Value) -> &'a mut Value {
        let index = self.map.len();
        self.map.push(self.key, value);
        self.map.value_at(index)
    }
}

impl<'a> OccupiedEntry<'a> {
    /// Returns the key.
    pub fn key(&self) -> &String {
        &self.map.entries()[self.index].0
    }

    /// Returns the value.
    pub fn get(&self) -> &Value {
        &self.map.entries()[self.index].1
    }

    /// Returns a mutable reference to the value.
    pub fn get_mut(&mut self) -> &mut Value {
        self.map.value_at(self.index)
    }

    /// Returns a mutable reference to the value that lives as long as the borrow of the map.
    pub fn into_mut(self) -> &'a mut Value {
        self.map.value_at(self.index)
    }

    /// Replaces the value, and returns the old one.
    pub fn insert(&mut self, value: Value) -> Value {
        core::mem::replace(self.get_mut(), value)
    }

    /// Removes every entry with the key and returns the last value, as [`Map::remove`] does.
    pub fn remove(self) -> Value {
        self.remove_entry().1
    }

    /// Removes every entry with the key and returns the last, as [`Map::remove_entry`] does.
    pub fn remove_entry(self) -> (String, Value) {
        self.map.remove_at(self.index)
    }
}
