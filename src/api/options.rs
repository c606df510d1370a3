//! The methods of [`Options`] that read, write, check and format a [`Format`] chosen at run time.
//! The options themselves are in `settings/`, a layer that does not know the formats.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::Format;
use crate::de::load::{self, Runs};
use crate::error::{Error, Result};
use crate::ser::{self, Input};
use crate::settings::Options;

/// Each of these methods works like the free function of the same name, with these options and in
/// the given format.
///
/// ```
/// use nesl::{Format, Options};
///
/// let options = Options::new().indent(2);
/// let value: nesl::Value = options.from_str(Format::Jspl, "db: { port: 5432 }")?;
/// assert_eq!(options.to_string(Format::Nesl, &value)?, "db = {\n  port = 5432\n}\n");
/// # Ok::<(), nesl::Error>(())
/// ```
impl Options {
    /// Deserializes a `T` from a string.
    ///
    /// Like the format's own `from_str`, this may start `T`'s `Deserialize` twice.
    /// [`from_reader`](Self::from_reader) starts it once.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`from_str`](crate::from_str) does.
    pub fn from_str<'de, T: Deserialize<'de>>(&self, format: Format, text: &'de str) -> Result<T> {
        load::from_str(format.source(), text, self, Runs::MayRepeat)
    }

    /// Deserializes a `T` from UTF-8 bytes.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`from_slice`](crate::from_slice) does.
    pub fn from_slice<'de, T: Deserialize<'de>>(
        &self,
        format: Format,
        bytes: &'de [u8],
    ) -> Result<T> {
        self.from_str(format, crate::scan::encoding::text(bytes)?)
    }

    /// Serializes a value as a string of canonical text.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`to_string`](crate::to_string) does.
    pub fn to_string<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<String> {
        format.write(Input::Live(&ser::emit(value)), self)
    }

    /// Rewrites `text` so that it loads as `value`, and keeps its comments and layout.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`update`](crate::update) does.
    pub fn update<T: Serialize + serde::de::DeserializeOwned>(
        &self,
        format: Format,
        text: &str,
        value: &T,
    ) -> Result<String> {
        crate::edit::update(format.language(), text, value, self)
    }

    /// Saves into `text` only what differs between `before` and `after`, so that the values of
    /// other layers stay out of it.
    ///
    /// ```
    /// use nesl::{Format, Options, value};
    ///
    /// let before = value!({ "password": "from the environment", "workers": 2 });
    /// let after = value!({ "password": "from the environment", "workers": 8 });
    /// let saved = Options::new().update_changes(Format::Jspl, "workers: 2\n", &before, &after)?;
    /// assert_eq!(saved, "workers: 8\n");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`update_changes`](crate::update_changes) does.
    pub fn update_changes<T: Serialize + ?Sized>(
        &self,
        format: Format,
        text: &str,
        before: &T,
        after: &T,
    ) -> Result<String> {
        crate::edit::update_changes(format.language(), text, before, after, self)
    }

    /// Returns all errors and warnings of a text, as [`check`](crate::check) does.
    pub fn check(&self, format: Format, text: &str) -> Vec<Error> {
        crate::syntax::check::check(format.language(), text, self)
    }

    /// Returns the text with canonical indentation and spacing.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`format`](crate::format()) does.
    pub fn format(&self, format: Format, text: &str) -> Result<String> {
        crate::fmt::format(format.language(), text, self)
    }

    /// Serializes a value as the UTF-8 bytes of canonical text.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`to_vec`](crate::to_vec) does.
    pub fn to_vec<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<Vec<u8>> {
        self.to_string(format, value).map(String::into_bytes)
    }
}

#[cfg(feature = "std")]
impl Options {
    /// Deserializes a `T` from a reader, which is read to its end.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`from_reader`](crate::from_reader) does.
    pub fn from_reader<R: std::io::Read, T: serde::de::DeserializeOwned>(
        &self,
        format: Format,
        reader: R,
    ) -> Result<T> {
        load::from_str(format.source(), &self.read_text(reader)?, self, Runs::Once)
    }

    /// Reads a reader to its end and returns the text, which a value can then borrow from, or
    /// [`update`](crate::update) can rewrite. UTF-16 is decoded if it has a byte-order mark.
    ///
    /// # Errors
    ///
    /// Returns an error if the reader fails, if it yields more than
    /// [`max_input_size`](Self::max_input_size) bytes, or if the text is in another encoding.
    pub fn read_text(&self, mut reader: impl std::io::Read) -> Result<String> {
        crate::scan::encoding::read(&mut reader, self.max_input_size)
    }

    /// Deserializes a `T` from a file, in the format that its extension and content show.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`from_path`](crate::from_path) does.
    pub fn from_path<T: serde::de::DeserializeOwned>(
        &self,
        path: impl AsRef<std::path::Path>,
    ) -> Result<T> {
        let path = path.as_ref();
        let name_file = |error: Error| error.with_file(path.display());

        let (format, text) = self.read_file(path).map_err(name_file)?;
        load::from_str(format.source(), &text, self, Runs::Once).map_err(name_file)
    }

    /// Returns the format and the text of a file. This part of `from_path` is not generic, so that
    /// it is compiled only once.
    fn read_file(&self, path: &std::path::Path) -> Result<(Format, String)> {
        let mut file = std::fs::File::open(path)?;
        let text = crate::scan::encoding::read_file(&mut file, self.max_input_size)?;
        let format = Format::of_file(path, &text, self)?;
        Ok((format, text))
    }

    /// Serializes a value as canonical text into a writer.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`to_writer`](crate::to_writer) does.
    pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(
        &self,
        format: Format,
        mut writer: W,
        value: &T,
    ) -> Result<()> {
        format.write_to(Input::Live(&ser::emit(value)), &mut writer, self)
    }
}
