//! The direct reader of heredoc blocks, for every valid text with one block.
//!
//! A block is one flat object whose values are all strings, so there is only ever one frame.
//!
//! ```text
//! #!nesl [@three-char-SHA-256: abc]
//! path = "notes.txt"
//! content = <<'EOT_abc'
//! any text
//! EOT_abc
//! #!end_abc
//! ```

use alloc::string::String;
use core::ops::Range;

use memchr::memmem::Finder;

use super::{HeredocForm, lex};
use crate::de::field_order::{Fields, ValidFieldCache, is_assignment};
use crate::de::load::WithReader;
use crate::de::{Ambiguity, Frame, Reader, State, Want, cursor_methods};
use crate::error::{Error, Result};
use crate::scan::duplicates::Keys;
use crate::scan::quoted::{self, Escapes};
use crate::scan::{self, Cursor, Text, Token};
use crate::settings::{DEFAULTS, Options};
use crate::split;

/// The structs whose fields are valid keys under the default options.
static VALID_FIELDS: ValidFieldCache =
    ValidFieldCache::new(|key| lex::is_key(key) && key.len() <= DEFAULTS.max_block_key_len);

struct HeredocReader<'o, 'de> {
    cursor: Cursor<'de>,
    options: &'o Options,
    /// The ID in the header, which each delimiter and the end marker repeat.
    id: &'de str,
    /// The span of the root: the lines between the header and the end marker. It is empty until
    /// the end marker has been read.
    entries: Range<usize>,
    /// The search for `EOT_` and the ID. It is made for the first heredoc.
    delimiter: Option<Finder<'de>>,
    /// The keys so far, to find a repeated one.
    keys: Keys<&'de str>,
    /// The last string that had escapes or CRs.
    scratch: String,
}

/// Lends a direct reader for `text` to `with`.
pub(super) fn direct<'de>(text: &'de str, options: &Options, with: WithReader<'_, 'de>) {
    let mut cursor = Cursor::new(text);
    let Some(start) = split::first_block_start::<HeredocForm>(cursor, options) else { return };
    cursor.pos = start;
    let header = cursor.take_to(cursor.line_end(start));
    let Ok(id_span) = lex::header(header.as_bytes()) else { return };
    cursor.eat_newline();

    with(&mut HeredocReader {
        cursor: cursor.at(Cursor::ROOT),
        options,
        id: &header[id_span],
        entries: cursor.pos..cursor.pos,
        delimiter: None,
        keys: Keys::new(),
        scratch: String::new(),
    });
}

impl<'de> HeredocReader<'_, 'de> {
    /// Moves to the start of the next line that is not blank. Returns `false` if text follows the
    /// last value on its line, or if the next line is indented.
    fn next_line(&mut self, is_at_line_start: bool) -> bool {
        let cursor = &mut self.cursor;
        let mut line_start = if is_at_line_start { Some(cursor.pos) } else { None };
        cursor.skip_blanks();
        while cursor.eat_newline() {
            line_start = Some(cursor.pos);
            cursor.skip_blanks();
        }
        line_start == Some(cursor.pos)
    }

    /// Reads the key at the cursor and its `=`, or the end marker.
    #[inline(never)]
    fn read_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let line = self.cursor.take_to(self.cursor.line_end(frame.key));
        if let Some(id) = lex::end_marker(line.as_bytes()) {
            self.entries.end = frame.key;
            let is_own_marker = id == self.id.as_bytes();
            return frame.stop(if is_own_marker { State::Closed } else { State::Failed });
        }

        let Some((key, value)) = line.split_once('=') else { return frame.stop(State::Failed) };
        let key = key.trim_end_matches([' ', '\t']);
        let is_valid = lex::is_key(key) && key.chars().count() <= self.options.max_block_key_len;
        if !is_valid || !frame.seen.insert(key, &mut self.keys) {
            return frame.stop(State::Failed);
        }

        self.cursor.pos = scan::range_in(self.cursor.text, scan::trim(value)).start;
        frame.announce(Text::Borrowed(key), self.cursor.pos)
    }

    /// Reads from the `<<` of a heredoc to the end of its terminator.
    fn read_heredoc(&mut self) -> Option<Text<'de>> {
        let cursor = &mut self.cursor;
        let delimiter_start = cursor.pos + "<<'".len();
        if !(cursor.eat("<<'EOT_") && cursor.eat(self.id)) {
            return None;
        }
        let delimiter = &cursor.bytes()[delimiter_start..cursor.pos];

        if !cursor.eat("'") {
            return None;
        }
        cursor.skip_blanks();
        if !cursor.eat_newline() {
            return None;
        }

        let finder = self.delimiter.get_or_insert_with(|| Finder::new(delimiter));
        let body = lex::body(cursor, finder)?;
        Some(lex::content(cursor, body, &mut self.scratch))
    }
}

impl<'de> Reader<'de> for HeredocReader<'_, 'de> {
    cursor_methods!();

    fn next(&mut self, _: Want) -> Result<Token<'de>> {
        let text = match self.cursor.peek() {
            b'"' => quoted::read(&mut self.cursor, Escapes::Json, &mut self.scratch)?,
            b'<' => self.read_heredoc().ok_or_else(Error::not_plain)?,
            _ if self.cursor.pos == Cursor::ROOT => return Ok(Token::Map),
            _ => return Err(Error::not_plain()),
        };
        if text.resolve(&self.scratch).len() > self.options.max_block_string_size {
            return Err(Error::not_plain());
        }
        Ok(Token::Str(text))
    }

    fn open(&mut self, _: &mut Frame) {
        self.cursor.pos = self.entries.start;
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        if !self.next_line(frame.is_at_start()) {
            return frame.stop(State::Failed);
        }
        frame.key = self.cursor.pos;
        if let Some(ahead) = self.cursor.next_bytes()
            && let Some(field) =
                frame.try_expected_key(&mut self.cursor, (frame.key, ahead), " = ", is_assignment)
        {
            return Some(field);
        }
        self.read_key(frame)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        // The format has no arrays, so `next` never reports one.
        frame.stop(State::Failed)
    }

    fn finish(&mut self) -> bool {
        split::is_all_prose::<HeredocForm>(self.cursor, self.options)
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(if mark == Cursor::ROOT { self.entries.clone() } else { mark..self.cursor.pos })
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let line = self.cursor.at(frame.key).rest();
        let key = line.split([' ', '\t', '=']).next().unwrap_or_default();
        (key.into(), Some(frame.key..frame.key + key.len()))
    }

    fn ambiguity(&self) -> Option<Ambiguity> {
        Some(Ambiguity::Strings)
    }

    fn try_str(&mut self) -> Option<&'de str> {
        let mut ahead = self.cursor;
        let text = quoted::try_borrow(&mut ahead)?;
        if text.len() > self.options.max_block_string_size {
            return None;
        }
        self.cursor = ahead;
        Some(text)
    }

    fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
        if self.cursor.pos != Cursor::ROOT {
            return false;
        }
        self.open(frame);
        if self.options.max_block_key_len >= DEFAULTS.max_block_key_len {
            VALID_FIELDS.set_fields_if_valid(fields, &mut frame.seen);
        }
        true
    }
}
