//! Which lines start and end NESL blocks. `crate::split` does the rest of finding them.
//!
//! A marker counts only if it is alone on its line. A start marker after other text may be prose
//! that merely mentions it, so it is reported only if the rest of a block follows:
//!
//! ```text
//! Here: <<<<<<<<<nesl    suspect
//! {                      the next line opens a root
//! }
//! =========nesl          an end marker confirms the error
//! ```
//!
//! The same goes for a start marker with the wrong number of `<`.

use alloc::{format, string::String};
use core::mem;
use core::ops::Range;

use super::lex::{self, Shape};
use super::progress::MarkerDecoder;
use super::{Markers, lint, parse};
use crate::de::Source;
use crate::error::{Error, ErrorKind, words};
use crate::scan::{self, Cursor};
use crate::settings::Options;
use crate::split::slip::Slip;
use crate::split::{DynForm, Fault, Form, LineRole, ParseBlock, Question, Suspicion};
use crate::split::{find_bytes, run_len};

/// The form of blocks that stand between marker lines. Its value says where the search is.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MarkerForm {
    place: Place,
    /// Whether a root follows the current line, once that has been asked.
    answer: Option<bool>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Place {
    #[default]
    Prose,
    Block,
    /// The last line that is not blank had a damaged start marker.
    AfterSuspect,
    /// A damaged start marker was followed by a line that opens a root.
    Damaged(DamagedBlock),
    /// A block has ended at a damaged end marker, so a good one after it is no second mistake.
    AfterDamagedEnd,
}

/// What is known about a block that is not read because its start marker is damaged.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct DamagedBlock {
    /// How many multiline strings are open. A block inside one is quoted, and may have its own.
    open_strings: usize,
    /// Whether a start marker has stood inside such a string.
    quotes_a_block: bool,
}

impl Form for MarkerForm {
    const SOURCE: &'static Source = &super::SOURCE;

    type Decoder = MarkerDecoder;

    #[inline]
    fn is_first_line(line: &[u8], options: &Options) -> bool {
        scan::trim_bytes(line) == options.markers.start.text().as_bytes()
    }

    fn lint(token: Cursor<'_>, options: &Options) -> Option<Error> {
        lint::lint(token, &options.markers)
    }
}

impl DynForm for MarkerForm {
    fn role(&mut self, line: &[u8], options: &Options) -> LineRole {
        let markers = &options.markers;
        let text = scan::trim_bytes(line);
        let is_start = text == markers.start.text().as_bytes();

        match &mut self.place {
            Place::Damaged(block) if is_start && block.open_strings > 0 => {
                block.quotes_a_block = true;
                LineRole::Other
            }
            Place::Damaged(DamagedBlock { quotes_a_block: true, .. }) if is_start => {
                self.place = Place::Prose;
                LineRole::SuspectCutOff
            }
            Place::Block if is_start => {
                self.place = Place::Prose;
                LineRole::CutOff
            }
            _ if is_start => {
                self.place = Place::Block;
                LineRole::Start(None)
            }
            Place::Block => self.role_in_block(line, text, markers),
            Place::Damaged(_) => self.role_in_damaged_block(text, markers),
            _ => self.role_outside(line, text, options),
        }
    }

    fn answer(&mut self, is_yes: bool) {
        self.answer = Some(is_yes);
    }

    fn is_prose(&self, before: &[u8], options: &Options) -> bool {
        let open = options.markers.open.text().as_bytes();
        find_bytes(before, open).is_none()
    }

    fn suspicion(&self) -> Suspicion {
        match self.place {
            Place::Damaged(block) if block.quotes_a_block => Suspicion::Confirmed,
            Place::Damaged(_) | Place::AfterSuspect => Suspicion::Likely,
            _ => Suspicion::Faint,
        }
    }

    fn is_content(&self, line: &[u8], options: &Options) -> bool {
        str::from_utf8(line).is_ok_and(|line| lex::opens_root(scan::trim(line), &options.markers))
    }

    fn parser(&self) -> ParseBlock {
        parse::block
    }

    fn repairs_bools(&self) -> bool {
        false
    }

    fn blocks_function(&self) -> &'static str {
        "nesl::block::blocks"
    }

    fn no_block_hint(&self, options: &Options) -> String {
        let start = words::in_backticks(options.markers.start.text());
        let end = words::in_backticks(options.markers.end.text());
        format!("put the data between {start} and {end}, each alone on a line")
    }
}

/// In these methods, `text` is `line` without the blanks around it.
impl MarkerForm {
    fn role_in_block(&mut self, line: &[u8], text: &[u8], markers: &Markers) -> LineRole {
        let Some(marker_len) = end_marker_len(text, markers) else { return LineRole::Other };

        let is_intact = text == markers.end.text().as_bytes();
        self.place = if is_intact { Place::Prose } else { Place::AfterDamagedEnd };
        if marker_len == text.len() {
            return LineRole::End { prose_len: 0 };
        }
        LineRole::End { prose_len: line.len() - span_in(line, text).start - marker_len }
    }

    fn role_in_damaged_block(&mut self, text: &[u8], markers: &Markers) -> LineRole {
        let Place::Damaged(block) = &mut self.place else { return LineRole::Other };
        let is_quoted = block.quotes_a_block && block.open_strings > 0;
        if !is_quoted && end_marker_len(text, markers).is_some() {
            self.place = Place::Prose;
            return LineRole::SuspectEnd;
        }

        if text == b")" {
            block.open_strings = block.open_strings.saturating_sub(1);
        } else if text.ends_with(b"(")
            && str::from_utf8(text)
                .is_ok_and(|text| lex::left_open(text, markers) == Some(Shape::Multiline))
        {
            block.open_strings += 1;
        }
        LineRole::Other
    }

