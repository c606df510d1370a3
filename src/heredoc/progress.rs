//! Finds the strings of a heredoc block while its lines arrive. `crate::split::progress` says what
//! that is for.
//!
//! The text of a quoted string is shown up to an unfinished escape. The text of a body is shown up
//! to what may be the start of the terminator, and a line end is shown only once the next line is
//! known to be text.

use alloc::format;
use alloc::string::{String, ToString};

use super::lex;
use crate::error::{Path, Segment};
use crate::scan::quoted::{self, Escapes};
use crate::scan::{self, Cursor};
use crate::settings::Options;
use crate::split::{Decoder, Pieces, marker_prefix_start, run_len, slip, valid_prefix};

/// The length of the longest escape, which is a surrogate pair.
const MAX_ESCAPE_LEN: usize = r"\ud834\udd1e".len();

/// The decoder of one heredoc block.
#[derive(Debug, Default)]
pub(crate) struct HeredocDecoder {
    state: State,
    /// The block's delimiter and a `'`, which is the longest end that a terminator can have.
    quoted_delimiter: String,
    /// The key of the string that is being shown, which is also its path.
    key: String,
    /// The margin of the line that has the key.
    margin: String,
    /// How many bytes of the current line have been dealt with. In a body, the margin is not counted.
    taken: usize,
    /// Whether the body has a line end that has not been shown.
    owes_newline: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    #[default]
    AtHeader,
    /// No value has started on the current line.
    BeforeValue,
    InQuotes,
    /// The rest of the current line has nothing to show.
    AfterValue,
    InBody,
    /// A heredoc has a wrong delimiter, so the block is faulty and nothing more is shown.
    Stopped,
}

impl Decoder for HeredocDecoder {
    fn line(&mut self, line: &str, options: &Options, out: Pieces<'_>) {
        match self.state {
            State::AtHeader => {
                self.quoted_delimiter = format!("{}{}'", lex::EOT, lex::id_of(line));
                self.state = State::BeforeValue;
            }
            State::InBody => self.body_line(line, out),
            State::Stopped => {}
            State::BeforeValue | State::InQuotes | State::AfterValue => {
                self.unfinished_line(line.as_bytes(), options, out);
                if self.state == State::BeforeValue {
                    self.unquoted_value(line, options, out);
                } else {
                    self.state = State::BeforeValue;
                }
            }
        }
        self.taken = 0;
    }

    #[inline]
    fn unfinished_line(&mut self, line: &[u8], options: &Options, out: Pieces<'_>) -> usize {
        if self.state == State::BeforeValue {
            self.find_opening_quote(line, options);
        }
        match self.state {
            State::InBody => self.unfinished_body_line(line, out),
            State::InQuotes => self.quoted_text(line, out),
            State::BeforeValue => line.len(),
            State::AtHeader | State::AfterValue | State::Stopped => 0,
        }
    }

    fn possible_start(prose: &[u8], _: &Options) -> usize {
        match memchr::memrchr(b'#', prose) {
            Some(at) if may_become_header(&prose[at..]) => at,
            _ => prose.len(),
        }
    }
}

