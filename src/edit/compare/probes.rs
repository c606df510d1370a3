//! Asks the user's type what no view shows, by letting it read a text that was made for the purpose.
//!
//! Each probe costs as much as loading the text. So the questions of a whole walk are asked
//! together, and the number of probes depends on the type and hardly on the size of the text.

use alloc::{borrow::Cow, vec, vec::Vec};

use hashbrown::HashMap;

use super::moves::address;
use super::objects::Object;
use super::{Basis, Comparer};
use crate::edit::change::remove_members;
use crate::edit::data::{Entry, Lookup, key_of};
use crate::edit::equal::{Fingerprint, same};
use crate::edit::spell::one_entry;
use crate::edit::table::Table;
use crate::edit::{Change, Member};
use crate::error::{ErrorKind, Result};
use crate::ser::{Container, Data};

/// Gives what the user's type writes after it has read a text.
pub(in crate::edit) type ViewOf<'a> = &'a dyn Fn(&str) -> Result<Data>;

/// A field that has to be written or removed, and that the text may have under an alias.
#[derive(Clone)]
struct AliasSuspect<'a> {
    indices: Vec<usize>,
    object: Object<'a>,
    field: &'a Entry,
}

/// A section that the new view of a struct with `flatten` lacks. If it is a field that has gone
/// back to its default, its unknown keys stay. If it is an entry of the flattened map, they go.
struct SectionSuspect<'a> {
    /// The indices that lead to the section itself.
    indices: Vec<usize>,
    view: &'a Data,
    /// The change that leaves only the unknown keys.
    rest: Change,
}

/// The questions for the type, and its answers so far.
pub(super) struct Probes<'a> {
    old_root: &'a Data,
    alias_suspects: Vec<AliasSuspect<'a>>,
    /// The name of a field, and a key that the type reads as that field.
    aliases: Vec<(Cow<'a, str>, &'a str)>,
    section_suspects: Vec<SectionSuspect<'a>>,
    /// Whether an object has keys that the type does not write, by the address of its old view.
    has_unknown_keys: Table<bool>,
    /// Whether a section is a field, by the address of its old view.
    is_field: Table<bool>,
    /// Whether a section reads as its default when it is empty, by its path and its fields.
    is_default_when_empty: Table<bool>,
}

impl<'a> Probes<'a> {
    pub fn new(old_root: &'a Data) -> Self {
        Self {
            old_root,
            alias_suspects: Vec::new(),
            aliases: Vec::new(),
            section_suspects: Vec::new(),
            has_unknown_keys: Table::default(),
            is_field: Table::default(),
            is_default_when_empty: Table::default(),
        }
    }

    fn add_alias(&mut self, field: Cow<'a, str>, alias: &'a str) {
        for (known_field, known_alias) in &self.aliases {
            if *known_field == field && *known_alias == alias {
                return;
            }
        }
        self.aliases.push((field, alias));
    }

    /// The index of the entry that has `field` under an alias, as far as aliases are known.
    pub fn alias_of(&self, object: Object<'_>, field: &str) -> Option<usize> {
        for (name, alias) in &self.aliases {
            if name == field
                && !object.container.is_true_map()
                && let Some(place) = object.text.position_of_key(alias)
                && Lookup::of(object.old).position(alias).is_none()
            {
                return Some(place);
            }
        }
        None
    }
}

impl<'a> Comparer<'a> {
    /// What the type makes of the text after a change. Each reference is written out for that, so
    /// that a probe can remove any key.
    fn view_after(&self, change: &Change) -> Option<Result<Data>> {
        let Basis::Type(view_of) = self.basis else { return None };
        Some(view_of(&self.editor.draft(change).ok()?))
    }

    /// Asks the questions that the last walk has raised. Returns whether an answer changes anything.
    pub(super) fn answer_probes(&mut self) -> bool {
        let has_aliases = self.find_aliases();
        let has_fields = self.find_flattened_fields();
        has_aliases || has_fields
    }

