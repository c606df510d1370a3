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

use alloc::string::String;

use super::Driver;
use super::state::{Event, Mode};
use crate::error::Result;
use crate::ser::replay::{self, Target};
use crate::ser::{Container, Data, Null, Sink, Writer, refusal};

impl<W: Writer, S: Sink<W>> Driver<W, S> {
    /// Passes an event to the recorder, and starts a recording if need be. If the event completes
    /// the recorded value, this writes it.
    #[inline(never)]
    pub(super) fn record(&mut self, event: Event<'_>) -> Result<()> {
        match self.state.record(event)? {
            Some(data) => replay::write_recorded(&data, self),
            None => Ok(()),
        }
    }

    /// Takes a `field`, `key`, `item` or `close` for which no container is ready. Unless a value is
    /// being recorded, such an event is out of order.
    #[cold]
    pub(super) fn record_or_refuse(&mut self, event: Event<'_>) -> Result<()> {
        if self.state.mode == Mode::Recording {
            self.record(event)
        } else {
            Err(refusal::unfinished())
        }
    }
}

impl<W: Writer, S: Sink<W>> Target for Driver<W, S> {
    fn open_unrecorded(&mut self, container: Container) -> Result<()> {
        self.open_container(container)
    }

    fn print_code(&self, tree: &Data) -> Result<Option<String>> {
        if self.state.mode == Mode::Key {
            return Err(self.refuse_in_mode());
        }
        let Some(print) = W::CODE else { return Ok(None) };
        let levels_left = self.state.max_depth - self.levels.len();
        Ok(Some(print(tree, levels_left)?))
    }

    fn may_write_pairs(&self) -> bool {
        self.state.map_pairs
    }

    fn can_spell_key(&self, key: &str) -> bool {
        self.writer.can_spell_key(key)
    }

    fn is_object(&self, entries: &[(Data, Data)]) -> bool {
        W::is_object(replay::key_texts(entries))
    }

    fn leaves_out(&self, null: Null) -> bool {
        !self.writer.has_null() && self.state.may_leave_out(null)
    }
}
