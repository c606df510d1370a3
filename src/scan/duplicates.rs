//! Finds keys that stand twice in one object, without allocating for each key or object.

use alloc::{format, vec::Vec};
use core::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::error::{Error, ErrorKind, words};

/// Up to this many keys, comparing them all beats hashing.
const FEW: usize = 64;

/// The keys of all open objects, innermost last. `K` is a key's text or a handle to it.
pub(crate) struct Keys<K> {
    stack: Vec<K>,
    /// Indexes of the open objects that outgrew [`FEW`], each with its object's base.
    tables: Vec<(usize, HashTable<usize>)>,
    spare: Vec<HashTable<usize>>,
    /// Seeded at random, so that keys cannot be chosen to collide.
    hasher: Option<DefaultHashBuilder>,
}

/// One open object.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope {
    base: usize,
    /// One bit for each key so far. A key whose bit is clear is new, and needs no search.
    filter: u64,
}

impl<K: Copy> Keys<K> {
    pub fn new() -> Self {
        Self { stack: Vec::new(), tables: Vec::new(), spare: Vec::new(), hasher: None }
    }

    #[inline(always)]
    pub fn open(&self) -> Scope {
        Scope { base: self.stack.len(), filter: 0 }
    }

    /// Adds a key to the innermost object, or returns the equal key that it already has.
    #[inline(always)]
    pub fn insert<'a>(
        &mut self,
        scope: &mut Scope,
        key: K,
        text: impl Fn(K) -> &'a str,
    ) -> Option<K> {
        let bit = filter_bit(text(key).as_bytes());
        if scope.filter & bit != 0
            && let Some(first) = self.search(scope.base, text(key), text)
        {
            return Some(first);
        }
        scope.filter |= bit;
        if self.stack.len() == self.stack.capacity() {
            self.stack.reserve(FEW / 2);
        }
        self.stack.push(key);
        None
    }

    /// Takes back the key that has just been added.
    pub fn pop(&mut self) {
        self.stack.pop();
    }

    #[inline(never)]
    fn search<'a>(&mut self, base: usize, key: &str, text: impl Fn(K) -> &'a str) -> Option<K> {
        let keys = self.stack.get(base..)?;
        if keys.len() <= FEW {
            return keys.iter().copied().find(|&other| keys_equal(text(other), key));
        }
        if self.tables.last().is_none_or(|&(owner, _)| owner != base) {
            self.tables.push((base, self.spare.pop().unwrap_or_default()));
        }
        let (_, table) = self.tables.last_mut()?;
        let hasher = self.hasher.get_or_insert_default();
        let hash = |&index: &usize| hasher.hash_one(text(keys[index]));
        for index in table.len()..keys.len() {
            table.insert_unique(hash(&index), index, hash);
        }
        table
            .find(hasher.hash_one(key), |&index| text(keys[index]) == key)
            .map(|&index| keys[index])
    }

    #[inline(always)]
    pub fn close(&mut self, scope: &Scope) {
        if self.stack.len() > scope.base + FEW {
            self.retire_tables(scope.base);
        }
        self.stack.truncate(scope.base);
    }

    #[cold]
    fn retire_tables(&mut self, base: usize) {
        while let Some((_, mut table)) = self.tables.pop_if(|(owner, _)| *owner >= base) {
            // Clearing costs a table's capacity, so one that has become far too large must go.
            if table.capacity() <= 8 * table.len() {
                table.clear();
                self.spare.push(table);
            }
        }
    }
}

#[inline(always)]
fn filter_bit(key: &[u8]) -> u64 {
    let (Some(&first), Some(&last)) = (key.first(), key.last()) else { return 1 };
    let mix = key.len() + 5 * usize::from(first) + 11 * usize::from(last);
    1 << (mix % 64)
}

/// Equality that settles most pairs without a call.
#[inline(always)]
pub(crate) fn keys_equal(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.as_bytes().last() == b.as_bytes().last() && a == b
}

#[cold]
pub(crate) fn duplicate_key_error(key: &str) -> Error {
    Error::new(ErrorKind::DuplicateKey, format!("duplicate key {}", words::in_backticks(key)))
        .with_hint("remove or rename one of them")
}
