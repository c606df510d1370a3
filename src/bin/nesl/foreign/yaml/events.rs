//! The events of the YAML parser, one at a time, with the comments set aside.

use std::ops::Range;

use granit_parser::{Event, Parser, StrInput};

use crate::fault::{Fault, Result};

/// An event of the parser, and the bytes that it covers.
pub struct SpannedEvent<'a> {
    pub event: Event<'a>,
    pub span: Range<usize>,
}

/// The events of a text. They are not collected, since one takes far more memory than its value.
pub struct Events<'a> {
    text: &'a str,
    parser: Parser<'a, StrInput<'a>>,
    comments: Vec<Range<usize>>,
}

impl<'a> Events<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, parser: Parser::new_from_str(text), comments: Vec::new() }
    }

    /// The next event that is no comment, or `None` after the last one.
    pub fn next(&mut self) -> Result<Option<SpannedEvent<'a>>> {
        for result in &mut self.parser {
            let (event, span) = result.map_err(|error| {
                let at = error.marker().byte_offset().unwrap_or(self.text.len());
                Fault::syntax(error.info()).at(self.text, at..at + 1)
            })?;
            let span = span.byte_range().unwrap_or_default();
            match event {
                Event::Comment { .. } => self.comments.push(span),
                event => return Ok(Some(SpannedEvent { event, span })),
            }
        }
        Ok(None)
    }

    /// The first event of a value that has to come next.
    pub fn value(&mut self) -> Result<SpannedEvent<'a>> {
        self.next()?.ok_or_else(|| Fault::syntax("expected a value"))
    }

    /// The spans of the comments that have been passed, in the order of the text.
    pub fn into_comments(mut self) -> Vec<Range<usize>> {
        self.comments.sort_by_key(|span| span.start);
        self.comments
    }
}
