//! Keys and variant names, which are text whatever their Rust type.

use core::str::FromStr;

use serde::de::{self, DeserializeSeed, Error as _, Unexpected, Visitor};

use super::marked::SpannedParts;
use super::{De, Reader, Text};
use crate::error::{Error, Result};
use crate::marker;
use crate::number::Num;

pub(super) struct KeyDe<'a, 'de, R: Reader<'de>> {
    de: &'a De<R>,
    text: Text<'de>,
    frame: Option<&'a R::Frame>,
}

impl<'a, 'de, R: Reader<'de>> KeyDe<'a, 'de, R> {
    #[inline(always)]
    pub fn new(de: &'a De<R>, text: Text<'de>, frame: Option<&'a R::Frame>) -> Self {
        Self { de, text, frame }
    }

    fn parse<T: FromStr>(&self, valid: bool, expected: &dyn de::Expected) -> Result<T> {
        let text = self.de.str(self.text);
        text.parse().ok().filter(|_| valid).ok_or_else(|| {
            let found = alloc::format!("the key {}", crate::error::words::code(text));
            Error::invalid_type(Unexpected::Other(&found), expected)
        })
    }

    /// Takes one spelling of each integer, or `1` and `01` would be one key without a word said.
    fn integer(&self, expected: &dyn de::Expected) -> Result<Num> {
        let text = self.de.str(self.text);
        let valid = matches!(text.as_bytes(), b"0" | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]);
        if let Ok(short) = self.parse::<i64>(valid, expected) {
            Ok(short.into())
        } else if text.starts_with('-') {
            self.parse::<i128>(valid, expected).map(Num::from)
        } else {
            self.parse::<u128>(valid, expected).map(Num::from)
        }
    }
}

macro_rules! integers {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.integer(&visitor)?.visit(visitor)
        }
    )*};
}

impl<'de, R: Reader<'de>> de::Deserializer<'de> for KeyDe<'_, 'de, R> {
    type Error = Error;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.de.visit_text(self.text, visitor)
    }

    integers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    #[inline(always)]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.frame.and(self.de.reader.position()) {
            Some(index) => visitor.visit_u64(index),
            None => self.deserialize_any(visitor),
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
        let span = self.frame.and_then(|frame| self.de.reader.key(frame).1);
        let origin = self.de.origin;
        visitor.visit_seq(SpannedParts::new(super::marked::Known(self, span), origin))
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

impl<'de, R: Reader<'de>> de::EnumAccess<'de> for KeyDe<'_, 'de, R> {
    type Error = Error;
    type Variant = NoData;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, NoData)> {
        Ok((seed.deserialize(self)?, NoData))
    }
}

/// A variant that is only named.
pub(super) struct NoData;

impl NoData {
    #[cold]
    fn lacks(data: &str) -> Error {
        Error::invalid_type(
            Unexpected::Other("only its name"),
            &alloc::format!("a variant with {data}").as_str(),
        )
        .fix("write an object whose one key is the variant's name")
    }
}

impl<'de> de::VariantAccess<'de> for NoData {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, _: S) -> Result<S::Value> {
        Err(Self::lacks("a value"))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value> {
        Err(Self::lacks("an array"))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &'static [&'static str], _: V) -> Result<V::Value> {
        Err(Self::lacks("fields"))
    }
}
