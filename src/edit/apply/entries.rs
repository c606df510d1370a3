//! Changes the entries of an object, some of which spreads or a copy may give. The items of a list
//! that is written as entries are changed here too.
//!
//! A spread stays unless it gives a key that is not wanted. A key that it gives with the wrong value
//! gets an entry after it. With `d = { a = 1, b = 2 }`:
//!
//! ```text
//! { ...$d }    set a to 5    { ...$d, a = 5 }
//! { ...$d }    remove a      { b = 2 }
//! ```
//!
//! A *copy* is a container that an earlier statement has filled from another one. What it got that
//! way is `declared`. Later statements can assign to those members, but cannot remove or reorder
//! them.

use alloc::{vec, vec::Vec};

use super::spot::{Insertion, NewMember, Spot, SpotCache};
use super::spreads::SpreadFates;
use super::{Applier, Attempt, Scope, Target};
use crate::edit::change::Intent;
use crate::edit::data::{Lookup, key_of};
use crate::edit::patch::Step;
use crate::edit::rows::Keep;
use crate::edit::spell::Decor;
use crate::edit::{Change, Member, Part, Site, Written};
use crate::error::{Error, Result};
use crate::ser::{Container, Data, Null};
use crate::syntax::Node;

/// A spread that stays, and the value that it gives one key.
#[derive(Clone, Copy)]
struct Giver<'a, 's> {
    spread: Node<'s>,
    value: &'a Data,
}

/// An entry that the object is to have, and what gives its key a value without any edit.
struct WantedEntry<'a, 's> {
    member: &'a Member,
    has_new_key: bool,
    giver: Option<Giver<'a, 's>>,
    /// The value that a copy declares for the key.
    declared: Option<&'a Data>,
}

/// What the text needs in order to have a [`WantedEntry`].
enum Action<'s> {
    /// The text gives the entry as it stands.
    Leave,
    /// The entry's own statements are changed, or the variable that a copy declares is assigned to.
    Edit(Written<'s>),
    /// A new entry is written.
    Write,
    /// The object has to be written anew.
    GiveUp,
}

impl<'s> WantedEntry<'_, 's> {
    fn action(&self, target: Target<'_, 's>, fates: &SpreadFates) -> Action<'s> {
        let Some(written) = target.written(self.member) else {
            return self.action_without_entry(target);
        };
        let change = &self.member.change;
        let is_declared = self.declared.is_some();
        let depends_on_copy =
            || target.declared.is_some() && (is_declared || written.has_derivation());
        let has_own_entry = written.site().is_some_and(|site| !self.is_overruled(site));
        let keeps_giver = written.giver().is_none_or(|giver| !fates.is_written_out(giver));

        if self.has_new_key && depends_on_copy() {
            // Under another key, statements that change a copy would change something else.
            Action::GiveUp
        } else if has_own_entry || is_declared {
            Action::Edit(written)
        } else if written.is_implied() {
            // There is no text to change or to write beside.
            if change.is_none() && !self.has_new_key { Action::Leave } else { Action::GiveUp }
        } else if matches!(change, Change::Follow) && !self.has_new_key && keeps_giver {
            // A member that follows its spread is whatever that gives.
            Action::Leave
        } else if written.any_site(&|site| !self.is_overruled(site)) {
            // The spread that has overruled the entry is gone, so the entry would show.
            Action::Write
        } else {
            self.action_without_entry(target)
        }
    }

    /// The action for a member that has no entry, or only one that a spread overrules.
    fn action_without_entry(&self, target: Target<'_, 's>) -> Action<'s> {
        let given = self.giver.map(|giver| giver.value).or(self.declared);
        if given.is_some_and(|given| self.member.is_met_by(target.old.value, given)) {
            Action::Leave
        } else if self.declared.is_some() {
            // A new entry would declare the variable a second time.
            Action::GiveUp
        } else {
            Action::Write
        }
    }

    /// Whether a spread that stays comes after `site`, as it does in `{ a = 0, ...$d }`.
    fn is_overruled(&self, site: Site<'_>) -> bool {
        self.giver.is_some_and(|giver| site.node.start() < giver.spread.start())
    }
}

