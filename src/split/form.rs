//! The trait that each form of blocks implements, and the errors that are the same in both forms.

use alloc::{format, string::String, vec::Vec};
use core::fmt::Debug;

use super::LowerBlock;
use crate::de::Source;
use crate::error::{Error, ErrorKind};
use crate::scan::Cursor;
use crate::settings::Options;
use crate::syntax::Receiver;

/// A form of blocks.
///
/// A value of the type is what the form has to remember from one line to the next while blocks are
/// searched for. The default value is the state outside any block.
pub(crate) trait Form: LowerBlock + Clone + Debug + Default + 'static {
    /// How a text of this form is loaded.
    const SOURCE: &'static Source;
    /// The path of the public function that reads several blocks, for hints.
    const BLOCKS_FUNCTION: &'static str;

    /// Takes the next line, without its line end, and returns what it means for finding blocks.
    ///
    /// The line need not be UTF-8, because a stream decodes a block only once it is complete.
    fn role(&mut self, line: &[u8], options: &Options) -> LineRole;

    /// Moves the cursor, which is at the start of a line, past lines whose role is sure to be
    /// [`LineRole::Other`]. This only saves time, so it may do nothing.
    fn skip_lines(&mut self, _cursor: &mut Cursor<'_>) {}

    /// Parses one block into `receiver`, and stops after `max_errors` errors.
    ///
    /// The rest of the cursor's text must be the block. If the next block cuts it off, that one's
    /// first line is included, so that the error can point to it.
    fn parse_block<'de, R: Receiver<'de>>(
        cursor: Cursor<'de>,
        options: &Options,
        max_errors: usize,
        receiver: &mut R,
    ) -> ParseOutcome;

    /// Returns the hint that tells how to write a block, for a text that has none.
    fn no_block_hint(options: &Options) -> String;
}

/// What a line means for finding blocks. Spans in the errors count from the start of the line.
pub(crate) enum LineRole {
    /// The line is prose, or part of the open block.
    Other,
    /// The line starts a block, and cuts off any block that is open.
    Start,
    /// The line is the last one of the open block.
    End,
    /// The line is outside any block and is an error, as an end marker without a start is.
    Fault(Error),
    /// The line looks like the start of a block but is malformed. It cuts off the open block.
    MalformedStart,
    /// The line is an error if a later [`Self::Proof`] confirms it, and is prose otherwise.
    Suspect(Error),
    /// The line confirms the last [`Self::Suspect`]. Unless that is `fatal`, strict reading
    /// ignores the error, and still reads the text's other blocks.
    Proof { fatal: bool },
}

/// How the parsing of one block went.
pub(crate) struct ParseOutcome {
    /// Whether the good lines make a value. They do not after an error that is fatal to the block,
    /// or after too many errors.
    pub has_value: bool,
    /// The block's errors, which have spans but no lines or columns yet.
    pub errors: Vec<Error>,
}

/// Returns the error for a text without any block.
pub(super) fn no_block_error<F: Form>(options: &Options) -> Error {
    Error::new(ErrorKind::MissingBlockWrapper, "the text has no block")
        .with_hint(F::no_block_hint(options))
        .at(0..0)
}

/// Returns the error for a further block where only one is expected. The caller adds the span.
pub(super) fn extra_block_error<F: Form>() -> Error {
    Error::new(ErrorKind::MultipleBlocks, "the text has more than one block")
        .with_hint(format!("read them all with `{}`", F::BLOCKS_FUNCTION))
}
