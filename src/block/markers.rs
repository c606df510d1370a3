//! Which markers a block can have.

use alloc::format;

use super::lex;
use crate::error::{Error, Result, words};
use crate::settings::{Marker, Markers};

impl Markers {
    /// The lines that `start` and `end` a block, and what `open`s and `close`s a string.
    ///
    /// # Errors
    ///
    /// If a marker is empty, has a line break or blanks at an end, or could be mistaken for
    /// another marker or for a line of a block. `open` and `close` may be the same.
    pub fn new(start: &str, end: &str, open: &str, close: &str) -> Result<Self> {
        let refuse = |marker: &str, why: &str| {
            Err(Error::unsupported(format!("the marker {} {why}", words::in_backticks(marker)))
                .with_hint("choose another"))
        };
        for marker in [start, end, open, close] {
            if marker.is_empty() {
                return refuse(marker, "is empty");
            }
            if marker.trim() != marker
                || marker.contains(|c: char| c.is_control() || words::is_invisible(c))
            {
                return refuse(marker, "has blanks at an end, or characters that do not show");
            }
        }
        let is_bracket =
            ["{}", "[]", "()", "}", "]", ")"].iter().any(|line| line.starts_with(open));
        if is_bracket || open.starts_with(['-', '=']) || open.contains(char::is_whitespace) {
            return refuse(open, "clashes with the syntax of a block");
        }
        let [start, end, open, close] =
            [start, end, open, close].map(|text| Marker::owned(text.into()));
        let markers = Self { start, end, open, close };
        for marker in [&markers.start, &markers.end] {
            if markers.start == markers.end
                || *marker == markers.close
                || lex::could_be_content(marker.text(), &markers)
            {
                return refuse(
                    marker.text(),
                    "clashes with another marker or with a line of a block",
                );
            }
        }
        Ok(markers)
    }
}
