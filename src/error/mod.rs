//! The one error type. It gathers its span and path as it unwinds, and gets a line and a
//! column only once it has reached an entry point.

#[cfg(feature = "miette")]
mod diagnostic;
mod kind;
mod limit;
mod mismatch;
mod place;
#[cfg(feature = "report")]
mod report;
pub(crate) mod words;

use alloc::{boxed::Box, format, string::String, string::ToString};
use core::{fmt, ops::Range};

pub use kind::ErrorKind;
pub(crate) use limit::Limit;
pub(crate) use mismatch::Culprit;
use place::Place;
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
#[derive(thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Inner>);

#[derive(Debug, thiserror::Error)]
struct Inner {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    path: String,
    file: Option<String>,
    place: Option<Place>,
    /// A second place, and what stands there.
    related: Option<(Place, &'static str)>,
    culprit: Option<Culprit>,
    /// Reading the value again has been tried, so the values around it need not try.
    is_final: bool,
    #[cfg(feature = "std")]
    #[source]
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
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Inner {
            kind,
            message: message.into(),
            hint: None,
            path: String::new(),
            file: None,
            place: None,
            related: None,
            culprit: None,
            is_final: false,
            #[cfg(feature = "std")]
            io: None,
        }))
    }

    #[cold]
    pub(crate) fn syntax(span: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, message).at(span)
    }

    #[cold]
    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    /// How a direct reader hands a document to the tree, which gives the value or the real error.
    #[cold]
    pub(crate) fn not_plain() -> Self {
        Self::new(ErrorKind::Syntax, "the value was not read to its end")
    }

    /// Sets the span unless there is one, so the innermost wins as the error unwinds.
    #[cold]
    pub(crate) fn at(mut self, span: impl Into<Option<Range<usize>>>) -> Self {
        if self.0.place.is_none() {
            self.0.place = span.into().map(Place::new);
        }
        self
    }

    /// Drops the first step of the path, which only a wrapper around the value had.
    pub(crate) fn without_first_step(mut self) -> Self {
        let path = &self.0.path;
        let end = if path.starts_with('[') {
            path.find("\"]").map(|at| at + 2)
        } else {
            path.find(['.', '['])
        };
        self.0.path = path[end.unwrap_or(path.len())..].trim_start_matches('.').into();
        self
    }

    /// Drops positions that are in a text the user never sees.
    pub(crate) fn unplaced(mut self) -> Self {
        (self.0.place, self.0.related) = (None, None);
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
    pub(crate) fn narrow(&mut self, span: Range<usize>, inner_path: &str) {
        self.0.place = Some(Place::new(span));
        self.0.path = words::join_paths(&self.0.path, inner_path);
    }

    #[cold]
    pub(crate) fn fix(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Suggests the candidate that `name` is most likely a misspelling of.
    #[cold]
    pub(crate) fn suggest<'a>(self, name: &str, names: impl IntoIterator<Item = &'a str>) -> Self {
        match words::nearest(name, names) {
            Some(near) => self.fix(format!("did you mean {}?", words::code(near))),
            None => self,
        }
    }

    #[cold]
    pub(crate) fn related(mut self, span: Range<usize>, label: &'static str) -> Self {
        self.0.related = Some((Place::new(span), label));
        self
    }

    #[cold]
    pub(crate) fn in_key(mut self, key: &str) -> Self {
        self.0.path = words::join_paths(&words::key_step(key), &self.0.path);
        self
    }

    #[cold]
    pub(crate) fn in_index(mut self, index: usize) -> Self {
        self.0.path = words::join_paths(&format!("[{index}]"), &self.0.path);
        self
    }

    /// Works out lines and columns, and names a character that only looks like syntax.
    #[cold]
    pub(crate) fn locate(mut self, text: &str) -> Self {
        self.places().for_each(|place| place.locate(text));
        if self.0.kind == ErrorKind::Syntax
            && let Some(place) = &self.0.place
            && let Some(first) = text[place.span.start..].chars().next()
            && let Some((name, hint)) = words::lookalike(first)
        {
            self.0.message = format!("unexpected {name} (U+{:04X})", u32::from(first));
            self.0.hint = Some(hint.into());
        }
        self
    }

    /// Turns positions in a piece of text into positions in the whole.
    pub(crate) fn shift(mut self, bytes: usize, lines: usize) -> Self {
        self.places().for_each(|place| place.shift(bytes, lines));
        self
    }

    fn places(&mut self) -> impl Iterator<Item = &mut Place> {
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
        match (&self.file, &self.place) {
            (Some(file), Some(place)) => write!(f, "{file}:{}:{}: ", place.line, place.column)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(place)) => write!(f, "{}:{}: ", place.line, place.column)?,
            (None, None) => {}
        }
        if !self.path.is_empty() {
            write!(f, "{}: ", self.path)?;
        }
        f.write_str(&self.message)?;
        if let Some((place, label)) = &self.related {
            write!(f, " ({label} at line {}, column {})", place.line, place.column)?;
        }
        self.hint.iter().try_for_each(|hint| write!(f, "; {hint}"))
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
        let kind = error.0.io.as_ref().map_or(std::io::ErrorKind::InvalidData, Self::kind);
        Self::new(kind, error)
    }
}