/// The state of a walk over the members that an object is to have.
struct Walk<'s> {
    is_reordered: bool,
    fates: SpreadFates,
    /// Where the next new member goes.
    spot: Option<Spot<'s>>,
    cache: SpotCache<'s>,
    /// The rows in their new order, which is used only if `is_reordered`. `None` stands for an
    /// entry that has no row of its own, and so cannot be moved.
    rows: Vec<Option<Node<'s>>>,
    /// The spread that was added to `rows` last.
    last_spread: Option<Node<'s>>,
}

impl<'s> Walk<'s> {
    /// Lets the next new member follow `spot`. Unless rows move, it never goes back in the text.
    fn advance(&mut self, spot: Option<Spot<'s>>) {
        let is_later = self.spot.zip(spot).is_none_or(|(old, new)| old.offset() <= new.offset());
        if self.is_reordered || is_later {
            self.spot = spot;
        }
    }

    /// Notes that the walk has come to the row of `spread`, so that new members follow it. A spread
    /// that gives several keys is passed once for each, but moves as one row.
    fn pass_spread(&mut self, spread: Node<'s>) {
        if self.is_reordered && self.last_spread.replace(spread) == Some(spread) {
            return;
        }
        self.rows.push(Some(spread));
        self.advance(Some(Spot::after_row(spread)));
    }
}

impl<'a, 's> Applier<'a, 's> {
    pub(super) fn entries(&mut self, target: Target<'_, 's>) -> Result<Attempt> {
        // The wanted keys, as an object that is only there to look them up.
        let mut keys = Vec::with_capacity(target.members.len());
        for index in 0..target.members.len() {
            keys.push((Data::Str(self.key_at(target, index)), Data::Null(Null::Unit)));
        }
        let keys = Data::Map(Container::Map, keys);
        let wanted = Lookup::of(&keys);

        let mut walk = Walk {
            is_reordered: target.is_reordered(),
            fates: SpreadFates::default(),
            spot: Spot::first(target),
            cache: SpotCache::default(),
            rows: Vec::new(),
            last_spread: None,
        };
        let Some(declared) = declared_values(target, &wanted) else {
            return Ok(Attempt::Impossible);
        };
        let givers = self.keep_spreads(target, &wanted, &mut walk);
        if !target.old.is_object() && self.mark_emptiness(target, &mut walk)?.failed() {
            return Ok(Attempt::Impossible);
        }

        for (index, entry) in keys.entries().unwrap_or_default().iter().enumerate() {
            let scope =
                Scope { intent: target.intent, declared: declared[index], outer_end: target.end };
            let attempt =
                self.entry(target, index, &key_of(entry), givers[index], scope, &mut walk);
            if attempt.map_err(|error| target.in_member(error, index))?.failed() {
                return Ok(Attempt::Impossible);
            }
        }
        if walk.is_reordered { self.reorder_entries(target, &walk.rows) } else { Ok(Attempt::Done) }
    }

    /// Decides which spreads stay. Returns the last one that gives each wanted key.
    fn keep_spreads(
        &mut self,
        target: Target<'_, 's>,
        wanted: &Lookup<'_>,
        walk: &mut Walk<'s>,
    ) -> Vec<Option<Giver<'a, 's>>> {
        let spreads = target.old.spreads();
        let mut outcomes = Vec::new();
        let mut giver_counts = vec![0_usize; target.members.len()];
        for &spread in &spreads {
            let given = self.outcome(spread, target.intent);
            for position in wanted_positions(given, wanted) {
                giver_counts[position] += 1;
            }
            outcomes.push(given);
        }

        let mut givers = vec![None; target.members.len()];
        for (index, &spread) in spreads.iter().enumerate() {
            let positions = wanted_positions(outcomes[index], wanted);
            let can_stay = !walk.is_reordered || moves_as_one(target, &positions, &giver_counts);
            match outcomes[index].and_then(Data::entries) {
                // All keys that the spread gives are wanted.
                Some(given) if can_stay && given.len() == positions.len() => {
                    for (at, &position) in positions.iter().enumerate() {
                        givers[position] = Some(Giver { spread, value: &given[at].1 });
                    }
                }
                _ => {
                    self.patch.add(spread, Step::Remove(Keep::All));
                    walk.fates.write_out(spread);
                }
            }
        }
        givers
    }

