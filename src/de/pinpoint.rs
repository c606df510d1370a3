//! Finds the value that an error from serde's buffer is about.
//!
//! serde raises the errors of `flatten` and of tagged enums after it has buffered a whole object,
//! so they arrive with the span of that object. For `{ kind = :tcp, port = :http }` and the error
//! "expected u16, found the string "http"", this search narrows the span to `:http` and adds
//! `port` to the path.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::{Ambiguity, Frame, Reader, State, Want, advice};
use crate::error::{Error, Expected, Found, Result, Segment, words};
use crate::scan::Token;
use crate::scan::number::Num;

/// Narrows `error` if exactly one value or key inside its span fits it, or suggests a similar key
/// for a missing field. `reader` has to stand at the root of a tree.
#[cold]
pub(super) fn pinpoint(reader: &mut dyn Reader<'_>, mut error: Error) -> Error {
    let (Some(sought), Some(span)) = (error.found(), error.span()) else { return error };
    let is_missing_field = matches!(sought, Found::Missing(_));
    let mut search =
        Search { sought, span, progress: Progress::Before, path: Vec::new(), hits: Vec::new() };
    if search.visit_value(reader).is_err() {
        return error;
    }

    let mut hits = search.hits;
    if hits.iter().any(|hit| hit.likeness == Likeness::Identical) {
        hits.retain(|hit| hit.likeness == Likeness::Identical);
    }
    match hits.as_slice() {
        [Hit { key: Some(key), span, .. }, ..] if is_missing_field => {
            let hint = format!("is {} a misspelling of it?", words::in_backticks(key));
            error.with_hint(hint).with_related(span.clone(), "a similar key is")
        }
        [hit] => {
            error.narrow_to(hit.span.clone(), &hit.path);
            let is_typed = matches!(error.expected(), Some(Expected::Number | Expected::Bool));
            if hit.key.is_some() && is_typed { error.with_hint(advice::TYPED_KEYS) } else { error }
        }
        _ => error,
    }
}

struct Search<'e> {
    sought: &'e Found,
    /// The span that the error has, and so the value to search in.
    span: Range<usize>,
    progress: Progress,
    /// The steps from the value with that span to the value ahead.
    path: Vec<Segment>,
    hits: Vec<Hit>,
}

/// Where the walk is, relative to the value that has the error's span.
#[derive(PartialEq)]
enum Progress {
    Before,
    Inside,
    After,
}

/// A value or key that the error may be about.
struct Hit {
    span: Range<usize>,
    path: Vec<Segment>,
    /// The text of the key, if the hit is a key.
    key: Option<String>,
    likeness: Likeness,
}

#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    /// The value fits the error's description, as others may too.
    Fitting,
    /// The value is the very string that serde saw, at the same address.
    Identical,
}

