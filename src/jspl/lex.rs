//! JSPL's tokens. The direct reader and the parser both use them, so the two cannot disagree.
//!
//! Nearly all of JSPL is *words*: runs of printable ASCII up to a blank, bracket, quote or
//! separator. Names, numbers, keywords, `$variables` and operators are all words, so `a+b` is one
//! word and `a + b` is three.
//!
//! The hard part is the colon, which may end a key or be part of a word. The first word of an entry
//! ends at any colon. Any other word ends only at a colon before whitespace, `"`, `[` or `{`:
//!
//! ```text
//! url:https://host:80     the key `url`, and the word `https://host:80`
//! env: port: 80           the key `env`, and the pair `port: 80`
//! ```
//!
//! The functions that need to know which rule holds take a [`Place`].

use alloc::{format, string::String};

use crate::error::{Error, Result, words};
use crate::scan::number;
use crate::scan::quoted::{self, Escapes};
use crate::scan::{Cursor, Set, Text, Token};

/// The ASCII control character that follows the printable ones.
const DELETE: u8 = 0x7f;

/// The bytes that end a bare key: those that end any word, and `:`.
pub(super) const KEY_END: Set =
    Set::of(b"\",[]{}", &[(0, b' '), (b'(', b')'), (b':', b';'), (DELETE, u8::MAX)]);

/// Where a word or string stands, which decides whether a colon after it makes it a key.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// At the start of an entry, where any colon ends the key.
    Key,
    /// Anywhere else. A colon may be part of a word there, as in `https://host`.
    Value,
}

/// Skips whitespace and comments. Returns `true` if a line ended among them.
#[inline]
pub(super) fn skip_trivia(cursor: &mut Cursor<'_>) -> bool {
    let mut line_ended = false;
    loop {
        match cursor.peek() {
            b' ' | b'\t' => cursor.pos += 1,
            b'\n' | b'\r' => {
                // In a text whose lines end in LF, a CR on its own is only a blank.
                line_ended |= cursor.newline_len(cursor.pos) > 0;
                cursor.pos = cursor.after_spaces(cursor.pos + 1);
            }
            b'#' => cursor.skip_line(),
            _ => return line_ended,
        }
    }
}

/// Skips the trivia and the separator before a member. Returns `true` if a member may start there.
///
/// The first member takes no separator. Later ones need a `,`, or in a block a `;` or a line end.
pub(super) fn skip_separator(cursor: &mut Cursor<'_>, in_block: bool, is_first: bool) -> bool {
    let line_ended = skip_trivia(cursor);
    if is_first {
        return true;
    }

    let has_separator = cursor.eat(",") || (in_block && cursor.eat(";"));
    skip_trivia(cursor);
    has_separator || (line_ended && in_block)
}

/// Whether a key reads back as itself when it is written without quotes.
#[inline(always)]
pub(super) fn is_bare_key(key: &str) -> bool {
    is_identifier(key) && !KEY_END.any(key.as_bytes())
}

/// Whether the byte at `at` is a colon that ends any word, and not only the first of an entry.
fn is_pair_colon(cursor: &Cursor<'_>, at: usize) -> bool {
    // The cursor gives 0 for the end of the text.
    cursor.byte(at) == b':'
        && matches!(cursor.byte(at + 1), 0 | b' ' | b'\t' | b'\n' | b'\r' | b'"' | b'[' | b'{')
}

/// Reads the word at the cursor. The result is empty if no word starts there.
#[inline]
pub(super) fn word<'de>(cursor: &mut Cursor<'de>, place: Place) -> &'de str {
    let mut end = cursor.find(KEY_END, cursor.pos);
    while place == Place::Value && cursor.byte(end) == b':' && !is_pair_colon(cursor, end) {
        end = cursor.find(KEY_END, end + 1);
    }
    cursor.take_to(end)
}

/// Skips the `:` that makes a key of `atom`, which ends at the cursor, and returns its offset.
/// If no such colon follows, the cursor stays where it is.
pub(super) fn eat_colon(cursor: &mut Cursor<'_>, place: Place, atom: &Atom<'_>) -> Option<usize> {
    let starts_entry = place == Place::Key;
    let is_quoted = matches!(atom, Atom::Quoted(_));

    let mut ahead = *cursor;
    let line_ended = skip_trivia(&mut ahead);
    // JSON lets a line end before the colon, so a key of JSON's form may have one.
    if line_ended && !(starts_entry && is_quoted) {
        return None;
    }
    if ahead.peek() != b':' {
        return None;
    }

    // The colon of `["a":1]` cannot be part of a word, whatever follows it.
    let touches_quote = is_quoted && ahead.pos == cursor.pos;
    if starts_entry || touches_quote || is_pair_colon(&ahead, ahead.pos) {
        cursor.pos = ahead.pos + 1;
        Some(ahead.pos)
    } else {
        None
    }
}

/// Whether a word has to be a number. `1.2.3` and `+1` are errors, and never text.
#[inline(always)]
fn starts_like_number(word: &str) -> bool {
    matches!(word.as_bytes(), [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..])
}

