//! How the [`Driver`] writes a value that it has to see whole: it records the value's events, and
//! replays the recording after the last one.
//!
//! That is needed for a date, for code, for another crate's private struct, and under `map_pairs`
//! for any map. The keys of the map then decide between two forms:
//!
//! ```text
//! {"web": 80, "db": 5432}         { web = 80, db = 5432 }
//! {"web": 80, "my db": 5432}      [[:web, 80], [:my db, 5432]]
//! ```

use super::{Driver, Mode};
use crate::error::Result;
use crate::ser::recorder::Recorder;
use crate::ser::replay::{Target, replay};
use crate::ser::{Container, Data, Null, Output, Scalar, Sink, Wrapper, Writer, refusal};

/// One event, as a call of the recorder's method for it. It is a trait object so that
/// [`Driver::record`] is not compiled again for each kind of event.
type Event<'a> = &'a dyn Fn(&mut Recorder) -> Result<()>;

impl<W: Writer, S: Sink<W>> Driver<W, S> {
    /// Passes an event to the recorder, and starts a recording if need be. If the event completes
    /// the recorded value, this writes it.
    #[inline(never)]
    pub(super) fn record(&mut self, event: Event<'_>) -> Result<()> {
        if self.mode != Mode::Recording {
            self.mode_before_recording = self.mode;
            self.mode = Mode::Recording;
        }

        event(&mut self.recorder)?;
        let Some(data) = self.recorder.take_finished() else { return Ok(()) };

        self.mode = self.mode_before_recording;
        self.write_recorded(&data)
    }

    /// Takes a `field`, `key`, `item` or `close` for which no container is ready. Unless a value is
    /// being recorded, such an event is out of order.
    #[cold]
    pub(super) fn record_or_refuse(&mut self, event: Event<'_>) -> Result<()> {
        if self.mode == Mode::Recording { self.record(event) } else { Err(refusal::unfinished()) }
    }

    /// Writes a recorded value, and gives any error its path.
    pub fn write_recorded(&mut self, data: &Data) -> Result<()> {
        replay(data, self).map_err(|error| self.fail(error))
    }

    /// Whether the format can write an object with the keys of `entries`.
    fn fits_in_object(&self, entries: &[(Data, Data)]) -> bool {
        for (key, _) in entries {
            if !key.key_text().is_some_and(|text| self.writer.can_spell_key(&text)) {
                return false;
            }
        }
        W::is_object(entries.iter().filter_map(|(key, _)| key.key_text()))
    }
}

impl<W: Writer, S: Sink<W>> Target for Driver<W, S> {
    fn open_unrecorded(&mut self, container: Container) -> Result<()> {
        self.open_container(container)
    }

    fn code(&mut self, tree: &Data) -> Result<()> {
        if self.mode == Mode::Key {
            return Err(self.refuse_in_mode());
        }
        let Some(print) = W::CODE else { return replay(tree, self) };

        let levels_left = self.max_depth - self.levels.len();
        let code = print(tree, levels_left)?;
        self.scalar(Scalar::Raw(&code))
    }

    fn needs_pairs(&self, entries: &[(Data, Data)]) -> bool {
        self.map_pairs && !self.fits_in_object(entries)
    }

    fn leaves_out(&self, mut value: &Data) -> bool {
        if self.writer.has_null() {
            return false;
        }
        // Only `Some` is looked through. A null in a newtype, as in `Port(None)`, is refused in an
        // object, so it must not vanish from a list of pairs.
        while let Data::Wrapped(Wrapper::Some, inner) = value {
            value = inner;
        }
        match value {
            Data::Null(Null::None) => true,
            Data::Null(Null::Unit) => self.omit_nulls,
            _ => false,
        }
    }
}
