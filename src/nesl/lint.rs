//! Valid text that almost surely means something else.

use crate::error::ErrorKind;
use crate::scan::is_blank;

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
