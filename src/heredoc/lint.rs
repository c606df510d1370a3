//! The warnings of heredoc NESL, for a terminator that was probably left out or put in quotes:
//!
//! ```text
//! old = <<'EOT_abc'
//! one
//! new = <<'EOT_abc'    <- valid, but read as text of `old`
//! two
//! 'EOT_abc'            <- valid, but the value ends with `'`
//! ```

use alloc::format;

use crate::error::{Error, ErrorKind};
use crate::heredoc::lex;
use crate::scan::{self, Cursor};
use crate::split::slip;

/// Returns the warning about a value, which is the rest of the cursor's text.
pub(super) fn lint(value: Cursor<'_>) -> Option<Error> {
    if !value.starts_with("<<") {
        return None;
    }
    let opener =
        value.pos..value.pos + scan::trim(&value.text[value.pos..value.line_end(value.pos)]).len();
    let delimiter = value.text[opener.clone()].trim_matches(['<', '\'', '"']);

    // Only a line that holds the delimiter can be either mistake.
    let finder = memchr::memmem::Finder::new(delimiter);
    let mut search_from = opener.end;
    while let Some(offset) = finder.find(&value.bytes()[search_from..]) {
        let delimiter_at = search_from + offset;
        let span = value.line_start(delimiter_at)..value.line_end(delimiter_at);
        let line = slip::after_margin(&value.bytes()[span.clone()]);
        search_from = span.end;

        if lex::opener_delimiter(line) == Some(delimiter.as_bytes()) {
            return Some(second_opener_warning().with_related(opener, "opened").at(span));
        }
        if span.end == value.text.len()
            && value.text[..delimiter_at].ends_with('\'')
            && value.text.ends_with('\'')
        {
            return Some(quoted_terminator_warning(delimiter).at(delimiter_at - 1..span.end));
        }
    }
    None
}

fn second_opener_warning() -> Error {
    Error::new(ErrorKind::MissingTerminator, "this line is read as text of the heredoc before it")
        .with_hint(
            "add the missing terminator above it, or give the block another ID if it is text",
        )
}

fn quoted_terminator_warning(delimiter: &str) -> Error {
    let hint = format!(
        "write `{delimiter}` without quotes, or put it on the next line if the `'` is text"
    );
    Error::new(ErrorKind::QuotesInString, "the `'` before this terminator is read as text")
        .with_hint(hint)
}
