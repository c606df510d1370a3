//! The tokens of LES. The direct reader and the parser both use them, so the two cannot disagree.
//!
//! There is no token stream. What a `-` or `.` starts depends on whether an operand is expected: in
//! `x = a -1 * -1`, only the second `-` is a sign. So the caller asks for an [`atom`] or an
//! [`operator`] at the cursor, whichever its grammar allows there.
//!
//! Numbers are in `number.rs`, and the quoted forms that JSON lacks are in `strings.rs`.

use alloc::string::String;

use super::number::{self, Number};
use super::operator::is_operator_byte;
use super::strings;
use crate::error::{Result, words};
use crate::scan::quoted::{self, Escapes};
use crate::scan::{Cursor, Set, Text, is_blank};

/// The bytes that end the ASCII part of an identifier.
pub(super) const NOT_NAME: Set = Set::except(b"_#'", &[(b'a', b'z'), (b'A', b'Z'), (b'0', b'9')]);

/// Skips whitespace, comments and dot indentation. Fails at a `/*` that is never closed.
#[inline]
pub(super) fn skip_trivia(cursor: &mut Cursor<'_>) -> Result<()> {
    loop {
        match cursor.peek() {
            b' ' | b'\t' | b'\n' | b'\r' => cursor.pos = cursor.after_spaces(cursor.pos + 1),
            b'/' if cursor.starts_with("//") => cursor.skip_line(),
            b'/' if cursor.starts_with("/*") => skip_block_comment(cursor)?,
            b'.' if at_line_start(cursor) && indentation_end(cursor) > cursor.pos => {
                cursor.pos = indentation_end(cursor);
            }
            _ => return Ok(()),
        }
    }
}

fn at_line_start(cursor: &Cursor<'_>) -> bool {
    cursor.pos == cursor.content_start() || cursor.newline_len(cursor.pos - 1) == 1
}

/// Returns where the indentation ends of the line that starts at the cursor.
///
/// If a line starts with a dot, each dot before a blank or a line end is indentation too. So
/// `.  .  x` is `x`, while the dot of `.x` is an operator.
pub(super) fn indentation_end(cursor: &Cursor<'_>) -> usize {
    let has_dots = cursor.peek() == b'.';
    let is_indenting_dot = |at: usize| {
        cursor.byte(at) == b'.' && (is_blank(cursor.byte(at + 1)) || cursor.newline_len(at + 1) > 0)
    };

    let mut end = cursor.pos;
    while is_blank(cursor.byte(end)) || (has_dots && is_indenting_dot(end)) {
        end += 1;
    }
    end
}

/// Skips the `/* … */` at the cursor. Such comments nest.
pub(super) fn skip_block_comment(cursor: &mut Cursor<'_>) -> Result<()> {
    debug_assert!(cursor.starts_with("/*"));
    let start = cursor.pos;
    let mut depth = 0_usize;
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

fn comment_starts_at(cursor: &Cursor<'_>, at: usize) -> bool {
    cursor.has_at(at, "//") || cursor.has_at(at, "/*")
}

/// Returns the operator at the cursor without reading it, or `""` if there is none.
///
/// An operator is the longest run of operator characters that includes no start of a comment.
/// `after_string` says that the last token was a string.
pub(super) fn operator<'de>(cursor: &Cursor<'de>, after_string: bool) -> &'de str {
    let mut end = cursor.pos;
    if after_string && cursor.starts_with(":-") {
        // JSON needs no space in `"a":-1`, so the `-` is left for the number.
        end += 1;
    } else {
        while is_operator_byte(cursor.byte(end)) && !comment_starts_at(cursor, end) {
            end += 1;
        }
    }
    &cursor.text[cursor.pos..end]
}

fn starts_identifier(character: char) -> bool {
    character.is_alphabetic() || matches!(character, '_' | '#')
}

/// Whether a character may follow the first of an identifier. That holds for the letters, digits
/// and marks of any script, but for nothing that looks like syntax, such as a curly quote.
fn continues_identifier(character: char) -> bool {
    if character.is_ascii() {
        return !NOT_NAME.contains(character as u8);
    }
    !character.is_whitespace() && !character.is_control() && words::lookalike(character).is_none()
}

