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
pub const ALL: [(&str, Contender); 9] = [
    ("NESL", Contender::Ours(Format::Nesl)),
    ("blocks", Contender::Ours(Format::Block)),
    ("Para", Contender::Ours(Format::Para)),
    ("JSPL", Contender::Ours(Format::Jspl)),
    ("LES", Contender::Ours(Format::Les)),
    ("compact JSON", Contender::CompactJson),
    ("sonic-rs", Contender::Sonic),
    ("toml", Contender::Toml),
    ("ron", Contender::Ron),
];

impl Contender {
    pub fn write<T: Serialize>(self, value: &T, options: &Options) -> Option<String> {
        match self {
            Self::Ours(format) => options.to_string(format, value).ok(),
            Self::PrettyJson => serde_json::to_string_pretty(value).ok(),
            Self::CompactJson => serde_json::to_string(value).ok(),
            Self::Sonic => sonic_rs::to_string_pretty(value).ok(),
            Self::Toml => toml::to_string_pretty(value).ok(),
            Self::Ron => ron::ser::to_string_pretty(value, Default::default()).ok(),
        }
    }

    pub fn read<'a, T: Deserialize<'a>>(self, text: &'a str) -> Option<T> {
        match self {
            Self::Ours(format) => Options::new().from_str(format, text).ok(),
            Self::PrettyJson | Self::CompactJson => serde_json::from_str(text).ok(),
            Self::Sonic => sonic_rs::from_str(text).ok(),
            Self::Toml => toml::from_str(text).ok(),
            Self::Ron => ron::from_str(text).ok(),
        }
    }
}
