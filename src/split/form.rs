//! The traits that each form of blocks implements, and the errors that are the same in both forms.

use alloc::{format, string::String, vec::Vec};
use core::{fmt::Debug, ops::Range};

use super::slip::Slip;
use super::{Decoder, Mention, Question};
use crate::de::Source;
use crate::error::{Error, ErrorKind};
use crate::scan::{Cursor, Token};
use crate::settings::Options;
use crate::syntax::{Receiver, Tag};

/// A form of blocks.
///
/// A value of the type is what the form has to remember from one line to the next while blocks are
/// searched for. The default value is the state at the start of a text, and after a good block.
///
/// Lines are passed without their line ends. They need not be UTF-8, because a stream decodes a
/// block only once it is complete.
pub(crate) trait Form: DynForm + Clone + Debug + Default + 'static {
    /// How a text of this form is loaded.
    const SOURCE: &'static Source;

    /// What finds the strings of a block that is still arriving.
    type Decoder: Decoder;

    /// Returns how many bytes at the start of `prose` surely hold no part of a marker. The text
    /// before `prose` is empty, or ends with a good block. A direct reader passes over these bytes
    /// without the splitter.
    fn harmless_prose_len(_prose: &[u8]) -> usize {
        0
    }

    /// Whether `line`, as the first of a text, either starts a block or is a fatal fault.
    fn is_first_line(line: &[u8], options: &Options) -> bool;

    /// Returns the warning about a `Tag::String` token, which is the rest of the cursor's text.
    fn lint(token: Cursor<'_>, options: &Options) -> Option<Error>;
}

/// The part of a [`Form`] that is called through a trait object, so that the code that finds and
/// loads blocks is compiled once for both forms.
///
/// A program that loads blocks links all of these methods. What only recovery, checking or a stream
/// needs therefore belongs in [`Form`].
pub(crate) trait DynForm {
    /// Takes the next line, and returns what it means for finding blocks.
    fn role(&mut self, line: &[u8], options: &Options) -> LineRole;

    /// Takes the answer to the last question, from [`LineRole::Ask`] or [`Self::doubt`].
    fn answer(&mut self, is_yes: bool);

    /// Returns the question that decides whether the current line is inside a string, if that is
    /// not known yet.
    fn doubt(&self) -> Option<Question> {
        None
    }

    /// Whether a skipped section may open after `before`, the start of the current line. It may not
    /// inside a string, not even one of a damaged block.
    fn is_prose(&self, before: &[u8], options: &Options) -> bool;

    /// Returns what the lines since the last [`LineRole::Suspect`] say about it.
    fn suspicion(&self) -> Suspicion;

    /// Returns how many bytes of `rest`, which starts a line, are sure to hold only lines whose role
    /// is [`LineRole::Other`]. This only saves time, so it may always be 0.
    fn skippable_len(&self, _rest: &[u8]) -> usize {
        0
    }

    /// Whether `line` can be the first line inside a block, for [`Question::ContentFollows`].
    fn is_content(&self, line: &[u8], options: &Options) -> bool;

    /// Returns what `line` opens or closes, for the other kinds of [`Question`].
    fn mention<'a>(&self, _line: &'a [u8]) -> Option<Mention<'a>> {
        None
    }

    /// Returns the form's parser.
    fn parser(&self) -> ParseBlock;

    /// Whether lenient reading takes `True` and `FALSE` for bools.
    fn repairs_bools(&self) -> bool;

    /// Returns the hint that tells how to write a block, for a text that has none.
    fn no_block_hint(&self, options: &Options) -> String;

    /// Returns the path of the public function that reads several blocks, for hints.
    fn blocks_function(&self) -> &'static str;
}

/// Parses one block into `receiver`, and stops after `max_errors` errors.
///
/// The cursor must be at the start of the block, and its text must end with the block's last line.
/// If the next block cuts it off, that one's first line is included, so that the error can point
/// to it.
pub(crate) type ParseBlock = for<'de> fn(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    receiver: &mut dyn Receiver<'de>,
) -> ParseOutcome;

/// The receiver of a form's parser, which is thereby compiled once for values and syntax trees.
pub(crate) struct DynReceiver<'a, 'de>(pub &'a mut dyn Receiver<'de>);

impl<'de> Receiver<'de> for DynReceiver<'_, 'de> {
    #[inline]
    fn token(&mut self, tag: Tag, span: Range<usize>) {
        self.0.token(tag, span);
    }

    #[inline]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        self.0.value(tag, span, value, copied);
    }

    #[inline]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        self.0.node(tag, span);
    }
}

/// What a line means for finding blocks. Offsets and spans count from the start of the line.
pub(crate) enum LineRole {
    /// The line is prose, or part of the open block.
    Other,
    /// The line starts a block, perhaps after a slip that lenient reading repairs.
    Start(Option<Slip>),
    /// The open block ends on the line, whose last `prose_len` bytes are not part of it.
    End { prose_len: usize },
    /// The open block ends before the line, without an end marker. The line comes again.
    CutOff,
    /// The line is outside any block and is an error, as an end marker without a start is.
    Fault(Fault),
    /// The line is an error if a later line confirms that a block was meant, and is prose
    /// otherwise. The slip, if there is one, gives the error its fix.
    Suspect(Fault, Option<Slip>),
    /// The line ends the damaged block that starts with the last suspect, and so confirms it.
    SuspectEnd,
    /// The damaged block that starts with the last suspect ends before the line, which comes again.
    SuspectCutOff,
    /// The role depends on later lines. The line comes again after [`DynForm::answer`].
    Ask(Question),
}

/// How sure it is that a [`LineRole::Suspect`] was meant to start a block.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Suspicion {
    /// Prose has followed the suspect. If that is still confirmed, its error has no fix.
    Faint,
    /// An end marker would confirm the suspect.
    Likely,
    /// The suspect is reported even if the text ends here.
    Confirmed,
}

/// An error outside any block, such as an end marker without a start.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub error: Error,
    /// Whether `from_str` fails because of it even if the text has a good block.
    pub is_fatal: bool,
}

impl Fault {
    pub fn fatal(error: Error) -> Self {
        Self { error, is_fatal: true }
    }

    pub fn recoverable(error: Error) -> Self {
        Self { error, is_fatal: false }
    }
}

/// How the parsing of one block went. The spans have no lines or columns yet.
pub(crate) struct ParseOutcome {
    /// Whether the good lines make a value. They do not after an error that is fatal to the block,
    /// or after too many errors.
    pub has_value: bool,
    pub errors: Vec<Error>,
    /// A warning for each slip that lenient reading has repaired.
    pub repairs: Vec<Error>,
}

/// Returns the error for a text without any block.
pub(super) fn no_block_error(form: &dyn DynForm, options: &Options) -> Error {
    Error::new(ErrorKind::MissingBlockWrapper, "the text has no block")
        .with_hint(form.no_block_hint(options))
        .at(0..0)
}

/// Returns the error for a further block where only one is expected. The caller adds the span.
pub(super) fn extra_block_error(form: &dyn DynForm) -> Error {
    Error::new(ErrorKind::MultipleBlocks, "the text has more than one block")
        .with_hint(format!("read them all with `{}`", form.blocks_function()))
}
