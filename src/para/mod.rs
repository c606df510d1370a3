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

mod arithmetic;
mod bind;
mod edit;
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

use crate::de::{Ambiguity, AmbiguousTree, Source};
use crate::error::{Error, Result, first_error};
use crate::fmt::Formatting;
use crate::scan::Cursor;
use crate::settings::{DEFAULTS, Options};
use crate::syntax::{Analysis, Builder, Edit, Findings, Grammar, Node, Tag, Tee};
use lower::Evaluator;

pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| {
        Ok(Box::new(AmbiguousTree::new(
            evaluate(text, options, None)?.store.finish(),
            Ambiguity::Times,
        )))
    },
    needs_prescan: |_| false,
    advise: mistakes::advise,
    ambiguous: true,
};

fn evaluate<'de>(
    text: &'de str,
    options: &Options,
    baking: Option<print::Baking>,
) -> Result<Evaluator<'de>> {
    let mut evaluator = Evaluator::new(Cursor::new(text), options, 1)?;
    evaluator.baked = baking;
    let errors = parse::document(evaluator.cursor, options, 1, &mut evaluator);
    // The parser stops at its error, so one of the evaluator has come before it.
    first_error(core::mem::take(&mut evaluator.errors))?;
    first_error(errors).map(|()| evaluator)
}

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, analysis: Analysis) -> Findings {
        let (cursor, max_errors) = (syntax.cursor(), options.errors_to_collect());
        let mut evaluator = analysis.lowering(|| Evaluator::new(cursor, options, max_errors));
        evaluator.iter_mut().for_each(|evaluator| evaluator.uses = Some(Vec::new()));
        let mut errors =
            parse::document(cursor, options, max_errors, &mut Tee::new(evaluator.as_mut(), syntax));
        let Some(Evaluator { errors: mut first, uses, .. }) = evaluator else {
            return errors.into();
        };
        // `a is two words` is one mistake, of which both have something to say.
        errors.retain(|error| {
            let (start, before) = (
                cursor.line_start(error.start()),
                first.partition_point(|other| other.start() <= error.start()),
            );
            first[..before].last().is_none_or(|other| other.start() < start)
        });
        first.append(&mut errors);
        Findings { errors: first, uses: uses.unwrap_or_default() }
    }

    fn trivia(&self, cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        let end = match cursor.rest().strip_prefix("/*") {
            Some(rest) => cursor.pos + rest.find("*/")? + "/**/".len(),
            None => cursor.starts_with("//").then(|| cursor.line_end(cursor.pos))?,
        };
        Some((Tag::Comment, end))
    }

    #[inline]
    fn lint(&self, node: Node<'_>, _: &Options) -> Option<Error> {
        lint::lint(node)
    }
}

impl Formatting for Language {
    fn indent(&self) -> usize {
        write::INDENT
    }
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
    let evaluator = evaluate(text, &DEFAULTS, Some(print::Baking::new()))
        .map_err(|error| error.locate(text))?;
    Ok(Edit::apply(evaluator.baked.map(|baked| baked.edits).unwrap_or_default(), text))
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
    let evaluator = evaluate(text, &DEFAULTS, None).map_err(|error| error.locate(text))?;
    Ok(print::compressed(&evaluator.store))
}
