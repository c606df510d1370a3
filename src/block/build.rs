//! Parses one block into a tree, skipping faulty lines and noting each.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::line::{self, Shape, Value};
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::{self, Cursor};
use crate::settings::Options;
use crate::tree::{Id, Kind, Merger, Span, Tree};

/// The tree of the good lines, unless a fault was fatal, and the faults in the order of the text.
/// `cursor` stands in the start marker's line. Reading stops after `max_errors` faults.
pub(super) fn parse<'de>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
) -> (Option<Tree<'de>>, Vec<Error>) {
    let tree = match Tree::new(cursor.text) {
        Ok(tree) => tree,
        Err(error) => return (None, alloc::vec![error]),
    };
    let start = cursor.pos..cursor.line_end(cursor.pos);
    let (errors, path, merger) = (Vec::new(), Vec::new(), Merger::default());
    let mut builder = Builder { cursor, tree, options, start, errors, max_errors, path, merger };
    builder.cursor.skip_line();
    match builder.root() {
        Ok(root) => {
            builder.tree.root = root;
            (Some(builder.tree), builder.errors)
        }
        Err(fatal) => {
            builder.errors.push(fatal);
            (None, builder.errors)
        }
    }
}

struct Builder<'a, 'de> {
    cursor: Cursor<'de>,
    tree: Tree<'de>,
    options: &'a Options,
    /// The line of the start marker.
    start: Range<usize>,
    errors: Vec<Error>,
    max_errors: usize,
    path: Vec<Step<'de>>,
    merger: Merger,
}

#[derive(Clone, Copy)]
enum Step<'de> {
    Key(&'de str),
    Index(usize),
    /// A structure that a faulty line opened.
    Skipped,
}

