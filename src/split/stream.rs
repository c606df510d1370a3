//! The blocks of a text that arrives in pieces.

use alloc::{string::String, vec::Vec};

use super::blocks::{Effect, Splitter};
use super::{Block, Form};
use crate::error::{Error, Limit, Result};
use crate::scan::{BOM, encoding};
use crate::settings::Options;

#[derive(Debug, Default)]
pub(crate) struct Stream<F> {
    splitter: Splitter<F>,
    /// The open block, if any, and then the current line.
    held: Vec<u8>,
    /// Where the current line starts in `held`. It is 0 only outside a block.
    line_start: usize,
    /// How many bytes and lines come before `held`.
    origin: usize,
    lines_before: usize,
    /// How many lines come before the current one.
    lines: usize,
    /// The current line passed the limit, and is dropped up to its end.
    dropping: bool,
    pub options: Options,
}

type Found<F> = Vec<Result<Block<String, F>>>;

impl<F: Form> Stream<F> {
    pub fn feed(&mut self, piece: &[u8]) -> Found<F> {
        let mut found = Vec::new();
        self.split(piece, b'\n', &mut found);
        found
    }

    pub fn finish(mut self) -> Found<F> {
        let mut found = Vec::new();
        // Only now is it certain that the text has no LF, so that its CRs end lines.
        if self.lines == 0 && !self.dropping {
            let text = core::mem::take(&mut self.held);
            self.split(&text, b'\r', &mut found);
        }
        self.end_line(0, &mut found);
        if self.line_start > 0 {
            found.push(self.block(self.held.len(), self.held.len()));
        }
        found
    }

    fn split(&mut self, mut piece: &[u8], newline: u8, found: &mut Found<F>) {
        while let Some(at) = memchr::memchr(newline, piece) {
            self.hold(&piece[..=at], found);
            let line = &self.held[self.line_start..];
            self.end_line(if line.ends_with(b"\r\n") { 2 } else { line.len().min(1) }, found);
            piece = &piece[at + 1..];
        }
        self.hold(piece, found);
    }

    fn hold(&mut self, bytes: &[u8], found: &mut Found<F>) {
        if !self.dropping && self.held.len() + bytes.len() > self.options.max_input_size {
            found.push(Err(
                self.shift(Limit::Input(self.options.max_input_size).at(0..0).locate(""))
            ));
            self.release(self.held.len());
            (self.dropping, self.splitter) = (true, Splitter::default());
        }
        if self.dropping {
            self.origin += bytes.len();
        } else {
            self.held.extend_from_slice(bytes);
        }
    }

    /// Acts on the current line, whose line end has `ending` bytes.
    fn end_line(&mut self, ending: usize, found: &mut Found<F>) {
        self.dropping = false;
        if self.origin == 0 && self.held.starts_with(BOM.as_bytes()) {
            self.held.drain(..BOM.len());
            self.origin = BOM.len();
        }
        let (end, is_inside) = (self.held.len() - ending, self.line_start > 0);
        let (line, place) =
            (&self.held[self.line_start..end], (self.origin + self.line_start, self.lines));
        let is_open = match self.splitter.line(line, is_inside, || place, &self.options) {
            Effect::Cut => {
                found.push(self.block(end, self.line_start));
                self.release(self.line_start);
                return self.end_line(ending, found);
            }
            Effect::End => {
                found.push(self.block(end, end));
                false
            }
            Effect::Start => true,
            _ if is_inside => true,
            effect => {
                let fault =
                    if let Effect::Fault(fault) = effect { Some(fault.error) } else { None };
                found.extend(
                    encoding::utf8(line).err().map(|error| self.shift(error)).or(fault).map(Err),
                );
                false
            }
        };
        self.lines += 1;
        if is_open { self.line_start = self.held.len() } else { self.release(self.held.len()) }
    }

    fn block(&self, end: usize, len: usize) -> Result<Block<String, F>> {
        let text = encoding::utf8(&self.held[..end]).map_err(|error| self.shift(error))?.into();
        Ok(Block::new(text, len, (self.origin, self.lines_before), &self.options))
    }

    fn release(&mut self, len: usize) {
        self.held.drain(..len);
        (self.origin, self.lines_before, self.line_start) = (self.origin + len, self.lines, 0);
    }

    fn shift(&self, error: Error) -> Error {
        error.shift(self.origin, self.lines_before)
    }
}
