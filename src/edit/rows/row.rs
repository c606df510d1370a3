//! One member of a list, with the text around it that is its own or belongs to its place.

use alloc::{borrow::Cow, string::String};
use core::iter;

use crate::edit::Site;
use crate::edit::comments::is_directive;
use crate::scan;
use crate::syntax::{Node, Tag};

#[derive(Clone)]
pub(in crate::edit) enum Content<'s> {
    Old(Node<'s>),
    New(String),
}

/// The fields are in the order of the text, and together they are all of it.
#[derive(Clone)]
pub(in crate::edit) struct Row<'s> {
    /// Blank lines, and comments that are about no one member.
    pub(super) lead: Cow<'s, str>,
    /// The lines of comments right above it.
    pub above: &'s str,
    /// Its indentation, or else what stands before it on its line.
    pub(super) margin: Cow<'s, str>,
    pub(super) content: Content<'s>,
    /// Up to the separator, if one follows on the line.
    pub(super) separator: &'s str,
    /// Up to the end of a comment that ends the line.
    pub beside: &'s str,
    /// The rest of the line, if it is the last member on it.
    pub(super) end: &'s str,
    pub(super) shape: Shape,
    /// The margin has the separator from the member before.
    pub(super) is_parted: bool,
    /// Its place in the old list.
    pub(super) index: Option<usize>,
}

/// How a member stands on its line.
#[derive(Clone, Copy)]
pub(in crate::edit) struct Shape {
    pub starts_line: bool,
    pub ends_line: bool,
    /// No other member comes before it on the line.
    pub(super) is_first: bool,
}

impl Shape {
    pub fn is_alone(self) -> bool {
        self.is_first && self.ends_line
    }
}

fn has_newline(space: Node<'_>) -> bool {
    space.tag() == Tag::Whitespace
        && space.syntax.cursor.within(space.span()).line_end(space.start()) < space.end()
}

impl<'s> Row<'s> {
    /// The row of a member. Its lead is left to the caller, and its margin too unless it starts a line.
    pub fn of(member: Node<'s>) -> Self {
        let (cursor, text) = (member.cursor(), member.syntax.cursor.text);
        let (mut separator, mut beside, mut line_end) = (member.end(), member.end(), None);
        let mut after = member.later_siblings().filter(|next| next.tag() != Tag::Missing);
        let ends_line = loop {
            match after.next() {
                Some(next) if has_newline(next) => line_end = Some(cursor.line_end(next.start())),
                Some(next) if next.tag() == Tag::Separator && separator == member.end() => {
                    (separator, beside) = (next.end(), next.end())
                }
                Some(next) if next.tag() == Tag::Comment => beside = next.end(),
                Some(next) if next.tag() == Tag::Whitespace => {}
                None => line_end = Some(member.parent().map_or(text.len(), Node::end)),
                _ => break false,
            }
            if line_end.is_some() {
                break true;
            }
        };
        let (beside, end) =
            line_end.map_or((separator, separator), |end| (beside, end + cursor.newline_len(end)));
        let starts_line = cursor.starts_line(member.start());
        let line = if starts_line { cursor.line_start(member.start()) } else { member.start() };
        let (mut above, mut before) = (line, member.syntax.token_at(line.saturating_sub(1)));
        let is_directly_above = |comment: &Node<'_>, line: usize| {
            let end = cursor.line_end(comment.end());
            comment.tag() == Tag::Comment
                && cursor.starts_line(comment.start())
                && end + cursor.newline_len(end) == line
                && !is_directive(comment.text())
        };
        while starts_line
            && above > 0
            && let Some(comment) =
                before.token_before().filter(|comment| is_directly_above(comment, above))
        {
            (above, before) =
                (cursor.line_start(comment.start()), comment.token_before().unwrap_or(comment));
        }
        let earlier =
            iter::successors(member.syntax.token_at(member.start()).token_before(), |token| {
                token.token_before()
            });
        let mut on_line =
            earlier.take_while(|&token| !starts_line && !has_newline(token)).filter(|token| {
                !matches!(token.tag(), Tag::Whitespace | Tag::Comment | Tag::Separator)
            });
        let is_first = on_line.next().is_none_or(|token| token.tag() == Tag::Open);
        Self {
            lead: "".into(),
            above: &text[above..line],
            margin: text[line..member.start()].into(),
            content: Content::Old(member),
            separator: &text[member.end()..separator],
            beside: &text[separator..beside],
            end: &text[beside..end],
            shape: Shape { starts_line, ends_line, is_first },
            is_parted: false,
            index: None,
        }
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub(super) fn new(text: String, margin: Cow<'s, str>, shape: Shape, end: &'s str) -> Self {
        Self {
            lead: "".into(),
            above: "",
            margin,
            content: Content::New(text),
            separator: "",
            beside: "",
            end,
            shape,
            is_parted: false,
            index: None,
        }
    }
}

pub(in crate::edit) fn has_tag(node: Node<'_>, tag: Tag) -> bool {
    node.tag() == tag || node.children().any(|child| has_tag(child, tag))
}

/// Whether there are comments in a member, or of its own around it.
pub(in crate::edit) fn has_comments(site: Site<'_>) -> bool {
    let row = site.slot().map(Row::of);
    has_tag(site.node, Tag::Comment)
        || row.is_some_and(|row| {
            !row.above.is_empty() || (row.shape.is_alone() && !scan::trim(row.beside).is_empty())
        })
}