/// Whether a name can be written as an identifier, without `@` or quotes.
#[inline(always)]
pub(super) fn is_identifier(name: &str) -> bool {
    // The vector search accepts an ASCII name without decoding its characters.
    name.starts_with(starts_identifier)
        && (!NOT_NAME.any(name.as_bytes()) || name.chars().all(continues_identifier))
}

/// Reads all characters that can continue an identifier, of which there may be none.
#[inline]
pub(super) fn identifier_tail<'de>(cursor: &mut Cursor<'de>) -> &'de str {
    let mut end = cursor.find(NOT_NAME, cursor.pos);
    if !cursor.byte(end).is_ascii() {
        let rest = &cursor.text[end..];
        end += rest.find(|character| !continues_identifier(character)).unwrap_or(rest.len());
    }
    cursor.take_to(end)
}

/// An identifier or a literal. Text is decoded, and has no quotes or `@`.
pub(super) enum Atom<'de> {
    /// `name`, `@+` or `` @`any text` ``
    Identifier(Text<'de>),
    /// `"text"`, `"""text"""` or `'''text'''`
    Str(Text<'de>),
    /// `@@name`
    Symbol(Text<'de>),
    /// `@{ any tokens }`
    Tokens(Text<'de>),
    Number(Number<'de>),
    /// `'c'`
    Char(Text<'de>),
    /// `@true` or `@false`. Without the `@`, they are identifiers.
    Bool(bool),
    /// `@null`
    Null,
    /// `@void`
    Void,
}

/// Whether an atom starts at the cursor, other than a number with a sign or a leading point.
pub(super) fn starts_atom(cursor: &Cursor<'_>) -> bool {
    match cursor.peek() {
        b'"' | b'\'' | b'0'..=b'9' => true,
        // `@[` starts a list of attributes.
        b'@' => !cursor.starts_with("@["),
        _ => cursor.rest().starts_with(starts_identifier),
    }
}

/// Reads an atom, if one is at the cursor. Text with escapes is decoded into `scratch`.
pub(super) fn atom<'de>(
    cursor: &mut Cursor<'de>,
    scratch: &mut String,
) -> Result<Option<Atom<'de>>> {
    if number::starts(cursor) {
        return Ok(Some(Atom::Number(number::read(cursor)?)));
    }
    if !starts_atom(cursor) {
        return Ok(None);
    }

    let atom = match cursor.peek() {
        b'"' | b'\'' if strings::starts_triple_quoted(cursor) => {
            Atom::Str(strings::triple_quoted(cursor, scratch)?)
        }
        b'"' => Atom::Str(quoted::read(cursor, Escapes::C, scratch)?),
        b'\'' => Atom::Char(strings::character(cursor, scratch)?),
        b'@' => atom_with_at_sign(cursor, scratch)?,
        _ => Atom::Identifier(Text::Borrowed(identifier_tail(cursor))),
    };
    Ok(Some(atom))
}

/// Reads a token literal, a symbol, a keyword or an identifier that starts with `@`.
#[inline]
fn atom_with_at_sign<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Atom<'de>> {
    if cursor.rest()[1..].trim_ascii_start().starts_with('{') {
        return token_literal(cursor, scratch).map(Atom::Tokens);
    }
    if cursor.eat("@@") {
        return name_after_at_sign(cursor, scratch).map(Atom::Symbol);
    }

    cursor.pos += 1;
    let is_backquoted = cursor.peek() == b'`';
    let name = name_after_at_sign(cursor, scratch)?;
    Ok(match name {
        // Backquotes make an identifier even of a keyword.
        _ if is_backquoted => Atom::Identifier(name),
        Text::Borrowed("true") => Atom::Bool(true),
        Text::Borrowed("false") => Atom::Bool(false),
        Text::Borrowed("null") => Atom::Null,
        Text::Borrowed("void") => Atom::Void,
        _ => Atom::Identifier(name),
    })
}

/// Reads the name after `@` or `@@`. It is in backquotes, or else any mixture of identifier and
/// operator characters, as in `@suf++`.
fn name_after_at_sign<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Text<'de>> {
    if cursor.peek() == b'`' {
        return strings::enclosed(cursor, scratch);
    }

    let start = cursor.pos;
    loop {
        identifier_tail(cursor);
        // A name cannot be empty, so `@//` is a name and no comment.
        let at_comment = cursor.pos > start && comment_starts_at(cursor, cursor.pos);
        if at_comment || !is_operator_byte(cursor.peek()) {
            break;
        }
        cursor.pos += 1;
    }

    if cursor.pos == start {
        let error = cursor.expected("a name after `@`");
        return Err(error.with_hint("write any name as @`name`, and a string without `@`"));
    }
    Ok(Text::Borrowed(&cursor.text[start..cursor.pos]))
}

/// Reads `@{ … }`, and returns the text between its braces with LF for its line ends.
///
/// Braces nest, but those in strings and comments do not count.
fn token_literal<'de>(cursor: &mut Cursor<'de>, scratch: &mut String) -> Result<Text<'de>> {
    let open = cursor.pos;
    cursor.pos = cursor.find(Set::of(b"{", &[]), open) + 1;
    let start = cursor.pos;

    let mut depth = 1_usize;
    while depth > 0 {
        skip_trivia(cursor)?;
        if cursor.at_end() {
            return Err(cursor.unclosed(open, "@{", "}"));
        }
        match cursor.peek() {
            b'{' => depth += 1,
            b'}' => depth -= 1,
            _ => {}
        }
        skip_token(cursor, scratch)?;
    }

    let closer = cursor.pos - 1;
    Ok(cursor.within(start..closer).rest_with_lf(scratch))
}

