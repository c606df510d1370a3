//! How canonical NESL spells keys and scalars. `ser/nested.rs` does the layout around them.
//!
//! NESL has no escapes, so the main job is to choose a form in which a string reads back exactly:
//!
//! | Text | Form |
//! | --- | --- |
//! | `web server` | `:web server` |
//! | `a, b`, which a `:` string cannot hold | `\|a, b`, to the end of the line |
//! | Text with an LF, or `word // more`, which would look like a comment | `(:`, one `\|` line for each line of the text, and `)` |

use alloc::string::String;

use super::lex::{STRING_STOP, is_bare_key};
use super::lint;
use crate::scan::{Set, is_blank, push_spaces};
use crate::ser::Scalar;
use crate::ser::nested::Style;
use crate::settings::Extensions;

const NEWLINE: Set = Set::of(b"\n", &[]);

/// Blanks, and the bytes that end a `:` string or are forbidden in one.
const NOT_IN_WORD: Set = Set::of(b"\n\r,=[]{}\t ", &[]);

/// NESL's spelling, for the shared writer of nested formats.
pub(crate) struct NeslStyle;

impl Style for NeslStyle {
    const NAME: &'static str = "NESL";
    const EXTENSIBLE: bool = true;
    const UNIQUE_KEYS: bool = true;
    const INDENT: usize = 4;
    const SEPARATOR: &'static str = "";

    fn enable(out: &mut String) {
        out.push_str("#![enable(quoted_keys, null)]\n");
    }

    #[inline(always)]
    fn can_spell_key(key: &str, extensions: Extensions) -> bool {
        is_bare_key(key) || (extensions.quoted_keys && quote_for(key).is_some())
    }

    #[inline(always)]
    fn key(out: &mut String, key: &str, extensions: Extensions) {
        if extensions.quoted_keys {
            push_key(out, key);
        } else {
            out.push_str(key);
        }
        out.push_str(" = ");
    }

    #[inline(always)]
    fn scalar(out: &mut String, scalar: Scalar<'_>, inline: bool) -> bool {
        match scalar {
            // Such a string needs the rest of its line, so it is left to `long_string`.
            Scalar::Str(text) if !fits_simple_string(text, inline) => return false,
            Scalar::Str(_) => out.push(':'),
            Scalar::Date(_) => out.push_str("d:"),
            _ => {}
        }
        scalar.push_bare(out);
        true
    }

    fn long_string(out: &mut String, text: &str, indent: usize, unit: usize) {
        if NEWLINE.any(text.as_bytes()) || lint::comment_after_word(text).is_some() {
            push_multiline_string(out, text, indent, unit);
        } else {
            push_full_line(out, text);
        }
    }
}

/// The quote that `key` can stand in. There is none for a key with a line break or both quotes.
fn quote_for(key: &str) -> Option<char> {
    ['"', '\''].into_iter().find(|&quote| !key.contains([quote, '\n', '\r']))
}

/// Appends a key, in quotes if it needs them.
pub(super) fn push_key(out: &mut String, key: &str) {
    if !is_bare_key(key)
        && let Some(quote) = quote_for(key)
    {
        out.push(quote);
        out.push_str(key);
        out.push(quote);
    } else {
        out.push_str(key);
    }
}

/// Whether `text` reads back exactly after a `:`, and gets no warning there. `inline` says that it
/// is an item of an array on one line.
#[inline(always)]
fn fits_simple_string(text: &str, inline: bool) -> bool {
    // Most strings are one word, and a word can mislead only through its first character.
    let bytes = text.as_bytes();
    let is_safe_word =
        !matches!(bytes.first(), Some(b'"' | b'\'' | b':')) && !NOT_IN_WORD.any(bytes);
    is_safe_word || (reads_back(text) && lint::pitfall(text, inline).is_none())
}

