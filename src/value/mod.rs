//! [`Value`], which holds data of any format without a type of the user's, and its parts: [`Map`],
//! [`Number`] and [`Datetime`].
//!
//! The API follows `serde_json::Value`. To the rest of the crate, a `Value` is one more format:
//! `write` builds one from what the serializer emits, and `read` feeds one to the deserializer. So
//! `to_value` and `from_value` have the same rules and errors as text has.

mod access;
mod convert;
pub(crate) mod datetime;
mod display;
mod entry;
mod index;
mod macros;
mod map;
mod number;
mod path;
pub(crate) mod pointer;
pub(crate) mod read;
mod serde_impls;
pub(crate) mod spanned;
pub(crate) mod write;

use alloc::{string::String, vec::Vec};

use serde::de::{DeserializeOwned, Unexpected};

pub use datetime::Datetime;
pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use index::Index;
pub use map::Map;
pub use number::Number;

use crate::error::Result;
use crate::scan::number::Num;
use crate::ser::{self, Input};
use crate::settings::DEFAULTS;

/// Any data of any of the formats, in the order of the document.
///
/// Indexing gives `Null` for what is not there. `Display` prints compact JSON, the one notation
/// that can show every value; [`to_string`](crate::to_string) writes NESL.
///
/// ```
/// let mut value: nesl::Value = nesl::from_str("hosts = [:a, :b]\nsince = d:2030-01-31")?;
/// assert_eq!(value["hosts"][1], "b");
/// assert!(value["since"].as_datetime().is_some());
///
/// value["hosts"] = 2.into();
/// assert_eq!(value.to_string(), r#"{"hosts":2,"since":"2030-01-31"}"#);
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// Null, `None` or `()`.
    #[default]
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// An integer, a float, or a Para `time`.
    Number(Number),
    /// A string.
    String(String),
    /// A NESL date.
    Datetime(Datetime),
    /// A sequence.
    Array(Vec<Value>),
    /// An object, whose entries have string keys.
    Object(Map),
}

/// Turns any serializable value into a [`Value`].
///
/// ```
/// let value = nesl::to_value(("retries", Some(3)))?;
/// assert_eq!(value[1], 3);
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// Fails on NaN, on an infinity, on a map key that has no text, and on nesting deeper than 128.
pub fn to_value<T: serde::Serialize>(value: T) -> Result<Value> {
    write::to_value(Input::Live(&ser::emit(&value)), &DEFAULTS)
}

/// Reads a `T` from a [`Value`]. To borrow from it instead, call `T::deserialize(&value)`.
///
/// ```
/// let value: nesl::Value = nesl::from_str("[80, 443]")?;
/// assert_eq!(nesl::from_value::<Vec<u16>>(value)?, [80, 443]);
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the value does not fit `T`. The error has a path but no position.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    read::from_value(&value, &DEFAULTS)
}

impl Value {
    /// Takes the value, and leaves `Null` in its place.
    ///
    /// ```
    /// let mut value = nesl::value!({ "port": 80 });
    /// assert_eq!(value["port"].take(), 80);
    /// assert!(value["port"].is_null());
    /// ```
    pub fn take(&mut self) -> Self {
        core::mem::take(self)
    }

    /// Sorts the entries of every object by key, at any depth.
    ///
    /// ```
    /// let mut value = nesl::value!([{ "b": 1, "a": 2 }]);
    /// value.sort_all_objects();
    /// assert_eq!(value.to_string(), r#"[{"a":2,"b":1}]"#);
    /// ```
    pub fn sort_all_objects(&mut self) {
        match self {
            Self::Array(items) => {
                for item in items {
                    item.sort_all_objects();
                }
            }
            Self::Object(map) => {
                map.sort_keys();
                for value in map.values_mut() {
                    value.sort_all_objects();
                }
            }
            _ => {}
        }
    }

    /// Describes the value for one of serde's errors, such as `invalid_type`.
    pub(crate) fn unexpected(&self) -> Unexpected<'_> {
        match self {
            Self::Null => Unexpected::Unit,
            Self::Bool(value) => Unexpected::Bool(*value),
            Self::Number(number) => match number.num() {
                Num::U64(value) => Unexpected::Unsigned(value),
                Num::I64(value) => Unexpected::Signed(value),
                Num::F64(value) => Unexpected::Float(value),
                Num::U128(_) | Num::I128(_) => Unexpected::Other("a 128-bit integer"),
            },
            Self::String(text) => Unexpected::Str(text),
            Self::Datetime(date) => Unexpected::Str(date.as_str()),
            Self::Array(_) => Unexpected::Seq,
            Self::Object(_) => Unexpected::Map,
        }
    }
}
