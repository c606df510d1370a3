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
//!
//! `next_string` walks through the text, and `string_at` picks the function that knows each habit.
//! Those functions take a cursor at the opener, and return where the string ends and how that is
//! known. If they return `None`, the text there is no opener after all.
//!
//! | Opener | Habit of | Function |
//! | --- | --- | --- |
//! | Three quotes | TOML | `triple_quoted` |
//! | One quote or backtick | YAML, .env files | `quoted` |
//! | `\` at the end of a line | Shells, property files | `continued_by_backslash` |
//! | `(:`, or `(` at the end of a line | NESL | `in_parentheses` |
//! | `<<END` | Shells | `heredoc` |
//! | A bar or `>` at the end of a line | YAML | `indented_block` |

use alloc::vec::Vec;

use super::AsciiSearch;
use super::indentation::Line;
use crate::error::Error;
use crate::scan::{self, Cursor, Set, is_blank};

const CLOSER_OR_LINE_END: Set = Set::of(b")\n\r", &[]);

/// The bytes after which a value can start, besides a line end.
const BYTES_BEFORE_VALUE: &[u8] = b"=:,;([{ \t";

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
    ClosedWithBars,
    /// The string has a closer.
    Closed,
    /// The string consists of the lines that are indented under its opener.
    Dedent,
    /// The string has no closer, so its `end` is only as far as it could go: the end of the text,
    /// or of the next line after a backslash.
    Unclosed,
}

/// Finds a closed string that opens between `from` and the end of the cursor's line, and that ends
/// on a later line than the cursor's. Returns the offset after its closer.
///
/// The cursor is where the parser has failed, and `from` is the start of the faulty member.
pub(super) fn end_of_string_around(cursor: &Cursor<'_>, from: usize) -> Option<usize> {
    let line_end = cursor.line_end(cursor.pos);
    let mut search = cursor.at(from);
    while let Some(string) = next_string(&mut search, line_end) {
        if matches!(string.ending, Ending::Dedent | Ending::Unclosed) {
            return None;
        }
        if string.end > line_end {
            return Some(string.end);
        }
    }
    None
}

/// Removes the fix of each error in what may be a string, or before it on the line of its opener.
/// In an indented block, it also removes all errors but the first. `cursor` is at the start of the
/// text that `errors` are about.
///
/// ```text
/// script = |      opens an indented block
///   cd /tmp       if this is the first error, it stays, without its fix
///   make all      a further error is removed
/// port 80         an error after the block stays, with its fix
/// ```
#[cold]
pub(super) fn quiet_errors_in_strings(cursor: Cursor<'_>, errors: &mut Vec<Error>) {
    let strings = strings_to_protect(cursor, errors);

    let mut last_faulty_string = None;
    for error in core::mem::take(errors) {
        let Some(index) = index_of_string_at(&strings, error.span_start()) else {
            errors.push(error);
            continue;
        };

        // Only an indented block has errors to remove. Recovery skips a closed string at its first
        // error, and an unclosed one is only a guess, so its errors may be real. The first error
        // in a block has to stay whichever line it is on, since the opener may be valid, as
        // `a = |` is in NESL.
        let is_further_error_in_block =
            last_faulty_string == Some(index) && strings[index].ending == Ending::Dedent;
        if !is_further_error_in_block {
            errors.push(error.without_fix());
        }
        last_faulty_string = Some(index);
    }
}

/// The strings whose content a fix could change, from the cursor to the line of the last of
/// `errors`. The `start` of each is moved back to the start of its opener's line.
fn strings_to_protect(mut cursor: Cursor<'_>, errors: &[Error]) -> Vec<LongString> {
    let mut last_error_start = 0;
    for error in errors {
        last_error_start = last_error_start.max(error.span_start());
    }
    let limit = cursor.line_end(last_error_start.min(cursor.text.len()));

    let mut strings = Vec::new();
    while let Some(string) = next_string(&mut cursor, limit) {
        if string.ending != Ending::ClosedWithBars {
            strings.push(LongString { start: cursor.line_start(string.start), ..string });
        }
    }
    strings
}

/// The index of the first of `strings` that holds `offset` or ends there. `strings` must be in the
/// order of the text.
fn index_of_string_at(strings: &[LongString], offset: usize) -> Option<usize> {
    let index = strings.partition_point(|string| string.end < offset);
    let string = strings.get(index)?;
    if string.start <= offset { Some(index) } else { None }
}

