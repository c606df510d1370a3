use alloc::{format, string::String};
use core::{fmt, str::FromStr};

use crate::de::Source;
use crate::edit::Editable;
use crate::error::{Error, Result, words};
use crate::ser::Input;
use crate::settings::Options;

/// One of the six formats, for choosing at run time. [`Options`](crate::Options) reads and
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
    /// Text with one [heredoc block](crate::heredoc).
    Heredoc,
}

/// Evaluates `$body` with `$module` naming the module of a format.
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

/// Each side of a format has its own way here, so that a program links only those that it uses.
impl Format {
    pub(crate) fn source(self) -> &'static Source {
        dispatch!(self, module => &module::SOURCE)
    }

    pub(crate) fn language(self) -> &'static dyn Editable {
        dispatch!(self, module => &module::Language)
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
    pub const ALL: &'static [Self] =
        &[Self::Nesl, Self::Block, Self::Para, Self::Jspl, Self::Les, Self::Heredoc];

    /// The name that `FromStr` and the command line take.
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

    /// The format of a file extension without its dot, in any case. Blocks share `nesl`.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| {
            !matches!(format, Self::Block | Self::Heredoc)
                && format.name().eq_ignore_ascii_case(extension)
        })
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
                Error::unsupported(format!("unknown format {}", words::in_backticks(name)))
                    .with_hint(
                        "the formats are `nesl`, `block`, `heredoc`, `para`, `jspl` and `les`",
                    )
                    .suggest_nearest(name, Self::ALL.iter().map(|format| format.name()))
            })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
