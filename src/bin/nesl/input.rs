//! Finding and reading inputs.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use nesl::{Format, Options};

use crate::fault::{Fault, Result};
use crate::save::Destination;

pub struct Input<'a> {
    pub path: &'a Path,
    pub text: String,
    /// The first bytes, which show the encoding.
    head: Vec<u8>,
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// The paths, with each folder's files of our formats in its place. What `.gitignore` names there, and
/// what is hidden, is left out.
pub fn files(paths: &[PathBuf]) -> Vec<Result<PathBuf, (PathBuf, Fault)>> {
    let mut files = Vec::new();
    for path in paths {
        if is_standard(path) || !path.is_dir() {
            files.push(Ok(path.clone()));
            continue;
        }
        let is_ours = |entry: &ignore::DirEntry| {
            entry.path().is_file()
                && entry
                    .path()
                    .extension()
                    .and_then(|it| Format::from_extension(it.to_str()?))
                    .is_some()
        };
        let walk =
            ignore::WalkBuilder::new(path).require_git(false).sort_by_file_name(Ord::cmp).build();
        let found = walk.filter(|entry| entry.as_ref().map_or(true, is_ours));
        files.extend(found.map(|entry| {
            entry
                .map(ignore::DirEntry::into_path)
                .map_err(|error| (path.clone(), io::Error::other(error).into()))
        }));
    }
    files
}

impl<'a> Input<'a> {
    /// Reads a file or standard input and lets `then` work on it. All faults get the file's name.
    pub fn with<T>(path: &'a Path, then: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        Self::read(path).and_then(|input| then(&input)).map_err(|fault| fault.in_file(name(path)))
    }

    fn read(path: &'a Path) -> Result<Self> {
        let mut reader: Box<dyn Read> =
            if is_standard(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let mut head = Vec::new();
        reader.by_ref().take(2).read_to_end(&mut head)?;
        Ok(Self { path, text: Options::new().read_text(head.as_slice().chain(reader))?, head })
    }

    /// Text in the encoding of this input.
    fn encode(&self, text: &str) -> Vec<u8> {
        match self.head[..] {
            [0xff, 0xfe] => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            [0xfe, 0xff] => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => text.into(),
        }
    }

    /// Saves a new text over the file, or for standard input prints it.
    pub fn replace(&self, text: &str) -> Result<()> {
        if is_standard(self.path) {
            return crate::output::print(self.encode(text));
        }
        if text != self.text {
            Destination::holding(self.path, self.encode(&self.text)).write(&self.encode(text))?;
        }
        Ok(())
    }
}
