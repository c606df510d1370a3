//! Byte-level pieces that every grammar is made of. All `unsafe` code of the crate is in here.

mod append;
mod cursor;
pub(crate) mod date;
pub(crate) mod digits;
pub(crate) mod duplicates;
pub(crate) mod encoding;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
pub(crate) mod number;
pub(crate) mod quoted;
mod set;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
mod token;

pub(crate) use append::{push_line, push_spaces};
pub(crate) use cursor::Cursor;
pub(crate) use set::Set;
pub(crate) use token::{Layout, Text, Token};

pub(crate) use crate::error::BOM;

#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// `text` without spaces and tabs at either end.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches([' ', '\t'])
}

#[inline]
pub(crate) fn trim_bytes(bytes: &[u8]) -> &[u8] {
    let rest = &bytes[bytes.iter().take_while(|&&byte| is_blank(byte)).count()..];
    &rest[..rest.len() - rest.iter().rev().take_while(|&&byte| is_blank(byte)).count()]
}

/// Where `part`, a slice of `whole`, lies in it.
#[inline]
pub(crate) fn range_in(whole: &str, part: &str) -> core::ops::Range<usize> {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    start..start + part.len()
}

/// Whether a line opens a block in the heredoc form of NESL, which other readers must not take
/// for a comment or for prose.
pub(crate) fn is_heredoc_start(line: &[u8]) -> bool {
    line.strip_prefix(b"#!nesl").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"[@"))
}

#[cold]
pub(crate) fn heredoc_error(span: core::ops::Range<usize>) -> crate::error::Error {
    crate::error::Error::unsupported("this is the heredoc form of NESL (`#!nesl [@…]`)")
        .with_hint("read it through `nesl::heredoc`, or with `--from heredoc`")
        .at(span)
}
