//! Going on after a syntax error, so that one mistake gives one error.
//!
//! The faulty line is skipped. What else belongs to it is told by indentation, which therefore
//! changes which further errors are found, but never whether a text is valid.

use super::{Parser, Receiver, Tag};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::{Cursor, is_blank};

/// A container whose members are being read.
pub(crate) struct Body {
    /// Where its opener is. The root has none.
    pub open: Option<usize>,
    /// Where the member being read starts, and the one before it.
    member: Option<usize>,
    previous: Option<usize>,
    /// The parser's own, to return to.
    depth: usize,
    steps: usize,
}

impl Body {
    #[inline(always)]
    pub fn starts_member(&mut self, at: usize) {
        self.member = Some(at);
    }

    #[inline(always)]
    pub fn ends_member(&mut self) {
        self.previous = self.member.take().or(self.previous);
    }
}

/// A line that is not blank.
#[derive(Clone, Copy)]
struct Line {
    indent: usize,
    /// Its first character after the indentation, and where that is.
    first: u8,
    start: usize,
}

impl Line {
    #[inline(never)]
    fn at(cursor: &Cursor<'_>, at: usize) -> Self {
        let margin = cursor.line_start(at);
        let indent = cursor.bytes()[margin..].iter().take_while(|&&byte| is_blank(byte)).count();
        Self { indent, first: cursor.byte(margin + indent), start: margin + indent }
    }

    /// The line after the one that holds `at`, but for comments.
    #[inline(never)]
    fn after(cursor: &Cursor<'_>, at: usize) -> Option<Self> {
        let mut cursor = cursor.at(at);
        loop {
            cursor.skip_line();
            cursor.eat_newline().then_some(())?;
            let margin = cursor.pos;
            cursor.skip_blanks();
            if !cursor.at_line_end() && !cursor.starts_with("#") && !cursor.starts_with("//") {
                let (indent, first) = (cursor.pos - margin, cursor.peek());
                return Some(Self { indent, first, start: cursor.pos });
            }
        }
    }

    fn closes(self) -> bool {
        matches!(self.first, b')' | b']' | b'}')
    }
}

#[inline(never)]
fn count(text: &str, brackets: &[u8; 3]) -> usize {
    text.bytes().filter(|byte| brackets.contains(byte)).count()
}

fn closer_of(opener: u8) -> u8 {
    if opener == b'(' { b')' } else { opener + 2 }
}

impl<'de, R: Receiver<'de>, State> Parser<'_, 'de, R, State> {
    #[inline(always)]
    pub fn begin_body(&self, open: Option<usize>) -> Body {
        Body { open, member: None, previous: None, depth: self.depth, steps: self.path.len() }
    }

    /// Reports the first error of a line.
    fn report_once(&mut self, error: Error) {
        let at =
            error.span().map_or(self.cursor.pos, |span| span.start).min(self.cursor.text.len());
        if self.errors.is_empty()
            || at > self.quiet_until
            || self.cursor.line_end(at) < self.quiet_until
        {
            self.quiet_until = self.cursor.line_end(at);
            self.report(error);
        }
    }

    /// For the end of the text or a wrong closer, where the closer of `body` should be.
    #[cold]
    pub fn unclosed(&mut self, body: &Body, open: usize) -> Result<()> {
        let error = self.cursor.unclosed_bracket(open);
        if !has_lines(&self.cursor, body) {
            return Err(error);
        }
        if !self.lost_closer && (self.cursor.at_end() || !self.lost_opener) {
            self.report_once(error);
        }
        if !self.cursor.at_end()
            && Line::at(&self.cursor, self.cursor.pos).indent >= Line::at(&self.cursor, open).indent
        {
            self.bump(Tag::Close, 1);
        }
        (self.lost_closer, self.lost_opener) = (true, true);
        self.finish_node(Tag::Error, self.cursor.pos);
        Ok(())
    }

    /// For a closer at the top level.
    #[cold]
    pub fn stray_closer(&mut self, error: Error) {
        let start = self.cursor.pos;
        if !self.lost_opener {
            self.report_once(error);
        }
        self.cursor.skip_line();
        self.receiver.token(Tag::Skipped, start..self.cursor.pos);
    }

