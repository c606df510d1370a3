//! What a file has besides its content on Unix. `portable.rs` has the same functions for other systems.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};

use rustix::process::{Resource, getrlimit};
use xattr::FileExt;

/// The mode of a file that only its owner can read and write.
const OWNER_ONLY: u32 = 0o600;

/// The size in bytes past which this process may not write a file, if there is one.
pub fn file_size_limit() -> Option<u64> {
    getrlimit(Resource::Fsize).current
}

/// Whether a file has another name besides the one that it was opened by.
pub fn may_have_hard_links(metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}

/// Makes `options` create a file that only its owner can open.
pub fn make_private(options: &mut OpenOptions) {
    options.mode(OWNER_ONLY);
}

/// Gives `new` the owner, the group and the extended attributes of `old`. The ACL is one of those
/// attributes.
pub fn copy_owner_and_attributes(
    old: &File,
    old_metadata: &Metadata,
    new: &File,
) -> io::Result<()> {
    let new_metadata = new.metadata()?;
    if new_metadata.uid() != old_metadata.uid() || new_metadata.gid() != old_metadata.gid() {
        fchown(new, Some(old_metadata.uid()), Some(old_metadata.gid()))?;
    }

    // The new file's attributes are listed too, since it may have taken an ACL from its folder.
    for file in [old, new] {
        // Listing fails on a file system that has no extended attributes.
        let Ok(names) = file.list_xattr() else { continue };
        for name in names {
            let wanted = old.get_xattr(&name)?;
            if wanted == new.get_xattr(&name)? {
                continue;
            }
            match wanted {
                Some(value) => new.set_xattr(&name, &value)?,
                None => new.remove_xattr(&name)?,
            }
        }
    }
    Ok(())
}
