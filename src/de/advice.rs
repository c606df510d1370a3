//! Fixes for a scalar of the wrong type. serde says what it expected only in words, so those of
//! its own visitors are what there is to go by.

use alloc::format;

use crate::error::{Culprit, Error};

/// Adds how to turn a string into a number or bool with `unquote`, or the reverse with `quote`.
pub(crate) fn strings(error: Error, unquote: &str, quote: &str) -> Error {
    let hint = match (error.meant_scalar(), error.culprit(), error.expected()) {
        (Some(meant), ..) => format!("{unquote} to write a {meant}"),
        (_, Some(_), Some("a boolean")) => "write `true` or `false`".into(),
        (_, Some(Culprit::Str { .. }), Some("a borrowed string")) => {
            "this string has escapes or several lines, so it needs a `String` or a `Cow<str>`"
                .into()
        }
        (_, Some(_), Some("a string" | "a borrowed string" | "path string")) => {
            format!("{quote} to write a string")
        }
        _ => return error,
    };
    error.fix(hint)
}

/// [`strings`] for a format with double quotes.
pub(crate) fn quotes(error: Error) -> Error {
    strings(error, "remove the quotes", "put it in double quotes")
}
