//! Valid text that almost surely means something else.

use super::lex;
use crate::error::{Error, ErrorKind};
use crate::scan;
use crate::syntax::{Node, Tag};

/// A body that holds the opener of another heredoc with its own delimiter.
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    let mut lines = node.text().split(['\n', '\r']);
    let opener = scan::trim(
        lines.next().filter(|first| node.tag() == Tag::String && first.starts_with("<<"))?,
    );
    let line = lines.find(|line| {
        scan::trim(line).ends_with(opener) && lex::opener(line.as_bytes()).is_some()
    })?;
    Some(
        Error::new(
            ErrorKind::MissingTerminator,
            "this line is read as text of the heredoc before it",
        )
        .with_related(node.start()..node.start() + opener.len(), "opened")
        .with_hint(
            "add the missing terminator above it, or give the block another ID if it is text",
        )
        .at(scan::range_in(node.syntax.cursor.text, line)),
    )
}
