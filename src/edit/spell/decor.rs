//! What a value that is written anew takes over from an old text.

use alloc::{borrow::Cow, string::String, vec, vec::Vec};

/// The comments of one value, with their marks, and its old spelling where that can stay.
#[derive(Clone, Default)]
pub(in crate::edit) struct Decor {
    /// The comments above the value. An empty one is a blank line.
    pub above: Vec<String>,
    /// The comment after the value, or after the opener of a container with several lines.
    pub beside: Option<String>,
    /// `beside` as it is written on a line of its own, if that differs.
    pub beside_as_line: Option<String>,
    /// The comments after a container's last member.
    pub closing: Vec<String>,
    /// The decor of a container's members. The list may end early if the rest have none.
    pub members: Vec<Self>,
    /// Whether the members are entries.
    pub is_object: bool,
    /// The text to use in place of the value's canonical one.
    pub verbatim: Option<Verbatim>,
}

/// The text of a value as it stands somewhere else.
#[derive(Clone)]
pub(in crate::edit) struct Verbatim {
    pub text: String,
    /// The indentation of the line on which it starts there.
    pub margin: String,
}

impl Decor {
    /// Whether there is a comment between a container's brackets, so that it needs several lines.
    pub fn has_inner_comments(&self) -> bool {
        !self.closing.is_empty()
            || self.members.iter().any(|it| it.has_own_comments() || it.has_inner_comments())
    }

    pub fn has_own_comments(&self) -> bool {
        self.beside.is_some() || self.above.iter().any(|line| !line.is_empty())
    }

    /// Whether a container's canonical text cannot be used as it is.
    pub(super) fn affects_members(&self) -> bool {
        self.has_inner_comments()
            || self.members.iter().any(|it| it.verbatim.is_some() || it.affects_members())
    }

    /// Moves the comment beside the value to a line above it.
    pub fn raise_beside(&mut self) {
        let beside = self.beside.take();
        if let Some(comment) = self.beside_as_line.take().or(beside) {
            self.above.push(comment);
        }
    }

    /// The decor of the member that `indices` lead to, which is created if need be.
    pub fn descend(&mut self, indices: &[usize]) -> &mut Self {
        let Some((&first, rest)) = indices.split_first() else { return self };
        if self.members.len() <= first {
            self.members.resize(first + 1, Self::default());
        }
        self.members[first].descend(rest)
    }

    /// The decor of a member. If an object is written as an array, each entry is a `[key, value]`
    /// pair, which takes the comments around the entry and leaves the rest to its second item.
    pub(super) fn of_member(&self, index: usize, in_array: bool) -> Cow<'_, Self> {
        match self.members.get(index) {
            Some(own) if in_array && self.is_object => {
                let mut value = own.clone();
                Cow::Owned(Self {
                    above: core::mem::take(&mut value.above),
                    beside: value.beside.take(),
                    beside_as_line: value.beside_as_line.take(),
                    members: vec![Self::default(), value],
                    ..Self::default()
                })
            }
            Some(own) => Cow::Borrowed(own),
            None => Cow::Owned(Self::default()),
        }
    }
}

impl Verbatim {
    /// Appends the text for a line that is indented by `margin`.
    pub(super) fn print(&self, out: &mut String, margin: &str, newline: &str) {
        let line_break = if newline == "\r" { '\r' } else { '\n' };
        for (index, line) in self.text.split_inclusive(line_break).enumerate() {
            match line.strip_prefix(self.margin.as_str()) {
                Some(rest) if index > 0 && !rest.trim_ascii().is_empty() => {
                    out.push_str(margin);
                    out.push_str(rest);
                }
                _ => out.push_str(line),
            }
        }
    }
}
