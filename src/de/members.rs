//! Opening, walking and closing an array or object.
//!
//! Every request for a container has the same three steps:
//!
//! 1. An `open_*` method enters the container, and finds out its [`Shape`].
//! 2. The visitor takes members through [`Members::next_key`] or [`Members::next_item`].
//! 3. [`Members::close`] checks that no member is left over.
//!
//! An error gets its path on the way out, one step for each container, in [`Members::blame`].

use alloc::format;

use serde::de::{Error as _, Expected};

use super::field_order::Fields;
use super::{De, Frame, State, Want};
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::{Text, Token};
use crate::ser::foreign::TOML_DATE;

/// How the value that a visitor takes for a container is written.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Shape {
    /// An array.
    #[default]
    Items,
    /// An object.
    Entries,
    /// An array of `[key, value]` pairs that stands for a map.
    Pairs,
    /// An array of pairs of which one is open. That pair is the last of `De::open_pairs`.
    InPair,
    /// A string that names an enum's variant. It has no members.
    VariantName,
    /// A scalar that toml's `Datetime` reads. That type asks for a struct with one private field,
    /// so the scalar is presented as the value of that field.
    TomlDate,
}

/// The state of one open container. It lives on the stack of the request that opened it.
#[derive(Default)]
pub(super) struct Container {
    pub frame: Frame,
    pub shape: Shape,
}

impl Container {
    // Inlined, the stores take 70 bytes for each struct, enum and array of a program.
    #[inline(never)]
    pub fn new() -> Self {
        Self::default()
    }
}

/// A container together with the deserializer that reads it.
///
/// A method that the usual path calls out of line takes `self` by value, through
/// [`reborrow`](Self::reborrow). The two pointers then stay in registers, whereas `&mut self` would
/// force them into memory.
pub(super) struct Members<'a, 'r, 'de> {
    pub de: &'a mut De<'r, 'de>,
    pub container: &'a mut Container,
}

/// Whether a struct with these fields is toml's `Datetime`. See [`Shape::TomlDate`].
#[inline]
fn is_toml_date(fields: Fields) -> bool {
    matches!(fields, [TOML_DATE])
}

/// Opening. After an error, the container is not open and must not be closed.
impl<'a, 'r, 'de> Members<'a, 'r, 'de> {
    #[inline]
    pub fn new(de: &'a mut De<'r, 'de>, container: &'a mut Container) -> Self {
        Self { de, container }
    }

    #[inline]
    pub fn reborrow(&mut self) -> Members<'_, 'r, 'de> {
        Members { de: self.de, container: self.container }
    }

    /// Opens an array. `want` is `Seq` or `Tuple`.
    #[inline]
    pub fn open_seq(mut self, want: Want, expected: &dyn Expected) -> Result<()> {
        if self.reborrow().try_array() {
            self.descend(Shape::Items);
            return Ok(());
        }
        self.open_seq_slow(want, expected)
    }

    #[inline(never)]
    fn open_seq_slow(mut self, want: Want, expected: &dyn Expected) -> Result<()> {
        match self.de.next(want)? {
            Token::Seq => self.open(Token::Seq),
            other => Err(self.de.mismatch(other, expected)),
        }
    }

    /// Opens a struct, which is written as an object or as an array of its fields.
    #[inline]
    pub fn open_struct(mut self, fields: Fields, expected: &dyn Expected) -> Result<()> {
        if !is_toml_date(fields) && self.reborrow().try_object(fields) {
            self.descend(Shape::Entries);
            return Ok(());
        }
        self.open_struct_slow(fields, expected)
    }

    #[inline(never)]
    fn open_struct_slow(mut self, fields: Fields, expected: &dyn Expected) -> Result<()> {
        if is_toml_date(fields) {
            self.container.frame.value = self.de.reader.mark();
            self.open_scalar(Shape::TomlDate);
            return Ok(());
        }
        self.open_any(Want::Struct(fields), expected)
    }

    /// Opens a map, which is written as an object or as an array of pairs.
    #[inline]
    pub fn open_map(mut self, expected: &dyn Expected) -> Result<()> {
        if self.reborrow().try_object(&[]) {
            self.descend(Shape::Entries);
            return Ok(());
        }
        self.open_map_slow(expected)
    }

    #[inline(never)]
    fn open_map_slow(mut self, expected: &dyn Expected) -> Result<()> {
        self.open_any(Want::Map, expected)?;
        if self.container.shape == Shape::Items {
            self.container.shape = Shape::Pairs;
        }
        Ok(())
    }

    /// Lets the reader enter an array that has the usual form.
    #[inline]
    fn try_array(self) -> bool {
        self.can_descend() && self.de.reader.try_seq(&mut self.container.frame)
    }

    /// Lets the reader enter an object that has the usual form.
    #[inline]
    fn try_object(self, fields: Fields) -> bool {
        self.can_descend() && self.de.reader.try_map(&mut self.container.frame, fields)
    }

    /// Opens an array or an object.
    #[inline(never)]
    fn open_any(&mut self, want: Want, expected: &dyn Expected) -> Result<()> {
        match self.de.next(want)? {
            token @ (Token::Seq | Token::Map) => self.open(token),
            other => Err(self.de.mismatch(other, expected)),
        }
    }

    /// Opens the container that `token` has reported.
    pub fn open(&mut self, token: Token<'de>) -> Result<()> {
        debug_assert!(matches!(token, Token::Seq | Token::Map));
        if !self.can_descend() {
            let too_deep = Limit::Depth(self.de.context.max_depth);
            return Err(self.de.halt(too_deep.into()));
        }
        self.de.reader.open(&mut self.container.frame);
        self.descend(if matches!(token, Token::Map) { Shape::Entries } else { Shape::Items });
        Ok(())
    }

    /// Lets a scalar stand in for a container, without reading it.
    ///
    /// The state is `Closed`, so the reader is never asked for members. A scalar does not nest, so
    /// the limit on depth needs no check.
    pub fn open_scalar(&mut self, shape: Shape) {
        self.container.shape = shape;
        self.container.frame.state = State::Closed;
        // Closing takes this level off again, as for any container.
        self.de.context.depth += 1;
    }

    #[inline]
    fn can_descend(&self) -> bool {
        self.de.context.depth < self.de.context.max_depth
    }

    #[inline]
    fn descend(&mut self, shape: Shape) {
        self.container.shape = shape;
        self.de.is_value_unread = false;
        self.de.context.depth += 1;
    }
}

