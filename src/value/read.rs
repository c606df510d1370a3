//! The reader for a [`Value`], which lets `from_value` share all its rules with reading a text.

use alloc::{string::String, vec::Vec};
use core::ops::Range;
use core::ptr;

use serde::de::{Deserialize, IntoDeserializer};

use super::Value;
use crate::de::load::{self, deserializer_methods};
use crate::de::{Ambiguity, De, Frame, Reader, State, Want, advice};
use crate::error::{Error, Result};
use crate::scan::{Text, Token};
use crate::settings::{DEFAULTS, Options};

/// Reads a `T` that may borrow from `value`.
pub(crate) fn from_value<'de, T: Deserialize<'de>>(
    value: &'de Value,
    options: &Options,
) -> Result<T> {
    load::keep(|read| ValueReader::new(value, Text::Borrowed).read(options, read))
}

/// Walks a value that lives for `'v`, for a type that may borrow for `'de`.
struct ValueReader<'v, 'de> {
    ahead: &'v Value,
    /// The open containers, outermost first. A frame's `key` is the index of its own container.
    open: Vec<&'v Value>,
    /// The last string or key that was handed out, for [`Reader::copied`].
    last_text: &'v str,
    /// Hands out a string: as borrowed if the value lives for `'de`, and otherwise as copied.
    lend: fn(&'v str) -> Text<'de>,
}

impl<'v, 'de> ValueReader<'v, 'de> {
    fn new(value: &'v Value, lend: fn(&'v str) -> Text<'de>) -> Self {
        Self { ahead: value, open: Vec::new(), last_text: "", lend }
    }

    fn read(mut self, options: &Options, read: load::Read<'_, 'de>) -> Result<()> {
        De::new(&mut self, options).read_root(read).map_err(advice::explain_wide_field)
    }

    fn text(&mut self, text: &'v str) -> Text<'de> {
        self.last_text = text;
        (self.lend)(text)
    }

    /// Goes back to the container of `frame`, and forgets those that were opened inside it.
    fn return_to(&mut self, frame: &Frame) -> &'v Value {
        self.open.truncate(frame.key + 1);
        self.open[frame.key]
    }
}

/// The entry at `index`, if `object` is an object and has that many.
fn entry_at(object: &Value, index: usize) -> Option<&(String, Value)> {
    object.as_object()?.entries().get(index)
}

impl<'de> Reader<'de> for ValueReader<'_, 'de> {
    fn next(&mut self, _: Want) -> Result<Token<'de>> {
        Ok(match self.ahead {
            Value::Null => Token::Null,
            Value::Bool(value) => Token::Bool(*value),
            Value::Number(number) => match number.millis() {
                Some(millis) => Token::Time(millis),
                None => Token::Number(number.num()),
            },
            Value::String(text) => Token::Str(self.text(text)),
            Value::Datetime(date) => Token::Date(self.text(date.as_str())),
            Value::Array(_) => Token::Seq,
            Value::Object(_) => Token::Map,
        })
    }

    fn open(&mut self, frame: &mut Frame) {
        frame.key = self.open.len();
        frame.len = match self.ahead {
            Value::Array(items) => items.len(),
            Value::Object(entries) => entries.len(),
            _ => 0,
        };
        self.open.push(self.ahead);
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let object = self.return_to(frame);
        let Some((key, value)) = entry_at(object, frame.count) else {
            return frame.stop(State::Closed);
        };
        self.ahead = value;
        frame.announce(self.text(key), self.mark())
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        let array = self.return_to(frame);
        let Some(item) = array.get(frame.count) else { return frame.stop(State::Closed) };
        self.ahead = item;
        frame.value = self.mark();
        Some(())
    }

    fn take_null(&mut self) -> bool {
        self.ahead.is_null()
    }

    fn copied(&self) -> &str {
        self.last_text
    }

    fn mark(&self) -> usize {
        ptr::from_ref(self.ahead).addr()
    }

    fn span(&self, _: usize) -> Option<Range<usize>> {
        None
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let last_index = frame.count.saturating_sub(1);
        let last_entry = self.open.get(frame.key).and_then(|object| entry_at(object, last_index));
        match last_entry {
            Some((key, _)) => (key.clone(), None),
            None => (String::new(), None),
        }
    }

    fn ambiguity(&self) -> Option<Ambiguity> {
        Some(Ambiguity::Times)
    }
}

/// Serves one request from a borrowed value, whose strings the visitor may keep.
macro_rules! borrowing {
    ($value:ident, $read:expr) => {
        load::keep_once($read, |read| {
            ValueReader::new($value, Text::Borrowed).read(&DEFAULTS, read)
        })
    };
}

/// Serves one request from an owned value, which is dropped afterwards.
macro_rules! copying {
    ($value:ident, $read:expr) => {
        load::keep_once($read, |read| {
            ValueReader::new(&$value, |_| Text::Copied).read(&DEFAULTS, read)
        })
    };
}

impl<'de> serde::Deserializer<'de> for &'de Value {
    type Error = Error;

    deserializer_methods!(borrowing);
}

impl<'de> serde::Deserializer<'de> for Value {
    type Error = Error;

    deserializer_methods!(copying);
}

impl IntoDeserializer<'_, Error> for Value {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> IntoDeserializer<'de, Error> for &'de Value {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
