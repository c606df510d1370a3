use alloc::string::String;
use core::ops;

use super::{Map, Value};

/// What a [`Value`] can be indexed by: a string for an object, a `usize` for an array.
pub trait Index: Sealed {}

impl<T: Sealed + ?Sized> Index for T {}

pub trait Sealed {
    fn step(&self) -> Step<'_>;

    fn of<'v>(&self, value: &'v Value) -> Option<&'v Value> {
        match self.step() {
            Step::Key(key) => value.as_object()?.get(key),
            Step::Item(index) => value.as_array()?.get(index),
        }
    }

    fn of_mut<'v>(&self, value: &'v mut Value) -> Option<&'v mut Value> {
        match self.step() {
            Step::Key(key) => value.as_object_mut()?.get_mut(key),
            Step::Item(index) => value.as_array_mut()?.get_mut(index),
        }
    }
}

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

impl<I: Index> ops::Index<I> for Value {
    type Output = Self;

    fn index(&self, index: I) -> &Self {
        self.get(index).unwrap_or(&Self::Null)
    }
}

/// A missing key is added, and `Null` becomes an object for that. Any other miss panics.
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
