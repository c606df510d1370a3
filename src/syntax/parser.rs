//! What all parsers have: a cursor, a receiver for what they find, and their errors.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::ops::Range;

use super::Tag;
use crate::error::{Error, Found, Limit, Result, Segment};
use crate::scan::{Cursor, Text, Token};

/// Takes a document as events, in the order of the text. Loading lowers them straight to values,
/// and so never pays for a syntax tree.
pub(crate) trait Receiver<'de> {
    fn token(&mut self, _tag: Tag, _span: Range<usize>) {}

    /// A token with content. `copied` has the text of a [`Text::Copied`].
    fn value(&mut self, _tag: Tag, _span: Range<usize>, _value: Token<'de>, _copied: &str) {}

    /// Follows its children, which are all that starts inside `span`.
    fn node(&mut self, _tag: Tag, _span: Range<usize>) {}
}

/// For looking ahead.
impl Receiver<'_> for () {}

/// Sends each event to two receivers, so that one pass both lowers a text and builds its syntax
/// tree. The first receiver may be absent.
pub(crate) struct Tee<'a, A, B> {
    first: Option<&'a mut A>,
    second: &'a mut B,
}

impl<'a, A, B> Tee<'a, A, B> {
    pub fn new(first: Option<&'a mut A>, second: &'a mut B) -> Self {
        Self { first, second }
    }
}

impl<'de, A: Receiver<'de>, B: Receiver<'de>> Receiver<'de> for Tee<'_, A, B> {
    #[inline]
    fn token(&mut self, tag: Tag, span: Range<usize>) {
        if let Some(first) = &mut self.first {
            first.token(tag, span.clone());
        }
        self.second.token(tag, span);
    }

    #[inline]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        if let Some(first) = &mut self.first {
            first.value(tag, span.clone(), value, copied);
        }
        self.second.value(tag, span, value, copied);
    }

    #[inline]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        if let Some(first) = &mut self.first {
            first.node(tag, span.clone());
        }
        self.second.node(tag, span);
    }
}

/// A step on the way to the value being read.
pub(crate) enum Step<'de> {
    Key(&'de str),
    EscapedKey(Box<str>),
    Index(usize),
}

impl<'de> Step<'de> {
    #[inline]
    pub fn key(text: Text<'de>, copied: &str) -> Self {
        if let Text::Borrowed(key) = text {
            Self::Key(key)
        } else {
            Self::EscapedKey(copied.into())
        }
    }

    pub fn segment(&self) -> Segment {
        match self {
            Self::Key(key) => (*key).into(),
            Self::EscapedKey(key) => (**key).into(),
            Self::Index(index) => (*index).into(),
        }
    }
}

#[inline(never)]
fn under(error: Error, path: &[Step<'_>]) -> Error {
    error.with_path_prefix(path.iter().map(Step::segment))
}

/// A format adds its grammar as methods for its own `State`. They return an error up to the nearest
/// container with one member a line, which [recovers](Self::recover).
pub(crate) struct Parser<'a, 'de, R, State> {
    pub cursor: Cursor<'de>,
    pub receiver: &'a mut R,
    pub state: State,
    pub scratch: String,
    /// It is left as it is while an error returns, so that it names the place.
    pub path: Vec<Step<'de>>,
    pub depth: usize,
    pub max_depth: usize,
    pub errors: Vec<Error>,
    /// Past this many, the rest of the text is skipped.
    pub(super) max_errors: usize,
    /// Where the line of the last syntax error ends. More errors on it would only be echoes.
    pub(super) quiet_until: usize,
    /// Text that was skipped may hold an opener or a closer that other brackets now lack.
    pub(super) lost_opener: bool,
    pub(super) lost_closer: bool,
}

impl<'a, 'de, R: Receiver<'de>, State> Parser<'a, 'de, R, State> {
    pub fn new(
        cursor: Cursor<'de>,
        out: &'a mut R,
        state: State,
        max_depth: usize,
        max_errors: usize,
    ) -> Self {
        Self {
            cursor,
            receiver: out,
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

    /// Passes a token of `len` bytes.
    #[inline(always)]
    pub fn bump(&mut self, tag: Tag, len: usize) {
        self.receiver.token(tag, self.cursor.pos..self.cursor.pos + len);
        self.cursor.pos += len;
    }

    /// Passes `token` if it is next.
    #[inline(always)]
    pub fn eat(&mut self, tag: Tag, token: &str) -> bool {
        let found = self.cursor.starts_with(token);
        if found {
            self.bump(tag, token.len());
        }
        found
    }

    /// Sends the token from `start` to the cursor.
    #[inline(always)]
    pub fn emit_value(&mut self, tag: Tag, start: usize, value: Token<'de>) {
        self.receiver.value(tag, start..self.cursor.pos, value, &self.scratch);
    }

    /// Ends the node from `start` to the cursor.
    #[inline(always)]
    pub fn finish_node(&mut self, tag: Tag, start: usize) {
        self.receiver.node(tag, start..self.cursor.pos);
    }

    /// Goes one level deeper. The caller comes back up.
    #[inline]
    pub fn descend(&mut self) -> Result<()> {
        if self.depth >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(self.cursor.pos..self.cursor.pos + 1));
        }
        self.depth += 1;
        Ok(())
    }

    /// Notes an error at the present path. After the last that counts, the text is at its end.
    #[cold]
    pub fn report(&mut self, error: Error) {
        if error.found() == Some(&Found::End) {
            (self.cursor.pos, self.lost_closer) = (self.cursor.text.len(), true);
        }
        if self.errors.len() < self.max_errors {
            self.errors.push(under(error, &self.path));
        }
        if self.is_full() {
            self.cursor.pos = self.cursor.text.len();
        }
    }

    pub fn is_full(&self) -> bool {
        self.errors.len() >= self.max_errors
    }
}
