//! A tree as one more reader.

use alloc::string::String;
use core::ops::Range;

use hashbrown::HashSet;

use super::{Attempts, Id, Kind, Span, Tree};
use crate::de::entry::Rewind;
use crate::de::{Reader, Text, Token, Want};
use crate::error::{Error, Result};
use crate::fields::Fields;
use crate::number::{Num, Packed};
use crate::value::datetime;

/// The leaves of a format that can be read in two ways.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Twofold {
    None,
    /// Blocks: a string that can be a number or bool.
    Strings,
    /// Para: a `time` that can be text.
    Times,
}

pub(crate) struct TreeReader<'de> {
    pub(super) tree: Tree<'de>,
    pub(super) ahead: Id,
    copied: Span,
    time_text: Option<String>,
    pub(super) twofold: Twofold,
    /// The leaves that untyped targets get in their second reading.
    pub(super) flipped: Option<HashSet<Id>>,
}

impl<'de> TreeReader<'de> {
    pub fn new(tree: Tree<'de>, twofold: Twofold) -> Self {
        Self {
            ahead: tree.root,
            tree,
            copied: Span::default(),
            time_text: None,
            twofold,
            flipped: None,
        }
    }

    #[inline]
    fn text(&mut self, text: Span) -> Text<'de> {
        self.tree.borrowed(text).map(Text::Borrowed).unwrap_or_else(|| {
            (self.copied, self.time_text) = (text, None);
            Text::Copied
        })
    }

    #[inline]
    fn kind(&self) -> Kind {
        self.tree[self.ahead].kind
    }

    #[cold]
    fn second_reading(&mut self) -> Result<Token<'de, Range<usize>>> {
        match self.kind() {
            Kind::Time(Packed(millis)) => {
                self.time_text = Some(datetime::time_text(millis)?);
                Ok(Token::Str(Text::Copied))
            }
            Kind::Str(text) => {
                let text = self.tree.text(text);
                text.parse().map(Token::Bool).or_else(|_| Num::parse(text).map(Token::Number))
            }
            _ => self.next(Want::Scalar),
        }
    }
}

impl<'de> Reader<'de> for TreeReader<'de> {
    /// The links that are still to come.
    type Frame = Range<usize>;

    const SEEKS: bool = true;

    fn next(&mut self, want: Want) -> Result<Token<'de, Self::Frame>> {
        if want == Want::Any && self.flipped.as_ref().is_some_and(|ids| ids.contains(&self.ahead)) {
            return self.second_reading();
        }
        Ok(match self.kind() {
            Kind::Null => Token::Null,
            Kind::Bool(value) => Token::Bool(value),
            Kind::Integer(Packed(value)) => Token::Number(value.into()),
            Kind::Float(Packed(value)) => Token::Number(Num::F64(value)),
            Kind::Time(Packed(millis)) => Token::Time(millis),
            Kind::Decimal(digits) => Token::Decimal(&self.tree.input[digits.range()]),
            Kind::Str(text) => Token::Str(self.text(text)),
            Kind::Date(text) => Token::Date(self.text(text)),
            Kind::Array(links) => Token::Seq(links.range()),
            Kind::Object(links) => Token::Map(links.range()),
        })
    }

    #[inline]
    fn next_key(&mut self, frame: &mut Self::Frame) -> Result<Option<Text<'de>>> {
        Ok(self.next_item(frame)?.then(|| self.text(self.tree[self.ahead].key)))
    }

    #[inline]
    fn next_item(&mut self, frame: &mut Self::Frame) -> Result<bool> {
        Ok(frame.next().map(|link| self.ahead = self.tree.links[link]).is_some())
    }

    #[inline]
    fn take_null(&mut self) -> bool {
        matches!(self.kind(), Kind::Null)
    }

    fn copied(&self) -> &str {
        self.time_text.as_deref().unwrap_or_else(|| self.tree.text(self.copied))
    }

    #[inline]
    fn mark(&self) -> usize {
        self.ahead as usize
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.tree[mark as Id].span.range())
    }

    fn key(&self, frame: &Self::Frame) -> (String, Option<Range<usize>>) {
        let id = frame.start.checked_sub(1).and_then(|link| self.tree.links.get(link));
        id.map(|&id| (self.tree.key(id).into(), Some(self.tree.key_span(id)))).unwrap_or_default()
    }

    #[inline]
    fn textual(&self) -> bool {
        self.twofold == Twofold::Strings
    }

    #[cold]
    fn retry(&mut self, mark: usize, error: &Error, attempts: &mut Attempts) -> bool {
        self.ahead = mark as Id;
        self.twofold != Twofold::None && attempts.next(self, error)
    }

    #[inline]
    fn plain_str(&mut self) -> Option<&'de str> {
        if let Kind::Str(text) = self.kind() { self.tree.borrowed(text) } else { None }
    }

    #[inline]
    fn plain_integer(&mut self) -> Option<i64> {
        if let Kind::Integer(Packed(value)) = self.kind() { Some(value) } else { None }
    }

    #[inline]
    fn plain_bool(&mut self) -> Option<bool> {
        if let Kind::Bool(value) = self.kind() { Some(value) } else { None }
    }

    #[inline]
    fn plain_seq(&mut self) -> Option<Self::Frame> {
        if let Kind::Array(links) = self.kind() { Some(links.range()) } else { None }
    }

    #[inline]
    fn plain_map(&mut self, _: Fields) -> Option<Self::Frame> {
        if let Kind::Object(links) = self.kind() { Some(links.range()) } else { None }
    }
}

impl Rewind for TreeReader<'_> {
    fn rewind(&mut self) {
        self.ahead = self.tree.root;
    }
}
