//! Follows the path of a reference or spread, one name at a time, to the node that it stands for.
//!
//! A path that enters an object with spreads usually waits until they have been merged, since any
//! of them may replace the entry that it asks for. That is impossible when a spread of the object is
//! itself waiting for the path:
//!
//! ```text
//! a = { defaults = { x = 1 }, ...$a.defaults }
//! ```
//!
//! The path then takes the entry that is known so far, and that [`Assumption`] is checked at the end.

use core::ops::Range;

use super::{Outcome, Resolver, State, Task};
use crate::error::{Error, ErrorKind, Result, format, words};
use crate::nesl::lex;
use crate::scan::Cursor;
use crate::settings::Extensions;
use crate::syntax::Use;
use crate::tree::{Id, Kind, Span, VALUE_SIZE};

/// An entry that a reference has taken from an object whose spreads were not merged yet.
pub(super) struct Assumption {
    reference: Id,
    object: Id,
    entry: Id,
}

/// The result of looking up one name of a path.
enum Lookup {
    Found(Id),
    /// The node that the path has reached has to be resolved before its entries are known.
    NotYetKnown,
    /// None of these members has the name.
    MissingFrom(Span),
}

/// Reads the name after the `$` or `.` at `sigil` in a path. Returns it with the offset of its end.
fn name_after(path: &str, sigil: usize) -> (&str, usize) {
    // The parser has accepted this path, so it has quotes only if they are allowed.
    let extensions = Extensions { quoted_keys: true, ..Extensions::NONE };
    let mut cursor = Cursor::with_newline(path, "\n").at(sigil + 1);
    let name = lex::key(&mut cursor, extensions).unwrap_or_default();
    (name, cursor.pos)
}

impl Resolver<'_, '_> {
    /// Follows the reference or spread of `task` as far as it can. At the end of the path, the node
    /// takes the kind of its target, and so shares the target's text or members.
    ///
    /// The task keeps the progress between calls. After the `$a` of `$a.b`, `task.done` is 2 and
    /// `task.reached` is the value of `a`. Before the first name, they are 0 and the root.
    pub(super) fn follow_reference(&mut self, task: &mut Task) -> Result<Outcome> {
        let path = self.reference_path(task.id);
        // The span of a spread starts at its `...`, so the path is measured from the end.
        let path_start = self.tree[task.id].span.end() - path.len();

        while task.done < path.len() && !self.is_broken(task.reached) {
            let (name, name_end) = name_after(path, task.done);
            match self.look_up(task, name)? {
                Lookup::Found(entry) => {
                    self.record_use(path_start + task.done + 1..path_start + name_end, entry);
                    task.reached = entry;
                    task.done = name_end;
                }
                Lookup::NotYetKnown => return Ok(Outcome::Needs(task.reached)),
                Lookup::MissingFrom(members) if self.may_have_lost_keys(members) => {
                    self.mark_broken(task.id);
                    return Ok(Outcome::Finished);
                }
                Lookup::MissingFrom(members) => {
                    return Err(self.undefined_key_error(task, name, members));
                }
            }
        }

        let target = task.reached;
        if self.state(target) != State::Resolved && !self.is_broken(target) {
            return Ok(Outcome::Needs(target));
        }
        // A broken target passes on `Kind::Broken`, even from the middle of the path. So after
        // `a = $nope`, `b = $a.x` breaks without an error of its own.
        self.tree[task.id].kind = self.tree[target].kind;
        Ok(Outcome::Finished)
    }

    /// Notes that the name at `name` leads to `entry`, if uses are being recorded.
    fn record_use(&mut self, name: Range<usize>, entry: Id) {
        if let Some(uses) = &mut self.uses {
            uses.push(Use { name, key: self.tree.key_span(entry) });
        }
    }

