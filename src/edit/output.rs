//! The text being printed. This is the one place that keeps new text apart from its neighbours.
//!
//! Two texts that are each fine can mean something else once they touch. What can happen to line
//! ends and comments is handled here. What can happen to tokens is a matter of the format, which
//! [`Output::push_replacement`] asks.

use alloc::string::String;

use super::Editable;
use crate::syntax::Node;

#[derive(Default)]
pub(super) struct Output {
    text: String,
    /// Set while the text ends in something that blanks must not follow at the end of a line. It
    /// holds the blanks that have come since, until it is known whether the line ends after them.
    held_blanks: Option<String>,
}

impl Output {
    pub fn with_capacity(capacity: usize) -> Self {
        Self { text: String::with_capacity(capacity), held_blanks: None }
    }

    /// The offset at which the next text will start.
    pub fn position(&self) -> usize {
        self.text.len() + self.held_blanks.as_ref().map_or(0, String::len)
    }

    /// Appends text as it is.
    pub fn push(&mut self, mut text: &str) {
        if let Some(mut blanks) = self.held_blanks.take() {
            let rest = text.trim_start_matches([' ', '\t']);
            blanks.push_str(&text[..text.len() - rest.len()]);
            if rest.is_empty() {
                self.held_blanks = Some(blanks);
                return;
            }
            if !rest.starts_with(['\n', '\r']) {
                self.text.push_str(&blanks);
            }
            text = rest;
        }
        // An LF would take a CR at the end of a string for part of the line end.
        if text.starts_with('\n') && self.text.ends_with('\r') {
            self.text.push('\r');
        }
        self.text.push_str(text);
    }

    /// Appends a comment after something that it has not followed before. A blank makes sure that
    /// it starts a token.
    pub fn push_apart(&mut self, comment: &str) {
        if !comment.is_empty() && !comment.starts_with([' ', '\t']) {
            self.push(" ");
        }
        self.push(comment);
    }

    /// Appends a new member or value.
    pub fn push_new(&mut self, language: &dyn Editable, text: &str) {
        self.push(text);
        if language.takes_rest_of_line(text) {
            self.drop_blanks_at_line_end();
        }
    }

    /// Appends new text in the place of the node `old`.
    pub fn push_replacement(&mut self, language: &dyn Editable, old: Node<'_>, text: &str) {
        self.push_new(language, &language.set_apart(old, text.into()));
    }

    /// Leaves out the blanks that come next, if the line ends after them.
    pub fn drop_blanks_at_line_end(&mut self) {
        self.held_blanks.get_or_insert_default();
    }

    pub fn finish(self) -> String {
        self.text
    }
}
