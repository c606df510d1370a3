//! Which token serves which of serde's requests.

use core::any::type_name;

use serde::de::{self, Visitor};

use super::access::{Entries, Items, Variant};
use super::members::{Members, Shape};
use super::{De, Want, advice};
use crate::error::{Error, Result};
use crate::scan::number::{Num, Packed};
use crate::scan::{Text, Token};
use crate::ser::marker;

#[inline]
pub(super) fn visit_number<'de, V: Visitor<'de>>(number: Num, visitor: V) -> Result<V::Value> {
    match number {
        Num::U64(value) => visitor.visit_u64(value),
        Num::I64(value) => visitor.visit_i64(value),
        Num::U128(Packed(value)) => visitor.visit_u128(value),
        Num::I128(Packed(value)) => visitor.visit_i128(value),
        Num::F64(value) => visitor.visit_f64(value),
    }
}

/// Closes a container around the visitor's result.
macro_rules! closed {
    ($members:ident, $visit:expr) => {{
        match $visit {
            Ok(value) => $members.close().map(|()| value),
            Err(error) => Err($members.abandon(error)),
        }
    }};
}

impl<'de> De<'_, 'de> {
    /// Gives a token to the visitor as what it is.
    #[inline]
    pub(super) fn visit<V: Visitor<'de>>(
        &mut self,
        token: Token<'de>,
        visitor: V,
    ) -> Result<V::Value> {
        let number = match token {
            Token::Null => return visitor.visit_unit(),
            Token::Bool(value) => return visitor.visit_bool(value),
            Token::Number(number) => number,
            Token::Decimal(digits) => Num::parse(digits)?,
            Token::Time(millis) => millis.into(),
            Token::Str(text) | Token::Date(text) => {
                return match text {
                    Text::Borrowed(text) => visitor.visit_borrowed_str(text),
                    Text::Copied => visitor.visit_str(self.reader.copied()),
                };
            }
            Token::Probe(bytes) => return visitor.visit_borrowed_bytes(bytes),
            Token::Seq | Token::Map => return self.visit_container(token, visitor),
        };
        visit_number(number, visitor)
    }

    fn visit_container<V: Visitor<'de>>(
        &mut self,
        token: Token<'de>,
        visitor: V,
    ) -> Result<V::Value> {
        let mut members = Members::new(self);
        members.enter(token)?;
        closed!(
            members,
            match members.shape {
                Shape::Items => visitor.visit_seq(Items(&mut members)),
                _ => visitor.visit_map(Entries::<false>(&mut members)),
            }
        )
    }

    #[inline]
    fn visit_integer<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        #[inline(never)]
        fn unusual<'de, V: Visitor<'de>>(de: &mut De<'_, 'de>, visitor: V) -> Result<V::Value> {
            visit_number(de.integer(&visitor)?, visitor)
        }
        self.unread = false;
        match self.reader.try_integer() {
            Some(value) if value >= 0 => visitor.visit_u64(value.cast_unsigned()),
            Some(value) => visitor.visit_i64(value),
            None => unusual(self, visitor),
        }
    }

    fn visit_seq<V: Visitor<'de>>(&mut self, is_tuple: bool, visitor: V) -> Result<V::Value> {
        let mut members = Members::new(self);
        members.open_seq(is_tuple, &visitor)?;
        closed!(members, visitor.visit_seq(Items(&mut members)))
    }
}

macro_rules! integers {
    ($($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.visit_integer(visitor)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut De<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let token = self.untyped(type_name::<V>())?;
        let mut result = self.visit(token, visitor);
        if let Err(error) = &mut result {
            advice::wide_integer(error, token);
        }
        result
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.unread = false;
        let value = match self.reader.try_bool() {
            Some(value) => value,
            None => self.bool(&visitor)?,
        };
        visitor.visit_bool(value)
    }

    integers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = self.f32(&visitor)?;
        visitor.visit_f32(value)
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.unread = false;
        let value = match self.reader.try_float() {
            Some(value) => value,
            None => self.f64(&visitor)?,
        };
        visitor.visit_f64(value)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.unread = false;
        let text = match self.reader.try_str() {
            Some(text) => text,
            None => match self.string(&visitor)? {
                Text::Borrowed(text) => text,
                Text::Copied => return visitor.visit_str(self.copied()),
            },
        };
        visitor.visit_borrowed_str(text)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.next(Want::Tuple)? {
            Token::Str(Text::Borrowed(text)) => visitor.visit_borrowed_bytes(text.as_bytes()),
            Token::Str(Text::Copied) => visitor.visit_bytes(self.reader.copied().as_bytes()),
            Token::Seq => self.visit_container(Token::Seq, visitor),
            other => Err(self.mismatch(other, &visitor)),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.reader.take_null() {
            self.unread = false;
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.unit(false, &visitor)?;
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.unit(true, &visitor)?;
        visitor.visit_unit()
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match name {
            marker::VALUE => self.visit_value(visitor),
            marker::SPANNED => self.visit_spanned(visitor),
            marker::CODE => self.visit_code(visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_seq(false, visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.visit_seq(true, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.visit_seq(true, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut members = Members::new(self);
        members.open_map(&visitor)?;
        closed!(members, visitor.visit_map(Entries::<true>(&mut members)))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        #[cold]
        #[inline(never)]
        fn positional<'de, V: Visitor<'de>>(
            items: Items<'_, '_, '_, 'de>,
            visitor: V,
        ) -> Result<V::Value> {
            visitor.visit_seq(items)
        }
        let mut members = Members::new(self);
        members.open_struct(fields, &visitor)?;
        closed!(
            members,
            match members.shape {
                Shape::Items => positional(Items(&mut members), visitor),
                _ => visitor.visit_map(Entries::<false>(&mut members)),
            }
        )
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let mut members = Members::new(self);
        let name = members.open_enum(&visitor)?;
        closed!(members, visitor.visit_enum(Variant { members: &mut members, name }))
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.skip()?;
        visitor.visit_unit()
    }
}
