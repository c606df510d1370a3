//! Replaces the spreads of a container by the members that they stand for.
//!
//! With `a = [1, 2]`, the array `[0, ...$a]` becomes `[0, 1, 2]`. In an object, a key has its last
//! value at its first position: with `b = { x = 1, y = 2 }`, the object `{ ...$b, x = 3 }` becomes
//! `{ x = 3, y = 2 }`.

use alloc::format;

use super::{Outcome, Resolver, Task};
use crate::error::{Error, ErrorKind, Result, words};
use crate::tree::{Id, Kind, VALUE_SIZE};

/// The kind of container that a spread is written in.
#[derive(Clone, Copy, PartialEq)]
enum Container {
    Object,
    Array,
}

impl Resolver<'_, '_> {
    /// Asks for the next spread of the container of `task` to be resolved. When none is left, gives
    /// the container its final members.
    pub(super) fn merge_spreads(&mut self, task: &mut Task) -> Result<Outcome> {
        while let Some(&member) = self.tree.children(task.id).get(task.done) {
            task.done += 1;
            if self.is_spread(member) {
                return Ok(Outcome::Needs(member));
            }
        }

        self.merge_members(task.id)?;
        Ok(Outcome::Finished)
    }

    /// Gives the container `id`, whose spreads have all been resolved, its final members.
    fn merge_members(&mut self, id: Id) -> Result<()> {
        let container = match self.tree[id].kind {
            Kind::Object(_) => Container::Object,
            _ => Container::Array,
        };

        self.merger.clear();
        for index in 0..self.tree.children(id).len() {
            let member = self.tree.children(id)[index];
            if self.is_spread(member)
                && let Err(error) = self.check_spread(member, container)
            {
                self.give_up(member, self.blame(member, error))?;
            }

            // A spread that has broken stays as one member, which shows that keys may be missing.
            let added = if self.is_spread(member) { self.tree.children(member) } else { &[member] };
            // What comes first cannot repeat a key, so it needs no search.
            if container == Container::Array || index == 0 {
                self.merger.members.extend_from_slice(added);
            } else {
                for &entry in added {
                    self.merger.add(self.tree, entry);
                }
            }
        }

        let members = self.tree.store_members(&self.merger.members);
        self.tree[id].kind = match container {
            Container::Object => Kind::Object(members),
            Container::Array => Kind::Array(members),
        };
        Ok(())
    }

    /// Checks that a resolved spread is the same kind of container as the one that it is in, and
    /// that its members fit the limit on expansion.
    fn check_spread(&mut self, spread: Id, container: Container) -> Result<()> {
        let (needed, as_one_member) = match (container, self.tree[spread].kind) {
            (Container::Object, Kind::Object(members))
            | (Container::Array, Kind::Array(members)) => {
                return self.spend(members.len() * VALUE_SIZE);
            }
            (Container::Object, _) => ("an object", "`key = $name`"),
            (Container::Array, _) => ("an array", "`$name`"),
        };

        let path = words::in_backticks(self.reference_path(spread));
        let message = format!("{path} is not {needed}, so it cannot be spread into one");
        let hint = format!("write {as_one_member} to use it as one member");
        Err(Error::new(ErrorKind::Reference, message).with_hint(hint))
    }
}
