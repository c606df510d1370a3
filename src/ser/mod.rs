//! The serde `Serializer`, written once over any [`Writer`].

mod data;
mod driver;
pub(crate) mod foreign;
pub(crate) mod marker;
pub(crate) mod nested;
mod output;
mod refusal;
mod serializer;
mod sink;
mod writer;

use alloc::string::String;

use serde::Serialize;

pub(crate) use data::Data;
pub(crate) use driver::Driver;
pub(crate) use output::{Container, Emit, Null, Output, Wrapper};
pub(crate) use refusal::Refusal;
pub(crate) use serializer::Ser;
#[cfg(feature = "std")]
pub(crate) use serializer::serializer_methods;
#[cfg(feature = "std")]
pub(crate) use sink::Io;
pub(crate) use sink::Sink;
pub(crate) use writer::{FIRST_CAPACITY, PrintCode, Scalar, TextWriter, Writer};

use crate::error::Result;
use crate::settings::Options;

/// A value to write.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    Live(Emit<'a>),
    Recorded(&'a Data),
}

/// The one place where a user's type meets the serializer.
#[inline]
pub(crate) fn emit<T: Serialize + ?Sized>(value: &T) -> impl Fn(&mut dyn Output) -> Result<()> {
    move |output| value.serialize(Ser(output))
}

/// Writes a value, and gives the writer back.
pub(crate) fn write<W: Writer, S: Sink<W>>(
    input: Input<'_>,
    sink: S,
    options: &Options,
) -> Result<W> {
    let mut driver = Driver::<W, S>::new(sink, options);
    match input {
        Input::Live(emit) => emit(&mut driver)?,
        Input::Recorded(data) => driver.data(data).map_err(|error| driver.fail(error))?,
    }
    driver.is_whole().map(|()| driver.writer)
}

pub(crate) fn to_string<W: TextWriter>(input: Input<'_>, options: &Options) -> Result<String> {
    write::<W, ()>(input, (), options).map(|mut writer| core::mem::take(writer.text()))
}
