//! Builds the tree of values of one block.
//!
//! Blocks differ from other formats in two ways: a faulty line gives no value at all, so that the
//! good lines can still be read, and a repeated key keeps its last value.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::Form;
use crate::error::Error;
use crate::scan::{Cursor, Token};
use crate::settings::Options;
use crate::syntax::{Lowering, Receiver, Tag};
use crate::tree::{Id, Merger, Tree};

/// The values and errors of one block.
pub(crate) struct Lowered<'de> {
    /// The tree of the good lines, unless an error was fatal to the block.
    pub tree: Option<Tree<'de>>,
    pub errors: Vec<Error>,
    /// The repairs, and with [`Purpose::Recovery`] also the other warnings.
    pub warnings: Vec<Error>,
}

/// What a block is lowered for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// Only the value or the first error is wanted.
    Loading,
    /// All errors and warnings are wanted.
    Recovery,
}

/// [`lower_block`] for one form, as a function that is not generic.
///
/// Code that is generic over a user's type calls this, and so does not compile the form's parser
/// again in the user's crate. `block_types!` implements it.
pub(crate) trait LowerBlock {
    fn lower<'de>(cursor: Cursor<'de>, options: &Options, purpose: Purpose) -> Lowered<'de>;
}

/// Parses the block that is the rest of the cursor's text into a tree of values.
pub(crate) fn lower_block<'de, F: Form>(
    cursor: Cursor<'de>,
    options: &Options,
    purpose: Purpose,
) -> Lowered<'de> {
    let values = match Lowering::for_part(cursor.text, cursor.rest().len()) {
        Ok(values) => values,
        Err(error) => return Lowered { tree: None, errors: vec![error], warnings: Vec::new() },
    };

    let max_errors = if purpose == Purpose::Recovery { options.errors_to_collect() } else { 1 };

    let mut receiver = BlockLowering {
        values,
        merger: Merger::default(),
        strings: (purpose == Purpose::Recovery).then(Vec::new),
    };
    let outcome = F::parse_block(cursor, options, max_errors, &mut receiver);

    let mut warnings = outcome.repairs;
    for span in receiver.strings.unwrap_or_default() {
        warnings.extend(F::lint(cursor.within(span), options));
    }
    let tree = outcome.has_value.then(|| receiver.values.finish());
    Lowered { tree, errors: outcome.errors, warnings }
}

struct BlockLowering<'de> {
    values: Lowering<'de>,
    merger: Merger,
    /// The span of each [`Tag::String`], if warnings are wanted.
    strings: Option<Vec<Range<usize>>>,
}

impl<'de> Receiver<'de> for BlockLowering<'de> {
    #[inline(always)]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        if tag == Tag::String
            && let Some(strings) = &mut self.strings
        {
            strings.push(span.clone());
        }
        self.values.value(tag, span, value, copied);
    }

    #[inline(always)]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        self.values.node(tag, span);

        let tree = &mut self.values.tree;
        match tag {
            // The faulty member has just become a broken value, which no container should get.
            Tag::Error => {
                tree.pop();
            }
            Tag::Object | Tag::Entries => {
                let object = tree.len() as Id - 1;
                self.merger.drop_repeats(tree, object);
            }
            _ => {}
        }
    }
}
