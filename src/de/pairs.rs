use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Visitor};

use super::access::Items;
use super::{De, Reader, Token, Want};
use crate::error::{Error, Result};

/// A map that is written as an array of `[key, value]` pairs.
pub(super) struct Pairs<'a, 'de, R: Reader<'de>> {
    items: Items<'a, 'de, R>,
    /// The open pair and its mark.
    pair: Option<(R::Frame, usize)>,
}

impl<'a, 'de, R: Reader<'de>> Pairs<'a, 'de, R> {
    pub fn visit<V: Visitor<'de>>(items: Items<'a, 'de, R>, visitor: V) -> Result<V::Value> {
        let mut pairs = Self { items, pair: None };
        let result = visitor.visit_map(&mut pairs);
        // The rest of a pair that failed halfway.
        if let Some((frame, _)) = pairs.pair {
            pairs.items.de.read_seq(frame, |mut rest| rest.drain())?;
        }
        result
    }

    /// Reads the key or the value of the open pair.
    fn half<T>(&mut self, index: usize, read: impl FnOnce(&mut De<R>) -> Result<T>) -> Result<T> {
        let Some((frame, mark)) = &mut self.pair else { return Err(Error::not_plain()) };
        let (de, mark) = (&mut *self.items.de, *mark);
        let result = de.descend().and_then(|()| {
            let half = match de.next_item(frame) {
                Ok(true) => de.spanning(read).map(Some).map_err(|error| error.in_index(index)),
                ended => ended.map(|_| None),
            };
            de.depth -= 1;
            half
        });
        match result {
            Ok(Some(value)) => Ok(value),
            Ok(None) => {
                self.pair = None;
                Err(self.blame(de::Error::invalid_length(index, &PAIR), mark))
            }
            Err(error) => Err(self.blame(error, mark)),
        }
    }

    fn value<T>(&mut self, read: impl FnOnce(&mut De<R>) -> Result<T>) -> Result<T> {
        let value = self.half(1, read)?;
        let Some((frame, mark)) = self.pair.take() else { return Ok(value) };
        let ended = self.items.de.read_seq(frame, |rest| {
            rest.progress.count = 2;
            Ok(value)
        });
        ended.map_err(|error| self.blame(error, mark))
    }

    #[cold]
    fn blame(&self, error: Error, mark: usize) -> Error {
        self.items.de.blame(error, mark).in_index(self.items.progress.count - 1)
    }
}

const PAIR: &str = "a `[key, value]` pair of a map";

impl<'de, R: Reader<'de>> de::MapAccess<'de> for Pairs<'_, 'de, R> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.pair = self.items.item(|de| {
            let mark = de.reader.mark();
            match de.next(Want::Tuple)? {
                Token::Seq(frame) => Ok((frame, mark)),
                other => Err(de.mismatch(other, &PAIR)),
            }
        })?;
        if self.pair.is_none() {
            return Ok(None);
        }
        let key = self.half(0, |de| {
            let outer = core::mem::replace(&mut de.in_key, true);
            let key = seed.deserialize(&mut *de);
            de.in_key = outer;
            key
        });
        key.map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value(|de| seed.deserialize(de))
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.value(De::retrying)
    }
}