    /// Notes that the object being compared has no entry with the name of `field`.
    pub(super) fn suspect_alias(&mut self, object: Object<'a>, field: &'a Entry) {
        if !matches!(self.basis, Basis::Type(_)) || object.container.is_true_map() {
            return;
        }
        let answers = &mut self.probes.has_unknown_keys;
        let question = address(object.old);
        if !answers.contains(question) {
            answers.insert(question, !object.unknown_entries().is_empty());
        }
        if answers.get(question) == Some(&true) {
            let indices = self.indices.clone();
            self.probes.alias_suspects.push(AliasSuspect { indices, object, field });
        }
    }

    /// A field is under an alias if adding it under its name makes it a duplicate. One probe asks
    /// that for all suspects, and bisection finds the one that it holds for.
    fn find_aliases(&mut self) -> bool {
        let mut suspects = core::mem::take(&mut self.probes.alias_suspects);
        let known = self.probes.aliases.len();
        while !suspects.is_empty() && self.has_duplicate(&suspects, &[]) {
            let at =
                first_that(suspects.len(), &|count| self.has_duplicate(&suspects[..count], &[]));
            let suspect = core::slice::from_ref(&suspects[at]);
            let unknown = suspect[0].object.unknown_entries();
            let alias =
                first_that(unknown.len(), &|count| self.has_duplicate(suspect, &unknown[count..]));

            // The duplicate has another cause if it stays without any of the unknown keys.
            if self.has_duplicate(suspect, &unknown) {
                break;
            }
            let key = suspect[0].object.text.member(unknown[alias]).key;
            self.probes.add_alias(key_of(suspect[0].field), key);

            // The suspects before this one are cleared, and the alias may explain some later ones.
            let mut unexplained = Vec::new();
            for later in &suspects[at + 1..] {
                if self.probes.alias_of(later.object, &key_of(later.field)).is_none() {
                    unexplained.push(later.clone());
                }
            }
            suspects = unexplained;
        }
        self.probes.aliases.len() > known
    }