/// Lines that have a key.
impl HeredocDecoder {
    /// If `line` starts with a key and its operator, notes the key and returns the rest of the line.
    fn start_entry<'a>(&mut self, line: &'a str, options: &Options) -> Option<&'a str> {
        let margin_len = if options.lenient { slip::margin_len(line.as_bytes()) } else { 0 };
        let (margin, entry) = line.split_at(margin_len);
        let (key, value) = entry.split_once(|c| c == '=' || (c == ':' && options.lenient))?;
        let key = key.trim_end_matches([' ', '\t']);
        if !lex::is_key(key) {
            return None;
        }

        self.key = Path::from_iter([Segment::from(key)]).to_string();
        self.margin = margin.into();
        Some(scan::trim(value))
    }

    /// Enters the quoted string of `line`, if its opening quote has arrived.
    fn find_opening_quote(&mut self, line: &[u8], options: &Options) {
        if let Some(quote_at) = memchr::memchr(b'"', line)
            && self.start_entry(valid_prefix(&line[..quote_at]), options) == Some("")
        {
            self.state = State::InQuotes;
            self.taken = quote_at + 1;
        }
    }

    /// Shows the new text of a quoted string, and returns how many bytes are held back.
    fn quoted_text(&mut self, line: &[u8], out: Pieces<'_>) -> usize {
        let mut rest = valid_prefix(&line[self.taken..]);
        loop {
            let run_len = rest.find(|c| matches!(c, '"' | '\\' | '\0'..' ')).unwrap_or(rest.len());
            out(&self.key, &rest[..run_len]);
            self.taken += run_len;
            rest = &rest[run_len..];

            if rest.is_empty() {
                return line.len() - self.taken;
            }
            if !rest.starts_with('\\') {
                break;
            }

            let mut escape = Cursor::with_newline(rest, "\n");
            match quoted::escape(&mut escape, Escapes::Json) {
                Ok(character) => out(&self.key, character.encode_utf8(&mut [0; 4])),
                Err(_) if rest.len() < MAX_ESCAPE_LEN => return line.len() - self.taken,
                Err(_) => break,
            }
            self.taken += escape.pos;
            rest = escape.rest();
        }
        self.state = State::AfterValue;
        0
    }

    /// Takes a complete line that has no quoted string. It may open a body, or have a value that
    /// lenient reading repairs.
    fn unquoted_value(&mut self, line: &str, options: &Options, out: Pieces<'_>) {
        let value = self.start_entry(line, options);
        if let Some(named) = lex::opener_delimiter(slip::after_margin(line.as_bytes())) {
            let is_good = value.is_some() && named == self.delimiter();
            self.state = if is_good { State::InBody } else { State::Stopped };
            self.owes_newline = false;
        } else if options.lenient
            && let Some(value) = value
        {
            match lex::single_quoted(value) {
                Some(token) => out(&self.key, token.trim_matches('\'')),
                None if lex::is_bare_scalar(value) => out(&self.key, value),
                None => {}
            }
        }
    }
}

/// Bodies.
impl HeredocDecoder {
    fn delimiter(&self) -> &[u8] {
        self.quoted_delimiter.trim_end_matches('\'').as_bytes()
    }

    fn body_line(&mut self, written: &str, out: Pieces<'_>) {
        let line = slip::strip_margin(written, &self.margin).unwrap_or(written);
        let text_len = lex::terminator(line.as_bytes(), self.delimiter());
        if text_len != Some(0) {
            // Nothing that was shown can be part of the terminator.
            let unshown = line.get(self.taken..text_len.unwrap_or(line.len()));
            self.show(unshown.unwrap_or_default(), out);
        }

        self.owes_newline = true;
        if text_len.is_some() {
            self.state = State::BeforeValue;
        }
    }

    /// Shows the new text of a body's unfinished line, and returns how many bytes are held back.
    #[inline]
    fn unfinished_body_line(&mut self, written: &[u8], out: Pieces<'_>) -> usize {
        let line = if self.margin.is_empty() {
            written
        } else {
            written.strip_prefix(self.margin.as_bytes()).unwrap_or_default()
        };
        let unshown = line.get(self.taken..).unwrap_or_default();

        // A CR may be the start of the line end.
        let before_cr = unshown.strip_suffix(b"\r").unwrap_or(unshown);
        let sure_len = marker_prefix_start(before_cr, self.quoted_delimiter.as_bytes());
        let text = valid_prefix(&unshown[..sure_len]);
        if !text.is_empty() {
            self.show(text, out);
        }
        unshown.len() - text.len()
    }

    /// Shows text of the current line, after the line end before it.
    #[inline]
    fn show(&mut self, text: &str, out: Pieces<'_>) {
        if core::mem::take(&mut self.owes_newline) {
            out(&self.key, "\n");
        }
        out(&self.key, text);
        self.taken += text.len();
    }
}

/// Whether `text` is a header, or the start of one.
fn may_become_header(text: &[u8]) -> bool {
    const START: &[u8] = b"#!nesl [@";
    let Some(rest) = text.strip_prefix(START) else { return START.starts_with(text) };

    let is_inside = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b':' | b' ');
    match &rest[run_len(rest, is_inside)..] {
        [] => true,
        [b']', after @ ..] => after.trim_ascii().is_empty(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::may_become_header;

    #[test]
    fn a_line_is_held_only_while_it_may_be_a_header() {
        for text in ["#", "#!nesl [", "#!nesl [@sha: a", "#!nesl [@sha: abc] \r"] {
            assert!(may_become_header(text.as_bytes()), "{text}");
        }
        for text in ["# ", "#!/bin", "#!nesl [@sha.", "#!nesl [@sha: abc]`"] {
            assert!(!may_become_header(text.as_bytes()), "{text}");
        }
    }
}
