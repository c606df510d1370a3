//! Turns the events of a value into calls of a format's [`Writer`], and refuses what that cannot hold.

use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};

use super::data::Recorder;
use super::{
    Container, Data, Null, Output, Refusal, Scalar, Sink, Wrapper, Writer, foreign, refusal,
};
use crate::error::{Error, Limit, Result, Segment, words};
use crate::scan::duplicates::{Keys, Scope};
use crate::scan::number::Num;
use crate::settings::Options;

/// What the next value needs, if it is more than writing.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Plain,
    Root,
    Key,
    /// Its key stands in the object already, which is fine only if the entry is left out.
    Repeated,
    /// It has to be seen whole before it can be written.
    Recording,
    Failed,
}

struct Level<Frame> {
    frame: Frame,
    container: Container,
    scope: Scope,
    /// The member being written.
    step: Step,
    /// Where this map's keys start in `key_text`.
    base: usize,
}

#[derive(Clone, Copy)]
enum Step {
    None,
    Field(&'static str),
    Key(usize, usize),
    Index(usize),
}

pub(crate) struct Driver<W: Writer, S> {
    pub writer: W,
    pub sink: S,
    mode: Mode,
    levels: Vec<Level<W::Frame>>,
    max_depth: usize,
    omit_nulls: bool,
    map_pairs: bool,
    /// serde fills in a missing `Option`, but not a missing newtype around one.
    in_newtype: bool,
    /// The value being recorded, and the mode to write it in.
    recorder: Option<Box<(Recorder, Mode)>>,
    fields: Keys<&'static str>,
    /// The keys of open maps, as ranges of `key_text`.
    keys: Keys<(usize, usize)>,
    key_text: String,
}

impl<W: Writer, S: Sink<W>> Driver<W, S> {
    pub fn new(sink: S, options: &Options) -> Self {
        Self {
            writer: W::new(options),
            sink,
            mode: Mode::Root,
            levels: Vec::with_capacity(8),
            max_depth: options.max_depth,
            omit_nulls: options.omit_nulls,
            map_pairs: options.map_pairs,
            in_newtype: false,
            recorder: None,
            fields: Keys::new(),
            keys: Keys::new(),
            key_text: String::new(),
        }
    }

    /// Checks that no value has been left half written.
    pub fn is_whole(&self) -> Result<()> {
        if self.mode == Mode::Root { Ok(()) } else { Err(refusal::unfinished()) }
    }

    #[cfg(feature = "std")]
    pub fn root(&mut self) -> Result<super::Ser<'_>> {
        self.in_newtype = false;
        self.is_whole().map(|()| super::Ser(self))
    }

    fn refuse(&self, refusal: Refusal) -> Error {
        refusal.into_error(W::NAME, W::EXTENSIBLE && !self.writer.has_null())
    }

    #[inline(always)]
    fn write(&mut self, scalar: Scalar<'_>) -> Result<()> {
        match scalar {
            _ if self.mode != Mode::Plain => self.write_with_care(scalar),
            Scalar::Number(Num::F64(value)) if !value.is_finite() => {
                Err(self.refuse(Refusal::NotFinite(value)))
            }
            _ => self.writer.scalar(scalar),
        }
    }

    #[inline(never)]
    fn write_with_care(&mut self, scalar: Scalar<'_>) -> Result<()> {
        match self.mode {
            Mode::Key => {
                self.map_key(&scalar.key_text().ok_or_else(|| self.refuse(Refusal::KeyType))?)
            }
            Mode::Recording => self.record(|recorder| recorder.scalar(scalar)),
            Mode::Root if W::SCALAR_ROOT => {
                self.mode = Mode::Plain;
                self.scalar(scalar).inspect_err(|_| self.mode = Mode::Root)?;
                self.finish()
            }
            _ => Err(self.out_of_place()),
        }
    }

