//! `miette::Diagnostic` for [`Error`]. This is the `miette` feature.
//!
//! miette expects to be given the source text. An error keeps only the lines of its spans, so it
//! serves as its own [`SourceCode`] and answers from those excerpts.

use alloc::{boxed::Box, format, vec};
use core::fmt::Display;

use miette::{
    Diagnostic, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

use super::location::Location;
use super::{Error, Inner, Severity};

impl Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(format!("nesl::{}", self.kind())))
    }

    fn severity(&self) -> Option<miette::Severity> {
        match self.kind().severity() {
            Severity::Warning => Some(miette::Severity::Warning),
            // To miette, a diagnostic without a severity is an error.
            Severity::Error => None,
        }
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.hint()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        if drawn_location(&self.0).is_some() { Some(&*self.0) } else { None }
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let span = underlined_span(drawn_location(&self.0)?);
        let mut labels = vec![LabeledSpan::new_primary_with_span(Some(self.0.headline()), span)];

        if let Some((related, label)) = &self.0.related {
            let label = format!("{label} here");
            labels.push(LabeledSpan::new_with_span(Some(label), underlined_span(related)));
        }
        Some(Box::new(labels.into_iter()))
    }
}

impl SourceCode for Inner {
    /// Returns the excerpt that holds `span`. There are no lines of context to add.
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _lines_before: usize,
        _lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let related = self.related.iter().map(|(location, _)| location);
        let mut locations = self.location.iter().chain(related);
        let Some(location) = locations.find(|location| excerpt_holds(location, span)) else {
            return Err(MietteError::OutOfBounds);
        };

        let data = location.excerpt.as_bytes();
        let extent = SourceSpan::from((location.excerpt_start, data.len()));
        // miette counts lines and columns from 0.
        let line = location.line - 1;
        let column = location.column - 1;
        let line_count = 1;

        Ok(Box::new(match self.file.clone() {
            Some(file) => {
                MietteSpanContents::new_named(file, data, extent, line, column, line_count)
            }
            None => MietteSpanContents::new(data, extent, line, column, line_count),
        }))
    }
}

/// The location of an error, if it has a source line to draw.
fn drawn_location(error: &Inner) -> Option<&Location> {
    error.location.as_ref().filter(|location| !location.is_redacted)
}

/// The span of a location, cut at the end of its excerpt, since miette cannot be shown the rest.
fn underlined_span(location: &Location) -> SourceSpan {
    SourceSpan::from((location.span.start, location.underline().len()))
}

/// Whether `span` lies in the excerpt of a location, or reaches at most to the line ending after it.
fn excerpt_holds(location: &Location, span: &SourceSpan) -> bool {
    let excerpt_end = location.excerpt_start + location.excerpt.len();
    location.excerpt_start <= span.offset() && span.offset() + span.len() <= excerpt_end + 1
}
