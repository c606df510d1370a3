//! Finding and merging the entries of objects in linear time.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashSet, HashTable, hash_table::Entry};

use super::{Id, Kind, Span, Tree};

/// Up to this many entries, comparing them all beats hashing.
const FEW: usize = 24;

/// Looks entries up by key. A large object is indexed when it is first searched.
#[derive(Default)]
pub(crate) struct KeyIndex {
    indexed: HashSet<usize>,
    entries: HashTable<(usize, Id)>,
    hasher: DefaultHashBuilder,
}

impl KeyIndex {
    /// The last entry with `key` among the members at `list`.
    pub fn get(&mut self, tree: &Tree<'_>, list: Span, key: &str) -> Option<Id> {
        let members = tree.members(list);
        if members.len() <= FEW {
            return members.iter().copied().rfind(|&id| tree.has_key(id, key));
        }
        let object = list.start();
        let hash = |&(object, id): &(usize, Id)| self.hasher.hash_one((object, tree.key(id)));
        let is = |key| move |&(other, id): &(usize, Id)| other == object && tree.key(id) == key;
        if self.indexed.insert(object) {
            self.entries.reserve(members.len(), hash);
            for &id in members {
                self.entries
                    .entry(hash(&(object, id)), is(tree.key(id)), hash)
                    .insert((object, id));
            }
        }
        self.entries.find(self.hasher.hash_one((object, key)), is(key)).map(|&(_, id)| id)
    }
}

/// Collects entries so that a key has its last value at its first position.
#[derive(Default)]
pub(crate) struct Merger {
    pub members: Vec<Id>,
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl Merger {
    pub fn clear(&mut self) {
        self.members.clear();
        if !self.positions.is_empty() {
            self.positions = HashTable::new();
        }
    }

    #[inline]
    pub fn add(&mut self, tree: &Tree<'_>, id: Id) {
        if self.members.len() > FEW {
            return self.add_indexed(tree, id);
        }
        let key = tree.key(id);
        match self.members.iter_mut().find(|other| tree.has_key(**other, key)) {
            Some(other) => *other = id,
            None => self.members.push(id),
        }
    }

    /// Leaves an object with the last value of each key.
    pub fn drop_repeats(&mut self, tree: &mut Tree<'_>, object: Id) {
        self.clear();
        tree.children(object).iter().for_each(|&id| self.add(tree, id));
        if self.members.len() < tree.children(object).len() {
            tree[object].kind = Kind::Object(tree.store_members(&self.members));
        }
    }

    fn add_indexed(&mut self, tree: &Tree<'_>, id: Id) {
        let members = &self.members;
        let hash = |&at: &usize| self.hasher.hash_one(tree.key(members[at]));
        for at in self.positions.len()..members.len() {
            self.positions.insert_unique(hash(&at), at, hash);
        }
        let key = tree.key(id);
        match self.positions.entry(
            self.hasher.hash_one(key),
            |&at| tree.key(members[at]) == key,
            hash,
        ) {
            Entry::Occupied(found) => self.members[*found.get()] = id,
            Entry::Vacant(slot) => {
                slot.insert(members.len());
                self.members.push(id);
            }
        }
    }
}
