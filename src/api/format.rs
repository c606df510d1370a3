use alloc::{format, string::String};
use core::{fmt, str::FromStr};

use crate::block::{self, Markers};
use crate::de::Source;
use crate::error::{Error, Result, words};
use crate::scan;
use crate::ser::Input;
use crate::settings::Options;

/// One of the five formats, for choosing at run time. [`Options`](crate::Options) reads and
/// writes it.
///
/// ```
/// use nesl::Format;
///
/// assert_eq!("para".parse::<Format>()?, Format::Para);
/// assert_eq!(Format::from_extension("LES"), Some(Format::Les));
/// assert_eq!(Format::from_content("port: 80"), Some(Format::Jspl));
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// NESL, in the crate root.
    Nesl,
    /// Text with one [NESL block](crate::block).
    Block,
    /// [Para](crate::para).
    Para,
    /// [JSPL](crate::jspl).
    Jspl,
    /// [LES](crate::les).
    Les,
}

/// Evaluates `$body` with `$module` naming the module of a format.
macro_rules! dispatch {
    ($format:expr, $module:ident => $body:expr) => {
        dispatch!($format, $module => $body; Nesl nesl, Block block, Para para, Jspl jspl, Les les)
    };
    ($format:expr, $module:ident => $body:expr; $($variant:ident $name:ident),*) => {
        match $format {
            $(Format::$variant => {
                use crate::$name as $module;
                $body
            })*
        }
    };
}

/// Each side of a format has its own way here, so that a program links only those that it uses.
impl Format {
    pub(crate) fn source(self) -> &'static Source {
        dispatch!(self, module => &module::SOURCE)
    }

    pub(crate) fn write(self, input: Input<'_>, options: &Options) -> Result<String> {
        dispatch!(self, module => module::write(input, options))
    }

    #[cfg(feature = "std")]
    pub(crate) fn write_to(
        self,
        input: Input<'_>,
        output: &mut dyn std::io::Write,
        options: &Options,
    ) -> Result<()> {
        dispatch!(self, module => module::write_to(input, output, options))
    }
}

impl Format {
    /// All formats.
    pub const ALL: &'static [Self] = &[Self::Nesl, Self::Block, Self::Para, Self::Jspl, Self::Les];

    /// The name that `FromStr` and the command line take.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nesl => "nesl",
            Self::Block => "block",
            Self::Para => "para",
            Self::Jspl => "jspl",
            Self::Les => "les",
        }
    }

    /// The format of a file extension without its dot, in any case. Blocks share `nesl`.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|format| *format != Self::Block && format.name().eq_ignore_ascii_case(extension))
    }

    /// The format that a text looks like. A start marker alone on a line means blocks; otherwise
    /// the first line that is no comment decides. Nothing is checked to be valid.
    pub fn from_content(text: &str) -> Option<Self> {
        Self::sniff(text, &Markers::DEFAULT)
    }

    fn sniff(text: &str, markers: &Markers) -> Option<Self> {
        if block::has_start_marker(text, markers) {
            return Some(Self::Block);
        }
        let mut rest = text.trim_start_matches(scan::BOM);
        let line = loop {
            rest = rest.trim_start_matches([' ', '\t', '\r', '\n', '{', '[']);
            let (line, after) = rest.split_once(['\r', '\n']).unwrap_or((rest, ""));
            rest = match rest.strip_prefix("/*") {
                Some(comment) => comment.split_once("*/")?.1,
                None if line.starts_with('#') || line.starts_with("//") => after,
                None => break line,
            };
        };
        let after_key = match line.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?.1,
            None if line.starts_with("...$") => return Some(Self::Nesl),
            None => line.trim_start_matches(|c: char| {
                c.is_alphanumeric() || c == '_' || (c == '-' && !line.contains("->"))
            }),
        };
        let after_key = scan::trim(after_key);
        let ends_statement =
            |line: &str| scan::trim(line.split(" //").next().unwrap_or(line)).ends_with(';');
        if let Some(value) = after_key.strip_prefix('=').map(scan::trim) {
            let is_string = value.starts_with([':', '|']) || value.starts_with("(:");
            let goes_on = value.ends_with(['{', '[']) && ends_statement(text.trim_end());
            Some(if !is_string && (ends_statement(value) || goes_on) {
                Self::Les
            } else {
                Self::Nesl
            })
        } else if after_key.len() == scan::trim(line).len() {
            None
        } else if ["::", "->", "is "].iter().any(|token| after_key.starts_with(token)) {
            Some(Self::Para)
        } else {
            after_key.starts_with(':').then_some(Self::Jspl)
        }
    }

    /// The format of a file: by its extension, or else by its content. A `.nesl` file is blocks
    /// if it has a start marker alone on a line.
    ///
    /// # Errors
    ///
    /// If neither shows a format.
    #[cfg(feature = "std")]
    pub fn from_file(path: impl AsRef<std::path::Path>, text: &str) -> Result<Self> {
        Self::of_file(path.as_ref(), text, &Markers::DEFAULT)
    }

    #[cfg(feature = "std")]
    pub(crate) fn of_file(path: &std::path::Path, text: &str, markers: &Markers) -> Result<Self> {
        match path.extension().and_then(|extension| Self::from_extension(extension.to_str()?)) {
            Some(Self::Nesl) if block::has_start_marker(text, markers) => Ok(Self::Block),
            known => known.or_else(|| Self::sniff(text, markers)).ok_or_else(|| {
                Error::unsupported("neither the extension nor the content shows a format")
                    .help("name the file `.nesl`, `.para`, `.jspl` or `.les`")
            }),
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|format| format.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                Error::unsupported(format!("unknown format {}", words::code(name)))
                    .help("the formats are `nesl`, `block`, `para`, `jspl` and `les`")
                    .suggest(name, Self::ALL.iter().map(|format| format.name()))
            })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
