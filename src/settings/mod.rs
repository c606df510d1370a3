//! The limits and switches that everything else reads.

mod markers;

pub(crate) use markers::Marker;
pub use markers::Markers;

/// The options of the free functions.
pub(crate) static DEFAULTS: Options = Options::new();

/// Which extensions of NESL are on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Extensions {
    pub quoted_keys: bool,
    pub null: bool,
    /// A writer starts with the line that turns them on.
    pub announced: bool,
}

impl Extensions {
    pub const NONE: Self = Self { quoted_keys: false, null: false, announced: false };
}

const MIB: usize = 1024 * 1024;

/// Limits and switches, and the way to read or write a [`Format`](crate::Format) that is chosen at run time.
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
    pub(crate) extensions: Extensions,
    pub(crate) indent: Option<usize>,
    pub(crate) width: usize,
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
            extensions: Extensions::NONE,
            indent: None,
            width: 80,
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

    /// How many errors checking and recovery collect from one input. The default is 100.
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

    /// Lets the NESL writer use keys in quotes and `null`. The text then starts with the comment
    /// `#![enable(quoted_keys, null)]`, which is all that a reader needs.
    pub fn extensions(mut self, on: bool) -> Self {
        self.extensions = Extensions { quoted_keys: on, null: on, announced: on };
        self
    }

    /// How many spaces a level has, in writing and formatting. The default is 2 in JSPL and blocks,
    /// and 4 elsewhere.
    pub fn indent(mut self, spaces: usize) -> Self {
        self.indent = Some(spaces);
        self
    }

    /// Up to how many characters a line may have for an array to be written on it. The default is
    /// 80. Formatting breaks and joins no lines, so it does not look at this.
    pub fn width(mut self, characters: usize) -> Self {
        self.width = characters;
        self
    }

    /// The markers of blocks, for reading and writing.
    pub fn block_markers(mut self, markers: Markers) -> Self {
        self.markers = markers;
        self
    }

    /// One more than the limit, to tell that it was passed.
    pub(crate) fn errors_to_collect(&self) -> usize {
        self.max_errors.saturating_add(1)
    }

    pub(crate) fn expansion_limit(&self, input: usize) -> usize {
        // Any more, and a tree could have more nodes than it has ids.
        const MOST: usize = (i32::MAX as usize / 2).saturating_mul(16);
        self.max_expanded_size.unwrap_or(input.saturating_mul(100).max(64 * MIB)).min(MOST)
    }
}
