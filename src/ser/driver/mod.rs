//! The [`Driver`], which turns the events of a value into calls of a format's [`Writer`].
//!
//! The rules that all formats share are here, so that a writer only has to spell. The driver makes
//! text of the keys of maps, leaves out `None`, keeps to the depth limit, refuses what the format
//! cannot hold, and knows the path for an error.
//!
//! This file has the driver's state and the rules. `events.rs` chooses the rule for each event, and
//! `recording.rs` deals with the values that cannot be written as they arrive.

mod events;
mod recording;

use alloc::{string::String, vec::Vec};

use crate::error::{Error, Limit, Result, Segment, words};
use crate::scan::duplicates::{Keys, Scope};
use crate::scan::number::Num;
use crate::ser::recorder::Recorder;
use crate::ser::{Container, Null, Output, Refusal, Scalar, Sink, Writer, foreign, refusal};
use crate::settings::Options;

/// How many bytes of keys the driver makes room for at the first key of a map. The keys of a small
/// document fit, so it allocates once and not for each doubling.
const FIRST_KEY_TEXT_CAPACITY: usize = 256;

/// The [`Output`] that writes with `W`, and offers the result to the sink `S`.
pub(crate) struct Driver<W: Writer, S> {
    pub writer: W,
    pub sink: S,
    mode: Mode,
    /// The open containers, innermost last.
    levels: Vec<Level<W::Frame>>,
    max_depth: usize,
    omit_nulls: bool,
    map_pairs: bool,
    /// Whether the value of the current entry is inside a newtype, so that it cannot be left out.
    /// In reading, serde fills in a missing `Option`, but not a missing `struct Port(Option<u16>)`.
    in_newtype: bool,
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
enum Mode {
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

/// One open container.
struct Level<Frame> {
    /// The writer's own state for the container.
    frame: Frame,
    container: Container,
    /// The container's part of `map_keys` if it is a map, and else of `field_names`.
    scope: Scope,
    /// The member that is being written.
    member: Member,
    /// Where the container's keys start in `key_text`.
    key_text_start: usize,
}

/// Which member of a container is being written. This is a [`Segment`] that allocates nothing.
#[derive(Clone, Copy)]
enum Member {
    /// The first member has not begun, or the key of the next one is not known yet.
    None,
    Field(&'static str),
    Key(KeySpan),
    Index(usize),
}

impl Member {
    /// Appends the member's key or index to `path`, if it has one yet.
    #[cold]
    fn extend_path(self, path: &mut Vec<Segment>, key_text: &str) {
        let segment = match self {
            Self::None => return,
            Self::Field(name) => name.into(),
            Self::Key(span) => span.resolve(key_text).into(),
            Self::Index(index) => index.into(),
        };
        path.push(segment);
    }
}

/// Where a key is in the driver's `key_text`. Unlike a `Range`, it is `Copy`.
#[derive(Clone, Copy)]
struct KeySpan {
    start: usize,
    end: usize,
}

impl KeySpan {
    #[inline]
    fn resolve(self, key_text: &str) -> &str {
        &key_text[self.start..self.end]
    }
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
            recorder: Recorder::new(options.max_depth),
            mode_before_recording: Mode::Root,
            field_names: Keys::new(),
            map_keys: Keys::new(),
            key_text: String::new(),
        }
    }

    /// Fails if a document has been left half written.
    pub fn check_finished(&self) -> Result<()> {
        if self.mode == Mode::Root { Ok(()) } else { Err(refusal::unfinished()) }
    }

    /// Returns the serializer for the next document of a public `Serializer`, which may be used for
    /// several. Fails if the previous document was left half written.
    #[cfg(feature = "std")]
    pub fn start_document(&mut self) -> Result<crate::ser::Ser<'_>> {
        self.in_newtype = false;
        self.check_finished()?;
        Ok(crate::ser::Ser(self))
    }

    /// Ends the document after its root value, and passes the rest of its text to the sink.
    fn finish_document(&mut self) -> Result<()> {
        self.writer.finish();
        // If the sink fails, part of the text is lost, and no other document may follow.
        self.mode = Mode::Failed;
        self.sink.flush(&mut self.writer)?;
        self.mode = Mode::Root;
        Ok(())
    }

