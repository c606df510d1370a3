//! `From` and `PartialEq` between [`Value`] and Rust's own types.

use alloc::{borrow::Cow, string::String, vec::Vec};

use super::{Datetime, Map, Number, Value};
use crate::scan::number::Num;

macro_rules! from {
    ($($($type:ty),+ => |$value:pat_param| $result:expr;)*) => {$($(
        impl From<$type> for Value {
            fn from($value: $type) -> Self {
                $result
            }
        }
    )+)*};
}

from! {
    () => |()| Self::Null;
    bool => |value| Self::Bool(value);
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize => |value| Self::Number(value.into());
    Number => |number| Self::Number(number);
    &str, char => |text| Self::String(text.into());
    String => |text| Self::String(text);
    Cow<'_, str> => |text| Self::String(text.into());
    Datetime => |date| Self::Datetime(date);
    Map => |map| Self::Object(map);
}

/// NaN and the infinities become `Null`, as in serde_json.
impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Number::from_f64(value).into()
    }
}

/// The number keeps its digits, so `0.3f32` is `0.3`. NaN and the infinities become `Null`.
impl From<f32> for Value {
    fn from(value: f32) -> Self {
        Num::from_f32(value).to_f64().into()
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Clone + Into<Value>> From<&[T]> for Value {
    fn from(items: &[T]) -> Self {
        items.iter().cloned().collect()
    }
}

impl<K: Into<String>, V: Into<Value>> FromIterator<(K, V)> for Value {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        Self::Object(entries.into_iter().collect())
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::Array(items.into_iter().map(Into::into).collect())
    }
}

macro_rules! equals {
    ($($($type:ty),+ => |$value:ident, $other:ident| $result:expr;)*) => {$($(
        impl PartialEq<$type> for Value {
            fn eq(&self, $other: &$type) -> bool {
                let $value = self;
                $result
            }
        }
    )+)*};
}

equals! {
    bool => |value, other| value.as_bool() == Some(*other);
    i8, i16, i32, i64, isize, u8, u16, u32, u64, usize => |value, other| value.as_number() == Some(&(*other).into());
    f64 => |value, other| value.as_f64() == Some(*other);
    str, &str, String => |value, other| value.as_str().is_some_and(|text| *text == other[..]);
}
