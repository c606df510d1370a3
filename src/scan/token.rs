use alloc::{borrow::ToOwned, string::String};

use super::number::{Literal, Num};

/// A string that is part of the input, or else in the scratch buffer of whoever read it.
#[derive(Clone, Copy)]
pub(crate) enum Text<'de> {
    Borrowed(&'de str),
    Copied,
}

impl<'de> Text<'de> {
    #[inline(always)]
    pub fn resolve(self, copied: &'de str) -> &'de str {
        if let Self::Borrowed(text) = self { text } else { copied }
    }

    /// Adds a line to a string that may have none yet. A lone line is borrowed.
    #[inline]
    pub fn join_line(so_far: Option<Self>, line: &'de str, scratch: &mut String) -> Self {
        match so_far {
            None => return Self::Borrowed(line),
            Some(Self::Borrowed(first)) => first.clone_into(scratch),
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
    /// A valid number that is still text, so that it is rounded only once.
    Decimal(&'de str),
    Str(Text<'de>),
    Date(Text<'de>),
    /// Unix milliseconds.
    Time(i64),
    /// Stands in for a leaf, to find out what a type does with it. No text has one.
    Probe(&'static [u8]),
    Seq,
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

/// How the members of a container are laid out.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Layout {
    #[default]
    /// In brackets. Where the format tells the two apart, each member has its own line.
    Lines,
    Inline,
    /// The root object, without braces.
    Bare,
}
