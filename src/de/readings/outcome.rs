//! What one trial gave, and the ways in which two trials are compared.

use alloc::vec::Vec;

use super::rejections::{Cause, Rejection};
use crate::tree::Id;

pub(super) struct Outcome {
    /// All errors that the type raised, in order, whether it returned or swallowed them.
    pub rejections: Vec<Rejection>,
    /// The leaves with two readings that untyped targets were given.
    pub leaves: Vec<Id>,
    /// The type returned a value.
    pub fits: bool,
}

/// How many of `rejections` are about a value with this `fingerprint`.
#[inline(never)]
fn count(rejections: &[Rejection], fingerprint: u64) -> usize {
    rejections.iter().filter(|rejection| rejection.value == fingerprint).count()
}

impl Outcome {
    /// How often a value with this `fingerprint` was rejected.
    pub fn count(&self, fingerprint: u64) -> usize {
        count(&self.rejections, fingerprint)
    }

    /// How often a value with this `fingerprint` was rejected, up to and including index `last`.
    pub fn count_through(&self, last: usize, fingerprint: u64) -> usize {
        let end = self.rejections.len().min(last + 1);
        count(&self.rejections[..end], fingerprint)
    }

    /// Whether this trial had fewer rejections, or went on where an untagged enum gave up in
    /// `other`. Such an enum gives up with a custom error.
    pub fn gets_further_than(&self, other: &Self) -> bool {
        if self.rejections.len() < other.rejections.len() {
            return true;
        }

        let pairs = self.rejections.iter().zip(&other.rejections);
        let shared = pairs.take_while(|(own, other)| own == other).count();
        match (self.first_custom_error(shared), other.first_custom_error(shared)) {
            (_, None) => false,
            (None, Some(_)) => true,
            (Some(own), Some(other)) => own > other,
        }
    }

    fn first_custom_error(&self, from: usize) -> Option<usize> {
        self.rejections[from..].iter().position(|rejection| rejection.cause == Cause::Custom)
    }

    /// Whether the type went the same way in both trials. Two rejections that differ still count
    /// as the same if `is_excused` says so. It gets this trial's rejection first.
    pub fn is_like(
        &self,
        other: &Self,
        is_excused: impl Fn(&Rejection, &Rejection) -> bool,
    ) -> bool {
        if self.fits != other.fits || self.rejections.len() != other.rejections.len() {
            return false;
        }
        let mut pairs = self.rejections.iter().zip(&other.rejections);
        pairs.all(|(own, other)| own == other || is_excused(own, other))
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::{Cause, Outcome, Rejection};

    const GIVES_UP: (Cause, u64) = (Cause::Custom, 0);

    fn failing(rejections: &[(Cause, u64)]) -> Outcome {
        let rejection = |&(cause, value): &(Cause, u64)| Rejection { cause, value, address: 0 };
        let rejections = rejections.iter().map(rejection).collect();
        Outcome { rejections, leaves: Vec::new(), fits: false }
    }

    #[test]
    fn rejections_are_counted_by_value() {
        let outcome = failing(&[(Cause::Type, 1), (Cause::Type, 2), (Cause::Value, 1)]);
        assert_eq!(outcome.count(1), 2);
        assert_eq!(outcome.count_through(1, 1), 1);
        assert_eq!(outcome.count_through(9, 1), 2);
    }

    #[test]
    fn giving_up_later_is_getting_further() {
        let early = failing(&[(Cause::Type, 1), GIVES_UP]);
        let late = failing(&[(Cause::Type, 2), (Cause::Type, 3), GIVES_UP]);
        assert!(late.gets_further_than(&early));
        assert!(!early.gets_further_than(&early));
        assert!(failing(&[]).gets_further_than(&early));
    }

    #[test]
    fn excused_rejections_count_as_the_same() {
        let first = failing(&[(Cause::Type, 1)]);
        let second = failing(&[(Cause::Type, 2)]);
        assert!(!first.is_like(&second, |_, _| false));
        assert!(first.is_like(&second, |own, other| own.value == 1 && other.value == 2));
        assert!(!first.is_like(&failing(&[]), |_, _| true));
    }
}
