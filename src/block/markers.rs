//! Checks the markers that a user chooses for blocks.
//!
//! The type [`Markers`] is in `settings`, because `Options` holds it. Its constructor is here,
//! because only the grammar of blocks can tell which markers would be ambiguous.

use alloc::format;

use super::lex;
use crate::error::{Error, Result, words};
use crate::settings::{Marker, Markers};

impl Markers {
    /// Creates a set of markers. `start` and `end` are the first and last line of a block, and
    /// `open` and `close` stand around each string. `open` and `close` may be the same.
    ///
    /// ```
    /// use nesl::block::Markers;
    ///
    /// assert!(Markers::new("BEGIN", "END", "<<", ">>").is_ok());
    /// // A `}` on its own line already closes an object.
    /// assert!(Markers::new("BEGIN", "}", "<<", ">>").is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if a marker is empty, has blanks at either end, or holds a control or
    /// invisible character. It also returns one if a marker could be mistaken for another marker,
    /// or for a line inside a block.
    pub fn new(start: &str, end: &str, open: &str, close: &str) -> Result<Self> {
        for marker in [start, end, open, close] {
            check_characters(marker)?;
        }
        check_string_opener(open)?;

        let markers = Self {
            start: Marker::owned(start.into()),
            end: Marker::owned(end.into()),
            open: Marker::owned(open.into()),
            close: Marker::owned(close.into()),
        };
        for line in [start, end] {
            if start == end || line == close || lex::could_be_content(line, &markers) {
                return Err(refusal(line, "clashes with another marker or with a line of a block"));
            }
        }
        Ok(markers)
    }
}

/// Refuses a marker that could not be matched in a trimmed line, or that a reader could not see.
fn check_characters(marker: &str) -> Result<()> {
    if marker.is_empty() {
        return Err(refusal(marker, "is empty"));
    }
    if marker.trim() != marker
        || marker.contains(|c: char| c.is_control() || words::is_invisible(c))
    {
        return Err(refusal(marker, "has blanks at an end, or characters that do not show"));
    }
    Ok(())
}

/// Refuses an opening marker for strings with which other syntax would look like a string.
fn check_string_opener(open: &str) -> Result<()> {
    let matches_brackets =
        ["{}", "[]", "()", "}", "]", ")"].iter().any(|brackets| brackets.starts_with(open));
    if matches_brackets || open.starts_with(['-', '=']) || open.contains(char::is_whitespace) {
        return Err(refusal(open, "clashes with the syntax of a block"));
    }
    Ok(())
}

fn refusal(marker: &str, reason: &str) -> Error {
    Error::unsupported(format!("the marker {} {reason}", words::in_backticks(marker)))
        .with_hint("choose another")
}
