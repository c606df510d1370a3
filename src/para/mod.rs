//! Para: typed variables and groups, with references and arithmetic.
//!
//! ```
//! #[derive(serde::Deserialize)]
//! struct Pool<'a> { name: &'a str, max: u32 }
//!
//! let text = r#"
//!     cores :: const int is 4
//!     name :: string is "main"
//!     max is cores * 2
//! "#;
//! let pool: Pool = nesl::para::from_str(text)?;
//! assert_eq!((pool.name, pool.max), ("main", 8));
//! # Ok::<(), nesl::Error>(())
//! ```

mod bind;
mod edit;
mod eval;
mod expr;
mod lex;
mod mistakes;
mod print;
mod read;
mod store;
mod types;
mod write;

use alloc::string::String;

use crate::de::{Ambiguity, AmbiguousTree, Source};
use crate::error::Result;
use crate::settings::Options;
use crate::tree::outline::Edit;
use alloc::boxed::Box;

pub use edit::update;

pub(crate) struct Para;

pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| {
        Ok(Box::new(AmbiguousTree::new(
            eval::run(text, options, false)?.finish().0,
            Ambiguity::Times,
        )))
    },
    doubtful: |_| false,
    advise: mistakes::advise,
    ambiguous: true,
};

crate::entry::entry_points!(
    SOURCE,
    write::ParaWriter,
    "If the text has references, paths, typed scopes or assignments, `T`'s `Deserialize` is started a second time. Where that matters, use `from_reader` or a `Deserializer`, which check the text first. A `time` that serde buffers takes further runs.",
    "Para",
    "nesl::para",
    "port :: int is 8080\n"
);

/// Replaces every reference and calculation by its value. Statements, types, comments and layout
/// stay as they are.
///
/// ```
/// let baked = nesl::para::bake("base is 8000 // first port\nadmin :: const int is base + 1\n")?;
/// assert_eq!(baked, "base is 8000 // first port\nadmin :: const int is 8001\n");
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// If the text is not valid Para.
pub fn bake(text: &str) -> Result<String> {
    // The outline spells out every copy, so a run without it checks the limits first.
    evaluate(text, false)?;
    let links = evaluate(text, true)?.tree.outline.unwrap_or_default().links;
    Ok(Edit::apply(links.into_iter().filter_map(|link| link.baked).flatten().collect(), text))
}

/// Rewrites a document with only its final values: variables first, each group once, and a group
/// of one member as a path. Types and `const` stay; comments and `?` statements do not.
///
/// ```
/// let text = "db -> port is 1\nlevel :: int is 2\ndb -> port is level\n";
/// assert_eq!(nesl::para::compress(text)?, "level :: int is 2\n\ndb -> port is 2\n");
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// If the text is not valid Para.
pub fn compress(text: &str) -> Result<String> {
    evaluate(text, false).map(|store| print::compressed(&store))
}

fn evaluate(text: &str, outlined: bool) -> Result<store::Store<'_>> {
    eval::run(text, &Options::new(), outlined).map_err(|error| error.locate(text))
}
