//! Decides from the role of each line where blocks start and end.
//!
//! Whole texts and streams both go through [`Splitter`], so they always find the same blocks.

use alloc::string::String;

use super::{Form, LineRole};
use crate::error::Error;
use crate::scan::Cursor;
use crate::settings::Options;

/// The start of a line in the whole text.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position {
    /// How many bytes come before the line.
    pub offset: usize,
    /// How many lines come before the line.
    pub lines_before: usize,
}

impl Position {
    /// Takes an error that was located in a piece of text that starts here, and moves it to its
    /// place in the whole text.
    pub fn shift(self, error: Error) -> Error {
        error.shift(self.offset, self.lines_before)
    }
}

/// An error outside any block, such as an end marker without a start.
pub(crate) struct Fault {
    pub error: Error,
    /// Whether strict reading of the text fails because of it.
    pub fatal: bool,
}

/// What the owner of a [`Splitter`] has to do about a line.
pub(super) enum Effect {
    /// Nothing changes: the line is prose, or one more line of the open block.
    None,
    /// A block starts with the line.
    Start,
    /// The open block ends with the line.
    End,
    /// The open block ends before the line, which then has to be passed to the splitter again.
    CutOff,
    /// The line reveals an error outside any block.
    Fault(Fault),
}

/// The state of the search for blocks between two lines.
#[derive(Debug, Default)]
pub(super) struct Splitter<F> {
    form: F,
    /// The error of the last [`LineRole::Suspect`], until a later line confirms it.
    suspect: Option<Error>,
}

impl<F: Form> Splitter<F> {
    /// Moves the cursor past lines that are sure to have no effect.
    #[inline]
    pub fn skip_lines(&mut self, cursor: &mut Cursor<'_>) {
        self.form.skip_lines(cursor);
    }

    /// Takes the next line, without its line end, and returns its effect.
    ///
    /// `position` gives the place of the line. It is called only for an error, because it may have
    /// to count lines.
    #[inline]
    pub fn take_line(
        &mut self,
        line: &[u8],
        is_in_block: bool,
        position: impl FnOnce() -> Position,
        options: &Options,
    ) -> Effect {
        let locate = |error: Error| position().shift(error.locate(&String::from_utf8_lossy(line)));

        match self.form.role(line, options) {
            LineRole::Other => Effect::None,
            LineRole::Start | LineRole::MalformedStart if is_in_block => {
                // When the line comes again, the form has to see it from outside a block.
                self.form = F::default();
                Effect::CutOff
            }
            LineRole::Start | LineRole::MalformedStart => Effect::Start,
            LineRole::End => Effect::End,
            LineRole::Fault(error) => Effect::Fault(Fault { error: locate(error), fatal: true }),
            LineRole::Suspect(error) => {
                self.suspect = Some(locate(error));
                Effect::None
            }
            LineRole::Proof { fatal } => match self.suspect.take() {
                Some(error) => Effect::Fault(Fault { error, fatal }),
                None => Effect::None,
            },
        }
    }
}
