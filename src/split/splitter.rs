//! Decides from the role of each line where blocks start and end.
//!
//! Whole texts and streams both go through [`Splitter`], so they always find the same blocks. It
//! goes through the lines of a [`Window`] one [`Step`] at a time, and stops where it needs more text.
//!
//! A line may be taken in several *parts*. After the end of a skipped section or of a block, the
//! rest of the line counts as a line of its own:
//!
//! ```text
//! </think>START      the section's end, and then a part that starts a block
//! ```

use alloc::{format, string::String};
use core::ops::Range;

use super::extent::{Extent, Opening};
use super::lookahead::Lookahead;
use super::slip::Slip;
use super::window::{LineEnd, Position, Window};
use super::{DynForm, Fault, LineRole, Suspicion, find_bytes, run_len};
use crate::error::{Error, ErrorKind, words};
use crate::scan::{self, BOM, Cursor};
use crate::settings::Options;

/// What the splitter has found in one step.
pub(super) enum Step {
    /// The line with this range has been passed. It is in the open block, if there is one.
    Line(Range<usize>),
    /// A block has started, and [`Splitter::open_block`] says where.
    Start,
    /// The open block has ended.
    Block(Extent),
    Fault(Fault),
}

/// A line that is an error if a later one confirms that a block was meant.
#[derive(Clone, Debug)]
struct Suspect {
    fault: Fault,
    /// The slip, and the offset of its line, for as long as the text is kept for making its fix.
    slip: Option<(Slip, usize)>,
}

/// A section that `Options::skip_between` asks to ignore.
#[derive(Clone, Debug)]
struct OpenSection {
    /// Which of the options' sections it is.
    index: usize,
    /// The error to report if the section is never closed.
    unclosed: Fault,
}

/// The state of the search for blocks. Every call has to be given the same `form`, which holds the
/// rest of that state.
#[derive(Clone, Debug, Default)]
pub(super) struct Splitter {
    lookahead: Lookahead,
    /// Where the current line starts.
    line_start: usize,
    /// Where the current line ends, once that has been looked for.
    line_end: Option<LineEnd>,
    /// Where the part of the current line starts that has not been taken yet. It is `None` once the
    /// whole line has been taken.
    part_start: Option<usize>,
    /// The last line whose number was asked for, so that each line is counted only once.
    counted: Position,
    pub open_block: Option<Opening>,
    suspect: Option<Suspect>,
    section: Option<OpenSection>,
}

impl Splitter {
    /// Starts a search at the offset `start`, which is outside any block and starts a line.
    pub fn starting_at(start: usize) -> Self {
        Self { line_start: start, ..Self::default() }
    }

    /// Takes one step. Returns `None` at the end of the text, or where it needs more lines.
    pub fn step(
        &mut self,
        form: &mut dyn DynForm,
        text: &Window<'_>,
        options: &Options,
    ) -> Option<Step> {
        loop {
            if self.lookahead.is_waiting() {
                let answer = self.lookahead.answer(form, text, options)?;
                form.answer(answer);
            }

            let line_end = match self.line_end {
                Some(line_end) => line_end,
                None if self.line_start < text.end() => self.enter_line(text),
                None if text.is_final => return self.finish(form, text),
                None => return None,
            };
            let Some(part_start) = self.part_start else {
                let line = self.line_start..line_end.content;
                self.line_start = line_end.next_line;
                self.line_end = None;
                return Some(Step::Line(line));
            };

            if let Some(step) = self.take_part(form, text, part_start, line_end, options) {
                return Some(step);
            }
        }
    }

    /// Finds the next block of a text that is there as a whole, or the next error outside any block.
    pub fn find_next(
        &mut self,
        form: &mut dyn DynForm,
        whole: &Cursor<'_>,
        options: &Options,
    ) -> Option<Result<Extent, Fault>> {
        let text = Window::whole(whole);
        loop {
            self.skip_lines(form, &text);
            match self.step(form, &text, options)? {
                Step::Line(_) | Step::Start => {}
                Step::Block(extent) => return Some(Ok(extent)),
                Step::Fault(fault) => return Some(Err(fault)),
            }
        }
    }

    /// Passes over lines that are sure to have no effect, without a step for each.
    fn skip_lines(&mut self, form: &dyn DynForm, text: &Window<'_>) {
        if self.line_end.is_some() {
            return;
        }
        let rest = text.get(self.line_start..text.end());
        let skippable = &rest[..form.skippable_len(rest)];
        if let Some(last_newline) = memchr::memrchr(text.newline, skippable) {
            self.line_start += last_newline + 1;
        }
    }

