//! All blocks of a text, each read on its own.

use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

use serde::Deserialize;

use super::split::{self, MarkerLine, MarkerLines, Role};
use super::{SOURCE, build};
use crate::de::load::{self, Runs};
use crate::de::{Ambiguity, AmbiguousTree};
use crate::error::{Error, ErrorKind, Limit, Result};
use crate::scan::Cursor;
use crate::settings::Options;

/// One block, found but not yet read. It borrows its text, or owns it if it comes from a
/// [`Stream`](super::Stream). Positions in its errors and spans are those of the whole text.
#[derive(Clone, Debug)]
pub struct Block<Text> {
    /// From the start marker's line on. A block that the next one cuts off ends with that one's
    /// first line, so that the error can show it.
    pub(super) text: Text,
    /// How much of `text` is the block's own.
    pub(super) len: usize,
    /// How many lines come before it. `options.origin` has the bytes.
    pub(super) lines_before: usize,
    pub(super) options: Options,
}

/// The result of reading with recovery.
#[derive(Debug)]
#[non_exhaustive]
pub struct Recovered<T> {
    /// What the good lines give, unless a fault was fatal or they do not make a `T`.
    pub value: Option<T>,
    /// Every fault, in the order of the text. It is empty only if nothing was skipped.
    pub errors: Vec<Error>,
}

impl<Text: AsRef<str>> Block<Text> {
    /// The line of the start marker, counted from 1.
    pub fn line(&self) -> usize {
        self.lines_before + 1
    }

    /// The bytes from the start marker's line up to the line end of the end marker, or up to
    /// what cuts the block off.
    pub fn range(&self) -> Range<usize> {
        self.options.origin..self.options.origin + self.len
    }

    /// The text in that range.
    pub fn text(&self) -> &str {
        &self.text.as_ref()[..self.len]
    }

    fn shift(&self, error: Error) -> Error {
        error.shift(self.options.origin, self.lines_before)
    }

    fn read<'de, T: Deserialize<'de>>(&self, text: &'de str) -> Result<T> {
        load::from_str(&SOURCE, text, &self.options, Runs::MayRepeat)
            .map_err(|error| self.shift(error))
    }

    fn read_on<'de, T: Deserialize<'de>>(&self, text: &'de str) -> Recovered<T> {
        let (tree, errors) =
            build::parse(Cursor::new(text), &self.options, self.options.max_errors + 1);
        let mut errors: Vec<Error> = errors.into_iter().map(|error| error.locate(text)).collect();
        let value = tree.and_then(|tree| {
            let mut reader = AmbiguousTree::new(tree, Ambiguity::Strings);
            let value = load::from_parsed(&SOURCE, &mut reader, text, &self.options);
            value.map_err(|error| errors.push(error)).ok()
        });
        let errors = errors.into_iter().map(|error| self.shift(error)).collect();
        Recovered::new(value, errors, &self.options)
    }
}

impl<'de> Block<&'de str> {
    /// Reads the block strictly. Strings may borrow from the text.
    ///
    /// # Errors
    ///
    /// On the block's first fault, or if it does not fit `T`.
    pub fn deserialize<T: Deserialize<'de>>(&self) -> Result<T> {
        self.read(self.text)
    }

    /// Reads the block, skipping faulty lines.
    pub fn recover<T: Deserialize<'de>>(&self) -> Recovered<T> {
        self.read_on(self.text)
    }
}

impl Block<String> {
    /// Reads the block strictly. Strings may borrow from the block.
    ///
    /// # Errors
    ///
    /// On the block's first fault, or if it does not fit `T`.
    pub fn deserialize<'de, T: Deserialize<'de>>(&'de self) -> Result<T> {
        self.read(&self.text)
    }

    /// Reads the block, skipping faulty lines.
    pub fn recover<'de, T: Deserialize<'de>>(&'de self) -> Recovered<T> {
        self.read_on(&self.text)
    }
}

