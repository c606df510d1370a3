//! Finds the blocks of a text that arrives in pieces. `blocks.rs` does the same for a whole text.
//!
//! The stream collects bytes until a line ends, and then asks the [`Splitter`] about that line. It
//! keeps the lines of an open block and drops all others:
//!
//! ```text
//! Sure.                 dropped
//! #!nesl [@sha: k3p]    buffer[..line_start], the open block
//! a = "1"
//! b = "                 buffer[line_start..], the current line
//! ```

use alloc::{string::String, vec::Vec};
use core::mem;

use super::splitter::{Effect, Position, Splitter};
use super::{Block, Form};
use crate::error::{Limit, Result};
use crate::scan::{BOM, encoding};
use crate::settings::Options;

/// A search for the blocks of the form `F` in bytes that arrive in pieces.
#[derive(Debug, Default)]
pub(crate) struct Stream<F> {
    splitter: Splitter<F>,
    /// The complete lines of the open block, if there is one, and then the current line.
    buffer: Vec<u8>,
    /// Where `buffer` starts in the whole text.
    buffer_start: Position,
    /// Where the current line starts in `buffer`. It is 0 exactly when no block is open.
    line_start: usize,
    /// How many lines of the whole text come before the current one.
    lines_ended: usize,
    /// The current line exceeded the limit on input, and is dropped up to its end.
    is_dropping_line: bool,
    pub options: Options,
}

/// The blocks and errors that a call has found, in the order of the text.
type Found<F> = Vec<Result<Block<String, F>>>;

impl<F: Form> Stream<F> {
    /// Takes the next piece, and returns the blocks and errors that it completes.
    pub fn feed(&mut self, piece: &[u8]) -> Found<F> {
        let mut found = Vec::new();
        self.take_lines(piece, b'\n', &mut found);
        found
    }

    /// Ends the text, and returns what its last line completes or its end cuts off.
    pub fn finish(mut self) -> Found<F> {
        let mut found = Vec::new();

        // A lone CR ends a line only in a text without any LF, and only now is that certain.
        if self.lines_ended == 0 && !self.is_dropping_line {
            let text = mem::take(&mut self.buffer);
            self.take_lines(&text, b'\r', &mut found);
        }

        self.end_line(0, &mut found);
        if self.is_in_block() {
            found.push(self.block(self.buffer.len(), self.buffer.len()));
        }
        found
    }

    fn is_in_block(&self) -> bool {
        self.line_start > 0
    }

    /// Appends `piece`, and acts on each line that a `newline` in it ends.
    fn take_lines(&mut self, mut piece: &[u8], newline: u8, found: &mut Found<F>) {
        while let Some(at) = memchr::memchr(newline, piece) {
            self.append(&piece[..=at], found);

            // The CR of a CRLF may have come with an earlier piece. A dropped line is empty.
            let line = &self.buffer[self.line_start..];
            let newline_len = if line.ends_with(b"\r\n") { 2 } else { line.len().min(1) };
            self.end_line(newline_len, found);

            piece = &piece[at + 1..];
        }
        self.append(piece, found);
    }

    /// Adds bytes to the current line. If that exceeds the limit on input, the line and any open
    /// block are dropped with an error, and the search starts afresh on the next line.
    fn append(&mut self, bytes: &[u8], found: &mut Found<F>) {
        let limit = self.options.max_input_size;
        if !self.is_dropping_line && self.buffer.len() + bytes.len() > limit {
            let error = Limit::Input(limit).at(0..0).locate("");
            found.push(Err(self.buffer_start.shift(error)));

            self.discard(self.buffer.len());
            self.is_dropping_line = true;
            self.splitter = Splitter::default();
        }

        if self.is_dropping_line {
            self.buffer_start.offset += bytes.len();
        } else {
            self.buffer.extend_from_slice(bytes);
        }
    }

    /// Acts on the current line, which is complete and whose line end has `newline_len` bytes.
    fn end_line(&mut self, newline_len: usize, found: &mut Found<F>) {
        self.is_dropping_line = false;
        if self.buffer_start.offset == 0 && self.buffer.starts_with(BOM.as_bytes()) {
            self.buffer.drain(..BOM.len());
            self.buffer_start.offset = BOM.len();
        }

        let line_end = self.buffer.len() - newline_len;
        let line = &self.buffer[self.line_start..line_end];
        let position = Position {
            offset: self.buffer_start.offset + self.line_start,
            lines_before: self.lines_ended,
        };
        let is_in_block = self.is_in_block();

        match self.splitter.take_line(line, is_in_block, || position, &self.options) {
            Effect::CutOff => {
                found.push(self.block(self.line_start, line_end));
                self.discard(self.line_start);
                // No block is open now, so this recurses only once.
                self.end_line(newline_len, found);
            }
            Effect::End => {
                found.push(self.block(line_end, line_end));
                self.discard_line();
            }
            Effect::Start => self.keep_line(),
            Effect::None | Effect::Fault(_) if is_in_block => self.keep_line(),
            effect @ (Effect::None | Effect::Fault(_)) => {
                // Prose has to be UTF-8 too, as it would in a whole text.
                if let Err(error) = encoding::utf8(line) {
                    found.push(Err(self.buffer_start.shift(error)));
                } else if let Effect::Fault(fault) = effect {
                    found.push(Err(fault.error));
                }
                self.discard_line();
            }
        }
    }

    /// Goes on to the next line, and keeps the current one as part of the open block.
    fn keep_line(&mut self) {
        self.lines_ended += 1;
        self.line_start = self.buffer.len();
    }

    /// Goes on to the next line, and drops all that came before it.
    fn discard_line(&mut self) {
        self.lines_ended += 1;
        self.discard(self.buffer.len());
    }

    /// Drops the first `len` bytes of the buffer. What remains must belong to the current line.
    fn discard(&mut self, len: usize) {
        self.buffer.drain(..len);
        self.buffer_start.offset += len;
        self.buffer_start.lines_before = self.lines_ended;
        self.line_start = 0;
    }

    /// Copies out the block that ends at `end`. Its parser sees the buffer up to `parsed_end`.
    fn block(&self, end: usize, parsed_end: usize) -> Result<Block<String, F>> {
        let text = encoding::utf8(&self.buffer[..parsed_end])
            .map_err(|error| self.buffer_start.shift(error))?;
        Ok(Block::new(text.into(), end, self.buffer_start, &self.options))
    }
}
