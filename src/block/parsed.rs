//! Parses a number or bool out of a block's string, for `#[serde(with = "nesl::block::parsed")]`.
//!
//! Most fields do not need this, because a block's string is parsed wherever a type asks for a
//! number or bool. It helps in two cases: in an untagged enum that should prefer a number to a
//! string, and in a field that serde buffers behind an adapter such as serde_path_to_error. In
//! other formats, the field still accepts the number or bool itself.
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

/// Serializes the value just as it would be without this module.
///
/// # Errors
///
/// Returns any error of the value's own `Serialize`, or of the serializer.
pub fn serialize<T: Serialize, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.serialize(serializer)
}

/// Reads a string, number or bool, and parses its text with `T`'s [`FromStr`].
///
/// # Errors
///
/// Returns an error if the input is any other kind of value, or if `T` cannot parse the text.
pub fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: FromStr<Err: Display>,
    D: Deserializer<'de>,
{
    let text = match Value::deserialize(deserializer)? {
        Value::String(text) => text,
        scalar @ (Value::Bool(_) | Value::Number(_)) => scalar.to_string(),
        other => {
            return Err(D::Error::invalid_type(other.unexpected(), &"a string, number or bool"));
        }
    };
    text.parse().map_err(D::Error::custom)
}
