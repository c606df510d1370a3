//! Finds the Rust types of a value's fields, for what its schema does not tell.
//!
//! To schemars, a `SocketAddr` is just a string, but the empty string does not load as one. The
//! value is only `Serialize`, so a made-up string cannot be tried. What is left is the name of the
//! field's type, which a serializer gets to see even if the field is `None`.

use alloc::{string::String, vec::Vec};

use hashbrown::HashMap;
use serde::ser::{self, Serialize, Serializer};

use crate::error::{Error, Result, Segment};
use crate::schema::Subschemas;
use crate::ser::type_names::name_of_field_type;
use crate::ser::{Data, emit};
use crate::value::Value;

/// The words in the name of a type that takes any string, such as `Option<Box<str>>`.
const ANY_STRING: [&str; 11] =
    ["Option", "Box", "Rc", "Arc", "Cow", "Spanned", "str", "String", "Path", "PathBuf", "Value"];

/// The name of each field's type, by the keys that lead to the field.
#[derive(Default)]
pub(in crate::schema) struct FieldTypes {
    names: HashMap<Vec<String>, &'static str>,
    /// The keys that lead to the value which is being serialized.
    keys: Vec<String>,
}

impl FieldTypes {
    /// Serializes `value` to learn its types. It must have been recorded before, which shows that it
    /// does not nest too deeply.
    pub fn of<T: Serialize + ?Sized>(value: &T) -> Result<Self> {
        let mut types = Self::default();
        value.serialize(&mut types)?;
        Ok(types)
    }

    /// Fits a made-up value to the type of the field at `path`. Returns `None` if that type reads
    /// strings of some form which is not known here.
    pub fn adapt(&self, path: &[Segment], value: Value, schemas: &Subschemas<'_>) -> Option<Value> {
        let tells_the_form = ["default", "examples", "const", "enum", "format", "pattern"]
            .iter()
            .any(|keyword| schemas.keyword(keyword).is_some());

        let mut keys = Vec::new();
        for segment in path {
            if let Segment::Key(key) = segment {
                keys.push(key.clone());
            }
        }
        match self.names.get(&keys) {
            Some(name) if value.is_string() && !tells_the_form => string_for(name, value),
            _ => Some(value),
        }
    }

    fn field<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Result<()> {
        self.keys.push(key.into());
        // Of the items of a list, the first is the one that is documented.
        if !self.names.contains_key(&self.keys) {
            self.names.insert(self.keys.clone(), name_of_field_type::<T>());
        }
        value.serialize(&mut *self)?;
        self.keys.pop();
        Ok(())
    }
}

/// A string that the type with this name loads. `made_up` is one for a type that takes any.
fn string_for(type_name: &str, made_up: Value) -> Option<Value> {
    let paths = type_name.split(['<', '>', '&', ',', ' ']).filter(|path| !path.is_empty());
    let mut words = paths.map(|path| path.rsplit("::").next().unwrap_or(path));

    // A lifetime, as in `Cow<'_, str>`, is no type.
    match words.find(|word| !ANY_STRING.contains(word) && !word.starts_with('\'')) {
        None => Some(made_up),
        Some("SocketAddr" | "SocketAddrV4") => Some("127.0.0.1:0".into()),
        Some("SocketAddrV6") => Some("[::1]:0".into()),
        Some(_) => None,
    }
}

/// Defines the methods for values that hold no fields.
macro_rules! leaves {
    ($($method:ident($($argument:ty),*))*) => {$(
        fn $method(self, $(_: $argument),*) -> Result<()> {
            Ok(())
        }
    )*};
}

impl<'a> Serializer for &'a mut FieldTypes {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Members<'a>;
    type SerializeTuple = Members<'a>;
    type SerializeTupleStruct = Members<'a>;
    type SerializeTupleVariant = Members<'a>;
    type SerializeMap = Members<'a>;
    type SerializeStruct = Members<'a>;
    type SerializeStructVariant = Members<'a>;

    leaves! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
        serialize_i128(i128) serialize_u128(u128) serialize_f32(f32) serialize_f64(f64)
        serialize_none() serialize_unit() serialize_unit_struct(&'static str)
        serialize_unit_variant(&'static str, u32, &'static str)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        self.field(variant, value)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Members<'a>> {
        Ok(Members::new(self))
    }

    fn serialize_tuple(self, _: usize) -> Result<Members<'a>> {
        Ok(Members::new(self))
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Members<'a>> {
        Ok(Members::new(self))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Members<'a>> {
        Ok(Members::of_variant(self, variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Members<'a>> {
        Ok(Members::new(self))
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Members<'a>> {
        Ok(Members::new(self))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Members<'a>> {
        Ok(Members::of_variant(self, variant))
    }
}

/// Takes the members of any kind of container.
pub(in crate::schema) struct Members<'a> {
    types: &'a mut FieldTypes,
    /// How many keys lead to the container. The name of its variant is not counted.
    depth: usize,
    /// The key of the map entry whose value comes next.
    next_key: String,
}

impl<'a> Members<'a> {
    fn new(types: &'a mut FieldTypes) -> Self {
        Self { depth: types.keys.len(), types, next_key: String::new() }
    }

    fn of_variant(types: &'a mut FieldTypes, variant: &str) -> Self {
        let members = Self::new(types);
        members.types.keys.push(variant.into());
        members
    }

    fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        value.serialize(&mut *self.types)
    }

    fn field<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Result<()> {
        self.types.field(key, value)
    }
}

/// Implements serde's traits for containers. The `$method` of each passes its arguments on to the
/// method `$take` of [`Members`].
macro_rules! containers {
    ($($name:ident::$method:ident($($key:ident)?) => $take:ident;)*) => {$(
        impl ser::$name for Members<'_> {
            type Ok = ();
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(
                &mut self,
                $($key: &'static str,)?
                value: &T,
            ) -> Result<()> {
                self.$take($($key,)? value)
            }

            fn end(self) -> Result<()> {
                self.types.keys.truncate(self.depth);
                Ok(())
            }
        }
    )*};
}

containers! {
    SerializeSeq::serialize_element() => item;
    SerializeTuple::serialize_element() => item;
    SerializeTupleStruct::serialize_field() => item;
    SerializeTupleVariant::serialize_field() => item;
    SerializeStruct::serialize_field(key) => field;
    SerializeStructVariant::serialize_field(key) => field;
}

/// A struct with a flattened field is serialized as a map.
impl ser::SerializeMap for Members<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.next_key = super::key_name(&Data::record(&emit(key), usize::MAX)?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.types.field(&self.next_key, value)
    }

    fn end(self) -> Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use alloc::borrow::Cow;
    use core::any::type_name;
    use core::net::SocketAddrV6;

    use super::*;

    #[test]
    fn only_a_known_type_gets_a_string() {
        let for_type = |name| string_for(name, "".into());
        assert_eq!(for_type(type_name::<&Option<Cow<'_, str>>>()).unwrap(), "");
        assert_eq!(for_type(type_name::<Option<SocketAddrV6>>()).unwrap(), "[::1]:0");
        assert_eq!(for_type(type_name::<Option<core::time::Duration>>()), None);
    }
}
