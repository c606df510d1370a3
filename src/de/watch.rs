//! Notices that a type has rejected a leaf which has another reading, even if it then went on.

use alloc::boxed::Box;

use hashbrown::HashSet;
use serde::de::Unexpected;

use super::{Attempt, De, Reader, Want};
use crate::error::rejections::{Cause, READ_AGAIN, Recording, fingerprint};
use crate::error::{Error, Result};
use crate::scan::{Token, number};

pub(super) struct Watch {
    recording: Recording,
    /// The fingerprints of the leaves with two readings that untyped targets have been given.
    given: HashSet<u64>,
    /// The mark of the last of them, if it went straight into the buffer of an untagged enum.
    lone: Option<usize>,
    /// Why a leaf is left with a reading that the type rejected.
    pub unsettled: Option<Error>,
}

/// The reading of one value.
#[derive(Default)]
pub(super) struct Scope {
    /// How many rejections came before it.
    earlier: usize,
    settled: bool,
}

impl Watch {
    /// Whether one of the rejections after the first `earlier` may be of such a leaf. They go.
    fn take_suspicion(&self, earlier: usize, returned: Option<&Error>) -> bool {
        let rejections = self.recording.take(earlier, returned);
        rejections.iter().any(|one| one.cause == Cause::Type && self.given.contains(&one.value))
    }
}

impl<'de> De<'_, 'de> {
    /// The next token, for a `visitor` that takes any type.
    pub(super) fn untyped(&mut self, visitor: &'static str) -> Result<Token<'de>> {
        let (mark, token) = (self.reader.mark(), self.next(Want::Any)?);
        let value = match token {
            _ if self.on_trial => return Ok(token),
            Token::Time(millis) => fingerprint(Unexpected::Signed(millis)),
            Token::Str(text) if self.reader.textual() && number::spells_scalar(self.str(text)) => {
                fingerprint(Unexpected::Str(self.str(text)))
            }
            _ => return Ok(token),
        };
        let watch = self.watch.get_or_insert_with(|| {
            Box::new(Watch {
                recording: Recording::start(),
                given: HashSet::new(),
                lone: None,
                unsettled: None,
            })
        });
        watch.given.insert(value);
        // Where no trial is possible, only this tells an untagged enum, which goes on to the variant
        // that takes the text, from an adapter that would put a default in its place.
        watch.lone = visitor.contains("serde::private::").then_some(mark);
        Ok(token)
    }

    pub(super) fn scope(&self) -> Scope {
        Scope {
            earlier: self.watch.as_ref().map_or(0, |watch| watch.recording.len()),
            settled: false,
        }
    }

    /// Follows a value that a seed has read. It cannot be read again, but the one around it may.
    #[cold]
    pub(super) fn after_seed(&mut self, mark: usize, scope: &Scope) {
        if let Some(watch) = self.watch.as_ref().filter(|watch| watch.lone == Some(mark)) {
            watch.recording.take(scope.earlier, None);
        }
    }

    /// Follows the reading of the value at `mark`, and says whether to read it once more.
    #[cold]
    pub(super) fn settle(
        &mut self,
        mark: usize,
        scope: &mut Scope,
        error: Option<&Error>,
        attempt: Attempt<'de>,
    ) -> bool {
        let Some(watch) = &mut self.watch else { return false };
        if watch.unsettled.is_some() || !watch.take_suspicion(scope.earlier, error) || scope.settled
        {
            return false;
        }
        let (depth, max_depth, in_key, origin) =
            (self.depth, self.max_depth, self.in_key, self.origin);
        let trial = |reader: &mut dyn Reader<'de>| {
            let defaults = De::new(reader, &crate::settings::DEFAULTS);
            attempt(&mut De { depth, max_depth, in_key, origin, on_trial: true, ..defaults })
        };
        match self.reader.settle(mark, &trial) {
            Some(Ok(())) => (scope.settled, self.unread) = (true, true),
            Some(Err(error)) => watch.unsettled = Some(error),
            None => watch.unsettled = Some(Error::not_plain()),
        }
        scope.settled
    }

    /// Follows the root, and gives the error if a leaf may have been lost. `returned` is the type's.
    pub(super) fn unsettled(&mut self, mark: usize, returned: Option<&mut Error>) -> Option<Error> {
        let watch = self.watch.take()?;
        if watch.unsettled.is_some() || !watch.take_suspicion(0, returned.as_deref()) {
            return watch.unsettled;
        }
        let hint = if self.reader.textual() {
            READ_AGAIN
        } else {
            "a `Deserializer` cannot read again what serde has buffered; use `from_str`"
        };
        if let Some(returned) = returned {
            returned.amend(|error| error.with_hint(hint));
            return None;
        }
        let message = "the type passed over a value in here that it may take in another reading";
        Some(Error::unsupported(message).with_hint(hint).at(self.reader.span(mark)))
    }
}
