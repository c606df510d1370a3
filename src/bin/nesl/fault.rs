//! What went wrong, and how it is shown.

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::Range;

use nesl::{Error, ErrorKind, Segment, tools};

pub type Result<T, E = Fault> = std::result::Result<T, E>;

/// An error of the library, or one of another crate or of this program in the same dress.
pub struct Fault {
    pub error: Error,
    /// The fault is in how the program was called, and not in the input.
    usage: bool,
}

impl Fault {
    pub fn new(kind: ErrorKind, message: impl Display, hint: Option<&str>) -> Self {
        tools::error(kind, message.to_string(), hint).into()
    }

    pub fn usage(message: impl Display, hint: &str) -> Self {
        Self::refusal(message, hint).in_usage()
    }

    /// The data is not what is needed.
    pub fn refusal(message: impl Display, hint: &str) -> Self {
        Self::new(ErrorKind::Unsupported, message, Some(hint))
    }

    pub fn syntax(message: impl Display) -> Self {
        Self::new(ErrorKind::Syntax, message, None)
    }

    pub fn in_usage(self) -> Self {
        Self { usage: true, ..self }
    }

    pub fn at(self, text: &str, span: Range<usize>) -> Self {
        Self { error: tools::placed(self.error, text, span), ..self }
    }

    pub fn under(self, step: impl Into<Segment>) -> Self {
        Self { error: tools::under(self.error, step), ..self }
    }

    /// Names the file, unless the fault is about another.
    pub fn in_file(self, name: impl Display) -> Self {
        if self.error.file().is_some() {
            self
        } else {
            Self { error: self.error.with_file(name), ..self }
        }
    }

    pub fn exit_status(&self) -> u8 {
        if self.usage || self.error.kind() == ErrorKind::Io { 2 } else { 1 }
    }

    /// Prints the report. The stream drops the colours in a pipe and under `NO_COLOR`.
    pub fn show(&self) {
        tell(self.error.report().color(true));
    }
}

/// Prints a line on standard error.
pub fn tell(line: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(anstream::stderr(), "{line}");
}

/// Such as `1 comment` or `2 comments`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { error, usage: false }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}
