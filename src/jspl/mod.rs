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

use crate::de::{Source, TreeReader, advice};
use crate::ser::nested::Nested;
use alloc::boxed::Box;

pub use edit::update;

pub(crate) struct Jspl;

pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| Ok(Box::new(TreeReader::new(parse::parse(text, options, false)?))),
    doubtful: |_| false,
    advise: |error, text| mistakes::unmeant_operator(advice::quotes(error), text),
    ambiguous: false,
};

crate::entry::entry_points!(
    SOURCE,
    Nested<write::JsplStyle>,
    "If the text has calls, operators or variables, `T`'s `Deserialize` is started a second time. Where that matters, use `from_reader` or a `Deserializer`, which check the text first.",
    "JSPL",
    "nesl::jspl",
    "port: 8080\n"
);
