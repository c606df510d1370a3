//! The `file` feature: a value or a `Document` that stays tied to its file, from opening to saving.
//!
//! This layer joins the formats to `disk`, which does the reading and the safe writing.

mod config_file;
mod document;
mod unknown_keys;

pub use config_file::ConfigFile;

use crate::api::Format;
use crate::disk::TextFile;
use crate::error::{Error, Result};

/// Saves a text of `format`, unless the file would not be recognized as that format afterwards.
///
/// Without one of our extensions, only the content shows the format. An `app.conf` whose last entry
/// is removed could be saved, but never opened again.
fn save_as(format: Format, file: &mut TextFile, text: &str) -> Result<()> {
    if Format::from_file(file.name(), text).ok() != Some(format) {
        return Err(Error::unsupported("the new content would not show the file's format")
            .with_hint("give the file the extension of its format"));
    }
    file.save(text)
}
