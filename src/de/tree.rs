//! A tree as one more reader.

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
    pub(super) ahead: Id,
    copied: Span,
}

impl<'de> TreeReader<'de> {
    pub fn new(tree: Tree<'de>) -> Self {
        Self { ahead: tree.root, tree, copied: Span::default() }
    }

    pub fn seek(&mut self, id: Id) {
        self.ahead = id;
    }

    #[inline]
    pub(super) fn text(&mut self, text: Span) -> Text<'de> {
        self.copied = text;
        self.tree.borrowed(text).map_or(Text::Copied, Text::Borrowed)
    }

    #[inline]
    fn kind(&self) -> Kind {
        self.tree[self.ahead].kind
    }

    #[inline]
    fn enter(frame: &mut Frame, members: Span) -> bool {
        (frame.key, frame.len) = (members.start(), members.len());
        true
    }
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
            Self::enter(frame, members);
        }
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.next_item(frame)?;
        frame.announce(self.text(self.tree[self.ahead].key), self.mark())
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
        self.tree.text(self.copied)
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
        if let Kind::Str(text) = self.kind() { self.tree.borrowed(text) } else { None }
    }

    fn try_integer(&mut self) -> Option<i64> {
        if let Kind::Integer(Packed(value)) = self.kind() { Some(value) } else { None }
    }

    fn try_float(&mut self) -> Option<f64> {
        let Kind::Decimal(text) = self.kind() else { return None };
        let (value, len) = digits::leading_float(self.tree.input.as_bytes().get(text.start()..)?)?;
        (len == text.len()).then_some(value)
    }

    fn try_bool(&mut self) -> Option<bool> {
        if let Kind::Bool(value) = self.kind() { Some(value) } else { None }
    }

    fn try_seq(&mut self, frame: &mut Frame) -> bool {
        matches!(self.kind(), Kind::Array(members) if Self::enter(frame, members))
    }

    fn try_map(&mut self, frame: &mut Frame, _: Fields) -> bool {
        matches!(self.kind(), Kind::Object(members) if Self::enter(frame, members))
    }
}
