//! Untyped data.

mod convert;
pub(crate) mod datetime;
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
use core::fmt;

use serde::de::{DeserializeOwned, Unexpected};

pub use datetime::Datetime;
pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use map::Map;
pub use number::Number;

use crate::error::Result;
use crate::scan::number::Num;
use crate::scan::quoted;
use crate::ser::{self, Input};
use crate::settings::DEFAULTS;
use index::Index;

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
    /// Entries with string keys.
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
/// On NaN, an infinity, a map key that has no text, or nesting deeper than 128.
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
/// If the value does not fit `T`. The error has a path but no position.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    read::from_value(&value, &DEFAULTS)
}

macro_rules! accessors {
    ($($what:literal $name:ident($($mut:ident)?) -> $type:ty { $pattern:pat => $result:expr })*) => {$(
        #[doc = concat!("The ", $what, ", if this is one.")]
        pub fn $name(&$($mut)? self) -> Option<$type> {
            if let $pattern = self { $result } else { None }
        }
    )*};
}

macro_rules! predicates {
    ($($what:literal $name:ident($pattern:pat $(if $guard:expr)?))*) => {$(
        #[doc = concat!("Whether this is ", $what, ".")]
        pub fn $name(&self) -> bool {
            matches!(self, $pattern $(if $guard)?)
        }
    )*};
}

impl Value {
    /// The entry with a key or the item at an index.
    pub fn get(&self, index: impl Index) -> Option<&Self> {
        index.of(self)
    }

    /// The entry with a key or the item at an index.
    pub fn get_mut(&mut self, index: impl Index) -> Option<&mut Self> {
        index.of_mut(self)
    }

    /// Whether this is `Null`.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The text, if this is a string or a date.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            Self::Datetime(date) => Some(date.as_str()),
            _ => None,
        }
    }

    accessors! {
        "null" as_null() -> () { Self::Null => Some(()) }
        "bool" as_bool() -> bool { Self::Bool(value) => Some(*value) }
        "number" as_number() -> &Number { Self::Number(number) => Some(number) }
        "integer in the range of `i64`" as_i64() -> i64 { Self::Number(number) => number.as_i64() }
        "integer in the range of `u64`" as_u64() -> u64 { Self::Number(number) => number.as_u64() }
        "number as the nearest float" as_f64() -> f64 { Self::Number(number) => number.as_f64() }
        "date" as_datetime() -> &Datetime { Self::Datetime(date) => Some(date) }
        "array" as_array() -> &Vec<Self> { Self::Array(items) => Some(items) }
        "array" as_array_mut(mut) -> &mut Vec<Self> { Self::Array(items) => Some(items) }
        "object" as_object() -> &Map { Self::Object(map) => Some(map) }
        "object" as_object_mut(mut) -> &mut Map { Self::Object(map) => Some(map) }
    }

    predicates! {
        "a bool" is_boolean(Self::Bool(_))
        "a number" is_number(Self::Number(_))
        "an integer in the range of `i64`" is_i64(Self::Number(number) if number.is_i64())
        "an integer in the range of `u64`" is_u64(Self::Number(number) if number.is_u64())
        "a float" is_f64(Self::Number(number) if number.is_f64())
        "a string or a date, which is when [`as_str`](Self::as_str) has text" is_string(Self::String(_) | Self::Datetime(_))
        "a date" is_datetime(Self::Datetime(_))
        "an array" is_array(Self::Array(_))
        "an object" is_object(Self::Object(_))
    }

    /// Takes the value, and leaves `Null` in its place.
    pub fn take(&mut self) -> Self {
        core::mem::take(self)
    }

    /// Sorts the keys of every object in it.
    pub fn sort_all_objects(&mut self) {
        match self {
            Self::Array(items) => items.iter_mut().for_each(Self::sort_all_objects),
            Self::Object(map) => {
                map.sort_keys();
                map.values_mut().for_each(Self::sort_all_objects);
            }
            _ => {}
        }
    }

    pub(crate) fn unexpected(&self) -> Unexpected<'_> {
        match self {
            Self::Null => Unexpected::Unit,
            Self::Bool(value) => Unexpected::Bool(*value),
            Self::Number(number) => match number.num() {
                Num::U64(value) => Unexpected::Unsigned(value),
                Num::I64(value) => Unexpected::Signed(value),
                Num::F64(value) => Unexpected::Float(value),
                _ => Unexpected::Other("a 128-bit integer"),
            },
            Self::String(text) => Unexpected::Str(text),
            Self::Datetime(date) => Unexpected::Str(date.as_str()),
            Self::Array(_) => Unexpected::Seq,
            Self::Object(_) => Unexpected::Map,
        }
    }
}

impl Value {
    /// With `margin`, each member is on a line of its own.
    fn write_json(&self, f: &mut fmt::Formatter<'_>, margin: Option<usize>) -> fmt::Result {
        let string = |f: &mut fmt::Formatter<'_>, text: &str| {
            let mut json = String::new();
            quoted::write(&mut json, text);
            f.write_str(&json)
        };
        let (brackets, members): (_, Vec<(Option<&String>, &Self)>) = match self {
            Self::Null => return f.write_str("null"),
            Self::Bool(value) => return write!(f, "{value}"),
            Self::Number(number) => return write!(f, "{number}"),
            Self::String(text) => return string(f, text),
            Self::Datetime(date) => return string(f, date.as_str()),
            Self::Array(items) => (["[", "]"], items.iter().map(|item| (None, item)).collect()),
            Self::Object(map) => {
                (["{", "}"], map.iter().map(|(key, value)| (Some(key), value)).collect())
            }
        };
        let line = |f: &mut fmt::Formatter<'_>, margin: Option<usize>| {
            margin.map_or(Ok(()), |width| write!(f, "\n{:width$}", ""))
        };
        let inner = margin.map(|width| width + 2);
        f.write_str(brackets[0])?;
        for (index, (key, value)) in members.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { "," })?;
            line(f, inner)?;
            if let Some(key) = key {
                string(f, key)?;
                f.write_str(if margin.is_some() { ": " } else { ":" })?;
            }
            value.write_json(f, inner)?;
        }
        line(f, margin.filter(|_| !members.is_empty()))?;
        f.write_str(brackets[1])
    }
}

/// Compact JSON, or with `{:#}` indented JSON.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_json(f, f.alternate().then_some(0))
    }
}