/// Moves the cursor past the next string of several lines that opens before `limit`.
///
/// Comments, and strings that are closed on their own line, are passed over as a whole. So the `<<`
/// in `a = "x <<END"` and the quote in `# 'tis` open nothing.
fn next_string(cursor: &mut Cursor<'_>, limit: usize) -> Option<LongString> {
    // Most openers count only where a value can start, so the quote in `it's` is none.
    let mut may_start_value = true;
    while cursor.pos < limit {
        if cursor.eat_newline() {
            may_start_value = true;
            continue;
        }

        let first_byte = cursor.peek();
        if let Some(string) = string_at(cursor, may_start_value) {
            cursor.pos = string.end;
            let spans_lines = cursor.slice(string.start..string.end).contains_any("\n\r");
            if spans_lines || string.ending == Ending::Unclosed {
                return Some(string);
            }
        } else if starts_free_text(cursor, may_start_value) {
            cursor.skip_line();
        } else {
            cursor.pos += 1;
        }
        may_start_value = BYTES_BEFORE_VALUE.contains(&first_byte);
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
    (cursor.text.len(), Ending::Unclosed)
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
    let mut closer = cursor.at(cursor.pos + 1);
    let mut spans_lines = false;
    while closer.peek() != quote {
        if closer.at_end() {
            return unclosed(cursor);
        }
        spans_lines |= closer.at_line_end();
        closer.pos += if starts_escape(&closer, quote) { 2 } else { 1 };
    }

    // If a closing quote has been forgotten, the quote that was found opens another entry's value:
    //
    //     a = "x
    //     b = "y"
    let end = closer.pos + 1;
    if spans_lines && (!ends_member(cursor.at(end)) || opens_own_value(&closer)) {
        return unclosed(cursor);
    }
    (end, Ending::Closed)
}

/// Whether the cursor is at a backslash that escapes another one, or the string's `quote`. No other
/// escape matters for finding the end of a string.
fn starts_escape(cursor: &Cursor<'_>, quote: u8) -> bool {
    if cursor.peek() != b'\\' {
        return false;
    }
    let next = cursor.byte(cursor.pos + 1);
    if next == quote {
        // The last quote of `"C:\dir\"` ends its line, and so more likely the string too.
        return !ends_member(cursor.at(cursor.pos + 2));
    }
    next == b'\\'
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

    // If the next line ends in a backslash too, the string stops before it, and the next search
    // finds it as an opener. Following them all from each faulty line would take quadratic time.
    let last_byte_at = next_line_end - 1;
    let end = if cursor.byte(last_byte_at) == b'\\' { last_byte_at } else { next_line_end };
    (end, Ending::Unclosed)
}

/// The lines between `(:`, or a `(` that ends its line, and a `)` that starts its line. This is
/// NESL's multiline string, perhaps with its colon or the `|` of its lines forgotten.
fn in_parentheses(cursor: &Cursor<'_>) -> Option<(usize, Ending)> {
    let mut line = cursor.at(cursor.pos + "(".len());
    let has_colon = line.eat(":");
    if !has_colon && !line.at_line_end() {
        return None;
    }

    // `(:smile:)` is closed on its own line, but the `)` in `(: // see (a)` is part of a comment.
    line.skip_blanks();
    let is_closed_on_same_line =
        !line.starts_with("//") && line.byte(line.find(CLOSER_OR_LINE_END, line.pos)) == b')';
    if is_closed_on_same_line {
        return None;
    }
    line.skip_line();

    let mut ending = Ending::ClosedWithBars;
    while line.eat_newline() {
        line.skip_blanks();
        if line.eat(")") {
            return Some((line.pos, ending));
        }

        let content = take_line(&mut line);
        if !content.starts_with_any("|") {
            ending = Ending::Closed;
            // This line opens another string, to which the next `)` belongs.
            if scan::contains(content, "(:") || content.ends_with_any("(") {
                break;
            }
        }
    }
    // Without the colon and a closer, these are more likely parentheses of code.
    if has_colon { Some(unclosed(cursor)) } else { None }
}

/// A shell's `<<END`, up to the line that holds only `END`.
fn heredoc(cursor: &Cursor<'_>) -> Option<(usize, Ending)> {
    let mut line = *cursor;
    let name = take_heredoc_opener(&mut line)?;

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

/// Moves the cursor past an opener such as `<<END`, `<<-'END'` or `<<~"END"`, and returns the name
/// `END`. The opener has to end its line, or it is more likely a shift, as in `a <<b + 1`.
fn take_heredoc_opener<'de>(cursor: &mut Cursor<'de>) -> Option<&'de str> {
    if !cursor.eat("<<") {
        return None;
    }
    while matches!(cursor.peek(), b'-' | b'~' | b'\'' | b'"') {
        cursor.pos += 1;
    }
    let name = cursor.word();
    cursor.pos += name.len();
    if matches!(cursor.peek(), b'\'' | b'"') {
        cursor.pos += 1;
    }

    if !name.starts_with(char::is_alphabetic) || !cursor.at_line_end() {
        return None;
    }
    Some(name)
}

/// The lines that are indented under YAML's `|` or `>`, which may have a `-` or `+` after it. The
/// opener has to end a line that has other text before it, as in `script: |`, and at least one line
/// has to be indented under it.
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
        assert_eq!(first("a = (:\n  |it's\n)\n"), Some(("(:\n  |it's\n)", Ending::ClosedWithBars)));
    }

    #[test]
    fn a_string_without_a_closer_runs_as_far_as_it_could() {
        assert_eq!(first("a = \"x\nb = \"y\""), Some(("\"x\nb = \"y\"", Ending::Unclosed)));
        assert_eq!(first("a = x \\\ny\nb = 1"), Some(("\\\ny", Ending::Unclosed)));
        assert_eq!(first("a: >-\n  x\n\n  y\nb: 1"), Some((">-\n  x\n\n  y", Ending::Dedent)));
    }

    #[test]
    fn quotes_in_words_and_comments_open_nothing() {
        for text in ["a = it's\nb = 'c'", "# 'tis\na = 1 // \"\nb = |say \"\n", "a = |\nb = 1"] {
            assert_eq!(first(text), None, "{text}");
        }
    }
}
