//! The direct reader of LES, for entries, lists and literals with no calls, operators or
//! attributes.
//!
//! A call such as `port(80)` or an expression such as `1 + 2` starts like plain data. The reader
//! fails at the `(` or `+`, where it needs an `=` or a separator, and `data.rs` then takes over.

use alloc::string::String;
use core::ops::Range;

use super::lex::{self, Atom};
use crate::de::field_order::{Fields, ValidFieldCache, is_assignment};
use crate::de::load::WithReader;
use crate::de::{Code, Frame, Reader, State, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::{Cursor, Layout, Text, Token, quoted};
use crate::settings::Options;

static VALID_FIELDS: ValidFieldCache = ValidFieldCache::new(lex::is_identifier);

struct LesReader<'de> {
    cursor: Cursor<'de>,
    /// The last string or key that had escapes.
    scratch: String,
    /// The root is one value, which a `;` may follow, and not a list of entries.
    is_lone_value: bool,
}

/// What an identifier means as data, if it is not just a string.
pub(super) fn keyword<'de>(name: &str) -> Option<Token<'de>> {
    match name {
        "true" => Some(Token::Bool(true)),
        "false" => Some(Token::Bool(false)),
        "null" => Some(Token::Null),
        _ => None,
    }
}

/// Lends a direct reader for `text` to `with`.
pub(super) fn direct<'de>(text: &'de str, _: &Options, with: WithReader<'_, 'de>) {
    let mut start = Cursor::new(text);
    if lex::skip_trivia(&mut start).is_err() {
        return;
    }

    let mut reader = LesReader { cursor: start, scratch: String::new(), is_lone_value: false };
    reader.is_lone_value = match start.peek() {
        _ if start.at_end() => false,
        b'{' | b'[' => true,
        _ => reader.any_key().is_none(),
    };
    reader.cursor.pos = if reader.is_lone_value { start.pos } else { Cursor::ROOT };
    with(&mut reader);
}

/// Whether the bytes after a key are ` = ` and then directly the value, and not a comment.
#[inline]
fn is_assignment_of_value(after: [u8; 4]) -> bool {
    is_assignment(after) && after[3] != b'/'
}

/// Whether `byte`, which follows a member, is the separator of its container.
///
/// The first `;` or `,` sets the separator, since a container cannot mix the two. The root takes
/// only `;`.
#[inline]
fn is_separator(frame: &mut Frame, byte: u8) -> bool {
    if let Some(separator) = frame.separator {
        return byte == separator;
    }
    let is_allowed = byte == b';' || (byte == b',' && frame.layout != Layout::Bare);
    if !is_allowed || frame.is_at_start() {
        return false;
    }
    frame.separator = Some(byte);
    true
}

/// The steps between two members. Those that get a frame and return `None` have set its state.
impl<'de> LesReader<'de> {
    /// Moves to the next member, or past `closer`. This handles a separator and one line end or
    /// space.
    // A call would cost about as much as this work, and there are only two callers.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame, closer: u8) -> Option<()> {
        let cursor = &mut self.cursor;
        let has_separator = is_separator(frame, cursor.peek());
        let mut at = cursor.pos + usize::from(has_separator);
        if cursor.byte(at) == b'\n' {
            at = cursor.after_spaces(at + 1);
        } else if cursor.byte(at) == b' ' {
            at += 1;
        }

        let next = cursor.byte(at);
        // A `/` may start a comment, and a `.` may be indentation.
        let starts_member = next > b' ' && !matches!(next, b'/' | b'.');
        if next == closer && frame.layout != Layout::Bare {
            cursor.pos = at + 1;
            frame.stop(State::Closed)
        } else if starts_member && (has_separator || frame.is_at_start()) {
            cursor.pos = at;
            Some(())
        } else {
            self.advance_slow(frame, closer)
        }
    }

    /// Moves over any space, comments and separator to the next member, or past `closer`.
    #[inline(never)]
    fn advance_slow(&mut self, frame: &mut Frame, closer: u8) -> Option<()> {
        let Ok(has_separator) = self.skip_gap(frame) else { return frame.stop(State::Failed) };
        frame.stop_at_end(&mut self.cursor, closer)?;
        if has_separator || frame.is_at_start() { Some(()) } else { frame.stop(State::Failed) }
    }

    /// Skips what stands between two members, and says whether a separator was among it.
    fn skip_gap(&mut self, frame: &mut Frame) -> Result<bool> {
        lex::skip_trivia(&mut self.cursor)?;
        if !is_separator(frame, self.cursor.peek()) {
            return Ok(false);
        }
        self.cursor.pos += 1;
        lex::skip_trivia(&mut self.cursor)?;
        Ok(true)
    }

    /// Finds the next entry after any kind of gap.
    #[inline(never)]
    fn next_key_slow(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.advance(frame, b'}')?;
        self.read_key(frame)
    }

    /// Reads the key at the cursor and its `=` or `:`.
    #[inline(never)]
    fn read_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        frame.key = self.cursor.pos;
        if let Some(key) = self.try_key() {
            frame.seen.note(key);
            return frame.announce(Text::Borrowed(key), self.cursor.pos);
        }

        self.cursor.pos = frame.key;
        match self.any_key() {
            Some(key) => frame.announce(key, self.cursor.pos),
            None => frame.stop(State::Failed),
        }
    }

    /// Reads an ASCII name or a string without escapes, and the ` = ` or `: ` right before its
    /// value. After `None`, the cursor may have moved.
    #[inline]
    fn try_key(&mut self) -> Option<&'de str> {
        let key = if self.cursor.peek().is_ascii_alphabetic() {
            let end = self.cursor.find(lex::NOT_NAME, self.cursor.pos);
            self.cursor.take_to(end)
        } else {
            self.try_str()?
        };

        let cursor = &mut self.cursor;
        let has_operator = cursor.eat(" = ") || cursor.eat(": ");
        let at_value = cursor.peek() > b' ' && cursor.peek() != b'/';
        if has_operator && at_value { Some(key) } else { None }
    }

    /// Reads a key in any spelling, and its `=` or `:`. After `None`, the cursor may have moved.
    #[inline(never)]
    fn any_key(&mut self) -> Option<Text<'de>> {
        let (key, is_string) = match lex::atom(&mut self.cursor, &mut self.scratch) {
            Ok(Some(Atom::Identifier(name))) => (name, false),
            Ok(Some(Atom::Str(text))) => (text, true),
            _ => return None,
        };

        lex::skip_trivia(&mut self.cursor).ok()?;
        if !matches!(lex::operator(&self.cursor, is_string), "=" | ":") {
            return None;
        }
        self.cursor.pos += 1;
        lex::skip_trivia(&mut self.cursor).ok()?;
        Some(key)
    }

    /// Reads a literal or an identifier in any spelling.
    #[inline(never)]
    fn read_atom(&mut self) -> Result<Token<'de>> {
        let atom = lex::atom(&mut self.cursor, &mut self.scratch)?;
        Ok(match atom {
            Some(Atom::Identifier(Text::Borrowed(name))) => {
                keyword(name).unwrap_or(Token::Str(Text::Borrowed(name)))
            }
            Some(Atom::Str(text) | Atom::Symbol(text) | Atom::Char(text) | Atom::Tokens(text)) => {
                Token::Str(text)
            }
            Some(Atom::Number(number)) => number.token(),
            Some(Atom::Bool(value)) => Token::Bool(value),
            Some(Atom::Null | Atom::Void) => Token::Null,
            // An identifier with escapes may still spell a keyword, which the tree decides.
            Some(Atom::Identifier(Text::Copied)) | None => return Err(Error::not_plain()),
        })
    }
}

