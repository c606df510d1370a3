//! [`Datetime`] to and from the types of chrono and jiff. A conversion that would have to drop or
//! make up a part fails.

use alloc::{format, string::ToString};

use crate::error::{Error, ErrorKind, Result};
use crate::value::Datetime;

/// Which parts a type has.
#[derive(PartialEq)]
enum Parts {
    Day,
    Local,
    Instant,
}

/// The text in the form that the other crates parse, if it has just these parts.
fn text_with(date: &Datetime, parts: &Parts) -> Result<alloc::string::String> {
    let (own, what) = match (date.hour(), date.offset_minutes()) {
        (None, _) => (Parts::Day, "only a day"),
        (_, None) => (Parts::Local, "a time but no offset"),
        _ => (Parts::Instant, "a time and an offset"),
    };
    if own != *parts || !date.fits_nanoseconds() {
        let what = if own == *parts { "digits beyond nanoseconds" } else { what };
        return Err(Error::new(ErrorKind::InvalidValue, format!("`{date}` has {what}"))
            .with_hint("convert it to a type that has just its parts"));
    }
    let mut text = date.to_string();
    if own != Parts::Day && !text[16..].starts_with(':') {
        text.insert_str(16, ":00");
    }
    Ok(text)
}

macro_rules! conversions {
    ($($type:ty: $parts:ident, $text:expr;)*) => {$(
        impl TryFrom<&Datetime> for $type {
            type Error = Error;

            fn try_from(date: &Datetime) -> Result<Self> {
                text_with(date, &Parts::$parts)?.parse().map_err(|error| Error::new(ErrorKind::InvalidValue, format!("{error}")))
            }
        }

        impl TryFrom<Datetime> for $type {
            type Error = Error;

            fn try_from(date: Datetime) -> Result<Self> {
                Self::try_from(&date)
            }
        }

        /// It fails outside the years 0 to 9999.
        impl TryFrom<$type> for Datetime {
            type Error = Error;

            fn try_from(other: $type) -> Result<Self> {
                format!($text, other).parse()
            }
        }
    )*};
}

#[cfg(feature = "chrono")]
conversions! {
    chrono::NaiveDate: Day, "{:?}";
    chrono::NaiveDateTime: Local, "{:?}";
    chrono::DateTime<chrono::FixedOffset>: Instant, "{:?}";
    chrono::DateTime<chrono::Utc>: Instant, "{:?}";
}

#[cfg(feature = "jiff")]
conversions! {
    jiff::civil::Date: Day, "{}";
    jiff::civil::DateTime: Local, "{}";
    jiff::Timestamp: Instant, "{}";
}
