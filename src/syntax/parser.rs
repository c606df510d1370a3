//! The part of a parser that is the same in all formats: its position, its path, its errors, and
//! the methods that send events. `recovery.rs` adds the methods for going on after an error.

use alloc::{boxed::Box, string::String, vec::Vec};

use super::recovery::{Damage, Recovery};
use super::{Receiver, Tag};
use crate::error::{Error, Limit, Result, Segment};
use crate::scan::{Cursor, Text, Token};

/// A step on the way to the value being read. Unlike a [`Segment`], it can borrow its key, so that
/// keeping track of the path allocates nothing for the usual key.
pub(crate) enum Step<'de> {
    Key(&'de str),
    /// A key that is written with escapes, and so cannot be borrowed.
    EscapedKey(Box<str>),
    Index(usize),
}

impl<'de> Step<'de> {
    /// Creates the step for a key that has just been read. `copied` is the scratch buffer.
    #[inline]
    pub fn key(text: Text<'de>, copied: &str) -> Self {
        match text {
            Text::Borrowed(key) => Self::Key(key),
            Text::Copied => Self::EscapedKey(copied.into()),
        }
    }

    /// Converts the step to the owned form that errors keep.
    pub fn segment(&self) -> Segment {
        match self {
            Self::Key(key) => (*key).into(),
            Self::EscapedKey(key) => (**key).into(),
            Self::Index(index) => (*index).into(),
        }
    }
}

/// Whether a container goes on after what has just been read or skipped.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Progress {
    Continues,
    Ended,
}

/// A recursive-descent parser without a grammar. A format adds its grammar as methods of the
/// `Parser` that has its own `State`.
///
/// Such a method returns a syntax error with `?`. The error travels up to the nearest container
/// that has one member on each line, which calls [`Self::recover`] and goes on.
pub(crate) struct Parser<'a, 'de, R, State> {
    pub cursor: Cursor<'de>,
    pub receiver: &'a mut R,
    /// Whatever else the format's grammar has to remember.
    pub state: State,
    /// The content of the last string that could not be borrowed from the text.
    pub scratch: String,
    /// The path to the value being read. Steps are not popped while an error travels up, so that
    /// the path still names the error's place when it is reported.
    pub path: Vec<Step<'de>>,
    /// How many levels of nesting are open.
    pub depth: usize,
    pub max_depth: usize,
    /// The errors that have been reported, in the order in which they were found.
    pub errors: Vec<Error>,
    /// Once there are this many errors, the rest of the text is skipped.
    max_errors: usize,
    damage: Damage,
}

impl<'a, 'de, R: Receiver<'de>, State> Parser<'a, 'de, R, State> {
    pub fn new(
        cursor: Cursor<'de>,
        receiver: &'a mut R,
        state: State,
        max_depth: usize,
        max_errors: usize,
    ) -> Self {
        Self {
            cursor,
            receiver,
            state,
            scratch: String::new(),
            path: Vec::new(),
            depth: 0,
            max_depth,
            errors: Vec::new(),
            max_errors,
            damage: Damage::default(),
        }
    }

    /// Sends the next `len` bytes as a token, and moves past them.
    #[inline(always)]
    pub fn bump(&mut self, tag: Tag, len: usize) {
        self.receiver.token(tag, self.cursor.pos..self.cursor.pos + len);
        self.cursor.pos += len;
    }

    /// Sends `token` and moves past it, if it is at the cursor. Returns whether it was.
    #[inline(always)]
    pub fn eat(&mut self, tag: Tag, token: &str) -> bool {
        let found = self.cursor.starts_with(token);
        if found {
            self.bump(tag, token.len());
        }
        found
    }

    /// Sends the text from `start` to the cursor as a token with the content `value`.
    #[inline(always)]
    pub fn emit_value(&mut self, tag: Tag, start: usize, value: Token<'de>) {
        self.receiver.value(tag, start..self.cursor.pos, value, &self.scratch);
    }

    /// Sends the node that runs from `start` to the cursor.
    #[inline(always)]
    pub fn finish_node(&mut self, tag: Tag, start: usize) {
        self.receiver.node(tag, start..self.cursor.pos);
    }

    /// Goes one level deeper, or fails at the depth limit. The caller decrements `depth` when it
    /// leaves the level.
    #[inline]
    pub fn descend(&mut self) -> Result<()> {
        if self.depth >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(self.cursor.pos..self.cursor.pos + 1));
        }
        self.depth += 1;
        Ok(())
    }

    /// Records an error at the current path. If no more can be found or recorded after it, the
    /// cursor moves to the end of the text, which ends every loop of the grammar.
    #[cold]
    pub fn report(&mut self, error: Error) {
        self.recovery().report(error);
    }

    /// Whether the parser has recorded as many errors as it may.
    pub fn has_max_errors(&self) -> bool {
        self.errors.len() >= self.max_errors
    }

    /// Lends out all that is needed to report an error and go on after it.
    pub(super) fn recovery(&mut self) -> Recovery<'_, 'de> {
        Recovery {
            cursor: &mut self.cursor,
            path: &mut self.path,
            depth: &mut self.depth,
            errors: &mut self.errors,
            max_errors: self.max_errors,
            damage: &mut self.damage,
        }
    }
}
