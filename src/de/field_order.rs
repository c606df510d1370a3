//! The keys of objects that are read into structs.
//!
//! A text mostly has a struct's fields in their declared order, so the next key is known before it
//! is seen. Comparing it is much faster than scanning for its end, because the processor can go on
//! without waiting for the result. Such a key cannot be a duplicate either, so it needs no check.

use core::slice;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::scan::duplicates::{Keys, Scope};
use crate::scan::{Lookahead, MAX_SHORT_LEN, Set, same_bytes};

/// The names of a struct's fields, as serde gives them.
pub(crate) type Fields = &'static [&'static str];

/// [`SeenKeys`] has one bit for each field, so a larger struct is read as a map is.
const MAX_FIELDS: usize = u64::BITS as usize;

const CACHE_SLOTS: usize = 256;

const SPACE: Set = Set::of(b" ", &[]);

/// Remembers the structs whose field names are all valid keys in one format.
///
/// Text that equals an expected field is taken for a key without any check. That would be wrong
/// for a field that is renamed to `"a b"`, so the names have to be checked instead. Doing that for
/// each text would take a twelfth of the time for a small one, so the cache is a static.
pub(crate) struct ValidFieldCache {
    is_valid_key: fn(&str) -> bool,
    /// The [`identity`] of a valid list of fields, or 0. The address of a list picks its slot, and
    /// it replaces any other list there. An invalid list is not remembered, and is checked each time.
    slots: [AtomicUsize; CACHE_SLOTS],
}

impl ValidFieldCache {
    pub const fn new(is_valid_key: fn(&str) -> bool) -> Self {
        Self { is_valid_key, slots: [const { AtomicUsize::new(0) }; CACHE_SLOTS] }
    }

    /// Makes `seen` expect `fields`, if they are valid keys and no two are the same.
    #[inline]
    pub fn set_fields_if_valid(&self, fields: Fields, seen: &mut SeenKeys) {
        if self.slot(fields).load(Relaxed) == identity(fields) {
            seen.set_fields(fields);
        } else if !fields.is_empty() {
            self.check_and_set_fields(fields, seen);
        }
    }

    #[cold]
    fn check_and_set_fields(&self, fields: Fields, seen: &mut SeenKeys) {
        if self.are_valid(fields) {
            self.slot(fields).store(identity(fields), Relaxed);
            seen.set_fields(fields);
        }
    }

    fn are_valid(&self, fields: Fields) -> bool {
        if fields.len() > MAX_FIELDS {
            return false;
        }
        for (index, field) in fields.iter().enumerate() {
            // A name that is listed twice would let a repeated key pass as the expected field.
            if !(self.is_valid_key)(field) || fields[..index].contains(field) {
                return false;
            }
        }
        true
    }

    #[inline]
    fn slot(&self, fields: Fields) -> &AtomicUsize {
        &self.slots[fields.as_ptr().addr() / size_of::<&str>() % CACHE_SLOTS]
    }
}

/// The address and the length of a list in one word. A static list never moves or changes. The
/// length is needed because the compiler may store a list as the start of a longer one, and it goes
/// into the seven highest bits. A 64-bit address does not use them. With 32 bits, two lists could
/// be confused only if they were an exact multiple of 32 MiB apart.
#[inline]
fn identity(fields: Fields) -> usize {
    const LEN_BITS: u32 = MAX_FIELDS.ilog2() + 1;
    fields.as_ptr().addr() ^ fields.len().rotate_right(LEN_BITS)
}

/// The keys that one open object has had so far.
///
/// If a struct has the fields `a`, `b`, `c` and `d`, and the text has had `a` and `c`, then `d` is
/// upcoming and `b` is skipped. A field that is neither has been seen.
#[derive(Default)]
pub(crate) struct SeenKeys {
    /// The fields of the target, or none if it is no struct or has a field that is no valid key.
    fields: Fields,
    /// The `fields` that are declared after all that have been seen. The first is expected next.
    upcoming: slice::Iter<'static, &'static str>,
    /// One bit for each of the `fields` before `upcoming` that has not been seen.
    skipped: u64,
    /// The keys that are no fields. Most structs have none, so the scope is opened on demand.
    others: Option<Scope>,
}

/// What a key is to the target of its object.
#[derive(PartialEq)]
pub(crate) enum KeyKind {
    NewField,
    RepeatedField,
    Other,
}

