//! Enums, as serde's visitors take them.
//!
//! A variant without data is its name, such as `:Never`. Any variant can be an object whose one
//! key is its name, such as `{ After = 5 }`.

use alloc::format;

use serde::Deserialize;
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, Expected, Unexpected, VariantAccess,
    Visitor,
};

use super::Want;
use super::field_order::Fields;
use super::key::Key;
use super::members::{Members, Shape};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::{Text, Token};

impl<'de> Members<'_, '_, 'de> {
    /// Opens an enum, and returns the name of its variant.
    pub(super) fn open_enum(&mut self, expected: &dyn Expected) -> Result<Text<'de>> {
        self.de.is_value_unread = false;
        let token = match self.de.reader.try_str() {
            Some(name) => Token::Str(Text::Borrowed(name)),
            None => self.de.next(Want::Enum)?,
        };
        match token {
            Token::Str(name) => {
                self.open_scalar(Shape::VariantName);
                Ok(name)
            }
            Token::Map => self.open_variant_object(),
            other => Err(self.de.mismatch(other, expected)),
        }
    }

    #[inline(never)]
    fn open_variant_object(&mut self) -> Result<Text<'de>> {
        self.open(Token::Map)?;
        let error = match self.next_key() {
            Ok(Some(name)) => return Ok(name),
            Ok(None) => {
                Error::new(ErrorKind::InvalidValue, "expected a variant, found an empty object")
            }
            Err(error) => error,
        };
        self.leave();
        Err(error)
    }
}

/// A variant whose name has been read.
pub(super) struct Variant<'a, 'r, 'de> {
    pub members: Members<'a, 'r, 'de>,
    pub name: Text<'de>,
}

impl Variant<'_, '_, '_> {
    #[inline]
    fn has_data(&self) -> bool {
        self.members.container.shape != Shape::VariantName
    }

    /// Reads the data of a variant that has none, as in `{ Never = {} }`.
    fn read_unit(self) -> Result<()> {
        let result = self.members.de.unit_struct(&"a variant without data");
        result.map_err(|error| self.members.blame(error))
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, '_, 'de> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let key = Key { members: &self.members, text: self.name, is_variant: true };
        let variant = seed.deserialize(key)?;
        Ok((variant, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, '_, 'de> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        if self.has_data() { self.read_unit() } else { Ok(()) }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        if !self.has_data() {
            return Err(missing_data("a value"));
        }
        self.members.seeded_value(seed)
    }

    fn newtype_variant<T: Deserialize<'de>>(mut self) -> Result<T> {
        if !self.has_data() {
            return Err(missing_data("a value"));
        }
        self.members.value()
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value> {
        if !self.has_data() {
            return Err(missing_data("an array"));
        }
        let result = self.members.de.deserialize_tuple(len, visitor);
        result.map_err(|error| self.members.blame(error))
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Fields, visitor: V) -> Result<V::Value> {
        if !self.has_data() {
            return Err(missing_data("fields"));
        }
        let result = self.members.de.deserialize_struct("", fields, visitor);
        result.map_err(|error| self.members.blame(error))
    }
}

/// The data of a variant that is used as a map's key, where there is room only for its name.
pub(super) struct NoData;

impl<'de> VariantAccess<'de> for NoData {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, _: S) -> Result<S::Value> {
        Err(missing_data("a value"))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value> {
        Err(missing_data("an array"))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: Fields, _: V) -> Result<V::Value> {
        Err(missing_data("fields"))
    }
}

/// The error for a variant that is written as only its name, although it has `data`.
#[cold]
fn missing_data(data: &str) -> Error {
    let expected = format!("a variant with {data}");
    Error::invalid_type(Unexpected::Other("only its name"), &expected.as_str())
        .with_hint("write an object whose one key is the variant's name")
}
