//! serde's data model in terms of scalars, arrays and objects.

use alloc::{format, vec::Vec};

use serde::ser::{self, Serialize, SerializeSeq};

use super::compound::{Seq, Struct, Variant};
use super::map::Map;
use super::{Absent, Refusal, Scalar, Ser, Sink, Writer};
use crate::error::{Error, Result};
use crate::number::Num;
use crate::{Options, marker};

impl<W: Writer, S: Sink<W>> Ser<W, S> {
    #[inline(never)]
    fn marked<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        if name != marker::CODE {
            self.dated = true;
            let written = value.serialize(&mut *self);
            self.dated = false;
            return written;
        }
        let Some(print) = W::CODE else { return value.serialize(self) };
        // The data form of a tree is up to three times as deep as the tree.
        let room = self.max_depth - self.depth;
        let options = Options::new().max_depth(room.saturating_mul(3).saturating_add(1));
        let tree = crate::value::write::to_value(value, &options, None)?;
        self.scalar(Scalar::Code(&print(&tree, room)?))
    }

    fn sorted_set<I: IntoIterator<Item: Serialize>>(&mut self, items: I) -> Result<()> {
        let options = Options::new().map_pairs(true);
        let values =
            items.into_iter().map(|item| crate::value::write::to_value(&item, &options, self.view));
        let mut values = values.collect::<Result<Vec<_>>>()?;
        values.sort_by_cached_key(|value| format!("{value}"));
        ser::Serializer::collect_seq(self, &values)
    }
}

macro_rules! narrow_integers {
    ($($method:ident($type:ty) => $wide:ident)*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.$wide(value.into())
        }
    )*};
}

impl<'a, W: Writer, S: Sink<W>> ser::Serializer for &'a mut Ser<W, S> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Seq<'a, W, S>;
    type SerializeTuple = Seq<'a, W, S>;
    type SerializeTupleStruct = Seq<'a, W, S>;
    type SerializeTupleVariant = Variant<Seq<'a, W, S>, W>;
    type SerializeMap = Map<'a, W, S>;
    type SerializeStruct = Struct<'a, W, S>;
    type SerializeStructVariant = Variant<Struct<'a, W, S>, W>;

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.scalar(Scalar::Bool(value))
    }

    fn serialize_i128(self, value: i128) -> Result<()> {
        self.scalar(Scalar::Number(value.into()))
    }

    fn serialize_u128(self, value: u128) -> Result<()> {
        self.scalar(Scalar::Number(value.into()))
    }

    narrow_integers! {
        serialize_i8(i8) => serialize_i64 serialize_i16(i16) => serialize_i64
        serialize_i32(i32) => serialize_i64 serialize_u8(u8) => serialize_u64
        serialize_u16(u16) => serialize_u64 serialize_u32(u32) => serialize_u64
    }

    fn serialize_u64(self, value: u64) -> Result<()> {
        self.scalar(Scalar::Number(Num::U64(value)))
    }

    fn serialize_i64(self, value: i64) -> Result<()> {
        match u64::try_from(value) {
            _ if self.dated => self.scalar(Scalar::Time(value)),
            Ok(positive) => self.serialize_u64(positive),
            Err(_) => self.scalar(Scalar::Number(Num::I64(value))),
        }
    }

    fn serialize_f32(self, value: f32) -> Result<()> {
        if value.is_finite() {
            self.scalar(Scalar::F32(value))
        } else {
            self.serialize_f64(value.into())
        }
    }

    fn serialize_f64(self, value: f64) -> Result<()> {
        if !value.is_finite() {
            return Err(Refusal::NotFinite(value).of::<W>());
        }
        self.scalar(Scalar::Number(Num::F64(value)))
    }

    fn serialize_char(self, value: char) -> Result<()> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, value: &str) -> Result<()> {
        if self.dated { self.scalar(Scalar::Date(value)) } else { self.scalar(Scalar::Str(value)) }
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        self.collect_seq(bytes)
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.null(Absent::None)
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<()> {
        self.null(Absent::Unit)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        if W::HAS_NULL && self.view.is_none_or(|view| view.has_null) {
            return self.scalar(Scalar::Null);
        }
        let frame = self.open_map()?;
        self.close_map(frame)
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.serialize_str(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if matches!(name, marker::DATETIME | marker::TIME | marker::CODE) {
            return self.marked(name, value);
        }
        value.serialize(&mut *self)?;
        // serde fills in a missing `Option`, but not a missing newtype around one.
        self.present()
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        let mut frame = self.open_map()?;
        self.name(&mut frame, variant)?;
        let written = value.serialize(&mut *self).and_then(|()| self.present());
        written.map_err(|error| error.in_key(variant))?;
        self.close_map(frame)
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<Self::SerializeSeq> {
        Seq::open(self)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        if self.view.is_some() && is_hash_set(core::any::type_name::<I>()) {
            return self.sorted_set(items);
        }
        let mut seq = Seq::open(self)?;
        items.into_iter().try_for_each(|item| seq.serialize_element(&item))?;
        seq.end()
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Result<Self::SerializeTuple> {
        Seq::open(self)
    }

    fn serialize_tuple_struct(
        self,
        _: &'static str,
        _: usize,
    ) -> Result<Self::SerializeTupleStruct> {
        Seq::open(self)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self::SerializeTupleVariant> {
        Variant::open(self, variant, Seq::open)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeMap> {
        Map::open(self)
    }

    #[inline]
    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Self::SerializeStruct> {
        Struct::open(self)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Self::SerializeStructVariant> {
        Variant::open(self, variant, Struct::open)
    }
}

/// serde's data model has no sets, so the collection's name is all there is to go by.
fn is_hash_set(type_name: &str) -> bool {
    type_name.split('<').next().is_some_and(|outer| outer.ends_with("HashSet"))
}
