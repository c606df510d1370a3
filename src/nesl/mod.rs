//! NESL, whose entry points the crate root exports.

mod build;
mod edit;
mod lex;
mod lint;
mod mistakes;
mod read;
mod resolve;
mod write;

use crate::de::{Source, TreeReader};
use crate::ser::nested::Nested;
use alloc::boxed::Box;

pub use edit::update;

pub(crate) struct Nesl;

pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| Ok(Box::new(TreeReader::new(build::parse(text, options, false)?))),
    doubtful: lex::may_refer,
    advise: mistakes::advise,
    ambiguous: false,
};

crate::entry::entry_points!(
    SOURCE,
    Nested<write::NeslStyle>,
    "On valid text, `T`'s `Deserialize` runs once.",
    "NESL",
    "nesl",
    "port = 8080\n"
);
