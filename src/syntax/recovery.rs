//! Going on after a syntax error, so that one mistake gives one error.
//!
//! The parser skips the faulty line and the lines that belong to it, and wraps them in a
//! [`Tag::Error`] node:
//!
//! ```text
//! a = 1
//! b 2         <- the error is reported here
//!     more    <- skipped, since it is indented under the faulty line
//! c = 3       <- parsing goes on here
//! ```
//!
//! Indentation thus changes which further errors are found, but never whether a text is valid.
//!
//! Skipping can unbalance the brackets. The parser notes that as [`Damage`], and then keeps quiet
//! about the brackets that are left without a partner.

use alloc::vec::Vec;

use super::indentation::{self, Line};
use super::{AsciiSearch, Parser, Progress, Receiver, Step, Tag, long_strings};
use crate::error::{Error, ErrorKind, Found, Result};
use crate::scan::Cursor;

const OPENERS: &str = "{[(";
const CLOSERS: &str = "}])";

/// What recovery has to know about a container whose members are being read.
pub(crate) struct Body {
    /// The offset of the container's opening bracket. A root without braces has none.
    pub open: Option<usize>,
    /// Where the member being read starts. It is `None` between members.
    member: Option<usize>,
    /// Where the last complete member starts, or the first faulty one if none is complete.
    previous_member: Option<usize>,
    /// The parser's depth inside the container, which is restored after an error.
    depth: usize,
    /// The length of the path to the container, which is restored after an error.
    path_len: usize,
}

impl Body {
    /// Notes that a member starts at the offset `at`.
    #[inline]
    pub fn start_member(&mut self, at: usize) {
        self.member = Some(at);
    }

    /// Where the member being read starts, if one is being read.
    pub fn member_start(&self) -> Option<usize> {
        self.member
    }

    /// Notes that the member being read, if there is one, is complete.
    #[inline]
    pub fn end_member(&mut self) {
        self.previous_member = self.member.take().or(self.previous_member);
    }

    /// Whether parsing can go on inside this container. Recovery skips whole lines, so that takes
    /// the root or a container whose members start on the line after its opener.
    #[inline(never)]
    fn can_recover(&self, cursor: &Cursor<'_>) -> bool {
        self.open.is_none_or(|open| indentation::opener_ends_line(cursor, open))
    }

    /// Whether the line that holds `at` is indented no further than the container's opening line,
    /// as the line of its closer would be. That is never so in a root without braces.
    fn is_dedented(&self, cursor: &Cursor<'_>, at: usize) -> bool {
        self.open.is_some_and(|open| Line::at(cursor, at).indent <= Line::at(cursor, open).indent)
    }

    /// Moves the cursor past the faulty text that begins at `start`, and returns whether the
    /// container goes on after that text.
    fn skip_faulty_lines(&self, cursor: &mut Cursor<'_>, start: usize) -> Progress {
        cursor.skip_line();
        indentation::skip_continuation_lines(cursor, Line::at(cursor, start));

        let has_ended = match (self.previous_member, self.open) {
            // After indented members, a faulty line where the closer belongs is taken for it.
            (Some(previous), _) => {
                self.member.is_some()
                    && !self.is_dedented(cursor, previous)
                    && self.is_dedented(cursor, start)
            }
            // If the first member is faulty and the closer does not match, the opener was probably
            // the mistake, as with `{` for `[`. Every further member would be an error too.
            (None, Some(open)) => indentation::skip_to_mismatched_closer(cursor, open),
            (None, None) => false,
        };
        if has_ended { Progress::Ended } else { Progress::Continues }
    }
}

impl<'de, R: Receiver<'de>, State> Parser<'_, 'de, R, State> {
    /// Starts to track the members of the container whose bracket is at `open`. The parser must
    /// have descended into the container already.
    #[inline]
    pub fn begin_body(&self, open: Option<usize>) -> Body {
        Body {
            open,
            member: None,
            previous_member: None,
            depth: self.depth,
            path_len: self.path.len(),
        }
    }

