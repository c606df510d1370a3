//! The keys of objects that are read into structs.
//!
//! A text mostly has a struct's fields in their declared order, so the next key is known before it
//! is seen. Comparing it is much faster than scanning for its end, because the processor can go on
//! without waiting for the result, and one bit then shows that it is no duplicate.

use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::scan::Cursor;
use crate::scan::duplicates::{Keys, Scope, keys_equal};

pub(crate) type Fields = &'static [&'static str];

/// Which lists of fields are all keys in a format. Text that equals such a field needs no check.
/// It lasts as long as the program, since checking took a twelfth of the time for a small text.
pub(crate) struct Spelling {
    spells: fn(&str) -> bool,
    known: [AtomicUsize; 256],
}

impl Spelling {
    pub const fn new(spells: fn(&str) -> bool) -> Self {
        Self { spells, known: [const { AtomicUsize::new(0) }; 256] }
    }

    /// `fields` if all of them can be spelled, and else none.
    #[inline(always)]
    pub fn usable(&self, fields: Fields) -> Fields {
        let address = fields.as_ptr().addr();
        let (slot, identity) = (
            &self.known[address / size_of::<&str>() % 256],
            address ^ fields.len().rotate_right(7),
        );
        if fields.is_empty() || slot.load(Relaxed) == identity {
            fields
        } else {
            self.check(fields, slot, identity)
        }
    }

    #[cold]
    fn check(&self, fields: Fields, slot: &AtomicUsize, identity: usize) -> Fields {
        if fields.len() > 64 || !fields.iter().all(|field| (self.spells)(field)) {
            return &[];
        }
        slot.store(identity, Relaxed);
        fields
    }
}

/// The keys so far of one open object.
#[derive(Default)]
pub(crate) struct Seen {
    fields: Fields,
    /// One bit for each field.
    seen: u64,
    next: usize,
    /// The keys that are no fields.
    others: Scope,
}

impl Seen {
    /// Starts an object, with the [usable](Spelling::usable) fields of its struct.
    #[inline(always)]
    pub fn open(&mut self, fields: Fields, keys: &Keys<&str>) {
        (self.fields, self.others) = (fields, keys.open());
    }

    /// Starts an object in a format whose keys may repeat.
    #[inline(always)]
    pub fn expect(&mut self, fields: Fields) {
        self.fields = fields;
    }

    #[inline(always)]
    pub fn close(&self, keys: &mut Keys<&str>) {
        keys.close(&self.others);
    }

    /// Notes a key that was scanned, and says whether it is new, if it is a field.
    #[inline(always)]
    pub fn pass(&mut self, key: &str) -> Option<bool> {
        let (earlier, later) = self.fields.split_at(self.next.min(self.fields.len()));
        let find = |fields: Fields| fields.iter().position(|field| keys_equal(field, key));
        find(later)
            .map(|index| earlier.len() + index)
            .or_else(|| find(earlier))
            .map(|index| self.mark(index))
    }

    /// Adds a key that was scanned, and says whether it is new.
    #[inline(always)]
    pub fn insert<'de>(&mut self, key: &'de str, keys: &mut Keys<&'de str>) -> bool {
        self.pass(key).unwrap_or_else(|| keys.insert(&mut self.others, key, |key| key).is_none())
    }

    /// Marks a field, and says whether it is new.
    #[inline(always)]
    fn mark(&mut self, index: usize) -> bool {
        let is_new = self.seen & 1 << index == 0;
        (self.seen, self.next) = (self.seen | 1 << index, index + 1);
        is_new
    }

    /// Marks and returns the next field, if it stands at `at` and `ends` accepts what follows it.
    #[inline(always)]
    pub fn expected_at(
        &mut self,
        cursor: &Cursor<'_>,
        at: usize,
        ends: impl Fn(&[u8; 4]) -> bool,
    ) -> Option<&'static str> {
        let field = *self.fields.get(self.next)?;
        let (text, after) = cursor.bytes().get(at..)?.split_at_checked(field.len())?;
        if !ends(after.first_chunk()?)
            || self.seen & 1 << self.next != 0
            || !equal(text, field.as_bytes())
        {
            return None;
        }
        self.mark(self.next);
        Some(field)
    }
}

/// Whether a key is followed by ` = ` and then directly by its value.
#[inline(always)]
pub(crate) fn assigns(after: &[u8; 4]) -> bool {
    let word = u32::from_le_bytes(*after);
    word << 8 == u32::from_le_bytes(*b"\0 = ") && word >> 24 > u32::from(b' ')
}

/// Compares slices of one length by overlapping words, which for short ones beats `memcmp`.
#[inline(always)]
fn equal(a: &[u8], b: &[u8]) -> bool {
    fn ends_match<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk::<N>() && a.last_chunk::<N>() == b.last_chunk::<N>()
    }
    match a.len() {
        4..8 => ends_match::<4>(a, b),
        8..=16 => ends_match::<8>(a, b),
        2..4 => ends_match::<2>(a, b),
        1 => a[0] == b[0],
        17..=32 => ends_match::<16>(a, b),
        // A call of `memcmp` here would make every caller save registers.
        _ => false,
    }
}
