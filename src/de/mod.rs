//! The serde `Deserializer`, written once over any [`Reader`].

mod access;
pub(crate) mod advice;
mod deserializer;
pub(crate) mod entry;
mod key;
mod marked;
mod pairs;
mod pinpoint;
mod reader;
mod scalar;

use serde::de::Expected;

pub(crate) use entry::Source;
pub(crate) use reader::{Code, Reader, Text, Token, Want, cursor_methods};

use crate::Options;
use crate::error::{Error, Limit, Result};
use crate::tree::Attempts;

/// Every method reads exactly one value, even if the value does not fit its target. That gives
/// errors whole spans, and lets a `Deserialize` implementation swallow one and go on.
pub(crate) struct De<R> {
    reader: R,
    depth: usize,
    max_depth: usize,
    /// The reader has failed, so its position means nothing any more.
    broken: bool,
    /// The key of a `[key, value]` pair is being read, which may be spelled like an object's key.
    in_key: bool,
    /// Where the reader's text starts in the user's.
    origin: usize,
}

impl<'de, R: Reader<'de>> De<R> {
    pub fn new(reader: R, options: &Options) -> Self {
        let (max_depth, origin) = (options.max_depth, options.origin);
        Self { reader, depth: 0, max_depth, broken: false, in_key: false, origin }
    }

    /// Reads the whole document with `read`.
    #[inline]
    pub fn root<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let value = self.spanning(read)?;
        if self.broken {
            return Err(Error::not_plain());
        }
        self.reader.finish().map(|()| value)
    }

    /// Reads one value with `read`, and gives its span to an error that has none.
    #[inline(always)]
    fn spanning<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mark = self.reader.mark();
        read(self).map_err(|error| self.blame(error, mark))
    }

    #[cold]
    fn blame(&self, error: Error, mark: usize) -> Error {
        error.at(self.reader.span(mark))
    }

    /// Reads a `T`, again and again while the reader has another reading to offer.
    #[inline(always)]
    pub fn retrying<T: serde::Deserialize<'de>>(&mut self) -> Result<T> {
        if !R::SEEKS {
            return T::deserialize(self);
        }
        let mark = self.reader.mark();
        let mut attempts = Attempts::default();
        loop {
            match T::deserialize(&mut *self) {
                Err(error)
                    if !error.is_final() && self.reader.retry(mark, &error, &mut attempts) => {}
                result => return result.map_err(Error::finalize),
            }
        }
    }

    #[inline]
    fn next(&mut self, want: Want) -> Result<Token<'de, R::Frame>> {
        self.reader.next(want).map_err(|error| self.broke(error))
    }

    #[inline(always)]
    fn next_key(&mut self, frame: &mut R::Frame) -> Result<Option<Text<'de>>> {
        self.reader.next_key(frame).or_else(|error| self.ended(error).map(|()| None))
    }

    #[inline(always)]
    fn next_item(&mut self, frame: &mut R::Frame) -> Result<bool> {
        self.reader.next_item(frame).or_else(|error| self.ended(error).map(|()| false))
    }

    #[cold]
    fn broke(&mut self, error: Error) -> Error {
        self.broken |= !R::SEEKS;
        error
    }

    /// A visitor that swallowed one error of the reader must not be fed the next for ever.
    #[cold]
    fn ended(&mut self, error: Error) -> Result<()> {
        if self.broken { Ok(()) } else { Err(self.broke(error)) }
    }

    #[inline(always)]
    fn descend(&mut self) -> Result<()> {
        if self.depth >= self.max_depth {
            return Err(self.broke(Limit::Depth(self.max_depth).into()));
        }
        self.depth += 1;
        Ok(())
    }

    #[inline(always)]
    fn str<'a>(&'a self, text: Text<'de>) -> &'a str
    where
        'de: 'a,
    {
        match text {
            Text::Borrowed(text) => text,
            Text::Copied => self.reader.copied(),
        }
    }

    /// Reads a value and checks it, without a target.
    pub fn skip(&mut self) -> Result<()> {
        let token = self.next(Want::Ignored)?;
        self.skip_rest(token)
    }

    fn skip_rest(&mut self, token: Token<'de, R::Frame>) -> Result<()> {
        match token {
            Token::Seq(frame) => self.read_seq(frame, |mut items| items.drain()),
            Token::Map(frame) => self.read_map(frame, |mut entries| entries.drain()),
            _ => Ok(()),
        }
    }

    /// The error for a token of the wrong type.
    #[cold]
    fn mismatch(&mut self, token: Token<'de, R::Frame>, expected: &dyn Expected) -> Error {
        let error = self.invalid_type(&token, expected);
        if R::SEEKS { error } else { self.skip_rest(token).err().unwrap_or(error) }
    }
}
