//! Turns a [`Change`] of values into a [`Patch`] of their syntax.
//!
//! Each value is edited in place if that can be done, and else written anew. If it has no place of
//! its own to be written in, the value around it is written anew, and so on outwards. A value that
//! is written anew keeps its comments.

mod blocks;
mod copies;
mod copy_fit;
mod editor;
mod entries;
mod items;
mod rewrite;
mod salvage;
mod spot;
mod spreads;

use alloc::{string::String, vec::Vec};
use core::ops::Range;

pub(super) use editor::{Edited, Editor};

use super::change::{Intent, keeps_members, keeps_order, which_stay};
use super::equal::same;
use super::patch::{Patch, Step};
use super::rows::Keep;
use super::text::Outcomes;
use super::{Change, Editable, Member, Part, Role, Site, Speller, Written};
use crate::error::{Error, Result};
use crate::ser::Data;
use crate::syntax::{Node, Tag};
use spot::Spot;

/// How an attempt to change a value has ended.
#[derive(Clone, Copy, PartialEq)]
#[must_use]
enum Attempt {
    Done,
    /// The change cannot be made in this way, and the caller has to try a coarser one.
    Impossible,
}

impl Attempt {
    fn done_if(condition: bool) -> Self {
        if condition { Self::Done } else { Self::Impossible }
    }

    fn failed(self) -> bool {
        self == Self::Impossible
    }
}

/// What a value's change depends on, besides the value.
#[derive(Clone, Copy)]
struct Scope<'a, 's> {
    /// The intent of the container that holds the value.
    intent: Intent,
    /// What an earlier statement has declared at this path, by copying a container around it.
    declared: Option<&'a Data>,
    /// Where a further statement about the container around the value can go.
    outer_end: Option<Spot<'s>>,
}

impl Scope<'_, '_> {
    fn new(intent: Intent) -> Self {
        Self { intent, declared: None, outer_end: None }
    }
}

/// A container, and the members that it is to have.
#[derive(Clone, Copy)]
struct Target<'a, 's> {
    old: Written<'s>,
    members: &'a [Member],
    intent: Intent,
    /// What a copy gives the container, before its own statements change it.
    declared: Option<&'a Data>,
    /// Where members can be added after all others.
    end: Option<Spot<'s>>,
}

struct Applier<'a, 's> {
    editor: &'a Editor<'s>,
    language: &'static dyn Editable,
    speller: &'a Speller<'s>,
    /// What the derivations give once the change is made. In a draft that is not known yet.
    after: Option<&'a Outcomes>,
    patch: Patch<'s>,
    /// The derivations whose outcome a draft would have liked to know.
    asked: Vec<Node<'s>>,
    /// The new keys that lead to the value being changed.
    path: Vec<String>,
    /// Covers the statements that are merged or change their order. What a reference among them
    /// gives could change by accident.
    disturbed: Range<usize>,
}

impl<'a, 's> Applier<'a, 's> {
    /// Makes a change to one value, in place or by writing the value anew.
    fn value(
        &mut self,
        old: Written<'s>,
        change: &Change,
        scope: Scope<'_, 's>,
    ) -> Result<Attempt> {
        let is_at_risk = || old.has_derivation() || scope.declared.is_some();
        match change {
            Change::Follow => return Ok(Attempt::Done),
            Change::Keep if !is_at_risk() => return Ok(Attempt::Done),
            _ => {}
        }

        // A statement that states a type declares its variable, which a copy must not have done.
        let states_type = |site: Site<'_>| site.node.child(Tag::Annotation).is_some();
        if scope.declared.is_some() && !old.is_container() && old.any_site(&states_type) {
            return Ok(Attempt::Impossible);
        }

        let checkpoint = self.patch.checkpoint();
        if self.in_place(old, change, scope)? == Attempt::Done {
            return Ok(Attempt::Done);
        }
        self.patch.roll_back(checkpoint);
        match scope.declared {
            Some(declared) => self.assign(old, change, declared, scope),
            None => self.rewrite(old, change, scope.intent),
        }
    }

    /// Makes a change to a member of a container. `key` is the member's new key, if it has one.
    fn member(
        &mut self,
        old: Written<'s>,
        key: &str,
        change: &Change,
        scope: Scope<'_, 's>,
    ) -> Result<Attempt> {
        if matches!(change, Change::Follow) {
            return Ok(Attempt::Done);
        }
        self.path.push(key.into());
        let attempt = self.value(old, change, scope);
        self.path.pop();
        attempt
    }

    /// Tries to make a change without writing the value anew.
    fn in_place(
        &mut self,
        old: Written<'s>,
        change: &Change,
        scope: Scope<'_, 's>,
    ) -> Result<Attempt> {
        let Some((members, intent)) = change.members(old.value) else {
            return self.leave_as_it_is(old, change, scope);
        };
        let end = Spot::end_of(old, scope.outer_end, self.language);
        let target = Target { old, members: &members, intent, declared: scope.declared, end };
        match old.derivation() {
            Some(copy) if self.language.reopens_objects() => self.copy(target, copy),
            Some(reference) if intent == Intent::Follow => {
                self.override_reference(old, reference, change)
            }
            Some(_) => self.leave_as_it_is(old, change, Scope { intent, ..scope }),
            None => self.members(target),
        }
    }

