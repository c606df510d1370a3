//! NESL, the crate's main format. The crate root exports its entry points.
//!
//! This file plugs the format into the shared layers. The work is done in these modules:
//!
//! | Module | Job |
//! | --- | --- |
//! | `lex` | Tokens, for `read` and `parse` alike |
//! | `prescan`, `read` | The direct path, for documents without references or spreads |
//! | `parse`, `lower`, `resolve` | The tree path: the grammar, its values, and their references |
//! | `mistakes`, `lint` | The wording of syntax errors, and warnings |
//! | `write`, `edit` | Canonical text, and what editing needs to know |

mod edit;
mod lex;
mod lint;
mod lower;
mod mistakes;
mod parse;
mod prescan;
mod read;
mod resolve;
mod write;

use alloc::boxed::Box;

use crate::de::{Source, TreeReader};
use crate::error::{Error, Result, first_error};
use crate::fmt::Formatting;
use crate::scan::Cursor;
use crate::ser::nested::{Nested, Style};
use crate::settings::Options;
use crate::syntax::{Analysis, Builder, Findings, Grammar, Node, Tag, Tee};
use crate::tree::Tree;
use lower::Lower;

/// How the shared deserializer reads NESL.
pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| Ok(Box::new(TreeReader::new(parse_values(text, options)?))),
    forecast: prescan::forecast,
    advise: mistakes::advise,
    ambiguous: false,
};

/// Parses a text into its values, with all references resolved. Stops at the first error.
fn parse_values<'de>(text: &'de str, options: &Options) -> Result<Tree<'de>> {
    let max_errors = 1;
    let mut lower = Lower::new(text)?;
    first_error(parse::document(Cursor::new(text), options, max_errors, &mut lower))?;

    let (tree, findings) = lower.finish(options, max_errors, false);
    first_error(findings.errors)?;
    Ok(tree)
}

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, analysis: Analysis) -> Findings {
        let cursor = syntax.cursor();
        let max_errors = options.errors_to_collect();
        let mut lower = analysis.lowering(|| Lower::new(cursor.text));
        let mut errors =
            parse::document(cursor, options, max_errors, &mut Tee::new(lower.as_mut(), syntax));

        let Some(lower) = lower else { return errors.into() };
        // The parser has skipped the rest of the text, and with it keys that references may name.
        if errors.len() >= max_errors {
            return errors.into();
        }

        lower.values.report_huge_integers(&mut errors);
        let (_, mut findings) = lower.finish(options, max_errors, true);
        findings.errors.append(&mut errors);
        findings
    }

    fn trivia(&self, cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        lex::at_comment(cursor).then(|| (Tag::Comment, cursor.line_end(cursor.pos)))
    }

    #[inline]
    fn lint(&self, node: Node<'_>, _: &Options) -> Option<Error> {
        lint::lint(node)
    }
}

impl Formatting for Language {
    fn indent(&self) -> usize {
        write::NeslStyle::INDENT
    }
}

crate::entry::entry_points! {
    name: "NESL",
    module: "nesl",
    writer: Nested<write::NeslStyle>,
    sample: "port = 8080\n",
    /// On valid text, `T`'s `Deserialize` runs once.
    from_str,
}
