//! All errors and warnings of a text.

use alloc::vec::Vec;

use super::{Analysis, Grammar, SyntaxTree};
use crate::error::{Error, ErrorKind, LineIndex, Severity, sort_and_cap};
use crate::settings::Options;

pub(crate) fn check(grammar: &'static dyn Grammar, text: &str, options: &Options) -> Vec<Error> {
    match SyntaxTree::parse(grammar, text, options, Analysis::Full) {
        Ok((syntax, findings)) => report(grammar, &syntax, findings.errors, options),
        Err(error) => alloc::vec![error.locate(text)],
    }
}

/// Adds the warnings to the errors of a parsed text, and gives all their paths and lines.
pub(crate) fn report(
    grammar: &dyn Grammar,
    syntax: &SyntaxTree<'_>,
    mut errors: Vec<Error>,
    options: &Options,
) -> Vec<Error> {
    sort_and_cap(&mut errors, options.max_errors);
    errors.append(&mut grammar.warnings(syntax, options));
    errors.sort_by_key(Error::start);
    let mut lines = LineIndex::new(syntax.cursor.text);
    let complete = |error: Error| {
        // The parser knows the path of its own errors.
        let is_later = error.severity() == Severity::Warning
            || matches!(
                error.kind(),
                ErrorKind::Reference | ErrorKind::Cycle | ErrorKind::InvalidValue
            );
        let path = if is_later && error.segments().is_empty() {
            syntax.token_at(error.start()).path()
        } else {
            Vec::new()
        };
        error.with_path_prefix(path).locate_in(&mut lines)
    };
    let mut all: Vec<Error> = errors.into_iter().map(complete).collect();
    // On a line with an error, a warning would be about text that was not understood.
    let faulty: Vec<usize> =
        all.iter().filter(|error| error.severity() == Severity::Error).map(Error::line).collect();
    all.retain(|error| {
        error.severity() == Severity::Error || faulty.binary_search(&error.line()).is_err()
    });
    all
}
