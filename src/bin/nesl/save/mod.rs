//! Saves a file so that only its content changes, and so that a failure leaves it whole.
//!
//! The usual way is to write a temporary file, give it the old one's owner, mode and attributes,
//! and rename it over the old one. Where a new file cannot stand in for the old one, the old one is
//! overwritten in place. Either way, a file that someone else has changed meanwhile is left alone.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod platform;

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::fault::{Fault, Result};
use crate::stderr;

/// How many symbolic links in a row are followed. Linux has the same limit.
const MAX_SYMLINKS: usize = 40;

/// A file to write, and what it held when the work on it began.
pub struct Destination<'a> {
    /// The path as the user gave it, which may be a symbolic link.
    path: &'a Path,
    /// The content that the file must still have when it is written. `None` if it could not be
    /// read, as when it does not exist.
    expected: Option<Vec<u8>>,
}

/// The file that is being replaced, open for writing.
struct OldFile {
    file: File,
    metadata: Metadata,
}

/// Where a path leads.
enum Resolved {
    /// To a regular file at this path, or to the place for a new one.
    File(PathBuf),
    /// To a device, a pipe or an open descriptor such as `/dev/stdout`, which cannot be replaced.
    Stream,
}

impl<'a> Destination<'a> {
    /// A file from which the caller has read `content`.
    pub fn expecting(path: &'a Path, content: Vec<u8>) -> Self {
        Self { path, expected: Some(content) }
    }

    /// A file as it is at this moment. It need not exist.
    pub fn snapshot(path: &'a Path) -> Self {
        let expected = match resolve(path) {
            Ok(Resolved::File(target)) if target.is_file() => fs::read(target).ok(),
            _ => None,
        };
        Self { path, expected }
    }

    /// Makes `bytes` the content of the file.
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.try_write(bytes).map_err(|error| Fault::from(error).in_file(self.path.display()))
    }

    fn try_write(&self, bytes: &[u8]) -> io::Result<()> {
        let Resolved::File(target) = resolve(self.path)? else {
            return OpenOptions::new().append(true).open(self.path)?.write_all(bytes);
        };
        let Ok(metadata) = target.metadata() else {
            return self.write_by_renaming(&target, None, bytes);
        };

        // A rename needs no right to write the file itself, so that right is checked first.
        if metadata.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let file = OpenOptions::new().write(true).open(&target)?;
        let old = OldFile { file, metadata };

        // After a rename, other hard links would still lead to the old content.
        if platform::may_have_hard_links(&old.metadata) {
            return self.write_in_place(&target, old, bytes);
        }
        match self.write_by_renaming(&target, Some(&old), bytes) {
            Err(error) if rules_out_renaming(&error) => self.write_in_place(&target, old, bytes),
            result => result,
        }
    }

    /// Writes a complete temporary file, and renames it to `target`.
    fn write_by_renaming(
        &self,
        target: &Path,
        old: Option<&OldFile>,
        bytes: &[u8],
    ) -> io::Result<()> {
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        // The old file may be secret, so nobody else may open the new one before it has the old
        // mode. A file that is new to the user gets the mode that the umask leaves.
        if old.is_some() {
            platform::make_private(&mut options);
        }
        let folder = target.parent().unwrap_or(target);
        let mut temporary =
            tempfile::Builder::new().prefix(".nesl").make_in(folder, |path| options.open(path))?;

        // The temporary file's own methods would put its name into errors, so use the bare handle.
        let new = temporary.as_file_mut();
        new.write_all(bytes)?;
        if let Some(old) = old {
            platform::copy_owner_and_attributes(&old.file, &old.metadata, new)?;
            new.set_permissions(old.metadata.permissions())?;
        }
        new.sync_all()?;

        self.check_unchanged(target)?;
        temporary.persist(target).map_err(|failure| failure.error)?;
        Ok(())
    }

    /// Writes over the old file, which keeps its links, its owner and its attributes.
    fn write_in_place(&self, target: &Path, mut old: OldFile, bytes: &[u8]) -> io::Result<()> {
        self.check_unchanged(target)?;
        overwrite(&mut old.file, old.metadata.len(), bytes)?;

        // Writing to a file can clear its set-user-ID and set-group-ID bits.
        let permissions = old.metadata.permissions();
        if old.file.metadata()?.permissions() != permissions
            && old.file.set_permissions(permissions).is_err()
        {
            let name = self.path.display();
            stderr::print_line(format_args!("warning: {name}: the file's mode could not be kept"));
        }
        Ok(())
    }

    fn check_unchanged(&self, target: &Path) -> io::Result<()> {
        if fs::read(target).ok() == self.expected {
            Ok(())
        } else {
            Err(io::Error::other("the file has changed since it was read, so it is left as it is"))
        }
    }
}

/// Whether an error means that no new file can take the old one's place, although writing in place
/// may work. The folder may be read-only, the file may be a mount point, or its owner may be one to
/// whom we cannot give a file.
fn rules_out_renaming(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::PermissionDenied
            | ErrorKind::ResourceBusy
            | ErrorKind::InvalidInput
            | ErrorKind::ReadOnlyFilesystem
    )
}

/// Follows symbolic links to their end. Unlike `canonicalize`, this also works for a link to a file
/// that does not exist yet.
fn resolve(path: &Path) -> io::Result<Resolved> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_SYMLINKS {
        let folder = path.parent().unwrap_or(&path).canonicalize()?;
        // With `-o /dev/stdout >> log`, the links lead on to `log`, which must not be replaced.
        if holds_descriptors(&folder) {
            return Ok(Resolved::Stream);
        }

        let Ok(link_target) = fs::read_link(&path) else {
            let is_special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
            return Ok(if is_special { Resolved::Stream } else { Resolved::File(path) });
        };
        path = folder.join(link_target);
    }
    Err(io::Error::other("there are too many symbolic links"))
}

/// Whether the entries of a canonical `folder` are the open descriptors of a process.
fn holds_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// Replaces the content of a file that has `old_len` bytes.
fn overwrite(file: &mut File, old_len: u64, bytes: &[u8]) -> io::Result<()> {
    let (overlap, growth) = bytes.split_at(bytes.len().min(old_len as usize));

    // Only the growth needs new space. It goes first, so that a full disk leaves the old text
    // whole.
    file.seek(SeekFrom::End(0))?;
    if let Err(error) = file.write_all(growth).and_then(|()| file.sync_all()) {
        file.set_len(old_len)?;
        return Err(error);
    }

    file.rewind()?;
    file.write_all(overlap)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
