//! The one error type. It gathers its span and path as it unwinds, and gets a line and a
//! column only once it has reached an entry point.

#[cfg(feature = "miette")]
mod diagnostic;
mod kind;
mod limit;
mod location;
mod mismatch;
mod path;
pub(crate) mod rejections;
#[cfg(feature = "report")]
mod report;
pub(crate) mod words;

use alloc::{boxed::Box, format, string::String, string::ToString, vec::Vec};
use core::{fmt, ops::Range};

pub use kind::{ErrorKind, Severity};
pub(crate) use limit::{Limit, first_error, sort_and_cap};
use location::Location;
pub(crate) use location::{BOM, LineIndex};
pub(crate) use mismatch::{Expected, Found};
pub use path::{IntoPath, Path, Segment};
#[cfg(feature = "report")]
pub use report::Report;

/// The result of every fallible function in this crate.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// What went wrong, where, and how to fix it.
///
/// `Display` and `Debug` both give one line: the position, the path, the cause and the likely fix.
///
/// ```
/// #[derive(Debug, serde::Deserialize)]
/// struct Server { port: u16 }
///
/// let error = nesl::from_str::<Server>("port = :80").unwrap_err();
/// assert_eq!((error.line(), error.column(), error.path()), (1, 8, "port"));
/// assert_eq!(
///     error.to_string(),
///     r#"1:8: port: expected u16, found the string "80"; remove the `:` to write a number"#,
/// );
/// ```
pub struct Error(Box<Inner>);

struct Inner {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    fix: Option<(Range<usize>, String)>,
    segments: Vec<Segment>,
    /// The segments as text, since `Error::path` lends it.
    path: String,
    file: Option<String>,
    place: Option<Location>,
    /// A second place, and what stands there.
    related: Option<(Location, &'static str)>,
    expected: Option<Expected>,
    found: Option<Found>,

    #[cfg(feature = "std")]
    io: Option<std::io::Error>,
}

impl Error {
    /// The cause, for programs.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line, counted from 1, or 0 if the error is not about a place in a text.
    pub fn line(&self) -> usize {
        self.0.place.as_ref().map_or(0, |place| place.line)
    }

    /// The column in characters, counted from 1, or 0 if the error is not about a place in a text.
    pub fn column(&self) -> usize {
        self.0.place.as_ref().map_or(0, |place| place.column)
    }

    /// The bytes of the input that the error is about. UTF-16 input is counted as UTF-8.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.place.as_ref().map(|place| place.span.clone())
    }

    /// The way from the root to the value, such as `servers[2].port`. It is empty at the root.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// The steps of [`path`](Self::path), with every key in full.
    pub fn segments(&self) -> &[Segment] {
        &self.0.segments
    }

    /// A second place that explains the error, such as where a repeated key was first written:
    /// its bytes, and a few words on what stands there.
    pub fn related(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        self.0.related.iter().map(|(place, label)| (place.span.clone(), *label))
    }

    /// The kind of the I/O error, if that is the cause.
    #[cfg(feature = "std")]
    pub fn io_error_kind(&self) -> Option<std::io::ErrorKind> {
        self.0.io.as_ref().map(std::io::Error::kind)
    }

    /// The name of the file, if the input came from one.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The cause in words, without position, path or fix.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The likely fix.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The one sure fix, if there is one: the bytes to replace, and the text to put there.
    ///
    /// ```
    /// let mut text = String::from("name = \"shop\"");
    /// let error = nesl::from_str::<nesl::Value>(&text).unwrap_err();
    /// let (span, replacement) = error.fix().unwrap();
    /// text.replace_range(span, replacement);
    /// assert_eq!(text, "name = :shop");
    /// ```
    pub fn fix(&self) -> Option<(Range<usize>, &str)> {
        self.0.fix.as_ref().map(|(span, text)| (span.clone(), text.as_str()))
    }

    /// Whether this is an error, or one of the warnings that only [`check`](crate::check) gives.
    pub fn severity(&self) -> Severity {
        self.0.kind.severity()
    }

