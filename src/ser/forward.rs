//! The methods of each format's public `Serializer`, which only forward to [`Ser`](super::Ser).

/// Expands to the body of `impl serde::Serializer for &'a mut Serializer<W>`, given the `'a`.
///
/// Field 0 of that `Serializer` must be a [`Driver`](super::Driver). Each method starts a document
/// in it, and calls the method of the same name:
///
/// ```text
/// fn serialize_bool(self, value: bool) -> Result<()> {
///     self.0.start_document()?.serialize_bool(value)
/// }
/// ```
macro_rules! serializer_methods {
    ($life:lifetime) => {
        type Ok = ();
        type Error = $crate::Error;

        $crate::ser::serializer_methods! { @values
            serialize_bool(value: bool)
            serialize_char(value: char)
            serialize_str(value: &str)
            serialize_i8(value: i8)
            serialize_i16(value: i16)
            serialize_i32(value: i32)
            serialize_i64(value: i64)
            serialize_i128(value: i128)
            serialize_u8(value: u8)
            serialize_u16(value: u16)
            serialize_u32(value: u32)
            serialize_u64(value: u64)
            serialize_u128(value: u128)
            serialize_f32(value: f32)
            serialize_f64(value: f64)
            serialize_bytes(value: &[u8])
            serialize_none()
            serialize_unit()
            serialize_unit_struct(name: &'static str)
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

    // The methods that write a whole value in one call.
    (@values $($method:ident $(<$generic:ident>)? ($($arg:ident: $type:ty),*))*) => {$(
        fn $method$(<$generic: serde::Serialize + ?Sized>)?(self, $($arg: $type),*) -> $crate::Result<()> {
            serde::Serializer::$method(self.0.start_document()?, $($arg),*)
        }
    )*};

    // The methods that return a compound serializer, each with its associated type.
    (@compounds $life:lifetime: $($compound:ident $method:ident($($arg:ident: $type:ty),*))*) => {$(
        type $compound = <$crate::ser::Ser<$life> as serde::Serializer>::$compound;

        fn $method(self, $($arg: $type),*) -> $crate::Result<Self::$compound> {
            serde::Serializer::$method(self.0.start_document()?, $($arg),*)
        }
    )*};
}

pub(crate) use serializer_methods;
