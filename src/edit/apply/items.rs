//! Changes the items of an array, some of which spreads may give.
//!
//! A spread stays if what it gives is wanted as one run of items. Else its items are written in its
//! place. With `l = [3, 4]`:
//!
//! ```text
//! [5, ...$l]    wanted as [3, 4, 5]    [...$l, 5]
//! [5, ...$l]    wanted as [3, 5, 4]    [3, 5, 4]
//! ```

use alloc::{vec, vec::Vec};

use hashbrown::HashMap;

use super::spot::{Insertion, NewMember, Spot, SpotCache};
use super::spreads::SpreadFates;
use super::{Applier, Attempt, Scope, Target};
use crate::edit::Written;
use crate::edit::patch::Step;
use crate::edit::rows::Keep;
use crate::error::Result;
use crate::ser::Data;
use crate::syntax::Node;

/// The state of a walk over the items that an array is to have.
struct Walk<'s> {
    /// For each wanted item, the spread that stays and gives it. It is empty if there is no spread.
    givers: Vec<Option<Node<'s>>>,
    fates: SpreadFates,
    /// The row that the next new item follows, once an old one has been passed.
    previous: Option<Node<'s>>,
    cache: SpotCache<'s>,
    /// The rows in their new order, if that is another one.
    rows: Option<Vec<Option<Node<'s>>>>,
}

impl<'s> Walk<'s> {
    fn pass(&mut self, row: Option<Node<'s>>) {
        if let Some(rows) = &mut self.rows
            && (row.is_none() || row != self.previous)
        {
            rows.push(row);
        }
        self.previous = row.or(self.previous);
    }
}

impl<'s> Applier<'_, 's> {
    pub(super) fn items(&mut self, target: Target<'_, 's>) -> Result<Attempt> {
        let mut walk = Walk {
            givers: Vec::new(),
            fates: SpreadFates::default(),
            previous: None,
            cache: SpotCache::default(),
            rows: target.is_reordered().then(Vec::new),
        };
        if !target.old.spreads().is_empty() {
            self.place_spreads(target, &mut walk);
        }

        let first_spot = Spot::first(target);
        for index in 0..target.members.len() {
            let attempt = self.item(target, index, first_spot, &mut walk);
            if attempt.map_err(|error| error.in_index(index))?.failed() {
                return Ok(Attempt::Impossible);
            }
        }
        match &walk.rows {
            Some(rows) => Ok(self.reorder(rows)),
            None => Ok(Attempt::Done),
        }
    }

    /// Makes the array have its item at `index`.
    fn item(
        &mut self,
        target: Target<'_, 's>,
        index: usize,
        first_spot: Option<Spot<'s>>,
        walk: &mut Walk<'s>,
    ) -> Result<Attempt> {
        if let Some(&Some(spread)) = walk.givers.get(index) {
            walk.pass(Some(spread));
            return Ok(Attempt::Done);
        }
        let member = &target.members[index];
        let written = target.written(member);
        if let Some(written) = written
            && let Some(site) = written.site()
        {
            walk.pass(site.slot());
            return self.member(written, "", &member.change, Scope::new(target.intent));
        }

        let (data, decor) = self.relocated(written, &member.change, target.intent)?;
        let old_spread = written.and_then(Written::giver);
        let insertion = match old_spread {
            Some(spread)
                if walk.fates.is_written_out(spread) && walk.fates.take_place_of(spread) =>
            {
                walk.pass(Some(spread));
                Some(Insertion::Replacing(spread))
            }
            _ => walk.previous.map(Spot::after_row).or(first_spot).map(Insertion::At),
        };
        let Some(insertion) = insertion else { return Ok(Attempt::Impossible) };
        self.add_member(
            target.old,
            NewMember { key: None, data, decor },
            insertion,
            &mut walk.cache,
        )
    }

    /// Finds the run of wanted items that each spread gives, and removes the spreads that give none.
    fn place_spreads(&mut self, target: Target<'_, 's>, walk: &mut Walk<'s>) {
        let old = target.old;
        let Some(list) = old.member_list() else { return };
        let mut new_indices = vec![None; old.member_count()];
        let mut first_items = HashMap::<u64, usize>::new();
        for index in (0..target.members.len()).rev() {
            let Some(origin) = target.members[index].origin() else { continue };
            new_indices[origin] = Some(index);
            if let Some(spread) = old.member(origin).giver() {
                first_items.insert(spread.id.into(), index);
            }
        }

        walk.givers = vec![None; target.members.len()];
        // The index after the last wanted item that stood before the row at hand.
        let mut next_index = 0;
        let mut origin = 0;
        for row in list.members() {
            if !row.is_referring_spread() {
                next_index = new_indices[origin].map_or(next_index, |index| index + 1);
                origin += 1;
                continue;
            }
            let given = self.outcome(row, target.intent).and_then(Data::items);
            let first_item = first_items.get(&u64::from(row.id)).copied();
            let start = given.and_then(|given| {
                run_start(target, row, given, first_item, next_index, &walk.givers)
            });
            while origin < old.member_count() && old.member(origin).giver() == Some(row) {
                next_index = new_indices[origin].map_or(next_index, |index| index + 1);
                origin += 1;
            }

            match (given, start) {
                (Some([]), _) => {}
                (Some(given), Some(start)) => {
                    next_index = start + given.len();
                    walk.givers[start..next_index].fill(Some(row));
                }
                _ => {
                    self.patch.add(row, Step::Remove(Keep::All));
                    walk.fates.write_out(row);
                }
            }
        }
    }
}

/// Where the wanted items are those that `spread` gives. `first_item` is the first of its old items
/// that is still wanted. If there is none, the run can only start at `next_index`.
fn run_start(
    target: Target<'_, '_>,
    spread: Node<'_>,
    given: &[Data],
    first_item: Option<usize>,
    next_index: usize,
    givers: &[Option<Node<'_>>],
) -> Option<usize> {
    let is_met = |index: usize, item: &Data| {
        let Some(member) = target.members.get(index) else { return false };
        let is_free = target.written(member).is_none_or(|written| written.giver() == Some(spread));
        is_free && givers[index].is_none() && member.is_met_by(target.old.value, item)
    };

    let start = match first_item {
        // The source may have gained items before the first old one.
        Some(first) => first.checked_sub(given.iter().position(|item| is_met(first, item))?)?,
        None => next_index,
    };
    for (offset, item) in given.iter().enumerate() {
        if !is_met(start + offset, item) {
            return None;
        }
    }
    Some(start)
}
