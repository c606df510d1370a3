//! One member of a list, with the comments that are its own.

use alloc::{string::String, vec::Vec};

use super::gap::Gap;
use crate::edit::comments::CommentStyle;
use crate::scan::range_in;
use crate::syntax::{Node, Tag};

/// The comments of a member, with the blanks around them, in the order of the text. They move and
/// go with the member. [`Gap`] shows where each kind stands.
#[derive(Clone, Copy, Default)]
pub(in crate::edit) struct Row<'s> {
    pub above: &'s str,
    pub before_separator: &'s str,
    pub before: &'s str,
    pub after: &'s str,
    pub beside: &'s str,
    /// Whether only blanks, comments and a separator stand before the member on its line.
    pub starts_line: bool,
    /// Whether no other member shares its first or last line, and no closer follows it there.
    pub is_alone: bool,
    /// Whether a member that is added next to it should get a line of its own.
    pub wants_own_line: bool,
}

impl<'s> Row<'s> {
    /// The row of `member`, which must be a member of a list.
    pub fn of(member: Node<'s>, style: Option<&CommentStyle>) -> Self {
        Self::between(&Gap::before(member, style), &Gap::after(member, style))
    }

    pub(super) fn between(left: &Gap<'s>, right: &Gap<'s>) -> Self {
        let starts_line = left.joint.breaks_line;
        let is_alone = (starts_line || left.joint.is_opening) && right.joint.breaks_line;
        Self {
            above: left.above,
            before_separator: left.before_separator,
            before: left.before,
            after: right.after,
            beside: if is_alone { right.beside } else { "" },
            starts_line,
            is_alone,
            wants_own_line: is_alone || (starts_line && right.joint.is_closing),
        }
    }

    /// The comments that share a line with the member.
    pub fn inline_parts(&self) -> [&'s str; 4] {
        [self.before_separator, self.before, self.after, self.beside]
    }

    /// The comment tokens above `member`, whose row this is.
    pub fn comments_above(&self, member: Node<'s>) -> Vec<Node<'s>> {
        let mut comments = Vec::new();
        collect_comments(member, self.above, &mut comments);
        comments
    }

    /// The comment tokens that share a line with `member`, whose row this is.
    pub fn comments_inline(&self, member: Node<'s>) -> Vec<Node<'s>> {
        let mut comments = Vec::new();
        for part in self.inline_parts() {
            collect_comments(member, part, &mut comments);
        }
        comments
    }

    pub fn has_comments(&self) -> bool {
        !self.above.is_empty() || self.inline_parts().iter().any(|part| !part.is_empty())
    }
}

/// Appends the comment tokens in `part`, which is a slice of a gap next to `member`.
fn collect_comments<'s>(member: Node<'s>, part: &str, comments: &mut Vec<Node<'s>>) {
    if part.is_empty() {
        return;
    }
    let span = range_in(member.syntax.cursor.text, part);
    let mut next = Some(member.syntax.token_at(span.start));
    while let Some(token) = next
        && token.start() < span.end
    {
        if token.tag() == Tag::Comment {
            comments.push(token);
        }
        next = token.later_siblings().next();
    }
}

/// A member that the list does not have yet.
#[derive(Clone, Default)]
pub(in crate::edit) struct NewRow {
    /// Whole lines of comments, with their indentation.
    pub above: String,
    pub text: String,
    /// A comment for the end of its line, with a blank before it.
    pub beside: String,
}