impl SeenKeys {
    #[inline]
    fn set_fields(&mut self, fields: Fields) {
        debug_assert!(fields.len() <= MAX_FIELDS);
        self.fields = fields;
        self.upcoming = fields.iter();
    }

    /// Takes the expected field, if `ahead` starts with it.
    ///
    /// `ends_key` gets the four bytes after the name. It has to make sure that the key ends there,
    /// since `port` is also the start of `ports`.
    // This is the hottest code of a typed reading, and each format calls it in one place.
    #[inline(always)]
    pub fn take_expected(
        &mut self,
        ahead: &Lookahead,
        ends_key: impl Fn([u8; 4]) -> bool,
    ) -> Option<&'static str> {
        let mut rest = self.upcoming.clone();
        let field = *rest.next()?;
        if !starts_with_key(ahead, field, ends_key) {
            return None;
        }
        self.upcoming = rest;
        Some(field)
    }

    /// Takes any field that has not been seen, if `ahead` starts with it and a space follows. For
    /// keys in another order than the struct's, this is faster than scanning and checking them.
    ///
    /// After `Some`, the field counts as seen. The caller has to finish the entry or give up, since
    /// scanning the key again would report it as repeated.
    #[inline(always)]
    pub fn take_unseen_field(&mut self, ahead: &Lookahead) -> Option<&'static str> {
        let len = SPACE.try_find(&ahead[..MAX_SHORT_LEN], 0)?;
        let index = self.index_of(&ahead[..len])?;
        if self.mark_seen(index) { Some(self.fields[index]) } else { None }
    }

    /// Adds a key that has been scanned. Returns `false` if the object has it already. `keys` holds
    /// the keys of all open objects that are no fields.
    #[inline]
    pub fn insert<'de>(&mut self, key: &'de str, keys: &mut Keys<&'de str>) -> bool {
        match self.note(key) {
            KeyKind::NewField => true,
            KeyKind::RepeatedField => false,
            KeyKind::Other => {
                let scope = self.others.get_or_insert_with(|| keys.open());
                keys.insert(scope, key, |key| key).is_none()
            }
        }
    }

    /// Notes a key that has been scanned, so that the field after it is expected. A format whose
    /// keys may repeat needs no more than this.
    #[inline]
    pub fn note(&mut self, key: &str) -> KeyKind {
        if self.fields.is_empty() { KeyKind::Other } else { self.note_in_struct(key) }
    }

    #[inline(never)]
    fn note_in_struct(&mut self, key: &str) -> KeyKind {
        match self.index_of(key.as_bytes()) {
            Some(index) if self.mark_seen(index) => KeyKind::NewField,
            Some(_) => KeyKind::RepeatedField,
            None => KeyKind::Other,
        }
    }

    /// Ends the object, and takes its keys out of `keys`.
    #[inline]
    pub fn close(&self, keys: &mut Keys<&str>) {
        if let Some(scope) = &self.others {
            close_scope(scope, keys);
        }
    }

    /// The index of the field that is expected next.
    #[inline]
    fn expected_index(&self) -> usize {
        self.fields.len() - self.upcoming.len()
    }

    /// The index of the field called `key`. The upcoming fields are searched first, because the
    /// usual surprise is that a few optional fields are left out.
    // Both callers are this loop and little else.
    #[inline(always)]
    fn index_of(&self, key: &[u8]) -> Option<usize> {
        let expected = self.expected_index();
        for (offset, field) in self.upcoming.clone().enumerate() {
            if same_bytes(key, field.as_bytes()) {
                return Some(expected + offset);
            }
        }
        for (index, field) in self.fields.iter().enumerate() {
            if same_bytes(key, field.as_bytes()) {
                return Some(index);
            }
        }
        None
    }

    /// Marks the field at `index` as seen. Returns `false` if it was seen before.
    #[inline]
    fn mark_seen(&mut self, index: usize) -> bool {
        let expected = self.expected_index();
        let bit = 1 << index;
        if index < expected {
            let was_skipped = self.skipped & bit != 0;
            self.skipped &= !bit;
            return was_skipped;
        }

        // The difference has the bits from `expected` up to, but without, `index`.
        self.skipped |= bit - (1 << expected);
        self.upcoming = self.fields[index + 1..].iter();
        true
    }
}

