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
mod fmt;
mod lex;
mod markers;
mod parse;
pub mod parsed;
mod read;
mod split;
mod write;

use crate::de::{Source, advice};
pub use crate::settings::Markers;
use crate::settings::Options;
use crate::syntax::{Builder, Findings, Grammar};
pub(crate) use split::Marked;

pub(crate) struct Language;

pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: crate::split::parse::<Marked>,
    doubtful: |_| false,
    advise: |error, _| advice::leaves(error),
    ambiguous: true,
};

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, meaning: bool) -> Findings {
        crate::split::document::<Marked>(options, syntax, meaning).into()
    }
}

crate::entry::entry_points!(
    write::BlockWriter,
    "If the text has a repeated key, `T`'s `Deserialize` is started a second time. Where that matters, use `from_reader` or a `Deserializer`, which check the text first. A number or bool that serde buffers takes further runs.",
    "text with exactly one NESL block",
    "nesl::block",
    "<<<<<<<<<nesl\n{\n  port = R\"\"\"pv(8080)pv\"\"\"\n}\n=========nesl\n"
);

crate::split::block_types!(
    Marked,
    "nesl::block",
    "<<<<<<<<<nesl\n{\na = R\"\"\"pv(kept)pv\"\"\"\nb = R\"\"\"pv(cut\n}\n=========nesl",
    "string_unterminated"
);
