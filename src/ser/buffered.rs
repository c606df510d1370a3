//! A recording of a `Serialize` value that can be played again. Unlike `Value` it keeps every
//! distinction that some writer cares about, such as `None` from `()`, and keys of any type.

use alloc::{boxed::Box, string::String, vec::Vec};

use serde::ser::{self, Serialize, SerializeStruct, Serializer};

use crate::error::{Error, Limit, Result};
use crate::number::Num;

pub(super) enum Buffered {
    None,
    Unit,
    UnitStruct,
    Bool(bool),
    Number(Num),
    /// Played as it came, since a time is told by its method.
    I64(i64),
    F32(f32),
    Str(String),
    Newtype(&'static str, Box<Self>),
    Variant(&'static str, Box<Self>),
    Seq(Vec<Self>),
    Struct(Vec<(&'static str, Self)>),
    Map(Vec<(Self, Self)>),
}

impl Buffered {
    pub fn new<T: Serialize + ?Sized>(value: &T, max_depth: usize) -> Result<Self> {
        value.serialize(Recorder { depth: 0, max_depth })
    }
}

impl Serialize for Buffered {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::None => serializer.serialize_none(),
            Self::Unit => serializer.serialize_unit(),
            Self::UnitStruct => serializer.serialize_unit_struct(""),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Number(number) => number.serialize(serializer),
            Self::I64(value) => serializer.serialize_i64(*value),
            Self::F32(value) => serializer.serialize_f32(*value),
            Self::Str(text) => serializer.serialize_str(text),
            Self::Newtype(name, inner) => serializer.serialize_newtype_struct(name, inner),
            Self::Variant(name, data) => serializer.serialize_newtype_variant("", 0, name, data),
            Self::Seq(items) => serializer.collect_seq(items),
            Self::Map(entries) => serializer.collect_map(entries.iter().map(|(k, v)| (k, v))),
            Self::Struct(fields) => {
                let mut out = serializer.serialize_struct("", fields.len())?;
                fields.iter().try_for_each(|(name, value)| out.serialize_field(name, value))?;
                out.end()
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Recorder {
    depth: usize,
    max_depth: usize,
}

impl Recorder {
    fn deeper(self) -> Result<Self> {
        if self.depth >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).into());
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }

    fn open<Member>(self, variant: Option<&'static str>) -> Result<Members<Member>> {
        Ok(Members { recorder: self.deeper()?, members: Vec::new(), variant })
    }
}

struct Members<Member> {
    recorder: Recorder,
    members: Vec<Member>,
    variant: Option<&'static str>,
}

impl<Member> Members<Member> {
    fn close(self, wrap: fn(Vec<Member>) -> Buffered) -> Result<Buffered> {
        let data = wrap(self.members);
        Ok(match self.variant {
            Some(name) => Buffered::Variant(name, Box::new(data)),
            None => data,
        })
    }
}

macro_rules! record {
    ($($method:ident($($arg:tt: $type:ty),*) => $recording:expr;)*) => {$(
        fn $method(self, $($arg: $type),*) -> Result<Buffered> {
            Ok($recording)
        }
    )*};
}

macro_rules! integers {
    ($($method:ident($type:ty))*) => {
        record! { $($method(value: $type) => Buffered::Number(i128::from(value).into());)* }
    };
}

macro_rules! open {
    ($($method:ident($($arg:tt: $type:ty),*) -> $members:ident = $variant:expr;)*) => {$(
        type $members = Members<open!(@member $members)>;

        fn $method(self, $($arg: $type),*) -> Result<Self::$members> {
            self.open($variant)
        }
    )*};
    (@member SerializeMap) => { (Buffered, Buffered) };
    (@member SerializeStruct) => { (&'static str, Buffered) };
    (@member SerializeStructVariant) => { (&'static str, Buffered) };
    (@member $sequence:ident) => { Buffered };
}

type Name = &'static str;

impl Serializer for Recorder {
    type Ok = Buffered;
    type Error = Error;

    integers! {
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
    }

    record! {
        serialize_u128(value: u128) => Buffered::Number(value.into());
        serialize_i64(value: i64) => Buffered::I64(value);
        serialize_f32(value: f32) => Buffered::F32(value);
        serialize_f64(value: f64) => Buffered::Number(Num::F64(value));
        serialize_bool(value: bool) => Buffered::Bool(value);
        serialize_char(value: char) => Buffered::Str(value.into());
        serialize_str(value: &str) => Buffered::Str(value.into());
        serialize_none() => Buffered::None;
        serialize_unit() => Buffered::Unit;
        serialize_unit_struct(_: Name) => Buffered::UnitStruct;
        serialize_unit_variant(_: Name, _: u32, variant: Name) => Buffered::Str(variant.into());
    }

    open! {
        serialize_seq(_: Option<usize>) -> SerializeSeq = None;
        serialize_tuple(_: usize) -> SerializeTuple = None;
        serialize_tuple_struct(_: Name, _: usize) -> SerializeTupleStruct = None;
        serialize_tuple_variant(_: Name, _: u32, name: Name, _: usize) -> SerializeTupleVariant = Some(name);
        serialize_map(_: Option<usize>) -> SerializeMap = None;
        serialize_struct(_: Name, _: usize) -> SerializeStruct = None;
        serialize_struct_variant(_: Name, _: u32, name: Name, _: usize) -> SerializeStructVariant = Some(name);
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Buffered> {
        self.collect_seq(bytes)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Buffered> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: Name,
        value: &T,
    ) -> Result<Buffered> {
        Ok(Buffered::Newtype(name, Box::new(value.serialize(self)?)))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Result<Buffered> {
        Ok(Buffered::Variant(variant, Box::new(value.serialize(self.deeper()?)?)))
    }
}

macro_rules! collect {
    ($($trait:ident::$method:ident($($name:ident)?) => $wrap:ident;)*) => {$(
        impl ser::$trait for Members<open!(@member $trait)> {
            type Ok = Buffered;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($name: Name,)? value: &T) -> Result<()> {
                let value = value.serialize(self.recorder)?;
                $(let value = ($name, value);)?
                self.members.push(value);
                Ok(())
            }

            fn end(self) -> Result<Buffered> {
                self.close(Buffered::$wrap)
            }
        }
    )*};
}

collect! {
    SerializeSeq::serialize_element() => Seq;
    SerializeTuple::serialize_element() => Seq;
    SerializeTupleStruct::serialize_field() => Seq;
    SerializeTupleVariant::serialize_field() => Seq;
    SerializeStruct::serialize_field(name) => Struct;
    SerializeStructVariant::serialize_field(name) => Struct;
}

impl ser::SerializeMap for Members<(Buffered, Buffered)> {
    type Ok = Buffered;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.members.push((key.serialize(self.recorder)?, Buffered::None));
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let entry = self.members.last_mut().ok_or_else(super::map::out_of_turn)?;
        entry.1 = value.serialize(self.recorder)?;
        Ok(())
    }

    fn end(self) -> Result<Buffered> {
        self.close(Buffered::Map)
    }
}
