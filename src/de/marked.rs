//! Answers to the requests that carry a [`marker`].

use core::{iter, ops::Range};

use serde::de::value::{
    BorrowedStrDeserializer, MapAccessDeserializer, MapDeserializer, SeqDeserializer,
};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

use super::{De, Want};
use crate::error::{Error, Result};
use crate::scan::{Text, Token, number::Num};
use crate::ser::marker;

impl<'de> De<'_, 'de> {
    /// As `deserialize_any`, but a date or time arrives as a variant named by its marker.
    #[inline]
    pub(super) fn visit_value<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        fn variant<'de, V: Visitor<'de>>(
            name: &'static str,
            data: impl IntoDeserializer<'de, Error>,
            visitor: V,
        ) -> Result<V::Value> {
            let entry = MapDeserializer::new(iter::once((name, data)));
            visitor.visit_enum(MapAccessDeserializer::new(entry))
        }
        match self.next(Want::Value)? {
            Token::Date(text) => variant(marker::DATETIME, self.str(text), visitor),
            Token::Time(millis) => variant(marker::TIME, millis, visitor),
            Token::Number(Num::F64(value)) => visitor.visit_f64(value),
            Token::Number(Num::U64(value)) => visitor.visit_u64(value),
            Token::Str(Text::Borrowed(text)) => visitor.visit_borrowed_str(text),
            other => self.visit(other, visitor),
        }
    }

    pub(super) fn visit_spanned<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let origin = self.origin;
        visitor.visit_seq(SpannedParts::new(self, origin))
    }

    /// In a format with code, the input paired with its line end, the expression's start and its
    /// end. Any other format holds the expression's tree as data, which arrives as `Some`.
    pub(super) fn visit_code<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.mark();
        let Some((input, mut span)) = self.reader.code()? else { return visitor.visit_some(self) };
        if span.is_none() {
            self.skip()?;
            span = self.reader.span(mark);
        }
        self.unread = false;
        let input = [input.text, input.newline()].map(BorrowedStrDeserializer::new);
        visitor
            .visit_seq(SpannedParts::new(Known(SeqDeserializer::new(input.into_iter()), span), 0))
    }
}

/// Something that gives a value and then its span.
pub(super) trait Locatable<'de> {
    fn read<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Option<Range<usize>>)>;
}

impl<'de> Locatable<'de> for &mut De<'_, 'de> {
    fn read<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Option<Range<usize>>)> {
        let mark = self.reader.mark();
        Ok((seed.deserialize(&mut *self)?, self.reader.span(mark)))
    }
}

/// A value whose span is known beforehand.
pub(super) struct Known<D>(pub D, pub Option<Range<usize>>);

impl<'de, D: Deserializer<'de, Error = Error>> Locatable<'de> for Known<D> {
    fn read<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Option<Range<usize>>)> {
        Ok((seed.deserialize(self.0)?, self.1))
    }
}

/// The sequence of a value, its start and its end. Without a span it ends after the value.
pub(super) struct SpannedParts<L> {
    value: Option<L>,
    bounds: [Option<usize>; 2],
    origin: usize,
}

impl<L> SpannedParts<L> {
    pub fn new(value: L, origin: usize) -> Self {
        Self { value: Some(value), bounds: [None; 2], origin }
    }
}

impl<'de, L: Locatable<'de>> de::SeqAccess<'de> for SpannedParts<L> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if let Some(source) = self.value.take() {
            let (value, span) = source.read(seed)?;
            self.bounds = span.map_or([None; 2], |span| [Some(span.start), Some(span.end)]);
            return Ok(Some(value));
        }
        let bound = self.bounds.iter_mut().find_map(Option::take);
        bound.map(|bound| seed.deserialize((self.origin + bound).into_deserializer())).transpose()
    }
}