/// Walking.
impl<'de> Members<'_, '_, 'de> {
    /// Moves to the value of the next entry, and returns its key. The text of a key that cannot be
    /// borrowed is in [`copied_key`](Self::copied_key).
    #[inline]
    pub fn next_key(&mut self) -> Result<Option<Text<'de>>> {
        if let Some(key) = self.reborrow().find_key() {
            self.count_member();
            return Ok(Some(Text::Borrowed(key)));
        }
        if self.is_closed() {
            return Ok(None);
        }
        self.reborrow().accept_unborrowed_key()?;
        Ok(Some(Text::Copied))
    }

    /// Handles a `None` from the reader that is not the end of the object. Fails if the reader has
    /// given up. Otherwise it counts the entry, whose key has escapes or is given by position.
    #[inline(never)]
    fn accept_unborrowed_key(mut self) -> Result<()> {
        if self.container.frame.state == State::Failed {
            return Err(self.fail());
        }
        self.count_member();
        Ok(())
    }

    /// Moves to the next item. Returns `false` if the array has ended.
    #[inline]
    pub fn next_item(&mut self) -> Result<bool> {
        if self.reborrow().find_item().is_some() {
            self.count_member();
            return Ok(true);
        }
        if self.is_closed() { Ok(false) } else { Err(self.reborrow().fail()) }
    }

    // The two `find_*` methods end by calling the reader, which compiles to a jump. So keeping
    // them out of a user's code costs next to nothing.

    #[inline(never)]
    fn find_key(self) -> Option<&'de str> {
        if !self.is_ready() {
            return self.find_key_slow();
        }
        self.de.reader.next_key(&mut self.container.frame)
    }

    #[inline(never)]
    fn find_item(self) -> Option<()> {
        if !self.is_ready() {
            return self.find_item_slow();
        }
        self.de.reader.next_item(&mut self.container.frame)
    }

    #[cold]
    #[inline(never)]
    fn find_key_slow(mut self) -> Option<&'de str> {
        if self.get_ready() { self.de.reader.next_key(&mut self.container.frame) } else { None }
    }

    #[cold]
    #[inline(never)]
    fn find_item_slow(mut self) -> Option<()> {
        if self.get_ready() { self.de.reader.next_item(&mut self.container.frame) } else { None }
    }

    /// Whether the reader can be asked for the next member right away, as it nearly always can.
    ///
    /// If the type has left the last value unread, a direct reader first has to be moved past it.
    /// After a key that could not be borrowed, and at the end, the state is not `Open`.
    #[inline]
    fn is_ready(&self) -> bool {
        !self.de.is_value_unread && self.container.frame.state == State::Open
    }

    /// Prepares the reader for the next member. Returns `false` if the reader must not be asked,
    /// in which case the frame's state is the answer.
    fn get_ready(&mut self) -> bool {
        let frame = &mut self.container.frame;
        if self.container.shape == Shape::TomlDate {
            // A date is presented as one entry, whose key is `TOML_DATE`.
            frame.state = if frame.is_at_start() { State::CopiedKey } else { State::Closed };
            return false;
        }
        if frame.state == State::Closed {
            return false;
        }
        frame.state = State::Open;
        self.de.skip_if_unread();
        true
    }

    #[inline]
    fn count_member(&mut self) {
        self.container.frame.count += 1;
        self.de.is_value_unread = true;
    }

    /// The error for text between two members that a direct reader gives up on. Loading then turns
    /// to the tree, which gives the value or the real error. This also ends the container, so that
    /// a visitor which swallows errors in a loop comes to an end.
    #[cold]
    fn fail(self) -> Error {
        self.container.frame.state = State::Closed;
        self.de.halt(Error::not_plain())
    }

    /// The text of the last key, if it could not be borrowed.
    pub fn copied_key(&self) -> &str {
        if self.container.shape == Shape::TomlDate {
            TOML_DATE
        } else if self.container.frame.state == State::PositionalKey {
            self.de.reader.positional_field().name
        } else {
            self.de.reader.copied()
        }
    }

    /// Moves to the next member of an array or object. Returns `false` if there is none.
    // `skip_rest` is a loop of little else, and runs over the whole text before a `from_path`.
    #[inline(always)]
    fn next_member(&mut self) -> Result<bool> {
        match self.container.shape {
            Shape::Entries => Ok(self.next_key()?.is_some()),
            _ => self.next_item(),
        }
    }

    /// Reads and checks the whole container that `token` has reported.
    #[inline(never)]
    pub fn skip(mut self, token: Token<'de>) -> Result<()> {
        self.open(token)?;
        let skipped = self.skip_rest();
        self.leave();
        skipped
    }

    /// Reads and checks the members that are left.
    pub fn skip_rest(&mut self) -> Result<()> {
        while self.next_member()? {
            if let Err(error) = self.de.skip() {
                return Err(self.reborrow().blame(error));
            }
        }
        Ok(())
    }

    /// Gives an error the span of the last member's value, and puts that member into its path.
    #[cold]
    pub fn blame(mut self, mut error: Error) -> Error {
        if self.container.shape == Shape::InPair {
            error = self.blame_in_pair(error);
        }

        let frame = &self.container.frame;
        let error = self.de.blame(error, frame.value);
        match self.container.shape {
            Shape::TomlDate => error,
            Shape::Entries => error.in_key(&self.de.reader.key(frame).0),
            _ => error.in_index(frame.count.saturating_sub(1)),
        }
    }
}

