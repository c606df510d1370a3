//! Maps that are written as arrays of pairs, such as `[[404, :gone], [410, :removed]]`.
//!
//! That form allows keys of any type. The map's own container is the outer array. The pair that
//! is open between a key and the next key is kept in `De::open_pairs`, so that containers of other
//! shapes need no room for it.

use serde::de::Error as _;

use super::Want;
use super::members::{Container, Members, Shape};
use crate::error::{Error, Result};

const EXPECTED: &str = "a `[key, value]` pair of a map";

impl Members<'_, '_, '_> {
    /// Moves to the key of the next pair. Returns `false` if the map has ended.
    pub(super) fn next_pair(&mut self) -> Result<bool> {
        if self.container.shape == Shape::InPair {
            self.close_pair()?;
        }
        if !self.next_item()? {
            return Ok(false);
        }

        let mut pair = Container::new();
        if let Err(error) = Members::new(self.de, &mut pair).open_seq(Want::Tuple, &EXPECTED) {
            return Err(self.reborrow().blame(error));
        }
        self.keep_pair(pair);
        self.next_in_pair()?;
        Ok(true)
    }

    /// Moves to the next item of the open pair, which is its key or its value.
    pub(super) fn next_in_pair(&mut self) -> Result<()> {
        let mut pair = self.take_pair();
        let error = match Members::new(self.de, &mut pair).next_item() {
            Ok(true) => {
                self.keep_pair(pair);
                return Ok(());
            }
            Ok(false) => Error::invalid_length(pair.frame.count, &EXPECTED),
            Err(error) => error,
        };
        Members::new(self.de, &mut pair).leave();
        Err(self.reborrow().blame(error))
    }

    /// Closes the open pair, and checks that it has no third item.
    pub(super) fn close_pair(&mut self) -> Result<()> {
        let mut pair = self.take_pair();
        let closed = Members::new(self.de, &mut pair).close_after_value();
        closed.map_err(|error| self.reborrow().blame(error))
    }

    /// Closes the open pair after the map's visitor has failed.
    pub(super) fn abandon_pair(&mut self) {
        let mut pair = self.take_pair();
        let mut members = Members::new(self.de, &mut pair);
        // The visitor's own error is the one to report.
        drop(members.skip_rest());
        members.leave();
    }

    /// Gives an error the span and the index of the open pair's key or value.
    pub(super) fn blame_in_pair(&mut self, error: Error) -> Error {
        let mut pair = self.take_pair();
        let error = Members::new(self.de, &mut pair).blame(error);
        self.keep_pair(pair);
        error
    }

    fn keep_pair(&mut self, pair: Container) {
        self.de.open_pairs.push(pair);
        self.container.shape = Shape::InPair;
    }

    #[inline(never)]
    fn take_pair(&mut self) -> Container {
        debug_assert!(self.container.shape == Shape::InPair && !self.de.open_pairs.is_empty());
        self.container.shape = Shape::Pairs;
        self.de.open_pairs.pop().unwrap_or_default()
    }

    /// The mark of the value that was announced last, which may be inside a pair.
    pub(super) fn value_mark(&self) -> usize {
        match self.de.open_pairs.last() {
            Some(pair) if self.container.shape == Shape::InPair => pair.frame.value,
            _ => self.container.frame.value,
        }
    }
}
