//! The errors that serde raises when data does not fit a type, in this crate's words.

use alloc::{format, string::String, string::ToString, vec::Vec};
use core::fmt::Display;

use serde::de::{self, Unexpected};

use super::rejections::{self, Cause, Rejection};
use super::{Error, ErrorKind, words};

/// What the target wanted, as far as a hint depends on it.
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
    /// A visitor describes itself in words only. These are the words of serde's own.
    fn of(description: &str) -> Self {
        let name = description.trim_start_matches("a nonzero ");
        match (name, name.strip_prefix(['u', 'i', 'f'])) {
            (_, Some("8" | "16" | "32" | "64" | "128" | "size")) => Self::Number,
            ("a boolean", _) => Self::Bool,
            ("a string" | "path string", _) => Self::String,
            ("a borrowed string", _) => Self::BorrowedString,
            ("a sequence", _) => Self::Sequence,
            _ => Self::Other,
        }
    }
}

/// The offending value. Once serde has buffered an object, this is the only way back to its place.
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
    Object,
    Key(String),
    Missing(&'static str),
    /// The end of the text, inside something that had to be closed.
    End,
}

impl Found {
    fn of(found: Unexpected<'_>) -> Option<Self> {
        Some(match found {
            Unexpected::Bool(value) => Self::Bool(value),
            Unexpected::Unsigned(value) => Self::Integer(value.into()),
            Unexpected::Signed(value) => Self::Integer(value.into()),
            Unexpected::Float(value) => Self::Float(value),
            Unexpected::Str(text) => Self::Str { text: text.into(), address: text.as_ptr().addr() },
            Unexpected::Bytes(bytes) => Self::Bytes(bytes.into()),
            Unexpected::Map => Self::Object,
            _ => return None,
        })
    }
}

impl Error {
    pub(crate) fn found(&self) -> Option<&Found> {
        self.0.found.as_ref()
    }

    /// What was wanted in place of a value of another type.
    pub(crate) fn expected(&self) -> Option<Expected> {
        self.0.expected
    }

    /// This error as a record of rejections would have it.
    pub(super) fn rejection(&self) -> Rejection {
        let cause = match (self.kind(), self.found()) {
            (_, Some(Found::Missing(name))) => Cause::Missing(name),
            (ErrorKind::InvalidType, _) => Cause::Type,
            (ErrorKind::InvalidValue, None) => Cause::Length,
            _ => Cause::Value,
        };
        match self.found() {
            Some(Found::Str { text, address }) => {
                Rejection { address: *address, ..Rejection::new(cause, Unexpected::Str(text)) }
            }
            Some(Found::Integer(value)) => Rejection::new(cause, Unexpected::Signed(*value as i64)),
            Some(Found::Float(value)) => Rejection::new(cause, Unexpected::Float(*value)),
            Some(Found::Bool(value)) => Rejection::new(cause, Unexpected::Bool(*value)),
            Some(Found::Bytes(bytes)) => Rejection::new(cause, Unexpected::Bytes(bytes)),
            _ => Rejection::new(cause, Unexpected::Unit),
        }
    }

    pub(crate) fn with_found(mut self, found: Option<Found>) -> Self {
        self.0.found = found;
        self
    }

    fn mismatch(kind: ErrorKind, found: Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        let described = match found {
            Unexpected::Bool(value) => format!("`{value}`"),
            Unexpected::Unsigned(value) => format!("the integer {value}"),
            Unexpected::Signed(value) => format!("the integer {value}"),
            Unexpected::Float(value) => format!("the float {value:?}"),
            Unexpected::Str(text) => format!("the string {}", words::in_quotes(text)),
            Unexpected::Unit => "null".into(),
            Unexpected::Seq => "an array".into(),
            Unexpected::Map => "an object".into(),
            other => words::one_line(&other.to_string(), 100),
        };
        let expected = expected.to_string();
        let mut error = Self::new(kind, format!("expected {expected}, found {described}"));
        error.0.expected = (kind == ErrorKind::InvalidType).then(|| Expected::of(&expected));
        error.with_found(Found::of(found))
    }

    fn unknown(kind: ErrorKind, noun: &str, name: &str, known: &[&'static str]) -> Self {
        let listed: Vec<String> = known.iter().map(|name| words::in_backticks(name)).collect();
        let hint = match listed.as_slice() {
            [] => format!("there are no {noun}s"),
            [only] => format!("expected {only}"),
            _ => format!("expected one of {}", listed.join(", ")),
        };
        Self::new(kind, format!("unknown {noun} {}", words::in_backticks(name)))
            .with_hint(hint)
            .suggest_nearest(name, known.iter().copied())
    }
}

impl de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        fn custom(message: &dyn Display) -> Error {
            rejections::note(Cause::Custom, Unexpected::Unit);
            Error::new(ErrorKind::Custom, words::one_line(&message.to_string(), 500))
        }
        custom(&message)
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        rejections::note(Cause::Type, found);
        let error = Self::mismatch(ErrorKind::InvalidType, found, expected);
        match (found, error.expected()) {
            (Unexpected::Str(text), Some(Expected::Number | Expected::Bool))
                if rejections::is_lent(text) =>
            {
                error.with_hint(rejections::READ_AGAIN)
            }
            _ => error,
        }
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        rejections::note(Cause::Value, found);
        Self::mismatch(ErrorKind::InvalidValue, found, expected)
    }

    #[cold]
    fn invalid_length(len: usize, expected: &dyn de::Expected) -> Self {
        rejections::note(Cause::Length, Unexpected::Unit);
        let items = if len == 1 { "item" } else { "items" };
        Self::new(ErrorKind::InvalidValue, format!("expected {expected}, found {len} {items}"))
    }

    #[cold]
    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        rejections::note(Cause::Value, Unexpected::Str(name));
        Self::unknown(ErrorKind::UnknownVariant, "variant", name, known)
            .with_found(Found::of(Unexpected::Str(name)))
    }

    #[cold]
    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        rejections::note(Cause::Key, Unexpected::Str(name));
        Self::unknown(ErrorKind::UnknownField, "field", name, known)
            .with_found(Some(Found::Key(name.into())))
    }

    #[cold]
    fn missing_field(name: &'static str) -> Self {
        rejections::note(Cause::Missing(name), Unexpected::Unit);
        Self::new(ErrorKind::MissingField, format!("missing field `{name}`"))
            .with_found(Some(Found::Missing(name)))
    }

    #[cold]
    fn duplicate_field(name: &'static str) -> Self {
        rejections::note(Cause::Key, Unexpected::Str(name));
        Self::new(ErrorKind::DuplicateKey, format!("duplicate field `{name}`"))
            .with_hint("remove one of them")
    }
}
