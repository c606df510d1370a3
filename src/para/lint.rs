//! The warning about valid Para that almost surely means something else than its writer thinks.

use alloc::format;

use crate::error::{Error, ErrorKind, words};
use crate::scan::date::DateParts;
use crate::syntax::{Node, Tag};

/// Warns if `node` is a date without quotes. `day is 2030-10-15` is valid, and gives 2005.
#[inline]
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    if node.tag() != Tag::Operation || !DateParts::is_day(node.text()) {
        return None;
    }

    let message = format!("{} is read as a subtraction", words::in_backticks(node.text()));
    let warning = Error::new(ErrorKind::UnmeantOperator, message)
        .with_hint("put a date in double quotes, or spaces around each `-` to subtract")
        .at(node.span());
    Some(warning)
}