    /// Takes a scalar in any mode. This is inlined into [`Output::str`] and its siblings, so that
    /// each is left with only the writer's code for its own kind of scalar.
    #[inline(always)]
    fn write_scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        if self.mode != Mode::Normal {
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
        match self.mode {
            Mode::Key => match scalar.key_text() {
                Some(key) => self.write_map_key(&key),
                None => Err(self.refuse(Refusal::KeyType)),
            },
            Mode::Recording => self.record(&|recorder| recorder.scalar(scalar)),
            Mode::Root if W::SCALAR_ROOT => {
                self.mode = Mode::Normal;
                if let Err(error) = self.scalar(scalar) {
                    // A refused scalar such as NaN has left no text, so another document may follow.
                    self.mode = Mode::Root;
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
        let start = self.key_text.len();
        if start == 0 {
            self.key_text.reserve(FIRST_KEY_TEXT_CAPACITY);
        }
        let span = KeySpan { start, end: start + key.len() };
        self.key_text.push_str(key);
        level.member = Member::Key(span);
        self.mode = Mode::Normal;
        self.in_newtype = false;

        if foreign::is_private(key) {
            // The user never wrote this key, so the error's path ends at the map.
            level.member = Member::None;
            return Err(foreign::private_name_error());
        }
        if !self.writer.can_spell_key(key) {
            return Err(self.refuse(Refusal::Key(words::in_backticks(key))));
        }

        self.sink.offer(&mut self.writer)?;
        self.writer.key(&mut level.frame, key);

        // `flatten` can bring the same key twice.
        let key_text = &self.key_text;
        if W::UNIQUE_KEYS
            && self.map_keys.insert(&mut level.scope, span, |key| key.resolve(key_text)).is_some()
        {
            self.mode = Mode::RepeatedKey;
        }
        Ok(())
    }

    /// Takes a null that is the root or the value of a member. It is written as null, written as
    /// `{}`, left out or refused.
    fn write_null(&mut self, null: Null) -> Result<()> {
        // An extension that adds null does not change what the format can write without it: a field
        // that is `None` is still left out, and a unit struct is still `{}`.
        let prefers_null = match null {
            Null::None => !W::EXTENSIBLE || self.in_newtype || !self.is_in_struct(),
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
        let container = self.levels.last().map(|level| level.container);
        matches!(container, Some(Container::Struct | Container::Flattened))
    }

    /// Takes back the key of the entry whose value is `null`, or refuses if that would lose data.
    fn leave_out_entry(&mut self, null: Null) -> Result<()> {
        let Some(level) = self.levels.last_mut() else { return Err(self.refuse(Refusal::Null)) };
        // Without an item, the later ones would move up. Without its key, a variant has no name.
        let is_entry = level.container.has_keys() && level.container != Container::Variant;
        if !is_entry || self.in_newtype {
            return Err(self.refuse(Refusal::Null));
        }
        if null == Null::Unit && !self.omit_nulls {
            return Err(self.refuse(Refusal::NullField));
        }

        self.writer.retract(&mut level.frame);

        // A later entry may have the key again. A repeated key was not added, so it is not removed.
        if self.mode == Mode::Normal {
            match level.member {
                Member::Field(_) => self.field_names.pop(),
                _ => self.map_keys.pop(),
            }
        }
        self.mode = Mode::Normal;
        Ok(())
    }

    /// Starts a container that is written as it arrives.
    #[inline(always)]
    fn open_container(&mut self, container: Container) -> Result<()> {
        if self.mode != Mode::Normal {
            if self.mode != Mode::Root {
                return Err(self.refuse_in_mode());
            }
            self.mode = Mode::Normal;
        }
        if self.levels.len() >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).into());
        }
        if W::FLAT && (!self.levels.is_empty() || !container.has_keys()) {
            return Err(self.refuse(Refusal::Nested));
        }

        let frame =
            if container.has_keys() { self.writer.open_map() } else { self.writer.open_seq() };
        let scope =
            if container.has_value_keys() { self.map_keys.open() } else { self.field_names.open() };
        let key_text_start = self.key_text.len();
        self.levels.push(Level { frame, container, scope, member: Member::None, key_text_start });
        Ok(())
    }

    /// The path from the root to the value that is being written.
    fn path(&self) -> Vec<Segment> {
        let mut path = Vec::new();
        for level in &self.levels {
            level.member.extend_path(&mut path, &self.key_text);
        }
        path
    }

    /// Makes this format's error of `refusal`. [`Output::fail`] adds the path later.
    fn refuse(&self, refusal: Refusal) -> Error {
        let has_unused_extensions = W::EXTENSIBLE && !self.writer.has_null();
        refusal.into_error(W::NAME, has_unused_extensions)
    }

    /// The error for a value that the current mode does not allow, such as an array as a key.
    #[cold]
    fn refuse_in_mode(&self) -> Error {
        let member = self.levels.last().map(|level| level.member);
        let refusal = match (self.mode, member) {
            (Mode::Root, _) => Refusal::ScalarRoot,
            (Mode::Key, _) => Refusal::KeyType,
            (Mode::RepeatedKey, Some(Member::Field(name))) => {
                Refusal::KeyTwice(words::in_backticks(name))
            }
            (Mode::RepeatedKey, Some(Member::Key(span))) => {
                Refusal::KeyTwice(words::in_backticks(span.resolve(&self.key_text)))
            }
            _ => return refusal::unfinished(),
        };
        self.refuse(refusal)
    }
}
