use alloc::boxed::Box;
use core::{cmp::Ordering, fmt, str::FromStr};

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::{Serialize, Serializer};

use crate::error::{Error, Result};
use crate::scan::date::{DateParts, time_text};
use crate::ser::marker;

/// An ISO 8601 date or date-time that has been checked against the calendar.
///
/// The form is `YYYY-MM-DD`, then optionally `Thh:mm[:ss[.fraction]]`, then optionally `Z` or
/// `±hh:mm`. It keeps its text: `==` and `Ord` compare that, and
/// [`cmp_instant`](Self::cmp_instant) compares moments. NESL writes it with `d:` and Para as `time`;
/// to every other format and crate it is a string. For arithmetic, the features `chrono` and `jiff`
/// convert it to and from their types with `TryFrom`.
///
/// ```
/// let day: nesl::Datetime = "2028-02-29".parse()?;
/// assert_eq!(nesl::to_string(&[&day])?, "[d:2028-02-29]\n");
/// assert_eq!(serde_json::to_string(&day).unwrap(), r#""2028-02-29""#);
/// assert!("2027-02-29".parse::<nesl::Datetime>().is_err());
/// # Ok::<(), nesl::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Datetime(Box<str>);

impl Datetime {
    /// The text, as it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    fn parts(&self) -> DateParts<'_> {
        DateParts::parse(&self.0).unwrap_or_default()
    }

    fn time<T>(&self, part: impl FnOnce(DateParts<'_>) -> T) -> Option<T> {
        self.0.contains('T').then(|| part(self.parts()))
    }

    /// The year, from 0 to 9999.
    pub fn year(&self) -> u16 {
        self.parts().year as u16
    }

    /// The month, from 1.
    pub fn month(&self) -> u8 {
        self.parts().month as u8
    }

    /// The day of the month, from 1.
    pub fn day(&self) -> u8 {
        self.parts().day as u8
    }

    /// The hour, if it has a time.
    pub fn hour(&self) -> Option<u8> {
        self.time(|parts| parts.hour as u8)
    }

    /// The minute, if it has a time.
    pub fn minute(&self) -> Option<u8> {
        self.time(|parts| parts.minute as u8)
    }

    /// The second, if it has a time. It is 0 if it is not written, and 60 in a leap second.
    pub fn second(&self) -> Option<u8> {
        self.time(|parts| parts.second as u8)
    }

    /// The first nine digits of the second's fraction, if it has a time.
    pub fn nanosecond(&self) -> Option<u32> {
        self.time(|parts| {
            parts
                .fraction
                .bytes()
                .chain([b'0'; 9])
                .take(9)
                .fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'))
        })
    }

    /// How many minutes it is ahead of UTC, if it says so.
    pub fn offset_minutes(&self) -> Option<i16> {
        self.0[10..].contains(['Z', '+', '-']).then(|| self.parts().offset() as i16)
    }

    /// Compares two moments. Without an offset, a date is none, and so gives `None`.
    ///
    /// ```
    /// let lisbon: nesl::Datetime = "2030-01-31T23:30Z".parse()?;
    /// let berlin: nesl::Datetime = "2030-02-01T00:15+01:00".parse()?;
    /// assert!(lisbon < berlin);
    /// assert!(lisbon.cmp_instant(&berlin).unwrap().is_gt());
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn cmp_instant(&self, other: &Self) -> Option<Ordering> {
        let [a, b] = [self, other].map(|date| {
            let parts = date.offset_minutes().map(|_| date.parts())?;
            Some((parts.minutes(), parts.second, parts.fraction.trim_end_matches('0')))
        });
        Some(a?.cmp(&b?))
    }

    #[cfg(any(feature = "chrono", feature = "jiff"))]
    pub(crate) fn fits_nanoseconds(&self) -> bool {
        self.parts().fraction.trim_end_matches('0').len() <= 9
    }

    pub(crate) fn from_millis(millis: i64) -> Result<Self> {
        time_text(millis).map(|text| Self(text.into()))
    }
}

impl FromStr for Datetime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        DateParts::parse(text).map(|_| Self(text.into()))
    }
}

impl fmt::Display for Datetime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Debug for Datetime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Datetime({self})")
    }
}

impl Serialize for Datetime {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if marker::is_ours::<S::Error>() {
            serializer.serialize_newtype_struct(marker::DATETIME, self.as_str())
        } else {
            serializer.serialize_str(self.as_str())
        }
    }
}

impl<'de> Deserialize<'de> for Datetime {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct DatetimeVisitor;

        impl Visitor<'_> for DatetimeVisitor {
            type Value = Datetime;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an ISO 8601 date")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Datetime, E> {
                text.parse().map_err(|_| E::invalid_value(de::Unexpected::Str(text), &self))
            }
        }

        deserializer.deserialize_str(DatetimeVisitor)
    }
}
