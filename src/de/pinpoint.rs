//! serde raises the errors of `flatten` and of tagged enums after it has buffered a whole object,
//! so they arrive with the object's span. This looks inside the object for the value they name.

use alloc::{format, vec::Vec};
use core::ops::Range;

use super::{Frame, Reader, State, Want, advice};
use crate::error::{Error, Expected, Found, Result, Segment, words};
use crate::scan::Token;
use crate::scan::number::Num;

/// Narrows `error` if exactly one value or key fits it. `reader` stands at the root.
#[cold]
pub(super) fn pinpoint<'de>(reader: &mut dyn Reader<'de>, mut error: Error) -> Error {
    let (Some(sought), Some(span)) = (error.found(), error.span()) else { return error };
    let mut search = Search { sought, span, inside: None, hits: Vec::new(), done: false };
    if search.value(reader).is_err() {
        return error;
    }
    let Search { sought, mut hits, .. } = search;
    if hits.iter().any(|hit| hit.certain) {
        hits.retain(|hit| hit.certain);
    }
    match (sought, hits.as_slice()) {
        (Found::Missing(_), [Hit { key: Some(Segment::Key(key)), span, .. }, ..]) => {
            let hint = format!("is {} a misspelling of it?", words::in_backticks(key));
            error.with_hint(hint).with_related(span.clone(), "a similar key is")
        }
        (_, [hit]) => {
            error.narrow(hit.span.clone(), &hit.path);
            let is_typed = matches!(error.expected(), Some(Expected::Number | Expected::Bool));
            if hit.key.is_some() && is_typed { error.with_hint(advice::KEYS) } else { error }
        }
        _ => error,
    }
}

struct Search<'e> {
    sought: &'e Found,
    span: Range<usize>,
    /// The steps below the container that has the error's span, once it is reached.
    inside: Option<Vec<Segment>>,
    hits: Vec<Hit>,
    done: bool,
}

struct Hit {
    span: Range<usize>,
    path: Vec<Segment>,
    /// The key, if the hit is one.
    key: Option<Segment>,
    /// It is the very string that serde saw, and not just an equal one.
    certain: bool,
}

impl Search<'_> {
    fn value(&mut self, reader: &mut dyn Reader<'_>) -> Result<()> {
        let span = reader.span(reader.mark());
        let entering = self.inside.is_none() && span.as_ref() == Some(&self.span);
        if entering {
            self.inside = Some(Vec::new());
        }
        match reader.next(Want::Value)? {
            token @ (Token::Seq | Token::Map) => {
                self.members(reader, matches!(token, Token::Map))?
            }
            scalar if self.inside.is_some() && !entering => {
                if let Some(certain) = self.fits(reader, scalar) {
                    self.hit(span, None, certain);
                }
            }
            _ => {}
        }
        self.done |= entering;
        Ok(())
    }

    fn members(&mut self, reader: &mut dyn Reader<'_>, has_keys: bool) -> Result<()> {
        let mut frame = Frame::default();
        reader.open(&mut frame);
        while !self.done {
            let lent = if has_keys {
                reader.next_key(&mut frame)
            } else {
                reader.next_item(&mut frame).map(|()| "")
            };
            if frame.state == State::Closed {
                break;
            }
            frame.count += 1;
            if self.inside.is_none() {
                self.value(reader)?;
                continue;
            }
            let step = if has_keys {
                self.key(reader, &frame, lent)
            } else {
                Segment::Index(frame.count - 1)
            };
            self.inside.get_or_insert_default().push(step);
            self.value(reader)?;
            self.inside.get_or_insert_default().pop();
        }
        Ok(())
    }

    /// Checks a key, and gives its step in a path.
    fn key(&mut self, reader: &dyn Reader<'_>, frame: &Frame, lent: Option<&str>) -> Segment {
        let (key, span) = reader.key(frame);
        let direct = self.inside.as_ref().is_some_and(Vec::is_empty);
        let certain = match self.sought {
            Found::Key(name) => (*name == key).then_some(false),
            Found::Missing(name) => words::nearest(&key, [*name]).filter(|_| direct).map(|_| false),
            Found::Str { address, .. } => {
                lent.filter(|key| key.as_ptr().addr() == *address).map(|_| true)
            }
            _ => None,
        };
        if let Some(certain) = certain {
            self.hit(span, Some(key.as_str().into()), certain);
        }
        Segment::Key(key)
    }

    fn fits(&self, reader: &dyn Reader<'_>, token: Token<'_>) -> Option<bool> {
        let number = match (token, self.sought) {
            (Token::Bool(found), Found::Bool(value)) => return (found == *value).then_some(false),
            (Token::Str(found) | Token::Date(found), Found::Str { text, address }) => {
                let found = found.resolve(reader.copied());
                return (found == text).then_some(found.as_ptr().addr() == *address);
            }
            (Token::Str(text), _) if reader.textual() => {
                Num::parse(text.resolve(reader.copied())).ok()?
            }
            (Token::Number(number), _) => number,
            (Token::Decimal(digits), _) => Num::parse(digits).ok()?,
            (Token::Time(millis), _) => Num::from(millis),
            _ => return None,
        };
        match *self.sought {
            Found::Integer(value) if number.to_i128() == Some(value) => Some(false),
            Found::Float(value) if number == Num::F64(value) => Some(false),
            _ => None,
        }
    }

    fn hit(&mut self, span: Option<Range<usize>>, key: Option<Segment>, certain: bool) {
        // Two doubtful hits say as much as any number of them.
        if certain || self.hits.len() < 2 {
            let path = self.inside.clone().unwrap_or_default();
            self.hits.extend(span.map(|span| Hit { span, path, key, certain }));
        }
    }
}
