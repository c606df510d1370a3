//! Draws an error for a terminal with `annotate-snippets`, from the excerpts that the error has
//! kept. This is the `report` feature.

use alloc::{format, string::String, vec, vec::Vec};
use core::fmt;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::location::Location;
use super::{Error, Inner, Severity};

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
    /// Sets whether the report is drawn with ANSI colours. By default it is not.
    #[must_use]
    pub fn color(self, color: bool) -> Self {
        Self { color, ..self }
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error = &*self.error.0;
        let file = error.file.as_deref().unwrap_or("<input>");
        let level = match self.error.severity() {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };

        let title = title_prefix(error, file) + &error.headline();
        let mut group = Group::with_title(level.primary_title(title));
        group = match &error.location {
            Some(location) if location.is_redacted => group.elements(positions(error, file)),
            _ => group.elements(snippets(error, file)),
        };
        if let Some(hint) = &error.hint {
            group = group.element(Level::HELP.message(&**hint));
        }

        let renderer = if self.color { Renderer::styled() } else { Renderer::plain() };
        f.write_str(&renderer.render(&[group]))
    }
}

/// The file and position to put before the title, where no `-->` line shows them.
fn title_prefix(error: &Inner, file: &str) -> String {
    match &error.location {
        Some(location) if !location.is_redacted && lacks_line_start(location) => {
            format!("{file}:{}:{}: ", location.line, location.column)
        }
        None if error.file.is_some() => format!("{file}: "),
        _ => String::new(),
    }
}

/// The bare positions of a redacted error: its own, and the related one.
fn positions<'a>(error: &Inner, file: &'a str) -> Vec<Origin<'a>> {
    let related = error.related.iter().map(|(location, _)| location);
    let locations = error.location.iter().chain(related);
    locations.map(|at| Origin::path(file).line(at.line).char_column(at.column)).collect()
}

/// The underlined source lines: the error's own, and that of the related location if it is another.
fn snippets<'a>(error: &'a Inner, file: &'a str) -> Vec<Snippet<'a, Annotation<'a>>> {
    let Some(location) = &error.location else {
        return Vec::new();
    };
    let underline = AnnotationKind::Primary.span(location.underline());
    let primary = source_line(location, file).annotation(underline);

    let Some((related, label)) = &error.related else {
        return vec![primary];
    };
    let note = AnnotationKind::Context.span(related.underline()).label(format!("{label} here"));
    let shares_excerpt = related.excerpt_start == location.excerpt_start
        && related.underline().end <= location.excerpt.len();
    if shares_excerpt {
        vec![primary.annotation(note)]
    } else {
        vec![primary, source_line(related, file).annotation(note)]
    }
}

/// The excerpt of a location, not yet underlined.
fn source_line<'a>(location: &'a Location, file: &'a str) -> Snippet<'a, Annotation<'a>> {
    // Given a path, the renderer prints `--> file:line:column` and counts the column itself. That
    // count is wrong if the start of the line is missing.
    let path = if lacks_line_start(location) { None } else { Some(file) };
    Snippet::source(&location.excerpt).line_start(location.line).path(path)
}

/// Whether the excerpt starts in the middle of a long line.
fn lacks_line_start(location: &Location) -> bool {
    let before = &location.excerpt[..location.underline().start];
    before.chars().count() + 1 < location.column
}
