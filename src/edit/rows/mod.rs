//! Prints a list whose members are added, removed or moved.
//!
//! A list is a chain of members with joints between them. A member owns its comments ([`Row`]). A
//! joint owns the separator, the line breaks and the comments that are about no one member:
//!
//! ```text
//! [   1 /* one */   ,␣   2 /* two */   ,␣   3   ]
//!     member      joint  member      joint
//! ```
//!
//! Moving members leaves the joints where they are. Removing one merges the joints on its sides,
//! and adding one needs a new joint in the style of the others. The list is printed as it is read,
//! so even a very long one takes no memory.

mod gap;
mod joint;
mod row;
mod style;
#[cfg(test)]
mod tests;

use alloc::{borrow::Cow, string::String, vec, vec::Vec};

pub(super) use row::{NewRow, Row};
pub(super) use style::Conventions;

use super::output::Output;
use crate::syntax::{Id, Node, Tag};
use gap::Gap;
use joint::{Joint, Removal};
use style::Style;

/// Which comments of a removed member stay, on lines of their own.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Keep {
    All,
    Above,
    Nothing,
}

/// What happens to a list as a whole.
#[derive(Default)]
pub(super) struct ListEdit {
    /// For each place, the member that is to stand there. It is empty if no member moves.
    order: Vec<Id>,
    /// The members that are added at the end.
    pub appended: Vec<NewRow>,
}

impl ListEdit {
    /// Lets some members of `list` take each other's places, so that they stand in this order.
    pub fn reorder(&mut self, list: Node<'_>, members: &[Id]) {
        if self.order.is_empty() {
            for member in list.members() {
                self.order.push(member.id);
            }
        }
        let mut is_moving = vec![false; self.order.len()];
        for &id in members {
            is_moving[Node { id, ..list }.position()] = true;
        }
        let mut members = members.iter();
        for place in &mut self.order {
            if is_moving[Node { id: *place, ..list }.position()]
                && let Some(&member) = members.next()
            {
                *place = member;
            }
        }
    }
}

/// What happens to one member of a list, and next to it. All of this moves with the member.
#[derive(Default)]
pub(super) struct RowEdit {
    pub removal: Option<Keep>,
    /// A new member that takes over this one's place and comments. It overrules `removal`.
    pub substitute: Option<NewRow>,
    /// Whole lines of comments that are added to those above it.
    pub more_above: String,
    pub before: Vec<NewRow>,
    pub after: Vec<NewRow>,
}

