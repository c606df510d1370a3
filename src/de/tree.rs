//! The reader for a [`Tree`], which is how a text that is not plain reaches a type.
//!
//! A mark is the id of a value. A frame's `key` is where the container's members start in the
//! tree's list of members.

use alloc::string::String;
use core::ops::Range;

use super::field_order::Fields;
use super::{Frame, Reader, State, Want};
use crate::error::Result;
use crate::scan::number::{Num, Packed};
use crate::scan::{Text, Token, digits};
use crate::tree::{Id, Kind, Span, Tree};

pub(crate) struct TreeReader<'de> {
    pub(super) tree: Tree<'de>,
    /// The value at which the reader stands.
    pub(super) ahead: Id,
    /// The last string or key that was handed out, for [`Reader::copied`].
    last_text: Span,
}

impl<'de> TreeReader<'de> {
    /// A reader that stands at the root.
    pub fn new(tree: Tree<'de>) -> Self {
        Self { ahead: tree.root, tree, last_text: Span::default() }
    }

    /// Moves to the value `id`.
    pub fn seek(&mut self, id: Id) {
        self.ahead = id;
    }

    /// The result of [`Reader::next_key`] for the entry at which the reader stands.
    #[inline]
    pub(super) fn announce_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        let key = self.text(self.tree[self.ahead].key);
        frame.announce(key, self.mark())
    }

    #[inline]
    fn text(&mut self, text: Span) -> Text<'de> {
        self.last_text = text;
        match self.tree.borrowed(text) {
            Some(borrowed) => Text::Borrowed(borrowed),
            None => Text::Copied,
        }
    }

    #[inline]
    fn kind(&self) -> Kind {
        self.tree[self.ahead].kind
    }
}

#[inline]
fn enter(frame: &mut Frame, members: Span) {
    frame.key = members.start();
    frame.len = members.len();
}

impl<'de> Reader<'de> for TreeReader<'de> {
    fn next(&mut self, _: Want) -> Result<Token<'de>> {
        Ok(match self.kind() {
            Kind::Null | Kind::Broken => Token::Null,
            Kind::Bool(value) => Token::Bool(value),
            Kind::Integer(Packed(value)) => Token::Number(value.into()),
            Kind::Float(Packed(value)) => Token::Number(Num::F64(value)),
            Kind::Time(Packed(millis)) => Token::Time(millis),
            Kind::Decimal(digits) => Token::Decimal(&self.tree.input[digits.range()]),
            Kind::Str(text) => Token::Str(self.text(text)),
            Kind::Date(text) => Token::Date(self.text(text)),
            Kind::Array(_) => Token::Seq,
            Kind::Object(_) => Token::Map,
        })
    }

    fn open(&mut self, frame: &mut Frame) {
        if let Kind::Array(members) | Kind::Object(members) = self.kind() {
            enter(frame, members);
        }
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.next_item(frame)?;
        self.announce_key(frame)
    }

    #[inline]
    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        if frame.count == frame.len {
            return frame.stop(State::Closed);
        }
        self.ahead = self.tree.member(frame.key + frame.count);
        frame.value = self.mark();
        Some(())
    }

    fn take_null(&mut self) -> bool {
        matches!(self.kind(), Kind::Null)
    }

    fn copied(&self) -> &str {
        self.tree.text(self.last_text)
    }

    #[inline]
    fn mark(&self) -> usize {
        self.ahead as usize
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.tree[mark as Id].span.range())
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        let id = frame.value as Id;
        (self.tree.key(id).into(), Some(self.tree.key_span(id)))
    }

    fn try_str(&mut self) -> Option<&'de str> {
        let Kind::Str(text) = self.kind() else { return None };
        self.tree.borrowed(text)
    }

    fn try_integer(&mut self) -> Option<i64> {
        let Kind::Integer(Packed(value)) = self.kind() else { return None };
        Some(value)
    }

    fn try_float(&mut self) -> Option<f64> {
        let Kind::Decimal(literal) = self.kind() else { return None };
        // The quick parser loads whole words, so it gets the rest of the input too.
        let from_literal = self.tree.input.as_bytes().get(literal.start()..)?;
        let (value, len) = digits::leading_float(from_literal)?;
        if len == literal.len() { Some(value) } else { None }
    }

    fn try_bool(&mut self) -> Option<bool> {
        let Kind::Bool(value) = self.kind() else { return None };
        Some(value)
    }

    fn try_seq(&mut self, frame: &mut Frame) -> bool {
        let Kind::Array(members) = self.kind() else { return false };
        enter(frame, members);
        true
    }

    fn try_map(&mut self, frame: &mut Frame, _: Fields) -> bool {
        let Kind::Object(members) = self.kind() else { return false };
        enter(frame, members);
        true
    }
}
