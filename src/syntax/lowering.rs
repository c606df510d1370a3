//! The receiver that builds values from entries, containers and scalars. A format wraps it to give
//! meaning to whatever else it has.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Receiver, Tag};
use crate::error::{Error, Result};
use crate::scan::Token;
use crate::scan::number::Num;
use crate::tree::{Id, Kind, Span, Tree};

pub(crate) struct Lowering<'de> {
    pub tree: Tree<'de>,
    /// The keys that wait for their values: the text of each, and where it is written.
    keys: Vec<(Span, Span)>,
}

impl<'de> Lowering<'de> {
    pub fn new(text: &'de str) -> Result<Self> {
        Self::for_part(text, text.len())
    }

    /// For `len` bytes of the text.
    pub fn for_part(text: &'de str, len: usize) -> Result<Self> {
        Tree::for_part(text, len).map(|tree| Self { tree, keys: Vec::new() })
    }

    pub fn push_key(&mut self, text: Span, written: Range<usize>) {
        self.keys.push((text, written.into()));
    }

    /// Gives the last value the first of the keys that are written from `start` on.
    #[inline]
    pub fn set_last_key(&mut self, start: usize) {
        let mut first = None;
        while let Some(key) = self.keys.pop_if(|(_, written)| written.start() >= start) {
            first = Some(key);
        }
        if let Some((text, written)) = first {
            self.tree.set_last_key(text, written);
        }
    }

    pub fn finish(mut self) -> Tree<'de> {
        self.tree.root = self.tree.pop().unwrap_or_else(|| self.tree.push(0..0, Kind::Broken));
        self.tree
    }

    /// An error for each integer that only a float could hold.
    pub fn huge_integers(&self) -> impl Iterator<Item = Error> {
        (0..self.tree.len() as Id).filter_map(|id| match self.tree[id].kind {
            Kind::Decimal(digits) if digits.len() > 38 => {
                Some(Num::parse(self.tree.text(digits)).err()?.at(digits.range()))
            }
            _ => None,
        })
    }
}

impl<'de> Receiver<'de> for Lowering<'de> {
    #[inline(always)]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        if let (Tag::Key | Tag::Callee | Tag::Operator, Token::Str(text)) = (tag, value) {
            let text = self.tree.store_text(text, copied);
            return self.push_key(text, span);
        }
        let kind = self.tree.scalar(value, copied);
        self.tree.add(span, kind);
    }

    #[inline(always)]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Entry => self.set_last_key(span.start),
            Tag::Entries | Tag::Object => drop(self.tree.close(span, Kind::Object)),
            Tag::Array | Tag::Arguments => drop(self.tree.close(span, Kind::Array)),
            Tag::Error => {
                self.tree.close(span.clone(), |_| Kind::Broken);
                self.set_last_key(span.start);
            }
            _ => {}
        }
    }
}
