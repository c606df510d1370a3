//! [`TextFile`], which remembers how a file was read so that a changed text can be saved safely.
//!
//! This is the one way in which the crate writes a file. `ConfigFile`, `Document` and the `nesl`
//! command all use it. It knows nothing of the formats. `write` has the steps on the file system.

mod encoding;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod platform;
mod write;

use alloc::{string::String, vec::Vec};
use core::fmt;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding::Encoding;
use write::{Destination, Resolved, Saved, resolve};

use crate::error::{Error, Result};
use crate::settings::DEFAULTS;

/// A file to write, and what it held when the work on it began.
#[derive(Clone)]
pub struct TextFile {
    /// The path as the user gave it, for messages.
    name: PathBuf,
    /// The absolute path, which still leads to the file after the program has changed its folder.
    path: PathBuf,
    encoding: Encoding,
    /// The content that the file must still have when it is written, or `None` if it had none.
    expected: Option<Vec<u8>>,
}

impl TextFile {
    /// The file at `path`, taken not to exist until it is read.
    pub fn new(path: &Path) -> Self {
        Self {
            name: path.into(),
            // A path that cannot be made absolute, such as an empty one, fails when it is used.
            path: std::path::absolute(path).unwrap_or_else(|_| path.into()),
            encoding: Encoding::Utf8,
            expected: None,
        }
    }

    /// The file at `path` as it is at this moment, for replacing it by UTF-8 whatever it holds. It
    /// need not exist.
    #[cfg(feature = "cli")]
    pub fn snapshot(path: &Path) -> Self {
        let expected = match resolve(path) {
            Ok(Resolved::File(target)) => fs::read(target).ok(),
            _ => None,
        };
        Self { expected, ..Self::new(path) }
    }

    /// The path as the user gave it.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// Gives an error the name of this file.
    pub(crate) fn name_in(&self, error: Error) -> Error {
        error.with_file(self.name.display())
    }

    /// Returns a handle to this file that knows nothing of its content, for reading it again.
    pub(crate) fn unread(&self) -> Self {
        Self { name: self.name.clone(), ..Self::new(&self.path) }
    }

    /// Reads the file's text, which keeps its byte-order mark if it has one.
    pub(crate) fn read(&mut self) -> Result<String> {
        self.read_from(&mut File::open(&self.path)?)
    }

    /// Reads the file's text from `reader`.
    ///
    /// # Errors
    ///
    /// Fails for any reason that [`Options::read_text`](crate::Options::read_text) does.
    pub fn read_from(&mut self, reader: &mut dyn Read) -> Result<String> {
        // `read_text` decodes UTF-16 but does not say that it has, so look at the mark first.
        let mut first_bytes = Vec::new();
        reader.take(2).read_to_end(&mut first_bytes)?;
        let text = DEFAULTS.read_text(first_bytes.as_slice().chain(reader))?;

        self.encoding = Encoding::detect(&first_bytes);
        self.expected = Some(self.encode(&text));
        Ok(text)
    }

    /// Returns `text` in the encoding of this file.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        self.encoding.encode(text)
    }

    /// Makes `text` the content of the file, or writes it to the device or pipe that the path names.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be written, or has changed since it was read.
    pub fn write(&self, text: &str) -> Result<Saved> {
        let destination = Destination { path: &self.path, expected: self.expected.as_deref() };
        // All of these messages are the system's or our own.
        destination.write(&self.encode(text)).map_err(|error| self.name_in(error).value_free())
    }

    /// Writes `text` unless the file was read or last saved with it. A new file gets its folder.
    pub(crate) fn save(&mut self, text: &str) -> Result<()> {
        let content = Some(self.encode(text));
        if content == self.expected {
            return Ok(());
        }

        if self.expected.is_none()
            && let Some(folder) = self.path.parent()
        {
            fs::create_dir_all(folder)?;
        }
        // Writing to `/dev/stdin` or to a pipe would add to the old text instead of replacing it.
        if matches!(resolve(&self.path)?, Resolved::Stream) {
            return Err(Error::unsupported("this is not a regular file, so it cannot be saved"));
        }

        self.write(text)?;
        self.expected = content;
        Ok(())
    }
}

/// Shows only the name, since the content may be secret.
impl fmt::Debug for TextFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}
