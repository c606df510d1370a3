//! JSPL's direct reader, for plain data: no calls, operators, variables or pairs as values.
//!
//! It reads JSON too. Keys may repeat in JSPL, so nothing here looks for a repeated one.

use alloc::string::String;
use core::ops::Range;

use super::lex::{self, Atom, KEY_END, Place};
use crate::de::field_order::{Fields, ValidFieldCache};
use crate::de::load::WithReader;
use crate::de::{Frame, Reader, State, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::{Cursor, Layout, Text, Token, quoted};
use crate::settings::Options;

static VALID_FIELDS: ValidFieldCache = ValidFieldCache::new(lex::is_bare_key);

struct JsplReader<'de> {
    cursor: Cursor<'de>,
    /// The last string or key that had escapes.
    scratch: String,
    /// The text is read as a program, in which a word without quotes is not a string.
    is_program: bool,
}

/// Lends a direct reader for `text` to `with`.
pub(super) fn direct<'de>(text: &'de str, options: &Options, with: WithReader<'_, 'de>) {
    let mut reader = JsplReader {
        cursor: Cursor::new(text),
        scratch: String::new(),
        is_program: options.jspl_program,
    };
    if let Some(root) = reader.find_root() {
        reader.cursor.pos = root;
        with(&mut reader);
    }
}

/// Whether the bytes after a key are `: ` and then directly the value, and not a `#` comment.
#[inline]
fn is_colon_and_value(after: [u8; 4]) -> bool {
    let [colon, space, value_start, _] = after;
    [colon, space] == *b": " && value_start > b' ' && value_start != b'#'
}

/// The steps between two members. Those that get a frame and return `None` have set its state.
impl<'de> JsplReader<'de> {
    /// The position of the root value, unless it is clear that the text is not plain.
    fn find_root(&mut self) -> Option<usize> {
        lex::skip_trivia(&mut self.cursor);
        let start = self.cursor;
        if start.peek() == b'{' {
            return Some(start.pos);
        }
        if start.at_end() || (start.peek() != b'[' && self.any_key().is_some()) {
            return Some(Cursor::ROOT);
        }

        // A lone value is parsed as an entry, whose first word ends at any colon. So `1:2` is no
        // string here, as it would be further in.
        let word_end = start.find(KEY_END, start.pos);
        if self.is_program || start.byte(word_end) == b':' { None } else { Some(start.pos) }
    }

    /// Moves to the next member, or past `closer`. This handles a comma and one line end or space.
    // `closer` has to be a constant for the tests to fold.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame, closer: u8) -> Option<()> {
        let cursor = &mut self.cursor;
        let mut at = cursor.pos;
        let mut is_separated = frame.is_at_start();
        if cursor.peek() == b',' && !frame.is_at_start() {
            at += 1;
            is_separated = true;
        }
        if cursor.byte(at) == b'\n' {
            at = cursor.after_spaces(at + 1);
            // A line end separates entries, but not items.
            is_separated |= closer == b'}';
        } else if cursor.byte(at) == b' ' {
            at += 1;
        }

