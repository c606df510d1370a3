//! From NESL's syntax to values. References and spreads stay null until all is read.

use alloc::vec::Vec;
use core::ops::Range;

use super::resolve::{self, Pending};
use crate::error::Result;
use crate::scan::Token;
use crate::settings::Options;
use crate::syntax::{Findings, Lowering, Receiver, Tag};
use crate::tree::{Id, Kind, Tree};

pub(super) struct Lower<'de> {
    pub values: Lowering<'de>,
    pending: Pending,
    /// The spreads of the open containers.
    spreads: Vec<Id>,
}

impl<'de> Lower<'de> {
    pub fn new(text: &'de str) -> Result<Self> {
        Ok(Self { values: Lowering::new(text)?, pending: Pending::default(), spreads: Vec::new() })
    }

    /// Resolves references, and adds up to `max_errors` errors and, with `uses`, what each name leads to.
    pub fn finish(self, options: &Options, max_errors: usize, uses: bool) -> (Tree<'de>, Findings) {
        let mut tree = self.values.finish();
        let findings = resolve::resolve(&mut tree, self.pending, options, max_errors, uses);
        (tree, findings)
    }

    /// Notes the container that has just been closed, if any of the spreads are its own.
    #[inline(never)]
    fn claim_spreads(&mut self, start: usize) {
        let tree = &self.values.tree;
        let own = self.spreads.partition_point(|&id| tree[id].span.start() < start);
        let container = tree.len() as Id - 1;
        if let Some(last) =
            self.spreads.drain(own..).next_back().filter(|_| tree[container].kind != Kind::Broken)
        {
            self.pending.spreading.push((container, last));
        }
    }
}

impl<'de> Receiver<'de> for Lower<'de> {
    #[inline(always)]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        if tag != Tag::Name {
            self.values.value(tag, span, value, copied);
        }
    }

    #[inline(always)]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Reference => self.pending.references.push(self.values.tree.add(span, Kind::Null)),
            Tag::Spread => self.spreads.push(self.values.tree.add(span, Kind::Null)),
            Tag::Entry => self.values.node(tag, span),
            _ => {
                self.pending.lacks_closer |= tag == Tag::Error && span.is_empty();
                self.values.node(tag, span.clone());
                if !self.spreads.is_empty() {
                    self.claim_spreads(span.start);
                }
            }
        }
    }
}
