//! What a format gives the serde layer.

use alloc::string::String;
use core::ops::Range;

use super::field_order::{Fields, Seen};
use crate::error::{Error, Result};
use crate::scan::number::Num;
use crate::scan::{Cursor, Layout, Text, Token};

/// What the target asks for. Most readers ignore it; it settles text that has several readings.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Want {
    Any,
    /// Like `Any`, for a target that keeps repeated keys and both readings of a leaf.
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
    /// A container, or a scalar of the usual form, in a format that spells them as JSON does.
    #[inline(always)]
    pub fn try_token<'de>(self, cursor: &mut Cursor<'de>) -> Option<Token<'de>> {
        match cursor.peek() {
            b'{' => Some(Token::Map),
            b'[' => Some(Token::Seq),
            b'-' | b'0'..=b'9' => self.try_number(cursor),
            _ => (cursor.pos == Cursor::ROOT).then_some(Token::Map),
        }
    }

    /// Reads a number of the usual form, in a format that spells numbers as JSON does. A typed
    /// target may want an `f32`, which has to be rounded from the digits.
    #[inline(always)]
    pub fn try_number<'de>(self, cursor: &mut Cursor<'_>) -> Option<Token<'de>> {
        match cursor.try_integer() {
            Some(value) => Some(Token::Number(value.into())),
            None if matches!(self, Self::Scalar) => None,
            None => cursor.try_fraction().map(|value| Token::Number(Num::F64(value))),
        }
    }
}

/// The state of one open container. The caller keeps it, so that it lives on the call stack.
#[derive(Default)]
pub(crate) struct Frame {
    pub state: State,
    pub layout: Layout,
    /// The separator that the container has used so far, where it may have only one kind.
    pub separator: u8,
    /// How many members have been announced. The caller counts them.
    pub count: usize,
    /// How many there are, or 0 if the reader does not know.
    pub len: usize,
    /// Where the last key starts in a text, or the first member in memory.
    pub key: usize,
    /// The [mark](Reader::mark) of the last value.
    pub value: usize,
    pub seen: Seen,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum State {
    #[default]
    Open,
    /// The key is in [`Reader::copied`].
    CopiedKey,
    /// The key is the name of the field that a value fills by its position.
    PositionalKey,
    /// There is no container, and the value ahead is to be the one field of toml's date.
    BeforeTomlDate,
    TomlDateKey,
    Closed,
    /// The text is not plain.
    Failed,
}

impl Frame {
    /// Ends the container, in the way of [`Reader::next_key`].
    #[inline(always)]
    pub fn stop<T>(&mut self, state: State) -> Option<T> {
        self.state = state;
        None
    }

    /// Announces a key, in the way of [`Reader::next_key`].
    #[inline(always)]
    pub fn announce<'de>(&mut self, key: Text<'de>, value: usize) -> Option<&'de str> {
        self.value = value;
        if let Text::Borrowed(key) = key { Some(key) } else { self.stop(State::CopiedKey) }
    }
}

/// The whole input, and the span of an expression in it. Without a span, the value is skipped to
/// find it.
pub(crate) type Code<'de> = (Cursor<'de>, Option<Range<usize>>);

/// Reads the user's type from a reader, drops it, and gives its error.
pub(crate) type Trial<'a, 'de> = &'a dyn Fn(&mut dyn Reader<'de>) -> Option<Error>;

