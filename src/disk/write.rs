//! Saves a file so that only its content changes, and so that a failure leaves it whole.
//!
//! The usual way is to write a temporary file, give it the old one's owner, mode and attributes, and
//! rename it over the old one. Where a new file cannot stand in for the old one, the old one is
//! overwritten in place. Either way, a file that someone else has changed meanwhile is left alone.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::platform;
use crate::error::{Error, ErrorKind, Result};

/// How many symbolic links in a row are followed. Linux has the same limit.
const MAX_SYMLINKS: usize = 40;

/// One write to a file.
pub(super) struct Destination<'a> {
    /// The path, which may be a symbolic link.
    pub path: &'a Path,
    /// The content that the file must still have. `None` if it could not be read, as when it does not
    /// exist.
    pub expected: Option<&'a [u8]>,
}

/// How a file came out of a successful write.
#[derive(Clone, Copy, Debug, Default)]
pub struct Saved {
    /// The system has cleared the file's set-user-ID or set-group-ID bit, and we may not set it again.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command warns of it"))]
    pub has_lost_mode: bool,
}

/// The file that is being replaced, open for writing.
struct OldFile {
    file: File,
    metadata: Metadata,
}

/// Where a path leads.
pub(super) enum Resolved {
    /// To a regular file at this path, or to the place for a new one.
    File(PathBuf),
    /// To a device, a pipe or an open descriptor such as `/dev/stdout`, which cannot be replaced.
    Stream,
}

impl Destination<'_> {
    /// Makes `bytes` the content of the file.
    pub fn write(&self, bytes: &[u8]) -> Result<Saved> {
        let Resolved::File(target) = resolve(self.path)? else {
            OpenOptions::new().append(true).open(self.path)?.write_all(bytes)?;
            return Ok(Saved::default());
        };

        // A write past `ulimit -f` does not fail, but ends the process before it can tidy up.
        if platform::file_size_limit().is_some_and(|limit| bytes.len() as u64 > limit) {
            let message = "the file would be larger than this process may write";
            let error = Error::from(io::Error::new(io::ErrorKind::FileTooLarge, message));
            return Err(error.with_hint("raise the limit with `ulimit -f`"));
        }

        let Ok(metadata) = target.metadata() else {
            return self.write_by_renaming(&target, None, bytes);
        };

        // A rename needs no right to write the file itself, so that right is checked first.
        if metadata.permissions().readonly() {
            return Err(
                io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only").into()
            );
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
    ) -> Result<Saved> {
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        // The old file may be secret, so nobody else may open the new one before it has the old mode.
        // A file that is new to the user gets the mode that the umask leaves.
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

        // The rename outlasts a power cut only once the folder is on disk too. Not every system can
        // sync a folder, and the file is saved either way, so a failure is no error.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(Saved::default())
    }

    /// Writes over the old file, which keeps its links, its owner and its attributes.
    fn write_in_place(&self, target: &Path, mut old: OldFile, bytes: &[u8]) -> Result<Saved> {
        self.check_unchanged(target)?;
        overwrite(&mut old.file, old.metadata.len(), bytes)?;

        // Writing to a file can clear its set-user-ID and set-group-ID bits.
        let permissions = old.metadata.permissions();
        let has_lost_mode = old.file.metadata()?.permissions() != permissions
            && old.file.set_permissions(permissions).is_err();
        Ok(Saved { has_lost_mode })
    }

    fn check_unchanged(&self, target: &Path) -> Result<()> {
        if fs::read(target).ok().as_deref() == self.expected {
            return Ok(());
        }
        let message = "the file has changed since it was read, so it is left as it is";
        Err(Error::new(ErrorKind::FileChanged, message))
    }
}

/// Whether an error means that no new file can take the old one's place, although writing in place
/// may work. The folder may be read-only, the file may be a mount point, or its owner may be one to
/// whom we cannot give a file.
fn rules_out_renaming(error: &Error) -> bool {
    use io::ErrorKind::{InvalidInput, PermissionDenied, ReadOnlyFilesystem, ResourceBusy};

    matches!(
        error.io_error_kind(),
        Some(PermissionDenied | ResourceBusy | InvalidInput | ReadOnlyFilesystem)
    )
}

/// Follows symbolic links to their end. Unlike `canonicalize`, this also works for a link to a file
/// that does not exist yet.
pub(super) fn resolve(path: &Path) -> io::Result<Resolved> {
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

/// What [`overwrite`] needs of a file. It is a trait so that a test can fill the disk.
trait Storage: Write + Seek {
    fn set_len(&mut self, len: u64) -> io::Result<()>;
    fn sync_all(&mut self) -> io::Result<()>;
}

impl Storage for File {
    fn set_len(&mut self, len: u64) -> io::Result<()> {
        File::set_len(self, len)
    }

    fn sync_all(&mut self) -> io::Result<()> {
        File::sync_all(self)
    }
}

/// Replaces the content of a file that has `old_len` bytes.
fn overwrite(file: &mut dyn Storage, old_len: u64, bytes: &[u8]) -> io::Result<()> {
    let (overlap, growth) = bytes.split_at(bytes.len().min(old_len as usize));

    // Only the growth needs new space. It goes first, so that a full disk leaves the old text whole.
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

#[cfg(test)]
mod tests {
    use super::*;

    /// A file on a disk that has room for 12 bytes.
    struct SmallDisk {
        bytes: io::Cursor<[u8; 12]>,
        len: u64,
    }

    impl Write for SmallDisk {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let written = self.bytes.write(bytes)?;
            self.len = self.len.max(self.bytes.position());
            if written == 0 { Err(io::ErrorKind::StorageFull.into()) } else { Ok(written) }
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    impl Seek for SmallDisk {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.bytes.seek(if to == SeekFrom::End(0) { SeekFrom::Start(self.len) } else { to })
        }
    }

    impl Storage for SmallDisk {
        fn set_len(&mut self, len: u64) -> io::Result<()> {
            self.len = len;
            Ok(())
        }

        fn sync_all(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn a_full_disk_leaves_the_old_content() {
        let mut file = SmallDisk { bytes: io::Cursor::default(), len: 0 };
        file.write_all(b"the text").unwrap();

        let error = overwrite(&mut file, 8, b"a much longer text").unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::StorageFull);
        assert_eq!(&file.bytes.get_ref()[..file.len as usize], b"the text");
    }

    #[test]
    fn overwriting_leaves_exactly_the_new_content() {
        for new in ["", "new", "old text", "a much longer text"] {
            let mut file = tempfile::NamedTempFile::new().unwrap();
            file.write_all(b"the text").unwrap();
            overwrite(file.as_file_mut(), 8, new.as_bytes()).unwrap();
            assert_eq!(fs::read_to_string(file.path()).unwrap(), new);
        }
    }
}
