//! A [`Value`] as one more writer.

use alloc::{string::String, vec::Vec};

use super::{Map, Number, Value};
use crate::error::Result;
use crate::ser::{self, Input, Scalar, Writer};
use crate::settings::Options;

pub(crate) fn to_value(input: Input<'_>, options: &Options) -> Result<Value> {
    ser::write::<ValueWriter, ()>(input, (), options)
        .map(|mut writer| writer.values.pop().unwrap_or_default())
}

/// The finished members of all open containers, innermost last.
struct ValueWriter {
    keys: Vec<String>,
    values: Vec<Value>,
}

impl Writer for ValueWriter {
    /// How many values there were before the container's own.
    type Frame = usize;

    const NAME: &'static str = "`Value`";

    fn new(_: &Options) -> Self {
        Self { keys: Vec::new(), values: Vec::new() }
    }

    #[inline]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        self.values.push(match scalar {
            Scalar::Null => Value::Null,
            Scalar::Bool(value) => value.into(),
            Scalar::Number(number) => Number::new(number).into(),
            Scalar::F32(value) => value.into(),
            Scalar::Str(text) | Scalar::Raw(text) => text.into(),
            Scalar::Date(text) => Value::Datetime(text.parse()?),
            Scalar::Time(millis) => Number::time(millis).into(),
        });
        Ok(())
    }

    fn open_map(&mut self) -> usize {
        self.values.len()
    }

    fn key(&mut self, _: &mut usize, key: &str) {
        self.keys.push(key.into());
    }

    fn close_map(&mut self, base: usize) -> Result<()> {
        let values = self.values.drain(base..);
        let keys = self.keys.drain(self.keys.len().saturating_sub(values.len())..);
        let map = Map::from_entries(keys.zip(values).collect());
        self.values.push(map.into());
        Ok(())
    }

    fn open_seq(&mut self) -> usize {
        self.values.len()
    }

    fn item(&mut self, _: &mut usize) {}

    fn close_seq(&mut self, base: usize) {
        let items = self.values.drain(base..).collect();
        self.values.push(Value::Array(items));
    }
}