    /// Looks for the entry `name` in the node that `task` has reached.
    fn look_up(&mut self, task: &Task, name: &str) -> Result<Lookup> {
        // A path has to start at a key that is written at the top level, and not just spread there.
        // After `base = { x = 1 }` and `...$base`, the root has an `x`, but `$x` is an error.
        let is_first_name = task.done == 0;
        if is_first_name && self.index.get(self.tree, self.top_level, name).is_none() {
            return Ok(Lookup::MissingFrom(self.top_level));
        }

        let object = task.reached;
        let state = self.state(object);
        if self.is_reference(object) && state != State::Resolved {
            return Ok(Lookup::NotYetKnown);
        }
        let Kind::Object(members) = self.tree[object].kind else {
            return Err(self.not_an_object_error(task, name));
        };

        // No spread can replace an entry that is written after the last one, so `$a.x` need not
        // wait for `a = { ...$b, x = 1 }`. The ids of an object's members are in the order of the
        // text.
        let entry = self.index.get(self.tree, members, name);
        let is_final = state == State::Resolved
            || entry.is_some_and(|id| self.last_spread(object).is_none_or(|spread| id >= spread));
        if is_final {
            return Ok(entry.map_or(Lookup::MissingFrom(members), Lookup::Found));
        }
        if state == State::Unresolved {
            return Ok(Lookup::NotYetKnown);
        }

        // The object is `InProgress`: it is waiting for this very path, so the entry known so far
        // has to do. If there is none, as in `a = { ...$a.p }`, `NotYetKnown` makes the caller ask
        // for the object, which reports the cycle.
        let entry = match entry {
            Some(written) => Some(written),
            None => self.find_in_resolved_spreads(task.id, members, name)?,
        };
        let Some(entry) = entry else { return Ok(Lookup::NotYetKnown) };
        self.assumptions.push(Assumption { reference: task.id, object, entry });
        Ok(Lookup::Found(entry))
    }

    /// Looks for `name` in the spreads among `members` that have their values already. The last one
    /// that has it wins. `reference` is the node that asks, and gets the blame for an error.
    ///
    /// In `a = { ...$d, ...$a.p }`, this finds the `p` that `...$d` brings.
    fn find_in_resolved_spreads(
        &mut self,
        reference: Id,
        members: Span,
        name: &str,
    ) -> Result<Option<Id>> {
        // Each spread of the object may search all the others, so the work counts as expansion.
        self.spend(members.len() * VALUE_SIZE).map_err(|error| self.blame(reference, error))?;

        for &member in self.tree.members(members).iter().rev() {
            if self.is_spread(member)
                && let Kind::Object(spread_members) = self.tree[member].kind
                && let Some(entry) = self.index.get(self.tree, spread_members, name)
            {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }

    /// Reports each assumed entry that a spread has replaced after all, as in
    /// `a = { b = { b = 1 }, ...$a.b }`. Such a reference has no consistent value.
    pub(super) fn check_assumptions(&mut self) -> Result<()> {
        for &Assumption { reference, object, entry } in &core::mem::take(&mut self.assumptions) {
            // An object that has broken since has had its error.
            let Kind::Object(members) = self.tree[object].kind else { continue };
            let key = self.tree.key(entry);
            if self.index.get(self.tree, members, key) == Some(entry) {
                continue;
            }

            let key = words::in_backticks(key);
            let message = format!(
                "this reference needs {key}, and a spread that needs the reference replaces it"
            );
            let error = Error::new(ErrorKind::Cycle, message)
                .with_hint(format!("write {key} after the spread, or rename it"));
            self.give_up(reference, self.blame(reference, error))?;
        }
        Ok(())
    }

    /// Whether an earlier mistake may be the reason that a key is missing from `members`.
    #[cold]
    fn may_have_lost_keys(&mut self, members: Span) -> bool {
        if self.pending.lacks_closer || self.is_broken(self.tree.root) {
            return true;
        }
        // An empty list has the same start as the next list, so it must stay out of the sets.
        if members.len() == 0 {
            return false;
        }

        if !self.searched_lists.contains(members.start()) {
            self.searched_lists.insert(members.start());
            for &member in self.tree.members(members) {
                // A faulty line without a key, such as `= 2`, may have been meant to have any key.
                if self.is_broken(member) && self.tree[member].key.len() == 0 {
                    self.lists_with_unknown_keys.insert(members.start());
                }
            }
        }
        self.lists_with_unknown_keys.contains(members.start())
    }
}

#[cfg(test)]
mod tests {
    use super::name_after;

    #[test]
    fn a_path_is_read_one_name_at_a_time() {
        let path = "$ab.'c.d'.e";
        assert_eq!(name_after(path, 0), ("ab", 3));
        assert_eq!(name_after(path, 3), ("c.d", 9));
        assert_eq!(name_after(path, 9), ("e", path.len()));
    }
}
