//! The parser of one heredoc block, and the source of all its errors. `lex.rs` names the parts of
//! a block.
//!
//! A block is flat, so the parser is a loop over lines. A faulty line is reported and skipped,
//! together with any body that it opens, and the other entries still make a value.
//!
//! Lines and their parts are passed around as slices of the text, which also gives their spans.
//! Between lines, the cursor is at the end of the line that was read last.

use alloc::format;
use core::ops::Range;

use memchr::memmem::Finder;

use super::lex::{self, BodyEnd};
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::duplicates::{self, Keys, Scope};
use crate::scan::quoted::{self, Escapes};
use crate::scan::{self, Cursor, Text, Token};
use crate::settings::Options;
use crate::split::ParseOutcome;
use crate::syntax::{self, Receiver, Step, Tag};

/// What the parser of a heredoc block keeps besides the state that all parsers have.
pub(super) struct State<'a, 'de> {
    options: &'a Options,
    /// The span of the header's line.
    header: Range<usize>,
    /// The ID in the header.
    id: &'de str,
    /// The searcher for the delimiter that the ID calls for.
    delimiter: &'a Finder<'a>,
    /// The keys so far, for finding one that is repeated.
    keys: Keys<&'de str>,
    /// The block's one object among `keys`.
    scope: Scope,
}

type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State<'a, 'de>>;

/// How the entries of a block end.
enum Ending {
    /// An end marker with this span follows them.
    Marker(Range<usize>),
    /// The next block, or the end of the text, cuts them off at this offset.
    CutOff(usize),
}

/// A value that has been read.
struct Value<'de> {
    content: Text<'de>,
    /// The span from the opening quote or `<<` to the end of the closing quote or terminator.
    span: Range<usize>,
}

/// Parses the block that is the rest of the cursor's text. Its header must be valid.
pub(super) fn block<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    receiver: &mut R,
) -> ParseOutcome {
    let id = lex::id_of(cursor.rest());
    let delimiter = format!("{}{id}", lex::EOT);
    let state = State {
        options,
        header: cursor.pos..cursor.line_end(cursor.pos),
        id,
        delimiter: &Finder::new(&delimiter),
        keys: Keys::new(),
        scope: Scope::default(),
    };

    let mut parser = Parser::new(cursor, receiver, state, options.max_depth, max_errors);
    parser.markers_and_entries();

    // With a depth limit of 0, not even the block's one object is allowed.
    let has_value = !parser.is_full() && options.max_depth > 0;
    ParseOutcome { has_value, errors: parser.errors }
}

/// The block and its lines.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Returns where `part`, a slice of the text, is in it.
    fn span_of(&self, part: &str) -> Range<usize> {
        scan::range_in(self.cursor.text, part)
    }

    /// Moves to the end of the current line, and returns it with any blanks around it.
    fn take_line(&mut self) -> &'de str {
        self.cursor.take_to(self.cursor.line_end(self.cursor.pos))
    }

    /// Reads the header, the entries and the end marker.
    fn markers_and_entries(&mut self) {
        let header = self.take_line();
        self.receiver.token(Tag::Marker, self.span_of(header.trim_end()));

        let start = self.cursor.pos + self.cursor.newline_len(self.cursor.pos);
        if let Err(error) = self.descend() {
            self.report(error);
        }

        match self.entries() {
            Ending::Marker(marker) => {
                self.receiver.node(Tag::Entries, start..marker.start);
                self.receiver.token(Tag::Marker, marker);
            }
            Ending::CutOff(end) => self.receiver.node(Tag::Entries, start..end.max(start)),
        }
    }

    /// Reads the lines after the header, up to and including the one that ends the block.
    fn entries(&mut self) -> Ending {
        let text_end = self.cursor.text.len();
        loop {
            let previous_line_end = self.cursor.pos;
            if !self.cursor.eat_newline() {
                self.report_unclosed_block("the text ends", text_end);
                return Ending::CutOff(text_end);
            }
            let line = self.take_line();
            let span = self.span_of(line.trim_end_matches([' ', '\t']));

            if lex::is_header(line.as_bytes()) {
                self.report_unclosed_block("the next block starts", previous_line_end);
                return Ending::CutOff(span.start);
            }
            if let Some(id) = lex::end_marker(line.as_bytes()) {
                self.check_end_marker(id, span.clone());
                return Ending::Marker(span);
            }

            if !span.is_empty()
                && let Err(error) = self.entry(line)
            {
                let is_unclosed = error.kind() == ErrorKind::UnclosedHeredoc;
                self.report(error.at(span.clone()));
                let text_ends_in_body = is_unclosed || !self.skip_body(line);
                self.finish_node(Tag::Error, span.start);

                // The end marker is then missing too, but that is no second mistake.
                if text_ends_in_body {
                    return Ending::CutOff(text_end);
                }
            }
            self.path.clear();
        }
    }

    /// Reports that the end marker is missing at the offset `at`. `cause` says what happens there.
    fn report_unclosed_block(&mut self, cause: &str, at: usize) {
        let error = Error::new(ErrorKind::UnclosedBlock, format!("{cause} before the end marker"))
            .with_related(self.state.header.clone(), "started")
            .with_hint(format!("add `#!end_{}`", self.state.id))
            .at(at..at);
        self.report(error);
    }

    /// Reports an end marker at `span` whose ID is not the block's.
    fn check_end_marker(&mut self, written_id: &[u8], span: Range<usize>) {
        let id = self.state.id;
        if written_id != id.as_bytes() {
            let message = format!("this is not the end marker of the block `{id}`");
            let error = Error::new(ErrorKind::MismatchedEnd, message)
                .with_hint(format!("write `#!end_{id}`"))
                .at(span);
            self.report(error);
        }
    }

    /// Skips the body that a faulty `line` opens, if there is one. Returns `false` if the text ends
    /// inside that body.
    fn skip_body(&mut self, line: &'de str) -> bool {
        // The error may have been found after the body was read, as for a body that is too long.
        if self.cursor.pos != self.span_of(line).end {
            return true;
        }
        let Some(named) = lex::opener_delimiter(line.as_bytes()) else { return true };

        loop {
            let previous_line_end = self.cursor.pos;
            if !self.cursor.eat_newline() {
                return false;
            }
            match lex::body_end(self.take_line().as_bytes(), named, self.state.delimiter.needle()) {
                None => {}
                Some(BodyEnd::WithLine) => return true,
                Some(BodyEnd::BeforeLine) => {
                    self.cursor.pos = previous_line_end;
                    return true;
                }
            }
        }
    }
}

