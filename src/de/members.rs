//! An open array or object, and the paths that its errors collect.

use alloc::format;

use serde::de::{Error as _, Expected};

use super::watch::Scope;
use super::{De, Frame, State, Want};
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::Token;
use crate::ser::foreign::TOML_DATE;

const PAIR: &str = "a `[key, value]` pair of a map";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Items,
    Entries,
    /// A map that is written as an array of `[key, value]` pairs.
    Pairs,
    /// The same, while one of them is open.
    InPair,
    /// No container, but the name of a variant without data.
    Name,
}

pub(super) struct Members<'a, 'r, 'de> {
    pub de: &'a mut De<'r, 'de>,
    pub frame: Frame,
    pub shape: Shape,
    pub scope: Scope,
}

impl<'a, 'r, 'de> Members<'a, 'r, 'de> {
    #[inline]
    pub fn new(de: &'a mut De<'r, 'de>) -> Self {
        Self { de, frame: Frame::default(), shape: Shape::Items, scope: Scope::default() }
    }

    /// Enters the container that `token` tells of.
    pub fn enter(&mut self, token: Token<'de>) -> Result<()> {
        self.de.reader.open(&mut self.frame);
        self.descend(if matches!(token, Token::Map) { Shape::Entries } else { Shape::Items })
    }

    #[inline(always)]
    fn descend(&mut self, shape: Shape) -> Result<()> {
        (self.shape, self.de.unread) = (shape, false);
        if self.de.depth >= self.de.max_depth {
            return Err(self.de.broke(Limit::Depth(self.de.max_depth).into()));
        }
        self.de.depth += 1;
        Ok(())
    }

    pub fn open_seq(&mut self, is_tuple: bool, expected: &dyn Expected) -> Result<()> {
        if self.de.reader.try_seq(&mut self.frame) {
            return self.descend(Shape::Items);
        }
        match self.de.next(if is_tuple { Want::Tuple } else { Want::Seq })? {
            Token::Seq => self.enter(Token::Seq),
            other => Err(self.de.mismatch(other, expected)),
        }
    }

