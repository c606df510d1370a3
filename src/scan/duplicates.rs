//! Finds keys that stand twice in one object, without allocating for each key or object.
//!
//! Readers and writers alike keep one [`Keys`] for a document. They call `open` and `close` around
//! each object, and `insert` for each key. A key is checked in the cheapest way that suffices:
//!
//! 1. Each key sets one of 64 bits in its object's filter. If its bit was clear, the key is new.
//!    This answers for most fields of a struct.
//! 2. Otherwise, in a small object, the key is compared with each earlier one.
//! 3. A large object gets a hash table, so that the time stays linear.

use alloc::{format, vec::Vec};
use core::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::error::{Error, ErrorKind, words};

/// Up to this many keys, comparing them all beats hashing.
const MAX_LINEAR_SEARCH: usize = 64;

/// For how many keys the stack makes room at once, so that a small document allocates only once.
const MIN_GROWTH: usize = 32;

/// The keys of all open objects. `K` is a key's text, or a handle such as a span.
pub(crate) struct Keys<K> {
    /// The keys, with those of the innermost object last. At the `d` of
    /// `{ a = 1, b = { c = 2, d = 3 } }` it holds `a`, `b` and `c`.
    stack: Vec<K>,
    tables: Tables,
}

/// The hash tables of large objects. They know keys only by their index, so their code is compiled
/// once, whatever the type of the keys.
#[derive(Default)]
struct Tables {
    /// The tables of the open objects that have needed one, innermost last.
    open: Vec<Table>,
    /// Emptied tables, whose memory the next large object takes over.
    spare: Vec<HashTable<usize>>,
    /// Made on first use, and seeded at random so that keys cannot be chosen to collide.
    hasher: Option<DefaultHashBuilder>,
}

/// The hash table of one large object.
struct Table {
    /// The [`Scope::base`] of the object.
    base: usize,
    /// The indexes of the object's first keys, counted from `base`. Later keys are added only
    /// when a search needs them.
    indexes: HashTable<usize>,
}

/// The state of one open object, which the caller keeps until it closes the object.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope {
    /// Where the object's keys start in the stack.
    base: usize,
    /// The union of the [`filter_bit`]s of the object's keys.
    filter: u64,
}

impl<K: Copy> Keys<K> {
    pub fn new() -> Self {
        Self { stack: Vec::new(), tables: Tables::default() }
    }

    /// Starts an object inside the objects that are open.
    #[inline(always)]
    pub fn open(&self) -> Scope {
        Scope { base: self.stack.len(), filter: 0 }
    }

    /// Adds `key` to the innermost object, whose state is `scope`. If the object has an equal key
    /// already, this returns that one and adds nothing. `text_of` gives the text of any key.
    #[inline(always)]
    pub fn insert<'a>(
        &mut self,
        scope: &mut Scope,
        key: K,
        text_of: impl Fn(K) -> &'a str,
    ) -> Option<K> {
        let bit = filter_bit(text_of(key).as_bytes());
        if scope.filter & bit != 0
            && let Some(earlier) = self.search(scope.base, text_of(key), text_of)
        {
            return Some(earlier);
        }

        scope.filter |= bit;
        if self.stack.len() == self.stack.capacity() {
            self.stack.reserve(MIN_GROWTH);
        }
        self.stack.push(key);
        None
    }

    /// Takes back the key that has just been added.
    ///
    /// No search has run since, so the key is in no table. Its bit stays in the filter, which at
    /// worst costs a search.
    pub fn pop(&mut self) {
        self.stack.pop();
    }

    /// Ends the object of `scope`, and any inside it that are still open.
    #[inline(always)]
    pub fn close(&mut self, scope: &Scope) {
        if self.stack.len() > scope.base + MAX_LINEAR_SEARCH {
            self.tables.recycle(scope.base);
        }
        self.stack.truncate(scope.base);
    }

    /// Looks for `key` in the innermost object, whose keys start at `base`.
    #[inline(never)]
    fn search<'a>(&mut self, base: usize, key: &str, text_of: impl Fn(K) -> &'a str) -> Option<K> {
        let keys = self.stack.get(base..)?;
        if keys.len() <= MAX_LINEAR_SEARCH {
            return keys.iter().copied().find(|&other| keys_equal(text_of(other), key));
        }

        let found = self.tables.search(base, keys.len(), key, &|index| text_of(keys[index]))?;
        Some(keys[found])
    }
}

