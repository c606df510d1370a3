//! Reading inputs, and writing so that nothing is left half done.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use nesl::Options;

use crate::fault::{Fault, Result};

pub struct Input<'a> {
    pub path: &'a Path,
    pub text: String,
    /// The first bytes, which show the encoding.
    head: Vec<u8>,
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

impl<'a> Input<'a> {
    /// Reads a file or standard input and lets `then` work on it. All faults get the file's name.
    pub fn with<T>(path: &'a Path, then: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        Self::read(path).and_then(|input| then(&input)).map_err(|fault| named(fault, path))
    }

    fn read(path: &'a Path) -> Result<Self> {
        let mut reader: Box<dyn Read> =
            if is_standard(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let mut head = Vec::new();
        reader.by_ref().take(2).read_to_end(&mut head)?;
        Ok(Self { path, text: Options::new().read_text(head.as_slice().chain(reader))?, head })
    }

    /// Text in the encoding of this input.
    pub fn encode(&self, text: String) -> Vec<u8> {
        match self.head[..] {
            [0xff, 0xfe] => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            [0xfe, 0xff] => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => text.into_bytes(),
        }
    }
}

pub fn named(fault: Fault, path: &Path) -> Fault {
    if is_standard(path) { fault.in_file("<stdin>") } else { fault.in_file(path.display()) }
}

/// Prints to standard output. A reader that has gone, as `head` does, is no fault.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Fault::from(error).in_file("<stdout>"))
        }
        _ => Ok(()),
    }
}

/// Replaces a file by renaming a complete new one over it. Permissions and symbolic links stay.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or pipe has no content to replace.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let target =
        if existing.is_some() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    if existing.is_none() {
        // As for any new file, the umask decides.
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    let mut file = builder.prefix(".nesl").tempfile_in(target.parent().unwrap_or(&target))?;
    file.write_all(bytes)?;
    if let Some(metadata) = existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only a privileged user can give a file away; for others it becomes their own.
            let _ = fchown(file.as_file(), Some(metadata.uid()), Some(metadata.gid()));
        }
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(target).map(drop).map_err(|failure| failure.error)
}
