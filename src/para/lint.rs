//! Valid text that almost surely means something else.

use alloc::format;

use crate::error::{Error, ErrorKind, words};
use crate::scan::date::DateParts;
use crate::syntax::{Node, Tag};

#[inline]
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    (node.tag() == Tag::Operation && DateParts::is_day(node.text())).then(|| {
        Error::new(
            ErrorKind::UnmeantOperator,
            format!("{} is read as a subtraction", words::in_backticks(node.text())),
        )
        .with_hint("put a date in double quotes, or spaces around each `-` to subtract")
        .at(node.span())
    })
}