        let next = cursor.byte(at);
        if next == closer && frame.layout != Layout::Bare {
            cursor.pos = at + 1;
            frame.stop(State::Closed)
        } else if is_separated && next > b' ' && !matches!(next, b'#' | b',' | b';') {
            cursor.pos = at;
            Some(())
        } else {
            self.advance_slow(frame, closer)
        }
    }

    /// Moves over any space, comments and separator to the next member, or past `closer`.
    #[inline(never)]
    fn advance_slow(&mut self, frame: &mut Frame, closer: u8) -> Option<()> {
        let cursor = &mut self.cursor;
        let is_separated = lex::skip_separator(cursor, closer == b'}', frame.is_at_start());
        frame.stop_at_end(cursor, closer)?;
        if is_separated { Some(()) } else { frame.stop(State::Failed) }
    }

    /// Finds the next entry after any kind of gap, such as the comma that JSON has.
    #[inline(never)]
    fn next_key_slow(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.advance(frame, b'}')?;
        self.read_key(frame)
    }

    /// Reads the key at the cursor and its colon.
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

    /// Reads a word or a string without escapes, and a colon right after it. After `None`, the
    /// cursor may have moved.
    #[inline]
    fn try_key(&mut self) -> Option<&'de str> {
        let cursor = &mut self.cursor;
        let key = if cursor.peek().is_ascii_alphabetic() {
            match lex::word(cursor, Place::Key) {
                "true" | "false" | "null" => return None,
                word => word,
            }
        } else {
            quoted::try_borrow(cursor)?
        };
        if !cursor.eat(":") {
            return None;
        }
        cursor.eat(" ");
        lex::skip_trivia(cursor);
        Some(key)
    }

    /// Reads a key in any spelling, and its colon. After `None`, the cursor may have moved.
    #[inline(never)]
    fn any_key(&mut self) -> Option<Text<'de>> {
        let atom = lex::atom(&mut self.cursor, Place::Key, &mut self.scratch).ok()?;
        let key = match atom {
            Atom::Quoted(text) => text,
            Atom::Identifier(word) => Text::Borrowed(word),
            _ => return None,
        };
        lex::eat_colon(&mut self.cursor, Place::Key, &atom)?;
        lex::skip_trivia(&mut self.cursor);
        Some(key)
    }
}

impl<'de> Reader<'de> for JsplReader<'de> {
    cursor_methods!();

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        if self.cursor.peek() == b'"' {
            let text = quoted::read(&mut self.cursor, quoted::Escapes::Json, &mut self.scratch)?;
            return Ok(Token::Str(text));
        }
        if let Some(token) = want.try_token(&mut self.cursor) {
            return Ok(token);
        }
        match lex::atom(&mut self.cursor, Place::Value, &mut self.scratch)? {
            Atom::Literal(token) => Ok(token),
            Atom::Identifier(word) if !self.is_program => Ok(Token::Str(Text::Borrowed(word))),
            _ => Err(Error::not_plain()),
        }
    }

    fn open(&mut self, frame: &mut Frame) {
        self.cursor.open(&mut frame.layout);
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let Some(line) =
            self.cursor.try_next_line_guessing(self.cursor.pos, &mut frame.indentation)
        else {
            return self.next_key_slow(frame);
        };
        if let Some(field) =
            frame.try_expected_key(&mut self.cursor, line, ": ", is_colon_and_value)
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
        let cursor = &mut self.cursor;
        if !cursor.starts_with("null") {
            return false;
        }
        // `nullable` and `null:x` are words of their own.
        let after = cursor.byte(cursor.pos + "null".len());
        KEY_END.contains(after) && after != b':' && cursor.eat("null")
    }

    fn finish(&mut self) -> bool {
        lex::skip_trivia(&mut self.cursor);
        self.cursor.pos == self.cursor.text.len()
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.cursor.span_from(mark))
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let mut cursor = self.cursor.at(frame.key);
        let mut unescaped = String::new();
        let key = match lex::atom(&mut cursor, Place::Key, &mut unescaped) {
            Ok(Atom::Identifier(key) | Atom::Quoted(Text::Borrowed(key))) => key.into(),
            _ => unescaped,
        };
        (key, Some(frame.key..cursor.pos))
    }

    fn try_str(&mut self) -> Option<&'de str> {
        quoted::try_borrow(&mut self.cursor)
    }

    fn try_integer(&mut self) -> Option<i64> {
        self.cursor.try_integer()
    }

    fn try_float(&mut self) -> Option<f64> {
        self.cursor.try_float()
    }

    fn try_bool(&mut self) -> Option<bool> {
        self.cursor.try_bool()
    }

    fn try_seq(&mut self, _: &mut Frame) -> bool {
        self.cursor.eat("[")
    }

    fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
        frame.try_enter_object(&mut self.cursor, &VALID_FIELDS, fields)
    }
}