/// Closing.
impl Members<'_, '_, '_> {
    /// Leaves the container after the visitor has returned `result`.
    #[inline]
    pub fn close<T>(mut self, result: Result<T>) -> Result<T> {
        if self.is_closed() {
            self.leave();
            return result;
        }
        match result {
            Ok(value) => self.close_after_value().map(|()| value),
            Err(error) => Err(self.close_after_error(error)),
        }
    }

    #[inline]
    fn is_closed(&self) -> bool {
        self.container.frame.state == State::Closed
    }

    #[inline]
    pub fn leave(&mut self) {
        self.de.context.depth -= 1;
    }

    /// Closes a container whose visitor has succeeded without seeing its end. The visitor of a
    /// tuple or an enum does that.
    #[inline(never)]
    pub fn close_after_value(mut self) -> Result<()> {
        let ended = self.expect_end();
        self.leave();
        ended
    }

    fn expect_end(&mut self) -> Result<()> {
        match self.container.shape {
            Shape::TomlDate => return Ok(()),
            Shape::InPair => self.close_pair()?,
            _ => {}
        }
        if self.next_member()? { Err(self.surplus_error()) } else { Ok(()) }
    }

    /// The error for the member that has just been found, which the visitor did not take.
    #[cold]
    fn surplus_error(&mut self) -> Error {
        let taken = self.container.frame.count - 1;
        let first_surplus_key = match self.container.shape {
            Shape::Entries => Some(self.de.reader.key(&self.container.frame)),
            _ => None,
        };
        if let Err(error) = self.skip_rest() {
            return error;
        }

        if let Some((key, span)) = first_surplus_key {
            let message = format!("unexpected key {}", words::in_backticks(&key));
            return Error::new(ErrorKind::InvalidValue, message)
                .with_hint("an enum is an object with one key, which names the variant")
                .at(span);
        }
        let expected = format!("{taken} {}", if taken == 1 { "item" } else { "items" });
        Error::invalid_length(self.container.frame.count, &expected.as_str())
    }

    /// Closes a container whose visitor has failed before its end.
    #[cold]
    fn close_after_error(mut self, mut error: Error) -> Error {
        match self.container.shape {
            // An error between a key and its value, such as an unknown field, is about the key.
            Shape::Entries if self.de.is_value_unread => {
                error = error.at(self.de.reader.key(&self.container.frame).1);
            }
            Shape::InPair => self.abandon_pair(),
            _ => {}
        }

        if self.de.reader.can_seek() {
            // All containers share this flag. The parent would take it to be about its own value.
            self.de.is_value_unread = false;
        } else if self.container.shape != Shape::TomlDate {
            // The type may swallow the error and go on, so a direct reader has to get past this
            // container. If that fails, the reader is halted, and no second error is needed.
            drop(self.skip_rest());
        }
        self.leave();
        error
    }
}
