//! Converts between paths on this machine and `file:` URIs, such as `/a b/s.json` and
//! `file:///a%20b/s.json`.
//!
//! The validator resolves a `$ref` against the URI of its schema, and an editor names each open
//! file by one.

use alloc::{format, string::String, vec::Vec};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use jsonschema::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// The start of the URI of a local file, whose host is empty.
const LOCAL_PREFIX: &str = "file:///";

/// What is escaped in a path: all but a URI's unreserved characters, `/`, and the `:` of a drive.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/').remove(b':');

/// Escapes the text that follows the `#` of a URI. Escapes that it has already mean the same after.
pub(super) fn encode_fragment(fragment: &str) -> String {
    utf8_percent_encode(&percent_decode(fragment), ESCAPED).collect()
}

/// The `file:` URI of an absolute path.
pub(super) fn file_uri(path: &Path) -> String {
    let path = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    // The prefix has the root's `/`. On Windows, a canonical path starts with `\\?\` instead.
    let path = path.trim_start_matches(['/', '?']);
    format!("{LOCAL_PREFIX}{}", utf8_percent_encode(path, ESCAPED))
}

/// The path that a URI names, if it is a `file:` URI of this machine. `file:///a`, `file:/a` and
/// `file://localhost/a` all name `/a`. A query or a fragment is no part of the path.
pub fn local_path(uri: &str) -> Option<PathBuf> {
    let (scheme, rest) = uri.split_once(':')?;
    if !scheme.eq_ignore_ascii_case("file") {
        return None;
    }
    let rest = rest.split(['?', '#']).next()?;

    let (host, path) = match rest.strip_prefix("//") {
        Some(host_and_path) => host_and_path.split_once('/')?,
        None => ("", rest.strip_prefix('/')?),
    };
    let path = percent_decode(path);
    // `file:////server/share` names a file on another machine too.
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    if !is_local || path.starts_with(['/', '\\']) {
        return None;
    }

    // On Windows, the path starts with its drive, as in `file:///C:/a`.
    Some(if cfg!(windows) { path.into() } else { format!("/{path}").into() })
}

/// The path that leads from the folder of the URI `base` to `target`, if both are on one host. From
/// `https://x.org/v1/a.json` to `https://x.org/lib/b.json`, it is `../lib/b.json`.
pub(super) fn relative_path(base: &Uri<String>, target: &Uri<String>) -> Option<PathBuf> {
    let host = base.authority()?.as_str();
    if base.scheme() != target.scheme() || host != target.authority()?.as_str() {
        return None;
    }
    let mut folders: Vec<&str> = base.path().as_str().split('/').skip(1).collect();
    folders.pop();
    let steps: Vec<&str> = target.path().as_str().split('/').skip(1).collect();
    let shared = folders.iter().zip(&steps).take_while(|(folder, step)| folder == step).count();

    let mut path = PathBuf::new();
    for _ in shared..folders.len() {
        path.push("..");
    }
    for step in &steps[shared..] {
        path.push(percent_decode(step));
    }
    // An escaped `/` at the start of a step would have replaced the whole path.
    path.is_relative().then_some(path)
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

    #[cfg(unix)]
    #[test]
    fn every_spelling_of_a_local_uri_has_the_path() {
        for uri in ["file:/a%20b", "FILE:///a b", "file://LocalHost/a%20b#/$defs/x"] {
            assert_eq!(local_path(uri), Some("/a b".into()), "{uri}");
        }
    }

    #[test]
    fn a_path_is_relative_only_on_one_host() {
        let parse = |uri| jsonschema::uri::from_str(uri).unwrap();
        let path_to = |target| relative_path(&parse("https://x.invalid/v1/a.json"), &parse(target));

        assert_eq!(path_to("https://x.invalid/v1/b%20c.json"), Some("b c.json".into()));
        assert_eq!(path_to("https://x.invalid/lib/b.json"), Some("../lib/b.json".into()));
        assert_eq!(path_to("https://y.invalid/v1/b.json"), None);
    }

    #[test]
    fn a_remote_uri_has_no_path() {
        for uri in ["https://example.invalid/s.json", "file://host/s.json", "file:////host/s.json"]
        {
            assert_eq!(local_path(uri), None, "{uri}");
        }
    }
}
