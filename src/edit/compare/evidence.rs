//! What a value shows about which member it is, and what its text holds beyond that.

use alloc::vec::Vec;

use crate::edit::data::{Lookup, key_of};
use crate::edit::equal::{Fingerprint, Fingerprinter, is_text, reads_as};
use crate::edit::matching::{Clue, Matches};
use crate::scan::number::Num;
use crate::ser::{Container, Data, Wrapper};

/// The strings and numbers inside a container. A bool or a null says too little to count.
///
/// With `text`, only those count that the text has as the view shows them. All members share a
/// default or a mask, so neither tells which one this is.
pub(super) fn clues(hasher: &Fingerprinter, view: &Data, text: Option<&Data>) -> Vec<Clue> {
    let mut collector = Collector { hasher, has_bools: false, clues: Vec::new() };
    if view.is_container() {
        collector.collect(view, text, 0, true);
    }
    collector.clues
}

/// All scalars of a value, in a form that is the same for a text and for a view of it.
pub(super) fn scalars(hasher: &Fingerprinter, value: &Data) -> Vec<Clue> {
    let mut collector = Collector { hasher, has_bools: true, clues: Vec::new() };
    collector.collect(value, None, 0, true);
    collector.clues
}

/// One fingerprint for a set of clues, whatever their order.
pub(super) fn sum(clues: &[Clue]) -> Fingerprint {
    let mut sum: Fingerprint = 0;
    for clue in clues {
        sum = sum.wrapping_add(clue.value);
    }
    sum
}

struct Collector<'a> {
    hasher: &'a Fingerprinter,
    has_bools: bool,
    clues: Vec<Clue>,
}

impl Collector<'_> {
    /// `is_single` says that no list lies between the member and `view`.
    fn collect(&mut self, view: &Data, text: Option<&Data>, field: Fingerprint, is_single: bool) {
        match view.without_wrappers() {
            Data::Map(_, entries) => {
                let written = match text {
                    Some(text) if text.is_object() => Some(Lookup::of(text)),
                    _ => None,
                };
                for entry in entries {
                    let text = written.as_ref().and_then(|written| written.get(&key_of(entry)));
                    if written.is_none() || text.is_some() {
                        let field = self.hasher.pair(field, self.hasher.key(&entry.0));
                        self.collect(&entry.1, text, field, is_single);
                    }
                }
            }
            Data::Seq(_, items) => {
                for item in items {
                    self.collect(item, None, field, false);
                }
            }
            Data::Null(_) => {}
            Data::Bool(_) if !self.has_bools => {}
            scalar if text.is_some_and(|text| hides(text, scalar)) => {}
            scalar => {
                let is_integer = matches!(scalar, Data::Number(it) if !matches!(it, Num::F64(_)));
                self.clues.push(Clue {
                    field,
                    value: self.hasher.pair(field, self.hasher.loose(scalar)),
                    can_identify: is_single && (is_integer || is_text(scalar)),
                });
            }
        }
    }
}

/// Whether a value is or holds a string or a number, so that finding it again means something.
pub(super) fn is_distinctive(view: &Data) -> bool {
    for at in 0..view.member_count() {
        if is_distinctive(view.member(at)) {
            return true;
        }
    }
    !view.is_container() && !matches!(view.without_wrappers(), Data::Null(_) | Data::Bool(_))
}

/// Whether two containers could be of one type: most keys of `new` are among those of `old`.
pub(super) fn is_alike(old: &Data, new: &Data) -> bool {
    let Some(entries) = new.entries() else { return old.is_array() && new.is_array() };
    let known = Lookup::of(old);
    let mut shared = 0;
    for entry in entries {
        if known.position(&key_of(entry)).is_some() {
            shared += 1;
        }
    }
    shared * 2 > entries.len()
}

/// Whether a text holds something that the type does not write back as it stands: a key that the
/// view lacks, an item that loading skipped, a placeholder, or a secret that the view masks.
pub(super) fn hides(text: &Data, view: &Data) -> bool {
    deviates(text, view, UnknownKeys::Count)
}

/// Whether a text has another value than the view somewhere. Keys that only one has do not count.
pub(super) fn contradicts(text: &Data, view: &Data) -> bool {
    deviates(text, view, UnknownKeys::Ignore)
}

#[derive(Clone, Copy, PartialEq)]
enum UnknownKeys {
    Count,
    Ignore,
}

fn deviates(text: &Data, view: &Data, unknown: UnknownKeys) -> bool {
    match (text, view.without_wrappers()) {
        // Captured code is written back whole.
        (_, Data::Wrapped(Wrapper::Code, _)) => false,
        (Data::Map(_, entries), Data::Map(..)) => {
            let known = Lookup::of(view);
            entries.iter().any(|entry| match known.get(&key_of(entry)) {
                Some(value) => deviates(&entry.1, value, unknown),
                // A view leaves out a field that is null.
                None => unknown == UnknownKeys::Count && !entry.1.is_null(),
            })
        }
        (Data::Seq(_, items), Data::Seq(_, seen)) if items.len() != seen.len() => true,
        (Data::Seq(_, items), Data::Seq(_, seen)) => {
            let is_in_order = !any_item_deviates(items, seen, unknown);
            // A type that sorts a list hides nothing by that, but only a set has no order to contradict.
            let may_differ =
                unknown == UnknownKeys::Count || view.container() == Some(Container::Set);
            !(is_in_order || (may_differ && is_permutation(items, seen)))
        }
        // A map can be written as pairs, and a unit struct as an empty object.
        (Data::Seq(_, pairs), Data::Map(_, entries)) => pairs.len() != entries.len(),
        (Data::Map(_, entries), Data::Null(_)) => !entries.is_empty(),
        _ => !reads_as(text, view),
    }
}

/// Whether a list of the text has the items of a view, one for one and in their order.
pub(super) fn agrees_in_order(items: &[Data], views: &[Data]) -> bool {
    items.len() == views.len() && !any_item_deviates(items, views, UnknownKeys::Ignore)
}

/// Compares two lists of the same length, position by position.
fn any_item_deviates(items: &[Data], views: &[Data], unknown: UnknownKeys) -> bool {
    for (at, item) in items.iter().enumerate() {
        if deviates(item, &views[at], unknown) {
            return true;
        }
    }
    false
}

/// Whether two lists have the same scalars in some order, as a text and a set that has read it do.
fn is_permutation(text: &[Data], view: &[Data]) -> bool {
    let hasher = Fingerprinter::default();
    let keys = |items: &[Data]| {
        let mut keys = Vec::with_capacity(items.len());
        for item in items {
            keys.push(hasher.loose(item));
        }
        keys
    };
    !Matches::of_equal(&keys(text), &keys(view)).has_unmatched_new()
}
