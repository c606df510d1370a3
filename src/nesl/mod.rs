//! NESL, whose entry points the crate root exports.

mod edit;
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
use crate::fmt::Formatting;
use crate::scan::Cursor;
use crate::ser::nested::{Nested, Style};
use crate::settings::Options;
use crate::syntax::{Analysis, Builder, Findings, Grammar, Node, Tag, Tee};
use lower::Lower;

pub(crate) static SOURCE: Source = Source {
    direct: read::direct,
    parse: |text, options| {
        let mut lower = Lower::new(text)?;
        first_error(parse::document(Cursor::new(text), options, 1, &mut lower))?;
        let (tree, findings) = lower.finish(options, 1, false);
        first_error(findings.errors)?;
        Ok(Box::new(TreeReader::new(tree)))
    },
    needs_prescan: lex::may_refer,
    advise: mistakes::advise,
    ambiguous: false,
};

impl Grammar for Language {
    fn parse(&self, options: &Options, syntax: &mut Builder<'_>, analysis: Analysis) -> Findings {
        let (cursor, max_errors) = (syntax.cursor(), options.errors_to_collect());
        let mut lower = analysis.lowering(|| Lower::new(cursor.text));
        let mut errors =
            parse::document(cursor, options, max_errors, &mut Tee::new(lower.as_mut(), syntax));
        let Some(lower) = lower.filter(|_| errors.len() < max_errors) else { return errors.into() };
        errors.extend(lower.values.huge_integers());
        let (_, mut findings) = lower.finish(options, max_errors, true);
        findings.errors.append(&mut errors);
        findings
    }

    fn trivia(&self, cursor: &Cursor<'_>) -> Option<(Tag, usize)> {
        (cursor.starts_with("#") || cursor.starts_with("//"))
            .then(|| (Tag::Comment, cursor.line_end(cursor.pos)))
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
