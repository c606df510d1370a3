//! The error type of the program.
//!
//! Whatever goes wrong, in the library, in another crate or here, becomes a [`nesl::Error`] inside
//! a [`Fault`]. All of it is therefore reported in one style, with a file, a place and a hint.

use std::fmt::Display;
use std::io;
use std::ops::Range;

use nesl::{Error, ErrorKind, Segment, tools};

use crate::status::Status;
use crate::stderr;

pub type Result<T, E = Fault> = std::result::Result<T, E>;

/// An error, and who is to blame for it, which decides the exit status.
#[derive(Debug)]
pub struct Fault {
    pub error: Error,
    blame: Blame,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Blame {
    /// The text that was read.
    Input,
    /// The arguments that the program was called with.
    Usage,
}

impl Fault {
    /// A fault in the input.
    pub fn new(kind: ErrorKind, message: impl Display, hint: Option<&str>) -> Self {
        let error = <Error as serde::de::Error>::custom(message).with_kind(kind);
        match hint {
            Some(hint) => error.with_hint(hint.to_owned()).into(),
            None => error.into(),
        }
    }

    /// A fault in the arguments of the program.
    pub fn usage(message: impl Display, hint: &str) -> Self {
        Self::unsupported(message, hint).blame_usage()
    }

    /// The input is valid, but the command cannot do its job with it.
    pub fn unsupported(message: impl Display, hint: &str) -> Self {
        Self::new(ErrorKind::Unsupported, message, Some(hint))
    }

    /// A syntax error that the parser of a foreign format has found.
    pub fn syntax(message: impl Display) -> Self {
        Self::new(ErrorKind::Syntax, message, None)
    }

    /// Blames the arguments of the program instead of the input.
    pub fn blame_usage(self) -> Self {
        Self { blame: Blame::Usage, ..self }
    }

    /// Points the fault at a span of `text`.
    pub fn at(self, text: &str, span: Range<usize>) -> Self {
        Self { error: tools::locate(self.error, text, span), ..self }
    }

    /// Has the report quote `text`, which has the same offsets as the text that was read.
    pub fn shown_in(self, text: &str) -> Self {
        match self.error.span() {
            Some(span) => self.at(text, span),
            None => self,
        }
    }

    /// Puts one key or index before the fault's path. A recursive function calls this on its way
    /// out of each container.
    pub fn in_member(self, segment: impl Into<Segment>) -> Self {
        self.with_path_prefix(&[segment.into()])
    }

    /// Puts `prefix` before the fault's path.
    pub fn with_path_prefix(self, prefix: &[Segment]) -> Self {
        let path = prefix.iter().chain(self.error.segments()).cloned().collect();
        Self { error: self.error.with_path(path), ..self }
    }

    /// Names the file, unless the fault names one already, as a fault in a schema does.
    pub fn in_file(self, name: impl Display) -> Self {
        if self.error.file().is_some() {
            return self;
        }
        Self { error: self.error.with_file(name), ..self }
    }

    /// The exit status that this fault calls for.
    pub fn status(&self) -> Status {
        let is_io = matches!(self.error.kind(), ErrorKind::Io | ErrorKind::FileChanged);
        if self.blame == Blame::Usage || is_io { Status::UsageOrIo } else { Status::BadInput }
    }

    /// Prints the report, with its source lines, on standard error.
    pub fn show(&self) {
        stderr::print_line(self.error.report().color(true));
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { error, blame: Blame::Input }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}

/// The cause and the hint of an error in one line, for a program that shows the place itself.
pub fn message_with_hint(error: &Error) -> String {
    match error.hint() {
        Some(hint) => format!("{}; {hint}", error.message()),
        None => error.message().into(),
    }
}
