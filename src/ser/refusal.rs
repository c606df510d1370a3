//! The errors for values that a format cannot hold. Writing never changes a value to make it fit:
//! it refuses, and names a way out.

use alloc::{format, string::String};

use crate::error::Error;

/// Something that a format cannot hold. Each message ends the sentence "NESL cannot hold …".
///
/// A name or key in a variant is ready for the message, in backticks.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    /// A null that cannot be left out, such as an item of an array.
    #[error("null, and only a field or map entry can be left out")]
    Null,
    /// An entry whose value is `()` or JSON's null, which `omit_nulls` would leave out.
    #[error("null")]
    NullField,
    /// NaN or an infinity.
    #[error("the float {0}")]
    NotFinite(f64),
    #[error("a lone scalar as a document")]
    ScalarRoot,
    /// A container other than the root object, in a flat format.
    #[error("an array, or an object inside another")]
    Nested,
    /// The name of a field or variant that the format cannot spell.
    #[error("the name {0}")]
    Name(String),
    /// The key of a map that the format cannot spell.
    #[error("the key {0}")]
    Key(String),
    #[error("a key that is not a string, integer, bool, char or unit variant")]
    KeyType,
    /// An object that would read back as an array, in a format that writes arrays with keys.
    #[error("an object whose keys are those of a sequence")]
    SequenceKeys,
    #[error("the key {0} twice in one object")]
    KeyTwice(String),
    #[error("an integer beyond 64 bits with a sign")]
    WideInteger,
}

impl Refusal {
    /// Makes the error of the format `format_name`. If that format has extensions which are not
    /// turned on, pass `suggest_extensions`, and the hint names any that would help.
    #[cold]
    pub fn into_error(self, format_name: &str, suggest_extensions: bool) -> Error {
        let way_out = self.way_out();
        let hint = match self.way_out_by_extension() {
            Some(extension) if suggest_extensions => format!("{extension}, or {way_out}"),
            _ => way_out.into(),
        };
        Error::unsupported(format!("{format_name} cannot hold {self}")).with_hint(hint)
    }

    /// What the user can do about this refusal in any format.
    ///
    /// A command leaves out each way that needs a flag which it lacks, so one has to need none.
    fn way_out(&self) -> &'static str {
        match self {
            Self::Null => "filter it out, or use an enum with a unit variant",
            Self::NullField => {
                "`Options::omit_nulls` (`--omit-nulls`) leaves such fields out, or give it a value"
            }
            Self::NotFinite(_) => "write a string, or use an `Option`",
            Self::ScalarRoot => "put it in a struct",
            Self::Nested => {
                "write one struct of scalars, with `#[serde(flatten)]` or a `tag` for what is inside"
            }
            Self::Name(_) => "give it another with `#[serde(rename = \"…\")]`",
            Self::Key(_) | Self::KeyType | Self::SequenceKeys => {
                "`Options::map_pairs` (`--map-pairs`) writes a map as `[key, value]` pairs, \
                 or use another key"
            }
            Self::KeyTwice(_) => "rename one of them",
            Self::WideInteger => "write it as a string",
        }
    }

    /// The extension that would lift this refusal, if there is one.
    fn way_out_by_extension(&self) -> Option<&'static str> {
        match self {
            Self::Null | Self::NullField => Some(
                "`Options::extensions` (`--extend`) allows null, \
                 or start a text being edited with `#![enable(null)]`",
            ),
            Self::Name(_) | Self::Key(_) => Some(
                "`Options::extensions` (`--extend`) allows keys in quotes, \
                 or start a text being edited with `#![enable(quoted_keys)]`",
            ),
            _ => None,
        }
    }
}

/// The error for an event that is out of order. That happens when a `Serialize` impl swallows an
/// error and goes on, or drops a compound serializer without calling `end`.
#[cold]
pub(super) fn unfinished() -> Error {
    Error::unsupported(
        "an earlier value failed or was left unfinished, so nothing more can be written",
    )
    .with_hint("pass each error on, and use a new `Serializer` after one")
}
