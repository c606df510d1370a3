//! Trial readings: how a leaf with two readings gets the right one inside what serde buffers.
//!
//! A block's `5` is a string and can be a number. A Para `time` is a number and can be text. A
//! typed field says which reading it wants. But `flatten`, tagged enums and many adapters put a
//! value into a buffer before they know its type, and the buffer converts nothing. So a leaf goes
//! in with its first reading, and if the type rejects that, the smallest value around the buffer
//! is read again in trials. `docs/trial-readings.md` works through an example.
//!
//! This file is the door to the module. The rest of `de` holds a [`Readings`] and tests its flags,
//! and for a format without such leaves nothing else in here ever runs.
//!
//! | File | Job |
//! | --- | --- |
//! | `rejections.rs` | Records the errors that a type raises. |
//! | `watch.rs` | Notices that the type has rejected a leaf with two readings. |
//! | `tree.rs` | The reader that shows a value with chosen readings. |
//! | `trials.rs`, `outcome.rs` | Run one trial, and compare what trials give. |
//! | `verdict.rs` | Decides about each leaf. |
//! | `sweep.rs`, `window.rs` | Keep the cost linear, by showing only a part of a large value. |

mod outcome;
mod rejections;
mod sweep;
mod tree;
mod trials;
mod verdict;
mod watch;
mod window;

use alloc::boxed::Box;

use serde::Deserialize;
use serde::de::Unexpected;

pub(crate) use rejections::Loan;
use rejections::fingerprint;
pub(super) use rejections::{Cause, note_rejection};
pub(crate) use tree::{AmbiguousTree, is_probe};
use watch::Watch;

use super::{De, Reader, Want};
use crate::error::{Error, Expected, Result};
use crate::scan::{Text, Token, number};
use crate::ser::type_names::VisitorName;

/// The way out where a block's string needs its other reading, and cannot be read again.
const READ_AGAIN: &str = "a `Deserializer` cannot read again what serde has buffered; \
    use `from_str`, or `#[serde(with = \"nesl::block::parsed\")]`";

/// Which leaves of a format have two readings.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ambiguity {
    /// Every scalar is a string, and some can also be a number or a bool.
    Strings,
    /// A time is a number of milliseconds, and can also be text.
    Times,
}

/// Reads the user's type from a reader, drops the value, and returns the error.
pub(crate) type Trial<'a, 'de> = &'a dyn Fn(&mut dyn Reader<'de>) -> Option<Error>;

/// A reader that can run trials. As a trait object, it keeps the code for trials out of programs
/// that read no ambiguous format.
pub(crate) trait Resolver<'de> {
    /// Chooses a reading for each leaf of the value at `mark`, and goes back to that value.
    fn resolve(&mut self, mark: usize, trial: Trial<'_, 'de>) -> Result<()>;

    /// Whether the string at `mark` is a bool with capital letters, and may be read as one.
    fn is_miscased_bool(&self, _mark: usize) -> bool {
        false
    }
}

/// What a deserializer knows about the leaves with two readings that it has handed out.
pub(super) struct Readings {
    mode: Mode,
    /// This is `Some` once an untyped target has been given such a leaf.
    watch: Option<Box<Watch>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// No leaf has two readings, or the deserializer serves a trial, which keeps its own record.
    Ignore,
    /// The reader cannot go back. A rejected leaf is noted, and dealt with after the root.
    Watch(Ambiguity),
    /// After each value, a rejected leaf leads to trials and to a second reading of that value.
    Retry(Ambiguity),
}

/// The reading of one value under [`Mode::Retry`].
struct Attempt {
    mark: usize,
    /// How many rejections had been recorded before the value was started.
    earlier_rejections: usize,
    /// Trials have chosen the readings, so this reading is the last.
    is_resolved: bool,
}

impl Readings {
    pub fn of(reader: &mut dyn Reader<'_>) -> Self {
        let mode = match reader.ambiguity() {
            None => Mode::Ignore,
            Some(ambiguity) if reader.resolver().is_some() => Mode::Retry(ambiguity),
            Some(ambiguity) => Mode::Watch(ambiguity),
        };
        Self { mode, watch: None }
    }

    /// Whether an untyped target has to get its token from [`De::next_watched`].
    #[inline]
    pub fn is_ambiguous(&self) -> bool {
        self.mode != Mode::Ignore
    }

    /// Whether values have to be read by [`De::read_with_retry`].
    #[inline]
    pub fn can_retry(&self) -> bool {
        matches!(self.mode, Mode::Retry(_))
    }

    /// Whether an untyped target has been given a leaf with two readings.
    #[inline]
    pub fn is_watching(&self) -> bool {
        self.watch.is_some()
    }

    /// Has to follow each value that a seed has read without an error.
    #[cold]
    pub fn after_seed(&mut self, mark: usize) {
        if let Some(watch) = &mut self.watch {
            watch.forgive_lone_leaf(mark);
        }
    }

    /// Has to see each error that leaves a value, since the type may swallow it further out.
    pub fn see_error(&mut self, error: &Error) {
        if let (Mode::Watch(_), Some(watch)) = (self.mode, &mut self.watch) {
            watch.collect(Some(error));
        }
    }

    /// Puts `text` on loan, if serde's buffer may hold strings of it that have two readings.
    pub fn lend(&self, text: &str) -> Option<Loan> {
        let has_strings = self.ambiguity() == Some(Ambiguity::Strings);
        if has_strings && self.is_watching() { Some(Loan::of(text)) } else { None }
    }

