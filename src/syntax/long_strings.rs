//! Finds text that may be meant as a string of several lines, in the habits of other formats.
//!
//! ```text
//! script = """        <- one mistake, in a format without triple quotes
//! x = y               <- no entry, so it gets neither an error nor a fix
//! """
//! ```
//!
//! The search goes by the text alone, since the grammar at hand does not know these strings. It
//! never decides whether a text is valid, only which further errors and fixes are offered.
//!
//! Recovery uses it twice. At an error, `end_of_string_around` lets the parser skip a string that
//! has a closer. After the parse, `quiet_errors_in_strings` takes away the fixes that could change
//! the content of a string.

use alloc::vec::Vec;

use super::AsciiSearch;
use super::indentation::Line;
use crate::error::Error;
use crate::scan::{self, Cursor, Set, is_blank};

const CLOSER_OR_LINE_END: Set = Set::of(b")\n\r", &[]);

/// Text that may be a string of several lines.
#[derive(Clone, Copy, Debug, PartialEq)]
struct LongString {
    /// The offset of its opener.
    start: usize,
    /// The offset after its last byte.
    end: usize,
    ending: Ending,
}

/// How the end of a [`LongString`] is known.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Ending {
    /// The string has a closer, and each line starts with `|`, as between NESL's `(:` and `)`. Its
    /// content is not in doubt, so the errors on its lines keep their fixes.
    Marked,
    /// The string has a closer.
    Closed,
    /// The string consists of the lines that are indented under its opener.
    Dedent,
    /// The string has no closer, so its `end` is only as far as it could go: the end of the text,
    /// or of the next line after a backslash.
    Open,
}

/// Finds a closed string that opens between `from` and the end of the cursor's line, and that ends
/// on a later line than the cursor's. Returns the offset after its closer.
///
/// The cursor is where the parser has failed, and `from` is the start of the faulty member.
pub(super) fn end_of_string_around(cursor: &Cursor<'_>, from: usize) -> Option<usize> {
    let line_end = cursor.line_end(cursor.pos);
    let mut search = cursor.at(from);
    while let Some(string) = next_string(&mut search, line_end) {
        if matches!(string.ending, Ending::Dedent | Ending::Open) {
            return None;
        }
        if string.end > line_end {
            return Some(string.end);
        }
    }
    None
}

/// Removes each fix that touches a line of what may be a string, and all errors but the first in an
/// indented block. `cursor` is at the start of the text that `errors` are about.
#[cold]
pub(super) fn quiet_errors_in_strings(mut cursor: Cursor<'_>, errors: &mut Vec<Error>) {
    let mut last_error = 0;
    for error in errors.iter() {
        last_error = last_error.max(error.span_start());
    }
    let limit = cursor.line_end(last_error.min(cursor.text.len()));

    let mut strings = Vec::new();
    while let Some(string) = next_string(&mut cursor, limit) {
        if string.ending != Ending::Marked {
            strings.push(LongString { start: cursor.line_start(string.start), ..string });
        }
    }

    let mut last_faulty = None;
    for error in core::mem::take(errors) {
        let at = error.span_start();
        let index = strings.partition_point(|string| string.end < at);
        if index == strings.len() || at < strings[index].start {
            errors.push(error);
            continue;
        }

        // Recovery skips a closed string at its first error, but never an indented block. Its
        // opener may even be valid, as `a = |` is in NESL, so the first error can be on any of its
        // lines and has to stay. An `Open` string is only a guess, and keeps all its errors.
        if last_faulty != Some(index) || strings[index].ending != Ending::Dedent {
            errors.push(error.without_fix());
        }
        last_faulty = Some(index);
    }
}

/// Moves the cursor past the next string of several lines that opens before `limit`.
fn next_string(cursor: &mut Cursor<'_>, limit: usize) -> Option<LongString> {
    // An opener counts only where a value can start, so the quote in `it's` is none.
    let mut may_start_value = true;
    while cursor.pos < limit {
        if cursor.eat_newline() {
            may_start_value = true;
            continue;
        }

        let byte = cursor.peek();
        if let Some(string) = string_at(cursor, may_start_value) {
            cursor.pos = string.end;
            let spans_lines = cursor.slice(string.start..string.end).contains_any("\n\r");
            if spans_lines || string.ending == Ending::Open {
                return Some(string);
            }
        } else if starts_free_text(cursor, may_start_value) {
            cursor.skip_line();
        } else {
            cursor.pos += 1;
        }
        may_start_value = b"=:,;([{ \t".contains(&byte);
    }
    None
}

