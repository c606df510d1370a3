//! The errors that serde raises when data does not fit a type, in this crate's words.

use alloc::{format, string::String, string::ToString, vec::Vec};
use core::fmt::Display;

use serde::de::{self, Expected, Unexpected};

use super::{Error, ErrorKind, words};
use crate::number;

/// What serde said about the offending value. Once serde has buffered an object, this is the only
/// way back to the place in the text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Culprit {
    Bool(bool),
    Integer(i128),
    Float(f64),
    /// A string, and where it was in memory, which is inside the input if it was borrowed.
    Str {
        text: String,
        address: usize,
    },
    Key(String),
    Missing(&'static str),
    /// No variant of an untagged enum matched, and serde keeps the reasons to itself.
    Untagged,
}

impl Culprit {
    fn string(text: &str) -> Self {
        Self::Str { text: text.into(), address: text.as_ptr().addr() }
    }

    fn of(found: Unexpected<'_>) -> Option<Self> {
        Some(match found {
            Unexpected::Bool(value) => Self::Bool(value),
            Unexpected::Unsigned(value) => Self::Integer(value.into()),
            Unexpected::Signed(value) => Self::Integer(value.into()),
            Unexpected::Float(value) => Self::Float(value),
            Unexpected::Str(text) => Self::string(text),
            _ => return None,
        })
    }
}

impl Error {
    pub(crate) fn culprit(&self) -> Option<&Culprit> {
        self.0.culprit.as_ref()
    }

    /// What serde expected in place of a value of another type.
    pub(crate) fn expected(&self) -> Option<&str> {
        let (expected, _) = self.message().strip_prefix("expected ")?.split_once(", found ")?;
        (self.kind() == ErrorKind::InvalidType).then_some(expected)
    }

    /// "number" or "boolean", if one was expected and a string that spells one was found.
    pub(crate) fn meant_scalar(&self) -> Option<&'static str> {
        let Some(Culprit::Str { text, .. }) = self.culprit() else { return None };
        let expected = self.expected()?.trim_start_matches("a nonzero ");
        let width = expected.strip_prefix(['u', 'i', 'f']).unwrap_or_default();
        if matches!(width, "8" | "16" | "32" | "64" | "128" | "size") && number::is_decimal(text) {
            Some("number")
        } else {
            (expected == "a boolean" && text.parse::<bool>().is_ok()).then_some("boolean")
        }
    }

    pub(crate) fn is_final(&self) -> bool {
        self.0.is_final
    }

    #[cold]
    pub(crate) fn finalize(mut self) -> Self {
        self.0.is_final = true;
        self
    }

    fn blaming(mut self, culprit: Option<Culprit>) -> Self {
        self.0.culprit = culprit;
        self
    }

    fn mismatch(kind: ErrorKind, found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let described = match found {
            Unexpected::Bool(value) => format!("`{value}`"),
            Unexpected::Unsigned(value) => format!("the integer {value}"),
            Unexpected::Signed(value) => format!("the integer {value}"),
            Unexpected::Float(value) => format!("the float {value:?}"),
            Unexpected::Str(text) => format!("the string {}", words::quoted(text)),
            Unexpected::Unit => "null".into(),
            Unexpected::Seq => "an array".into(),
            Unexpected::Map => "an object".into(),
            other => words::one_line(&other.to_string(), 100),
        };
        Self::new(kind, format!("expected {expected}, found {described}"))
            .blaming(Culprit::of(found))
    }

    fn unknown(kind: ErrorKind, noun: &str, name: &str, known: &[&'static str]) -> Self {
        let listed: Vec<String> = known.iter().map(|name| words::code(name)).collect();
        let hint = match listed.as_slice() {
            [] => format!("there are no {noun}s"),
            [only] => format!("expected {only}"),
            _ => format!("expected one of {}", listed.join(", ")),
        };
        Self::new(kind, format!("unknown {noun} {}", words::code(name)))
            .fix(hint)
            .suggest(name, known.iter().copied())
    }
}

impl de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        let message = words::one_line(&message.to_string(), 500);
        let untagged = message.starts_with("data did not match any variant of untagged enum");
        Self::new(ErrorKind::Custom, message).blaming(untagged.then_some(Culprit::Untagged))
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let error = Self::mismatch(ErrorKind::InvalidType, found, expected);
        if error.meant_scalar().is_none() {
            return error;
        }
        // Each format that has numbers replaces this with its own advice.
        error.fix("a block's strings are parsed by `from_str`, but not in a `Value` or in what serde buffers \
            behind a `Deserializer`; use `from_str`, or `#[serde(with = \"nesl::block::parsed\")]`")
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::mismatch(ErrorKind::InvalidValue, found, expected)
    }

    #[cold]
    fn invalid_length(len: usize, expected: &dyn Expected) -> Self {
        let items = if len == 1 { "item" } else { "items" };
        Self::new(ErrorKind::InvalidValue, format!("expected {expected}, found {len} {items}"))
    }

    #[cold]
    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::unknown(ErrorKind::UnknownVariant, "variant", name, known)
            .blaming(Some(Culprit::string(name)))
    }

    #[cold]
    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        Self::unknown(ErrorKind::UnknownField, "field", name, known)
            .blaming(Some(Culprit::Key(name.into())))
    }

    #[cold]
    fn missing_field(name: &'static str) -> Self {
        Self::new(ErrorKind::MissingField, format!("missing field `{name}`"))
            .blaming(Some(Culprit::Missing(name)))
    }

    #[cold]
    fn duplicate_field(name: &'static str) -> Self {
        Self::new(ErrorKind::DuplicateKey, format!("duplicate field `{name}`"))
            .fix("remove one of them")
    }
}
