//! Providers for [figment], used as its `Toml` is.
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

use std::path::Path;

use serde::de::DeserializeOwned;

use crate::{Error, Format, Options, Result};

macro_rules! providers {
    ($($(#[$doc:meta])* $type:ident $name:literal)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $type;

        impl ::figment::providers::Format for $type {
            type Error = Error;

            const NAME: &'static str = $name;

            fn from_str<T: DeserializeOwned>(text: &str) -> Result<T> {
                crate::from_value(super::layer::load(Format::$type, text)?)
            }

            fn from_path<T: DeserializeOwned>(path: &Path) -> Result<T> {
                let load = || Self::from_str(&Options::new().read_text(std::fs::File::open(path)?)?);
                load().map_err(|error| error.with_file(path.display()))
            }
        }
    )*};
}

providers! {
    /// NESL.
    Nesl "NESL"
    /// Text with one NESL block. Its leaves are strings, so numbers and bools need
    /// `Figment::extract_lossy`.
    Block "NESL block"
    /// Text with one heredoc block, which needs `Figment::extract_lossy` in the same way.
    Heredoc "heredoc NESL"
    /// Para.
    Para "Para"
    /// JSPL.
    Jspl "JSPL"
    /// LES.
    Les "LES"
}
