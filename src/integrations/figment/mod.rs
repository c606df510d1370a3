//! A [figment] provider for each format. Use one as you would use figment's own `Toml`.
//! [`locate`] finds the line and column of an error that figment reports.
//!
//! ```
//! use figment::{Figment, providers::Format};
//!
//! #[derive(serde::Deserialize)]
//! struct Server { host: String, port: u16 }
//!
//! let server: Server = Figment::new()
//!     .merge(nesl::figment::Nesl::string("host = :localhost\nport = 80"))
//!     .merge(nesl::figment::Jspl::string("port: 8080"))
//!     .extract()?;
//! assert_eq!((server.host.as_str(), server.port), ("localhost", 8080));
//! # Ok::<(), figment::Error>(())
//! ```

mod errors;

use std::path::Path;

use serde::de::DeserializeOwned;

pub use errors::locate;

use super::origin::read_file;
use crate::{Error, Format, Result};

/// Defines a provider for each `Variant "name"`. The variant of [`Format`] is also the provider's
/// type name, and the string is what figment's messages call the format.
macro_rules! providers {
    ($($(#[$doc:meta])* $type:ident $name:literal)*) => {
        /// The format of the provider that has this name.
        fn format_of_provider(name: &str) -> Option<Format> {
            match name {
                $($name => Some(Format::$type),)*
                _ => None,
            }
        }

        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug)]
            pub struct $type;

            impl ::figment::providers::Format for $type {
                type Error = Error;

                const NAME: &'static str = $name;

                fn from_str<T: DeserializeOwned>(text: &str) -> Result<T> {
                    crate::from_value(super::layer::load(Format::$type, text)?)
                }

                // figment's default would refuse UTF-16, and would not limit the file's size.
                fn from_path<T: DeserializeOwned>(path: &Path) -> Result<T> {
                    read_file(path)
                        .and_then(|text| Self::from_str(&text))
                        .map_err(|error| error.with_file(path.display()))
                }
            }
        )*
    };
}

providers! {
    /// The provider of NESL.
    Nesl "NESL"
    /// The provider of a text with one NESL block. All values in a block are strings, so use
    /// `Figment::extract_lossy` to get numbers and bools.
    Block "NESL block"
    /// The provider of a text with one heredoc block. All values in a block are strings, so use
    /// `Figment::extract_lossy` to get numbers and bools.
    Heredoc "heredoc NESL"
    /// The provider of Para.
    Para "Para"
    /// The provider of JSPL.
    Jspl "JSPL"
    /// The provider of LES.
    Les "LES"
}
