//! Indexing a [`Value`] by a key or by a position, as in `value["hosts"][0]`.

use alloc::string::String;
use core::ops;

use super::{Map, Value};

/// A type that can index a [`Value`]: a string for an object, or a `usize` for an array.
///
/// The trait is sealed. Name it to write a function that takes either kind of index.
///
/// ```
/// fn has(value: &nesl::Value, index: impl nesl::Index) -> bool {
///     value.get(index).is_some()
/// }
///
/// let value = nesl::from_str("hosts = [:a]")?;
/// assert!(has(&value, "hosts") && !has(&value, 0));
/// # Ok::<(), nesl::Error>(())
/// ```
pub trait Index: Sealed {}

impl<T: Sealed + ?Sized> Index for T {}

/// The methods of [`Index`]. Other crates cannot name this trait, and so cannot implement either.
pub trait Sealed {
    /// The key or position that this stands for.
    fn step(&self) -> Step<'_>;

    /// The member of `value` that this names, if there is one.
    fn member_of<'v>(&self, value: &'v Value) -> Option<&'v Value> {
        match self.step() {
            Step::Key(key) => value.as_object()?.get(key),
            Step::Item(index) => value.as_array()?.get(index),
        }
    }

    /// The member of `value` that this names, if there is one, for changing it.
    fn member_of_mut<'v>(&self, value: &'v mut Value) -> Option<&'v mut Value> {
        match self.step() {
            Step::Key(key) => value.as_object_mut()?.get_mut(key),
            Step::Item(index) => value.as_array_mut()?.get_mut(index),
        }
    }
}

/// A key or a position, whichever type it was given as.
#[derive(Debug)]
pub enum Step<'a> {
    Key(&'a str),
    Item(usize),
}

impl Sealed for usize {
    fn step(&self) -> Step<'_> {
        Step::Item(*self)
    }
}

impl Sealed for str {
    fn step(&self) -> Step<'_> {
        Step::Key(self)
    }
}

impl Sealed for String {
    fn step(&self) -> Step<'_> {
        Step::Key(self)
    }
}

impl<T: Sealed + ?Sized> Sealed for &T {
    fn step(&self) -> Step<'_> {
        T::step(self)
    }
}

/// Gives `Null` if there is no such member, so that a chain such as `value["a"][0]` never panics.
impl<I: Index> ops::Index<I> for Value {
    type Output = Self;

    fn index(&self, index: I) -> &Self {
        self.get(index).unwrap_or(&Self::Null)
    }
}

/// Adds a missing key with the value `Null`. A `Null` that is indexed by a key becomes an object
/// first, so `value["a"]["b"] = 1.into()` creates both levels.
///
/// # Panics
///
/// Panics if an index is out of range, or if the value is of the wrong type for the key or index.
impl<I: Index> ops::IndexMut<I> for Value {
    fn index_mut(&mut self, index: I) -> &mut Self {
        let step = index.step();
        if self.is_null() && matches!(step, Step::Key(_)) {
            *self = Self::Object(Map::new());
        }

        match (self, step) {
            (Self::Object(map), Step::Key(key)) => map.entry(key).or_insert(Self::Null),
            (Self::Array(items), Step::Item(index)) => &mut items[index],
            (value, step) => panic!("cannot index {} by {step:?}", value.unexpected()),
        }
    }
}
