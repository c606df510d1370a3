//! What a format gives the serde layer: a pull reader.
//!
//! Reading `{ port = 80 }` into a struct takes these calls:
//!
//! ```text
//! try_map(frame, ["port"])   true            passes `{`
//! next_key(frame)            Some("port")    passes ` port = `
//! try_integer()              Some(80)        passes `80`
//! next_key(frame)            None, Closed    passes ` }`
//! ```
//!
//! There are two kinds of reader. A *direct* reader goes through a text once, from start to end. It
//! handles only *plain* text, which needs no look at other parts of the document. On anything else,
//! whether it is a mistake or valid as NESL's `b = $a` is, it gives up. The text is then parsed into
//! a tree, which gives the value or the real error. The other readers walk such a checked document
//! in memory.

use alloc::string::String;
use core::ops::Range;

use super::field_order::{Fields, SeenKeys};
use super::readings::{Ambiguity, Resolver};
use crate::error::Result;
use crate::scan::number::Num;
use crate::scan::{Cursor, Layout, Text, Token};

/// A source of keys, items and scalars.
///
/// A new reader stands at the root value. After [`next_key`](Self::next_key) or
/// [`next_item`](Self::next_item) has found a member, it stands at that member's value. The value
/// at which it stands is "the value ahead".
///
/// The trait is used as a trait object, so that a user's type is compiled once for all formats.
pub(crate) trait Reader<'de> {
    /// Reads the scalar ahead, or reports the container ahead. After a container has been
    /// reported, the next call has to be [`open`](Self::open).
    fn next(&mut self, want: Want) -> Result<Token<'de>>;

    /// Enters the container that [`next`](Self::next) has just reported. `frame` is new.
    fn open(&mut self, frame: &mut Frame);

    /// Moves to the value of an object's next entry, and returns the key if it can be borrowed.
    ///
    /// `None` does not always mean the end, so the frame's state says what was found. `CopiedKey`
    /// and `PositionalKey` are entries, `Closed` is the end, and after `Failed` the reader has given
    /// up.
    ///
    /// The frame's state has to be [`State::Open`], and a direct reader has to have read the
    /// previous value.
    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str>;

    /// Moves to an array's next item. After `None`, the frame's state is `Closed` or `Failed`.
    ///
    /// The preconditions are those of [`next_key`](Self::next_key). The result is an `Option` and no
    /// `bool`, so that both methods can use the same steps with `?`.
    fn next_item(&mut self, frame: &mut Frame) -> Option<()>;

    /// Reads the value ahead if it is null, and otherwise stays in place.
    fn take_null(&mut self) -> bool {
        false
    }

    /// The text of the last string or key that could not be borrowed.
    fn copied(&self) -> &str;

    /// Checks that nothing but trivia follows the root value, which has been read.
    fn finish(&mut self) -> bool {
        true
    }

    /// Whether the reader can go on without reading the value ahead. A direct reader cannot.
    fn can_seek(&self) -> bool {
        true
    }

    /// Identifies the value ahead, by its offset in a text or its index in a tree.
    fn mark(&self) -> usize;

    /// The span of the value at `mark`. A direct reader has to have just read that value.
    fn span(&self, mark: usize) -> Option<Range<usize>>;

    /// The last key of an open object, and its span. This may be slow, since only errors and
    /// `Spanned` ask for it.
    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>);

    /// The field that a [`State::PositionalKey`] stands for. Only LES has such values, as the `1` of
    /// `retry(1, backoff = 2)`.
    fn positional_field(&self) -> PositionalField {
        PositionalField::default()
    }

    /// Where the expression ahead is, in a format whose values can be code, as LES's `a > b` is.
    fn expression_ahead(&mut self) -> Result<Option<Code<'de>>> {
        Ok(None)
    }

    /// Which of the reader's scalars have two readings, if any do. In a block, `"80"` may be text or
    /// a number. The module [`readings`](super::readings) chooses between the two.
    fn ambiguity(&self) -> Option<Ambiguity> {
        None
    }

    /// The reader itself, if it can show a value again with other readings of its leaves.
    fn resolver(&mut self) -> Option<&mut dyn Resolver<'de>> {
        None
    }

    // The shortcuts below spare a typed target the detour through `Token`. Each reads the value
    // ahead if it has the usual form. Otherwise it stays in place and leaves the value to `next`.
    // Those for containers get a new frame, and do not change it if they return `false`.

    /// Reads a string that can be borrowed.
    fn try_str(&mut self) -> Option<&'de str> {
        None
    }

    /// Reads an integer.
    fn try_integer(&mut self) -> Option<i64> {
        None
    }

    /// Reads a number as a correctly rounded float.
    fn try_float(&mut self) -> Option<f64> {
        None
    }

    /// Reads a bool.
    fn try_bool(&mut self) -> Option<bool> {
        None
    }

    /// Enters an array.
    fn try_seq(&mut self, _frame: &mut Frame) -> bool {
        false
    }

    /// Enters an object. `fields` are those of the target, and empty if it is no struct.
    fn try_map(&mut self, _frame: &mut Frame, _fields: Fields) -> bool {
        false
    }
}