    fn ambiguity(&self) -> Option<Ambiguity> {
        match self.mode {
            Mode::Ignore => None,
            Mode::Watch(ambiguity) | Mode::Retry(ambiguity) => Some(ambiguity),
        }
    }
}

/// Adds the way out to the error for a string that is on [`Loan`] and should be a number or bool.
pub(super) fn explain_if_lent(error: Error, found: Unexpected<'_>) -> Error {
    let wants_scalar = matches!(error.expected(), Some(Expected::Number | Expected::Bool));
    match found {
        Unexpected::Str(text) if wants_scalar && Loan::covers(text) => error.with_hint(READ_AGAIN),
        _ => error,
    }
}

impl<'de> De<'_, 'de> {
    /// Reads the next token for a visitor that takes any type, and watches it if it has two
    /// readings.
    pub(super) fn next_watched(&mut self, visitor: VisitorName) -> Result<Token<'de>> {
        let mark = self.reader.mark();
        let token = self.next(Want::Any)?;
        let has_strings = self.readings.ambiguity() == Some(Ambiguity::Strings);
        let leaf = match token {
            Token::Time(millis) => fingerprint(Unexpected::Signed(millis)),
            Token::Str(text) if has_strings && number::spells_scalar(self.str(text)) => {
                fingerprint(Unexpected::Str(self.str(text)))
            }
            Token::Str(text) if has_strings && self.is_miscased_bool(text, mark) => {
                fingerprint(Unexpected::Str(self.str(text)))
            }
            _ => return Ok(token),
        };

        let can_retry = self.readings.can_retry();
        let watch = self.readings.watch.get_or_insert_with(|| Box::new(Watch::start()));
        if !can_retry {
            // A rejection from before this leaf must not be taken for one of this leaf.
            watch.collect(None);
        }
        watch.add_leaf(leaf, mark, visitor);
        Ok(token)
    }

    /// Whether `text`, the string at `mark`, is one such as `True` that lenient loading repairs.
    fn is_miscased_bool(&mut self, text: Text<'de>, mark: usize) -> bool {
        let text = self.str(text);
        (text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false"))
            && self.reader.resolver().is_some_and(|resolver| resolver.is_miscased_bool(mark))
    }

    /// Reads the value ahead as a `T`, and once more if `T` has rejected a leaf with two readings.
    #[cold]
    #[inline(never)]
    pub(super) fn read_with_retry<T: Deserialize<'de>>(&mut self) -> Result<T> {
        let mut attempt = self.start_attempt();
        loop {
            let result = T::deserialize(&mut *self);
            if !self.prepare_retry(&mut attempt, result.as_ref().err(), De::read_and_drop::<T>) {
                return result;
            }
        }
    }

    /// Reads a `T` for a trial.
    // As a function of `De`, this is compiled together with the other code that drops a `T`, so a
    // program does not get a second copy of that code.
    #[cold]
    fn read_and_drop<T: Deserialize<'de>>(de: &mut De<'_, 'de>) -> Option<Error> {
        // A trial never retries, but this spares a program another copy of `T::deserialize`.
        de.read_with_retry::<T>().err()
    }

    #[inline(never)]
    fn start_attempt(&self) -> Attempt {
        let earlier_rejections = self.readings.watch.as_ref().map_or(0, |watch| watch.len());
        Attempt { mark: self.reader.mark(), earlier_rejections, is_resolved: false }
    }

    /// Runs trials if the type has rejected a leaf during `attempt`. Returns `true` if the reader
    /// stands at the value again, with better readings.
    #[inline(never)]
    fn prepare_retry(
        &mut self,
        attempt: &mut Attempt,
        returned: Option<&Error>,
        read_type: fn(&mut De<'_, 'de>) -> Option<Error>,
    ) -> bool {
        let Some(watch) = &mut self.readings.watch else { return false };
        if watch.failure.is_some() {
            return false;
        }
        let has_rejected = watch.drain_leaf_rejections(attempt.earlier_rejections, returned);
        if !has_rejected || attempt.is_resolved {
            return false;
        }
        let Some(resolver) = self.reader.resolver() else { return false };

        let context = self.context;
        let trial = |reader: &mut dyn Reader<'de>| {
            let readings = Readings { mode: Mode::Ignore, watch: None };
            read_type(&mut De::with_context(reader, context, readings))
        };
        if let Err(error) = resolver.resolve(attempt.mark, &trial) {
            watch.failure = Some(error);
            return false;
        }
        attempt.is_resolved = true;
        self.is_value_unread = true;
        true
    }

    /// Follows the root value at `mark`, whose result is `result`. A leaf that was rejected and
    /// could not be read again is an error, even if the type has gone on without it.
    pub(super) fn finish_readings(&mut self, mark: usize, result: Result<()>) -> Result<()> {
        let Some(mut watch) = self.readings.watch.take() else { return result };
        if let Some(failure) = watch.failure {
            return Err(failure);
        }
        watch.collect(result.as_ref().err());
        if !watch.has_rejected_leaf() {
            return result;
        }

        // The tree can run trials, so a direct reader hands the text over to it.
        if !self.reader.can_seek() {
            return Err(self.halt(Error::not_plain()));
        }

        let hint = match self.readings.ambiguity() {
            Some(Ambiguity::Strings) => READ_AGAIN,
            _ => "a `Deserializer` cannot read again what serde has buffered; use `from_str`",
        };
        let error = result.err().unwrap_or_else(|| {
            let message =
                "the type passed over a value in here that it may take in another reading";
            Error::unsupported(message).at(self.reader.span(mark))
        });
        Err(error.with_hint(hint))
    }
}
