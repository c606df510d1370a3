//! Reads and writes Para, a format of typed variables and groups with references and arithmetic.
//!
//! A Para document is run from top to bottom, and your type gets the final values. [`bake`] and
//! [`compress`] write those values back as Para.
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

// `read` is the direct path, for documents that hold only literals. On the tree path, `parse` sends
// each statement to the evaluator in `lower`, which calculates with `arithmetic` and keeps the
// results in `store`. Both paths share `lex` and `types`. `write` prints what serde gives it, and
// `print` prints a store.
mod arithmetic;
mod edit;
mod fmt;
mod lex;
mod lint;
mod lower;
mod mistakes;
mod parse;
mod print;
mod read;
mod store;
mod types;
mod write;

use alloc::{boxed::Box, string::String, vec::Vec};

use crate::de::load::Forecast;
use crate::de::{Ambiguity, AmbiguousTree, Source};
use crate::error::{Error, Result, first_error};
use crate::scan::Cursor;
use crate::settings::{DEFAULTS, Options};
use crate::syntax::{Analysis, Builder, Edit, Findings, Grammar, Node, SyntaxTree, Tag, Tee};
use lower::Evaluator;
use print::Baking;

/// How the shared deserializer reads Para.
pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| {
        let tree = evaluate(text, options, None)?.store.finish();
        // A `time` is a number or a text, depending on what the user's type asks for.
        Ok(Box::new(AmbiguousTree::new(tree, Ambiguity::Times)))
    },
    forecast: |_| Forecast::ProbablyPlain,
    advise: mistakes::advise,
    ambiguous: true,
};

/// Runs a whole text, and returns the evaluator with its results. Stops at the first error.
fn evaluate<'de>(
    text: &'de str,
    options: &Options,
    baking: Option<Baking>,
) -> Result<Evaluator<'de>> {
    let max_errors = 1;
    let cursor = Cursor::new(text);
    let mut evaluator = Evaluator::new(cursor, options, max_errors)?;
    evaluator.baking = baking;
    let syntax_errors = parse::document(cursor, options, max_errors, &mut evaluator);

    // The parser stops at its error, so an error of the evaluator is earlier in the text.
    first_error(core::mem::take(&mut evaluator.errors))?;
    first_error(syntax_errors)?;
    Ok(evaluator)
}

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, analysis: Analysis) -> Findings {
        let cursor = syntax.cursor();
        let max_errors = options.errors_to_collect();
        let mut evaluator = analysis.lowering(|| Evaluator::new(cursor, options, max_errors));
        if let Some(evaluator) = &mut evaluator {
            evaluator.uses = Some(Vec::new());
        }

        let syntax_errors =
            parse::document(cursor, options, max_errors, &mut Tee::new(evaluator.as_mut(), syntax));
        let Some(Evaluator { mut errors, uses, .. }) = evaluator else {
            return syntax_errors.into();
        };

        // `a is two words` is one mistake. The evaluator's error about `two` is the useful one, so
        // the parser's about `words` is dropped.
        let evaluator_error_count = errors.len();
        for error in syntax_errors {
            if !follows_on_same_line(&error, &errors[..evaluator_error_count], &cursor) {
                errors.push(error);
            }
        }
        Findings { errors, uses: uses.unwrap_or_default() }
    }

    fn trivia(&self, cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        let end = if cursor.starts_with("//") {
            cursor.line_end(cursor.pos)
        } else {
            lex::block_comment_end(cursor)?
        };
        Some((Tag::Comment, end))
    }

    #[inline]
    fn lint(&self, node: Node<'_>, _: &Options) -> Option<Error> {
        lint::lint(node)
    }

    fn lint_values(&self, syntax: &SyntaxTree<'_>, options: &Options) -> Vec<Error> {
        lint::integer_divisions(syntax, options)
    }
}

/// Whether one of `others`, which are in the order of the cursor's text, starts on the line of
/// `error` and not after it.
fn follows_on_same_line(error: &Error, others: &[Error], cursor: &Cursor<'_>) -> bool {
    let line_start = cursor.line_start(error.span_start());
    let count_before = others.partition_point(|other| other.span_start() <= error.span_start());
    others[..count_before].last().is_some_and(|other| other.span_start() >= line_start)
}

crate::entry::entry_points! {
    name: "Para",
    module: "nesl::para",
    writer: write::ParaWriter,
    sample: "port :: int is 8080\n",
    /// `T`'s `Deserialize` is started a second time if the text has
    /// references, paths, typed scopes or assignments.
    /// To run it only once, use [`from_reader`] or a [`Deserializer`], which check the text first.
    /// A `time` that serde buffers, as it does under `flatten`, takes further runs.
    from_str,
}

/// Replaces every reference and calculation in a Para text by its value.
///
/// Statements, types, comments and layout stay as they are. A copy of a group is written out as a
/// scope with its members.
///
/// ```
/// let baked = nesl::para::bake("base is 8000 // first port\nadmin :: const int is base + 1\n")?;
/// assert_eq!(baked, "base is 8000 // first port\nadmin :: const int is 8001\n");
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// Returns the first error in the text, with its line and column, if the text is not valid Para or
/// exceeds a default limit.
pub fn bake(text: &str) -> Result<String> {
    let evaluator =
        evaluate(text, &DEFAULTS, Some(Baking::new())).map_err(|error| error.locate(text))?;
    let edits = evaluator.baking.map(|baking| baking.edits).unwrap_or_default();
    Ok(Edit::apply(edits, text))
}

/// Rewrites a Para text so that it holds only its final values.
///
/// Variables come before groups, each group is written once, and a group of one member becomes a
/// path. Types and `const` are kept. Comments and `?` statements are dropped.
///
/// ```
/// let text = "db -> port is 1\nlevel :: int is 2\ndb -> port is level\n";
/// assert_eq!(nesl::para::compress(text)?, "level :: int is 2\n\ndb -> port is 2\n");
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// Returns the first error in the text, with its line and column, if the text is not valid Para or
/// exceeds a default limit.
pub fn compress(text: &str) -> Result<String> {
    let evaluator = evaluate(text, &DEFAULTS, None).map_err(|error| error.locate(text))?;
    Ok(print::compressed(&evaluator.store))
}
