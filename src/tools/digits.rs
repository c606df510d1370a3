//! The digits with which a float is written, so that `convert` and `get` keep `1.10` as it is.
//!
//! A [`Value`] has only the number. Its digits travel beside it in [`Notes::digits`], in JSON's
//! grammar, which every notation can spell or nearly so.

use alloc::string::{String, ToString};

use crate::de::{Frame, Reader, Want};
use crate::edit::notes::Notes;
use crate::error::Result;
use crate::scan::{Token, number};
use crate::{Format, Options, Value};

/// The notes of a scalar that is `written` in this way. They are empty unless it is a float that
/// would otherwise get other digits.
pub fn notes_of_scalar(value: &Value, written: &str) -> Notes {
    if !value.is_f64() {
        return Notes::default();
    }
    let canonical = value.to_string();
    // Digits that give another number, as those of LES's `0.1f` do, are of no use.
    let digits =
        to_json_float(written).filter(|it| *it != canonical && it.parse().ok() == value.as_f64());
    Notes { digits, ..Notes::default() }
}

/// Spells a decimal float in JSON's grammar: `+1_000.50` as `1000.50`, and `.5` as `0.5`.
fn to_json_float(written: &str) -> Option<String> {
    let bare = written.trim_end_matches(char::is_alphabetic).replace('_', "");
    let sign = if bare.starts_with('-') { "-" } else { "" };
    let unsigned = bare.trim_start_matches(['+', '-', '0']);

    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let leading_zero = if mantissa.is_empty() || mantissa.starts_with('.') { "0" } else { "" };
    let trailing_zero = if mantissa.ends_with('.') { "0" } else { "" };
    let json = [sign, leading_zero, mantissa, trailing_zero, exponent].concat();
    (number::is_json(&json) && json.contains(['.', 'e', 'E'])).then_some(json)
}

/// Finds the digits of the floats in `value`, which has been read from `text`. A float that a
/// reference gives has those of its source.
///
/// # Errors
///
/// Fails if the text is invalid.
pub fn read_digits(format: Format, text: &str, value: &Value, options: &Options) -> Result<Notes> {
    if !has_float(value) {
        return Ok(Notes::default());
    }
    match format.language().roots(text, options)?.first_mut() {
        Some(reader) => digits_ahead(&mut **reader, text, value),
        None => Ok(Notes::default()),
    }
}

fn has_float(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().any(has_float),
        Value::Object(map) => map.values().any(has_float),
        scalar => scalar.is_f64(),
    }
}

/// Reads the value that `reader` stands at, which is `value`, for the digits of its floats.
fn digits_ahead(reader: &mut dyn Reader<'_>, text: &str, value: &Value) -> Result<Notes> {
    let span = reader.span(reader.mark()).unwrap_or_default();
    let mut frame = Frame::default();
    let mut notes = Notes { is_object: value.is_object(), ..Notes::default() };
    match (reader.next(Want::Value)?, value) {
        (Token::Decimal(digits), _) => return Ok(notes_of_scalar(value, digits)),
        (Token::Number(_), _) => return Ok(notes_of_scalar(value, &text[span])),
        (Token::Seq, Value::Array(items)) => {
            reader.open(&mut frame);
            for (index, item) in items.iter().enumerate() {
                reader.next_item(&mut frame);
                frame.count += 1;
                notes.set_member(index, digits_ahead(reader, text, item)?);
            }
            // This last call closes the container.
            reader.next_item(&mut frame);
        }
        (Token::Map, Value::Object(map)) => {
            reader.open(&mut frame);
            for (index, member) in map.values().enumerate() {
                reader.next_key(&mut frame);
                frame.count += 1;
                notes.set_member(index, digits_ahead(reader, text, member)?);
            }
            reader.next_key(&mut frame);
        }
        _ => {}
    }
    Ok(notes)
}

#[cfg(test)]
mod tests {
    use super::to_json_float;

    #[test]
    fn a_float_keeps_its_digits_in_jsons_grammar() {
        for (written, json) in
            [("+1_000.50", "1000.50"), ("-.50", "-0.50"), ("01.E03", "1.0E03"), ("0e0", "0e0")]
        {
            assert_eq!(to_json_float(written).as_deref(), Some(json));
        }
        for written in ["1", "0x1.8p1", "1.0 + 2.0"] {
            assert_eq!(to_json_float(written), None);
        }
    }
}
