//! Arrays, objects and enums as serde walks them, and the paths that their errors collect.
//!
//! Visitors get [`Items`] and [`Entries`] by value. A reference would go through serde's forwarding
//! methods, which large programs do not inline.

use alloc::format;
use core::marker::PhantomData;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::key::KeyDe;
use super::{De, Reader};
use crate::error::{Error, ErrorKind, Result};

impl<'de, R: Reader<'de>> De<R> {
    /// Lets `read` walk an open array, and closes it.
    #[inline(always)]
    pub(super) fn read_seq<T>(
        &mut self,
        mut frame: R::Frame,
        read: impl FnOnce(Items<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        self.descend()?;
        let (frame, progress) = (&mut frame, &mut Progress { count: 0, done: false });
        let result = read(Items { de: self, frame, progress });
        let mut items = Items { de: self, frame, progress };
        let ending = match &result {
            _ if items.progress.done => Ok(()),
            Ok(_) => items.end(),
            Err(_) => items.abandon(),
        };
        self.depth -= 1;
        ending.and(result)
    }

    /// Lets `read` walk an open object, and closes it.
    #[inline(always)]
    pub(super) fn read_map<T>(
        &mut self,
        mut frame: R::Frame,
        read: impl FnOnce(Entries<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        self.descend()?;
        let (frame, at) = (&mut frame, &mut At::Key);
        let mut result = read(Entries { de: self, frame, at });
        if *at != At::End {
            let mut entries = Entries { de: self, frame, at };
            result = match result {
                Ok(value) => entries.end().map(|()| value),
                Err(error) => Err(entries.abandon(error)),
            };
        }
        self.depth -= 1;
        result
    }
}

pub(super) struct Items<'a, 'de, R: Reader<'de>> {
    pub de: &'a mut De<R>,
    frame: &'a mut R::Frame,
    pub progress: &'a mut Progress,
}

pub(super) struct Progress {
    pub count: usize,
    done: bool,
}

impl<'de, R: Reader<'de>> Items<'_, 'de, R> {
    #[inline(always)]
    fn advance(&mut self) -> Result<bool> {
        if self.progress.done || !self.de.next_item(self.frame)? {
            self.progress.done = true;
            return Ok(false);
        }
        self.progress.count += 1;
        Ok(true)
    }

    #[inline(always)]
    pub fn item<T>(&mut self, read: impl FnOnce(&mut De<R>) -> Result<T>) -> Result<Option<T>> {
        if !self.advance()? {
            return Ok(None);
        }
        match self.de.spanning(read) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(error.in_index(self.progress.count - 1)),
        }
    }

    pub fn drain(&mut self) -> Result<()> {
        while self.item(De::skip)?.is_some() {}
        Ok(())
    }

    /// Checks that the visitor, such as a tuple's, has taken all items.
    #[inline(always)]
    fn end(&mut self) -> Result<()> {
        if self.advance()? { Err(self.too_long()) } else { Ok(()) }
    }

    #[cold]
    fn too_long(&mut self) -> Error {
        let taken = self.progress.count - 1;
        self.de.skip().and_then(|()| self.drain()).err().unwrap_or_else(|| {
            let expected = format!("{taken} {}", if taken == 1 { "item" } else { "items" });
            de::Error::invalid_length(self.progress.count, &expected.as_str())
        })
    }

    #[cold]
    fn abandon(&mut self) -> Result<()> {
        if R::SEEKS || self.de.broken { Ok(()) } else { self.drain() }
    }
}

impl<'de, R: Reader<'de>> de::SeqAccess<'de> for Items<'_, 'de, R> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.item(|de| seed.deserialize(de))
    }

    #[inline]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.item(De::retrying)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum At {
    Key,
    Value,
    End,
}

pub(super) struct Entries<'a, 'de, R: Reader<'de>> {
    de: &'a mut De<R>,
    frame: &'a mut R::Frame,
    at: &'a mut At,
}

impl<'de, R: Reader<'de>> Entries<'_, 'de, R> {
    #[inline(always)]
    fn value<T>(&mut self, read: impl FnOnce(&mut De<R>) -> Result<T>) -> Result<T> {
        *self.at = At::Key;
        let mark = self.de.reader.mark();
        read(self.de).map_err(|error| self.blame_value(error, mark))
    }

    #[cold]
    fn blame_value(&self, error: Error, mark: usize) -> Error {
        self.de.blame(error, mark).in_key(&self.de.reader.key(self.frame).0)
    }

    pub fn drain(&mut self) -> Result<()> {
        loop {
            if *self.at == At::Value {
                self.value(De::skip)?;
            }
            if *self.at == At::End || self.de.next_key(self.frame)?.is_none() {
                *self.at = At::End;
                return Ok(());
            }
            *self.at = At::Value;
        }
    }

    /// Checks that the visitor, such as an enum's, has taken all entries.
    fn end(&mut self) -> Result<()> {
        if *self.at == At::Key && self.de.next_key(self.frame)?.is_none() {
            return Ok(());
        }
        *self.at = At::Value;
        let key = crate::error::words::code(&self.de.reader.key(self.frame).0);
        let error = Error::new(ErrorKind::InvalidValue, format!("unexpected key {key}"))
            .fix("an enum is an object with one key, which names the variant");
        Err(self.abandon(error))
    }

    /// An error raised between a key and its value is about the key.
    #[cold]
    fn abandon(&mut self, mut error: Error) -> Error {
        if *self.at == At::Value {
            error = error.at(self.de.reader.key(self.frame).1);
        }
        if R::SEEKS || self.de.broken { error } else { self.drain().err().unwrap_or(error) }
    }
}

impl<'de, R: Reader<'de>> de::MapAccess<'de> for Entries<'_, 'de, R> {
    type Error = Error;

    #[inline(always)]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if *self.at == At::End {
            return Ok(None);
        }
        let Some(key) = self.de.next_key(self.frame)? else {
            *self.at = At::End;
            return Ok(None);
        };
        *self.at = At::Value;
        seed.deserialize(KeyDe::new(self.de, key, Some(self.frame))).map(Some)
    }

    #[inline(always)]
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        self.next_key_seed(PhantomData)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value(|de| seed.deserialize(de))
    }

    #[inline]
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T> {
        self.value(De::retrying)
    }

    #[inline]
    fn next_entry<K: Deserialize<'de>, V: Deserialize<'de>>(&mut self) -> Result<Option<(K, V)>> {
        match self.next_key()? {
            Some(key) => Ok(Some((key, self.next_value()?))),
            None => Ok(None),
        }
    }
}

impl<'de, R: Reader<'de>> de::EnumAccess<'de> for Entries<'_, 'de, R> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        match de::MapAccess::next_key_seed(&mut self, seed)? {
            Some(variant) => Ok((variant, self)),
            None => Err(Error::new(
                ErrorKind::InvalidValue,
                "expected a variant, found an empty object",
            )),
        }
    }
}

impl<'de, R: Reader<'de>> de::VariantAccess<'de> for Entries<'_, 'de, R> {
    type Error = Error;

    fn unit_variant(mut self) -> Result<()> {
        self.value(|de| de.unit(true, &"a variant without data"))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        self.value(|de| seed.deserialize(de))
    }

    fn newtype_variant<T: Deserialize<'de>>(mut self) -> Result<T> {
        self.value(De::retrying)
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, len: usize, visitor: V) -> Result<V::Value> {
        self.value(|de| de.deserialize_tuple(len, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.value(|de| de.deserialize_struct("", fields, visitor))
    }
}
