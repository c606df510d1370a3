//! [`Format`], and the way from it to the code of the format that it names.

use alloc::{format, string::String};
use core::{fmt, str::FromStr};

use crate::de::Source;
use crate::edit::Editable;
use crate::error::{Error, Result, words};
use crate::ser::Input;
use crate::settings::Options;

/// One of the six formats, for a program that chooses among them at run time.
///
/// Pass it to the methods of [`Options`](crate::Options) to read or write that format.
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
    /// NESL, whose functions are in the crate root.
    Nesl,
    /// Text with one [NESL block](crate::block).
    Block,
    /// [Para](crate::para).
    Para,
    /// [JSPL](crate::jspl).
    Jspl,
    /// [LES](crate::les).
    Les,
    /// Text with one [heredoc block](crate::heredoc).
    Heredoc,
}

/// Evaluates `$body` with `$module` as a name for the module of `$format`.
///
/// For `Format::Para`, `dispatch!(format, module => &module::SOURCE)` is `&crate::para::SOURCE`.
macro_rules! dispatch {
    ($format:expr, $module:ident => $body:expr) => {
        dispatch!($format, $module => $body; Nesl nesl, Block block, Para para, Jspl jspl, Les les, Heredoc heredoc)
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

// Reading, editing and writing are reached through separate methods instead of one table, so that
// the linker can drop the writers and editors from a program that only loads.
impl Format {
    /// The code that reads this format.
    pub(crate) fn source(self) -> &'static Source {
        dispatch!(self, module => &module::SOURCE)
    }

    /// The code that checks, formats and edits this format.
    pub(crate) fn language(self) -> &'static dyn Editable {
        dispatch!(self, module => &module::Language)
    }

    /// Writes a value as a string of this format.
    pub(crate) fn write(self, input: Input<'_>, options: &Options) -> Result<String> {
        dispatch!(self, module => module::write(input, options))
    }

    /// Writes a value in this format to `output`.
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
    /// All formats. A later release may add more.
    pub const ALL: &'static [Self] =
        &[Self::Nesl, Self::Block, Self::Para, Self::Jspl, Self::Les, Self::Heredoc];

    /// Returns the format's name in lower case, as `FromStr` and the command line accept it.
    ///
    /// ```
    /// assert_eq!(nesl::Format::Heredoc.name(), "heredoc");
    /// ```
    pub fn name(self) -> &'static str {
        match self {
            Self::Nesl => "nesl",
            Self::Block => "block",
            Self::Para => "para",
            Self::Jspl => "jspl",
            Self::Les => "les",
            Self::Heredoc => "heredoc",
        }
    }

    /// Returns the format of a file extension, which is given without its dot and in any case.
    ///
    /// The two block formats have no extension of their own. Their files end in `.nesl`, and only
    /// their content tells them from NESL.
    ///
    /// ```
    /// use nesl::Format;
    ///
    /// assert_eq!(Format::from_extension("jspl"), Some(Format::Jspl));
    /// assert_eq!(Format::from_extension("block"), None);
    /// ```
    pub fn from_extension(extension: &str) -> Option<Self> {
        match Self::from_name(extension)? {
            Self::Block | Self::Heredoc => None,
            format => Some(format),
        }
    }

    fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }
}

/// Parses the [name](Format::name) of a format, in any case.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::from_name(name).ok_or_else(|| {
            Error::unsupported(format!("unknown format {}", words::in_backticks(name)))
                .with_hint("the formats are `nesl`, `block`, `heredoc`, `para`, `jspl` and `les`")
                .suggest_nearest(name, Self::ALL.iter().map(|format| format.name()))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
