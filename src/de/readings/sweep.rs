//! Goes through the leaves of a value, one window at a time.
//!
//! serde stops at the first leaf that it rejects, so each leaf needs trials of its own. If each of
//! them showed a whole list of 1,000 rows, the cost would be quadratic. So the sweep puts one row
//! after the other into the focus of the [`Window`](super::window::Window), and decides about the
//! leaves that it sees there. Only the last trials show everything.

use super::trials::Trials;
use super::window::Step;
use crate::error::Result;
use crate::tree::Id;

/// A container with more values than this below it is heavy.
const MAX_LIGHT_WEIGHT: usize = 64;

impl Trials<'_, '_> {
    /// Chooses a reading for each leaf of the value that needs one.
    pub fn resolve(mut self) -> Result<()> {
        let outcome = self.run()?;
        for &leaf in &outcome.leaves {
            self.buffered.insert(leaf);
        }
        if self.weigh(self.root) <= MAX_LIGHT_WEIGHT {
            return self.decide_leaves(outcome);
        }

        self.sweep(self.root)?;
        self.window.open_fully();
        self.decide_shown_leaves()
    }

    /// Counts the values below `id`. On the way it notes the containers that are heavy, and those
    /// that hold a buffered leaf.
    fn weigh(&mut self, id: Id) -> usize {
        let mut weight = 0;
        for index in 0..self.tree().children(id).len() {
            let member = self.tree().children(id)[index];
            weight += 1 + self.weigh(member);
            if self.buffered.contains(&member) {
                self.buffered.insert(id);
            }
        }
        if weight > MAX_LIGHT_WEIGHT {
            self.window.mark_heavy(id);
        }
        weight
    }

    /// Decides about the leaves of `id`, which is in focus.
    fn sweep(&mut self, id: Id) -> Result<()> {
        self.decide_shown_leaves()?;
        if !self.window.is_heavy(id) {
            return Ok(());
        }

        let first_contested = if id == self.root { 0 } else { self.contested.len() };
        for index in 0..self.tree().children(id).len() {
            let member = self.tree().children(id)[index];
            if self.buffered.contains(&member) {
                self.window.focus.push(Step { container: id, member });
                self.sweep(member)?;
                self.window.focus.pop();
            }
        }

        // A variant may fit each member alone, and yet not fit the whole container.
        self.window.whole = Some(id);
        self.reconsider_contested(first_contested)?;
        self.window.whole = None;
        Ok(())
    }

    fn decide_shown_leaves(&mut self) -> Result<()> {
        let outcome = self.run()?;
        self.decide_leaves(outcome)
    }
}
