//! NESL's tokens and the space between them.
//!
//! The direct reader (`read.rs`) and the parser (`parse.rs`) both read through these functions, so
//! they cannot disagree about a token. A function named `try_…` is a fast path: it handles the
//! common spelling, and otherwise leaves the cursor in place for the general function beside it.
//!
//! Line ends matter in NESL, and what may stand between two members depends on the container's
//! [`Layout`]:
//!
//! ```text
//! name = :web          // Bare: the root has no braces, and one member a line.
//! ports = [80, 443]    // Inline: commas, and no line end between members.
//! tls = {              // Lines: the opener ends its line, and so does each member.
//!     on = true
//! }
//! ```

use alloc::string::String;

use super::mistakes;
use crate::error::{Error, Result};
use crate::scan::date::DateParts;
use crate::scan::{self, Cursor, Layout, Set, Text, Token, is_blank, number};
use crate::settings::Extensions;

/// The bytes that end a key without quotes.
pub(super) const NOT_KEY: Set = Set::except(b"_-", &[(b'a', b'z'), (b'A', b'Z'), (b'0', b'9')]);

/// The bytes that end a `:` string, are forbidden in one, or may start a comment after one.
pub(super) const STRING_STOP: Set = Set::of(b"[{]}\n\r,=/", &[]);

/// The bytes that a `:` string cannot hold.
const NOT_IN_STRING: Set = Set::of(b"=[{", &[]);

/// The bytes that end the first word of a `:` string: punctuation, blanks and control characters.
/// The range has more punctuation than is needed, because one range is cheaper than two tests.
const WORD_STOP: Set = Set::of(b"[{]}=", &[(0, b',')]);

/// [`STRING_STOP`] and the control characters before CR, which again makes for a cheaper test.
const SENTENCE_STOP: Set = Set::of(b"[{]},=/", &[(0, b'\r')]);

/// The bytes that end a date. All letters are taken in, so that an error covers a whole bad date.
const NOT_DATE: Set = Set::except(b"+-.:", &[(b'0', b'9'), (b'A', b'Z'), (b'a', b'z')]);

/// The lowest byte that is neither a space nor a control character.
const FIRST_VISIBLE: u8 = b'!';

/// For each byte, whether a key, a value or a spread commonly starts with it.
const STARTS_MEMBER: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric()
            || matches!(byte, b'_' | b'-' | b':' | b'|' | b'(' | b'[' | b'{' | b'$' | b'.' | b'"');
        byte += 1;
    }
    table
};

// The start of a document.

/// The names that a comment such as `#![enable(quoted_keys, null)]` lists. Any other comment lists
/// none.
pub(super) fn enabled_by(comment: &str) -> impl Iterator<Item = &str> {
    let after_opener = scan::trim(comment).strip_prefix("#![enable(");
    let list = after_opener.and_then(|rest| rest.strip_suffix(")]")).unwrap_or("");
    list.split(',').map(scan::trim).filter(|name| !name.is_empty())
}

/// The extensions that the comments before the first entry turn on. The cursor must be at the start
/// of the document.
#[inline]
pub(super) fn extensions(mut cursor: Cursor<'_>) -> Extensions {
    let mut extensions = Extensions::NONE;
    while !starts_key(cursor.peek()) {
        cursor.skip_blanks();
        if at_comment(&cursor) {
            let comment = cursor.take_to(cursor.line_end(cursor.pos));
            for name in enabled_by(comment) {
                match name {
                    "quoted_keys" => extensions.quoted_keys = true,
                    "null" => extensions.null = true,
                    // An unknown name is only a warning, which `lint.rs` gives.
                    _ => {}
                }
            }
        }
        if !cursor.eat_newline() {
            break;
        }
    }
    extensions
}

