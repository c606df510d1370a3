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

use alloc::{boxed::Box, vec::Vec};

use super::{Driver, Mode};
use crate::error::Result;
use crate::ser::recorder::Recorder;
use crate::ser::{Container, Data, Null, Output, Scalar, Sink, Wrapper, Writer, refusal};

/// A value that the driver is in the middle of recording.
pub(super) struct Recording {
    pub recorder: Recorder,
    /// The mode in which the value began, and in which it will be replayed.
    outer_mode: Mode,
}

impl<W: Writer, S: Sink<W>> Driver<W, S> {
    /// Passes an event to the recorder, and starts one if need be. If the event completes the
    /// recorded value, this writes it.
    #[inline(never)]
    pub(super) fn record(&mut self, event: impl FnOnce(&mut Recorder) -> Result<()>) -> Result<()> {
        let outer_mode = core::mem::replace(&mut self.mode, Mode::Recording);
        let recording = self.recording.get_or_insert_with(|| {
            Box::new(Recording { recorder: Recorder::new(self.max_depth), outer_mode })
        });

        event(&mut recording.recorder)?;
        let Some(data) = recording.recorder.take_finished() else { return Ok(()) };

        self.mode = recording.outer_mode;
        self.recording = None;
        self.replay(&data).map_err(|error| self.fail(error))
    }

    /// Takes a `field`, `key`, `item` or `close` for which no container is ready. Unless a value is
    /// being recorded, such an event is out of order.
    #[cold]
    pub(super) fn record_or_refuse(
        &mut self,
        event: impl FnOnce(&mut Recorder) -> Result<()>,
    ) -> Result<()> {
        if self.mode == Mode::Recording { self.record(event) } else { Err(refusal::unfinished()) }
    }

    /// Writes a recorded value. The caller must pass an error to [`Output::fail`] for its path.
    ///
    /// Containers start with `open_container`, since [`Output::open`] would record a map again.
    pub fn replay(&mut self, data: &Data) -> Result<()> {
        match data {
            Data::Null(null) => self.null(*null),
            Data::Wrapped(Wrapper::Code, tree) => self.replay_code(tree),
            Data::Wrapped(wrapper, inner) => {
                self.wrap(*wrapper)?;
                self.replay(inner)
            }
            Data::Seq(container, items) => self.replay_seq(*container, items),
            Data::Map(container, entries) => {
                if self.map_pairs && container.is_map() && !self.fits_in_object(entries) {
                    self.replay_as_pairs(entries)
                } else {
                    self.replay_map(*container, entries)
                }
            }
            // All other data is a scalar.
            _ => data.scalar().map_or(Ok(()), |scalar| self.scalar(scalar)),
        }
    }

    /// Writes the `tree` of an expression as code, or as data in a format that has no code.
    fn replay_code(&mut self, tree: &Data) -> Result<()> {
        if self.mode == Mode::Key {
            return Err(self.refuse_in_mode());
        }
        let Some(print) = W::CODE else { return self.replay(tree) };

        let levels_left = self.max_depth - self.levels.len();
        let code = print(tree, levels_left)?;
        self.scalar(Scalar::Raw(&code))
    }

    fn replay_seq(&mut self, container: Container, items: &[Data]) -> Result<()> {
        self.open_container(container)?;
        for item in items {
            self.item()?;
            self.replay(item)?;
        }
        self.close()
    }

    fn replay_map(&mut self, container: Container, entries: &[(Data, Data)]) -> Result<()> {
        let has_fields = matches!(container, Container::Struct | Container::Variant);

        self.open_container(container)?;
        for (key, value) in entries {
            match key {
                Data::Name(name) if has_fields => self.field(name)?,
                _ => {
                    self.key()?;
                    self.replay(key)?;
                }
            }
            self.replay(value)?;
        }
        self.close()
    }

    /// Whether the format can write an object with the keys of `entries`.
    fn fits_in_object(&self, entries: &[(Data, Data)]) -> bool {
        let mut keys = Vec::with_capacity(entries.len());
        for (key, _) in entries {
            match key.key_text() {
                Some(text) if self.writer.can_spell_key(&text) => keys.push(text),
                _ => return false,
            }
        }
        W::is_object(keys.iter().map(|key| &**key))
    }

    /// Writes a map as an array of `[key, value]` pairs, without the entries that an object would
    /// leave out.
    fn replay_as_pairs(&mut self, entries: &[(Data, Data)]) -> Result<()> {
        self.open_container(Container::List)?;
        for (key, value) in entries {
            if self.leaves_out(value) {
                continue;
            }
            self.item()?;
            self.open_container(Container::Tuple)?;
            for half in [key, value] {
                self.item()?;
                self.replay(half)?;
            }
            self.close()?;
        }
        self.close()
    }

    /// Whether a pair with this `value` is left out, because it is a null that cannot be written.
    fn leaves_out(&self, value: &Data) -> bool {
        if self.writer.has_null() {
            return false;
        }
        match value.without_wrappers() {
            Data::Null(Null::None) => true,
            Data::Null(Null::Unit) => self.omit_nulls,
            _ => false,
        }
    }
}
