//! Checks that an edited text has the old value with just the planned change.
//!
//! A value that is written out has to be exactly as planned. A value that comes from a reference may
//! have followed the change, but only if the very same reference still gives it. So with
//! `w = { ...$d, ...$e }`, a result in which `w.a` comes from `$d` and no longer from `$e` fails.

use alloc::vec::Vec;

use super::apply::{Edited, Editor};
use super::change::{Intent, keeps_order};
use super::equal::{Fingerprint, Fingerprinter, reads_as, same};
use super::matching::Matches;
use super::spell::one_entry;
use super::text::{Signatures, Source};
use super::{Change, Editable, Loaded, Member, Place};
use crate::error::{Error, Result};
use crate::ser::{Data, Input};
use crate::settings::Options;
use crate::syntax::SyntaxTree;

/// What has to be remembered of the old text. It does not hold the old syntax tree, so that the two
/// trees need not be in memory together.
pub(super) struct Baseline {
    language: &'static dyn Editable,
    options: Options,
    hasher: Fingerprinter,
    signatures: Signatures,
}

impl Baseline {
    pub fn new(editor: &Editor<'_>, edited: &Edited) -> Result<Self> {
        let language = editor.language;
        let options = editor.speller.options.clone();
        let hasher = Fingerprinter::default();
        let excluded = edited.disturbed.clone();
        let signatures = Signatures::of(language, editor.root.syntax, &options, &hasher, excluded)?;
        Ok(Self { language, options, hasher, signatures })
    }

    /// Refuses unless `new`, which was loaded from `syntax`, is `old` with `change`.
    pub fn verify(
        &self,
        old: &Loaded,
        change: &Change,
        new: &Loaded,
        syntax: &SyntaxTree<'_>,
    ) -> Result<()> {
        let verifier = Verifier {
            language: self.language,
            options: &self.options,
            hasher: &self.hasher,
            old: &self.signatures,
            new: Signatures::of(self.language, syntax, &self.options, &self.hasher, 0..0)?,
            text: syntax.cursor.text,
        };
        let old = Side { value: &old.value, place: &old.place };
        if verifier.value(old, change, Side { value: &new.value, place: &new.place }) {
            return Ok(());
        }
        Err(Error::unsupported("the text would not load with just this change")
            .with_hint("set the value that holds it, or the one that it comes from"))
    }
}

struct Verifier<'a> {
    language: &'static dyn Editable,
    options: &'a Options,
    hasher: &'a Fingerprinter,
    old: &'a Signatures,
    new: Signatures,
    /// The edited text.
    text: &'a str,
}

/// A value in the old or the new text.
#[derive(Clone, Copy)]
struct Side<'a> {
    value: &'a Data,
    place: &'a Place,
}

impl<'a> Side<'a> {
    fn member(self, index: usize) -> Self {
        Self { value: self.value.member(index), place: &self.place.members()[index] }
    }
}

