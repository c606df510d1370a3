//! The two places where reading depends on which visitor is asking.
//!
//! serde gives a deserializer no way to tell visitors apart, so this goes by the names of their
//! types. Those names are private to serde, and the tests below fail if it changes them.

use core::any::type_name;

/// The name of a visitor's type.
#[derive(Clone, Copy)]
pub(super) struct VisitorName(&'static str);

impl VisitorName {
    #[inline]
    pub fn of<V>() -> Self {
        Self(type_name::<V>())
    }

    /// Whether `derive(Deserialize)` has made the visitor to identify the fields of a struct.
    pub fn is_derived_for_fields(self) -> bool {
        self.0.contains("__FieldVisitor")
    }

    /// Whether the visitor fills the buffer that serde uses for `flatten` and for untagged and
    /// internally tagged enums.
    pub fn is_serde_buffer(self) -> bool {
        self.0.contains("serde::private::")
    }
}

#[cfg(test)]
mod tests {
    use core::cell::Cell;
    use core::ops::Range;

    use serde::de::value::Error;
    use serde::de::{DeserializeSeed, Error as _, IgnoredAny, MapAccess, Visitor};
    use serde::{Deserialize, Deserializer};

    use super::VisitorName;

    /// Notes the first visitor that asks it for a scalar or a key, and then fails.
    struct Spy<'a>(&'a Cell<Option<VisitorName>>);

    impl<'de> Deserializer<'de> for Spy<'_> {
        type Error = Error;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
            self.0.set(Some(VisitorName::of::<V>()));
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

    fn first_visitor<T: Deserialize<'static>>() -> VisitorName {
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
        assert!(first_visitor::<Derived>().is_derived_for_fields());
        assert!(!first_visitor::<Range<u8>>().is_derived_for_fields());
    }

    #[test]
    fn the_visitor_for_the_buffer_is_recognized() {
        #[derive(serde_derive::Deserialize)]
        #[serde(untagged)]
        enum Untagged {
            Nothing,
        }
        assert!(first_visitor::<Untagged>().is_serde_buffer());
        assert!(!first_visitor::<IgnoredAny>().is_serde_buffer());
    }
}
