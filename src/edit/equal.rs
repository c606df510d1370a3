//! The two ways in which values can be alike.
//!
//! [`same`] asks whether two values are equal as data. [`reads_as`] asks whether a type could have
//! read one scalar as the other, as a `u16` reads a block's `"80"`. A [`Fingerprinter`] hashes
//! values in either sense, so that equal ones can be found without comparing all pairs.

use alloc::{borrow::Cow, string::String, vec::Vec};
use core::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;

use super::data::{Entry, key_of};
use super::matching::Matches;
use crate::error::Segment;
use crate::scan::date::DateParts;
use crate::scan::number::{self, Num};
use crate::ser::{Container, Data};

/// Whether two ordered maps differ if they have the same entries in another order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum KeyOrder {
    Counts,
    Ignored,
}

/// Whether two values are equal, whatever the order of their keys and of the items of a set.
pub(super) fn same(left: &Data, right: &Data) -> bool {
    difference(left, right, KeyOrder::Ignored).is_none()
}

/// The path to the first place where two values differ, with the innermost step first.
pub(super) fn difference(left: &Data, right: &Data, order: KeyOrder) -> Option<Vec<Segment>> {
    let left = left.without_wrappers();
    let right = right.without_wrappers();
    let is_same = match (left, right) {
        (Data::Seq(_, items), Data::Seq(_, others)) if items.len() == others.len() => {
            let found = first_differing_member(left, right, order)?;
            let is_set = left.container() == Some(Container::Set)
                || right.container() == Some(Container::Set);
            if !is_set {
                return Some(found);
            }
            let hasher = Fingerprinter::default();
            hasher.items_in_any_order(items) == hasher.items_in_any_order(others)
        }
        (Data::Map(container, entries), Data::Map(_, others)) => {
            if have_same_keys(entries, others) {
                return first_differing_member(left, right, order);
            }
            let found = difference_by_key(entries, others, order);
            if found.is_some() {
                return found;
            }
            order == KeyOrder::Ignored || *container != Container::Map
        }
        (Data::Wrapped(_, code), Data::Wrapped(_, other)) => same(code, other),
        _ => same_scalar(left, right),
    };
    if is_same { None } else { Some(Vec::new()) }
}

/// Compares two containers that have equally many members, position by position.
fn first_differing_member(left: &Data, right: &Data, order: KeyOrder) -> Option<Vec<Segment>> {
    for index in 0..left.member_count() {
        if let Some(mut path) = difference(left.member(index), right.member(index), order) {
            path.push(left.segment(index));
            return Some(path);
        }
    }
    None
}

fn have_same_keys(left: &[Entry], right: &[Entry]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    for (at, (key, _)) in left.iter().enumerate() {
        if !same_key(key, &right[at].0) {
            return false;
        }
    }
    true
}

/// A key is its text, so the integer 1 is the same key as the string "1".
fn same_key(left: &Data, right: &Data) -> bool {
    match (left.key_text(), right.key_text()) {
        (Some(left), Some(right)) => left == right,
        _ => same(left, right),
    }
}

/// Compares each entry with the one that has its key. Repeated keys are paired in order.
fn difference_by_key(left: &[Entry], right: &[Entry], order: KeyOrder) -> Option<Vec<Segment>> {
    let matches = Fingerprinter::default().match_keys(left, right);
    for (at, entry) in right.iter().enumerate() {
        let found = match matches.origin(at) {
            Some(origin) => difference(&left[origin].1, &entry.1, order),
            None => Some(Vec::new()),
        };
        if let Some(mut path) = found {
            path.push(Segment::Key(key_of(entry).into()));
            return Some(path);
        }
    }
    let missing = *matches.unmatched_old().first()?;
    Some(alloc::vec![Segment::Key(key_of(&left[missing]).into())])
}

fn same_scalar(left: &Data, right: &Data) -> bool {
    match (left, right) {
        (Data::Null(_), Data::Null(_)) => true,
        (Data::Bool(left), Data::Bool(right)) => left == right,
        // Comparing the bits too tells `0.0` from `-0.0`.
        (Data::Number(left), Data::Number(right)) => {
            left == right && left.to_f64().to_bits() == right.to_f64().to_bits()
        }
        (Data::Time(_), Data::Date(_)) | (Data::Date(_), Data::Time(_)) => {
            loose_text(left) == loose_text(right)
        }
        _ if left.scalar().is_none() || right.scalar().is_none() => false,
        _ => is_text(left) == is_text(right) && bare_text(left) == bare_text(right),
    }
}

/// Whether a type that is given the scalar `text` could write it back as `view`. That holds for
/// `"80"` and `80`, for `1` and `1.0`, and for a date and its milliseconds.
pub(super) fn reads_as(text: &Data, view: &Data) -> bool {
    let text = text.without_wrappers();
    let view = view.without_wrappers();
    if text.scalar().is_none() || view.scalar().is_none() {
        return text.is_null() && view.is_null();
    }
    same_scalar(text, view) || loose_text(text) == loose_text(view)
}

/// Whether a scalar is a string. A date counts as one, since most types and formats see it so.
pub(super) fn is_text(scalar: &Data) -> bool {
    matches!(scalar, Data::Str(_) | Data::Name(_) | Data::Date(_))
}

