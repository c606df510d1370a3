//! What went wrong, and how it is shown.

use std::fmt::Display;
use std::io::{self, Write};

use nesl::{Error, ErrorKind};
use serde::de::Error as _;

pub type Result<T, E = Fault> = std::result::Result<T, E>;

/// An error of the library, or one of another crate or of this program in the same dress.
pub struct Fault {
    pub error: Error,
    pub kind: ErrorKind,
    /// The fault is in how the program was called, and not in the input.
    usage: bool,
}

impl Fault {
    pub fn usage(message: impl Display) -> Self {
        Self { usage: true, ..Self::refusal("", message) }
    }

    /// The data at `path` is not what is needed.
    pub fn refusal(path: &str, message: impl Display) -> Self {
        let error = if path.is_empty() {
            Error::custom(message)
        } else {
            Error::custom(format!("{path}: {message}"))
        };
        Self { error, kind: ErrorKind::Unsupported, usage: false }
    }

    pub fn syntax(text: &str, span: std::ops::Range<usize>, message: impl Display) -> Self {
        Self { error: Error::custom_at(text, span, message), kind: ErrorKind::Syntax, usage: false }
    }

    pub fn in_file(self, name: impl Display) -> Self {
        Self { error: self.error.with_file(name), ..self }
    }

    pub fn exit_status(&self) -> u8 {
        if self.usage || self.kind == ErrorKind::Io { 2 } else { 1 }
    }

    /// Prints the report. The stream drops the colours in a pipe and under `NO_COLOR`.
    pub fn show(&self) {
        // There is nowhere left to report a failure of standard error.
        let _ = writeln!(anstream::stderr(), "{}", self.error.report().color(true));
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { kind: error.kind(), error, usage: false }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}
