//! LES, the Loyc Expression Syntax: a superset of JSON for configuration that contains code.
//!
//! Calls fill structs, and a [`Node`] field captures an expression.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Rules { rule: Vec<Rule> }
//!
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Rule { name: String, when: nesl::les::Node }
//!
//! let rules: Rules = nesl::les::from_str(r#"rule("large", when = size > 5 && ok);"#)?;
//! let text = nesl::les::to_string(&rules.rule[0])?;
//! assert_eq!(text, "name = \"large\";\nwhen = size > 5 && ok;\n");
//! # Ok::<(), nesl::Error>(())
//! ```

mod data;
mod lex;
mod mistakes;
mod node;
mod node_serde;
mod number;
mod operator;
mod parse;
mod print;
mod read;
mod syntax;
mod write;

use alloc::{string::String, vec::Vec};

pub use node::{Literal, Node, NodeKind};
pub use print::Notation;

use crate::Options;
use crate::de::Source;
use crate::error::Result;
use crate::scan::Cursor;
use crate::ser::nested::Nested;

pub(crate) struct Les;

impl Source for Les {
    type Direct<'de> = read::LesReader<'de>;
    type Parsed<'de> = data::DataReader<'de>;

    fn direct<'de>(text: &'de str, _: &Options) -> Result<Self::Direct<'de>> {
        read::LesReader::new(text)
    }

    fn parse<'de>(text: &'de str, options: &Options) -> Result<Self::Parsed<'de>> {
        parse::parse(Cursor::new(text), options.max_depth).map(data::DataReader::new)
    }
}

crate::api::entry_points!(Les, Nested<write::LesStyle>, "LES", "nesl::les", "port = 8080;\n");

/// Parses a file into the trees of its statements.
///
/// ```
/// let nodes = nesl::les::parse("if ready { go(); }; n += 1;")?;
/// assert!(matches!(nodes[0].as_call(), Some(("if", [_condition, _body]))));
/// assert_eq!(nodes[1].span(), 20..26);
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// If the text is not valid LES, or nests deeper than 128.
pub fn parse(text: &str) -> Result<Vec<Node>> {
    parse_with(text, &Options::new())
}

/// As [`parse()`], with another limit on depth.
///
/// # Errors
///
/// If the text is not valid LES, or passes the limit.
pub fn parse_with(text: &str, options: &Options) -> Result<Vec<Node>> {
    let syntax = parse::parse(Cursor::new(text), options.max_depth);
    syntax
        .and_then(|syntax| syntax.nodes(syntax.args(syntax.tree.root)))
        .map_err(|error| error.locate(text))
}

/// Prints trees as a file that [`parse()`] turns back into the same trees.
///
/// ```
/// use nesl::les::{self, Notation};
///
/// let nodes = les::parse("y=(a+b)*c[0]")?;
/// assert_eq!(les::print(&nodes, Notation::Natural), "y = (a + b) * c[0];\n");
/// assert_eq!(les::print(&les::parse("-x.y")?, Notation::Prefix), "@-(@.(x, y));\n");
/// # Ok::<(), nesl::Error>(())
/// ```
pub fn print(nodes: &[Node], notation: Notation) -> String {
    print::file(nodes, notation)
}
