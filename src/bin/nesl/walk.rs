//! Finds the files for the commands that also take folders, `check` and `fmt`.

use std::io;
use std::path::{Path, PathBuf};

use nesl::Format;

use crate::fault::Fault;
use crate::input;

/// A part of a folder could not be listed.
pub struct WalkError {
    /// The folder as the user named it.
    pub folder: PathBuf,
    pub fault: Fault,
}

/// The paths in their order, with each folder replaced by the files of our formats in it.
///
/// Inside a folder, hidden files and those that `.gitignore` names are left out. A path that is no
/// folder is always kept, whatever its extension.
pub fn files(paths: &[PathBuf]) -> Vec<Result<PathBuf, WalkError>> {
    let mut files = Vec::new();
    for path in paths {
        if input::is_stdio(path) || !path.is_dir() {
            files.push(Ok(path.clone()));
            continue;
        }

        let walk =
            ignore::WalkBuilder::new(path).require_git(false).sort_by_file_name(Ord::cmp).build();
        for entry in walk {
            match entry {
                Ok(entry) if is_file_of_our_formats(entry.path()) => {
                    files.push(Ok(entry.into_path()));
                }
                Ok(_) => {}
                Err(error) => {
                    let fault = io::Error::other(error).into();
                    files.push(Err(WalkError { folder: path.clone(), fault }));
                }
            }
        }
    }
    files
}

fn is_file_of_our_formats(path: &Path) -> bool {
    let extension = path.extension().and_then(|extension| extension.to_str());
    path.is_file() && extension.and_then(Format::from_extension).is_some()
}
