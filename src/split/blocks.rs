//! Finds the blocks of a text that is there as a whole. `stream.rs` does the same for pieces.

use alloc::{vec, vec::Vec};
use core::marker::PhantomData;

use serde::Deserialize;

use super::form::{extra_block_error, no_block_error};
use super::splitter::{Effect, Fault, Position, Splitter};
use super::{Block, Form, Recovered};
use crate::error::Error;
use crate::scan::Cursor;
use crate::settings::Options;

/// A search for the blocks of the form `F` in a text.
#[derive(Clone)]
pub(crate) struct Blocks<'de, F> {
    /// Where the search goes on, which is always at the start of a line outside any block.
    cursor: Cursor<'de>,
    lines: LineCounter,
    pub options: Options,
    form: PhantomData<F>,
}

/// Counts the lines of a text on demand, and each of them only once.
#[derive(Clone, Default)]
struct LineCounter {
    /// The last position that was asked for.
    counted: Position,
}

impl LineCounter {
    /// Returns the position of the line that starts at `offset`. Offsets must not decrease from one
    /// call to the next.
    fn position(&mut self, cursor: &Cursor<'_>, offset: usize) -> Position {
        let newline = if cursor.newline() == "\r" { b'\r' } else { b'\n' };
        let uncounted = &cursor.bytes()[self.counted.offset..offset];

        self.counted.lines_before += memchr::memchr_iter(newline, uncounted).count();
        self.counted.offset = offset;
        self.counted
    }
}

impl<'de, F: Form> Blocks<'de, F> {
    pub fn new(text: &'de str, options: &Options) -> Self {
        Self {
            cursor: Cursor::new(text),
            lines: LineCounter::default(),
            options: options.clone(),
            form: PhantomData,
        }
    }

    /// Finds the next block, or the next error outside any block.
    pub fn find_next(&mut self) -> Option<Result<Block<&'de str, F>, Fault>> {
        // A form remembers nothing after a block or a fault, so each search can start afresh.
        let mut splitter = Splitter::<F>::default();
        let mut block_start = None;
        let text = self.cursor.text;

        loop {
            splitter.skip_lines(&mut self.cursor);
            if self.cursor.at_end() {
                return Some(Ok(self.block(block_start?, text.len(), text.len())));
            }

            let line_start = self.cursor.pos;
            let line_end = self.cursor.line_end(line_start);
            self.cursor.pos = line_end + self.cursor.newline_len(line_end);

            let line = &text.as_bytes()[line_start..line_end];
            let position = || self.lines.position(&self.cursor, line_start);
            match splitter.take_line(line, block_start.is_some(), position, &self.options) {
                Effect::None => {}
                Effect::Start => block_start = Some(line_start),
                Effect::End => return Some(Ok(self.block(block_start?, line_end, line_end))),
                Effect::CutOff => {
                    self.cursor.pos = line_start;
                    return Some(Ok(self.block(block_start?, line_start, line_end)));
                }
                Effect::Fault(fault) => return Some(Err(fault)),
            }
        }
    }

    /// Creates the block from `start` to `end`. Its parser sees the text up to `parsed_end`.
    fn block(&mut self, start: usize, end: usize, parsed_end: usize) -> Block<&'de str, F> {
        let position = self.lines.position(&self.cursor, start);
        Block::new(&self.cursor.text[start..parsed_end], end - start, position, &self.options)
    }

    /// Reads every block with recovery. The value lists the blocks that gave one.
    pub fn recover_all<T: Deserialize<'de>>(mut self) -> Recovered<Vec<T>> {
        let mut values = Vec::new();
        let mut errors = Vec::new();
        while errors.len() <= self.options.max_errors
            && let Some(found) = self.find_next()
        {
            match found {
                Ok(block) => {
                    let recovered = block.recover(block.text);
                    values.extend(recovered.value);
                    errors.extend(recovered.errors);
                }
                Err(fault) => errors.push(fault.error),
            }
        }

        if values.is_empty() && errors.is_empty() {
            return Recovered::new(None, vec![self.no_block_error()], &self.options);
        }
        Recovered::new(Some(values), errors, &self.options)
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
                    let error = extra_block_error::<F>().at(0..0).locate(block.text);
                    errors.push(block.shift(error));
                }
                Err(fault) => errors.push(fault.error),
            }
        }

        let mut value = None;
        if let Some(recovered) = first_block {
            value = recovered.value;
            errors.extend(recovered.errors);
        }
        if value.is_none() && errors.is_empty() {
            errors.push(self.no_block_error());
        }
        Recovered::new(value, errors, &self.options)
    }

    fn no_block_error(&self) -> Error {
        no_block_error::<F>(&self.options).locate(self.cursor.text)
    }
}
