//! Decides which old entry each new one is. An entry may have got another key.
//!
//! ```text
//! old: work = { url = a }   home = { url = b }
//! new: job = { url = a }    home = { url = c }     `job` is `work`, and `home` has changed
//! ```

use alloc::vec::Vec;

use super::Comparer;
use super::evidence::{clues, hides, is_distinctive};
use crate::edit::data::Entry;
use crate::edit::equal::Fingerprint;
use crate::edit::matching::{Matches, identities};
use crate::ser::{Container, Data};

/// The entries of the two views of one object.
#[derive(Clone, Copy)]
pub(super) struct Entries<'a> {
    pub container: Container,
    pub old: &'a [Entry],
    /// For each old entry, its value in the text, if the text has it.
    pub written: &'a [Option<&'a Data>],
    pub new: &'a [Entry],
}

impl Entries<'_> {
    /// Whether an old entry's text holds something that the type does not write back.
    fn is_hiding(&self, at: usize) -> bool {
        self.written[at].is_some_and(|text| hides(text, &self.old[at].1))
    }

    /// Whether an old entry's value is worth following to another key. Two fields of a struct can
    /// hold the same number by chance, and any two entries the same bool.
    fn can_move(&self, at: usize) -> bool {
        let view = &self.old[at].1;
        let is_telling =
            view.is_container() || (self.container.is_true_map() && is_distinctive(view));
        is_telling && self.written[at].is_some()
    }
}

impl Comparer<'_> {
    /// Matches the entries of two views. Also returns an old entry whose hidden data makes the
    /// result unsafe.
    pub(super) fn match_entries(&self, entries: Entries<'_>) -> (Matches, Option<usize>) {
        let Entries { container, old, new, .. } = entries;
        let mut matches = Matches::of_equal(&self.whole_entries(old), &self.whole_entries(new));
        if !matches.is_open() {
            return (matches, None);
        }
        let old_keys = self.hasher.keys(old);
        let new_keys = self.hasher.keys(new);
        let mut by_key = matches.clone();
        by_key.by_key(&old_keys, &new_keys);
        if container == Container::Variant {
            return (by_key, None);
        }

        // A container that has lost its key takes its text to the key that holds it now, even if
        // that key was there before. Other values do so only to keep their hidden data.
        self.match_by_value(entries, &mut matches, &|at| {
            let has_lost_key = old[at].1.is_container() && !by_key.is_taken(at);
            (has_lost_key || entries.is_hiding(at)) && is_distinctive(&old[at].1)
        });
        matches.by_key(&old_keys, &new_keys);

        // Each entry that is left has a key that the other view lacks.
        self.match_by_value(entries, &mut matches, &|_| true);
        if container != Container::Struct {
            self.match_by_clues(entries, &mut matches);
        }
        let doubtful = self.doubtful_entry(entries, &matches, &by_key);
        (matches, doubtful)
    }

    fn whole_entries(&self, entries: &[Entry]) -> Vec<Fingerprint> {
        let mut fingerprints = Vec::with_capacity(entries.len());
        for entry in entries {
            fingerprints.push(self.hasher.entry(entry));
        }
        fingerprints
    }

    /// Pairs the old entries that `may_move` picks with the new ones that have equal values.
    fn match_by_value(
        &self,
        entries: Entries<'_>,
        matches: &mut Matches,
        may_move: &dyn Fn(usize) -> bool,
    ) {
        let old_value = |at| {
            (entries.can_move(at) && may_move(at)).then(|| self.hasher.value(&entries.old[at].1))
        };
        matches.by_unique_key(&old_value, &|at| Some(self.hasher.value(&entries.new[at].1)));
    }

    /// Pairs entries that have got another key and have changed as well.
    fn match_by_clues(&self, entries: Entries<'_>, matches: &mut Matches) {
        if !matches.is_open() {
            return;
        }
        let mut old_clues = Vec::with_capacity(entries.old.len());
        for (at, entry) in entries.old.iter().enumerate() {
            let text = entries.written[at];
            let is_here = text.is_some() && !self.moves.has_left(&entry.1);
            old_clues.push(if is_here { clues(&self.hasher, &entry.1, text) } else { Vec::new() });
        }
        let new_clues = |at: usize| clues(&self.hasher, &entries.new[at].1, None);
        matches.by_identity(&identities(&old_clues), &new_clues);
        matches.by_majority(&old_clues, &new_clues);
    }

    /// An old container with hidden data that is left over, while a new one could be it. `by_key`
    /// pairs the entries by their keys alone.
    fn doubtful_entry(
        &self,
        entries: Entries<'_>,
        matches: &Matches,
        by_key: &Matches,
    ) -> Option<usize> {
        let mut has_new_container = false;
        for (at, (_, view)) in entries.new.iter().enumerate() {
            has_new_container |=
                matches.origin(at).is_none() && view.is_container() && !self.moves.has_come(view);
        }
        if !has_new_container {
            return None;
        }

        for at in matches.unmatched_old() {
            let view = &entries.old[at].1;
            let is_left_over = view.is_container() && !self.moves.has_left(view);
            // A struct's field that is gone has not turned into another, unless one took its key.
            let could_be_new = entries.container.is_true_map() || by_key.is_taken(at);
            if is_left_over && could_be_new && entries.is_hiding(at) {
                return Some(at);
            }
        }
        None
    }
}