    /// The error for a value that the mode does not allow.
    #[cold]
    fn out_of_place(&self) -> Error {
        self.refuse(match (self.mode, self.path().pop()) {
            (Mode::Root, _) => Refusal::ScalarRoot,
            (Mode::Key, _) => Refusal::KeyType,
            (Mode::Repeated, Some(Segment::Key(key))) => {
                Refusal::KeyTwice(words::in_backticks(&key))
            }
            _ => return refusal::unfinished(),
        })
    }

    fn path(&self) -> Vec<Segment> {
        let segment = |level: &Level<W::Frame>| match level.step {
            Step::None => None,
            Step::Field(name) => Some(name.into()),
            Step::Key(start, end) => Some(self.key_text[start..end].into()),
            Step::Index(index) => Some(index.into()),
        };
        self.levels.iter().filter_map(segment).collect()
    }

    fn finish(&mut self) -> Result<()> {
        self.writer.finish();
        self.mode = Mode::Failed;
        self.sink.finish(&mut self.writer)?;
        self.mode = Mode::Root;
        Ok(())
    }

    fn map_key(&mut self, key: &str) -> Result<()> {
        let level = self.levels.last_mut().ok_or_else(refusal::unfinished)?;
        let range = (self.key_text.len(), self.key_text.len() + key.len());
        self.key_text.push_str(key);
        (level.step, self.mode, self.in_newtype) =
            (Step::Key(range.0, range.1), Mode::Plain, false);
        if foreign::is_private(key) {
            level.step = Step::None;
            return Err(foreign::refusal());
        }
        if !self.writer.can_spell_key(key) {
            return Err(self.refuse(Refusal::Key(words::in_backticks(key))));
        }
        self.sink.offer(&mut self.writer)?;
        self.writer.key(&mut level.frame, key);
        let text = &self.key_text;
        if W::UNIQUE_KEYS
            && self.keys.insert(&mut level.scope, range, |(a, b)| &text[a..b]).is_some()
        {
            self.mode = Mode::Repeated;
        }
        Ok(())
    }

    /// Leaves out the entry whose value is a null, or refuses that.
    fn leave_out(&mut self, null: Null) -> Result<()> {
        let is_entry = |level: &&mut Level<_>| {
            level.container.has_keys() && level.container != Container::Variant
        };
        let Some(level) = self.levels.last_mut().filter(is_entry).filter(|_| !self.in_newtype)
        else {
            return Err(self.refuse(Refusal::Null));
        };
        if null == Null::Unit && !self.omit_nulls {
            return Err(self.refuse(Refusal::NullField));
        }
        self.writer.retract(&mut level.frame);
        match (core::mem::replace(&mut self.mode, Mode::Plain), level.step) {
            (Mode::Plain, Step::Field(_)) => self.fields.pop(),
            (Mode::Plain, _) => self.keys.pop(),
            _ => {}
        }
        Ok(())
    }

