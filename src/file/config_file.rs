//! [`ConfigFile`], a typed value together with the file that it was loaded from.

use alloc::{string::String, vec::Vec};
use core::fmt;
use std::io;
use std::path::Path;

use serde::{Serialize, de::DeserializeOwned};

use super::unknown_keys;
use crate::api::{Format, check};
use crate::disk::TextFile;
use crate::error::{Error, Result, Severity};
use crate::settings::DEFAULTS;
use crate::sort;

/// A configuration file of any format, from loading it to saving it.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct App { workers: u8, password: Option<String> }
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("app.nesl");
/// std::fs::write(&path, "workers = 4 // one a core\npasword = :x\n")?;
///
/// let mut config = nesl::ConfigFile::<App>::open(&path)?;
/// let warning = config.warnings()[0].to_string();
/// assert!(warning.ends_with("app.nesl:2:1: unknown key `pasword`; did you mean `password`?"));
///
/// config.value_mut().workers = 8;
/// config.save()?;
/// assert_eq!(std::fs::read_to_string(&path)?, "workers = 8 // one a core\npasword = :x\n");
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// Every error and warning has the file's name. A relative path is resolved when the file is opened.
pub struct ConfigFile<T> {
    value: T,
    warnings: Vec<Error>,
    file: TextFile,
    /// What the file held when it was last read or saved, or `None` if it was missing.
    content: Option<Content>,
    /// Makes the value of a missing file, if that is no error.
    default: Option<fn() -> T>,
}

/// A file's text, and the format that it is in.
struct Content {
    format: Format,
    text: String,
}

impl<T> ConfigFile<T> {
    /// Returns the value.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// Returns the value for changing it. The file changes only on [`save`](Self::save).
    pub fn value_mut(&mut self) -> &mut T {
        &mut self.value
    }

    /// Returns the value, and lets go of the file.
    pub fn into_value(self) -> T {
        self.value
    }

    /// Returns the warnings about the file as it was last loaded or saved, in the order of its lines.
    ///
    /// They are the warnings of [`check`], and one of the kind
    /// [`UnknownKey`](crate::ErrorKind::UnknownKey) for each key that a struct has ignored. A key
    /// that a reference reads gets none, unless it looks like a misspelt field.
    ///
    /// serde hides the unknown keys of a struct that has a `flatten` field, and all those inside a
    /// flattened field or an untagged or internally tagged enum. They get no warning.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }
}

impl<T: DeserializeOwned> ConfigFile<T> {
    /// Loads a file, in the format that [`Format::from_file`] gives.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that [`from_path`](crate::from_path) does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::load(&TextFile::new(path.as_ref()), None)
    }

    /// Loads a file as [`open`](Self::open) does, but takes a missing file as `T::default()`.
    /// [`save`](Self::save) then creates the file and its folder, in the format of its extension.
    ///
    /// ```
    /// #[derive(Default, serde::Serialize, serde::Deserialize)]
    /// struct App { workers: u8 }
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("shop/app.jspl");
    /// let mut config = nesl::ConfigFile::<App>::open_or_default(&path)?;
    /// config.save()?;
    /// assert_eq!(std::fs::read_to_string(&path)?, "workers: 0\n");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if the file exists and does not load. It is never replaced by the default.
    pub fn open_or_default(path: impl AsRef<Path>) -> Result<Self>
    where
        T: Default,
    {
        Self::load(&TextFile::new(path.as_ref()), Some(T::default))
    }

    /// Loads the file again, in the way that it was opened. Changes that are not saved are lost.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("ports.nesl");
    /// std::fs::write(&path, "[80]")?;
    /// let mut config = nesl::ConfigFile::<Vec<u16>>::open(&path)?;
    ///
    /// std::fs::write(&path, "[80, 443")?;
    /// assert!(config.reload().is_err());
    /// assert_eq!(config.value(), &[80]);
    /// # Ok::<(), nesl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if opening the file would. The old value and its warnings then stay.
    pub fn reload(&mut self) -> Result<()> {
        *self = Self::load(&self.file, self.default)?;
        Ok(())
    }

    fn load(file: &TextFile, default: Option<fn() -> T>) -> Result<Self> {
        let mut file = file.unread();
        let content = match (Content::read(&mut file), default) {
            (Ok(content), _) => content,
            (Err(error), Some(make)) if error.io_error_kind() == Some(io::ErrorKind::NotFound) => {
                let warnings = Vec::new();
                return Ok(Self { value: make(), warnings, file, content: None, default });
            }
            (Err(error), _) => return Err(file.name_in(error)),
        };

        let (value, warnings) = content.load(&file).map_err(|error| file.name_in(error))?;
        Ok(Self { value, warnings, file, content: Some(content), default })
    }
}

