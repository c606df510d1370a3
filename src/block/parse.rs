//! The parser of one NESL block, and the source of all its errors. `lex.rs` reads the single lines.
//!
//! There are two kinds of errors:
//!
//! - A faulty line, such as one with an invalid key, is reported and skipped, together with any
//!   structure that it opens. The other lines still make a value.
//! - An error in the block's structure, such as a wrong closer, is fatal to the block. The methods
//!   return it as an `Err`, which ends the parse.
//!
//! Lines and their parts are passed around as slices of the text, which also gives their spans.
//! Between lines, the cursor is at the end of the line that was read last.

use alloc::{format, vec::Vec};
use core::ops::Range;

use super::Markers;
use super::lex::{self, Shape, Value};
use super::split::{end_marker_len, miscounted_error};
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::{self, Cursor, Text, Token};
use crate::settings::Options;
use crate::split::{DynReceiver, ParseOutcome, slip};
use crate::syntax::{self, Receiver, Step, Tag};

/// What the parser of a NESL block keeps besides the state that all parsers have.
pub(super) struct State<'a> {
    options: &'a Options,
    /// The span of the start marker's line.
    start_line: Range<usize>,
    /// The warning for text after the end marker, if lenient reading has taken that as prose.
    repairs: Vec<Error>,
}

type Parser<'a, 'r, 'de> = syntax::Parser<'a, 'de, DynReceiver<'r, 'de>, State<'a>>;

/// What became of a value, or of the member that it belongs to.
enum Parsed {
    /// The value was sent to the receiver, and ends at this offset.
    EndsAt(usize),
    /// An error was reported, and the member is left out.
    Skipped,
}

/// Parses the block that is the rest of the cursor's text.
pub(super) fn block<'de>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    receiver: &mut dyn Receiver<'de>,
) -> ParseOutcome {
    let start_line = cursor.pos..cursor.line_end(cursor.pos);
    let state = State { options, start_line, repairs: Vec::new() };
    let mut receiver = DynReceiver(receiver);
    let mut parser = Parser::new(cursor, &mut receiver, state, options.max_depth, max_errors);

    let has_value = match parser.markers_and_root() {
        Ok(()) => !parser.has_max_errors(),
        Err(fatal) => {
            parser.report(fatal);
            false
        }
    };
    ParseOutcome { has_value, errors: parser.errors, repairs: parser.state.repairs }
}

/// The grammar.
impl<'de> Parser<'_, '_, 'de> {
    /// Reads the start marker, the root object or array, and the end marker.
    fn markers_and_root(&mut self) -> Result<()> {
        let markers = self.markers();
        let start_marker = self.take_line();
        self.emit_token(Tag::Marker, start_marker);

        let root_line = self.next_line()?;
        if !lex::opens_root(root_line, markers) {
            return Err(Error::new(ErrorKind::InvalidRoot, "a block holds one object or array")
                .with_hint("put `{` or `[` alone on the line after the start marker")
                .at(self.span_of(root_line)));
        }
        self.value(lex::value(root_line, markers)?, root_line)?;

        self.end_marker()
    }

    /// Reads the line after the root.
    fn end_marker(&mut self) -> Result<()> {
        let end = self.markers().end.text();
        let line = self.next_line()?;
        let span = self.span_of(line);
        let kind = ErrorKind::ContentBetweenClosingAndBlockEnd;

        let Some(len) = end_marker_len(line.as_bytes(), self.markers()) else {
            let hint =
                format!("put {} on the line after the root's closer", words::in_backticks(end));
            return Err(Error::new(kind, "the root is closed, but the block goes on")
                .with_hint(hint)
                .at(span));
        };
        let (marker, text_after) = line.split_at(len);
        if marker != end {
            return Err(miscounted_error(end, span).with_kind(kind));
        }

        if !text_after.is_empty() {
            let error = Error::new(kind, "text follows the end marker")
                .with_hint("put each marker alone on a line")
                .at(self.span_of(scan::trim(text_after)));
            let error = slip::with_line_break(error, self.cursor, span.start + len);
            if !self.state.options.lenient {
                return Err(error);
            }
            self.state.repairs.push(slip::repaired(error));
        }
        self.emit_token(Tag::Marker, marker);
        Ok(())
    }

