//! How this crate's own types say more to its serializer and deserializer than serde's data model
//! can: by a newtype struct with a private name. They use the name only after checking that the
//! other side is this crate, so no other format ever sees one.

use core::any::type_name;

pub(crate) const DATETIME: &str = "$nesl::Datetime";
/// Para's `time`: milliseconds that are a date to those who ask for one.
pub(crate) const TIME: &str = "$nesl::Time";
pub(crate) const VALUE: &str = "$nesl::Value";
pub(crate) const SPANNED: &str = "$nesl::Spanned";
/// An expression that is kept as code.
pub(crate) const CODE: &str = "$nesl::Code";

/// Whether a serializer or deserializer with the error type `E` is ours, or wraps one of ours.
/// `TypeId` would need `E: 'static`, which serde does not promise.
#[inline]
pub(crate) fn is_ours<E>() -> bool {
    type_name::<E>() == type_name::<crate::Error>()
}
