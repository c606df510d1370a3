//! Para's tokens and the space between them.
//!
//! The direct reader (`read.rs`) and the parser (`parse.rs`) both read through these functions, so
//! they cannot disagree about a token. A line end ends a statement, so *space* here means only
//! blanks and comments. A `/* */` comment is space even if it spans lines.

use alloc::string::String;

use super::mistakes;
use super::types::{Base, Type};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::number::{self, Num};
use crate::scan::quoted::{self, Escapes};
use crate::scan::{self, Cursor, Set, Text, Token};

/// The bytes that end a name or keyword.
pub(super) const NOT_NAME: Set = Set::except(b"_", &[(b'a', b'z'), (b'A', b'Z'), (b'0', b'9')]);

// Space.

/// Skips blanks and comments, but no line end outside a comment. Fails at a `/*` without a `*/`.
#[inline(always)]
pub(super) fn skip_space(cursor: &mut Cursor<'_>) -> Result<()> {
    cursor.skip_blanks();
    if cursor.peek() == b'/' { skip_comments(cursor) } else { Ok(()) }
}

/// The rare part of [`skip_space`], which is kept apart so that it is not inlined.
fn skip_comments(cursor: &mut Cursor<'_>) -> Result<()> {
    while cursor.starts_with("/*") {
        let Some(end) = block_comment_end(cursor) else {
            let at_end = cursor.at(cursor.text.len());
            return Err(at_end.unclosed(cursor.pos, "/*", "*/"));
        };
        cursor.pos = end;
        cursor.skip_blanks();
    }
    if cursor.starts_with("//") {
        cursor.skip_line();
    }
    Ok(())
}

/// The position after the `/* */` comment at the cursor, if there is one and it is closed. Such
/// comments do not nest.
pub(super) fn block_comment_end(cursor: &Cursor<'_>) -> Option<usize> {
    let content_len = scan::find(cursor.rest().strip_prefix("/*")?, "*/")?;
    Some(cursor.pos + "/*".len() + content_len + "*/".len())
}

/// Skips blanks, comments and line ends.
pub(super) fn skip_lines(cursor: &mut Cursor<'_>) -> Result<()> {
    skip_space(cursor)?;
    while cursor.eat_newline() {
        // `skip_space` would pass the indentation too, but only a byte at a time.
        cursor.pos = cursor.after_spaces(cursor.pos);
        skip_space(cursor)?;
    }
    Ok(())
}

/// Skips space, and returns whether a statement ends there, at a line end or a `}`.
pub(super) fn statement_ends(cursor: &mut Cursor<'_>) -> Result<bool> {
    skip_space(cursor)?;
    Ok(cursor.at_line_end() || cursor.peek() == b'}')
}

/// Skips `token` and the space on both sides of it. Returns `false`, and stays in place, if
/// something else is next.
#[inline(always)]
pub(super) fn eat(cursor: &mut Cursor<'_>, token: &str) -> Result<bool> {
    let mut ahead = *cursor;
    skip_space(&mut ahead)?;
    if !at_token(&ahead, token) {
        return Ok(false);
    }

    ahead.pos += token.len();
    skip_space(&mut ahead)?;
    *cursor = ahead;
    Ok(true)
}

/// Whether the keyword or punctuation `token` is at the cursor. A keyword has to be a whole word,
/// so `island` does not start with the token `is`.
#[inline(always)]
pub(super) fn at_token(cursor: &Cursor<'_>, token: &str) -> bool {
    let is_keyword = starts_name(token.as_bytes()[0]);
    cursor.starts_with(token)
        && (!is_keyword || NOT_NAME.contains(cursor.byte(cursor.pos + token.len())))
}

// Names.

/// Whether a name or keyword can start with `byte`.
#[inline(always)]
pub(super) fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

#[inline(always)]
fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "int" | "float" | "string" | "bool" | "time" | "const" | "is" | "null" | "true" | "false"
    )
}

/// Whether `name` can name a variable or group. Para has no quoted names.
#[inline(always)]
pub(super) fn is_name(name: &str) -> bool {
    name.bytes().next().is_some_and(starts_name)
        && !NOT_NAME.any(name.as_bytes())
        && !is_reserved(name)
}

/// The name or keyword at the cursor, or `""` if there is none.
#[inline(always)]
pub(super) fn word<'de>(cursor: &Cursor<'de>) -> &'de str {
    let start = cursor.pos;
    let end = if starts_name(cursor.peek()) { cursor.find(NOT_NAME, start) } else { start };
    &cursor.text[start..end]
}

/// Reads the name of a variable or group. Fails at a keyword, and at anything that is no word.
#[inline(always)]
pub(super) fn name<'de>(cursor: &mut Cursor<'de>) -> Result<&'de str> {
    let name = word(cursor);
    if name.is_empty() || is_reserved(name) {
        return Err(mistakes::bad_name(cursor));
    }
    cursor.pos += name.len();
    Ok(name)
}

// Annotations.

/// Reads an annotation such as `:: const int` or `:: string?`, and the space around it. Returns
/// `None`, and stays in place, if no `::` is next.
pub(super) fn annotation(cursor: &mut Cursor<'_>) -> Result<Option<Type>> {
    if !eat(cursor, "::")? {
        return Ok(None);
    }

    let start = cursor.pos;
    let constant = eat(cursor, "const")?;
    let keyword = word(cursor);
    let Some(base) = Base::named(keyword) else { return Err(mistakes::bad_type(cursor)) };
    cursor.pos += keyword.len();
    let nullable = eat(cursor, "?")?;
    if constant && nullable {
        return Err(mistakes::nullable_const(&cursor.at(start)));
    }

    skip_space(cursor)?;
    Ok(Some(Type { base, nullable, constant }))
}