/// Whether a comment or a `|` string takes the rest of the cursor's line, quotes and all.
fn starts_free_text(cursor: &Cursor<'_>, may_start_value: bool) -> bool {
    let is_comment = (cursor.starts_with("#") || cursor.starts_with("//"))
        && (cursor.starts_line(cursor.pos) || is_blank(cursor.byte(cursor.pos - 1)));
    is_comment || (may_start_value && cursor.peek() == b'|')
}

/// The string that opens at the cursor, which may also end on the same line.
fn string_at(cursor: &Cursor<'_>, may_start_value: bool) -> Option<LongString> {
    let (end, ending) = match cursor.peek() {
        b'"' | b'\'' if cursor.starts_with("\"\"\"") || cursor.starts_with("'''") => {
            triple_quoted(cursor)
        }
        b'\\' if cursor.newline_len(cursor.pos + 1) > 0 => continued_by_backslash(cursor),
        _ if !may_start_value => return None,
        b'"' | b'\'' | b'`' => quoted(cursor),
        b'(' => in_parentheses(cursor)?,
        b'<' => heredoc(cursor)?,
        b'|' | b'>' => indented_block(cursor)?,
        _ => return None,
    };
    Some(LongString { start: cursor.pos, end, ending })
}

/// Moves the cursor to the end of its line, and returns the text that it has passed.
fn take_line<'de>(cursor: &mut Cursor<'de>) -> &'de str {
    let line = cursor.rest_of_line();
    cursor.pos += line.len();
    line
}

/// The extent of a string that is never closed, and so may take all the rest.
fn unclosed(cursor: &Cursor<'_>) -> (usize, Ending) {
    (cursor.text.len(), Ending::Open)
}

/// TOML's `"""` and `'''`.
fn triple_quoted(cursor: &Cursor<'_>) -> (usize, Ending) {
    let (quotes, rest) = cursor.rest().split_at("'''".len());
    match scan::find(rest, quotes) {
        Some(content_len) => (cursor.pos + content_len + 2 * quotes.len(), Ending::Closed),
        None => unclosed(cursor),
    }
}

/// A string in one pair of quotes, which may span lines in YAML and in .env files.
fn quoted(cursor: &Cursor<'_>) -> (usize, Ending) {
    let quote = cursor.peek();
    let mut after = cursor.at(cursor.pos + 1);
    let mut spans_lines = false;
    while after.peek() != quote {
        if after.at_end() {
            return unclosed(cursor);
        }
        spans_lines |= after.at_line_end();

        // The quote of `"C:\dir\"` ends its line, and so more likely the string too.
        let is_escape = after.peek() == b'\\'
            && (after.byte(after.pos + 1) == b'\\'
                || (after.byte(after.pos + 1) == quote && !ends_member(after.at(after.pos + 2))));
        after.pos += if is_escape { 2 } else { 1 };
    }

    // If a closing quote has been forgotten, the next quote opens the value of another entry.
    let end = after.pos + 1;
    if spans_lines && (!ends_member(cursor.at(end)) || opens_own_value(&after)) {
        return unclosed(cursor);
    }
    (end, Ending::Closed)
}

/// Whether the quote at the cursor follows `= ` or `: `, as the opener of a value does.
fn opens_own_value(cursor: &Cursor<'_>) -> bool {
    let before = cursor.text_before();
    before.ends_with("= ") || before.ends_with(": ")
}

/// Whether at most a separator and a comment are left on the cursor's line.
fn ends_member(mut cursor: Cursor<'_>) -> bool {
    if matches!(cursor.peek(), b',' | b';') {
        cursor.pos += 1;
    }
    cursor.skip_blanks();
    cursor.at_line_end() || cursor.starts_with("# ") || cursor.starts_with("// ")
}

/// A line that ends in a backslash goes on in the next one, in shells and property files.
fn continued_by_backslash(cursor: &Cursor<'_>) -> (usize, Ending) {
    let backslash_end = cursor.pos + 1;
    let next_line_end = cursor.line_end(backslash_end + cursor.newline_len(backslash_end));

    // A further backslash is left for the next search. Following them all from each faulty line
    // would take quadratic time.
    let goes_on = cursor.byte(next_line_end - 1) == b'\\';
    (next_line_end - usize::from(goes_on), Ending::Open)
}