    /// Makes the object have its member at `index`.
    fn entry(
        &mut self,
        target: Target<'_, 's>,
        index: usize,
        key: &str,
        giver: Option<Giver<'_, 's>>,
        scope: Scope<'_, 's>,
        walk: &mut Walk<'s>,
    ) -> Result<Attempt> {
        if let Some(giver) = giver {
            walk.pass_spread(giver.spread);
        }
        let member = &target.members[index];
        let is_renumbered = !target.old.is_object() && member.origin() != Some(index);
        let has_new_key = member.is_renamed() || is_renumbered;

        let wanted = WantedEntry { member, has_new_key, giver, declared: scope.declared };
        match wanted.action(target, &walk.fates) {
            Action::Leave => Ok(Attempt::Done),
            Action::Edit(written) => {
                self.own_entry(written, key, has_new_key, &member.change, scope, walk)
            }
            Action::Write => self.write_entry(target, index, key, giver, walk),
            Action::GiveUp => Ok(Attempt::Impossible),
        }
    }

    /// Changes a member that the object's own text decides.
    fn own_entry(
        &mut self,
        written: Written<'s>,
        key: &str,
        has_new_key: bool,
        change: &Change,
        scope: Scope<'_, 's>,
        walk: &mut Walk<'s>,
    ) -> Result<Attempt> {
        if has_new_key && self.respell_key(written, key).failed() {
            return Ok(Attempt::Impossible);
        }
        if walk.is_reordered || has_new_key {
            self.disturb(written);
        }
        if let Some(site) = written.site() {
            if walk.is_reordered {
                for site in written.sites() {
                    walk.rows.push(site.slot());
                }
            }
            // An argument that fills a field by position has no room for an entry after it.
            if site.part != Part::Whole {
                walk.advance(Spot::after(site).or(scope.outer_end));
            } else {
                walk.spot = scope.outer_end;
            }
        }
        self.member(written, key, change, scope)
    }

    /// Gives all sites of a member another key. That is impossible if one has no key to change.
    fn respell_key(&mut self, written: Written<'s>, key: &str) -> Attempt {
        for site in written.sites() {
            let Some(token) = site.name() else { return Attempt::Impossible };
            let Ok(spelled) = self.speller.key(key, &self.speller.around(token)) else {
                return Attempt::Impossible;
            };
            // Only a key can be in quotes. The name of a call cannot.
            if site.key().is_none() && spelled != key {
                return Attempt::Impossible;
            }
            if let Some((blanks, text)) = self.speller.realign(token, &spelled) {
                self.patch.add(blanks, Step::Respell(text));
            }
            self.patch.add(token, Step::Respell(spelled));
        }
        Attempt::Done
    }

    /// Writes an entry for a member that is new, or that a spread does not give as it is wanted.
    fn write_entry(
        &mut self,
        target: Target<'_, 's>,
        index: usize,
        key: &str,
        giver: Option<Giver<'_, 's>>,
        walk: &mut Walk<'s>,
    ) -> Result<Attempt> {
        let member = &target.members[index];
        let written = target.written(member);
        let (mut data, decor) = self.relocated(written, &member.change, target.intent)?;
        if let (Some(written), Some(giver), Intent::Follow) = (written, giver, target.intent)
            && written.giver() == Some(giver.spread)
        {
            let following =
                self.language.overriding(giver.spread, written, &member.change, self.speller)?;
            data = following.unwrap_or(data);
        }

        // The entry goes where its spread stood, unless a later spread would overrule it there.
        let mut insertion = walk.spot.map(Insertion::At);
        if let Some(spread) = written.and_then(Written::giver)
            && walk.fates.is_written_out(spread)
            && giver.is_none_or(|giver| giver.spread.start() < spread.start())
        {
            if !decor.has_own_comments() && walk.fates.take_place_of(spread) {
                insertion = Some(Insertion::Replacing(spread));
                walk.pass_spread(spread);
            } else if !walk.is_reordered {
                insertion = Some(Insertion::At(Spot::after_row(spread)));
            } else if walk.rows.is_empty() && walk.fates.take_place_of(spread) {
                // The first member is written before its spread, so that row has to come first,
                // although it is then removed.
                walk.rows.push(Some(spread));
            }
        } else if let Some(giver) = giver
            && written.is_some()
            && !walk.is_reordered
        {
            insertion = Some(Insertion::At(Spot::after_row(giver.spread)));
        }

        let Some(insertion) = insertion else { return Ok(Attempt::Impossible) };
        let new = NewMember { key: Some(key), data, decor };
        self.add_member(target.old, new, insertion, &mut walk.cache)
    }