impl<T: Serialize + DeserializeOwned> ConfigFile<T> {
    /// Saves the value, and changes no more of the file than that takes. If the value has not
    /// changed, nothing is written.
    ///
    /// The text is changed as by [`update`](crate::update), so its comments, layout and unknown keys
    /// stay. So do its encoding and line ends, and the file's owner, permissions and links.
    ///
    /// The whole value is saved. If parts of it come from elsewhere, such as the environment, save
    /// with [`Document::update_changes`](crate::Document::update_changes) instead.
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that `update` does, or if the file is read-only or cannot be
    /// written. If the file has changed on disk since it was loaded or saved, the error has the kind
    /// [`FileChanged`](crate::ErrorKind::FileChanged): [`reload`](Self::reload) it, and make the
    /// change again. After an error, the file and the value are as they were.
    pub fn save(&mut self) -> Result<()> {
        self.save_changes().map_err(|error| self.file.name_in(error))
    }

    fn save_changes(&mut self) -> Result<()> {
        let new = match &self.content {
            Some(old) => {
                let text = DEFAULTS.update(old.format, &old.text, &self.value)?;
                if text == old.text {
                    return Ok(());
                }
                Content { format: old.format, text }
            }
            None => {
                let format = Format::from_file(self.file.name(), "")?;
                Content { format, text: DEFAULTS.to_string(format, &self.value)? }
            }
        };

        // The warnings have moved with the text. They are found before anything is written, so that
        // an error always means that the file is as it was.
        let (_, warnings) = new.load::<T>(&self.file).map_err(Error::without_location)?;
        super::save_as(new.format, &mut self.file, &new.text)?;

        self.content = Some(new);
        self.warnings = warnings;
        Ok(())
    }
}

/// Leaves out the text and the warnings, which may show a secret that `T`'s own `Debug` hides.
impl<T: fmt::Debug> fmt::Debug for ConfigFile<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConfigFile")
            .field("path", &self.file)
            .field("value", &self.value)
            .finish_non_exhaustive()
    }
}

impl Content {
    fn read(file: &mut TextFile) -> Result<Self> {
        let text = file.read()?;
        Ok(Self { format: Format::from_file(file.name(), &text)?, text })
    }

    /// Returns the value of the text, and its warnings with the name of `file`.
    fn load<T: DeserializeOwned>(&self, file: &TextFile) -> Result<(T, Vec<Error>)> {
        let (value, unknown_keys) = unknown_keys::load(self.format, &self.text)?;
        Ok((value, self.warnings(unknown_keys, file)))
    }

    /// Joins the warnings of `check` to those about `unknown_keys`. This part of `load` is not
    /// generic, so that it is compiled only once.
    fn warnings(&self, mut unknown_keys: Vec<Error>, file: &TextFile) -> Vec<Error> {
        // The text has loaded, so an error of `check` is about nothing that the type has read.
        let mut warnings = check(self.format, &self.text);
        warnings.retain(|found| found.severity() == Severity::Warning);

        warnings.append(&mut unknown_keys);
        sort::by_key(&mut warnings, Error::span_start);
        warnings.into_iter().map(|warning| file.name_in(warning)).collect()
    }
}
