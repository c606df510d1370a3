//! The methods that look into a [`Value`]: `get`, and an `is_` and an `as_` for each type.

use alloc::vec::Vec;

use super::index::Index;
use super::{Datetime, Map, Number, Value};

impl Value {
    /// Returns the entry of an object at a key, or the item of an array at an index.
    ///
    /// Returns `None` if there is no such member, or if the value is of another type.
    ///
    /// ```
    /// let value = nesl::value!({ "ports": [80] });
    /// assert_eq!(value.get("ports").and_then(|ports| ports.get(0)), Some(&80.into()));
    /// assert_eq!(value.get(0), None);
    /// ```
    pub fn get(&self, index: impl Index) -> Option<&Self> {
        index.member_of(self)
    }

    /// Returns a mutable reference to the entry of an object at a key, or to the item of an array
    /// at an index.
    ///
    /// ```
    /// let mut value = nesl::value!({ "port": 80 });
    /// *value.get_mut("port").unwrap() = 443.into();
    /// assert_eq!(value["port"], 443);
    /// ```
    pub fn get_mut(&mut self, index: impl Index) -> Option<&mut Self> {
        index.member_of_mut(self)
    }

    /// Returns whether the value is `Null`.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// Returns `Some(())` if the value is `Null`.
    pub fn as_null(&self) -> Option<()> {
        self.is_null().then_some(())
    }

    /// Returns whether the value is a bool.
    pub fn is_boolean(&self) -> bool {
        matches!(self, Self::Bool(_))
    }

    /// Returns the bool, if the value is one.
    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Self::Bool(value) => Some(*value),
            _ => None,
        }
    }

    /// Returns whether the value is a number.
    pub fn is_number(&self) -> bool {
        matches!(self, Self::Number(_))
    }

    /// Returns the number, if the value is one.
    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    /// Returns whether the value is an integer in the range of `i64`.
    pub fn is_i64(&self) -> bool {
        self.as_i64().is_some()
    }

    /// Returns the integer, if the value is one in the range of `i64`.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_number()?.as_i64()
    }

    /// Returns whether the value is an integer in the range of `u64`.
    pub fn is_u64(&self) -> bool {
        self.as_u64().is_some()
    }

    /// Returns the integer, if the value is one in the range of `u64`.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_number()?.as_u64()
    }

    /// Returns whether the value is a float. An integer is not one.
    pub fn is_f64(&self) -> bool {
        self.as_number().is_some_and(Number::is_f64)
    }

    /// Returns the nearest float, if the value is any number.
    pub fn as_f64(&self) -> Option<f64> {
        self.as_number()?.as_f64()
    }

    /// Returns whether the value is a string or a date, which is when
    /// [`as_str`](Self::as_str) gives text.
    pub fn is_string(&self) -> bool {
        matches!(self, Self::String(_) | Self::Datetime(_))
    }

    /// Returns the text, if the value is a string or a date.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            Self::Datetime(date) => Some(date.as_str()),
            _ => None,
        }
    }

    /// Returns whether the value is a NESL date.
    pub fn is_datetime(&self) -> bool {
        matches!(self, Self::Datetime(_))
    }

    /// Returns the date, if the value is a NESL date. For a Para `time`, see
    /// [`Number::as_datetime`].
    pub fn as_datetime(&self) -> Option<&Datetime> {
        match self {
            Self::Datetime(date) => Some(date),
            _ => None,
        }
    }

    /// Returns whether the value is an array.
    pub fn is_array(&self) -> bool {
        matches!(self, Self::Array(_))
    }

    /// Returns the items, if the value is an array.
    pub fn as_array(&self) -> Option<&Vec<Self>> {
        match self {
            Self::Array(items) => Some(items),
            _ => None,
        }
    }

    /// Returns a mutable reference to the items, if the value is an array.
    pub fn as_array_mut(&mut self) -> Option<&mut Vec<Self>> {
        match self {
            Self::Array(items) => Some(items),
            _ => None,
        }
    }

    /// Returns whether the value is an object.
    pub fn is_object(&self) -> bool {
        matches!(self, Self::Object(_))
    }

    /// Returns the entries, if the value is an object.
    pub fn as_object(&self) -> Option<&Map> {
        match self {
            Self::Object(map) => Some(map),
            _ => None,
        }
    }

    /// Returns a mutable reference to the entries, if the value is an object.
    pub fn as_object_mut(&mut self) -> Option<&mut Map> {
        match self {
            Self::Object(map) => Some(map),
            _ => None,
        }
    }
}
