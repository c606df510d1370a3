//! Warnings about valid NESL that almost surely means something else than its writer thinks.
//!
//! Most come from the `:` string, which has no quotes and so takes in what other formats would read
//! as syntax. `write.rs` asks [`pitfall`] and [`comment_after_word`] too, so that canonical text
//! never gets a warning.

use super::lex;
use crate::error::{Error, ErrorKind, format, words};
use crate::scan::{self, Layout, is_blank};
use crate::syntax::{AsciiSearch, BLANKS, Node, Tag};

const KNOWN_EXTENSIONS: [&str; 2] = ["quoted_keys", "null"];

/// The warning about one token of a syntax tree, if there is one.
#[inline]
pub(super) fn lint(node: Node<'_>) -> Option<Error> {
    match node.tag() {
        Tag::String => misleading_string(node).or_else(|| comment_in_full_line(node)),
        Tag::Comment => string_cut_by_comment(node).or_else(|| unknown_extension(node)),
        _ => None,
    }
}

/// A way in which the text of a `:` string looks like syntax.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pitfall {
    /// `:web # the name`, whose comment is part of the string.
    HashComment,
    /// `:"web"`, whose quotes are part of the string.
    Quotes,
    /// `[:a :b]`, which has one item.
    MissingComma,
    /// `::1`, which is the string `:1` and so no IPv6 address.
    LostColon,
}

impl Pitfall {
    /// The warning about a string with the content `text`. It has no span yet.
    fn warning(self, text: &str) -> Error {
        let (kind, cause, hint) = match self {
            Self::HashComment => (
                ErrorKind::CommentInString,
                "`#` starts no comment here",
                "write `//` for a comment, or `|` in place of `:` to keep the text",
            ),
            Self::Quotes => (
                ErrorKind::QuotesInString,
                "the quotes are text",
                "remove them, or write `|` in place of `:` to keep them",
            ),
            Self::MissingComma => (
                ErrorKind::MissingComma,
                "no comma parts these items",
                "add it, or write the string on a line of its own after `|`",
            ),
            Self::LostColon => (
                ErrorKind::LostColon,
                "the first colon only starts the string",
                "write one more for the address, or `|` in its place to keep the text",
            ),
        };
        let message = format!("{cause}, so this is the string {}", words::in_quotes(text));
        Error::new(kind, message).with_hint(hint)
    }
}

/// The first pitfall in the content of a `:` string, and its offset there. `inline` says that the
/// string is an item of an array on one line.
pub(super) fn pitfall(text: &str, inline: bool) -> Option<(Pitfall, usize)> {
    let bytes = text.as_bytes();
    if let [quote @ (b'"' | b'\''), inner @ .., last] = bytes
        && last == quote
        && !inner.contains(quote)
    {
        return Some((Pitfall::Quotes, 0));
    }

    if lacks_first_colon(text) {
        return Some((Pitfall::LostColon, 0));
    }

    for at in memchr::memchr2_iter(b'#', b':', bytes) {
        let starts_word = at > 0 && is_blank(bytes[at - 1]);
        if !starts_word {
            continue;
        }

        // `issue #5` and `a : b` are ordinary text.
        let stands_alone = bytes.get(at + 1).is_none_or(|&next| is_blank(next));
        match bytes[at] {
            b'#' if stands_alone => return Some((Pitfall::HashComment, at)),
            b':' if !stands_alone && inline => return Some((Pitfall::MissingComma, at)),
            _ => {}
        }
    }
    None
}

/// Whether `text` is an IPv6 address or network that starts with `::`, less the first colon.
fn lacks_first_colon(text: &str) -> bool {
    let Some(rest) = text.strip_prefix(':') else { return false };

    if let Some((groups, prefix_len)) = rest.split_once_any("/")
        && groups.contains_only("0123456789abcdefABCDEF:")
        && !groups.starts_with(':')
        && prefix_len.parse::<u8>().is_ok_and(|bits| bits <= 128)
    {
        return true;
    }
    // `:8080` is a port and `:0` a display, but no one writes these without the other colon.
    let address = rest.before_any("%");
    rest.is_empty() || address == "1" || rest.starts_with("ffff:") || rest.starts_with("FFFF:")
}

/// The offset of the `//` in the content of a `|` string that is one word and then looks like a
/// comment. After several words, or as in `cmd //c dir`, the slashes may well be text.
pub(super) fn comment_after_word(text: &str) -> Option<usize> {
    // The writer asks this of every `|` string, so the search does not decode characters.
    let content = text.trim_start_matches([' ', '\t']);
    let word_len = memchr::memchr2(b' ', b'\t', content.as_bytes())?;
    let comment = content[word_len..].trim_start_matches([' ', '\t']);
    let is_comment = comment.starts_with("//") && !looks_like_argument(comment);
    is_comment.then_some(text.len() - comment.len())
}

