//! A [`Value`] as one more reader.

use alloc::string::String;
use core::ops::Range;

use serde::de::{Deserialize, IntoDeserializer};

use super::Value;
use crate::Options;
use crate::de::entry::deserializer_methods;
use crate::de::{De, Reader, Text, Token, Want};
use crate::error::{Error, Result};

pub(crate) fn from_value<'de, T: Deserialize<'de>>(
    value: &'de Value,
    options: &Options,
) -> Result<T> {
    De::new(ValueReader::new(value, Text::Borrowed), options).root(De::retrying)
}

struct ValueReader<'v, 'de> {
    ahead: &'v Value,
    copied: &'v str,
    /// Lends a string for `'de`, where the value lives that long.
    lend: fn(&'v str) -> Text<'de>,
}

struct Frame<'v> {
    container: &'v Value,
    next: usize,
}

impl<'v, 'de> ValueReader<'v, 'de> {
    fn new(value: &'v Value, lend: fn(&'v str) -> Text<'de>) -> Self {
        Self { ahead: value, copied: "", lend }
    }

    fn text(&mut self, text: &'v str) -> Text<'de> {
        self.copied = text;
        (self.lend)(text)
    }
}

impl<'v, 'de> Reader<'de> for ValueReader<'v, 'de> {
    type Frame = Frame<'v>;

    const SEEKS: bool = true;

    fn next(&mut self, _: Want) -> Result<Token<'de, Frame<'v>>> {
        let frame = Frame { container: self.ahead, next: 0 };
        Ok(match self.ahead {
            Value::Null => Token::Null,
            Value::Bool(value) => Token::Bool(*value),
            Value::Number(number) => {
                number.millis().map_or(Token::Number(number.value), Token::Time)
            }
            Value::String(text) => Token::Str(self.text(text)),
            Value::Datetime(date) => Token::Date(self.text(date.as_str())),
            Value::Array(_) => Token::Seq(frame),
            Value::Object(_) => Token::Map(frame),
        })
    }

    fn next_key(&mut self, frame: &mut Frame<'v>) -> Result<Option<Text<'de>>> {
        let entry = frame.container.as_object().and_then(|map| map.entries().get(frame.next));
        Ok(entry.map(|(key, value)| {
            frame.next += 1;
            self.ahead = value;
            self.text(key)
        }))
    }

    fn next_item(&mut self, frame: &mut Frame<'v>) -> Result<bool> {
        let Some(item) = frame.container.get(frame.next) else { return Ok(false) };
        frame.next += 1;
        self.ahead = item;
        Ok(true)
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

    fn key(&self, frame: &Frame<'v>) -> (String, Option<Range<usize>>) {
        let key = frame
            .container
            .as_object()
            .and_then(|map| map.entries().get(frame.next.checked_sub(1)?));
        (key.map(|(key, _)| key.clone()).unwrap_or_default(), None)
    }
}

macro_rules! borrowing {
    ($value:ident, $de:ident => $read:expr) => {
        De::new(ValueReader::new($value, Text::Borrowed), &Options::new()).root(|$de| $read)
    };
}

macro_rules! copying {
    ($value:ident, $de:ident => $read:expr) => {
        De::new(ValueReader::new(&$value, |_| Text::Copied), &Options::new()).root(|$de| $read)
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