    /// Ends `body`, whose bracket is at `open`, at the end of the text or at a wrong closer.
    ///
    /// A container that cannot recover returns the error, for one around it to handle.
    #[cold]
    pub fn recover_unclosed(&mut self, body: &Body, open: usize) -> Result<()> {
        self.recovery().report_unclosed(body, open)?;
        if indentation::is_at_own_closer(&self.cursor, open) {
            self.bump(Tag::Close, 1);
        }
        self.receiver.missing_closer();
        self.finish_error_node(self.cursor.pos);
        Ok(())
    }

    /// Reports `error` for a closer at the top level, and skips the rest of its line.
    #[cold]
    pub fn skip_stray_closer(&mut self, error: Error) {
        let start = self.cursor.pos;
        self.recovery().skip_stray_closer(error);
        self.receiver.token(Tag::Skipped, start..self.cursor.pos);
    }

    /// Reports an error in `body`, and moves to where its next member may start.
    ///
    /// The skipped text may be taken to end the container. A container that cannot recover returns
    /// the error, for one around it to handle.
    ///
    /// `parse_nested` reads the container at the cursor. It is called if the faulty line ends with
    /// an opener, as `server {` does in NESL, so that the errors inside are found too.
    #[cold]
    pub fn recover(
        &mut self,
        body: &mut Body,
        error: Error,
        parse_nested: fn(&mut Self) -> Result<()>,
    ) -> Result<Progress> {
        if !body.can_recover(&self.cursor) {
            return Err(error);
        }
        let start = body.member.unwrap_or(self.cursor.pos);
        // Past a limit such as that on depth, the nested container would only fail again.
        let may_parse_nested = error.kind() != ErrorKind::Limit;

        let mut place = self.recovery().report_member(body, start, error);
        if place == Place::InMember
            && may_parse_nested
            && let Some(opener) = indentation::trailing_opener(&self.cursor)
        {
            self.cursor.pos = opener;
            self.receiver.faulty_opener();
            if let Err(nested_error) = parse_nested(self) {
                place = self.recovery().report_member(body, start, nested_error);
            }
        }

        let progress = match place {
            Place::InMember => self.recovery().skip_member(body, start),
            Place::AfterMember => Progress::Continues,
        };
        self.finish_error_node(start);
        body.previous_member = body.previous_member.or(body.member);
        body.member = None;
        Ok(progress)
    }

    /// Ends the parse that began at `start`, and returns its errors. An error that starts where a
    /// string may still be open has no fix.
    #[inline]
    pub fn into_errors(mut self, start: Cursor<'de>) -> Vec<Error> {
        if !self.errors.is_empty() {
            long_strings::quiet_errors_in_strings(start, &mut self.errors);
        }
        self.errors
    }

    /// Sends the [`Tag::Error`] node that runs from `start` to the cursor.
    #[inline(never)]
    fn finish_error_node(&mut self, start: usize) {
        self.finish_node(Tag::Error, start);
    }
}

/// What the errors so far have done to the parse, and so which later errors only follow from them.
#[derive(Default)]
pub(super) struct Damage {
    /// Where the line of the last syntax error ends. Further errors on that line are dropped.
    quiet_until: usize,
    /// Skipped text may have held an opener, so a closer without one is no new mistake.
    lost_opener: bool,
    /// Skipped text may have held a closer, so a bracket that stays open is no new mistake.
    lost_closer: bool,
}

/// Where the cursor stands once the error of a faulty member has been reported.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// The rest of the member is still to be skipped.
    InMember,
    AfterMember,
}

/// A [`Parser`] without its receiver and its format's state. A parser is compiled once for each of
/// those, so it leaves all work on errors that sends no event to this type.
pub(super) struct Recovery<'a, 'de> {
    pub cursor: &'a mut Cursor<'de>,
    pub path: &'a mut Vec<Step<'de>>,
    pub depth: &'a mut usize,
    pub errors: &'a mut Vec<Error>,
    pub max_errors: usize,
    pub damage: &'a mut Damage,
}

impl Recovery<'_, '_> {
    /// The body of [`Parser::report`].
    #[inline(never)]
    pub fn report(&mut self, error: Error) {
        // Something like a comment that is never closed takes the rest of the text, with any
        // closers in it.
        if matches!(error.found(), Some(Found::End)) {
            self.cursor.pos = self.cursor.text.len();
            self.damage.lost_closer = true;
        }

        if self.errors.len() < self.max_errors {
            self.errors.push(error.with_path_prefix(self.path.iter().map(Step::segment)));
        }
        if self.errors.len() >= self.max_errors {
            self.cursor.pos = self.cursor.text.len();
        }
    }

