//! Decides about one leaf, from what the type rejects when only that leaf is changed.

use alloc::vec::Vec;

use hashbrown::HashMap;
use serde::de::Unexpected;

use super::sweep::Judge;
use super::{Extra, PROBE, Reading, WITNESS, WITNESS_KEY};
use crate::error::Result;
use crate::error::rejections::{Cause, Rejection, fingerprint};
use crate::scan::number::{Num, Packed};
use crate::scan::{Token, date};
use crate::tree::{Id, Kind};

/// What one trial gave.
pub(super) struct Outcome {
    pub rejections: Vec<Rejection>,
    /// The leaves with two readings that the type buffered.
    pub leaves: Vec<Id>,
    pub fits: bool,
}

impl Outcome {
    fn count(&self, value: u64) -> usize {
        self.rejections.iter().filter(|rejection| rejection.value == value).count()
    }

    /// Whether it has fewer rejections, or goes on where an enum has given up in `other`.
    fn gets_further_than(&self, other: &Self) -> bool {
        let alike =
            self.rejections.iter().zip(&other.rejections).take_while(|(a, b)| a == b).count();
        let gives_up = |outcome: &Self| {
            outcome.rejections[alike..].iter().position(|it| it.cause == Cause::Custom)
        };
        self.rejections.len() < other.rejections.len()
            || gives_up(other).is_some_and(|at| gives_up(self).is_none_or(|own| own > at))
    }

    /// Whether the type went the same way in both, where `excused` rejections count as alike.
    fn is_like(&self, other: &Self, excused: impl Fn(&Rejection, &Rejection) -> bool) -> bool {
        let mut pairs = self.rejections.iter().zip(&other.rejections);
        (self.fits, self.rejections.len()) == (other.fits, other.rejections.len())
            && pairs.all(|(a, b)| a == b || excused(a, b))
    }
}

#[derive(PartialEq)]
enum Verdict {
    First,
    Second,
    /// The second reading, though a later variant would take the first.
    Contested,
}

fn probe() -> u64 {
    fingerprint(Unexpected::Bytes(PROBE))
}

impl Judge<'_, '_> {
    /// Gives each shown leaf that the type rejects its second reading, and then takes that back
    /// from those that it did not help.
    pub fn decide_all(&mut self, mut now: Outcome) -> Result<()> {
        let (mut changed, mut contested, mut any_undone) = (Vec::new(), Vec::new(), false);
        loop {
            while let Some(leaf) = self.next_rejected(&now)? {
                let (after, second) =
                    (self.read_with(leaf, Reading::Second, None)?, self.second(leaf));
                // An equal leaf further on may be rejected just as this one was.
                let (first, refused) =
                    (self.first(leaf), after.count(second).saturating_sub(now.count(second)));
                let helped = refused < self.refusals(leaf, &now)
                    || !after.is_like(&now, |again, before| {
                        (again.cause, again.value, before.value) == (Cause::Type, second, first)
                    });
                self.tree
                    .readings
                    .insert(leaf, if helped { Reading::Second } else { Reading::First });
                if helped {
                    changed.push(leaf);
                    now = after;
                }
            }
            contested.clear();
            let mut kept = Vec::new();
            for &leaf in &changed {
                match self.review(leaf, any_undone)? {
                    Verdict::First => {
                        any_undone = self.tree.readings.insert(leaf, Reading::First).is_some()
                    }
                    verdict => {
                        kept.push(leaf);
                        contested.extend((verdict == Verdict::Contested).then_some(leaf));
                    }
                }
            }
            if kept.len() == changed.len() {
                break;
            }
            (now, changed) = (self.read(None)?, kept);
        }
        self.contested.append(&mut contested);
        // A rejection names a leaf that is not borrowed only by its value, so each such leaf that
        // is left open would be tried again for its equals.
        for leaf in now.leaves.into_iter().filter(|_| now.fits) {
            if self.address(leaf).is_none() {
                self.tree.readings.entry(leaf).or_insert(Reading::First);
            }
        }
        Ok(())
    }

