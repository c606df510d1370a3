//! [`Document`], which reads and changes a text by path.

use alloc::string::String;
use core::fmt;
use core::ops::Range;

use serde::{Deserialize, Serialize};

use super::Format;
use crate::de::load;
use crate::edit::{Operation, Snapshot};
use crate::error::{IntoPath, Result, Segment};
use crate::ser::{self, Data};
use crate::settings::{DEFAULTS, Options};
use crate::value::Value;

/// A valid text in any format, as it was written, to read and change by [path](crate::Path).
///
/// It prints back byte for byte. An edit changes the text as a person would: new text follows the
/// style of its neighbours, comments stay with their members, and what refers to a changed value
/// follows it. Each edit is verified. If the text would not load as the old value with just that
/// change, the edit fails, and a failed edit changes nothing.
///
/// ```
/// use nesl::{Document, Format};
///
/// let mut document = Document::parse(Format::Nesl, "# Public.\nhost = :a\nurl = $host\n")?;
/// document.set("host", "b")?;
/// document.set("ports", &[80, 443])?;
/// document.remove("ports[0]")?;
/// assert_eq!(document.get("url")?, "b");
/// assert_eq!(document.to_string(), "# Public.\nhost = :b\nurl = $host\nports = [443]\n");
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// [`get`](Self::get), [`span`](Self::span) and [`comment`](Self::comment) only look something up.
/// Each edit parses the text, so [`update`](crate::update) is faster for many changes at once. In a
/// text with several blocks, a path starts with the index of the block.
#[derive(Clone)]
pub struct Document {
    format: Format,
    options: Options,
    snapshot: Snapshot,
    /// The file that the text was read from, if it came from `open`.
    #[cfg(feature = "file")]
    pub(crate) file: Option<crate::disk::TextFile>,
}

impl Options {
    /// Parses a text as [`Document::parse`] does. The document keeps these options for all that it
    /// does.
    ///
    /// # Errors
    ///
    /// Returns an error if the text is not valid in the format, or exceeds a limit.
    pub fn parse_document(&self, format: Format, text: &str) -> Result<Document> {
        let snapshot = Snapshot::parse(format.language(), text, self)?;
        Ok(Document {
            format,
            options: self.clone(),
            snapshot,
            #[cfg(feature = "file")]
            file: None,
        })
    }
}

impl Document {
    /// Parses a text.
    ///
    /// # Errors
    ///
    /// Returns the first error if the text is not valid in the format. [`check`](crate::check) gives
    /// all of them.
    pub fn parse(format: Format, text: &str) -> Result<Self> {
        DEFAULTS.parse_document(format, text)
    }

    /// Returns the format of the text.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Returns the text with all edits so far.
    pub fn as_str(&self) -> &str {
        self.snapshot.text()
    }

    /// Reads the text as a `T`. Its `Deserialize` runs once, unless serde buffers a block's number
    /// or a Para `time`.
    ///
    /// # Errors
    ///
    /// Returns an error if the text does not fit `T`, or has several blocks.
    pub fn deserialize<'de, T: Deserialize<'de>>(&'de self) -> Result<T> {
        load::keep(|read| self.format.source().parsed(self.as_str(), &self.options, read))
    }

    /// Returns the value at a path, with references resolved.
    ///
    /// # Errors
    ///
    /// Returns an error of the kind [`MissingField`](crate::ErrorKind::MissingField) if there is no
    /// such value.
    pub fn get(&self, path: impl IntoPath) -> Result<Value> {
        self.snapshot.get(&path.into_path()?)
    }

    /// Returns the range of bytes at which the value at a path is written.
    ///
    /// For a reference, that is the reference itself. A value inside what a reference or spread
    /// gives is written elsewhere, and the range is that place.
    ///
    /// ```
    /// use nesl::{Document, Format};
    ///
    /// let document = Document::parse(Format::Nesl, "base = { port = 80 }\nweb = $base\n")?;
    /// assert_eq!(&document.as_str()[document.span("web")?], "$base");
    /// assert_eq!(document.span("web.port")?, 16..18);
    /// # Ok::<(), nesl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error of the kind [`MissingField`](crate::ErrorKind::MissingField) if there is no
    /// such value.
    pub fn span(&self, path: impl IntoPath) -> Result<Range<usize>> {
        self.snapshot.span(&path.into_path()?)
    }

    /// Returns the comment right above an entry or item, or else the one beside it, without its
    /// marks.
    ///
    /// # Errors
    ///
    /// Returns an error if there is no such entry or item.
    pub fn comment(&self, path: impl IntoPath) -> Result<Option<String>> {
        self.snapshot.comment(&path.into_path()?)
    }