/// Whether the document whose first token is at the cursor consists of entries, such as `a = 1`,
/// and not of one value, such as `[1, 2]`.
#[inline]
pub(super) fn at_entries(mut ahead: Cursor<'_>, extensions: Extensions) -> bool {
    match ahead.peek() {
        b'{' | b'[' | b':' | b'|' | b'(' | b'$' | b'-' | b'0'..=b'9' => false,
        // `d:2030-01-01` is a date, but `d: 1` is an entry with a mistake.
        b'd' if ahead.byte(ahead.pos + 1) == b':' => !ahead.byte(ahead.pos + 2).is_ascii_digit(),
        _ => {
            let is_keyword =
                ahead.eat("true") || ahead.eat("false") || (extensions.null && ahead.eat("null"));
            if !is_keyword {
                return true;
            }

            // A keyword can be a key too, as in `true = 1`. As a value it is alone on its line.
            ahead.skip_blanks();
            !ahead.at_line_end() && !ahead.starts_with("//")
        }
    }
}

// The space between members.

/// Whether a key, a value or a spread commonly starts with `byte`.
#[inline]
pub(super) fn starts_member(byte: u8) -> bool {
    STARTS_MEMBER[usize::from(byte)]
}

/// Whether the cursor is at either mark that starts a comment on a line of its own.
#[inline]
pub(super) fn at_comment(cursor: &Cursor<'_>) -> bool {
    cursor.starts_with("#") || cursor.starts_with("//")
}

/// From the start of a line, skips blank lines, comment lines and indentation.
///
/// Fails at indentation with a tab, and at a comment that opens a heredoc block.
pub(super) fn skip_empty_lines(cursor: &mut Cursor<'_>) -> Result<()> {
    loop {
        cursor.pos = cursor.after_spaces(cursor.pos);
        if starts_member(cursor.peek()) || cursor.at_end() {
            return Ok(());
        }

        if cursor.eat("\n") {
            continue;
        }

        if at_comment(cursor) {
            let start = cursor.pos;
            cursor.skip_line();
            if scan::is_heredoc_start(&cursor.bytes()[start..cursor.pos]) {
                return Err(scan::heredoc_error(start..cursor.pos));
            }
        } else {
            // Any blank that is left starts with a tab, which only a blank line may hold.
            let spaces_end = cursor.pos;
            cursor.skip_blanks();
            if cursor.pos > spaces_end && !cursor.at_line_end() {
                return Err(mistakes::tab_in_indentation(cursor, spaces_end));
            }
        }
        if !cursor.eat_newline() {
            return Ok(());
        }
    }
}

/// Skips the blanks and the `//` comment that may follow a token. Returns whether the line ends
/// there.
pub(super) fn skip_line_tail(cursor: &mut Cursor<'_>) -> bool {
    let start = cursor.pos;
    cursor.skip_blanks();
    // A comment needs a blank before it, so `1//x` has none.
    if cursor.pos > start && cursor.starts_with("//") {
        cursor.skip_line();
    }
    cursor.at_line_end()
}

/// Skips the opening bracket at the cursor, and returns the layout of its container.
#[inline(always)]
pub(super) fn skip_opener(cursor: &mut Cursor<'_>) -> Layout {
    cursor.pos += 1;
    match cursor.peek() {
        b'\n' => Layout::Lines,
        FIRST_VISIBLE.. => Layout::Inline,
        _ if skip_line_tail(cursor) => Layout::Lines,
        _ => Layout::Inline,
    }
}

/// The fast path of [`gap`], for the spacing of canonical text: LF and spaces, or `, `. Returns
/// whether it has moved to the next member or to `closer`.
#[inline(always)]
pub(super) fn try_skip_gap(
    cursor: &mut Cursor<'_>,
    layout: Layout,
    first: bool,
    closer: u8,
) -> bool {
    let gap_end = match (layout, cursor.peek()) {
        (Layout::Lines | Layout::Bare, b'\n') => cursor.after_spaces(cursor.pos + 1),
        (Layout::Inline, b',') if !first && cursor.byte(cursor.pos + 1) == b' ' => cursor.pos + 2,
        (Layout::Inline, next) if first || next == closer => cursor.pos,
        _ => return false,
    };

    let next = cursor.byte(gap_end);
    let is_complete = starts_member(next) || (next == closer && layout != Layout::Bare);
    if is_complete {
        cursor.pos = gap_end;
    }
    is_complete
}