/// The fast path of [`annotation`], for canonical text. If exactly ` :: int is `, or the same with
/// another type, is at the cursor, returns the type's keyword.
#[inline]
pub(super) fn try_annotation<'de>(cursor: &Cursor<'de>) -> Option<&'de str> {
    let mut ahead = *cursor;
    if !ahead.eat(" :: ") {
        return None;
    }

    let keyword = word(&ahead);
    let is_canonical =
        ahead.has_at(ahead.pos + keyword.len(), " is ") && Base::named(keyword).is_some();
    is_canonical.then_some(keyword)
}

// Literals.

/// Reads a string, number, bool or null. Returns `None`, and stays in place, if something else is at
/// the cursor. A string with escapes is decoded into `scratch`.
#[inline]
pub(super) fn literal<'de>(
    cursor: &mut Cursor<'de>,
    scratch: &mut String,
) -> Result<Option<Token<'de>>> {
    let token = match cursor.peek() {
        b'"' => match quoted::try_borrow(cursor) {
            Some(text) => Token::Str(Text::Borrowed(text)),
            None => Token::Str(quoted::read(cursor, Escapes::Json, scratch)?),
        },
        // In `-x` and `- 1`, the minus is an operator.
        b'-' if !cursor.byte(cursor.pos + 1).is_ascii_digit() => return Ok(None),
        b'-' | b'0'..=b'9' => number_literal(cursor)?,
        _ => {
            let keyword = word(cursor);
            let token = match keyword {
                "true" => Token::Bool(true),
                "false" => Token::Bool(false),
                "null" => Token::Null,
                _ => return Ok(None),
            };
            cursor.pos += keyword.len();
            token
        }
    };
    Ok(Some(token))
}

/// Reads a number as JSON writes it.
#[inline]
fn number_literal<'de>(cursor: &mut Cursor<'de>) -> Result<Token<'de>> {
    let start = cursor.pos;
    match number::read(cursor) {
        Ok(literal) if NOT_NAME.contains(cursor.peek()) && cursor.peek() != b'.' => {
            Ok(literal.into())
        }
        // `10px` and `1.2.3` only start like a number.
        Ok(_) => Err(mistakes::run_on_number(cursor, start)),
        Err(error) => Err(mistakes::bad_number(cursor, start, error)),
    }
}

/// Finds the type of a token from [`literal`]. Null has none.
///
/// An integer with too many digits for the lexer's fast path arrives as text, and is returned as a
/// number. It has to fit an `i64`, unless `as_float` says that a float is wanted.
#[inline]
pub(super) fn type_literal(
    literal: Token<'_>,
    as_float: bool,
) -> Result<(Token<'_>, Option<Base>)> {
    let integer = match literal {
        Token::Str(_) => return Ok((literal, Some(Base::String))),
        Token::Bool(_) => return Ok((literal, Some(Base::Bool))),
        // The lexer makes a `Number` only of an integer that fits an `i64`.
        Token::Number(short) => short.to_i128().unwrap_or_default() as i64,
        Token::Decimal(digits) if digits.contains(['.', 'e', 'E']) => {
            return Ok((literal, Some(Base::Float)));
        }
        Token::Decimal(digits) if as_float => {
            let float = Num::F64(number::float(digits)?);
            return Ok((Token::Number(float), Some(Base::Float)));
        }
        Token::Decimal(digits) => digits.parse().map_err(|_| {
            Error::new(ErrorKind::InvalidValue, "this integer does not fit in 64 bits with a sign")
                .with_hint("write it as a float or as a string")
        })?,
        _ => return Ok((literal, None)),
    };
    Ok((Token::Number(integer.into()), Some(Base::of_integer(integer))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn space_has_comments_but_no_line_end() {
        let mut cursor = Cursor::new(" /* a\nb */ /**/ // c\nnext");
        skip_space(&mut cursor).unwrap();
        assert_eq!(cursor.rest(), "\nnext");
        assert!(skip_space(&mut Cursor::new("/*/")).is_err());
    }

    #[test]
    fn a_keyword_is_eaten_only_as_a_whole_word() {
        let mut cursor = Cursor::new(" island");
        assert!(!eat(&mut cursor, "is").unwrap());
        assert_eq!(cursor.pos, 0);

        let mut cursor = Cursor::new(" is -1");
        assert!(eat(&mut cursor, "is").unwrap());
        assert_eq!(cursor.rest(), "-1");
    }

    #[test]
    fn an_annotation_may_be_const_or_nullable_but_not_both() {
        let read = |text| annotation(&mut Cursor::new(text));
        let int = Type::from(Base::Int);
        assert_eq!(read("::const int").unwrap(), Some(Type { constant: true, ..int }));
        assert_eq!(read(" :: int ? is").unwrap(), Some(Type { nullable: true, ..int }));
        assert_eq!(read(" is 1").unwrap(), None);
        assert!(read(":: const int?").is_err());
    }

    #[test]
    fn an_integer_beyond_64_bits_can_only_be_a_float() {
        let huge = Token::Decimal("9223372036854775808");
        assert_eq!(type_literal(huge, true).unwrap().1, Some(Base::Float));
        assert!(type_literal(huge, false).is_err());
    }
}
