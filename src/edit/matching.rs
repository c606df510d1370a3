//! Decides which old member each new one is, so that each keeps its own text.
//!
//! The rules know members only by their fingerprints. A caller applies them from the surest to the
//! weakest, and each pairs only what the earlier ones have left:
//!
//! ```text
//! old: { name = a, port = 1 }  { name = b, port = 2 }  { name = c, port = 3 }
//! new: { name = b, port = 2 }  { name = a, port = 9 }  { name = x, port = 7 }
//!        equal to old 1          named as old 0          new: old 2 had another neighbour
//! ```

use alloc::{vec, vec::Vec};

use hashbrown::{HashMap, HashSet};

use super::equal::Fingerprint;
use super::table::Table;

/// Stands for several indices in a table that holds one for each fingerprint.
const SEVERAL: usize = usize::MAX;

/// A value that more old members than this have is too common to search by. The bound keeps
/// [`Matches::by_majority`] linear, and can only leave a member unmatched.
const COMMON: usize = 64;

/// One string or number inside a member, as evidence of which member it is.
#[derive(Clone, Copy)]
pub(super) struct Clue {
    /// The keys that lead to the value.
    pub field: Fingerprint,
    /// The value, together with those keys.
    pub value: Fingerprint,
    /// Whether it could be a name: it is a string or an integer, and not an item of a list.
    pub can_identify: bool,
}

/// A one-to-one pairing of some new members with some old ones.
#[derive(Clone)]
pub(super) struct Matches {
    /// For each new member, the old one that it is.
    origins: Vec<Option<usize>>,
    /// For each old member, whether it is paired.
    taken: Vec<bool>,
}

impl Matches {
    /// Starts with nothing paired.
    pub fn none(old_count: usize, new_count: usize) -> Self {
        Self { origins: vec![None; new_count], taken: vec![false; old_count] }
    }

    /// Pairs the members that have the same index.
    pub fn in_order(old_count: usize, new_count: usize) -> Self {
        let mut matches = Self::none(old_count, new_count);
        for at in 0..old_count.min(new_count) {
            matches.pair(at, at);
        }
        matches
    }

    /// Pairs members that have equal fingerprints, wherever they stand. Among several equal ones,
    /// those that have not moved come first, so removing one `0` from `[0, 1, 0]` moves nothing.
    pub fn of_equal(old: &[Fingerprint], new: &[Fingerprint]) -> Self {
        let mut matches = Self::none(old.len(), new.len());
        let shorter = old.len().min(new.len());

        let mut head = 0;
        while head < shorter && old[head] == new[head] {
            matches.pair(head, head);
            head += 1;
        }
        let mut tail = 1;
        while head + tail <= shorter && old[old.len() - tail] == new[new.len() - tail] {
            matches.pair(old.len() - tail, new.len() - tail);
            tail += 1;
        }
        if old.len() == new.len() {
            for at in head..shorter {
                if old[at] == new[at] && !matches.taken[at] {
                    matches.pair(at, at);
                }
            }
        }

        matches.by_key(old, new);
        matches
    }

    pub fn origin(&self, new: usize) -> Option<usize> {
        self.origins[new]
    }

    pub fn is_taken(&self, old: usize) -> bool {
        self.taken[old]
    }

    pub fn has_unmatched_new(&self) -> bool {
        self.origins.contains(&None)
    }

    pub fn has_unmatched_old(&self) -> bool {
        self.taken.contains(&false)
    }

    /// The indices of the old members that are not paired.
    pub fn unmatched_old(&self) -> Vec<usize> {
        let mut unmatched = Vec::new();
        for (at, &is_taken) in self.taken.iter().enumerate() {
            if !is_taken {
                unmatched.push(at);
            }
        }
        unmatched
    }

    /// Whether the paired members have the same order on both sides.
    pub fn keeps_order(&self) -> bool {
        is_rising(&self.origins)
    }

    /// Whether any new member is paired with an old one at another index.
    pub fn has_moves(&self) -> bool {
        for (at, origin) in self.origins.iter().enumerate() {
            if origin.is_some_and(|origin| origin != at) {
                return true;
            }
        }
        false
    }

    /// Whether another rule could still pair anything.
    pub fn is_open(&self) -> bool {
        self.has_unmatched_new() && self.has_unmatched_old()
    }

