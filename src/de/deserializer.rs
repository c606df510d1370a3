//! serde's `Deserializer` trait: which value serves which request.
//!
//! A request for a scalar first tries one of the reader's shortcuts, and leaves every other case
//! to `scalar.rs`. A request for a container opens it, lets the visitor walk it, and closes it.

use serde::de::{Deserializer, Visitor};

use super::access::{Entries, EntriesOrPairs, FieldsInOrder, Items};
use super::field_order::Fields;
use super::members::{Container, Members, Shape};
use super::scalar::StrValue;
use super::variant::Variant;
use super::{De, Want, advice};
use crate::error::{Error, Result};
use crate::scan::number::{Num, Packed};
use crate::scan::{Text, Token};
use crate::ser::marker;
use crate::ser::type_names::VisitorName;

/// Gives a number to the visitor in the narrowest of serde's 64-bit and 128-bit types.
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

impl<'de> De<'_, 'de> {
    /// Gives a token to a visitor that takes any type.
    #[inline]
    pub(super) fn visit_token<V: Visitor<'de>>(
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
            Token::Str(Text::Borrowed(text)) | Token::Date(Text::Borrowed(text)) => {
                return visitor.visit_borrowed_str(text);
            }
            Token::Str(Text::Copied) | Token::Date(Text::Copied) => {
                return visitor.visit_str(self.reader.copied());
            }
            Token::Probe(bytes) => return visitor.visit_borrowed_bytes(bytes),
            Token::Seq | Token::Map => return self.visit_container(token, visitor),
        };
        visit_number(number, visitor)
    }

    /// Gives the container that `token` has reported to a visitor.
    fn visit_container<V: Visitor<'de>>(
        &mut self,
        token: Token<'de>,
        visitor: V,
    ) -> Result<V::Value> {
        let mut container = Container::new();
        let mut members = Members::new(self, &mut container);
        members.open(token)?;
        let result = match members.container.shape {
            Shape::Items => visitor.visit_seq(Items(members.reborrow())),
            _ => visitor.visit_map(Entries(members.reborrow())),
        };
        members.close(result)
    }

    #[inline]
    fn visit_array<V: Visitor<'de>>(&mut self, want: Want, visitor: V) -> Result<V::Value> {
        let mut container = Container::new();
        let mut members = Members::new(self, &mut container);
        members.reborrow().open_seq(want, &visitor)?;
        let result = visitor.visit_seq(Items(members.reborrow()));
        members.close(result)
    }

    /// Reads a struct that is written as an array of its fields. That is rare, so the code for it
    /// is kept apart from the code for objects.
    // As a method of `De`, this is compiled together with the other code that drops the fields, so
    // a program does not get a second copy of that code.
    #[cold]
    #[inline(never)]
    fn visit_fields_in_order<V: Visitor<'de>>(
        &mut self,
        container: &mut Container,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_seq(FieldsInOrder(Items(Members::new(self, container))))
    }

    /// Serves all integer types. The visitor checks the range of its own.
    #[inline]
    fn visit_integer<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        self.is_value_unread = false;
        match self.reader.try_integer() {
            Some(value) if value >= 0 => visitor.visit_u64(value.cast_unsigned()),
            Some(value) => visitor.visit_i64(value),
            None => self.visit_integer_slow(visitor),
        }
    }

    #[inline(never)]
    fn visit_integer_slow<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let number = self.integer(&visitor)?;
        visit_number(number, visitor)
    }
}

macro_rules! integer_methods {
    ($($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.visit_integer(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for &mut De<'_, 'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let token = if self.readings.is_ambiguous() {
            self.next_watched(VisitorName::of::<V>())?
        } else {
            self.next(Want::Any)?
        };
        let mut result = self.visit_token(token, visitor);
        if let Err(error) = &mut result {
            advice::explain_wide_integer(error, token);
        }
        result
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.is_value_unread = false;
        let value = match self.reader.try_bool() {
            Some(value) => value,
            None => self.bool(&visitor)?,
        };
        visitor.visit_bool(value)
    }

    integer_methods! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // The shortcut gives an `f64`, and rounding twice can change the last digit.
        let value = self.f32(&visitor)?;
        visitor.visit_f32(value)
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.is_value_unread = false;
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
        self.is_value_unread = false;
        let text = match self.reader.try_str() {
            Some(text) => text,
            None => match self.string(&visitor)? {
                StrValue::Borrowed(text) => text,
                StrValue::Transient(text) => return visitor.visit_str(text),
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
            self.is_value_unread = false;
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.unit(&visitor)?;
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.unit_struct(&visitor)?;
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
        self.visit_array(Want::Seq, visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, _len: usize, visitor: V) -> Result<V::Value> {
        self.visit_array(Want::Tuple, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _len: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.visit_array(Want::Tuple, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mut container = Container::new();
        let mut members = Members::new(self, &mut container);
        members.reborrow().open_map(&visitor)?;
        let result = visitor.visit_map(EntriesOrPairs(members.reborrow()));
        members.close(result)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: Fields,
        visitor: V,
    ) -> Result<V::Value> {
        let mut container = Container::new();
        let mut members = Members::new(self, &mut container);
        members.reborrow().open_struct(fields, &visitor)?;
        let result = match members.container.shape {
            Shape::Items => members.de.visit_fields_in_order(members.container, visitor),
            _ => visitor.visit_map(Entries(members.reborrow())),
        };
        members.close(result)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let mut container = Container::new();
        let mut members = Members::new(self, &mut container);
        let name = members.open_enum(&visitor)?;
        let result = visitor.visit_enum(Variant { members: members.reborrow(), name });
        members.close(result)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.ignore()?;
        visitor.visit_unit()
    }
}
