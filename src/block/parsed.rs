//! For `#[serde(with = "nesl::block::parsed")]`: parses a number or bool out of a block's string
//! where the reader cannot do it unaided.
//!
//! That is in an untagged enum that should prefer a number to a string, and in fields that serde
//! buffers behind an adapter such as serde_path_to_error. In other formats the field still takes
//! the number or bool itself.
//!
//! ```
//! #[derive(Debug, PartialEq, serde::Deserialize)]
//! #[serde(untagged)]
//! enum Limit {
//!     Count(#[serde(with = "nesl::block::parsed")] u32),
//!     Name(String),
//! }
//!
//! let text = nesl::block::to_string(&["5", "all"])?;
//! let limits: Vec<Limit> = nesl::block::from_str(&text)?;
//! assert_eq!(limits, [Limit::Count(5), Limit::Name("all".into())]);
//! # Ok::<(), nesl::Error>(())
//! ```

use alloc::string::ToString;
use core::{fmt::Display, str::FromStr};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Value;

/// Writes the value as usual.
pub fn serialize<T: Serialize, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.serialize(serializer)
}

/// Parses the text of a string, number or bool.
pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: FromStr<Err: Display>,
    D: Deserializer<'de>,
{
    match Value::deserialize(deserializer)? {
        Value::String(text) => text.parse().map_err(D::Error::custom),
        scalar @ (Value::Bool(_) | Value::Number(_)) => {
            scalar.to_string().parse().map_err(D::Error::custom)
        }
        other => Err(D::Error::invalid_type(other.unexpected(), &"a string, number or bool")),
    }
}
