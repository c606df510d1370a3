//! The top of the crate: all that chooses among the formats.

mod document;
mod format;
mod options;
mod recognize;

use alloc::{string::String, vec::Vec};
use core::str::FromStr;

pub use document::Document;
pub use format::Format;

use crate::error::{Error, Result};
use crate::settings::DEFAULTS;
use crate::syntax::{Analysis, Node, SyntaxTree, Tag};
use crate::value::{Map, Value};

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

/// Parses NESL, or else JSON, so that it takes what `Display` prints.
///
/// ```
/// let value: nesl::Value = "ports = [80]".parse()?;
/// assert_eq!(value.to_string().parse::<nesl::Value>()?, value);
/// # Ok::<(), nesl::Error>(())
/// ```
impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        crate::from_str(text).or_else(|error| {
            let syntax =
                SyntaxTree::parse(Format::Jspl.language(), text, &DEFAULTS, Analysis::SyntaxOnly)?
                    .0;
            let is_json = |token: Node<'_>| match token.tag() {
                Tag::Key => {
                    token.text().starts_with('"')
                        && !token.parent().is_some_and(|entry| entry.has_parent(Tag::Entries))
                }
                tag => !matches!(
                    tag,
                    Tag::Name
                        | Tag::Variable
                        | Tag::Callee
                        | Tag::Operator
                        | Tag::Comment
                        | Tag::Skipped
                ),
            };
            if syntax.tokens().all(is_json) {
                DEFAULTS.from_str(Format::Jspl, text)
            } else {
                Err(error)
            }
        })
    }
}

/// Parses an object, as [`Value`] does.
impl FromStr for Map {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        crate::from_value(text.parse()?)
    }
}
