//! Finds the members that have moved from one container to another, so that their text can follow.
//!
//! The walk notes each old member that its container has lost, and each new one that a container
//! has gained. Here they are paired across containers, if they are equal or have the same name.
//!
//! A *view* is a value as the user's type writes it. The text has *hidden data* where it holds more
//! than its view, such as a key that the type ignores. That data has to move with its member.
//!
//! The comparison is repeated after `find_moves` has found a move. In the next walk, `new_value`
//! takes the moved member from its old text.

use alloc::{boxed::Box, vec, vec::Vec};

use hashbrown::{HashMap, HashSet};

use super::evidence::{clues, hides, is_alike, is_distinctive};
use super::{Comparer, in_doubt};
use crate::edit::change::{Moved, NewValue};
use crate::edit::data::key_of;
use crate::edit::dates::DateFields;
use crate::edit::equal::Fingerprint;
use crate::edit::matching::{Clue, Matches};
use crate::edit::{Change, Site, Written};
use crate::ser::Data;

/// A value that a container has lost or gained, or a part of such a value.
#[derive(Clone)]
struct Candidate<'a> {
    view: &'a Data,
    /// For a lost value, the indices that lead to it in the text.
    indices: Vec<usize>,
    /// Identifies the container. A member that stays in its container is no business of this file.
    home: Fingerprint,
    /// The value that tells a lost member from its old siblings.
    name: Option<Fingerprint>,
    pairing: Pairing<'a>,
    /// The index of the candidate that it is a part of.
    parent: Option<usize>,
}

/// How a candidate has been paired in its own container. A move may overrule that.
#[derive(Clone, Copy)]
pub(super) enum Pairing<'a> {
    None,
    Position,
    /// With this view, by its name or by most of its values.
    Similar(&'a Data),
}

impl<'a> Candidate<'a> {
    /// The candidate for a member of this one, which has the index `own_index`.
    fn part(&self, own_index: usize, view: &'a Data) -> Self {
        Self { view, indices: self.indices.clone(), name: None, parent: Some(own_index), ..*self }
    }

    fn is_paired(&self) -> bool {
        !matches!(self.pairing, Pairing::None)
    }
}

#[derive(Default)]
pub(super) struct Moves<'a> {
    lost: Vec<Candidate<'a>>,
    gained: Vec<Candidate<'a>>,
    /// The members that are known to have moved.
    sources: Vec<Candidate<'a>>,
    /// The position of each one in `sources`, by the address of its old view and of its new view.
    positions: HashMap<u64, usize>,
}

/// Identifies a part of a view. Views stay where they are for the whole comparison.
pub(super) fn address(view: &Data) -> u64 {
    core::ptr::from_ref(view).addr() as u64
}

impl<'a> Moves<'a> {
    pub fn has_left(&self, old: &Data) -> bool {
        self.positions.contains_key(&address(old))
    }

    pub fn has_come(&self, new: &Data) -> bool {
        self.positions.contains_key(&address(new))
    }

    fn record(&mut self, old: &Candidate<'a>, new: &Candidate<'a>) {
        self.positions.insert(address(old.view), self.sources.len());
        self.positions.insert(address(new.view), self.sources.len());
        self.sources.push(old.clone());
    }

    pub fn forget_candidates(&mut self) {
        self.lost.clear();
        self.gained.clear();
    }
}

impl<'a> Comparer<'a> {
    fn home(&self) -> Fingerprint {
        let mut home = 0;
        for &index in &self.indices {
            home = self.hasher.pair(home, index as u64);
        }
        home
    }

    /// Notes that the container being compared has lost its member at `place`.
    pub(super) fn note_departure(
        &mut self,
        place: usize,
        view: &'a Data,
        name: Option<&Clue>,
        pairing: Pairing<'a>,
    ) {
        let indices = self.indices_of(place);
        if !self.moves.has_left(view)
            && self.is_worth_moving(self.editor.root.descend(&indices), view)
        {
            let name = name.map(|clue| clue.value);
            let home = self.home();
            self.moves.lost.push(Candidate { view, indices, home, name, pairing, parent: None });
        }
    }

    /// Notes that the container being compared has gained a member.
    pub(super) fn note_arrival(&mut self, view: &'a Data, pairing: Pairing<'a>) {
        if !self.moves.has_come(view) {
            let home = self.home();
            let indices = Vec::new();
            self.moves.gained.push(Candidate {
                view,
                indices,
                home,
                name: None,
                pairing,
                parent: None,
            });
        }
    }

    /// Whether a member can be recognized elsewhere, and has a text that is more than its value.
    fn is_worth_moving(&self, text: Written<'a>, view: &Data) -> bool {
        let has_comments = || {
            let slot = text.site().and_then(Site::slot);
            slot.is_some_and(|slot| self.editor.speller.row(slot).has_comments())
        };
        is_distinctive(view) && (text.is_container() || hides(text.value, view) || has_comments())
    }

