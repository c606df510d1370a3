//! ISO 8601 dates: reading and checking them, and converting them to and from Unix milliseconds.
//!
//! A date is `2030-01-31`, or that with a time such as `T08:15`, `T08:15:00` or `T08:15:00.25`. A
//! time may be followed by `Z` or by an offset such as `+01:00`. The calendar is the Gregorian one
//! for all years from 0000 to 9999.

use alloc::{format, string::String};

use crate::error::{Error, ErrorKind, Result, words};

const MILLIS_PER_SECOND: i64 = 1000;
const MILLIS_PER_MINUTE: i64 = 60 * MILLIS_PER_SECOND;
const MILLIS_PER_HOUR: i64 = 60 * MILLIS_PER_MINUTE;
const MILLIS_PER_DAY: i64 = 24 * MILLIS_PER_HOUR;

/// The parts of a valid date or date-time. A part that the text leaves out is zero.
#[derive(Default)]
pub(crate) struct DateParts<'a> {
    pub year: i64,
    /// The month, from 1 to 12.
    pub month: i64,
    /// The day of the month, from 1.
    pub day: i64,
    pub hour: i64,
    pub minute: i64,
    /// The second, which is 60 in a leap second.
    pub second: i64,
    /// The digits after the point of the seconds, of which there may be any number.
    pub fraction: &'a str,
    offset_hour: i64,
    offset_minute: i64,
    /// Whether the offset has a `-`.
    is_west_of_utc: bool,
}

impl<'a> DateParts<'a> {
    /// Reads all of `text` as a date. Fails if it is malformed, or is a date such as `2030-02-30`.
    pub fn parse(text: &'a str) -> Result<Self> {
        let Some(parts) = Self::split(text) else {
            return Err(invalid_date(text, "write it as `2030-01-31` or `2030-01-31T08:15:00Z`"));
        };
        match parts.broken_rule() {
            Some(rule) => Err(invalid_date(text, rule)),
            None => Ok(parts),
        }
    }

    /// Whether `text` is a valid date without a time.
    pub fn is_date_without_time(text: &str) -> bool {
        text.len() == "2030-01-31".len()
            && DateParts::split(text).is_some_and(|parts| parts.broken_rule().is_none())
    }

    /// Splits a text that has the shape of a date into its parts, without checking their ranges.
    fn split(text: &'a str) -> Option<Self> {
        let mut rest = text;
        let year = take_field(&mut rest, "", 4)?;
        let month = take_field(&mut rest, "-", 2)?;
        let day = take_field(&mut rest, "-", 2)?;
        let mut parts = Self { year, month, day, ..Self::default() };
        if rest.is_empty() {
            return Some(parts);
        }

        parts.hour = take_field(&mut rest, "T", 2)?;
        parts.minute = take_field(&mut rest, ":", 2)?;
        if let Some(second) = take_field(&mut rest, ":", 2) {
            parts.second = second;
            parts.fraction = take_fraction(&mut rest)?;
        }
        if matches!(rest, "" | "Z") {
            return Some(parts);
        }

        parts.is_west_of_utc = rest.starts_with('-');
        let sign = if parts.is_west_of_utc { "-" } else { "+" };
        parts.offset_hour = take_field(&mut rest, sign, 2)?;
        parts.offset_minute = take_field(&mut rest, ":", 2)?;
        rest.is_empty().then_some(parts)
    }

    /// The first rule of the calendar or the clock that the parts break, as a hint for the user.
    fn broken_rule(&self) -> Option<&'static str> {
        // A leap second is at 23:59:60 in UTC, which can be any hour of local time.
        let is_leap_second = self.second == 60 && self.minute == 59;

