//! From a block's syntax to values. Faulty lines give none, and a repeated key keeps its last.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use crate::error::Error;
use crate::scan::{Cursor, Token};
use crate::syntax::{Lowering, Receiver, Tag};
use crate::tree::{Merger, Tree};

pub(crate) struct Lower<'de> {
    values: Lowering<'de>,
    merger: Merger,
}

impl<'de> Lower<'de> {
    /// Lets `parse` send a block. It says whether it got to the end, and gives the faults.
    pub fn run(
        cursor: Cursor<'de>,
        parse: impl FnOnce(&mut Self) -> (bool, Vec<Error>),
    ) -> (Option<Tree<'de>>, Vec<Error>) {
        let mut lower = match Lowering::for_part(cursor.text, cursor.rest().len()) {
            Ok(values) => Self { values, merger: Merger::default() },
            Err(error) => return (None, vec![error]),
        };
        let (is_whole, errors) = parse(&mut lower);
        (is_whole.then(|| lower.values.finish()), errors)
    }
}

impl<'de> Receiver<'de> for Lower<'de> {
    #[inline(always)]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        self.values.value(tag, span, value, copied);
    }

    #[inline(always)]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        self.values.node(tag, span);
        let tree = &mut self.values.tree;
        match tag {
            Tag::Error => drop(tree.pop()),
            Tag::Object | Tag::Entries => {
                self.merger.drop_repeats(tree, tree.len() as crate::tree::Id - 1)
            }
            _ => {}
        }
    }
}