    #[inline(always)]
    fn enter(&mut self, container: Container) -> Result<()> {
        if self.mode != Mode::Plain {
            if self.mode != Mode::Root {
                return Err(self.out_of_place());
            }
            self.mode = Mode::Plain;
        }
        if self.levels.len() >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).into());
        }
        if W::FLAT && (!self.levels.is_empty() || !container.has_keys()) {
            return Err(self.refuse(Refusal::Nested));
        }
        let frame =
            if container.has_keys() { self.writer.open_map() } else { self.writer.open_seq() };
        let is_map = container.is_map();
        let scope = if is_map { self.keys.open() } else { self.fields.open() };
        self.levels.push(Level {
            frame,
            container,
            scope,
            step: Step::None,
            base: self.key_text.len(),
        });
        Ok(())
    }

    /// Passes an event to the recorder, which it starts if need be, and writes a value that is whole.
    #[inline(never)]
    fn record(&mut self, event: impl FnOnce(&mut Recorder) -> Result<()>) -> Result<()> {
        let mode = core::mem::replace(&mut self.mode, Mode::Recording);
        let recording =
            self.recorder.get_or_insert_with(|| Box::new((Recorder::new(self.max_depth), mode)));
        event(&mut recording.0)?;
        let Some(data) = recording.0.done.take() else { return Ok(()) };
        self.mode = recording.1;
        self.recorder = None;
        self.data(&data).map_err(|error| self.fail(error))
    }

    /// Writes a recorded value.
    pub fn data(&mut self, data: &Data) -> Result<()> {
        match data {
            Data::Null(null) => self.null(*null),
            Data::Wrapped(Wrapper::Code, _) if self.mode == Mode::Key => Err(self.out_of_place()),
            Data::Wrapped(Wrapper::Code, tree) => match W::CODE {
                Some(print) => {
                    self.scalar(Scalar::Raw(&print(tree, self.max_depth - self.levels.len())?))
                }
                None => self.data(tree),
            },
            Data::Wrapped(wrapper, inner) => self.wrap(*wrapper).and_then(|()| self.data(inner)),
            Data::Seq(container, items) => {
                self.enter(*container)?;
                items.iter().try_for_each(|item| self.item().and_then(|()| self.data(item)))?;
                self.close()
            }
            Data::Map(container, entries) if container.is_map() && self.needs_pairs(entries) => {
                self.pairs(entries)
            }
            Data::Map(container, entries) => {
                self.enter(*container)?;
                for (key, value) in entries {
                    match key {
                        Data::Name(name)
                            if matches!(container, Container::Struct | Container::Variant) =>
                        {
                            self.field(name)?
                        }
                        _ => self.key().and_then(|()| self.data(key))?,
                    }
                    self.data(value)?;
                }
                self.close()
            }
            scalar => scalar.scalar().map_or(Ok(()), |scalar| self.scalar(scalar)),
        }
    }

    fn needs_pairs(&self, entries: &[(Data, Data)]) -> bool {
        let spelled = || -> Option<Vec<Cow<'_, str>>> {
            entries
                .iter()
                .map(|(key, _)| key.key_text().filter(|text| self.writer.can_spell_key(text)))
                .collect()
        };
        self.map_pairs && !spelled().is_some_and(|keys| W::is_object(keys.iter().map(|key| &**key)))
    }

    /// Leaves out the same entries as an object would.
    fn pairs(&mut self, entries: &[(Data, Data)]) -> Result<()> {
        self.enter(Container::List)?;
        for (key, value) in entries {
            let is_left_out = |null| null == Null::None || (null == Null::Unit && self.omit_nulls);
            if matches!(value.without_wrappers(), Data::Null(null) if !self.writer.has_null() && is_left_out(*null))
            {
                continue;
            }
            self.item()?;
            self.enter(Container::Tuple)?;
            [key, value]
                .into_iter()
                .try_for_each(|half| self.item().and_then(|()| self.data(half)))?;
            self.close()?;
        }
        self.close()
    }

    /// For an event between values, in any mode but the usual.
    #[cold]
    fn between(&mut self, event: impl FnOnce(&mut Recorder) -> Result<()>) -> Result<()> {
        if self.mode == Mode::Recording { self.record(event) } else { Err(refusal::unfinished()) }
    }
}

