//! The public items that choose a format at run time: [`Format`], [`Document`], the methods of
//! `Options`, and the free functions here. This is the lowest layer that may name the formats.

mod document;
mod format;
mod options;
mod parse_value;
mod recognize;

use alloc::{string::String, vec::Vec};

pub use document::Document;
pub use format::Format;

use crate::error::{Error, Result};
use crate::settings::DEFAULTS;

/// Returns all errors and warnings of a text, in the order of their lines. One mistake gives one
/// error.
///
/// The text loads if none of them has the [severity](Error::severity) of an error. For the block
/// formats, the text must contain at least one block, and may contain several.
///
/// ```
/// use nesl::{Format, Severity};
///
/// let found = nesl::check(Format::Nesl, "name = shop\nhost = :db1 # primary\nport = 0x50\n");
/// let lines: Vec<_> = found.iter().map(|error| (error.line(), error.severity())).collect();
/// assert_eq!(lines, [(1, Severity::Error), (2, Severity::Warning), (3, Severity::Error)]);
/// ```
pub fn check(format: Format, text: &str) -> Vec<Error> {
    DEFAULTS.check(format, text)
}

/// Returns the text with canonical indentation and spacing, and with each run of blank lines
/// reduced to one. The value, the comments and all other choices of its author stay.
///
/// ```
/// let text = nesl::format(nesl::Format::Nesl, "db={\nport=5432 // default\n}")?;
/// assert_eq!(text, "db = {\n    port = 5432 // default\n}\n");
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// Returns an error if the text has a syntax error.
pub fn format(format: Format, text: &str) -> Result<String> {
    DEFAULTS.format(format, text)
}

/// Deserializes a `T` from a file of any format.
///
/// [`Format::from_file`] describes how the extension and the content decide the format.
/// `T`'s `Deserialize` runs once, unless serde buffers a block's number or a Para `time`.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct App { name: String }
///
/// let app: App = nesl::from_path("examples/data/app.nesl")?;
/// assert_eq!(app.name, "storefront");
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// Returns an error if the file cannot be opened, if its format cannot be told, or for any reason
/// that [`from_reader`](crate::from_reader) does. Every error has the file's name.
#[cfg(feature = "std")]
pub fn from_path<T: serde::de::DeserializeOwned>(path: impl AsRef<std::path::Path>) -> Result<T> {
    DEFAULTS.from_path(path)
}
