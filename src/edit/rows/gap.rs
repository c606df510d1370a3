//! Splits the text between two members of a list into what belongs to each, and to neither.
//!
//! ```text
//! 1 /* after */, // beside      the first line belongs to the member before
//!
//! // lead                       these lines belong to the place
//!
//! // above                      from here on, comments belong to the member that follows
//! /* before */ 2
//! ```
//!
//! All of this goes by tokens, so a comma inside a comment is never taken for a separator.

use alloc::{borrow::Cow, string::String};
use core::ops::Range;

use super::joint::{Joint, Leading};
use crate::edit::comments::CommentStyle;
use crate::syntax::{Node, Tag};

/// The text between two members, or between a member and an end of its list.
pub(super) struct Gap<'s> {
    /// Comments that follow the member before, and come before its separator.
    pub after: &'s str,
    /// The comments that end the first line. They are about the member before if it is alone on
    /// that line, and else about the line.
    pub beside: &'s str,
    pub joint: Joint<'s>,
    /// The lines of comments directly above the next member.
    pub above: &'s str,
    /// Comments before a separator that starts the next member's line.
    pub before_separator: &'s str,
    /// Comments between the separator and the next member, on that member's line.
    pub before: &'s str,
}

fn is_between_members(token: Node<'_>) -> bool {
    matches!(token.tag(), Tag::Whitespace | Tag::Comment | Tag::Separator | Tag::Missing)
}

impl<'s> Gap<'s> {
    /// Where the comments start that belong to the next member, if they are at `start`. A closer
    /// owns none.
    fn start_of_owned(&self, start: Option<usize>) -> Option<usize> {
        if self.joint.is_closing { None } else { start }
    }

    /// The gap at the start of `list`.
    pub fn opening(list: Node<'s>, style: Option<&CommentStyle>) -> Self {
        match list.children().next() {
            Some(opener) if opener.tag() == Tag::Open => Self::after(opener, style),
            first => Scanner::new(list, list.start(), true, style).scan(first),
        }
    }

    /// The gap after a member or an opener.
    pub fn after(node: Node<'s>, style: Option<&CommentStyle>) -> Self {
        let list = node.parent().unwrap_or(node);
        let is_opening = node.tag() == Tag::Open;
        Scanner::new(list, node.end(), is_opening, style).scan(node.later_siblings().next())
    }

    /// The gap before a member.
    pub fn before(member: Node<'s>, style: Option<&CommentStyle>) -> Self {
        let list = member.parent().unwrap_or(member);
        let mut first = member;
        let mut previous = member.syntax.token_at(member.start()).token_before();
        while let Some(token) = previous
            && token.parent() == Some(list)
            && is_between_members(token)
        {
            first = token;
            previous = token.token_before();
        }

        let is_opening = previous.is_none_or(|token| {
            token.start() < list.start()
                || (token.tag() == Tag::Open && token.parent() == Some(list))
        });
        Scanner::new(list, first.start(), is_opening, style).scan(Some(first))
    }
}

/// Where the tokens of one line of a gap are. Offsets count from the start of the text.
#[derive(Clone, Default)]
struct Line {
    start: usize,
    /// The first separator.
    separator: Option<Range<usize>>,
    /// The comments before that separator, or all of them if there is none.
    early_comments: Option<Range<usize>>,
    /// The end of the block comments with which `early_comments` start.
    block_comments_end: Option<usize>,
    /// The start of the first comment after the separator.
    late_comment: Option<usize>,
    /// The end of the last comment or separator.
    content_end: usize,
    has_directive: bool,
}

impl Line {
    fn at(start: usize) -> Self {
        Self { start, content_end: start, ..Self::default() }
    }

    fn add(&mut self, token: Node<'_>, style: Option<&CommentStyle>) {
        self.content_end = token.end();
        if token.tag() == Tag::Separator {
            self.separator.get_or_insert(token.span());
            return;
        }
        self.has_directive |= style.is_some_and(|style| style.is_directive(token.text()));
        if self.separator.is_some() {
            self.late_comment.get_or_insert(token.start());
            return;
        }
        self.early_comments.get_or_insert(token.span()).end = token.end();
        if style.is_some_and(|style| style.is_block(token.text())) {
            self.block_comments_end = Some(token.end());
        }
    }

    /// Whether the line can be part of the comments above a member.
    fn is_comment(&self) -> bool {
        self.early_comments.is_some() && self.separator.is_none() && !self.has_directive
    }
}

/// Passes over the tokens of one gap, line by line.
struct Scanner<'s, 'c> {
    list: Node<'s>,
    style: Option<&'c CommentStyle>,
    is_opening: bool,
    /// The rest of the line on which the gap starts, and where the next line starts. A gap that
    /// starts a list without brackets has an empty one.
    first_line: Option<(Line, usize)>,
    /// The line being read.
    line: Line,
    /// Where the run of comment lines starts that ends with the last complete line.
    comment_run: Option<usize>,
    /// The first separator that has a line without a member.
    stray_separator: Option<Range<usize>>,
}

impl<'s, 'c> Scanner<'s, 'c> {
    fn new(
        list: Node<'s>,
        start: usize,
        is_opening: bool,
        style: Option<&'c CommentStyle>,
    ) -> Self {
        let starts_text = is_opening && list.tag() == Tag::Entries;
        Self {
            list,
            style,
            is_opening,
            first_line: starts_text.then(|| (Line::at(start), start)),
            line: Line::at(start),
            comment_run: None,
            stray_separator: None,
        }
    }

