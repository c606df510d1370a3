//! What the commands that edit one value share: their arguments, opening the file and saving it.

use std::path::PathBuf;

use nesl::{Document, Segment};

use crate::fault::{Fault, Result};
use crate::input::{self, Input};
use crate::lookup;
use crate::reading::Reading;

/// The arguments that name a value in a file.
#[derive(clap::Args)]
pub struct Target {
    /// The file to change
    file: PathBuf,
    /// Keys and indices, such as servers[2].port
    path: String,
    #[command(flatten)]
    reading: Reading,
    /// Change nothing, and print a diff
    #[arg(long)]
    dry_run: bool,
}

impl Target {
    /// Opens the file, runs `change` on its document and the path, and saves the result.
    ///
    /// `command` is the name of the command, for messages.
    pub fn edit(
        &self,
        command: &str,
        change: impl FnOnce(&mut Document, &[Segment]) -> Result<()>,
    ) -> Result<()> {
        if input::is_stdio(&self.file) && !self.dry_run {
            return Err(Fault::usage(
                format_args!("`{command}` changes a file, so it needs one"),
                "name it, or add --dry-run",
            ));
        }

        Input::with(&self.file, |input| {
            let notation = self.reading.notation(input)?;
            let format = notation.require_format(command)?;
            let mut document = self.reading.options().parse_document(format, &input.text)?;

            let root = document.get(".")?;
            let mut path = self.path.as_str();
            // The root of a `Document` with one block is that block. `get` also takes the block's
            // index, and the same path should work here.
            if notation.has_blocks() && root.is_object() {
                path = path.strip_prefix("[0].").unwrap_or(path);
            }
            let path = lookup::parse_path(path, &root)?;
            // This copy of the whole value would otherwise take memory throughout the edit.
            drop(root);
            change(&mut document, &path)?;

            if self.dry_run {
                input.print_diff(document.as_str())
            } else {
                input.replace(document.as_str())
            }
        })
    }
}
