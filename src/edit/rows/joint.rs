//! The text between two members that belongs to neither, and how it changes with its neighbours.

use alloc::{borrow::Cow, string::String};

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
    pub leading: (&'s str, &'s str),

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

/// What [`Joint::merged`] has to know about the list and the member that goes.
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
            None => self.leading.0,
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

    /// The one joint that is left if the member between `left` and `right` is removed.
    pub fn merged(mut left: Self, mut right: Self, removal: &Removal<'_>) -> Self {
        left.mark_changed();
        right.mark_changed();
        let is_opening = left.is_opening;
        let is_closing = right.is_closing;
        left.lead.to_mut().push_str(removal.kept_comments);

        let mut merged = match (left.breaks_line, right.breaks_line) {
            (true, true) => Self::without_line(left, right, removal.newline),
            (true, false) if is_closing => Self::before_closer(left, right, removal.outer_margin),
            (_, false) if is_closing => Self { lead: left.lead, ..right },
            // The next member moves into the place of the removed one.
            (_, false) => left,
            (false, true) if is_opening && !is_closing => Self::after_opener(left, right, removal),
            (false, true) => {
                left.lead.to_mut().push_str(&right.lead);
                Self { lead: left.lead, ..right }
            }
        };
        merged.is_opening = is_opening;
        merged.is_closing = is_closing;
        merged
    }

    /// Removes a member that had its lines to itself.
    fn without_line(left: Self, right: Self, newline: &str) -> Self {
        let mut lead = left.lead.into_owned();
        if !right.comment.is_empty() {
            lead.push_str(&left.margin);
            lead.push_str(right.comment.trim_start());
            lead.push_str(newline);
        }

        // A paragraph that goes takes the blank lines on one of its sides with it.
        let mut later = &*right.lead;
        let is_first = left.is_opening && lead.is_empty();
        if right.is_closing && is_blank(later) && is_blank(&right.margin) {
            lead.truncate(without_blank_lines_at_end(&lead).len());
        } else if is_first || without_blank_lines_at_end(&lead).len() < lead.len() {
            later = without_blank_lines_at_start(later);
        }
        lead.push_str(later);

        Self { lead: Cow::Owned(lead), margin: right.margin, leading: right.leading, ..left }
    }

    /// Removes a last member that starts its line and has the closer after it.
    fn before_closer(left: Self, right: Self, outer_margin: &str) -> Self {
        if left.comment.is_empty() && is_blank(&left.lead) {
            return right;
        }
        let margin = [outer_margin, right.margin.trim_start()].concat();
        Self { margin: Cow::Owned(margin), leading: ("", ""), ..left }
    }

    /// Removes a first member that shares the opener's line and ends it.
    fn after_opener(mut left: Self, right: Self, removal: &Removal<'_>) -> Self {
        let has_comments = !right.comment.is_empty() || !is_blank(&right.lead);
        if !has_comments && !removal.next_has_comments {
            return left;
        }
        left.lead.to_mut().push_str(&right.lead);
        if right.comment.is_empty() {
            let line_end = Cow::Owned([&*left.margin, &*right.line_end].concat());
            return Self { lead: left.lead, line_end, ..right };
        }
        Self { lead: left.lead, ..right }
    }

    /// Whether it holds nothing but blanks, line ends and separators.
    pub fn is_bare(&self) -> bool {
        self.comment.is_empty()
            && is_blank(&self.lead)
            && is_blank(&self.margin)
            && is_blank(self.leading.1)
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
