//! Fixes for a value that does not fit its type.

use alloc::{format, string::ToString};

use serde::de::{Deserializer, IgnoredAny, Visitor, value};

use crate::error::{Error, ErrorKind, Expected, Found};
use crate::scan::Token;
use crate::scan::number::{self, Num};

const WIDE: &str = "serde has no 128-bit integers inside `flatten` and untagged or internally \
    tagged enums; move the field out, or write a string and read it with \
    `#[serde(with = \"nesl::block::parsed\")]`";

pub(super) const KEYS: &str = "inside `flatten` and untagged or internally tagged enums, serde has \
    only strings as keys; move the map out, or give it `String` keys";

/// Adds how to turn a string into a number or bool with `unquote`, or the reverse with `quote`.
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

/// The advice that holds whether or not a format's scalars have types.
pub(crate) fn leaves(error: Error) -> Error {
    match (error.expected(), error.found()) {
        (_, None | Some(Found::Object)) => error,
        (Some(Expected::Bool), _) => error.with_hint("write `true` or `false`"),
        (Some(Expected::BorrowedString), Some(Found::Str { .. })) => error.with_hint(
            "this string has escapes or several lines, so it needs a `String` or a `Cow<str>`",
        ),
        _ => error,
    }
}

/// [`strings`] for a format with double quotes.
pub(crate) fn quotes(error: Error) -> Error {
    strings(error, "remove the quotes", "put it in double quotes")
}

/// For an untyped target that has refused `token`.
#[cold]
pub(super) fn wide_integer(error: &mut Error, token: Token<'_>) {
    let number = match token {
        Token::Number(number) => Some(number),
        Token::Decimal(digits) => Num::parse(digits).ok(),
        _ => None,
    };
    if matches!(number, Some(Num::U128(_) | Num::I128(_))) && error.kind() == ErrorKind::InvalidType
    {
        error.amend(|error| error.with_hint(WIDE));
    }
}

/// serde's buffer answers a request for 128 bits as any deserializer without them does. So one is
/// asked here, and an error that is the same as its answer gets the way out.
pub(crate) fn unbuffered(error: Error) -> Error {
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

    let answers = [Narrow.deserialize_i128(IgnoredAny), Narrow.deserialize_u128(IgnoredAny)];
    let is_answer =
        |answer: Result<_, value::Error>| answer.is_err_and(|it| it.to_string() == error.message());
    if error.kind() == ErrorKind::Custom && answers.into_iter().any(is_answer) {
        error.with_hint(WIDE)
    } else {
        error
    }
}
