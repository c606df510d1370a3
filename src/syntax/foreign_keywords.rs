//! The warning about a keyword of another language, in a format that reads a bare word as a string.

use super::{Node, Tag};
use crate::error::{Error, ErrorKind, format, words};

/// The JSON keyword for the value that `word` stands for in Python, YAML, SQL and the like.
/// `none`, `no` and `off` have none, since they are common names of options.
pub(crate) fn keyword_meant_by(word: &str) -> Option<&'static str> {
    match word {
        "None" | "Null" | "NULL" | "nil" | "undefined" | "~" => Some("null"),
        "True" | "TRUE" => Some("true"),
        "False" | "FALSE" => Some("false"),
        _ => None,
    }
}

/// Warns if the bare `word` is a whole value such as `None`, which is read as a string.
pub(crate) fn foreign_keyword(word: Node<'_>) -> Option<Error> {
    let keyword = keyword_meant_by(word.text())?;
    if !matches!(word.parent()?.tag(), Tag::Entry | Tag::Pair | Tag::Array) {
        return None;
    }

    let message = format!("this is read as the string {}", words::in_quotes(word.text()));
    let hint = format!("write `{keyword}`, or put it in double quotes for the string");
    Some(Error::new(ErrorKind::ForeignKeyword, message).with_hint(hint).at(word.span()))
}
