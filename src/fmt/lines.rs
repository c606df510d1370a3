//! Writing line ends and multiline strings, for the formatter and for code that edits a text.

use alloc::string::String;

use crate::scan::{self, Cursor};

/// Ends the last line of `out` with `newline`.
///
/// If the line's own text ends in a CR, a lone LF would make that CR part of the line end. Such a
/// line gets CRLF, which keeps its text whole.
#[inline]
pub(crate) fn push_newline(out: &mut String, newline: &str) {
    if newline == "\n" && out.ends_with('\r') {
        out.push_str("\r\n");
    } else {
        out.push_str(newline);
    }
}

/// Appends the multiline string that is the rest of `token`, without any blank lines in it.
///
/// The closing `)` is indented by `margin`, and the other lines by `margin` and one `unit`. Lines
/// end with `newline`, or as they do in the token if that is `None`.
pub(super) fn push_multiline_string(
    out: &mut String,
    mut token: Cursor<'_>,
    margin: &str,
    unit: &str,
    newline: Option<&str>,
) {
    loop {
        let line = token.take_to(token.line_end(token.pos));
        // Blanks at the end of a `|` line are part of the string.
        out.push_str(if line.starts_with('|') { line } else { scan::trim(line) });

        let own_newline = token.take_to(token.pos + token.newline_len(token.pos));
        if own_newline.is_empty() {
            return;
        }
        push_newline(out, newline.unwrap_or(own_newline));

        token.skip_blanks();
        while token.eat_newline() {
            token.skip_blanks();
        }

        out.push_str(margin);
        if token.rest() != ")" {
            out.push_str(unit);
        }
    }
}

/// Adapts a canonical multiline string to a place in another text. There, its first line is
/// indented by `margin`, one level is `unit`, and lines end with `newline`.
pub(crate) fn reindented(token: &str, margin: &str, unit: &str, newline: &str) -> String {
    let mut out = String::new();
    push_multiline_string(&mut out, Cursor::with_newline(token, "\n"), margin, unit, Some(newline));
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_ends_in_cr_keeps_it() {
        let mut out = String::from("|a\r");
        push_newline(&mut out, "\n");
        assert_eq!(out, "|a\r\r\n");
    }

    #[test]
    fn a_multiline_string_takes_the_layout_of_its_new_place() {
        let moved = reindented("(:\n    |a \n    |b\n)", "\t", "  ", "\r\n");
        assert_eq!(moved, "(:\r\n\t  |a \r\n\t  |b\r\n\t)");
    }
}
