//! Decides which old entry each new one is. An entry may have got another key.

use alloc::vec::Vec;

use super::Comparer;
use super::evidence::{clues, hides, is_distinctive};
use crate::edit::data::Entry;
use crate::edit::matching::{Matches, identities};
use crate::ser::{Container, Data};

impl Comparer<'_> {
    /// Matches the entries of two views of one object. `written` has the text's value for each old
    /// entry, if it has one. Also returns an old entry whose hidden data makes the result unsafe.
    pub(super) fn match_entries(
        &self,
        container: Container,
        old: &[Entry],
        written: &[Option<&Data>],
        new: &[Entry],
    ) -> (Matches, Option<usize>) {
        let hasher = &self.hasher;
        let whole = |entries: &[Entry]| {
            let mut keys = Vec::with_capacity(entries.len());
            for entry in entries {
                keys.push(hasher.entry(entry));
            }
            keys
        };
        let mut matches = Matches::of_equal(&whole(old), &whole(new));
        if !matches.is_open() {
            return (matches, None);
        }
        let old_keys = hasher.keys(old);
        let new_keys = hasher.keys(new);
        let mut by_key = matches.clone();
        by_key.by_key(&old_keys, &new_keys);
        if container == Container::Variant {
            return (by_key, None);
        }

        // A value that turns up under another key takes its text along, even if that key was there.
        // While its old key stays too, that is done only to keep hidden data with it.
        let is_map = container.is_true_map();
        let is_hiding = |at: usize| written[at].is_some_and(|text| hides(text, &old[at].1));
        let new_value = |at: usize| Some(hasher.value(&new[at].1));
        let leaves_its_key = |at: usize| {
            let view = &old[at].1;
            let must_move = match view.is_container() {
                true => is_hiding(at) || !by_key.is_taken(at),
                false => is_map && is_hiding(at),
            };
            let may_move = must_move && written[at].is_some() && is_distinctive(view);
            may_move.then(|| hasher.value(view))
        };
        matches.by_unique_key(&leaves_its_key, &new_value);
        matches.by_key(&old_keys, &new_keys);

        // What is left has lost its key, or has a key that is new.
        let is_renamed = |at: usize| {
            let view = &old[at].1;
            let may_move = view.is_container() || (is_map && is_distinctive(view));
            (may_move && written[at].is_some()).then(|| hasher.value(view))
        };
        matches.by_unique_key(&is_renamed, &new_value);
        if container != Container::Struct && matches.is_open() {
            let mut old_clues = Vec::with_capacity(old.len());
            for (entry, text) in old.iter().zip(written) {
                old_clues
                    .push(text.map(|text| clues(hasher, &entry.1, Some(text))).unwrap_or_default());
            }
            let new_clues = |at: usize| clues(hasher, &new[at].1, None);
            matches.by_identity(&identities(&old_clues), &new_clues);
            matches.by_majority(&old_clues, &new_clues);
        }

        let has_new_container = (0..new.len()).any(|at| {
            matches.origin(at).is_none()
                && new[at].1.is_container()
                && !self.moves.has_come(&new[at].1)
        });
        let is_in_doubt = |&at: &usize| {
            let is_left_over = !matches.is_taken(at) && !self.moves.has_left(&old[at].1);
            // A struct's field that is gone has not turned into another, unless one took its key.
            let could_be_new = is_map || by_key.is_taken(at);
            is_left_over && could_be_new && old[at].1.is_container() && is_hiding(at)
        };
        let doubtful = if has_new_container { (0..old.len()).find(is_in_doubt) } else { None };
        (matches, doubtful)
    }
}
