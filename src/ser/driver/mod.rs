//! The [`Driver`], which turns the events of a value into calls of a format's [`Writer`].
//!
//! The rules that all formats share are here, so that a writer only has to spell. The driver makes
//! text of the keys of maps, leaves out `None`, keeps to the depth limit, refuses what the format
//! cannot hold, and knows the path for an error.
//!
//! This file has the rules. `events.rs` chooses the rule for each event, and `recording.rs` deals
//! with the values that cannot be written as they arrive. All three are compiled for each format, so
//! whatever does not depend on the format is in `state.rs`.

mod events;
mod recording;
mod state;

use alloc::vec::Vec;

use self::state::{Mode, Place, State};
use crate::error::{Error, Limit, Result, words};
use crate::scan::number::Num;
use crate::ser::{Container, Null, Output, Refusal, Scalar, Sink, Writer, refusal};
use crate::settings::Options;

/// The [`Output`] that writes with `W`, and offers the result to the sink `S`.
pub(crate) struct Driver<W: Writer, S> {
    pub writer: W,
    pub sink: S,
    /// The open containers, innermost last.
    levels: Vec<Level<W::Frame>>,
    state: State,
}

/// One open container.
struct Level<Frame> {
    /// The writer's own state for the container.
    frame: Frame,
    place: Place,
}

impl<W: Writer, S: Sink<W>> Driver<W, S> {
    pub fn new(sink: S, options: &Options) -> Self {
        Self {
            writer: W::new(options),
            sink,
            levels: Vec::with_capacity(8),
            state: State::new(options),
        }
    }

    /// Fails if a document has been left half written.
    pub fn check_finished(&self) -> Result<()> {
        if self.state.mode == Mode::Root { Ok(()) } else { Err(refusal::unfinished()) }
    }

    /// Returns the serializer for the next document of a public `Serializer`, which may be used for
    /// several. Fails if the previous document was left half written.
    #[cfg(feature = "std")]
    pub fn start_document(&mut self) -> Result<crate::ser::Ser<'_>> {
        self.state.in_newtype = false;
        self.check_finished()?;
        Ok(crate::ser::Ser(self))
    }

    /// Ends the document after its root value, and passes the rest of its text to the sink.
    fn finish_document(&mut self) -> Result<()> {
        self.writer.finish();
        // If the sink fails, part of the text is lost, and no other document may follow.
        self.state.mode = Mode::Failed;
        self.sink.flush(&mut self.writer)?;
        self.state.mode = Mode::Root;
        Ok(())
    }

    /// Takes a scalar in any mode. This is inlined into [`Output::str`] and its siblings, so that
    /// each is left with only the writer's code for its own kind of scalar.
    #[inline(always)]
    fn write_scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        if self.state.mode != Mode::Normal {
            return self.write_scalar_slow(scalar);
        }
        if let Scalar::Number(Num::F64(value)) = scalar
            && !value.is_finite()
        {
            return Err(self.refuse(Refusal::NotFinite(value)));
        }
        self.writer.scalar(scalar)
    }

    /// Takes a scalar in any mode but [`Mode::Normal`].
    #[inline(never)]
    fn write_scalar_slow(&mut self, scalar: Scalar<'_>) -> Result<()> {
        match self.state.mode {
            Mode::Key => match scalar.key_text() {
                Some(key) => self.write_map_key(&key),
                None => Err(self.refuse(Refusal::KeyType)),
            },
            Mode::Recording => self.record(&|recorder| recorder.scalar(scalar)),
            Mode::Root if W::SCALAR_ROOT => {
                self.state.mode = Mode::Normal;
                if let Err(error) = self.scalar(scalar) {
                    // A refused scalar such as NaN has left no text, so another document may follow.
                    self.state.mode = Mode::Root;
                    return Err(error);
                }
                self.finish_document()
            }
            _ => Err(self.refuse_in_mode()),
        }
    }

    /// Starts an entry of the innermost map, once the text of its key is known.
    fn write_map_key(&mut self, key: &str) -> Result<()> {
        let level = self.levels.last_mut().ok_or_else(refusal::unfinished)?;
        let span = self.state.start_map_entry(&mut level.place, key)?;
        if !self.writer.can_spell_key(key) {
            return Err(self.refuse(Refusal::Key(words::in_backticks(key))));
        }

        self.sink.offer(&mut self.writer)?;
        self.writer.key(&mut level.frame, key);
        if W::UNIQUE_KEYS {
            self.state.note_map_key(&mut level.place, span);
        }
        Ok(())
    }

    /// Takes a null that is the root or the value of a member. It is written as null, written as
    /// `{}`, left out or refused.
    fn write_null(&mut self, null: Null) -> Result<()> {
        // An extension that adds null does not change what the format can write without it: a field
        // that is `None` is still left out, and a unit struct is still `{}`.
        let prefers_null = match null {
            Null::None => !W::EXTENSIBLE || self.state.in_newtype || !self.is_in_struct(),
            Null::Unit => true,
            Null::UnitStruct => !W::EXTENSIBLE,
        };

        if prefers_null && self.writer.has_null() {
            self.scalar(Scalar::Null)
        } else if null == Null::UnitStruct {
            self.open(Container::Struct, "")?;
            self.close()
        } else {
            self.leave_out_entry(null)
        }
    }

    /// Whether the innermost container is a struct, with or without `flatten`.
    fn is_in_struct(&self) -> bool {
        let container = self.levels.last().map(|level| level.place.container);
        matches!(container, Some(Container::Struct | Container::Flattened))
    }

    /// Takes back the key of the entry whose value is `null`, or refuses if that would lose data.
    fn leave_out_entry(&mut self, null: Null) -> Result<()> {
        let Some(level) = self.levels.last_mut() else { return Err(self.refuse(Refusal::Null)) };
        match self.state.leave_out_entry(&level.place, null) {
            Ok(()) => {
                self.writer.retract(&mut level.frame);
                Ok(())
            }
            Err(refusal) => Err(self.refuse(refusal)),
        }
    }

    /// Starts a container that is written as it arrives.
    #[inline(always)]
    fn open_container(&mut self, container: Container) -> Result<()> {
        if self.state.mode != Mode::Normal {
            if self.state.mode != Mode::Root {
                return Err(self.refuse_in_mode());
            }
            self.state.mode = Mode::Normal;
        }
        if self.levels.len() >= self.state.max_depth {
            return Err(Limit::Depth(self.state.max_depth).into());
        }
        if W::FLAT && (!self.levels.is_empty() || !container.has_keys()) {
            return Err(self.refuse(Refusal::Nested));
        }

        let frame =
            if container.has_keys() { self.writer.open_map() } else { self.writer.open_seq() };
        self.levels.push(Level { frame, place: self.state.open(container) });
        Ok(())
    }

    /// Makes this format's error of `refusal`. [`Output::fail`] adds the path later.
    fn refuse(&self, refusal: Refusal) -> Error {
        let has_unused_extensions = W::EXTENSIBLE && !self.writer.has_null();
        refusal.into_error(W::NAME, has_unused_extensions)
    }

    /// The error for a value that the current mode does not allow, such as an array as a key.
    #[cold]
    fn refuse_in_mode(&self) -> Error {
        match self.state.refusal_in_mode(self.levels.last().map(|level| &level.place)) {
            Some(refusal) => self.refuse(refusal),
            None => refusal::unfinished(),
        }
    }
}
