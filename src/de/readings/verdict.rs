//! Decides about each leaf, from what the type rejects when only that leaf is changed.
//!
//! A *leaf* is a scalar with two readings, such as a block's `"30"` (the first) and `30` (the
//! second). A *trial* lets the type read the value, and a *target* is a field or variant that looks
//! at the leaf. The *window* is the part of a large value that a trial shows.
//! `docs/trial-readings.md` works through an example.
//!
//! There are two steps, which repeat until nothing changes:
//!
//! 1. A leaf whose first reading is rejected gets its second reading, if that takes the type
//!    further. For `struct Wait { seconds: u32 }`, `"30"` becomes `30`.
//! 2. Each changed leaf is reviewed, because an untagged enum rejects leaves on its way to the
//!    variant that fits. For `enum Id { Number(u32), Name(String) }`, `30` goes back to `"30"`.
//!
//! A review shows the type three things that no text can hold. A *probe* is bytes in place of the
//! leaf, which every target rejects. A *twin* is a probe right after the leaf. A *witness* is a
//! probe at the end of the leaf's container, under a key that no struct knows.

use alloc::vec::Vec;

use hashbrown::HashMap;
use serde::de::Unexpected;

use super::outcome::Outcome;
use super::rejections::{Cause, fingerprint};
use super::tree::{Extra, PROBE, Reading, WITNESS, WITNESS_KEY};
use super::trials::Trials;
use crate::error::Result;
use crate::tree::Id;

/// The result of a review.
#[derive(PartialEq)]
enum Verdict {
    /// The leaf goes back to its first reading.
    First,
    /// The leaf keeps its second reading.
    Second,
    /// The leaf keeps its second reading, although a later variant would take the first.
    Contested,
}

/// How much a review may take for granted.
#[derive(Clone, Copy, PartialEq)]
enum Scrutiny {
    /// A leaf that only one target comes to keeps its second reading, since that target has
    /// rejected the first.
    Quick,
    /// Nothing is taken for granted. The type may go another way than when the leaf was changed, so
    /// the one target that comes to it may be another one.
    Thorough,
}

/// What a rejection tells about a leaf: its fingerprint, and its address if it is borrowed.
type Identity = (u64, Option<usize>);

fn probe_fingerprint() -> u64 {
    fingerprint(Unexpected::Bytes(PROBE))
}

impl Trials<'_, '_> {
    /// Decides about the leaves that the window shows. `current` is the outcome of a trial with the
    /// readings that have been chosen so far.
    pub fn decide_leaves(&mut self, mut current: Outcome) -> Result<()> {
        let mut changed = Vec::new();
        let mut scrutiny = Scrutiny::Quick;
        loop {
            current = self.change_rejected_leaves(current, &mut changed)?;

            let mut kept = Vec::new();
            let mut contested = Vec::new();
            for &leaf in &changed {
                match self.review(leaf, scrutiny)? {
                    Verdict::First => {
                        self.choose(leaf, Reading::First);
                        scrutiny = Scrutiny::Thorough;
                    }
                    Verdict::Second => kept.push(leaf),
                    Verdict::Contested => {
                        kept.push(leaf);
                        contested.push(leaf);
                    }
                }
            }
            if kept.len() == changed.len() {
                self.contested.append(&mut contested);
                break;
            }

            changed = kept;
            current = self.run()?;
        }

        if current.fits {
            self.confirm_unborrowed_leaves(&current);
        }
        Ok(())
    }

    /// Gives each rejected leaf its second reading if that helps, and adds it to `changed`.
    /// Returns the outcome with those readings.
    fn change_rejected_leaves(
        &mut self,
        mut current: Outcome,
        changed: &mut Vec<Id>,
    ) -> Result<Outcome> {
        while let Some(leaf) = self.next_rejected_leaf(&current)? {
            let with_second = self.run_with(leaf, Reading::Second, None)?;
            if self.second_reading_helps(leaf, &current, &with_second) {
                self.choose(leaf, Reading::Second);
                changed.push(leaf);
                current = with_second;
            } else {
                self.choose(leaf, Reading::First);
            }
        }
        Ok(current)
    }

