//! JSPL: JSON with blocks, bare words, calls and operators. It is read as data, and nothing is
//! evaluated.
//!
//! ```
//! #[derive(Debug, PartialEq, serde::Deserialize)]
//! enum Expr {
//!     #[serde(rename = "+")]
//!     Add(Vec<Expr>),
//!     #[serde(rename = "$")]
//!     Variable(String),
//!     #[serde(untagged)]
//!     Number(i64),
//! }
//!
//! let sum: Expr = nesl::jspl::from_str("$base + 1")?;
//! assert_eq!(sum, Expr::Add(vec![Expr::Variable("base".into()), Expr::Number(1)]));
//! # Ok::<(), nesl::Error>(())
//! ```

mod edit;
mod lex;
mod mistakes;
mod parse;
mod read;
mod write;

use crate::Options;
use crate::de::{Source, advice};
use crate::error::{Error, Result};
use crate::ser::nested::Nested;
use crate::tree::{TreeReader, Twofold};

pub use edit::update;

pub(crate) struct Jspl;

impl Source for Jspl {
    type Direct<'de> = read::JsplReader<'de>;
    type Parsed<'de> = TreeReader<'de>;

    fn direct<'de>(text: &'de str, options: &Options) -> Result<Self::Direct<'de>> {
        read::JsplReader::new(text, options.jspl_program)
    }

    fn parse<'de>(text: &'de str, options: &Options) -> Result<Self::Parsed<'de>> {
        parse::parse(text, options, false).map(|tree| TreeReader::new(tree, Twofold::None))
    }

    fn advise(error: Error, text: &str) -> Error {
        mistakes::unmeant_operator(advice::quotes(error), text)
    }
}

crate::api::entry_points!(Jspl, Nested<write::JsplStyle>, "JSPL", "nesl::jspl", "port: 8080\n");
