//! Fixes for a scalar of the wrong type. serde says what it expected only in words, so those of
//! its own visitors are what there is to go by.

use alloc::format;

use crate::error::{Culprit, Error, ErrorKind};
use crate::number;

fn expected(error: &Error) -> Option<&str> {
    let (expected, _) = error.message().strip_prefix("expected ")?.split_once(", found ")?;
    (error.kind() == ErrorKind::InvalidType).then_some(expected)
}

/// "number" or "boolean", if one was expected and a string that spells one was found.
pub(crate) fn meant_scalar(error: &Error) -> Option<&'static str> {
    let Some(Culprit::Str { text, .. }) = error.culprit() else { return None };
    let expected = expected(error)?.trim_start_matches("a nonzero ");
    let width = expected.strip_prefix(['u', 'i', 'f']).unwrap_or_default();
    if matches!(width, "8" | "16" | "32" | "64" | "128" | "size") && number::is_decimal(text) {
        Some("number")
    } else {
        (expected == "a boolean" && text.parse::<bool>().is_ok()).then_some("boolean")
    }
}

/// Adds how to turn a string into a number or bool with `unquote`, or the reverse with `quote`.
pub(crate) fn strings(error: Error, unquote: &str, quote: &str) -> Error {
    let hint = match (meant_scalar(&error), error.culprit(), expected(&error)) {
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
