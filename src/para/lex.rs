//! Para's tokens, for the direct reader and the parser alike.

use alloc::string::String;

use super::types::{Base, Type};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::number::{self, Num};
use crate::scan::quoted::{self, Escapes};
use crate::scan::{Cursor, Set};
use crate::scan::{Text, Token};

pub(super) const NOT_NAME: Set = Set::except(b"_", &[(b'a', b'z'), (b'A', b'Z'), (b'0', b'9')]);

#[inline(always)]
pub(super) fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

#[inline(always)]
pub(super) fn is_reserved(name: &str) -> bool {
    matches!(
        name,
        "int" | "float" | "string" | "bool" | "time" | "const" | "is" | "null" | "true" | "false"
    )
}

#[inline(always)]
pub(super) fn is_name(name: &str) -> bool {
    name.bytes().next().is_some_and(starts_name)
        && !NOT_NAME.any(name.as_bytes())
        && !is_reserved(name)
}

/// Passes blanks and comments, but no line end outside a comment.
#[inline(always)]
pub(super) fn skip_space(cursor: &mut Cursor<'_>) -> Result<()> {
    cursor.skip_blanks();
    if cursor.peek() == b'/' { skip_comments(cursor) } else { Ok(()) }
}

fn skip_comments(cursor: &mut Cursor<'_>) -> Result<()> {
    loop {
        cursor.skip_blanks();
        if cursor.starts_with("//") {
            cursor.skip_line();
        }
        if !cursor.starts_with("/*") {
            return Ok(());
        }
        let end = cursor.rest()[2..]
            .find("*/")
            .ok_or_else(|| cursor.at(cursor.text.len()).unclosed(cursor.pos, "/*", "*/"))?;
        cursor.pos += end + "/**/".len();
    }
}

/// Passes blanks, comments and line ends.
pub(super) fn skip_lines(cursor: &mut Cursor<'_>) -> Result<()> {
    skip_space(cursor)?;
    while cursor.eat_newline() {
        cursor.pos = cursor.after_spaces(cursor.pos);
        skip_space(cursor)?;
    }
    Ok(())
}

/// Whether the statement ends after any blanks and comments, which it passes.
pub(super) fn statement_ends(cursor: &mut Cursor<'_>) -> Result<bool> {
    skip_space(cursor)?;
    Ok(cursor.at_line_end() || cursor.peek() == b'}')
}

/// Passes `token` and the space around it, or nothing if it is not next.
#[inline(always)]
pub(super) fn eat(cursor: &mut Cursor<'_>, token: &str) -> Result<bool> {
    let mut ahead = *cursor;
    skip_space(&mut ahead)?;
    let is_word = starts_name(token.as_bytes()[0]);
    if !ahead.eat(token) || (is_word && !NOT_NAME.contains(ahead.peek())) {
        return Ok(false);
    }
    skip_space(&mut ahead)?;
    *cursor = ahead;
    Ok(true)
}

/// The name or keyword at the cursor, which may be empty.
#[inline(always)]
pub(super) fn word<'de>(cursor: &Cursor<'de>) -> &'de str {
    let end =
        if starts_name(cursor.peek()) { cursor.find(NOT_NAME, cursor.pos) } else { cursor.pos };
    &cursor.text[cursor.pos..end]
}

#[inline(always)]
pub(super) fn name<'de>(cursor: &mut Cursor<'de>) -> Result<&'de str> {
    let name = word(cursor);
    if name.is_empty() || is_reserved(name) {
        return Err(super::mistakes::name(cursor));
    }
    cursor.pos += name.len();
    Ok(name)
}

/// Reads `:: const base?` if it is next.
pub(super) fn annotation(cursor: &mut Cursor<'_>) -> Result<Option<Type>> {
    if !eat(cursor, "::")? {
        return Ok(None);
    }
    let start = cursor.pos;
    let constant = eat(cursor, "const")?;
    let name = word(cursor);
    let base = Base::named(name).ok_or_else(|| super::mistakes::type_name(cursor))?;
    cursor.pos += name.len();
    let nullable = eat(cursor, "?")?;
    if constant && nullable {
        let span = start..start + cursor.text[start..].find('?').map_or(0, |at| at + 1);
        return Err(Error::syntax(span, "a `const` cannot be nullable")
            .with_hint("remove `const` or the `?`"));
    }
    skip_space(cursor)?;
    Ok(Some(Type { base, nullable, constant }))
}

/// The type in a canonical ` :: type is `, if one is at the cursor.
#[inline]
pub(super) fn try_annotation<'de>(cursor: &Cursor<'de>) -> Option<&'de str> {
    let start = cursor.starts_with(" :: ").then_some(cursor.pos + " :: ".len())?;
    let name = word(&cursor.at(start));
    (cursor.has_at(start + name.len(), " is ") && Base::named(name).is_some()).then_some(name)
}

/// A literal and its type, which null lacks.
pub(super) type Typed<'de> = (Token<'de>, Option<Base>);

/// Reads a literal, if one is at the cursor.
#[inline]
pub(super) fn literal<'de>(
    cursor: &mut Cursor<'de>,
    scratch: &mut String,
) -> Result<Option<Token<'de>>> {
    let start = cursor.pos;
    Ok(Some(match cursor.peek() {
        b'"' => Token::Str(quoted::try_borrow(cursor).map_or_else(
            || quoted::read(cursor, Escapes::Json, scratch),
            |text| Ok(Text::Borrowed(text)),
        )?),
        b'-' if !cursor.byte(start + 1).is_ascii_digit() => return Ok(None),
        b'-' | b'0'..=b'9' => {
            let literal = number::read(cursor);
            if literal.is_err() || !NOT_NAME.contains(cursor.peek()) || cursor.peek() == b'.' {
                return Err(super::mistakes::number(cursor, start, literal.err()));
            }
            literal?.into()
        }
        _ => {
            let name = word(cursor);
            let token = match name {
                "true" | "false" => Token::Bool(name == "true"),
                "null" => Token::Null,
                _ => return Ok(None),
            };
            cursor.pos += name.len();
            token
        }
    }))
}

/// Gives a literal its type. With `as_float`, integers of any size are floats.
#[inline]
pub(super) fn typed(literal: Token<'_>, as_float: bool) -> Result<Typed<'_>> {
    let value = match literal {
        Token::Str(_) => return Ok((literal, Some(Base::String))),
        Token::Bool(_) => return Ok((literal, Some(Base::Bool))),
        Token::Number(short) => short.to_i128().unwrap_or_default() as i64,
        Token::Decimal(digits) if digits.contains(['.', 'e', 'E']) => {
            return Ok((literal, Some(Base::Float)));
        }
        Token::Decimal(digits) if as_float => {
            return Ok((Token::Number(Num::F64(number::float(digits)?)), Some(Base::Float)));
        }
        Token::Decimal(digits) => digits.parse().map_err(|_| {
            Error::new(ErrorKind::InvalidValue, "this integer does not fit in 64 bits with a sign")
                .with_hint("write it as a float or as a string")
        })?,
        _ => return Ok((literal, None)),
    };
    Ok((Token::Number(value.into()), Some(Base::of_integer(value))))
}
