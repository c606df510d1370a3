//! JSPL's tokens, for the direct reader and the parser alike.

use alloc::{format, string::String};

use crate::error::{Error, Result, words};
use crate::scan::number;
use crate::scan::quoted::{self, Escapes};
use crate::scan::{Cursor, Set};
use crate::scan::{Text, Token};

/// What ends a bare key: all that ends any word, and `:`.
pub(super) const KEY_END: Set =
    Set::of(b"\",[]{}", &[(0, b' '), (b'(', b')'), (b':', b';'), (0x7f, 0xff)]);

/// Passes whitespace and comments, and says whether a line ended among them.
#[inline]
pub(super) fn skip_lines(cursor: &mut Cursor<'_>) -> bool {
    let mut crossed = false;
    loop {
        match cursor.peek() {
            b' ' | b'\t' => cursor.pos += 1,
            b'\n' | b'\r' => {
                crossed |= cursor.newline_len(cursor.pos) > 0;
                cursor.pos = cursor.after_spaces(cursor.pos + 1);
            }
            b'#' => cursor.skip_line(),
            _ => return crossed,
        }
    }
}

/// Passes what stands between two members, and says whether it parts them.
pub(super) fn gap(cursor: &mut Cursor<'_>, in_block: bool, first: bool) -> bool {
    let crossed = skip_lines(cursor);
    let has_separator = !first && (cursor.eat(",") || (in_block && cursor.eat(";")));
    skip_lines(cursor);
    first || has_separator || (crossed && in_block)
}

/// Whether a key reads back without quotes.
#[inline(always)]
pub(super) fn is_bare_key(key: &str) -> bool {
    is_identifier(key) && !KEY_END.any(key.as_bytes())
}

/// Whether the `:` at `at` ends a word wherever it stands.
fn is_pair_colon(cursor: &Cursor<'_>, at: usize) -> bool {
    cursor.byte(at) == b':'
        && matches!(cursor.byte(at + 1), 0 | b' ' | b'\t' | b'\n' | b'\r' | b'"' | b'[' | b'{')
}

/// Reads an identifier, keyword or number, which is empty if none is at the cursor. The `first`
/// word of an entry ends at any `:`.
#[inline]
pub(super) fn word<'de>(cursor: &mut Cursor<'de>, first: bool) -> &'de str {
    let mut end = cursor.find(KEY_END, cursor.pos);
    while !first && cursor.byte(end) == b':' && !is_pair_colon(cursor, end) {
        end = cursor.find(KEY_END, end + 1);
    }
    cursor.take_to(end)
}

/// Passes the `:` that makes a key of the word or string before the cursor, if there is one.
pub(super) fn eat_colon(cursor: &mut Cursor<'_>, first: bool, quoted: bool) -> Option<usize> {
    let mut ahead = *cursor;
    // JSON lets a line end before the colon.
    if skip_lines(&mut ahead) && !(first && quoted) {
        return None;
    }
    let found = ahead.peek() == b':'
        && (first || (quoted && ahead.pos == cursor.pos) || is_pair_colon(&ahead, ahead.pos));
    found.then(|| {
        cursor.pos = ahead.pos + 1;
        ahead.pos
    })
}

#[inline(always)]
fn starts_like_number(word: &str) -> bool {
    matches!(word.as_bytes(), [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..])
}

/// Whether a word stands for its own text.
#[inline(always)]
pub(super) fn is_identifier(word: &str) -> bool {
    !matches!(word, "" | "true" | "false" | "null")
        && !word.starts_with(['$', '#'])
        && !starts_like_number(word)
}

/// A word or a string.
pub(super) enum Atom<'de> {
    Literal(Token<'de>),
    Quoted(Text<'de>),
    Identifier(&'de str),
    /// The name after a `$`.
    Variable(&'de str),
}

pub(super) fn atom<'de>(
    cursor: &mut Cursor<'de>,
    first: bool,
    scratch: &mut String,
) -> Result<Atom<'de>> {
    if cursor.peek() == b'"' {
        return quoted::read(cursor, Escapes::Json, scratch).map(Atom::Quoted);
    }
    let mut start = *cursor;
    let word = word(cursor, first);
    if cursor.peek() >= 0x80 {
        return Err(cursor
            .error("text that is not ASCII needs quotes")
            .with_hint("put it in double quotes"));
    }
    Ok(match word {
        "" => return Err(super::mistakes::value(cursor)),
        "null" => Atom::Literal(Token::Null),
        "true" | "false" => Atom::Literal(Token::Bool(word == "true")),
        "$" => {
            return Err(start
                .error("`$` needs a name")
                .with_hint("write `$name`, or `\"$\"` for the string"));
        }
        _ if word.starts_with('$') => Atom::Variable(&word[1..]),
        _ if starts_like_number(word) => {
            let span = start.pos..cursor.pos;
            let advised = |error| number::with_spelling_hint(error, cursor.text, span.clone());
            let literal = (!word.starts_with(['+', '.']))
                .then(|| number::read(&mut start))
                .transpose()
                .map_err(advised)?;
            let literal = literal.filter(|_| start.pos == cursor.pos).ok_or_else(|| {
                advised(
                    Error::syntax(
                        span.clone(),
                        format!("{} starts like a number but is none", words::in_backticks(word)),
                    )
                    .with_hint("write the number as JSON does, or put the text in double quotes"),
                )
            })?;
            Atom::Literal(literal.into())
        }
        _ => Atom::Identifier(word),
    })
}

/// How tightly an operator binds. Any other identifier binds more loosely than all of these.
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
        _ => 0,
    }
}