/// Skips from the end of a member to the next member, a closer or the end of the text.
///
/// `first` says that the container has had no member yet, so the cursor is just after its opener.
/// `open` is the position of that opener, for errors.
pub(super) fn skip_gap(
    cursor: &mut Cursor<'_>,
    layout: Layout,
    first: bool,
    open: usize,
) -> Result<()> {
    if layout == Layout::Inline {
        return inline_gap(cursor, first, open);
    }

    // The root has no opener, so there is no line to finish before its first member.
    let at_start_of_text = first && layout == Layout::Bare;
    if !at_start_of_text {
        if !skip_line_tail(cursor) {
            return Err(mistakes::after_value(cursor, layout));
        }
        cursor.eat_newline();
    }
    skip_empty_lines(cursor)
}

/// The part of [`gap`] for a container on one line.
fn inline_gap(cursor: &mut Cursor<'_>, first: bool, open: usize) -> Result<()> {
    skip_line_tail(cursor);
    let is_separated = first || cursor.eat(",");
    if skip_line_tail(cursor) {
        return Err(mistakes::unclosed_inline(cursor, open));
    }
    if !is_separated && !matches!(cursor.peek(), b']' | b'}') {
        return Err(mistakes::missing_comma(cursor));
    }
    Ok(())
}

// Keys.

#[inline(always)]
fn starts_key(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

/// Whether `key` can be written without quotes.
#[inline(always)]
pub(super) fn is_bare_key(key: &str) -> bool {
    key.bytes().next().is_some_and(starts_key) && !NOT_KEY.any(key.as_bytes())
}

/// Reads a key or one name of a reference, if one is at the cursor. Quotes are left out.
#[inline(always)]
pub(super) fn key<'de>(cursor: &mut Cursor<'de>, extensions: Extensions) -> Option<&'de str> {
    match cursor.peek() {
        first if starts_key(first) => Some(cursor.take_to(cursor.find(NOT_KEY, cursor.pos))),
        b'"' | b'\'' if extensions.quoted_keys => quoted_key(cursor),
        _ => None,
    }
}

/// Reads the text between the quote at the cursor and the next such quote. There are no escapes.
/// Returns `None`, and stays in place, if the line ends first.
pub(super) fn quoted_key<'de>(cursor: &mut Cursor<'de>) -> Option<&'de str> {
    let quote = cursor.peek();
    let start = cursor.pos + 1;
    let end = start + memchr::memchr3(quote, b'\n', b'\r', &cursor.bytes()[start..])?;
    if cursor.byte(end) != quote {
        return None;
    }

    cursor.pos = end + 1;
    Some(&cursor.text[start..end])
}

// Scalars.

/// The fast path of [`scalar`], for the `:` strings and short integers that most values are.
#[inline(always)]
pub(super) fn try_scalar<'de>(cursor: &mut Cursor<'de>) -> Option<Token<'de>> {
    match cursor.peek() {
        b':' => try_simple_string(cursor).map(|text| Token::Str(Text::Borrowed(text))),
        b'0'..=b'9' => cursor.try_integer().map(|value| Token::Number(value.into())),
        _ => None,
    }
}

/// Reads a value that is neither a container nor a reference. A string of several lines is joined
/// in `scratch`.
///
/// If no scalar starts at the cursor, the error is [`Error::not_plain`], which is cheap to make and
/// has no span. The parser replaces it through [`mistakes::bad_value`].
pub(super) fn scalar<'de>(
    cursor: &mut Cursor<'de>,
    extensions: Extensions,
    scratch: &mut String,
) -> Result<Token<'de>> {
    let start = cursor.pos;
    let token = match cursor.peek() {
        b':' => {
            return match simple_string(cursor) {
                Ok(text) => Ok(Token::Str(Text::Borrowed(text))),
                Err(at) => Err(mistakes::in_simple_string(cursor, at)),
            };
        }
        b'|' => return Ok(Token::Str(Text::Borrowed(full_line(cursor)))),
        b'(' => return multiline_string(cursor, scratch).map(Token::Str),
        b'd' if cursor.eat("d:") => {
            let text = cursor.take_to(cursor.find(NOT_DATE, cursor.pos));
            DateParts::parse(text).map_err(|error| error.at(start..cursor.pos))?;
            return Ok(Token::Date(Text::Borrowed(text)));
        }
        b'-' if !cursor.byte(start + 1).is_ascii_digit() => return Err(Error::not_plain()),
        b'-' | b'0'..=b'9' => number::read(cursor)?.into(),
        b't' if cursor.eat("true") => Token::Bool(true),
        b'f' if cursor.eat("false") => Token::Bool(false),
        b'n' if extensions.null && cursor.eat("null") => Token::Null,
        _ => return Err(Error::not_plain()),
    };

    // `10px`, `1.2.3` and `trueish` only start like a number or keyword. Each is one bad word.
    let next = cursor.peek();
    if next.is_ascii_alphanumeric() || matches!(next, b'_' | b'-' | b'.' | b':') {
        cursor.pos = start;
        return Err(Error::not_plain());
    }
    Ok(token)
}

