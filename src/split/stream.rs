//! Finds the blocks of a text that arrives in pieces. `blocks.rs` does the same for a whole text.
//!
//! The stream collects bytes until a line ends, and then lets the [`Splitter`] go on. It keeps only
//! the lines that the splitter may still need, which are usually those of the open block:
//!
//! ```text
//! Sure.                 dropped
//! #!nesl [@sha: k3p]    buffer[..lines_len], the complete lines
//! a = "1"
//! b = "                 buffer[lines_len..], the unfinished line
//! ```
//!
//! More is kept in two cases. The splitter is *waiting* if the role of a line depends on lines that
//! have not arrived. And after a header that may be misplaced, it keeps the text so that the error
//! can come with a *fix*. At the limit on input, the stream gives up the fix first, and then the
//! open block and the waiting.

use alloc::{string::String, vec::Vec};
use core::mem;
use core::ops::Range;

use super::extent::Extent;
use super::progress::Progress;
use super::splitter::{Splitter, Step};
use super::window::{Position, Window};
use super::{Block, Form};
use crate::error::{Error, Limit};
use crate::scan::encoding;
use crate::settings::Options;

/// Takes what a stream finds, in the order of the text.
pub(crate) trait Sink<F> {
    /// Whether the sink wants prose, the starts of blocks and the pieces of strings. If it does
    /// not, no time is spent on finding them.
    const WANTS_PROGRESS: bool;

    fn block(&mut self, block: Block<String, F>);

    /// Takes an error outside any block, or about a block that cannot be given.
    fn error(&mut self, error: Error);

    fn prose(&mut self, _text: &str) {}

    /// Takes the number of the line on which a block starts.
    fn start(&mut self, _line: usize) {}

    /// Takes the next piece of the string at `path` in the open block.
    fn piece(&mut self, _path: &str, _text: &str) {}
}

/// A search for the blocks of the form `F` in bytes that arrive in pieces.
#[derive(Debug, Default)]
pub(crate) struct Stream<F: Form> {
    form: F,
    splitter: Splitter,
    progress: Progress<F>,
    text: Buffer,
    /// The open block has exceeded the limit on input. The splitter still follows it to its end,
    /// or a block that it quotes would come out as a real one.
    is_dropping_block: bool,
    /// The unfinished line has exceeded the limit on input, and is dropped up to its end.
    is_dropping_line: bool,
    pub options: Options,
}

/// The part of the text that a stream keeps.
#[derive(Debug, Default)]
struct Buffer {
    bytes: Vec<u8>,
    /// Where `bytes` starts in the whole text.
    offset: usize,
    /// How many of the bytes belong to complete lines.
    lines_len: usize,
    ending: Ending,
}

/// Whether the text has ended, and what is known about its line ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Ending {
    /// No LF has arrived, so a CR may still turn out to end a line.
    #[default]
    NoLfYet,
    MoreMayFollow,
    EndedWithLfs,
    EndedWithoutLf,
}

impl Buffer {
    /// Returns the complete lines.
    #[inline]
    fn lines(&self) -> Window<'_> {
        Window {
            bytes: &self.bytes[..self.lines_len],
            offset: self.offset,
            newline: if self.ending == Ending::EndedWithoutLf { b'\r' } else { b'\n' },
            is_final: matches!(self.ending, Ending::EndedWithLfs | Ending::EndedWithoutLf),
        }
    }

    /// Drops the bytes before the offset `end`, which are all in complete lines.
    fn discard_before(&mut self, end: usize) {
        let len = end - self.offset;
        self.bytes.drain(..len);
        self.lines_len -= len;
        self.offset = end;
    }
}

impl<F: Form> Stream<F> {
    /// Takes the next piece, and gives `sink` what it completes.
    pub fn feed<S: Sink<F>>(&mut self, mut piece: &[u8], sink: &mut S) {
        while let Some(at) = memchr::memchr(b'\n', piece) {
            self.text.ending = Ending::MoreMayFollow;
            self.append(&piece[..=at], sink);
            if mem::take(&mut self.is_dropping_line) {
                // The splitter sees an empty line in the place of one that was dropped.
                self.text.bytes.push(b'\n');
            }

            self.text.lines_len = self.text.bytes.len();
            self.take_lines(sink);
            piece = &piece[at + 1..];
        }

        self.append(piece, sink);
        if S::WANTS_PROGRESS && !self.is_dropping_block {
            self.show_unfinished_line(sink);
        }
    }

