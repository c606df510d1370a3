//! Loads a whole text: chooses between the direct reader and the tree, and reads the root.
//!
//! A direct reader is much faster than building a tree, but it fails on a text that is not plain.
//! Loading then starts over on the tree, which gives the value or the real error. Where the type
//! should not be started twice, a *prescan* first runs the direct reader without a type.
//!
//! | The text is | `from_str` | `from_path`, `from_reader` and `Deserializer` |
//! | --- | --- | --- |
//! | [`Forecast::PlainIfValid`] | reads it directly | read it directly |
//! | [`Forecast::ProbablyPlain`] | reads it directly | prescan it |
//! | [`Forecast::Doubtful`] | prescans it | prescan it |

use alloc::boxed::Box;

use serde::Deserialize;

use super::pinpoint::pinpoint;
use super::{De, Loan, Reader, advice};
use crate::error::{Error, ErrorKind, Result};
use crate::settings::Options;

/// Does something with a reader that lives on the stack of whoever made it.
pub(crate) type WithReader<'a, 'de> = &'a mut dyn FnMut(&mut dyn Reader<'de>);

/// Reads the root as the user's type, and keeps the value. This hides the type from the code that
/// chooses a reader, so that code is compiled only once.
pub(crate) type Read<'a, 'de> = &'a mut dyn FnMut(&mut De<'_, 'de>) -> Result<()>;

/// The reader for the tree of a text, or the text's first syntax error.
pub(crate) type Parsed<'de> = Result<Box<dyn Reader<'de> + 'de>>;

/// Parses the text once more, to search it for the place of an error.
type Reparse<'a, 'de> = &'a dyn Fn() -> Option<Box<dyn Reader<'de> + 'de>>;

/// The reading side of a format.
pub(crate) struct Source {
    /// Lends out a direct reader for the text. It may decline a text that is clearly not plain.
    pub direct: for<'de> fn(&'de str, &Options, WithReader<'_, 'de>),
    /// Parses any text. Its errors are the format's syntax errors.
    pub parse: for<'de> fn(&'de str, &Options) -> Parsed<'de>,
    /// Says whether the direct reader will get through a text. This has to be much faster than
    /// reading the text.
    pub forecast: fn(&str) -> Forecast,
    /// Adds the likely fix to an error that serde has raised about a text.
    pub advise: fn(Error, &str) -> Error,
    /// Whether some leaves of the format have two readings.
    pub ambiguous: bool,
}

/// Whether the direct reader will get through a text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Forecast {
    /// The direct reader fails only if the text has a syntax error, so the type runs once.
    PlainIfValid,
    /// The direct reader may fail on a valid text, but few texts are like that.
    ProbablyPlain,
    /// The text shows signs of something that needs the tree.
    Doubtful,
}

/// How often the type may be started on a valid text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Runs {
    /// The type may be started again on the tree, which spares most texts the prescan.
    MayRepeat,
    Once,
}

/// Reads a `T` from `text`.
#[inline]
pub(crate) fn from_str<'de, T: Deserialize<'de>>(
    source: &Source,
    text: &'de str,
    options: &Options,
    runs: Runs,
) -> Result<T> {
    keep(|read| source.load(text, options, runs, read))
}

/// Reads a `T` from `reader`, which has the good lines of a faulty `text`.
pub(crate) fn from_recovered<'de, T: Deserialize<'de>>(
    source: &Source,
    reader: &mut dyn Reader<'de>,
    reparse: Reparse<'_, 'de>,
    text: &'de str,
    options: &Options,
) -> Result<T> {
    keep(|read| {
        let result = De::new(reader, options).read_root(read);
        result.map_err(|error| source.explain_with(reparse, text, error))
    })
}

/// Lends `load` a function that reads a `T`, and returns the last value that it has read.
#[inline]
pub(crate) fn keep<'de, T: Deserialize<'de>>(
    load: impl FnOnce(Read<'_, 'de>) -> Result<()>,
) -> Result<T> {
    let mut value = None;
    load(&mut |de| {
        // The value of an abandoned direct reading must not stay alive beside the new one.
        value = None;
        value = Some(de.read()?);
        Ok(())
    })?;
    value.ok_or_else(Error::not_plain)
}

/// Lends `load` a function that runs `read`, and returns its value. `read` uses up a visitor, so a
/// second call of that function fails.
#[inline]
pub(crate) fn keep_once<'de, T>(
    read: impl FnOnce(&mut De<'_, 'de>) -> Result<T>,
    load: impl FnOnce(Read<'_, 'de>) -> Result<()>,
) -> Result<T> {
    let mut unused_read = Some(read);
    let mut value = None;
    load(&mut |de| {
        let read = unused_read.take().ok_or_else(Error::not_plain)?;
        value = Some(read(de)?);
        Ok(())
    })?;
    value.ok_or_else(Error::not_plain)
}