        if !(1..=12).contains(&self.month) {
            Some("months run from 01 to 12")
        } else if !(1..=days_in_month(self.year, self.month)).contains(&self.day) {
            Some("that month has no such day")
        } else if self.hour > 23 || self.minute > 59 || (self.second > 59 && !is_leap_second) {
            Some("times run from 00:00:00 to 23:59:59")
        } else if self.offset_hour > 23 || self.offset_minute > 59 {
            Some("offsets run up to 23:59")
        } else {
            None
        }
    }

    /// The offset in minutes east of UTC, such as -90 for `-01:30`.
    pub fn offset_minutes(&self) -> i64 {
        let minutes = self.offset_hour * 60 + self.offset_minute;
        if self.is_west_of_utc { -minutes } else { minutes }
    }

    /// The whole minutes since 1970-01-01T00:00Z. A date without an offset counts as UTC.
    pub fn unix_minutes(&self) -> i64 {
        let mut days = first_day_of(self.year) + self.day - 1;
        for earlier_month in 1..self.month {
            days += days_in_month(self.year, earlier_month);
        }
        (days * 24 + self.hour) * 60 + self.minute - self.offset_minutes()
    }

    /// The milliseconds since 1970-01-01T00:00Z. A date without an offset counts as UTC.
    ///
    /// Fails for what that number cannot hold: a leap second, or a fraction such as `.0005`.
    pub fn unix_millis(&self) -> Result<i64> {
        let (milli_digits, finer_digits) = self.fraction.split_at(self.fraction.len().min(3));
        if self.second == 60 || finer_digits.bytes().any(|digit| digit != b'0') {
            let message = "`time` holds whole milliseconds and no leap seconds";
            return Err(Error::new(ErrorKind::InvalidValue, message)
                .with_hint("round it, or use a `string`"));
        }

        let mut millis = self.unix_minutes() * MILLIS_PER_MINUTE + self.second * MILLIS_PER_SECOND;
        for (digit, scale) in milli_digits.bytes().zip([100, 10, 1]) {
            millis += i64::from(digit - b'0') * scale;
        }
        Ok(millis)
    }
}

/// Takes `prefix` and exactly `len` digits from the start of `rest`, and returns the value of the
/// digits. If they are not there, `rest` stays as it is.
#[inline]
fn take_field(rest: &mut &str, prefix: &str, len: usize) -> Option<i64> {
    let (digits, after) = rest.strip_prefix(prefix)?.split_at_checked(len)?;

    let mut value = 0;
    for digit in digits.bytes() {
        if !digit.is_ascii_digit() {
            return None;
        }
        value = value * 10 + i64::from(digit - b'0');
    }

    *rest = after;
    Some(value)
}

/// Takes a point and its digits from the start of `rest`, and returns the digits. They are empty
/// if there is no point. A point without digits is malformed, and gives `None`.
fn take_fraction<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let Some(after_point) = rest.strip_prefix('.') else { return Some("") };
    let len = after_point.bytes().take_while(u8::is_ascii_digit).count();
    if len == 0 {
        return None;
    }

    let (digits, after) = after_point.split_at(len);
    *rest = after;
    Some(digits)
}

#[cold]
fn invalid_date(text: &str, hint: &'static str) -> Error {
    let message = format!("{} is not a valid date", words::in_backticks(text));
    Error::new(ErrorKind::InvalidValue, message).with_hint(hint)
}