impl Tables {
    /// Returns the index of `key` among the `count` keys of the innermost object, which start at
    /// `base` in the stack. `text_at` gives the text of the key with an index.
    #[inline(never)]
    fn search<'a>(
        &mut self,
        base: usize,
        count: usize,
        key: &str,
        text_at: &dyn Fn(usize) -> &'a str,
    ) -> Option<usize> {
        if self.open.last().is_none_or(|table| table.base != base) {
            let indexes = self.spare.pop().unwrap_or_default();
            self.open.push(Table { base, indexes });
        }
        let indexes = &mut self.open.last_mut()?.indexes;

        // Catch up with the keys that have been added since the last search.
        let hasher = self.hasher.get_or_insert_default();
        let hash_at = |&index: &usize| hasher.hash_one(text_at(index));
        for index in indexes.len()..count {
            indexes.insert_unique(hash_at(&index), index, hash_at);
        }

        indexes.find(hasher.hash_one(key), |&index| text_at(index) == key).copied()
    }

    /// Empties the tables of the objects from `base` on, and keeps them for reuse.
    #[cold]
    fn recycle(&mut self, base: usize) {
        while let Some(Table { mut indexes, .. }) = self.open.pop_if(|table| table.base >= base) {
            // Clearing takes time in proportion to the capacity. If the table of one huge object
            // were kept for many smaller ones, the total would be quadratic.
            if indexes.capacity() <= 8 * indexes.len() {
                indexes.clear();
                self.spare.push(indexes);
            }
        }
    }
}

/// The bit that stands for `key` in a filter.
///
/// It depends only on the length and the outer bytes, so it needs no loop. Keys such as `start`
/// and `stunt` share a bit, which costs a search but never changes the answer.
#[inline(always)]
fn filter_bit(key: &[u8]) -> u64 {
    let (Some(&first), Some(&last)) = (key.first(), key.last()) else { return 1 };
    let hash = key.len() + 5 * usize::from(first) + 11 * usize::from(last);
    1 << (hash % 64)
}

/// Whether `a == b`. Most unequal keys, such as `item1` and `item2`, differ in their length or
/// their last byte, and testing those first spares the call to `memcmp`.
#[inline(always)]
pub(crate) fn keys_equal(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.as_bytes().last() == b.as_bytes().last() && a == b
}

/// The error for a `key` that its object has already. The caller adds the position.
#[cold]
pub(crate) fn duplicate_key_error(key: &str) -> Error {
    Error::new(ErrorKind::DuplicateKey, format!("duplicate key {}", words::in_backticks(key)))
        .with_hint("remove or rename one of them")
        .value_free()
}

#[cfg(test)]
mod tests {
    use alloc::{format, string::String, vec::Vec};

    use super::{Keys, MAX_LINEAR_SEARCH};

    #[test]
    fn a_repeat_is_found_only_in_its_own_object() {
        for count in [1, MAX_LINEAR_SEARCH, MAX_LINEAR_SEARCH + 1, 300] {
            let names: Vec<String> = (0..count).map(|index| format!("key{index}")).collect();
            let text_of = |index: usize| names[index].as_str();
            let mut keys = Keys::new();
            let mut outer = keys.open();
            assert!((0..count).all(|key| keys.insert(&mut outer, key, text_of).is_none()));

            // The second inner object takes over the table of the first.
            for _ in 0..2 {
                let mut inner = keys.open();
                assert!((0..count).all(|key| keys.insert(&mut inner, key, text_of).is_none()));
                assert_eq!(keys.insert(&mut inner, 0, text_of), Some(0));
                keys.close(&inner);
            }

            assert!((0..count).all(|key| keys.insert(&mut outer, key, text_of) == Some(key)));
        }
    }

    #[test]
    fn neither_a_shared_bit_nor_a_key_taken_back_is_a_repeat() {
        let mut keys = Keys::new();
        let mut scope = keys.open();
        assert_eq!(keys.insert(&mut scope, "start", |key| key), None);
        assert_eq!(keys.insert(&mut scope, "stunt", |key| key), None);
        keys.pop();
        assert_eq!(keys.insert(&mut scope, "stunt", |key| key), None);
    }
}
