//! The tokens of LES, for the direct reader and the parser alike. What a `-` or `.` starts depends
//! on whether an operand is expected, so tokens are read on demand.

use alloc::string::String;

use super::number::{self, Number};
use super::operator::is_operator_byte;
use crate::error::{Error, Result, words};
use crate::scan::Text;
use crate::scan::quoted::{self, Escapes};
use crate::scan::{Cursor, Set, is_blank};

/// What the ASCII part of an identifier ends at.
pub(super) const NOT_NAME: Set = Set::except(b"_#'", &[(b'a', b'z'), (b'A', b'Z'), (b'0', b'9')]);

/// Passes whitespace, comments and dot indentation.
#[inline]
pub(super) fn skip_space(cursor: &mut Cursor<'_>) -> Result<()> {
    loop {
        match cursor.peek() {
            b' ' | b'\t' | b'\n' | b'\r' => cursor.pos = cursor.after_spaces(cursor.pos + 1),
            b'/' if cursor.starts_with("//") => cursor.skip_line(),
            b'/' if cursor.starts_with("/*") => skip_comment(cursor)?,
            b'.' if at_line_start(cursor) && indentation_end(cursor) > cursor.pos => {
                cursor.pos = indentation_end(cursor)
            }
            _ => return Ok(()),
        }
    }
}

fn at_line_start(cursor: &Cursor<'_>) -> bool {
    cursor.pos == cursor.origin() || cursor.newline_len(cursor.pos - 1) == 1
}

/// From the start of a line, the end of its blanks and of dots that blanks follow.
pub(super) fn indentation_end(cursor: &Cursor<'_>) -> usize {
    let dotted = cursor.peek() == b'.';
    let ends_dot = |at: usize| is_blank(cursor.byte(at)) || cursor.newline_len(at) > 0;
    let mut at = cursor.pos;
    while is_blank(cursor.byte(at)) || (dotted && cursor.byte(at) == b'.' && ends_dot(at + 1)) {
        at += 1;
    }
    at
}

pub(super) fn skip_comment(cursor: &mut Cursor<'_>) -> Result<()> {
    let (start, mut depth) = (cursor.pos, 0_usize);
    loop {
        if cursor.eat("/*") {
            depth += 1;
        } else if cursor.eat("*/") {
            depth -= 1;
            if depth == 0 {
                return Ok(());
            }
        } else if cursor.at_end() {
            return Err(cursor.unclosed(start, "/*", "*/"));
        } else {
            cursor.pos = cursor.find(Set::of(b"/*", &[]), cursor.pos + 1);
        }
    }
}

fn at_comment(cursor: &Cursor<'_>, at: usize) -> bool {
    cursor.has_at(at, "//") || cursor.has_at(at, "/*")
}

/// The operator at the cursor, which may be empty.
pub(super) fn operator<'de>(cursor: &Cursor<'de>, after_string: bool) -> &'de str {
    let mut end = cursor.pos;
    while is_operator_byte(cursor.byte(end)) && !at_comment(cursor, end) {
        end += 1;
    }
    // JSON has no space in `"a":-1`.
    let end = if after_string && cursor.starts_with(":-") { cursor.pos + 1 } else { end };
    &cursor.text[cursor.pos..end]
}

fn starts_identifier(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '#')
}

/// Letters, digits and marks of any script, but nothing that only looks like syntax.
fn continues_identifier(c: char) -> bool {
    if c.is_ascii() {
        !NOT_NAME.contains(c as u8)
    } else {
        !c.is_whitespace() && !c.is_control() && words::lookalike(c).is_none()
    }
}

/// Whether a name can be written as it is.
#[inline(always)]
pub(super) fn is_identifier(name: &str) -> bool {
    name.starts_with(starts_identifier)
        && (!NOT_NAME.any(name.as_bytes()) || name.chars().all(continues_identifier))
}

#[inline]
pub(super) fn identifier_tail<'de>(cursor: &mut Cursor<'de>) -> &'de str {
    let mut end = cursor.find(NOT_NAME, cursor.pos);
    if cursor.byte(end) >= 0x80 {
        let rest = &cursor.text[end..];
        end += rest.find(|c| !continues_identifier(c)).unwrap_or(rest.len());
    }
    cursor.take_to(end)
}

