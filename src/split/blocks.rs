//! The blocks of a whole text.

use alloc::{boxed::Box, vec, vec::Vec};
use core::{marker::PhantomData, ops::Range};

use serde::Deserialize;

use super::{Fault, Form, LineRole, second_block};
use crate::de::load::{self, Runs};
use crate::de::{Ambiguity, AmbiguousTree, TreeReader};
use crate::error::{Error, Result, sort_and_cap};
use crate::scan::Cursor;
use crate::settings::Options;

#[derive(Clone, Debug)]
pub(crate) struct Block<Text, F> {
    /// From its first line on. A block that the next one cuts off ends with that one's first line,
    /// so that the error can show it.
    pub text: Text,
    /// How much of `text` is the block's own.
    len: usize,
    /// How many lines come before it. `options.origin` has the bytes.
    lines_before: usize,
    options: Options,
    form: PhantomData<F>,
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

impl<T> Recovered<T> {
    fn new(value: Option<T>, mut errors: Vec<Error>, options: &Options) -> Self {
        sort_and_cap(&mut errors, options.max_errors);
        Self { value, errors }
    }
}

impl<Text: AsRef<str>, F: Form> Block<Text, F> {
    pub(super) fn new(
        text: Text,
        len: usize,
        (origin, lines_before): (usize, usize),
        options: &Options,
    ) -> Self {
        let mut options = options.clone();
        options.origin = origin;
        Self { text, len, lines_before, options, form: PhantomData }
    }

    pub fn line(&self) -> usize {
        self.lines_before + 1
    }

    pub fn range(&self) -> Range<usize> {
        self.options.origin..self.options.origin + self.len
    }

    pub fn text(&self) -> &str {
        &self.text.as_ref()[..self.len]
    }

    /// Its range, with the line that cuts it off.
    pub(super) fn extent(&self) -> Range<usize> {
        self.options.origin..self.options.origin + self.text.as_ref().len()
    }

    fn shift(&self, error: Error) -> Error {
        error.shift(self.options.origin, self.lines_before)
    }

    /// `text` is the block's own, for as long as the caller can lend it.
    pub fn deserialize<'de, T: Deserialize<'de>>(&self, text: &'de str) -> Result<T> {
        load::from_str(F::SOURCE, text, &self.options, Runs::MayRepeat)
            .map_err(|error| self.shift(error))
    }

