use alloc::string::String;

use serde::{Deserialize, Serialize};

use crate::block::Markers;
use crate::error::Result;
use crate::format::{Format, dispatch};

const MIB: usize = 1024 * 1024;

/// Limits and switches, and the way to read or write a [`Format`] that is chosen at run time.
///
/// ```
/// use std::collections::BTreeMap;
/// use nesl::{Format, Options};
///
/// let options = Options::new().map_pairs(true).max_depth(16);
/// let codes = BTreeMap::from([(404, "gone")]);
///
/// let text = options.to_string(Format::Nesl, &codes)?;
/// assert_eq!(text, "[\n    [404, :gone]\n]\n");
/// assert_eq!(options.from_str::<BTreeMap<u16, &str>>(Format::Nesl, &text)?, codes);
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) max_depth: usize,
    pub(crate) max_input_size: usize,
    max_expanded_size: Option<usize>,
    pub(crate) max_block_key_len: usize,
    pub(crate) max_block_string_size: usize,
    pub(crate) max_errors: usize,
    pub(crate) omit_nulls: bool,
    pub(crate) map_pairs: bool,
    pub(crate) jspl_program: bool,
    pub(crate) markers: Markers,
    /// Where the text starts in the user's, when it is one block of many.
    pub(crate) origin: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The defaults, which the free functions use.
    pub const fn new() -> Self {
        Self {
            max_depth: 128,
            max_input_size: 256 * MIB,
            max_expanded_size: None,
            max_block_key_len: 256,
            max_block_string_size: 64 * MIB,
            max_errors: 100,
            omit_nulls: false,
            map_pairs: false,
            jspl_program: false,
            markers: Markers::DEFAULT,
            origin: 0,
        }
    }

    /// How deep containers, Para paths and operator chains may nest, in reading and in writing.
    /// The default is 128. Each level takes stack, so raise it together with the stack's size.
    pub fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// How many bytes are taken from a reader or file, or held by a
    /// [`Stream`](crate::block::Stream). The default is 256 MiB.
    pub fn max_input_size(mut self, bytes: usize) -> Self {
        self.max_input_size = bytes;
        self
    }

    /// How large references, spreads and group copies may make a document, where a value counts
    /// 16 bytes plus its text. The default is 64 MiB or 100 times the input, whichever is more.
    pub fn max_expanded_size(mut self, bytes: usize) -> Self {
        self.max_expanded_size = Some(bytes);
        self
    }

    /// How many characters a key in a block may have. The default is 256.
    pub fn max_block_key_len(mut self, characters: usize) -> Self {
        self.max_block_key_len = characters;
        self
    }

    /// How many bytes a string in a block may have. The default is 64 MiB.
    pub fn max_block_string_size(mut self, bytes: usize) -> Self {
        self.max_block_string_size = bytes;
        self
    }

    /// How many errors recovery collects from one input. The default is 100.
    pub fn max_errors(mut self, count: usize) -> Self {
        self.max_errors = count.max(1);
        self
    }

    /// Lets NESL and blocks leave out a field that is `()` or JSON's null, as they do with `None`.
    pub fn omit_nulls(mut self, omit: bool) -> Self {
        self.omit_nulls = omit;
        self
    }

    /// Writes a map that has a key the format cannot spell as an array of `[key, value]` pairs.
    /// Reading takes that form wherever a map is asked for, with or without this switch.
    pub fn map_pairs(mut self, pairs: bool) -> Self {
        self.map_pairs = pairs;
        self
    }

    /// Reads JSPL as the jsonpiler compiler does: a bare `x` is `{"$": "x"}`, and a block entry
    /// that is no object is `"value": [entry]`.
    pub fn jspl_program(mut self, program: bool) -> Self {
        self.jspl_program = program;
        self
    }

    /// The markers of blocks, for reading and writing.
    pub fn block_markers(mut self, markers: Markers) -> Self {
        self.markers = markers;
        self
    }

    pub(crate) fn expansion_limit(&self, input: usize) -> usize {
        let limit = self.max_expanded_size.unwrap_or(input.saturating_mul(100).max(64 * MIB));
        limit.min(crate::tree::MAX_EXPANDED)
    }
}

/// These do what the free functions of the same names do, and fail in the same ways.
impl Options {
    /// Reads a `T` from text.
    pub fn from_str<'de, T: Deserialize<'de>>(&self, format: Format, text: &'de str) -> Result<T> {
        dispatch!(format, F => crate::de::entry::from_str::<F, T>(text, self))
    }

    /// Reads a `T` from UTF-8.
    pub fn from_slice<'de, T: Deserialize<'de>>(
        &self,
        format: Format,
        bytes: &'de [u8],
    ) -> Result<T> {
        self.from_str(format, crate::input::text(bytes)?)
    }

    /// Writes a value as canonical text.
    pub fn to_string<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<String> {
        dispatch!(format, F => crate::ser::to_string::<<F as crate::api::Syntax>::Writer, T>(value, self))
    }

    /// Writes a value as canonical text in bytes.
    pub fn to_vec<T: Serialize + ?Sized>(
        &self,
        format: Format,
        value: &T,
    ) -> Result<alloc::vec::Vec<u8>> {
        self.to_string(format, value).map(String::into_bytes)
    }
}

#[cfg(feature = "std")]
impl Options {
    /// Reads a `T` from all that a reader has.
    pub fn from_reader<R: std::io::Read, T: serde::de::DeserializeOwned>(
        &self,
        format: Format,
        reader: R,
    ) -> Result<T> {
        self.from_str(format, &self.read_text(reader)?)
    }

    /// Takes a reader's whole text, to borrow from or to pass to [`update`](crate::update).
    /// It keeps to the limit, and decodes UTF-16 that has a byte-order mark.
    pub fn read_text(&self, mut reader: impl std::io::Read) -> Result<String> {
        crate::input::read(&mut reader, self.max_input_size)
    }

    /// Loads a file in the format that its extension and content show.
    pub fn from_path<T: serde::de::DeserializeOwned>(
        &self,
        path: impl AsRef<std::path::Path>,
    ) -> Result<T> {
        let path = path.as_ref();
        let load = || {
            let text = self.read_text(std::fs::File::open(path)?)?;
            self.from_str(Format::of_file(path, &text, &self.markers)?, &text)
        };
        load().map_err(|error| error.with_file(path.display()))
    }

    /// Writes a value as canonical text to a writer.
    pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(
        &self,
        format: Format,
        mut writer: W,
        value: &T,
    ) -> Result<()> {
        dispatch!(format, F => {
            crate::ser::to_writer::<<F as crate::api::Syntax>::Writer, T>(&mut writer, value, self)
        })
    }
}