    /// Reports an error, unless the last one was on the same line.
    #[inline(never)]
    fn report_once(&mut self, error: Error) {
        let at = error.span().map_or(self.cursor.pos, |span| span.start);
        let at = at.min(self.cursor.text.len());
        let line_end = self.cursor.line_end(at);

        // An error can point to an earlier line, such as that of a bracket that is never closed.
        let is_on_other_line = at > self.damage.quiet_until || line_end < self.damage.quiet_until;
        if self.errors.is_empty() || is_on_other_line {
            self.damage.quiet_until = line_end;
            self.report(error);
        }
    }

    /// Reports that the bracket at `open` lacks its closer, or fails if `body` cannot recover.
    #[inline(never)]
    fn report_unclosed(&mut self, body: &Body, open: usize) -> Result<()> {
        let error = self.cursor.unclosed_bracket(open);
        if !body.can_recover(self.cursor) {
            return Err(error);
        }

        // Skipped text may have held this container's closer, or the opener of the wrong closer.
        let follows_from_earlier_error =
            self.damage.lost_closer || (self.damage.lost_opener && !self.cursor.at_end());
        if !follows_from_earlier_error {
            self.report_once(error);
        }
        self.damage.lost_closer = true;
        self.damage.lost_opener = true;
        Ok(())
    }

    #[inline(never)]
    fn skip_stray_closer(&mut self, error: Error) {
        if !self.damage.lost_opener {
            self.report_once(error);
        }
        self.cursor.skip_line();
    }

    /// Reports the error of the member of `body` that begins at `start`, and leaves the containers
    /// inside that member.
    #[inline(never)]
    fn report_member(&mut self, body: &Body, start: usize, error: Error) -> Place {
        self.report_once(error);
        self.path.truncate(body.path_len);
        *self.depth = body.depth;

        if self.cursor.at_end() {
            // The container's closer is not missed if the member stands in its place, runs over
            // several lines, or has an opener that may have taken it.
            self.damage.lost_closer |= body.is_dedented(self.cursor, start)
                || self.cursor.pos > self.damage.quiet_until
                || self.cursor.at(start).rest().contains_any(OPENERS);
            return Place::AfterMember;
        }

        // The lines of a faulty string are no members, however they are indented.
        if let Some(end) = long_strings::end_of_string_around(self.cursor, start) {
            self.skip_string(start, end);
            return Place::AfterMember;
        }

        // The line before may lack something, such as a value, while this line is fine.
        if indentation::is_at_next_member(self.cursor, start) {
            Place::AfterMember
        } else {
            Place::InMember
        }
    }

    /// Skips the member at `start`, which holds a string that ends at `string_end`.
    fn skip_string(&mut self, start: usize, string_end: usize) {
        let first_line = self.cursor.at(start).rest_of_line();
        let last_line = self.cursor.at(string_end).rest_of_line();
        self.cursor.pos = string_end + last_line.len();

        // Brackets inside the string are text, and do not count.
        let openers = first_line.count_any("{[") + last_line.count_any("{[");
        let closers = first_line.count_any("}]") + last_line.count_any("}]");
        self.damage.lost_opener |= openers > closers;
        self.damage.lost_closer |= closers > openers;
    }

    /// Skips the rest of the member of `body` that begins at `start`.
    #[inline(never)]
    fn skip_member(&mut self, body: &Body, start: usize) -> Progress {
        let progress = body.skip_faulty_lines(self.cursor, start);
        let has_ended = progress == Progress::Ended;

        let skipped = self.cursor.slice(start..self.cursor.pos);
        let openers = skipped.count_any(OPENERS);
        let closers = skipped.count_any(CLOSERS);
        self.damage.lost_opener |= openers > closers || has_ended;
        self.damage.lost_closer |= closers > openers || has_ended;

        // The closer's line may have held a separator too, which the next line would now lack.
        if has_ended && let Some(next) = Line::after(self.cursor, self.cursor.pos) {
            self.damage.quiet_until = next.content_start;
        }
        progress
    }
}
