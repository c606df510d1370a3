//! The byte-level pieces that every format's grammar is made of.
//!
//! A lexer moves a [`Cursor`] through the text, and searches ahead with a [`Set`] of bytes. What
//! several formats spell alike is read here: [`number`]s, [`date`]s and [`quoted`] strings. Before
//! that, [`encoding`] turns bytes into text, and [`duplicates`] watches the keys of each object.
//!
//! These are the hottest paths of the crate, so run `cargo bench` after changing one. All `unsafe`
//! code of the crate is in `append.rs`, `sse2.rs` and `neon.rs`, and tests compare it with safe
//! versions.

mod append;
mod compare;
mod cursor;
pub(crate) mod date;
pub(crate) mod digits;
pub(crate) mod duplicates;
pub(crate) mod encoding;
mod multiline;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
pub(crate) mod number;
pub(crate) mod quoted;
mod search;
mod set;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
mod token;

use core::ops::Range;

pub(crate) use append::{push_line, push_spaces};
pub(crate) use compare::{MAX_SHORT_LEN, same_bytes};
pub(crate) use cursor::{Cursor, Lookahead};
pub(crate) use multiline::join_lines;
pub(crate) use search::{before, contains, find, replace, split_once};
pub(crate) use set::Set;
pub(crate) use token::{Layout, Text, Token};

pub(crate) use crate::error::BOM;
use crate::error::Error;

/// Whether `byte` is a space or a tab. A line end is not a blank.
#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// Returns `text` without the spaces and tabs at either end.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches([' ', '\t'])
}

/// Returns `bytes` without the spaces and tabs at either end.
#[inline]
pub(crate) fn trim_bytes(bytes: &[u8]) -> &[u8] {
    let leading = bytes.iter().take_while(|&&byte| is_blank(byte)).count();
    let rest = &bytes[leading..];
    let trailing = rest.iter().rev().take_while(|&&byte| is_blank(byte)).count();
    &rest[..rest.len() - trailing]
}

/// Returns the span of `part` in `whole`. This compares addresses and does not search, so `part`
/// must be a slice of `whole`, and not just equal to one.
#[inline]
pub(crate) fn range_in(whole: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    start..start + part.len()
}

/// Whether `line` opens a block of heredoc NESL, as `#!nesl [@three-char-SHA-256: abc]` does.
///
/// The readers of other formats ask, so that they do not take the line for a comment or for prose.
#[inline]
pub(crate) fn is_heredoc_start(line: &[u8]) -> bool {
    line.strip_prefix(b"#!nesl").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"[@"))
}

/// The error of another format's reader for a line that [`is_heredoc_start`] recognizes.
#[cold]
pub(crate) fn heredoc_error(span: Range<usize>) -> Error {
    Error::unsupported("this is the heredoc form of NESL (`#!nesl [@…]`)")
        .with_hint("read it through `nesl::heredoc`, or with `--from heredoc`")
        .at(span)
}

#[cfg(test)]
mod tests {
    use crate::scan::{range_in, trim, trim_bytes};

    #[test]
    fn trimming_removes_blanks_but_not_line_ends() {
        for (text, trimmed) in [(" \ta b\t ", "a b"), ("  ", ""), ("", ""), (" a\r\n", "a\r\n")] {
            assert_eq!(trim(text), trimmed);
            assert_eq!(trim_bytes(text.as_bytes()), trimmed.as_bytes());
        }
    }

    #[test]
    fn a_slice_is_found_by_its_address() {
        let whole = "abab";
        assert_eq!(range_in(whole, &whole[2..]), 2..4);
    }
}
