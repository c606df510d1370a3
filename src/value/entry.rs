use alloc::string::String;

use super::{Map, Value};

/// The place of a key in a [`Map`], from [`Map::entry`]. A repeated key has that of its last value.
#[derive(Debug)]
pub enum Entry<'a> {
    /// The map lacks the key.
    Vacant(VacantEntry<'a>),
    /// The map has it.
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
    pub(super) index: usize,
}

impl<'a> Entry<'a> {
    /// The key.
    pub fn key(&self) -> &String {
        match self {
            Self::Vacant(entry) => entry.key(),
            Self::Occupied(entry) => entry.key(),
        }
    }

    /// The value, after adding `default` if there is none.
    pub fn or_insert(self, default: Value) -> &'a mut Value {
        self.or_insert_with(|| default)
    }

    /// The value, after adding what `default` gives if there is none.
    pub fn or_insert_with(self, default: impl FnOnce() -> Value) -> &'a mut Value {
        match self {
            Self::Vacant(entry) => entry.insert(default()),
            Self::Occupied(entry) => entry.into_mut(),
        }
    }

    /// Changes the value, if there is one.
    #[must_use]
    pub fn and_modify(mut self, change: impl FnOnce(&mut Value)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            change(entry.get_mut());
        }
        self
    }
}

impl<'a> VacantEntry<'a> {
    /// The key.
    pub fn key(&self) -> &String {
        &self.key
    }

    /// Adds the key at the end.
    pub fn insert(self, value: Value) -> &'a mut Value {
        let index = self.map.len();
        self.map.push(self.key, value);
        self.map.value_at(index)
    }
}

impl<'a> OccupiedEntry<'a> {
    /// The key.
    pub fn key(&self) -> &String {
        &self.map.entries()[self.index].0
    }

    /// The value.
    pub fn get(&self) -> &Value {
        &self.map.entries()[self.index].1
    }

    /// The value.
    pub fn get_mut(&mut self) -> &mut Value {
        self.map.value_at(self.index)
    }

    /// The value, for as long as the map is borrowed.
    pub fn into_mut(self) -> &'a mut Value {
        self.map.value_at(self.index)
    }

    /// Replaces the value and returns it.
    pub fn insert(&mut self, value: Value) -> Value {
        core::mem::replace(self.get_mut(), value)
    }

    /// Removes the key, as [`Map::remove`] does.
    pub fn remove(self) -> Value {
        self.remove_entry().1
    }

    /// Removes the key, as [`Map::remove_entry`] does.
    pub fn remove_entry(self) -> (String, Value) {
        self.map.remove_at(self.index)
    }
}