    /// Checks whether a value's text gives the wanted value as it stands.
    fn leave_as_it_is(
        &mut self,
        old: Written<'s>,
        change: &Change,
        scope: Scope<'_, 's>,
    ) -> Result<Attempt> {
        let is_kept = matches!(change, Change::Keep);
        if old.site().is_none() {
            let is_right =
                scope.declared.map_or(is_kept, |given| change.is_met_by(old.value, given));
            return Ok(Attempt::done_if(is_right));
        }
        // A person who sets a value writes it out, even if a reference gives the same.
        if scope.intent == Intent::Follow && !is_kept {
            return Ok(Attempt::Impossible);
        }
        let is_reassigned = old.site_count() > 1 && self.language.reopens_objects();
        if is_reassigned && (old.is_container() || self.keep_overruled(old)?.failed()) {
            return Ok(Attempt::Impossible);
        }

        let mut is_right = is_kept;
        if let Some(derivation) = old.derivation() {
            is_right = self.outcome(derivation, Intent::Exact).is_some_and(|outcome| {
                change.is_met_by(old.value, outcome)
                    || (is_kept && self.gives_as_before(derivation, outcome))
            });
        }
        // An assignment has to suit the type that its variable has by then.
        let mut declared = scope.declared;
        if declared.is_none() && is_reassigned && !is_kept {
            declared = Some(old.value);
        }
        if is_right && let Some(declared) = declared {
            let new = change.result(old.value);
            is_right = self.language.assignment(old, declared, &new, self.speller)?.is_some();
        }
        Ok(Attempt::done_if(is_right))
    }

    /// Keeps each assignment that a later one overrules giving what it gave. Statements in between
    /// may read it, and the first one declares the type.
    fn keep_overruled(&mut self, old: Written<'s>) -> Result<Attempt> {
        let mut overruled = old.sites();
        overruled.next_back();
        for site in overruled {
            let Some(node) = site.value() else { continue };
            if !self.language.is_derived(node) {
                continue;
            }
            let outcome = self.outcome(node, Intent::Exact);
            if outcome.is_some_and(|outcome| self.gives_as_before(node, outcome)) {
                continue;
            }
            let Some(before) = self.editor.outcomes().get(node).filter(|it| !it.is_null()) else {
                // A null has no type to declare a variable with.
                return Ok(Attempt::done_if(self.after.is_none()));
            };
            let literal = self.speller.value(before, &self.speller.around(node))?;
            self.patch.add(node, Step::Replace(literal));
        }
        Ok(Attempt::Done)
    }