    /// Whether the type finds a duplicate once the fields of `suspects` are added. The entries at
    /// `without` are removed from the last suspect's object first.
    fn has_duplicate(&self, suspects: &[AliasSuspect<'a>], without: &[usize]) -> bool {
        let root = self.editor.root.value;
        let mut change = Change::Keep;
        for (at, suspect) in suspects.iter().enumerate() {
            let object = suspect.object.text.value;
            let members = change.inner_mut(root, &suspect.indices).members_mut(object);
            if at + 1 == suspects.len() {
                remove_members(members, &|member| {
                    member.origin().is_some_and(|origin| without.binary_search(&origin).is_ok())
                });
            }
            let value = Change::set(suspect.field.1.clone());
            members.push(Member::new_entry(&key_of(suspect.field), value));
        }
        matches!(self.view_after(&change), Some(Err(error)) if error.kind() == ErrorKind::DuplicateKey)
    }

    /// Whether the section at `place` in a struct with `flatten` is known to be one of its fields.
    pub(super) fn is_flattened_field(
        &mut self,
        place: usize,
        view: &'a Data,
        rest: &Change,
    ) -> bool {
        if let Some(&answer) = self.probes.is_field.get(address(view)) {
            return answer;
        }
        let indices = self.indices_of(place);
        self.probes.section_suspects.push(SectionSuspect { indices, view, rest: rest.clone() });
        false
    }

    /// A section is a field if it vanishes from the view once only its unknown keys are left. The
    /// sections of one type are asked about together, since a required field fails them all alike.
    fn find_flattened_fields(&mut self) -> bool {
        let suspects = core::mem::take(&mut self.probes.section_suspects);
        let mut groups = Table::<Vec<usize>>::default();
        for (at, suspect) in suspects.iter().enumerate() {
            let shape = self.shape_of(suspect.view);
            match groups.get_mut(shape) {
                Some(group) => group.push(at),
                None => groups.insert(shape, vec![at]),
            }
        }

        let mut has_found = false;
        for group in groups.values() {
            has_found |= self.probe_sections(&suspects, group);
        }
        has_found
    }

    /// Asks about the `suspects` at the indices in `group`. Returns whether any is a field.
    fn probe_sections(&mut self, suspects: &[SectionSuspect<'a>], group: &[usize]) -> bool {
        let root = self.editor.root;
        let mut change = Change::Keep;
        for &at in group {
            *change.inner_mut(root.value, &suspects[at].indices) = suspects[at].rest.clone();
        }
        let view = self.view_after(&change).and_then(Result::ok);
        let mut counts_before = HashMap::new();
        let mut counts_after = HashMap::new();
        self.count_keys(self.probes.old_root, &mut counts_before);
        self.count_keys(view.as_ref().unwrap_or(self.probes.old_root), &mut counts_after);

        let mut has_found = false;
        for &at in group {
            let key = self.hasher.text(root.descend(&suspects[at].indices).key);
            let has_vanished = counts_after.get(&key) < counts_before.get(&key);
            self.probes.is_field.insert(address(suspects[at].view), has_vanished);
            has_found |= has_vanished;
        }
        has_found
    }

    /// A fingerprint of an object's keys in their order, which stands for its type.
    fn shape_of(&self, object: &Data) -> Fingerprint {
        let mut shape = 0;
        for (key, _) in object.entries().unwrap_or_default() {
            shape = self.hasher.pair(shape, self.hasher.key(key));
        }
        shape
    }

    /// Counts how often each key occurs in the structs with `flatten` of a view.
    fn count_keys(&self, view: &Data, counts: &mut HashMap<Fingerprint, usize>) {
        if view.container() == Some(Container::Flattened) {
            for (key, _) in view.entries().unwrap_or_default() {
                let key = self.hasher.key(key);
                let count = counts.get(&key).copied().unwrap_or(0);
                counts.insert(key, count + 1);
            }
        }
        for at in 0..view.member_count() {
            self.count_keys(view.member(at), counts);
        }
    }

    /// Whether an empty section at `path` in the object being compared reads as `default`, which is
    /// what the type gives when there is no section at all.
    pub(super) fn is_default_when_empty(&mut self, path: &[Cow<'a, str>], default: &Data) -> bool {
        let Some((first, rest)) = path.split_first() else { return false };
        let mut question = self.shape_of(default);
        for key in path {
            question = self.hasher.pair(question, self.hasher.text(key));
        }
        if let Some(&answer) = self.probes.is_default_when_empty.get(question) {
            return answer;
        }

        let mut empty = Data::Map(Container::Struct, Vec::new());
        for key in rest.iter().rev() {
            empty = one_entry(key, empty);
        }
        let root = self.editor.root;
        let mut change = Change::Keep;
        let object = change.inner_mut(root.value, &self.indices);
        let members = object.members_mut(root.descend(&self.indices).value);
        members.push(Member::new_entry(first, Change::set(empty)));

        let view = self.view_after(&change).and_then(Result::ok);
        let is_default = view.is_some_and(|view| same(&view, self.probes.old_root));
        self.probes.is_default_when_empty.insert(question, is_default);
        is_default
    }
}

/// The index of the element that first makes a prefix of `len` elements hold. `holds` is given the
/// length of a prefix, and is taken to hold for the whole.
fn first_that(len: usize, holds: &dyn Fn(usize) -> bool) -> usize {
    let mut fails_at = 0;
    let mut holds_at = len;
    while holds_at - fails_at > 1 {
        let middle = fails_at + (holds_at - fails_at) / 2;
        if holds(middle) {
            holds_at = middle;
        } else {
            fails_at = middle;
        }
    }
    holds_at.saturating_sub(1)
}
