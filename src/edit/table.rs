//! A map from numbers, such as the ids of nodes, to values of any type.

use alloc::vec::Vec;

use hashbrown::HashMap;

/// Keeps its values in a `Vec`, so that one hash map is compiled for all types of values.
#[derive(Clone)]
pub(super) struct Table<T> {
    /// The position of each key's value in `values`.
    positions: HashMap<u64, usize>,
    values: Vec<T>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { positions: HashMap::new(), values: Vec::new() }
    }
}

impl<T> Table<T> {
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn contains(&self, key: u64) -> bool {
        self.positions.contains_key(&key)
    }

    pub fn get(&self, key: u64) -> Option<&T> {
        Some(&self.values[*self.positions.get(&key)?])
    }

    pub fn get_mut(&mut self, key: u64) -> Option<&mut T> {
        Some(&mut self.values[*self.positions.get(&key)?])
    }

    /// Gives `key` a value. An earlier value of that key is hidden by it.
    pub fn insert(&mut self, key: u64, value: T) {
        self.positions.insert(key, self.values.len());
        self.values.push(value);
    }

    /// All values that were inserted, in that order.
    pub fn values(&self) -> &[T] {
        &self.values
    }
}
