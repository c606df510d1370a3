//! [`Data`], the recording of a `Serialize` value.
//!
//! Unlike a `Value`, a recording keeps every distinction that writing or comparing cares about:
//! `None` from `()`, a set from a list, a struct from a map, and keys of any type. So writing it
//! gives the same text as writing the value itself.

use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};

use super::recorder::Recorder;
use super::{Container, Emit, Null, Scalar, Wrapper, refusal};
use crate::error::Result;
use crate::scan::number::Num;

/// A recorded value. `Server { port: Some(80) }` is recorded as:
///
/// ```text
/// Map(Struct, [(Name("port"), Wrapped(Some, Number(80)))])
/// ```
#[derive(Clone, Debug)]
pub(crate) enum Data {
    Null(Null),
    Bool(bool),
    /// A number. A float need not be finite, since only writing refuses that.
    Number(Num),
    /// A finite `f32`, which is not widened so that it keeps its own digits.
    F32(f32),
    Str(String),
    /// The name of a field or variant, as a key.
    Name(&'static str),
    /// A date in ISO 8601.
    Date(String),
    /// Unix milliseconds that came from a Para `time`.
    Time(i64),
    /// Text in the syntax of the format that it will be written in, which is copied as it is.
    Raw(String),
    /// A value inside a `Some`, a newtype or the mark for code.
    Wrapped(Wrapper, Box<Self>),
    /// The items of a container without keys.
    Seq(Container, Vec<Self>),
    /// The keys and values of a container with keys, in the order in which they came.
    Map(Container, Vec<(Self, Self)>),
}

impl Data {
    /// Records the value that `emit` sends. Fails if its `Serialize` impl does, or if it nests more
    /// than `max_depth` levels.
    pub fn record(emit: Emit<'_>, max_depth: usize) -> Result<Self> {
        let mut recorder = Recorder::new(max_depth);
        emit(&mut recorder)?;
        recorder.take_finished().ok_or_else(refusal::unfinished)
    }

    /// The value as a scalar, or `None` if it is a null, a wrapper or a container.
    pub fn scalar(&self) -> Option<Scalar<'_>> {
        match self {
            Self::Bool(value) => Some(Scalar::Bool(*value)),
            Self::Number(number) => Some(Scalar::Number(*number)),
            Self::F32(value) => Some(Scalar::F32(*value)),
            Self::Str(text) => Some(Scalar::Str(text)),
            Self::Name(name) => Some(Scalar::Str(name)),
            Self::Date(text) => Some(Scalar::Date(text)),
            Self::Time(millis) => Some(Scalar::Time(*millis)),
            Self::Raw(text) => Some(Scalar::Raw(text)),
            Self::Null(_) | Self::Wrapped(..) | Self::Seq(..) | Self::Map(..) => None,
        }
    }

    /// The value's text as the key of a map, if it can be one. A newtype around a key can, but a
    /// `Some` cannot.
    pub fn key_text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Wrapped(Wrapper::Newtype, inner) => inner.key_text(),
            _ => self.scalar()?.key_text(),
        }
    }

    /// The value inside any `Some`s and newtypes, which leave no trace in a text. The mark for code
    /// does leave one, so it stays.
    pub fn without_wrappers(&self) -> &Self {
        match self {
            Self::Wrapped(Wrapper::Some | Wrapper::Newtype, inner) => inner.without_wrappers(),
            _ => self,
        }
    }
}

impl From<Scalar<'_>> for Data {
    fn from(scalar: Scalar<'_>) -> Self {
        match scalar {
            Scalar::Null => Self::Null(Null::Unit),
            Scalar::Bool(value) => Self::Bool(value),
            Scalar::Number(number) => Self::Number(number),
            Scalar::F32(value) => Self::F32(value),
            Scalar::Str(text) => Self::Str(text.into()),
            Scalar::Date(text) => Self::Date(text.into()),
            Scalar::Time(millis) => Self::Time(millis),
            Scalar::Raw(text) => Self::Raw(text.into()),
        }
    }
}
