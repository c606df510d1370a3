//! Changes to values that only the text or only the old view has.
//!
//! The old view has values that the text lacks, where the type has filled in a default or another
//! layer has given them. The text has values that the old view lacks, where the type skips a default.

use alloc::{borrow::Cow, vec::Vec};

use super::lists::list_from_another_layer;
use super::moves::Pairing;
use super::{Basis, Comparer};
use crate::edit::change::Intent;
use crate::edit::data::{Lookup, key_of};
use crate::edit::equal::same;
use crate::edit::{Change, Member, Written};
use crate::error::{Error, Segment};
use crate::ser::{Container, Data};

impl<'a> Comparer<'a> {
    /// The change that writes `new` where the text has nothing that gives `old`. `path` holds the
    /// key of that place in the object being compared, if the text lacks the key.
    pub(super) fn instead_of_unwritten(
        &mut self,
        path: &mut Vec<Cow<'a, str>>,
        old: &'a Data,
        new: &'a Data,
    ) -> Change {
        if let Some(part) = self.changed_part(path, old, new) {
            return Change::set(part);
        }
        if new.is_container() {
            self.note_arrival(new, Pairing::None);
        }
        self.new_value(new)
    }

    /// Only the entries of `new` that differ from `old`, or `None` if it has to be written whole.
    fn changed_part(
        &mut self,
        path: &mut Vec<Cow<'a, str>>,
        old: &'a Data,
        new: &'a Data,
    ) -> Option<Data> {
        let is_layer = matches!(self.basis, Basis::Layers);
        if is_layer && new.is_array() && old.is_array() && old.member_count() > 0 {
            self.refuse_unwritten(list_from_another_layer(), path);
        }
        let container = new.container()?;
        let entries = new.entries()?;
        let kept = Lookup::of(new);
        let removed = old.entries()?.iter().find(|entry| kept.get(&key_of(entry)).is_none());
        match removed {
            Some(entry) if is_layer && container != Container::Variant => {
                self.refuse_unwritten(removed_from_another_layer().in_key(&key_of(entry)), path);
            }
            Some(_) => return None,
            None if is_layer => {}
            // A section can be partial only if its missing fields get the values that they had.
            None if container == Container::Struct && self.is_default_when_empty(path, old) => {}
            None => return None,
        }

        let before = Lookup::of(old);
        let mut changed = Vec::new();
        for entry in entries {
            let old_value = before.get(&key_of(entry));
            if old_value.is_some_and(|old_value| same(old_value, &entry.1)) {
                continue;
            }
            path.push(key_of(entry));
            let part = old_value.and_then(|old_value| self.changed_part(path, old_value, &entry.1));
            path.pop();
            changed.push((entry.0.clone(), part.unwrap_or_else(|| entry.1.clone())));
        }
        Some(Data::Map(container, changed))
    }

    fn refuse_unwritten(&mut self, error: Error, path: &[Cow<'a, str>]) {
        let mut segments = Vec::with_capacity(path.len());
        for key in path {
            segments.push(Segment::from(&**key));
        }
        self.refuse(error.in_path(&segments), None);
    }

    /// The change for an entry that the text has and the old view lacks, because the type does not
    /// write it at its default. The keys in it that the type does not know stay.
    pub(super) fn over_skipped(&mut self, text: Written<'a>, new: &'a Data) -> Change {
        let is_struct = matches!(new.container(), Some(Container::Struct | Container::Flattened));
        if !is_struct || !text.is_object() {
            return self.over_skipped_whole(text, new);
        }
        let mut members = Member::all(text.value, &Change::Follow);
        for entry in new.entries().unwrap_or_default() {
            let key = key_of(entry);
            match text.position_of_key(&key) {
                Some(at) => members[at].change = self.over_skipped(text.member(at), &entry.1),
                None => members.push(Member::new_entry(&key, Change::set(entry.1.clone()))),
            }
        }
        Change::Members(members, Intent::Exact)
    }

    fn over_skipped_whole(&mut self, text: Written<'a>, new: &'a Data) -> Change {
        if same(new, text.value) {
            return Change::Keep;
        }
        if !new.is_container() {
            return Change::set(self.editor.language.with_type_of(text, new, None));
        }
        self.note_arrival(new, Pairing::None);
        self.new_value(new)
    }
}

/// The change that leaves only the keys of a section that its view lacks, if there are any.
pub(super) fn unknown_part(text: &Data, view: &Data) -> Option<Change> {
    if !matches!(view.container()?, Container::Struct | Container::Flattened) {
        return None;
    }
    let known = Lookup::of(view);
    let mut rest = Vec::new();
    for (at, entry) in text.entries()?.iter().enumerate() {
        let change = match known.get(&key_of(entry)) {
            Some(value) => unknown_part(&entry.1, value),
            None if entry.1.is_null() => None,
            None => Some(Change::Follow),
        };
        if let Some(change) = change {
            rest.push(Member::old(at, change));
        }
    }
    if rest.is_empty() { None } else { Some(Change::Members(rest, Intent::Exact)) }
}

/// The refusal for a key that `update_changes` is to remove, but does not find in its text.
pub(super) fn removed_from_another_layer() -> Error {
    Error::unsupported("this key has been removed, but it does not come from this text")
        .with_hint("remove it where it comes from")
}
