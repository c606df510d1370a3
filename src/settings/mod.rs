//! The limits and switches that reading, writing and formatting consult.
//!
//! This file has the fields of [`Options`] and their setters. The methods that read and write with
//! them are in `api/options.rs`, because they need the formats, which are in a higher layer.

mod markers;

use alloc::{string::String, vec::Vec};

pub(crate) use markers::Marker;
pub use markers::Markers;

const MIB: usize = 1024 * 1024;

/// The options of the free functions, such as `from_str`.
pub(crate) static DEFAULTS: Options = Options::new();

/// Which extensions of NESL are on. A text turns them on with `#![enable(quoted_keys, null)]`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Extensions {
    /// Whether a key may stand in quotes, as in `"content type" = :json`.
    pub quoted_keys: bool,
    /// Whether `null` is a value.
    pub null: bool,
    /// Whether a writer starts with the `#![enable(…)]` line. A value that is written into an
    /// existing text uses that text's extensions without the line.
    pub announced: bool,
}

impl Extensions {
    /// NESL as its specification has it.
    pub const NONE: Self = Self { quoted_keys: false, null: false, announced: false };
}

/// The markers of a section in which no blocks are looked for. Neither is empty.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub open: String,
    pub close: String,
}

/// Limits and switches for reading and writing.
///
/// Start with [`Options::new`], change what you need, and call a method such as
/// [`from_str`](Self::from_str) or [`to_string`](Self::to_string). These take the
/// [`Format`](crate::Format) as an argument, so it can be chosen at run time. Input that exceeds a
/// limit is rejected, and the error names the limit.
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
    /// `None` stands for the default, which depends on the input. See [`Self::expansion_limit`].
    max_expanded_size: Option<usize>,
    pub(crate) max_block_key_len: usize,
    pub(crate) max_block_string_size: usize,
    pub(crate) max_errors: usize,
    pub(crate) omit_nulls: bool,
    pub(crate) map_pairs: bool,
    pub(crate) jspl_program: bool,
    pub(crate) extensions: Extensions,
    /// `None` stands for the default of each format.
    pub(crate) indent: Option<usize>,
    pub(crate) width: usize,
    pub(crate) markers: Markers,
    pub(crate) lenient: bool,
    /// Whether `True` is a bool. Lenient loading sets this for a second run if the first one fails.
    pub(crate) bools_in_any_case: bool,
    pub(crate) sections: Vec<Section>,
    /// When one block is read out of a longer text, the offset of the block in that text. It is
    /// added to the spans that the user sees.
    pub(crate) origin: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// Returns the defaults, which free functions such as [`from_str`](crate::from_str) use.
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
            lenient: false,
            bools_in_any_case: false,
            sections: Vec::new(),
            origin: 0,
        }
    }

    /// Sets how deep containers, Para paths and operator chains may nest, in reading and in writing.
    ///
    /// The default is 128. Each level takes space on the stack, so raise the limit together with
    /// the size of the stack.
    ///
    /// ```
    /// use nesl::{Format, Options, Value};
    ///
    /// let options = Options::new().max_depth(2);
    /// assert!(options.from_str::<Value>(Format::Nesl, "[[1]]").is_ok());
    /// assert!(options.from_str::<Value>(Format::Nesl, "[[[1]]]").is_err());
    /// ```
    pub fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// Sets how many bytes may be taken from a reader or a file, or be held by a
    /// [`Stream`](crate::block::Stream). The default is 256 MiB.
    ///
    /// ```
    /// # #[cfg(feature = "std")] {
    /// let options = nesl::Options::new().max_input_size(8);
    /// assert!(options.read_text("port = 1".as_bytes()).is_ok());
    /// assert!(options.read_text("port = 8080".as_bytes()).is_err());
    /// # }
    /// ```
    pub fn max_input_size(mut self, bytes: usize) -> Self {
        self.max_input_size = bytes;
        self
    }

    /// Sets how large references, spreads and group copies may make a document.
    ///
    /// Each value counts as 16 bytes plus its text. The default is 64 MiB or 100 times the size of
    /// the input, whichever is more.
    ///
    /// ```
    /// use nesl::{Format, Options, Value};
    ///
    /// let text = "row = [1, 2, 3]\ngrid = [$row, $row, $row]\n";
    /// assert!(Options::new().from_str::<Value>(Format::Nesl, text).is_ok());
    /// assert!(Options::new().max_expanded_size(100).from_str::<Value>(Format::Nesl, text).is_err());
    /// ```
    pub fn max_expanded_size(mut self, bytes: usize) -> Self {
        self.max_expanded_size = Some(bytes);
        self
    }

    /// Sets how many characters a key in a block may have. The default is 256.
    ///
    /// ```
    /// use std::collections::BTreeMap;
    /// use nesl::{Format, Options, Value};
    ///
    /// let text = nesl::block::to_string(&BTreeMap::from([("action", "read")]))?;
    /// let options = Options::new().max_block_key_len(4);
    /// assert!(options.from_str::<Value>(Format::Block, &text).is_err());
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn max_block_key_len(mut self, characters: usize) -> Self {
        self.max_block_key_len = characters;
        self
    }

    /// Sets how many bytes a string in a block may have. The default is 64 MiB.
    ///
    /// ```
    /// use nesl::{Format, Options, Value};
    ///
    /// let text = nesl::block::to_string(&["more than eight bytes"])?;
    /// let options = Options::new().max_block_string_size(8);
    /// assert!(options.from_str::<Value>(Format::Block, &text).is_err());
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn max_block_string_size(mut self, bytes: usize) -> Self {
        self.max_block_string_size = bytes;
        self
    }

    /// Sets how many errors checking and recovery collect from one input. The default is 100, and
    /// 0 counts as 1.
    ///
    /// ```
    /// use nesl::{Format, Options};
    ///
    /// let text = "= 1\n".repeat(50);
    /// let errors = Options::new().max_errors(5).check(Format::Nesl, &text);
    /// // The last of them says that the limit was reached.
    /// assert_eq!(errors.len(), 5);
    /// ```
    pub fn max_errors(mut self, count: usize) -> Self {
        self.max_errors = count.max(1);
        self
    }

    /// Lets NESL and blocks leave out a field that is `()` or JSON's null, as they do with `None`.
    ///
    /// These formats have no null, so by default such a field is an error.
    ///
    /// ```
    /// use nesl::{Format, Options};
    ///
    /// let value = serde_json::json!({ "port": 80, "proxy": null });
    /// assert!(nesl::to_string(&value).is_err());
    /// assert_eq!(Options::new().omit_nulls(true).to_string(Format::Nesl, &value)?, "port = 80\n");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn omit_nulls(mut self, omit: bool) -> Self {
        self.omit_nulls = omit;
        self
    }

    /// Writes a map as an array of `[key, value]` pairs if it has a key that the format cannot spell.
    ///
    /// By default such a key is an error. Reading accepts pairs wherever a map is asked for, with
    /// or without this switch.
    ///
    /// ```
    /// use std::collections::BTreeMap;
    /// use nesl::{Format, Options};
    ///
    /// let ports = BTreeMap::from([("web server", 80)]);
    /// let text = Options::new().map_pairs(true).to_string(Format::Nesl, &ports)?;
    /// assert_eq!(text, "[\n    [:web server, 80]\n]\n");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn map_pairs(mut self, pairs: bool) -> Self {
        self.map_pairs = pairs;
        self
    }

    /// Reads JSPL as the jsonpiler compiler does: a bare `x` is `{"$": "x"}`, and a block entry
    /// that is not an object is `"value": [entry]`. This is off by default.
    ///
    /// ```
    /// use nesl::{Format, Options};
    ///
    /// let options = Options::new().jspl_program(true);
    /// let program: serde_json::Value = options.from_str(Format::Jspl, "print: x")?;
    /// assert_eq!(program, serde_json::json!({ "print": { "$": "x" } }));
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn jspl_program(mut self, program: bool) -> Self {
        self.jspl_program = program;
        self
    }

    /// Lets the NESL writer use keys in quotes and `null`. This is off by default.
    ///
    /// The text then starts with the comment `#![enable(quoted_keys, null)]`, so reading it needs
    /// no option.
    ///
    /// ```
    /// use nesl::{Format, Options};
    ///
    /// let value = serde_json::json!({ "proxy url": null });
    /// let text = Options::new().extensions(true).to_string(Format::Nesl, &value)?;
    /// assert_eq!(text, "#![enable(quoted_keys, null)]\n\"proxy url\" = null\n");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn extensions(mut self, on: bool) -> Self {
        self.extensions = Extensions { quoted_keys: on, null: on, announced: on };
        self
    }

    /// Sets how many spaces one level of indentation has, in writing and in formatting. The default
    /// is 2 in JSPL and blocks, and 4 elsewhere.
    ///
    /// ```
    /// use nesl::{Format, Options};
    ///
    /// let value = serde_json::json!({ "server": { "port": 80 } });
    /// let text = Options::new().indent(2).to_string(Format::Nesl, &value)?;
    /// assert_eq!(text, "server = {\n  port = 80\n}\n");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn indent(mut self, spaces: usize) -> Self {
        self.indent = Some(spaces);
        self
    }

    /// Sets how many characters a line may have for an array to be written on that one line. The
    /// default is 80.
    ///
    /// Formatting neither breaks nor joins lines, so it ignores the width.
    ///
    /// ```
    /// use nesl::{Format, Options};
    ///
    /// assert_eq!(nesl::to_string(&[80, 443])?, "[80, 443]\n");
    /// let narrow = Options::new().width(8).to_string(Format::Nesl, &[80, 443])?;
    /// assert_eq!(narrow, "[\n    80\n    443\n]\n");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn width(mut self, characters: usize) -> Self {
        self.width = characters;
        self
    }

    /// Sets the markers with which blocks are read and written. [`Markers`] has an example.
    pub fn block_markers(mut self, markers: Markers) -> Self {
        self.markers = markers;
        self
    }

    /// Repairs the slips in a language model's blocks that can have only one meaning. This is off by
    /// default, and has no effect on formats without blocks.
    ///
    /// In heredoc NESL, these are a number or bool without quotes, `"True"` for a bool, single
    /// quotes, a `,` or `;` after a string, `:` for `=`, a delimiter without single quotes, and a
    /// margin of blanks or `> ` on every line. In both forms of blocks, other text may stand before
    /// the first marker and after the last. A block that is cut off, a wrong terminator and IDs that
    /// do not match are never repaired.
    ///
    /// [`check`](Self::check) and [`Recovered::warnings`](crate::heredoc::Recovered::warnings) report
    /// each repair as a warning. Formatting and editing refuse a text that needs one.
    ///
    /// ```
    /// use nesl::{ErrorKind, Options, Value, heredoc};
    ///
    /// let reply = "#!nesl [@sha: k3p]\ntimeout = 30\n#!end_k3p";
    /// assert!(heredoc::from_str::<Value>(reply).is_err());
    ///
    /// let options = Options::new().lenient(true);
    /// let recovered = heredoc::blocks(reply).with_options(&options).recover::<Value>();
    /// assert_eq!(recovered.value.unwrap()["timeout"], "30");
    /// assert_eq!(recovered.warnings[0].kind(), ErrorKind::Repaired);
    /// ```
    pub fn lenient(mut self, lenient: bool) -> Self {
        self.lenient = lenient;
        self
    }

    /// Looks for no blocks between the texts `open` and `close`, such as a model's `<think>` and
    /// `</think>`. Each call adds one kind of section.
    ///
    /// The markers may stand anywhere on a line of prose, but mean nothing inside a block. Sections
    /// do not nest. One that is never closed runs to the end of the text, and is reported as an error
    /// outside any block. Whitespace around a marker is ignored, and a pair with an empty marker has
    /// no effect.
    ///
    /// ```
    /// use nesl::{Format, Options, Value};
    ///
    /// let call = |path| format!("#!nesl [@sha: k3p]\npath = \"{path}\"\n#!end_k3p\n");
    /// let reply = format!("<think>\n{}No, too risky.</think>\n{}", call("/"), call("tmp"));
    ///
    /// let options = Options::new().skip_between("<think>", "</think>");
    /// assert_eq!(options.from_str::<Value>(Format::Heredoc, &reply)?["path"], "tmp");
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn skip_between(mut self, open: impl AsRef<str>, close: impl AsRef<str>) -> Self {
        let open = open.as_ref().trim();
        let close = close.as_ref().trim();
        if !open.is_empty() && !close.is_empty() {
            self.sections.push(Section { open: open.into(), close: close.into() });
        }
        self
    }

    /// After how many errors a parser may stop. This is one more than the limit, so that the caller
    /// can tell a text that exceeds the limit from one that just reaches it.
    pub(crate) fn errors_to_collect(&self) -> usize {
        self.max_errors.saturating_add(1)
    }

    /// The limit of [`Self::max_expanded_size`] for an input of `input_len` bytes.
    pub(crate) fn expansion_limit(&self, input_len: usize) -> usize {
        const BYTES_PER_VALUE: usize = 16;
        // With any more, a tree could have more nodes than it has ids.
        const CEILING: usize = (i32::MAX as usize / 2).saturating_mul(BYTES_PER_VALUE);

        let default = input_len.saturating_mul(100).max(64 * MIB);
        self.max_expanded_size.unwrap_or(default).min(CEILING)
    }
}

#[cfg(test)]
mod tests {
    use crate::settings::{MIB, Options};

    #[test]
    fn only_the_default_expansion_limit_grows_with_the_input() {
        assert_eq!(Options::new().expansion_limit(10), 64 * MIB);
        assert_eq!(Options::new().expansion_limit(MIB), 100 * MIB);
        assert_eq!(Options::new().max_expanded_size(500).expansion_limit(MIB), 500);
    }
}
