//! The top of the crate: all that chooses among the formats.

mod document;
mod format;
mod options;
mod recognize;

use alloc::{string::String, vec::Vec};

pub use document::Document;
pub use format::Format;

use crate::error::{Error, Result};
use crate::settings::DEFAULTS;

/// All errors and warnings of a text, in the order of their lines. One mistake gives one error.
///
/// The text loads if none of them has the [severity](Error::severity) of an error. A text with
/// blocks may have any number of them but none.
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

/// Lays a text out: its indentation, the spaces around its tokens, and its runs of blank lines.
/// The value, the comments and all other choices of the writer stay.
///
/// ```
/// let text = nesl::format(nesl::Format::Nesl, "db={\nport=5432 // default\n}")?;
/// assert_eq!(text, "db = {\n    port = 5432 // default\n}\n");
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// If the text has a syntax error.
pub fn format(format: Format, text: &str) -> Result<String> {
    DEFAULTS.format(format, text)
}

/// Loads a file in the format that its extension and content show, as [`Format::from_file`] has it.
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
/// As for [`from_reader`](crate::from_reader), and if the file cannot be opened or shows no format. Every error has
/// the file's name.
#[cfg(feature = "std")]
pub fn from_path<T: serde::de::DeserializeOwned>(path: impl AsRef<std::path::Path>) -> Result<T> {
    DEFAULTS.from_path(path)
}
