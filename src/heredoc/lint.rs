//! The one warning of heredoc NESL, for a terminator that was probably left out:
//!
//! ```text
//! old = <<'EOT_abc'
//! one
//! new = <<'EOT_abc'    <- valid, but read as text of `old`
//! two
//! EOT_abc
//! ```

use super::lex;
use crate::error::{Error, ErrorKind};
use crate::scan;
use crate::syntax::{Node, Tag};

/// Returns a warning if `node` is a heredoc whose body holds an opener with the same delimiter.
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    if node.tag() != Tag::String || !node.text().starts_with("<<") {
        return None;
    }

    let mut lines = node.text().split(['\n', '\r']);
    let opener = scan::trim(lines.next()?);
    let second_opener = lines.find(|line| {
        scan::trim(line).ends_with(opener) && lex::opener_delimiter(line.as_bytes()).is_some()
    })?;

    let message = "this line is read as text of the heredoc before it";
    let hint = "add the missing terminator above it, or give the block another ID if it is text";
    let warning = Error::new(ErrorKind::MissingTerminator, message)
        .with_related(node.start()..node.start() + opener.len(), "opened")
        .with_hint(hint)
        .at(scan::range_in(node.syntax.cursor.text, second_opener));
    Some(warning)
}
