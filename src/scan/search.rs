//! Searches for a string in a string, each compiled once.
//!
//! The methods of `str` that take a string as their pattern are compiled again in each codegen unit
//! that calls them, at one to two kilobytes a copy. Code that every loading program links calls
//! these functions in their place.

use alloc::string::String;

/// Whether `text` holds `part`.
#[inline(never)]
pub(crate) fn contains(text: &str, part: &str) -> bool {
    text.contains(part)
}

/// Returns the offset of the first `part` in `text`.
#[inline(never)]
pub(crate) fn find(text: &str, part: &str) -> Option<usize> {
    text.find(part)
}

/// Returns what stands before and after the first `separator` in `text`.
#[inline(never)]
pub(crate) fn split_once<'a>(text: &'a str, separator: &str) -> Option<(&'a str, &'a str)> {
    text.split_once(separator)
}

/// Returns what stands before the first `separator` in `text`, or all of it if there is none.
pub(crate) fn before<'a>(text: &'a str, separator: &str) -> &'a str {
    split_once(text, separator).map_or(text, |(before, _)| before)
}

/// Returns `text` with each `from` replaced by `to`.
#[inline(never)]
pub(crate) fn replace(text: &str, from: &str, to: &str) -> String {
    text.replace(from, to)
}
