//! The parser of one heredoc block, and the source of all its errors. `lex.rs` names the parts of
//! a block.
//!
//! A block is flat, so the parser is a loop over lines. A faulty line is reported and skipped,
//! together with any body that it opens, and the other entries still make a value.
//!
//! A *slip* is an error with one sure fix. Each goes through [`Parser::slip`], and lenient reading
//! goes on from there as if the fix had been applied.
//!
//! Lines and their parts are passed around as slices of the text, which also gives their spans.
//! Between lines, the cursor is at the end of the line that was read last.

mod entry;
mod terminator;

use alloc::{format, vec::Vec};
use core::ops::Range;

use memchr::memmem::Finder;

use super::lex::{self, BodyEnd};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::duplicates::{Keys, Scope};
use crate::scan::{self, Cursor};
use crate::settings::Options;
use crate::split::{DynReceiver, ParseOutcome, slip};
use crate::syntax::{self, Receiver, Tag};

/// What the parser of a heredoc block keeps besides the state that all parsers have.
pub(super) struct State<'a, 'de> {
    options: &'a Options,
    /// The span of the header's line.
    header: Range<usize>,
    /// The ID in the header.
    id: &'de str,
    /// The searcher for the delimiter that the ID calls for.
    delimiter: &'a Finder<'a>,
    /// The keys so far, for finding one that is repeated.
    keys: Keys<&'de str>,
    /// The block's one object among `keys`.
    scope: Scope,
    /// Whether the header has a margin, which only lenient reading lets through to the parser.
    has_margin: bool,
    /// The margin that each of the other lines has to have.
    margin: &'de str,
    /// The lines before this offset may be the inside of a string, so no fix may touch them. It is
    /// worked out at the first slip.
    doubtful_until: Option<usize>,
    repairs: Vec<Error>,
}

type Parser<'a, 'r, 'de> = syntax::Parser<'a, 'de, DynReceiver<'r, 'de>, State<'a, 'de>>;

/// How the entries of a block end.
enum Ending {
    /// An end marker with this span follows them.
    Marker(Range<usize>),
    /// The next block, or the end of the text, cuts them off at this offset.
    CutOff(usize),
}

/// Parses the block that is the rest of the cursor's text. Its header must be valid.
pub(super) fn block<'de>(
    cursor: Cursor<'de>,
    options: &Options,
    max_errors: usize,
    receiver: &mut dyn Receiver<'de>,
) -> ParseOutcome {
    let id = lex::id_of(cursor.rest());
    let delimiter = format!("{}{id}", lex::EOT);
    let state = State {
        options,
        header: cursor.pos..cursor.line_end(cursor.pos),
        id,
        delimiter: &Finder::new(&delimiter),
        keys: Keys::new(),
        scope: Scope::default(),
        has_margin: slip::margin_len(cursor.ahead()) > 0,
        margin: slip::block_margin(cursor),
        doubtful_until: None,
        repairs: Vec::new(),
    };

    let mut receiver = DynReceiver(receiver);
    let mut parser = Parser::new(cursor, &mut receiver, state, options.max_depth, max_errors);
    parser.markers_and_entries();

    // With a depth limit of 0, not even the block's one object is allowed.
    let has_value = !parser.has_max_errors() && options.max_depth > 0;
    ParseOutcome { has_value, errors: parser.errors, repairs: parser.state.repairs }
}

/// The block and its lines.
impl<'de> Parser<'_, '_, 'de> {
    /// Returns where `part`, a slice of the text, is in it.
    fn span_of(&self, part: &str) -> Range<usize> {
        scan::range_in(self.cursor.text, part)
    }

    /// Returns the span of `part`, a slice of the text, without the blanks at its end.
    fn trimmed_span(&self, part: &str) -> Range<usize> {
        let start = self.span_of(part).start;
        start..start + lex::trim_end(part.as_bytes()).len()
    }

