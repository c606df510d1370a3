//! [`Spanned`], a value together with the place that it was read from.
//!
//! serde has no notion of a span. `Spanned` therefore asks for a newtype struct with the private name
//! [`marker::SPANNED`], and our deserializer answers with the sequence `[value, start, end]`.

use alloc::string::String;
use core::cmp::Ordering;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut, Range};
use core::{borrow::Borrow, fmt};

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::{Serialize, Serializer};

use crate::ser::marker;

/// A value or map key with the bytes of the input that it was read from.
///
/// It compares, hashes and serializes as the value alone. A value that comes from a reference has
/// the span of the reference.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Pool { size: nesl::Spanned<u32> }
///
/// let text = "size = 512";
/// let pool: Pool = nesl::from_str(text)?;
/// assert_eq!((*pool.size, &text[pool.size.span()]), (512, "512"));
/// # Ok::<(), nesl::Error>(())
/// ```
///
/// Where there is no span, reading one is an error: from a [`Value`](crate::Value), from another
/// crate's format, and inside `flatten` and untagged or internally tagged enums.
#[derive(Clone, Debug, Default)]
pub struct Spanned<T> {
    value: T,
    span: Range<usize>,
}

impl<T> Spanned<T> {
    /// Pairs a value with a span.
    pub fn new(span: Range<usize>, value: T) -> Self {
        Self { value, span }
    }

    /// Returns the byte range of the value in the input.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Returns a reference to the value.
    pub fn get_ref(&self) -> &T {
        &self.value
    }

    /// Returns the value, and drops the span.
    pub fn into_inner(self) -> T {
        self.value
    }
}

impl<T> Deref for Spanned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Spanned<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

/// Lets a map with `Spanned<String>` keys be searched by a `&str`.
impl Borrow<str> for Spanned<String> {
    fn borrow(&self) -> &str {
        &self.value
    }
}

impl<T: PartialEq> PartialEq for Spanned<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T: Eq> Eq for Spanned<T> {}

impl<T: PartialOrd> PartialOrd for Spanned<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.partial_cmp(&other.value)
    }
}

impl<T: Ord> Ord for Spanned<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value.cmp(&other.value)
    }
}

impl<T: Hash> Hash for Spanned<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl<T: Serialize> Serialize for Spanned<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Spanned<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !marker::is_ours::<D::Error>() {
            return Err(no_span());
        }
        deserializer.deserialize_newtype_struct(marker::SPANNED, SpannedVisitor(PhantomData))
    }
}

/// The error for a deserializer that cannot tell where a value is.
fn no_span<E: de::Error>() -> E {
    E::custom(
        "`Spanned` has no span here: it works on text that nesl reads, \
         outside `flatten` and untagged or internally tagged enums; put it around the whole struct or enum",
    )
}

/// Builds a [`Spanned`] from the sequence `[value, start, end]`.
pub(crate) struct SpannedVisitor<T>(pub PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for SpannedVisitor<T> {
    type Value = Spanned<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value with a span")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Spanned<T>, A::Error> {
        let value = parts.next_element()?;
        let start = parts.next_element()?;
        let end = parts.next_element()?;

        match (value, start, end) {
            (Some(value), Some(start), Some(end)) => Ok(Spanned::new(start..end, value)),
            _ => Err(no_span()),
        }
    }

    /// Fails, because only serde's buffer takes the marker for an ordinary newtype. The buffer has
    /// our error type, so it passes `is_ours`, but it has lost all spans.
    fn visit_newtype_struct<D: Deserializer<'de>>(self, _: D) -> Result<Spanned<T>, D::Error> {
        Err(no_span())
    }
}
