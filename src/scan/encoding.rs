//! Turns the bytes of a document into text, before any format sees it.
//!
//! A slice must be UTF-8, because the result borrows from it. What comes from a reader is copied
//! anyway, so it may also be UTF-16 with a byte-order mark. Any other encoding is an error.

use alloc::{format, string::String};

use crate::error::{Error, ErrorKind, Result};

/// How many bytes after an invalid one are decoded, so that the error can show the rest of its line.
const CONTEXT_LEN: usize = 200;

/// What a `Deserializer` was made from. Its constructors cannot fail, so bytes are checked later.
#[derive(Clone, Copy, Debug)]
pub(crate) enum RawInput<'de> {
    Text(&'de str),
    Bytes(&'de [u8]),
}

impl<'de> RawInput<'de> {
    /// Returns the input as text. Fails if it is bytes that are not UTF-8.
    pub fn text(self) -> Result<&'de str> {
        match self {
            Self::Text(text) => Ok(text),
            Self::Bytes(bytes) => text(bytes),
        }
    }
}

/// An encoding other than UTF-8 that the first bytes of a document show.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Encoding {
    Utf16LittleEndian,
    Utf16BigEndian,
    /// UTF-16 of either byte order without a byte-order mark.
    UnmarkedUtf16,
    Utf32,
}

impl Encoding {
    /// Recognizes an encoding by its byte-order mark, or by the zeros of ASCII text in UTF-16.
    fn detect(bytes: &[u8]) -> Option<Self> {
        match bytes {
            // This arm is first because a mark of UTF-32 starts with one of UTF-16.
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some(Self::Utf32),
            [0xff, 0xfe, ..] => Some(Self::Utf16LittleEndian),
            [0xfe, 0xff, ..] => Some(Self::Utf16BigEndian),
            [1..=0x7f, 0, 1..=0x7f, 0, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => {
                Some(Self::UnmarkedUtf16)
            }
            _ => None,
        }
    }
}

/// Returns a whole document as text. Fails unless it is UTF-8.
pub(crate) fn text(bytes: &[u8]) -> Result<&str> {
    // `ab` in UTF-16 is `a\0b\0`, which is valid UTF-8 and would give a puzzling syntax error.
    if Encoding::detect(bytes) == Some(Encoding::UnmarkedUtf16) {
        return Err(encoding_error("the input is UTF-16 without a byte-order mark".into(), "", 0));
    }
    utf8(bytes)
}

/// Returns `bytes` as text, or an error at the first byte that is not UTF-8.
pub(crate) fn utf8(bytes: &[u8]) -> Result<&str> {
    core::str::from_utf8(bytes).map_err(|error| invalid_utf8(bytes, error))
}

#[cold]
fn invalid_utf8(bytes: &[u8], error: core::str::Utf8Error) -> Error {
    let at = error.valid_up_to();
    let message = match Encoding::detect(bytes) {
        Some(Encoding::Utf32) => "the input is UTF-32".into(),
        Some(Encoding::Utf16LittleEndian | Encoding::Utf16BigEndian) => {
            "the input is UTF-16".into()
        }
        _ => format!("the byte 0x{:02X} is not valid UTF-8", bytes[at]),
    };

    let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(at + CONTEXT_LEN)]);
    // The standard library gives no length if the input ends inside a character.
    let invalid_len = error.error_len().unwrap_or(bytes.len() - at);
    encoding_error(message, &shown, at).with_span_len(invalid_len)
}

/// An error at the offset `at`, whose line and column are counted in `text`.
fn encoding_error(message: String, text: &str, at: usize) -> Error {
    Error::new(ErrorKind::Encoding, message)
        .with_hint("save the file as UTF-8")
        .at(at..at)
        .locate(text)
}

/// Reads all of `reader` as text, which is UTF-8, or UTF-16 with a byte-order mark. Fails if there
/// are more than `limit` bytes.
#[cfg(feature = "std")]
pub(crate) fn read(reader: &mut dyn std::io::Read, limit: usize) -> Result<String> {
    read_into(alloc::vec::Vec::new(), reader, limit)
}

/// Like [`read`], for a file. Its size is known, so the buffer does not have to grow.
#[cfg(feature = "std")]
pub(crate) fn read_file(file: &mut std::fs::File, limit: usize) -> Result<String> {
    // The size is only a hint: a pipe has none, and a file can change while it is read.
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    let mut buffer = alloc::vec::Vec::new();
    buffer.try_reserve_exact(size.min(limit as u64) as usize).map_err(std::io::Error::from)?;
    read_into(buffer, file, limit)
}

#[cfg(feature = "std")]
fn read_into(
    mut bytes: alloc::vec::Vec<u8>,
    reader: &mut dyn std::io::Read,
    limit: usize,
) -> Result<String> {
    use std::io::{self, Read};

    reader.take(limit as u64).read_to_end(&mut bytes)?;
    // Input of exactly `limit` bytes is allowed, so only one more byte shows that it is too long.
    if bytes.len() == limit && io::copy(&mut reader.take(1), &mut io::sink())? > 0 {
        return Err(crate::error::Limit::Input(limit).into());
    }

    match Encoding::detect(&bytes) {
        None => String::from_utf8(bytes)
            .map_err(|error| invalid_utf8(error.as_bytes(), error.utf8_error())),
        Some(Encoding::Utf16LittleEndian) => decode_utf16(&bytes, u16::from_le_bytes),
        Some(Encoding::Utf16BigEndian) => decode_utf16(&bytes, u16::from_be_bytes),
        // `text` refuses these two by name.
        Some(Encoding::UnmarkedUtf16 | Encoding::Utf32) => text(&bytes).map(String::from),
    }
}

/// Decodes UTF-16 in the byte order of `to_unit`. The byte-order mark becomes that of UTF-8.
#[cfg(feature = "std")]
fn decode_utf16(bytes: &[u8], to_unit: fn([u8; 2]) -> u16) -> Result<String> {
    let broken_after =
        |text: &str| encoding_error("the UTF-16 text is broken here".into(), text, text.len());

    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    for decoded in char::decode_utf16(pairs.iter().copied().map(to_unit)) {
        let Ok(character) = decoded else { return Err(broken_after(&text)) };
        text.push(character);
    }
    if odd_byte.is_empty() { Ok(text) } else { Err(broken_after(&text)) }
}

#[cfg(test)]
mod tests {
    use super::{Encoding, text};

    #[test]
    fn the_first_bytes_show_the_encoding() {
        assert_eq!(Encoding::detect(b"\xff\xfea\0"), Some(Encoding::Utf16LittleEndian));
        assert_eq!(Encoding::detect(b"\xfe\xff\0a"), Some(Encoding::Utf16BigEndian));
        assert_eq!(Encoding::detect(b"\xff\xfe\0\0"), Some(Encoding::Utf32));
        assert_eq!(Encoding::detect(b"a\0b\0"), Some(Encoding::UnmarkedUtf16));
        assert_eq!(Encoding::detect("\u{feff}a = 1".as_bytes()), None);
    }

    #[test]
    fn an_error_spans_the_invalid_bytes() {
        assert_eq!(text(b"caf\xe9 au lait").unwrap_err().span(), Some(3..4));
        assert_eq!(text(b"1 \xe2\x82").unwrap_err().span(), Some(2..4));
    }
}
