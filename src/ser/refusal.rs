use alloc::{format, string::String};

use super::Writer;
use crate::error::{Error, words};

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
    pub const USE_PAIRS: &str =
        "`Options::map_pairs` (`--map-pairs`) writes a map as `[key, value]` pairs";

    #[cold]
    pub fn of<W: Writer>(self) -> Error {
        let way_out = match self {
            Self::Null => "filter it out, or use an enum with a unit variant",
            Self::NullField => "`Options::omit_nulls` (`--omit-nulls`) leaves such fields out",
            Self::NotFinite(_) => "write a string, or use an `Option`",
            Self::ScalarRoot => "put it in a struct or a sequence",
            Self::Name(_) => "give it another with `#[serde(rename = \"…\")]`",
            Self::Key(_) | Self::KeyType | Self::SequenceKeys => Self::USE_PAIRS,
            Self::KeyTwice(_) => "rename one of them",
            Self::WideInteger => "write it as a string",
        };
        Error::unsupported(format!("{} cannot hold {self}", W::NAME)).fix(way_out)
    }

    #[cold]
    pub fn name<W: Writer>(name: &str) -> Error {
        Self::Name(words::code(name)).of::<W>().in_key(name)
    }

    #[cold]
    pub fn key_twice<W: Writer>(key: &str) -> Error {
        Self::KeyTwice(words::code(key)).of::<W>().in_key(key)
    }
}
