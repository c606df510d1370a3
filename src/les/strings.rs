//! The quoted tokens that LES adds to JSON's strings: `'c'`, `` `name` `` and triple quotes.
//!
//! Each reader returns a slice of the input if the text stands there as it is. Otherwise it decodes
//! the text into `scratch`, by copying the runs of ordinary characters between the escapes.

use alloc::string::String;

use super::lex;
use crate::error::{Error, Result};
use crate::scan::quoted::{self, Escapes};
use crate::scan::{Cursor, Set, Text};

/// The bytes at which a run of ordinary characters between triple quotes may end.
const RUN_END: Set = Set::of(b"\"'\\\n\r", &[]);

/// Reads the text between the backquote or single quote at the cursor and the next one on its line.
pub(super) fn enclosed<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Text<'de>> {
    let open = cursor.pos;
    let quote = cursor.peek();
    debug_assert!(matches!(quote, b'`' | b'\''));
    cursor.pos += 1;

    scratch.clear();
    let mut run_start = cursor.pos;
    while cursor.peek() != quote {
        if cursor.at_line_end() {
            let quote = &cursor.text[open..=open];
            return Err(cursor.unclosed(open, quote, quote));
        }
        if cursor.peek() == b'\\' {
            scratch.push_str(&cursor.text[run_start..cursor.pos]);
            let escaped = if cursor.eat("\\`") { '`' } else { quoted::escape(cursor, Escapes::C)? };
            scratch.push(escaped);
            run_start = cursor.pos;
        } else {
            cursor.pos += 1;
        }
    }

    let last_run = &cursor.text[run_start..cursor.pos];
    cursor.pos += 1;
    Ok(finish_text(last_run, scratch))
}

/// Completes a text with its last run. If `scratch` is still empty, there was no escape, and that
/// run is the whole text.
fn finish_text<'de>(last_run: &'de str, scratch: &mut String) -> Text<'de> {
    if scratch.is_empty() {
        return Text::Borrowed(last_run);
    }
    scratch.push_str(last_run);
    Text::Copied
}

/// Reads a literal such as `'c'` or `'\n'`, whose text is exactly one character.
pub(super) fn character<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Text<'de>> {
    let start = cursor.pos;
    let text = enclosed(cursor, scratch)?;
    if text.resolve(scratch).parse::<char>().is_err() {
        let error = Error::syntax(start..cursor.pos, "single quotes hold exactly one character");
        return Err(quoted::with_double_quotes_hint(&cursor.at(start), error));
    }
    Ok(text)
}

/// Whether `"""` or `'''` is at the cursor.
#[inline]
pub(super) fn starts_triple_quoted(cursor: &Cursor<'_>) -> bool {
    cursor.starts_with("\"\"\"") || cursor.starts_with("'''")
}

/// Reads the string in triple quotes at the cursor.
///
/// Its line ends become LF, and each further line loses the indentation of the line on which the
/// string opens. This string is `"one\n  two"`:
///
/// ```text
///     text = """one
///       two""";
/// ```
pub(super) fn triple_quoted<'de>(
    cursor: &mut Cursor<'de>,
    scratch: &mut String,
) -> Result<Text<'de>> {
    let open = cursor.pos;
    let quotes = cursor.take_to(open + "'''".len());
    // The indentation is looked up only when a line ends. Otherwise many strings on one long line
    // would each search for its start.
    let mut indentation = None;

    scratch.clear();
    let mut run_start = cursor.pos;
    loop {
        cursor.pos = cursor.find(RUN_END, cursor.pos);
        let run_end = cursor.pos;
        if cursor.at_end() {
            return Err(cursor.unclosed(open, quotes, quotes));
        }
        if cursor.eat(quotes) {
            return Ok(finish_text(&cursor.text[run_start..run_end], scratch));
        }

        let replacement = if let Some(escaped) = eat_slashed_escape(cursor) {
            escaped
        } else if cursor.eat_newline() {
            let indentation = *indentation.get_or_insert_with(|| line_indentation(cursor, open));
            skip_indentation(cursor, indentation);
            // An LF with nothing to remove after it stays in the run, so the text can still borrow.
            if &cursor.text[run_end..cursor.pos] == "\n" {
                continue;
            }
            '\n'
        } else {
            // Any other quote, backslash or CR is an ordinary character.
            cursor.pos += 1;
            continue;
        };

        scratch.push_str(&cursor.text[run_start..run_end]);
        scratch.push(replacement);
        run_start = cursor.pos;
    }
}

/// Reads an escape of a triple-quoted string, if one is at the cursor. These end in a slash, as
/// `\n/` does, so that `C:\new` needs none.
fn eat_slashed_escape(cursor: &mut Cursor<'_>) -> Option<char> {
    let [b'\\', code, b'/', ..] = cursor.bytes()[cursor.pos..] else { return None };
    let escaped = match code {
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        b'0' => '\0',
        b'\\' | b'"' | b'\'' => char::from(code),
        _ => return None,
    };
    cursor.pos += r"\n/".len();
    Some(escaped)
}

/// The indentation of the line that holds the offset `at`, with its dots.
pub(super) fn line_indentation<'de>(cursor: &Cursor<'de>, at: usize) -> &'de [u8] {
    let line = cursor.at(cursor.line_start(at));
    &cursor.bytes()[line.pos..lex::indentation_end(&line)]
}

/// Skips as much of `indentation` as the line at the cursor starts with.
pub(super) fn skip_indentation(cursor: &mut Cursor<'_>, indentation: &[u8]) {
    for &byte in indentation {
        if cursor.peek() != byte {
            break;
        }
        cursor.pos += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads the first string in `'''`, and says whether it borrows from the text.
    fn read(text: &str) -> (String, bool) {
        let mut cursor = Cursor::new(text).at(text.find("'''").unwrap());
        let mut scratch = String::new();
        let string = triple_quoted(&mut cursor, &mut scratch).unwrap();
        (string.resolve(&scratch).into(), matches!(string, Text::Borrowed(_)))
    }

    #[test]
    fn further_lines_lose_the_indentation_of_the_first() {
        assert_eq!(read("  a = '''x\n    y\n z'''"), ("x\n  y\nz".into(), false));
        assert_eq!(read("a = '''x\n  y'''"), ("x\n  y".into(), true));
        assert_eq!(read("a = '''x\r\ny'''"), ("x\ny".into(), false));
    }

    #[test]
    fn only_an_escape_with_a_slash_counts_in_triple_quotes() {
        assert_eq!(read(r"'''C:\new'''"), (r"C:\new".into(), true));
        assert_eq!(read(r"'''\t/a\'/'''"), ("\ta'".into(), false));
    }

    #[test]
    fn single_quotes_hold_one_character() {
        let is_valid = |text| character(&mut Cursor::new(text), &mut String::new()).is_ok();
        assert!(is_valid("'é'") && is_valid(r"'\n'"));
        assert!(!is_valid("''") && !is_valid("'ab'") && !is_valid("'a\n'"));
    }
}
