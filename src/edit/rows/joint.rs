//! The text between two members that belongs to neither, and how it changes with its neighbours.

use alloc::{borrow::Cow, string::String};
use core::mem;

/// The separator, line breaks, indentation and free comments between two members, or between a
/// member and an end of its list. The texts are in the order in which they are written.
#[derive(Clone, Default)]
pub(super) struct Joint<'s> {
    /// A separator on the line of the member before, with the blanks before it.
    pub trailing: &'s str,
    /// A comment that ends that line, if it is not about that member alone.
    pub comment: &'s str,
    /// The line end, with the blanks before it.
    pub line_end: Cow<'s, str>,
    /// Whole lines that are blank, or hold comments that are about no one member.
    pub lead: Cow<'s, str>,
    /// The indentation of the next member, or the blanks before it on the same line.
    pub margin: Cow<'s, str>,
    /// A separator that starts the next member's line, and the blanks after it.
    pub leading: Leading<'s>,

    /// A separator inside `lead`, and `lead` without it.
    pub stray: Option<(&'s str, String)>,
    /// Whether a line ends or starts here. At an end of the text that needs no line break.
    pub breaks_line: bool,
    /// Whether no member comes before it.
    pub is_opening: bool,
    /// Whether no member follows it.
    pub is_closing: bool,
    /// Whether it has got another neighbour, so that its separator has to be decided anew.
    pub is_changed: bool,
}

/// A separator that starts a member's line, and the blanks after it. Both are empty if there is none.
#[derive(Clone, Copy, Default)]
pub(super) struct Leading<'s> {
    pub separator: &'s str,
    pub blanks: &'s str,
}

/// What [`Joint::merge`] has to know about the list and the member that goes.
pub(super) struct Removal<'a> {
    /// Whole lines with the member's comments, as far as they stay.
    pub kept_comments: &'a str,
    /// Whether the member after it has comments above, and so cannot join the line before.
    pub next_has_comments: bool,
    /// The indentation of the line on which the list starts.
    pub outer_margin: &'a str,
    pub newline: &'a str,
}

impl<'s> Joint<'s> {
    /// The separator that it has, wherever that stands, or the empty string.
    pub fn separator(&self) -> &'s str {
        match &self.stray {
            _ if !self.trailing.is_empty() => self.trailing.trim_start(),
            Some((separator, _)) => separator,
            None => self.leading.separator,
        }
    }

    /// Whether `line_end` has a line break, which it lacks at the end of a text. In a text whose
    /// `newline` has an LF, a CR alone is none.
    pub fn has_line_end(&self, newline: &str) -> bool {
        self.line_end.ends_with('\n') || self.line_end.ends_with(newline)
    }

    /// Notes that it has got another neighbour. A separator that has a line to itself then moves up
    /// to the member before, where it is treated like any other.
    pub fn mark_changed(&mut self) {
        self.is_changed = true;
        if let Some((separator, lead)) = self.stray.take() {
            self.lead = Cow::Owned(lead);
            if self.trailing.is_empty() {
                self.trailing = separator;
            }
        }
    }

    /// Appends whole lines to `lead`.
    pub fn add_lead(&mut self, lines: &str) {
        self.lead.to_mut().push_str(lines);
    }

    /// Becomes the one joint that is left if the member between it and `right` is removed. `right`
    /// is used up.
    pub fn merge(&mut self, right: &mut Self, removal: &Removal<'_>) {
        self.mark_changed();
        right.mark_changed();
        let is_opening = self.is_opening;
        let is_closing = right.is_closing;
        self.add_lead(removal.kept_comments);

        match (self.breaks_line, right.breaks_line) {
            (true, true) => self.remove_line(right, removal.newline),
            (true, false) if is_closing => self.remove_before_closer(right, removal.outer_margin),
            (_, false) if is_closing => self.give_way_to(right),
            // The next member moves into the place of the removed one.
            (_, false) => {}
            (false, true) if is_opening && !is_closing => self.remove_after_opener(right, removal),
            (false, true) => self.give_way_to(right),
        }
        self.is_opening = is_opening;
        self.is_closing = is_closing;
    }

    /// Becomes `right`, but keeps its own lead before that one's.
    fn give_way_to(&mut self, right: &mut Self) {
        self.add_lead(&right.lead);
        mem::swap(&mut self.lead, &mut right.lead);
        mem::swap(self, right);
    }

    /// Removes a member that had its lines to itself.
    fn remove_line(&mut self, right: &mut Self, newline: &str) {
        let lead = self.lead.to_mut();
        if !right.comment.is_empty() {
            lead.push_str(&self.margin);
            lead.push_str(right.comment.trim_start());
            lead.push_str(newline);
        }

        // A paragraph that goes takes the blank lines on one of its sides with it.
        let mut later = &*right.lead;
        let is_first = self.is_opening && lead.is_empty();
        let content_len = without_blank_lines_at_end(lead).len();
        if right.is_closing && is_blank(later) && is_blank(&right.margin) {
            lead.truncate(content_len);
        } else if is_first || content_len < lead.len() {
            later = without_blank_lines_at_start(later);
        }
        lead.push_str(later);

        mem::swap(&mut self.margin, &mut right.margin);
        self.leading = right.leading;
    }

    /// Removes a last member that starts its line and has the closer after it.
    fn remove_before_closer(&mut self, right: &mut Self, outer_margin: &str) {
        if self.comment.is_empty() && is_blank(&self.lead) {
            return mem::swap(self, right);
        }
        self.margin = Cow::Owned([outer_margin, right.margin.trim_start()].concat());
        self.leading = Leading::default();
    }

    /// Removes a first member that shares the opener's line and ends it.
    fn remove_after_opener(&mut self, right: &mut Self, removal: &Removal<'_>) {
        let has_comments = !right.comment.is_empty() || !is_blank(&right.lead);
        if !has_comments && !removal.next_has_comments {
            return;
        }
        if right.comment.is_empty() {
            right.line_end = Cow::Owned([&*self.margin, &*right.line_end].concat());
        }
        self.give_way_to(right);
    }

    /// Whether it holds nothing but blanks, line ends and separators.
    pub fn is_bare(&self) -> bool {
        self.comment.is_empty()
            && is_blank(&self.lead)
            && is_blank(&self.margin)
            && is_blank(self.leading.blanks)
    }
}

pub(super) fn is_blank(text: &str) -> bool {
    text.trim_ascii().is_empty()
}

/// Whole lines, without the blank ones that they start with.
fn without_blank_lines_at_start(lines: &str) -> &str {
    let blank = &lines[..lines.len() - lines.trim_ascii_start().len()];
    &lines[blank.trim_end_matches([' ', '\t']).len()..]
}

/// Whole lines, without the blank ones that they end with.
fn without_blank_lines_at_end(lines: &str) -> &str {
    let content = lines.trim_ascii_end();
    if content.is_empty() {
        return "";
    }
    let rest = lines[content.len()..].trim_start_matches([' ', '\t']);
    let line_end = if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) };
    &lines[..lines.len() - rest.len() + line_end]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blank_lines_are_cut_off_whole() {
        assert_eq!(without_blank_lines_at_start(" \n\r\n  # a\n\n"), "  # a\n\n");
        assert_eq!(without_blank_lines_at_start("\n\n"), "");
        assert_eq!(without_blank_lines_at_end("\n# a \r\n\r\n \n"), "\n# a \r\n");
        assert_eq!(without_blank_lines_at_end("# a\r\r"), "# a\r");
        assert_eq!(without_blank_lines_at_end(" \n"), "");
    }
}
