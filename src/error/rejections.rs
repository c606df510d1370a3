//! A record of the errors that a type raises while it is read, those that it swallows too.
//!
//! serde builds each of them through [`Error`](super::Error)'s constructors, which have no context,
//! so the record is a thread-local. Without `std` it stays empty.

use alloc::vec::Vec;
use core::ops::Range;

use serde::de::Unexpected;

/// The way out where a leaf needs its other reading and the value cannot be read again.
pub(crate) const READ_AGAIN: &str = "a `Deserializer` cannot read again what serde has buffered; \
    use `from_str`, or `#[serde(with = \"nesl::block::parsed\")]`";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cause {
    Type,
    Value,
    Length,
    Key,
    Missing(&'static str),
    Custom,
}

#[derive(Clone, Copy)]
pub(crate) struct Rejection {
    pub cause: Cause,
    /// The [`fingerprint`] of the value.
    pub value: u64,
    /// Where a string was in memory, and otherwise 0.
    pub address: usize,
}

impl Rejection {
    pub fn new(cause: Cause, found: Unexpected<'_>) -> Self {
        let address = if let Unexpected::Str(text) = found { text.as_ptr().addr() } else { 0 };
        Self { cause, value: fingerprint(found), address }
    }
}

/// Copies of a string count as the same.
impl PartialEq for Rejection {
    fn eq(&self, other: &Self) -> bool {
        (self.cause, self.value) == (other.cause, other.value)
    }
}

/// A hash that only ever picks candidates, which a reading then confirms.
pub(crate) fn fingerprint(value: Unexpected<'_>) -> u64 {
    let hash = |kind: u64, bytes: &[u8]| {
        let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        bytes.iter().take(64).fold((kind << 56) + bytes.len() as u64, mix)
    };
    match value {
        Unexpected::Str(text) => hash(1, text.as_bytes()),
        Unexpected::Bytes(bytes) => hash(2, bytes),
        Unexpected::Unsigned(number) => hash(3, &number.to_le_bytes()),
        Unexpected::Signed(number) => hash(3, &number.to_le_bytes()),
        Unexpected::Float(number) => hash(4, &number.to_le_bytes()),
        Unexpected::Bool(flag) => hash(5, &[flag.into()]),
        _ => 0,
    }
}

#[derive(Default)]
struct State {
    record: Option<Vec<Rejection>>,
    lent: Range<usize>,
}

#[cfg(feature = "std")]
fn with<T>(work: impl FnOnce(&mut State) -> T) -> Option<T> {
    std::thread_local!(static STATE: core::cell::RefCell<State> = Default::default());
    STATE.try_with(|state| work(&mut state.borrow_mut())).ok()
}

#[cfg(not(feature = "std"))]
fn with<T>(work: impl FnOnce(&mut State) -> T) -> Option<T> {
    Some(work(&mut State::default()))
}

pub(super) fn note(cause: Cause, found: Unexpected<'_>) {
    with(|state| state.record.as_mut().map(|record| record.push(Rejection::new(cause, found))));
}

/// Keeps a record while it lives, and then puts back the one around it, after a panic too.
pub(crate) struct Recording {
    outer: Option<Vec<Rejection>>,
}

impl Recording {
    pub fn start() -> Self {
        Self { outer: with(|state| state.record.replace(Vec::new())).flatten() }
    }

    pub fn len(&self) -> usize {
        with(|state| state.record.as_ref().map(Vec::len)).flatten().unwrap_or(0)
    }

    /// Takes out all but the first `kept`. Without `std`, `returned` stands in for them.
    pub fn take(&self, kept: usize, returned: Option<&super::Error>) -> Vec<Rejection> {
        if cfg!(not(feature = "std")) {
            return returned.map(super::Error::rejection).into_iter().collect();
        }
        let take = |record: &mut Vec<Rejection>| record.split_off(kept.min(record.len()));
        with(|state| state.record.as_mut().map(take)).flatten().unwrap_or_default()
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        with(|state| state.record = self.outer.take());
    }
}

/// Marks a text whose strings a block `Deserializer` has lent to serde's buffer. The type may
/// reject one after the `Deserializer` has returned, and that error still needs its hint.
#[derive(Debug)]
pub(crate) struct Loan(());

impl Loan {
    pub fn of(text: &str) -> Self {
        let range = text.as_bytes().as_ptr_range();
        with(|state| state.lent = range.start.addr()..range.end.addr());
        Self(())
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        with(|state| state.lent = 0..0);
    }
}

pub(super) fn is_lent(text: &str) -> bool {
    with(|state| state.lent.contains(&text.as_ptr().addr())) == Some(true)
}
