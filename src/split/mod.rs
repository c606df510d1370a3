//! Blocks in other text: finding them, in a whole text or in a stream, and reading each on its own.
//! Both forms of blocks share all of this.

mod blocks;
mod lower;
mod public;
mod stream;

use alloc::{boxed::Box, vec::Vec};
use core::fmt::Debug;

pub use blocks::Recovered;
pub(crate) use blocks::{Block, Blocks};
pub(crate) use lower::Lower;
pub(crate) use public::block_types;
pub(crate) use stream::Stream;

use crate::de::load::Parsed;
use crate::de::{Ambiguity, AmbiguousTree, Reader, Source};
use crate::error::{Error, ErrorKind, Result, first_error};
use crate::scan::Cursor;
use crate::settings::Options;
use crate::syntax::{Analysis, Builder, Receiver, Tag};
use crate::tree::Tree;

/// A form of blocks. Its value is what it has to remember from one line to the next.
pub(crate) trait Form: Clone + Debug + Default + 'static {
    const SOURCE: &'static Source;
    /// The function that reads several blocks, for messages.
    const BLOCKS: &'static str;

    /// What the next line, without its line end, means for finding blocks.
    fn role(&mut self, line: &[u8], options: &Options) -> LineRole;

    /// Passes lines that need no look, where it can.
    fn skip(&mut self, _cursor: &mut Cursor<'_>) {}

    /// Parses the one block that is the rest of the cursor's text, and may end with the first line
    /// of the next. Gives the tree of its good lines, unless a fault was fatal, and the faults.
    fn parse<'de>(
        cursor: Cursor<'de>,
        options: &Options,
        max_errors: usize,
        syntax: Option<&mut Builder<'de>>,
    ) -> (Option<Tree<'de>>, Vec<Error>);

    fn no_block(options: &Options) -> Error;
}

/// Spans in these errors count from the start of the line.
pub(crate) enum LineRole {
    Other,
    /// It starts a block, and cuts off one that is open.
    Start,
    End,
    Fault(Error),
    /// It cuts off the open block, and is a fault that starts none.
    Cut,
    /// It is a fault if a later line bears that out.
    Suspect(Error),
    /// It does. Unless that is `fatal`, reading the text's other blocks strictly still succeeds.
    Proof {
        fatal: bool,
    },
}

/// Why a text is not just blocks and prose.
pub(crate) struct Fault {
    pub error: Error,
    pub fatal: bool,
}

/// All blocks of a text, or the first fault that strict reading minds.
fn strictly<'de, F: Form>(
    text: &'de str,
    options: &Options,
) -> impl Iterator<Item = Result<Block<&'de str, F>>> + use<'de, F> {
    let mut blocks = Blocks::<F>::new(text, options);
    core::iter::from_fn(move || blocks.find())
        .filter(|found| !matches!(found, Err(Fault { fatal: false, .. })))
        .map(|found| found.map_err(|fault| fault.error))
}

/// Parses a text that has exactly one block.
pub(crate) fn parse<'de, F: Form>(text: &'de str, options: &Options) -> Parsed<'de> {
    let (cursor, mut blocks) = (Cursor::new(text), strictly::<F>(text, options));
    let block = blocks.next().ok_or_else(|| F::no_block(options))??;
    let reader = block.reader(cursor, options)?;
    match blocks.next().transpose()? {
        Some(second) => {
            Err(second_block::<F>().at(second.range().start..cursor.line_end(second.range().start)))
        }
        None => Ok(reader),
    }
}

/// Parses all blocks of a text, of which there has to be one.
pub(crate) fn roots<'de, F: Form>(
    text: &'de str,
    options: &Options,
) -> Result<Vec<Box<dyn Reader<'de> + 'de>>> {
    let cursor = Cursor::new(text);
    let readers: Vec<_> = strictly::<F>(text, options)
        .map(|block| block?.reader(cursor, options))
        .collect::<Result<_>>()?;
    if readers.is_empty() { Err(F::no_block(options)) } else { Ok(readers) }
}

impl<'de, F: Form> Block<&'de str, F> {
    /// Parses the block strictly, where it stands in the whole text.
    fn reader(&self, whole: Cursor<'de>, options: &Options) -> Parsed<'de> {
        let (tree, errors) = F::parse(whole.within(self.extent()), options, 1, None);
        first_error(errors)?;
        Ok(Box::new(AmbiguousTree::new(tree.ok_or_else(Error::not_plain)?, Ambiguity::Strings)))
    }
}

fn second_block<F: Form>() -> Error {
    Error::new(ErrorKind::MultipleBlocks, "the text has more than one block")
        .with_hint(alloc::format!("read them all with `{}`", F::BLOCKS))
}

/// Sends a text with any number of blocks to `syntax`, and gives its faults.
pub(crate) fn document<F: Form>(
    options: &Options,
    syntax: &mut Builder<'_>,
    analysis: Analysis,
) -> Vec<Error> {
    let (text, max_errors) = (syntax.cursor().text, options.errors_to_collect());
    let (mut blocks, mut errors, mut done, mut any) =
        (Blocks::<F>::new(text, options), Vec::new(), syntax.cursor().pos, false);
    let prose = |syntax: &mut Builder<'_>, span: core::ops::Range<usize>| {
        if !span.is_empty() {
            syntax.token(Tag::Prose, span);
        }
    };
    while errors.len() < max_errors
        && let Some(found) = blocks.find()
    {
        match found {
            Ok(block) => {
                let cursor = blocks.cursor().within(block.extent());
                prose(syntax, done..cursor.pos);
                errors.extend(F::parse(cursor, options, max_errors - errors.len(), Some(syntax)).1);
                // At its last error a parser skips all that it has, the next block's first line too.
                done = syntax.consumed().max(cursor.pos + block.text().len());
                syntax.node(Tag::Block, cursor.pos..done);
                any = true;
            }
            Err(fault) => {
                errors.extend((fault.fatal || analysis == Analysis::Full).then_some(fault.error))
            }
        }
    }
    prose(syntax, done..text.len());
    if !any && errors.is_empty() {
        errors.push(F::no_block(options));
    }
    errors
}