/// Whether `text` reads back exactly after a `:`, wherever it stands.
fn reads_back(text: &str) -> bool {
    let bytes = text.as_bytes();
    let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return true };

    // A reader drops the blanks at both ends.
    if is_blank(first) || is_blank(last) {
        return false;
    }
    !STRING_STOP.any(bytes) || all_stops_are_text(bytes)
}

/// Whether a reader takes each [`STRING_STOP`] byte in the content of a `:` string as text.
fn all_stops_are_text(bytes: &[u8]) -> bool {
    let mut at = STRING_STOP.find(bytes, 0);
    loop {
        match bytes[at..] {
            [] => return true,
            // A blank and `//` start a comment.
            [b'/', b'/', ..] if at > 0 && is_blank(bytes[at - 1]) => return false,
            // A CR is text unless it comes last, where it would join the LF that ends the line.
            [b'/', ..] | [b'\r', _, ..] => at = STRING_STOP.find(bytes, at + 1),
            _ => return false,
        }
    }
}

/// Whether `text` reads back exactly after a `|` with any line end, and gets no warning there.
pub(super) fn fits_full_line(text: &str) -> bool {
    !text.contains('\n') && !text.ends_with('\r') && lint::comment_after_word(text).is_none()
}

/// Spells a string for an edit or a suggested fix, with LF line ends and no outer indentation.
///
/// `inline` says that the string stands in a container on one line. `is_followed` says that more
/// text follows on its line, which a `|` string would swallow.
pub(super) fn spell_string(text: &str, inline: bool, is_followed: bool) -> String {
    let mut out = String::new();
    if fits_simple_string(text, inline) {
        out.push(':');
        out.push_str(text);
    } else if is_followed || !fits_full_line(text) {
        push_multiline_string(&mut out, text, 0, NeslStyle::INDENT);
    } else {
        push_full_line(&mut out, text);
    }
    out
}

/// Appends `text` between `(:` and `)`. The `)` is indented by `indent` spaces, and the lines by
/// `unit` more.
fn push_multiline_string(out: &mut String, text: &str, indent: usize, unit: usize) {
    out.push_str("(:\n");

    // A text that ends in LF has an empty last line, which starts at `text.len()`.
    let mut start = 0;
    while start <= text.len() {
        let end = NEWLINE.find(text.as_bytes(), start);
        push_spaces(out, indent + unit);
        push_full_line(out, &text[start..end]);
        out.push('\n');
        start = end + 1;
    }

    push_spaces(out, indent);
    out.push(')');
}

/// Appends `|` and one line of text. The caller must end the line.
#[inline(always)]
fn push_full_line(out: &mut String, text: &str) {
    out.push('|');
    out.push_str(text);
    // A reader takes one CR with the LF that follows, so a CR at the end of the text needs another.
    if text.ends_with('\r') {
        out.push('\r');
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_takes_the_shortest_form_that_reads_back() {
        assert_eq!(spell_string("", false, false), ":");
        assert_eq!(spell_string("see https://a/b", false, false), ":see https://a/b");
        assert_eq!(spell_string("a b // c", false, false), "|a b // c");
        assert_eq!(spell_string("a // b", false, false), "(:\n    |a // b\n)");
        assert_eq!(spell_string(" padded", false, false), "| padded");
        assert_eq!(spell_string("a\n", false, false), "(:\n    |a\n    |\n)");
        assert_eq!(spell_string("a\r", false, false), "(:\n    |a\r\r\n)");
    }

    #[test]
    fn a_full_line_string_is_not_used_where_text_follows() {
        assert_eq!(spell_string("a, b", true, true), "(:\n    |a, b\n)");
    }

    #[test]
    fn a_key_takes_a_quote_that_it_does_not_hold() {
        assert_eq!(quote_for("a b"), Some('"'));
        assert_eq!(quote_for("a \"b\""), Some('\''));
        assert_eq!(quote_for("'a' \"b\""), None);
        assert_eq!(quote_for("a\nb"), None);
    }
}
