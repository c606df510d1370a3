//! Zero-copy [serde](https://serde.rs) support for six text formats: NESL here in the root, and
//! [NESL blocks](block), [heredoc NESL](heredoc), [Para](para), [JSPL](jspl) and [LES](les) in their
//! modules. Each has the entry points that you know from serde_json.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Service<'a> {
//!     host: &'a str,
//!     ports: Vec<u16>,
//!     banner: Option<String>,
//! }
//!
//! let text = "
//! defaults = { host = :localhost, ports = [80] }
//! ...$defaults
//! ports = [80, 443] // the last write wins
//! ";
//! let service: Service = nesl::from_str(text)?;
//! assert_eq!(nesl::to_string(&service)?, "host = :localhost\nports = [80, 443]\n");
//! # Ok::<(), nesl::Error>(())
//! ```
//!
//! What is written reads back equal, or is refused with its path and a way out. What is read has
//! one meaning, or gets an [`Error`] with its line, column, path and likely fix.
//!
//! # Which format
//!
//! | | NESL | Blocks | Heredoc | Para | JSPL | LES |
//! | --- | --- | --- | --- | --- | --- | --- |
//! | Pick it for | configuration, text without escapes | data in a model's reply | a model's tool calls | typed settings | friendlier JSON | configuration with code |
//! | Looks like | `a = :x` | `a = R"""pv(x)pv"""` | `a = "x"` | `a :: int is 1` | `a: "x"` | `a = "x";` |
//! | Null | as an [extension](Options::extensions) | field left out | field left out | yes | yes | yes |
//! | Integers | 128 bits | as strings | as strings | 64 bits, signed | 128 bits | 128 bits |
//! | Dates | `d:` | as strings | as strings | `time` | as strings | as strings |
//! | Keys | ASCII words, or quoted as an extension | no blanks or `=` | identifiers | ASCII identifiers | any | any |
//! | Repeated keys | error | last wins | error | assignment | kept | kept |
//! | Root | any value | object, array | flat object | group | any value | any value |
//! | Comments | `#`, `//` | around blocks | around blocks | `//`, `/* */` | `#` | `//`, `/* */` |
//! | Reuse | references, spreads | | | references, arithmetic | | |
//!
//! # Finding your way
//!
//! - [`from_path`] loads a file of any format.
//! - [`update`] saves a changed value and keeps the comments, [`update_changes`] does so for one of
//!   several layers, and [`Document`] edits by path.
//! - [`check`] gives all errors and warnings of a text, and [`format()`] lays it out.
//! - [`Value`] holds untyped data, [`Datetime`] a date, and [`Spanned`] a value with its place.
//! - [`Options`] has the limits and switches, and reads or writes a [`Format`] chosen at run time.
//!
//! # Features
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `std` (default) | Readers, writers and files. Without it the crate is `no_std` with `alloc`. |
//! | `file` | `ConfigFile`, `Document::open` and `Document::save`: warnings on loading, and safe saving. |
//! | `report` | `Error::report`, which draws the source line with an underline. |
//! | `miette` | `miette::Diagnostic` for [`Error`]. |
//! | `figment` | The module `figment`, with a provider for each format, and positions for figment's errors. |
//! | `config` | `config::Format` and `config::FileStoredFormat` for [`Format`], and the module `config`. |
//! | `schema` | The module `schema`: validation against JSON Schema, and writing with doc comments. |
//! | `chrono`, `jiff` | Conversions between [`Datetime`] and their types. |
//! | `cli` | The `nesl` command. |
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod block;
pub mod heredoc;
pub mod jspl;
pub mod les;
pub mod para;
#[cfg(feature = "schema")]
pub mod schema;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod tools;

mod api;
mod de;
#[cfg(feature = "file")]
mod disk;
mod edit;
mod entry;
mod error;
#[cfg(feature = "file")]
mod file;
mod fmt;
mod integrations;
mod nesl;
mod scan;
mod ser;
mod settings;
mod sort;
mod split;
mod syntax;
mod tree;
mod value;

#[cfg(feature = "std")]
pub use crate::api::from_path;
pub use crate::api::{Document, Format, check, format};
#[cfg(feature = "report")]
pub use crate::error::Report;
pub use crate::error::{Error, ErrorKind, IntoPath, Path, Result, Segment, Severity};
#[cfg(feature = "file")]
pub use crate::file::ConfigFile;
#[cfg(feature = "config")]
pub use crate::integrations::config;
#[cfg(feature = "figment")]
pub use crate::integrations::figment;
pub use crate::nesl::{
    Deserializer, from_slice, from_str, to_string, to_vec, update, update_changes,
};
#[cfg(feature = "std")]
pub use crate::nesl::{Serializer, from_reader, to_writer};
pub use crate::settings::Options;
pub use crate::value::spanned::Spanned;
pub use crate::value::{
    Datetime, Entry, Index, Map, Number, OccupiedEntry, VacantEntry, Value, from_value, to_value,
};

#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/checking.md")]
#[cfg_attr(feature = "file", doc = include_str!("../docs/loading.md"))]
#[doc = include_str!("../docs/block.md")]
#[doc = include_str!("../docs/heredoc.md")]
#[doc = include_str!("../docs/jspl.md")]
#[doc = include_str!("../docs/les.md")]
#[doc = include_str!("../docs/limits.md")]
#[doc = include_str!("../docs/migrating.md")]
#[doc = include_str!("../docs/nesl.md")]
#[doc = include_str!("../docs/para.md")]
#[doc = include_str!("../docs/serde.md")]
#[doc = include_str!("../docs/trial-readings.md")]
#[doc = include_str!("../docs/update.md")]
#[cfg_attr(feature = "schema", doc = include_str!("../docs/schema.md"))]
#[cfg_attr(feature = "schema", doc = include_str!("../docs/tool-calls.md"))]
struct Manual;