impl<T> Recovered<T> {
    /// Sorts the errors, and replaces those past the limit by one that says so.
    fn new(value: Option<T>, mut errors: Vec<Error>, options: &Options) -> Self {
        errors.sort_by_key(|error| error.span().map(|span| span.start));
        if errors.len() > options.max_errors {
            errors.truncate(options.max_errors);
            let last =
                errors.pop().map(|last| last.replaced_by(Limit::Errors(options.max_errors).into()));
            errors.extend(last);
        }
        Self { value, errors }
    }
}

/// An iterator over the blocks of a text. See [`blocks`](super::blocks).
#[derive(Clone)]
pub struct Blocks<'de> {
    lines: MarkerLines<'de>,
    /// A start marker that ended the block before it.
    next_start: Option<MarkerLine>,
    options: Options,
}

impl<'de> Blocks<'de> {
    pub(super) fn new(text: &'de str) -> Self {
        Self { lines: MarkerLines::new(text), next_start: None, options: Options::new() }
    }

    /// Uses other markers and limits than the defaults.
    #[must_use]
    pub fn with_options(self, options: &Options) -> Self {
        Self { options: options.clone(), ..self }
    }

    /// Reads every block with recovery. The value holds those that gave one. The errors are those
    /// of the whole text, and a text without any block is one.
    pub fn recover_all<T: Deserialize<'de>>(mut self) -> Recovered<Vec<T>> {
        let (mut values, mut errors) = (Vec::new(), Vec::new());
        while errors.len() <= self.options.max_errors {
            match self.next() {
                Some(Ok(block)) => {
                    let recovered = block.recover();
                    values.extend(recovered.value);
                    errors.extend(recovered.errors);
                }
                Some(Err(error)) => errors.push(error),
                None => break,
            }
        }
        if values.is_empty() && errors.is_empty() {
            return Recovered::new(None, vec![self.no_block()], &self.options);
        }
        Recovered::new(Some(values), errors, &self.options)
    }

    /// Reads the text's one block with recovery. Any further block is an error, and is not read.
    pub fn recover<T: Deserialize<'de>>(mut self) -> Recovered<T> {
        let (mut first, mut errors) = (None, Vec::new());
        while errors.len() <= self.options.max_errors {
            match self.next() {
                Some(Ok(block)) if first.is_none() => first = Some(block.recover()),
                Some(Ok(block)) => errors.push(block.shift(second_block(0..0).locate(block.text))),
                Some(Err(error)) => errors.push(error),
                None => break,
            }
        }
        let first = first.unwrap_or_else(|| Recovered { value: None, errors: Vec::new() });
        errors.extend(first.errors);
        if first.value.is_none() && errors.is_empty() {
            errors.push(self.no_block());
        }
        Recovered::new(first.value, errors, &self.options)
    }

    fn no_block(&self) -> Error {
        split::no_block(&self.options.markers).locate(self.lines.cursor.text)
    }
}

pub(super) fn second_block(span: Range<usize>) -> Error {
    Error::new(ErrorKind::MultipleBlocks, "the text has more than one block")
        .help("read them all with `nesl::block::blocks`")
        .at(span)
}

impl<'de> Iterator for Blocks<'de> {
    type Item = Result<Block<&'de str>>;

    fn next(&mut self) -> Option<Self::Item> {
        let (text, markers) = (self.lines.cursor.text, &self.options.markers);
        let first = self.next_start.take().or_else(|| self.lines.next(markers))?;
        let origin = first.line.start;
        if let Some(error) = split::stray(
            first.role,
            first.marker.start - origin..first.marker.end - origin,
            markers,
        ) {
            return Some(Err(error.locate(&text[first.line]).shift(origin, first.number)));
        }
        let last = core::iter::from_fn(|| self.lines.next(markers))
            .find(|line| line.role != Role::Heredoc);
        let end = last.as_ref().map_or(text.len(), |last| last.line.end);
        self.next_start = last.filter(|last| last.role == Role::Start);
        let len = self.next_start.as_ref().map_or(end, |next| next.line.start) - origin;
        let mut options = self.options.clone();
        options.origin = origin;
        Some(Ok(Block { text: &text[origin..end], len, lines_before: first.number, options }))
    }
}

impl core::iter::FusedIterator for Blocks<'_> {}
