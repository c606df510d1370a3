//! Valid text that almost surely means something else.

use alloc::format;

use crate::error::{Error, ErrorKind, words};
use crate::scan::date::Parts;
use crate::syntax::{Node, Tag};

#[inline]
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    (node.tag() == Tag::Operation && Parts::is_day(node.text())).then(|| {
        Error::new(
            ErrorKind::UnmeantOperator,
            format!("{} is read as a subtraction", words::code(node.text())),
        )
        .help("put a date in double quotes, or spaces around each `-` to subtract")
        .at(node.span())
    })
}