    /// Replaces the value at a path, or adds it with the objects that lead to it. The index just
    /// past the end of an array appends.
    ///
    /// A date stays a date, and a Para variable keeps its type if the value fits. A container is
    /// edited member by member, so the members that stay keep their comments. A path through a NESL
    /// spread gets an override after the spread, and one through a reference `$a` gets
    /// `{ ...$a, key = value }`. In NESL and blocks, `None` removes the key.
    ///
    /// # Errors
    ///
    /// Returns an error if the path leads through a scalar or past the end of an array, or if the
    /// format cannot hold the value there.
    pub fn set<T: Serialize + ?Sized>(&mut self, path: impl IntoPath, value: &T) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Set(self.record(value)?))
    }

    /// Sets a value as [`set`](Self::set) does, from text in the document's own syntax. That text
    /// may be a reference.
    ///
    /// # Errors
    ///
    /// Returns an error where `set` does, and if `text` is not one value.
    pub fn set_raw(&mut self, path: impl IntoPath, text: &str) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Set(Data::Raw(text.into())))
    }

    /// Adds an item before the one at an index or at the end, or adds a key.
    ///
    /// # Errors
    ///
    /// Returns an error where [`set`](Self::set) does, and if the key is there already.
    pub fn insert<T: Serialize + ?Sized>(&mut self, path: impl IntoPath, value: &T) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Insert(self.record(value)?))
    }

    /// Removes an entry or item, with the comment on its line. An item also takes the comments
    /// right above it.
    ///
    /// # Errors
    ///
    /// Returns an error if there is no such member, or if something still refers to it.
    pub fn remove(&mut self, path: impl IntoPath) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Remove)
    }

    /// Moves an item or entry, with its comments, so that it has this index among its siblings.
    ///
    /// # Errors
    ///
    /// Returns an error if there is no such member or index.
    pub fn move_to(&mut self, path: impl IntoPath, index: usize) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Move(index))
    }

    /// Gives the entry at a path another key. The entry keeps its place and its comments, and the
    /// references that lead to it or through it get the new name too.
    ///
    /// ```
    /// use nesl::{Document, Format};
    ///
    /// let mut document = Document::parse(Format::Nesl, "db = { host = :a }\nurl = $db.host\n")?;
    /// document.rename("db.host", "address")?;
    /// assert_eq!(document.as_str(), "db = { address = :a }\nurl = $db.address\n");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if there is no such entry, if its object has `new_key` already, or if the
    /// format cannot spell `new_key`. It is also an error if the key comes from a spread or a
    /// reference, or if any value would change, as when an entry would stop overriding a spread.
    pub fn rename(&mut self, path: impl IntoPath, new_key: &str) -> Result<()> {
        let path = path.into_path()?;
        (self.snapshot, _) =
            self.snapshot.rename(self.format.language(), &self.options, &path, new_key)?;
        Ok(())
    }

    /// Replaces what [`comment`](Self::comment) gives, and keeps its marks. An empty text removes
    /// the comment.
    ///
    /// # Errors
    ///
    /// Returns an error if the entry or item does not start its line, or is in a block.
    pub fn set_comment(&mut self, path: impl IntoPath, comment: &str) -> Result<()> {
        let path = path.into_path()?;
        self.snapshot =
            self.snapshot.set_comment(self.format.language(), &self.options, &path, comment)?;
        Ok(())
    }

    #[cfg(feature = "cli")]
    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    /// Makes the changes that lead from `before` to `after`, as
    /// [`update_changes`](crate::update_changes) does. What both values share stays out of the text.
    ///
    /// ```
    /// use nesl::{Document, Format};
    ///
    /// #[derive(serde::Serialize)]
    /// struct App { workers: u8, password: &'static str }
    ///
    /// let before = App { workers: 4, password: "from the environment" };
    /// let after = App { workers: 8, ..before };
    ///
    /// let mut document = Document::parse(Format::Nesl, "workers = 4\n")?;
    /// document.update_changes(&before, &after)?;
    /// assert_eq!(document.as_str(), "workers = 8\n");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error for any reason that `update_changes` does.
    pub fn update_changes<T: Serialize + ?Sized>(&mut self, before: &T, after: &T) -> Result<()> {
        let text = self.options.update_changes(self.format, self.as_str(), before, after)?;
        self.snapshot = Snapshot::parse(self.format.language(), &text, &self.options)?;
        Ok(())
    }

    fn perform(&mut self, path: &[Segment], operation: Operation) -> Result<()> {
        self.snapshot =
            self.snapshot.perform(self.format.language(), &self.options, path, operation)?;
        Ok(())
    }

    fn record<T: Serialize + ?Sized>(&self, value: &T) -> Result<Data> {
        Data::record(&ser::emit(value), self.options.max_depth)
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document")
            .field("format", &self.format)
            .field("text", &self.as_str())
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
