//! Hints for a value that does not fit its type.
//!
//! serde's errors say only what was expected and what was found. These functions add how to mend
//! the text or the type. Each format picks those that apply to it, in its `Source::advise`.

use alloc::{format, string::ToString};

use serde::de::{Deserializer, IgnoredAny, Visitor, value};

use crate::error::{Error, ErrorKind, Expected, Found};
use crate::scan::Token;
use crate::scan::number::{self, Num};

/// The hint for a 128-bit integer in serde's buffer.
const WIDE_INTEGERS: &str = "serde has no 128-bit integers inside `flatten` and untagged or \
    internally tagged enums; move the field out, or write a string and read it with \
    `#[serde(with = \"nesl::block::parsed\")]`";

/// The hint for a map with integer or bool keys in serde's buffer.
pub(super) const TYPED_KEYS: &str = "inside `flatten` and untagged or internally tagged enums, \
    serde has only strings as keys; move the map out, or give it `String` keys";

/// Adds the hint for a string that should be a number or bool, or for the reverse.
///
/// `unquote` and `quote` say in the format's terms how to change the one into the other, such as
/// "remove the `:`".
pub(crate) fn strings(error: Error, unquote: &str, quote: &str) -> Error {
    let hint = match (error.expected(), error.found()) {
        (Some(Expected::Number), Some(Found::Str { text, .. })) if number::is_json(text) => {
            format!("{unquote} to write a number")
        }
        (Some(Expected::Bool), Some(Found::Str { text, .. })) if text.parse::<bool>().is_ok() => {
            format!("{unquote} to write a boolean")
        }
        (
            Some(Expected::String | Expected::BorrowedString),
            Some(Found::Bool(_) | Found::Integer(_) | Found::Float(_)),
        ) => {
            format!("{quote} to write a string")
        }
        _ => return leaves(error),
    };
    error.with_hint(hint)
}

/// Adds the hints of [`strings`] for a format whose strings have double quotes.
pub(crate) fn quotes(error: Error) -> Error {
    strings(error, "remove the quotes", "put it in double quotes")
}

/// Adds the hints that hold in every format, even in one whose scalars are all strings.
pub(crate) fn leaves(error: Error) -> Error {
    match (error.expected(), error.found()) {
        (_, None | Some(Found::Array | Found::Object)) => error,
        (Some(Expected::Bool), _) => error.with_hint("write `true` or `false`"),
        (Some(Expected::BorrowedString), Some(Found::Str { .. })) => error.with_hint(
            "this string has escapes or several lines, so it needs a `String` or a `Cow<str>`",
        ),
        _ => error,
    }
}

/// Adds the way out if an untyped target has refused `token` because it needs 128 bits.
#[cold]
pub(super) fn explain_wide_integer(error: &mut Error, token: Token<'_>) {
    let number = match token {
        Token::Number(number) => Some(number),
        Token::Decimal(digits) => Num::parse(digits).ok(),
        _ => None,
    };
    let is_wide = matches!(number, Some(Num::U128(_) | Num::I128(_)));
    if is_wide && error.kind() == ErrorKind::InvalidType {
        error.amend(|error| error.with_hint(WIDE_INTEGERS));
    }
}

/// Adds the way out if a 128-bit field has been read from serde's buffer.
///
/// The buffer fails with a custom error, which has no facts to go by. But it is the error that any
/// deserializer without 128-bit integers gives, so one of those is asked for comparison.
pub(crate) fn explain_wide_field(error: Error) -> Error {
    if error.kind() != ErrorKind::Custom {
        return error;
    }
    let refusals = [Narrow.deserialize_i128(IgnoredAny), Narrow.deserialize_u128(IgnoredAny)];
    for refusal in refusals {
        if refusal.is_err_and(|refusal| refusal.to_string() == error.message()) {
            return error.with_hint(WIDE_INTEGERS);
        }
    }
    error
}

/// A deserializer that leaves the requests for 128-bit integers to serde's defaults.
struct Narrow;

impl<'de> Deserializer<'de> for Narrow {
    type Error = value::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

#[cfg(test)]
mod tests {
    use serde::de::{Error as _, Unexpected};

    use super::{Error, quotes};

    fn hint_for(found: Unexpected<'_>, expected: &str) -> Option<alloc::string::String> {
        quotes(Error::invalid_type(found, &expected)).hint().map(Into::into)
    }

    #[test]
    fn quotes_are_blamed_only_if_removing_them_helps() {
        let hint = hint_for(Unexpected::Str("80"), "u16");
        assert_eq!(hint.as_deref(), Some("remove the quotes to write a number"));
        assert_eq!(hint_for(Unexpected::Str("080"), "u16"), None);
    }

    #[test]
    fn a_bool_in_another_spelling_gets_the_right_words() {
        let hint = hint_for(Unexpected::Str("yes"), "a boolean");
        assert_eq!(hint.as_deref(), Some("write `true` or `false`"));
    }
}