/// A scalar as text, without quotes.
fn bare_text(scalar: &Data) -> Cow<'_, str> {
    if let Data::Str(text) | Data::Date(text) = scalar {
        return Cow::Borrowed(text);
    }
    let mut text = String::new();
    if let Some(scalar) = scalar.scalar() {
        scalar.push_bare(&mut text);
    }
    Cow::Owned(text)
}

/// A text that is the same for all the ways in which a type could see one scalar.
fn loose_text(scalar: &Data) -> Cow<'_, str> {
    let text = bare_text(scalar);
    // The dash after the year spares most strings an attempt to parse them.
    if text.get(4..5) == Some("-")
        && let Ok(millis) = DateParts::parse(&text).and_then(|parts| parts.unix_millis())
    {
        return Cow::Owned(Num::from(millis).into());
    }
    if !number::is_decimal(&text) {
        return text;
    }
    match Num::parse(&text) {
        Ok(Num::F64(float)) if float == float as i64 as f64 => {
            Cow::Owned(Num::from(float as i64).into())
        }
        Ok(number) => Cow::Owned(number.into()),
        Err(_) => text,
    }
}

/// A 64-bit hash that stands in for a value. Only those of one [`Fingerprinter`] can be compared.
pub(super) type Fingerprint = u64;

/// Hashes values. It is seeded at random, so no input can be made to collide.
#[derive(Default)]
pub(super) struct Fingerprinter(DefaultHashBuilder);

impl Fingerprinter {
    /// A hash that is equal for values that are the [`same`].
    pub fn value(&self, data: &Data) -> Fingerprint {
        match data.without_wrappers() {
            Data::Seq(Container::Set, items) => self.items_in_any_order(items),
            Data::Seq(_, items) => {
                let mut hash = self.text("array");
                for item in items {
                    hash = self.pair(hash, self.value(item));
                }
                hash
            }
            Data::Map(_, entries) => {
                let mut sum = self.text("object");
                for entry in entries {
                    sum = sum.wrapping_add(self.entry(entry));
                }
                sum
            }
            Data::Wrapped(_, code) => self.value(code),
            scalar => self.pair(is_text(scalar).into(), self.text(&bare_text(scalar))),
        }
    }

    /// A hash that is equal for scalars of which one [`reads_as`] the other.
    pub fn loose(&self, scalar: &Data) -> Fingerprint {
        let scalar = scalar.without_wrappers();
        if scalar.scalar().is_some() { self.text(&loose_text(scalar)) } else { self.value(scalar) }
    }

    pub fn entry(&self, (key, value): &Entry) -> Fingerprint {
        self.pair(self.key(key), self.value(value))
    }

    pub fn key(&self, key: &Data) -> Fingerprint {
        match key.key_text() {
            Some(text) => self.text(&text),
            None => self.value(key),
        }
    }

    pub fn keys(&self, entries: &[Entry]) -> Vec<Fingerprint> {
        let mut keys = Vec::with_capacity(entries.len());
        for (key, _) in entries {
            keys.push(self.key(key));
        }
        keys
    }

    /// Pairs the entries of two objects by their keys.
    pub fn match_keys(&self, old: &[Entry], new: &[Entry]) -> Matches {
        Matches::of_equal(&self.keys(old), &self.keys(new))
    }

    pub fn text(&self, text: &str) -> Fingerprint {
        self.0.hash_one(text)
    }

    pub fn pair(&self, first: Fingerprint, second: Fingerprint) -> Fingerprint {
        self.0.hash_one((first, second))
    }

    fn items_in_any_order(&self, items: &[Data]) -> Fingerprint {
        let mut sum = self.text("set");
        for item in items {
            // Hashing again keeps the sums of nested sets and objects from running together.
            sum = sum.wrapping_add(self.pair(0, self.value(item)));
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::*;

    fn number(value: i64) -> Data {
        Data::Number(value.into())
    }

    fn object(container: Container, entries: &[(&str, i64)]) -> Data {
        let entry = |&(key, value): &(&str, i64)| (Data::Str(key.into()), number(value));
        Data::Map(container, entries.iter().map(entry).collect())
    }

    #[test]
    fn only_an_ordered_map_has_an_order() {
        for (container, differs) in [(Container::Map, true), (Container::UnorderedMap, false)] {
            let left = object(container, &[("a", 1), ("b", 2)]);
            let right = object(container, &[("b", 2), ("a", 1)]);
            assert!(same(&left, &right));
            assert_eq!(difference(&left, &right, KeyOrder::Counts).is_some(), differs);
        }
    }

    #[test]
    fn a_difference_has_its_path() {
        let list =
            |value| Data::Seq(Container::List, vec![object(Container::Map, &[("a", value)])]);
        let path = difference(&list(1), &list(2), KeyOrder::Ignored);
        assert_eq!(path, Some(vec![Segment::from("a"), Segment::from(0)]));
    }

    #[test]
    fn a_number_reads_as_its_text_but_is_not_the_same() {
        for other in [Data::Str("80".into()), Data::Number(Num::F64(80.0))] {
            assert!(reads_as(&number(80), &other));
            assert!(!same(&number(80), &other));
        }
        assert!(!reads_as(&number(80), &number(81)));
    }
}
