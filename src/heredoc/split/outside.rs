//! The roles of the lines outside any block: headers, prose, and what is left of damaged blocks.
//!
//! These lines come with their margin. The header of `split.rs` says what a *doubt* is.

use super::{Doubt, HeredocForm, Place, first_marker_sign};
use crate::error::{Error, ErrorKind};
use crate::heredoc::lex;
use crate::scan;
use crate::settings::Options;
use crate::split::slip::{self, Slip};
use crate::split::{DynForm, Fault, LineRole, Question};

/// A line outside any block that looks like a marker.
enum Marker<'a> {
    /// A header, valid or not, starts at this offset.
    Header(usize),
    /// An opener names this delimiter.
    Opener(&'a [u8]),
    End,
}

impl<'a> Marker<'a> {
    fn in_line(line: &'a [u8]) -> Option<Self> {
        first_marker_sign(line)?;

        let text = slip::after_margin(line);
        if lex::is_header(line) {
            Some(Self::Header(line.len() - text.len()))
        } else if lex::resembles_entry(text) {
            let delimiter = lex::opener_delimiter(text)?;
            delimiter.starts_with(lex::EOT.as_bytes()).then_some(Self::Opener(delimiter))
        } else if text.starts_with(lex::END.as_bytes()) {
            Some(Self::End)
        } else {
            lex::find_header(line).map(Self::Header)
        }
    }
}

impl HeredocForm {
    pub(super) fn role_outside(&mut self, line: &[u8], options: &Options) -> LineRole {
        if self.close_doubtful_body(slip::after_margin(line)) {
            return LineRole::Other;
        }
        let Some(marker) = Marker::in_line(line) else {
            self.take_prose(slip::after_margin(line));
            return LineRole::Other;
        };
        if let Some(question) = self.doubt() {
            return LineRole::Ask(question);
        }

        match marker {
            Marker::Header(_) if self.place == Place::Misplaced => {
                self.enter(Place::Prose, None);
                LineRole::SuspectCutOff
            }
            Marker::Header(at) => self.role_of_header(line, at, options),
            Marker::Opener(delimiter) => {
                self.take_prose(slip::after_margin(line));
                self.take_stray_opener(delimiter);
                LineRole::Other
            }
            Marker::End => self.role_of_stray_end(line),
        }
    }

    fn take_prose(&mut self, text: &[u8]) {
        if self.place == Place::RightAfterInlineHeader && !text.is_empty() {
            let is_entry = lex::resembles_entry(text);
            self.place = if is_entry { Place::Misplaced } else { Place::AfterInlineHeader };
        }
    }

    /// Settles the doubt whose terminator `text` is. Returns `false` if there is none.
    fn close_doubtful_body(&mut self, text: &[u8]) -> bool {
        let is_closed = |doubt: &Doubt| lex::terminator(text, doubt.delimiter()).is_some();
        let Some(index) = self.doubts.iter().position(is_closed) else { return false };

        let doubt = self.doubts.remove(index);
        self.confirm(&doubt);
        true
    }

    /// Notes that the body of `doubt` is real. If its block has ended with an error, the block's
    /// own end marker is still to come, and is no second mistake.
    pub(super) fn confirm(&mut self, doubt: &Doubt) {
        if let Doubt::EarlyEnd(delimiter) = doubt {
            self.enter(Place::Reported, delimiter.get(lex::EOT.len()..));
        }
    }

    fn take_stray_opener(&mut self, delimiter: &[u8]) {
        if delimiter != self.block_delimiter {
            self.doubts.push(Doubt::StrayOpener(delimiter.into()));
            return;
        }

        // The ID shows that the opener belongs to the damaged header. So this is a body even if
        // the text is cut off before its terminator.
        self.body_delimiter.extend_from_slice(delimiter);
        if self.place == Place::AfterInlineHeader {
            self.place = Place::Misplaced;
        }
    }

    /// Returns the role of a line in which a header, valid or not, starts at `at`.
    fn role_of_header(&mut self, line: &[u8], at: usize, options: &Options) -> LineRole {
        let text = lex::trim_end(&line[at..]);
        let id = lex::meant_id(text);
        let is_first_on_line = scan::trim_bytes(&line[..at]).is_empty();
        let slip = if slip::margin_len(line) == at {
            Slip::Margin(0..at)
        } else {
            Slip::TextBefore(at..at + text.len())
        };

        match lex::header(text) {
            Ok(_) if at == 0 => {
                self.enter(Place::Block, id);
                LineRole::Start(None)
            }
            Ok(_) => self.role_of_slipped_header(slip, id, is_first_on_line, options),
            Err(error) if is_first_on_line => {
                self.enter(Place::Reported, id);
                LineRole::Fault(Fault::fatal(error.shift(at, 0)))
            }
            Err(_) => {
                self.enter(Place::RightAfterInlineHeader, id);
                LineRole::Suspect(Fault::recoverable(slip.error()), None)
            }
        }
    }

    /// Returns the role of a valid header that does not start its line.
    fn role_of_slipped_header(
        &mut self,
        slip: Slip,
        id: Option<&[u8]>,
        is_first_on_line: bool,
        options: &Options,
    ) -> LineRole {
        if options.lenient {
            // Prose that only mentions a header has no entry after it.
            let Some(is_block) = self.pending_answer.take() else {
                return LineRole::Ask(Question::ContentFollows);
            };
            if is_block {
                let has_margin = matches!(slip, Slip::Margin(_));
                self.enter(if has_margin { Place::BlockWithMargin } else { Place::Block }, id);
                return LineRole::Start(Some(slip));
            }
        }

        // A header that is merely indented is an error, whatever follows it.
        let fault = if is_first_on_line {
            self.enter(Place::Misplaced, id);
            Fault::fatal(slip.error().with_kind(ErrorKind::MalformedHeader))
        } else {
            self.enter(Place::RightAfterInlineHeader, id);
            Fault::recoverable(slip.error())
        };
        LineRole::Suspect(fault, Some(slip))
    }

    /// Returns the role of a line that starts with `#!end_`, after any margin.
    fn role_of_stray_end(&mut self, line: &[u8]) -> LineRole {
        let text = lex::trim_end(slip::after_margin(line));
        let is_alone = !text.iter().any(|&byte| scan::is_blank(byte));
        let is_own = text.strip_prefix(lex::END.as_bytes()) == Some(self.id())
            || lex::end_marker_before_text(text, self.id()).is_some();
        if !is_alone && !is_own {
            self.take_prose(text);
            return LineRole::Other;
        }

        let place = self.place;
        self.enter(Place::Prose, None);
        match place {
            Place::Reported => LineRole::Other,
            Place::Misplaced | Place::RightAfterInlineHeader => LineRole::SuspectEnd,
            Place::AfterInlineHeader if is_own => LineRole::SuspectEnd,
            _ => {
                let start = slip::margin_len(line);
                LineRole::Fault(Fault::recoverable(orphan_error().at(start..start + text.len())))
            }
        }
    }
}

fn orphan_error() -> Error {
    Error::new(ErrorKind::OrphanedClosingMarker, "this end marker closes no block")
        .with_hint("start the block with `#!nesl [@three-char-SHA-256: ID]` alone on a line")
}
