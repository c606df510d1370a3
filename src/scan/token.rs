//! The small types in which a format hands what it has read to the layers above.

use alloc::{borrow::ToOwned, string::String};

use super::number::{Literal, Num};

/// Where the content of a string is that has just been read.
#[derive(Clone, Copy)]
pub(crate) enum Text<'de> {
    /// The string stands in the input as it is.
    Borrowed(&'de str),
    /// The string had to be put together, as one with escapes has. It is in the scratch buffer of
    /// whoever read it, until the next string is read.
    Copied,
}

impl<'de> Text<'de> {
    /// Returns the content, given the scratch buffer with which the string was read.
    #[inline(always)]
    pub fn resolve(self, scratch: &'de str) -> &'de str {
        match self {
            Self::Borrowed(text) => text,
            Self::Copied => scratch,
        }
    }

    /// Adds `line` to a multiline string, where `so_far` is `None` before the first line. A string
    /// of one line is borrowed, and the second line moves it to `scratch`.
    #[inline]
    pub fn join_line(so_far: Option<Self>, line: &'de str, scratch: &mut String) -> Self {
        match so_far {
            None => return Self::Borrowed(line),
            Some(Self::Borrowed(first_line)) => first_line.clone_into(scratch),
            Some(Self::Copied) => {}
        }
        scratch.extend(["\n", line]);
        Self::Copied
    }
}

/// A scalar, or the start of a container.
#[derive(Clone, Copy)]
pub(crate) enum Token<'de> {
    Null,
    Bool(bool),
    Number(Num),
    /// A valid number that stays text until its type is known, so that it is rounded only once.
    Decimal(&'de str),
    Str(Text<'de>),
    /// A date in ISO 8601.
    Date(Text<'de>),
    /// Para's `time`, in Unix milliseconds.
    Time(i64),
    /// Bytes that the deserializer offers in place of a scalar, to find out what a type does with
    /// that scalar. No text has this token.
    Probe(&'static [u8]),
    /// The start of an array.
    Seq,
    /// The start of an object.
    Map,
}

impl<'de> From<Literal<'de>> for Token<'de> {
    #[inline]
    fn from(literal: Literal<'de>) -> Self {
        match literal {
            Literal::Integer(value) => Self::Number(value.into()),
            Literal::Decimal(text) => Self::Decimal(text),
        }
    }
}

/// How the members of a container are laid out, which tells a reader what separates and ends them.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Layout {
    /// In brackets, with each member on its own line. A format whose grammar ignores line ends
    /// uses this for every container in brackets.
    #[default]
    Lines,
    /// In brackets on one line, such as `[1, 2]`.
    Inline,
    /// The root object without braces, which the end of the text closes.
    Bare,
}
