//! Answers to the requests of this crate's own types.
//!
//! `Value`, `Spanned` and `les::Node` need more than serde's data model has. Each asks for a
//! newtype struct whose name is a [`marker`], and gets the extra facts in an agreed form.

use core::{iter, ops::Range};

use serde::de::value::{
    BorrowedStrDeserializer, MapAccessDeserializer, MapDeserializer, SeqDeserializer,
};
use serde::de::{DeserializeSeed, Deserializer, IntoDeserializer, SeqAccess, Visitor};

use super::{Code, De, Want};
use crate::error::{Error, Result};
use crate::scan::{Text, Token, number::Num};
use crate::ser::marker;

impl<'de> De<'_, 'de> {
    /// Reads a `Value`. This is like `deserialize_any`, but a date or time arrives as an enum whose
    /// variant is its marker.
    #[inline]
    pub(super) fn visit_value<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        match self.next(Want::Value)? {
            Token::Date(text) => visit_variant(marker::DATETIME, self.str(text), visitor),
            Token::Time(millis) => visit_variant(marker::TIME, millis, visitor),
            // The most common tokens are served here, which spares them a second `match`.
            Token::Number(Num::F64(value)) => visitor.visit_f64(value),
            Token::Number(Num::U64(value)) => visitor.visit_u64(value),
            Token::Str(Text::Borrowed(text)) => visitor.visit_borrowed_str(text),
            other => self.visit_token(other, visitor),
        }
    }

    /// Reads a `Spanned`, as [`SpannedParts`].
    pub(super) fn visit_spanned<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let origin = self.context.origin;
        visitor.visit_seq(SpannedParts::new(self, origin))
    }

    /// Reads an expression that is kept as code.
    ///
    /// A format with code gives [`SpannedParts`] whose value is the whole input and its line end,
    /// and whose span is the expression's. Any other format holds the expression's tree as
    /// ordinary data, which arrives as `Some`.
    pub(super) fn visit_code<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.mark();
        let Some(Code { input, mut span }) = self.reader.expression_ahead()? else {
            return visitor.visit_some(self);
        };
        if span.is_none() {
            self.ignore()?;
            span = self.reader.span(mark);
        }
        self.is_value_unread = false;

        let parts = [input.text, input.newline()].map(BorrowedStrDeserializer::new);
        let value = SeqDeserializer::new(parts.into_iter());
        visitor.visit_seq(SpannedParts::new(WithSpan { value, span }, 0))
    }
}

/// Gives the visitor a newtype variant called `name` that holds `data`.
fn visit_variant<'de, V: Visitor<'de>>(
    name: &'static str,
    data: impl IntoDeserializer<'de, Error>,
    visitor: V,
) -> Result<V::Value> {
    let entry = MapDeserializer::new(iter::once((name, data)));
    visitor.visit_enum(MapAccessDeserializer::new(entry))
}

/// Something that can give a value together with its span.
pub(super) trait Locatable<'de> {
    fn read<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Option<Range<usize>>)>;
}

impl<'de> Locatable<'de> for &mut De<'_, 'de> {
    fn read<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Option<Range<usize>>)> {
        let mark = self.reader.mark();
        let value = seed.deserialize(&mut *self)?;
        Ok((value, self.reader.span(mark)))
    }
}

/// The deserializer of a value whose span is known beforehand.
pub(super) struct WithSpan<D> {
    pub value: D,
    pub span: Option<Range<usize>>,
}

impl<'de, D: Deserializer<'de, Error = Error>> Locatable<'de> for WithSpan<D> {
    fn read<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Option<Range<usize>>)> {
        Ok((seed.deserialize(self.value)?, self.span))
    }
}

/// The sequence of a value, the start of its span and the end of its span. If the value has no
/// span, as in `from_value`, the sequence ends after the value.
pub(super) struct SpannedParts<L> {
    /// Each part is `Some` until the visitor has taken it.
    value: Option<L>,
    start: Option<usize>,
    end: Option<usize>,
    /// The offset that turns a position in the reader's text into one in the user's.
    origin: usize,
}

impl<L> SpannedParts<L> {
    pub fn new(value: L, origin: usize) -> Self {
        Self { value: Some(value), start: None, end: None, origin }
    }
}

impl<'de, L: Locatable<'de>> SeqAccess<'de> for SpannedParts<L> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if let Some(source) = self.value.take() {
            let (value, span) = source.read(seed)?;
            if let Some(span) = span {
                self.start = Some(self.origin + span.start);
                self.end = Some(self.origin + span.end);
            }
            return Ok(Some(value));
        }
        match self.start.take().or_else(|| self.end.take()) {
            Some(offset) => seed.deserialize(offset.into_deserializer()).map(Some),
            None => Ok(None),
        }
    }
}