impl<W: Writer, S: Sink<W>> Output for Driver<W, S> {
    #[inline(never)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        self.write(scalar)
    }

    fn str(&mut self, text: &str) -> Result<()> {
        if self.mode == Mode::Key { self.map_key(text) } else { self.write(Scalar::Str(text)) }
    }

    fn u64(&mut self, value: u64) -> Result<()> {
        self.write(Scalar::Number(Num::U64(value)))
    }

    fn f64(&mut self, value: f64) -> Result<()> {
        self.write(Scalar::Number(Num::F64(value)))
    }

    fn bool(&mut self, value: bool) -> Result<()> {
        self.write(Scalar::Bool(value))
    }

    fn null(&mut self, null: Null) -> Result<()> {
        let is_field = || {
            self.levels.last().is_some_and(|level| {
                matches!(level.container, Container::Struct | Container::Flattened)
            })
        };
        match self.mode {
            Mode::Recording => self.record(|recorder| recorder.null(null)),
            Mode::Key | Mode::Failed => Err(self.out_of_place()),
            // A format that has null only as an extension still leaves out a field that is `None`.
            _ if W::EXTENSIBLE && null == Null::None && !self.in_newtype && is_field() => {
                self.leave_out(null)
            }
            _ if self.writer.has_null() && !(W::EXTENSIBLE && null == Null::UnitStruct) => {
                self.scalar(Scalar::Null)
            }
            _ if null == Null::UnitStruct => {
                self.enter(Container::Struct).and_then(|()| self.close())
            }
            _ => self.leave_out(null),
        }
    }

    fn wrap(&mut self, wrapper: Wrapper) -> Result<()> {
        match (wrapper, self.mode) {
            (Wrapper::Date | Wrapper::Code, _) | (_, Mode::Recording) => {
                self.record(|recorder| recorder.wrap(wrapper))
            }
            (Wrapper::Some, Mode::Key) => Err(self.out_of_place()),
            _ => {
                self.in_newtype |= wrapper == Wrapper::Newtype;
                Ok(())
            }
        }
    }

    fn open(&mut self, container: Container, name: &'static str) -> Result<()> {
        // Under `map_pairs`, the last key of a map can still change how the first is written.
        let is_undecided = self.map_pairs && container.is_map();
        if self.mode == Mode::Recording || is_undecided || foreign::is_private(name) {
            return self.record(|recorder| recorder.open(container, name));
        }
        self.enter(container)
    }

    fn close(&mut self) -> Result<()> {
        if self.mode != Mode::Plain {
            return self.between(Recorder::close);
        }
        let level = self.levels.pop().ok_or_else(refusal::unfinished)?;
        if level.container.is_map() {
            self.keys.close(&level.scope);
            self.key_text.truncate(level.base);
        } else {
            self.fields.close(&level.scope);
        }
        if level.container.has_keys() {
            self.writer.close_map(level.frame)?;
        } else {
            self.writer.close_seq(level.frame);
        }
        if self.levels.is_empty() { self.finish() } else { Ok(()) }
    }

    fn field(&mut self, name: &'static str) -> Result<()> {
        let (Mode::Plain, Some(level)) = (self.mode, self.levels.last_mut()) else {
            return self.between(|recorder| recorder.field(name));
        };
        (level.step, self.in_newtype) = (Step::Field(name), false);
        if !self.writer.can_spell_key(name) {
            return Err(self.refuse(Refusal::Name(words::in_backticks(name))));
        }
        self.sink.offer(&mut self.writer)?;
        self.writer.key(&mut level.frame, name);
        // A tag can have the name of a field, and two fields can be renamed alike.
        if W::UNIQUE_KEYS && self.fields.insert(&mut level.scope, name, |name| name).is_some() {
            self.mode = Mode::Repeated;
        }
        Ok(())
    }

    fn key(&mut self) -> Result<()> {
        let (Mode::Plain, Some(level)) = (self.mode, self.levels.last_mut()) else {
            return self.between(Recorder::key);
        };
        (level.step, self.mode) = (Step::None, Mode::Key);
        Ok(())
    }

    fn item(&mut self) -> Result<()> {
        let (Mode::Plain, Some(level)) = (self.mode, self.levels.last_mut()) else {
            return self.between(Recorder::item);
        };
        level.step = Step::Index(if let Step::Index(last) = level.step { last + 1 } else { 0 });
        self.sink.offer(&mut self.writer)?;
        self.writer.item(&mut level.frame);
        Ok(())
    }

    #[cold]
    fn fail(&mut self, mut error: Error) -> Error {
        if let Some(mut recording) = self.recorder.take() {
            error = recording.0.fail(error);
        }
        let path = self.path();
        self.levels.clear();
        self.mode = Mode::Failed;
        error.with_path_prefix(path)
    }
}
