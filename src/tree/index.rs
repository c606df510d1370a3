//! Finding and merging the entries of objects by key, in linear time however large they are.
//!
//! Both types search a small object directly, and build a hash table only for a large one. The
//! tables hold indices, and read the keys from the tree, so no key is copied.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashSet, HashTable, hash_table::Entry};

use super::{Id, Kind, Span, Tree};

/// Up to this many entries, comparing all keys is faster than hashing.
const MAX_LINEAR_SEARCH: usize = 24;

/// Looks up entries in any object of one tree. A large object is indexed when it is first searched.
#[derive(Default)]
pub(crate) struct KeyIndex {
    /// The objects that are in `entries`, each identified by the start of its list of members.
    indexed_objects: HashSet<u32>,
    /// The entries of all indexed objects, hashed by their object and key.
    entries: HashTable<IndexedEntry>,
    hasher: DefaultHashBuilder,
}

struct IndexedEntry {
    /// The start of the list of members that holds the entry.
    object: usize,
    value: Id,
}

impl IndexedEntry {
    fn matches(&self, tree: &Tree<'_>, object: usize, key: &str) -> bool {
        self.object == object && tree.key(self.value) == key
    }
}

impl KeyIndex {
    /// Returns the value of the last entry with `key` in the object whose members are `list`.
    pub fn get(&mut self, tree: &Tree<'_>, list: Span, key: &str) -> Option<Id> {
        let members = tree.members(list);
        if members.len() <= MAX_LINEAR_SEARCH {
            return members
                .iter()
                .copied()
                .rfind(|&id| tree.has_key(id, key) && is_entry(tree, id));
        }

        let object = list.start();
        let is_new = self.indexed_objects.insert(object as u32);
        if is_new {
            self.index_object(tree, object, members);
        }

        let hash = self.hasher.hash_one((object, key));
        let entry = self.entries.find(hash, |entry| entry.matches(tree, object, key))?;
        Some(entry.value)
    }

    fn index_object(&mut self, tree: &Tree<'_>, object: usize, members: &[Id]) {
        let hash =
            |entry: &IndexedEntry| self.hasher.hash_one((entry.object, tree.key(entry.value)));
        self.entries.reserve(members.len(), hash);

        for &value in members {
            if !is_entry(tree, value) {
                continue;
            }
            let new = IndexedEntry { object, value };
            let has_same_key = |old: &IndexedEntry| old.matches(tree, object, tree.key(value));
            // A later entry replaces an earlier one with the same key.
            self.entries.entry(hash(&new), has_same_key, hash).insert(new);
        }
    }
}

/// Whether a member of an object has a key. A spread has none, and must not be taken for the entry
/// whose key is `""`.
fn is_entry(tree: &Tree<'_>, member: Id) -> bool {
    tree[member].key != Span::default()
}

/// Collects entries so that each key has its last value at its first position.
///
/// Adding `a = 1`, `b = 2` and `a = 3` gives `a = 3`, `b = 2`.
#[derive(Default)]
pub(crate) struct Merger {
    /// The merged entries so far.
    pub members: Vec<Id>,
    /// Indices into `members`, hashed by key. The table is empty while there are few members.
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl Merger {
    /// Forgets all entries, so that the merger can be used for another object.
    pub fn clear(&mut self) {
        self.members.clear();
        // Clearing a table costs as much as its capacity, which may be that of a far larger object.
        if !self.positions.is_empty() {
            self.positions = HashTable::new();
        }
    }

    /// Adds the entry whose value is `id`, in place of an earlier one with the same key.
    #[inline]
    pub fn add(&mut self, tree: &Tree<'_>, id: Id) {
        if self.members.len() > MAX_LINEAR_SEARCH {
            self.add_hashed(tree, id);
            return;
        }

        let key = tree.key(id);
        match self.members.iter_mut().find(|earlier| tree.has_key(**earlier, key)) {
            Some(earlier) => *earlier = id,
            None => self.members.push(id),
        }
    }

    /// Merges the entries of `object` that have the same key.
    pub fn drop_repeats(&mut self, tree: &mut Tree<'_>, object: Id) {
        self.clear();
        for &id in tree.children(object) {
            self.add(tree, id);
        }

        if self.members.len() < tree.children(object).len() {
            tree[object].kind = Kind::Object(tree.store_members(&self.members));
        }
    }

    fn add_hashed(&mut self, tree: &Tree<'_>, id: Id) {
        let members = &self.members;
        let hash_at = |&position: &usize| self.hasher.hash_one(tree.key(members[position]));

        // The members that were added while there were few of them are not in the table yet.
        for position in self.positions.len()..members.len() {
            self.positions.insert_unique(hash_at(&position), position, hash_at);
        }

        let key = tree.key(id);
        let has_same_key = |&position: &usize| tree.key(members[position]) == key;
        match self.positions.entry(self.hasher.hash_one(key), has_same_key, hash_at) {
            Entry::Occupied(position) => self.members[*position.get()] = id,
            Entry::Vacant(slot) => {
                slot.insert(members.len());
                self.members.push(id);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::*;

    /// One size that is searched directly, and one that is hashed.
    const SIZES: [Id; 2] = [3, 3 * MAX_LINEAR_SEARCH as Id];

    /// Builds an object with the keys `k0` to `k{size - 1}`, and then `k1` once more. The id of
    /// each value is its position.
    fn object_with_repeat(size: Id) -> (Tree<'static>, Id) {
        let mut tree = Tree::new("").unwrap();
        for number in (0..size).chain([1]) {
            let key = tree.copy(&format!("k{number}"));
            tree.add(0..0, Kind::Null);
            tree.set_last_key(key, Span::default());
        }
        let object = tree.close(0..0, Kind::Object);
        (tree, object)
    }

    #[test]
    fn lookup_finds_the_last_entry_with_a_key() {
        for size in SIZES {
            let (tree, object) = object_with_repeat(size);
            let Kind::Object(list) = tree[object].kind else { panic!("not an object") };
            let mut index = KeyIndex::default();

            assert_eq!(index.get(&tree, list, "k1"), Some(size));
            assert_eq!(index.get(&tree, list, "k2"), Some(2));
            assert_eq!(index.get(&tree, list, "other"), None);
        }
    }

    #[test]
    fn merging_keeps_the_last_value_at_the_first_position() {
        for size in SIZES {
            let (mut tree, object) = object_with_repeat(size);
            Merger::default().drop_repeats(&mut tree, object);

            assert_eq!(tree.children(object).len(), size as usize);
            assert_eq!(tree.children(object)[..3], [0, size, 2]);
        }
    }
}