    /// Ends the text, and gives `sink` what its last line completes or its end cuts off.
    pub fn finish<S: Sink<F>>(mut self, sink: &mut S) {
        // A lone CR ends a line only in a text without any LF, and only now is that certain.
        self.text.ending = match self.text.ending {
            Ending::NoLfYet => Ending::EndedWithoutLf,
            _ => Ending::EndedWithLfs,
        };
        self.text.lines_len = self.text.bytes.len();
        self.take_lines(sink);
    }

    /// Adds bytes to the unfinished line.
    #[inline]
    fn append<S: Sink<F>>(&mut self, bytes: &[u8], sink: &mut S) {
        if self.is_dropping_line || !self.has_room_for(bytes) {
            self.append_over_limit(bytes, sink);
        } else {
            self.text.bytes.extend_from_slice(bytes);
        }
    }

    /// Lets the splitter take all the complete lines that it can, and drops those that it has
    /// finished with.
    fn take_lines<S: Sink<F>>(&mut self, sink: &mut S) {
        while let Some(step) = self.splitter.step(&mut self.form, &self.text.lines(), &self.options)
        {
            match step {
                Step::Line(line) => self.pass_line(line, sink),
                Step::Start if S::WANTS_PROGRESS => {
                    if let Some(opening) = &self.splitter.open_block {
                        self.progress.start_block(&self.text.lines(), opening, sink);
                    }
                }
                Step::Start => {}
                Step::Block(extent) => self.end_block(extent, sink),
                Step::Fault(fault) => sink.error(fault.error),
            }
        }
        self.discard_unneeded(sink);
    }

    fn pass_line<S: Sink<F>>(&mut self, line: Range<usize>, sink: &mut S) {
        // A later piece may come with a sink that wants progress. It must not be shown the rest of
        // a block of which lines were missed.
        if !S::WANTS_PROGRESS {
            self.progress.miss_line();
        }

        let text = self.text.lines();
        if let Some(block) = &self.splitter.open_block {
            if S::WANTS_PROGRESS && !self.is_dropping_block {
                let line = text.get(line.start.max(block.start)..line.end);
                self.progress.block_line(line, &self.options, sink);
            }
            return;
        }

        if S::WANTS_PROGRESS {
            self.progress.prose_until(&text, self.splitter.line_start(), sink);
        }
        // Prose has to be UTF-8 too, as it would in a whole text.
        if let Err(error) = encoding::utf8(text.get(line.clone())) {
            let has_line_end = self.splitter.line_start() > line.end;
            let lines_before =
                self.splitter.position(&text).lines_before - usize::from(has_line_end);
            sink.error(Position { offset: line.start, lines_before }.shift(error));
        }
    }

    fn end_block<S: Sink<F>>(&mut self, extent: Extent, sink: &mut S) {
        self.progress.end_block(extent.end);
        if mem::take(&mut self.is_dropping_block) {
            return;
        }

        let first_line = extent.opening.line;
        match encoding::utf8(self.text.lines().get(extent.lines_range())) {
            Ok(lines) => sink.block(Block::new(lines.into(), extent, &self.options)),
            Err(error) => sink.error(first_line.shift(error)),
        }
    }

    /// Shows as much of the unfinished line as is sure.
    #[inline]
    fn show_unfinished_line<S: Sink<F>>(&mut self, sink: &mut S) {
        if self.splitter.is_waiting() {
            return;
        }
        let line = &self.text.bytes[self.text.lines_len..];
        if self.splitter.open_block.is_some() {
            self.progress.unfinished_block_line(line, &self.options, sink);
        } else {
            let offset = self.text.offset + self.text.lines_len;
            let may_end_at_cr = self.text.ending == Ending::NoLfYet;
            self.progress.unfinished_prose_line(line, offset, may_end_at_cr, &self.options, sink);
        }
    }

