//! The receiver that builds a [`Tree`] of values from entries, containers and scalars.
//!
//! Each format wraps it in a receiver of its own, which gives meaning to whatever else the format
//! has, such as references or calls.
//!
//! In `a = [1]`, the key `a` arrives first and waits. The `1` becomes a value, which the `Array`
//! node takes as its member. The `Entry` node then gives the waiting key to the array.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Receiver, Tag};
use crate::error::{Error, Result};
use crate::scan::Token;
use crate::scan::number::Num;
use crate::tree::{Id, Kind, Span, Tree};

/// A number that is written with up to this many bytes always fits a 128-bit integer type.
const DIGITS_THAT_ALWAYS_FIT: usize = 38;

/// A tree of values that is being built.
pub(crate) struct Lowering<'de> {
    pub tree: Tree<'de>,
    /// The keys of the entries that have not ended, outermost first.
    pending_keys: Vec<PendingKey>,
}

/// A key that waits for its value.
struct PendingKey {
    /// The tree's handle for the key's content.
    text: Span,
    /// Where the key is written, with its quotes.
    written: Span,
}

impl<'de> Lowering<'de> {
    /// Starts the tree of a whole text. This fails if the text is too large for a tree.
    pub fn new(text: &'de str) -> Result<Self> {
        Self::for_part(text, text.len())
    }

    /// Starts a tree for a part of `text` that has `len` bytes, such as one block. The length only
    /// decides how much memory is reserved.
    pub fn for_part(text: &'de str, len: usize) -> Result<Self> {
        let tree = Tree::for_part(text, len)?;
        Ok(Self { tree, pending_keys: Vec::new() })
    }

    /// Holds a key until [`Self::set_last_key`] gives it to a value. `text` is the tree's handle for
    /// its content, and `written` is where it stands in the input.
    pub fn push_key(&mut self, text: Span, written: Range<usize>) {
        self.pending_keys.push(PendingKey { text, written: written.into() });
    }

    /// Ends the entry that starts at `start`: the last value gets the entry's first key, and any
    /// other keys that are written inside the entry are dropped.
    #[inline]
    pub fn set_last_key(&mut self, start: usize) {
        let mut first = None;
        while let Some(key) = self.pending_keys.pop_if(|key| key.written.start() >= start) {
            first = Some(key);
        }
        if let Some(key) = first {
            self.tree.set_last_key(key.text, key.written);
        }
    }

    /// Returns the tree, with the last value as its root. Without a value, the root is broken.
    pub fn finish(mut self) -> Tree<'de> {
        self.tree.root = self.tree.pop().unwrap_or_else(|| self.tree.push(0..0, Kind::Broken));
        self.tree
    }

    /// Adds an error to `errors` for each integer that is too large for 128 bits.
    ///
    /// Loading finds these when a type asks for the value. Checking has no type, so it asks here.
    pub fn report_huge_integers(&self, errors: &mut Vec<Error>) {
        for id in 0..self.tree.len() as Id {
            if let Kind::Decimal(digits) = self.tree[id].kind
                && digits.len() > DIGITS_THAT_ALWAYS_FIT
                && let Err(error) = Num::parse(self.tree.text(digits))
            {
                errors.push(error.at(digits.range()));
            }
        }
    }
}

impl<'de> Receiver<'de> for Lowering<'de> {
    #[inline(always)]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        // JSPL reads the call `f(1)` as an entry with the key `f`, and an operation likewise.
        if matches!(tag, Tag::Key | Tag::Callee | Tag::Operator)
            && let Token::Str(text) = value
        {
            let text = self.tree.store_text(text, copied);
            self.push_key(text, span);
        } else {
            let kind = self.tree.scalar(value, copied);
            self.tree.add(span, kind);
        }
    }

    #[inline(always)]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Entry => self.set_last_key(span.start),
            Tag::Entries | Tag::Object => {
                self.tree.close(span, Kind::Object);
            }
            Tag::Array | Tag::Arguments => {
                self.tree.close(span, Kind::Array);
            }
            // A faulty member keeps its key, so that a reference to it is no second error.
            Tag::Error => {
                self.tree.close(span.clone(), |_| Kind::Broken);
                self.set_last_key(span.start);
            }
            _ => {}
        }
    }
}
