//! The choice between the direct path and the tree.

use serde::Deserialize;

use super::pinpoint::pinpoint;
use super::{De, Reader};
use crate::Options;
use crate::error::{Error, Result};

/// The reading side of a format.
pub(crate) trait Source {
    /// Reads plain documents straight from the text, and fails on all others.
    type Direct<'de>: Reader<'de>;
    /// Reads a parsed document.
    type Parsed<'de>: Reader<'de> + Rewind;

    fn direct<'de>(text: &'de str, options: &Options) -> Result<Self::Direct<'de>>;

    /// Parses any document. Its errors are the format's syntax errors.
    fn parse<'de>(text: &'de str, options: &Options) -> Result<Self::Parsed<'de>>;

    /// Adds the likely fix to an error that serde raised.
    fn advise(error: Error, _text: &str) -> Error {
        super::advice::quotes(error)
    }
}

/// A reader that can go back to the root.
pub(crate) trait Rewind {
    fn rewind(&mut self);
}

/// Starts on the direct path, and starts over on the tree if that fails. Any error counts, since
/// a later spread, assignment or repeated key can still mend what looks wrong so far.
#[inline]
pub(crate) fn from_str<'de, S: Source, T: Deserialize<'de>>(
    text: &'de str,
    options: &Options,
) -> Result<T> {
    let direct =
        S::direct(text, options).and_then(|reader| De::new(reader, options).root(De::retrying));
    direct.or_else(|_| {
        let reader = S::parse(text, options).map_err(|error| error.locate(text))?;
        from_parsed::<S, T>(reader, text, options, De::retrying)
    })
}

pub(crate) fn from_parsed<'de, S: Source, T>(
    reader: S::Parsed<'de>,
    text: &'de str,
    options: &Options,
    read: impl FnOnce(&mut De<S::Parsed<'de>>) -> Result<T>,
) -> Result<T> {
    let mut de = De::new(reader, options);
    de.root(read).map_err(|error| explain::<S>(&mut de.reader, text, error))
}

#[cold]
fn explain<S: Source>(reader: &mut S::Parsed<'_>, text: &str, error: Error) -> Error {
    reader.rewind();
    S::advise(pinpoint(reader, error), text).locate(text)
}

/// The path for a caller that cannot start over, found by reading the text once beforehand.
pub(crate) enum Path<'de, S: Source> {
    Direct(De<S::Direct<'de>>),
    Parsed(S::Parsed<'de>),
}

impl<'de, S: Source> Path<'de, S> {
    pub fn choose(text: &'de str, options: &Options) -> Result<Self> {
        let direct = || S::direct(text, options).map(|reader| De::new(reader, options));
        if direct().and_then(|mut de| de.root(De::skip)).is_ok() {
            return direct().map(Self::Direct);
        }
        S::parse(text, options).map(Self::Parsed).map_err(|error| error.locate(text))
    }

    /// Gives an error of the direct path what the tree path would have given it.
    #[cold]
    pub fn explain(text: &'de str, options: &Options, error: Error) -> Error {
        match S::parse(text, options) {
            Ok(mut reader) => explain::<S>(&mut reader, text, error),
            Err(_) => error.locate(text),
        }
    }
}

/// Implements each method of `serde::Deserializer` as `$run!(self, de => de.method(…))`.
macro_rules! deserializer_methods {
    ($run:ident) => {
        $crate::de::entry::deserializer_methods! {
            $run:
            deserialize_any() deserialize_bool() deserialize_char() deserialize_str()
            deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
            deserialize_f32() deserialize_f64() deserialize_string() deserialize_bytes()
            deserialize_byte_buf() deserialize_option() deserialize_unit() deserialize_seq()
            deserialize_map() deserialize_identifier() deserialize_ignored_any()
            deserialize_unit_struct(name: &'static str)
            deserialize_newtype_struct(name: &'static str)
            deserialize_tuple(len: usize)
            deserialize_tuple_struct(name: &'static str, len: usize)
            deserialize_struct(name: &'static str, fields: &'static [&'static str])
            deserialize_enum(name: &'static str, variants: &'static [&'static str])
        }
    };
    ($run:ident: $($method:ident($($arg:ident: $type:ty),*))*) => {$(
        fn $method<V: serde::de::Visitor<'de>>(
            self,
            $($arg: $type,)*
            visitor: V,
        ) -> $crate::Result<V::Value> {
            $run!(self, de => serde::Deserializer::$method(de, $($arg,)* visitor))
        }
    )*};
}
pub(crate) use deserializer_methods;