    pub fn recover<'de, T: Deserialize<'de>>(&self, text: &'de str) -> Recovered<T> {
        let parse =
            || F::parse(Cursor::new(text), &self.options, self.options.errors_to_collect(), None);
        let again = || Some(Box::new(TreeReader::new(parse().0?)) as _);
        let (tree, mut errors) = parse();
        errors = errors.into_iter().map(|error| error.locate(text)).collect();
        let value = tree.and_then(|tree| {
            let mut reader = AmbiguousTree::new(tree, Ambiguity::Strings);
            load::from_recovered(F::SOURCE, &mut reader, &again, text, &self.options)
                .map_err(|error| errors.push(error))
                .ok()
        });
        Recovered::new(
            value,
            errors.into_iter().map(|error| self.shift(error)).collect(),
            &self.options,
        )
    }
}

/// Follows the roles of lines, wherever those come from.
#[derive(Debug, Default)]
pub(super) struct Splitter<F> {
    form: F,
    suspect: Option<Error>,
}

/// What a line does to the open block, if there is one.
pub(super) enum Effect {
    None,
    Start,
    End,
    /// It ends the open block, and has to be looked at again.
    Cut,
    Fault(Fault),
}

impl<F: Form> Splitter<F> {
    /// `place` is how many bytes and lines come before the line.
    #[inline]
    pub fn line(
        &mut self,
        line: &[u8],
        is_inside: bool,
        place: impl FnOnce() -> (usize, usize),
        options: &Options,
    ) -> Effect {
        let placed = |error: Error| {
            let (bytes, lines) = place();
            error.locate(&alloc::string::String::from_utf8_lossy(line)).shift(bytes, lines)
        };
        match self.form.role(line, options) {
            LineRole::Other => Effect::None,
            LineRole::Start | LineRole::Cut if is_inside => {
                self.form = F::default();
                Effect::Cut
            }
            LineRole::Start | LineRole::Cut => Effect::Start,
            LineRole::End => Effect::End,
            LineRole::Fault(error) => Effect::Fault(Fault { error: placed(error), fatal: true }),
            LineRole::Suspect(error) => {
                self.suspect = Some(placed(error));
                Effect::None
            }
            LineRole::Proof { fatal } => self
                .suspect
                .take()
                .map_or(Effect::None, |error| Effect::Fault(Fault { error, fatal })),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Blocks<'de, F> {
    cursor: Cursor<'de>,
    /// Up to where lines have been counted, and how many there are.
    counted: (usize, usize),
    pub options: Options,
    form: PhantomData<F>,
}

impl<'de, F: Form> Blocks<'de, F> {
    pub fn new(text: &'de str, options: &Options) -> Self {
        Self {
            cursor: Cursor::new(text),
            counted: (0, 0),
            options: options.clone(),
            form: PhantomData,
        }
    }

    pub(super) fn cursor(&self) -> Cursor<'de> {
        self.cursor
    }

    /// The next block or fault. Each leaves the form with nothing to remember.
    pub fn find(&mut self) -> Option<Result<Block<&'de str, F>, Fault>> {
        let (mut splitter, mut start) = (Splitter::<F>::default(), None);
        let (text, counted) = (self.cursor.text, &mut self.counted);
        let newline = if self.cursor.newline() == "\r" { b'\r' } else { b'\n' };
        let mut place = |at: usize| {
            *counted = (
                at,
                counted.1 + memchr::memchr_iter(newline, &text.as_bytes()[counted.0..at]).count(),
            );
            *counted
        };
        let (end, own_end) = loop {
            splitter.form.skip(&mut self.cursor);
            if self.cursor.at_end() {
                break (text.len(), text.len());
            }
            let line = self.cursor.pos..self.cursor.line_end(self.cursor.pos);
            self.cursor.pos = line.end + self.cursor.newline_len(line.end);
            match splitter.line(
                text[line.clone()].as_bytes(),
                start.is_some(),
                || place(line.start),
                &self.options,
            ) {
                Effect::None => {}
                Effect::Start => start = Some(line.start),
                Effect::End => break (line.end, line.end),
                Effect::Cut => {
                    self.cursor.pos = line.start;
                    break (line.end, line.start);
                }
                Effect::Fault(fault) => return Some(Err(fault)),
            }
        };
        start.map(|start| {
            Ok(Block::new(&text[start..end], own_end - start, place(start), &self.options))
        })
    }

    pub fn recover_all<T: Deserialize<'de>>(mut self) -> Recovered<Vec<T>> {
        let (mut values, mut errors) = (Vec::new(), Vec::new());
        while errors.len() <= self.options.max_errors
            && let Some(found) = self.find()
        {
            let recovered = found.map_or_else(
                |fault| Recovered { value: None, errors: vec![fault.error] },
                |block| block.recover(block.text),
            );
            values.extend(recovered.value);
            errors.extend(recovered.errors);
        }
        if values.is_empty() && errors.is_empty() {
            return Recovered::new(None, vec![self.no_block()], &self.options);
        }
        Recovered::new(Some(values), errors, &self.options)
    }

    pub fn recover<T: Deserialize<'de>>(mut self) -> Recovered<T> {
        let (mut first, mut errors) = (None, Vec::new());
        while errors.len() <= self.options.max_errors
            && let Some(found) = self.find()
        {
            match found {
                Ok(block) if first.is_none() => first = Some(block.recover(block.text)),
                Ok(block) => {
                    errors.push(block.shift(second_block::<F>().at(0..0).locate(block.text)))
                }
                Err(fault) => errors.push(fault.error),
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
        F::no_block(&self.options).locate(self.cursor.text)
    }
}
