//! The exit status of the program.

use std::process::ExitCode;

/// How a command ended. The variants go from best to worst, so `max` combines those of several
/// files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    /// The input has a mistake, or is not what the command needs.
    BadInput = 1,
    /// The program was called wrongly, or could not read or write a file.
    UsageOrIo = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}
