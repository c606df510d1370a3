//! Where the text of a [`Writer`] goes: it stays in the writer, or is passed on to an `io::Write`.

use super::Writer;
use crate::error::Result;

/// Takes finished output from a writer of the type `W`.
pub(crate) trait Sink<W> {
    /// May take the output so far. The driver calls this before each entry and each item.
    #[inline(always)]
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

/// The sink for an `io::Write`. It passes text on in large pieces, so that an unbuffered file is as
/// fast as a buffered one, and a large document need not be in memory all at once.
#[cfg(feature = "std")]
pub(crate) struct Io<O>(pub O);

#[cfg(feature = "std")]
impl<W: super::TextWriter, O: std::io::Write> Sink<W> for Io<O> {
    #[inline(always)]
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
