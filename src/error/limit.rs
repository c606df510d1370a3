//! The errors for exceeded limits, and the handling of lists of errors, whose length has a limit too.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::{Error, ErrorKind, format};
use crate::sort;

/// A limit of [`Options`](crate::Options) that the input exceeds, with the value of the limit.
#[derive(Clone, Copy)]
pub(crate) enum Limit {
    Depth(usize),
    Input(usize),
    Expansion(usize),
    BlockKey(usize),
    BlockString(usize),
    Errors(usize),
}

impl From<Limit> for Error {
    #[cold]
    fn from(limit: Limit) -> Self {
        let (kind, option) = match limit {
            Limit::Depth(_) => (ErrorKind::Limit, "max_depth"),
            Limit::Input(_) => (ErrorKind::Limit, "max_input_size"),
            Limit::Expansion(_) => (ErrorKind::Limit, "max_expanded_size"),
            Limit::BlockKey(_) => (ErrorKind::KeyTooLong, "max_block_key_len"),
            Limit::BlockString(_) => (ErrorKind::ValueTooLong, "max_block_string_size"),
            Limit::Errors(_) => (ErrorKind::Limit, "max_errors"),
        };
        let hint = format!("`Options::{option}` raises it");
        Self::new(kind, limit.message()).with_hint(hint).value_free()
    }
}

impl Limit {
    fn message(self) -> String {
        let (cause, value, ending) = match self {
            Self::Depth(levels) => ("nesting is deeper than", levels, ""),
            Self::Input(size) => ("the input is larger than", size, " bytes"),
            Self::Expansion(size) => {
                ("references and copies expand the document past", size, " bytes")
            }
            Self::BlockKey(len) => ("the key is longer than", len, " characters"),
            Self::BlockString(size) => ("the string is longer than", size, " bytes"),
            Self::Errors(count) => ("there are more errors than", count, ", so reading stops here"),
        };
        format!("{cause} the limit of {value}{ending}")
    }

    /// The error for exceeding this limit at `span`.
    #[cold]
    pub fn at(self, span: Range<usize>) -> Error {
        Error::from(self).at(span)
    }
}

/// Sorts errors by the starts of their spans. Those with the same start stay in their order.
#[inline(never)]
pub(crate) fn sort_by_position(errors: &mut [Error]) {
    sort::by_key(errors, Error::span_start);
}

/// Sorts errors by position, and keeps at most `max_errors` of them.
///
/// If there are more, the last one that is kept is replaced by an error which says that the list
/// is cut short. With a limit of 2, `[a, b, c]` becomes `[a, "there are more errors"]`.
pub(crate) fn sort_and_cap(errors: &mut Vec<Error>, max_errors: usize) {
    sort_by_position(errors);
    if errors.len() <= max_errors {
        return;
    }

    errors.truncate(max_errors);
    if let Some(last) = errors.pop() {
        errors.push(last.replaced_by(Limit::Errors(max_errors).into()));
    }
}

/// Fails with the first of `errors`, if there is one. Parsers collect a list, but loading reports
/// only one error.
pub(crate) fn first_error(errors: Vec<Error>) -> Result<(), Error> {
    match errors.into_iter().next() {
        Some(error) => Err(error),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The start and kind of what remains of three unsorted errors.
    fn capped(max_errors: usize) -> Vec<(usize, ErrorKind)> {
        let mut errors = Vec::from([9, 1, 5].map(|at| Error::syntax(at..at, "")));
        sort_and_cap(&mut errors, max_errors);
        errors.iter().map(|error| (error.span_start(), error.kind())).collect()
    }

    #[test]
    fn errors_within_the_limit_are_only_sorted() {
        assert_eq!(capped(3), [1, 5, 9].map(|at| (at, ErrorKind::Syntax)));
    }

    #[test]
    fn the_last_error_that_is_kept_reports_the_limit() {
        assert_eq!(capped(2), [(1, ErrorKind::Syntax), (5, ErrorKind::Limit)]);
    }
}
