//! Compares objects: which entry of the text each field is, and the order of the entries.

use alloc::{vec, vec::Vec};

use super::maps::Entries;
use super::moves::Pairing;
use super::unwritten::{removed_from_another_layer, unknown_part};
use super::{Basis, Comparer, in_doubt};
use crate::edit::data::{Entry, Lookup, key_of};
use crate::edit::dates::DateFields;
use crate::edit::equal::{Fingerprint, same};
use crate::edit::matching::{Matches, is_rising};
use crate::edit::{Change, Member, Written};
use crate::ser::{Container, Data, Wrapper};

/// An object of the text and its two views.
#[derive(Clone, Copy)]
pub(super) struct Object<'a> {
    pub text: Written<'a>,
    pub container: Container,
    pub old: &'a Data,
    pub new: &'a Data,
}

impl Object<'_> {
    /// The indices of the text's entries whose keys neither view has.
    pub fn unknown_entries(&self) -> Vec<usize> {
        let old = Lookup::of(self.old);
        let new = Lookup::of(self.new);
        let mut unknown = Vec::new();
        for at in 0..self.text.member_count() {
            let key = self.text.member(at).key;
            if old.position(key).is_none() && new.position(key).is_none() {
                unknown.push(at);
            }
        }
        unknown
    }
}

/// The members that an object is to have, while they are being collected.
struct Arrangement {
    /// For each entry of the text, what becomes of it. One that goes is `None`.
    slots: Vec<Option<Member>>,
    /// The new entries that follow each entry of the text. The first list follows none.
    followers: Vec<Vec<Member>>,
    /// The entries of the text that the new view has, in its order.
    order: Vec<usize>,
}

impl<'a> Comparer<'a> {
    /// Returns `None` if the new view has a key that no object can have.
    pub(super) fn entries(
        &mut self,
        text: Written<'a>,
        container: Container,
        old_view: &'a Data,
        new_view: &'a Data,
    ) -> Option<Vec<Member>> {
        let object = Object { text, container, old: old_view, new: new_view };
        let old = old_view.entries()?;
        let new = new_view.entries()?;
        if new.iter().any(|(key, _)| key.key_text().is_none()) {
            return None;
        }

        let places = self.places_of_entries(object, old);
        let mut written = Vec::with_capacity(old.len());
        let mut is_read = vec![false; text.member_count()];
        for &place in &places {
            written.push(place.map(|place| text.value.member(place)));
            if let Some(place) = place {
                is_read[place] = true;
            }
        }
        let (matches, doubtful) =
            self.match_entries(Entries { container, old, written: &written, new });
        if let Some(at) = doubtful {
            self.refuse(in_doubt(), places[at]);
        }

        let mut arrangement = Arrangement::new(text);
        // The text may have a variant that another layer overrides, and an enum has only one.
        if container == Container::Variant && !same(old_view, new_view) {
            for (at, &is_read) in is_read.iter().enumerate() {
                if !is_read {
                    arrangement.slots[at] = None;
                }
            }
        }
        self.remove_entries(object, &places, &is_read, &matches, &mut arrangement);
        let dates = self.date_fields(text, old_view, &matches);
        for (index, entry) in new.iter().enumerate() {
            let old_entry = matches.origin(index).map(|at| (&old[at], places[at]));
            if let Some(member) = self.entry(object, old_entry, entry, &is_read, &dates) {
                arrangement.add(member);
            }
        }
        // A type that gives the text's order back has an order of its own to save.
        let is_ordered = container == Container::Map && is_rising(&places);
        Some(arrangement.finish(is_ordered))
    }

    /// For each entry of the old view, the index of the text's entry that it was read from.
    fn places_of_entries(&self, object: Object<'a>, old: &[Entry]) -> Vec<Option<usize>> {
        let written = object.text.value.entries().unwrap_or_default();
        // Of a repeated key, a map has seen only the last entry, so the keys are paired from the end.
        let reversed = |mut keys: Vec<Fingerprint>| {
            keys.reverse();
            keys
        };
        let mut matches = Matches::none(written.len(), old.len());
        matches.by_key(&reversed(self.hasher.keys(written)), &reversed(self.hasher.keys(old)));

        let mut places = Vec::with_capacity(old.len());
        for (at, entry) in old.iter().enumerate() {
            let place = matches.origin(old.len() - 1 - at).map(|at| written.len() - 1 - at);
            places.push(place.or_else(|| self.probes.alias_of(object, &key_of(entry))));
        }
        places
    }

