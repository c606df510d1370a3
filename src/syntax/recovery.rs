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
//! Skipping can unbalance the brackets. The parser notes that in `lost_opener` and `lost_closer`,
//! and then keeps quiet about the brackets that are left without a partner.

use alloc::vec::Vec;

use super::indentation::{self, Line};
use super::{Parser, Receiver, Tag, long_strings};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::Cursor;

const OPENERS: &[u8] = b"{[(";
const CLOSERS: &[u8] = b"}])";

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
    fn can_recover(&self, cursor: &Cursor<'_>) -> bool {
        self.open.is_none_or(|open| indentation::opener_ends_line(cursor, open))
    }

    /// Whether the line that holds `at` is indented no further than the container's opening line,
    /// as the line of its closer would be. That is never so in a root without braces.
    fn is_dedented(&self, cursor: &Cursor<'_>, at: usize) -> bool {
        self.open.is_some_and(|open| Line::at(cursor, at).indent <= Line::at(cursor, open).indent)
    }

    /// Moves the cursor past the faulty text that begins at `start`, and returns whether that text
    /// ends the container. `member` is where the faulty member starts, if the error was in one.
    #[inline(never)]
    fn skip_faulty_lines(
        &self,
        cursor: &mut Cursor<'_>,
        start: usize,
        member: Option<usize>,
    ) -> bool {
        cursor.skip_line();
        indentation::skip_continuation_lines(cursor, Line::at(cursor, start));

        match (self.previous_member, self.open) {
            // After indented members, a faulty line where the closer belongs is taken for it.
            (Some(previous), _) => {
                member.is_some()
                    && !self.is_dedented(cursor, previous)
                    && self.is_dedented(cursor, start)
            }
            // If the first member is faulty and the closer does not match, the opener was probably
            // the mistake, as with `{` for `[`. Every further member would be an error too.
            (None, Some(open)) => indentation::skip_to_mismatched_closer(cursor, open),
            (None, None) => false,
        }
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
        let error = self.cursor.unclosed_bracket(open);
        if !body.can_recover(&self.cursor) {
            return Err(error);
        }

        // Skipped text may have held this container's closer, or the opener of the wrong closer.
        let follows_from_earlier_error =
            self.lost_closer || (self.lost_opener && !self.cursor.at_end());
        if !follows_from_earlier_error {
            self.report_once(error);
        }

        // A closer that is indented less than the opener is left for a container further out.
        let indent_at = |at| Line::at(&self.cursor, at).indent;
        if !self.cursor.at_end() && indent_at(self.cursor.pos) >= indent_at(open) {
            self.bump(Tag::Close, 1);
        }

        self.lost_closer = true;
        self.lost_opener = true;
        self.finish_error_node(self.cursor.pos);
        Ok(())
    }

    /// Reports `error` for a closer at the top level, and skips the rest of its line.
    #[cold]
    pub fn skip_stray_closer(&mut self, error: Error) {
        let start = self.cursor.pos;
        if !self.lost_opener {
            self.report_once(error);
        }
        self.cursor.skip_line();
        self.receiver.token(Tag::Skipped, start..self.cursor.pos);
    }

    /// Reports an error in `body`, and moves to where its next member may start.
    ///
    /// Returns `true` if the skipped text is taken to end the container, and `false` if more
    /// members may follow. A container that cannot recover returns the error, for one around it
    /// to handle.
    ///
    /// `parse_nested` reads the container at the cursor. It is called if the faulty line ends with
    /// an opener, as `server {` does in NESL, so that the errors inside are found too.
    #[cold]
    pub fn recover(
        &mut self,
        body: &mut Body,
        mut error: Error,
        parse_nested: fn(&mut Self) -> Result<()>,
    ) -> Result<bool> {
        if !body.can_recover(&self.cursor) {
            return Err(error);
        }
        let member = body.member.take();
        let start = member.unwrap_or(self.cursor.pos);
        // Past a limit such as that on depth, the nested container would only fail again.
        let mut may_parse_nested = error.kind() != ErrorKind::Limit;

        // The loop runs a second time only if the nested container fails.
        let ends_container = loop {
            self.report_once(error);
            self.path.truncate(body.path_len);
            self.depth = body.depth;

            if self.cursor.at_end() {
                self.end_text_in_error(body, start);
                return Ok(false);
            }
            // The lines of a faulty string are no members, however they are indented.
            if let Some(end) = long_strings::end_of_string_around(&self.cursor, start) {
                self.cursor.pos = end;
                self.cursor.skip_line();
                self.note_text_around_string(start, end);
                break false;
            }
            // The line before lacks something, such as a value, and this line may be fine.
            if indentation::is_at_next_member(&self.cursor, start) {
                break false;
            }

            if may_parse_nested && let Some(opener) = indentation::trailing_opener(&self.cursor) {
                self.cursor.pos = opener;
                self.receiver.token(Tag::Skipped, opener..opener);
                if let Err(nested_error) = parse_nested(self) {
                    error = nested_error;
                    may_parse_nested = false;
                    continue;
                }
            }

            let ends_container = body.skip_faulty_lines(&mut self.cursor, start, member);
            self.note_skipped_text(start, ends_container);
            break ends_container;
        };

        self.finish_error_node(start);
        body.previous_member = body.previous_member.or(member);
        Ok(ends_container)
    }

    /// Ends the parse that began at `start`, and returns its errors. No fix among them touches a
    /// line that may be the inside of a string.
    #[inline]
    pub fn into_errors(mut self, start: Cursor<'de>) -> Vec<Error> {
        if !self.errors.is_empty() {
            long_strings::quiet_errors_in_strings(start, &mut self.errors);
        }
        self.errors
    }

    /// Reports an error, unless the last one was on the same line.
    fn report_once(&mut self, error: Error) {
        let at = error.span().map_or(self.cursor.pos, |span| span.start);
        let at = at.min(self.cursor.text.len());

        // An error can point to an earlier line, such as that of a bracket that is never closed.
        let is_on_other_line = at > self.quiet_until || self.cursor.line_end(at) < self.quiet_until;
        if self.errors.is_empty() || is_on_other_line {
            self.quiet_until = self.cursor.line_end(at);
            self.report(error);
        }
    }

    /// Ends a faulty member that runs from `start` to the end of the text.
    fn end_text_in_error(&mut self, body: &Body, start: usize) {
        // The container's closer is not missed if the member stands in its place, runs over
        // several lines, or has an opener that may have taken it.
        self.lost_closer |= body.is_dedented(&self.cursor, start)
            || self.cursor.pos > self.quiet_until
            || count_brackets(&self.cursor.text[start..], OPENERS) > 0;
        self.finish_error_node(start);
    }

    /// Sends the [`Tag::Error`] node that runs from `start` to the cursor.
    #[inline(never)]
    fn finish_error_node(&mut self, start: usize) {
        self.finish_node(Tag::Error, start);
    }

    /// Notes which later errors would only follow from skipping the member at `start`, which holds
    /// a string that ends at `string_end`. Brackets inside the string are text, and do not count.
    fn note_text_around_string(&mut self, start: usize, string_end: usize) {
        let first_line = &self.cursor.text[start..self.cursor.line_end(start)];
        let last_line = &self.cursor.text[string_end..self.cursor.pos];
        let openers = count_brackets(first_line, b"{[") + count_brackets(last_line, b"{[");
        let closers = count_brackets(first_line, b"}]") + count_brackets(last_line, b"}]");
        self.lost_opener |= openers > closers;
        self.lost_closer |= closers > openers;
    }

    /// Notes which later errors would only follow from skipping the text from `start` to the cursor.
    fn note_skipped_text(&mut self, start: usize, ends_container: bool) {
        let skipped = &self.cursor.text[start..self.cursor.pos];
        let openers = count_brackets(skipped, OPENERS);
        let closers = count_brackets(skipped, CLOSERS);
        self.lost_opener |= openers > closers || ends_container;
        self.lost_closer |= closers > openers || ends_container;

        // The closer's line may have held a separator too, which the next line would now lack.
        if ends_container && let Some(next) = Line::after(&self.cursor, self.cursor.pos) {
            self.quiet_until = next.content_start;
        }
    }
}

#[inline(never)]
fn count_brackets(text: &str, brackets: &[u8]) -> usize {
    text.bytes().filter(|byte| brackets.contains(byte)).count()
}
