//! serde raises the errors of `flatten` and of tagged enums after it has buffered a whole object,
//! so they arrive with the object's span. This looks inside the object for the value they name.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::{Reader, Text, Token, Want};
use crate::error::{Culprit, Error, Result, words};
use crate::number::Num;

/// Narrows `error` if exactly one value or key fits it. `reader` stands at the root.
#[cold]
pub(super) fn pinpoint<'de, R: Reader<'de>>(reader: &mut R, mut error: Error) -> Error {
    let (Some(culprit), Some(span)) = (error.culprit(), error.span()) else { return error };
    let mut search = Search { culprit, span, inside: None, found: Vec::new(), done: false };
    if search.value(reader).is_err() {
        return error;
    }
    let Search { culprit, mut found, .. } = search;
    if found.iter().any(|hit| hit.certain) {
        found.retain(|hit| hit.certain);
    }
    match (culprit, found.as_slice()) {
        (Culprit::Missing(_), [hit, ..]) => {
            let hint = format!("is {} a misspelling of it?", words::code(&hit.path));
            error.fix(hint).related(hit.span.clone(), "a similar key is")
        }
        (_, [hit]) => {
            error.narrow(hit.span.clone(), &hit.path);
            error
        }
        _ => error,
    }
}

struct Search<'e> {
    culprit: &'e Culprit,
    span: Range<usize>,
    /// The steps below the container that has the error's span, once it is reached.
    inside: Option<Vec<String>>,
    found: Vec<Hit>,
    done: bool,
}

struct Hit {
    span: Range<usize>,
    path: String,
    /// It is the very string that serde saw, and not just an equal one.
    certain: bool,
}

impl Search<'_> {
    fn value<'de, R: Reader<'de>>(&mut self, reader: &mut R) -> Result<()> {
        let span = reader.span(reader.mark());
        let entering = self.inside.is_none() && span.as_ref() == Some(&self.span);
        if entering {
            self.inside = Some(Vec::new());
        }
        match reader.next(Want::Value)? {
            Token::Seq(mut frame) => {
                let mut index = 0;
                while !self.done && reader.next_item(&mut frame)? {
                    self.member(reader, self.inside.is_some().then(|| format!("[{index}]")))?;
                    index += 1;
                }
            }
            Token::Map(mut frame) => {
                while !self.done && reader.next_key(&mut frame)?.is_some() {
                    let step = self.inside.is_some().then(|| self.key(reader.key(&frame)));
                    self.member(reader, step)?;
                }
            }
            scalar if self.inside.is_some() && !entering => {
                if let Some(certain) = self.fits(reader, &scalar) {
                    self.hit(span, self.path(), certain);
                }
            }
            _ => {}
        }
        self.done |= entering;
        Ok(())
    }

    fn member<'de, R: Reader<'de>>(&mut self, reader: &mut R, step: Option<String>) -> Result<()> {
        let Some(step) = step else { return self.value(reader) };
        self.inside.get_or_insert_default().push(step);
        self.value(reader)?;
        self.inside.get_or_insert_default().pop();
        Ok(())
    }

    /// Checks a key, and gives its step in a path.
    fn key(&mut self, (key, span): (String, Option<Range<usize>>)) -> String {
        let direct = self.inside.as_ref().is_some_and(Vec::is_empty);
        match self.culprit {
            Culprit::Key(name) if *name == key => self.hit(span, self.path(), false),
            Culprit::Missing(name) if direct && words::nearest(&key, [*name]).is_some() => {
                self.hit(span, key.clone(), false);
            }
            _ => {}
        }
        words::key_step(&key)
    }

    fn fits<'de, R: Reader<'de>>(&self, reader: &R, token: &Token<'de, R::Frame>) -> Option<bool> {
        let number = match (token, self.culprit) {
            (Token::Bool(found), Culprit::Bool(value)) => return (found == value).then_some(false),
            (Token::Str(found) | Token::Date(found), Culprit::Str { text, address }) => {
                let found = if let Text::Borrowed(found) = found { found } else { reader.copied() };
                return (found == text).then_some(found.as_ptr().addr() == *address);
            }
            (Token::Str(Text::Borrowed(text)), _) if reader.textual() => Num::parse(text).ok()?,
            (Token::Number(number), _) => *number,
            (Token::Decimal(digits), _) => Num::parse(digits).ok()?,
            (Token::Time(millis), _) => Num::from(*millis),
            _ => return None,
        };
        match *self.culprit {
            Culprit::Integer(value) if number.to_i128() == Some(value) => Some(false),
            Culprit::Float(value) if number == Num::F64(value) => Some(false),
            _ => None,
        }
    }

    fn path(&self) -> String {
        self.inside
            .iter()
            .flatten()
            .fold(String::new(), |path, step| words::join_paths(&path, step))
    }

    fn hit(&mut self, span: Option<Range<usize>>, path: String, certain: bool) {
        // Two doubtful hits say as much as any number of them.
        if certain || self.found.len() < 2 {
            self.found.extend(span.map(|span| Hit { span, path, certain }));
        }
    }
}