    /// What the text needs for one entry of the new view. `old` is the entry of the old view that
    /// it is, with its place in the text.
    fn entry(
        &mut self,
        object: Object<'a>,
        old: Option<(&'a Entry, Option<usize>)>,
        new: &'a Entry,
        is_read: &[bool],
        dates: &DateFields,
    ) -> Option<Member> {
        let text = object.text;
        let key = key_of(new);
        match old {
            Some((old, Some(place))) => {
                let member = self.member(text, place, &old.1, &new.1);
                Some(if key_of(old) == key { member } else { member.with_key(&key) })
            }
            // A default that the text leaves out is written only if it has changed.
            Some((old, None)) if same(&old.1, &new.1) => None,
            Some((old, None)) => {
                self.suspect_alias(object, new);
                let change = self.instead_of_unwritten(&mut vec![key.clone()], &old.1, &new.1);
                Some(Member::new_entry(&key, change))
            }
            None => {
                // The type may read a key that it did not write, since it was at its default.
                let place =
                    text.position_of_key(&key).or_else(|| self.probes.alias_of(object, &key));
                if let Some(place) = place
                    && !is_read[place]
                {
                    return Some(Member::old(place, self.over_skipped(text.member(place), &new.1)));
                }
                self.suspect_alias(object, new);
                if new.1.is_container() {
                    self.note_arrival(&new.1, Pairing::None);
                }
                Some(Member::new_entry(&key, self.new_member(&new.1, dates)))
            }
        }
    }

    /// Takes out the entries that the new view lacks.
    fn remove_entries(
        &mut self,
        object: Object<'a>,
        places: &[Option<usize>],
        is_read: &[bool],
        matches: &Matches,
        arrangement: &mut Arrangement,
    ) {
        if !matches.has_unmatched_old() {
            return;
        }
        let old = object.old.entries().unwrap_or_default();
        for at in matches.unmatched_old() {
            let entry = &old[at];
            let Some(place) = places[at] else {
                self.suspect_alias(object, entry);
                // Another variant replaces the old one, whichever layer that came from.
                if matches!(self.basis, Basis::Layers) && object.container != Container::Variant {
                    self.refuse(removed_from_another_layer().in_key(&key_of(entry)), None);
                }
                continue;
            };
            arrangement.slots[place] = self.rest_of_removed(object, place, &entry.1);
            if arrangement.slots[place].is_none() && entry.1.is_container() {
                self.note_departure(place, &entry.1, None, Pairing::None);
            }
        }

        // An earlier entry with the same key would show through.
        for at in 0..object.text.member_count() {
            let last = object.text.position_of_key(object.text.member(at).key).unwrap_or(at);
            if !is_read[at] && is_read[last] && arrangement.slots[last].is_none() {
                arrangement.slots[at] = None;
            }
        }
    }

    /// What is left of an entry that the new view lacks. A section that has gone back to its
    /// default keeps the keys that the type does not know.
    fn rest_of_removed(
        &mut self,
        object: Object<'a>,
        place: usize,
        old: &'a Data,
    ) -> Option<Member> {
        let was_optional = matches!(old, Data::Wrapped(Wrapper::Some, _));
        if was_optional || self.moves.has_left(old) {
            return None;
        }
        let rest = unknown_part(object.text.value.member(place), old)?;
        let is_field = match object.container {
            Container::Struct => true,
            Container::Flattened => self.is_flattened_field(place, old, &rest),
            _ => false,
        };
        is_field.then(|| Member::old(place, rest))
    }
}

impl Arrangement {
    fn new(text: Written<'_>) -> Self {
        let mut slots = Vec::with_capacity(text.member_count());
        for at in 0..text.member_count() {
            slots.push(Some(Member::old(at, Change::Follow)));
        }
        Self { followers: vec![Vec::new(); slots.len() + 1], slots, order: Vec::new() }
    }

    /// Adds the next entry of the new view. A new entry follows the one before it in that view.
    fn add(&mut self, member: Member) {
        match member.origin() {
            Some(place) => {
                self.slots[place] = Some(member);
                self.order.push(place);
            }
            None => self.followers[self.order.last().map_or(0, |place| place + 1)].push(member),
        }
    }

    /// The members in their final order. With `is_ordered`, the entries that the view has take each
    /// other's places so that they are in its order. The others stay where they are.
    fn finish(mut self, is_ordered: bool) -> Vec<Member> {
        let mut is_in_view = vec![false; self.slots.len()];
        for &place in &self.order {
            is_in_view[place] = true;
        }
        // Without an order to keep, an entry that follows no other comes last.
        let mut members = Vec::with_capacity(self.slots.len());
        if is_ordered && !self.order.is_empty() {
            members.append(&mut self.followers[0]);
        }

        let mut order = self.order.iter().copied();
        for (at, &is_in_view) in is_in_view.iter().enumerate() {
            let place = if is_ordered && is_in_view { order.next().unwrap_or(at) } else { at };
            if let Some(member) = self.slots[place].take() {
                members.push(member);
            }
            members.append(&mut self.followers[place + 1]);
        }
        members.append(&mut self.followers[0]);
        members
    }
}
