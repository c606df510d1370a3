//! serde's `Serializer` over an [`Output`]. This is compiled again for each of a user's types, so
//! it decides nothing.

use core::any::type_name;

use serde::ser::{self, Serialize};

use super::{Container, Null, Output, Scalar, Wrapper, marker};
use crate::error::{Error, Result};

/// It also serves as each of serde's compound serializers.
pub struct Ser<'a>(pub(crate) &'a mut dyn Output);

/// The data of a variant, whose end also closes the object around it.
pub struct Variant<'a>(Ser<'a>);

impl<'a> Ser<'a> {
    #[inline]
    fn value<T: Serialize + ?Sized>(&mut self, announced: Result<()>, value: &T) -> Result<()> {
        match announced.and_then(|()| value.serialize(Ser(self.0))) {
            Ok(()) => Ok(()),
            Err(error) => Err(self.0.fail(error)),
        }
    }

    #[inline]
    fn open(self, container: Container, name: &'static str) -> Result<Self> {
        self.0.open(container, name).map(|()| self)
    }

    fn open_variant(self, name: &'static str, data: Container) -> Result<Variant<'a>> {
        let opened = self.0.open(Container::Variant, "").and_then(|()| self.0.field(name));
        opened.and_then(|()| self.0.open(data, "")).map_err(|error| self.0.fail(error))?;
        Ok(Variant(self))
    }
}

macro_rules! widened {
    ($($method:ident($type:ty) => $wide:ident)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.$wide(value.into())
        }
    )*};
}

