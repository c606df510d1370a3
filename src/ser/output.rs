//! The events in which a value arrives from serde, and the [`Output`] trait that takes them.
//!
//! `Server { ports: vec![80], proxy: None }` arrives as:
//!
//! ```text
//! open(Struct)
//!     field("ports")  open(List)  item()  u64(80)  close()
//!     field("proxy")  null(None)
//! close()
//! ```

use super::Scalar;
use crate::error::{Error, Result};
use crate::scan::number::Num;

/// Which of serde's empty values a null is. A format without null treats each differently.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Null {
    /// `Option::None`, which such a format leaves out.
    None,
    /// `()` or JSON's null, which such a format leaves out only under `omit_nulls`.
    Unit,
    /// A struct without fields, which such a format writes as `{}`.
    UnitStruct,
}

/// What the next value is wrapped in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wrapper {
    /// `Option::Some`.
    Some,
    /// A user's newtype struct.
    Newtype,
    /// A mark that the string is a date, or that the integer is a Para `time`.
    Date,
    /// A mark that the value is the tree of an expression, which LES writes as code.
    Code,
}

/// The kind of Rust value that an array or an object comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Container {
    /// A sequence such as a `Vec`.
    List,
    /// A sequence whose order means nothing, such as a `HashSet`. Only a recording tells it from a
    /// `List`.
    Set,
    /// A tuple, a tuple struct or an array of fixed length.
    Tuple,
    Struct,
    /// The object around an enum variant's content, whose one key is the variant's name.
    Variant,
    Map,
    /// A map that hashes or sorts its keys, so that its order is not the user's. Only a recording
    /// tells it from a `Map`.
    UnorderedMap,
    /// A map of unknown length, which is how a struct with `#[serde(flatten)]` arrives.
    Flattened,
}

impl Container {
    /// Whether the keys arrive as values after [`Output::key`], and not by [`Output::field`].
    #[inline(always)]
    pub fn has_value_keys(self) -> bool {
        matches!(self, Self::Map | Self::UnorderedMap | Self::Flattened)
    }

    /// Whether all keys are the user's data. Some keys of a `Flattened` struct are field names.
    pub fn is_true_map(self) -> bool {
        matches!(self, Self::Map | Self::UnorderedMap)
    }

    /// Whether the container is written as an object, and not as an array.
    #[inline(always)]
    pub fn has_keys(self) -> bool {
        !matches!(self, Self::List | Self::Set | Self::Tuple)
    }
}

/// Takes a value as events. It is used as a trait object, so that a user's type is compiled once
/// for all formats.
///
/// A value is any number of `wrap`s, followed by a scalar, a null, or all from an `open` to its
/// `close`.
pub(crate) trait Output {
    /// Takes a scalar value.
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()>;

    /// Takes one of serde's empty values.
    fn null(&mut self, null: Null) -> Result<()>;

    /// Says that the next value is inside `wrapper`. No event ends a wrapper.
    fn wrap(&mut self, wrapper: Wrapper) -> Result<()>;

    /// Starts a container. `name` is the name of a struct, the type name of a collection, or empty.
    fn open(&mut self, container: Container, name: &'static str) -> Result<()>;

    /// Ends the innermost open container.
    fn close(&mut self) -> Result<()>;

    /// Says that the next value belongs to the field or variant `name`.
    fn field(&mut self, name: &'static str) -> Result<()>;

    /// Says that the next value is a key of the open map, and the one after it is that key's value.
    fn key(&mut self) -> Result<()>;

    /// Says that the next value is an item of the open array.
    fn item(&mut self) -> Result<()>;

    /// Adds the path of the current value to `error`. Nothing more can be written afterwards.
    ///
    /// This is called again for each enclosing container as the error travels up, so it must
    /// forget the path that it has added.
    fn fail(&mut self, error: Error) -> Error;

    // The usual scalars have methods of their own. Their argument is passed in registers, whereas a
    // `Scalar` is built in memory and has to be matched again.

    /// Takes a string, as [`Self::scalar`] would.
    fn str(&mut self, text: &str) -> Result<()> {
        self.scalar(Scalar::Str(text))
    }

    /// Takes an integer that is not negative, as [`Self::scalar`] would.
    fn u64(&mut self, value: u64) -> Result<()> {
        self.scalar(Scalar::Number(Num::U64(value)))
    }

    /// Takes a float, which need not be finite, as [`Self::scalar`] would.
    fn f64(&mut self, value: f64) -> Result<()> {
        self.scalar(Scalar::Number(Num::F64(value)))
    }

    /// Takes a bool, as [`Self::scalar`] would.
    fn bool(&mut self, value: bool) -> Result<()> {
        self.scalar(Scalar::Bool(value))
    }
}

/// A user's value with its type hidden: a function that sends the value to an output.
pub(crate) type Emit<'a> = &'a dyn Fn(&mut dyn Output) -> Result<()>;
