//! NESL blocks: structured data between marker lines in any other text, such as the tool calls in
//! a language model's reply.
//!
//! A block holds objects, arrays and strings. Where your type asks for a number, bool or char, the
//! string is parsed.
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
//! Which function to call depends on the text, and on what should happen to a faulty line:
//!
//! | If the text | To fail on a faulty line | To skip faulty lines |
//! | --- | --- | --- |
//! | has exactly one block | [`from_str`] | [`recover`] |
//! | has any number of blocks | [`blocks`], then [`Block::deserialize`] | [`Block::recover`], [`Blocks::recover_all`] |
//! | is still arriving | [`Stream`], then [`Block::deserialize`] | [`Block::recover`] |

mod edit;
mod lex;
mod lint;
mod markers;
mod parse;
pub mod parsed;
mod progress;
#[cfg(feature = "schema")]
pub(crate) mod prompt;
mod read;
mod split;
mod write;

use crate::de::load::Forecast;
use crate::de::{Source, advice};
use crate::error::Error;
use crate::fmt::Formatting;
pub use crate::settings::Markers;
use crate::settings::Options;
use crate::syntax::{Analysis, Builder, Findings, Grammar, Node, Tag};
pub(crate) use split::MarkerForm;

/// How NESL blocks are loaded.
pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: crate::split::parse_single_block::<MarkerForm>,
    forecast: |_| Forecast::ProbablyPlain,
    advise: |error, _| advice::leaves(error),
    ambiguous: true,
};

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, analysis: Analysis) -> Findings {
        crate::split::build_syntax_tree::<MarkerForm>(options, syntax, analysis).into()
    }

    #[inline]
    fn lint(&self, node: Node<'_>, options: &Options) -> Option<Error> {
        if node.tag() != Tag::String {
            return None;
        }
        lint::lint(node.syntax.cursor.within(node.span()), &options.markers)
    }
}

impl Formatting for Language {
    fn indent(&self) -> usize {
        write::INDENT
    }
}

crate::entry::entry_points! {
    name: "block NESL",
    module: "nesl::block",
    writer: write::BlockWriter,
    sample: "<<<<<<<<<nesl\n{\n  port = R\"\"\"pv(8080)pv\"\"\"\n}\n=========nesl\n",
    /// The text must contain exactly one block. Any text around the block is ignored.
    ///
    /// If the block has a repeated key, `T`'s `Deserialize` is started a second time. To run it
    /// just once, use [`from_reader`] or a [`Deserializer`], which check the text first.
    /// A number or bool that serde buffers, as it does under `flatten`, takes further runs.
    from_str,
}

crate::split::block_types! {
    form: MarkerForm,
    module: "nesl::block",
    first_line: "start marker",
    outside_error: "an end marker that closes no block",
    settings: "markers and limits",
    sample: "<<<<<<<<<nesl\n{\na = R\"\"\"pv(kept)pv\"\"\"\n}\n=========nesl",
    faulty_sample: "<<<<<<<<<nesl\n{\na = R\"\"\"pv(kept)pv\"\"\"\nb = R\"\"\"pv(cut\n}\n=========nesl",
    faulty_code: "string_unterminated",
}