    pub fn pair(&mut self, old: usize, new: usize) {
        debug_assert!(!self.taken[old] && self.origins[new].is_none());
        self.origins[new] = Some(old);
        self.taken[old] = true;
    }

    /// Keeps all rules from pairing an old member, because it is known to have gone elsewhere.
    pub fn set_aside(&mut self, old: usize) {
        self.taken[old] = true;
    }

    /// Pairs members that have equal keys. Those that share a key are paired in order.
    pub fn by_key(&mut self, old: &[Fingerprint], new: &[Fingerprint]) {
        if !self.is_open() {
            return;
        }
        // The old members that share a key form a chain, which `first` and `next` link.
        let mut first = HashMap::<Fingerprint, usize>::new();
        let mut next = vec![None; old.len()];
        for at in (0..old.len()).rev() {
            if !self.taken[at] {
                next[at] = first.insert(old[at], at);
            }
        }

        for (at, key) in new.iter().enumerate() {
            if self.origins[at].is_none()
                && let Some(origin) = first.remove(key)
            {
                self.pair(origin, at);
                if let Some(following) = next[origin] {
                    first.insert(*key, following);
                }
            }
        }
    }

    /// Pairs an old and a new member if no other unpaired member on either side has their key.
    /// A member whose key is `None` takes no part.
    pub fn by_unique_key(
        &mut self,
        old_key: &dyn Fn(usize) -> Option<Fingerprint>,
        new_key: &dyn Fn(usize) -> Option<Fingerprint>,
    ) {
        if !self.is_open() {
            return;
        }
        let mut owners = HashMap::new();
        for at in 0..self.taken.len() {
            if !self.taken[at]
                && let Some(key) = old_key(at)
            {
                note_owner(&mut owners, key, at);
            }
        }
        if !owners.is_empty() {
            self.by_sole_claim(&mut |at| sole_owner(&owners, new_key(at)?));
        }
    }

    /// Pairs members that have the same name. `names` comes from [`identities`].
    pub fn by_identity(&mut self, names: &[Clue], new: &dyn Fn(usize) -> Vec<Clue>) {
        let Some(first) = names.first() else { return };
        let new_name = |at| Some(clue_in(&new(at), first.field)?.value);
        self.by_unique_key(&|at| Some(names[at].value), &new_name);
    }

    /// Pairs a new member with the one old member that shares more than half of its clues. An old
    /// member that is paired already still counts as a rival.
    pub fn by_majority(&mut self, old: &[Vec<Clue>], new: &dyn Fn(usize) -> Vec<Clue>) {
        if !self.is_open() {
            return;
        }
        let mut holders = Holders::of(old);
        self.by_sole_claim(&mut |at| holders.majority(&new(at)));
    }

    /// Pairs a new member with the one unpaired old member with which it shares a clue that no
    /// other old member has.
    pub fn by_private_clue(&mut self, old: &[Vec<Clue>], new: &dyn Fn(usize) -> Vec<Clue>) {
        if !self.is_open() {
            return;
        }
        let mut owners = HashMap::new();
        for (at, clues) in old.iter().enumerate() {
            for clue in clues {
                note_owner(&mut owners, clue.value, at);
            }
        }
        let taken = self.taken.clone();
        self.by_sole_claim(&mut |at| {
            let mut found = None;
            for clue in &new(at) {
                match sole_owner(&owners, clue.value) {
                    Some(owner) if taken[owner] => {}
                    Some(owner) if found.is_some_and(|other| other != owner) => return None,
                    Some(owner) => found = Some(owner),
                    None => {}
                }
            }
            found
        });
    }

    /// Lets each unpaired new member claim an old one, and pairs those that have no rival claim.
    fn by_sole_claim(&mut self, claim: &mut dyn FnMut(usize) -> Option<usize>) {
        let mut claimants = vec![None; self.taken.len()];
        for at in 0..self.origins.len() {
            if self.origins[at].is_none()
                && let Some(old) = claim(at)
            {
                claimants[old] = Some(if claimants[old].is_none() { at } else { SEVERAL });
            }
        }
        for (old, &claimant) in claimants.iter().enumerate() {
            if let Some(new) = claimant
                && new != SEVERAL
                && !self.taken[old]
            {
                self.pair(old, new);
            }
        }
    }

