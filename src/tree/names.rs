//! A hash table of names that the formats share, and two sets that need no table of their own.
//!
//! Each type of hash table adds a few kilobytes to every program that loads a text. This one holds
//! only numbers, such as the ids of nodes, and asks its owner for their names. So it serves all
//! owners, and copies no name.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

/// A map from names to numbers. Each name belongs to a *scope*, such as one object of a tree.
#[derive(Default)]
pub(crate) struct NameTable {
    slots: HashTable<Slot>,
    hasher: DefaultHashBuilder,
}

struct Slot {
    /// The hash of the scope and the name, which lets the table grow without any name.
    hash: u32,
    scope: u32,
    number: u32,
}

/// Whether a number in a [`NameTable`] has the name that is being looked for.
type HasName<'a> = &'a dyn Fn(u32) -> bool;

impl NameTable {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Returns the number of `name` in `scope`.
    #[inline(never)]
    pub fn get(&self, scope: u32, name: &str, has_name: HasName<'_>) -> Option<u32> {
        let hash = self.hash(scope, name);
        let is_match =
            |slot: &Slot| slot.hash == hash && slot.scope == scope && has_name(slot.number);
        Some(self.slots.find(widen(hash), is_match)?.number)
    }

    /// Gives a `name` that `scope` does not have yet its `number`.
    #[inline(never)]
    pub fn insert(&mut self, scope: u32, name: &str, number: u32) {
        let hash = self.hash(scope, name);
        self.slots
            .insert_unique(widen(hash), Slot { hash, scope, number }, |slot| widen(slot.hash));
    }

    fn hash(&self, scope: u32, name: &str) -> u32 {
        self.hasher.hash_one((scope, name)) as u32
    }
}

/// Repeats a stored hash in both halves, since the table uses the lowest and the highest bits.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << u32::BITS | u64::from(hash)
}

/// A set of names that are borrowed from a text.
#[derive(Default)]
pub(crate) struct NameSet<'de> {
    names: Vec<&'de str>,
    /// The index in `names` of each name.
    indices: NameTable,
}

impl<'de> NameSet<'de> {
    #[inline]
    pub fn contains(&self, name: &str) -> bool {
        // Para asks its set of excused names for each reference, and a valid text has none.
        !self.names.is_empty() && self.has(name)
    }

    fn has(&self, name: &str) -> bool {
        self.indices.get(0, name, &|index| self.names[index as usize] == name).is_some()
    }

    #[inline(never)]
    pub fn insert(&mut self, name: &'de str) {
        if !self.has(name) {
            self.indices.insert(0, name, self.names.len() as u32);
            self.names.push(name);
        }
    }
}

/// A set of small numbers, such as positions in a tree's lists of members.
#[derive(Default)]
pub(crate) struct BitSet {
    words: Vec<u32>,
}

impl BitSet {
    const WORD_BITS: usize = u32::BITS as usize;

    pub fn contains(&self, number: usize) -> bool {
        let word = self.words.get(number / Self::WORD_BITS).unwrap_or(&0);
        word & (1 << (number % Self::WORD_BITS)) != 0
    }

    pub fn insert(&mut self, number: usize) {
        let index = number / Self::WORD_BITS;
        while self.words.len() <= index {
            self.words.push(0);
        }
        self.words[index] |= 1 << (number % Self::WORD_BITS);
    }
}

#[cfg(test)]
mod tests {
    use super::{BitSet, NameTable};

    #[test]
    fn a_name_is_found_only_in_its_own_scope() {
        let mut table = NameTable::default();
        for scope in 0..100 {
            table.insert(scope, "a", scope + 1);
        }
        assert_eq!(table.get(7, "a", &|_| true), Some(8));
        assert_eq!(table.get(100, "a", &|_| true), None);
        assert_eq!(table.get(7, "a", &|_| false), None);
    }

    #[test]
    fn a_bit_set_holds_what_was_inserted() {
        let mut set = BitSet::default();
        set.insert(31);
        set.insert(64);
        assert!((0..200).filter(|&number| set.contains(number)).eq([31, 64]));
    }
}
