//! The serde `Deserializer`, written once for all formats.
//!
//! A format provides a [`Reader`], which finds the next key, item or scalar. [`De`] turns that into
//! calls of a serde visitor:
//!
//! ```text
//! T::deserialize ── De ──────────── dyn Reader ── a text, a tree or a `Value`
//!                    └─ Members ─┘
//! ```
//!
//! | File | Job |
//! | --- | --- |
//! | `load.rs` | Chooses between a format's direct reader and its tree, and reads the root. |
//! | `deserializer.rs`, `scalar.rs`, `key.rs`, `marked.rs` | Answer serde's requests for a value or a key. |
//! | `members.rs` | Opens, walks and closes an array or object. |
//! | `access.rs`, `variant.rs`, `pairs.rs` | Present an open container to a visitor. |
//! | `reader.rs`, `direct.rs`, `field_order.rs`, `tree.rs` | What readers implement and share. |
//! | `errors.rs`, `advice.rs`, `pinpoint.rs` | Make the errors of a type, and improve them afterwards. |
//! | `readings/` | Chooses how to read a leaf that has two readings. |
//!
//! Generic code is compiled again for each of a user's types, so it only handles the usual case
//! and calls the visitor. Everything else is in functions that are not generic.

mod access;
pub(crate) mod advice;
mod deserializer;
mod direct;
mod errors;
pub(crate) mod field_order;
mod halted;
mod key;
pub(crate) mod load;
mod marked;
mod members;
mod pairs;
mod pinpoint;
mod reader;
mod readings;
mod scalar;
mod tree;
mod variant;

use alloc::{string::String, vec::Vec};

use serde::Deserialize;
use serde::de::Expected;

pub(crate) use direct::cursor_methods;
pub(crate) use load::Source;
use members::{Container, Members};
pub(crate) use reader::{Code, Frame, PositionalField, Reader, State, Want};
use readings::Readings;
#[cfg(feature = "file")]
pub(crate) use readings::Resolver;
pub(crate) use readings::{Ambiguity, AmbiguousTree, Loan, is_probe};
pub(crate) use tree::TreeReader;

use crate::error::{Error, Result};
use crate::scan::Token;
use crate::settings::Options;

/// The deserializer behind every entry point.
///
/// Each request reads exactly one value, even if the value does not fit its target. An error
/// therefore has the span of the whole value, and a `Deserialize` implementation can swallow the
/// error and go on with the next value.
pub(crate) struct De<'r, 'de> {
    reader: &'r mut dyn Reader<'de>,
    context: Context,
    /// The reader stands at a value that nothing has asked for yet. A type is free to leave a
    /// value unread, and a direct reader then has to be moved past it.
    is_value_unread: bool,
    /// A direct reader has met text that is not plain, so the result has to be thrown away.
    is_halted: bool,
    /// The text of the last `time` that a string target has asked for.
    time_text: String,
    /// The open `[key, value]` pairs of maps that are written as arrays, innermost last.
    open_pairs: Vec<Container>,
    readings: Readings,
}

/// What the surroundings of a value contribute to how it is read.
#[derive(Clone, Copy)]
struct Context {
    /// How many containers are open.
    depth: usize,
    max_depth: usize,
    /// Whether a string is parsed when a number or bool is wanted. That holds everywhere in the
    /// block formats, and in any format for the key of a `[key, value]` pair.
    parses_strings: bool,
    /// Where the reader's text starts in the user's text, which may hold several blocks.
    origin: usize,
}

impl<'r, 'de> De<'r, 'de> {
    /// A deserializer for the root value, at which `reader` has to stand.
    pub fn new(reader: &'r mut dyn Reader<'de>, options: &Options) -> Self {
        let context = Context {
            depth: 0,
            max_depth: options.max_depth,
            parses_strings: reader.ambiguity() == Some(Ambiguity::Strings),
            origin: options.origin,
        };
        let readings = Readings::of(reader);
        Self::with_context(reader, context, readings)
    }

    fn with_context(reader: &'r mut dyn Reader<'de>, context: Context, readings: Readings) -> Self {
        Self {
            reader,
            context,
            is_value_unread: true,
            is_halted: false,
            time_text: String::new(),
            open_pairs: Vec::new(),
            readings,
        }
    }

    /// Reads the value ahead as a `T`.
    #[inline]
    fn read<'a, T: Deserialize<'de>>(&'a mut self) -> Result<T> {
        // Through a pointer, each field of a struct has one call and no copy of `T::deserialize`.
        // An `if` around two calls would add a kilobyte to a program for each struct of ten fields.
        let read: fn(&'a mut Self) -> Result<T> =
            if self.readings.can_retry() { Self::read_with_retry } else { T::deserialize };
        read(self)
    }

    /// Reads a scalar, or reports a container that the caller has to enter next.
    #[inline]
    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        self.is_value_unread = false;
        self.reader.next(want).map_err(|error| self.halt(error))
    }

    /// Stops a direct reader for good, since its position means nothing after an error. A reader
    /// of a tree can go on, and its errors are final.
    #[cold]
    fn halt(&mut self, error: Error) -> Error {
        if !self.reader.can_seek() {
            self.reader = halted::reader();
            self.is_halted = true;
        }
        error
    }

    /// Reads and checks a value that has no target.
    #[inline]
    fn skip(&mut self) -> Result<()> {
        let token = self.next(Want::Ignored)?;
        self.skip_members(token)
    }

    /// Reads and checks the members of the container that `token` reports, if it reports one.
    #[inline]
    fn skip_members(&mut self, token: Token<'de>) -> Result<()> {
        match token {
            Token::Seq | Token::Map => Members::new(self, &mut Container::new()).skip(token),
            _ => Ok(()),
        }
    }

    /// Moves a direct reader past a value that the type has left unread.
    fn skip_if_unread(&mut self) {
        if self.is_value_unread && !self.reader.can_seek() {
            // If this fails, the reader is halted, and every later request reports that.
            drop(self.skip());
        }
        self.is_value_unread = false;
    }

    /// Gives an error the span of the value at `mark`, unless it has a narrower span already.
    #[cold]
    fn blame(&mut self, error: Error, mark: usize) -> Error {
        self.readings.see_error(&error);

        // A direct reader knows where a value ends only after it has read the value.
        self.skip_if_unread();
        error.at(self.reader.span(mark))
    }

    /// The error for a token that the target does not take. The rest of its value is read too.
    #[cold]
    fn mismatch(&mut self, token: Token<'de>, expected: &dyn Expected) -> Error {
        let mismatch = self.invalid_type(token, expected);
        if self.reader.can_seek() {
            return mismatch;
        }
        match self.skip_members(token) {
            Ok(()) => mismatch,
            Err(not_plain) => not_plain,
        }
    }
}