    /// Pairs members by position, where as many have gone as have come between the same two
    /// neighbours. `may_pair` is given the old and the new index, and can rule out a pair.
    pub fn by_position(&mut self, may_pair: &dyn Fn(usize, usize) -> bool) {
        let mut start = 0;
        while start < self.origins.len() {
            let mut len = 0;
            while self.origins.get(start + len) == Some(&None) {
                len += 1;
            }
            let neighbour = if start == 0 { None } else { self.origins[start - 1] };
            let old_start = neighbour.map_or(0, |origin| origin + 1);
            // Counting one more than `len` is enough to see that the runs differ.
            let mut old_len = 0;
            while old_len <= len && self.taken.get(old_start + old_len) == Some(&false) {
                old_len += 1;
            }

            let next = self.origins.get(start + len);
            if old_len == len && next.is_none_or(|&next| next == Some(old_start + len)) {
                for offset in 0..len {
                    if may_pair(old_start + offset, start + offset) {
                        self.pair(old_start + offset, start + offset);
                    }
                }
            }
            start += len + 1;
        }
    }
}

/// Whether the indices that are present never fall.
pub(super) fn is_rising(indices: &[Option<usize>]) -> bool {
    let mut last = 0;
    for &index in indices {
        let Some(index) = index else { continue };
        if index < last {
            return false;
        }
        last = index;
    }
    true
}

/// The first clue in a field.
fn clue_in(clues: &[Clue], field: Fingerprint) -> Option<&Clue> {
    clues.iter().find(|clue| clue.field == field)
}

fn note_owner(owners: &mut HashMap<Fingerprint, usize>, key: Fingerprint, at: usize) {
    if owners.insert(key, at).is_some_and(|other| other != at) {
        owners.insert(key, SEVERAL);
    }
}

fn sole_owner(owners: &HashMap<Fingerprint, usize>, key: Fingerprint) -> Option<usize> {
    owners.get(&key).copied().filter(|&owner| owner != SEVERAL)
}

/// For each member, its clue in the first field that tells all members apart, such as a name. The
/// result is empty if no field does.
pub(super) fn identities(members: &[Vec<Clue>]) -> Vec<Clue> {
    // For each field, the number of members that have a value in it that no earlier member has.
    let mut distinct = HashMap::<Fingerprint, usize>::new();
    let mut seen = HashSet::new();
    for (at, clues) in members.iter().enumerate() {
        for clue in clues {
            let count = distinct.get(&clue.field).copied().unwrap_or(0);
            if clue.can_identify && count == at && seen.insert(clue.value) {
                distinct.insert(clue.field, count + 1);
            }
        }
    }

    let tells_apart = |clue: &&Clue| distinct.get(&clue.field) == Some(&members.len());
    let Some(first) = members.first().and_then(|clues| clues.iter().find(tells_apart)) else {
        return Vec::new();
    };
    let mut names = Vec::with_capacity(members.len());
    for clues in members {
        if let Some(&name) = clue_in(clues, first.field) {
            names.push(name);
        }
    }
    names
}

/// For each value, the old members that hold it.
struct Holders {
    /// The indices of the holders in ascending order, by the value's fingerprint.
    lists: Table<Vec<usize>>,
    /// How many clues each old member shares with the new one. It is all zeros between searches.
    tally: Vec<usize>,
}

impl Holders {
    fn of(old: &[Vec<Clue>]) -> Self {
        let mut lists = Table::<Vec<usize>>::default();
        for (at, clues) in old.iter().enumerate() {
            for clue in clues {
                match lists.get_mut(clue.value) {
                    Some(list) if list.last() == Some(&at) => {}
                    Some(list) => list.push(at),
                    None => lists.insert(clue.value, vec![at]),
                }
            }
        }
        Self { lists, tally: vec![0; old.len()] }
    }

    fn holds(&self, member: usize, value: Fingerprint) -> bool {
        self.lists.get(value).is_some_and(|holders| holders.binary_search(&member).is_ok())
    }