/// Reads the `:` string at the cursor, without the blanks around its text.
///
/// The error is the position of a `=`, `[` or `{`, which such a string cannot hold. The cursor then
/// stays in place.
pub(super) fn simple_string<'de>(cursor: &mut Cursor<'de>) -> Result<&'de str, usize> {
    try_simple_string(cursor).ok_or_else(|| cursor.find(NOT_IN_STRING, cursor.pos))
}

/// Reads the `:` string at the cursor, without the blanks around its text. Returns `None` if it
/// holds a `=`, `[` or `{`. [`simple_string`] also says where that is.
// Most values are such strings, and a call would cost a quarter of reading a short one.
#[inline(always)]
pub(super) fn try_simple_string<'de>(cursor: &mut Cursor<'de>) -> Option<&'de str> {
    let start = cursor.pos + 1;
    // Most strings are one word. Without a blank there is no comment and nothing to trim.
    let Some(word_end) = WORD_STOP.try_find(cursor.bytes(), start) else {
        return simple_string_slow(cursor, start);
    };
    if !ends_value(cursor.byte(word_end)) {
        return several_words(cursor, word_end);
    }
    take_string(cursor, word_end)
}

/// Whether `byte` can stand directly after a value in canonical text.
#[inline]
fn ends_value(byte: u8) -> bool {
    matches!(byte, b'\n' | b',' | b']' | b'}')
}

/// The case of [`try_simple_string`] where the string goes on after `word_end`.
#[inline(never)]
fn several_words<'de>(cursor: &mut Cursor<'de>, word_end: usize) -> Option<&'de str> {
    let Some(end) = SENTENCE_STOP.try_find(cursor.bytes(), word_end) else {
        return simple_string_slow(cursor, word_end);
    };
    let needs_trimming = cursor.byte(cursor.pos + 1) <= b' ' || cursor.byte(end - 1) <= b' ';
    if needs_trimming || !ends_value(cursor.byte(end)) {
        return simple_string_slow(cursor, end);
    }
    take_string(cursor, end)
}

/// Moves from the `:` at the cursor to `end`, and returns the text between the two.
#[inline(always)]
fn take_string<'de>(cursor: &mut Cursor<'de>, end: usize) -> Option<&'de str> {
    let text = cursor.try_slice(cursor.pos + 1, end)?;
    cursor.pos = end;
    Some(text)
}

/// The general case of [`try_simple_string`]. The string is known to go on up to `word_end`.
#[inline(never)]
fn simple_string_slow<'de>(cursor: &mut Cursor<'de>, word_end: usize) -> Option<&'de str> {
    let mut end = word_end;
    loop {
        end = cursor.find(STRING_STOP, end);
        match cursor.byte(end) {
            b'=' | b'[' | b'{' => return None,
            // Slashes are text, as in `:https://a/b`, unless a blank and `//` start a comment.
            b'/' if !(cursor.has_at(end, "//") && is_blank(cursor.byte(end - 1))) => end += 1,
            // A CR that ends no line is text.
            b'\r' if cursor.newline_len(end) == 0 => end += 1,
            _ => break,
        }
    }

    // The `:` is no blank, so this stops there at the latest.
    while is_blank(cursor.byte(end - 1)) {
        end -= 1;
    }
    let mut start = cursor.pos + 1;
    while start < end && is_blank(cursor.byte(start)) {
        start += 1;
    }
    cursor.pos = end;
    cursor.text.get(start..end)
}