impl<'de> De<'_, 'de> {
    /// Reads the whole document with `read`.
    pub fn read_root(&mut self, read: Read<'_, 'de>) -> Result<()> {
        let mark = self.reader.mark();
        let result = read(self).map_err(|error| self.blame(error, mark));

        // Even after an error of the type, a direct reader has to show that all the text is plain.
        // A later assignment or repeated key could replace the value that the type has rejected.
        self.skip_if_unread();
        if self.is_halted || !self.reader.finish() {
            return Err(self.halt(Error::not_plain()));
        }
        self.finish_readings(mark, result)
    }
}

impl Source {
    fn load<'de>(
        &self,
        text: &'de str,
        options: &Options,
        runs: Runs,
        read: Read<'_, 'de>,
    ) -> Result<()> {
        let needs_prescan = match (self.forecast)(text) {
            Forecast::PlainIfValid => false,
            Forecast::ProbablyPlain => runs == Runs::Once,
            Forecast::Doubtful => true,
        };
        if self.ambiguous && options.lenient {
            return self.leniently(text, options, read);
        }
        if needs_prescan && !self.is_plain(text, options) {
            return self.parsed(text, options, read);
        }
        match self.directly(text, options, read) {
            Some(Ok(())) => Ok(()),
            Some(Err(error)) => Err(self.explain(text, options, error)),
            None => self.parsed(text, options, read),
        }
    }

    /// Reads the text through its tree, and if that fails, once more with `True` as a bool. Doing so
    /// at once could change which variant of an untagged enum a valid text gives.
    fn leniently<'de>(&self, text: &'de str, options: &Options, read: Read<'_, 'de>) -> Result<()> {
        self.parsed(text, options, read).or_else(|_| {
            let mut options = options.clone();
            options.bools_in_any_case = true;
            self.parsed(text, &options, read)
        })
    }

    /// Loads a text for a `Deserializer`, which cannot start its visitor a second time. `loan` is
    /// set if the visitor has kept strings that the type may still reject.
    pub fn load_once<'de>(
        &self,
        text: &'de str,
        options: &Options,
        loan: &mut Option<Loan>,
        read: Read<'_, 'de>,
    ) -> Result<()> {
        *loan = None;
        if !self.ambiguous {
            return self.load(text, options, Runs::Once, read);
        }

        // On the tree, at least the values below the root can be read again.
        self.parsed(text, options, &mut |de| {
            read(de)?;
            *loan = de.readings.lend(text);
            Ok(())
        })
    }

    /// Reads the text with the direct reader. Returns `None` if the text is not plain.
    fn directly<'de>(
        &self,
        text: &'de str,
        options: &Options,
        read: Read<'_, 'de>,
    ) -> Option<Result<()>> {
        let mut outcome = None;
        (self.direct)(text, options, &mut |reader| {
            let mut de = De::new(reader, options);
            let result = de.read_root(read);
            if !de.is_halted {
                outcome = Some(result);
            }
        });
        outcome
    }

    /// The prescan: whether the direct reader gets through the text.
    fn is_plain(&self, text: &str, options: &Options) -> bool {
        matches!(self.directly(text, options, &mut |de| de.ignore()), Some(Ok(())))
    }

    /// Reads the text through its tree.
    pub fn parsed<'de>(
        &self,
        text: &'de str,
        options: &Options,
        read: Read<'_, 'de>,
    ) -> Result<()> {
        let mut reader = (self.parse)(text, options).map_err(|error| error.locate(text))?;
        let result = De::new(&mut *reader, options).read_root(read);
        result.map_err(|error| self.explain(text, options, error))
    }

    /// Checks that the text is one whole document.
    pub fn validate(&self, text: &str, options: &Options) -> Result<()> {
        if self.is_plain(text, options) {
            return Ok(());
        }
        match (self.parse)(text, options) {
            Ok(_) => Ok(()),
            Err(error) => Err(error.locate(text)),
        }
    }

    /// Gives an error of the type its exact place, a hint, and its line and column.
    #[cold]
    fn explain(&self, text: &str, options: &Options, error: Error) -> Error {
        self.explain_with(&|| (self.parse)(text, options).ok(), text, error)
    }

    #[cold]
    fn explain_with(&self, reparse: Reparse<'_, '_>, text: &str, mut error: Error) -> Error {
        if error.found().is_some()
            && let Some(mut reader) = reparse()
        {
            error = pinpoint(&mut *reader, error);
        }

        error = advice::explain_wide_field(error);
        // An unknown field has the list of known names as its hint, which a format can improve on.
        if error.hint().is_none() || error.kind() == ErrorKind::UnknownField {
            error = (self.advise)(error, text);
        }
        error.locate(text)
    }
}

/// Implements every method of `serde::Deserializer` by handing the request on to a [`De`].
///
/// `$run` is a macro that makes the `De`. `deserialize_bool(self, visitor)` becomes
/// `$run!(self, |de| de.deserialize_bool(visitor))`.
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
        fn $method<V>(self, $($arg: $type,)* visitor: V) -> $crate::Result<V::Value>
        where
            V: serde::de::Visitor<'de>,
        {
            $run!(self, |de| serde::Deserializer::$method(de, $($arg,)* visitor))
        }
    )*};
}
pub(crate) use deserializer_methods;
