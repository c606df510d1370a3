//! The reader that takes the place of a direct reader which has failed.
//!
//! A type may swallow an error and go on reading. With this reader in place, each further request
//! fails at once, so neither `De` nor any format has to check for an earlier failure.

use alloc::{boxed::Box, string::String};
use core::ops::Range;

use super::{Frame, Reader, State, Want};
use crate::error::{Error, Result};
use crate::scan::Token;

struct Halted;

/// A reader that has no values.
pub(super) fn reader<'r, 'de>() -> &'r mut dyn Reader<'de> {
    // `Halted` has no size, so nothing is allocated or leaked.
    Box::leak(Box::new(Halted))
}

impl<'de> Reader<'de> for Halted {
    fn next(&mut self, _: Want) -> Result<Token<'de>> {
        Err(Error::not_plain())
    }

    fn open(&mut self, _: &mut Frame) {}

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        frame.stop(State::Failed)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        frame.stop(State::Failed)
    }

    fn copied(&self) -> &str {
        ""
    }

    fn mark(&self) -> usize {
        0
    }

    fn span(&self, _: usize) -> Option<Range<usize>> {
        None
    }

    fn key(&self, _: &Frame) -> (String, Option<Range<usize>>) {
        (String::new(), None)
    }
}
