//! The formats and crates that are compared.

use nesl::{Format, Options};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    PrettyJson,
    Ours(Format),
    CompactJson,
    Sonic,
    Toml,
    Ron,
}

/// The columns. Each is measured against `PrettyJson`.
pub const ALL: [(&str, Contender); 10] = [
    ("NESL", Contender::Ours(Format::Nesl)),
    ("blocks", Contender::Ours(Format::Block)),
    ("heredoc", Contender::Ours(Format::Heredoc)),
    ("Para", Contender::Ours(Format::Para)),
    ("JSPL", Contender::Ours(Format::Jspl)),
    ("LES", Contender::Ours(Format::Les)),
    ("compact JSON", Contender::CompactJson),
    ("sonic-rs", Contender::Sonic),
    ("toml", Contender::Toml),
    ("ron", Contender::Ron),
];

impl Contender {
    /// Each format's own `to_string`, unless the value has keys that take `map_pairs`.
    pub fn write<T: Serialize>(self, value: &T, pairs: bool) -> Option<String> {
        match self {
            Self::Ours(format) if pairs => {
                Options::new().map_pairs(true).to_string(format, value).ok()
            }
            Self::Ours(Format::Block) => nesl::block::to_string(value).ok(),
            Self::Ours(Format::Heredoc) => nesl::heredoc::to_string(value).ok(),
            Self::Ours(Format::Para) => nesl::para::to_string(value).ok(),
            Self::Ours(Format::Jspl) => nesl::jspl::to_string(value).ok(),
            Self::Ours(Format::Les) => nesl::les::to_string(value).ok(),
            Self::Ours(_) => nesl::to_string(value).ok(),
            Self::PrettyJson => serde_json::to_string_pretty(value).ok(),
            Self::CompactJson => serde_json::to_string(value).ok(),
            Self::Sonic => sonic_rs::to_string_pretty(value).ok(),
            Self::Toml => toml::to_string_pretty(value).ok(),
            Self::Ron => ron::ser::to_string_pretty(value, Default::default()).ok(),
        }
    }

    pub fn read<'a, T: Deserialize<'a>>(self, text: &'a str) -> Option<T> {
        match self {
            Self::Ours(Format::Block) => nesl::block::from_str(text).ok(),
            Self::Ours(Format::Heredoc) => nesl::heredoc::from_str(text).ok(),
            Self::Ours(Format::Para) => nesl::para::from_str(text).ok(),
            Self::Ours(Format::Jspl) => nesl::jspl::from_str(text).ok(),
            Self::Ours(Format::Les) => nesl::les::from_str(text).ok(),
            Self::Ours(_) => nesl::from_str(text).ok(),
            Self::PrettyJson | Self::CompactJson => serde_json::from_str(text).ok(),
            Self::Sonic => sonic_rs::from_str(text).ok(),
            Self::Toml => toml::from_str(text).ok(),
            Self::Ron => ron::from_str(text).ok(),
        }
    }
}
