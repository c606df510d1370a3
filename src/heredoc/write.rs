//! Writes a flat object as one canonical heredoc block.
//!
//! The block's ID depends on all of its content, so it is not known while the entries are written.
//! The writer leaves it out, notes where it belongs, and puts the block together at the end:
//!
//! ```text
//!                       #!nesl [@three-char-SHA-256: ID]
//! text = <<'EOT_'       text = <<'EOT_ID'
//! one               →   one
//! two                   two
//! EOT_                  EOT_ID
//!                       #!end_ID
//! ```

use alloc::{string::String, vec::Vec};

use super::id::id_for;
use super::lex;
use crate::error::{Limit, Result};
use crate::scan::quoted;
use crate::ser::{FIRST_CAPACITY, Scalar, TextWriter, Writer};
use crate::settings::Options;

/// Enough bytes for the header and the end marker, with the longest ID.
const MARKERS_CAPACITY: usize = 64;

/// The [`Writer`] of heredoc blocks.
pub(crate) struct HeredocWriter {
    /// The entries so far, without the ID. Once the object is closed, it is the whole block.
    out: String,
    /// The offsets in `out` at which the ID belongs, in ascending order.
    id_offsets: Vec<usize>,
    /// The length of `out` before the last key, to go back to if that entry is left out.
    before_key: usize,
    max_key_len: usize,
    max_string_size: usize,
}

/// Whether a string is written as a heredoc, and not in quotes. One with a CR needs quotes, because
/// a CR in a body could be read as part of a line end.
fn takes_heredoc(text: &str) -> bool {
    memchr::memchr(b'\n', text.as_bytes()).is_some()
        && memchr::memchr(b'\r', text.as_bytes()).is_none()
}

impl HeredocWriter {
    /// Writes `text` as a heredoc whose opener and terminator still lack the ID.
    fn push_heredoc(&mut self, text: &str) {
        self.out.push_str("<<'EOT_");
        self.id_offsets.push(self.out.len());
        self.out.extend(["'\n", text, "\nEOT_"]);
        self.id_offsets.push(self.out.len());
    }

    /// Returns the whole block: the header, the entries with `id` filled in, and the end marker.
    fn assemble_block(&self, id: &str) -> String {
        let capacity = self.out.len() + id.len() * self.id_offsets.len() + MARKERS_CAPACITY;
        let mut block = String::with_capacity(capacity);
        block.extend(["#!nesl [@three-char-SHA-256: ", id, "]\n"]);

        let mut copied_to = 0;
        for &offset in &self.id_offsets {
            block.extend([&self.out[copied_to..offset], id]);
            copied_to = offset;
        }

        block.extend([&self.out[copied_to..], lex::END, id, "\n"]);
        block
    }
}

impl Writer for HeredocWriter {
    type Frame = ();

    const NAME: &'static str = "a heredoc block";
    const FLAT: bool = true;
    const UNIQUE_KEYS: bool = true;
    const SCALAR_ROOT: bool = false;

    fn new(options: &Options) -> Self {
        Self {
            out: String::with_capacity(FIRST_CAPACITY),
            id_offsets: Vec::new(),
            before_key: 0,
            max_key_len: options.max_block_key_len,
            max_string_size: options.max_block_string_size,
        }
    }

    fn has_null(&self) -> bool {
        false
    }

    fn can_spell_key(&self, key: &str) -> bool {
        lex::is_key(key) && key.chars().count() <= self.max_key_len
    }

    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        match scalar {
            Scalar::Str(text) if text.len() > self.max_string_size => {
                return Err(Limit::BlockString(self.max_string_size).into());
            }
            Scalar::Str(text) if takes_heredoc(text) => self.push_heredoc(text),
            Scalar::Str(text) => quoted::write(&mut self.out, text),
            Scalar::Raw(text) => self.out.push_str(text),
            // Every value is a string, and a number, bool or date has nothing to escape.
            _ => {
                self.out.push('"');
                scalar.push_bare(&mut self.out);
                self.out.push('"');
            }
        }
        self.out.push('\n');
        Ok(())
    }

    fn open_map(&mut self) {}

    fn key(&mut self, (): &mut (), key: &str) {
        self.before_key = self.out.len();
        self.out.extend([key, " = "]);
    }

    fn retract(&mut self, (): &mut ()) {
        self.out.truncate(self.before_key);
    }

    fn close_map(&mut self, (): ()) -> Result<()> {
        self.out = self.assemble_block(&id_for(&self.out));
        self.id_offsets.clear();
        Ok(())
    }

    // The serializer refuses sequences for a `FLAT` format, so it never calls these three.
    fn open_seq(&mut self) {}

    fn item(&mut self, (): &mut ()) {}

    fn close_seq(&mut self, (): ()) {}
}

impl TextWriter for HeredocWriter {
    fn text(&mut self) -> &mut String {
        &mut self.out
    }

    /// No text can be passed on early, because the header needs the ID.
    #[cfg(feature = "std")]
    fn is_flushable(&self) -> bool {
        false
    }
}