    /// What a derivation is to be taken to give in the new text, or `None` if it has to go.
    fn outcome(&mut self, derivation: Node<'s>, intent: Intent) -> Option<&'a Data> {
        match (intent, self.after) {
            (Intent::Follow, _) => self.editor.outcomes().get(derivation),
            (Intent::Exact, Some(after)) => after.get(derivation),
            (Intent::Exact, None) => {
                self.asked.push(derivation);
                None
            }
        }
    }

    fn gives_as_before(&self, derivation: Node<'s>, outcome: &Data) -> bool {
        self.editor.outcomes().get(derivation).is_some_and(|before| same(before, outcome))
    }

    /// Replaces a reference by a value that goes on following it, apart from the change.
    fn override_reference(
        &mut self,
        old: Written<'s>,
        reference: Node<'s>,
        change: &Change,
    ) -> Result<Attempt> {
        let Some(data) = self.language.overriding(reference, old, change, self.speller)? else {
            return Ok(Attempt::Impossible);
        };
        let text = self.speller.value(&data, &self.speller.around(reference))?;
        self.patch.add(reference, Step::Replace(text));
        Ok(Attempt::Done)
    }

    /// Gives a container other members, or changes those that it has.
    fn members(&mut self, target: Target<'_, 's>) -> Result<Attempt> {
        let old = target.old;
        let is_plain = target.declared.is_none() && old.spreads().is_empty();
        if is_plain && keeps_members(target.members, old.value) {
            return self.each_in_place(target);
        }
        if let Some(list) = blank_list(target) {
            return self.fill_blank_list(target, list);
        }
        if !self.can_change_members(target) || self.remove_departed(target).failed() {
            return Ok(Attempt::Impossible);
        }
        if old.is_object() || self.language.has_keyed_items() {
            self.entries(target)
        } else {
            self.items(target)
        }
    }

    /// Changes the members of a container that neither gains nor loses any.
    fn each_in_place(&mut self, target: Target<'_, 's>) -> Result<Attempt> {
        for (index, member) in target.members.iter().enumerate() {
            if matches!(member.change, Change::Follow) {
                continue;
            }
            let written = target.old.member(index);
            let key = self.key_at(target, index);
            let attempt = self.member(written, &key, &member.change, Scope::new(target.intent));
            if attempt.map_err(|error| target.in_member(error, index))?.failed() {
                return Ok(Attempt::Impossible);
            }
        }
        Ok(Attempt::done_if(!self.would_unwrap(target)))
    }

    /// The key that the member at `index` is written with. Most formats give an item none.
    fn key_at(&self, target: Target<'_, 's>, index: usize) -> String {
        if target.old.is_object() {
            return target.members[index].key(target.old.value).into();
        }
        self.language.item_key(index).unwrap_or_default()
    }

    /// Whether the container is written in a way that lets members come and go.
    fn can_change_members(&self, target: Target<'_, 's>) -> bool {
        let old = target.old;
        // An operation, a pair or a call without brackets has no list to change.
        if target.end.is_none() || self.would_unwrap(target) {
            return false;
        }
        // What exists only through its members' statements would vanish with the last of them.
        let has_brackets = old.any_site(&|site| site.entry_list().is_some());
        let would_vanish = old.role() == Role::Calls
            || (old.is_object() && !has_brackets && target.declared.is_none());
        !(target.members.is_empty() && would_vanish)
    }

    /// Whether a call would be left with braces as its only argument, and so turn into an object.
    fn would_unwrap(&self, target: Target<'_, 's>) -> bool {
        let old = target.old;
        let [only] = target.members else { return false };
        let is_call = old.site().is_some_and(|site| site.part == Part::Arguments);
        if !self.language.unwraps_sole_object() || !is_call || old.is_object() {
            return false;
        }
        let is_braces = match target.written(only).and_then(Written::site) {
            Some(site) if only.change.is_none() => {
                site.entry_list().is_some_and(|list| list.tag() == Tag::Object)
            }
            _ => only.result(old.value).is_object(),
        };
        is_braces && old.role() != Role::Calls
    }

    /// Removes the text of the members that go. That is impossible if one has no row of its own.
    fn remove_departed(&mut self, target: Target<'_, 's>) -> Attempt {
        let old = target.old;
        let stays = which_stay(target.members, old.member_count());
        // The comments above an entry often head a whole section, so they stay.
        let keep = if old.is_object() { Keep::Above } else { Keep::Nothing };
        for (index, &stays) in stays.iter().enumerate() {
            if stays {
                continue;
            }
            let gone = old.member(index);
            // Without an argument that fills a field by position, the next would fill that field.
            let is_positional = old.is_object() && gone.any_site(&|site| site.part == Part::Whole);
            if is_positional || gone.is_implied() || self.remove_sites(gone, keep).failed() {
                return Attempt::Impossible;
            }
        }
        Attempt::Done
    }

    /// Removes all rows that write a value. That is impossible if one of its sites is no row.
    fn remove_sites(&mut self, value: Written<'s>, keep: Keep) -> Attempt {
        for site in value.sites() {
            let Some(slot) = site.slot() else { return Attempt::Impossible };
            self.patch.add(slot, Step::Remove(keep));
        }
        Attempt::Done
    }

    /// Lets rows take each other's places so that they stand in this order. That is impossible if
    /// they are not all in one list.
    fn reorder(&mut self, rows: &[Option<Node<'s>>]) -> Attempt {
        let Some(list) = rows.first().and_then(|first| first.as_ref()?.parent()) else {
            return Attempt::done_if(rows.is_empty());
        };
        let mut order = Vec::with_capacity(rows.len());
        for row in rows {
            match row {
                Some(row) if row.parent() == Some(list) => order.push(row.id),
                _ => return Attempt::Impossible,
            }
        }
        self.patch.add(list, Step::Reorder(order));
        Attempt::Done
    }

    /// Notes that the statements of a value are merged, renumbered or reordered.
    fn disturb(&mut self, value: Written<'s>) {
        if !self.language.reopens_objects() {
            return;
        }
        for Site { node, .. } in value.sites() {
            let start = if self.disturbed.is_empty() { node.start() } else { self.disturbed.start };
            self.disturbed = start.min(node.start())..self.disturbed.end.max(node.end());
        }
    }
}

/// The brackets of a container that has nothing between them, such as `{}`.
fn blank_list<'s>(target: Target<'_, 's>) -> Option<Node<'s>> {
    let old = target.old;
    let is_whole = old.member_count() == 0 && old.site_count() == 1 && target.declared.is_none();
    let list = old.member_list()?;
    let has_brackets = matches!(list.tag(), Tag::Object | Tag::Array);
    if !is_whole || !has_brackets {
        return None;
    }
    let is_blank = list.members().next().is_none() && list.child(Tag::Comment).is_none();
    is_blank.then_some(list)
}

impl<'s> Target<'_, 's> {
    /// The old member that `member` is.
    fn written(&self, member: &Member) -> Option<Written<'s>> {
        Some(self.old.member(member.origin()?))
    }

    fn is_reordered(&self) -> bool {
        !keeps_order(self.members)
    }

    /// Puts the step to the new member at `index` before the path of an error.
    fn in_member(&self, error: Error, index: usize) -> Error {
        if self.old.is_object() {
            error.in_key(&self.members[index].key(self.old.value))
        } else {
            error.in_index(index)
        }
    }
}
