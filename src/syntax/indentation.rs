//! What the indentation of a faulty text says about its structure.
//!
//! After a syntax error the brackets cannot be trusted, so `recovery.rs` asks these functions which
//! lines belong together.

use super::AsciiSearch;
use crate::scan::{self, Cursor, is_blank};

/// The start of a line.
#[derive(Clone, Copy)]
pub(super) struct Line {
    /// How many spaces and tabs the line starts with.
    pub indent: usize,
    /// The offset of the first byte after the indentation.
    pub content_start: usize,
    /// The byte at `content_start`.
    first_byte: u8,
}

impl Line {
    /// Returns the line that holds the offset `at`.
    #[inline(never)]
    pub fn at(cursor: &Cursor<'_>, at: usize) -> Self {
        let start = cursor.line_start(at);
        let indent = cursor.bytes()[start..].iter().take_while(|&&byte| is_blank(byte)).count();
        let content_start = start + indent;
        Self { indent, content_start, first_byte: cursor.byte(content_start) }
    }

    /// Returns the first line after the offset `at` that is neither blank nor a comment.
    #[inline(never)]
    pub fn after(cursor: &Cursor<'_>, at: usize) -> Option<Self> {
        let mut cursor = cursor.at(at);
        loop {
            cursor.skip_line();
            if !cursor.eat_newline() {
                return None;
            }

            let start = cursor.pos;
            cursor.skip_blanks();
            if !cursor.at_line_end() && !cursor.starts_with("#") && !cursor.starts_with("//") {
                let indent = cursor.pos - start;
                return Some(Self { indent, content_start: cursor.pos, first_byte: cursor.peek() });
            }
        }
    }

    fn starts_with_closer(self) -> bool {
        matches!(self.first_byte, b')' | b']' | b'}')
    }

    /// Whether this line starts with a closer and has the same indentation as `opening_line`.
    fn closes(self, opening_line: Self) -> bool {
        self.starts_with_closer() && self.indent == opening_line.indent
    }

    /// Whether this line continues what `outer` started. A `|` line is part of a multiline string
    /// however it is indented.
    fn is_inside(self, outer: Self) -> bool {
        self.indent > outer.indent || self.first_byte == b'|'
    }
}

/// Whether nothing but a comment follows the bracket at `open` on its line.
#[inline(never)]
pub(super) fn opener_ends_line(cursor: &Cursor<'_>, open: usize) -> bool {
    let after = cursor.past_blanks(open + 1);
    after.at_line_end() || after.starts_with("#") || after.starts_with("/")
}

/// Whether the cursor is at the start of a later line that looks like the next member after the
/// one at `member_start`.
#[inline(never)]
pub(super) fn is_at_next_member(cursor: &Cursor<'_>, member_start: usize) -> bool {
    let line = Line::at(cursor, cursor.pos);
    line.content_start == cursor.pos
        && line.content_start > member_start
        && !cursor.at_line_end()
        && !line.starts_with_closer()
        && !line.is_inside(Line::at(cursor, member_start))
}

/// Whether the wrong closer at the cursor, if there is one, is meant to close the bracket at `open`.
/// One that is indented less than that bracket is left for a container further out.
#[inline(never)]
pub(super) fn is_at_own_closer(cursor: &Cursor<'_>, open: usize) -> bool {
    !cursor.at_end() && Line::at(cursor, cursor.pos).indent >= Line::at(cursor, open).indent
}

/// Finds a `{` or `[` that ends the rest of the cursor's line, apart from a comment. It counts only
/// if the next line confirms that it opens a container, by being indented or by closing it.
#[inline(never)]
pub(super) fn trailing_opener(cursor: &Cursor<'_>) -> Option<usize> {
    let code = scan::before(scan::before(cursor.rest_of_line(), " //"), " #").trim_end();
    if !code.ends_with_any("{[") {
        return None;
    }

    let line = Line::at(cursor, cursor.pos);
    let next = Line::after(cursor, cursor.pos)?;
    let is_confirmed = next.indent > line.indent || next.closes(line);
    is_confirmed.then_some(cursor.pos + code.len() - 1)
}

