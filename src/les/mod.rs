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

// Plain documents are read straight from the text by `read`. All others take the longer way:
//
//     text ── parse, expression ── lower ── loyc ─┬─ data, members ── a user's type
//                                                 ├─ check ── errors
//                                                 └─ node ── print ── text
//
// Both ways use the tokens of `lex`, `number` and `strings`.
mod check;
mod data;
mod edit;
mod expression;
mod fmt;
mod lex;
mod lint;
mod lower;
mod loyc;
mod members;
mod mistakes;
mod node;
mod node_serde;
mod number;
mod operator;
mod parse;
mod print;
mod read;
mod strings;
mod write;

use alloc::{boxed::Box, string::String, vec::Vec};

pub use node::{Literal, Node, NodeKind};
pub use print::Notation;

use crate::de::load::Forecast;
use crate::de::{Source, advice};
use crate::error::{Error, Result};
use crate::scan::Cursor;
use crate::ser::nested::Nested;
use crate::settings::Options;
use crate::syntax::{self, Analysis, Builder, Findings, Grammar, Tag, Tee};
use data::DataReader;
use lower::Lower;

/// How LES is loaded into a type.
pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| {
        let loyc = lower::load(Cursor::new(text), options.max_depth)?;
        Ok(Box::new(DataReader::new(loyc)))
    },
    forecast: |_| Forecast::ProbablyPlain,
    advise: |error, text| mistakes::unmeant_operator(advice::quotes(error), text),
    ambiguous: false,
};

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, analysis: Analysis) -> Findings {
        let cursor = syntax.cursor();
        let mut lower = analysis.lowering(|| Lower::new(cursor));
        let mut receiver = Tee::new(lower.as_mut(), syntax);
        let max_errors = options.errors_to_collect();

        let mut errors = parse::document(cursor, options.max_depth, max_errors, &mut receiver);
        if let Some(lower) = lower {
            check::data_errors(&lower.finish(), &mut errors);
        }
        errors.into()
    }

    fn trivia(&self, cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        match cursor.peek() {
            b'/' if cursor.starts_with("//") => Some((Tag::Comment, cursor.line_end(cursor.pos))),
            b'/' if cursor.starts_with("/*") => {
                let mut after = *cursor;
                lex::skip_block_comment(&mut after).ok()?;
                Some((Tag::Comment, after.pos))
            }
            // Dots can be indentation.
            b'.' => {
                let end = lex::indentation_end(cursor);
                (end > cursor.pos).then_some((Tag::Whitespace, end))
            }
            _ => None,
        }
    }

    #[inline]
    fn lint(&self, node: syntax::Node<'_>, _: &Options) -> Option<Error> {
        lint::lint(node)
    }
}

crate::entry::entry_points! {
    name: "LES",
    module: "nesl::les",
    writer: Nested<write::LesStyle>,
    sample: "port = 8080;\n",
    /// `T`'s `Deserialize` is started a second time if the text has
    /// calls, operators or attributes.
    /// To run it only once, use [`from_reader`] or a [`Deserializer`], which check the text first.
    from_str,
}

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
/// Fails if the text is not valid LES, or nests deeper than 128 levels.
pub fn parse(text: &str) -> Result<Vec<Node>> {
    parse_with(text, &Options::new())
}

/// Parses a file as [`parse()`] does, with the limit on depth that `options` sets.
///
/// ```
/// let options = nesl::Options::new().max_depth(2);
/// assert!(nesl::les::parse_with("f(g(x));", &options).is_ok());
/// assert!(nesl::les::parse_with("f(g(h(x)));", &options).is_err());
/// ```
///
/// # Errors
///
/// Fails if the text is not valid LES, or nests deeper than the limit.
pub fn parse_with(text: &str, options: &Options) -> Result<Vec<Node>> {
    let locate = |error: Error| error.locate(text);
    let loyc = lower::load(Cursor::new(text), options.max_depth).map_err(locate)?;
    let statements = loyc.args(loyc.tree.root);
    loyc.to_nodes(statements).map_err(locate)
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
