//! The deserializer for a key or the name of a variant.
//!
//! A key is text in every format. It is parsed if the target is an integer or a bool.

use alloc::format;

use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, Expected, Unexpected, Visitor,
};

use super::State;
use super::deserializer::visit_number;
use super::marked::{SpannedParts, WithSpan};
use super::members::{Members, Shape};
use super::variant::NoData;
use crate::error::{Error, Result, words};
use crate::scan::Text;
use crate::scan::number::Num;
use crate::ser::marker;
use crate::ser::type_names::{VisitorName, is_derived_field};

/// The key that `members` has just read.
pub(super) struct Key<'m, 'a, 'r, 'de> {
    pub members: &'m Members<'a, 'r, 'de>,
    pub text: Text<'de>,
    /// The key names an enum's variant, and no field or entry.
    pub is_variant: bool,
}

impl<'de> Key<'_, '_, '_, 'de> {
    #[inline]
    fn as_str(&self) -> &str {
        match self.text {
            Text::Borrowed(text) => text,
            Text::Copied => self.members.copied_key(),
        }
    }

    fn integer(&self, expected: &dyn Expected) -> Result<Num> {
        parse_integer(self.as_str()).ok_or_else(|| self.mismatch(expected))
    }

    fn bool(&self, expected: &dyn Expected) -> Result<bool> {
        self.as_str().parse().map_err(|_| self.mismatch(expected))
    }

    #[cold]
    fn mismatch(&self, expected: &dyn Expected) -> Error {
        let found = format!("the key {}", words::in_backticks(self.as_str()));
        Error::invalid_type(Unexpected::Other(&found), expected)
    }
}

/// The index of the field that the value ahead fills by its position, if it has no key.
#[cold]
fn field_index(members: &Members<'_, '_, '_>) -> Option<u64> {
    if members.container.frame.state != State::PositionalKey {
        return None;
    }
    Some(members.de.reader.positional_field().index)
}

/// Parses the one spelling that each integer has as a key. If `01` were accepted beside `1`, one
/// entry would silently replace the other.
fn parse_integer(key: &str) -> Option<Num> {
    let is_canonical = matches!(key.as_bytes(), b"0" | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]);
    if !is_canonical {
        return None;
    }
    if let Ok(short) = key.parse::<i64>() {
        return Some(short.into());
    }
    if key.starts_with('-') {
        key.parse::<i128>().ok().map(Num::from)
    } else {
        key.parse::<u128>().ok().map(Num::from)
    }
}

macro_rules! integer_methods {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visit_number(self.integer(&visitor)?, visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Key<'_, '_, '_, 'de> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text {
            Text::Borrowed(text) => visitor.visit_borrowed_str(text),
            Text::Copied => visitor.visit_str(self.members.copied_key()),
        }
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        // A derived identifier that is smaller than a `&str` cannot keep the name. (With `flatten`
        // it is larger, and does.) If it gets all keys through the one `visit_str` below, its
        // comparisons are inlined, and compiled only once.
        let may_keep_name = size_of::<V::Value>() >= size_of::<&str>()
            || !VisitorName::of::<V>().is_derived_identifier();

        let name = match self.text {
            Text::Borrowed(text) if may_keep_name => return visitor.visit_borrowed_str(text),
            Text::Borrowed(text) => text,
            Text::Copied => {
                // For a value without a key, a derived struct gets the field's index. The name
                // could be wrong, because serde lists aliases among the fields: if the first field
                // has an alias, the second name is still its own. Any other type gets the name,
                // since it may know only names, as `Range` does, or number them in another order.
                if !self.is_variant
                    && is_derived_field::<V::Value>()
                    && let Some(index) = field_index(self.members)
                {
                    return visitor.visit_u64(index);
                }
                self.members.copied_key()
            }
        };
        visitor.visit_str(name)
    }

    integer_methods! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = self.bool(&visitor)?;
        visitor.visit_bool(value)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        if name != marker::SPANNED {
            return visitor.visit_newtype_struct(self);
        }
        let Members { de, container } = self.members;
        let span = match container.shape {
            Shape::Entries => de.reader.key(&container.frame).1,
            _ => None,
        };
        visitor.visit_seq(SpannedParts::new(WithSpan { value: self, span }, de.context.origin))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        _variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(self)
    }

    serde::forward_to_deserialize_any! {
        f32 f64 char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct
        ignored_any
    }
}

impl<'de> EnumAccess<'de> for Key<'_, '_, '_, 'de> {
    type Error = Error;
    type Variant = NoData;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, NoData)> {
        let variant = seed.deserialize(Key { is_variant: true, ..self })?;
        Ok((variant, NoData))
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::{Num, parse_integer};

    #[test]
    fn integers_of_all_widths_are_keys() {
        assert_eq!(parse_integer("0"), Some(Num::U64(0)));
        assert_eq!(parse_integer("-7"), Some(Num::I64(-7)));
        assert_eq!(parse_integer(&u64::MAX.to_string()), Some(Num::U64(u64::MAX)));
        assert_eq!(parse_integer(&u128::MAX.to_string()), Some(u128::MAX.into()));
        assert_eq!(parse_integer(&i128::MIN.to_string()), Some(i128::MIN.into()));
    }

    #[test]
    fn an_integer_has_only_one_spelling() {
        for key in ["", "01", "+1", "-0", "-01", "1.0", "1e1", " 1", "1 "] {
            assert_eq!(parse_integer(key), None, "{key:?}");
        }
    }
}
