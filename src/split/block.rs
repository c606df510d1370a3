//! One block that has been found, and the two ways to read it.
//!
//! A block is read as if it were a text of its own, because a stream no longer has the text before
//! it. Its errors are then shifted to their places in the whole text.

use alloc::{boxed::Box, vec::Vec};
use core::{marker::PhantomData, ops::Range};

use serde::Deserialize;

use super::splitter::Position;
use super::{Form, Lowered};
use crate::de::load::{self, Runs};
use crate::de::{Ambiguity, AmbiguousTree, TreeReader};
use crate::error::{Error, Result, sort_and_cap};
use crate::scan::Cursor;
use crate::settings::Options;

/// The result of reading with recovery, which skips faulty lines and reports them.
///
/// ```
/// let text = "#!nesl [@sha: k3p]\npath = \"a.txt\"\nnot an entry\n#!end_k3p";
/// let recovered = nesl::heredoc::recover::<nesl::Value>(text);
///
/// assert_eq!(recovered.value.unwrap()["path"], "a.txt");
/// assert_eq!(recovered.errors[0].line(), 3);
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Recovered<T> {
    /// The value that the good lines give. It is `None` if an error was fatal to the block, or if
    /// the good lines do not make a `T`.
    pub value: Option<T>,
    /// Every error, in the order of the text. The list is empty only if nothing was skipped.
    pub errors: Vec<Error>,
}

impl<T> Recovered<T> {
    /// Creates a result whose errors are sorted, and cut to the limit in `options`.
    pub(super) fn new(value: Option<T>, mut errors: Vec<Error>, options: &Options) -> Self {
        sort_and_cap(&mut errors, options.max_errors);
        Self { value, errors }
    }
}

/// A block of the form `F` that has been found but not yet read. `Text` is `&str` or `String`.
#[derive(Clone, Debug)]
pub(crate) struct Block<Text, F> {
    /// The block's text. If the next block cuts it off, that one's first line is included, so that
    /// the error can show it.
    pub text: Text,
    /// How many bytes of `text` are the block's own.
    len: usize,
    /// How many lines of the whole text come before the block.
    lines_before: usize,
    /// The options to read with. Their `origin` is the block's offset in the whole text, which is
    /// how a `Spanned` value learns its true place.
    options: Options,
    form: PhantomData<F>,
}

impl<Text: AsRef<str>, F: Form> Block<Text, F> {
    /// Creates the block that starts at `start`. The first `len` bytes of `text` are its own.
    pub(super) fn new(text: Text, len: usize, start: Position, options: &Options) -> Self {
        debug_assert!(len <= text.as_ref().len());
        let mut options = options.clone();
        options.origin = start.offset;
        Self { text, len, lines_before: start.lines_before, options, form: PhantomData }
    }

    /// Returns the number of the block's first line, counted from 1.
    pub fn line(&self) -> usize {
        self.lines_before + 1
    }

    /// Returns where the block's own text is in the whole text.
    pub fn range(&self) -> Range<usize> {
        self.options.origin..self.options.origin + self.len
    }

    /// Returns the block's own text.
    pub fn text(&self) -> &str {
        &self.text.as_ref()[..self.len]
    }

    /// Returns the range that the parser is given: the block, and any line that cuts it off.
    pub(super) fn parsed_range(&self) -> Range<usize> {
        self.options.origin..self.options.origin + self.text.as_ref().len()
    }

    /// Moves an error that was located in the block's text to its place in the whole text.
    pub(super) fn shift(&self, error: Error) -> Error {
        error.shift(self.options.origin, self.lines_before)
    }

    /// Reads the block, and fails on its first error.
    ///
    /// `text` must be `self.text`. The caller passes it because only the caller knows for how long
    /// it can be borrowed: a `&str` outlives the block, but a `String` does not.
    pub fn deserialize<'de, T: Deserialize<'de>>(&self, text: &'de str) -> Result<T> {
        load::from_str(F::SOURCE, text, &self.options, Runs::MayRepeat)
            .map_err(|error| self.shift(error))
    }

    /// Reads the block's good lines, and reports the others. `text` must be `self.text`, as for
    /// [`Self::deserialize`].
    pub fn recover<'de, T: Deserialize<'de>>(&self, text: &'de str) -> Recovered<T> {
        let Lowered { tree, errors } = self.lower(text);
        let mut errors: Vec<Error> =
            errors.into_iter().map(|error| self.shift(error.locate(text))).collect();
        let Some(tree) = tree else {
            return Recovered::new(None, errors, &self.options);
        };

        // If `T` rejects the value, the block is parsed once more to find the error's place.
        let reparse = || Some(Box::new(TreeReader::new(self.lower(text).tree?)) as _);
        let mut reader = AmbiguousTree::new(tree, Ambiguity::Strings);
        match load::from_recovered(F::SOURCE, &mut reader, &reparse, text, &self.options) {
            Ok(value) => Recovered::new(Some(value), errors, &self.options),
            Err(error) => {
                errors.push(self.shift(error));
                Recovered::new(None, errors, &self.options)
            }
        }
    }

    fn lower<'de>(&self, text: &'de str) -> Lowered<'de> {
        F::lower(Cursor::new(text), &self.options, self.options.errors_to_collect())
    }
}