/// One entry. An `Err` from these methods means that the entry is left out.
impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    /// Reads the entry that starts with `line`.
    ///
    /// A line gives at most one error, and one in how the value is written goes before one in the
    /// key. Text after a string and a repeated key are reported, but the entry is kept.
    fn entry(&mut self, line: &'de str) -> Result<()> {
        let (key, written_value) = self.split_entry(line)?;
        let key_check = self.check_key(key);
        if key_check.is_ok() {
            self.path.push(Step::Key(key));
        }

        let mut has_error = false;
        let value = if written_value.starts_with('"') {
            let value = self.quoted_string(written_value)?;
            match self.trailing_text_error(value.span.end) {
                Some(error) if key_check.is_err() => return Err(error),
                Some(error) => {
                    self.report(error);
                    has_error = true;
                }
                None => key_check?,
            }
            value
        } else {
            let delimiter = self.heredoc_delimiter(line, written_value)?;
            key_check?;
            self.heredoc(written_value, delimiter)?
        };

        let limit = self.state.options.max_block_string_size;
        if value.content.resolve(&self.scratch).len() > limit {
            return Err(Limit::BlockString(limit).at(self.span_of(written_value)));
        }

        let earlier_key = self.state.keys.insert(&mut self.state.scope, key, |key| key);
        if !has_error && let Some(earlier_key) = earlier_key {
            self.report_repeated_key(key, earlier_key);
        }
        self.emit_entry(line, key, value);
        Ok(())
    }

    fn report_repeated_key(&mut self, key: &str, earlier_key: &str) {
        let error = duplicates::duplicate_key_error(key)
            .at(self.span_of(key))
            .with_related(self.span_of(earlier_key), "first written");
        // The error is about the object, and its message names the key already.
        self.path.clear();
        self.report(error);
    }

    /// Sends the tokens and the node of the entry that starts with `line`.
    fn emit_entry(&mut self, line: &str, key: &'de str, value: Value<'de>) {
        let start = self.span_of(line).start;
        let equals = start + line.find('=').unwrap_or(0);
        let end = value.span.end;

        self.receiver.value(Tag::Key, self.span_of(key), Token::Str(Text::Borrowed(key)), "");
        self.receiver.token(Tag::Assign, equals..equals + 1);
        self.receiver.value(Tag::String, value.span, Token::Str(value.content), &self.scratch);
        self.receiver.node(Tag::Entry, start..end);
    }

    /// Returns what stands before and after the `=` of a line. The key keeps any indentation, which
    /// [`Self::check_key`] refuses.
    fn split_entry(&self, line: &'de str) -> Result<(&'de str, &'de str)> {
        let malformed = || {
            let message = "this line is neither an entry nor the end marker";
            Error::new(ErrorKind::MalformedAssignment, message)
        };
        if scan::trim(line).starts_with(lex::END) {
            let hint = format!("write `#!end_{}`, with nothing before or after it", self.state.id);
            return Err(malformed().with_hint(hint));
        }
        let Some((key, value)) = line.split_once('=') else {
            return Err(malformed().with_hint("write `key = \"value\"`; a block has no comments"));
        };

        let equals = self.span_of(key).end;
        if key.ends_with(':') {
            return Err(Error::new(ErrorKind::InvalidAssignmentOperator, "`:=` is no operator")
                .with_hint("write `=`")
                .with_fix(equals - 1..equals, "")
                .at(equals - 1..equals + 1));
        }
        if scan::trim(key).is_empty() {
            return Err(Error::new(ErrorKind::EmptyKey, "no key stands before this `=`")
                .with_hint("add the key")
                .at(equals..equals + 1));
        }
        Ok((key.trim_end_matches([' ', '\t']), scan::trim(value)))
    }

    /// Checks a key, which is given with its indentation.
    fn check_key(&self, key: &str) -> Result<()> {
        let name = scan::trim(key);
        let invalid = |reason: &str| {
            let message = format!("the key {} {reason}", words::in_backticks(name));
            Error::new(ErrorKind::InvalidKey, message).at(self.span_of(key))
        };

        if !lex::is_key(name) {
            return Err(invalid("has a character that a key cannot have")
                .with_hint("use letters, numbers and `_`, and no number first"));
        }

        let indentation = &key[..key.len() - name.len()];
        if !indentation.is_empty() {
            return Err(invalid("is indented")
                .with_hint("start the line with it")
                .with_fix(self.span_of(indentation), ""));
        }

        let limit = self.state.options.max_block_key_len;
        if key.chars().count() > limit {
            return Err(invalid(&format!("is longer than the limit of {limit} characters"))
                .with_hint("`Options::max_block_key_len` raises it"));
        }
        Ok(())
    }

    /// Reads the JSON string at the start of `written`, which is the rest of its line.
    fn quoted_string(&mut self, written: &'de str) -> Result<Value<'de>> {
        let start = self.span_of(written).start;
        let mut cursor = self.cursor.at(start);

        match quoted::read(&mut cursor, Escapes::Json, &mut self.scratch) {
            Ok(content) => Ok(Value { content, span: start..cursor.pos }),
            Err(error) if has_closing_quote(written) => {
                Err(error.with_kind(ErrorKind::InvalidValue))
            }
            Err(_) => {
                let id = self.state.id;
                let hint =
                    format!("add the missing `\"`, and write several lines after `<<'EOT_{id}'`");
                Err(Error::new(ErrorKind::UnclosedQuote, "this string is not closed on its line")
                    .with_hint(hint)
                    .at(self.span_of(written)))
            }
        }
    }

    /// Returns an error if the current line goes on after the string that ends at `string_end`.
    fn trailing_text_error(&self, string_end: usize) -> Option<Error> {
        let line_end = self.cursor.pos;
        let trailing = scan::trim(&self.cursor.text[string_end.min(line_end)..line_end]);
        if trailing.is_empty() {
            return None;
        }

        let error = Error::new(ErrorKind::TrailingContent, "text follows this string")
            .at(self.span_of(trailing))
            .with_hint("end the line after the string, and write a `\"` inside it as `\\\"`");
        Some(error)
    }

    /// Returns the delimiter that `written`, the value on `line`, names as `<<'DELIMITER'`.
    fn heredoc_delimiter(&self, line: &str, written: &'de str) -> Result<&'de str> {
        let named = written.strip_prefix("<<'").and_then(|rest| rest.strip_suffix('\''));
        if let Some(delimiter) = named
            && !delimiter.is_empty()
            && !delimiter.contains('\'')
        {
            return Ok(delimiter);
        }

        let id = self.state.id;
        let culprit = if written.is_empty() { line } else { written };
        let message = "a value is a string in double quotes or a heredoc";
        Err(Error::new(ErrorKind::InvalidValue, message)
            .with_hint(format!("write `key = \"value\"`, or `key = <<'EOT_{id}'`"))
            .at(self.span_of(culprit)))
    }

    /// Reads the body and terminator after `opener`, which names `delimiter`.
    fn heredoc(&mut self, opener: &'de str, delimiter: &'de str) -> Result<Value<'de>> {
        let id = self.state.id;
        if delimiter.as_bytes() != self.state.delimiter.needle() {
            let message =
                format!("{} is not this block's delimiter", words::in_backticks(delimiter));
            return Err(Error::new(ErrorKind::InvalidHeredocDelimiter, message)
                .with_hint(format!("write `EOT_{id}` here and after the text"))
                .at(self.span_of(delimiter)));
        }

        self.cursor.eat_newline();
        let Some(body) = lex::body(&mut self.cursor, self.state.delimiter) else {
            let text_end = self.cursor.text.len();
            self.cursor.pos = text_end;
            return Err(Error::new(ErrorKind::UnclosedHeredoc, "the text ends inside a heredoc")
                .with_related(self.span_of(opener), "opened")
                .with_hint(format!("add `EOT_{id}` alone on a line, and then `#!end_{id}`"))
                .at(text_end..text_end));
        };

        let content = lex::content(&self.cursor, body, &mut self.scratch);
        Ok(Value { content, span: self.span_of(opener).start..self.cursor.pos })
    }
}

/// Whether `written`, which starts with a `"`, has a further one that is not escaped.
fn has_closing_quote(written: &str) -> bool {
    let mut is_escaped = false;
    for byte in written.bytes().skip(1) {
        if byte == b'"' && !is_escaped {
            return true;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    false
}

#[cfg(test)]
mod tests {
    use super::has_closing_quote;

    #[test]
    fn an_escaped_quote_does_not_close_a_string() {
        assert!(!has_closing_quote(r#""a\""#));
        assert!(has_closing_quote(r#""a\\""#));
    }
}
