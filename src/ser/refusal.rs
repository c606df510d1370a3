use alloc::{format, string::String};

use crate::error::Error;

/// Something that a format cannot hold. Each message ends the sentence "NESL cannot hold …".
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("null, and only a field or map entry can be left out")]
    Null,
    #[error("null")]
    NullField,
    #[error("the float {0}")]
    NotFinite(f64),
    #[error("a lone scalar as a document")]
    ScalarRoot,
    #[error("an array, or an object inside another")]
    Nested,
    #[error("the name {0}")]
    Name(String),
    #[error("the key {0}")]
    Key(String),
    #[error("a key that is not a string, integer, bool, char or unit variant")]
    KeyType,
    #[error("an object whose keys are those of a sequence")]
    SequenceKeys,
    #[error("the key {0} twice in one object")]
    KeyTwice(String),
    #[error("an integer beyond 64 bits with a sign")]
    WideInteger,
}

impl Refusal {
    /// The error of the format `name`. An `extensible` one has extensions that are not turned on.
    #[cold]
    pub fn into_error(self, name: &str, extensible: bool) -> Error {
        let way_out = match self {
            Self::Null => "filter it out, or use an enum with a unit variant",
            Self::NullField => "`Options::omit_nulls` (`--omit-nulls`) leaves such fields out",
            Self::NotFinite(_) => "write a string, or use an `Option`",
            Self::ScalarRoot => "put it in a struct",
            Self::Nested => {
                "write one struct of scalars, with `#[serde(flatten)]` or a `tag` for what is inside"
            }
            Self::Name(_) => "give it another with `#[serde(rename = \"…\")]`",
            Self::Key(_) | Self::KeyType | Self::SequenceKeys => {
                "`Options::map_pairs` (`--map-pairs`) writes a map as `[key, value]` pairs"
            }
            Self::KeyTwice(_) => "rename one of them",
            Self::WideInteger => "write it as a string",
        };
        let extension = match self {
            Self::Null | Self::NullField if extensible => {
                "`Options::extensions` (`--extend`) allows null, as `#![enable(null)]` does in a text being edited, or "
            }
            Self::Name(_) | Self::Key(_) if extensible => {
                "`Options::extensions` (`--extend`) allows keys in quotes, as `#![enable(quoted_keys)]` does in a text being edited, or "
            }
            _ => "",
        };
        Error::unsupported(format!("{name} cannot hold {self}"))
            .with_hint(format!("{extension}{way_out}"))
    }
}

#[cold]
pub(super) fn unfinished() -> Error {
    Error::unsupported(
        "an earlier value failed or was left unfinished, so nothing more can be written",
    )
    .with_hint("pass each error on, and use a new `Serializer` after one")
}
