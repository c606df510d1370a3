//! serde's `Serializer`, which turns each call into events for an [`Output`].
//!
//! The generic methods here are compiled again for each of a user's types. So they decide nothing
//! that depends on a format or an option, and leave all of that to the output.

use serde::ser::{self, Serialize};

use super::type_names::collection_name;
use super::{Container, Null, Output, Scalar, Wrapper, marker};
use crate::error::{Error, Result};

/// The serializer that a user's type sees. The output keeps all state, so this type also serves as
/// the serializer of sequences, tuples, maps and structs.
pub struct Ser<'a>(pub(crate) &'a mut dyn Output);

/// The serializer of a tuple variant or a struct variant.
///
/// `Move { x: 1 }` is written as the object `{ Move = { x = 1 } }`, so its end closes two containers.
#[derive(Debug)]
pub struct Variant<'a>(Ser<'a>);

impl core::fmt::Debug for Ser<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Ser").finish_non_exhaustive()
    }
}

impl<'a> Ser<'a> {
    /// Serializes an item, a key or the value of an entry, and gives any error its path.
    ///
    /// `announced` is the result of the event that precedes the member, such as [`Output::item`].
    /// It is checked here, so that each of a user's types gets only one branch for failure.
    #[inline]
    fn member<T: Serialize + ?Sized>(&mut self, announced: Result<()>, value: &T) -> Result<()> {
        match announced.and_then(|()| value.serialize(Ser(self.0))) {
            Ok(()) => Ok(()),
            Err(error) => Err(self.0.fail(error)),
        }
    }

    /// Opens a container, and returns the serializer for its members.
    #[inline]
    fn open(self, container: Container, name: &'static str) -> Result<Self> {
        self.0.open(container, name)?;
        Ok(self)
    }

    /// Opens the object whose one key is `variant`, and in it the `content` for the variant's fields.
    fn open_variant(self, variant: &'static str, content: Container) -> Result<Variant<'a>> {
        let mut open_both = || {
            self.0.open(Container::Variant, "")?;
            self.0.field(variant)?;
            self.0.open(content, "")
        };
        match open_both() {
            Ok(()) => Ok(Variant(self)),
            Err(error) => Err(self.0.fail(error)),
        }
    }
}

impl Variant<'_> {
    /// Closes the variant's content, and then the object around it.
    fn close(self) -> Result<()> {
        let Self(Ser(output)) = self;
        // An error in the content gets its path here, while the variant's name is still on it.
        output.close().map_err(|error| output.fail(error))?;
        output.close()
    }
}

/// Defines the methods for narrow integers, each of which calls the method for 64 bits.
macro_rules! widen_integers {
    ($($method:ident($type:ty) => $wide_method:ident)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.$wide_method(value.into())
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

    widen_integers! {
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
            Ok(unsigned) => self.0.u64(unsigned),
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
        // `Scalar::F32` is always finite, so that only an `f64` has to be checked further on.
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
        let wrapper = match name {
            marker::DATETIME | marker::TIME => Wrapper::Date,
            marker::CODE => Wrapper::Code,
            _ => Wrapper::Newtype,
        };
        self.0.wrap(wrapper)?;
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

    /// The standard collections come this way, and only here does their type show. Its name tells
    /// a set from a list.
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        let mut list = self.open(Container::List, collection_name::<I>())?;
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
        // serde's derive writes a struct with `flatten` as a map of unknown length.
        let container = if len.is_some() { Container::Map } else { Container::Flattened };
        self.open(container, "")
    }

    /// The standard maps come this way, and only here does their type show. Its name tells whether
    /// the order of the entries means anything.
    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        let mut map = self.open(Container::Map, collection_name::<I>())?;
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

impl ser::SerializeSeq for Ser<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let announced = self.0.item();
        self.member(announced, value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.0.close()
    }
}

impl ser::SerializeTuple for Ser<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let announced = self.0.item();
        self.member(announced, value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.0.close()
    }
}

impl ser::SerializeTupleStruct for Ser<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let announced = self.0.item();
        self.member(announced, value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.0.close()
    }
}

impl ser::SerializeStruct for Ser<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let announced = self.0.field(name);
        self.member(announced, value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.0.close()
    }
}

impl ser::SerializeMap for Ser<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<()> {
        let announced = self.0.key();
        self.member(announced, key)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.member(Ok(()), value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.0.close()
    }
}

impl ser::SerializeTupleVariant for Variant<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        ser::SerializeTupleStruct::serialize_field(&mut self.0, value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.close()
    }
}

impl ser::SerializeStructVariant for Variant<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        ser::SerializeStruct::serialize_field(&mut self.0, name, value)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.close()
    }
}