    /// Sends `value`, which is written as `text`, and reads any further lines that belong to it.
    fn value(&mut self, value: Value<'de>, text: &'de str) -> Result<Parsed> {
        let mut span = self.span_of(text);
        let (tag, content) = match value {
            Value::Literal(content) => (Tag::String, Text::Borrowed(content)),
            // A borrowed string has to be a slice of the input, even if it is empty.
            Value::Empty(Shape::Multiline) => (Tag::MultilineString, Text::Borrowed(&text[..0])),
            Value::Open(Shape::Multiline) => (Tag::MultilineString, self.multiline(&mut span)?),
            Value::Empty(shape) => {
                self.open_container(&span)?;
                return Ok(self.close_container(shape, span));
            }
            Value::Open(shape) => {
                self.open_container(&span)?;
                self.members(shape, &mut span)?;
                return Ok(self.close_container(shape, span));
            }
        };

        let limit = self.state.options.max_block_string_size;
        if content.resolve(&self.scratch).len() > limit {
            self.report(Limit::BlockString(limit).at(self.span_of(text)));
            return Ok(Parsed::Skipped);
        }
        self.receiver.value(tag, span.clone(), Token::Str(content), &self.scratch);
        Ok(Parsed::EndsAt(span.end))
    }

    /// Reads the multiline string whose `(` is at `span`, and extends `span` to its `)`.
    fn multiline(&mut self, span: &mut Range<usize>) -> Result<Text<'de>> {
        let mut text = None;
        while let Some(line) = self.next_member_line(Shape::Multiline, span)? {
            match lex::string_line(line, self.markers()) {
                Ok(content) => text = Some(Text::join_line(text, content, &mut self.scratch)),
                Err(error) => self.report(error.at(self.span_of(line))),
            }
        }
        Ok(text.unwrap_or(Text::Borrowed(&self.cursor.text[..0])))
    }

    /// Enters the object or array whose opener starts `span`.
    fn open_container(&mut self, span: &Range<usize>) -> Result<()> {
        if self.depth >= self.max_depth {
            // The path would be as long as the limit is deep, and would drown the message.
            self.path.clear();
            return Err(Limit::Depth(self.max_depth).at(span.clone()));
        }
        self.depth += 1;

        // The span is empty for a container that a faulty line opens.
        self.receiver.token(Tag::Open, span.start..span.end.min(span.start + 1));
        Ok(())
    }

    /// Leaves the object or array that is written in `span`.
    fn close_container(&mut self, shape: Shape, span: Range<usize>) -> Parsed {
        self.depth -= 1;

        let end = span.end;
        let tag = if shape == Shape::Object { Tag::Object } else { Tag::Array };
        self.receiver.token(Tag::Close, end - 1..end);
        self.receiver.node(tag, span);
        Parsed::EndsAt(end)
    }

    /// Reads the members of the container whose opener is at `span`, and extends `span` to its
    /// closer.
    fn members(&mut self, shape: Shape, span: &mut Range<usize>) -> Result<()> {
        let path_len = self.path.len();
        // Skipped items are not counted, so the index in a path is that in the recovered value.
        let mut index = 0;

        while let Some(line) = self.next_member_line(shape, span)? {
            let start = self.span_of(line).start;
            match self.member(shape, line, index)? {
                Parsed::EndsAt(end) => {
                    self.receiver.node(Tag::Entry, start..end);
                    index += 1;
                }
                Parsed::Skipped => self.finish_node(Tag::Error, start),
            }
            self.path.truncate(path_len);
        }
        Ok(())
    }

    /// Reads the entry or item that starts with `line`.
    fn member(&mut self, shape: Shape, line: &'de str, index: usize) -> Result<Parsed> {
        let value_text = match shape {
            Shape::Object => self.key_and_equals(line),
            _ => self.dash(line, index),
        };
        let text = match value_text {
            Ok(text) => text,
            Err(error) => return self.skip_member(line, error, line),
        };

        match lex::value(text, self.markers()) {
            Ok(value) => self.value(value, text),
            Err(error) => self.skip_member(line, error, if text.is_empty() { line } else { text }),
        }
    }

    /// Sends the `key =` of an entry's line, and returns the text of its value.
    fn key_and_equals(&mut self, line: &'de str) -> Result<&'de str> {
        let (key, value) = lex::entry(line, self.markers(), self.state.options.max_block_key_len)?;
        let equals = &scan::trim(&line[key.len()..])[..1];

        self.path.push(Step::Key(key));
        self.receiver.value(Tag::Key, self.span_of(key), Token::Str(Text::Borrowed(key)), "");
        self.emit_token(Tag::Assign, equals);
        Ok(value)
    }

    /// Sends the `-` of an item's line, and returns the text of its value.
    fn dash(&mut self, line: &'de str, index: usize) -> Result<&'de str> {
        let value = lex::item(line)?;
        self.path.push(Step::Index(index));
        self.emit_token(Tag::Assign, &line[..1]);
        Ok(value)
    }

    /// Reports `error` at `culprit`, a part of the faulty `line`, and reads past any structure that
    /// the line opens.
    fn skip_member(&mut self, line: &'de str, error: Error, culprit: &str) -> Result<Parsed> {
        self.report(error.at(self.span_of(culprit)));

        if !self.has_max_errors()
            && let Some(shape) = lex::left_open(line, self.markers())
        {
            // The opener may be anywhere on the line, so the line's end stands in for it.
            self.value(Value::Open(shape), &line[line.len()..])?;
        }
        Ok(Parsed::Skipped)
    }
}

/// Lines.
impl<'a, 'de> Parser<'a, '_, 'de> {
    fn markers(&self) -> &'a Markers {
        &self.state.options.markers
    }

    /// Returns where `part`, a slice of the text, is in it.
    fn span_of(&self, part: &str) -> Range<usize> {
        scan::range_in(self.cursor.text, part)
    }

    /// Sends `part`, a slice of the text, as a token.
    fn emit_token(&mut self, tag: Tag, part: &str) {
        self.receiver.token(tag, self.span_of(part));
    }

    /// Moves to the end of the current line, and returns it without the blanks around it.
    fn take_line(&mut self) -> &'de str {
        // Trimming would remove the indentation too, but this is faster.
        self.cursor.pos = self.cursor.after_spaces(self.cursor.pos);
        scan::trim(self.cursor.take_to(self.cursor.line_end(self.cursor.pos)))
    }

    /// Takes the next line that is not blank. This fails if the text ends or the next block starts.
    fn next_line(&mut self) -> Result<&'de str> {
        while self.cursor.eat_newline() {
            let line = self.take_line();
            if line == self.markers().start.text() {
                let message = "a block starts here, but the one before has not ended";
                let span = self.span_of(line);
                return Err(self.cut_off_error(ErrorKind::NestedBlockStart, message, span));
            }
            if !line.is_empty() {
                return Ok(line);
            }
        }

        let end = self.cursor.text.len();
        Err(self.cut_off_error(ErrorKind::EofUnexpected, "the text ends inside a block", end..end))
    }

    /// Takes the next line of the structure whose opener is at `span`. At the structure's closer,
    /// extends `span` over it and returns `None`.
    fn next_member_line(
        &mut self,
        shape: Shape,
        span: &mut Range<usize>,
    ) -> Result<Option<&'de str>> {
        let line = self.next_line()?;
        if line == shape.closer() {
            span.end = self.span_of(line).end;
            return Ok(None);
        }
        if lex::is_closer(line) || self.is_end_marker(line) {
            return Err(missing_closer_error(shape, span.clone(), line).at(self.span_of(line)));
        }
        Ok(Some(line))
    }

    /// Whether `line`, which has just been taken, is the end marker, even a damaged one.
    fn is_end_marker(&self, line: &str) -> bool {
        self.cursor.at_end() && end_marker_len(line.as_bytes(), self.markers()).is_some()
    }

    /// Returns the error for a block that stops at `span`, before its end marker.
    #[cold]
    fn cut_off_error(&self, kind: ErrorKind, message: &'static str, span: Range<usize>) -> Error {
        let end = words::in_backticks(self.markers().end.text());
        Error::new(kind, message)
            .at(span)
            .with_related(self.state.start_line.clone(), "started")
            .with_hint(format!("close what is open, and add {end}"))
    }
}

/// Returns the error for a `line` that is another closer or the end marker, where the structure
/// that opens at `opener` is still open.
#[cold]
fn missing_closer_error(shape: Shape, opener: Range<usize>, line: &str) -> Error {
    let closer = shape.closer();
    let error = if lex::is_closer(line) {
        Error::new(ErrorKind::DelimiterMismatch, format!("expected `{closer}`, found `{line}`"))
    } else {
        Error::new(ErrorKind::UnclosedStructure, format!("the block ends before the `{closer}`"))
    };
    error.with_related(opener, "opened").with_hint(format!("add the missing `{closer}`"))
}
