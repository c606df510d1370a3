//! The functions of `unix.rs` for other systems, where a file that exists is always written in place.

use std::fs::{File, Metadata, OpenOptions};
use std::io;

/// Always `None`, because only Unix limits the size of a process's files.
pub fn file_size_limit() -> Option<u64> {
    None
}

/// Always `true`, because links cannot be counted here. Writing in place keeps a file's links and
/// its ACL in any case.
pub fn may_have_hard_links(_: &Metadata) -> bool {
    true
}

/// Does nothing, since no temporary file takes the place of an old one here.
pub fn make_private(_: &mut OpenOptions) {}

/// Does nothing, since no temporary file takes the place of an old one here.
pub fn copy_owner_and_attributes(_: &File, _: &Metadata, _: &File) -> io::Result<()> {
    Ok(())
}
