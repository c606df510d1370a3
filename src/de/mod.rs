//! The serde `Deserializer`, written once over any [`Reader`].
//!
//! What is generic here is compiled again for each of a user's types, so it only calls the visitor.
//! All decisions are in functions that are not.

mod access;
pub(crate) mod advice;
mod deserializer;
pub(crate) mod field_order;
mod key;
pub(crate) mod load;
mod marked;
mod members;
mod pinpoint;
mod reader;
mod readings;
mod scalar;
mod tree;
mod watch;

use alloc::{boxed::Box, string::String, vec::Vec};

use serde::Deserialize;
use serde::de::Expected;

pub(crate) use load::Source;
use members::Members;
pub(crate) use reader::{Code, Frame, Reader, State, Trial, Want, cursor_methods};
pub(crate) use readings::{Ambiguity, AmbiguousTree, is_probe};
pub(crate) use tree::TreeReader;
use watch::{Scope, Watch};

use crate::error::{Error, Result};
use crate::scan::{Text, Token};
use crate::settings::Options;

/// Reads a `T` and gives only its error.
type Attempt<'de> = fn(&mut De<'_, 'de>) -> Option<Error>;

/// Every method reads exactly one value, even if the value does not fit its target. That gives
/// errors whole spans, and lets a `Deserialize` implementation swallow one and go on.
pub(crate) struct De<'r, 'de> {
    reader: &'r mut dyn Reader<'de>,
    depth: usize,
    max_depth: usize,
    /// Nothing has asked for the value ahead yet.
    unread: bool,
    /// A reader of text has failed, so its position means nothing any more.
    broken: bool,
    /// The key of a `[key, value]` pair is being read, which may be spelled like an object's key.
    in_key: bool,
    /// Where the reader's text starts in the user's.
    origin: usize,
    /// The string that was made up for a `time`.
    made: String,
    /// The open `[key, value]` pairs.
    pairs: Vec<Frame>,
    /// There once an untyped target has been given a leaf that has two readings.
    watch: Option<Box<Watch>>,
    /// The reader is a trial's, which keeps its own watch.
    on_trial: bool,
}

impl<'r, 'de> De<'r, 'de> {
    pub fn new(reader: &'r mut dyn Reader<'de>, options: &Options) -> Self {
        Self {
            reader,
            depth: 0,
            max_depth: options.max_depth,
            unread: true,
            broken: false,
            in_key: false,
            origin: options.origin,
            made: String::new(),
            pairs: Vec::new(),
            watch: None,
            on_trial: false,
        }
    }

    /// Reads the root as a `T`, and again if that has rejected a leaf with another reading.
    pub fn read_root<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let (mark, mut scope) = (self.reader.mark(), Scope::default());
        loop {
            let result = T::deserialize(&mut *self);
            if self.watch.is_none()
                || !self.settle(mark, &mut scope, result.as_ref().err(), attempt::<T>)
            {
                return result;
            }
        }
    }

    /// Passes the value ahead if nothing has asked for it, and gives its span to an error.
    #[cold]
    fn blame(&mut self, error: Error, mark: usize) -> Error {
        self.catch_up();
        error.at(self.reader.span(mark))
    }

    fn catch_up(&mut self) {
        if core::mem::take(&mut self.unread) && !self.broken && !self.reader.seeks() {
            // A failure shows in `broken`.
            drop(self.skip());
        }
    }

    #[inline]
    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        self.unread = false;
        self.reader.next(want).map_err(|error| self.broke(error))
    }

    #[cold]
    fn broke(&mut self, error: Error) -> Error {
        self.broken |= !self.reader.seeks();
        error
    }

    #[inline(always)]
    fn str<'a>(&'a self, text: Text<'de>) -> &'a str {
        if let Text::Borrowed(text) = text { text } else { self.reader.copied() }
    }

    /// Reads a value and checks it, without a target.
    pub fn skip(&mut self) -> Result<()> {
        let token = self.next(Want::Ignored)?;
        self.skip_rest(token)
    }

    fn skip_rest(&mut self, token: Token<'de>) -> Result<()> {
        if !matches!(token, Token::Seq | Token::Map) {
            return Ok(());
        }
        let mut members = Members::new(self);
        members.enter(token)?;
        let drained = members.drain();
        members.de.depth -= 1;
        drained
    }

    /// The error for a token of the wrong type.
    #[cold]
    fn mismatch(&mut self, token: Token<'de>, expected: &dyn Expected) -> Error {
        let error = self.invalid_type(token, expected);
        if self.reader.seeks() { error } else { self.skip_rest(token).err().unwrap_or(error) }
    }
}

#[cold]
fn attempt<'de, T: Deserialize<'de>>(de: &mut De<'_, 'de>) -> Option<Error> {
    T::deserialize(de).err()
}