    /// Adds or removes the entry that marks a list of entries as empty, which in Para is `_len`
    /// with the value 0.
    fn mark_emptiness(&mut self, target: Target<'_, 's>, walk: &mut Walk<'s>) -> Result<Attempt> {
        let old = target.old;
        let Some((key, data)) = self.language.empty_list_entry() else { return Ok(Attempt::Done) };
        if target.members.is_empty() && old.member_count() > 0 {
            let Some(spot) = old.member(0).first_site().and_then(Spot::after) else {
                return Ok(Attempt::Impossible);
            };
            let marker = NewMember { key: Some(key), data, decor: Decor::default() };
            return self.add_member(old, marker, Insertion::At(spot), &mut walk.cache);
        }
        if old.member_count() == 0 && !target.members.is_empty() {
            let mut markers = Vec::new();
            for site in old.sites() {
                site.collect_entries(self.language, &mut markers);
            }
            for &(_, site) in &markers {
                let Some(slot) = site.slot() else { return Ok(Attempt::Impossible) };
                self.patch.add(slot, Step::Remove(Keep::All));
                walk.spot = Spot::after(site);
            }
        }
        Ok(Attempt::Done)
    }

    fn reorder_entries(
        &mut self,
        target: Target<'_, 's>,
        rows: &[Option<Node<'s>>],
    ) -> Result<Attempt> {
        // A copy fixes the order of the keys that it declares.
        if target.declared.is_some() {
            return Ok(Attempt::Impossible);
        }
        // Items have their order in their keys, so their rows need not move.
        if self.reorder(rows) == Attempt::Done || !target.old.is_object() {
            return Ok(Attempt::Done);
        }
        let message = "the entries of this map are not all in one pair of braces, so its new order \
                       cannot be saved";
        Err(Error::unsupported(message)
            .with_hint("write them all in one place")
            .at(target.old.span()))
    }
}

/// For each wanted member, the value that a copy has declared for it. Returns `None` if the copy
/// has a member that is not wanted, since no statement can take one away.
fn declared_values<'a>(
    target: Target<'a, '_>,
    wanted: &Lookup<'_>,
) -> Option<Vec<Option<&'a Data>>> {
    let mut values = vec![None; target.members.len()];
    let Some(declared) = target.declared else { return Some(values) };
    if declared.container() != target.old.value.container() {
        return None;
    }
    // An empty list has an entry that says so, which would stay beside the new items.
    if declared.is_array() && declared.member_count() == 0 && !values.is_empty() {
        return None;
    }
    for index in 0..declared.member_count() {
        let position = match declared.entries() {
            Some(entries) => wanted.position(&key_of(&entries[index]))?,
            None => index,
        };
        *values.get_mut(position)? = Some(declared.member(index));
    }
    Some(values)
}

/// Where the keys of the object that a spread gives are wanted, as far as they are.
fn wanted_positions(given: Option<&Data>, wanted: &Lookup<'_>) -> Vec<usize> {
    let mut positions = Vec::new();
    for entry in given.and_then(Data::entries).unwrap_or_default() {
        if let Some(position) = wanted.position(&key_of(entry)) {
            positions.push(position);
        }
    }
    positions
}

/// Whether a spread can be moved as one row to where its keys are wanted. They have to be wanted
/// one after the other, at `positions`, and nothing else may decide their order.
fn moves_as_one(target: Target<'_, '_>, positions: &[usize], giver_counts: &[usize]) -> bool {
    for (offset, &position) in positions.iter().enumerate() {
        let written = target.written(&target.members[position]);
        // In `{ a = 0, ...$d }`, the spread overrules an entry that would not move with it.
        let has_earlier_entry =
            written.is_some_and(|it| it.site().is_none() && it.site_count() > 0);
        if position != positions[0] + offset || giver_counts[position] > 1 || has_earlier_entry {
            return false;
        }
    }
    true
}