    /// Whether the type does anything but reject the second reading where it rejected the first.
    fn second_reading_helps(&self, leaf: Id, before: &Outcome, after: &Outcome) -> bool {
        let first = self.first_fingerprint(leaf);
        let second = self.second_fingerprint(leaf);

        // A `u32` rejects `"30"` but not `30`, so the leaf is rejected less often than it was.
        let new_rejections = after.count(second).saturating_sub(before.count(second));
        if new_rejections < self.rejections_of_first_reading(leaf, before) {
            return true;
        }

        // A `bool` rejects both readings of `"30"` at the same point, which is no help. A `u8`
        // rejects `300` for its range and not its type, and that is the error to report.
        !after.is_like(before, |again, earlier| {
            again.cause == Cause::Type && again.value == second && earlier.value == first
        })
    }

    /// Fixes the first reading of the undecided leaves that are not borrowed. A rejection names
    /// such a leaf only by its value, so it would be tried again for each equal leaf.
    fn confirm_unborrowed_leaves(&mut self, fitting: &Outcome) {
        for &leaf in &fitting.leaves {
            if self.address(leaf).is_none() && !self.is_decided(leaf) {
                self.choose(leaf, Reading::First);
            }
        }
    }

    /// Takes the second reading back from the contested leaves from index `from` on, if it does
    /// not help the first of them in what the window shows.
    ///
    /// For `enum List { Numbers(Vec<u8>), Texts(Vec<String>) }`, each `"5"` alone fits `Numbers`,
    /// but a list that also has `"x"` does not. An enum chooses one variant for the whole container,
    /// so the first leaf is asked for all. Asking each would make the cost quadratic.
    pub fn reconsider_contested(&mut self, from: usize) -> Result<()> {
        let Some(&first_leaf) = self.contested.get(from) else { return Ok(()) };
        if self.review(first_leaf, Scrutiny::Thorough)? == Verdict::First {
            for leaf in self.contested.split_off(from) {
                self.choose(leaf, Reading::First);
            }
        }
        Ok(())
    }

    /// The first undecided leaf that the type has rejected for its type.
    fn next_rejected_leaf(&mut self, current: &Outcome) -> Result<Option<Id>> {
        if current.rejections.is_empty() {
            return Ok(None);
        }
        let mut undecided: HashMap<Identity, Vec<Id>> = HashMap::new();
        for &leaf in &current.leaves {
            if !self.is_decided(leaf) {
                let identity = (self.first_fingerprint(leaf), self.address(leaf));
                undecided.entry(identity).or_default().push(leaf);
            }
        }

        for (index, rejection) in current.rejections.iter().enumerate() {
            if rejection.cause != Cause::Type {
                continue;
            }
            if let Some(at_address) = undecided.get(&(rejection.value, Some(rejection.address))) {
                return Ok(at_address.first().copied());
            }
            let Some(candidates) = undecided.get(&(rejection.value, None)) else { continue };
            for &leaf in candidates {
                if self.is_subject_of_rejection(leaf, current, index)? {
                    return Ok(Some(leaf));
                }
            }
        }
        Ok(None)
    }

    /// Whether the rejection at `index` is about `leaf`, and not about an equal one. The type has
    /// to come to the leaf by then, and must not reject its second reading on the way.
    fn is_subject_of_rejection(
        &mut self,
        leaf: Id,
        current: &Outcome,
        index: usize,
    ) -> Result<bool> {
        let second = self.second_fingerprint(leaf);
        let with_second = self.run_with(leaf, Reading::Second, None)?;
        if with_second.count_through(index, second) > current.count_through(index, second) {
            return Ok(false);
        }
        let probed = self.run_with(leaf, Reading::Probe, None)?;
        Ok(probed.count_through(index, probe_fingerprint()) > 0)
    }

    /// Decides whether a leaf keeps the second reading that it has been given.
    fn review(&mut self, leaf: Id, scrutiny: Scrutiny) -> Result<Verdict> {
        loop {
            let widenings = self.window.widenings();
            let verdict = self.compare_readings(leaf, scrutiny)?;
            // Trials can only be compared if they all showed the same members.
            if self.window.widenings() == widenings {
                return Ok(verdict);
            }
        }
    }