impl Verifier<'_> {
    fn value(&self, old: Side<'_>, change: &Change, new: Side<'_>) -> bool {
        match change {
            Change::Follow => self.follows(old, new),
            Change::Keep => same(old.value, new.value),
            Change::Set(wanted) => self.is_written(&wanted.data, new),
            Change::Members(members, _) if old.value.is_array() => self.items(old, members, new),
            Change::Members(members, intent) => self.entries(old, members, *intent, new),
        }
    }

    /// The signature of the derivation that gives an old value, if that is still in the text.
    fn old_source(&self, old: Side<'_>) -> Option<Fingerprint> {
        let (Source::Derived(id) | Source::Given(id)) = old.place.source else { return None };
        let signature = self.old.get(id)?;
        (self.new.count(signature) >= self.old.count(signature)).then_some(signature)
    }

    /// The signature of the derivation that gives a new value, if the old text had that too.
    fn new_source(&self, new: Side<'_>) -> Option<Fingerprint> {
        let (Source::Derived(id) | Source::Given(id)) = new.place.source else { return None };
        let signature = self.new.get(id)?;
        (self.old.count(signature) > 0).then_some(signature)
    }

    /// Whether a value whose text was to stay is unchanged, or has followed its source.
    fn follows(&self, old: Side<'_>, new: Side<'_>) -> bool {
        if same(old.value, new.value) {
            return true;
        }
        let source = self.old_source(old);
        if source.is_some() && source == self.new_source(new) {
            // A copy that later statements add to is partly written out.
            return old.place.members().iter().all(|member| member.id().is_none())
                || self.members_follow(old, new);
        }
        match old.value.container() {
            // A variable may have another type by now, because the one that it copies has.
            None => reads_as(old.value, new.value) && old.place.source == Source::Literal,
            Some(_) => old.place.source == Source::Literal && self.members_follow(old, new),
        }
    }

    /// Whether a container whose text was to stay differs only in what its sources give.
    fn members_follow(&self, old: Side<'_>, new: Side<'_>) -> bool {
        if old.value.container() != new.value.container() {
            return false;
        }
        let (Some(old_entries), Some(new_entries)) = (old.value.entries(), new.value.entries())
        else {
            return self.items_follow(old, new);
        };

        let matches = self.hasher.match_keys(old_entries, new_entries);
        for at in 0..new_entries.len() {
            let after = new.member(at);
            let is_right = match matches.origin(at).map(|origin| old.member(origin)) {
                Some(before) if self.may_leave(before) => true,
                Some(before) if self.may_arrive(after) && !is_given(before) => true,
                Some(before) => self.follows(before, after),
                None => self.may_arrive(after),
            };
            if !is_right {
                return false;
            }
        }
        for at in matches.unmatched_old() {
            if !self.may_leave(old.member(at)) {
                return false;
            }
        }
        true
    }

    /// Whether the items that are written out are the same ones, in the same order.
    fn items_follow(&self, old: Side<'_>, new: Side<'_>) -> bool {
        let old_count = old.value.member_count();
        let new_count = new.value.member_count();
        let mut from = 0;
        let mut to = 0;
        loop {
            while from < old_count && self.may_leave(old.member(from)) {
                from += 1;
            }
            while to < new_count && self.may_arrive(new.member(to)) {
                to += 1;
            }
            if from == old_count || to == new_count {
                return from == old_count && to == new_count;
            }
            if !self.follows(old.member(from), new.member(to)) {
                return false;
            }
            from += 1;
            to += 1;
        }
    }

    /// Whether an old member comes from a spread or reference that is still in the text.
    fn may_leave(&self, old: Side<'_>) -> bool {
        is_given(old) && self.old_source(old).is_some()
    }

    /// Whether a new member comes from a spread or reference that the old text had too.
    fn may_arrive(&self, new: Side<'_>) -> bool {
        is_given(new) && self.new_source(new).is_some()
    }

    /// Checks the items of a list that was edited. No spread in it can depend on that edit.
    fn items(&self, old: Side<'_>, members: &[Member], new: Side<'_>) -> bool {
        if !new.value.is_array() || members.len() != new.value.member_count() {
            return false;
        }
        for (at, member) in members.iter().enumerate() {
            let before = member.origin().map_or(old, |origin| old.member(origin));
            let is_right = match member.change {
                Change::Follow if is_given(before) => same(before.value, new.value.member(at)),
                _ => self.value(before, &member.change, new.member(at)),
            };
            if !is_right {
                return false;
            }
        }
        true
    }

    /// Checks the entries of an object that was edited. A spread in it may give a part of that very
    /// object, so it may have gained or lost keys.
    fn entries(&self, old: Side<'_>, members: &[Member], intent: Intent, new: Side<'_>) -> bool {
        let Some(entries) = new.value.entries() else { return false };
        let mut keys = Vec::with_capacity(members.len());
        for member in members {
            keys.push(self.hasher.text(&member.key(old.value)));
        }
        let matches = Matches::of_equal(&self.hasher.keys(entries), &keys);
        if !keeps_order(members) && !matches.keeps_order() {
            return false;
        }

        for (index, member) in members.iter().enumerate() {
            let before = member.origin().map_or(old, |origin| old.member(origin));
            let is_right = match matches.origin(index) {
                Some(at) => self.value(before, &member.change, new.member(at)),
                None => matches!(member.change, Change::Follow) && self.may_leave(before),
            };
            if !is_right {
                return false;
            }
        }

        // An entry that was not planned has to be one that a spread has gained.
        for at in matches.unmatched_old() {
            let was_there = old.place.position_of_key(old.value, &new.value.key(at)).is_some();
            if intent != Intent::Follow || was_there || !self.may_arrive(new.member(at)) {
                return false;
            }
        }
        true
    }

    /// Whether a value is what writing `wanted` gives.
    fn is_written(&self, wanted: &Data, new: Side<'_>) -> bool {
        if !matches!(wanted, Data::Raw(_)) && same(wanted, new.value) {
            return true;
        }
        match self.round_trip(wanted) {
            // A variable's type may convert raw text, as from `1` to a float.
            Some(loaded) => {
                same(&loaded, new.value) || (wanted.has_raw() && reads_as(&loaded, new.value))
            }
            // Raw text with a reference has no value by itself. It has been parsed as one value, so
            // it is enough that it stands here, and that the rest of the text is as planned.
            None => match (wanted, new.place.source) {
                (Data::Raw(raw), Source::Derived(_)) => {
                    self.text[new.place.span.range()] == *raw.trim()
                }
                (_, source) => {
                    wanted.has_raw() && source == Source::Literal && new.value.is_container()
                }
            },
        }
    }

    /// What a value loads as once the format has written it. A block makes strings of numbers, for
    /// instance.
    fn round_trip(&self, data: &Data) -> Option<Data> {
        let mut options = self.options.clone();
        options.extensions.announced = true;
        let load = |document: &Data| {
            let text = self.language.write(Input::Recorded(document), &options).ok()?;
            Some(Loaded::without_sites(self.language, &text, &options).ok()?.value)
        };
        if data.is_container() {
            return load(data);
        }
        let document = load(&one_entry("k", data.clone()))?;
        Some(document.entries()?.first()?.1.clone())
    }
}

fn is_given(side: Side<'_>) -> bool {
    matches!(side.place.source, Source::Given(_))
}
