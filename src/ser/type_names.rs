//! Every place where reading or writing depends on the name of a type.
//!
//! serde gives no other way to learn which visitor or collection is at the other end. Three of the
//! names are private to serde, and the tests below fail if it changes them.

use core::any::type_name;

use crate::scan;

/// The name of the visitor that `derive(Deserialize)` makes for fields and for variants.
const DERIVED_IDENTIFIER: &str = "__FieldVisitor";

/// The name of the enum that `derive(Deserialize)` makes of a type's fields or variants.
const DERIVED_FIELD: &str = "::__Field";

/// Whether a serializer or deserializer with the error type `E` is ours, or wraps one of ours.
#[inline]
pub(crate) fn is_ours<E>() -> bool {
    // `TypeId` would need `E: 'static`, which serde does not promise.
    type_name::<E>() == type_name::<crate::Error>()
}

/// The name of a collection or iterator, from which `recorder.rs` tells a set from a list.
#[inline]
pub(super) fn collection_name<C>() -> &'static str {
    type_name::<C>()
}

/// The name of a field's type, from which a documented file tells what strings the field takes.
#[cfg(feature = "schema")]
pub(crate) fn name_of_field_type<T: ?Sized>() -> &'static str {
    type_name::<T>()
}

/// Whether `derive(Deserialize)` has made `T` of a type's fields or variants, so that it numbers
/// them in their declared order. A user's `#[serde(field_identifier)]` enum may have any order.
// The compiler answers this if it is inlined, and then needs no copy of the name.
#[inline(always)]
pub(crate) fn is_derived_field<T>() -> bool {
    const SUFFIX: &[u8; DERIVED_FIELD.len()] = DERIVED_FIELD.as_bytes().first_chunk().unwrap();
    matches!(type_name::<T>().as_bytes().last_chunk(), Some(SUFFIX))
}

/// The name of a visitor's type.
#[derive(Clone, Copy)]
pub(crate) struct VisitorName(&'static str);

impl VisitorName {
    #[inline]
    pub fn of<V>() -> Self {
        Self(type_name::<V>())
    }

    /// Whether `derive(Deserialize)` has made this very visitor to identify fields or variants.
    // The compiler answers this if it is inlined, and drops the code for the other answer.
    #[inline(always)]
    pub fn is_derived_identifier(self) -> bool {
        // `ends_with` is compiled in another codegen unit, so its answer would come too late for
        // the inlining that depends on it.
        const SUFFIX: &[u8; DERIVED_IDENTIFIER.len()] =
            DERIVED_IDENTIFIER.as_bytes().first_chunk().unwrap();
        matches!(self.0.as_bytes().last_chunk(), Some(SUFFIX))
    }

    /// Whether the visitor fills the buffer that serde uses for `flatten` and for untagged and
    /// internally tagged enums.
    pub fn is_serde_buffer(self) -> bool {
        scan::contains(self.0, "serde::private::")
    }
}

#[cfg(test)]
mod tests {
    use core::cell::Cell;
    use core::ops::Range;

    use serde::de::value::Error;
    use serde::de::{DeserializeSeed, Error as _, IgnoredAny, MapAccess, Visitor};
    use serde::{Deserialize, Deserializer};

    use super::{VisitorName, is_derived_field};

    #[derive(Clone, Copy)]
    struct Noted {
        visitor: VisitorName,
        makes_derived_field: bool,
    }

    /// Notes the first visitor that asks it for a scalar or a key, and then fails.
    struct Spy<'a>(&'a Cell<Option<Noted>>);

    impl<'de> Deserializer<'de> for Spy<'_> {
        type Error = Error;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
            let makes_derived_field = is_derived_field::<V::Value>();
            self.0.set(Some(Noted { visitor: VisitorName::of::<V>(), makes_derived_field }));
            Err(Error::custom("the visitor has been noted"))
        }

        fn deserialize_struct<V: Visitor<'de>>(
            self,
            _name: &'static str,
            _fields: &'static [&'static str],
            visitor: V,
        ) -> Result<V::Value, Error> {
            visitor.visit_map(self)
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }

    impl<'de> MapAccess<'de> for Spy<'_> {
        type Error = Error;

        fn next_key_seed<S: DeserializeSeed<'de>>(
            &mut self,
            seed: S,
        ) -> Result<Option<S::Value>, Error> {
            seed.deserialize(Spy(self.0)).map(Some)
        }

        fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
            seed.deserialize(Spy(self.0))
        }
    }

    fn first_visitor<T: Deserialize<'static>>() -> Noted {
        let noted = Cell::new(None);
        assert!(T::deserialize(Spy(&noted)).is_err());
        noted.get().unwrap()
    }

    #[test]
    fn the_visitor_for_derived_fields_is_recognized() {
        #[derive(serde_derive::Deserialize)]
        struct Derived {
            _port: u16,
        }
        let derived = first_visitor::<Derived>();
        assert!(derived.visitor.is_derived_identifier() && derived.makes_derived_field);

        let by_hand = first_visitor::<Range<u8>>();
        assert!(!by_hand.visitor.is_derived_identifier() && !by_hand.makes_derived_field);
    }

    #[test]
    fn the_visitor_for_the_buffer_is_recognized() {
        #[derive(serde_derive::Deserialize)]
        #[serde(untagged)]
        enum Untagged {
            Nothing,
        }
        assert!(first_visitor::<Untagged>().visitor.is_serde_buffer());
        assert!(!first_visitor::<IgnoredAny>().visitor.is_serde_buffer());
    }
}