    /// Names the file that the input came from. [`from_path`](crate::from_path) does this itself.
    #[must_use]
    pub fn with_file(mut self, name: impl fmt::Display) -> Self {
        self.0.file = Some(words::one_line(&name.to_string(), usize::MAX));
        self
    }

    /// An error of the program's own about a part of `text`, such as a
    /// [`Spanned`](crate::Spanned) value that fails validation.
    ///
    /// ```
    /// let error = nesl::Error::custom_at("workers = 0", 10..11, "at least one worker is needed");
    /// assert_eq!(error.to_string(), "1:11: at least one worker is needed");
    /// ```
    pub fn custom_at(text: &str, span: Range<usize>, message: impl fmt::Display) -> Self {
        <Self as serde::de::Error>::custom(message).at(span).locate(text)
    }
}

impl Error {
    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Inner {
            kind,
            message: message.into(),
            hint: None,
            fix: None,
            path: String::new(),
            file: None,
            place: None,
            related: None,
            expected: None,
            found: None,
            segments: Vec::new(),

            #[cfg(feature = "std")]
            io: None,
        }))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn syntax(span: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, message).at(span)
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    /// How a direct reader hands a document to the tree, which gives the value or the real error.
    #[cold]
    #[inline(never)]
    pub(crate) fn not_plain() -> Self {
        Self::new(ErrorKind::Syntax, "the value was not read to its end")
    }

    /// Sets the span unless there is one, so the innermost wins as the error unwinds.
    #[cold]
    #[inline(never)]
    pub(crate) fn at(mut self, span: impl Into<Option<Range<usize>>>) -> Self {
        if self.0.place.is_none() {
            self.0.place = span.into().map(Location::new);
        }
        self
    }

    /// Drops the first step of the path, which only a wrapper around the value had.
    pub(crate) fn without_first_segment(mut self) -> Self {
        self.edit_path(|segments| segments.drain(..segments.len().min(1)).for_each(drop));
        self
    }

    fn edit_path(&mut self, edit: impl FnOnce(&mut Vec<Segment>)) {
        edit(&mut self.0.segments);
        self.0.path = path::abridged(&self.0.segments);
    }

    /// Lets `change` work on an error that cannot be moved.
    #[cold]
    #[inline(never)]
    pub(crate) fn amend(&mut self, change: impl FnOnce(Self) -> Self) {
        *self = change(core::mem::replace(self, Self::not_plain()));
    }

    /// Drops positions that are in a text the user never sees.
    pub(crate) fn without_location(mut self) -> Self {
        (self.0.place, self.0.related, self.0.fix) = (None, None, None);
        self
    }

    /// `other`, at this error's place.
    pub(crate) fn replaced_by(self, mut other: Self) -> Self {
        other.0.place = self.0.place;
        other
    }

    /// Sets the length of a located span that covers bytes which are no text.
    pub(crate) fn with_span_len(mut self, len: usize) -> Self {
        self.places().for_each(|place| place.span.end = place.span.start + len);
        self
    }

    /// Moves the error to a place inside the value that it is about.
    pub(crate) fn narrow(&mut self, span: Range<usize>, inner: &[Segment]) {
        self.0.place = Some(Location::new(span));
        self.edit_path(|segments| segments.extend_from_slice(inner));
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn with_fix(mut self, span: Range<usize>, text: impl Into<String>) -> Self {
        self.0.fix = Some((span, text.into()));
        self
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Where its span starts, for sorting.
    pub(crate) fn start(&self) -> usize {
        self.span().map_or(0, |span| span.start)
    }

    /// Suggests the candidate that `name` is most likely a misspelling of.
    #[cold]
    #[inline(never)]
    pub(crate) fn suggest_nearest<'a>(
        self,
        name: &str,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        match words::nearest(name, names) {
            Some(near) => self.with_hint(format!("did you mean {}?", words::in_backticks(near))),
            None => self,
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn with_related(mut self, span: Range<usize>, label: &'static str) -> Self {
        self.0.related = Some((Location::new(span), label));
        self
    }

    /// Puts steps before the path.
    #[cold]
    #[inline(never)]
    pub(crate) fn with_path_prefix(mut self, outer: impl IntoIterator<Item = Segment>) -> Self {
        self.edit_path(|segments| {
            *segments = outer.into_iter().chain(segments.drain(..)).collect()
        });
        self
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn in_key(self, key: &str) -> Self {
        self.with_path_prefix([key.into()])
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn in_index(self, index: usize) -> Self {
        self.with_path_prefix([index.into()])
    }

    /// Works out lines and columns, and names a character that only looks like syntax.
    #[cold]
    #[inline(never)]
    pub(crate) fn locate(self, text: &str) -> Self {
        self.locate_in(&mut LineIndex::new(text))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn locate_in(mut self, lines: &mut LineIndex<'_>) -> Self {
        let text = lines.text();
        self.places().for_each(|place| place.locate(lines));
        // What is missing there is a whole line, whether or not the last one has ended.
        if matches!(self.0.kind, ErrorKind::UnclosedBlock | ErrorKind::UnclosedHeredoc)
            && let Some(place) = self
                .0
                .place
                .as_mut()
                .filter(|place| place.span.start == text.len() && place.column > 1)
        {
            (place.line, place.column, place.excerpt, place.excerpt_start) =
                (place.line + 1, 1, String::new(), text.len());
        }
        if self.0.kind == ErrorKind::Syntax
            && let Some(place) = &self.0.place
            && let Some(first) = text[place.span.start..].chars().next()
            && let Some((name, hint)) = words::lookalike(first)
        {
            self.0.message = format!("unexpected {name} (U+{:04X})", u32::from(first));
            (self.0.hint, self.0.fix) = (Some(hint.into()), None);
        }
        self
    }

    /// Turns positions in a piece of text into positions in the whole.
    pub(crate) fn shift(mut self, bytes: usize, lines: usize) -> Self {
        self.places().for_each(|place| place.shift(bytes, lines));
        self.0.fix.iter_mut().for_each(|(span, _)| *span = span.start + bytes..span.end + bytes);
        self
    }

    fn places(&mut self) -> impl Iterator<Item = &mut Location> {
        let related = self.0.related.iter_mut().map(|(place, _)| place);
        self.0.place.iter_mut().chain(related)
    }
}

#[cfg(any(feature = "report", feature = "miette"))]
impl Inner {
    fn headline(&self) -> String {
        match self.path.as_str() {
            "" => self.message.clone(),
            path => format!("{path}: {}", self.message),
        }
    }
}

impl fmt::Display for Inner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // An error that a visitor prints on its way out has a span, but no line yet.
        match (&self.file, self.place.as_ref().filter(|place| place.line > 0)) {
            (Some(file), Some(place)) => write!(f, "{file}:{}:{}: ", place.line, place.column)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(place)) => write!(f, "{}:{}: ", place.line, place.column)?,
            (None, None) => {}
        }
        if !self.path.is_empty() {
            write!(f, "{}: ", self.path)?;
        }
        f.write_str(&self.message)?;
        if let Some((place, label)) = self.related.as_ref().filter(|(place, _)| place.line > 0) {
            write!(f, " ({label} at line {}, column {})", place.line, place.column)?;
        }
        self.hint.iter().try_for_each(|hint| write!(f, "; {hint}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl core::error::Error for Error {
    /// The message has the I/O error's own text, so a chain goes on with what caused that.
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.io.as_ref()?.source()
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl serde::ser::Error for Error {
    fn custom<T: fmt::Display>(message: T) -> Self {
        serde::de::Error::custom(message)
    }
}

#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    #[cold]
    fn from(io: std::io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, words::one_line(&io.to_string(), usize::MAX));
        error.0.io = Some(io);
        error
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(error.io_error_kind().unwrap_or(std::io::ErrorKind::InvalidData), error)
    }
}