    /// Takes the second reading back from the contested leaves after the first `earlier`, if it no
    /// longer helps the first of them in what is shown now.
    pub fn reconsider(&mut self, earlier: usize) -> Result<()> {
        if let Some(&leaf) = self.contested.get(earlier)
            && self.review(leaf, true)? == Verdict::First
        {
            self.tree
                .readings
                .extend(self.contested.drain(earlier..).map(|leaf| (leaf, Reading::First)));
        }
        Ok(())
    }

    /// The first undecided leaf that the type has rejected in its first reading.
    fn next_rejected(&mut self, now: &Outcome) -> Result<Option<Id>> {
        if now.rejections.is_empty() {
            return Ok(None);
        }
        let mut open: HashMap<(u64, Option<usize>), Vec<Id>> = HashMap::new();
        for &leaf in now.leaves.iter().filter(|leaf| !self.tree.readings.contains_key(*leaf)) {
            open.entry((self.first(leaf), self.address(leaf))).or_default().push(leaf);
        }
        for (at, rejection) in
            now.rejections.iter().enumerate().filter(|(_, it)| it.cause == Cause::Type)
        {
            if let Some(&[leaf, ..]) =
                open.get(&(rejection.value, Some(rejection.address))).map(Vec::as_slice)
            {
                return Ok(Some(leaf));
            }
            for &leaf in open.get(&(rejection.value, None)).into_iter().flatten() {
                if self.is_rejected_at(leaf, now, at)? {
                    return Ok(Some(leaf));
                }
            }
        }
        Ok(None)
    }

    /// Which of several equal leaves a rejection is about: the one that, in its second reading,
    /// takes that rejection away and is not rejected up to there itself.
    fn is_rejected_at(&mut self, leaf: Id, now: &Outcome, at: usize) -> Result<bool> {
        let (after, second) = (self.read_with(leaf, Reading::Second, None)?, self.second(leaf));
        let is_refused = |outcome: &Outcome| {
            outcome.rejections.iter().take(at + 1).filter(|it| it.value == second).count()
        };
        if is_refused(&after) > is_refused(now) {
            return Ok(false);
        }
        let probed = self.read_with(leaf, Reading::Probe, None)?;
        Ok(probed.rejections.iter().take(at + 1).any(|it| it.value == probe()))
    }

    /// Whether a leaf keeps its second reading. A window that learns has to be asked again.
    fn review(&mut self, leaf: Id, thorough: bool) -> Result<Verdict> {
        loop {
            let lessons = self.window.lessons();
            let verdict = self.weigh_readings(leaf, thorough)?;
            if lessons == self.window.lessons() {
                return Ok(verdict);
            }
        }
    }

    fn weigh_readings(&mut self, leaf: Id, thorough: bool) -> Result<Verdict> {
        // Every target that comes to the leaf rejects the probe, which counts them.
        let probed = self.read_with(leaf, Reading::Probe, None)?;
        let targets = probed.count(probe());
        if targets == 1 && !thorough {
            return Ok(Verdict::Second);
        }
        let (first, value) = (self.read_with(leaf, Reading::First, None)?, self.first(leaf));
        let refuses_both = |a: &Rejection, b: &Rejection| {
            a.value == probe() && (b.value == value || b.cause == Cause::Custom)
        };
        if probed.is_like(&first, refuses_both) {
            return Ok(Verdict::Second);
        }

        // Some target takes the first reading, so the second has to earn its place.
        let second = self.read(None)?;
        if first.fits != second.fits {
            return Ok(if second.fits { Verdict::Second } else { Verdict::First });
        }
        if leaf == self.root || self.is_lone(leaf)? {
            return Ok(Verdict::First);
        }
        let refusals = self.refusals(leaf, &first);
        let further = second.gets_further_than(&first);
        let wins = refusals > 0
            && (second.rejections.is_empty()
                || self.variant_fits(leaf, &second, targets.saturating_sub(refusals), further)?);
        Ok(if wins { Verdict::Contested } else { Verdict::First })
    }