/// An identifier or a literal.
pub(super) enum Atom<'de> {
    Identifier(Text<'de>),
    Str(Text<'de>),
    Symbol(Text<'de>),
    Tokens(Text<'de>),
    Number(Number<'de>),
    Char(Text<'de>),
    Bool(bool),
    Null,
    Void,
}

/// Whether an atom starts at the cursor, other than a number with a sign or a leading point.
pub(super) fn starts_atom(cursor: &Cursor<'_>) -> bool {
    match cursor.peek() {
        b'"' | b'\'' | b'0'..=b'9' => true,
        b'@' => !cursor.starts_with("@["),
        _ => cursor.rest().starts_with(starts_identifier),
    }
}

/// Reads an atom, if one is at the cursor.
pub(super) fn atom<'de>(
    cursor: &mut Cursor<'de>,
    scratch: &mut String,
) -> Result<Option<Atom<'de>>> {
    if number::starts(cursor) {
        return number::read(cursor).map(|number| Some(Atom::Number(number)));
    }
    Ok(Some(match cursor.peek() {
        _ if !starts_atom(cursor) => return Ok(None),
        b'"' | b'\'' if cursor.starts_with("\"\"\"") || cursor.starts_with("'''") => {
            Atom::Str(triple_quoted(cursor, scratch)?)
        }
        b'"' => Atom::Str(quoted::read(cursor, Escapes::C, scratch)?),
        b'\'' => character(cursor, scratch)?,
        b'@' if cursor.rest()[1..].trim_ascii_start().starts_with('{') => {
            Atom::Tokens(tokens(cursor, scratch)?)
        }
        b'@' if cursor.eat("@@") => Atom::Symbol(special(cursor, scratch)?),
        b'@' => {
            cursor.pos += 1;
            let is_backquoted = cursor.peek() == b'`';
            match special(cursor, scratch)? {
                Text::Borrowed(word @ ("true" | "false")) if !is_backquoted => {
                    Atom::Bool(word == "true")
                }
                Text::Borrowed("null") if !is_backquoted => Atom::Null,
                Text::Borrowed("void") if !is_backquoted => Atom::Void,
                name => Atom::Identifier(name),
            }
        }
        _ => Atom::Identifier(Text::Borrowed(identifier_tail(cursor))),
    }))
}

/// The name after `@` or `@@`.
fn special<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Text<'de>> {
    if cursor.peek() == b'`' {
        return enclosed(cursor, scratch);
    }
    let start = cursor.pos;
    loop {
        identifier_tail(cursor);
        if !is_operator_byte(cursor.peek())
            || (cursor.pos > start && at_comment(cursor, cursor.pos))
        {
            break;
        }
        cursor.pos += 1;
    }
    if cursor.pos == start {
        return Err(cursor
            .expected("a name after `@`")
            .with_hint("write any name as @`name`, and a string without `@`"));
    }
    Ok(Text::Borrowed(&cursor.text[start..cursor.pos]))
}

/// The text between the backquote or single quote at the cursor and the next.
pub(super) fn enclosed<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Text<'de>> {
    let (open, quote) = (cursor.pos, cursor.peek());
    cursor.pos += 1;
    scratch.clear();
    let mut run = cursor.pos;
    while cursor.peek() != quote {
        if cursor.at_line_end() {
            let quote = &cursor.text[open..=open];
            return Err(cursor.unclosed(open, quote, quote));
        }
        if cursor.peek() == b'\\' {
            scratch.push_str(&cursor.text[run..cursor.pos]);
            scratch.push(if cursor.eat("\\`") { '`' } else { quoted::escape(cursor, Escapes::C)? });
            run = cursor.pos;
        } else {
            cursor.pos += 1;
        }
    }
    let last = &cursor.text[run..cursor.pos];
    cursor.pos += 1;
    Ok(finish(last, run == open + 1, scratch))
}

fn finish<'de>(last_run: &'de str, is_all: bool, scratch: &mut String) -> Text<'de> {
    if is_all {
        return Text::Borrowed(last_run);
    }
    scratch.push_str(last_run);
    Text::Copied
}

fn character<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Atom<'de>> {
    let start = cursor.pos;
    let text = enclosed(cursor, scratch)?;
    let only = if let Text::Borrowed(text) = text { text.parse() } else { scratch.parse() };
    only.map(|_: char| Atom::Char(text)).map_err(|_| {
        quoted::in_double_quotes(
            &cursor.at(start),
            Error::syntax(start..cursor.pos, "single quotes hold exactly one character"),
        )
    })
}

fn triple_quoted<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Text<'de>> {
    let open = cursor.pos;
    let quotes = cursor.take_to(open + 3);
    // Found only when a line ends, or many strings on one long line would each search it.
    let mut margin = None;
    scratch.clear();
    let mut run = cursor.pos;
    loop {
        cursor.pos = cursor.find(Set::of(b"\"'\\\n\r", &[]), cursor.pos);
        let at = cursor.pos;
        let replacement = match cursor.bytes()[at..] {
            [] => return Err(cursor.unclosed(open, quotes, quotes)),
            _ if cursor.eat(quotes) => {
                return Ok(finish(&cursor.text[run..at], run == open + 3, scratch));
            }
            [b'\\', code @ (b'n' | b'r' | b't' | b'0' | b'\\' | b'"' | b'\''), b'/', ..] => {
                cursor.pos += 3;
                match code {
                    b'n' => '\n',
                    b'r' => '\r',
                    b't' => '\t',
                    b'0' => '\0',
                    _ => code.into(),
                }
            }
            _ if cursor.eat_newline() => {
                let margin: &[u8] = margin.get_or_insert_with(|| {
                    let mut line = *cursor;
                    line.pos = cursor.line_start(open);
                    &cursor.bytes()[line.pos..indentation_end(&line)]
                });
                cursor.pos += margin
                    .iter()
                    .zip(&cursor.bytes()[cursor.pos..])
                    .take_while(|(a, b)| a == b)
                    .count();
                if &cursor.text[at..cursor.pos] == "\n" {
                    continue;
                }
                '\n'
            }
            _ => {
                cursor.pos += 1;
                continue;
            }
        };
        scratch.push_str(&cursor.text[run..at]);
        scratch.push(replacement);
        run = cursor.pos;
    }
}

/// The text of `@{ … }`. Braces in its strings and comments do not count.
fn tokens<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Text<'de>> {
    let (open, mut depth) = (cursor.pos, 1_usize);
    cursor.pos = cursor.find(Set::of(b"{", &[]), open) + 1;
    let start = cursor.pos;
    while depth > 0 {
        skip_space(cursor)?;
        match cursor.peek() {
            _ if cursor.at_end() => return Err(cursor.unclosed(open, "@{", "}")),
            b'`' => drop(enclosed(cursor, scratch)?),
            b'"' | b'\'' => drop(atom(cursor, scratch)?),
            _ if !identifier_tail(cursor).is_empty() => {}
            byte => {
                depth = depth + usize::from(byte == b'{') - usize::from(byte == b'}');
                cursor.pos += cursor.rest().chars().next().map_or(1, char::len_utf8);
            }
        }
    }
    Ok(cursor.within(start..cursor.pos - 1).rest_with_lf(scratch))
}