/// Skips quoted text, a word, or else one character, inside a token literal.
fn skip_token(cursor: &mut Cursor<'_>, scratch: &mut String) -> Result<()> {
    match cursor.peek() {
        b'`' => {
            strings::enclosed(cursor, scratch)?;
        }
        b'"' | b'\'' => {
            atom(cursor, scratch)?;
        }
        _ => {
            // A word is skipped whole, because the `'` of `x'` opens no character.
            if identifier_tail(cursor).is_empty() {
                cursor.pos += cursor.rest().chars().next().map_or(1, char::len_utf8);
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Atom<'_> {
        atom(&mut Cursor::new(text), &mut String::new()).unwrap().unwrap()
    }

    #[test]
    fn an_operator_ends_at_a_comment_and_before_the_sign_of_a_json_value() {
        assert_eq!(operator(&Cursor::new("+=// note"), false), "+=");
        assert_eq!(operator(&Cursor::new(":-1"), false), ":-");
        assert_eq!(operator(&Cursor::new(":-1"), true), ":");
    }

    #[test]
    fn dots_indent_only_before_blanks_in_a_line_that_starts_with_one() {
        assert_eq!(indentation_end(&Cursor::new(".  .  x")), 6);
        assert_eq!(indentation_end(&Cursor::new(".x")), 0);
        assert_eq!(indentation_end(&Cursor::new("  . x")), 2);
    }

    #[test]
    fn block_comments_nest() {
        let mut cursor = Cursor::new("/* a /* b */ c */ d");
        skip_trivia(&mut cursor).unwrap();
        assert_eq!(cursor.rest(), "d");
    }

    #[test]
    fn a_keyword_needs_an_at_sign_and_no_backquotes() {
        assert!(matches!(read("@null"), Atom::Null));
        assert!(matches!(read("null"), Atom::Identifier(Text::Borrowed("null"))));
        assert!(matches!(read("@`null`"), Atom::Identifier(Text::Borrowed("null"))));
    }

    #[test]
    fn a_token_literal_ends_at_its_own_brace() {
        let Atom::Tokens(text) = read("@{x' {} \"}\" /*}*/} }") else { panic!("no token literal") };
        assert_eq!(text.resolve(""), "x' {} \"}\" /*}*/");
    }
}
