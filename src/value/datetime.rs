//! [`Datetime`], a date that keeps the text it was written as.
//!
//! `scan::date` has the grammar and the calendar. The text is checked once, when the date is made,
//! and each accessor parses it again, which keeps a `Value` small.

use alloc::boxed::Box;
use core::{cmp::Ordering, fmt, iter, str::FromStr};

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::{Serialize, Serializer};

use crate::error::{Error, Result};
use crate::scan::date::{DateParts, time_text};
use crate::ser::marker;

/// How many digits of a fraction of a second make up whole nanoseconds.
const NANOSECOND_DIGITS: usize = 9;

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
    /// Returns the text of the date, as it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The fields of the text. Those that are not written are zero.
    fn parts(&self) -> DateParts<'_> {
        let parts = DateParts::parse(&self.0);
        debug_assert!(parts.is_ok(), "a `Datetime` holds only valid text");
        parts.unwrap_or_default()
    }

    /// The fields of the text, if it has a time of day.
    fn parts_with_time(&self) -> Option<DateParts<'_>> {
        self.0.contains('T').then(|| self.parts())
    }

    /// Whether the text ends in `Z` or `±hh:mm`.
    fn has_offset(&self) -> bool {
        // The hyphens of the date itself are not signs.
        let after_date = &self.0["YYYY-MM-DD".len()..];
        after_date.contains(['Z', '+', '-'])
    }

    /// Returns the year, from 0 to 9999.
    pub fn year(&self) -> u16 {
        self.parts().year as u16
    }

    /// Returns the month, from 1 to 12.
    pub fn month(&self) -> u8 {
        self.parts().month as u8
    }

    /// Returns the day of the month, from 1 to 31.
    pub fn day(&self) -> u8 {
        self.parts().day as u8
    }

    /// Returns the hour, if the date has a time.
    pub fn hour(&self) -> Option<u8> {
        Some(self.parts_with_time()?.hour as u8)
    }

    /// Returns the minute, if the date has a time.
    pub fn minute(&self) -> Option<u8> {
        Some(self.parts_with_time()?.minute as u8)
    }

    /// Returns the second, if the date has a time. It is 0 if it is not written, and 60 in a leap
    /// second.
    pub fn second(&self) -> Option<u8> {
        Some(self.parts_with_time()?.second as u8)
    }

    /// Returns the fraction of the second in nanoseconds, if the date has a time. Digits after the
    /// ninth are dropped.
    pub fn nanosecond(&self) -> Option<u32> {
        let fraction = self.parts_with_time()?.fraction;
        let padded = fraction.bytes().chain(iter::repeat(b'0'));

        let mut nanoseconds = 0;
        for digit in padded.take(NANOSECOND_DIGITS) {
            nanoseconds = nanoseconds * 10 + u32::from(digit - b'0');
        }
        Some(nanoseconds)
    }

    /// Returns how many minutes the time is ahead of UTC, if the date has an offset. `Z` gives 0.
    pub fn offset_minutes(&self) -> Option<i16> {
        self.has_offset().then(|| self.parts().offset_minutes() as i16)
    }

    /// Compares the moments that two dates stand for. Returns `None` if either has no offset, since
    /// it then names no single moment.
    ///
    /// ```
    /// let lisbon: nesl::Datetime = "2030-01-31T23:30Z".parse()?;
    /// let berlin: nesl::Datetime = "2030-02-01T00:15+01:00".parse()?;
    /// assert!(lisbon < berlin);
    /// assert!(lisbon.cmp_instant(&berlin).unwrap().is_gt());
    /// # Ok::<(), nesl::Error>(())
    /// ```
    pub fn cmp_instant(&self, other: &Self) -> Option<Ordering> {
        Some(self.instant()?.cmp(&other.instant()?))
    }

    /// A key that orders dates by their moment: the minute in UTC, the second and the fraction.
    ///
    /// The second is apart from the minute so that a leap second comes before the next minute.
    /// Without trailing zeros, fractions of any length compare as text does.
    fn instant(&self) -> Option<(i64, i64, &str)> {
        if !self.has_offset() {
            return None;
        }
        let parts = self.parts();
        Some((parts.unix_minutes(), parts.second, parts.fraction.trim_end_matches('0')))
    }

    /// Whether a type that counts nanoseconds can hold the fraction without loss.
    #[cfg(any(feature = "chrono", feature = "jiff"))]
    pub(crate) fn fits_nanoseconds(&self) -> bool {
        self.parts().fraction.trim_end_matches('0').len() <= NANOSECOND_DIGITS
    }

    /// The date in UTC of a Para `time`. Fails outside the years 0 to 9999.
    pub(crate) fn from_millis(millis: i64) -> Result<Self> {
        time_text(millis).map(|text| Self(text.into()))
    }
}

/// Parses a date in the form that [`Datetime`] describes, and checks it against the calendar.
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
        // Our own writers have a syntax for dates. To any other serializer it is a string.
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

#[cfg(test)]
mod tests {
    use super::*;

    fn date(text: &str) -> Datetime {
        text.parse().unwrap()
    }

    #[test]
    fn a_fraction_is_padded_or_cut_to_nanoseconds() {
        assert_eq!(date("2030-01-31T00:00:00.5").nanosecond(), Some(500_000_000));
        assert_eq!(date("2030-01-31T00:00:00.1234567899").nanosecond(), Some(123_456_789));
        assert_eq!(date("2030-01-31").nanosecond(), None);
    }

    #[test]
    fn instants_compare_by_the_value_of_their_fractions() {
        let half = date("2030-01-31T12:00:00.5Z");
        assert_eq!(half.cmp_instant(&date("2030-01-31T11:00:00.500-01:00")), Some(Ordering::Equal));
        assert_eq!(half.cmp_instant(&date("2030-01-31T12:00:00.49Z")), Some(Ordering::Greater));
        assert_eq!(half.cmp_instant(&date("2030-01-31T12:00:00.5")), None);
    }
}