    /// Reports an error in `body`, and moves to where its next member may start. `nested` reads the
    /// container at the cursor. Says whether the faulty line is taken for the closer of `body`.
    #[cold]
    pub fn recover(
        &mut self,
        body: &mut Body,
        mut error: Error,
        nested: fn(&mut Self) -> Result<()>,
    ) -> Result<bool> {
        if !has_lines(&self.cursor, body) {
            return Err(error);
        }
        let (failed_at, member) = (self.cursor.pos, body.member.take());
        let start = member.unwrap_or(failed_at);
        let mut parses_nested = error.kind() != ErrorKind::Limit;
        loop {
            self.report_once(error);
            self.path.truncate(body.steps);
            self.depth = body.depth;
            if self.cursor.at_end() {
                let is_in_line = |open| {
                    Line::at(&self.cursor, start).indent <= Line::at(&self.cursor, open).indent
                };
                self.lost_closer |= body.open.is_some_and(is_in_line)
                    || self.cursor.pos > self.quiet_until
                    || count(&self.cursor.text[start..], b"{[(") > 0;
                self.finish_node(Tag::Error, start);
                return Ok(false);
            }
            let line = Line::at(&self.cursor, self.cursor.pos);
            // The line before lacks something, and this one may be fine.
            let is_next = line.start == self.cursor.pos && line.start > start && !line.closes();
            if is_next && line.indent <= Line::at(&self.cursor, start).indent && line.first != b'|'
            {
                self.finish_node(Tag::Error, start);
                body.previous = body.previous.or(member);
                return Ok(false);
            }
            match last_opener(&self.cursor).filter(|_| parses_nested).map(|opener| {
                self.cursor.pos = opener;
                self.receiver.token(Tag::Skipped, opener..opener);
                nested(self)
            }) {
                Some(Err(inner)) => (error, parses_nested) = (inner, false),
                _ => break,
            }
        }
        self.cursor.skip_line();
        let line = Line::at(&self.cursor, start);
        let opener = body.open.map(|open| (Line::at(&self.cursor, open), self.cursor.byte(open)));
        let is_indented = |at: usize| {
            opener.is_some_and(|(opener, _)| Line::at(&self.cursor, at).indent > opener.indent)
        };
        let mut closes =
            member.is_some() && body.previous.is_some_and(is_indented) && !is_indented(start);
        skip_deeper(&mut self.cursor, line, None);
        if let (Some((opener, bracket)), None) = (opener, body.previous) {
            closes |= skip_deeper(&mut self.cursor, opener, Some(closer_of(bracket)));
        }
        let skipped = &self.cursor.text[start..self.cursor.pos];
        let (openers, closers) = (count(skipped, b"{[("), count(skipped, b"}])"));
        if closes {
            // A separator may have been on that line too.
            self.quiet_until = Line::after(&self.cursor, self.cursor.pos)
                .map_or(self.quiet_until, |next| next.start);
        }
        self.lost_opener |= openers > closers || closes;
        self.lost_closer |= closers > openers || closes;
        self.finish_node(Tag::Error, start);
        body.previous = body.previous.or(member);
        Ok(closes)
    }
}

// These are no methods of the parser, which is compiled once for each format.

/// Whether a container is one that recovers: the root, or one whose opener ends its line.
#[inline(never)]
fn has_lines(cursor: &Cursor<'_>, body: &Body) -> bool {
    body.open.is_none_or(|open| {
        let mut after = cursor.at(open + 1);
        after.skip_blanks();
        after.at_line_end() || after.starts_with("#") || after.starts_with("/")
    })
}

/// The bracket that ends the rest of the line, if the next line bears out that it is an opener.
#[inline(never)]
fn last_opener(cursor: &Cursor<'_>) -> Option<usize> {
    let rest = &cursor.text[cursor.pos..cursor.line_end(cursor.pos)];
    let code = rest
        [..[" //", " #"].iter().filter_map(|mark| rest.find(mark)).min().unwrap_or(rest.len())]
        .trim_end();
    let (indent, next) = (Line::at(cursor, cursor.pos).indent, Line::after(cursor, cursor.pos)?);
    (code.ends_with(['{', '['])
        && (next.indent > indent || (next.indent == indent && next.closes())))
    .then(|| cursor.pos + code.len() - 1)
}

/// Skips the lines that are indented more than `outer`, and a closer in line with it. With
/// `unless`, it does so only if there is such a closer and it is another one.
#[inline(never)]
fn skip_deeper(cursor: &mut Cursor<'_>, outer: Line, unless: Option<u8>) -> bool {
    let mut last = None;
    let is_inside = |line: Line| line.indent > outer.indent || line.first == b'|';
    let next = core::iter::successors(Line::after(cursor, cursor.pos), |line| {
        Line::after(cursor, line.start)
    })
    .find(|&line| {
        last = Some(line).filter(|&line| is_inside(line)).or(last);
        !is_inside(line)
    });
    let has_body =
        last.is_some() || unless.is_some() || Line::at(cursor, cursor.pos).indent > outer.indent;
    let ends_string = |line: &Line| line.first == b')' && unless.is_none();
    let closer = next.filter(|line| {
        line.closes() && line.indent == outer.indent && (has_body || ends_string(line))
    });
    let end = match unless {
        Some(own) => closer.filter(|line| line.first != own),
        None => closer.or(last),
    };
    end.map(|line| cursor.pos = cursor.line_end(line.start)).is_some()
}
