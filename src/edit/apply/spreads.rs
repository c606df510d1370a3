//! Remembers which spreads of a container go, and whether a member has taken the place of each.

use hashbrown::HashSet;

use crate::syntax::Node;

/// What has become of the spreads of a container.
#[derive(Default)]
pub(super) struct SpreadFates {
    /// The ids of the spreads that go, because their members are written out instead.
    written_out: HashSet<u64>,
    /// The ids of those whose place a member has taken.
    replaced: HashSet<u64>,
}

impl SpreadFates {
    pub fn write_out(&mut self, spread: Node<'_>) {
        self.written_out.insert(spread.id.into());
    }

    pub fn is_written_out(&self, spread: Node<'_>) -> bool {
        self.written_out.contains(&u64::from(spread.id))
    }

    /// Notes that a member of `spread`, which goes, is written. Returns whether it is the first.
    pub fn take_place_of(&mut self, spread: Node<'_>) -> bool {
        debug_assert!(self.is_written_out(spread));
        self.replaced.insert(spread.id.into())
    }
}
