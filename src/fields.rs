//! The keys of objects that are read into structs.
//!
//! A text mostly has a struct's fields in their declared order, so the next key is known before it
//! is seen. Comparing it is much faster than scanning for its end, because the processor can go on
//! without waiting for the result, and one bit then shows that it is no duplicate.

use crate::keys::{Keys, Scope, same};
use crate::scan::Cursor;

pub(crate) type Fields = &'static [&'static str];

const SLOTS: usize = 16;

/// The keys of all open objects of a text.
pub(crate) struct Names<'de> {
    /// The keys that are no fields.
    others: Keys<&'de str>,
    /// Lists whose names have all been found to be keys in this format, by address.
    spellable: [Fields; SLOTS],
}

/// The keys so far of one open object.
pub(crate) struct Seen {
    fields: Fields,
    /// One bit for each field.
    seen: u64,
    next: usize,
    others: Scope,
}

impl<'de> Names<'de> {
    #[inline]
    pub fn new() -> Self {
        Self { others: Keys::new(), spellable: [&[]; SLOTS] }
    }

    /// Opens an object, with the fields of its struct if it has one. Text that equals a field is
    /// taken as a key unchecked, so `spells` has to hold for each.
    #[inline(always)]
    pub fn open(&mut self, fields: Fields, spells: impl Fn(&str) -> bool) -> Seen {
        let usable = fields.is_empty()
            || core::ptr::eq(self.spellable[slot(fields)], fields)
            || self.admit(fields, spells);
        Seen {
            fields: if usable { fields } else { &[] },
            seen: 0,
            next: 0,
            others: self.others.open(),
        }
    }

    /// Finds a list in a slot other than its own, or else checks it and gives it one.
    #[inline(never)]
    fn admit(&mut self, fields: Fields, spells: impl Fn(&str) -> bool) -> bool {
        let mut slots = (0..SLOTS).map(|step| (slot(fields) + step) % SLOTS);
        let known = |at: usize| core::ptr::eq(self.spellable[at], fields);
        let at =
            slots.find(|&at| known(at) || self.spellable[at].is_empty()).unwrap_or(slot(fields));
        let usable = known(at) || (fields.len() <= 64 && fields.iter().all(|field| spells(field)));
        if usable {
            self.spellable[at] = fields;
        }
        usable
    }

    /// Adds a key that was scanned, or returns the equal one that came before.
    #[inline(always)]
    pub fn insert(&mut self, object: &mut Seen, key: &'de str) -> Option<&'de str> {
        let (earlier, later) = object.fields.split_at(object.next.min(object.fields.len()));
        let find = |fields: Fields| fields.iter().position(|field| same(field, key));
        match find(later).map(|index| earlier.len() + index).or_else(|| find(earlier)) {
            Some(index) => (!object.mark(index)).then_some(key),
            None => self.others.insert(&mut object.others, key, |key| key),
        }
    }

    #[inline(always)]
    pub fn close(&mut self, object: &Seen) {
        self.others.close(&object.others);
    }
}

#[inline(always)]
fn slot(fields: Fields) -> usize {
    fields.as_ptr().addr() / size_of::<&str>() % SLOTS
}

impl Seen {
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
        let after = after.first_chunk()?;
        if !ends(after) || self.seen & 1 << self.next != 0 || !equal(text, field.as_bytes()) {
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
        17..=32 => ends_match::<16>(a, b),
        2..4 => ends_match::<2>(a, b),
        _ => a == b,
    }
}
