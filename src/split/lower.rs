//! Builds the tree of values of one block.
//!
//! Blocks differ from other formats in two ways: a faulty line gives no value at all, so that the
//! good lines can still be read, and a repeated key keeps its last value.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::ParseBlock;
use crate::error::{Error, Result, first_error};
use crate::scan::{Cursor, Token};
use crate::settings::Options;
use crate::syntax::{Lowering, Receiver, Tag};
use crate::tree::{Id, Merger, Tree};

/// A form's [`lint`](super::Form::lint).
pub(super) type Lint = fn(Cursor<'_>, &Options) -> Option<Error>;

/// The values and errors of one block.
pub(super) struct Lowered<'de> {
    /// The tree of the good lines, unless an error was fatal to the block.
    pub tree: Option<Tree<'de>>,
    pub errors: Vec<Error>,
    /// The repairs, and then the other warnings.
    pub warnings: Vec<Error>,
}

/// Parses the block that is the rest of the cursor's text, and fails on its first error.
pub(super) fn lower<'de>(
    parse: ParseBlock,
    cursor: Cursor<'de>,
    options: &Options,
) -> Result<Tree<'de>> {
    let mut receiver = BlockLowering::new(cursor)?;
    let outcome = parse(cursor, options, 1, &mut receiver);
    first_error(outcome.errors)?;

    debug_assert!(outcome.has_value, "a block without errors has a value");
    Ok(receiver.values.finish())
}

/// Parses the block that is the rest of the cursor's text, and collects all errors and warnings.
pub(super) fn lower_with_recovery<'de>(
    parse: ParseBlock,
    lint: Lint,
    cursor: Cursor<'de>,
    options: &Options,
) -> Lowered<'de> {
    let mut receiver = match BlockLowering::new(cursor) {
        Ok(lowering) => StringCollector { lowering, strings: Vec::new() },
        Err(error) => return Lowered { tree: None, errors: vec![error], warnings: Vec::new() },
    };
    let outcome = parse(cursor, options, options.errors_to_collect(), &mut receiver);

    let mut warnings = outcome.repairs;
    for span in &receiver.strings {
        if let Some(warning) = lint(cursor.within(span.clone()), options) {
            warnings.push(warning);
        }
    }
    let tree = if outcome.has_value { Some(receiver.lowering.values.finish()) } else { None };
    Lowered { tree, errors: outcome.errors, warnings }
}

/// The receiver that builds the tree.
struct BlockLowering<'de> {
    values: Lowering<'de>,
    merger: Merger,
}

impl<'de> BlockLowering<'de> {
    fn new(block: Cursor<'de>) -> Result<Self> {
        let values = Lowering::for_part(block.text, block.rest().len())?;
        Ok(Self { values, merger: Merger::default() })
    }
}

impl<'de> Receiver<'de> for BlockLowering<'de> {
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        self.values.value(tag, span, value, copied);
    }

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

/// The receiver that builds the tree, and notes the strings so that they can be linted.
struct StringCollector<'de> {
    lowering: BlockLowering<'de>,
    /// The span of each [`Tag::String`].
    strings: Vec<Range<usize>>,
}

impl<'de> Receiver<'de> for StringCollector<'de> {
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        if tag == Tag::String {
            self.strings.push(span.clone());
        }
        self.lowering.value(tag, span, value, copied);
    }

    fn node(&mut self, tag: Tag, span: Range<usize>) {
        self.lowering.node(tag, span);
    }
}