    /// The only old member that has more than half of `clues`.
    fn majority(&mut self, clues: &[Clue]) -> Option<usize> {
        let mut candidates = Vec::new();
        let mut common = Vec::new();
        for clue in clues {
            let Some(holders) = self.lists.get(clue.value) else { continue };
            if holders.len() > COMMON {
                common.push(clue.value);
                continue;
            }
            for &holder in holders {
                if self.tally[holder] == 0 {
                    candidates.push(holder);
                }
                self.tally[holder] += 1;
            }
        }

        let is_majority = |shared: usize| shared * 2 > clues.len();
        let mut winners = Vec::new();
        for &candidate in &candidates {
            let mut shared = core::mem::take(&mut self.tally[candidate]);
            if is_majority(shared + common.len()) {
                for &value in &common {
                    shared += usize::from(self.holds(candidate, value));
                }
            }
            if is_majority(shared) {
                winners.push(candidate);
            }
        }
        match winners[..] {
            // If the common values are a majority by themselves, a rival may have gone unseen.
            [only] if !is_majority(common.len()) => Some(only),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A member with one field for each value.
    fn member(values: &[u64]) -> Vec<Clue> {
        let clue = |(field, value): (u64, &u64)| Clue {
            field,
            value: field * 1_000_000 + value,
            can_identify: true,
        };
        (0..).zip(values).map(clue).collect()
    }

    fn members(rows: &[&[u64]]) -> Vec<Vec<Clue>> {
        rows.iter().map(|values| member(values)).collect()
    }

    #[test]
    fn equal_members_are_paired_wherever_they_stand() {
        let matches = Matches::of_equal(&[1, 2, 3], &[3, 9, 1]);
        assert_eq!(matches.origins, [Some(2), None, Some(0)]);
        assert_eq!(matches.taken, [true, false, true]);
    }

    #[test]
    fn of_several_equal_members_those_in_place_stay() {
        assert_eq!(Matches::of_equal(&[0, 1, 0], &[1, 0]).origins, [Some(1), Some(2)]);
        assert_eq!(Matches::of_equal(&[5, 0, 0, 6], &[7, 8, 0, 9]).origins[2], Some(2));
    }

    #[test]
    fn the_first_field_that_tells_all_apart_is_the_name() {
        let old = members(&[&[1, 10, 20], &[1, 11, 21]]);
        let new = members(&[&[1, 11, 20], &[2, 10, 21]]);
        let mut matches = Matches::none(2, 2);
        matches.by_identity(&identities(&old), &|at| new[at].clone());
        assert_eq!(matches.origins, [Some(1), Some(0)]);

        assert!(identities(&members(&[&[1, 2], &[1, 3], &[4, 3]])).is_empty());
    }

    #[test]
    fn a_name_that_two_new_members_have_pairs_neither() {
        let new = members(&[&[1, 5], &[1, 6]]);
        let mut matches = Matches::none(1, 2);
        matches.by_identity(&identities(&members(&[&[1, 2]])), &|at| new[at].clone());
        assert_eq!(matches.origins, [None, None]);
    }

    #[test]
    fn a_majority_is_more_than_half_and_has_no_rival() {
        let origin = |old: &[&[u64]], new: &[u64]| {
            let mut matches = Matches::none(old.len(), 1);
            matches.by_majority(&members(old), &|_| member(new));
            matches.origin(0)
        };
        assert_eq!(origin(&[&[1, 2, 3], &[4, 5, 3]], &[9, 5, 3]), Some(1));
        assert_eq!(origin(&[&[1, 2]], &[9, 2]), None);
        assert_eq!(origin(&[&[1, 2, 3], &[4, 2, 3]], &[9, 2, 3]), None);
    }

    #[test]
    fn a_common_value_counts_towards_a_majority() {
        let old: Vec<_> = (0..3 * COMMON as u64).map(|at| member(&[at, at, 7])).collect();
        let mut matches = Matches::none(old.len(), 1);
        matches.by_majority(&old, &|_| member(&[9999, 100, 7]));
        assert_eq!(matches.origin(0), Some(100));
    }

    #[test]
    fn position_needs_the_same_neighbours_and_count() {
        let origins = |old: &[u64], new: &[u64]| {
            let mut matches = Matches::of_equal(old, new);
            matches.by_position(&|_, _| true);
            matches.origins
        };
        assert_eq!(origins(&[1, 2, 3], &[1, 9, 3]), [Some(0), Some(1), Some(2)]);
        assert_eq!(origins(&[1, 2, 3], &[1, 8, 9, 3]), [Some(0), None, None, Some(2)]);
        assert_eq!(origins(&[1, 2], &[2, 9]), [Some(1), None]);
    }
}