/// Whether `ahead` starts with `name`, and `ends_key` accepts the bytes after it.
#[inline(always)]
fn starts_with_key(ahead: &Lookahead, name: &str, ends_key: impl Fn([u8; 4]) -> bool) -> bool {
    if name.len() > MAX_SHORT_LEN {
        return false;
    }
    let (written, after) = ahead.split_at(name.len());
    let Some(&after) = after.first_chunk() else { return false };
    ends_key(after) && same_bytes(written, name.as_bytes())
}

/// Takes the keys that are no fields out of `keys`. It is not inlined, so that closing a struct
/// without such keys needs no registers for it.
#[inline(never)]
fn close_scope(scope: &Scope, keys: &mut Keys<&str>) {
    keys.close(scope);
}

/// Whether the bytes after a key are ` = ` and then a visible byte. That byte need not start a
/// value, so the caller has to expect `a = #note` too.
#[inline]
pub(crate) fn is_assignment(after: [u8; 4]) -> bool {
    // As a big-endian word, the four bytes take one range test. `!` is the first visible byte.
    const FIRST: u32 = u32::from_be_bytes(*b" = !");
    const LAST: u32 = u32::from_be_bytes(*b" = \xff");
    (FIRST..=LAST).contains(&u32::from_be_bytes(after))
}

#[cfg(test)]
mod tests {
    use alloc::{format, vec::Vec};

    use super::{Fields, Keys, Lookahead, MAX_FIELDS, SeenKeys, ValidFieldCache, is_assignment};

    fn expecting(fields: Fields) -> SeenKeys {
        let mut seen = SeenKeys::default();
        ValidFieldCache::new(|key| !key.contains(' ')).set_fields_if_valid(fields, &mut seen);
        seen
    }

    fn lookahead(line: &str) -> Lookahead {
        *format!("{line:60}").as_bytes().first_chunk().unwrap()
    }

    fn take(seen: &mut SeenKeys, line: &str) -> Option<&'static str> {
        seen.take_expected(&lookahead(line), is_assignment)
    }

    #[test]
    fn only_the_whole_expected_name_is_taken() {
        let mut seen = expecting(&["port", "host"]);
        for other in ["host = 1", "ports = 1", "sort = 1", "port =  1", "port= 1"] {
            assert_eq!(take(&mut seen, other), None, "{other}");
        }
        assert_eq!(take(&mut seen, "port = 1"), Some("port"));
        assert_eq!(take(&mut seen, "host = 1"), Some("host"));
    }

    #[test]
    fn a_field_is_taken_out_of_order_but_only_once() {
        let mut seen = expecting(&["a", "ab", "c"]);
        assert_eq!(seen.take_unseen_field(&lookahead("ab   = 1")), Some("ab"));
        assert_eq!(seen.take_unseen_field(&lookahead("ab = 1")), None);
        assert_eq!(seen.take_unseen_field(&lookahead("a = 1")), Some("a"));
    }

    #[test]
    fn each_field_is_accepted_exactly_once_in_any_order() {
        let names: Vec<&'static str> = (0..MAX_FIELDS).map(|n| &*format!("f{n}").leak()).collect();
        let fields: Fields = names.leak();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut seen = expecting(fields);
            let mut is_seen = [false; MAX_FIELDS];
            let mut index = 0;
            for _ in 0..2 * MAX_FIELDS {
                index = if rng.bool() { rng.usize(..MAX_FIELDS) } else { (index + 1) % MAX_FIELDS };
                let line = format!("{} = 1", fields[index]);
                let is_accepted = take(&mut seen, &line).is_some()
                    || seen.insert(fields[index], &mut Keys::new());
                assert_eq!(is_accepted, !is_seen[index]);
                is_seen[index] = true;
            }
        }
    }

    #[test]
    fn a_name_that_is_no_valid_key_is_never_expected() {
        assert_eq!(take(&mut expecting(&["a b"]), "a b = 1"), None);
    }

    #[test]
    fn a_name_that_is_listed_twice_is_never_expected() {
        assert_eq!(take(&mut expecting(&["a", "a"]), "a = 1"), None);
    }

    #[test]
    fn a_repeated_key_is_found_in_any_order() {
        let mut seen = expecting(&["a", "b"]);
        let mut keys = Keys::new();
        for key in ["b", "other", "a"] {
            assert!(seen.insert(key, &mut keys));
        }
        assert_eq!(take(&mut seen, "b = 1"), None);
        for key in ["b", "other", "a"] {
            assert!(!seen.insert(key, &mut keys));
        }
    }
}