impl<'de> Builder<'_, 'de> {
    fn span(&self, text: &str) -> Range<usize> {
        scan::range_in(self.cursor.text, text)
    }

    /// The next line that is not blank, unless the text ends or the next block starts.
    fn next_line(&mut self) -> Result<&'de str> {
        while self.cursor.eat_newline() {
            self.cursor.skip_blanks();
            let line = scan::trim(self.cursor.take_to(self.cursor.line_end(self.cursor.pos)));
            if line == self.options.markers.start.text() {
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

    fn cut_off(&self, error: Error) -> Error {
        let end = words::code(self.options.markers.end.text());
        self.placed(error)
            .see(self.start.clone(), "started")
            .help(format!("close what is open, and add {end}"))
    }

    fn placed(&self, error: Error) -> Error {
        self.path.iter().rfold(error, |error, step| match *step {
            Step::Key(key) => error.in_key(key),
            Step::Index(index) => error.in_index(index),
            Step::Skipped => error,
        })
    }

    /// Notes a recoverable fault. The last one allowed is fatal.
    fn note(&mut self, error: Error, text: &str) -> Result<()> {
        let error = self.placed(error.at(self.span(text)));
        if self.errors.len() + 1 >= self.max_errors {
            return Err(error);
        }
        self.errors.push(error);
        Ok(())
    }

    fn root(&mut self) -> Result<Id> {
        let line = self.next_line()?;
        let root = match line::value(line, &self.options.markers) {
            Ok(value @ (Value::Open(shape) | Value::Empty(shape))) if shape != Shape::Multiline => {
                self.value(value, line)?
            }
            _ => None,
        };
        let root = root.ok_or_else(|| {
            Error::new(ErrorKind::InvalidRoot, "a block holds one object or array")
                .help("put `{` or `[` alone on the line after the start marker")
                .at(self.span(line))
        })?;
        let last = self.next_line()?;
        if last != self.options.markers.end.text() {
            let end = words::code(self.options.markers.end.text());
            return Err(Error::new(
                ErrorKind::ContentBetweenClosingAndBlockEnd,
                "the root is closed, but the block goes on",
            )
            .help(format!("put {end} on the line after the root's closer"))
            .at(self.span(last)));
        }
        Ok(root)
    }

    /// Builds the value that is written as `text`. One that is too long is noted and gives nothing.
    fn value(&mut self, value: Value<'de>, text: &'de str) -> Result<Option<Id>> {
        let mut span = self.span(text);
        let content = match value {
            Value::Literal(content) => self.tree.borrow(content),
            Value::Empty(Shape::Multiline) => Span::default(),
            Value::Open(Shape::Multiline) => self.multiline(&mut span)?,
            _ if self.path.len() >= self.options.max_depth => {
                return Err(Limit::Depth(self.options.max_depth).at(span));
            }
            Value::Empty(Shape::Object) => {
                return Ok(Some(self.tree.push(span, Kind::Object(Span::default()))));
            }
            Value::Empty(Shape::Array) => {
                return Ok(Some(self.tree.push(span, Kind::Array(Span::default()))));
            }
            Value::Open(shape) => return self.container(shape, span).map(Some),
        };
        if content.len() > self.options.max_block_string_size {
            return self
                .note(Limit::BlockString(self.options.max_block_string_size).into(), text)
                .map(|()| None);
        }
        Ok(Some(self.tree.push(span, Kind::Str(content))))
    }

    /// The next line of the structure that `span` opens. At its closer, extends `span` instead.
    fn member_line(&mut self, shape: Shape, span: &mut Range<usize>) -> Result<Option<&'de str>> {
        let line = self.next_line()?;
        let error = if line == shape.closer() {
            span.end = self.span(line).end;
            return Ok(None);
        } else if line::is_closer(line) {
            Error::new(
                ErrorKind::DelimiterMismatch,
                format!("expected `{}`, found `{line}`", shape.closer()),
            )
        } else if line == self.options.markers.end.text() {
            Error::new(
                ErrorKind::UnclosedStructure,
                format!("the block ends before the `{}`", shape.closer()),
            )
        } else {
            return Ok(Some(line));
        };
        let hint = format!("add the missing `{}`", shape.closer());
        Err(self.placed(error.at(self.span(line)).see(span.clone(), "opened").help(hint)))
    }

    fn multiline(&mut self, span: &mut Range<usize>) -> Result<Span> {
        let (mut first, mut joined) = (None, String::new());
        let mut count = 0;
        while let Some(line) = self.member_line(Shape::Multiline, span)? {
            match line::string_line(line, &self.options.markers) {
                Ok(content) => {
                    joined.extend([if count == 0 { "" } else { "\n" }, content]);
                    (first, count) = (first.or(Some(content)), count + 1);
                }
                Err(error) => self.note(error, line)?,
            }
        }
        Ok(if count > 1 {
            self.tree.copy(&joined)
        } else {
            first.map(|only| self.tree.borrow(only)).unwrap_or_default()
        })
    }

    fn container(&mut self, shape: Shape, mut span: Range<usize>) -> Result<Id> {
        let (open, options) = (self.tree.open(span.start), self.options);
        while let Some(line) = self.member_line(shape, &mut span)? {
            let member = match shape {
                Shape::Object => line::entry(line, &options.markers, options.max_block_key_len)
                    .map(|(key, text)| (Step::Key(key), text)),
                _ => line::item(line)
                    .map(|text| (Step::Index(self.tree.members_so_far(&open).len()), text)),
            };
            let (step, text) = *member.as_ref().unwrap_or(&(Step::Skipped, line));
            self.path.push(step);
            let id = match member.and_then(|_| line::value(text, &options.markers)) {
                Ok(value) => self.value(value, text)?,
                Err(error) => self
                    .skip(error, if text.is_empty() { line } else { text }, line)
                    .map(|()| None)?,
            };
            self.path.pop();
            if let Some(id) = id {
                self.tree[id].key =
                    if let Step::Key(key) = step { self.tree.borrow(key) } else { Span::default() };
                self.tree.attach(id);
            }
        }
        let id = self.tree.close(
            open,
            span.end,
            if shape == Shape::Object { Kind::Object } else { Kind::Array },
        );
        if shape == Shape::Object {
            self.drop_repeats(id);
        }
        Ok(id)
    }

    /// Notes a faulty line, and passes the structure that it opens.
    fn skip(&mut self, error: Error, culprit: &str, line: &'de str) -> Result<()> {
        self.note(error, culprit)?;
        line::left_open(line, &self.options.markers)
            .map_or(Ok(()), |shape| self.value(Value::Open(shape), line).map(drop))
    }

    fn drop_repeats(&mut self, object: Id) {
        self.merger.clear();
        self.tree.children(object).iter().for_each(|&id| self.merger.add(&self.tree, id));
        if self.merger.members.len() < self.tree.children(object).len() {
            self.tree[object].kind = Kind::Object(self.tree.link(&self.merger.members));
        }
    }
}
