//! The grammar of one block. A faulty line is skipped, unless its fault is fatal to the block.

use alloc::{format, vec::Vec};
use core::ops::Range;

use super::lex::{self, Shape, Value};
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::{self, Cursor, Text, Token};
use crate::settings::Options;
use crate::syntax::{self, Receiver, Step, Tag};

pub(super) struct State<'o> {
    options: &'o Options,
    /// The line of the start marker.
    start: Range<usize>,
}

type Parser<'a, 'de, R> = syntax::Parser<'a, 'de, R, State<'a>>;

/// Says whether the block was read to its end, and gives its faults in the order of the text.
pub(super) fn block<'de, R: Receiver<'de>>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    out: &mut R,
) -> (bool, Vec<Error>) {
    let state = State { options, start: cursor.pos..cursor.line_end(cursor.pos) };
    let mut parser = Parser::new(cursor, out, state, options.max_depth, max_errors);
    let fatal = parser.root().err();
    let is_whole = fatal.is_none() && !parser.is_full();
    fatal.into_iter().for_each(|error| parser.report(error));
    (is_whole, parser.errors)
}

impl<'de, R: Receiver<'de>> Parser<'_, 'de, R> {
    fn span(&self, text: &str) -> Range<usize> {
        scan::range_in(self.cursor.text, text)
    }

    fn send(&mut self, tag: Tag, text: &str) {
        self.receiver.token(tag, self.span(text));
    }

