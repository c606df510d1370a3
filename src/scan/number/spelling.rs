//! Hints for a number that is spelled as in another language. Only errors use them, so nothing
//! here decides what a text means.

use alloc::{format, string::String};
use core::ops::Range;

use super::is_json;
use crate::error::{Error, words};
use crate::scan;

/// What to write in place of a number that JSON's grammar does not allow.
#[derive(Debug, PartialEq)]
pub(crate) enum Respelled {
    /// The one thing that the text can mean, which is safe as an automatic fix: `0.5` for `.5`,
    /// and `1000` for `1_000`.
    Surely(String),
    /// The choices in words, such as "`255` for the number" for `0xff`. The text may also be meant
    /// as a string, as the postal code `01234` or the dialling code `+49` is.
    Perhaps(String),
}

/// Finds JSON's spelling of `text`. Returns `None` if it has that already, or is not a number.
#[cold]
pub(crate) fn respelled(text: &str) -> Option<Respelled> {
    let sign = if text.starts_with('-') { "-" } else { "" };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let digits = without_digit_separators(unsigned);

    let number = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => parse_in_radix(&digits[2..], 16)?,
        [b'0', b'o', ..] => parse_in_radix(&digits[2..], 8)?,
        [b'0', b'b', ..] => parse_in_radix(&digits[2..], 2)?,
        [b'0', b'0'..=b'9', ..] => {
            // `0644` is octal in C, and a padded decimal number elsewhere.
            let decimal = parse_in_radix(&digits, 10)?;
            if let Some(octal) = parse_in_radix(&digits, 8)
                && octal != decimal
            {
                return Some(Respelled::Perhaps(format!(
                    "`{sign}{decimal}` if it is decimal, `{sign}{octal}` if it is octal"
                )));
            }
            decimal
        }
        _ => return respelled_decimal(text, sign, &digits),
    };
    Some(Respelled::Perhaps(format!("`{sign}{number}` for the number")))
}

/// Respells a decimal `text` such as `+1`, `.5` or `1_000.`, of which `sign` and `digits` are the
/// parts without any `+` and separators.
fn respelled_decimal(text: &str, sign: &str, digits: &str) -> Option<Respelled> {
    let zero_before = if digits.starts_with('.') { "0" } else { "" };
    let zero_after = if digits.ends_with('.') { "0" } else { "" };
    let json = format!("{sign}{zero_before}{digits}{zero_after}");
    if digits == "." || json == text || !is_json(&json) {
        return None;
    }

    if text.starts_with('+') || !has_only_thousands_separators(text) {
        Some(Respelled::Perhaps(format!("`{json}` for the number")))
    } else {
        Some(Respelled::Surely(json))
    }
}

/// Whether the underscores of a decimal `text`, if it has any, part it into groups of three digits
/// from the point outward, as in `12_345.678_9`. With other groups, such as those of `2024_01`, it
/// may as well be a name or a date.
fn has_only_thousands_separators(text: &str) -> bool {
    const GROUP_LEN: usize = 3;
    let bytes = text.as_bytes();
    let is_in_run = |byte: &u8| byte.is_ascii_digit() || *byte == b'_';

    let start = usize::from(text.starts_with('-'));
    let mut point = start;
    while bytes.get(point).is_some_and(is_in_run) {
        point += 1;
    }
    let mut end = point;
    if bytes.get(point) == Some(&b'.') {
        end += 1;
        while bytes.get(end).is_some_and(is_in_run) {
            end += 1;
        }
    }

    for part in [start..point, end.min(point + 1)..end] {
        let is_grouped = bytes[part.clone()].contains(&b'_');
        for at in part {
            let is_between_groups = at.abs_diff(point) % (GROUP_LEN + 1) == 0;
            if is_grouped && (bytes[at] == b'_') != is_between_groups {
                return false;
            }
        }
    }
    // An exponent has no groups.
    !bytes[end..].contains(&b'_')
}

/// Removes the underscores of `1_000`. If one does not stand between digits, as in `1__0` or
/// `1_`, all are kept.
fn without_digit_separators(text: &str) -> String {
    let is_grouped = text
        .split('_')
        .all(|group| group.starts_with(char::is_numeric) && group.ends_with(char::is_numeric));
    if is_grouped { scan::replace(text, "_", "") } else { text.into() }
}

#[cold]
fn parse_in_radix(digits: &str, radix: u32) -> Option<u128> {
    // The standard library would accept the `+1` of `0x+1`.
    if digits.starts_with('+') {
        return None;
    }
    u128::from_str_radix(digits, radix).ok()
}

/// Adds what to write instead to the `error` for the malformed number at `span` of `text`, if that
/// is known. The hint is for a format whose strings take double quotes.
#[cold]
pub(crate) fn with_spelling_hint(error: Error, text: &str, span: Range<usize>) -> Error {
    match respelled(&text[span.clone()]) {
        Some(Respelled::Surely(json)) => {
            error.with_hint(format!("write {}", words::in_backticks(&json))).with_fix(span, json)
        }
        Some(Respelled::Perhaps(choices)) => {
            error.with_hint(format!("write {choices}, or put it in double quotes for a string"))
        }
        None => error,
    }
}

#[cfg(test)]
mod tests {
    use super::{Respelled, respelled};

    #[test]
    fn a_spelling_with_one_meaning_is_fixed() {
        for (text, json) in [
            (".5", "0.5"),
            ("-5.", "-5.0"),
            ("1_000", "1000"),
            ("-12_345.678_9", "-12345.6789"),
            ("1_000.12345", "1000.12345"),
        ] {
            assert_eq!(respelled(text), Some(Respelled::Surely(json.into())));
        }
    }

    #[test]
    fn a_spelling_that_may_be_a_string_gets_choices() {
        for (text, numbers) in [
            ("0xff", &["255"][..]),
            ("-0b11", &["-3"]),
            ("+49", &["49"]),
            ("007", &["7"]),
            ("2024_01", &["202401"]),
            ("2024_001", &["2024001"]),
            ("1_00", &["100"]),
            ("1.2_3", &["1.23"]),
            ("1e1_0", &["1e10"]),
            ("0644", &["644", "420"]),
        ] {
            let Some(Respelled::Perhaps(choices)) = respelled(text) else { panic!("{text}") };
            let in_backticks = choices.split('`').skip(1).step_by(2);
            assert!(in_backticks.eq(numbers.iter().copied()), "{choices}");
        }
    }

    #[test]
    fn other_text_gets_no_advice() {
        for text in ["", ".", "12", "1__0", "1_", "0x+1", "1.2.3"] {
            assert_eq!(respelled(text), None, "{text}");
        }
    }
}
