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

// Plain documents are read straight from the text by `read`. All others go through `parse`, whose
// events `lower` turns into a tree of values. Both ways use the tokens of `lex`.
mod edit;
mod fmt;
mod lex;
mod lint;
mod lower;
mod mistakes;
mod parse;
mod read;
mod write;

use alloc::boxed::Box;

use crate::de::load::Forecast;
use crate::de::{Source, TreeReader, advice};
use crate::error::{Error, first_error};
use crate::scan::Cursor;
use crate::ser::nested::Nested;
use crate::settings::Options;
use crate::syntax::{Analysis, Builder, Findings, Grammar, Node, Tag, Tee};
use lower::Lower;

/// How JSPL is loaded into a type.
pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| {
        let mut lower = Lower::new(text)?;
        first_error(parse::document(Cursor::new(text), options, 1, &mut lower))?;
        Ok(Box::new(TreeReader::new(lower.values.finish())))
    },
    forecast: |_| Forecast::ProbablyPlain,
    advise: |error, text| mistakes::unmeant_operator(advice::quotes(error), text),
    ambiguous: false,
};

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, analysis: Analysis) -> Findings {
        let cursor = syntax.cursor();
        let mut lower = analysis.lowering(|| Lower::new(cursor.text));
        let mut receiver = Tee::new(lower.as_mut(), syntax);
        let max_errors = options.errors_to_collect();

        let mut errors = parse::document(cursor, options, max_errors, &mut receiver);
        if let Some(lower) = lower {
            lower.values.report_huge_integers(&mut errors);
        }
        errors.into()
    }

    fn trivia(&self, cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        cursor.starts_with("#").then(|| (Tag::Comment, cursor.line_end(cursor.pos)))
    }

    #[inline]
    fn lint(&self, node: Node<'_>, options: &Options) -> Option<Error> {
        // The warnings are about code that was meant as data, and a program is meant as code.
        if options.jspl_program { None } else { lint::lint(node) }
    }
}

crate::entry::entry_points! {
    name: "JSPL",
    module: "nesl::jspl",
    writer: Nested<write::JsplStyle>,
    sample: "port: 8080\n",
    /// `T`'s `Deserialize` is started a second time if the text has
    /// calls, operators or variables.
    /// To run it only once, use [`from_reader`] or a [`Deserializer`], which check the text first.
    from_str,
}
