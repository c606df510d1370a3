//! A record of the errors that a type raises while it is read, including those that it swallows.
//!
//! serde builds every error through a constructor of its `Error` trait, which has no access to the
//! deserializer. So the record is a thread-local. Without `std` there is no record, and the error
//! that the type returns stands in for it.

use alloc::vec::Vec;
use core::ops::Range;

use serde::de::Unexpected;

use crate::error::{Error, ErrorKind, Found};

/// Why a type has raised an error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::de) enum Cause {
    /// A value has the wrong type. Only this cause can call for another reading.
    Type,
    /// A value has the right type, but is out of range or names no variant.
    Value,
    /// An array has the wrong length.
    Length,
    /// A key is unknown or repeated.
    Key,
    /// The field with this name is missing.
    Missing(&'static str),
    /// The type has given its own message, as an untagged enum does when no variant fits.
    Custom,
}

/// One error that a type has raised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rejection {
    pub cause: Cause,
    /// The [`fingerprint`] of the rejected value.
    pub value: u64,
    /// Where a rejected string was in memory. It is 0 for any other value.
    pub address: usize,
}

impl Rejection {
    fn new(cause: Cause, found: Unexpected<'_>) -> Self {
        let address = if let Unexpected::Str(text) = found { text.as_ptr().addr() } else { 0 };
        Self { cause, value: fingerprint(found), address }
    }

    /// Rebuilds the rejection from the facts that an error keeps.
    fn of_error(error: &Error) -> Self {
        let cause = match (error.kind(), error.found()) {
            (_, Some(Found::Missing(name))) => Cause::Missing(name),
            (ErrorKind::InvalidType, _) => Cause::Type,
            (ErrorKind::InvalidValue, None) => Cause::Length,
            _ => Cause::Value,
        };
        let found = match error.found() {
            Some(Found::Str { text, address }) => {
                // `text` is a copy, so its own address says nothing about the input.
                return Self { address: *address, ..Self::new(cause, Unexpected::Str(text)) };
            }
            Some(Found::Integer(value)) => Unexpected::Signed(*value as i64),
            Some(Found::Float(value)) => Unexpected::Float(*value),
            Some(Found::Bool(value)) => Unexpected::Bool(*value),
            Some(Found::Bytes(bytes)) => Unexpected::Bytes(bytes),
            _ => Unexpected::Unit,
        };
        Self::new(cause, found)
    }
}

/// The address does not count, since a string that is not borrowed has a new one in each trial.
impl PartialEq for Rejection {
    fn eq(&self, other: &Self) -> bool {
        self.cause == other.cause && self.value == other.value
    }
}

/// A hash of a scalar, or 0 for any other value. It only picks the candidates for a rejection,
/// which a trial then confirms.
pub(super) fn fingerprint(value: Unexpected<'_>) -> u64 {
    match value {
        Unexpected::Str(text) => hash(b's', text.as_bytes()),
        Unexpected::Bytes(bytes) => hash(b'x', bytes),
        // serde passes the same integer as signed in some places, and as unsigned in others.
        Unexpected::Unsigned(number) => hash(b'i', &number.to_le_bytes()),
        Unexpected::Signed(number) => hash(b'i', &number.to_le_bytes()),
        Unexpected::Float(number) => hash(b'f', &number.to_le_bytes()),
        Unexpected::Bool(flag) => hash(b'b', &[flag.into()]),
        _ => 0,
    }
}

/// An FNV-style hash of a value's type, its length and its first bytes.
#[inline(never)]
fn hash(type_tag: u8, bytes: &[u8]) -> u64 {
    const FNV_PRIME: u64 = 0x100_0000_01b3;
    // A long string may be rejected in every trial, and must not be read in full each time.
    const MAX_HASHED: usize = 64;

    let mut hash = (u64::from(type_tag) << 56) + bytes.len() as u64;
    for &byte in &bytes[..bytes.len().min(MAX_HASHED)] {
        hash = (hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME);
    }
    hash
}

/// What the constructors of errors can reach on this thread.
#[derive(Default)]
struct ThreadState {
    /// The record of the innermost [`Recording`], if there is one.
    record: Option<Vec<Rejection>>,
    /// The addresses of the text of the current [`Loan`].
    lent: Range<usize>,
}

