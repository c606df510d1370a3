//! The errors that serde raises when data does not fit a type, in this crate's words.
//!
//! serde calls the constructors of [`de::Error`] without any context. Each one therefore keeps
//! what was [`Expected`] and what was [`Found`], so that `de` can add a position and a hint later.
//! The trait itself is implemented in `de/errors.rs`.

use alloc::{string::String, vec::Vec};
use core::fmt::Display;

use serde::de::{self, Unexpected};

use super::{Error, ErrorKind, format, words};

/// How many characters of a type's own message are kept.
const MAX_CUSTOM_CHARS: usize = 500;

/// How many characters are kept of serde's description of an unexpected value.
const MAX_DESCRIPTION_CHARS: usize = 100;

/// The type that the target wanted. Only types that have a hint of their own are told apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Expected {
    Number,
    Bool,
    String,
    BorrowedString,
    Sequence,
    Other,
}

impl Expected {
    /// Classifies the text of a visitor's `expecting`, which is all that serde tells about the
    /// target. The texts are those of serde's own visitors, such as "u16" and "a nonzero i32".
    fn from_description(description: &str) -> Self {
        let name = description.strip_prefix("a nonzero ").unwrap_or(description);
        if let [b'u' | b'i' | b'f', width @ ..] = name.as_bytes()
            && matches!(width, b"8" | b"16" | b"32" | b"64" | b"128" | b"size")
        {
            return Self::Number;
        }

        match name {
            "a boolean" => Self::Bool,
            "a string" | "path string" => Self::String,
            "a borrowed string" => Self::BorrowedString,
            "a sequence" => Self::Sequence,
            _ => Self::Other,
        }
    }
}

/// The offending value. Once serde has buffered an object, searching the text for this value is
/// the only way to find its position.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Found {
    Bool(bool),
    Integer(i128),
    Float(f64),
    /// A string, and where it was in memory, which is inside the input if it was borrowed.
    Str {
        text: String,
        address: usize,
    },
    Bytes(Vec<u8>),
    Array,
    Object,
    /// A key that the target does not know.
    Key(String),
    /// The name of a field that the target needs and the object lacks.
    Missing(&'static str),
    /// The end of the text, inside something that had to be closed.
    End,
}

impl Found {
    /// Copies serde's view of a value. Returns `None` for values that nothing searches for.
    fn from_unexpected(found: Unexpected<'_>) -> Option<Self> {
        Some(match found {
            Unexpected::Bool(value) => Self::Bool(value),
            Unexpected::Unsigned(value) => Self::Integer(value.into()),
            Unexpected::Signed(value) => Self::Integer(value.into()),
            Unexpected::Float(value) => Self::Float(value),
            Unexpected::Str(text) => Self::Str { text: text.into(), address: text.as_ptr().addr() },
            Unexpected::Bytes(bytes) => Self::Bytes(bytes.into()),
            Unexpected::Seq => Self::Array,
            Unexpected::Map => Self::Object,
            _ => return None,
        })
    }
}

impl Error {
    /// The offending value, if the error has kept it.
    pub(crate) fn found(&self) -> Option<&Found> {
        self.0.found.as_ref()
    }

    /// The type that the target wanted, if the error is a type mismatch.
    pub(crate) fn expected(&self) -> Option<Expected> {
        if self.kind() != ErrorKind::InvalidType {
            return None;
        }
        self.0.expected.as_deref().map(Expected::from_description)
    }

    /// Sets the offending value.
    pub(crate) fn with_found(mut self, found: Option<Found>) -> Self {
        self.0.found = found;
        self
    }

    /// An error of the form "expected u16, found an array".
    pub(crate) fn mismatch(
        kind: ErrorKind,
        found: Unexpected<'_>,
        expected: &dyn de::Expected,
    ) -> Self {
        let expected = format!("{expected}");
        let mut error = Self::new(kind, format!("expected {expected}, found {}", describe(found)));
        error.0.expected = Some(expected);
        error.with_found(Found::from_unexpected(found))
    }

    /// An error with a message that a type has worded itself.
    pub(crate) fn own_message(message: &dyn Display) -> Self {
        Self::new(ErrorKind::Custom, words::one_line(&format!("{message}"), MAX_CUSTOM_CHARS))
    }

