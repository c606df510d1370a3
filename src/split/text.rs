//! Parses a whole text with blocks, for the code that all formats share: loading takes its one
//! block, editing takes all of them, and checking and formatting take its syntax tree.
//!
//! Each block is parsed where it stands, so all spans are those of the whole text.

use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;

use super::extent::Extent;
use super::form::{extra_block_error, no_block_error};
use super::lower::lower;
use super::splitter::Splitter;
use super::{DynForm, Fault, Form};
use crate::de::load::Parsed;
use crate::de::{Ambiguity, AmbiguousTree, Reader};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::Cursor;
use crate::settings::Options;
use crate::syntax::{Analysis, Builder, Receiver, Tag};

/// Parses a text that must have exactly one block, and returns a reader of that block.
pub(crate) fn parse_single_block<'de, F: Form>(text: &'de str, options: &Options) -> Parsed<'de> {
    Search::new(&mut F::default(), Cursor::new(text), options).single_reader()
}

/// Parses a text that must have at least one block, and returns a reader for each block.
pub(crate) fn roots<'de, F: Form>(
    text: &'de str,
    options: &Options,
) -> Result<Vec<Box<dyn Reader<'de> + 'de>>> {
    Search::new(&mut F::default(), Cursor::new(text), options).all_readers()
}

/// Builds the syntax tree of a text with any number of blocks, and returns its errors. The text
/// between the blocks becomes [`Tag::Prose`].
pub(crate) fn build_syntax_tree<F: Form>(
    options: &Options,
    syntax: &mut Builder<'_>,
    analysis: Analysis,
) -> Vec<Error> {
    Search::new(&mut F::default(), syntax.cursor(), options).build_syntax_tree(syntax, analysis)
}

/// A search for the blocks of a whole text, in either form.
struct Search<'a, 'de> {
    form: &'a mut dyn DynForm,
    splitter: Splitter,
    whole: Cursor<'de>,
    options: &'a Options,
    /// The first fault that loading has passed over. In a text without a block, it says best why.
    passed_over: Option<Error>,
}

impl<'a, 'de> Search<'a, 'de> {
    fn new(form: &'a mut dyn DynForm, whole: Cursor<'de>, options: &'a Options) -> Self {
        Self { form, splitter: Splitter::default(), whole, options, passed_over: None }
    }

    /// Finds the next block, or the next error outside any block.
    fn find_next(&mut self) -> Option<Result<Extent, Fault>> {
        self.splitter.find_next(self.form, &self.whole, self.options)
    }

    /// Returns the warning about what stands before the first marker of `block`.
    fn start_repair(&self, block: &Extent) -> Option<Error> {
        let repair = block.start_repair(&self.whole.text[block.lines_range()])?;
        Some(block.shift(repair))
    }
}

/// Loading, which stops at the first error.
impl<'de> Search<'_, 'de> {
    fn single_reader(&mut self) -> Parsed<'de> {
        let reader = self.first_reader()?;
        if let Some(second) = self.next_block()? {
            let start = second.opening.start;
            return Err(extra_block_error(self.form).at(start..self.whole.line_end(start)));
        }
        Ok(reader)
    }

    fn all_readers(&mut self) -> Result<Vec<Box<dyn Reader<'de> + 'de>>> {
        let mut readers = vec![self.first_reader()?];
        while let Some(block) = self.next_block()? {
            readers.push(self.reader(&block)?);
        }
        Ok(readers)
    }

    /// Finds and parses the first block.
    fn first_reader(&mut self) -> Parsed<'de> {
        if let Some(block) = self.next_block()? {
            return self.reader(&block);
        }
        match self.passed_over.take() {
            Some(fault) => Err(fault),
            None => Err(no_block_error(self.form, self.options)),
        }
    }

    /// Finds the next block. This fails on a fatal fault, and passes over any other.
    fn next_block(&mut self) -> Result<Option<Extent>> {
        while let Some(found) = self.find_next() {
            let fault = match found {
                Ok(block) if block.is_complete => return Ok(Some(block)),
                // Strict reading passes over a misplaced block that is cut off, so leniency must too.
                Ok(block) => match self.start_repair(&block) {
                    Some(repair) => repair.with_kind(ErrorKind::MisplacedMarker).without_fix(),
                    None => return Ok(Some(block)),
                },
                Err(fault) if fault.is_fatal => return Err(fault.error),
                Err(fault) => fault.error,
            };
            if self.passed_over.is_none() {
                self.passed_over = Some(fault);
            }
        }
        Ok(None)
    }

    /// Parses `block`, and returns a reader of its values.
    fn reader(&self, block: &Extent) -> Parsed<'de> {
        let cursor = self.whole.within(block.parsed_range());
        let tree = lower(self.form.parser(), cursor, self.options)?;
        let mut reader = AmbiguousTree::new(tree, Ambiguity::Strings);
        if self.options.bools_in_any_case && self.form.repairs_bools() {
            reader = reader.with_bools_in_any_case();
        }
        Ok(Box::new(reader))
    }
}

