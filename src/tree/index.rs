//! Finding and merging the entries of objects by key, in linear time however large they are.
//!
//! Both types search a small object directly, and fill a [`NameTable`] only for a large one.

use alloc::vec::Vec;

use super::{BitSet, Id, Kind, NameTable, Span, Tree};

/// Up to this many entries, comparing all keys is faster than hashing.
const MAX_LINEAR_SEARCH: usize = 24;

/// Looks up entries in any object of one tree. A large object is indexed when it is first searched.
#[derive(Default)]
pub(crate) struct KeyIndex {
    /// The objects that are in `entries`, each identified by the start of its list of members.
    indexed_objects: BitSet,
    /// The value of each key, with the start of its object's list as the scope.
    entries: NameTable,
}

impl KeyIndex {
    /// Returns the value of the last entry with `key` in the object whose members are `list`.
    pub fn get(&mut self, tree: &Tree<'_>, list: Span, key: &str) -> Option<Id> {
        let members = tree.members(list);
        if members.len() <= MAX_LINEAR_SEARCH {
            return members
                .iter()
                .rfind(|&&id| tree.has_key(id, key) && is_entry(tree, id))
                .copied();
        }

        if !self.indexed_objects.contains(list.start()) {
            self.index_object(tree, list);
        }
        self.find(tree, list, key)
    }

    fn index_object(&mut self, tree: &Tree<'_>, list: Span) {
        self.indexed_objects.insert(list.start());
        // Of the entries with one key, the last counts.
        for &value in tree.members(list).iter().rev() {
            let key = tree.key(value);
            if is_entry(tree, value) && self.find(tree, list, key).is_none() {
                self.entries.insert(list.start() as u32, key, value);
            }
        }
    }

    fn find(&self, tree: &Tree<'_>, list: Span, key: &str) -> Option<Id> {
        self.entries.get(list.start() as u32, key, &|id| tree.key(id) == key)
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
    positions: NameTable,
}

impl Merger {
    /// Forgets all entries, so that the merger can be used for another object.
    pub fn clear(&mut self) {
        self.members.clear();
        // Clearing a table costs as much as its capacity, which may be that of a far larger object.
        if self.positions.len() > 0 {
            self.positions = NameTable::default();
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
        // The table is brought up to date here, since members are also added without it.
        for position in self.positions.len()..self.members.len() {
            self.positions.insert(0, tree.key(self.members[position]), position as u32);
        }

        let key = tree.key(id);
        let has_key = |position: u32| tree.key(self.members[position as usize]) == key;
        match self.positions.get(0, key, &has_key) {
            Some(position) => self.members[position as usize] = id,
            None => self.members.push(id),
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
