//! The text that a command works on, from a file or from standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use nesl::tools::TextFile;

use crate::fault::Result;
use crate::output;

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_stdio(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call the input at `path`.
pub fn display_name(path: &Path) -> String {
    if is_stdio(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// A text that has been read, with what is needed to save a changed one in its place.
pub struct Input<'a> {
    /// The path as the user gave it.
    pub path: &'a Path,
    /// The decoded text. It keeps its byte-order mark, if it has one.
    pub text: String,
    file: TextFile,
}

impl<'a> Input<'a> {
    /// Reads a file or standard input and runs `work` on it. A fault of either step gets the
    /// input's name.
    pub fn with<T>(path: &'a Path, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let result = Self::read(path).and_then(|input| work(&input));
        result.map_err(|fault| fault.in_file(display_name(path)))
    }

    fn read(path: &'a Path) -> Result<Self> {
        let mut reader: Box<dyn Read> =
            if is_stdio(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };

        let mut file = TextFile::new(path);
        let text = file.read_from(&mut reader)?;
        Ok(Self { path, text, file })
    }

    /// What messages call this input.
    pub fn name(&self) -> String {
        display_name(self.path)
    }

    /// Saves `new_text` over the file, in the file's encoding. For standard input, prints it.
    pub fn replace(&self, new_text: &str) -> Result<()> {
        if is_stdio(self.path) {
            return output::print(self.file.encode(new_text));
        }
        if new_text == self.text {
            return Ok(());
        }
        output::save(&self.file, new_text)
    }

    /// Prints what [`replace`](Self::replace) would change.
    pub fn print_diff(&self, new_text: &str) -> Result<()> {
        output::print_diff(&self.name(), &self.text, new_text)
    }
}
