//! Shows a stream's prose and strings while they arrive, for `Stream::feed_events`.
//!
//! Whatever is shown is final, so the end of an unfinished line is held back while it may still turn
//! out to be a marker:
//!
//! ```text
//! arrived    Hello, wor    ld\nEO    F is text
//! shown      Hello, wor    ld        \nEOF is text
//! ```

use alloc::string::String;
use core::fmt::Debug;

use super::extent::Opening;
use super::window::Window;
use super::{Form, Sink, slip};
use crate::scan::BOM;
use crate::settings::Options;

/// Up to this many held bytes are looked at again for every piece. A longer run is looked at only
/// once it has doubled, which keeps the time linear for a line of endless blanks.
const SHORT_HOLD: usize = 256;

/// Takes the path of a string, and its next piece.
pub(crate) type Pieces<'a> = &'a mut dyn FnMut(&str, &str);

/// Finds the strings of one block while its lines arrive.
///
/// For a block that is valid, the pieces of a string join to what the parser reads. A faulty line
/// may give pieces too, since its fault can be at its very end.
pub(crate) trait Decoder: Debug + Default {
    /// Takes a complete line without its line end. The first one is that of the start marker.
    fn line(&mut self, line: &str, options: &Options, out: Pieces<'_>);

    /// Takes all that has arrived of the next line, and returns how many bytes at its end will be
    /// looked at again when there is more.
    fn unfinished_line(&mut self, line: &[u8], options: &Options, out: Pieces<'_>) -> usize;

    /// Returns where a block may start in `prose`, the end of an unfinished line, or else its length.
    fn possible_start(prose: &[u8], options: &Options) -> usize;
}

/// What a stream has shown so far.
#[derive(Debug, Default)]
pub(super) struct Progress<F: Form> {
    /// The offset up to which the prose has been shown.
    prose_end: usize,
    /// The decoder of the open block.
    decoder: Option<F::Decoder>,
    /// The unfinished line is not looked at again until it has this many bytes.
    resume_len: usize,
}

impl<F: Form> Progress<F> {
    /// Shows the prose up to the offset `end`.
    pub fn prose_until(&mut self, text: &Window<'_>, end: usize, sink: &mut impl Sink<F>) {
        // Text that exceeded the limit on input is gone.
        let start = self.prose_end.max(text.offset);
        if start < end {
            sink.prose(&String::from_utf8_lossy(text.get(start..end)));
            self.prose_end = end;
        }
        self.resume_len = 0;
    }

    pub fn start_block(&mut self, text: &Window<'_>, block: &Opening, sink: &mut impl Sink<F>) {
        self.prose_until(text, block.start, sink);
        sink.start(block.line.lines_before + 1);
        self.decoder = Some(F::Decoder::default());
    }

    /// Notes that the open block ends at the offset `end`.
    pub fn end_block(&mut self, end: usize) {
        self.prose_end = end;
        self.decoder = None;
    }

    /// Notes that a line has been passed without being shown, as `feed` does. The decoder cannot go
    /// on without that line, so no more of the open block is shown.
    pub fn miss_line(&mut self) {
        self.decoder = None;
        self.resume_len = 0;
    }

    /// Shows what remains of a complete line of the open block.
    pub fn block_line(&mut self, line: &[u8], options: &Options, sink: &mut impl Sink<F>) {
        self.resume_len = 0;
        match (&mut self.decoder, str::from_utf8(line)) {
            (Some(decoder), Ok(line)) => {
                decoder.line(line, options, &mut |path, text| sink.piece(path, text));
            }
            // A block that is not UTF-8 ends in an error, so there is nothing more to show.
            _ => self.decoder = None,
        }
    }

    #[inline]
    pub fn unfinished_block_line(
        &mut self,
        line: &[u8],
        options: &Options,
        sink: &mut impl Sink<F>,
    ) {
        if let Some(decoder) = &mut self.decoder
            && line.len() >= self.resume_len
        {
            let held =
                decoder.unfinished_line(line, options, &mut |path, text| sink.piece(path, text));
            self.hold(line, held);
        }
    }

    /// Shows the part of an unfinished line of prose in which no block can start. The line starts
    /// at `offset`.
    pub fn unfinished_prose_line(
        &mut self,
        line: &[u8],
        offset: usize,
        may_end_at_cr: bool,
        options: &Options,
        sink: &mut impl Sink<F>,
    ) {
        if line.len() < self.resume_len {
            return;
        }
        let bom_len = if offset == 0 && line.starts_with(BOM.as_bytes()) { BOM.len() } else { 0 };
        let shown = self.prose_end.saturating_sub(offset);
        let start = shown.max(bom_len);

        let mut rest = &line[start..];
        if may_end_at_cr && let Some(cr) = memchr::memchr(b'\r', rest) {
            rest = &rest[..cr];
        }
        let sure_end = start + sure_prose_len::<F>(rest, start == bom_len, options);

        let text = valid_prefix(&line[shown..sure_end]);
        if !text.is_empty() {
            sink.prose(text);
            self.prose_end = offset + shown + text.len();
        }
        self.hold(line, line.len() - shown - text.len());
    }

    /// Notes that the last `held` bytes of the unfinished `line` have to be looked at again.
    #[inline]
    fn hold(&mut self, line: &[u8], held: usize) {
        if held > SHORT_HOLD {
            self.resume_len = line.len() + held;
        }
    }
}

/// Returns how many bytes of `rest`, the end of an unfinished line, are sure to be prose.
fn sure_prose_len<F: Form>(rest: &[u8], is_whole_line: bool, options: &Options) -> usize {
    // A block starts in the middle of a line only after a slip or a skipped section.
    let starts_anywhere = options.lenient || !options.sections.is_empty();
    if !is_whole_line && !starts_anywhere {
        return rest.len();
    }

    let start = F::Decoder::possible_start(rest, options);
    if start <= slip::margin_len(rest) && is_whole_line {
        // The margin or indentation before a marker is part of its block.
        0
    } else if starts_anywhere {
        start
    } else {
        rest.len()
    }
}

/// Returns the longest start of `bytes` that is UTF-8, which leaves out an unfinished character.
#[inline]
pub(crate) fn valid_prefix(bytes: &[u8]) -> &str {
    bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
}

/// Returns where an unfinished `marker` may start in `text`: the start of the longest end of `text`
/// with which `marker` begins, or else the length of `text`.
#[inline]
pub(crate) fn marker_prefix_start(text: &[u8], marker: &[u8]) -> usize {
    let earliest = text.len().saturating_sub(marker.len());
    (earliest..text.len())
        .find(|&at| text[at] == marker[0] && marker.starts_with(&text[at..]))
        .unwrap_or(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_may_become_the_marker_is_held() {
        assert_eq!(marker_prefix_start(b"xEOEO", b"EOT"), 3);
        assert_eq!(marker_prefix_start(b"xEOT", b"EOT"), 1);
        assert_eq!(marker_prefix_start(b"EOTx", b"EOT"), 4);
    }

    #[test]
    fn an_unfinished_character_is_left_out() {
        assert_eq!(valid_prefix(&"aé".as_bytes()[..2]), "a");
    }
}
