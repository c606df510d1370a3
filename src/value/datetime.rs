use alloc::boxed::Box;
use core::{fmt, str::FromStr};

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::{Serialize, Serializer};

use crate::error::{Error, Result};
use crate::scan::date::{Parts, time_text};
use crate::ser::marker;

/// An ISO 8601 date or date-time that has been checked against the calendar.
///
/// The form is `YYYY-MM-DD`, then optionally `Thh:mm[:ss[.fraction]]`, then optionally `Z` or
/// `±hh:mm`. It keeps its text, and two are equal when their texts are. NESL writes it with `d:`
/// and Para as `time`; to every other format and crate it is a string. For arithmetic, read into a
/// type of chrono or jiff instead.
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

    pub(crate) fn from_millis(millis: i64) -> Result<Self> {
        time_text(millis).map(|text| Self(text.into()))
    }
}

impl FromStr for Datetime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Parts::parse(text).map(|_| Self(text.into()))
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