impl<'de> Reader<'de> for LesReader<'de> {
    cursor_methods!();

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        if let Some(text) = self.try_str() {
            return Ok(Token::Str(Text::Borrowed(text)));
        }
        match want.try_token(&mut self.cursor) {
            Some(token) => Ok(token),
            None => self.read_atom(),
        }
    }

    fn open(&mut self, frame: &mut Frame) {
        self.cursor.open(&mut frame.layout);
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        // The writer ends each entry with `;`, and puts it on a line of its own.
        let has_semicolon = self.cursor.peek() == b';' && is_separator(frame, b';');
        if !has_semicolon && !frame.is_at_start() {
            return self.next_key_slow(frame);
        }
        let line_end = self.cursor.pos + usize::from(has_semicolon);
        let Some(line) = self.cursor.try_next_line_guessing(line_end, &mut frame.indentation)
        else {
            return self.next_key_slow(frame);
        };
        if let Some(field) =
            frame.try_expected_key(&mut self.cursor, line, " = ", is_assignment_of_value)
        {
            return Some(field);
        }

        let (start, ahead) = line;
        match ahead[0] {
            b'}' if frame.layout != Layout::Bare => {
                self.cursor.pos = start + 1;
                frame.stop(State::Closed)
            }
            letter if letter.is_ascii_alphabetic() => {
                self.cursor.pos = start;
                self.read_key(frame)
            }
            _ => self.next_key_slow(frame),
        }
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        self.advance(frame, b']')?;
        frame.value = self.cursor.pos;
        Some(())
    }

    fn take_null(&mut self) -> bool {
        // The spellings are `@null`, `@void`, `null` and ``@`null` ``.
        if !matches!(self.cursor.peek(), b'@' | b'n') {
            return false;
        }
        let start = self.cursor.pos;
        if self.cursor.try_word("@null") || matches!(self.read_atom(), Ok(Token::Null)) {
            return true;
        }
        self.cursor.pos = start;
        false
    }

    fn finish(&mut self) -> bool {
        let cursor = &mut self.cursor;
        if lex::skip_trivia(cursor).is_err() {
            return false;
        }
        if self.is_lone_value && cursor.eat(";") && lex::skip_trivia(cursor).is_err() {
            return false;
        }
        cursor.pos == cursor.text.len()
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.cursor.span_from(mark))
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let mut cursor = self.cursor.at(frame.key);
        let mut unescaped = String::new();
        let key = match lex::atom(&mut cursor, &mut unescaped) {
            Ok(Some(Atom::Identifier(Text::Borrowed(key)) | Atom::Str(Text::Borrowed(key)))) => {
                key.into()
            }
            _ => unescaped,
        };
        (key, Some(frame.key..cursor.pos))
    }

    fn expression_ahead(&mut self) -> Result<Option<Code<'de>>> {
        Ok(Some(Code { input: self.cursor, span: None }))
    }

    #[inline]
    fn try_str(&mut self) -> Option<&'de str> {
        // Three quotes open a string of another kind, and not an empty one.
        if self.cursor.starts_with("\"\"\"") {
            return None;
        }
        quoted::try_borrow(&mut self.cursor)
    }

    fn try_integer(&mut self) -> Option<i64> {
        self.cursor.try_integer()
    }

    fn try_float(&mut self) -> Option<f64> {
        self.cursor.try_float()
    }

    fn try_bool(&mut self) -> Option<bool> {
        if self.cursor.try_word("@true") {
            Some(true)
        } else if self.cursor.try_word("@false") {
            Some(false)
        } else {
            None
        }
    }

    fn try_seq(&mut self, _: &mut Frame) -> bool {
        self.cursor.eat("[")
    }

    fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
        frame.try_enter_object(&mut self.cursor, &VALID_FIELDS, fields)
    }
}
