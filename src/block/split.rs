//! Finds blocks among lines. The iterator and the stream differ only in where lines come from.

use alloc::format;
use core::ops::Range;

use super::Markers;
use crate::error::{Error, ErrorKind, words};
use crate::scan;

/// What a line means for finding blocks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Start,
    End,
    Heredoc,
    Other,
}

/// The role of a line without its line end, and where its marker is in it.
pub(super) fn role(line: &[u8], markers: &Markers) -> (Role, Range<usize>) {
    let start = line.iter().take_while(|&&byte| scan::is_blank(byte)).count();
    let end =
        line.len() - line[start..].iter().rev().take_while(|&&byte| scan::is_blank(byte)).count();
    let role = match &line[start..end] {
        text if text == markers.start.text().as_bytes() => Role::Start,
        text if text == markers.end.text().as_bytes() => Role::End,
        text if scan::is_heredoc_start(text) => Role::Heredoc,
        _ => Role::Other,
    };
    (role, start..end)
}

/// The error for a line with this role outside any block, if it is one.
pub(super) fn stray(role: Role, span: Range<usize>, markers: &Markers) -> Option<Error> {
    match role {
        Role::End => Some(
            Error::new(ErrorKind::OrphanedClosingMarker, "this end marker closes no block")
                .help(format!(
                    "start the block with {} alone on a line",
                    words::code(markers.start.text())
                ))
                .at(span),
        ),
        Role::Heredoc => Some(scan::heredoc_error(span)),
        Role::Start | Role::Other => None,
    }
}

pub(super) fn no_block(markers: &Markers) -> Error {
    let (start, end) = (words::code(markers.start.text()), words::code(markers.end.text()));
    Error::new(ErrorKind::MissingBlockWrapper, "the text has no block")
        .help(format!("put the data between {start} and {end}, each alone on a line"))
        .at(0..0)
}

/// The lines of a text that have a role, with their numbers.
#[derive(Clone)]
pub(super) struct MarkerLines<'de> {
    pub cursor: scan::Cursor<'de>,
    /// How many lines have been passed.
    pub lines: usize,
}

/// A line with a role.
#[derive(Clone)]
pub(super) struct MarkerLine {
    pub role: Role,
    /// The line without its line end, and the marker in it.
    pub line: Range<usize>,
    pub marker: Range<usize>,
    /// Counted from 0.
    pub number: usize,
}

impl<'de> MarkerLines<'de> {
    pub fn new(text: &'de str) -> Self {
        Self { cursor: scan::Cursor::new(text), lines: 0 }
    }

    pub fn next(&mut self, markers: &Markers) -> Option<MarkerLine> {
        while !self.cursor.at_end() {
            let line = self.cursor.pos..self.cursor.line_end(self.cursor.pos);
            let (role, marker) = role(self.cursor.take_to(line.end).as_bytes(), markers);
            self.cursor.eat_newline();
            self.lines += 1;
            if role != Role::Other {
                let marker = line.start + marker.start..line.start + marker.end;
                return Some(MarkerLine { role, line, marker, number: self.lines - 1 });
            }
        }
        None
    }
}