    fn compare_readings(&mut self, leaf: Id, scrutiny: Scrutiny) -> Result<Verdict> {
        // Every target that comes to the leaf rejects the probe, so this counts the targets.
        let probed = self.run_with(leaf, Reading::Probe, None)?;
        let targets = probed.count(probe_fingerprint());
        if targets == 1 && scrutiny == Scrutiny::Quick {
            return Ok(Verdict::Second);
        }

        let with_first = self.run_with(leaf, Reading::First, None)?;
        let first = self.first_fingerprint(leaf);
        // A target may word its rejection of the first reading itself, which is a custom error.
        let all_reject_first = probed.is_like(&with_first, |of_probe, of_first| {
            of_probe.value == probe_fingerprint()
                && (of_first.value == first || of_first.cause == Cause::Custom)
        });
        if all_reject_first {
            return Ok(Verdict::Second);
        }

        // Some target takes the first reading, so the second has to be shown to be better.
        let with_second = self.run()?;
        if with_first.fits != with_second.fits {
            return Ok(if with_second.fits { Verdict::Second } else { Verdict::First });
        }
        // Where an enum chooses at the leaf itself, the variant that takes the text wins.
        if leaf == self.root || self.is_lone(leaf)? {
            return Ok(Verdict::First);
        }

        let rejecters = self.rejections_of_first_reading(leaf, &with_first);
        if rejecters == 0 {
            return Ok(Verdict::First);
        }
        let takers = targets.saturating_sub(rejecters);
        let second_wins = with_second.rejections.is_empty()
            || self.earlier_variant_fits(leaf, &with_first, &with_second, takers)?;
        Ok(if second_wins { Verdict::Contested } else { Verdict::First })
    }

    /// Whether an enum chooses its variant at the leaf itself, and not among objects or arrays
    /// around it.
    ///
    /// With a twin, each attempt at the leaf's container ends in exactly one rejection, in either
    /// reading. A further rejection can only come from an enum at the leaf.
    fn is_lone(&mut self, leaf: Id) -> Result<bool> {
        let with_first = self.run_with(leaf, Reading::First, Some(Extra::Twin))?;
        let with_second = self.run_with(leaf, Reading::Second, Some(Extra::Twin))?;
        Ok(with_first.rejections.len() > with_second.rejections.len())
    }

    /// Whether the variant that asks for the second reading fits. If it does not, the leaf still
    /// ends up with one of the `takers`, the later targets that take the first reading.
    ///
    /// With `enum Call { Known { limit: u32, name: String }, Other(Value) }`, `{ limit = "5" }` is
    /// `Other` in either reading, because `name` is missing. Its `"5"` then has to stay text.
    fn earlier_variant_fits(
        &mut self,
        leaf: Id,
        with_first: &Outcome,
        with_second: &Outcome,
        takers: usize,
    ) -> Result<bool> {
        let second = self.second_fingerprint(leaf);
        let witness = fingerprint(Unexpected::Bytes(WITNESS));
        let gets_further = with_second.gets_further_than(with_first);

        // A catch-all such as `Value` rejects the witness, which shows that the type got that far.
        let witnessed = self.run_with(leaf, Reading::Second, Some(Extra::Witness))?;
        let sightings = witnessed.count(witness);
        if sightings == 0 {
            return Ok(gets_further || with_second.count(second) == 0);
        }

        // A list comes to the witness too, but only in the reading that it takes.
        let witnessed_first = self.run_with(leaf, Reading::First, Some(Extra::Witness))?;
        if witnessed_first.count(witness) == 0 {
            return Ok(true);
        }

        // The witness proves nothing where it has itself made the earlier variant fail. That shows
        // if more targets come to it than the takers, or if its key is rejected as unknown.
        let has_interfered = sightings > takers
            || witnessed.count(second) > with_second.count(second)
            || witnessed.count(fingerprint(Unexpected::Str(WITNESS_KEY))) > 0;
        Ok(has_interfered && gets_further)
    }

    /// How often the type has rejected the first reading of `leaf`.
    fn rejections_of_first_reading(&self, leaf: Id, outcome: &Outcome) -> usize {
        let first = self.first_fingerprint(leaf);
        let address = self.address(leaf);

        let mut count = 0;
        for rejection in &outcome.rejections {
            if rejection.value == first && address.is_none_or(|own| own == rejection.address) {
                count += 1;
            }
        }
        count
    }
}
