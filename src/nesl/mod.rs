//! NESL, whose entry points the crate root exports.

mod edit;
mod fmt;
mod lex;
mod lint;
mod lower;
mod mistakes;
mod parse;
mod read;
mod resolve;
mod write;

use alloc::boxed::Box;

use crate::de::{Source, TreeReader};
use crate::error::{Error, first_error};
use crate::scan::Cursor;
use crate::ser::nested::Nested;
use crate::settings::Options;
use crate::syntax::{Builder, Findings, Grammar, Node, Tag};
use lower::Lower;

pub(crate) struct Language;

pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| {
        let mut lower = Lower::new(text)?;
        first_error(parse::document(Cursor::new(text), options, 1, &mut lower))?;
        let (tree, findings) = lower.finish(options, 1, false);
        first_error(findings.errors)?;
        Ok(Box::new(TreeReader::new(tree)))
    },
    doubtful: lex::may_refer,
    advise: mistakes::advise,
    ambiguous: false,
};

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, meaning: bool) -> Findings {
        let (cursor, max_errors) = (syntax.cursor(), options.errors_to_collect());
        let mut lower = Lower::new(cursor.text).ok().filter(|_| meaning);
        let mut errors =
            parse::document(cursor, options, max_errors, &mut (lower.as_mut(), syntax));
        let Some(lower) = lower.filter(|_| errors.len() < max_errors) else { return errors.into() };
        errors.extend(lower.values.huge_integers());
        let (_, mut findings) = lower.finish(options, max_errors, true);
        findings.errors.append(&mut errors);
        findings
    }

    fn trivia(&self, cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        (cursor.sees("#") || cursor.sees("//")).then(|| (Tag::Comment, cursor.line_end(cursor.pos)))
    }

    #[inline]
    fn lint(&self, node: Node<'_>, _: &Options) -> Option<Error> {
        lint::lint(node)
    }
}

crate::entry::entry_points!(
    Nested<write::NeslStyle>,
    "On valid text, `T`'s `Deserialize` runs once.",
    "NESL",
    "nesl",
    "port = 8080\n"
);
