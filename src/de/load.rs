//! The choice between the direct path and the tree.

use alloc::boxed::Box;

use serde::Deserialize;

use super::pinpoint::pinpoint;
use super::{De, Reader, advice};
use crate::error::rejections::Loan;
use crate::error::{Error, ErrorKind, Result};
use crate::settings::Options;

/// Does something with a reader that lives on the stack of whoever made it.
pub(crate) type WithReader<'a, 'de> = &'a mut dyn FnMut(&mut dyn Reader<'de>);

/// Reads the root, and keeps the value.
pub(crate) type Read<'a, 'de> = &'a mut dyn FnMut(&mut De<'_, 'de>) -> Result<()>;

pub(crate) type Parsed<'de> = Result<Box<dyn Reader<'de> + 'de>>;

type Reparse<'a, 'de> = &'a dyn Fn() -> Option<Box<dyn Reader<'de> + 'de>>;

/// The reading side of a format.
pub(crate) struct Source {
    /// Lends a reader that takes plain documents straight from the text, and fails on all others.
    pub direct: for<'de> fn(&'de str, &Options, WithReader<'_, 'de>),
    /// Parses any document. Its errors are the format's syntax errors.
    pub parse: for<'de> fn(&'de str, &Options) -> Parsed<'de>,
    /// Whether a text is worth skimming before the type sees it, so that the type runs only once.
    pub needs_prescan: fn(&str) -> bool,
    /// Adds the likely fix to an error that serde raised.
    pub advise: fn(Error, &str) -> Error,
    /// Some leaves have two readings.
    pub ambiguous: bool,
}

/// How often a type may see the start of a text that turns out not to be plain.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Runs {
    /// Twice, which spares a plain text the skimming.
    MayRepeat,
    Once,
}

#[inline]
pub(crate) fn from_str<'de, T: Deserialize<'de>>(
    source: &Source,
    text: &'de str,
    options: &Options,
    runs: Runs,
) -> Result<T> {
    keep(|read| source.load(text, options, runs, read))
}

/// Reads a `T` from the good lines of a text. `again` parses it once more, to place an error.
pub(crate) fn from_recovered<'de, T: Deserialize<'de>>(
    source: &Source,
    reader: &mut dyn Reader<'de>,
    again: Reparse<'_, 'de>,
    text: &'de str,
    options: &Options,
) -> Result<T> {
    keep(|read| {
        root(&mut De::new(reader, options), read)
            .map_err(|error| source.explain_by(again, text, error))
    })
}

/// Lends `load` a function that reads a `T`, and returns the last that it has read.
#[inline]
pub(crate) fn keep<'de, T: Deserialize<'de>>(
    load: impl FnOnce(Read<'_, 'de>) -> Result<()>,
) -> Result<T> {
    let mut value = None;
    load(&mut |de| {
        value = None;
        value = Some(de.read_root()?);
        Ok(())
    })?;
    value.ok_or_else(Error::not_plain)
}

/// As [`keep`], for a caller that can read only once.
#[inline]
pub(crate) fn keep_once<'de, T>(
    read: impl FnOnce(&mut De<'_, 'de>) -> Result<T>,
    load: impl FnOnce(Read<'_, 'de>) -> Result<()>,
) -> Result<T> {
    let (mut read, mut value) = (Some(read), None);
    load(&mut |de| {
        value = Some(read.take().ok_or_else(Error::not_plain)?(de)?);
        Ok(())
    })?;
    value.ok_or_else(Error::not_plain)
}

/// Reads a whole document with `read`.
pub(crate) fn root<'de>(de: &mut De<'_, 'de>, read: Read<'_, 'de>) -> Result<()> {
    let mark = de.reader.mark();
    let mut result = read(de).map_err(|error| de.blame(error, mark));
    de.catch_up();
    de.broken = de.broken || !de.reader.finish();
    if let Some(error) = de.unsettled(mark, result.as_mut().err()) {
        return Err(de.broke(error));
    }
    result
}

impl Source {
    /// The result of the direct path, unless the text is not plain. Until its end, a later
    /// assignment or repeated key can still mend what looks wrong.
    fn directly<'de>(
        &self,
        text: &'de str,
        options: &Options,
        read: Read<'_, 'de>,
    ) -> Option<Result<()>> {
        let mut result = None;
        (self.direct)(text, options, &mut |reader| {
            let mut de = De::new(reader, options);
            result = Some(root(&mut de, read)).filter(|_| !de.broken);
        });
        result
    }

    fn is_plain(&self, text: &str, options: &Options) -> bool {
        matches!(self.directly(text, options, &mut |de| de.skip()), Some(Ok(())))
    }

    pub fn parsed<'de>(
        &self,
        text: &'de str,
        options: &Options,
        read: Read<'_, 'de>,
    ) -> Result<()> {
        let mut reader = (self.parse)(text, options).map_err(|error| error.locate(text))?;
        root(&mut De::new(&mut *reader, options), read)
            .map_err(|error| self.explain(text, options, error))
    }

    fn load<'de>(
        &self,
        text: &'de str,
        options: &Options,
        runs: Runs,
        read: Read<'_, 'de>,
    ) -> Result<()> {
        let skims = runs == Runs::Once || (self.needs_prescan)(text);
        if (!skims || self.is_plain(text, options))
            && let Some(result) = self.directly(text, options, read)
        {
            return result.map_err(|error| self.explain(text, options, error));
        }
        self.parsed(text, options, read)
    }

    /// For a caller that cannot start over. A leaf with two readings needs the tree, where at
    /// least the values below the root can be read again.
    pub fn load_once<'de>(
        &self,
        text: &'de str,
        options: &Options,
        loan: &mut Option<Loan>,
        read: Read<'_, 'de>,
    ) -> Result<()> {
        *loan = None;
        if !self.ambiguous && self.is_plain(text, options) {
            let result =
                self.directly(text, options, read).unwrap_or_else(|| Err(Error::not_plain()));
            return result.map_err(|error| self.explain(text, options, error));
        }
        self.parsed(text, options, &mut |de| {
            read(de)?;
            *loan = (de.watch.is_some() && de.reader.textual()).then(|| Loan::of(text));
            Ok(())
        })
    }

    /// Checks that the text is one whole document.
    pub fn validate(&self, text: &str, options: &Options) -> Result<()> {
        if self.is_plain(text, options) {
            return Ok(());
        }
        (self.parse)(text, options).map(drop).map_err(|error| error.locate(text))
    }

    #[cold]
    fn explain(&self, text: &str, options: &Options, error: Error) -> Error {
        self.explain_by(&|| (self.parse)(text, options).ok(), text, error)
    }

    #[cold]
    fn explain_by(&self, again: Reparse<'_, '_>, text: &str, mut error: Error) -> Error {
        if error.found().is_some()
            && let Some(mut reader) = again()
        {
            error = pinpoint(&mut *reader, error);
        }
        let error = advice::unbuffered(error);
        // The list of known names is a hint that a format can improve on.
        if error.hint().is_none() || error.kind() == ErrorKind::UnknownField {
            (self.advise)(error, text)
        } else {
            error
        }
        .locate(text)
    }
}

/// Implements each method of `serde::Deserializer` as `$run!(self, de => de.method(…))`.
macro_rules! deserializer_methods {
    ($run:ident) => {
        $crate::de::load::deserializer_methods! { $run:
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
        fn $method<V: serde::de::Visitor<'de>>(self, $($arg: $type,)* visitor: V) -> $crate::Result<V::Value> {
            $run!(self, |de| serde::Deserializer::$method(de, $($arg,)* visitor))
        }
    )*};
}
pub(crate) use deserializer_methods;
