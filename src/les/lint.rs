//! Valid text that almost surely means something else.

use alloc::format;

use crate::error::{Error, ErrorKind, words};
use crate::scan::date::DateParts;
use crate::syntax::{Node, Tag};

#[inline]
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    match node.tag() {
        Tag::Operation => operation(node),
        Tag::Number => unit(node),
        Tag::Comment => url(node),
        _ => None,
    }
}

fn operation(node: Node<'_>) -> Option<Error> {
    let is_made_of =
        |node: Node<'_>, test: fn(&str) -> bool| node.span().len() < 100 && test(node.text());
    let is_key = |text: &str| {
        text.starts_with(char::is_alphabetic)
            && text.split('-').all(|word| {
                !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_')
            })
    };
    let is_dotted = |text: &str| {
        text.split('.').count() > 2 && text.split('.').all(|part| part.parse::<u32>().is_ok())
    };
    let parent = node.parent()?;
    let joins = || {
        parent.start() == node.start()
            && parent.child(Tag::Operator).is_some_and(|joint| matches!(joint.text(), "=" | ":"))
    };
    let (reading, hint) = if parent.tag() == Tag::Operation && is_made_of(node, is_key) && joins() {
        (
            "a subtraction, and not as a key",
            "put the key in double quotes, or spaces around `-` to subtract",
        )
    } else if is_made_of(node, is_dotted) && !is_made_of(parent, is_dotted) {
        (
            "numbers that the operator `.` joins",
            "put text in double quotes, or spaces around the operator",
        )
    } else if DateParts::is_day(node.text()) {
        ("a subtraction", "put a date in double quotes, or spaces around each `-` to subtract")
    } else {
        return None;
    };
    Some(
        Error::new(
            ErrorKind::UnmeantOperator,
            format!("{} is read as {reading}", words::in_backticks(node.text())),
        )
        .with_hint(hint)
        .at(node.span()),
    )
}

fn unit(number: Node<'_>) -> Option<Error> {
    let digits = number
        .text()
        .strip_suffix('d')
        .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    let message = format!("`d` is the suffix of a float, so this is the number {digits}.0");
    Some(
        Error::new(ErrorKind::UnitSuffix, message)
            .with_hint("put a duration in double quotes, or write the float with `.0`")
            .at(number.span()),
    )
}

/// The `//` of `https://host`.
fn url(comment: Node<'_>) -> Option<Error> {
    let before = comment.syntax.cursor.text[..comment.start()].strip_suffix(':')?;
    let is_url = before.ends_with(char::is_alphanumeric)
        && comment.text().strip_prefix("//")?.starts_with(|c: char| !c.is_whitespace());
    is_url.then(|| {
        Error::new(
            ErrorKind::CutByComment,
            "`//` starts a comment, so the value goes on in the next line",
        )
        .with_hint("put a URL in double quotes, or a space before a comment")
        .at(comment.span())
    })
}
