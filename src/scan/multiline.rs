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
use super::set::MASK_LEN;
use super::{Cursor, Set};

const LF: Set = Set::of(b"\n", &[]);

/// A longer separator, which takes deep indentation, is left to the caller's line-by-line loop.
const MAX_SEPARATOR_LEN: usize = 32;

/// Appends each line that is followed by `separator` to `out`, with an LF after it.
///
/// The cursor has to be at the content of a line, and ends at the content of the first line that
/// was not appended. The caller has to read that line itself: it may be the last one, be framed
/// differently, or just be close to the end of the text.
pub(crate) fn join_lines(cursor: &mut Cursor<'_>, separator: &str, out: &mut String) {
    let Some(separator) = Separator::new(separator.as_bytes()) else { return };
    let text = cursor.text;
    let mut start = cursor.pos;

    // A window is the 64 positions at which a separator may start. The first is placed so that it
    // sees every LF from the cursor on. If that is before the start of the text, the offset wraps,
    // `area_around` finds nothing, and no line is joined.
    let mut window_start = start.wrapping_sub(separator.lf_offset);
    'windows: while let Some(area) = area_around(text, window_start) {
        let Some(at_line_feeds) = area[1 + separator.lf_offset..].first_chunk() else { break };
        let mut candidates = LF.mask::<MASK_LEN>(at_line_feeds);
        while candidates != 0 {
            let offset = candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;

            // `area` starts one byte before the window, so the byte at `end` is `area[1 + offset]`.
            let end = window_start + offset;
            // In a text that mixes LF and CRLF, a CR before the separator may be a line end's.
            let follows_cr = area[offset] == b'\r';
            // `end < start` if the separator would begin before the line's content. With the
            // separator `'\n'`, one quote between two LFs cannot both start and end a line.
            if end < start || follows_cr || !separator.starts(&area[1 + offset..]) {
                break 'windows;
            }
            push_run(out, text, start..end, b'\n');
            start = end + separator.len;
        }
        window_start += MASK_LEN;
    }
    cursor.pos = start;
}

/// All the bytes that one window needs: the byte before it, and room for a separator after it.
#[inline]
fn area_around(text: &str, window_start: usize) -> Option<&[u8; 1 + MASK_LEN + MAX_SEPARATOR_LEN]> {
    text.as_bytes().get(window_start.checked_sub(1)?..)?.first_chunk()
}

/// A separator in a form that can be compared without a branch on its length.
struct Separator {
    /// The bytes of the separator, and then zeros.
    padded: [u8; MAX_SEPARATOR_LEN],
    /// `0xff` for each byte of the separator, and then zeros.
    mask: [u8; MAX_SEPARATOR_LEN],
    len: usize,
    lf_offset: usize,
}

impl Separator {
    /// Returns `None` unless `bytes` is short and has exactly one LF.
    fn new(bytes: &[u8]) -> Option<Self> {
        let len = bytes.len();
        let lf_offset = bytes.iter().position(|&byte| byte == b'\n')?;
        if len > MAX_SEPARATOR_LEN || bytes[lf_offset + 1..].contains(&b'\n') {
            return None;
        }

        let mut padded = [0; MAX_SEPARATOR_LEN];
        padded[..len].copy_from_slice(bytes);
        let mut mask = [0; MAX_SEPARATOR_LEN];
        mask[..len].fill(0xff);
        Some(Self { padded, mask, len, lf_offset })
    }

    /// Whether `bytes` starts with the separator, and is at least as long as any separator.
    #[inline]
    fn starts(&self, bytes: &[u8]) -> bool {
        let Some(candidate) = bytes.first_chunk::<MAX_SEPARATOR_LEN>() else { return false };
        // There is no early return, so that the compiler uses vector instructions.
        let mut is_equal = true;
        for (index, byte) in candidate.iter().enumerate() {
            is_equal &= byte & self.mask[index] == self.padded[index];
        }
        is_equal
    }
}

#[cfg(test)]
mod tests {
    use alloc::{format, string::String};

    use super::{Cursor, join_lines};

    /// The lines that are joined, and the line at which the cursor stops.
    fn join(text: &str, separator: &str) -> (String, String) {
        let padded = format!("{separator}{text}\n{}", " ".repeat(200));
        let mut cursor = Cursor::new(&padded).at(separator.len());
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
    fn a_first_line_without_its_end_is_not_passed_over() {
        assert_eq!(join("\n <b>>\n <c", ">>\n <"), (String::new(), String::new()));
    }

    #[test]
    fn the_end_of_a_line_cannot_overlap_its_start() {
        assert_eq!(join("a'\n'\n'b'", "'\n'"), ("a\n".into(), String::new()));
    }
}
