//! Keys and variant names, which are text whatever their Rust type.

use core::{any::type_name, str::FromStr};

use serde::de::{self, DeserializeSeed, Error as _, Unexpected, Visitor};

use super::State;
use super::access::lacks;
use super::deserializer::visit_number;
use super::marked::{Known, SpannedParts};
use super::members::{Members, Shape};
use crate::error::{Error, Result, words};
use crate::scan::number::Num;
use crate::ser::marker;

pub(super) struct Key<'m, 'a, 'r, 'de> {
    pub members: &'m Members<'a, 'r, 'de>,
    /// The key, if it can be borrowed.
    pub text: Option<&'de str>,
}

impl Key<'_, '_, '_, '_> {
    fn as_str(&self) -> &str {
        match (self.text, self.members.frame.state) {
            (Some(text), _) => text,
            (None, State::PositionalKey) => self.members.de.reader.position().1,
            (None, State::TomlDateKey) => crate::ser::foreign::TOML_DATE,
            (None, _) => self.members.de.reader.copied(),
        }
    }

    /// The index of the field that a value fills by position, for a derived struct. The name would
    /// not do there, since its list of fields has the aliases too. Other visitors know only names.
    #[cold]
    fn index(&self, visitor: &str) -> Option<u64> {
        (self.members.frame.state == State::PositionalKey && visitor.contains("__FieldVisitor"))
            .then(|| self.members.de.reader.position().0)
    }

    fn parse<T: FromStr>(&self, valid: bool, expected: &dyn de::Expected) -> Result<T> {
        self.as_str().parse().ok().filter(|_| valid).ok_or_else(|| {
            let found = alloc::format!("the key {}", words::in_backticks(self.as_str()));
            Error::invalid_type(Unexpected::Other(&found), expected)
        })
    }

    /// Takes one spelling of each integer, or `1` and `01` would be one key without a word said.
    fn integer(&self, expected: &dyn de::Expected) -> Result<Num> {
        let text = self.as_str();
        let valid = matches!(text.as_bytes(), b"0" | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]);
        match text.parse::<i64>() {
            Ok(short) if valid => Ok(short.into()),
            _ if text.starts_with('-') => self.parse::<i128>(valid, expected).map(Num::from),
            _ => self.parse::<u128>(valid, expected).map(Num::from),
        }
    }
}

macro_rules! integers {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visit_number(self.integer(&visitor)?, visitor)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Key<'_, '_, '_, 'de> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text {
            Some(text) => visitor.visit_borrowed_str(text),
            None => visitor.visit_str(self.as_str()),
        }
    }

    integers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        #[cold]
        #[inline(never)]
        fn unborrowed<'de, V: Visitor<'de>>(
            key: Key<'_, '_, '_, 'de>,
            visitor: V,
        ) -> Result<V::Value> {
            match key.index(type_name::<V>()) {
                Some(index) => visitor.visit_u64(index),
                None => visitor.visit_str(key.as_str()),
            }
        }
        match self.text {
            Some(text) => visitor.visit_borrowed_str(text),
            None => unborrowed(self, visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = self.parse(true, &visitor)?;
        visitor.visit_bool(value)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name != marker::SPANNED {
            return visitor.visit_newtype_struct(self);
        }
        let Members { de, frame, shape, .. } = self.members;
        let span = (*shape == Shape::Entries).then(|| de.reader.key(frame).1).flatten();
        visitor.visit_seq(SpannedParts::new(Known(self, span), de.origin))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(self)
    }

    serde::forward_to_deserialize_any! {
        f32 f64 char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct
        ignored_any
    }
}

impl<'de> de::EnumAccess<'de> for Key<'_, '_, '_, 'de> {
    type Error = Error;
    type Variant = NoData;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, NoData)> {
        Ok((seed.deserialize(self)?, NoData))
    }
}

/// A variant that is a key.
pub(super) struct NoData;

impl<'de> de::VariantAccess<'de> for NoData {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, _: S) -> Result<S::Value> {
        Err(lacks("a value"))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value> {
        Err(lacks("an array"))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &'static [&'static str], _: V) -> Result<V::Value> {
        Err(lacks("fields"))
    }
}
