//! Runs trials of one value, and keeps their total cost within a budget.
//!
//! A trial lets the user's type read the value, records what it rejects, and drops the result.
//! `verdict.rs` and `sweep.rs` decide which trials to run.

use alloc::vec::Vec;
use core::mem;

use hashbrown::HashSet;
use serde::de::Unexpected;

use super::outcome::Outcome;
use super::rejections::{Recording, fingerprint};
use super::tree::{AmbiguousTree, Extra, Reading, ShownMember, View};
use super::window::Window;
use super::{Ambiguity, Trial};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::number::{Num, Packed};
use crate::scan::{Token, date};
use crate::tree::{Id, Kind, Tree};

/// How many members the trials may show for each value of a document.
const BUDGET_PER_VALUE: usize = 1024;

/// How many members the trials may show besides, so that a small document never runs out.
const BASE_BUDGET: usize = 1 << 20;

/// How many members all trials of a document with `values` values may show together.
pub(super) fn budget(values: usize) -> usize {
    values.saturating_mul(BUDGET_PER_VALUE).saturating_add(BASE_BUDGET)
}

/// The search for the right readings of the leaves in one value.
pub(super) struct Trials<'a, 'de> {
    pub document: &'a mut AmbiguousTree<'de>,
    /// The value that the type reads in each trial.
    pub root: Id,
    trial: Trial<'a, 'de>,
    pub window: Window,
    /// The leaves with two readings that the type buffers, and the containers around them.
    pub buffered: HashSet<Id>,
    /// The leaves that have their second reading, although another target would take the first.
    pub contested: Vec<Id>,
}

impl<'a, 'de> Trials<'a, 'de> {
    pub fn new(document: &'a mut AmbiguousTree<'de>, root: Id, trial: Trial<'a, 'de>) -> Self {
        Self {
            document,
            root,
            trial,
            window: Window::default(),
            buffered: HashSet::new(),
            contested: Vec::new(),
        }
    }

    pub fn tree(&self) -> &Tree<'de> {
        &self.document.reader.tree
    }

    /// Chooses a reading for `leaf`, for all later trials and for the final reading.
    pub fn choose(&mut self, leaf: Id, reading: Reading) {
        self.document.set_reading(leaf, Some(reading));
    }

    pub fn is_decided(&self, leaf: Id) -> bool {
        self.document.reading(leaf).is_some()
    }

    /// Runs a trial with the readings that have been chosen so far.
    pub fn run(&mut self) -> Result<Outcome> {
        self.run_adding(None)
    }

    /// Runs a trial in which `leaf` has `reading`, and its container may have an `extra` member.
    #[inline(never)]
    pub fn run_with(
        &mut self,
        leaf: Id,
        reading: Reading,
        extra: Option<Extra>,
    ) -> Result<Outcome> {
        let chosen = self.document.reading(leaf);
        self.choose(leaf, reading);
        let outcome = self.run_adding(extra.map(|_| ShownMember { id: leaf, extra }));
        self.document.set_reading(leaf, chosen);
        outcome
    }

    /// Runs a trial, and repeats it for as long as the type misses members that the window hides.
    fn run_adding(&mut self, added: Option<ShownMember>) -> Result<Outcome> {
        loop {
            let outcome = self.run_once(added)?;
            if !self.window.widen_for(&outcome.rejections) {
                return Ok(outcome);
            }
        }
    }

    fn run_once(&mut self, added: Option<ShownMember>) -> Result<Outcome> {
        let window = mem::take(&mut self.window);
        self.document.view = Some(View { window, added, ..View::default() });
        self.document.reader.seek(self.root);

        let recording = Recording::start();
        let error = (self.trial)(self.document);
        let rejections = recording.take(0, error.as_ref());

        let view = self.document.view.take().unwrap_or_default();
        self.window = view.window;
        self.window.end_trial();

        // The root counts too, or trials of a lone leaf would be free.
        let cost = view.members.len() + 1;
        match self.document.budget.checked_sub(cost) {
            Some(left) => self.document.budget = left,
            None => return Err(self.over_budget()),
        }
        Ok(Outcome { rejections, leaves: view.leaves, fits: error.is_none() })
    }

    #[cold]
    fn over_budget(&self) -> Error {
        let message =
            "finding the types of the fields that serde buffers here takes too many readings";
        let hint = match self.document.ambiguity {
            Ambiguity::Strings => {
                "mark its numbers and bools with `#[serde(with = \"nesl::block::parsed\")]`"
            }
            Ambiguity::Times => {
                "read its times as integers, or move them out of `flatten` and tagged enums"
            }
        };
        let span = self.tree()[self.root].span.range();
        Error::new(ErrorKind::Limit, message).with_hint(hint).at(span)
    }

    /// Where a leaf's string is in memory, if it is borrowed from the input. A rejection has that
    /// address too, which tells the leaf from equal ones.
    pub fn address(&self, leaf: Id) -> Option<usize> {
        let Kind::Str(text) = self.tree()[leaf].kind else { return None };
        let borrowed = self.tree().borrowed(text)?;
        Some(borrowed.as_ptr().addr())
    }

    /// The fingerprint that a rejection of the leaf's first reading has.
    #[inline(never)]
    pub fn first_fingerprint(&self, leaf: Id) -> u64 {
        fingerprint(match self.tree()[leaf].kind {
            Kind::Str(text) => Unexpected::Str(self.tree().text(text)),
            Kind::Time(Packed(millis)) => Unexpected::Signed(millis),
            _ => Unexpected::Unit,
        })
    }

    /// The fingerprint that a rejection of the leaf's second reading has.
    #[inline(never)]
    pub fn second_fingerprint(&self, leaf: Id) -> u64 {
        if let Kind::Time(Packed(millis)) = self.tree()[leaf].kind {
            let text = date::time_text(millis).unwrap_or_default();
            return fingerprint(Unexpected::Str(&text));
        }
        fingerprint(match self.document.second_reading(leaf) {
            Some(Token::Bool(value)) => Unexpected::Bool(value),
            Some(Token::Number(Num::U64(value))) => Unexpected::Unsigned(value),
            Some(Token::Number(Num::I64(value))) => Unexpected::Signed(value),
            Some(Token::Number(number)) => Unexpected::Float(number.to_f64()),
            _ => Unexpected::Unit,
        })
    }
}