/// Whether a word stands for its own text, and is no keyword, number, variable or comment.
#[inline(always)]
pub(super) fn is_identifier(word: &str) -> bool {
    !matches!(word, "" | "true" | "false" | "null")
        && !word.starts_with(['$', '#'])
        && !starts_like_number(word)
}

/// A word or a string.
pub(super) enum Atom<'de> {
    /// A number, `true`, `false` or `null`.
    Literal(Token<'de>),
    /// A string in double quotes.
    Quoted(Text<'de>),
    /// A word that stands for its own text. It may be a key, a value, a callee or an operator.
    Identifier(&'de str),
    /// The name after a `$`.
    Variable(&'de str),
}

/// Reads the word or string at the cursor. A string with escapes is decoded into `scratch`.
pub(super) fn atom<'de>(
    cursor: &mut Cursor<'de>,
    place: Place,
    scratch: &mut String,
) -> Result<Atom<'de>> {
    if cursor.peek() == b'"' {
        return quoted::read(cursor, Escapes::Json, scratch).map(Atom::Quoted);
    }

    let start = *cursor;
    let word = word(cursor, place);
    if !cursor.peek().is_ascii() {
        let error = cursor.error("text that is not ASCII needs quotes");
        return Err(error.with_hint("put it in double quotes"));
    }

    match word {
        "" => Err(super::mistakes::expected_value(cursor)),
        "null" => Ok(Atom::Literal(Token::Null)),
        "true" => Ok(Atom::Literal(Token::Bool(true))),
        "false" => Ok(Atom::Literal(Token::Bool(false))),
        "$" => Err(start
            .error("`$` needs a name")
            .with_hint("write `$name`, or `\"$\"` for the string")),
        _ if word.starts_with('$') => Ok(Atom::Variable(&word[1..])),
        _ if starts_like_number(word) => json_number(start, word).map(Atom::Literal),
        _ => Ok(Atom::Identifier(word)),
    }
}

/// Reads `word`, which is at the cursor, as a number in JSON's grammar.
#[inline]
fn json_number<'de>(mut cursor: Cursor<'de>, word: &str) -> Result<Token<'de>> {
    let text = cursor.text;
    let span = cursor.pos..cursor.pos + word.len();

    if !word.starts_with(['+', '.']) {
        let literal = number::read(&mut cursor)
            .map_err(|error| number::with_spelling_hint(error, text, span.clone()))?;
        // The number must be the whole word, which it is not in `10px`.
        if cursor.pos == span.end {
            return Ok(literal.into());
        }
    }

    let message = format!("{} starts like a number but is none", words::in_backticks(word));
    let error = Error::syntax(span.clone(), message)
        .with_hint("write the number as JSON does, or put the text in double quotes");
    Err(number::with_spelling_hint(error, text, span))
}

/// The precedence of an identifier that is used as an operator and is none of the listed ones.
pub(super) const LOOSEST: u8 = 0;

/// How tightly an operator binds. A higher number binds more tightly.
pub(super) fn precedence(operator: &str) -> u8 {
    match operator {
        "*" | "/" | "%" => 8,
        "+" | "-" => 7,
        "<<" | ">>" => 6,
        "<" | "<=" | ">" | ">=" | "==" | "!=" => 5,
        "and" => 4,
        "xor" => 3,
        "or" => 2,
        "=" | "+=" | "-=" | "*=" | "/=" => 1,
        _ => LOOSEST,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_word_of_an_entry_ends_at_any_colon() {
        assert_eq!(word(&mut Cursor::new("https://host:80 x"), Place::Key), "https");
        assert_eq!(word(&mut Cursor::new("https://host:80 x"), Place::Value), "https://host:80");
        assert_eq!(word(&mut Cursor::new("port: 80"), Place::Value), "port");
    }

    #[test]
    fn only_a_key_of_json_may_have_its_colon_on_the_next_line() {
        let colon_after = |place, atom| eat_colon(&mut Cursor::new("\n: 1"), place, &atom);
        assert_eq!(colon_after(Place::Key, Atom::Quoted(Text::Copied)), Some(1));
        assert_eq!(colon_after(Place::Key, Atom::Identifier("a")), None);
        assert_eq!(colon_after(Place::Value, Atom::Quoted(Text::Copied)), None);
    }

    #[test]
    fn a_key_is_bare_only_if_it_reads_back() {
        for key in ["port", "max-age", "+", "a#b"] {
            assert!(is_bare_key(key), "{key}");
        }
        for key in ["", "null", "$x", "#x", "1st", "-1", "a b", "a:b", "é"] {
            assert!(!is_bare_key(key), "{key}");
        }
    }

    #[test]
    fn a_word_that_starts_like_a_number_must_be_one() {
        let read = |text| atom(&mut Cursor::new(text), Place::Value, &mut String::new());
        assert!(matches!(read("-1.5e3"), Ok(Atom::Literal(_))));
        assert!(matches!(read("-x"), Ok(Atom::Identifier("-x"))));
        for text in ["10px", "1.2.3", "+1", ".5"] {
            assert!(read(text).is_err(), "{text}");
        }
    }
}
