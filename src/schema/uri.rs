//! Converts between paths on this machine and `file:` URIs, such as `/a b/s.json` and
//! `file:///a%20b/s.json`.
//!
//! The validator resolves a `$ref` against the URI of its schema, and an editor names each open
//! file by one.

use alloc::{format, string::String};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// The start of the URI of a local file, whose host is empty.
const LOCAL_PREFIX: &str = "file:///";

/// What is escaped in a path: all but a URI's unreserved characters, `/`, and the `:` of a drive.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/').remove(b':');

/// The `file:` URI of an absolute path.
pub(super) fn file_uri(path: &Path) -> String {
    let path = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    // The prefix has the root's `/`. On Windows, a canonical path starts with `\\?\` instead.
    let path = path.trim_start_matches(['/', '?']);
    format!("{LOCAL_PREFIX}{}", utf8_percent_encode(path, ESCAPED))
}

/// The path that a URI names, if it starts with `file:///` and so names a file on this machine.
pub fn local_path(uri: &str) -> Option<PathBuf> {
    let path = uri.strip_prefix(LOCAL_PREFIX)?;
    // `file:////server/share` names a file on another machine.
    if path.starts_with('/') {
        return None;
    }
    let path = percent_decode(path);
    // On Windows, the path starts with its drive, as in `file:///C:/a`.
    Some(if cfg!(windows) { path.into() } else { format!("/{path}").into() })
}

/// Decodes escapes such as `%41`. A `%` that starts none stays as it is.
pub(super) fn percent_decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_path_comes_back_from_its_uri() {
        let path = Path::new("/a b/é#1%/s-1_~.json");
        assert_eq!(file_uri(path), "file:///a%20b/%C3%A9%231%25/s-1_~.json");
        assert_eq!(local_path(&file_uri(path)).as_deref(), Some(path));
    }

    #[test]
    fn a_remote_uri_has_no_path() {
        for uri in ["https://example.invalid/s.json", "file://host/s.json", "file:////host/s.json"]
        {
            assert_eq!(local_path(uri), None, "{uri}");
        }
    }
}
