//! Writing a file, so that all about it but its content stays and nothing is left half done.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use crate::fault::{Fault, Result, tell};

/// A file to write, and what it held when the work on it began.
pub struct Destination<'a> {
    path: &'a Path,
    old: Option<Vec<u8>>,
}

impl<'a> Destination<'a> {
    pub fn holding(path: &'a Path, old: Vec<u8>) -> Self {
        Self { path, old: Some(old) }
    }

    /// A file as it is now, if it is there.
    pub fn new(path: &'a Path) -> Self {
        let regular = resolve(path).ok().flatten().filter(|target| target.is_file());
        Self { path, old: regular.and_then(|target| fs::read(target).ok()) }
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.try_write(bytes).map_err(|error| Fault::from(error).in_file(self.path.display()))
    }

    fn try_write(&self, bytes: &[u8]) -> io::Result<()> {
        let Some(target) = resolve(self.path)? else {
            return OpenOptions::new().append(true).open(self.path)?.write_all(bytes);
        };
        let Ok(metadata) = target.metadata() else { return self.replace(&target, None, bytes) };
        if metadata.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let mut file = OpenOptions::new().write(true).open(&target)?;
        // A new file would not be the one that the other names lead to, or could not be given to its owner.
        match (!attributes::has_other_names(&metadata))
            .then(|| self.replace(&target, Some((&file, &metadata)), bytes))
        {
            Some(Err(error))
                if matches!(
                    error.kind(),
                    ErrorKind::PermissionDenied
                        | ErrorKind::ResourceBusy
                        | ErrorKind::InvalidInput
                        | ErrorKind::ReadOnlyFilesystem
                ) => {}
            Some(replaced) => return replaced,
            None => {}
        }
        self.check_unchanged(&target)?;
        overwrite(&mut file, metadata.len(), bytes)?;
        if file.metadata()?.permissions() != metadata.permissions()
            && file.set_permissions(metadata.permissions()).is_err()
        {
            tell(format_args!(
                "warning: {}: the file's mode could not be kept",
                self.path.display()
            ));
        }
        Ok(())
    }

    /// Renames a complete new file over the old one.
    fn replace(
        &self,
        target: &Path,
        old: Option<(&File, &Metadata)>,
        bytes: &[u8],
    ) -> io::Result<()> {
        let create = |path: &Path| {
            attributes::private_if(old.is_some(), OpenOptions::new().write(true).create_new(true))
                .open(path)
        };
        let mut new = tempfile::Builder::new()
            .prefix(".nesl")
            .make_in(target.parent().unwrap_or(target), create)?;
        // Through the handle, since the temporary file's own methods put its name into errors.
        new.as_file_mut().write_all(bytes)?;
        if let Some((file, metadata)) = old {
            attributes::copy(file, metadata, new.as_file())?;
            new.as_file().set_permissions(metadata.permissions())?;
        }
        new.as_file().sync_all()?;
        self.check_unchanged(target)?;
        new.persist(target).map(drop).map_err(|failure| failure.error)
    }

    fn check_unchanged(&self, target: &Path) -> io::Result<()> {
        if fs::read(target).ok() == self.old {
            Ok(())
        } else {
            Err(io::Error::other("the file has changed since it was read, so it is left as it is"))
        }
    }
}

/// The file at the end of any symbolic links, which need not exist. A device, a pipe or an open
/// descriptor such as `/dev/stdout` gives `None`.
fn resolve(path: &Path) -> io::Result<Option<PathBuf>> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = path.parent().unwrap_or(&path).canonicalize()?;
        if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
        {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => {
                return Ok(path
                    .metadata()
                    .map_or(true, |metadata| metadata.is_file())
                    .then_some(path));
            }
        }
    }
    Err(io::Error::other("there are too many symbolic links"))
}

/// Writes over a file of `len` bytes. What it grows by comes first, so a full disk leaves it whole.
fn overwrite(file: &mut File, len: u64, bytes: &[u8]) -> io::Result<()> {
    let (head, growth) = bytes.split_at(bytes.len().min(len as usize));
    file.seek(io::SeekFrom::End(0))?;
    if let Err(error) = file.write_all(growth).and_then(|()| file.sync_all()) {
        return file.set_len(len).and(Err(error));
    }
    file.rewind()?;
    file.write_all(head)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

#[cfg(unix)]
mod attributes {
    use std::fs::{File, Metadata, OpenOptions};
    use std::io;
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};

    use xattr::FileExt;

    pub fn has_other_names(metadata: &Metadata) -> bool {
        metadata.nlink() > 1
    }

    /// A file that is new to the user gets the mode that the umask leaves.
    pub fn private_if(is_private: bool, options: &mut OpenOptions) -> &mut OpenOptions {
        options.mode(if is_private { 0o600 } else { 0o666 })
    }

    /// Copies the owner, the group and the extended attributes, among which is the ACL.
    pub fn copy(old: &File, metadata: &Metadata, new: &File) -> io::Result<()> {
        let own = new.metadata()?;
        if (own.uid(), own.gid()) != (metadata.uid(), metadata.gid()) {
            fchown(new, Some(metadata.uid()), Some(metadata.gid()))?;
        }
        // The new file may have taken an ACL from its folder.
        for name in [old, new].into_iter().flat_map(|file| file.list_xattr().into_iter().flatten())
        {
            match (old.get_xattr(&name)?, new.get_xattr(&name)?) {
                (wanted, present) if wanted == present => {}
                (Some(wanted), _) => new.set_xattr(&name, &wanted)?,
                (None, _) => new.remove_xattr(&name)?,
            }
        }
        Ok(())
    }
}

#[cfg(not(unix))]
mod attributes {
    use std::fs::{File, Metadata, OpenOptions};
    use std::io;

    /// It cannot be told here, and writing over the file keeps its links and its ACL in any case.
    pub fn has_other_names(_: &Metadata) -> bool {
        true
    }

    pub fn private_if(_: bool, options: &mut OpenOptions) -> &mut OpenOptions {
        options
    }

    pub fn copy(_: &File, _: &Metadata, _: &File) -> io::Result<()> {
        Ok(())
    }
}