    fn role_outside(&mut self, line: &[u8], text: &[u8], options: &Options) -> LineRole {
        let markers = &options.markers;
        let span = span_in(line, text);
        let start = markers.start.text();
        let end = markers.end.text();

        if text == end.as_bytes() || is_miscounted(text, end) {
            return match mem::take(&mut self.place) {
                Place::AfterDamagedEnd => LineRole::Other,
                _ => LineRole::Fault(Fault {
                    error: orphaned_end_error(markers).at(span),
                    is_fatal: text == end.as_bytes(),
                }),
            };
        }
        if scan::is_heredoc_start(text) {
            self.place = Place::Prose;
            return LineRole::Fault(Fault::fatal(scan::heredoc_error(span)));
        }
        if is_miscounted(text, start) {
            self.place = Place::AfterSuspect;
            let error = miscounted_error(start, span).with_kind(ErrorKind::MisplacedMarker);
            return LineRole::Suspect(Fault::recoverable(error), None);
        }
        if text.ends_with(start.as_bytes()) {
            return self.role_of_slip(Slip::TextBefore(span.end - start.len()..span.end), options);
        }

        let opens_root = self.is_content(text, options);
        let follows_suspect = self.place == Place::AfterSuspect;
        if opens_root && follows_suspect {
            self.place = Place::Damaged(DamagedBlock::default());
        } else if opens_root || (follows_suspect && !text.is_empty()) {
            // A root without a start marker is another block, whose end marker has to be reported.
            self.place = Place::Prose;
        }
        LineRole::Other
    }

    /// Returns the role of a line that has other text and then a start marker.
    fn role_of_slip(&mut self, slip: Slip, options: &Options) -> LineRole {
        if options.lenient {
            let Some(has_root) = self.answer.take() else {
                return LineRole::Ask(Question::ContentFollows);
            };
            if has_root {
                self.place = Place::Block;
                return LineRole::Start(Some(slip));
            }
        }
        self.place = Place::AfterSuspect;
        LineRole::Suspect(Fault::recoverable(slip.error()), Some(slip))
    }
}

/// Returns the span in `line` of `text`, which is the line without the blanks around it.
fn span_in(line: &[u8], text: &[u8]) -> Range<usize> {
    let indent = run_len(line, scan::is_blank);
    indent..indent + text.len()
}

/// If `text`, a line without the blanks around it, is meant as the end marker, returns the length of
/// that marker. It may have the wrong number of `=`, or other text after it.
#[inline]
pub(super) fn end_marker_len(text: &[u8], markers: &Markers) -> Option<usize> {
    let end = markers.end.text();
    if text.first() != end.as_bytes().first() {
        return None;
    }

    let len = match text.strip_prefix(end.as_bytes()).map(scan::trim_bytes) {
        Some([]) => return Some(text.len()),
        // With the marker `END`, the lines `END = 1` and `ENDING` are faulty entries.
        Some([b'=', ..]) => return None,
        Some(_) if text[end.len()].is_ascii_alphanumeric() || text[end.len()] == b'_' => {
            return None;
        }
        Some(_) => end.len(),
        None if is_miscounted(text, end) => text.len(),
        None => return None,
    };
    let is_content = str::from_utf8(text).is_ok_and(|line| lex::could_be_content(line, markers));
    (!is_content).then_some(len)
}

/// Whether `text` is `marker` with another number of the character that the marker starts with. That
/// applies only to a marker that starts with three or more of them, as the default ones do.
fn is_miscounted(text: &[u8], marker: &str) -> bool {
    let marker = marker.as_bytes();
    let repeats = |bytes| run_len(bytes, |byte| byte == marker[0]);
    let written = repeats(text);
    let wanted = repeats(marker);

    // A marker of nothing but that character would match a line that underlines a heading.
    written > 0
        && written != wanted
        && (3..marker.len()).contains(&wanted)
        && text[written..] == marker[wanted..]
}

/// Returns the error for the line at `span`, which is `marker` with a wrong number of characters.
pub(super) fn miscounted_error(marker: &str, span: Range<usize>) -> Error {
    Error::syntax(span.clone(), "this marker starts with the wrong number of characters")
        .with_hint(format!("write {}", words::in_backticks(marker)))
        .with_fix(span, marker)
}

fn orphaned_end_error(markers: &Markers) -> Error {
    let start = words::in_backticks(markers.start.text());
    Error::new(ErrorKind::OrphanedClosingMarker, "this end marker closes no block")
        .with_hint(format!("start the block with {start} alone on a line"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_length_of_the_first_run_may_differ() {
        assert!(is_miscounted(b"<<nesl", "<<<nesl") && is_miscounted(b"<<<<nesl", "<<<nesl"));
        assert!(!is_miscounted(b"nesl", "<<<nesl") && !is_miscounted(b"<<<nesl", "<<<nesl"));
        assert!(!is_miscounted(b"=====", "==="));
    }

    #[test]
    fn a_line_of_the_block_is_never_a_damaged_end_marker() {
        let markers = Markers::new("BEGIN", "END", "<<", ">>").unwrap();
        assert_eq!(end_marker_len(b"END Done.", &markers), Some(3));
        for line in ["END = <<x>>", "END-2 = <<x>>", "END = x", "ENDING"] {
            assert_eq!(end_marker_len(line.as_bytes(), &markers), None, "{line}");
        }
    }
}
