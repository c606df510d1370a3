//! Parses a whole text with blocks, for the code that all formats share: loading takes its one
//! block, editing takes all of them, and checking and formatting take its syntax tree.
//!
//! Each block is parsed where it stands, so all spans are those of the whole text.

use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;

use super::form::{extra_block_error, no_block_error};
use super::{Block, Blocks, Form, Purpose};
use crate::de::load::Parsed;
use crate::de::{Ambiguity, AmbiguousTree, Reader};
use crate::error::{Error, ErrorKind, Result, first_error};
use crate::scan::Cursor;
use crate::settings::Options;
use crate::syntax::{Analysis, Builder, Receiver, Tag};

/// Parses a text that must have exactly one block, and returns a reader of that block.
pub(crate) fn parse_single_block<'de, F: Form>(text: &'de str, options: &Options) -> Parsed<'de> {
    let cursor = Cursor::new(text);
    let mut blocks = Blocks::<F>::new(text, options);
    let reader = block_reader(&first_block(&mut blocks)?, cursor, options)?;

    if let Some(second) = next_block(&mut blocks, &mut None)? {
        let start = second.range().start;
        return Err(extra_block_error::<F>().at(start..cursor.line_end(start)));
    }
    Ok(reader)
}

/// Parses a text that must have at least one block, and returns a reader for each block.
pub(crate) fn roots<'de, F: Form>(
    text: &'de str,
    options: &Options,
) -> Result<Vec<Box<dyn Reader<'de> + 'de>>> {
    let cursor = Cursor::new(text);
    let mut blocks = Blocks::<F>::new(text, options);

    let mut readers = vec![block_reader(&first_block(&mut blocks)?, cursor, options)?];
    while let Some(block) = next_block(&mut blocks, &mut None)? {
        readers.push(block_reader(&block, cursor, options)?);
    }
    Ok(readers)
}

/// Finds the first block. If there is none, a fault that was passed over says best why.
fn first_block<'de, F: Form>(blocks: &mut Blocks<'de, F>) -> Result<Block<&'de str, F>> {
    let mut passed_over = None;
    let block = next_block(blocks, &mut passed_over)?;
    block.ok_or_else(|| passed_over.unwrap_or_else(|| no_block_error::<F>(&blocks.options)))
}

/// Finds the next block, and fails on a fatal fault. The first other fault goes to `passed_over`.
fn next_block<'de, F: Form>(
    blocks: &mut Blocks<'de, F>,
    passed_over: &mut Option<Error>,
) -> Result<Option<Block<&'de str, F>>> {
    while let Some(found) = blocks.find_next() {
        match found {
            Ok(block) if block.is_complete() => return Ok(Some(block)),
            // Strict reading passes over a misplaced block that is cut off, so leniency must too.
            Ok(block) => match block.start_repair() {
                Some(repair) => {
                    let error = repair.with_kind(ErrorKind::MisplacedMarker).without_fix();
                    passed_over.get_or_insert(block.shift(error));
                }
                None => return Ok(Some(block)),
            },
            Err(fault) if fault.is_fatal => return Err(fault.error),
            Err(fault) if passed_over.is_none() => *passed_over = Some(fault.error),
            Err(_) => {}
        }
    }
    Ok(None)
}

/// Parses a block of the text of `whole`, and fails on its first error.
fn block_reader<'de, F: Form>(
    block: &Block<&'de str, F>,
    whole: Cursor<'de>,
    options: &Options,
) -> Parsed<'de> {
    let lowered = F::lower(whole.within(block.parsed_range()), options, Purpose::Loading);
    first_error(lowered.errors)?;

    // A block without errors always has a tree.
    let tree = lowered.tree.ok_or_else(Error::not_plain)?;
    let reader = AmbiguousTree::new(tree, Ambiguity::Strings);
    let reads_any_case = F::REPAIRS_BOOLS && options.bools_in_any_case;
    Ok(Box::new(if reads_any_case { reader.with_bools_in_any_case() } else { reader }))
}

/// Builds the syntax tree of a text with any number of blocks, and returns its errors. The text
/// between the blocks becomes [`Tag::Prose`].
pub(crate) fn build_syntax_tree<F: Form>(
    options: &Options,
    syntax: &mut Builder<'_>,
    analysis: Analysis,
) -> Vec<Error> {
    let whole = syntax.cursor();
    let max_errors = options.errors_to_collect();
    let mut blocks = Blocks::<F>::new(whole.text, options);
    let mut errors = Vec::new();
    let mut repairs = Vec::new();
    let mut prose_start = whole.pos;
    let mut has_block = false;

    while errors.len() < max_errors
        && let Some(found) = blocks.find_next()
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

        let range = block.range();
        send_prose(syntax, prose_start..range.start);
        let cursor = whole.within(block.parsed_range());
        let outcome = F::parse_block(cursor, options, max_errors - errors.len(), syntax);
        errors.extend(outcome.errors);
        if repairs.len() < max_errors {
            repairs.extend(block.start_repair().map(|repair| block.shift(repair)));
            repairs.extend(outcome.repairs);
        }

        // At its last error a parser skips all that it was given, which may include the first line
        // of the next block.
        let end = range.end.max(syntax.consumed());
        syntax.node(Tag::Block, range.start..end);
        prose_start = end;
        has_block = true;
    }
    send_prose(syntax, prose_start..whole.text.len());

    if !has_block && errors.is_empty() {
        errors.push(no_block_error::<F>(options));
    }

    // Repairs must not count towards the limit on errors, since exceeding that is an error.
    repairs.truncate(options.max_errors.saturating_sub(errors.len()));
    if analysis == Analysis::Full {
        errors.append(&mut repairs);
    } else if let Some(repair) = repairs.into_iter().next() {
        errors.push(unrepaired_error(repair));
    }
    errors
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
