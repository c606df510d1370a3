//! The private names by which this crate's own types tell its serializer and deserializer more
//! than serde's data model can.
//!
//! A `Datetime`, for example, serializes as a newtype struct that is named [`DATETIME`], so that
//! NESL writes `d:2030-01-31` and not a string. A type uses its name only if [`is_ours`] holds, so
//! no other crate ever sees one.

pub(crate) use super::type_names::is_ours;

/// Marks a string as a date.
pub(crate) const DATETIME: &str = "$nesl::Datetime";
/// Marks an integer as Para's `time`: Unix milliseconds, which are a date to a type that wants one.
pub(crate) const TIME: &str = "$nesl::Time";
/// Asks the deserializer for untyped data in which dates and times keep their marks.
pub(crate) const VALUE: &str = "$nesl::Value";
/// Asks the deserializer for a value together with its span.
pub(crate) const SPANNED: &str = "$nesl::Spanned";
/// Marks, or asks for, an expression that is kept as code.
pub(crate) const CODE: &str = "$nesl::Code";
