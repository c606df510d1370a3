//! Canonical heredoc blocks.

use alloc::{string::String, vec::Vec};

use super::lex;
use crate::error::{Limit, Result};
use crate::scan::quoted;
use crate::ser::{FIRST_CAPACITY, Scalar, TextWriter, Writer};
use crate::settings::Options;

pub(crate) struct HeredocWriter {
    /// The entries so far, without the ID, which depends on all of them.
    out: String,
    /// Where the ID belongs in them.
    gaps: Vec<usize>,
    /// The length of the text before the last key.
    before_key: usize,
    max_key_len: usize,
    max_string_size: usize,
}

/// Whether a string is written as a heredoc. A CR in one could be taken for part of a line end.
pub(super) fn takes_heredoc(text: &str) -> bool {
    memchr::memchr(b'\n', text.as_bytes()).is_some()
        && memchr::memchr(b'\r', text.as_bytes()).is_none()
}

/// An ID that is derived from `content` and does not occur in it. It has three characters unless
/// the content is so large and varied that it holds most of those.
fn id_for(content: &str) -> String {
    const ALPHABET: &[u8; 36] = b"abcdefghijklmnopqrstuvwxyz0123456789";
    let mix =
        |hash: u64, word: u64| (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let (words, rest) = content.as_bytes().as_chunks();
    let mut hash = words
        .iter()
        .copied()
        .map(u64::from_le_bytes)
        .chain(rest.iter().map(|&byte| byte.into()))
        .fold(1, mix);
    let mut candidates = (0_usize..).map(|attempt| {
        let mut next = || {
            hash = mix(hash, 1);
            char::from(ALPHABET[(hash >> 40) as usize % ALPHABET.len()])
        };
        (0..(3 + attempt / 32).min(8)).map(|_| next()).collect::<String>()
    });
    candidates
        .find(|id| memchr::memmem::find(content.as_bytes(), id.as_bytes()).is_none())
        .unwrap_or_default()
}

impl Writer for HeredocWriter {
    type Frame = ();
    const NAME: &'static str = "a heredoc block";
    const FLAT: bool = true;
    const UNIQUE_KEYS: bool = true;
    const SCALAR_ROOT: bool = false;

    fn new(options: &Options) -> Self {
        let (max_key_len, max_string_size) =
            (options.max_block_key_len, options.max_block_string_size);
        Self {
            out: String::with_capacity(FIRST_CAPACITY),
            gaps: Vec::new(),
            before_key: 0,
            max_key_len,
            max_string_size,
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
            Scalar::Str(text) if takes_heredoc(text) => {
                self.out.push_str("<<'EOT_");
                self.gaps.push(self.out.len());
                self.out.extend(["'\n", text, "\nEOT_"]);
                self.gaps.push(self.out.len());
            }
            Scalar::Str(text) => quoted::write(&mut self.out, text),
            Scalar::Raw(text) => self.out.push_str(text),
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
        let (id, mut done) = (id_for(&self.out), 0);
        let mut block = String::with_capacity(self.out.len() + id.len() * self.gaps.len() + 64);
        block.extend(["#!nesl [@three-char-SHA-256: ", &id, "]\n"]);
        for gap in self.gaps.drain(..) {
            block.extend([&self.out[done..gap], &id]);
            done = gap;
        }
        block.extend([&self.out[done..], lex::END, &id, "\n"]);
        self.out = block;
        Ok(())
    }

    // A flat format is given no sequences.
    fn open_seq(&mut self) {}

    fn item(&mut self, (): &mut ()) {}

    fn close_seq(&mut self, (): ()) {}
}

impl TextWriter for HeredocWriter {
    fn text(&mut self) -> &mut String {
        &mut self.out
    }

    #[cfg(feature = "std")]
    fn is_flushable(&self) -> bool {
        false
    }
}
