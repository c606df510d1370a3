//! [`Number`], the public face of the scanner's [`Num`]. It also remembers if it was a Para `time`.

use alloc::format;
use core::hash::{Hash, Hasher};
use core::{fmt, str::FromStr};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Datetime, Value};
use crate::error::{Error, ErrorKind, words};
use crate::scan::number::{self, Num, Packed};
use crate::ser::marker;

/// An integer of up to 128 bits, or a finite float. An integer never equals a float.
///
/// ```
/// let number: nesl::Number = "80".parse()?;
/// assert_eq!(number.as_u64(), Some(80));
/// assert_ne!(Some(number), nesl::Number::from_f64(80.0));
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Number(Repr);

/// The contents of a [`Number`]. A flag beside the `Num` would make every `Value` a word larger.
#[derive(Clone, Copy)]
enum Repr {
    Ordinary(Num),
    /// A Para `time` in milliseconds. It is an integer, but a date to targets that ask for one.
    Time(i64),
}

impl Number {
    /// Wraps a number, which must be finite.
    #[inline]
    pub(crate) fn new(value: Num) -> Self {
        Self(Repr::Ordinary(value))
    }

    /// A Para `time`, in milliseconds since the start of 1970.
    pub(crate) fn time(millis: i64) -> Self {
        Self(Repr::Time(millis))
    }

    /// The milliseconds, if this is a Para `time`.
    pub(crate) fn millis(&self) -> Option<i64> {
        match self.0 {
            Repr::Time(millis) => Some(millis),
            Repr::Ordinary(_) => None,
        }
    }

    /// The numeric value. That of a `time` is its milliseconds.
    #[inline]
    pub(crate) fn num(&self) -> Num {
        match self.0 {
            Repr::Ordinary(value) => value,
            Repr::Time(millis) => millis.into(),
        }
    }

    /// Creates a float. Returns `None` for NaN and the infinities.
    #[inline]
    pub fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then(|| Self::new(Num::F64(value)))
    }

    /// Creates an integer.
    ///
    /// This always returns `Some`. The signature is that of serde_json.
    pub fn from_i128(value: i128) -> Option<Self> {
        Some(value.into())
    }

    /// Creates an integer.
    ///
    /// This always returns `Some`. The signature is that of serde_json.
    pub fn from_u128(value: u128) -> Option<Self> {
        Some(value.into())
    }

    /// Returns whether the number is an integer in the range of `i64`.
    pub fn is_i64(&self) -> bool {
        self.as_i64().is_some()
    }

    /// Returns whether the number is an integer in the range of `u64`.
    pub fn is_u64(&self) -> bool {
        self.as_u64().is_some()
    }

    /// Returns whether the number is a float. An integer is not one.
    pub fn is_f64(&self) -> bool {
        matches!(self.num(), Num::F64(_))
    }

    /// Returns the number, if it is an integer in the range of `i64`.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_i128()?.try_into().ok()
    }

    /// Returns the number, if it is an integer in the range of `u64`.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_i128()?.try_into().ok()
    }

    /// Returns the number, if it is an integer in the range of `i128`.
    pub fn as_i128(&self) -> Option<i128> {
        self.num().to_i128()
    }

    /// Returns the number, if it is an integer in the range of `u128`.
    pub fn as_u128(&self) -> Option<u128> {
        match self.num() {
            Num::U128(Packed(value)) => Some(value),
            // Every other integer fits an `i128`.
            _ => self.as_i128()?.try_into().ok(),
        }
    }

    /// Returns the nearest float.
    ///
    /// This always returns `Some`. The signature is that of serde_json.
    pub fn as_f64(&self) -> Option<f64> {
        Some(self.num().to_f64())
    }

    /// Returns the date in UTC, if the number was read from a Para `time` in the years 0 to 9999.
    pub fn as_datetime(&self) -> Option<Datetime> {
        Datetime::from_millis(self.millis()?).ok()
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.num() == other.num()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Adding zero turns -0.0 into the 0.0 that it equals.
        let float = self.num().to_f64() + 0.0;
        (self.is_f64(), self.as_i128(), float.to_bits()).hash(state);
    }
}

/// Parses a number in JSON's grammar.
impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if !number::is_json(text) {
            let message = format!("{} is not a number", words::in_backticks(text));
            return Err(Error::new(ErrorKind::Syntax, message));
        }
        Num::parse(text).map(Self::new)
    }
}

/// Implements `From` for integer types whose every value fits an `i128`.
macro_rules! from_integers {
    ($($type:ty)*) => {$(
        impl From<$type> for Number {
            fn from(value: $type) -> Self {
                Self::new((value as i128).into())
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 usize);

impl From<u128> for Number {
    fn from(value: u128) -> Self {
        Self::new(value.into())
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.num().with_text(|text| f.write_str(text))
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Number {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Our own writers keep a `time` as one. To any other serializer it is an integer.
        if let Some(millis) = self.millis()
            && marker::is_ours::<S::Error>()
        {
            return serializer.serialize_newtype_struct(marker::TIME, &millis);
        }

        match self.num() {
            Num::U64(value) => serializer.serialize_u64(value),
            Num::I64(value) => serializer.serialize_i64(value),
            Num::U128(Packed(value)) => serializer.serialize_u128(value),
            Num::I128(Packed(value)) => serializer.serialize_i128(value),
            Num::F64(value) => serializer.serialize_f64(value),
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Number(number) => Ok(number),
            other => Err(de::Error::invalid_type(other.unexpected(), &"a number")),
        }
    }
}

#[cfg(test)]
mod tests {
    use core::hash::BuildHasher;

    use super::*;

    #[test]
    fn equal_numbers_have_equal_hashes() {
        let hasher = hashbrown::DefaultHashBuilder::default();
        let zeros = [0.0, -0.0].map(|zero| Number::from_f64(zero).unwrap());
        let fives = [Number::time(5), Number::from(5u128)];
        for [left, right] in [zeros, fives] {
            assert_eq!(left, right);
            assert_eq!(hasher.hash_one(left), hasher.hash_one(right));
        }
    }
}