    fn text(&self, span: Range<usize>) -> &'s str {
        &self.list.syntax.cursor.text[span]
    }

    /// Reads from the child `next` of the list up to a member or the list's end.
    fn scan(mut self, mut next: Option<Node<'s>>) -> Gap<'s> {
        let mut end = self.line.start;
        while let Some(token) = next
            && is_between_members(token)
        {
            match token.tag() {
                Tag::Whitespace => self.whitespace(token),
                Tag::Missing => {}
                _ => self.line.add(token, self.style),
            }
            end = token.end();
            next = token.later_siblings().next();
        }

        let is_closing = !next.is_some_and(|node| node.tag().is_member());
        // The end of a text ends a line.
        if is_closing && self.list.tag() == Tag::Entries && self.first_line.is_none() {
            self.end_line(end);
        }
        let mut gap = Gap {
            after: "",
            beside: "",
            joint: Joint { is_opening: self.is_opening, is_closing, ..Joint::default() },
            above: "",
            before_separator: "",
            before: "",
        };
        match self.first_line.take() {
            Some((first_line, next_line)) => {
                self.split_first_line(&first_line, next_line, &mut gap);
                self.split_later_lines(next_line, end, &mut gap);
            }
            None => self.split_only_line(end, &mut gap),
        }
        gap
    }

    fn whitespace(&mut self, token: Node<'s>) {
        let cursor = token.syntax.cursor.within(token.span());
        let mut at = cursor.line_end(token.start());
        while at < token.end() {
            let next_line = at + cursor.newline_len(at);
            self.end_line(next_line);
            at = cursor.line_end(next_line);
        }
    }

    fn end_line(&mut self, next_line: usize) {
        let line = core::mem::replace(&mut self.line, Line::at(next_line));
        if self.first_line.is_none() {
            self.first_line = Some((line, next_line));
        } else if line.is_comment() {
            self.comment_run.get_or_insert(line.start);
        } else {
            self.comment_run = None;
            self.stray_separator = self.stray_separator.take().or(line.separator);
        }
    }

    /// Takes the comments and the separator that follow the member before, and returns their end.
    fn split_trailing(&self, line: &Line, gap: &mut Gap<'s>) -> usize {
        if self.is_opening {
            return line.start;
        }
        let comments_end = match &line.separator {
            Some(_) => line.early_comments.as_ref().map(|comments| comments.end),
            None => line.block_comments_end,
        };
        let comments_end = comments_end.unwrap_or(line.start);
        let end = line.separator.as_ref().map_or(comments_end, |separator| separator.end);
        gap.after = self.text(line.start..comments_end);
        gap.joint.trailing = self.text(comments_end..end);
        end
    }

    /// Splits a gap that has no line break, such as the one in `1 /* a */, /* b */ 2`.
    fn split_only_line(&self, end: usize, gap: &mut Gap<'s>) {
        let start = self.split_trailing(&self.line, gap);
        let comments = match &self.line.early_comments {
            Some(comments) if self.is_opening => Some(comments.start),
            _ => self.line.late_comment,
        };
        let margin_end = gap.start_of_owned(comments).unwrap_or(end);
        gap.joint.margin = Cow::Borrowed(self.text(start..margin_end));
        gap.before = self.text(margin_end..end);
    }

    fn split_first_line(&self, line: &Line, next_line: usize, gap: &mut Gap<'s>) {
        let start = self.split_trailing(line, gap);
        gap.beside = self.text(start..line.content_end);
        gap.joint.line_end = Cow::Borrowed(self.text(line.content_end..next_line));
        gap.joint.breaks_line = true;
    }

    fn split_later_lines(&self, start: usize, end: usize, gap: &mut Gap<'s>) {
        let line = &self.line;
        let lead_end = gap.start_of_owned(self.comment_run).unwrap_or(line.start);
        gap.joint.lead = Cow::Borrowed(self.text(start..lead_end));
        gap.above = self.text(lead_end..line.start);
        if let Some(separator) = self.stray_separator.clone() {
            let lead = self.without_separator(start..lead_end, separator.clone());
            gap.joint.stray = Some((self.text(separator), lead));
        }

        let comments_start = line.early_comments.as_ref().map(|comments| comments.start);
        let comments_start = gap.start_of_owned(comments_start);
        let Some(separator) = &line.separator else {
            let margin_end = comments_start.unwrap_or(end);
            gap.joint.margin = Cow::Borrowed(self.text(line.start..margin_end));
            gap.before = self.text(margin_end..end);
            return;
        };
        let margin_end = comments_start.unwrap_or(separator.start);
        let leading_end = gap.start_of_owned(line.late_comment).unwrap_or(end);
        gap.joint.margin = Cow::Borrowed(self.text(line.start..margin_end));
        gap.before_separator = self.text(margin_end..separator.start);
        gap.joint.leading = Leading {
            separator: self.text(separator.clone()),
            blanks: self.text(separator.end..leading_end),
        };
        gap.before = self.text(leading_end..end);
    }

    /// The lines at `span` without a separator, and without its line if nothing else is on it.
    fn without_separator(&self, span: Range<usize>, separator: Range<usize>) -> String {
        let cursor = self.list.syntax.cursor.within(span.clone());
        let mut before = self.text(span.start..separator.start);
        let mut after = cursor.at(separator.end);
        after.skip_blanks();
        if cursor.starts_line(separator.start) && after.eat_newline() {
            before = before.trim_end_matches([' ', '\t']);
        }
        [before, after.rest()].concat()
    }
}