    /// Pairs lost members with gained ones. Returns whether it has found any new move.
    pub(super) fn find_moves(&mut self) -> bool {
        if self.moves.lost.is_empty() || self.moves.gained.is_empty() {
            return false;
        }
        let lost = self.with_lost_parts();
        let gained = self.with_gained_parts();
        let matches = self.match_across(&lost, &gained);

        let matched = matched_views(&lost, &gained, &matches);

        // What is inside a member that moves as a whole needs no move of its own.
        let mut is_lost_covered = vec![false; lost.len()];
        let mut is_gained_covered = vec![false; gained.len()];
        let mut has_found = false;
        for (at, new) in gained.iter().enumerate() {
            is_gained_covered[at] = new.parent.is_some_and(|parent| is_gained_covered[parent]);
            if is_gained_covered[at] {
                continue;
            }
            let Some(origin) = matches.origin(at) else { continue };
            let old = &lost[origin];
            let stays_home = old.home == new.home && old.parent.is_none() && new.parent.is_none();
            let is_known = self.moves.has_left(old.view) || self.moves.has_come(new.view);
            let is_covered = is_inside_any(old, &lost, &is_lost_covered);
            if stays_home || is_known || is_covered || is_coincidence(old, new, &matched) {
                continue;
            }
            is_lost_covered[origin] = true;
            is_gained_covered[at] = true;
            has_found = true;
            self.moves.record(old, new);
        }

        if !has_found {
            self.check_near_misses(&lost, &gained);
        }
        has_found
    }

    fn match_across(&self, lost: &[Candidate<'a>], gained: &[Candidate<'a>]) -> Matches {
        let hasher = &self.hasher;
        let mut matches = Matches::none(lost.len(), gained.len());
        matches.by_unique_key(&|at| Some(hasher.value(lost[at].view)), &|at| {
            Some(hasher.value(gained[at].view))
        });

        let mut named = HashMap::<Fingerprint, usize>::new();
        for (at, candidate) in lost.iter().enumerate() {
            if let Some(name) = candidate.name {
                named.insert(name, at);
            }
        }
        // A gained value has no name of its own. It takes the first of its clues that is the name
        // of a lost value with similar keys. One that is recognized in its own container takes
        // none.
        let name_of = |at: usize| {
            let view = gained[at].view;
            if matches!(gained[at].pairing, Pairing::Similar(_)) {
                return None;
            }
            Some(self.first_shared_clue(view, &named, lost)?.0)
        };
        matches.by_unique_key(&|at| lost[at].name, &name_of);
        matches
    }

    /// Refuses if a member with hidden data is gone, and a similar one has turned up elsewhere.
    fn check_near_misses(&mut self, lost: &[Candidate<'a>], gained: &[Candidate<'a>]) {
        let mut holders = HashMap::<Fingerprint, usize>::new();
        for (at, old) in lost.iter().enumerate() {
            let text = self.editor.root.descend(&old.indices).value;
            if !old.is_paired() && !self.moves.has_left(old.view) && hides(text, old.view) {
                for clue in &clues(&self.hasher, old.view, Some(text)) {
                    holders.insert(clue.value, at);
                }
            }
        }
        if holders.is_empty() {
            return;
        }
        for new in gained {
            if !new.is_paired()
                && !self.moves.has_come(new.view)
                && let Some((_, at)) = self.first_shared_clue(new.view, &holders, lost)
            {
                return self.refuse_at(in_doubt(), &lost[at].indices);
            }
        }
    }

    /// The first clue of `view` that a lost value with similar keys has too, and that value's index.
    /// `holders` has the index of a lost value for each clue that counts.
    fn first_shared_clue(
        &self,
        view: &Data,
        holders: &HashMap<Fingerprint, usize>,
        lost: &[Candidate<'a>],
    ) -> Option<(Fingerprint, usize)> {
        for clue in &clues(&self.hasher, view, None) {
            if let Some(&at) = holders.get(&clue.value)
                && is_alike(lost[at].view, view)
            {
                return Some((clue.value, at));
            }
        }
        None
    }

    /// The lost members, followed by the members inside them. A whole list may be gone because its
    /// last item has moved.
    fn with_lost_parts(&mut self) -> Vec<Candidate<'a>> {
        let mut all = core::mem::take(&mut self.moves.lost);
        let mut next = 0;
        while let Some(whole) = all.get(next).cloned() {
            let text = self.editor.root.descend(&whole.indices);
            for &(place, view) in &self.movable_parts(&whole) {
                if self.is_worth_moving(text.member(place), view) {
                    let mut part = whole.part(next, view);
                    part.indices.push(place);
                    all.push(part);
                }
            }
            next += 1;
        }
        all
    }

