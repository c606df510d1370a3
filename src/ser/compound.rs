//! Sequences, structs and the variants that hold them.

use serde::ser::{self, Serialize};

use super::{Refusal, Ser, Sink, Writer};
use crate::error::{Error, Result};
use crate::keys::Scope;

pub struct Seq<'a, W: Writer, S> {
    ser: &'a mut Ser<W, S>,
    frame: W::Frame,
    index: usize,
}

impl<'a, W: Writer, S: Sink<W>> Seq<'a, W, S> {
    #[inline]
    pub(super) fn open(ser: &'a mut Ser<W, S>) -> Result<Self> {
        Ok(Self { frame: ser.open_seq()?, ser, index: 0 })
    }

    #[inline]
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.ser.item(&mut self.frame, value).map_err(|error| error.in_index(self.index))?;
        self.index += 1;
        Ok(())
    }

    #[inline]
    fn close(self) -> Result<&'a mut Ser<W, S>> {
        self.ser.close_seq(self.frame).map(|()| self.ser)
    }
}

macro_rules! sequences {
    ($($trait:ident::$method:ident)*) => {$(
        impl<W: Writer, S: Sink<W>> ser::$trait for Seq<'_, W, S> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.push(value)
            }

            #[inline]
            fn end(self) -> Result<()> {
                self.close().map(drop)
            }
        }
    )*};
}

sequences! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
}

pub struct Struct<'a, W: Writer, S> {
    ser: &'a mut Ser<W, S>,
    frame: W::Frame,
    scope: Scope,
}

impl<'a, W: Writer, S: Sink<W>> Struct<'a, W, S> {
    #[inline]
    pub(super) fn open(ser: &'a mut Ser<W, S>) -> Result<Self> {
        Ok(Self { frame: ser.open_map()?, scope: ser.fields.open(), ser })
    }

    #[inline]
    fn close(self) -> Result<&'a mut Ser<W, S>> {
        self.ser.fields.close(&self.scope);
        self.ser.close_map(self.frame).map(|()| self.ser)
    }
}

impl<W: Writer, S: Sink<W>> ser::SerializeStruct for Struct<'_, W, S> {
    type Ok = ();
    type Error = Error;

    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.ser.name(&mut self.frame, name)?;
        let stays =
            self.ser.entry_value(&mut self.frame, value).map_err(|error| error.in_key(name))?;
        // A tag can have the name of a field, and two fields can be renamed alike.
        if W::UNIQUE_KEYS
            && stays
            && self.ser.fields.insert(&mut self.scope, name, |name| name).is_some()
        {
            return Err(Refusal::key_twice::<W>(name));
        }
        Ok(())
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.close().map(drop)
    }
}

/// The object with one key around a variant's data.
pub struct Variant<Data, W: Writer> {
    data: Data,
    frame: W::Frame,
    name: &'static str,
}

impl<Data, W: Writer> Variant<Data, W> {
    pub(super) fn open<'a, S: Sink<W>>(
        ser: &'a mut Ser<W, S>,
        name: &'static str,
        open: impl FnOnce(&'a mut Ser<W, S>) -> Result<Data>,
    ) -> Result<Self> {
        let mut frame = ser.open_map()?;
        ser.name(&mut frame, name)?;
        Ok(Self { data: open(ser)?, frame, name })
    }
}

impl<W: Writer, S: Sink<W>> ser::SerializeTupleVariant for Variant<Seq<'_, W, S>, W> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.data.push(value).map_err(|error| error.in_key(self.name))
    }

    fn end(self) -> Result<()> {
        self.data.close()?.close_map(self.frame)
    }
}

impl<W: Writer, S: Sink<W>> ser::SerializeStructVariant for Variant<Struct<'_, W, S>, W> {
    type Ok = ();
    type Error = Error;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        ser::SerializeStruct::serialize_field(&mut self.data, name, value)
            .map_err(|error| error.in_key(self.name))
    }

    fn end(self) -> Result<()> {
        self.data.close().map_err(|error| error.in_key(self.name))?.close_map(self.frame)
    }
}
