//! `Serialize` and `Deserialize` for [`Value`], which work with any serde format.
//!
//! serde's data model has no dates. With this crate's own formats, the names in [`marker`] carry a
//! date or a Para `time` across. With any other, a date is a string and a `time` is an integer.

use alloc::{string::String, vec::Vec};
use core::{fmt, marker::PhantomData};

use serde::de::{self, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Map, Number, Value};
use crate::scan::number::Num;
use crate::ser::marker;

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Number(number) => number.serialize(serializer),
            Self::String(text) => serializer.serialize_str(text),
            Self::Datetime(date) => date.serialize(serializer),
            Self::Array(items) => serializer.collect_seq(items),
            Self::Object(map) => map.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // The marker asks our deserializer to present dates and times to `visit_enum`.
        if marker::is_ours::<D::Error>() {
            deserializer.deserialize_newtype_struct(marker::VALUE, ValueVisitor)
        } else {
            deserializer.deserialize_any(ValueVisitor)
        }
    }
}

/// Builds a [`Value`] from whatever the deserializer has.
struct ValueVisitor;

/// Defines the `visit_` methods for types that convert to a [`Value`] without fail.
macro_rules! visit_scalars {
    ($($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method<E>(self, value: $type) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    visit_scalars! {
        visit_bool(bool)
        visit_i64(i64)
        visit_u64(u64)
        visit_i128(i128)
        visit_u128(u128)
        visit_str(&str)
        visit_string(String)
    }

    fn visit_f32<E: de::Error>(self, value: f32) -> Result<Value, E> {
        // `f64::from` would turn 0.3 into 0.30000001192092896.
        self.visit_f64(Num::from_f32(value).to_f64())
    }

    #[inline]
    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Value, E> {
        let number = Number::from_f64(value).map(Value::Number);
        number.ok_or_else(|| E::invalid_value(de::Unexpected::Float(value), &"a finite number"))
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Value, E> {
        // A probe is not data. The deserializer sends one to see whether the type rejects it.
        if crate::de::is_probe(bytes) {
            return Err(E::invalid_type(de::Unexpected::Bytes(bytes), &self));
        }
        Ok(bytes.iter().copied().collect())
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        Value::deserialize(deserializer)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        deserializer: D,
    ) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        // With `next_element`, our deserializer would prepare to read the item a second time, which
        // a `Value` never needs. It does not do that for a seed.
        while let Some(item) = access.next_element_seed(PhantomData)? {
            items.push(item);
        }
        Ok(Value::Array(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut entries = Vec::new();
        // Seeds spare our deserializer the preparation for a second reading, as in `visit_seq`.
        while let Some(entry) = access.next_entry_seed(PhantomData, PhantomData)? {
            entries.push(entry);
        }
        Ok(Value::Object(Map::from_entries(entries)))
    }

    /// Reads a date or a `time` from our deserializer, or a real variant from another one. A
    /// variant becomes an object with one key.
    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Value, A::Error> {
        let (name, data) = access.variant::<String>()?;
        match name.as_str() {
            marker::DATETIME => Ok(Value::Datetime(data.newtype_variant()?)),
            marker::TIME => Ok(Value::Number(Number::time(data.newtype_variant()?))),
            _ => Ok(variant_as_object(name, data.newtype_variant()?)),
        }
    }
}

/// This part of `visit_enum` is not generic, so it is compiled once for all deserializers.
fn variant_as_object(name: String, content: Value) -> Value {
    let mut object = Map::new();
    object.push(name, content);
    Value::Object(object)
}
