//! Checks that a reader can walk the resolved document within the limits.
//!
//! Sharing nodes is cheap, but a reader visits a shared node once for each reference to it. Lines
//! such as `b = [$a, $a]` and `c = [$b, $b]` each double that work, and `a = { b = $a }` resolves
//! without trouble to an object that holds itself.

use alloc::vec::Vec;

use super::{Resolver, State};
use crate::error::{Error, Limit, Result};
use crate::tree::{Id, Kind, VALUE_SIZE};

impl Resolver<'_, '_> {
    /// Walks the document as a reader would. The limit on its size also bounds the walk.
    pub(super) fn check_expansion(&mut self) -> Result<()> {
        self.spent = 0;
        self.measure(self.tree.root, &mut Vec::new())
    }

    /// Counts all that `container` holds against the limits. `ancestors` has the containers that
    /// the walk is inside, from the root down.
    fn measure(&mut self, container: Id, ancestors: &mut Vec<Id>) -> Result<()> {
        if self.state(container) == State::InProgress {
            return self.give_up_holding_itself(container, ancestors);
        }
        ancestors.push(container);
        if ancestors.len() > self.max_depth {
            return Err(self.blame_for_limit(ancestors, Limit::Depth(self.max_depth).into()));
        }
        self.set_state(container, State::InProgress);

        // The members are looked up anew each time, since a cycle further in may break `container`.
        let mut size = 0;
        let mut index = 0;
        while let Some(&member) = self.tree.children(container).get(index) {
            size += VALUE_SIZE + self.tree[member].key.len();
            match self.tree[member].kind {
                Kind::Array(_) | Kind::Object(_) => self.measure(member, ancestors)?,
                Kind::Str(text) | Kind::Date(text) | Kind::Decimal(text) => size += text.len(),
                _ => {}
            }
            index += 1;
        }
        self.spend(size).map_err(|error| self.blame_for_limit(ancestors, error))?;

        self.set_state(container, State::Resolved);
        ancestors.pop();
        Ok(())
    }

    /// Reports that `container` is among its own `ancestors`, and cuts that cycle at its last
    /// reference, so that the walk can go on.
    #[cold]
    fn give_up_holding_itself(&mut self, container: Id, ancestors: &[Id]) -> Result<()> {
        let first = ancestors.iter().position(|&id| id == container).unwrap_or(0);
        let cycle = &ancestors[first..];

        let last_reference = cycle.iter().rfind(|&&id| self.is_reference(id)).copied();
        self.give_up(last_reference.unwrap_or(container), self.cycle_error(cycle))
    }

    /// Places the error about a limit at the outermost reference among `ancestors`, or else at the
    /// top-level member that the walk is in.
    #[cold]
    fn blame_for_limit(&self, ancestors: &[Id], error: Error) -> Error {
        let reference = ancestors.iter().find(|&&id| self.is_reference(id));
        let cause = reference.or(ancestors.get(1)).copied();
        self.blame(cause.unwrap_or(self.tree.root), error)
    }
}
