//! Valid text that almost surely means something else.

use alloc::format;

use super::lex;
use crate::error::{Error, ErrorKind, words};
use crate::scan::{self, is_blank};
use crate::syntax::{Node, Tag};

#[inline]
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    match node.tag() {
        Tag::String => string(node),
        Tag::Comment => cut(node).or_else(|| unknown_extension(node)),
        _ => None,
    }
}

fn string(node: Node<'_>) -> Option<Error> {
    let text = scan::trim(node.text().strip_prefix(':')?);
    let is_inline = || {
        node.parent().is_some_and(|array| {
            array.tag() == Tag::Array && lex::opener(&mut array.cursor()) == scan::Layout::Inline
        })
    };
    let (kind, at) = misleading(text, true).and_then(|_| misleading(text, is_inline()))?;
    let (what, hint) = match kind {
        ErrorKind::CommentInString => (
            "`#` starts no comment here",
            "write `//` for a comment, or `|` in place of `:` to keep the text",
        ),
        ErrorKind::QuotesInString => {
            ("the quotes are text", "remove them, or write `|` in place of `:` to keep them")
        }
        ErrorKind::MissingComma => (
            "no comma parts these items",
            "add it, or write the string on a line of its own after `|`",
        ),
        _ => (
            "the first colon only starts the string",
            "write one more for the address, or `|` in its place to keep the text",
        ),
    };
    let message = format!("{what}, so this is the string {}", words::in_quotes(text));
    Some(Error::new(kind, message).with_hint(hint).at(node.end() - text.len() + at..node.end()))
}

/// A comment after a `:` string that looks like a switch, as `//c`, or like a path.
fn cut(comment: Node<'_>) -> Option<Error> {
    let word = comment.text().strip_prefix("//")?.split([' ', '\t']).next()?;
    let is_argument = word.starts_with(char::is_alphanumeric)
        && (word.len() == 1 || word.trim_end_matches('.').contains(['/', '.']));
    let string = comment
        .token_before()
        .filter(|_| is_argument && !comment.cursor().starts_line(comment.start()))?
        .token_before()?;
    let text = string.text().strip_prefix(':').filter(|_| string.tag() == Tag::String)?;
    let message = format!(
        "`//` starts a comment, so the string is only {}",
        words::in_quotes(scan::trim(text))
    );
    let hint = "write `|` in place of `:` to keep all of it, or a space after `//` for a comment";
    Some(Error::new(ErrorKind::CutByComment, message).with_hint(hint).at(comment.span()))
}

fn unknown_extension(comment: Node<'_>) -> Option<Error> {
    const KNOWN: [&str; 2] = ["quoted_keys", "null"];
    let name = lex::enabled_by(comment.text()).find(|name| !KNOWN.contains(name))?;
    let first = comment.syntax.root().members().next().and_then(|root| {
        if root.tag() == Tag::Entries { root.members().next() } else { Some(root) }
    });
    first.is_none_or(|first| first.start() > comment.start()).then(|| {
        Error::new(
            ErrorKind::UnknownExtension,
            format!("there is no extension {}", words::in_backticks(name)),
        )
        .with_hint("the extensions are `quoted_keys` and `null`")
        .suggest_nearest(name, KNOWN)
        .at(scan::range_in(comment.syntax.cursor.text, name))
    })
}

/// What is misleading about the text of a `:` string, and where in it. `inline` says that it is an
/// item of an array on one line.
pub(super) fn misleading(text: &str, inline: bool) -> Option<(ErrorKind, usize)> {
    let bytes = text.as_bytes();
    match bytes {
        [quote @ (b'"' | b'\''), inner @ .., last] if last == quote && !inner.contains(quote) => {
            return Some((ErrorKind::QuotesInString, 0));
        }
        // `:8080` is a port, but no one writes these without the other colon.
        b":" | b":1" | [b':', b'f', b'f', b'f', b'f', b':', ..] => {
            return Some((ErrorKind::LostColon, 0));
        }
        _ => {}
    }
    memchr::memchr2_iter(b'#', b':', bytes)
        .filter(|&at| at > 0 && is_blank(bytes[at - 1]))
        .find_map(|at| match (bytes[at], bytes.get(at + 1).is_none_or(|&next| is_blank(next))) {
            (b'#', true) => Some((ErrorKind::CommentInString, at)),
            (b':', false) if inline => Some((ErrorKind::MissingComma, at)),
            _ => None,
        })
}