/// Building the syntax tree, which goes on after an error.
impl<'de> Search<'_, 'de> {
    fn build_syntax_tree(&mut self, syntax: &mut Builder<'de>, analysis: Analysis) -> Vec<Error> {
        let parse = self.form.parser();
        let max_errors = self.options.errors_to_collect();
        let mut errors = Vec::new();
        let mut repairs = Vec::new();
        let mut prose_start = self.whole.pos;
        let mut has_block = false;

        while errors.len() < max_errors
            && let Some(found) = self.find_next()
        {
            let block = match found {
                Ok(block) => block,
                Err(fault) => {
                    // A text that loads can also be formatted and edited, so only checking hears of
                    // the faults that are not fatal.
                    if fault.is_fatal || analysis == Analysis::Full {
                        errors.push(fault.error);
                    }
                    continue;
                }
            };

            send_prose(syntax, prose_start..block.opening.start);
            let cursor = self.whole.within(block.parsed_range());
            let errors_left = max_errors - errors.len();
            let mut outcome = parse(cursor, self.options, errors_left, syntax);
            errors.append(&mut outcome.errors);
            if repairs.len() < max_errors {
                if let Some(repair) = self.start_repair(&block) {
                    repairs.push(repair);
                }
                repairs.append(&mut outcome.repairs);
            }

            // At its last error a parser skips all that it was given, which may include the first
            // line of the next block.
            let end = block.end.max(syntax.consumed());
            syntax.node(Tag::Block, block.opening.start..end);
            prose_start = end;
            has_block = true;
        }
        send_prose(syntax, prose_start..self.whole.text.len());

        if !has_block && errors.is_empty() {
            errors.push(no_block_error(self.form, self.options));
        }
        self.add_repairs(&mut errors, repairs, analysis);
        errors
    }

    /// Adds the `repairs` to `errors`: as warnings for checking, and else the first one as an error.
    fn add_repairs(&self, errors: &mut Vec<Error>, mut repairs: Vec<Error>, analysis: Analysis) {
        // Repairs must not count towards the limit on errors, since exceeding that is an error.
        repairs.truncate(self.options.max_errors.saturating_sub(errors.len()));
        if analysis == Analysis::Full {
            errors.append(&mut repairs);
        } else if let Some(repair) = repairs.into_iter().next() {
            errors.push(unrepaired_error(repair));
        }
    }
}

/// Returns the error for formatting or editing a text that only lenient reading understands. They
/// would write lines without the block's margin, for one.
fn unrepaired_error(repair: Error) -> Error {
    repair.with_kind(ErrorKind::Unsupported)
}

fn send_prose(syntax: &mut Builder<'_>, span: Range<usize>) {
    if !span.is_empty() {
        syntax.token(Tag::Prose, span);
    }
}
