//! From bytes to text.

use alloc::{format, string::String};

use crate::error::{Error, ErrorKind, Result};

/// A whole document as text. UTF-16 without a mark can be valid UTF-8, and is told by its zeros.
pub(crate) fn text(bytes: &[u8]) -> Result<&str> {
    if is_unmarked_utf16(bytes) {
        return Err(encoding_error("the input is UTF-16 without a byte-order mark".into(), "", 0));
    }
    utf8(bytes)
}

fn is_unmarked_utf16(bytes: &[u8]) -> bool {
    matches!(bytes, [1..=0x7f, 0, 1..=0x7f, 0, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..])
}

/// `bytes` as text, or an error at the first byte that is not UTF-8.
pub(crate) fn utf8(bytes: &[u8]) -> Result<&str> {
    core::str::from_utf8(bytes).map_err(|error| {
        let at = error.valid_up_to();
        let message = match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "the input is UTF-32".into(),
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => "the input is UTF-16".into(),
            _ => format!("the byte 0x{:02X} is not valid UTF-8", bytes[at]),
        };
        let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(at + 200)]);
        let len = error.error_len().unwrap_or(bytes.len() - at);
        encoding_error(message, &shown, at).with_span_len(len)
    })
}

fn encoding_error(message: String, text: &str, at: usize) -> Error {
    Error::new(ErrorKind::Encoding, message)
        .with_hint("save the file as UTF-8")
        .at(at..at)
        .locate(text)
}

/// All of `reader` as text. UTF-16 is decoded if it has a byte-order mark.
#[cfg(feature = "std")]
pub(crate) fn read(reader: &mut dyn std::io::Read, limit: usize) -> Result<String> {
    use std::io::Read;

    let mut bytes = alloc::vec::Vec::new();
    reader.take(limit as u64).read_to_end(&mut bytes)?;
    if bytes.len() == limit && std::io::copy(&mut reader.take(1), &mut std::io::sink())? > 0 {
        return Err(crate::error::Limit::Input(limit).into());
    }
    match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] => utf8(&bytes).map(String::from),
        _ if is_unmarked_utf16(&bytes) => text(&bytes).map(String::from),
        [0xff, 0xfe, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).or_else(|error| utf8(error.as_bytes()).map(String::from)),
    }
}

#[cfg(feature = "std")]
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (units, odd) = bytes.as_chunks();
    let mut text = String::with_capacity(units.len());
    let broken =
        |text: &str| encoding_error("the UTF-16 text is broken here".into(), text, text.len());
    for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
        text.push(decoded.map_err(|_| broken(&text))?);
    }
    if odd.is_empty() { Ok(text) } else { Err(broken(&text)) }
}

/// What a `Deserializer` was made from. Its constructors cannot fail, so bytes are checked later.
#[derive(Clone, Copy, Debug)]
pub(crate) enum RawInput<'de> {
    Text(&'de str),
    Bytes(&'de [u8]),
}

impl<'de> RawInput<'de> {
    pub fn text(self) -> Result<&'de str> {
        match self {
            Self::Text(text) => Ok(text),
            Self::Bytes(bytes) => text(bytes),
        }
    }
}
