//! Collects all errors and warnings of a text, for `nesl::check` and the language server.

use alloc::{vec, vec::Vec};

use super::{Analysis, Grammar, SyntaxTree};
use crate::error::{Error, ErrorKind, LineIndex, Severity, sort_and_cap, sort_by_position};
use crate::settings::Options;

/// Parses a text, and returns its errors and warnings in the order of the text.
pub(crate) fn check(grammar: &'static dyn Grammar, text: &str, options: &Options) -> Vec<Error> {
    match SyntaxTree::parse(grammar, text, options, Analysis::Full) {
        Ok((syntax, findings)) => report(grammar, &syntax, findings.errors, options),
        Err(error) => vec![error.locate(text)],
    }
}

/// Adds the warnings of a parsed text to its `errors`, and gives each a path, line and column.
pub(crate) fn report(
    grammar: &dyn Grammar,
    syntax: &SyntaxTree<'_>,
    mut errors: Vec<Error>,
    options: &Options,
) -> Vec<Error> {
    sort_and_cap(&mut errors, options.max_errors);
    errors.append(&mut grammar.warnings(syntax, options));
    sort_by_position(&mut errors);

    let mut lines = LineIndex::new(syntax.cursor.text);
    let mut diagnostics = Vec::with_capacity(errors.len());
    for mut error in errors {
        if is_found_after_parsing(&error) && error.segments().is_empty() {
            let path = syntax.token_at(error.span_start()).path();
            error = error.with_path_prefix(path);
        }
        diagnostics.push(error.locate_in(&mut lines));
    }

    without_warnings_on_faulty_lines(diagnostics)
}

/// Whether an error comes from lowering or linting, which keep no path as the parser does.
fn is_found_after_parsing(error: &Error) -> bool {
    error.severity() == Severity::Warning
        || matches!(error.kind(), ErrorKind::Reference | ErrorKind::Cycle | ErrorKind::InvalidValue)
}

/// Drops each warning on a line with an error, since it is about text that was not understood.
/// `diagnostics` has to be in the order of the text.
fn without_warnings_on_faulty_lines(diagnostics: Vec<Error>) -> Vec<Error> {
    let mut kept: Vec<Error> = Vec::with_capacity(diagnostics.len());
    let mut last_faulty_line = None;
    for diagnostic in diagnostics {
        let line = diagnostic.line();
        if diagnostic.severity() == Severity::Error {
            while let Some(last) = kept.last()
                && last.severity() == Severity::Warning
                && last.line() == line
            {
                kept.pop();
            }
            last_faulty_line = Some(line);
        } else if last_faulty_line == Some(line) {
            continue;
        }
        kept.push(diagnostic);
    }
    kept
}