    #[inline]
    fn line(&mut self) -> &'de str {
        self.cursor.pos = self.cursor.after_spaces(self.cursor.pos);
        scan::trim(self.cursor.take_to(self.cursor.line_end(self.cursor.pos)))
    }

    /// The next line that is not blank, unless the text ends or the next block starts.
    #[inline]
    fn next_line(&mut self) -> Result<&'de str> {
        while self.cursor.eat_newline() {
            let line = self.line();
            if line == self.state.options.markers.start.text() {
                let error = Error::new(
                    ErrorKind::NestedBlockStart,
                    "a block starts here, but the one before has not ended",
                );
                return Err(self.cut_off(error.at(self.span(line))));
            }
            if !line.is_empty() {
                return Ok(line);
            }
        }
        let end = self.cursor.text.len();
        Err(self.cut_off(
            Error::new(ErrorKind::EofUnexpected, "the text ends inside a block").at(end..end),
        ))
    }

    #[cold]
    fn cut_off(&self, error: Error) -> Error {
        let end = words::in_backticks(self.state.options.markers.end.text());
        error
            .with_related(self.state.start.clone(), "started")
            .with_hint(format!("close what is open, and add {end}"))
    }

    fn root(&mut self) -> Result<()> {
        let (start, markers) = (self.line(), &self.state.options.markers);
        self.send(Tag::Marker, start);
        let line = self.next_line()?;
        if !lex::opens_root(line, markers) {
            return Err(Error::new(ErrorKind::InvalidRoot, "a block holds one object or array")
                .with_hint("put `{` or `[` alone on the line after the start marker")
                .at(self.span(line)));
        }
        self.any_value(lex::value(line, markers)?, line)?;
        let last = self.next_line()?;
        if last != markers.end.text() {
            return Err(Error::new(
                ErrorKind::ContentBetweenClosingAndBlockEnd,
                "the root is closed, but the block goes on",
            )
            .with_hint(format!(
                "put {} on the line after the root's closer",
                words::in_backticks(markers.end.text())
            ))
            .at(self.span(last)));
        }
        self.send(Tag::Marker, last);
        Ok(())
    }

    /// Reads the value that is written as `text`, and returns its end. One that is too long has none.
    fn any_value(&mut self, value: Value<'de>, text: &'de str) -> Result<Option<usize>> {
        let mut span = self.span(text);
        let (tag, content) = match value {
            Value::Literal(content) => (Tag::String, Text::Borrowed(content)),
            Value::Empty(Shape::Multiline) => (Tag::MultilineString, Text::Borrowed(&text[..0])),
            Value::Open(Shape::Multiline) => (Tag::MultilineString, self.multiline(&mut span)?),
            Value::Open(shape) | Value::Empty(shape) => {
                return self.container(shape, span, matches!(value, Value::Empty(_))).map(Some);
            }
        };
        let limit = self.state.options.max_block_string_size;
        if content.resolve(&self.scratch).len() > limit {
            self.report(Limit::BlockString(limit).at(self.span(text)));
            return Ok(None);
        }
        self.receiver.value(tag, span.clone(), Token::Str(content), &self.scratch);
        Ok(Some(span.end))
    }

    /// The next line of the structure that `span` opens. At its closer, extends `span` instead.
    #[inline]
    fn member_line(&mut self, shape: Shape, span: &mut Range<usize>) -> Result<Option<&'de str>> {
        let line = self.next_line()?;
        let error = if line == shape.closer() {
            span.end = self.span(line).end;
            return Ok(None);
        } else if lex::is_closer(line) {
            Error::new(
                ErrorKind::DelimiterMismatch,
                format!("expected `{}`, found `{line}`", shape.closer()),
            )
        } else if line == self.state.options.markers.end.text() {
            Error::new(
                ErrorKind::UnclosedStructure,
                format!("the block ends before the `{}`", shape.closer()),
            )
        } else {
            return Ok(Some(line));
        };
        Err(error
            .at(self.span(line))
            .with_related(span.clone(), "opened")
            .with_hint(format!("add the missing `{}`", shape.closer())))
    }

    fn multiline(&mut self, span: &mut Range<usize>) -> Result<Text<'de>> {
        let mut text = None;
        while let Some(line) = self.member_line(Shape::Multiline, span)? {
            match lex::string_line(line, &self.state.options.markers) {
                Ok(content) => text = Some(Text::join_line(text, content, &mut self.scratch)),
                Err(error) => self.report(error.at(self.span(line))),
            }
        }
        Ok(text.unwrap_or(Text::Borrowed(&self.cursor.text[..0])))
    }

    fn container(&mut self, shape: Shape, mut span: Range<usize>, is_empty: bool) -> Result<usize> {
        if self.depth >= self.max_depth {
            self.path.clear();
            return Err(Limit::Depth(self.max_depth).at(span));
        }
        self.receiver.token(Tag::Open, span.start..span.end.min(span.start + 1));
        self.depth += 1;
        let mut count = 0;
        while !is_empty && let Some(line) = self.member_line(shape, &mut span)? {
            let (start, steps) = (self.span(line).start, self.path.len());
            match self.member(shape, line, count)? {
                Some(end) => {
                    self.receiver.node(Tag::Entry, start..end);
                    count += 1;
                }
                None => self.finish_node(Tag::Error, start),
            }
            self.path.truncate(steps);
        }
        self.depth -= 1;
        self.receiver.token(Tag::Close, span.end - 1..span.end);
        self.receiver
            .node(if shape == Shape::Object { Tag::Object } else { Tag::Array }, span.clone());
        Ok(span.end)
    }

    /// Reads an entry or item, and returns its end. A faulty line takes the structure that it opens.
    #[inline]
    fn member(&mut self, shape: Shape, line: &'de str, index: usize) -> Result<Option<usize>> {
        let options = self.state.options;
        let text = match shape {
            Shape::Object => {
                lex::entry(line, &options.markers, options.max_block_key_len).map(|(key, text)| {
                    self.path.push(Step::Key(key));
                    self.receiver.value(
                        Tag::Key,
                        self.span(key),
                        Token::Str(Text::Borrowed(key)),
                        "",
                    );
                    self.send(Tag::Assign, &scan::trim(&line[key.len()..])[..1]);
                    text
                })
            }
            _ => lex::item(line).inspect(|_| {
                self.path.push(Step::Index(index));
                self.send(Tag::Assign, &line[..1]);
            }),
        };
        let place = text.as_ref().ok().filter(|text| !text.is_empty()).unwrap_or(&line);
        let place = self.span(place);
        match text.and_then(|text| Ok((lex::value(text, &options.markers)?, text))) {
            Ok((value, text)) => self.any_value(value, text),
            Err(error) => {
                self.report(error.at(place));
                let opened = lex::left_open(line, &options.markers)
                    .filter(|_| !self.is_full())
                    .map(|shape| self.any_value(Value::Open(shape), &line[line.len()..]));
                opened.transpose().map(|_| None)
            }
        }
    }
}