    /// The error for an array of `len` items, where the target needs another number.
    pub(crate) fn wrong_length(len: usize, expected: &dyn de::Expected) -> Self {
        let items = if len == 1 { "item" } else { "items" };
        Self::new(ErrorKind::InvalidValue, format!("expected {expected}, found {len} {items}"))
    }

    /// The error for a `name` that is none of an enum's `known` variants.
    pub(crate) fn no_such_variant(name: &str, known: &[&'static str]) -> Self {
        Self::unknown_name(ErrorKind::UnknownVariant, "variant", name, known)
            .with_found(Found::from_unexpected(Unexpected::Str(name)))
    }

    /// The error for a key that is none of a struct's `known` fields.
    pub(crate) fn no_such_field(name: &str, known: &[&'static str]) -> Self {
        Self::unknown_name(ErrorKind::UnknownField, "field", name, known)
            .with_found(Some(Found::Key(name.into())))
            .value_free()
    }

    /// The error for a field that a struct needs and its object lacks.
    pub(crate) fn absent_field(name: &'static str) -> Self {
        Self::new(ErrorKind::MissingField, format!("missing field `{name}`"))
            .with_found(Some(Found::Missing(name)))
            .value_free()
    }

    /// The error for a field that an object sets twice.
    pub(crate) fn repeated_field(name: &str) -> Self {
        Self::new(ErrorKind::DuplicateKey, format!("duplicate field `{name}`"))
            .with_hint("remove one of them")
            .value_free()
    }

    /// An error about a `name` that is none of the `known` ones. `noun` is "field" or "variant".
    fn unknown_name(kind: ErrorKind, noun: &str, name: &str, known: &[&'static str]) -> Self {
        let mut hint = match known.len() {
            0 => format!("there are no {noun}s"),
            1 => "expected ".into(),
            _ => "expected one of ".into(),
        };
        let mut separator = "";
        for name in known {
            hint.push_str(separator);
            hint.push_str(&words::in_backticks(name));
            separator = ", ";
        }

        // If `name` looks like a misspelling, the suggestion replaces the list.
        Self::new(kind, format!("unknown {noun} {}", words::in_backticks(name)))
            .with_hint(hint)
            .suggest_nearest(name, known.iter().copied())
    }
}

/// Names a value in the terms of a document ("null", "an array") rather than in serde's ("unit
/// value", "sequence").
fn describe(found: Unexpected<'_>) -> String {
    match found {
        Unexpected::Bool(value) => format!("`{value}`"),
        Unexpected::Unsigned(value) => format!("the integer {value}"),
        Unexpected::Signed(value) => format!("the integer {value}"),
        Unexpected::Float(value) => format!("the float {value:?}"),
        Unexpected::Str(text) => format!("the string {}", words::in_quotes(text)),
        Unexpected::Unit => "null".into(),
        Unexpected::Seq => "an array".into(),
        Unexpected::Map => "an object".into(),
        other => words::one_line(&format!("{other}"), MAX_DESCRIPTION_CHARS),
    }
}

#[cfg(test)]
mod tests {
    use serde::de::{DeserializeOwned, value::UnitDeserializer};

    use super::*;

    /// What `T` says that it expects when it is given null.
    fn expected_by<T: DeserializeOwned>() -> Option<Expected> {
        T::deserialize(UnitDeserializer::<Error>::new()).err()?.expected()
    }

    #[test]
    fn the_descriptions_of_serdes_visitors_are_recognized() {
        assert_eq!(expected_by::<usize>(), Some(Expected::Number));
        assert_eq!(expected_by::<f32>(), Some(Expected::Number));
        assert_eq!(expected_by::<core::num::NonZeroI16>(), Some(Expected::Number));
        assert_eq!(expected_by::<bool>(), Some(Expected::Bool));
        assert_eq!(expected_by::<String>(), Some(Expected::String));
        assert_eq!(expected_by::<Vec<u8>>(), Some(Expected::Sequence));
        assert_eq!(expected_by::<char>(), Some(Expected::Other));
    }
}