/// The field of a struct that a value without a key fills.
#[derive(Clone, Copy, Default)]
pub(crate) struct PositionalField {
    pub index: u64,
    pub name: &'static str,
}

/// Where an expression stands in its text.
pub(crate) struct Code<'de> {
    /// A cursor over the whole text.
    pub input: Cursor<'de>,
    /// A direct reader gives no span, and the caller finds it by skipping the value.
    pub span: Option<Range<usize>>,
}

/// What the target asks for. Most readers ignore it, but LES's `size(3, 4)`, for example, can be
/// an array or a struct.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Want {
    /// The target takes any type.
    Any,
    /// The target is a `Value`, which keeps repeated keys and both readings of a leaf.
    Value,
    /// The value has no target, and is only checked.
    Ignored,
    Scalar,
    Seq,
    Tuple,
    Map,
    Struct(Fields),
    Enum,
}

impl Want {
    /// Reports a container or reads a short number, in a format that spells both as JSON does.
    #[inline]
    pub fn try_token<'de>(self, cursor: &mut Cursor<'de>) -> Option<Token<'de>> {
        match cursor.peek() {
            b'{' => Some(Token::Map),
            b'[' => Some(Token::Seq),
            b'-' | b'0'..=b'9' => self.try_number(cursor),
            // `ROOT` is no real offset. It stands for a root object without braces.
            _ if cursor.pos == Cursor::ROOT => Some(Token::Map),
            _ => None,
        }
    }

    #[inline]
    fn try_number<'de>(self, cursor: &mut Cursor<'_>) -> Option<Token<'de>> {
        if let Some(integer) = cursor.try_integer() {
            return Some(Token::Number(integer.into()));
        }
        // A typed target may be an `f32`, which must not be rounded to an `f64` first.
        if matches!(self, Self::Scalar) {
            return None;
        }
        let float = cursor.try_fraction()?;
        Some(Token::Number(Num::F64(float)))
    }
}

/// A reader's notes on one open container. The caller holds them, so they live on the call stack
/// and a reader needs no stack of its own.
#[derive(Default)]
pub(crate) struct Frame {
    pub state: State,
    pub layout: Layout,
    /// The indentation of the last member's line, which is the guess for the next line.
    pub indentation: u8,
    /// The separator that the container has used so far, in a format that allows only one kind.
    pub separator: Option<u8>,
    /// How many members the reader has found. The caller counts them.
    pub count: usize,
    /// How many members there are, or 0 if the reader does not know.
    pub len: usize,
    /// For a direct reader, where the last key starts. For others, where the members are stored.
    /// Only the reader gives it a meaning.
    pub key: usize,
    /// The [mark](Reader::mark) of the last member's value.
    pub value: usize,
    pub seen: SeenKeys,
}

/// What a reader has last found in a container.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum State {
    /// The opener, an item, or an entry whose key could be borrowed.
    #[default]
    Open,
    /// An entry whose key is in [`Reader::copied`].
    CopiedKey,
    /// A value without a key, which fills the field that [`Reader::positional_field`] names.
    PositionalKey,
    /// The end of the container.
    Closed,
    /// Text that is not plain. Only a direct reader fails.
    Failed,
}

impl Frame {
    /// The result of [`Reader::next_key`] or [`Reader::next_item`] for any state but `Open`.
    #[inline]
    pub fn stop<T>(&mut self, state: State) -> Option<T> {
        self.state = state;
        None
    }

    /// The result of [`Reader::next_key`] for an entry whose value has the mark `value`.
    #[inline]
    pub fn announce<'de>(&mut self, key: Text<'de>, value: usize) -> Option<&'de str> {
        self.value = value;
        match key {
            Text::Borrowed(key) => Some(key),
            Text::Copied => self.stop(State::CopiedKey),
        }
    }

    /// Whether the reader has found no member yet.
    #[inline]
    pub fn is_at_start(&self) -> bool {
        self.count == 0
    }
}
