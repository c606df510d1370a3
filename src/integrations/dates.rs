//! [`Datetime`] to and from the types of chrono and jiff. A conversion that would have to drop or
//! make up a part fails.

use alloc::format;
use alloc::string::{String, ToString};

use crate::error::{Error, ErrorKind, Result};
use crate::scan::date::with_seconds;
use crate::value::Datetime;

/// Which parts a date has, or which parts a type of chrono or jiff holds.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// Only a day, as in `2026-01-31`.
    Day,
    /// A day and a time, as in `2026-01-31T09:30`.
    Local,
    /// A day, a time and an offset, as in `2026-01-31T09:30Z`.
    Instant,
}

impl Shape {
    fn of(date: &Datetime) -> Self {
        match (date.hour(), date.offset_minutes()) {
            (None, _) => Self::Day,
            (Some(_), None) => Self::Local,
            (Some(_), Some(_)) => Self::Instant,
        }
    }

    /// The words that end the sentence "This date has ...".
    fn description(self) -> &'static str {
        match self {
            Self::Day => "only a day",
            Self::Local => "a time but no offset",
            Self::Instant => "a time and an offset",
        }
    }
}

/// Returns the text of `date` in a form that chrono and jiff both parse, or an error if a type of
/// the `target` shape cannot hold it exactly. chrono needs the seconds, so `2026-01-31T09:30Z`
/// becomes `2026-01-31T09:30:00Z`.
fn text_for(date: &Datetime, target: Shape) -> Result<String> {
    let shape = Shape::of(date);
    if shape != target {
        return Err(inexact(date, shape.description()));
    }
    if !date.fits_nanoseconds() {
        return Err(inexact(date, "digits beyond nanoseconds"));
    }

    Ok(with_seconds(&date.to_string()))
}

fn inexact(date: &Datetime, what_it_has: &str) -> Error {
    Error::new(ErrorKind::InvalidValue, format!("`{date}` has {what_it_has}"))
        .with_hint("convert it to a type that has just its parts")
}

/// Implements the conversions for each `Type: Shape, "format";`. They go through text, and the
/// format string is the one that prints the type in ISO 8601.
macro_rules! conversions {
    ($($type:ty: $shape:ident, $text:expr;)*) => {$(
        impl TryFrom<&Datetime> for $type {
            type Error = Error;

            fn try_from(date: &Datetime) -> Result<Self> {
                let text = text_for(date, Shape::$shape)?;
                text.parse().map_err(|error| Error::new(ErrorKind::InvalidValue, format!("{error}")))
            }
        }

        impl TryFrom<Datetime> for $type {
            type Error = Error;

            fn try_from(date: Datetime) -> Result<Self> {
                Self::try_from(&date)
            }
        }

        /// The conversion fails for a date outside the years 0 to 9999.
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