/// A pull reader. It stands at the start of a value after [`next_key`](Self::next_key) or
/// [`next_item`](Self::next_item) has announced one, and at the root when it is new.
///
/// It is used as a trait object, so that a user's type is compiled once for all formats. That
/// costs a call for each key and value, where a generic reader would be inlined.
pub(crate) trait Reader<'de> {
    /// Reads a scalar, or tells of a container, which [`open`](Self::open) has to enter next.
    fn next(&mut self, want: Want) -> Result<Token<'de>>;

    fn open(&mut self, frame: &mut Frame);

    /// Moves to the next entry's value and gives its key. For `None`, the frame's state says why.
    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str>;

    /// Moves to the next item. For `None`, the frame's state says why.
    fn next_item(&mut self, frame: &mut Frame) -> Option<()>;

    /// Reads the value if it is null.
    fn take_null(&mut self) -> bool {
        false
    }

    /// The text of the last [`Text::Copied`].
    fn copied(&self) -> &str;

    /// Whether only what may follow the root is left.
    fn finish(&mut self) -> bool {
        true
    }

    /// Whether the reader walks a checked document in memory, where a value can be left unread.
    fn seeks(&self) -> bool {
        true
    }

    /// A cheap note of the value ahead.
    fn mark(&self) -> usize;

    /// The span of the marked value, once it has been read.
    fn span(&self, mark: usize) -> Option<Range<usize>>;

    /// The last key of an open object and its span. Only errors and `Spanned` ask.
    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>);

    /// For a [`State::PositionalKey`], the index and the name of the field.
    fn position(&self) -> (u64, &'static str) {
        (0, "")
    }

    /// Whether all scalars are strings, to be parsed when a number or bool is wanted.
    fn textual(&self) -> bool {
        false
    }

    /// Finds the right reading of each leaf of the marked value, and goes back to its start.
    /// `None` says that this reader cannot.
    fn settle(&mut self, _mark: usize, _trial: Trial<'_, 'de>) -> Option<Result<()>> {
        None
    }

    /// In a format with code, where the expression ahead is.
    fn code(&mut self) -> Result<Option<Code<'de>>> {
        Ok(None)
    }

    // The shortcuts below spare typed targets the detour through `Token`. Each reads the value if
    // it has the usual form, and else leaves it for `next`.

    fn try_str(&mut self) -> Option<&'de str> {
        None
    }

    fn try_integer(&mut self) -> Option<i64> {
        None
    }

    fn try_float(&mut self) -> Option<f64> {
        None
    }

    fn try_bool(&mut self) -> Option<bool> {
        None
    }

    fn try_seq(&mut self, _: &mut Frame) -> bool {
        false
    }

    fn try_map(&mut self, _: &mut Frame, _: Fields) -> bool {
        false
    }
}

/// The methods that are alike in readers with a `cursor` and a `scratch` string. `numbers`,
/// `bools` and `brackets` add the shortcuts of a format that spells those as JSON does.
macro_rules! cursor_methods {
    (@text) => {
        fn copied(&self) -> &str {
            &self.scratch
        }

        fn seeks(&self) -> bool {
            false
        }

        fn mark(&self) -> usize {
            self.cursor.pos
        }
    };
    ($($shortcuts:ident)*) => {
        fn span(&self, mark: usize) -> Option<core::ops::Range<usize>> {
            Some(self.cursor.span_from(mark))
        }

        $crate::de::cursor_methods!(@text);
        $($crate::de::cursor_methods!(@$shortcuts);)*
    };
    (@numbers) => {
        fn try_integer(&mut self) -> Option<i64> {
            self.cursor.try_integer()
        }

        fn try_float(&mut self) -> Option<f64> {
            self.cursor.try_float()
        }
    };
    (@brackets) => {
        fn open(&mut self, frame: &mut Frame) {
            self.cursor.open(&mut frame.layout);
        }

        fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
            self.advance(frame, b']')?;
            frame.value = self.cursor.pos;
            Some(())
        }

        fn try_seq(&mut self, _: &mut Frame) -> bool {
            self.cursor.eat("[")
        }

        fn try_map(&mut self, frame: &mut Frame, fields: Fields) -> bool {
            let found = self.cursor.peek() == b'{' || self.cursor.pos == Cursor::ROOT;
            if found {
                self.cursor.open(&mut frame.layout);
                frame.seen.expect(SPELLING.usable(fields));
            }
            found
        }
    };
    (@bools) => {
        fn try_bool(&mut self) -> Option<bool> {
            self.cursor.try_bool()
        }
    };
}
pub(crate) use cursor_methods;
