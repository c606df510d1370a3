//! How one list separates its members, so that new joints look like its old ones.

use alloc::borrow::Cow;

use super::Row;
use super::gap::Gap;
use super::joint::{Joint, Leading, is_blank};
use crate::edit::comments::CommentStyle;
use crate::syntax::{Node, Tag};

/// What the format and the rest of the text suggest, for whatever a list does not show itself.
pub(in crate::edit) struct Conventions<'a> {
    pub comments: Option<&'a CommentStyle>,
    /// The separator of members that share a line, or `None` if they cannot.
    pub inline_separator: Option<&'static str>,
    /// The separator of members that have a line each.
    pub line_separator: &'static str,
    /// Whether the last member has a separator too.
    pub has_final_separator: bool,
    /// The indentation of the line on which the list starts.
    pub outer_margin: &'a str,
    /// One level of indentation.
    pub unit: &'a str,
    pub newline: &'static str,
}

pub(super) struct Style<'s> {
    /// The separator between members on one line, or `None` if they cannot share one.
    pub inline: Option<&'s str>,
    /// The blanks after that separator.
    inline_margin: Cow<'s, str>,
    /// The separator between members on different lines.
    between_lines: &'s str,
    /// In a list whose separators start their lines, one of them with the blanks after it.
    leading: Leading<'s>,
    /// The indentation of a member's line.
    pub line_margin: Cow<'s, str>,
    has_final_separator: bool,
}

impl<'s> Style<'s> {
    pub fn of(list: Node<'s>, conventions: &Conventions<'_>) -> Self {
        let examples = Examples::of(list, conventions.comments);
        let own = list.child(Tag::Separator).map(Node::text);
        let has_final_separator = match &examples.closing {
            Some(joint) => !joint.separator().is_empty(),
            None => conventions.has_final_separator,
        };

        let between_lines = match &examples.between_lines {
            Some(joint) => joint.separator(),
            // In `{ a: 1, b: 2 }`, commas say nothing about what a line break needs.
            None if conventions.line_separator.is_empty() && !has_final_separator => "",
            None => own.unwrap_or(conventions.line_separator),
        };
        let line_margin = match (&examples.between_lines, &examples.opening) {
            (Some(joint), _) => joint.margin.clone(),
            (None, opening) if opening.breaks_line && !opening.is_closing => opening.margin.clone(),
            _ if list.tag() == Tag::Entries => Cow::Borrowed(""),
            _ => Cow::Owned([conventions.outer_margin, conventions.unit].concat()),
        };
        let inline_margin = match &examples.inline {
            Some(joint) => joint.margin.clone(),
            None => Cow::Borrowed(" "),
        };
        Self {
            inline: conventions.inline_separator.map(|usual| own.unwrap_or(usual)),
            inline_margin,
            between_lines,
            leading: examples
                .between_lines
                .as_ref()
                .map_or(Leading::default(), |joint| joint.leading),
            line_margin,
            has_final_separator,
        }
    }

    /// A joint between an old member and a new one beside it. `row` is the old member's, and `left`
    /// is the joint before that member.
    pub fn fresh_joint(
        &self,
        row: &Row<'_>,
        left: &Joint<'s>,
        conventions: &Conventions<'_>,
    ) -> Joint<'s> {
        let mut joint = Joint { is_changed: true, ..Joint::default() };
        if !row.wants_own_line && self.inline.is_some() {
            joint.margin = self.inline_margin.clone();
            return joint;
        }
        let has_own_margin =
            row.starts_line && left.breaks_line && self.leading.separator.is_empty();
        let margin = if has_own_margin { &left.margin } else { &self.line_margin };
        joint.line_end = Cow::Borrowed(conventions.newline);
        joint.margin = margin.clone();
        joint.leading = self.leading;
        joint.breaks_line = true;
        joint
    }

    /// Leaves a joint with the one separator that it needs, or with none. The only item of a tuple
    /// needs one, since `(a)` is no tuple.
    pub fn fix_separator(&self, joint: &mut Joint<'s>, is_lone_tuple_item: bool) {
        let is_wanted = match (joint.is_opening, joint.is_closing) {
            (true, _) => false,
            (false, true) => self.has_final_separator || is_lone_tuple_item,
            (false, false) => true,
        };
        if !is_wanted {
            joint.trailing = "";
            joint.leading.separator = "";
        } else if !joint.leading.separator.is_empty() {
            joint.trailing = "";
        } else if joint.trailing.is_empty() {
            let between_members = joint.breaks_line && !joint.is_closing;
            joint.trailing = match self.inline {
                Some(separator) if !between_members => separator,
                _ => self.between_lines,
            };
        }
    }
}

/// The first joint of each kind in a list.
struct Examples<'s> {
    opening: Joint<'s>,
    inline: Option<Joint<'s>>,
    between_lines: Option<Joint<'s>>,
    /// The joint after the last member.
    closing: Option<Joint<'s>>,
}

impl<'s> Examples<'s> {
    fn of(list: Node<'s>, comments: Option<&CommentStyle>) -> Self {
        let opening = Gap::opening(list, comments).joint;
        let mut examples = Self { opening, inline: None, between_lines: None, closing: None };
        for member in list.members() {
            let joint = Gap::after(member, comments).joint;
            if joint.is_closing {
                examples.closing = Some(joint);
            } else if joint.breaks_line && examples.between_lines.is_none() {
                examples.between_lines = Some(joint);
            } else if !joint.breaks_line && is_blank(&joint.margin) && examples.inline.is_none() {
                examples.inline = Some(joint);
            }
        }
        examples
    }
}
