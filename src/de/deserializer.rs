//! Which token serves which of serde's requests.

use serde::de::{self, Visitor};

use super::key::KeyDe;
use super::pairs::Pairs;
use super::scalar::Stringy;
use super::{De, Reader, Text, Token, Want};
use crate::error::{Error, Result};
use crate::marker;
use crate::number::Num;

impl<'de, R: Reader<'de>> De<R> {
    /// Gives a token to the visitor as what it is.
    #[inline]
    pub(super) fn visit<V: Visitor<'de>>(
        &mut self,
        token: Token<'de, R::Frame>,
        visitor: V,
    ) -> Result<V::Value> {
        match token {
            Token::Null => visitor.visit_unit(),
            Token::Bool(value) => visitor.visit_bool(value),
            Token::Number(number) => number.visit(visitor),
            Token::Decimal(digits) => Num::parse(digits)?.visit(visitor),
            Token::Time(millis) => Num::from(millis).visit(visitor),
            Token::Str(text) | Token::Date(text) => self.visit_text(text, visitor),
            Token::Seq(frame) => self.read_seq(frame, |items| visitor.visit_seq(items)),
            Token::Map(frame) => self.read_map(frame, |entries| visitor.visit_map(entries)),
        }
    }

    #[inline(always)]
    pub(super) fn visit_text<V: Visitor<'de>>(
        &self,
        text: Text<'de>,
        visitor: V,
    ) -> Result<V::Value> {
        match text {
            Text::Borrowed(text) => visitor.visit_borrowed_str(text),
            Text::Copied => visitor.visit_str(self.reader.copied()),
        }
    }

    #[inline]
    fn visit_integer<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        match self.reader.plain_integer() {
            Some(value) if value >= 0 => visitor.visit_u64(value.cast_unsigned()),
            Some(value) => visitor.visit_i64(value),
            None => self.integer(&visitor)?.visit(visitor),
        }
    }

    #[inline]
    fn visit_seq<V: Visitor<'de>>(&mut self, want: Want, visitor: V) -> Result<V::Value> {
        let frame = match self.reader.plain_seq() {
            Some(frame) => frame,
            None => match self.next(want)? {
                Token::Seq(frame) => frame,
                other => return Err(self.mismatch(other, &visitor)),
            },
        };
        self.read_seq(frame, |items| visitor.visit_seq(items))
    }

    /// Gives an object to the visitor, and an array to `instead`.
    #[inline(always)]
    fn visit_map<V: Visitor<'de>>(
        &mut self,
        want: Want,
        visitor: V,
        instead: impl FnOnce(&mut Self, R::Frame, V) -> Result<V::Value>,
    ) -> Result<V::Value> {
        let fields = if let Want::Struct(fields) = want { fields } else { &[] };
        let frame = match self.reader.plain_map(fields) {
            Some(frame) => frame,
            None => match self.next(want)? {
                Token::Map(frame) => frame,
                Token::Seq(frame) => return instead(self, frame, visitor),
                other => return Err(self.mismatch(other, &visitor)),
            },
        };
        self.read_map(frame, |entries| visitor.visit_map(entries))
    }

    #[inline(never)]
    fn visit_pairs<V: Visitor<'de>>(&mut self, frame: R::Frame, visitor: V) -> Result<V::Value> {
        self.read_seq(frame, |items| Pairs::visit(items, visitor))
    }

    #[cold]
    #[inline(never)]
    fn visit_positional<V: Visitor<'de>>(
        &mut self,
        frame: R::Frame,
        visitor: V,
    ) -> Result<V::Value> {
        self.read_seq(frame, |items| visitor.visit_seq(items))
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

impl<'de, R: Reader<'de>> de::Deserializer<'de> for &mut De<R> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let token = self.next(Want::Any)?;
        self.visit(token, visitor)
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = self.reader.plain_bool().map_or_else(|| self.bool(&visitor), Ok)?;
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
        let value = self.reader.plain_float().map_or_else(|| self.f64(&visitor), Ok)?;
        visitor.visit_f64(value)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = match self.reader.plain_str() {
            Some(text) => Text::Borrowed(text),
            None => match self.string(&visitor)? {
                Stringy::Text(text) => text,
                Stringy::Made(text) => return visitor.visit_string(text),
            },
        };
        self.visit_text(text, visitor)
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.next(Want::Tuple)? {
            Token::Str(Text::Borrowed(text)) => visitor.visit_borrowed_bytes(text.as_bytes()),
            Token::Str(Text::Copied) => visitor.visit_bytes(self.reader.copied().as_bytes()),
            Token::Seq(frame) => self.read_seq(frame, |items| visitor.visit_seq(items)),
            other => Err(self.mismatch(other, &visitor)),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.reader.take_null() { visitor.visit_none() } else { visitor.visit_some(self) }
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
        self.visit_seq(Want::Seq, visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.visit_seq(Want::Tuple, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.visit_seq(Want::Tuple, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.visit_map(Want::Map, visitor, De::visit_pairs)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.visit_map(Want::Struct(fields), visitor, De::visit_positional)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let name = match self.reader.plain_str() {
            Some(name) => Text::Borrowed(name),
            None => match self.next(Want::Enum)? {
                Token::Str(name) => name,
                Token::Map(frame) => return self.read_map(frame, |only| visitor.visit_enum(only)),
                other => return Err(self.mismatch(other, &visitor)),
            },
        };
        visitor.visit_enum(KeyDe::new(self, name, None))
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.skip()?;
        visitor.visit_unit()
    }
}