    /// The members of a lost value that may have moved on their own, each with its place.
    fn movable_parts(&self, whole: &Candidate<'a>) -> Vec<(usize, &'a Data)> {
        let mut parts = Vec::new();
        let text = self.editor.root.descend(&whole.indices);
        // An object in a list is one thing. Its parts go with it, even if another has equal ones.
        let home = self.editor.root.descend(&whole.indices[..whole.indices.len() - 1]);
        if whole.is_paired() || (whole.view.is_object() && !home.is_object()) {
            return parts;
        }

        for entry in whole.view.entries().unwrap_or_default() {
            if entry.1.is_container()
                && let Some(place) = text.position_of_key(&key_of(entry))
            {
                parts.push((place, &entry.1));
            }
        }
        if let Data::Seq(container, items) = whole.view.without_wrappers()
            && let Some(places) = self.places(text, *container, items)
        {
            for (at, item) in items.iter().enumerate() {
                parts.push((places[at], item));
            }
        }

        parts
    }

    /// The gained members, followed by the members inside them. A whole list may be new because its
    /// first item has come.
    fn with_gained_parts(&mut self) -> Vec<Candidate<'a>> {
        let mut all = core::mem::take(&mut self.moves.gained);
        let mut next = 0;
        while let Some(whole) = all.get(next).cloned() {
            let count = if whole.is_paired() { 0 } else { whole.view.member_count() };
            for at in 0..count {
                let view = whole.view.member(at);
                if view.is_container() || whole.view.is_array() {
                    all.push(whole.part(next, view));
                }
            }
            next += 1;
        }
        all
    }

    /// The change that writes a value which its container does not have yet.
    pub(super) fn new_value(&mut self, new: &'a Data) -> Change {
        self.new_member(new, &DateFields::default())
    }

    /// The change that writes a new member of a container whose old members have these `dates`.
    pub(super) fn new_member(&mut self, new: &'a Data, dates: &DateFields) -> Change {
        let mut value = NewValue { data: new.clone(), moved: Vec::new() };
        dates.convert(self.editor.language, &mut value.data);
        if !self.moves.sources.is_empty() {
            self.carry(new, &mut value.data, &mut Vec::new(), &mut value.moved);
        }
        Change::Set(Box::new(value))
    }

    /// Gives each part of `data` that has moved there the value of its text, with the keys that its
    /// view lacks. `data` starts as a copy of `view`, and `to` leads to both from the new value.
    fn carry(
        &mut self,
        view: &'a Data,
        data: &mut Data,
        to: &mut Vec<usize>,
        moved: &mut Vec<Moved>,
    ) {
        if let Some(&position) = self.moves.positions.get(&address(view)) {
            let source = self.moves.sources[position].clone();
            let text = self.editor.root.descend(&source.indices);
            let outer = core::mem::replace(&mut self.indices, source.indices);
            let change = self.compare(text, source.view, view);
            let from = core::mem::replace(&mut self.indices, outer);
            *data = change.result(text.value);
            moved.push(Moved { from, to: to.clone(), change });
            return;
        }
        for at in 0..view.member_count() {
            to.push(at);
            self.carry(view.member(at), data.member_mut(at), to, moved);
            to.pop();
        }
    }
}

/// The addresses of all views that have a match.
fn matched_views(
    lost: &[Candidate<'_>],
    gained: &[Candidate<'_>],
    matches: &Matches,
) -> HashSet<u64> {
    let mut addresses = HashSet::new();
    for (at, new) in gained.iter().enumerate() {
        if let Some(origin) = matches.origin(at) {
            addresses.insert(address(new.view));
            addresses.insert(address(lost[origin].view));
        }
    }
    addresses
}

/// A member that keeps its name may happen to get the value that its namesake in another list had.
/// So two such members have moved only if their partners are `matched` as well.
fn is_coincidence(old: &Candidate<'_>, new: &Candidate<'_>, matched: &HashSet<u64>) -> bool {
    let (Pairing::Similar(first), Pairing::Similar(second)) = (old.pairing, new.pairing) else {
        return false;
    };
    !matched.contains(&address(first)) || !matched.contains(&address(second))
}

/// Whether `part` lies inside one of the `candidates` that `is_picked` marks.
fn is_inside_any(part: &Candidate<'_>, candidates: &[Candidate<'_>], is_picked: &[bool]) -> bool {
    let mut outer = part.parent;
    while let Some(at) = outer {
        if is_picked[at] {
            return true;
        }
        outer = candidates[at].parent;
    }
    false
}
