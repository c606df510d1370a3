//! [`Error`], the one error type of the crate, and the paths that say which value it is about.
//!
//! An error is built in three stages:
//!
//! 1. The code that finds the fault gives it a kind, a message and perhaps a hint (`builder`, or
//!    `mismatch` for the errors that serde raises).
//! 2. While it unwinds, the callers add the byte span and put their own key or index before its
//!    path (`builder`).
//! 3. The entry point, which has the whole text, turns the span into a line, a column and an
//!    excerpt (`location`). No reader has to count lines for text that turns out to be valid.
//!
//! This file has the type, its public accessors and its one-line `Display`. `report` and
//! `diagnostic` draw it with its source line, and `redaction` takes the text's values out of it.

mod builder;
#[cfg(feature = "miette")]
mod diagnostic;
mod kind;
mod limit;
mod line_index;
mod location;
mod mismatch;
mod path;
mod phrase;
mod redaction;
#[cfg(feature = "report")]
mod report;
pub(crate) mod words;

use alloc::{boxed::Box, string::String, string::ToString, vec::Vec};
use core::{fmt, ops::Range};

pub use kind::{ErrorKind, Severity};
pub(crate) use limit::{Limit, first_error, sort_and_cap, sort_by_position};
pub(crate) use line_index::{BOM, LineIndex};
use location::Location;
pub(crate) use mismatch::{Expected, Found};
pub use path::{IntoPath, Path, Segment};
use phrase::Phrase;
#[cfg(feature = "report")]
pub use report::Report;
pub(crate) use words::format;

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

/// The facts of an [`Error`]. They are boxed, so that a `Result` stays small on the happy path.
struct Inner {
    kind: ErrorKind,
    /// The cause in words, on one line.
    message: Phrase,
    /// What a redacted error says in place of `message`, in two parts that are joined.
    redacted_message: Option<[&'static str; 2]>,
    /// The likely fix in words.
    hint: Option<Phrase>,
    /// A sure fix: the bytes to replace, and their replacement.
    fix: Option<(Range<usize>, String)>,
    /// The path from the root to the value that the error is about.
    segments: Vec<Segment>,
    /// `segments` as text, stored because [`Error::path`] lends it. Whatever changes
    /// `segments` calls `update_path` to keep them in step.
    path: String,
    file: Option<String>,
    location: Option<Location>,
    /// A second location, and a label for what stands there, such as "opened".
    related: Option<(Location, &'static str)>,
    /// What the target wanted in its own words, such as "u16", if it has rejected a value.
    expected: Option<String>,
    /// The offending value, for the code that refines the location or the hint later.
    found: Option<Found>,
    #[cfg(feature = "std")]
    io: Option<std::io::Error>,
}

impl Error {
    /// Returns the kind of the error, for programs to branch on.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Returns the line, counted from 1, or 0 if the error is not about a place in a text.
    pub fn line(&self) -> usize {
        self.0.location.as_ref().map_or(0, |location| location.line)
    }

    /// Returns the column in characters, counted from 1, or 0 if the error is not about a place in
    /// a text.
    pub fn column(&self) -> usize {
        self.0.location.as_ref().map_or(0, |location| location.column)
    }

    /// Returns the byte range of the input that the error is about. For UTF-16 input, the range
    /// refers to the same text in UTF-8.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.location.as_ref().map(|location| location.span.clone())
    }

    /// Returns the path from the root to the value, such as `servers[2].port`.
    ///
    /// The path is empty at the root. Long keys are cut short; [`segments`](Self::segments) has
    /// them in full.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// Returns the segments of [`path`](Self::path), with every key in full.
    pub fn segments(&self) -> &[Segment] {
        &self.0.segments
    }

    /// Returns the other places that explain the error, such as where a repeated key was first
    /// written. Each is a byte range and a few words on what stands there.
    ///
    /// ```
    /// let error = nesl::from_str::<nesl::Value>("port = 1\nport = 2").unwrap_err();
    /// let (first, _label) = error.related().next().unwrap();
    /// assert_eq!(first, 0..4);
    /// ```
    pub fn related(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        self.0.related.iter().map(|(location, label)| (location.span.clone(), *label))
    }

    /// Returns the kind of the underlying I/O error, if reading or writing failed.
    #[cfg(feature = "std")]
    pub fn io_error_kind(&self) -> Option<std::io::ErrorKind> {
        self.0.io.as_ref().map(std::io::Error::kind)
    }

    /// Returns the name of the file, if the input came from one.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// Returns the cause in words, without the position, the path or the hint.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Returns the likely fix in words, if one is known.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Returns an edit that fixes the error, if there is only one that can be meant. The edit is
    /// the byte range to replace and the text to put there.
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

    /// Returns whether this is an error or a warning. Loading never fails with a warning.
    pub fn severity(&self) -> Severity {
        self.0.kind.severity()
    }

    /// Names the file that the input came from. [`from_path`](crate::from_path) does this itself.
    #[must_use]
    pub fn with_file(mut self, name: impl fmt::Display) -> Self {
        self.0.file = Some(words::one_line(&name.to_string(), usize::MAX));
        self
    }

    /// Creates an error of your own about a part of `text`, such as a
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

#[cfg(any(feature = "report", feature = "miette"))]
impl Inner {
    /// The path and the message, for renderers that show the position and the hint themselves.
    fn headline(&self) -> String {
        if self.path.is_empty() {
            self.message.to_string()
        } else {
            format!("{}: {}", self.path, self.message)
        }
    }
}

/// An underlying I/O error cannot be cloned, so the copy has only its kind, and no `source`.
impl Clone for Error {
    fn clone(&self) -> Self {
        let error = &*self.0;
        Self(Box::new(Inner {
            kind: error.kind,
            message: error.message.clone(),
            redacted_message: error.redacted_message,
            hint: error.hint.clone(),
            fix: error.fix.clone(),
            segments: error.segments.clone(),
            path: error.path.clone(),
            file: error.file.clone(),
            location: error.location.clone(),
            related: error.related.clone(),
            expected: error.expected.clone(),
            found: error.found.clone(),
            #[cfg(feature = "std")]
            io: self.io_error_kind().map(Into::into),
        }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error = &*self.0;

        if let Some(file) = &error.file {
            f.write_str(file)?;
            f.write_str(":")?;
        }
        // An error that a visitor prints on its way out has a span, but no line yet.
        if self.line() > 0 {
            f.write_str(&format!("{}:{}: ", self.line(), self.column()))?;
        } else if error.file.is_some() {
            f.write_str(" ")?;
        }

        if !error.path.is_empty() {
            f.write_str(&error.path)?;
            f.write_str(": ")?;
        }
        f.write_str(&error.message)?;

        if let Some((at, label)) = &error.related
            && at.is_located()
        {
            f.write_str(&format!(" ({label} at line {}, column {})", at.line, at.column))?;
        }
        if let Some(hint) = &error.hint {
            f.write_str("; ")?;
            f.write_str(hint)?;
        }
        Ok(())
    }
}

// Only the `io::Error` inside could lack these traits, and nothing ever changes it. `Document` and
// `Blocks` keep an error, and programs rely on using them in `catch_unwind`.
impl core::panic::UnwindSafe for Error {}
impl core::panic::RefUnwindSafe for Error {}

impl core::error::Error for Error {
    /// Returns the source of the underlying I/O error. The I/O error itself is skipped, because
    /// its text is already the message and a printed chain would have it twice.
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
