//! The steps that the direct readers of several formats take in the same way.
//!
//! Like the methods of [`Reader`](super::Reader), a step that returns `None` has set the frame's
//! state, unless its name starts with `try_`.

use super::field_order::{Fields, ValidFieldCache};
use super::{Frame, State};
use crate::scan::duplicates::Keys;
use crate::scan::{Cursor, Layout, Lookahead};

impl Frame {
    /// Enters the object at the cursor, if one stands there in braces or as a root without them.
    /// The keys of the object are expected to be `fields`.
    #[inline]
    pub fn try_enter_object(
        &mut self,
        cursor: &mut Cursor<'_>,
        valid_fields: &ValidFieldCache,
        fields: Fields,
    ) -> bool {
        if !cursor.at_object() {
            return false;
        }
        cursor.open(&mut self.layout);
        valid_fields.set_fields_if_valid(fields, &mut self.seen);
        true
    }

    /// Reads the expected field and the `infix` between it and its value, such as ` = `.
    ///
    /// `start` is where the key would be, and `ahead` has the bytes from there on. `is_infix` gets
    /// the four bytes after the name, and has to check that they are `infix` and a value's start.
    // This is the hottest code of a typed reading, and each format calls it in one place.
    #[inline(always)]
    pub fn try_expected_key(
        &mut self,
        cursor: &mut Cursor<'_>,
        (start, ahead): (usize, &Lookahead),
        infix: &str,
        is_infix: impl Fn([u8; 4]) -> bool,
    ) -> Option<&'static str> {
        let field = self.seen.take_expected(ahead, is_infix)?;
        self.key = start;
        self.value = start + field.len() + infix.len();
        cursor.pos = self.value;
        Some(field)
    }

    /// Ends the container if the cursor is at its `closer` or at the end of the text. Only a root
    /// without braces may end with the text, and it has no closer.
    ///
    /// Returns `Some` if the container goes on. This releases no keys, so an object that has been
    /// checked for repeated keys has to end with [`close_object`](Self::close_object).
    #[inline]
    pub fn stop_at_end(&mut self, cursor: &mut Cursor<'_>, closer: u8) -> Option<()> {
        let is_bare = self.layout == Layout::Bare;
        if cursor.at_end() {
            return self.stop(if is_bare { State::Closed } else { State::Failed });
        }
        if cursor.peek() == closer && !is_bare {
            cursor.pos += 1;
            return self.stop(State::Closed);
        }
        Some(())
    }

    /// Ends an object in a format whose keys must not repeat, and takes its keys out of `keys`.
    #[inline]
    pub fn close_object<T>(&mut self, keys: &mut Keys<&str>) -> Option<T> {
        self.state = State::Closed;
        self.seen.close(keys);
        None
    }
}

/// Implements `copied`, `can_seek` and `mark` for a direct reader that has the fields `cursor` and
/// `scratch`.
macro_rules! cursor_methods {
    () => {
        fn copied(&self) -> &str {
            &self.scratch
        }

        fn can_seek(&self) -> bool {
            false
        }

        fn mark(&self) -> usize {
            self.cursor.pos
        }
    };
}
pub(crate) use cursor_methods;