/// The two sides of the place where a run of indented lines ends.
struct Dedent {
    /// The last line of the run, unless the run is empty.
    last_inside: Option<Line>,
    /// The line after the run, unless the text ends.
    first_outside: Option<Line>,
}

impl Dedent {
    /// Follows the lines after the cursor's for as long as they are inside `outer`.
    #[inline(never)]
    fn find(cursor: &Cursor<'_>, outer: Line) -> Self {
        let mut last_inside = None;
        let mut next = Line::after(cursor, cursor.pos);
        while let Some(line) = next
            && line.is_inside(outer)
        {
            last_inside = Some(line);
            next = Line::after(cursor, line.content_start);
        }
        Self { last_inside, first_outside: next }
    }
}

/// Moves the cursor to the end of the lines that are indented under `first_line`, and of the closer
/// that ends them. The cursor stays where it is if there are no such lines.
#[inline(never)]
pub(super) fn skip_continuation_lines(cursor: &mut Cursor<'_>, first_line: Line) {
    let Dedent { last_inside, first_outside } = Dedent::find(cursor, first_line);
    let has_indented_lines =
        last_inside.is_some() || Line::at(cursor, cursor.pos).indent > first_line.indent;

    // Without indented lines, a closer more likely belongs to the container around the member.
    // A `)` is the exception, because it ends a multiline string, which may be empty.
    let closer = first_outside
        .filter(|line| line.closes(first_line) && (has_indented_lines || line.first_byte == b')'));

    if let Some(last) = closer.or(last_inside) {
        cursor.pos = cursor.line_end(last.content_start);
    }
}

/// If the container that opens at `open` ends with the wrong kind of closer, moves the cursor to
/// the end of that closer's line and returns `true`.
#[inline(never)]
pub(super) fn skip_to_mismatched_closer(cursor: &mut Cursor<'_>, open: usize) -> bool {
    let opening_line = Line::at(cursor, open);
    let matching_closer = match cursor.byte(open) {
        b'(' => b')',
        b'[' => b']',
        _ => b'}',
    };

    match Dedent::find(cursor, opening_line).first_outside {
        Some(line) if line.closes(opening_line) && line.first_byte != matching_closer => {
            cursor.pos = cursor.line_end(line.content_start);
            true
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns what is left of `text` after the continuation lines of its first line.
    fn after_continuation_lines(text: &str) -> &str {
        let mut cursor = Cursor::new(text);
        let first_line = Line::at(&cursor, 0);
        cursor.skip_line();
        skip_continuation_lines(&mut cursor, first_line);
        cursor.rest()
    }

    #[test]
    fn a_member_takes_its_indented_lines_and_their_closer() {
        assert_eq!(after_continuation_lines("a\n  b\n\n# note\n  c\n}\nd"), "\nd");
        assert_eq!(after_continuation_lines("a\n|text\nd"), "\nd");
    }

    #[test]
    fn a_member_of_one_line_takes_only_the_closer_of_a_string() {
        assert_eq!(after_continuation_lines("a\n}\nd"), "\n}\nd");
        assert_eq!(after_continuation_lines("a\n)\nd"), "\nd");
    }

    #[test]
    fn a_trailing_opener_needs_the_next_line_to_confirm_it() {
        assert_eq!(trailing_opener(&Cursor::new("a { // note\n  b")), Some(2));
        assert_eq!(trailing_opener(&Cursor::new("a [\n]")), Some(2));
        assert_eq!(trailing_opener(&Cursor::new("a {\nb")), None);
    }

    #[test]
    fn only_the_wrong_kind_of_closer_is_mismatched() {
        assert!(skip_to_mismatched_closer(&mut Cursor::new("{\n  1\n]"), 0));
        assert!(!skip_to_mismatched_closer(&mut Cursor::new("{\n  1\n}"), 0));
    }
}
