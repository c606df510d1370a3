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
mod edit;
mod fmt;
mod lex;
mod lint;
mod lower;
mod loyc;
mod mistakes;
mod node;
mod node_serde;
mod number;
mod operator;
mod parse;
mod print;
mod read;
mod write;

use alloc::{string::String, vec::Vec};

pub use node::{Literal, Node, NodeKind};
pub use print::Notation;

use crate::de::{Reader, Source, advice};
use crate::error::{Error, Result};
use crate::scan::Cursor;
use crate::ser::nested::Nested;
use crate::settings::Options;
use crate::syntax::{self, Analysis, Builder, Findings, Grammar, Tag, Tee};
use alloc::boxed::Box;

pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| {
        Ok(Box::new(data::DataReader::new(lower::load(Cursor::new(text), options.max_depth)?)))
    },
    needs_prescan: |_| false,
    advise: |error, _| advice::quotes(error),
    ambiguous: false,
};

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, analysis: Analysis) -> Findings {
        let cursor = syntax.cursor();
        let mut lower = analysis.lowering(|| lower::Lower::new(cursor));
        let mut errors = parse::document(
            cursor,
            options.max_depth,
            options.errors_to_collect(),
            &mut Tee::new(lower.as_mut(), syntax),
        );
        if let Some(reader) = lower.map(|lower| data::DataReader::new(lower.finish())) {
            reader.faults(reader.mark() as crate::tree::Id, &mut errors);
        }
        errors.into()
    }

    fn trivia(&self, cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        let mut end = *cursor;
        match cursor.peek() {
            b'/' if cursor.starts_with("//") => Some((Tag::Comment, cursor.line_end(cursor.pos))),
            b'/' if cursor.starts_with("/*") => {
                lex::skip_comment(&mut end).ok().map(|()| (Tag::Comment, end.pos))
            }
            b'.' => Some((Tag::Whitespace, lex::indentation_end(cursor)))
                .filter(|&(_, end)| end > cursor.pos),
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
    let loyc = lower::load(Cursor::new(text), options.max_depth);
    loyc.and_then(|loyc| loyc.nodes(loyc.args(loyc.tree.root))).map_err(|error| error.locate(text))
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
