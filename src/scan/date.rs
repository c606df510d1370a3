//! ISO 8601 dates, and the calendar that they are checked against.

use alloc::{format, string::String};

use crate::error::{Error, ErrorKind, Result, words};

const DAY: i64 = 86_400_000;

/// The parts of a valid date or date-time. What the text leaves out is zero.
#[derive(Default)]
pub(crate) struct DateParts<'a> {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    pub hour: i64,
    pub minute: i64,
    pub second: i64,
    pub fraction: &'a str,
    offset_hour: i64,
    offset_minute: i64,
    west: bool,
}

impl<'a> DateParts<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let invalid = |hint: &str| {
            Error::new(
                ErrorKind::InvalidValue,
                format!("{} is not a valid date", words::in_backticks(text)),
            )
            .with_hint(hint)
        };
        let fields = Self::split(text)
            .ok_or_else(|| invalid("write it as `2030-01-31` or `2030-01-31T08:15:00Z`"))?;
        fields.fault().map_or(Ok(fields), |fault| Err(invalid(fault)))
    }

    /// Whether a text is a date without a time.
    pub fn is_day(text: &str) -> bool {
        text.len() == 10 && DateParts::split(text).is_some_and(|parts| parts.fault().is_none())
    }

    fn split(text: &'a str) -> Option<Self> {
        let mut rest = text;
        let mut field = |prefix: &str, len: usize| {
            let (digits, after) = rest.strip_prefix(prefix)?.split_at_checked(len)?;
            let value = digits.bytes().try_fold(0, |sum, digit| {
                digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'))
            })?;
            rest = after;
            Some(value)
        };
        let (year, month, day) = (field("", 4)?, field("-", 2)?, field("-", 2)?);
        let mut fields = Self { year, month, day, ..Self::default() };
        let Some(hour) = field("T", 2) else { return rest.is_empty().then_some(fields) };
        (fields.hour, fields.minute) = (hour, field(":", 2)?);
        if let Some(second) = field(":", 2) {
            fields.second = second;
            if let Some(after) = rest.strip_prefix('.') {
                let len = after.bytes().take_while(u8::is_ascii_digit).count();
                (fields.fraction, rest) = after.split_at_checked(len).filter(|_| len > 0)?;
            }
        }
        let digit = |byte: &u8| byte.is_ascii_digit().then(|| i64::from(byte - b'0'));
        match rest.as_bytes() {
            b"" | b"Z" => {}
            [sign @ (b'+' | b'-'), h1, h2, b':', m1, m2] => {
                fields.west = *sign == b'-';
                fields.offset_hour = digit(h1)? * 10 + digit(h2)?;
                fields.offset_minute = digit(m1)? * 10 + digit(m2)?;
            }
            _ => return None,
        }
        Some(fields)
    }

    fn fault(&self) -> Option<&'static str> {
        let leap_second = self.second == 60 && self.minute == 59;
        if !(1..=12).contains(&self.month) {
            Some("months run from 01 to 12")
        } else if !(1..=days_in_month(self.year, self.month)).contains(&self.day) {
            Some("that month has no such day")
        } else if self.hour > 23 || self.minute > 59 || (self.second > 59 && !leap_second) {
            Some("times run from 00:00:00 to 23:59:59")
        } else if self.offset_hour > 23 || self.offset_minute > 59 {
            Some("offsets run up to 23:59")
        } else {
            None
        }
    }

    /// Minutes east of UTC.
    pub fn offset(&self) -> i64 {
        (self.offset_hour * 60 + self.offset_minute) * if self.west { -1 } else { 1 }
    }

    /// Unix minutes, taking no zone as UTC.
    pub fn minutes(&self) -> i64 {
        let earlier_months = (1..self.month).map(|month| days_in_month(self.year, month));
        let days = days_before(self.year) + earlier_months.sum::<i64>() + self.day - 1;
        (days * 24 + self.hour) * 60 + self.minute - self.offset()
    }

    /// Unix milliseconds, taking no zone as UTC.
    pub fn millis(&self) -> Result<i64> {
        let (kept, finer) = self.fraction.split_at(self.fraction.len().min(3));
        if self.second == 60 || finer.bytes().any(|digit| digit != b'0') {
            return Err(Error::new(
                ErrorKind::InvalidValue,
                "`time` holds whole milliseconds and no leap seconds",
            )
            .with_hint("round it, or use a `string`"));
        }
        let millis =
            kept.bytes().zip([100, 10, 1]).map(|(digit, scale)| i64::from(digit - b'0') * scale);
        Ok((self.minutes() * 60 + self.second) * 1000 + millis.sum::<i64>())
    }
}

fn days_in_month(year: i64, month: i64) -> i64 {
    match month {
        2 => days_before(year + 1) - days_before(year) - 337,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// The days from 1970 to the start of a year from 0 on.
fn days_before(year: i64) -> i64 {
    let leap_years = (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
    year * 365 + leap_years - 719_528
}

/// Unix milliseconds as RFC 3339 text in UTC.
pub(crate) fn time_text(millis: i64) -> Result<String> {
    let (days, time) = (millis.div_euclid(DAY), millis.rem_euclid(DAY));
    if !(days_before(0)..days_before(10_000)).contains(&days) {
        let message = format!("the time {millis} lies outside the years 0000 to 9999");
        return Err(Error::new(ErrorKind::InvalidValue, message).with_hint("read it as an integer"));
    }
    let mut year = (days - days_before(0)) / 366;
    while days_before(year + 1) <= days {
        year += 1;
    }
    let (mut month, mut day) = (1, days - days_before(year) + 1);
    while day > days_in_month(year, month) {
        day -= days_in_month(year, month);
        month += 1;
    }
    let (hour, minute, second) = (time / 3_600_000, time / 60_000 % 60, time / 1000 % 60);
    let fraction = if time % 1000 == 0 { String::new() } else { format!(".{:03}", time % 1000) };
    Ok(format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}Z"))
}

/// The milliseconds of a date, if they turn back into the very same text.
pub(crate) fn exact_millis(text: &str) -> Option<i64> {
    let millis = DateParts::parse(text).ok()?.millis().ok()?;
    (time_text(millis).ok()? == text).then_some(millis)
}
