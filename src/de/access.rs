//! Arrays, objects and enums as serde walks them.
//!
//! Visitors get these by value. A reference would go through serde's forwarding methods, which
//! large programs do not inline.

use alloc::format;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, Error as _, Unexpected, Visitor};

use super::key::Key;
use super::members::{Members, Shape};
use super::{Attempt, attempt};
use crate::error::{Error, Result};

impl<'de> Members<'_, '_, 'de> {
    fn value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        // A reference to the result would keep it in memory, where copying it stalls the processor.
        loop {
            match T::deserialize(&mut *self.de) {
                Ok(value) if self.de.watch.is_none() || !self.settle(None, attempt::<T>) => {
                    return Ok(value);
                }
                Ok(_) => {}
                Err(error) => self.retry(error, attempt::<T>)?,
            }
        }
    }

    #[cold]
    fn settle(&mut self, error: Option<&Error>, attempt: Attempt<'de>) -> bool {
        self.de.settle(self.frame.value, &mut self.scope, error, attempt)
    }

    /// Gives the error back with its place, unless the value is to be read again.
    #[cold]
    fn retry(&mut self, error: Error, attempt: Attempt<'de>) -> Result<()> {
        if self.de.watch.is_some() && self.settle(Some(&error), attempt) {
            Ok(())
        } else {
            Err(self.blame(error))
        }
    }

    #[inline]
    fn seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let value = seed.deserialize(&mut *self.de).map_err(|error| self.blame(error))?;
        if self.de.watch.is_some() {
            self.de.after_seed(self.frame.value, &self.scope);
        }
        Ok(value)
    }

    #[inline]
    fn remaining(&self) -> Option<usize> {
        (self.frame.len > 0).then(|| self.frame.len.saturating_sub(self.frame.count))
    }
}

pub(super) struct Items<'m, 'a, 'r, 'de>(pub &'m mut Members<'a, 'r, 'de>);

impl<'de> de::SeqAccess<'de> for Items<'_, '_, '_, 'de> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.0.item() { self.0.seed(seed).map(Some) } else { Ok(None) }
    }

    #[inline(never)]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        if !self.0.item() {
            return Ok(None);
        }
        match self.0.value() {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(error),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.0.remaining()
    }
}

/// Only a map can be written as pairs, so a struct's code is compiled without `PAIRS`.
pub(super) struct Entries<'m, 'a, 'r, 'de, const PAIRS: bool>(pub &'m mut Members<'a, 'r, 'de>);

impl<'de, const PAIRS: bool> de::MapAccess<'de> for Entries<'_, '_, '_, 'de, PAIRS> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let members = &mut *self.0;
        let key = if PAIRS && members.shape != Shape::Entries {
            if !members.pair_key()? {
                return Ok(None);
            }
            let outer = core::mem::replace(&mut members.de.in_key, true);
            let key = members.seed(seed);
            members.de.in_key = outer;
            key
        } else {
            let text = members.key();
            if text.is_none() && !members.has_key() {
                return Ok(None);
            }
            seed.deserialize(Key { members, text })
        };
        match key {
            Ok(key) => Ok(Some(key)),
            Err(error) => Err(error),
        }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        if PAIRS && self.0.shape == Shape::InPair {
            self.0.pair_half()?;
        }
        self.0.seed(seed)
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        if PAIRS && self.0.shape == Shape::InPair {
            self.0.pair_half()?;
        }
        self.0.value()
    }

    #[inline]
    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(&mut self) -> Result<Option<(K, V)>> {
        match self.next_key()? {
            Some(key) => Ok(Some((key, self.next_value()?))),
            None => Ok(None),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.0.remaining().filter(|_| self.0.shape != Shape::InPair)
    }
}

/// A variant whose name has been read.
pub(super) struct Variant<'m, 'a, 'r, 'de> {
    pub members: &'m mut Members<'a, 'r, 'de>,
    pub name: Option<&'de str>,
}

impl Variant<'_, '_, '_, '_> {
    fn has(&self, data: &str) -> Result<()> {
        if self.members.shape == Shape::Name { Err(lacks(data)) } else { Ok(()) }
    }

    #[inline]
    fn blamed<T>(self, result: Result<T>) -> Result<T> {
        result.map_err(|error| self.members.blame(error))
    }

    fn unit(self) -> Result<()> {
        let result = self.members.de.unit(true, &"a variant without data");
        self.blamed(result)
    }
}

#[cold]
pub(super) fn lacks(data: &str) -> Error {
    Error::invalid_type(
        Unexpected::Other("only its name"),
        &format!("a variant with {data}").as_str(),
    )
    .with_hint("write an object whose one key is the variant's name")
}

impl<'de> de::EnumAccess<'de> for Variant<'_, '_, '_, 'de> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        match seed.deserialize(Key { members: self.members, text: self.name }) {
            Ok(variant) => Ok((variant, self)),
            Err(error) => Err(error),
        }
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_, '_, '_, 'de> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        if self.members.shape == Shape::Name { Ok(()) } else { self.unit() }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.has("a value")?;
        self.members.seed(seed)
    }

    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T> {
        self.has("a value")?;
        self.members.value()
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        self.has("an array")?;
        let result = self.members.de.deserialize_tuple(len, visitor);
        self.blamed(result)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.has("fields")?;
        let result = self.members.de.deserialize_struct("", fields, visitor);
        self.blamed(result)
    }
}