/// Reads from after the `|` at the cursor to the end of the line. That is a `|` string, or one line
/// of a multiline string.
#[inline(never)]
pub(super) fn full_line<'de>(cursor: &mut Cursor<'de>) -> &'de str {
    cursor.pos += 1;
    cursor.take_to(cursor.line_end_inlined(cursor.pos))
}

/// Reads a string between `(:` and `)`. Two or more lines are joined with LF in `scratch`, and fewer
/// are borrowed from the input.
#[inline(never)]
fn multiline_string<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Text<'de>> {
    let open = cursor.pos;
    if !cursor.eat("(:") {
        return Err(Error::not_plain());
    }
    if !skip_line_tail(cursor) {
        let error = cursor.error("`(:` must end its line");
        return Err(error.with_hint("start each line of the string with `|`"));
    }

    let Some(first) = next_string_line(cursor, open)? else {
        // Borrowed text is later located by its address, so even "" has to lie in the input.
        return Ok(Text::Borrowed(&cursor.text[open..open]));
    };
    let Some(mut line) = next_string_line(cursor, open)? else {
        return Ok(Text::Borrowed(first));
    };

    scratch.clear();
    scratch.push_str(first);
    let mut previous_end = scan::range_in(cursor.text, first).end;
    loop {
        scratch.push('\n');

        // From this line on, the lines are most likely all indented as this one is.
        let line_start = scan::range_in(cursor.text, line).start;
        let separator = &cursor.text[previous_end..line_start];
        cursor.pos = line_start;
        scan::join_lines(cursor, separator, scratch);

        scratch.push_str(cursor.take_to(cursor.line_end(cursor.pos)));
        previous_end = cursor.pos;
        match next_string_line(cursor, open)? {
            Some(next) => line = next,
            None => return Ok(Text::Copied),
        }
    }
}

/// From the end of a line, reads the next line of the multiline string that starts at `open`.
/// Returns `None` after the closing `)`.
fn next_string_line<'de>(cursor: &mut Cursor<'de>, open: usize) -> Result<Option<&'de str>> {
    cursor.eat_newline();
    cursor.pos = cursor.after_spaces(cursor.pos);

    if cursor.peek() == b'|' {
        Ok(Some(full_line(cursor)))
    } else if cursor.eat(")") {
        Ok(None)
    } else {
        Err(mistakes::in_multiline_string(cursor, open))
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn only_an_enable_comment_lists_extensions() {
        let names = |comment| enabled_by(comment).collect::<Vec<_>>();
        assert_eq!(names("#![enable( quoted_keys,null, )] "), ["quoted_keys", "null"]);
        assert!(names("#![enable(null)").is_empty());
        assert!(names("# enable(null)").is_empty());
    }

    #[test]
    fn extensions_are_enabled_only_before_the_first_entry() {
        assert!(extensions(Cursor::new("# note\n\n#![enable(null)]\na = 1")).null);
        assert!(!extensions(Cursor::new("a = 1\n#![enable(null)]\n")).null);
    }

    #[test]
    fn a_document_is_entries_unless_it_starts_with_a_value() {
        for text in ["", "a = 1", "true = 1", "d: 1", "null"] {
            assert!(at_entries(Cursor::new(text), Extensions::NONE), "{text}");
        }
        for text in ["[1]", ":a", "true // note", "d:2030-01-01", "-1"] {
            assert!(!at_entries(Cursor::new(text), Extensions::NONE), "{text}");
        }
    }

    #[test]
    fn a_simple_string_ends_at_a_separator_or_comment() {
        let read = |text| simple_string(&mut Cursor::new(text));
        assert_eq!(read(":a, :b"), Ok("a"));
        assert_eq!(read(":  two words  // note"), Ok("two words"));
        assert_eq!(read(":https://a/b"), Ok("https://a/b"));
        assert_eq!(read(":a\rb\n"), Ok("a\rb"));
        assert_eq!(read(":a=b"), Err(2));
    }

    #[test]
    fn a_quoted_key_must_close_on_its_line() {
        assert_eq!(quoted_key(&mut Cursor::new("'a \"b\"' = 1")), Some("a \"b\""));
        assert_eq!(quoted_key(&mut Cursor::new("'a\n' = 1")), None);
    }
}