/// What printing a list needs from the patch that the list is part of.
pub(super) trait Members<'s> {
    fn edit_of(&self, member: Node<'s>) -> Option<&RowEdit>;

    /// Prints an old member, with the changes inside it.
    fn print(&self, member: Node<'s>, out: &mut Output);

    /// Prints a new member.
    fn print_new(&self, text: &str, out: &mut Output);

    /// Whether an old member keeps its meaning only while a separator or closer follows directly.
    fn needs_separator(&self, member: Node<'s>) -> bool;
}

/// Prints `list` with its own edit and those of its members.
pub(super) fn print<'s>(
    list: Node<'s>,
    edit: &ListEdit,
    members: &dyn Members<'s>,
    conventions: &Conventions<'_>,
    out: &mut Output,
) {
    let comments = conventions.comments;
    let mut left = Gap::opening(list, comments);
    let mut printer = ListPrinter {
        members,
        conventions,
        style: Style::of(list, conventions),
        out,
        list,
        joint: left.joint.clone(),
        previous: None,
        count: 0,
    };
    printer.joint.comment = left.beside;

    if let Some(opener) = list.children().next()
        && opener.tag() == Tag::Open
    {
        printer.out.push(opener.text());
    }
    if printer.joint.is_closing {
        printer.fill_empty(&edit.appended);
    }
    for (position, place) in list.members().enumerate() {
        let right = Gap::after(place, comments);
        let member = edit.order.get(position).map_or(place, |&id| Node { id, ..place });
        let old_row = Row::between(&left, &right);
        let item = printer.item(place, old_row, member);
        let appended = if right.joint.is_closing { &edit.appended[..] } else { &[] };
        printer.print_place(old_row, item, members.edit_of(member), &right, appended);
        left = right;
    }
    printer.finish();
}

/// A member to print.
#[derive(Clone, Copy)]
struct Item<'a, 's> {
    row: Row<'a>,
    more_above: &'a str,
    content: Content<'a, 's>,
}

#[derive(Clone, Copy)]
enum Content<'a, 's> {
    InPlace(Node<'s>),
    Moved(Node<'s>),
    New(&'a str),
}

impl<'a> Item<'a, '_> {
    fn new(new: &'a NewRow) -> Self {
        let row = Row { above: &new.above, beside: &new.beside, ..Row::default() };
        Self { row, more_above: "", content: Content::New(&new.text) }
    }
}

struct ListPrinter<'a, 's> {
    members: &'a dyn Members<'s>,
    conventions: &'a Conventions<'a>,
    style: Style<'s>,
    out: &'a mut Output,
    list: Node<'s>,
    /// The joint after the last member that was printed. It waits for what comes next.
    joint: Joint<'s>,
    /// The last member that was printed. The comments after it wait too.
    previous: Option<Item<'a, 's>>,
    /// How many members have been printed.
    count: usize,
}

impl<'a, 's: 'a> ListPrinter<'a, 's> {
    /// Prints all that comes to stand in one *place*, the position of one member in the old text.
    ///
    /// `old_row` and `right` are the row that the place had and the gap after it. `item` is the
    /// member that stands there now, which is another one if members have moved, and `edit` is the
    /// edit of `item`. `appended` is empty for all places but the last.
    ///
    /// A joint is printed only once the member after it is known. So `self.joint` is the joint
    /// before the place when this is called, and the one after the place when it returns. With `L`
    /// and `R` for the old joints on the sides of the member `2`, and `F` for a fresh joint:
    ///
    /// | Edit | Printed | Left in `self.joint` |
    /// | --- | --- | --- |
    /// | None | `L 2` | `R` |
    /// | Add `x` before | `L x F 2` | `R` |
    /// | Add `y` after | `L 2 F y` | `R` |
    /// | Remove | nothing | `L` and `R`, merged |
    /// | Remove, and add `y` after | `L y` | `R` |
    fn print_place(
        &mut self,
        old_row: Row<'s>,
        item: Item<'a, 's>,
        edit: Option<&'a RowEdit>,
        right: &Gap<'s>,
        appended: &'a [NewRow],
    ) {
        let mut right_joint = right.joint.clone();
        // In `1, 2, // note`, the comment is about the line, so it does not move or go with `2`.
        if !old_row.is_alone {
            right_joint.comment = right.beside;
        }

        let before = edit.map_or(&[][..], |edit| &edit.before);
        let after = edit.map_or(&[][..], |edit| &edit.after);
        let removal = match edit {
            Some(edit) if edit.substitute.is_none() => edit.removal,
            _ => None,
        };
        let has_later_rows = !after.is_empty() || !appended.is_empty();
        if before.is_empty() && removal.is_none() && !has_later_rows {
            self.print_item(item);
            self.joint = right_joint;
            return;
        }

        let fresh = self.style.fresh_joint(&old_row, &self.joint, self.conventions);
        if !before.is_empty() {
            self.joint.mark_changed();
            self.print_new_rows(before, &fresh);
        }

        if has_later_rows {
            if let Some(keep) = removal {
                self.remove_before_new_rows(&item.row, keep);
            } else {
                self.print_item(item);
                self.join_to_new_rows(&fresh, &mut right_joint);
            }
            self.print_new_rows(after, &fresh);
            self.print_new_rows(appended, &fresh);
            right_joint.mark_changed();
            self.joint = right_joint;
        } else if let Some(keep) = removal {
            self.remove_and_merge_joints(&item.row, keep, right, &mut right_joint);
        } else {
            self.print_item(item);
            self.joint = right_joint;
        }
    }

    /// Makes a copy of `fresh` the joint between the member that was just printed and the new rows
    /// after it. `right_joint` followed that member in the old text, and will follow the new rows.
    fn join_to_new_rows(&mut self, fresh: &Joint<'s>, right_joint: &mut Joint<'s>) {
        self.joint = fresh.clone();
        if fresh.breaks_line && right_joint.has_line_end(self.conventions.newline) {
            // The old member's line keeps its separator, its trailing blanks and its line end, so
            // that a diff shows only the new lines. The last new row gets the fresh line end.
            self.joint.trailing = right_joint.trailing;
            core::mem::swap(&mut self.joint.line_end, &mut right_joint.line_end);
        }
    }

    /// Prints new members, and leaves the joint `fresh` after each.
    fn print_new_rows(&mut self, rows: &'a [NewRow], fresh: &Joint<'s>) {
        for row in rows {
            self.print_item(Item::new(row));
            self.joint = fresh.clone();
        }
    }

    /// What is printed for `member` where the old text has the member `place`, with `old_row`.
    fn item(&self, place: Node<'s>, old_row: Row<'s>, member: Node<'s>) -> Item<'a, 's> {
        let mut item = Item { row: old_row, more_above: "", content: Content::InPlace(member) };
        if member != place {
            item.row = Row::of(member, self.conventions.comments);
            item.content = Content::Moved(member);
        }
        if let Some(edit) = self.members.edit_of(member) {
            item.more_above = &edit.more_above;
            if let Some(substitute) = &edit.substitute {
                item.content = Content::New(&substitute.text);
            }
        }
        item
    }

    /// Leaves out a member whose place new rows take. They need the joints on both of its sides, so
    /// those are not merged. The comments that stay come above the new rows.
    fn remove_before_new_rows(&mut self, row: &Row<'_>, keep: Keep) {
        let kept = self.kept_comments(row, keep);
        self.joint.mark_changed();
        self.joint.add_lead(&kept);
    }

    /// Leaves out a member that no new row follows, and merges `right_joint` into the joint before
    /// that member.
    fn remove_and_merge_joints(
        &mut self,
        row: &Row<'_>,
        keep: Keep,
        right: &Gap<'s>,
        right_joint: &mut Joint<'s>,
    ) {
        let removal = Removal {
            kept_comments: &self.kept_comments(row, keep),
            next_has_comments: !right.above.is_empty(),
            outer_margin: self.conventions.outer_margin,
            newline: self.conventions.newline,
        };
        self.joint.merge(right_joint, &removal);
    }

    /// The comments of a removed member that stay, as whole lines.
    fn kept_comments(&self, row: &Row<'_>, keep: Keep) -> String {
        let mut lines = String::new();
        if keep != Keep::Nothing {
            lines.push_str(row.above);
        }
        if keep == Keep::All {
            for comment in row.inline_parts() {
                self.push_comment_line(&mut lines, comment);
            }
        }
        lines
    }

    fn push_comment_line(&self, lines: &mut String, comment: &str) {
        if !comment.is_empty() {
            lines.push_str(&self.style.line_margin);
            lines.push_str(comment.trim_ascii());
            lines.push_str(self.conventions.newline);
        }
    }

    /// Adds the first members of a list, after the comments that it has.
    fn fill_empty(&mut self, rows: &'a [NewRow]) {
        if rows.is_empty() {
            return;
        }
        let is_root = self.list.tag() == Tag::Entries;
        if self.list.child(Tag::Separator).is_some() {
            self.drop_lone_separator();
        }
        let is_inline = !is_root && self.joint.is_bare() && self.style.inline.is_some();
        let row = Row { wants_own_line: !is_inline, ..Row::default() };
        let fresh = self.style.fresh_joint(&row, &Joint::default(), self.conventions);

        if is_inline {
            self.joint = Joint::default();
        } else {
            self.start_first_line(&fresh);
        }
        self.joint.is_opening = true;
        self.joint.is_closing = false;
        self.print_new_rows(rows, &fresh);

        // The joint after the last member leads to the closer, and not to another member.
        let closer_margin = if is_inline || is_root { "" } else { self.conventions.outer_margin };
        self.joint.margin = Cow::Owned(closer_margin.into());
        self.joint.is_closing = true;
    }

    /// Keeps only the comments of a list that has a separator but no member, as `(;)` does. Beside a
    /// member, that separator would stand for a missing one.
    fn drop_lone_separator(&mut self) {
        let mut lead = String::new();
        for child in self.list.children() {
            if child.tag() == Tag::Comment {
                self.push_comment_line(&mut lead, child.text());
            }
        }
        self.joint = Joint::default();
        self.joint.lead = Cow::Owned(lead);
        self.joint.breaks_line = self.list.tag() == Tag::Entries;
    }

    /// Makes the only joint of an empty list end as `fresh` does, at the start of a member's line.
    fn start_first_line(&mut self, fresh: &Joint<'s>) {
        // What stands before the closer may be a comment, which gets a line of its own.
        let mut comment_line = String::new();
        self.push_comment_line(&mut comment_line, self.joint.margin.trim_ascii());
        self.joint.add_lead(&comment_line);

        self.joint.margin = fresh.margin.clone();
        if !self.joint.breaks_line {
            self.joint.line_end = fresh.line_end.clone();
            self.joint.breaks_line = true;
        }
    }

    fn print_item(&mut self, item: Item<'a, 's>) {
        let row = &item.row;
        self.print_joint(!row.above.is_empty() || !item.more_above.is_empty());
        self.out.push(row.above);
        self.out.push(item.more_above);
        self.out.push(&self.joint.margin);
        self.out.push(row.before_separator);
        self.out.push(self.joint.leading.separator);
        self.out.push(self.joint.leading.blanks);
        self.out.push(row.before);
        match item.content {
            Content::InPlace(member) => self.members.print(member, self.out),
            Content::Moved(member) => {
                self.members.print(member, self.out);
                self.out.drop_blanks_at_line_end();
            }
            Content::New(text) => self.members.print_new(text, self.out),
        }
        self.previous = Some(item);
        self.count += 1;
    }

    /// Prints what waits, up to the comments above the next member.
    fn print_joint(&mut self, next_has_comments: bool) {
        let is_lone_tuple_item =
            self.list.tag() == Tag::Tuple && self.count == 1 && self.joint.is_closing;
        if self.joint.is_changed || (is_lone_tuple_item && self.joint.separator().is_empty()) {
            self.style.fix_separator(&mut self.joint, is_lone_tuple_item);
        }
        let previous = self.previous.take();
        let row = previous.map(|item| item.row).unwrap_or_default();
        let mut comment = self.joint.comment;
        if !row.beside.is_empty() {
            // A line has room for one comment at its end.
            let mut lead = String::new();
            self.push_comment_line(&mut lead, comment);
            lead.push_str(&self.joint.lead);
            self.joint.lead = Cow::Owned(lead);
            comment = row.beside;
        }
        self.ensure_line_break(!comment.is_empty(), next_has_comments);
        if let Some(Item { content: Content::InPlace(member) | Content::Moved(member), .. }) =
            previous
            && self.members.needs_separator(member)
        {
            self.ensure_separator();
        }

        self.out.push(row.after);
        self.out.push(self.joint.trailing);
        let is_in_place = previous.is_none_or(|item| matches!(item.content, Content::InPlace(_)));
        if self.joint.is_changed || !is_in_place {
            self.out.push_apart(comment);
        } else {
            self.out.push(comment);
        }
        self.out.push(&self.joint.line_end);
        self.out.push(&self.joint.lead);
    }

    /// Ends the line at the joint, if comments have come there that need that.
    fn ensure_line_break(&mut self, has_comment: bool, next_has_comments: bool) {
        let joint = &mut self.joint;
        let has_lines = next_has_comments || !joint.lead.is_empty();
        let is_text_start = joint.is_opening && self.list.tag() == Tag::Entries;
        let is_needed = has_lines || (has_comment && !joint.breaks_line);
        if !is_needed || is_text_start || joint.has_line_end(self.conventions.newline) {
            return;
        }
        joint.line_end = Cow::Borrowed(self.conventions.newline);
        if !joint.breaks_line {
            let margin = if joint.is_closing {
                self.conventions.outer_margin
            } else {
                &self.style.line_margin
            };
            joint.margin = Cow::Owned([margin, joint.margin.trim_start()].concat());
            joint.breaks_line = true;
        }
    }

    fn ensure_separator(&mut self) {
        let joint = &mut self.joint;
        let meets_closer = joint.is_closing && !joint.breaks_line && joint.margin.is_empty();
        if joint.trailing.is_empty() && !meets_closer {
            joint.mark_changed();
            joint.trailing = self.style.inline.unwrap_or_default();
            joint.leading.separator = "";
        }
    }

    fn finish(mut self) {
        let is_emptied = self.count == 0 && self.joint.is_changed && self.joint.is_bare();
        if !is_emptied {
            self.print_joint(false);
            self.out.push(&self.joint.margin);
            self.out.push(self.joint.leading.separator);
            self.out.push(self.joint.leading.blanks);
        }
        if let Some(closer) = self.list.child(Tag::Close) {
            self.out.push(closer.text());
        }
    }
}
