//! The text that a command works on, from a file or from standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use nesl::Options;

use crate::fault::Result;
use crate::output;
use crate::save::Destination;

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_stdio(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call the input at `path`.
pub fn display_name(path: &Path) -> String {
    if is_stdio(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// A text that has been read, with what is needed to save a changed one in its place.
pub struct Input<'a> {
    /// The path as the user gave it.
    pub path: &'a Path,
    /// The decoded text. It keeps its byte-order mark, if it has one.
    pub text: String,
    encoding: Encoding,
}

impl<'a> Input<'a> {
    /// Reads a file or standard input and runs `work` on it. A fault of either step gets the
    /// input's name.
    pub fn with<T>(path: &'a Path, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let result = Self::read(path).and_then(|input| work(&input));
        result.map_err(|fault| fault.in_file(display_name(path)))
    }

    fn read(path: &'a Path) -> Result<Self> {
        let mut reader: Box<dyn Read> =
            if is_stdio(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };

        // The library decodes UTF-16 but does not say that it has, so look at the mark first.
        let mut first_bytes = Vec::new();
        reader.by_ref().take(2).read_to_end(&mut first_bytes)?;
        let encoding = Encoding::detect(&first_bytes);

        let text = Options::new().read_text(first_bytes.as_slice().chain(reader))?;
        Ok(Self { path, text, encoding })
    }

    /// What messages call this input.
    pub fn name(&self) -> String {
        display_name(self.path)
    }

    /// Saves `new_text` over the file, in the file's encoding. For standard input, prints it.
    pub fn replace(&self, new_text: &str) -> Result<()> {
        if is_stdio(self.path) {
            return output::print(self.encoding.encode(new_text));
        }
        if new_text == self.text {
            return Ok(());
        }
        let old_bytes = self.encoding.encode(&self.text);
        Destination::expecting(self.path, old_bytes).write(&self.encoding.encode(new_text))
    }

    /// Prints what [`replace`](Self::replace) would change.
    pub fn print_diff(&self, new_text: &str) -> Result<()> {
        output::print_diff(&self.name(), &self.text, new_text)
    }
}

/// How the text of an input is stored as bytes.
#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16LittleEndian,
    Utf16BigEndian,
}

impl Encoding {
    const BYTE_ORDER_MARK: u16 = 0xfeff;

    /// The encoding that the first two bytes of an input show.
    fn detect(first_bytes: &[u8]) -> Self {
        if first_bytes == Self::BYTE_ORDER_MARK.to_le_bytes() {
            Self::Utf16LittleEndian
        } else if first_bytes == Self::BYTE_ORDER_MARK.to_be_bytes() {
            Self::Utf16BigEndian
        } else {
            Self::Utf8
        }
    }

    fn encode(self, text: &str) -> Vec<u8> {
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