impl Search<'_> {
    fn visit_value(&mut self, reader: &mut dyn Reader<'_>) -> Result<()> {
        let span = reader.span(reader.mark());
        let was_inside = self.progress == Progress::Inside;
        let has_error_span = !was_inside && span.as_ref() == Some(&self.span);
        if has_error_span {
            self.progress = Progress::Inside;
        }

        let token = reader.next(Want::Value)?;
        // An array with the error's span counts too, since it may itself be what was refused. No
        // object is sought, because the buffered value around it is an object too.
        let is_sought_array = matches!((self.sought, token), (Found::Array, Token::Seq));
        if is_sought_array && self.progress == Progress::Inside {
            self.add_hit(span.clone(), None, Likeness::Fitting);
        }

        match token {
            Token::Seq => self.visit_items(reader)?,
            Token::Map => self.visit_entries(reader)?,
            scalar if was_inside => {
                if let Some(likeness) = self.compare_scalar(reader, scalar) {
                    self.add_hit(span, None, likeness);
                }
            }
            _ => {}
        }

        if has_error_span {
            self.progress = Progress::After;
        }
        Ok(())
    }

    fn visit_items(&mut self, reader: &mut dyn Reader<'_>) -> Result<()> {
        let mut frame = Frame::default();
        reader.open(&mut frame);
        while self.progress != Progress::After && reader.next_item(&mut frame).is_some() {
            self.visit_member(reader, Segment::Index(frame.count))?;
            frame.count += 1;
        }
        Ok(())
    }

    fn visit_entries(&mut self, reader: &mut dyn Reader<'_>) -> Result<()> {
        let mut frame = Frame::default();
        reader.open(&mut frame);
        while self.progress != Progress::After {
            frame.state = State::Open;
            let borrowed_key = reader.next_key(&mut frame);
            if frame.state == State::Closed {
                break;
            }
            frame.count += 1;
            if self.progress == Progress::Before {
                self.visit_value(reader)?;
                continue;
            }

            let (key, span) = reader.key(&frame);
            if let Some(likeness) = self.compare_key(&key, borrowed_key) {
                self.add_hit(span, Some(&key), likeness);
            }
            self.visit_member(reader, Segment::Key(key))?;
        }
        Ok(())
    }

    fn visit_member(&mut self, reader: &mut dyn Reader<'_>, step: Segment) -> Result<()> {
        if self.progress == Progress::Before {
            return self.visit_value(reader);
        }
        self.path.push(step);
        self.visit_value(reader)?;
        self.path.pop();
        Ok(())
    }

    /// Whether the error may be about `key`. `borrowed` is that key as a part of the input.
    fn compare_key(&self, key: &str, borrowed: Option<&str>) -> Option<Likeness> {
        match self.sought {
            Found::Key(name) if name == key => Some(Likeness::Fitting),
            // Only a key of the object itself can be a misspelling of its missing field.
            Found::Missing(name) if self.path.is_empty() => {
                words::nearest(key, [*name])?;
                Some(Likeness::Fitting)
            }
            Found::Str { address, .. } if borrowed?.as_ptr().addr() == *address => {
                Some(Likeness::Identical)
            }
            _ => None,
        }
    }

    /// Whether the error may be about the scalar `token`.
    fn compare_scalar(&self, reader: &dyn Reader<'_>, token: Token<'_>) -> Option<Likeness> {
        let fits = match (self.sought, token) {
            (Found::Bool(sought), Token::Bool(value)) => *sought == value,
            (Found::Str { text: sought, address }, Token::Str(text) | Token::Date(text)) => {
                let text = text.resolve(reader.copied());
                if text == sought && text.as_ptr().addr() == *address {
                    return Some(Likeness::Identical);
                }
                text == sought
            }
            (Found::Integer(sought), _) => as_number(reader, token)?.to_i128() == Some(*sought),
            (Found::Float(sought), _) => as_number(reader, token)? == Num::F64(*sought),
            _ => false,
        };
        if fits { Some(Likeness::Fitting) } else { None }
    }

    #[inline(never)]
    fn add_hit(&mut self, span: Option<Range<usize>>, key: Option<&str>, likeness: Likeness) {
        let Some(span) = span else { return };
        // Two fitting values say as much as any number of them: that there is no single answer.
        if likeness == Likeness::Identical || self.hits.len() < 2 {
            let path = self.path.clone();
            self.hits.push(Hit { span, path, key: key.map(Into::into), likeness });
        }
    }
}

/// The number that serde may have seen for `token`.
fn as_number(reader: &dyn Reader<'_>, token: Token<'_>) -> Option<Num> {
    match token {
        Token::Number(number) => Some(number),
        Token::Decimal(digits) => Num::parse(digits).ok(),
        Token::Time(millis) => Some(millis.into()),
        Token::Str(text) if reader.ambiguity() == Some(Ambiguity::Strings) => {
            Num::parse(text.resolve(reader.copied())).ok()
        }
        _ => None,
    }
}
