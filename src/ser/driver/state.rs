//! The part of the [`Driver`](super::Driver) that is the same for all formats: its mode, the keys of
//! the open containers, and the recorder. Nothing here is generic, so it is compiled once.

use alloc::{string::String, vec::Vec};

use crate::error::{Error, Result, Segment, words};
use crate::scan::duplicates::{Keys, Scope};
use crate::ser::recorder::Recorder;
use crate::ser::{Container, Data, Null, Output, Refusal, foreign};
use crate::settings::Options;

/// How many bytes of keys the driver makes room for at the first key of a map. The keys of a small
/// document fit, so it allocates once and not for each doubling.
const FIRST_KEY_TEXT_CAPACITY: usize = 256;

/// One event, as a call of the recorder's method for it.
pub(super) type Event<'a> = &'a dyn Fn(&mut Recorder) -> Result<()>;

/// What a driver keeps besides its writer, its sink and its open containers.
pub(super) struct State {
    pub mode: Mode,
    pub max_depth: usize,
    omit_nulls: bool,
    pub map_pairs: bool,
    /// Whether the value of the current entry is inside a newtype, so that it cannot be left out.
    /// In reading, serde fills in a missing `Option`, but not a missing `struct Port(Option<u16>)`.
    pub in_newtype: bool,
    /// Takes the events in [`Mode::Recording`]. It is kept between values, so that its memory is
    /// reused.
    recorder: Recorder,
    /// The mode in which the value that is being recorded began, and in which it will be replayed.
    mode_before_recording: Mode,
    /// The field names of the open structs, if the format forbids repeats.
    field_names: Keys<&'static str>,
    /// The keys of the open maps, if the format forbids repeats.
    map_keys: Keys<KeySpan>,
    /// The keys of the open maps, one after another. Unlike a field's name, a key is only lent to
    /// the driver, and is needed later for a path or to find a repeat.
    key_text: String,
}

/// What the driver does with the next value. Everything unusual is a mode, so that the usual event
/// gets by with one comparison.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// The value is a member of a container, and is simply written.
    Normal,
    /// The value is the root of a document. The driver is in this mode before and after each one.
    Root,
    /// The value is the key of a map.
    Key,
    /// The value belongs to a key that its object has already. That is an error unless the value
    /// is left out, as `None` is.
    RepeatedKey,
    /// The value goes to the recorder, because it has to be seen whole before it can be written.
    Recording,
    /// The value is refused, because an earlier error has left the text incomplete.
    Failed,
}

/// Where the driver is in one open container.
pub(super) struct Place {
    pub container: Container,
    /// The container's part of `map_keys` if it is a map, and else of `field_names`.
    scope: Scope,
    /// The member that is being written.
    pub member: Member,
    /// Where the container's keys start in `key_text`.
    key_text_start: usize,
}

/// Which member of a container is being written. This is a [`Segment`] that allocates nothing.
#[derive(Clone, Copy)]
pub(super) enum Member {
    /// The first member has not begun, or the key of the next one is not known yet.
    None,
    Field(&'static str),
    Key(KeySpan),
    Index(usize),
}

/// Where a key is in the driver's `key_text`. Unlike a `Range`, it is `Copy`.
#[derive(Clone, Copy)]
pub(super) struct KeySpan {
    start: usize,
    end: usize,
}

impl KeySpan {
    #[inline]
    fn resolve(self, key_text: &str) -> &str {
        &key_text[self.start..self.end]
    }
}

impl State {
    #[inline(never)]
    pub fn new(options: &Options) -> Self {
        Self {
            mode: Mode::Root,
            max_depth: options.max_depth,
            omit_nulls: options.omit_nulls,
            map_pairs: options.map_pairs,
            in_newtype: false,
            recorder: Recorder::new(options.max_depth),
            mode_before_recording: Mode::Root,
            field_names: Keys::new(),
            map_keys: Keys::new(),
            key_text: String::new(),
        }
    }

    /// Returns the place before the first member of a container that is being opened.
    #[inline]
    pub fn open(&self, container: Container) -> Place {
        let scope =
            if container.has_value_keys() { self.map_keys.open() } else { self.field_names.open() };
        Place { container, scope, member: Member::None, key_text_start: self.key_text.len() }
    }

    /// Forgets the keys of the innermost container, which is being closed.
    #[inline(always)]
    pub fn close(&mut self, place: &Place) {
        if place.container.has_value_keys() {
            self.map_keys.close(&place.scope);
            self.key_text.truncate(place.key_text_start);
        } else {
            self.field_names.close(&place.scope);
        }
    }

