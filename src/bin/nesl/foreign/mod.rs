//! JSON, TOML and YAML, through their own crates.

pub mod json;
pub mod toml;
pub mod yaml;

use std::collections::HashSet;

use nesl::Map;

use crate::fault::{Fault, Result};
use crate::path;

/// The other crates take no byte-order mark, and not all of them take CR alone as a line end.
/// Returns the text that they can read, and how many bytes it has lost at the front.
fn plain(text: &str) -> (String, usize) {
    let rest = text.strip_prefix('\u{feff}').unwrap_or(text);
    (
        if rest.contains('\n') { rest.into() } else { rest.replace('\r', "\n") },
        text.len() - rest.len(),
    )
}

fn unique_keys(map: &Map, at: &str, format: &str) -> Result<()> {
    let mut seen = HashSet::new();
    match map.keys().find(|key| !seen.insert(*key)) {
        Some(key) => Err(Fault::refusal(
            &path::key(at, key),
            format!("{format} cannot hold this key twice in one object; rename one of them"),
        )),
        None => Ok(()),
    }
}
