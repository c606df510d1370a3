//! Writing: serde's `Serializer`, implemented once for all formats.
//!
//! ```text
//! T ── Ser ── dyn Output ─┬─ Driver ── Writer ── Sink     text, or a `Value`
//!                         └─ Recorder ── Data             a recording
//! ```
//!
//! - [`Ser`] is all that a user's type sees. It sends events to an [`Output`], which is a trait
//!   object, so the type is compiled once however many formats a program writes.
//! - The [`Driver`] is the output that writes. It applies the rules that all formats share, such as
//!   leaving out `None`, and makes a [`Refusal`] of what the format cannot hold.
//! - A [`Writer`] is the part that a format supplies. [`nested`] has the one that three formats share.
//! - A [`Sink`] passes finished text on, to a file for example.
//! - [`Data`] is a recording of the events, for a value that has to be seen whole. Editing compares
//!   such recordings, and [`replay`] sends one to the driver.

mod data;
mod driver;
pub(crate) mod foreign;
#[cfg(feature = "std")]
mod forward;
pub(crate) mod marker;
pub(crate) mod nested;
mod output;
mod recorder;
mod refusal;
mod replay;
mod scalar;
mod serializer;
mod sink;
pub(crate) mod type_names;
mod writer;

use alloc::string::String;

use serde::Serialize;

pub(crate) use data::Data;
pub(crate) use driver::Driver;
#[cfg(feature = "std")]
pub(crate) use forward::serializer_methods;
pub(crate) use output::{Container, Emit, Null, Output, Wrapper};
pub(crate) use refusal::Refusal;
pub(crate) use scalar::Scalar;
pub(crate) use serializer::Ser;
#[cfg(feature = "std")]
pub(crate) use sink::Io;
pub(crate) use sink::Sink;
pub(crate) use writer::{FIRST_CAPACITY, PrintCode, TextWriter, Writer};

use self::sink::OptionalSink;
use crate::error::Result;
use crate::settings::Options;

/// A value to write, in a form that is not generic.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    /// A user's value, which [`emit`] has wrapped.
    Live(Emit<'a>),
    /// A value that has been recorded or built before.
    Recorded(&'a Data),
}

/// Hides the type of `value` in a closure that sends it to any output. A reference to the result is
/// an [`Emit`], and nothing that takes one needs to be generic.
#[inline]
pub(crate) fn emit<T: Serialize + ?Sized>(value: &T) -> impl Fn(&mut dyn Output) -> Result<()> {
    move |output| value.serialize(Ser(output))
}

/// Writes `input` as one document with a new `W`. Returns that writer, which holds whatever `sink`
/// has not taken from it.
pub(crate) fn write<W: Writer, S: Sink<W>>(
    input: Input<'_>,
    sink: S,
    options: &Options,
) -> Result<W> {
    let mut driver = Driver::<W, S>::new(sink, options);
    match input {
        Input::Live(emit) => emit(&mut driver)?,
        Input::Recorded(data) => replay::write_recorded(data, &mut driver)?,
    }
    driver.check_finished()?;
    Ok(driver.writer)
}

/// Writes `input` as one document in the format of `W`, and returns the text.
pub(crate) fn to_string<W: TextWriter>(input: Input<'_>, options: &Options) -> Result<String> {
    let mut writer = write::<W, OptionalSink<'_>>(input, None, options)?;
    Ok(core::mem::take(writer.text()))
}

/// Writes `input` as one document in the format of `W` to `output`.
#[cfg(feature = "std")]
pub(crate) fn to_writer<W: TextWriter>(
    input: Input<'_>,
    output: &mut dyn std::io::Write,
    options: &Options,
) -> Result<()> {
    write::<W, OptionalSink<'_>>(input, Some(Io(output)), options)?;
    Ok(())
}