/// The warning about `key = |c2VjcmV0== // rotated`, whose comment is part of the string.
fn comment_in_full_line(string: Node<'_>) -> Option<Error> {
    let text = string.text().strip_prefix('|')?;
    let comment_start = string.end() - text.len() + comment_after_word(text)?;

    let message = format!(
        "a `|` string takes its whole line, so this is the string {}",
        words::in_quotes(text)
    );
    let hint = "move the comment to a line of its own, or put this line between `(:` and `)` to keep the text";
    Some(
        Error::new(ErrorKind::CommentInString, message)
            .with_hint(hint)
            .at(comment_start..string.end()),
    )
}

/// The warning about a `:` string that has a [`Pitfall`].
fn misleading_string(string: Node<'_>) -> Option<Error> {
    let text = scan::trim(string.text().strip_prefix(':')?);
    // Few strings have a pitfall in any layout, and only those are worth finding the layout for.
    pitfall(text, true)?;
    let (pitfall, offset) = pitfall(text, is_inline_item(string))?;

    let text_start = string.end() - text.len();
    Some(pitfall.warning(text).at(text_start + offset..string.end()))
}

/// Whether `value` is an item of an array on one line.
fn is_inline_item(value: Node<'_>) -> bool {
    value.parent().is_some_and(|parent| {
        parent.tag() == Tag::Array && lex::skip_opener(&mut parent.cursor()) == Layout::Inline
    })
}

/// The warning about a comment that was likely meant as the rest of the `:` string before it, as in
/// `run = :cmd //c dir`.
fn string_cut_by_comment(comment: Node<'_>) -> Option<Error> {
    if !looks_like_argument(comment.text()) || comment.cursor().starts_line(comment.start()) {
        return None;
    }

    let blanks = comment.token_before()?;
    let string = blanks.token_before()?;
    if string.tag() != Tag::String {
        return None;
    }
    let text = scan::trim(string.text().strip_prefix(':')?);

    let message =
        format!("`//` starts a comment, so the string is only {}", words::in_quotes(text));
    let hint = "write `|` in place of `:` to keep all of it, or a space after `//` for a comment";
    Some(Error::new(ErrorKind::CutByComment, message).with_hint(hint).at(comment.span()))
}

/// Whether a comment starts like a command's switch, such as `//c`, or like a path, such as
/// `//host/share`.
pub(super) fn looks_like_argument(comment: &str) -> bool {
    let Some(rest) = comment.strip_prefix("//") else { return false };
    let word = rest.before_any(BLANKS);

    let is_switch = word.len() == 1;
    // A dot at the end of the word only ends a sentence.
    let is_path = word.trim_end_any(".").contains_any("/.");
    word.starts_with(char::is_alphanumeric) && (is_switch || is_path)
}

/// The warning about a name in `#![enable(…)]` that is no extension.
fn unknown_extension(comment: Node<'_>) -> Option<Error> {
    let name = lex::enabled_by(comment.text()).find(|name| !KNOWN_EXTENSIONS.contains(name))?;

    // After the first entry or value, such a line is an ordinary comment.
    let first_member = match comment.syntax.root().members().next() {
        Some(root) if root.tag() == Tag::Entries => root.members().next(),
        lone_value => lone_value,
    };
    if first_member.is_some_and(|member| member.start() <= comment.start()) {
        return None;
    }

    let message = format!("there is no extension {}", words::in_backticks(name));
    let warning = Error::new(ErrorKind::UnknownExtension, message)
        .with_hint("the extensions are `quoted_keys` and `null`")
        .suggest_nearest(name, KNOWN_EXTENSIONS)
        .at(scan::range_in(comment.syntax.cursor.text, name));
    Some(warning)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pitfalls_are_found_with_their_offsets() {
        assert_eq!(pitfall("web # the name", false), Some((Pitfall::HashComment, 4)));
        assert_eq!(pitfall("'web'", false), Some((Pitfall::Quotes, 0)));
        assert_eq!(pitfall(":ffff:10.0.0.1", false), Some((Pitfall::LostColon, 0)));
        assert_eq!(pitfall("a :b", true), Some((Pitfall::MissingComma, 2)));
        assert_eq!(pitfall("a :b", false), None);
    }

    #[test]
    fn ordinary_text_has_no_pitfall() {
        for text in
            ["issue #5", ":0", ":80/api", "::1/128", "a : b", ":8080", "'a' or 'b'", "#fff", ""]
        {
            assert_eq!(pitfall(text, true), None, "{text}");
        }
    }

    #[test]
    fn switches_and_paths_look_like_arguments() {
        for comment in ["//c dir", "//host/share", "//example.com"] {
            assert!(looks_like_argument(comment), "{comment}");
        }
        for comment in ["// c", "//note", "//done.", "# a/b"] {
            assert!(!looks_like_argument(comment), "{comment}");
        }
    }
}
