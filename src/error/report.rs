use alloc::{format, string::String};
use core::fmt;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::location::Location;
use super::{Error, Severity};

/// An [`Error`] drawn for a terminal. See [`Error::report`].
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    error: &'a Error,
    color: bool,
}

impl Error {
    /// Draws the error with its source line, an underline and the fix. The error has kept the
    /// line, so the input is not needed again.
    ///
    /// ```
    /// let error = nesl::from_str::<nesl::Value>("debug = True").unwrap_err();
    /// assert_eq!(error.with_file("app.nesl").report().to_string(), "\
    /// error: debug: `True` is not a value
    ///  --> app.nesl:1:9
    ///   |
    /// 1 | debug = True
    ///   |         ^^^^
    ///   |
    ///   = help: write `true`");
    /// ```
    pub fn report(&self) -> Report<'_> {
        Report { error: self, color: false }
    }
}

impl Report<'_> {
    /// Whether to draw with ANSI colours. The default is without.
    #[must_use]
    pub fn color(self, color: bool) -> Self {
        Self { color, ..self }
    }
}

/// Whether the excerpt lacks the start of its line, so that the renderer would miscount the column.
fn is_cut(place: &Location) -> bool {
    place.excerpt[..place.underline().start].chars().count() + 1 < place.column
}

fn snippet<'a>(place: &'a Location, file: &'a str) -> Snippet<'a, Annotation<'a>> {
    Snippet::source(&place.excerpt).line_start(place.line).path((!is_cut(place)).then_some(file))
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error = &self.error.0;
        let file = error.file.as_deref().unwrap_or("<input>");
        let origin = match &error.place {
            Some(place) if is_cut(place) => format!("{file}:{}:{}: ", place.line, place.column),
            None if error.file.is_some() => format!("{file}: "),
            _ => String::new(),
        };
        let level =
            if self.error.severity() == Severity::Warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(origin + &error.headline()));
        if let Some(place) = &error.place {
            let mut primary =
                snippet(place, file).annotation(AnnotationKind::Primary.span(place.underline()));
            let mut second = None;
            if let Some((related, label)) = &error.related {
                let annotation = AnnotationKind::Context
                    .span(related.underline())
                    .label(format!("{label} here"));
                if related.excerpt_start == place.excerpt_start
                    && related.underline().end <= place.excerpt.len()
                {
                    primary = primary.annotation(annotation);
                } else {
                    second = Some(snippet(related, file).annotation(annotation));
                }
            }
            group = group.element(primary).elements(second);
        }
        let group = group.elements(error.hint.as_deref().map(|hint| Level::HELP.message(hint)));
        let renderer = if self.color { Renderer::styled() } else { Renderer::plain() };
        f.write_str(&renderer.render(&[group]))
    }
}
