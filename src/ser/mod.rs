//! The serde `Serializer`, written once over any [`Writer`].

mod buffered;
mod compound;
mod key;
mod map;
pub(crate) mod nested;
#[cfg(feature = "std")]
pub(crate) mod public;
mod refusal;
mod serializer;
mod sink;
mod writer;

use alloc::string::String;

use serde::Serialize;

pub(crate) use refusal::Refusal;
#[cfg(feature = "std")]
pub(crate) use sink::Io;
pub(crate) use sink::Sink;
pub(crate) use writer::{FIRST_CAPACITY, Scalar, TextWriter, Writer};

use crate::Options;
use crate::error::{Limit, Result};
use crate::keys::Keys;

pub(crate) fn to_string<W: TextWriter, T: Serialize + ?Sized>(
    value: &T,
    options: &Options,
) -> Result<String> {
    let mut ser = Ser::<W, ()>::new((), options);
    value.serialize(&mut ser)?;
    Ok(core::mem::take(ser.writer.text()))
}

#[cfg(feature = "std")]
pub(crate) fn to_writer<W: TextWriter, T: Serialize + ?Sized>(
    output: &mut dyn std::io::Write,
    value: &T,
    options: &Options,
) -> Result<()> {
    value.serialize(&mut Ser::<W, _>::new(Io(output), options))
}

/// A null that the format cannot write, on its way to the container that may leave it out.
#[derive(Clone, Copy, PartialEq)]
enum Absent {
    None,
    Unit,
}

/// Asks for a value as `update` compares it: with hash sets in sorted order, so that equal sets
/// give equal results, and with unit structs as the text's format has them.
#[derive(Clone, Copy)]
pub struct View {
    pub has_null: bool,
}

pub struct Ser<W, S> {
    pub writer: W,
    pub sink: S,
    depth: usize,
    max_depth: usize,
    omit_nulls: bool,
    map_pairs: bool,
    pub view: Option<View>,
    absent: Option<Absent>,
    /// The string or integer that is being written is a date.
    dated: bool,
    fields: Keys<&'static str>,
    /// The keys of open maps, as ranges of `key_text`.
    keys: Keys<(usize, usize)>,
    key_text: String,
}

impl<W: Writer, S: Sink<W>> Ser<W, S> {
    pub fn new(sink: S, options: &Options) -> Self {
        Self {
            writer: W::new(options),
            sink,
            depth: 0,
            max_depth: options.max_depth,
            omit_nulls: options.omit_nulls,
            map_pairs: options.map_pairs,
            view: None,
            absent: None,
            dated: false,
            fields: Keys::new(),
            keys: Keys::new(),
            key_text: String::new(),
        }
    }

    #[inline(always)]
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        if self.depth == 0 {
            return self.root_scalar(scalar);
        }
        self.writer.scalar(scalar)
    }

    #[cold]
    fn root_scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        if !W::SCALAR_ROOT {
            return Err(Refusal::ScalarRoot.of::<W>());
        }
        self.writer.scalar(scalar)?;
        self.finish()
    }

    #[inline]
    fn null(&mut self, absent: Absent) -> Result<()> {
        if W::HAS_NULL {
            return self.scalar(Scalar::Null);
        }
        self.absent = Some(absent);
        if self.depth == 0 { self.present() } else { Ok(()) }
    }

    /// Refuses the value just written if it was a null that cannot be left out here.
    #[inline(always)]
    fn present(&mut self) -> Result<()> {
        if !W::HAS_NULL && self.absent.take().is_some() {
            return Err(Refusal::Null.of::<W>());
        }
        Ok(())
    }

    #[inline(always)]
    fn descend(&mut self) -> Result<()> {
        if self.depth >= self.max_depth {
            return Err(Limit::Depth(self.max_depth).into());
        }
        self.depth += 1;
        Ok(())
    }

    #[inline(always)]
    fn ascend(&mut self) -> Result<()> {
        self.depth -= 1;
        if self.depth == 0 { self.finish() } else { Ok(()) }
    }

    fn finish(&mut self) -> Result<()> {
        self.writer.finish();
        self.sink.finish(&mut self.writer)
    }

    #[inline(always)]
    fn open_map(&mut self) -> Result<W::Frame> {
        self.descend().map(|()| self.writer.open_map())
    }

    #[inline(always)]
    fn close_map(&mut self, frame: W::Frame) -> Result<()> {
        self.writer.close_map(frame)?;
        self.ascend()
    }

    #[inline(always)]
    fn open_seq(&mut self) -> Result<W::Frame> {
        self.descend().map(|()| self.writer.open_seq())
    }

    #[inline(always)]
    fn close_seq(&mut self, frame: W::Frame) -> Result<()> {
        self.writer.close_seq(frame);
        self.ascend()
    }

    /// Writes the name of a field or variant.
    #[inline(always)]
    fn name(&mut self, frame: &mut W::Frame, name: &'static str) -> Result<()> {
        if !self.writer.spells(name) {
            return Err(Refusal::name::<W>(name));
        }
        self.sink.offer(&mut self.writer)?;
        self.writer.key(frame, name);
        Ok(())
    }

    /// Writes the value of an entry, and says whether the entry stays.
    #[inline(always)]
    fn entry_value<T: Serialize + ?Sized>(
        &mut self,
        frame: &mut W::Frame,
        value: &T,
    ) -> Result<bool> {
        value.serialize(&mut *self)?;
        if W::HAS_NULL || self.absent.is_none() { Ok(true) } else { self.leave_out(frame) }
    }

    fn leave_out(&mut self, frame: &mut W::Frame) -> Result<bool> {
        if self.absent.take() == Some(Absent::Unit) && !self.omit_nulls {
            return Err(Refusal::NullField.of::<W>());
        }
        self.writer.retract(frame);
        Ok(false)
    }

    #[inline(always)]
    fn item<T: Serialize + ?Sized>(&mut self, frame: &mut W::Frame, value: &T) -> Result<()> {
        self.sink.offer(&mut self.writer)?;
        self.writer.item(frame);
        value.serialize(&mut *self)?;
        self.present()
    }
}
