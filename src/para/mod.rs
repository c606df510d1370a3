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

use crate::Options;
use crate::de::{Source, advice};
use crate::error::{Error, ErrorKind, Result};
use crate::tree::outline::Edit;
use crate::tree::{TreeReader, Twofold};

pub use edit::update;

pub(crate) struct Para;

impl Source for Para {
    type Direct<'de> = read::ParaReader<'de>;
    type Parsed<'de> = TreeReader<'de>;

    fn advise(error: Error, _: &str) -> Error {
        if error.kind() == ErrorKind::InvalidType
            && error.message() == "expected a sequence, found an object"
        {
            return error
                .fix("name the members `_0`, `_1`, …, or write `_len is 0` if there are none");
        }
        advice::strings(
            error,
            "change its type and remove the quotes",
            "change its type and add double quotes",
        )
    }

    #[inline]
    fn direct<'de>(text: &'de str, _: &Options) -> Result<Self::Direct<'de>> {
        Ok(read::ParaReader::new(text))
    }

    fn parse<'de>(text: &'de str, options: &Options) -> Result<Self::Parsed<'de>> {
        eval::run(text, options, false)
            .map(|store| TreeReader::new(store.finish().0, Twofold::Times))
    }
}

crate::api::entry_points!(Para, write::ParaWriter, "Para", "nesl::para", "port :: int is 8080\n");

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
