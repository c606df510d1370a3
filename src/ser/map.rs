//! Maps: as objects, or under `map_pairs` as arrays of pairs where a key needs that.

use alloc::{string::String, vec::Vec};

use serde::ser::{self, Serialize};

use super::buffered::Buffered;
use super::key::KeyText;
use super::{Refusal, Ser, Sink, Writer};
use crate::error::{Error, Result, words};
use crate::keys::Scope;

pub struct Map<'a, W: Writer, S> {
    ser: &'a mut Ser<W, S>,
    form: Form<W::Frame>,
    /// A key that waits for its value, where the form keeps none itself.
    key: Option<Buffered>,
}

enum Form<Frame> {
    Object(Object<Frame>),
    Pairs {
        frame: Frame,
        index: usize,
    },
    /// Every key so far can be spelled, but a later one may not be. A value can be serialized only
    /// once (a transcoder's is), so the entries wait here.
    Undecided(Vec<(Buffered, Buffered)>),
}

struct Object<Frame> {
    frame: Frame,
    scope: Scope,
    /// Where this object's keys start in `key_text`, and where its last key does.
    base: usize,
    last: usize,
}

impl<Frame> Object<Frame> {
    fn open<W: Writer<Frame = Frame>, S: Sink<W>>(ser: &mut Ser<W, S>) -> Result<Self> {
        let base = ser.key_text.len();
        Ok(Self { frame: ser.open_map()?, scope: ser.keys.open(), base, last: base })
    }

    fn key<W, S, K>(&mut self, ser: &mut Ser<W, S>, key: &K) -> Result<()>
    where
        W: Writer<Frame = Frame>,
        S: Sink<W>,
        K: Serialize + ?Sized,
    {
        self.last = ser.key_text.len();
        key.serialize(KeyText::<W>::new(&mut ser.key_text))?;
        let text = &ser.key_text[self.last..];
        if !ser.writer.spells(text) {
            return Err(Refusal::Key(words::code(text)).of::<W>().in_key(text));
        }
        ser.sink.offer(&mut ser.writer)?;
        ser.writer.key(&mut self.frame, text);
        Ok(())
    }

    fn value<W, S, T>(&mut self, ser: &mut Ser<W, S>, value: &T) -> Result<()>
    where
        W: Writer<Frame = Frame>,
        S: Sink<W>,
        T: Serialize + ?Sized,
    {
        let (start, end) = (self.last, ser.key_text.len());
        let stays = ser.entry_value(&mut self.frame, value);
        let text = &ser.key_text;
        if !(stays.map_err(|error| error.in_key(&text[start..end]))? && W::UNIQUE_KEYS) {
            ser.key_text.truncate(start);
        } else if ser.keys.insert(&mut self.scope, (start, end), |(a, b)| &text[a..b]).is_some() {
            return Err(Refusal::key_twice::<W>(&text[start..end]));
        }
        Ok(())
    }

    fn close<W: Writer<Frame = Frame>, S: Sink<W>>(self, ser: &mut Ser<W, S>) -> Result<()> {
        ser.keys.close(&self.scope);
        ser.key_text.truncate(self.base);
        ser.close_map(self.frame)
    }
}

impl<'a, W: Writer, S: Sink<W>> Map<'a, W, S> {
    pub(super) fn open(ser: &'a mut Ser<W, S>) -> Result<Self> {
        let form = if ser.map_pairs {
            Form::Undecided(Vec::new())
        } else {
            Form::Object(Object::open(ser)?)
        };
        Ok(Self { ser, form, key: None })
    }

    fn buffer<T: Serialize + ?Sized>(&self, value: &T) -> Result<Buffered> {
        Buffered::new(value, self.ser.max_depth)
    }

    fn spelling(&self, key: &Buffered) -> Option<String> {
        let mut text = String::new();
        key.serialize(KeyText::<W>::new(&mut text)).ok()?;
        self.ser.writer.spells(&text).then_some(text)
    }

    fn start_pairs(&mut self) -> Result<()> {
        let pairs = Form::Pairs { frame: self.ser.open_seq()?, index: 0 };
        if let Form::Undecided(entries) = core::mem::replace(&mut self.form, pairs) {
            for (key, value) in &entries {
                self.buffered_pair(key, value)?;
            }
        }
        Ok(())
    }

    /// Leaves out the same entries as an object would.
    fn buffered_pair(&mut self, key: &Buffered, value: &Buffered) -> Result<()> {
        match value {
            Buffered::None if !W::HAS_NULL => Ok(()),
            Buffered::Unit if !W::HAS_NULL && self.ser.omit_nulls => Ok(()),
            _ => self.pair(key, value),
        }
    }

    fn pair<T: Serialize + ?Sized>(&mut self, key: &Buffered, value: &T) -> Result<()> {
        let Form::Pairs { frame, index } = &mut self.form else { return Err(out_of_turn()) };
        self.ser.item(frame, &(key, value)).map_err(|error| error.in_index(*index))?;
        *index += 1;
        Ok(())
    }
}

#[cold]
pub(super) fn out_of_turn() -> Error {
    ser::Error::custom("`serialize_value` was called before `serialize_key`")
}

impl<W: Writer, S: Sink<W>> ser::SerializeMap for Map<'_, W, S> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<()> {
        if let Form::Object(object) = &mut self.form {
            return object.key(self.ser, key);
        }
        let key = self.buffer(key)?;
        if matches!(self.form, Form::Undecided(_)) && self.spelling(&key).is_none() {
            self.start_pairs()?;
        }
        self.key = Some(key);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if let Form::Object(object) = &mut self.form {
            return object.value(self.ser, value);
        }
        let key = self.key.take().ok_or_else(out_of_turn)?;
        if matches!(self.form, Form::Pairs { .. }) && W::HAS_NULL {
            return self.pair(&key, value);
        }
        let value = self.buffer(value)?;
        match &mut self.form {
            Form::Undecided(entries) => entries.push((key, value)),
            _ => self.buffered_pair(&key, &value)?,
        }
        Ok(())
    }

    fn end(mut self) -> Result<()> {
        if let Form::Undecided(entries) = &self.form {
            let keys: Vec<String> =
                entries.iter().filter_map(|(key, _)| self.spelling(key)).collect();
            if !W::is_object(keys.iter().map(String::as_str)) {
                self.start_pairs()?;
            }
        }
        match self.form {
            Form::Object(object) => object.close(self.ser),
            Form::Pairs { frame, .. } => self.ser.close_seq(frame),
            Form::Undecided(entries) => {
                let mut object = Object::open(self.ser)?;
                for (key, value) in &entries {
                    object.key(self.ser, key)?;
                    object.value(self.ser, value)?;
                }
                object.close(self.ser)
            }
        }
    }
}
