use super::Writer;
use crate::error::Result;

/// Where a writer's output goes. With `()` it stays in the writer.
pub(crate) trait Sink<W> {
    /// Called between entries and items.
    #[inline(always)]
    fn offer(&mut self, _writer: &mut W) -> Result<()> {
        Ok(())
    }

    /// Called after the root.
    fn finish(&mut self, _writer: &mut W) -> Result<()> {
        Ok(())
    }
}

impl<W: Writer> Sink<W> for () {}

/// Sends text on in large pieces, so that an unbuffered file is as fast as a buffered one.
#[cfg(feature = "std")]
pub(crate) struct Io<O>(pub O);

#[cfg(feature = "std")]
impl<W: super::TextWriter, O: std::io::Write> Sink<W> for Io<O> {
    #[inline(always)]
    fn offer(&mut self, writer: &mut W) -> Result<()> {
        const PIECE: usize = 64 * 1024;
        if writer.text().len() >= PIECE && writer.is_flushable() {
            self.finish(writer)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn finish(&mut self, writer: &mut W) -> Result<()> {
        let written = self.0.write_all(writer.text().as_bytes());
        writer.text().clear();
        Ok(written?)
    }
}
