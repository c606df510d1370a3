//! What is left of serde's data model once the generic code has done its part.

use super::Scalar;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Null {
    None,
    Unit,
    UnitStruct,
}

/// What the next value is wrapped in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wrapper {
    Some,
    Newtype,
    /// The string or integer is a date.
    Date,
    /// The data is the tree of an expression.
    Code,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Container {
    List,
    /// A list whose order means nothing.
    Set,
    Tuple,
    Struct,
    /// The object with one key around a variant's data.
    Variant,
    Map,
    /// A map whose order is none of its state, since it hashes or sorts.
    UnorderedMap,
    /// A struct with `flatten`, whose keys are not known beforehand.
    Flattened,
}

impl Container {
    /// Whether its keys come as values, and not as the names of fields.
    #[inline(always)]
    pub fn is_map(self) -> bool {
        matches!(self, Self::Map | Self::UnorderedMap | Self::Flattened)
    }

    /// Whether all of its keys are data.
    pub fn is_true_map(self) -> bool {
        matches!(self, Self::Map | Self::UnorderedMap)
    }

    #[inline(always)]
    pub fn has_keys(self) -> bool {
        !matches!(self, Self::List | Self::Set | Self::Tuple)
    }
}

/// Takes a value as events. It is used as a trait object, so that a user's type is compiled once
/// for all formats.
pub(crate) trait Output {
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()>;

    fn null(&mut self, null: Null) -> Result<()>;

    fn wrap(&mut self, wrapper: Wrapper) -> Result<()>;

    /// `name` is that of the struct, or of the collection's type.
    fn open(&mut self, container: Container, name: &'static str) -> Result<()>;

    fn close(&mut self) -> Result<()>;

    /// The name of a field or variant, which its value follows.
    fn field(&mut self, name: &'static str) -> Result<()>;

    /// Says that the next value is the key of a map.
    fn key(&mut self) -> Result<()>;

    /// Says that the next value is an item.
    fn item(&mut self) -> Result<()>;

    /// Gives an error its path. Nothing more can be written afterwards.
    fn fail(&mut self, error: Error) -> Error;

    // The usual scalars, which then need no detour through memory.

    fn str(&mut self, text: &str) -> Result<()> {
        self.scalar(Scalar::Str(text))
    }

    fn u64(&mut self, value: u64) -> Result<()> {
        self.scalar(Scalar::Number(crate::scan::number::Num::U64(value)))
    }

    fn f64(&mut self, value: f64) -> Result<()> {
        self.scalar(Scalar::Number(crate::scan::number::Num::F64(value)))
    }

    fn bool(&mut self, value: bool) -> Result<()> {
        self.scalar(Scalar::Bool(value))
    }
}

/// Sends a value to an output.
pub(crate) type Emit<'a> = &'a dyn Fn(&mut dyn Output) -> Result<()>;
