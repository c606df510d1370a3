//! The methods of [`Document`] that open and save its file.

use std::path::Path;

use crate::api::{Document, Format};
use crate::disk::TextFile;
use crate::error::{Error, Result};

impl Document {
    /// Reads a file of any format, which [`Format::from_file`] decides, for editing and
    /// [saving](Self::save).
    ///
    /// ```
    /// let document = nesl::Document::open("examples/data/app.nesl")?;
    /// assert_eq!(document.get("services.web.port")?, 443);
    /// # Ok::<(), nesl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if the file cannot be read, if its format cannot be told, or if it is not
    /// valid. Every error has the file's name.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let mut file = TextFile::new(path.as_ref());
        let mut document = Self::read(&mut file).map_err(|error| file.name_in(error))?;
        document.file = Some(file);
        Ok(document)
    }

    fn read(file: &mut TextFile) -> Result<Self> {
        let text = file.read()?;
        Self::parse(Format::from_file(file.name(), &text)?, &text)
    }

    /// Writes the text back to the file that it was [opened](Self::open) from, with all the care of
    /// [`ConfigFile::save`](crate::ConfigFile::save). If the text is unchanged, nothing is written.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("app.nesl");
    /// std::fs::write(&path, "port = 80 // public\n")?;
    ///
    /// let mut document = nesl::Document::open(&path)?;
    /// document.set("port", &443)?;
    /// document.save()?;
    /// assert_eq!(std::fs::read_to_string(&path)?, "port = 443 // public\n");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if the document was not opened from a file, if the file cannot be written,
    /// or if it has [changed on disk](crate::ErrorKind::FileChanged).
    pub fn save(&mut self) -> Result<()> {
        let Some(mut file) = self.file.take() else {
            return Err(Error::unsupported("this document has no file to be saved to")
                .with_hint("get it from `Document::open`"));
        };
        let saved = super::save_as(self.format(), &mut file, self.as_str());
        let saved = saved.map_err(|error| file.name_in(error));
        self.file = Some(file);
        saved
    }
}