    /// Makes the entry with `key` the current member of a map. Returns where the key is kept.
    #[inline(always)]
    pub fn start_map_entry(&mut self, place: &mut Place, key: &str) -> Result<KeySpan> {
        let start = self.key_text.len();
        if start == 0 {
            self.key_text.reserve(FIRST_KEY_TEXT_CAPACITY);
        }
        let span = KeySpan { start, end: start + key.len() };
        self.key_text.push_str(key);
        place.member = Member::Key(span);
        self.mode = Mode::Normal;
        self.in_newtype = false;

        if foreign::is_private(key) {
            // The user never wrote this key, so the error's path ends at the map.
            place.member = Member::None;
            return Err(foreign::private_name_error());
        }
        Ok(span)
    }

    /// Adds a key to those of its map, and notes if it is a repeat, which `flatten` can cause.
    #[inline(always)]
    pub fn note_map_key(&mut self, place: &mut Place, key: KeySpan) {
        let key_text = &self.key_text;
        if self.map_keys.insert(&mut place.scope, key, |key| key.resolve(key_text)).is_some() {
            self.mode = Mode::RepeatedKey;
        }
    }

    /// Adds a name to those of its struct, and notes if it is a repeat. An enum's tag can have the
    /// name of a field, and two fields can be renamed alike.
    #[inline(always)]
    pub fn note_field(&mut self, place: &mut Place, name: &'static str) {
        if self.field_names.insert(&mut place.scope, name, |name| name).is_some() {
            self.mode = Mode::RepeatedKey;
        }
    }

    /// Whether the options let an object leave out an entry whose value is `null`.
    #[inline]
    pub fn may_leave_out(&self, null: Null) -> bool {
        match null {
            Null::None => true,
            Null::Unit => self.omit_nulls,
            Null::UnitStruct => false,
        }
    }

    /// Forgets the current entry, whose value is `null`, or refuses if that would lose data.
    #[inline]
    pub fn leave_out_entry(&mut self, place: &Place, null: Null) -> Result<(), Refusal> {
        // Without an item, the later ones would move up. Without its key, a variant has no name.
        let is_entry = place.container.has_keys() && place.container != Container::Variant;
        if !is_entry || self.in_newtype {
            return Err(Refusal::Null);
        }
        if !self.may_leave_out(null) {
            return Err(Refusal::NullField);
        }

        // A later entry may have the key again. A repeated key was not added, so it is not removed.
        if self.mode == Mode::Normal {
            match place.member {
                Member::Field(_) => self.field_names.pop(),
                _ => self.map_keys.pop(),
            }
        }
        self.mode = Mode::Normal;
        Ok(())
    }

    /// Passes an event to the recorder, and starts a recording if need be. If the event completes
    /// the recorded value, this ends the recording and returns it.
    pub fn record(&mut self, event: Event<'_>) -> Result<Option<Data>> {
        if self.mode != Mode::Recording {
            self.mode_before_recording = self.mode;
            self.mode = Mode::Recording;
        }

        event(&mut self.recorder)?;
        let finished = self.recorder.take_finished();
        if finished.is_some() {
            self.mode = self.mode_before_recording;
        }
        Ok(finished)
    }

    /// Returns why the current mode does not allow a value at `place`, the innermost open container.
    /// Returns `None` if the value is not at fault, because an earlier one was left unfinished.
    #[cold]
    pub fn refusal_in_mode(&self, place: Option<&Place>) -> Option<Refusal> {
        match self.mode {
            Mode::Root => Some(Refusal::ScalarRoot),
            Mode::Key => Some(Refusal::KeyType),
            Mode::RepeatedKey => {
                let key = match place?.member {
                    Member::Field(name) => name,
                    Member::Key(span) => span.resolve(&self.key_text),
                    Member::None | Member::Index(_) => return None,
                };
                Some(Refusal::KeyTwice(words::in_backticks(key)))
            }
            Mode::Normal | Mode::Recording | Mode::Failed => None,
        }
    }

    /// Stops writing, and gives `error` the path of the current value. `member_at` returns the
    /// current member of each of the `depth` open containers, counted from the root.
    #[cold]
    pub fn fail(
        &mut self,
        mut error: Error,
        depth: usize,
        member_at: &dyn Fn(usize) -> Member,
    ) -> Error {
        // The recorder knows the inner part of the path, and the driver the outer.
        if self.mode == Mode::Recording {
            error = self.recorder.fail(error);
        }
        self.mode = Mode::Failed;

        let mut path = Vec::new();
        for level in 0..depth {
            match member_at(level) {
                Member::None => {}
                Member::Field(name) => path.push(Segment::from(name)),
                Member::Key(span) => path.push(Segment::from(span.resolve(&self.key_text))),
                Member::Index(index) => path.push(Segment::from(index)),
            }
        }
        error.with_path_prefix(path)
    }
}