    /// Moves to the end of the current line, and returns it with any blanks around it.
    fn take_line(&mut self) -> &'de str {
        self.cursor.take_to(self.cursor.line_end(self.cursor.pos))
    }

    /// Reads the header, the entries and the end marker.
    fn markers_and_entries(&mut self) {
        let header = self.take_line();
        self.receiver.token(Tag::Marker, self.span_of(header.trim_end()));

        let start = self.cursor.pos + self.cursor.newline_len(self.cursor.pos);
        if let Err(error) = self.descend() {
            self.report(error);
        }

        match self.entries() {
            Ending::Marker(marker) => {
                self.receiver.node(Tag::Entries, start..marker.start);
                self.receiver.token(Tag::Marker, marker);
            }
            Ending::CutOff(end) => self.receiver.node(Tag::Entries, start..end.max(start)),
        }
    }

    /// Returns a line without all that may be meant as its margin.
    fn after_margin(&self, line: &'de str) -> &'de str {
        if self.state.has_margin { &line[slip::margin_len(line.as_bytes())..] } else { line }
    }

    /// Checks that `line`, which is `written` after its margin, has the margin of the block.
    fn check_margin(&self, written: &str, line: &str) -> Result<()> {
        if written.len() - line.len() == self.state.margin.len()
            && written.starts_with(self.state.margin)
        {
            return Ok(());
        }
        Err(uneven_margin_error(self.span_of(written)))
    }

    /// Reads the lines after the header, up to and including the one that ends the block.
    fn entries(&mut self) -> Ending {
        let text_end = self.cursor.text.len();
        loop {
            let previous_line_end = self.cursor.pos;
            if !self.cursor.eat_newline() {
                self.report_unclosed_block("the text ends", text_end);
                return Ending::CutOff(text_end);
            }
            let written = self.take_line();
            let line = self.after_margin(written);
            let span = self.trimmed_span(line);

            if lex::is_header(line.as_bytes()) {
                self.report_unclosed_block("the next block starts", previous_line_end);
                return Ending::CutOff(self.span_of(written).start);
            }
            if let Some(marker) = self.end_marker(written, line) {
                return Ending::Marker(marker);
            }

            if !span.is_empty()
                && let Err(error) = self.check_margin(written, line).and_then(|()| self.entry(line))
            {
                let is_unclosed = error.kind() == ErrorKind::UnclosedHeredoc;
                self.report(error.at(span.clone()));
                let text_ends_in_body = is_unclosed || !self.skip_body(line);
                self.finish_node(Tag::Error, span.start);

                // The end marker is then missing too, but that is no second mistake.
                if text_ends_in_body {
                    return Ending::CutOff(text_end);
                }
            }
            self.path.clear();
        }
    }

    /// If `line` ends the block, reports what is wrong with it and returns the span of its marker.
    /// `written` is the same line with its margin.
    fn end_marker(&mut self, written: &'de str, line: &'de str) -> Option<Range<usize>> {
        let id = self.state.id.as_bytes();
        let mut span = self.trimmed_span(line);

        let checked = if let Some(written_id) = lex::end_marker(line.as_bytes()) {
            self.check_end_id(written_id, span.clone())
        } else if !self.cursor.at_end() || !lex::resembles_end_marker(line.as_bytes(), id) {
            // The search for blocks has decided that a damaged marker ends the block only if the
            // block's text ends with it.
            return None;
        } else if let Some(len) = lex::end_marker_before_text(line.as_bytes(), id) {
            let text = self.span_of(scan::trim(&line[len..]));
            span.end = span.start + len;
            let error = Error::new(ErrorKind::MalformedAssignment, "text follows the end marker")
                .with_hint("put each marker alone on a line")
                .at(text);
            self.slip(slip::with_line_break(error, self.cursor, span.end))
        } else {
            Err(self.damaged_end_error(line).at(span.clone()))
        };

        if let Err(error) = checked.and_then(|()| self.check_margin(written, line)) {
            self.report(error);
        }
        Some(span)
    }

    /// Returns the error for a line that is meant as the end marker but is none.
    fn damaged_end_error(&self, line: &str) -> Error {
        let text = scan::trim(line);
        let message = if matches!(text, "#!end" | "#!end_") {
            "this end marker lacks the ID of its block"
        } else if lex::end_marker(text.as_bytes()).is_some() {
            "this end marker is indented"
        } else {
            "this line is neither an entry nor the end marker"
        };
        Error::new(ErrorKind::MalformedAssignment, message)
            .with_hint(format!("write `#!end_{}`, with nothing before or after it", self.state.id))
    }

    /// Takes the error for a slip, with its span and fix. With lenient reading the error becomes a
    /// warning, and the caller goes on. Otherwise it comes back.
    fn slip(&mut self, error: Error) -> Result<()> {
        let error = self.without_doubtful_fix(error);
        if !self.state.options.lenient || error.fix().is_none() {
            return Err(error);
        }
        if self.state.repairs.len() < self.state.options.max_errors {
            let path = self.path.iter().map(syntax::Step::segment);
            self.state.repairs.push(slip::repaired(error).with_path_prefix(path));
        }
        Ok(())
    }

    /// Takes the fix from an error on a line that may be the inside of a string.
    fn without_doubtful_fix(&mut self, error: Error) -> Error {
        let doubtful_until = *self.state.doubtful_until.get_or_insert_with(|| {
            let line = self.cursor.at(self.cursor.line_start(error.span_start()));
            terminator::last_stray(line, self.state.delimiter.needle()).unwrap_or(0)
        });
        if error.span_start() < doubtful_until { error.without_fix() } else { error }
    }

    /// Reports that the end marker is missing at the offset `at`. `cause` says what happens there.
    fn report_unclosed_block(&mut self, cause: &str, at: usize) {
        let error = Error::new(ErrorKind::UnclosedBlock, format!("{cause} before the end marker"))
            .with_related(self.state.header.clone(), "started")
            .with_hint(format!("add `#!end_{}`", self.state.id))
            .at(at..at);
        self.report(error);
    }

    /// Checks that the end marker at `span` has the block's ID.
    fn check_end_id(&self, written_id: &[u8], span: Range<usize>) -> Result<()> {
        let id = self.state.id;
        if written_id == id.as_bytes() {
            return Ok(());
        }
        let message = format!("this is not the end marker of the block `{id}`");
        Err(Error::new(ErrorKind::MismatchedEnd, message)
            .with_hint(format!("write `#!end_{id}`"))
            .at(span))
    }

    /// Skips the body that a faulty `line` opens, if there is one. Returns `false` if the text ends
    /// inside that body.
    fn skip_body(&mut self, line: &'de str) -> bool {
        // The error may have been found after the body was read, as for a body that is too long.
        if self.cursor.pos != self.span_of(line).end {
            return true;
        }
        let Some(named) = lex::opener_delimiter(line.as_bytes()) else { return true };

        loop {
            let previous_line_end = self.cursor.pos;
            if !self.cursor.eat_newline() {
                return false;
            }
            let written = self.take_line();
            let body_line = self.after_margin(written).as_bytes();
            match lex::body_end(body_line, named, self.state.delimiter.needle()) {
                None => {}
                Some(BodyEnd::WithLine) => return true,
                Some(BodyEnd::BeforeLine) => {
                    self.cursor.pos = previous_line_end;
                    return true;
                }
            }
        }
    }
}

/// Returns the error for the line at `span`, whose margin is not that of its block.
fn uneven_margin_error(span: Range<usize>) -> Error {
    Error::new(ErrorKind::MisplacedMarker, "this line is not indented as the rest of its block is")
        .with_hint("start each line of the block in the first column")
        .at(span)
}
