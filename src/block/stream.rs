use alloc::{string::String, vec::Vec};

use super::Block;
use super::split::{self, Role};
use crate::error::{Error, Limit, Result};
use crate::scan::BOM;
use crate::scan::encoding;
use crate::settings::Options;

/// Finds blocks in bytes that arrive in pieces, such as a language model's reply.
///
/// Pieces may be split anywhere, even inside a character, and give what [`blocks`](super::blocks)
/// gives for the whole text. A block comes out as soon as the line of its end marker has ended.
/// The stream holds only the open block and the current line.
///
/// ```
/// let mut stream = nesl::block::Stream::new();
/// assert!(stream.feed("Sure.\n<<<<<<<<<nesl\n[\n- R\"\"\"pv(4").is_empty());
///
/// let block = stream.feed("2)pv\"\"\"\n]\n=========nesl\nAnd").remove(0)?;
/// assert_eq!((block.line(), block.deserialize::<[u8; 1]>()?), (2, [42]));
/// assert!(stream.finish().is_empty());
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Stream {
    /// The open block, if any, and then the current line.
    held: Vec<u8>,
    /// Where the current line starts in `held`. It is 0 only outside a block.
    line_start: usize,
    /// How many bytes and lines come before `held`.
    origin: usize,
    lines_before: usize,
    /// How many lines have ended.
    lines: usize,
    /// The current line passed the limit, and is dropped up to its end.
    dropping: bool,
    options: Options,
}

type Found = Vec<Result<Block<String>>>;

impl Stream {
    /// A stream with the default markers and limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses other markers and limits than the defaults.
    #[must_use]
    pub fn with_options(self, options: &Options) -> Self {
        Self { options: options.clone(), ..self }
    }

    /// Takes the next piece, and returns the blocks that it completes. Errors are faults outside
    /// any block, text that is not UTF-8, and a block or line that passes the limit on input.
    #[must_use]
    pub fn feed(&mut self, piece: impl AsRef<[u8]>) -> Vec<Result<Block<String>>> {
        let mut found = Vec::new();
        self.split(piece.as_ref(), b'\n', &mut found);
        found
    }

    /// Ends the text, and returns the block whose last line had not ended or that was cut off.
    /// Reading a block that was cut off gives [`EofUnexpected`](crate::ErrorKind::EofUnexpected).
    #[must_use]
    pub fn finish(mut self) -> Vec<Result<Block<String>>> {
        let mut found = Vec::new();
        // Only now is it certain that the text has no LF, so that its CRs end lines.
        if self.lines == 0 && !self.dropping {
            let text = core::mem::take(&mut self.held);
            self.split(&text, b'\r', &mut found);
        }
        self.end_line(self.held.len(), &mut found);
        if self.line_start > 0 {
            found.push(self.block(self.held.len(), self.held.len()));
        }
        found
    }

    fn split(&mut self, mut piece: &[u8], newline: u8, found: &mut Found) {
        while let Some(at) = memchr::memchr(newline, piece) {
            self.hold(&piece[..=at], found);
            let line = &self.held[self.line_start..];
            let ending = if line.ends_with(b"\r\n") { 2 } else { line.len().min(1) };
            self.lines += 1;
            self.end_line(self.held.len() - ending, found);
            piece = &piece[at + 1..];
        }
        self.hold(piece, found);
    }

    fn hold(&mut self, bytes: &[u8], found: &mut Found) {
        if !self.dropping && self.held.len() + bytes.len() > self.options.max_input_size {
            found.push(Err(
                self.shift(Limit::Input(self.options.max_input_size).at(0..0).locate(""))
            ));
            self.release(self.held.len());
            self.dropping = true;
        }
        if self.dropping {
            self.origin += bytes.len();
        } else {
            self.held.extend_from_slice(bytes);
        }
    }

    /// Acts on the current line, whose content ends at `end`.
    fn end_line(&mut self, mut end: usize, found: &mut Found) {
        self.dropping = false;
        if self.origin == 0 && self.held.starts_with(BOM.as_bytes()) {
            self.held.drain(..BOM.len());
            (self.origin, end) = (BOM.len(), end - BOM.len());
        }
        let (role, marker) = split::role(&self.held[self.line_start..end], &self.options.markers);
        match (self.line_start > 0, role) {
            (true, Role::End) => {
                found.push(self.block(end, end));
                self.release(self.held.len());
            }
            (true, Role::Start) => {
                found.push(self.block(end, self.line_start));
                let is_ended = end < self.held.len();
                self.release(self.line_start);
                self.lines_before -= usize::from(is_ended);
                self.line_start = self.held.len();
            }
            (true, _) | (false, Role::Start) => self.line_start = self.held.len(),
            (false, _) => {
                let stray = |line| {
                    split::stray(role, marker, &self.options.markers)
                        .map(|error| error.locate(line))
                };
                let error = encoding::utf8(&self.held[..end]).map_or_else(Some, stray);
                found.extend(error.map(|error| Err(self.shift(error))));
                self.release(self.held.len());
            }
        }
    }

    fn block(&self, end: usize, len: usize) -> Result<Block<String>> {
        let text = encoding::utf8(&self.held[..end]).map_err(|error| self.shift(error))?.into();
        let mut options = self.options.clone();
        options.origin = self.origin;
        Ok(Block { text, len, lines_before: self.lines_before, options })
    }

    fn release(&mut self, len: usize) {
        self.held.drain(..len);
        (self.origin, self.lines_before, self.line_start) = (self.origin + len, self.lines, 0);
    }

    fn shift(&self, error: Error) -> Error {
        error.shift(self.origin, self.lines_before)
    }
}
