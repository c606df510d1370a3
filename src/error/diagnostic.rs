//! `miette::Diagnostic`, over the source lines that an error has kept.

use alloc::{boxed::Box, format};
use core::fmt::Display;

use miette::{
    Diagnostic, LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents,
};

use super::location::Location;
use super::{Error, Inner};

fn span(place: &Location) -> SourceSpan {
    (place.span.start, place.underline().len()).into()
}

impl Diagnostic for Error {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(format!("nesl::{}", self.kind())))
    }

    fn severity(&self) -> Option<miette::Severity> {
        (self.severity() == super::Severity::Warning).then_some(miette::Severity::Warning)
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        self.hint().map(|hint| Box::new(hint) as _)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.0.place.as_ref().map(|_| &*self.0 as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let primary = LabeledSpan::new_primary_with_span(
            Some(self.0.headline()),
            span(self.0.place.as_ref()?),
        );
        let related = self.0.related.iter().map(|(place, label)| {
            LabeledSpan::new_with_span(Some(format!("{label} here")), span(place))
        });
        Some(Box::new(core::iter::once(primary).chain(related)))
    }
}

impl SourceCode for Inner {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let holds = |place: &&Location| {
            place.excerpt_start <= span.offset()
                && span.offset() + span.len() <= place.excerpt_start + place.excerpt.len() + 1
        };
        let mut places = self.place.iter().chain(self.related.iter().map(|(place, _)| place));
        let place = places.find(holds).ok_or(MietteError::OutOfBounds)?;
        let (data, whole) =
            (place.excerpt.as_bytes(), (place.excerpt_start, place.excerpt.len()).into());
        let (line, column) = (place.line - 1, place.column - 1);
        Ok(Box::new(match &self.file {
            Some(file) => MietteSpanContents::new_named(file.clone(), data, whole, line, column, 1),
            None => MietteSpanContents::new(data, whole, line, column, 1),
        }))
    }
}