fn days_in_month(year: i64, month: i64) -> i64 {
    const DAYS_OUTSIDE_FEBRUARY: i64 = 365 - 28;
    match month {
        2 => first_day_of(year + 1) - first_day_of(year) - DAYS_OUTSIDE_FEBRUARY,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The Unix day of January 1 of `year`, which must not be negative: 0 for 1970, and 365 for 1971.
fn first_day_of(year: i64) -> i64 {
    const DAYS_FROM_YEAR_0_TO_1970: i64 = 719_528;
    debug_assert!(year >= 0);

    // Every fourth year is a leap year, except every 100th, except every 400th. The divisions
    // round up because the year 0 is one.
    let earlier_leap_years = (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
    year * 365 + earlier_leap_years - DAYS_FROM_YEAR_0_TO_1970
}

/// The year, month and day of a Unix day that is not before the year 0.
fn calendar_date(unix_day: i64) -> (i64, i64, i64) {
    // No year has more than 366 days, so this estimate is never too late.
    let mut year = (unix_day - first_day_of(0)) / 366;
    while first_day_of(year + 1) <= unix_day {
        year += 1;
    }

    let mut month = 1;
    let mut day = unix_day - first_day_of(year) + 1;
    while day > days_in_month(year, month) {
        day -= days_in_month(year, month);
        month += 1;
    }
    (year, month, day)
}

/// Writes Unix milliseconds as RFC 3339 text in UTC: 1500 is `1970-01-01T00:00:01.500Z`, and a
/// whole second has no fraction. Fails if the year does not fit in four digits.
pub(crate) fn time_text(millis: i64) -> Result<String> {
    let unix_day = millis.div_euclid(MILLIS_PER_DAY);
    if !(first_day_of(0)..first_day_of(10_000)).contains(&unix_day) {
        let message = format!("the time {millis} lies outside the years 0000 to 9999");
        return Err(Error::new(ErrorKind::InvalidValue, message).with_hint("read it as an integer"));
    }
    let (year, month, day) = calendar_date(unix_day);

    let since_midnight = millis.rem_euclid(MILLIS_PER_DAY);
    let hour = since_midnight / MILLIS_PER_HOUR;
    let minute = since_midnight / MILLIS_PER_MINUTE % 60;
    let second = since_midnight / MILLIS_PER_SECOND % 60;
    let fraction = match since_midnight % MILLIS_PER_SECOND {
        0 => String::new(),
        thousandths => format!(".{thousandths:03}"),
    };
    Ok(format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}Z"))
}

/// The Unix milliseconds of a date, if [`time_text`] turns them back into the very same text.
/// That holds for `2030-01-31T00:00:00Z`, but not for `2030-01-31`.
pub(crate) fn exact_millis(text: &str) -> Option<i64> {
    let millis = DateParts::parse(text).ok()?.unix_millis().ok()?;
    (time_text(millis).ok()? == text).then_some(millis)
}

/// Returns a valid date with the seconds that it may leave out, but that other crates and formats
/// require. `2030-01-31T08:15Z` becomes `2030-01-31T08:15:00Z`, and a day without a time stays.
#[cfg(any(feature = "chrono", feature = "jiff", feature = "schema"))]
pub fn with_seconds(date: &str) -> String {
    const MINUTES_END: usize = "2030-01-31T08:15".len();

    match date.split_at_checked(MINUTES_END) {
        Some((to_minutes, zone)) if !zone.starts_with(':') => [to_minutes, ":00", zone].concat(),
        _ => date.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::{DateParts, exact_millis, time_text};

    #[test]
    fn each_form_gives_its_instant() {
        for (text, millis) in [
            ("1970-01-02", 86_400_000),
            ("1970-01-01T00:01", 60_000),
            ("1970-01-01T00:00:01.5Z", 1500),
            ("1970-01-01T01:00:00.250000+01:00", 250),
            ("1970-01-01T00:00-01:30", 5_400_000),
            ("2000-03-01", 951_868_800_000),
        ] {
            assert_eq!(DateParts::parse(text).unwrap().unix_millis().unwrap(), millis, "{text}");
        }
    }

    #[test]
    fn malformed_and_impossible_dates_are_rejected() {
        for day in ["2030-1-31", "2030-13-01", "2030-04-31", "1900-02-29", "2030-01-31Z"] {
            assert!(DateParts::parse(day).is_err(), "{day}");
        }
        for time in ["", "08", "24:00", "08:15.5", "08:15:60", "08:15:00.", "08:15+01", "08:15Z0"] {
            assert!(DateParts::parse(&alloc::format!("2030-01-31T{time}")).is_err(), "{time}");
        }
    }

    #[test]
    fn milliseconds_hold_no_leap_second_and_no_finer_fraction() {
        for text in ["2016-12-31T23:59:60Z", "2030-01-31T08:15:00.0005Z"] {
            assert!(DateParts::parse(text).unwrap().unix_millis().is_err(), "{text}");
        }
    }

    #[test]
    fn milliseconds_are_written_for_the_years_of_four_digits() {
        let first = exact_millis("0000-01-01T00:00:00Z").unwrap();
        let last = exact_millis("9999-12-31T23:59:59.999Z").unwrap();
        assert!(time_text(first - 1).is_err());
        assert!(time_text(last + 1).is_err());
        assert_eq!(time_text(-1).unwrap(), "1969-12-31T23:59:59.999Z");
        assert_eq!(exact_millis("2030-01-31"), None);
    }
}
