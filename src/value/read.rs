//! A [`Value`] as one more reader.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use serde::de::{Deserialize, IntoDeserializer};

use super::Value;
use crate::de::load::{self, deserializer_methods};
use crate::de::{De, Frame, Reader, State, Want, advice};
use crate::error::{Error, Result};
use crate::scan::{Text, Token};
use crate::settings::{DEFAULTS, Options};

pub(crate) fn from_value<'de, T: Deserialize<'de>>(
    value: &'de Value,
    options: &Options,
) -> Result<T> {
    load::keep(|read| ValueReader::new(value, Text::Borrowed).read(options, read))
}

struct ValueReader<'v, 'de> {
    ahead: &'v Value,
    /// The open containers. A frame's `key` is the place of its own.
    open: Vec<&'v Value>,
    copied: &'v str,
    /// Lends a string for `'de`, where the value lives that long.
    lend: fn(&'v str) -> Text<'de>,
}

impl<'v, 'de> ValueReader<'v, 'de> {
    fn new(value: &'v Value, lend: fn(&'v str) -> Text<'de>) -> Self {
        Self { ahead: value, open: Vec::new(), copied: "", lend }
    }

    fn read(mut self, options: &Options, read: load::Read<'_, 'de>) -> Result<()> {
        load::root(&mut De::new(&mut self, options), read).map_err(advice::unbuffered)
    }

    fn text(&mut self, text: &'v str) -> Text<'de> {
        self.copied = text;
        (self.lend)(text)
    }

    fn container(&mut self, frame: &Frame) -> &'v Value {
        self.open.truncate(frame.key + 1);
        self.open[frame.key]
    }

    fn entry(&self, frame: &Frame, index: usize) -> Option<&'v (String, Value)> {
        self.open.get(frame.key)?.as_object()?.entries().get(index)
    }
}

impl<'de> Reader<'de> for ValueReader<'_, 'de> {
    fn next(&mut self, _: Want) -> Result<Token<'de>> {
        Ok(match self.ahead {
            Value::Null => Token::Null,
            Value::Bool(value) => Token::Bool(*value),
            Value::Number(number) => {
                number.millis().map_or(Token::Number(number.num()), Token::Time)
            }
            Value::String(text) => Token::Str(self.text(text)),
            Value::Datetime(date) => Token::Date(self.text(date.as_str())),
            Value::Array(_) => Token::Seq,
            Value::Object(_) => Token::Map,
        })
    }

    fn open(&mut self, frame: &mut Frame) {
        frame.key = self.open.len();
        frame.len = self
            .ahead
            .as_array()
            .map(Vec::len)
            .or(self.ahead.as_object().map(super::Map::len))
            .unwrap_or(0);
        self.open.push(self.ahead);
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.container(frame);
        let Some((key, value)) = self.entry(frame, frame.count) else {
            return frame.stop(State::Closed);
        };
        self.ahead = value;
        frame.announce(self.text(key), 0)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        let Some(item) = self.container(frame).get(frame.count) else {
            return frame.stop(State::Closed);
        };
        self.ahead = item;
        Some(())
    }

    fn take_null(&mut self) -> bool {
        self.ahead.is_null()
    }

    fn copied(&self) -> &str {
        self.copied
    }

    fn mark(&self) -> usize {
        0
    }

    fn span(&self, _: usize) -> Option<Range<usize>> {
        None
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        (
            self.entry(frame, frame.count.wrapping_sub(1))
                .map(|(key, _)| key.clone())
                .unwrap_or_default(),
            None,
        )
    }
}

macro_rules! borrowing {
    ($value:ident, $read:expr) => {
        load::keep_once($read, |read| {
            ValueReader::new($value, Text::Borrowed).read(&DEFAULTS, read)
        })
    };
}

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
