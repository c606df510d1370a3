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

mod edit;
mod lex;
mod markers;
mod parse;
pub mod parsed;
mod read;
mod split;
mod write;

use crate::de::{Source, advice};
use crate::fmt::Formatting;
pub use crate::settings::Markers;
use crate::settings::Options;
use crate::syntax::{Analysis, Builder, Findings, Grammar};
pub(crate) use split::MarkerForm;

pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: crate::split::parse::<MarkerForm>,
    needs_prescan: |_| false,
    advise: |error, _| advice::leaves(error),
    ambiguous: true,
};

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, analysis: Analysis) -> Findings {
        crate::split::document::<MarkerForm>(options, syntax, analysis).into()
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
    /// The text must contain exactly one block, and all that is around it is ignored.
    ///
    /// `T`'s `Deserialize` is started a second time if the text has
    /// a repeated key.
    /// To run it only once, use [`from_reader`] or a [`Deserializer`], which check the text first.
    /// A number or bool that serde buffers, as it does under `flatten`, takes further runs.
    from_str,
}

crate::split::block_types!(
    MarkerForm,
    "nesl::block",
    "<<<<<<<<<nesl\n{\na = R\"\"\"pv(kept)pv\"\"\"\nb = R\"\"\"pv(cut\n}\n=========nesl",
    "string_unterminated"
);