/// Runs `work` on this thread's state. Returns `None` while the thread is being torn down.
#[cfg(feature = "std")]
fn with_state<T>(work: impl FnOnce(&mut ThreadState) -> T) -> Option<T> {
    std::thread_local!(static STATE: core::cell::RefCell<ThreadState> = Default::default());
    STATE.try_with(|state| work(&mut state.borrow_mut())).ok()
}

/// Runs `work` on an empty state, which is then forgotten.
#[cfg(not(feature = "std"))]
fn with_state<T>(work: impl FnOnce(&mut ThreadState) -> T) -> Option<T> {
    Some(work(&mut ThreadState::default()))
}

/// Adds a rejection to the record, if one is being kept.
pub(in crate::de) fn note_rejection(cause: Cause, found: Unexpected<'_>) {
    with_state(|state| {
        if let Some(record) = &mut state.record {
            record.push(Rejection::new(cause, found));
        }
    });
}

/// Keeps a record for as long as it lives. Dropping it puts the enclosing record back, so that
/// trials can nest, and a panic in a user's type leaves nothing behind.
pub(super) struct Recording {
    enclosing: Option<Vec<Rejection>>,
}

impl Recording {
    pub fn start() -> Self {
        Self { enclosing: with_state(|state| state.record.replace(Vec::new())).flatten() }
    }

    /// How many rejections are in the record.
    pub fn len(&self) -> usize {
        with_state(|state| state.record.as_ref().map_or(0, Vec::len)).unwrap_or(0)
    }

    /// Takes all but the first `kept` rejections out of the record. Without `std`, the result is
    /// only that of `returned`, the error that the type has returned.
    pub fn take(&self, kept: usize, returned: Option<&Error>) -> Vec<Rejection> {
        if cfg!(not(feature = "std")) {
            return Vec::from_iter(returned.map(Rejection::of_error));
        }
        let taken = with_state(|state| match &mut state.record {
            Some(record) if kept < record.len() => record.split_off(kept),
            _ => Vec::new(),
        });
        taken.unwrap_or_default()
    }
}

impl Drop for Recording {
    fn drop(&mut self) {
        with_state(|state| state.record = self.enclosing.take());
    }
}

/// Marks a text whose strings a block `Deserializer` has lent to serde's buffer.
///
/// A tagged enum at the root rejects such a string only after the `Deserializer` has returned. No
/// code of this crate sees that error again, so its constructor has to add the hint.
#[derive(Debug)]
pub(crate) struct Loan(());

impl Loan {
    pub(super) fn of(text: &str) -> Self {
        let range = text.as_bytes().as_ptr_range();
        with_state(|state| state.lent = range.start.addr()..range.end.addr());
        Self(())
    }

    /// Whether `text` is a part of the text that is on loan.
    pub(super) fn covers(text: &str) -> bool {
        with_state(|state| state.lent.contains(&text.as_ptr().addr())) == Some(true)
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        with_state(|state| state.lent = 0..0);
    }
}

#[cfg(test)]
mod tests {
    use serde::de::{Error as _, Unexpected};

    use super::{Cause, Error, Recording, Rejection, fingerprint};

    #[test]
    fn a_fingerprint_tells_the_two_readings_apart() {
        assert_ne!(fingerprint(Unexpected::Str("5")), fingerprint(Unexpected::Unsigned(5)));
        assert_eq!(fingerprint(Unexpected::Signed(5)), fingerprint(Unexpected::Unsigned(5)));
    }

    #[test]
    fn a_returned_error_stands_for_its_rejection() {
        let text = "5";
        let recording = Recording::start();
        let error = Error::invalid_type(Unexpected::Str(text), &"u8");

        let rebuilt = Rejection::of_error(&error);
        assert_eq!(recording.take(0, Some(&error)), [rebuilt]);
        assert_eq!(rebuilt.cause, Cause::Type);
        assert_eq!(rebuilt.address, text.as_ptr().addr());
    }

    #[test]
    #[cfg(feature = "std")]
    fn an_inner_recording_leaves_the_outer_one_alone() {
        let outer = Recording::start();
        drop(Error::missing_field("outer"));
        {
            let inner = Recording::start();
            drop(Error::missing_field("inner"));
            assert_eq!(inner.len(), 1);
        }
        let rejections = outer.take(0, None);
        assert_eq!(rejections, [Rejection::new(Cause::Missing("outer"), Unexpected::Unit)]);
    }
}
