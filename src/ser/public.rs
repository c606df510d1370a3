//! The body of each format's public `Serializer`.

/// Implements `serde::Serializer` by handing everything to `$inner`, the type of field 0.
macro_rules! serializer_methods {
    ($inner:ty) => {
        type Ok = ();
        type Error = $crate::Error;

        $crate::ser::public::serializer_methods! {
            @scalars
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

        $crate::ser::public::serializer_methods! {
            @compounds $inner:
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
            serde::Serializer::$method(&mut self.0, $($arg),*)
        }
    )*};
    (@compounds $inner:ty: $($compound:ident $method:ident($($arg:ident: $type:ty),*))*) => {$(
        type $compound = <$inner as serde::Serializer>::$compound;

        fn $method(self, $($arg: $type),*) -> $crate::Result<Self::$compound> {
            serde::Serializer::$method(&mut self.0, $($arg),*)
        }
    )*};
}
pub(crate) use serializer_methods;
