//! What a format gives the serde layer.

use alloc::string::String;
use core::ops::Range;

use crate::error::{Error, Result};
use crate::fields::Fields;
use crate::number::{Literal, Num};
use crate::scan::Cursor;
use crate::tree::Attempts;

/// A string that is either part of the input or, until the next call, in [`Reader::copied`].
#[derive(Clone, Copy)]
pub(crate) enum Text<'de> {
    Borrowed(&'de str),
    Copied,
}

/// A scalar, or the start of a container with the reader's cursor into it.
pub(crate) enum Token<'de, Frame> {
    Null,
    Bool(bool),
    Number(Num),
    /// A valid number that is still text, so that it is rounded only once.
    Decimal(&'de str),
    Str(Text<'de>),
    Date(Text<'de>),
    /// Unix milliseconds.
    Time(i64),
    Seq(Frame),
    Map(Frame),
}

impl<Frame> Token<'_, Frame> {
    /// Reads a number of the usual form, in a format that spells numbers as JSON does.
    #[inline(always)]
    pub fn plain_number(cursor: &mut Cursor<'_>, want: Want) -> Option<Self> {
        match cursor.plain_integer() {
            Some(value) => Some(Self::Number(value.into())),
            None if want.takes_f64() => {
                cursor.plain_fraction().map(|value| Self::Number(Num::F64(value)))
            }
            None => None,
        }
    }
}

impl<'de, Frame> From<Literal<'de>> for Token<'de, Frame> {
    #[inline]
    fn from(literal: Literal<'de>) -> Self {
        match literal {
            Literal::Integer(value) => Self::Number(value.into()),
            Literal::Decimal(text) => Self::Decimal(text),
        }
    }
}

/// What the target asks for. Most readers ignore it; it settles text that has several readings.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Want {
    Any,
    /// Like `Any`, for a target that keeps repeated keys.
    Value,
    /// Like `Any`, for a value that nothing takes.
    Ignored,
    Scalar,
    Seq,
    Tuple,
    Map,
    Struct(Fields),
    Enum,
}

impl Want {
    /// A typed target may want an `f32`, which has to be rounded from the digits.
    #[inline(always)]
    pub fn takes_f64(self) -> bool {
        self != Self::Scalar
    }
}

/// The whole input, and the span of an expression in it. Without a span, the value is skipped to
/// find it.
pub(crate) type Code<'de> = (Cursor<'de>, Option<Range<usize>>);

/// A pull reader. It stands at the start of a value after [`next_key`](Self::next_key) or
/// [`next_item`](Self::next_item) has announced one, and at the root when it is new.
pub(crate) trait Reader<'de> {
    /// The state of one open container. The caller keeps it, so that it lives on the call stack.
    type Frame;

    /// Whether the reader walks a checked document in memory, where a value can be left unread.
    const SEEKS: bool = false;

    fn next(&mut self, want: Want) -> Result<Token<'de, Self::Frame>>;

    /// Moves to the next entry's value and gives its key, or closes the object.
    fn next_key(&mut self, frame: &mut Self::Frame) -> Result<Option<Text<'de>>>;

    /// Moves to the next item, or closes the array.
    fn next_item(&mut self, frame: &mut Self::Frame) -> Result<bool>;

    /// Reads the value if it is null.
    fn take_null(&mut self) -> bool;

    /// The text of the last [`Text::Copied`].
    fn copied(&self) -> &str;

    /// Checks what follows the root.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }

    /// A cheap note of the value ahead, for [`span`](Self::span) and [`retry`](Self::retry).
    fn mark(&self) -> usize;

    /// The span of the marked value, once it has been read.
    fn span(&self, mark: usize) -> Option<Range<usize>>;

    /// The last key of an open object and its span. Only errors and `Spanned` ask.
    fn key(&self, frame: &Self::Frame) -> (String, Option<Range<usize>>);

    /// The index of the field that the last key stands for, if its value was given by position.
    /// Its name would not do, because a struct lists aliases among its fields.
    #[inline]
    fn position(&self) -> Option<u64> {
        None
    }

    /// Whether all scalars are strings, to be parsed when a number or bool is wanted.
    fn textual(&self) -> bool {
        false
    }

    /// Whether the marked value may fit if it is read again, and if so goes back to it.
    fn retry(&mut self, _mark: usize, _error: &Error, _attempts: &mut Attempts) -> bool {
        false
    }

    /// In a format with code, where the expression ahead is.
    fn code(&mut self) -> Result<Option<Code<'de>>> {
        Ok(None)
    }

    // The shortcuts below spare typed targets the detour through `Token`. Each reads the value if
    // it has the usual form, and else leaves it for `next`.

    #[inline]
    fn plain_str(&mut self) -> Option<&'de str> {
        None
    }

    #[inline]
    fn plain_integer(&mut self) -> Option<i64> {
        None
    }

    #[inline]
    fn plain_float(&mut self) -> Option<f64> {
        None
    }

    #[inline]
    fn plain_bool(&mut self) -> Option<bool> {
        None
    }

    #[inline]
    fn plain_seq(&mut self) -> Option<Self::Frame> {
        None
    }

    #[inline]
    fn plain_map(&mut self, _: Fields) -> Option<Self::Frame> {
        None
    }
}

/// The methods that are alike in readers with a `cursor` and a `scratch` string. `numbers`, `bools`
/// and `brackets` add the shortcuts of a format that spells those as JSON does.
macro_rules! cursor_methods {
    ($($shortcuts:ident)*) => {
        fn copied(&self) -> &str {
            &self.scratch
        }

        #[inline(always)]
        fn mark(&self) -> usize {
            self.cursor.pos
        }

        fn span(&self, mark: usize) -> Option<core::ops::Range<usize>> {
            Some(self.cursor.span_from(mark))
        }

        $($crate::de::cursor_methods!(@$shortcuts);)*
    };
    (@numbers) => {
        #[inline(always)]
        fn plain_integer(&mut self) -> Option<i64> {
            self.cursor.plain_integer()
        }

        #[inline(always)]
        fn plain_float(&mut self) -> Option<f64> {
            self.cursor.plain_float()
        }
    };
    (@bools) => {
        #[inline(always)]
        fn plain_bool(&mut self) -> Option<bool> {
            self.cursor.plain_bool()
        }
    };
    (@brackets) => {
        #[inline]
        fn plain_seq(&mut self) -> Option<Self::Frame> {
            (self.cursor.peek() == b'[').then(|| self.open())
        }

        #[inline]
        fn plain_map(&mut self, _: $crate::fields::Fields) -> Option<Self::Frame> {
            (self.cursor.peek() == b'{').then(|| self.open())
        }
    };
}
pub(crate) use cursor_methods;
