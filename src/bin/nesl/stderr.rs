//! Standard error, which takes reports and warnings so that standard output holds only results.

use std::fmt::Display;
use std::io::Write;

/// Prints a line on standard error. Colours are dropped in a pipe and under `NO_COLOR`.
pub fn print_line(line: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(anstream::stderr(), "{line}");
}

/// A count with its noun, for a message: `1 comment` or `2 comments`.
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}