    fn discard_unneeded<S: Sink<F>>(&mut self, sink: &mut S) {
        let first_needed = if self.is_dropping_block {
            self.splitter.line_start()
        } else {
            self.splitter.first_needed()
        };
        if first_needed > self.text.offset {
            // A byte-order mark is in no line, so it may not have been shown yet.
            if S::WANTS_PROGRESS && self.text.offset == 0 && !self.is_dropping_block {
                self.progress.prose_until(&self.text.lines(), first_needed, sink);
            }
            // Lines have to be counted while they are still there.
            self.splitter.position(&self.text.lines());
            self.text.discard_before(first_needed);
        }
    }
}

/// The limit on input.
impl<F: Form> Stream<F> {
    #[inline]
    fn has_room_for(&self, bytes: &[u8]) -> bool {
        self.text.bytes.len() + bytes.len() <= self.options.max_input_size
    }

    /// Makes room for `bytes`, or else drops them with the rest of their line.
    #[cold]
    fn append_over_limit<S: Sink<F>>(&mut self, bytes: &[u8], sink: &mut S) {
        if !self.is_dropping_line {
            self.make_room(bytes, sink);
            if self.has_room_for(bytes) {
                return self.text.bytes.extend_from_slice(bytes);
            }
        }
        // `make_room` has left no complete line, so the unfinished one is too long by itself.
        debug_assert_eq!(self.text.lines_len, 0);

        let content = bytes.strip_suffix(b"\n").unwrap_or(bytes);
        let len = self.text.bytes.len() + content.len();
        self.splitter.skip_unseen(len);
        self.text.bytes.clear();
        self.text.offset += len;
        self.is_dropping_line = true;
    }

    /// Discards complete lines until `bytes` fit in the buffer, or until none is left. In the
    /// second case `bytes` may still not fit, so the caller has to check.
    ///
    /// The lines are given up in the order of what their loss costs:
    ///
    /// 1. Lines that are kept only for a fix. The error about the misplaced header still comes,
    ///    without the fix, so nothing is reported here.
    /// 2. The open block, and the lines that the splitter is waiting with. This can lose blocks, so
    ///    the limit is reported.
    ///
    /// With a limit of 1,000 bytes, for example, a block of 5,000 bytes in short lines gets here
    /// once. It gives one error at its first line. Each of its later lines is discarded as soon as
    /// the splitter has seen it, and the block after it is found as usual.
    fn make_room<S: Sink<F>>(&mut self, bytes: &[u8], sink: &mut S) {
        loop {
            self.give_up_fix_and_discard(sink);
            if self.has_room_for(bytes) {
                return;
            }

            // A block that is being dropped has had its error already.
            if !self.is_dropping_block {
                self.report_limit(sink);
            }
            self.is_dropping_block = self.splitter.open_block.is_some();
            self.take_waiting_lines(sink);
            // The lines that were waiting may have held another misplaced header.
            self.give_up_fix_and_discard(sink);

            // They may also have started another block. Its lines are still kept, so the next round
            // checks whether they leave enough room.
            let has_new_block = self.splitter.open_block.is_some() && !self.is_dropping_block;
            if !has_new_block {
                return;
            }
        }
    }

    /// Gives up the fix for a misplaced header, if there is one, and discards all lines that are
    /// not needed without it.
    fn give_up_fix_and_discard<S: Sink<F>>(&mut self, sink: &mut S) {
        self.splitter.give_up_fix();
        self.discard_unneeded(sink);
    }

    /// Reports the limit on input at the first line of the open block, or else at the current line.
    fn report_limit<S: Sink<F>>(&mut self, sink: &mut S) {
        let current_line = self.splitter.position(&self.text.lines());
        let start = match &self.splitter.open_block {
            Some(block) => block.line,
            None => current_line,
        };
        // The error is made at the start of an empty text, and then moved to its line.
        let error = Limit::Input(self.options.max_input_size).at(0..0).locate("");
        sink.error(start.shift(error));
    }

    /// Makes the splitter take all complete lines, with a guess wherever it would wait for lines
    /// that have not arrived. Each line that it takes can make it wait again.
    fn take_waiting_lines<S: Sink<F>>(&mut self, sink: &mut S) {
        while self.splitter.is_waiting() {
            self.splitter.give_up_waiting();
            self.take_lines(sink);
        }
    }
}