    fn enter_line(&mut self, text: &Window<'_>) -> LineEnd {
        if self.line_start == 0 && text.bytes.starts_with(BOM.as_bytes()) {
            self.line_start = BOM.len();
        }
        self.part_start = Some(self.line_start);
        *self.line_end.insert(text.line_end(self.line_start))
    }

    /// Returns the position of the current line. The window must reach back to the last line that
    /// this was called for.
    #[inline(never)]
    pub fn position(&mut self, text: &Window<'_>) -> Position {
        let uncounted = text.get(self.counted.offset..self.line_start);
        self.counted.lines_before += memchr::memchr_iter(text.newline, uncounted).count();
        self.counted.offset = self.line_start;
        self.counted
    }

    /// Takes the current line from `start` on, or asks a question about it.
    fn take_part(
        &mut self,
        form: &mut dyn DynForm,
        text: &Window<'_>,
        start: usize,
        end: LineEnd,
        options: &Options,
    ) -> Option<Step> {
        if self.open_block.is_none() && self.skip_section(form, text, start, end, options) {
            return None;
        }

        let role = form.role(text.get(start..end.content), options);
        let comes_again =
            matches!(role, LineRole::CutOff | LineRole::SuspectCutOff | LineRole::Ask(_));
        if !comes_again {
            self.part_start = None;
        }

        let indent = start - self.line_start;
        match role {
            LineRole::Other => {
                if self.suspect.is_some() && form.suspicion() == Suspicion::Faint {
                    self.give_up_fix();
                }
                None
            }
            LineRole::Ask(question) => {
                self.lookahead.ask(question, end.next_line);
                None
            }
            LineRole::Start(slip) => {
                let start = start + slip.as_ref().map_or(0, Slip::block_start);
                let slip = slip.map(|slip| slip.moved_by(indent));
                self.open_block = Some(Opening { line: self.position(text), start, slip });
                self.suspect = None;
                Some(Step::Start)
            }
            LineRole::End { prose_len } => {
                self.go_on_at(text, end.content - prose_len, end);
                self.close_block(end.content - prose_len, end.content, true)
            }
            LineRole::CutOff => self.close_block(self.line_start, end.content, false),
            LineRole::Fault(fault) => Some(Step::Fault(self.locate(fault, text, start, end))),
            LineRole::Suspect(fault, slip) => {
                let slip = slip.map(|slip| (slip.moved_by(indent), self.line_start));
                self.suspect = Some(Suspect { fault: self.locate(fault, text, start, end), slip });
                None
            }
            LineRole::SuspectEnd => Some(Step::Fault(self.suspect.take()?.fixed(text, end))),
            LineRole::SuspectCutOff => Some(Step::Fault(self.suspect.take()?.fault)),
        }
    }

    /// Makes the next part start at the first byte from `at` on that is not blank.
    fn go_on_at(&mut self, text: &Window<'_>, at: usize, end: LineEnd) {
        let start = at + run_len(text.get(at..end.content), scan::is_blank);
        self.part_start = if start < end.content { Some(start) } else { None };
    }

    fn close_block(&mut self, end: usize, parsed_end: usize, is_complete: bool) -> Option<Step> {
        let opening = self.open_block.take()?;
        Some(Step::Block(Extent { opening, end, parsed_end, is_complete }))
    }

    /// Locates a fault whose span counts from `part_start`, in the current line.
    fn locate(
        &mut self,
        fault: Fault,
        text: &Window<'_>,
        part_start: usize,
        end: LineEnd,
    ) -> Fault {
        // With the text's own line end after it, a CR in the line is not taken for a line end.
        let mut line = String::from_utf8_lossy(text.get(self.line_start..end.content)).into_owned();
        line.push(text.newline.into());
        let error = fault.error.shift(part_start - self.line_start, 0).locate(&line);
        Fault { error: self.position(text).shift(error), ..fault }
    }

    /// Returns the next of the things that the end of the text cuts off.
    fn finish(&mut self, form: &dyn DynForm, text: &Window<'_>) -> Option<Step> {
        if self.open_block.is_some() {
            return self.close_block(text.end(), text.end(), false);
        }
        if let Some(suspect) = self.suspect.take()
            && form.suspicion() == Suspicion::Confirmed
        {
            return Some(Step::Fault(suspect.fault));
        }
        self.section.take().map(|section| Step::Fault(section.unclosed))
    }
}

