//! Builds a [`Value`] from what the serializer emits, as one more [`Writer`] beside the formats'.
//!
//! The writer is a stack machine. A scalar is pushed, and closing a container replaces its members
//! by the container. For `[1, [2, 3]]`, the stack goes from `1 2 3` to `1 [2, 3]` to `[1, [2, 3]]`.

use alloc::{string::String, vec::Vec};

use super::{Map, Number, Value};
use crate::error::Result;
use crate::ser::{self, Input, Scalar, Writer};
use crate::settings::Options;

/// Turns a serializable value, or a recording of one, into a [`Value`].
pub(crate) fn to_value(input: Input<'_>, options: &Options) -> Result<Value> {
    let mut writer = ser::write::<ValueWriter, ()>(input, (), options)?;
    Ok(writer.values.pop().unwrap_or_default())
}

struct ValueWriter {
    /// The keys of all open objects, innermost last.
    keys: Vec<String>,
    /// The finished members of all open containers, innermost last. In the end, only the root.
    values: Vec<Value>,
}

impl Writer for ValueWriter {
    /// The position in `values` of the container's first member.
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
        // Each value has one key, and the keys of inner objects are gone already.
        let first_key = self.keys.len().saturating_sub(values.len());
        let keys = self.keys.drain(first_key..);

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
