//! The [`Writer`] trait, which is all that a format implements in order to be written.

use alloc::string::String;

use super::{Data, Scalar};
use crate::error::Result;
use crate::settings::Options;

/// The capacity that a writer's text starts with. A typical configuration file fits in it.
pub(crate) const FIRST_CAPACITY: usize = 1024;

/// Prints an expression as code, given the recording of its tree and how many levels it may nest.
pub(crate) type PrintCode = fn(&Data, usize) -> Result<String>;

/// Spells a document in one format. `{ ports = [80] }` arrives as these calls:
///
/// ```text
/// open_map  key("ports")  open_seq  item  scalar(80)  close_seq  close_map  finish
/// ```
///
/// The constants and the first methods describe what the format can hold. The
/// [`Driver`](super::Driver) refuses all else, so a writer need not check it again.
pub(crate) trait Writer {
    /// The state of one open container. The driver keeps it, and passes it to the calls for that
    /// container.
    type Frame;

    /// The format's name in messages.
    const NAME: &'static str;
    /// Whether the format has null and arbitrary keys only through extensions, as NESL does.
    const EXTENSIBLE: bool = false;
    /// Whether a document can only be one object of scalars.
    const FLAT: bool = false;
    /// Whether the format forbids the same key twice in one object.
    const UNIQUE_KEYS: bool = false;
    /// Whether a document can be a lone scalar.
    const SCALAR_ROOT: bool = true;
    /// How the format prints an expression. Without this, the expression's tree is written as data.
    const CODE: Option<PrintCode> = None;

    /// Makes a writer that has written no value yet.
    fn new(options: &Options) -> Self;

    /// Whether the writer takes [`Scalar::Null`].
    fn has_null(&self) -> bool {
        true
    }

    /// Whether the format can write `key` so that it reads back the same.
    fn can_spell_key(&self, _key: &str) -> bool {
        true
    }

    /// Whether an object with these keys, each of which can be spelled, reads back as an object.
    /// In Para, one with the keys of a sequence would not.
    ///
    /// The driver asks only under `map_pairs`, so [`Self::close_map`] must refuse such an object.
    fn is_object(_keys: impl Iterator<Item: AsRef<str>>) -> bool {
        true
    }

    /// Writes a scalar as the root, or as the value after a `key` or an `item`.
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()>;

    /// Starts an object as the root, or as the value after a `key` or an `item`.
    fn open_map(&mut self) -> Self::Frame;

    /// Starts an entry of the innermost object, with a key that [`Self::can_spell_key`] accepts.
    /// A value or [`Self::retract`] follows.
    fn key(&mut self, frame: &mut Self::Frame, key: &str);

    /// Takes back the key that has just been written, because its value is a null that is left out.
    /// A writer that is not `EXTENSIBLE` and always has null does not need this.
    fn retract(&mut self, _frame: &mut Self::Frame) {}

    /// Ends the innermost object.
    fn close_map(&mut self, frame: Self::Frame) -> Result<()>;

    /// Starts an array as the root, or as the value after a `key` or an `item`.
    fn open_seq(&mut self) -> Self::Frame;

    /// Starts an item of the innermost array. A value follows.
    fn item(&mut self, frame: &mut Self::Frame);

    /// Ends the innermost array.
    fn close_seq(&mut self, frame: Self::Frame);

    /// Ends the document after its root value. Another document may follow.
    fn finish(&mut self) {}
}

/// A writer whose result is text.
pub(crate) trait TextWriter: Writer {
    /// The text that has been written and not yet passed on. A [`Sink`](super::Sink) may empty it
    /// after `finish`, and before a key or an item if the writer is flushable.
    fn text(&mut self) -> &mut String;

    /// Whether the text so far is final, so that it can be passed on before the next key or item.
    /// It is not final while, for example, an array on one line may still have to be broken.
    #[cfg(feature = "std")]
    fn is_flushable(&self) -> bool {
        true
    }
}
