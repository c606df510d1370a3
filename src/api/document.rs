use alloc::string::String;
use core::fmt;

use serde::{Deserialize, Serialize};

use super::Format;
use crate::de::load;
use crate::edit::{self, Operation, Written, comments};
use crate::error::{IntoPath, Result, Segment};
use crate::ser::{self, Data};
use crate::settings::{DEFAULTS, Options};
use crate::syntax::SyntaxTree;
use crate::value::Value;

/// A valid text in any format, as it was written, to read and change by [path](crate::Path).
///
/// It prints back byte for byte. An edit changes the text as a person would: new text follows the
/// style of its neighbours, and what refers to a changed value follows it. An edit that would leave
/// the text invalid fails, and a failed edit changes nothing.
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
/// Each call parses the text, so to change many values at once, [`update`](crate::update) is faster.
/// In a text with several blocks, a path starts with the index of the block.
#[derive(Clone, Debug)]
pub struct Document {
    format: Format,
    text: String,
    options: Options,
}

impl Options {
    /// As [`Document::parse`]. The document keeps these options for all that it does.
    pub fn parse_document(&self, format: Format, text: &str) -> Result<Document> {
        format.language().roots(text, self).map_err(|error| error.locate(text))?;
        Ok(Document { format, text: text.into(), options: self.clone() })
    }
}

impl Document {
    /// Takes a text.
    ///
    /// # Errors
    ///
    /// If it is not valid in the format. [`check`](crate::check) gives all errors.
    pub fn parse(format: Format, text: &str) -> Result<Self> {
        DEFAULTS.parse_document(format, text)
    }

    /// The format of the text.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The text as it is now.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Reads the text as a `T`, whose `Deserialize` runs once unless serde buffers a block's number
    /// or a Para `time`.
    ///
    /// # Errors
    ///
    /// If it does not fit `T`, or has several blocks.
    pub fn deserialize<'de, T: Deserialize<'de>>(&'de self) -> Result<T> {
        load::keep(|read| self.format.source().parsed(&self.text, &self.options, read))
    }

    fn with<T>(&self, path: &[Segment], then: impl FnOnce(&Written<'_>) -> T) -> Result<T> {
        let language = self.format.language();
        let syntax = SyntaxTree::parse_valid(language, &self.text, &self.options)?;
        Written::load(language, &syntax, &self.options)?.find(path).map(then)
    }

    /// The value at a path, with references resolved.
    ///
    /// # Errors
    ///
    /// If there is none, with the kind [`MissingField`](crate::ErrorKind::MissingField).
    pub fn get(&self, path: impl IntoPath) -> Result<Value> {
        self.with(&path.into_path()?, |found| found.to_value())
    }

    /// The comment right above an entry or item, or else the one beside it, without its marks.
    ///
    /// # Errors
    ///
    /// If there is no such entry or item.
    pub fn comment(&self, path: impl IntoPath) -> Result<Option<String>> {
        self.with(&path.into_path()?, |found| found.site().and_then(comments::comment))
    }

    fn perform(&mut self, path: &[Segment], operation: Operation<'_>) -> Result<()> {
        self.text =
            edit::perform(self.format.language(), &self.text, &self.options, path, operation)?;
        Ok(())
    }

    fn record<T: Serialize + ?Sized>(&self, value: &T) -> Result<Data> {
        Data::record(&ser::emit(value), self.options.max_depth)
    }

    /// Replaces the value at a path, or adds it with the objects that lead to it. The index just
    /// past the end of an array appends.
    ///
    /// A path through a NESL spread gets an override after the spread, and one through a reference
    /// `$a` gets `{ ...$a, key = value }`. In NESL and blocks, `None` removes the key.
    ///
    /// # Errors
    ///
    /// If the path leads through a scalar or past the end of an array, or if the format cannot hold
    /// the value there.
    pub fn set<T: Serialize + ?Sized>(&mut self, path: impl IntoPath, value: &T) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Set(self.record(value)?))
    }

    /// As [`set`](Self::set), with a value in the document's own syntax, such as a reference.
    ///
    /// # Errors
    ///
    /// As for `set`, and if `text` is not one value.
    pub fn set_raw(&mut self, path: impl IntoPath, text: &str) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Set(Data::Raw(text.into())))
    }

    /// Adds an item before the one at an index or at the end, or adds a key.
    ///
    /// # Errors
    ///
    /// As for [`set`](Self::set), and if the key is there already.
    pub fn insert<T: Serialize + ?Sized>(&mut self, path: impl IntoPath, value: &T) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Insert(self.record(value)?))
    }

    /// Removes an entry or item, with the comment on its line. An item also takes the comments
    /// right above it.
    ///
    /// # Errors
    ///
    /// If there is none, or if something still refers to it.
    pub fn remove(&mut self, path: impl IntoPath) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Remove)
    }

    /// Moves an item or entry, with its comments, so that it has this index among its siblings.
    ///
    /// # Errors
    ///
    /// If there is no such member or index.
    pub fn move_to(&mut self, path: impl IntoPath, index: usize) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Move(index))
    }

    /// Replaces what [`comment`](Self::comment) gives. An empty text removes it.
    ///
    /// # Errors
    ///
    /// If the entry or item does not start its line, or is in a block.
    pub fn set_comment(&mut self, path: impl IntoPath, comment: &str) -> Result<()> {
        self.perform(&path.into_path()?, Operation::Comment(comment))
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