    /// A struct may also be written as an array of its fields.
    pub fn open_struct(
        &mut self,
        fields: &'static [&'static str],
        expected: &dyn Expected,
    ) -> Result<()> {
        if self.de.reader.try_map(&mut self.frame, fields) {
            return self.descend(Shape::Entries);
        }
        if fields == [TOML_DATE] {
            self.frame.value = self.de.reader.mark();
            (self.shape, self.frame.state, self.de.depth) =
                (Shape::Entries, State::BeforeTomlDate, self.de.depth + 1);
            return Ok(());
        }
        self.open_either(Want::Struct(fields), expected)
    }

    pub fn open_map(&mut self, expected: &dyn Expected) -> Result<()> {
        if self.de.reader.try_map(&mut self.frame, &[]) {
            return self.descend(Shape::Entries);
        }
        self.open_either(Want::Map, expected)?;
        if self.shape == Shape::Items {
            self.shape = Shape::Pairs;
        }
        Ok(())
    }

    #[inline(never)]
    fn open_either(&mut self, want: Want, expected: &dyn Expected) -> Result<()> {
        match self.de.next(want)? {
            token @ (Token::Seq | Token::Map) => self.enter(token),
            other => Err(self.de.mismatch(other, expected)),
        }
    }

    /// Reads the name of a variant. Without one, it is the reader's copied text.
    pub fn open_enum(&mut self, expected: &dyn Expected) -> Result<Option<&'de str>> {
        let token = match self.de.reader.try_str() {
            Some(name) => Token::Str(crate::scan::Text::Borrowed(name)),
            None => self.de.next(Want::Enum)?,
        };
        match token {
            Token::Str(name) => {
                // `close` takes a level off, as for a container.
                (self.de.depth, self.de.unread) = (self.de.depth + 1, false);
                self.shape = Shape::Name;
                let name = self.frame.announce(name, 0);
                self.frame.state = State::Closed;
                Ok(name)
            }
            Token::Map => {
                self.enter(token)?;
                let name = self.key();
                if name.is_some() || self.has_key() {
                    return Ok(name);
                }
                self.de.depth -= 1;
                Err(Error::new(
                    ErrorKind::InvalidValue,
                    "expected a variant, found an empty object",
                ))
            }
            other => Err(self.de.mismatch(other, expected)),
        }
    }

    /// Whether there is more to do than to ask the reader for the next member.
    #[inline(always)]
    fn needs_care(&self) -> bool {
        self.de.unread | self.de.watch.is_some() | (self.frame.state != State::Open)
    }

    /// Does that, and says whether the container is still open.
    #[cold]
    fn take_care(&mut self) -> bool {
        let next = match self.frame.state {
            State::BeforeTomlDate => Some(State::TomlDateKey),
            State::TomlDateKey => Some(State::Closed),
            ended @ (State::Closed | State::Failed) => Some(ended),
            _ => None,
        };
        if let Some(next) = next {
            self.frame.state = next;
            return false;
        }
        self.de.catch_up();
        self.scope = self.de.scope();
        self.frame.state = if self.de.broken { State::Failed } else { State::Open };
        !self.de.broken
    }

    /// Moves to the next entry. Where that gives no key, [`has_key`](Self::has_key) tells one that
    /// cannot be borrowed from the end.
    #[inline]
    pub fn key(&mut self) -> Option<&'de str> {
        if self.needs_care() && !self.take_care() {
            return None;
        }
        let key = self.de.reader.next_key(&mut self.frame);
        if key.is_some() || self.has_key() {
            self.frame.count += 1;
            self.de.unread = true;
        }
        key
    }

    #[inline(always)]
    pub fn has_key(&self) -> bool {
        matches!(self.frame.state, State::CopiedKey | State::PositionalKey | State::TomlDateKey)
    }

    /// Moves to the next item, if there is one.
    pub fn item(&mut self) -> bool {
        if (self.needs_care() && !self.take_care())
            || self.de.reader.next_item(&mut self.frame).is_none()
        {
            return false;
        }
        self.frame.count += 1;
        self.de.unread = true;
        true
    }

    fn advance(&mut self) -> bool {
        if self.shape == Shape::Entries {
            self.key().is_some() || self.has_key()
        } else {
            self.item()
        }
    }

    /// Reads and checks the members that are left.
    pub fn drain(&mut self) -> Result<()> {
        while self.advance() {
            self.de.skip().map_err(|error| self.blame(error))?;
        }
        if self.frame.state == State::Failed {
            Err(self.de.broke(Error::not_plain()))
        } else {
            Ok(())
        }
    }

    /// Gives an error the span and the path of the last member.
    #[cold]
    pub fn blame(&mut self, error: Error) -> Error {
        let error = self.de.blame(error, self.frame.value);
        match (self.shape, self.de.pairs.last()) {
            _ if self.frame.state == State::TomlDateKey => error,
            (Shape::Entries, _) => error.in_key(&self.de.reader.key(&self.frame).0),
            // In an open pair, the two frames have changed places.
            (Shape::InPair, Some(array)) => {
                error.in_index(self.frame.count.saturating_sub(1)).in_index(array.count - 1)
            }
            _ => error.in_index(self.frame.count.saturating_sub(1)),
        }
    }

    /// Leaves the container after the visitor has given a value.
    #[inline]
    pub fn close(&mut self) -> Result<()> {
        let ended = if self.frame.state == State::Closed { Ok(()) } else { self.end() };
        self.de.depth -= 1;
        ended
    }

    /// Leaves the container after the visitor has failed.
    #[cold]
    pub fn abandon(&mut self, mut error: Error) -> Error {
        if self.frame.state != State::Closed {
            if self.shape == Shape::Entries && self.de.unread {
                // An error raised between a key and its value is about the key.
                error = error.at(self.de.reader.key(&self.frame).1);
            }
            if self.shape == Shape::InPair {
                drop(self.drain());
                self.leave_pair();
            }
            if self.de.reader.seeks() {
                self.de.unread = false;
            } else {
                // A failure shows in `broken`, and the type's own error is the better one.
                drop(self.drain());
            }
        }
        self.de.depth -= 1;
        error
    }

    /// Checks that the visitor, such as a tuple's or an enum's, has taken all members.
    #[inline(never)]
    fn end(&mut self) -> Result<()> {
        if self.shape == Shape::InPair {
            self.close_pair()?;
        }
        let taken = self.frame.count;
        if !self.advance() {
            return self.drain();
        }
        if self.shape == Shape::Entries {
            let (key, span) = self.de.reader.key(&self.frame);
            self.drain()?;
            return Err(Error::new(
                ErrorKind::InvalidValue,
                format!("unexpected key {}", words::in_backticks(&key)),
            )
            .with_hint("an enum is an object with one key, which names the variant")
            .at(span));
        }
        self.drain()?;
        let expected = format!("{taken} {}", if taken == 1 { "item" } else { "items" });
        Err(Error::invalid_length(self.frame.count, &expected.as_str()))
    }
}

/// A map as pairs. While a pair is open, its frame stands in for the array's.
impl Members<'_, '_, '_> {
    /// Moves to the key of the next pair, if there is one.
    pub fn pair_key(&mut self) -> Result<bool> {
        if self.shape == Shape::InPair {
            self.close_pair()?;
        }
        if !self.item() {
            return Ok(false);
        }
        let mut pair = Members::new(self.de);
        let opened = pair.open_seq(true, &PAIR);
        let frame = pair.frame;
        opened.map_err(|error| self.blame(error))?;
        self.de.pairs.push(core::mem::replace(&mut self.frame, frame));
        self.shape = Shape::InPair;
        self.pair_half().map(|()| true)
    }

    /// Moves to the key or the value of the open pair.
    pub fn pair_half(&mut self) -> Result<()> {
        if self.item() {
            return Ok(());
        }
        let error = Error::invalid_length(self.frame.count, &PAIR);
        self.leave_pair();
        Err(self.blame(error))
    }

    fn close_pair(&mut self) -> Result<()> {
        self.shape = Shape::Items;
        let ended = self.end();
        self.leave_pair();
        ended.map_err(|error| self.blame(error))
    }

    fn leave_pair(&mut self) {
        self.de.broken |= self.frame.state == State::Failed;
        self.frame = self.de.pairs.pop().unwrap_or_default();
        (self.shape, self.de.depth) = (Shape::Pairs, self.de.depth - 1);
    }
}