    /// Whether an enum chooses at the leaf itself, and not among objects or arrays around it. With
    /// a twin, each attempt at the container ends in one rejection. One more is the enum's own.
    fn is_lone(&mut self, leaf: Id) -> Result<bool> {
        let twin = Some((leaf, Extra::Twin));
        Ok(self.read_with(leaf, Reading::First, twin)?.rejections.len()
            > self.read(twin)?.rejections.len())
    }

    /// Whether the variant that asks for the second reading fits, or one of the `takers` of the
    /// first still ends up with the leaf. `further` says that the type
    /// gets further in the second reading.
    fn variant_fits(
        &mut self,
        leaf: Id,
        now: &Outcome,
        takers: usize,
        further: bool,
    ) -> Result<bool> {
        let (watched, second) = (self.read(Some((leaf, Extra::Witness)))?, self.second(leaf));
        let witness = fingerprint(Unexpected::Bytes(WITNESS));
        let seen = watched.count(witness);
        if seen == 0 {
            return Ok(further || now.count(second) == 0);
        }
        // A list sees the witness too, but only in the reading that it takes.
        if self.read_with(leaf, Reading::First, Some((leaf, Extra::Witness)))?.count(witness) == 0 {
            return Ok(true);
        }
        // The witness proves nothing where it has itself made the variant fail.
        let intruded = seen > takers
            || watched.count(second) > now.count(second)
            || watched.count(fingerprint(Unexpected::Str(WITNESS_KEY))) > 0;
        Ok(intruded && further)
    }

    /// How often the first reading of a leaf was rejected.
    fn refusals(&self, leaf: Id, outcome: &Outcome) -> usize {
        let (value, address) = (self.first(leaf), self.address(leaf));
        let is_refusal =
            |it: &&Rejection| it.value == value && address.is_none_or(|at| at == it.address);
        outcome.rejections.iter().filter(is_refusal).count()
    }

    fn read_with(
        &mut self,
        leaf: Id,
        reading: Reading,
        extra: Option<(Id, Extra)>,
    ) -> Result<Outcome> {
        let usual = self.tree.readings.insert(leaf, reading);
        let outcome = self.read(extra);
        match usual {
            Some(usual) => self.tree.readings.insert(leaf, usual),
            None => self.tree.readings.remove(&leaf),
        };
        outcome
    }

    fn address(&self, leaf: Id) -> Option<usize> {
        let tree = &self.tree.reader.tree;
        let Kind::Str(text) = tree[leaf].kind else { return None };
        tree.borrowed(text).map(|text| text.as_ptr().addr())
    }

    /// The fingerprint of a leaf's first reading.
    fn first(&self, leaf: Id) -> u64 {
        let tree = &self.tree.reader.tree;
        fingerprint(match tree[leaf].kind {
            Kind::Str(text) => Unexpected::Str(tree.text(text)),
            Kind::Time(Packed(millis)) => Unexpected::Signed(millis),
            _ => Unexpected::Unit,
        })
    }

    /// The fingerprint of its second.
    fn second(&self, leaf: Id) -> u64 {
        if let Kind::Time(Packed(millis)) = self.tree.reader.tree[leaf].kind {
            return fingerprint(Unexpected::Str(&date::time_text(millis).unwrap_or_default()));
        }
        fingerprint(match self.tree.second(leaf) {
            Some(Token::Bool(value)) => Unexpected::Bool(value),
            Some(Token::Number(Num::U64(value))) => Unexpected::Unsigned(value),
            Some(Token::Number(Num::I64(value))) => Unexpected::Signed(value),
            Some(Token::Number(number)) => Unexpected::Float(number.to_f64()),
            _ => Unexpected::Unit,
        })
    }
}
