//! Looking into a [`Data`], which is the one type of value that editing works with.
//!
//! These accessors see through `Some` and newtypes, since neither shows in a text.

use alloc::{borrow::Cow, string::String, vec::Vec};
use core::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::error::Segment;
use crate::scan::number::Num;
use crate::ser::{Container, Data};
use crate::value::{Map, Number, Value};

/// A key and its value.
pub(crate) type Entry = (Data, Data);

// The editor calls these accessors in hundreds of places, and each has a loop over the wrappers.
// Keeping them out of line shortens a release build of the crate by about 5%.
impl Data {
    /// What kind of container this is, or `None` for a scalar or for captured code.
    #[inline(never)]
    pub(crate) fn container(&self) -> Option<Container> {
        match self.without_wrappers() {
            Self::Seq(container, _) | Self::Map(container, _) => Some(*container),
            _ => None,
        }
    }

    pub(crate) fn is_container(&self) -> bool {
        self.container().is_some()
    }

    pub(crate) fn is_object(&self) -> bool {
        self.entries().is_some()
    }

    pub(crate) fn is_array(&self) -> bool {
        self.items().is_some()
    }

    #[inline(never)]
    pub(crate) fn is_null(&self) -> bool {
        matches!(self.without_wrappers(), Self::Null(_))
    }

    #[inline(never)]
    pub(crate) fn entries(&self) -> Option<&[Entry]> {
        match self.without_wrappers() {
            Self::Map(_, entries) => Some(entries),
            _ => None,
        }
    }

    #[inline(never)]
    pub(crate) fn items(&self) -> Option<&[Self]> {
        match self.without_wrappers() {
            Self::Seq(_, items) => Some(items),
            _ => None,
        }
    }

    /// The number of entries or items. A scalar has none.
    #[inline(never)]
    pub(crate) fn member_count(&self) -> usize {
        match self.without_wrappers() {
            Self::Seq(_, items) => items.len(),
            Self::Map(_, entries) => entries.len(),
            _ => 0,
        }
    }

    /// The item or the entry's value at `index`, which must be below the number of members.
    #[inline(never)]
    pub(crate) fn member(&self, index: usize) -> &Self {
        match self.entries() {
            Some(entries) => &entries[index].1,
            None => &self.items().unwrap_or_default()[index],
        }
    }

    /// The key of the member at `index`. An item's is empty.
    #[inline(never)]
    pub(super) fn key(&self, index: usize) -> Cow<'_, str> {
        match self.entries() {
            Some(entries) => key_of(&entries[index]),
            None => Cow::Borrowed(""),
        }
    }

    /// As [`member`](Self::member), to change it.
    pub(super) fn member_mut(&mut self, index: usize) -> &mut Self {
        match self {
            Self::Seq(_, items) => &mut items[index],
            Self::Map(_, entries) => &mut entries[index].1,
            Self::Wrapped(_, inner) => inner.member_mut(index),
            _ => unreachable!("a scalar has no members"),
        }
    }

    /// Whether the value is or holds text that the user has given in the format's own syntax.
    pub(super) fn has_raw(&self) -> bool {
        for at in 0..self.member_count() {
            if self.member(at).has_raw() {
                return true;
            }
        }
        matches!(self, Self::Raw(_))
    }

    /// The step of a path that leads to the member at `index`.
    pub(crate) fn segment(&self, index: usize) -> Segment {
        match self.entries() {
            Some(entries) => Segment::Key(key_of(&entries[index]).into()),
            None => Segment::Index(index),
        }
    }

    /// Converts the value for the public API. It is meant for values that were read from a text.
    pub(crate) fn to_value(&self) -> Value {
        match self {
            Self::Null(_) => Value::Null,
            Self::Bool(value) => Value::Bool(*value),
            Self::Number(number) => Number::new(*number).into(),
            Self::F32(value) => Number::new(Num::from_f32(*value)).into(),
            Self::Time(millis) => Number::time(*millis).into(),
            Self::Str(text) | Self::Raw(text) => Value::String(text.clone()),
            Self::Name(text) => Value::String(String::from(*text)),
            Self::Date(text) => match text.parse() {
                Ok(date) => Value::Datetime(date),
                Err(_) => Value::String(text.clone()),
            },
            Self::Wrapped(_, inner) => inner.to_value(),
            Self::Seq(_, items) => {
                let mut values = Vec::with_capacity(items.len());
                for item in items {
                    values.push(item.to_value());
                }
                Value::Array(values)
            }
            Self::Map(_, entries) => {
                let mut values = Vec::with_capacity(entries.len());
                for entry in entries {
                    values.push((key_of(entry).into_owned(), entry.1.to_value()));
                }
                Value::Object(Map::from_entries(values))
            }
        }
    }
}

/// The text of an entry's key. A key that has none, such as a tuple, gives the empty string.
pub(super) fn key_of(entry: &Entry) -> Cow<'_, str> {
    entry.0.key_text().unwrap_or_default()
}

/// Up to this many entries, comparing all keys is faster than hashing them.
const FEW: usize = 16;

/// Finds entries by key in constant time. It does not borrow the entries, so it can be stored
/// beside them, and each call has to be given the ones that it was made of.
#[derive(Clone, Default)]
pub(super) struct KeyIndex {
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl KeyIndex {
    pub fn of(entries: &[Entry]) -> Self {
        let mut index = Self::default();
        if entries.len() <= FEW {
            return index;
        }
        let hash = |&at: &usize| index.hasher.hash_one(&*key_of(&entries[at]));
        index.positions.reserve(entries.len(), hash);
        for (at, entry) in entries.iter().enumerate() {
            let key = key_of(entry);
            let has_key = |&other: &usize| key_of(&entries[other]) == key;
            index.positions.entry(hash(&at), has_key, hash).insert(at);
        }
        index
    }

    /// The position of the last entry with `key`.
    pub fn find(&self, entries: &[Entry], key: &str) -> Option<usize> {
        if entries.len() <= FEW {
            return entries.iter().rposition(|entry| key_of(entry) == key);
        }
        let has_key = |&at: &usize| key_of(&entries[at]) == key;
        self.positions.find(self.hasher.hash_one(key), has_key).copied()
    }
}

/// The entries of an object, to be looked up by key. Any other value has none.
pub(crate) struct Lookup<'a> {
    entries: &'a [Entry],
    index: KeyIndex,
}

impl<'a> Lookup<'a> {
    pub fn of(object: &'a Data) -> Self {
        let entries = object.entries().unwrap_or_default();
        Self { entries, index: KeyIndex::of(entries) }
    }

    pub fn position(&self, key: &str) -> Option<usize> {
        self.index.find(self.entries, key)
    }

    pub fn get(&self, key: &str) -> Option<&'a Data> {
        Some(&self.entries[self.position(key)?].1)
    }
}
