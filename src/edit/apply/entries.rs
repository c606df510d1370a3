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

use super::spot::{Arrival, NewMember, Spot, SpotCache};
use super::spreads::SpreadFates;
use super::{Applier, Attempt, Scope, Target};
use crate::edit::change::Intent;
use crate::edit::data::{Lookup, key_of};
use crate::edit::patch::Step;
use crate::edit::rows::Keep;
use crate::edit::spell::Decor;
use crate::edit::{Change, Part, Site, Written};
use crate::error::{Error, Result};
use crate::ser::{Container, Data, Null};
use crate::syntax::Node;

/// A spread that stays, and the value that it gives one key.
#[derive(Clone, Copy)]
struct Giver<'a, 's> {
    spread: Node<'s>,
    value: &'a Data,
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
        if !target.old.is_object() && self.mark_emptiness(target, &mut walk)? == Attempt::Impossible
        {
            return Ok(Attempt::Impossible);
        }

        for (index, entry) in keys.entries().unwrap_or_default().iter().enumerate() {
            let scope =
                Scope { intent: target.intent, declared: declared[index], outer_end: target.end };
            let attempt =
                self.entry(target, index, &key_of(entry), givers[index], scope, &mut walk);
            if attempt.map_err(|error| target.in_member(error, index))? == Attempt::Impossible {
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
        let mut outcomes = Vec::new();
        // For each wanted key, how many spreads give it.
        let mut counts = vec![0_usize; target.members.len()];
        for spread in target.old.spreads() {
            let given = self.outcome(spread, target.intent).and_then(Data::entries);
            let mut positions = Vec::new();
            for entry in given.unwrap_or_default() {
                if let Some(position) = wanted.position(&key_of(entry)) {
                    counts[position] += 1;
                    positions.push(position);
                }
            }
            // The second part is `None` if the spread gives a key that is not wanted, or if what it
            // gives is not known.
            outcomes.push((
                spread,
                given.filter(|given| given.len() == positions.len()),
                positions,
            ));
        }

        let mut givers = vec![None; target.members.len()];
        for (spread, given, positions) in outcomes {
            let can_stay = !walk.is_reordered || moves_as_one(target, &positions, &counts);
            if given.is_none() || !can_stay {
                self.patch.add(spread, Step::Remove(Keep::All));
                walk.fates.write_out(spread);
                continue;
            }
            for ((_, value), position) in given.unwrap_or_default().iter().zip(positions) {
                givers[position] = Some(Giver { spread, value });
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
        let member = &target.members[index];
        let written = target.written(member);
        if let Some(giver) = giver {
            walk.pass_spread(giver.spread);
        }
        let is_overruled =
            |site: Site<'_>| giver.is_some_and(|it| site.node.start() < it.spread.start());

        let is_moved = !target.old.is_object() && member.origin() != Some(index);
        let has_new_key = member.is_renamed() || is_moved;
        if let Some(written) = written {
            let is_own = written.site().is_some_and(|site| !is_overruled(site));
            // Under another key, statements that change a copy would change something else.
            if has_new_key
                && target.declared.is_some()
                && (scope.declared.is_some() || written.has_derivation())
            {
                return Ok(Attempt::Impossible);
            }
            if is_own || scope.declared.is_some() {
                return self.own_entry(written, key, has_new_key, &member.change, scope, walk);
            }
            // The one entry that `$name` stands for has no text to change or to write beside.
            if written.site_count() == 0 && written.giver().is_none() {
                let stays = member.change.is_none() && !has_new_key;
                return Ok(if stays { Attempt::Done } else { Attempt::Impossible });
            }
            // A member that follows its spread is whatever that gives.
            let lost_its_giver = written.giver().is_some_and(|it| walk.fates.is_written_out(it));
            if matches!(member.change, Change::Follow) && !has_new_key && !lost_its_giver {
                return Ok(Attempt::Done);
            }
        }

        let given = giver.map(|giver| giver.value).or(scope.declared);
        // In `{ a = 0, ...$d }`, the spread hides the entry. If no entry shows, and the spread or
        // the copy gives the wanted value, there is nothing to write.
        let is_hidden = written.is_none_or(|written| written.sites().all(is_overruled));
        if is_hidden && given.is_some_and(|given| member.is_met_by(target.old.value, given)) {
            return Ok(Attempt::Done);
        }
        if scope.declared.is_some() {
            return Ok(Attempt::Impossible);
        }
        self.write_entry(target, index, key, giver, walk)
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
        if has_new_key && !self.respell_key(written, key)? {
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

    /// Gives all sites of a member another key. Returns `false` if one of them has no key to change.
    fn respell_key(&mut self, written: Written<'s>, key: &str) -> Result<bool> {
        for site in written.sites() {
            let Some(token) = site.name() else { return Ok(false) };
            let Ok(spelled) = self.speller.key(key, &self.speller.around(token)) else {
                return Ok(false);
            };
            // Only a key can be in quotes. The name of a call cannot.
            if site.key().is_none() && spelled != key {
                return Ok(false);
            }
            if let Some((blanks, text)) = self.speller.realign(token, &spelled) {
                self.patch.add(blanks, Step::Respell(text));
            }
            self.patch.add(token, Step::Respell(spelled));
        }
        Ok(true)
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
        let old_spread = written.and_then(Written::giver).filter(|&spread| {
            walk.fates.is_written_out(spread)
                && giver.is_none_or(|giver| giver.spread.start() < spread.start())
        });
        let mut arrival = walk.spot.map(Arrival::At);
        if let Some(spread) = old_spread {
            if !decor.has_own_comments() && walk.fates.take_place_of(spread) {
                arrival = Some(Arrival::Replacing(spread));
                walk.pass_spread(spread);
            } else if !walk.is_reordered {
                arrival = Some(Arrival::At(Spot::after_row(spread)));
            }
        } else if let Some(giver) = giver
            && written.is_some()
            && !walk.is_reordered
        {
            arrival = Some(Arrival::At(Spot::after_row(giver.spread)));
        }

        let Some(arrival) = arrival else { return Ok(Attempt::Impossible) };
        let new = NewMember { key: Some(key), data, decor };
        self.add_member(target.old, new, arrival, &mut walk.cache)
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
            return self.add_member(old, marker, Arrival::At(spot), &mut walk.cache);
        }
        if old.member_count() == 0 && !target.members.is_empty() {
            let mut markers = Vec::new();
            for site in old.sites() {
                site.collect_entries(self.language, &mut markers);
            }
            for (_, site) in markers {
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
        if self.reorder(rows) || !target.old.is_object() {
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