/// The lines between `(:`, or a `(` that ends its line, and a `)` that starts its line. This is
/// NESL's multiline string, perhaps with its colon or the `|` of its lines forgotten.
fn in_parentheses(cursor: &Cursor<'_>) -> Option<(usize, Ending)> {
    let mut line = cursor.at(cursor.pos + "(".len());
    let has_colon = line.eat(":");
    if !has_colon && !line.at_line_end() {
        return None;
    }
    // `(:smile:)` is closed on its own line.
    line.skip_blanks();
    if !line.starts_with("//") && line.byte(line.find(CLOSER_OR_LINE_END, line.pos)) == b')' {
        return None;
    }
    line.skip_line();

    let mut ending = Ending::Marked;
    while line.eat_newline() {
        line.skip_blanks();
        if line.eat(")") {
            return Some((line.pos, ending));
        }

        let content = take_line(&mut line);
        if !content.starts_with_any("|") {
            ending = Ending::Closed;
            // Any further `)` belongs to the string that opens here.
            if scan::contains(content, "(:") || content.ends_with_any("(") {
                break;
            }
        }
    }
    // Without the colon and a closer, these are more likely parentheses of code.
    has_colon.then(|| unclosed(cursor))
}

/// A shell's `<<END`, up to the line that holds only `END`.
fn heredoc(cursor: &Cursor<'_>) -> Option<(usize, Ending)> {
    let mut line = *cursor;
    if !line.eat("<<") {
        return None;
    }
    while matches!(line.peek(), b'-' | b'~' | b'\'' | b'"') {
        line.pos += 1;
    }
    let name = line.word();
    line.pos += name.len();
    if matches!(line.peek(), b'\'' | b'"') {
        line.pos += 1;
    }
    if !name.starts_with(char::is_alphabetic) || !line.at_line_end() {
        return None;
    }

    while line.eat_newline() {
        let content = take_line(&mut line);
        if scan::trim(content) == name {
            return Some((line.pos, Ending::Closed));
        }
        // Stopping at the next opener keeps the search linear in a text that has many.
        if scan::contains(content, "<<") {
            break;
        }
    }
    Some(unclosed(cursor))
}

/// The lines that are indented under YAML's `|` or `>`.
fn indented_block(cursor: &Cursor<'_>) -> Option<(usize, Ending)> {
    let mut line = cursor.at(cursor.pos + 1);
    if matches!(line.peek(), b'-' | b'+') {
        line.pos += 1;
    }
    line.skip_blanks();
    if !line.at_line_end() || cursor.starts_line(cursor.pos) {
        return None;
    }

    let outer_indent = Line::at(cursor, cursor.pos).indent;
    let mut end = None;
    while line.eat_newline() {
        let indent = Line::at(&line, line.pos).indent;
        let content = take_line(&mut line);
        if scan::trim(content).is_empty() {
            continue;
        }
        if indent <= outer_indent {
            break;
        }
        end = Some(line.pos);
    }
    Some((end?, Ending::Dedent))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text and the ending of the first string of several lines in `text`.
    fn first(text: &str) -> Option<(&str, Ending)> {
        let string = next_string(&mut Cursor::new(text), text.len())?;
        Some((&text[string.start..string.end], string.ending))
    }

    #[test]
    fn a_string_runs_to_its_closer() {
        for string in ["'''\nx\n'''", "\"x\ny = \\\"z\\\" w\"", "<<-'END'\nx\n  END", "(:\n\n)"] {
            let text = alloc::format!("é = 'a'\nb = {string}\nc = 1");
            assert_eq!(first(&text), Some((string, Ending::Closed)));
        }
        assert_eq!(first("a = (:\n  |it's\n)\n"), Some(("(:\n  |it's\n)", Ending::Marked)));
    }

    #[test]
    fn a_string_without_a_closer_runs_as_far_as_it_could() {
        assert_eq!(first("a = \"x\nb = \"y\""), Some(("\"x\nb = \"y\"", Ending::Open)));
        assert_eq!(first("a = x \\\ny\nb = 1"), Some(("\\\ny", Ending::Open)));
        assert_eq!(first("a: >-\n  x\n\n  y\nb: 1"), Some((">-\n  x\n\n  y", Ending::Dedent)));
    }

    #[test]
    fn quotes_in_words_and_comments_open_nothing() {
        for text in ["a = it's\nb = 'c'", "# 'tis\na = 1 // \"\nb = |say \"\n", "a = |\nb = 1"] {
            assert_eq!(first(text), None, "{text}");
        }
    }
}
