//! The items of an array, some of which spreads or copies may give.

use alloc::{string::String, vec::Vec};

use hashbrown::HashMap;

use super::{Applier, Spot};
use crate::edit::patch::Anchor;
use crate::edit::{Change, Member, Written};
use crate::error::Result;
use crate::syntax::Node;
use crate::value::Value;

impl<'a, 's> Applier<'a, 's> {
    pub(super) fn items(
        &mut self,
        old: &Written<'s>,
        members: &[Member],
        copied: Option<&'a Value>,
    ) -> Result<bool> {
        let (speller, mut runs) = (self.speller, self.spread_runs(old, members));
        let (mut spot, mut index) = (Spot::first(old, members), 0);
        while let Some(member) = members.get(index) {
            if let Some((spread, len)) = runs.remove(&index) {
                (spot, index) = (
                    Some(Spot { anchor: Anchor::After(spread), prefix: String::new() }),
                    index + len,
                );
                continue;
            }
            let (key, inherited) =
                (speller.language.item_key(index), copied.and_then(|group| group.get(index)));
            if let Some(written) = member.written(old).filter(|written| written.site().is_some()) {
                if !self
                    .value(written, &member.change, inherited)
                    .map_err(|error| error.in_index(index))?
                {
                    return Ok(false);
                }
                for site in written.sites.iter().filter(|_| member.origin != Some(index)) {
                    site.key()
                        .zip(key.clone())
                        .into_iter()
                        .for_each(|(old, new)| self.patch.rename(*site, old, new));
                }
                spot = Spot::after(written);
            } else if member.origin.is_some() && old.spreads().next().is_none() {
                let is_right = member.origin == Some(index)
                    && inherited
                        .map_or(matches!(member.change, Change::Follow | Change::Keep), |value| {
                            member.is_met_by(old, value)
                        });
                if !is_right {
                    return Ok(false);
                }
            } else if inherited.is_none() {
                // An item from a spread that goes stands where that did.
                let own_spread = member
                    .origin
                    .and_then(|origin| self.spread_of(old, origin))
                    .filter(|_| index == 0);
                spot = own_spread
                    .map(|spread| Spot { anchor: Anchor::Before(spread), prefix: String::new() })
                    .or(spot);
                let Some(Spot { anchor, prefix }) = spot.clone() else { return Ok(false) };
                let (data, around) = (member.result(old), speller.beside(anchor));
                let text = match key {
                    Some(key) => speller.entry(&key, false, &data, &around),
                    None if old.is_call && old.members.iter().any(|member| member.is_call) => {
                        speller.call(&old.key, &data, &around)
                    }
                    None => speller.item(&data, &around),
                };
                self.patch.insert(anchor, prefix + &text.map_err(|error| error.in_index(index))?);
            }
            index += 1;
        }
        Ok(true)
    }

    /// The spreads of an array, each with the range of the items that it has given.
    fn old_runs(&self, old: &Written<'s>) -> Vec<(Node<'s>, core::ops::Range<usize>)> {
        let (mut runs, mut index) = (Vec::new(), 0);
        for member in old.spreads().take(1).filter_map(Node::parent).flat_map(Node::members) {
            let len = self.before.get(&member.id).and_then(Value::as_array).map(Vec::len);
            runs.extend(len.map(|len| (member, index..index + len)));
            index += len.unwrap_or(1);
        }
        runs
    }

    fn spread_of(&self, old: &Written<'s>, origin: usize) -> Option<Node<'s>> {
        self.old_runs(old)
            .into_iter()
            .take(1)
            .find(|(_, run)| run.contains(&origin))
            .map(|(spread, _)| spread)
    }

    /// The spreads of an array that still give a run of its items, by where that starts. The others go.
    fn spread_runs(
        &mut self,
        old: &Written<'s>,
        members: &[Member],
    ) -> HashMap<usize, (Node<'s>, usize)> {
        let (mut runs, mut done) = (HashMap::new(), 0);
        let is_sorted = members.iter().filter_map(|member| member.origin).is_sorted();
        for (spread, given) in self.old_runs(old) {
            let first = done
                + members[done..]
                    .iter()
                    .take_while(|member| member.origin.is_none_or(|origin| origin < given.start))
                    .count();
            let new_before = members[done..first]
                .iter()
                .rev()
                .take_while(|member| member.origin.is_none())
                .count();
            let items = self.outcome(spread).and_then(Value::as_array).filter(|_| is_sorted);
            let gives = |start: &usize| {
                let run = items.and_then(|items| {
                    Some(members.get(*start..start + items.len())?.iter().zip(items))
                });
                let is_given = |(member, item): (&Member, _)| {
                    member.origin.is_none_or(|origin| given.contains(&origin))
                        && member.is_met_by(old, item)
                };
                run.is_some_and(|mut run| run.all(is_given))
            };
            done = first - new_before;
            match ([first, first - new_before].into_iter().find(gives), items) {
                (Some(_), Some(items)) if items.is_empty() => {}
                (Some(start), Some(items)) => {
                    runs.insert(start, (spread, items.len()));
                    done = start + items.len();
                }
                _ => self.patch.remove(spread, true),
            }
        }
        runs
    }
}
