//! The fast path for a string whose lines are all framed alike.
//!
//! Between the contents of two lines stands a *separator*: what ends one line, the line end, the
//! indentation, and what starts the next line. In most strings it is the same bytes each time:
//!
//! ```text
//!     <first line>
//!     <second line>       the separator is ">\n    <"
//!     <third line>
//! ```
//!
//! A search for the end of each line would have to wait for the search before it. So the line ends
//! of 64 bytes are taken from one bit mask, and each line then costs a comparison and a copy.

use alloc::string::String;

use super::append::push_run;
use super::set::TYPICAL_LINE_LEN;
use super::{Cursor, Set, same_bytes};

const LF: Set = Set::of(b"\n", &[]);

/// Appends each line that is followed by `separator` to `out`, with an LF after it.
///
/// The cursor has to be at the content of a line, and ends at the content of the first line that
/// was not appended. The caller has to read that line itself: it may be the last one, be framed
/// differently, or just be close to the end of the text.
pub(crate) fn join_lines(cursor: &mut Cursor<'_>, separator: &str, out: &mut String) {
    let separator = separator.as_bytes();
    let Some(lf_offset) = only_lf(separator) else { return };
    let text = cursor.text;
    let bytes = text.as_bytes();

    let mut start = cursor.pos;
    let mut window_start = start;
    'windows: while let Some(window) = bytes.get(window_start..).and_then(<[u8]>::first_chunk) {
        let mut line_feeds = LF.mask(window);
        while line_feeds != 0 {
            let lf = window_start + line_feeds.trailing_zeros() as usize;
            line_feeds &= line_feeds - 1;

            let end = lf.wrapping_sub(lf_offset);
            let Some(line) = text.get(start..end) else { break 'windows };
            let Some(after) = bytes.get(end..end + separator.len()) else { break 'windows };
            // A CR before an LF belongs to the line end, in a text that mixes both kinds.
            if !same_bytes(after, separator) || line.ends_with('\r') {
                break 'windows;
            }
            push_run(out, text, line, b'\n');
            start = end + separator.len();
        }
        window_start += TYPICAL_LINE_LEN;
    }
    cursor.pos = start;
}

/// Where the LF is in `separator`, if it has exactly one.
fn only_lf(separator: &[u8]) -> Option<usize> {
    let first = separator.iter().position(|&byte| byte == b'\n')?;
    if separator[first + 1..].contains(&b'\n') { None } else { Some(first) }
}

#[cfg(test)]
mod tests {
    use alloc::{format, string::String};

    use super::{Cursor, join_lines};

    /// The lines that are joined, and the line at which the cursor stops.
    fn join(text: &str, separator: &str) -> (String, String) {
        let padded = format!("{text}\n{}", " ".repeat(200));
        let mut cursor = Cursor::new(&padded);
        let mut out = String::new();
        join_lines(&mut cursor, separator, &mut out);
        (out, cursor.rest().lines().next().unwrap().into())
    }

    #[test]
    fn lines_of_any_length_are_joined() {
        for len in 0..150 {
            let line = "é".repeat(len);
            let text = format!("{line}>\n <>\n <{line}>\n <last>");
            assert_eq!(join(&text, ">\n <"), (format!("{line}\n\n{line}\n"), "last>".into()));
        }
    }

    #[test]
    fn joining_stops_before_another_separator() {
        assert_eq!(join("a\n |b\n  |c", "\n |"), ("a\n".into(), "b".into()));
        assert_eq!(join("a\n |b\r\n |c", "\n |"), ("a\n".into(), "b".into()));
        assert_eq!(join("a\r\n |b\n |c", "\r\n |"), ("a\n".into(), "b".into()));
    }

    #[test]
    fn the_end_of_a_line_cannot_overlap_its_start() {
        assert_eq!(join("a'\n'\n'b'", "'\n'"), ("a\n".into(), String::new()));
    }
}
