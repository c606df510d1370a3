//! Arrays and objects as serde's visitors walk them.
//!
//! Visitors get these types by value. A reference would go through serde's forwarding methods,
//! which large programs do not inline.

use core::mem;

use serde::Deserialize;
use serde::de::{DeserializeSeed, MapAccess, SeqAccess};

use super::key::Key;
use super::members::{Members, Shape};
use crate::error::{Error, Result};

impl<'de> Members<'_, '_, 'de> {
    /// Reads the value of the member that has just been found.
    #[inline]
    pub(super) fn value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.de.read().map_err(|error| self.reborrow().blame(error))
    }

    /// Reads the value of the member that has just been found, with a seed. A seed is used up by
    /// one reading, so this cannot retry as [`value`](Self::value) does.
    #[inline]
    pub(super) fn seeded_value<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match seed.deserialize(&mut *self.de) {
            Ok(value) => {
                if self.de.readings.is_watching() {
                    self.de.readings.after_seed(self.value_mark());
                }
                Ok(value)
            }
            Err(error) => Err(self.reborrow().blame(error)),
        }
    }

    /// How many members are left, if the reader knows.
    #[inline]
    fn remaining(&self) -> Option<usize> {
        let frame = &self.container.frame;
        if frame.len == 0 { None } else { Some(frame.len.saturating_sub(frame.count)) }
    }
}

/// The items of an array.
pub(super) struct Items<'a, 'r, 'de>(pub Members<'a, 'r, 'de>);

impl<'de> SeqAccess<'de> for Items<'_, '_, 'de> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.0.next_item()? {
            return Ok(None);
        }
        Ok(Some(self.0.seeded_value(seed)?))
    }

    #[inline]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        if !self.0.next_item()? {
            return Ok(None);
        }
        Ok(Some(self.0.value()?))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.0.remaining()
    }
}

/// The items of an array that stands for a struct.
///
/// A derived struct has a call for each of its fields in case it is written as an array. That is
/// rare, so unlike those of [`Items`], these calls are not inlined.
pub(super) struct FieldsInOrder<'a, 'r, 'de>(pub Items<'a, 'r, 'de>);

impl<'de> SeqAccess<'de> for FieldsInOrder<'_, '_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.0.next_element_seed(seed)
    }

    #[inline(never)]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        if !self.0.0.next_item()? {
            return Ok(None);
        }
        Ok(Some(self.0.0.value()?))
    }

    fn size_hint(&self) -> Option<usize> {
        self.0.size_hint()
    }
}

/// The entries of an object.
pub(super) struct Entries<'a, 'r, 'de>(pub Members<'a, 'r, 'de>);

impl<'de> MapAccess<'de> for Entries<'_, '_, 'de> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(text) = self.0.next_key()? else { return Ok(None) };
        Ok(Some(seed.deserialize(Key { members: &self.0, text, is_variant: false })?))
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.0.seeded_value(seed)
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.0.value()
    }

    // serde's own version reads through seeds, which cannot retry.
    #[inline]
    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(&mut self) -> Result<Option<(K, V)>> {
        let Some(key) = self.next_key()? else { return Ok(None) };
        Ok(Some((key, self.next_value()?)))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.0.remaining()
    }
}

/// The entries of a map, which unlike a struct may also be written as an array of pairs.
pub(super) struct EntriesOrPairs<'a, 'r, 'de>(pub Members<'a, 'r, 'de>);

impl EntriesOrPairs<'_, '_, '_> {
    /// Moves from a pair's key to its value. In an object, the reader stands there already.
    #[inline]
    fn move_to_value(&mut self) -> Result<()> {
        if self.0.container.shape == Shape::InPair { self.0.next_in_pair() } else { Ok(()) }
    }
}

impl<'de> MapAccess<'de> for EntriesOrPairs<'_, '_, 'de> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let members = &mut self.0;
        if members.container.shape == Shape::Entries {
            return Entries(members.reborrow()).next_key_seed(seed);
        }
        if !members.next_pair()? {
            return Ok(None);
        }

        // A number may be spelled as a string here, as it is when it is the key of an object.
        let parses_strings = mem::replace(&mut members.de.context.parses_strings, true);
        let key = members.seeded_value(seed);
        members.de.context.parses_strings = parses_strings;
        Ok(Some(key?))
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.move_to_value()?;
        self.0.seeded_value(seed)
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.move_to_value()?;
        self.0.value()
    }

    // serde's own version reads through seeds, which cannot retry.
    #[inline]
    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(&mut self) -> Result<Option<(K, V)>> {
        let Some(key) = self.next_key()? else { return Ok(None) };
        Ok(Some((key, self.next_value()?)))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.0.remaining()
    }
}
