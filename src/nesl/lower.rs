//! Turns the parser's events into a [`Tree`] of values.
//!
//! The shared [`Lowering`] builds the entries, containers and scalars. This file adds references
//! and spreads. Since they may name a key that comes later in the text, each is a null placeholder
//! until the whole text has been read, and `resolve/` then gives it its value.

use alloc::vec::Vec;
use core::ops::Range;

use super::resolve::{self, Pending, SpreadContainer};
use crate::error::Result;
use crate::scan::Token;
use crate::settings::Options;
use crate::syntax::{Findings, Lowering, Receiver, Tag};
use crate::tree::{Id, Kind, Tree};

/// The receiver that builds the values of a NESL document.
pub(super) struct Lower<'de> {
    pub values: Lowering<'de>,
    pending: Pending,
    /// The spreads of the containers that are still open, in the order of the text.
    open_spreads: Vec<Id>,
}

impl<'de> Lower<'de> {
    /// Fails if `text` is too large for a tree.
    pub fn new(text: &'de str) -> Result<Self> {
        let values = Lowering::new(text)?;
        Ok(Self { values, pending: Pending::default(), open_spreads: Vec::new() })
    }

    /// Resolves the references and spreads, and returns the finished tree.
    ///
    /// The findings hold up to `max_errors` errors. With `record_uses`, they also say which key each
    /// name in a reference leads to.
    pub fn finish(
        self,
        options: &Options,
        max_errors: usize,
        record_uses: bool,
    ) -> (Tree<'de>, Findings) {
        let mut tree = self.values.finish();
        let findings = resolve::resolve(&mut tree, &self.pending, options, max_errors, record_uses);
        (tree, findings)
    }

    /// Hands the spreads from `container_start` on to the container that has just been closed.
    #[inline(never)]
    fn claim_spreads(&mut self, container_start: usize) {
        let tree = &self.values.tree;
        let container = tree.len() as Id - 1;
        let first_own =
            self.open_spreads.partition_point(|&id| tree[id].span.start() < container_start);

        // What has been closed may also be a faulty member, whose spreads are dropped with it.
        if let Some(&last_spread) = self.open_spreads[first_own..].last()
            && tree[container].kind != Kind::Broken
        {
            self.pending.containers.push(SpreadContainer { id: container, last_spread });
        }
        self.open_spreads.truncate(first_own);
    }
}

impl<'de> Receiver<'de> for Lower<'de> {
    #[inline(always)]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        // The names in a reference are no values. The resolver reads them from the text.
        if tag != Tag::Name {
            self.values.value(tag, span, value, copied);
        }
    }

    #[inline(always)]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Reference => {
                let placeholder = self.values.tree.add(span, Kind::Null);
                self.pending.references.push(placeholder);
            }
            Tag::Spread => {
                let placeholder = self.values.tree.add(span, Kind::Null);
                self.open_spreads.push(placeholder);
            }
            Tag::Entry => self.values.node(tag, span),
            // What remains is a container or a faulty member. Either may have spreads in it.
            _ => {
                self.values.node(tag, span.clone());
                if !self.open_spreads.is_empty() {
                    self.claim_spreads(span.start);
                }
            }
        }
    }

    fn missing_closer(&mut self) {
        self.pending.lacks_closer = true;
    }
}