impl<'a> ser::Serializer for Ser<'a> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Variant<'a>;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Variant<'a>;

    widened! {
        serialize_i8(i8) => serialize_i64
        serialize_i16(i16) => serialize_i64
        serialize_i32(i32) => serialize_i64
        serialize_u8(u8) => serialize_u64
        serialize_u16(u16) => serialize_u64
        serialize_u32(u32) => serialize_u64
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.0.bool(value)
    }

    #[inline]
    fn serialize_u64(self, value: u64) -> Result<()> {
        self.0.u64(value)
    }

    fn serialize_i64(self, value: i64) -> Result<()> {
        match u64::try_from(value) {
            Ok(positive) => self.0.u64(positive),
            Err(_) => self.0.scalar(Scalar::Number(value.into())),
        }
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.0.scalar(Scalar::Number(value.into()))
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.0.scalar(Scalar::Number(value.into()))
    }

    fn serialize_f32(self, value: f32) -> Result<()> {
        if value.is_finite() { self.0.scalar(Scalar::F32(value)) } else { self.0.f64(value.into()) }
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result<()> {
        self.0.f64(value)
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.0.str(value.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<()> {
        self.0.str(value)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        self.collect_seq(bytes)
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.0.null(Null::None)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.0.wrap(Wrapper::Some)?;
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<()> {
        self.0.null(Null::Unit)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.0.null(Null::UnitStruct)
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.0.str(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.0.wrap(match name {
            marker::DATETIME | marker::TIME => Wrapper::Date,
            marker::CODE => Wrapper::Code,
            _ => Wrapper::Newtype,
        })?;
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        let mut object = self.open(Container::Variant, "")?;
        ser::SerializeStruct::serialize_field(&mut object, variant, value)?;
        object.0.close()
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<Self> {
        self.open(Container::List, "")
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        let mut list = self.open(Container::List, type_name::<I>())?;
        for item in items {
            ser::SerializeSeq::serialize_element(&mut list, &item)?;
        }
        list.0.close()
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Result<Self> {
        self.open(Container::Tuple, "")
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Self> {
        self.open(Container::Tuple, "")
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Variant<'a>> {
        self.open_variant(variant, Container::Tuple)
    }

    #[inline]
    fn serialize_map(self, len: Option<usize>) -> Result<Self> {
        self.open(if len.is_some() { Container::Map } else { Container::Flattened }, "")
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        let mut map = self.open(Container::Map, type_name::<I>())?;
        for (key, value) in entries {
            ser::SerializeMap::serialize_entry(&mut map, &key, &value)?;
        }
        map.0.close()
    }

    #[inline]
    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Self> {
        self.open(Container::Struct, name)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Variant<'a>> {
        self.open_variant(variant, Container::Struct)
    }
}

macro_rules! compounds {
    ($($trait:ident::$method:ident($($name:ident)?) => $announce:ident, $($variant:ident)?;)*) => {$(
        impl ser::$trait for Ser<'_> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? value: &T) -> Result<()> {
                let announced = self.0.$announce($($name)?);
                self.value(announced, value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.0.close()
            }
        }

        compounds!(@variant $trait($($name)?) $($variant)?);
    )*};
    (@variant $trait:ident($($name:ident)?)) => {};
    (@variant $trait:ident($($name:ident)?) $variant:ident) => {
        impl ser::$variant for Variant<'_> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? value: &T) -> Result<()> {
                ser::$trait::serialize_field(&mut self.0, $($name,)? value)
            }

            fn end(self) -> Result<()> {
                let output = self.0.0;
                output.close().map_err(|error| output.fail(error))?;
                output.close()
            }
        }
    };
}

compounds! {
    SerializeSeq::serialize_element() => item,;
    SerializeTuple::serialize_element() => item,;
    SerializeTupleStruct::serialize_field() => item, SerializeTupleVariant;
    SerializeStruct::serialize_field(name) => field, SerializeStructVariant;
}

impl ser::SerializeMap for Ser<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<()> {
        let announced = self.0.key();
        self.value(announced, key)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.value(Ok(()), value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.0.close()
    }
}

/// Implements `serde::Serializer` for a reference to a public `Serializer`, whose field is a driver.
#[cfg(feature = "std")]
macro_rules! serializer_methods {
    ($life:lifetime) => {
        type Ok = ();
        type Error = $crate::Error;

        $crate::ser::serializer_methods! { @scalars
            serialize_bool(value: bool) serialize_char(value: char) serialize_str(value: &str)
            serialize_i8(value: i8) serialize_i16(value: i16) serialize_i32(value: i32)
            serialize_i64(value: i64) serialize_i128(value: i128)
            serialize_u8(value: u8) serialize_u16(value: u16) serialize_u32(value: u32)
            serialize_u64(value: u64) serialize_u128(value: u128)
            serialize_f32(value: f32) serialize_f64(value: f64) serialize_bytes(value: &[u8])
            serialize_none() serialize_unit() serialize_unit_struct(name: &'static str)
            serialize_unit_variant(name: &'static str, index: u32, variant: &'static str)
            serialize_some<T>(value: &T)
            serialize_newtype_struct<T>(name: &'static str, value: &T)
            serialize_newtype_variant<T>(name: &'static str, index: u32, variant: &'static str, value: &T)
        }

        $crate::ser::serializer_methods! { @compounds $life:
            SerializeSeq serialize_seq(len: Option<usize>)
            SerializeTuple serialize_tuple(len: usize)
            SerializeTupleStruct serialize_tuple_struct(name: &'static str, len: usize)
            SerializeTupleVariant serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
            SerializeMap serialize_map(len: Option<usize>)
            SerializeStruct serialize_struct(name: &'static str, len: usize)
            SerializeStructVariant serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, len: usize)
        }
    };
    (@scalars $($method:ident $(<$generic:ident>)? ($($arg:ident: $type:ty),*))*) => {$(
        fn $method$(<$generic: serde::Serialize + ?Sized>)?(self, $($arg: $type),*) -> $crate::Result<()> {
            serde::Serializer::$method(self.0.root()?, $($arg),*)
        }
    )*};
    (@compounds $life:lifetime: $($compound:ident $method:ident($($arg:ident: $type:ty),*))*) => {$(
        type $compound = <$crate::ser::Ser<$life> as serde::Serializer>::$compound;

        fn $method(self, $($arg: $type),*) -> $crate::Result<Self::$compound> {
            serde::Serializer::$method(self.0.root()?, $($arg),*)
        }
    )*};
}
#[cfg(feature = "std")]
pub(crate) use serializer_methods;
