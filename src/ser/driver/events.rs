//! How the [`Driver`] takes each event. These methods run for every value that is written, so each
//! tests the mode once and leaves the unusual modes to a function that is not inlined.

use super::Driver;
use super::state::{Member, Mode};
use crate::error::{Error, Result, words};
use crate::scan::number::Num;
use crate::ser::recorder::Recorder;
use crate::ser::{Container, Null, Output, Refusal, Scalar, Sink, Wrapper, Writer};
use crate::ser::{foreign, refusal};

impl<W: Writer, S: Sink<W>> Output for Driver<W, S> {
    // Rare scalars and the slow paths share this one copy of the writer's code for any scalar.
    #[inline(never)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        self.write_scalar(scalar)
    }

    fn str(&mut self, text: &str) -> Result<()> {
        // Most keys are strings, so those skip the slow path.
        if self.state.mode == Mode::Key {
            self.write_map_key(text)
        } else {
            self.write_scalar(Scalar::Str(text))
        }
    }

    fn u64(&mut self, value: u64) -> Result<()> {
        self.write_scalar(Scalar::Number(Num::U64(value)))
    }

    fn f64(&mut self, value: f64) -> Result<()> {
        self.write_scalar(Scalar::Number(Num::F64(value)))
    }

    fn bool(&mut self, value: bool) -> Result<()> {
        self.write_scalar(Scalar::Bool(value))
    }

    fn null(&mut self, null: Null) -> Result<()> {
        match self.state.mode {
            Mode::Normal | Mode::Root | Mode::RepeatedKey => self.write_null(null),
            Mode::Recording => self.record(&|recorder| recorder.null(null)),
            Mode::Key | Mode::Failed => Err(self.refuse_in_mode()),
        }
    }

    fn wrap(&mut self, wrapper: Wrapper) -> Result<()> {
        match (wrapper, self.state.mode) {
            // The recorder joins these two marks with the value that follows them.
            (Wrapper::Date | Wrapper::Code, _) | (_, Mode::Recording) => {
                self.record(&|recorder| recorder.wrap(wrapper))
            }
            (Wrapper::Some, Mode::Key) => Err(self.refuse_in_mode()),
            (Wrapper::Some | Wrapper::Newtype, _) => {
                self.state.in_newtype |= wrapper == Wrapper::Newtype;
                Ok(())
            }
        }
    }

    fn open(&mut self, container: Container, name: &'static str) -> Result<()> {
        // Under `map_pairs`, the last key of a map can still change how the first is written.
        let may_become_pairs = self.state.map_pairs && container.has_value_keys();
        let is_private = foreign::is_private(name);
        if self.state.mode == Mode::Recording || may_become_pairs || is_private {
            // The recorder would search a type's name for signs of a set. That takes longer than
            // writing a small map, and a set is written as any list is.
            let name = if is_private { name } else { "" };
            return self.record(&|recorder| recorder.open(container, name));
        }
        self.open_container(container)
    }

    fn close(&mut self) -> Result<()> {
        if self.state.mode != Mode::Normal {
            return self.record_or_refuse(&Recorder::close);
        }
        let level = self.levels.pop().ok_or_else(refusal::unfinished)?;
        self.state.close(&level.place);

        if level.place.container.has_keys() {
            self.writer.close_map(level.frame)?;
        } else {
            self.writer.close_seq(level.frame);
        }
        if self.levels.is_empty() { self.finish_document() } else { Ok(()) }
    }

    fn field(&mut self, name: &'static str) -> Result<()> {
        let level = match self.levels.last_mut() {
            Some(level) if self.state.mode == Mode::Normal => level,
            _ => return self.record_or_refuse(&|recorder| recorder.field(name)),
        };
        level.place.member = Member::Field(name);
        self.state.in_newtype = false;
        if !self.writer.can_spell_key(name) {
            return Err(self.refuse(Refusal::Name(words::in_backticks(name))));
        }

        self.sink.offer(&mut self.writer)?;
        self.writer.key(&mut level.frame, name);
        if W::UNIQUE_KEYS {
            self.state.note_field(&mut level.place, name);
        }
        Ok(())
    }

    fn key(&mut self) -> Result<()> {
        let level = match self.levels.last_mut() {
            Some(level) if self.state.mode == Mode::Normal => level,
            _ => return self.record_or_refuse(&Recorder::key),
        };
        // An error in the key must not get the previous key as its path.
        level.place.member = Member::None;
        self.state.mode = Mode::Key;
        Ok(())
    }

    fn item(&mut self) -> Result<()> {
        let level = match self.levels.last_mut() {
            Some(level) if self.state.mode == Mode::Normal => level,
            _ => return self.record_or_refuse(&Recorder::item),
        };
        let index = match level.place.member {
            Member::Index(previous) => previous + 1,
            _ => 0,
        };
        level.place.member = Member::Index(index);

        self.sink.offer(&mut self.writer)?;
        self.writer.item(&mut level.frame);
        Ok(())
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Error {
        let levels = &self.levels;
        let error = self.state.fail(error, levels.len(), &|level| levels[level].place.member);

        // Each enclosing container calls `fail` again, and must find no path left to add.
        self.levels.clear();
        error
    }
}
