//! Where the text of a [`Writer`] goes: it stays in the writer, or is passed on to an `io::Write`.

use super::Writer;
use crate::error::Result;

/// Takes finished output from a writer of the type `W`.
pub(crate) trait Sink<W> {
    /// May take the output so far. The driver calls this before each entry and each item.
    #[inline]
    fn offer(&mut self, _writer: &mut W) -> Result<()> {
        Ok(())
    }

    /// Takes all output that is left. The driver calls this at the end of a document.
    fn flush(&mut self, _writer: &mut W) -> Result<()> {
        Ok(())
    }
}

/// The sink `()` takes nothing, so the whole result stays in the writer.
impl<W: Writer> Sink<W> for () {}

/// The sink of both `to_string`, which passes `None`, and `to_writer`. With one type for the two,
/// the driver is compiled once for each format and not twice.
#[cfg(feature = "std")]
pub(super) type OptionalSink<'a> = Option<Io<&'a mut dyn std::io::Write>>;
#[cfg(not(feature = "std"))]
pub(super) type OptionalSink<'a> = Option<()>;

impl<W, S: Sink<W>> Sink<W> for Option<S> {
    #[inline]
    fn offer(&mut self, writer: &mut W) -> Result<()> {
        match self {
            Some(sink) => sink.offer(writer),
            None => Ok(()),
        }
    }

    fn flush(&mut self, writer: &mut W) -> Result<()> {
        match self {
            Some(sink) => sink.flush(writer),
            None => Ok(()),
        }
    }
}

/// The sink for an `io::Write`. It passes text on in large pieces, so that an unbuffered file is as
/// fast as a buffered one, and a large document need not be in memory all at once.
#[cfg(feature = "std")]
pub(crate) struct Io<O>(pub O);

#[cfg(feature = "std")]
impl<W: super::TextWriter, O: std::io::Write> Sink<W> for Io<O> {
    #[inline]
    fn offer(&mut self, writer: &mut W) -> Result<()> {
        const MIN_PIECE_LEN: usize = 64 * 1024;
        if writer.text().len() >= MIN_PIECE_LEN && writer.is_flushable() {
            self.flush(writer)
        } else {
            Ok(())
        }
    }

    /// Writes the text to the `io::Write`, whose own `flush` is left to the user.
    #[inline(never)]
    fn flush(&mut self, writer: &mut W) -> Result<()> {
        let written = self.0.write_all(writer.text().as_bytes());
        writer.text().clear();
        Ok(written?)
    }
}
