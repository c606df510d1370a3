//! The encodings in which a file is saved, which are those that can be read.

use alloc::vec::Vec;

/// How the text of a file is stored as bytes.
#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Utf8,
    Utf16LittleEndian,
    Utf16BigEndian,
}

impl Encoding {
    const BYTE_ORDER_MARK: u16 = 0xfeff;

    /// The encoding that the first two bytes of a file show.
    pub fn detect(first_bytes: &[u8]) -> Self {
        if first_bytes == Self::BYTE_ORDER_MARK.to_le_bytes() {
            Self::Utf16LittleEndian
        } else if first_bytes == Self::BYTE_ORDER_MARK.to_be_bytes() {
            Self::Utf16BigEndian
        } else {
            Self::Utf8
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16LittleEndian => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16BigEndian => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Encoding;

    #[test]
    fn text_is_encoded_as_the_first_bytes_show() {
        for bytes in [&b"\xff\xfea\0"[..], b"\xfe\xff\0a", b"\xef\xbb\xbfa"] {
            assert_eq!(Encoding::detect(&bytes[..2]).encode("\u{feff}a"), bytes);
        }
    }
}
