//! The reading and writing of a format that is chosen at run time.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::Format;
use crate::de::load::{self, Runs};
use crate::error::{Error, Result};
use crate::ser::{self, Input};
use crate::settings::Options;

/// These do what the free functions of the same names do, and fail in the same ways.
impl Options {
    /// Reads a `T` from text. Like the format's own `from_str`, it may start `T`'s `Deserialize` twice;
    /// [`from_reader`](Self::from_reader) does not.
    pub fn from_str<'de, T: Deserialize<'de>>(&self, format: Format, text: &'de str) -> Result<T> {
        load::from_str(format.source(), text, self, Runs::MayRepeat)
    }

    /// Reads a `T` from UTF-8.
    pub fn from_slice<'de, T: Deserialize<'de>>(
        &self,
        format: Format,
        bytes: &'de [u8],
    ) -> Result<T> {
        self.from_str(format, crate::scan::encoding::text(bytes)?)
    }

    /// Writes a value as canonical text.
    pub fn to_string<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<String> {
        format.write(Input::Live(&ser::emit(value)), self)
    }

    /// Rewrites `text` so that it loads as `value`, as [`update`](crate::update) does.
    pub fn update<T: Serialize + serde::de::DeserializeOwned>(
        &self,
        format: Format,
        text: &str,
        value: &T,
    ) -> Result<String> {
        crate::edit::update(format.language(), text, value, self)
    }

    /// All errors and warnings of a text, as [`check`](crate::check) gives them.
    pub fn check(&self, format: Format, text: &str) -> Vec<Error> {
        crate::syntax::check::check(format.language(), text, self)
    }

    /// Lays a text out, as [`format`](crate::format()) does.
    pub fn format(&self, format: Format, text: &str) -> Result<String> {
        crate::fmt::format(format.language(), text, self)
    }

    /// Writes a value as canonical text in bytes.
    pub fn to_vec<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<Vec<u8>> {
        self.to_string(format, value).map(String::into_bytes)
    }
}

#[cfg(feature = "std")]
impl Options {
    /// Reads a `T` from all that a reader has.
    pub fn from_reader<R: std::io::Read, T: serde::de::DeserializeOwned>(
        &self,
        format: Format,
        reader: R,
    ) -> Result<T> {
        load::from_str(format.source(), &self.read_text(reader)?, self, Runs::Once)
    }

    /// Takes a reader's whole text, to borrow from or to pass to [`update`](crate::update).
    /// It keeps to the limit, and decodes UTF-16 that has a byte-order mark.
    pub fn read_text(&self, mut reader: impl std::io::Read) -> Result<String> {
        crate::scan::encoding::read(&mut reader, self.max_input_size)
    }

    /// Loads a file in the format that its extension and content show.
    pub fn from_path<T: serde::de::DeserializeOwned>(
        &self,
        path: impl AsRef<std::path::Path>,
    ) -> Result<T> {
        let path = path.as_ref();
        let load = |(format, text): (Format, String)| {
            load::from_str(format.source(), &text, self, Runs::Once)
        };
        self.read_file(path).and_then(load).map_err(|error| error.with_file(path.display()))
    }

    fn read_file(&self, path: &std::path::Path) -> Result<(Format, String)> {
        let text = self.read_text(std::fs::File::open(path)?)?;
        Ok((Format::of_file(path, &text, self)?, text))
    }

    /// Writes a value as canonical text to a writer.
    pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(
        &self,
        format: Format,
        mut writer: W,
        value: &T,
    ) -> Result<()> {
        format.write_to(Input::Live(&ser::emit(value)), &mut writer, self)
    }
}
