//! The warning about a date, range or phone number without quotes, in a format that has arithmetic.

use alloc::vec::Vec;

use super::{AsciiSearch, Node, Tag};
use crate::error::{Error, ErrorKind, format, words};
use crate::scan::date::DateParts;

/// An operation that is longer than this is no date or range. In a chain such as `1-2-3-…` each
/// operation holds all earlier ones, so searching all would take quadratic time.
const MAX_LEN: usize = 40;

/// Warns if `operation` is integers with only `-` or `/` between them, as `8000-8080` is, which are
/// hardly meant as a calculation.
pub(crate) fn joined_numbers(operation: Node<'_>) -> Option<Error> {
    let reading = unmeant_reading(short_text(operation)?)?;
    // `1-2-3` is two operations, and only the outer one gets a warning.
    if let Some(parent) = operation.parent()
        && parent.tag() == Tag::Operation
        && short_text(parent).is_none_or(|text| unmeant_reading(text).is_some())
    {
        return None;
    }

    let message = format!("{} is read as {reading}", words::in_backticks(operation.text()));
    let hint = if DateParts::is_date_without_time(operation.text()) {
        "put a date in double quotes, or spaces around each `-` to subtract"
    } else {
        "put text in double quotes, or spaces around each operator to calculate"
    };
    Some(Error::new(ErrorKind::UnmeantOperator, message).with_hint(hint).at(operation.span()))
}

fn short_text(node: Node<'_>) -> Option<&str> {
    (node.span().len() <= MAX_LEN).then(|| node.text())
}

/// What `text` is read as, if it looks like a date, a range or a phone number.
fn unmeant_reading(text: &str) -> Option<&'static str> {
    if let Some(numbers) = integers_joined_by("-", text) {
        let is_text = match numbers[..] {
            // A range goes upwards and `2030-10` is a month, but `10-3` may well be a subtraction.
            [first, second] => {
                let is_month = text.len() == "2030-10".len() && first >= 1900 && second <= 12;
                first < second || is_month
            }
            _ => numbers.len() > 2,
        };
        return is_text.then_some("a subtraction");
    }

    // `3600/60/60` is a calculation, since neither `31/1/2030` nor `2030/1/31` has its form.
    let is_date = matches!(
        integers_joined_by("/", text)?[..],
        [1..=31, 1..=31, 1900..=2999] | [1900..=2999, 1..=12, 1..=31]
    );
    is_date.then_some("a division")
}

fn integers_joined_by(operator: &'static str, text: &str) -> Option<Vec<u64>> {
    let mut numbers = Vec::new();
    for digits in text.split_any(operator) {
        // `parse` would accept a `+`.
        if digits.starts_with('+') {
            return None;
        }
        numbers.push(digits.parse().ok()?);
    }
    Some(numbers)
}

#[cfg(test)]
mod tests {
    use super::unmeant_reading;

    #[test]
    fn dates_and_ranges_are_told_from_calculations() {
        for text in ["8000-8080", "2030-10", "2030-1-31", "1-800-555", "31/1/2030", "2030/1/31"] {
            assert!(unmeant_reading(text).is_some(), "{text}");
        }
        for text in ["10-3", "1 - 2", "a-1", "1/2", "3600/60/60", "1-2*3"] {
            assert_eq!(unmeant_reading(text), None, "{text}");
        }
    }
}
