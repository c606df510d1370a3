//! The one warning of NESL blocks, for two members that were written on one line:
//!
//! ```text
//! a = R"""pv(x)pv""", b = R"""pv(y)pv"""    valid, but `a` runs to the last closing marker
//! ```

use super::Markers;
use crate::error::{Error, ErrorKind};
use crate::scan::{self, Cursor};
use crate::split::find_bytes;

/// Returns the warning about a literal, which is the rest of the cursor's text.
pub(super) fn lint(literal: Cursor<'_>, markers: &Markers) -> Option<Error> {
    let content =
        literal.rest().strip_prefix(markers.open.text())?.strip_suffix(markers.close.text())?;
    let between = text_between_literals(content, markers)?;

    let message = "a string runs to the last closing marker on its line, so this is text in it";
    let hint =
        "put each member on a line of its own, or the string between `(` and `)` if it is text";
    let span = scan::range_in(literal.text, between);
    Some(Error::new(ErrorKind::MissingComma, message).with_hint(hint).at(span))
}

/// If `content` looks like the end of one member and the start of another, returns what stands
/// between their literals. The writer asks this too, so that canonical text has no warning.
pub(super) fn text_between_literals<'a>(content: &'a str, markers: &Markers) -> Option<&'a str> {
    let open = markers.open.text();
    let close = markers.close.text();
    let mut rest = content;
    loop {
        let after_close = &rest[find_bytes(rest.as_bytes(), close.as_bytes())? + close.len()..];
        let (before_open, after_open) = scan::split_once(after_close, open)?;
        let between = before_open.rsplit_once(close).map_or(before_open, |(_, after)| after);
        if separates_members(between) {
            return Some(scan::trim(between));
        }
        rest = after_open;
    }
}

/// Whether `text` is a comma, the start of an entry or item, or both.
fn separates_members(text: &str) -> bool {
    let text = scan::trim(text);
    let member = scan::trim(text.strip_prefix([',', ';']).unwrap_or(text));
    match member.strip_suffix('=').map(scan::trim) {
        Some(key) => !key.is_empty() && !key.contains(char::is_whitespace),
        None => member == "-" || (member.is_empty() && !text.is_empty()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_syntax_of_members_between_two_literals_is_suspect() {
        let markers = Markers::new("BEGIN", "END", "<<", ">>").unwrap();
        let between = |content| text_between_literals(content, &markers);

        assert_eq!(between("x>>, b = <<y"), Some(", b ="));
        assert_eq!(between("x>> and <<y>> - <<z"), Some("-"));
        assert_eq!(between("x>>,<<y"), Some(","));
        assert_eq!(between("x>> <<y"), None);
    }
}