/// Skipped sections.
impl Splitter {
    /// Takes the current line from `start` on, if that part is inside a section or opens one.
    /// Returns `false` for any other part.
    fn skip_section(
        &mut self,
        form: &dyn DynForm,
        text: &Window<'_>,
        start: usize,
        end: LineEnd,
        options: &Options,
    ) -> bool {
        let bytes = text.get(start..end.content);
        if let Some(section) = &self.section {
            // A stream's options can be replaced while a section is open.
            let close = options.sections.get(section.index).map_or("", |section| &section.close);
            match find_bytes(bytes, close.as_bytes()) {
                Some(at) => {
                    self.section = None;
                    self.go_on_at(text, start + at + close.len(), end);
                }
                None => self.part_start = None,
            }
            return true;
        }

        let Some((at, index)) = first_section(bytes, options) else { return false };
        if !form.is_prose(&bytes[..at], options) {
            return false;
        }
        match form.doubt() {
            Some(question) => self.lookahead.ask(question, end.next_line),
            None => self.open_section(text, index, start + at, end, options),
        }
        true
    }

    /// Opens the section whose opening marker is at the offset `at`.
    fn open_section(
        &mut self,
        text: &Window<'_>,
        index: usize,
        at: usize,
        end: LineEnd,
        options: &Options,
    ) {
        let section = &options.sections[index];
        let content_start = at + section.open.len();

        // Locating an error reads the whole line, so it must not be done for each of many sections
        // that are closed on one line.
        let rest = text.get(content_start..end.content);
        if let Some(len) = find_bytes(rest, section.close.as_bytes()) {
            return self.go_on_at(text, content_start + len + section.close.len(), end);
        }

        let message = "the text ends inside this section, so no block after its start is read";
        let error = Error::new(ErrorKind::EofUnexpected, message)
            .with_hint(format!("end it with {}", words::in_backticks(&section.close)))
            .at(0..section.open.len());
        let unclosed = self.locate(Fault::recoverable(error), text, at, end);
        self.section = Some(OpenSection { index, unclosed });
        self.part_start = None;
    }
}

/// What a stream needs in order to keep as little text as possible.
impl Splitter {
    /// Returns where the first line starts that has not been passed.
    #[inline]
    pub fn line_start(&self) -> usize {
        self.line_start
    }

    /// Whether the current line waits for later ones.
    #[inline]
    pub fn is_waiting(&self) -> bool {
        self.lookahead.is_waiting()
    }

    /// Returns the offset of the first byte that the splitter may still look at.
    pub fn first_needed(&self) -> usize {
        match (&self.open_block, &self.suspect) {
            (Some(block), _) => block.line.offset,
            (None, Some(Suspect { slip: Some((_, line_start)), .. })) => *line_start,
            (None, _) => self.line_start,
        }
    }

    /// Stops keeping text for the sake of a fix.
    pub fn give_up_fix(&mut self) {
        if let Some(suspect) = &mut self.suspect {
            suspect.slip = None;
        }
    }

    /// Stops waiting for later lines. A string is taken to be open, which can lose blocks but
    /// cannot take a quoted one for a real one.
    pub fn give_up_waiting(&mut self) {
        self.lookahead.assume(true);
    }

    /// Passes over `len` bytes at the start of the current line without looking at them. They must
    /// not hold a line end, and [`Self::position`] must have been called for this line.
    pub fn skip_unseen(&mut self, len: usize) {
        debug_assert!(self.line_end.is_none() && self.counted.offset == self.line_start);
        self.line_start += len;
        self.counted.offset += len;
    }
}

impl Suspect {
    /// Returns the fault, with the fix for its block, whose last line ends at `end`.
    #[cold]
    fn fixed(self, text: &Window<'_>, end: LineEnd) -> Fault {
        let Self { mut fault, slip } = self;
        if let Some((slip, start)) = slip
            && let Ok(block) = str::from_utf8(text.get(start..end.content))
            && let Some((span, replacement)) = slip.fix(Cursor::new(block))
        {
            fault.error = fault.error.with_fix(start + span.start..start + span.end, replacement);
        }
        fault
    }
}

/// Finds the first opening marker of a section in `part`. Returns its offset, and which it is.
fn first_section(part: &[u8], options: &Options) -> Option<(usize, usize)> {
    if options.sections.is_empty() {
        return None;
    }
    // A search for each marker in turn would read a long line again for each section on it.
    for at in 0..part.len() {
        for (index, section) in options.sections.iter().enumerate() {
            if part[at..].starts_with(section.open.as_bytes()) {
                return Some((at, index));
            }
        }
    }
    None
}
