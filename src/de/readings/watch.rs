//! Notices that a type has rejected a leaf with two readings, even if the type then went on.
//!
//! A flattened `Option` turns the error for `"5"` into `None`, so the result alone shows nothing.
//! The watch compares the record of all rejections with the leaves that were handed out.

use hashbrown::HashSet;

use super::rejections::{Cause, Recording};
use crate::error::Error;
use crate::ser::type_names::VisitorName;

pub(super) struct Watch {
    recording: Recording,
    /// The fingerprints of the leaves with two readings that untyped targets have been given.
    leaves: HashSet<u64>,
    /// The last of those leaves, if it went straight into serde's buffer.
    buffered: Option<BufferedLeaf>,
    /// [`collect`](Self::collect) has found the rejection of a leaf.
    has_rejected_leaf: bool,
    /// The error that has ended the trials. The type cannot swallow it.
    pub failure: Option<Error>,
}

struct BufferedLeaf {
    mark: usize,
    /// How many rejections had been recorded when the leaf was handed out.
    earlier_rejections: usize,
}

impl Watch {
    pub fn start() -> Self {
        Self {
            recording: Recording::start(),
            leaves: HashSet::new(),
            buffered: None,
            has_rejected_leaf: false,
            failure: None,
        }
    }

    /// How many rejections are in the record.
    pub fn len(&self) -> usize {
        self.recording.len()
    }

    /// Notes that `visitor` is given the leaf at `mark`, which has this `fingerprint`.
    pub fn add_leaf(&mut self, fingerprint: u64, mark: usize, visitor: VisitorName) {
        self.leaves.insert(fingerprint);
        self.buffered = if visitor.is_serde_buffer() {
            Some(BufferedLeaf { mark, earlier_rejections: self.len() })
        } else {
            None
        };
    }

    /// Drops the rejections of the value at `mark`, if it is one leaf that serde has buffered.
    ///
    /// That is an untagged enum, which has gone on to a variant that takes the first reading. No
    /// trial can confirm it, because a seed has read the value. An adapter that puts a default in
    /// the leaf's place has a buffer of its own, so its rejections stay.
    pub fn forgive_lone_leaf(&mut self, mark: usize) {
        if let Some(leaf) = &self.buffered
            && leaf.mark == mark
        {
            self.recording.take(leaf.earlier_rejections, None);
        }
    }

    /// Takes all but the `earlier` rejections out of the record, and says whether one of them may
    /// be of a watched leaf. `returned` is the error that the type has returned, if any.
    pub fn drain_leaf_rejections(&mut self, earlier: usize, returned: Option<&Error>) -> bool {
        let rejections = self.recording.take(earlier, returned);
        rejections.iter().any(|rejection| {
            rejection.cause == Cause::Type && self.leaves.contains(&rejection.value)
        })
    }

    /// Empties the record, and keeps only the answer for
    /// [`has_rejected_leaf`](Self::has_rejected_leaf).
    pub fn collect(&mut self, returned: Option<&Error>) {
        self.has_rejected_leaf |= self.drain_leaf_rejections(0, returned);
    }

    pub fn has_rejected_leaf(&self) -> bool {
        self.has_rejected_leaf
    }
}
