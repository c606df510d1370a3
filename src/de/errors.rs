//! serde's `Error` trait, through which a type rejects what it is given.
//!
//! The wording is in `error/mismatch.rs`. This file also reports each error to the trial readings,
//! because the type may swallow the error before any other code of this crate sees it.

use core::fmt::Display;

use serde::de::{Expected, Unexpected};

use super::readings::{self, Cause, note_rejection};
use crate::error::{Error, ErrorKind};

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        // The inner function is compiled once, and not again for each `T`.
        fn custom(message: &dyn Display) -> Error {
            note_rejection(Cause::Custom, Unexpected::Unit);
            Error::own_message(message)
        }
        custom(&message)
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        note_rejection(Cause::Type, found);
        let error = Self::mismatch(ErrorKind::InvalidType, found, expected);
        readings::explain_if_lent(error, found)
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        note_rejection(Cause::Value, found);
        Self::mismatch(ErrorKind::InvalidValue, found, expected)
    }

    #[cold]
    fn invalid_length(len: usize, expected: &dyn Expected) -> Self {
        note_rejection(Cause::Length, Unexpected::Unit);
        Self::wrong_length(len, expected)
    }

    #[cold]
    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        note_rejection(Cause::Value, Unexpected::Str(name));
        Self::no_such_variant(name, known)
    }

    #[cold]
    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        note_rejection(Cause::Key, Unexpected::Str(name));
        Self::no_such_field(name, known)
    }

    #[cold]
    fn missing_field(name: &'static str) -> Self {
        note_rejection(Cause::Missing(name), Unexpected::Unit);
        Self::absent_field(name)
    }

    #[cold]
    fn duplicate_field(name: &'static str) -> Self {
        note_rejection(Cause::Key, Unexpected::Str(name));
        Self::repeated_field(name)
    }
}
