//! NESL blocks: structured data between marker lines in any other text, such as the tool calls in
//! a language model's reply.
//!
//! All leaves are strings, and are parsed where the target asks for a number, bool or char.
//!
//! ```
//! #[derive(Debug, PartialEq, serde::Deserialize)]
//! #[serde(tag = "action", rename_all = "lowercase")]
//! enum Call {
//!     Wait { seconds: u32 },
//!     Ship { zip: String },
//! }
//!
//! let reply = r#"I'll wait first.
//! <<<<<<<<<nesl
//! {
//!   action = R"""pv(wait)pv"""
//!   seconds = R"""pv(30)pv"""
//! }
//! =========nesl
//! "#;
//! assert_eq!(nesl::block::from_str::<Call>(reply)?, Call::Wait { seconds: 30 });
//! # Ok::<(), nesl::Error>(())
//! ```
//!
//! | The text | Strictly | Skipping faulty lines |
//! | --- | --- | --- |
//! | has exactly one block | [`from_str`] | [`recover`] |
//! | has any number | [`blocks`], then [`Block::deserialize`] | [`Block::recover`], [`Blocks::recover_all`] |
//! | is still arriving | [`Stream`], then [`Block::deserialize`] | [`Block::recover`] |

mod blocks;
mod build;
mod line;
mod markers;
pub mod parsed;
mod read;
mod split;
mod stream;
mod write;

pub use crate::settings::Markers;
pub use blocks::{Block, Blocks, Recovered};
pub use stream::Stream;

use crate::de::{Ambiguity, AmbiguousTree, Source, advice};
use crate::error::Result;
use crate::settings::Options;
use alloc::boxed::Box;
use split::{MarkerLines, Role};

pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| {
        Ok(Box::new(AmbiguousTree::new(parse(text, options)?, Ambiguity::Strings)))
    },
    doubtful: |_| false,
    advise: |error, _| advice::leaves(error),
    ambiguous: true,
};

fn parse<'de>(text: &'de str, options: &Options) -> Result<crate::tree::Tree<'de>> {
    let markers = &options.markers;
    let mut lines = MarkerLines::new(text);
    let first = lines.next(markers).ok_or_else(|| split::no_block(markers))?;
    split::stray(first.role, first.marker, markers).map_or(Ok(()), Err)?;
    let (tree, mut errors) = build::parse(lines.cursor.at(first.line.start), options, 1);
    let Some(tree) = tree else { return Err(errors.remove(0)) };
    let mut after_end = core::iter::from_fn(|| lines.next(markers))
        .skip_while(|line| line.role != Role::End)
        .skip(1);
    match after_end.next() {
        Some(line) => Err(split::stray(line.role, line.marker.clone(), markers)
            .unwrap_or_else(|| blocks::second_block(line.marker))),
        None => Ok(tree),
    }
}

crate::entry::entry_points!(
    SOURCE,
    write::BlockWriter,
    "If the text has a repeated key, `T`'s `Deserialize` is started a second time. Where that matters, use `from_reader` or a `Deserializer`, which check the text first. A number or bool that serde buffers takes further runs.",
    "text with exactly one NESL block",
    "nesl::block",
    "<<<<<<<<<nesl\n{\n  port = R\"\"\"pv(8080)pv\"\"\"\n}\n=========nesl\n"
);

/// Finds all blocks of a text. Each is read on its own, so one that is broken costs no other.
///
/// An `Err` is a fault outside any block, such as an end marker that closes none. A text without
/// markers gives nothing.
///
/// ```
/// let (first, second) = (nesl::block::to_string(&[1])?, nesl::block::to_string(&[2, 3])?);
/// let reply = format!("{first}and then\n{second}");
/// let mut found = Vec::new();
/// for block in nesl::block::blocks(&reply) {
///     let block = block?;
///     found.push((block.line(), block.deserialize::<Vec<u8>>()?));
/// }
/// assert_eq!(found, [(1, vec![1]), (7, vec![2, 3])]);
/// # Ok::<(), nesl::Error>(())
/// ```
pub fn blocks(text: &str) -> Blocks<'_> {
    Blocks::new(text)
}

/// Reads the one block of a text from its good lines, and reports all others.
///
/// ```
/// let text = "<<<<<<<<<nesl\n[\n- R\"\"\"pv(kept)pv\"\"\"\n- R\"\"\"pv(cut\n]\n=========nesl";
/// let recovered = nesl::block::recover::<Vec<&str>>(text);
/// assert_eq!(recovered.value, Some(vec!["kept"]));
/// assert_eq!(recovered.errors[0].kind().as_str(), "string_unterminated");
/// ```
pub fn recover<'de, T: serde::Deserialize<'de>>(text: &'de str) -> Recovered<T> {
    blocks(text).recover()
}

/// Whether a start marker stands alone on a line.
pub(crate) fn has_start_marker(text: &str, markers: &Markers) -> bool {
    let mut lines = MarkerLines::new(text);
    text.contains(markers.start.text())
        && core::iter::from_fn(|| lines.next(markers)).any(|line| line.role == Role::Start)
}
