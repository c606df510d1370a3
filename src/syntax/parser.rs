//! The part of a parser that is the same in all formats: its position, its path, its errors, and
//! the methods that send events. `recovery.rs` adds the methods for going on after an error.

use alloc::{boxed::Box, string::String, vec::Vec};

use super::{Receiver, Tag};
use crate::error::{Error, Found, Limit, Result, Segment};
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

/// Puts `path` in front of an error's own path. This is no method of [`Parser`], so that it is
/// compiled only once.
#[inline(never)]
fn with_path(error: Error, path: &[Step<'_>]) -> Error {
    error.with_path_prefix(path.iter().map(Step::segment))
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
    pub(super) max_errors: usize,
    /// Where the line of the last syntax error ends. Further errors on that line would only follow
    /// from the first, so they are dropped.
    pub(super) quiet_until: usize,
    /// Skipped text may have held an opener, so a closer without one is no new mistake.
    pub(super) lost_opener: bool,
    /// Skipped text may have held a closer, so a bracket that stays open is no new mistake.
    pub(super) lost_closer: bool,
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
            quiet_until: 0,
            lost_opener: false,
            lost_closer: false,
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
        // Something like a comment that is never closed takes the rest of the text, with any
        // closers in it.
        if error.found() == Some(&Found::End) {
            self.cursor.pos = self.cursor.text.len();
            self.lost_closer = true;
        }

        if !self.has_max_errors() {
            self.errors.push(with_path(error, &self.path));
        }
        if self.has_max_errors() {
            self.cursor.pos = self.cursor.text.len();
        }
    }

    /// Whether the parser has recorded as many errors as it may.
    pub fn has_max_errors(&self) -> bool {
        self.errors.len() >= self.max_errors
    }
}
