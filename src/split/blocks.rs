//! Finds the blocks of a text that is there as a whole. `stream.rs` does the same for pieces.

use alloc::{vec, vec::Vec};

use serde::Deserialize;

use super::form::{extra_block_error, no_block_error};
use super::splitter::{Splitter, Step};
use super::window::Window;
use super::{Block, DynForm, Fault, Form, Recovered};
use crate::error::Error;
use crate::scan::Cursor;
use crate::settings::Options;

/// A search for the blocks of the form `F` in a text.
#[derive(Clone)]
pub(crate) struct Blocks<'de, F> {
    cursor: Cursor<'de>,
    form: F,
    splitter: Splitter,
    pub options: Options,
}

impl<'de, F: Form> Blocks<'de, F> {
    pub fn new(text: &'de str, options: &Options) -> Self {
        Self {
            cursor: Cursor::new(text),
            form: F::default(),
            splitter: Splitter::default(),
            options: options.clone(),
        }
    }

    /// Finds the next block, or the next error outside any block.
    pub fn find_next(&mut self) -> Option<Result<Block<&'de str, F>, Fault>> {
        let found = self.splitter.find_next(&mut self.form, &self.cursor, &self.options)?;
        let text = self.cursor.text;
        Some(found.map(|extent| Block::new(&text[extent.lines_range()], extent, &self.options)))
    }

    /// Reads every block with recovery. The value lists the blocks that gave one.
    pub fn recover_all<T: Deserialize<'de>>(mut self) -> Recovered<Vec<T>> {
        let mut values = Vec::new();
        let mut errors = Vec::new();
        let mut warnings = Vec::new();
        while errors.len() <= self.options.max_errors
            && let Some(found) = self.find_next()
        {
            match found {
                Ok(block) => {
                    let recovered = block.recover(block.text);
                    values.extend(recovered.value);
                    errors.extend(recovered.errors);
                    warnings.extend(recovered.warnings);
                }
                Err(fault) => errors.push(fault.error),
            }
        }

        if values.is_empty() && errors.is_empty() {
            return Recovered::new(None, vec![self.no_block_error()], warnings, &self.options);
        }
        Recovered::new(Some(values), errors, warnings, &self.options)
    }

    /// Reads the first block with recovery. Each further block is an error, and is not read.
    pub fn recover<T: Deserialize<'de>>(mut self) -> Recovered<T> {
        let mut first_block = None;
        let mut errors = Vec::new();
        while errors.len() <= self.options.max_errors
            && let Some(found) = self.find_next()
        {
            match found {
                Ok(block) if first_block.is_none() => first_block = Some(block.recover(block.text)),
                Ok(block) => {
                    let start = block.extent.start_in_lines();
                    errors.push(block.locate(extra_block_error(&self.form).at(start..start)));
                }
                Err(fault) => errors.push(fault.error),
            }
        }

        let mut value = None;
        let mut warnings = Vec::new();
        if let Some(recovered) = first_block {
            value = recovered.value;
            warnings = recovered.warnings;
            errors.extend(recovered.errors);
        }
        if value.is_none() && errors.is_empty() {
            errors.push(self.no_block_error());
        }
        Recovered::new(value, errors, warnings, &self.options)
    }

    fn no_block_error(&self) -> Error {
        no_block_error(&self.form, &self.options).locate(self.cursor.text)
    }
}

/// For a direct reader: returns where the first block of the cursor's text starts.
///
/// Returns `None` if there is no block, if a fatal fault comes first, or if reading is lenient.
/// Only the parser makes repairs, and a type should not be started on both paths.
#[inline]
pub(crate) fn first_block_start<F: Form>(cursor: Cursor<'_>, options: &Options) -> Option<usize> {
    if options.lenient {
        return None;
    }

    // In the usual reply, the first line that could matter is the one that starts the block.
    if options.sections.is_empty() {
        let first_sign = cursor.pos + F::harmless_prose_len(cursor.rest().as_bytes());
        let start = cursor.line_start(first_sign).max(cursor.pos);
        if F::is_first_line(&cursor.bytes()[start..cursor.line_end(start)], options) {
            return Some(start);
        }
    }
    match after_prose(&mut F::default(), cursor, options) {
        AfterProse::Block(start) => Some(start),
        AfterProse::FatalFault | AfterProse::End => None,
    }
}

/// For a direct reader: whether no further block and no fatal fault follows. The cursor is at the
/// end of the line that ends a good block.
#[inline]
pub(crate) fn is_all_prose<F: Form>(mut cursor: Cursor<'_>, options: &Options) -> bool {
    cursor.eat_newline();
    let rest = cursor.rest().as_bytes();
    if rest.is_empty() || (options.sections.is_empty() && F::harmless_prose_len(rest) == rest.len())
    {
        return true;
    }
    matches!(after_prose(&mut F::default(), cursor, options), AfterProse::End)
}

/// What ends a stretch of text that `from_str` passes over.
enum AfterProse {
    /// A block starts at this offset.
    Block(usize),
    FatalFault,
    End,
}

#[inline(never)]
fn after_prose(form: &mut dyn DynForm, cursor: Cursor<'_>, options: &Options) -> AfterProse {
    let text = Window::whole(&cursor);
    let mut splitter = Splitter::starting_at(cursor.pos);
    while let Some(step) = splitter.step(form, &text, options) {
        if let Some(block) = &splitter.open_block {
            return AfterProse::Block(block.start);
        }
        if matches!(step, Step::Fault(Fault { is_fatal: true, .. })) {
            return AfterProse::FatalFault;
        }
    }
    AfterProse::End
}
