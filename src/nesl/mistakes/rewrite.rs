//! The new text that a hint shows and a fix writes in place of a faulty value.

use alloc::{format, string::String};
use core::ops::Range;

use crate::error::{Error, words};
use crate::nesl::{lex, write};
use crate::scan::{self, Cursor, Layout};

/// A replacement for a value, which also keeps the meaning of the rest of its line.
pub(super) struct Rewrite {
    span: Range<usize>,
    /// The new value, which is never empty, and then the new start of a comment after it.
    text: String,
    /// How much of `text` is the value.
    value_len: usize,
    /// The comment after the value starts with `#`, which the rewrite changes too.
    has_hash_comment: bool,
}

impl Rewrite {
    /// Replaces the value at `span` of the cursor's text by `text`.
    pub fn new(cursor: &Cursor<'_>, mut span: Range<usize>, mut text: String) -> Self {
        let value_len = text.len();
        let mut after = cursor.past_blanks(span.end);

        let has_hash_comment = after.peek() == b'#';
        if lex::at_comment(&after) {
            // A `:` string would take in a `#` comment, and a `//` that no blank precedes.
            let blanks = cursor.slice(span.end..after.pos);
            text.push_str(if blanks.is_empty() { " " } else { blanks });
            text.push_str("//");

            after.pos += if has_hash_comment { "#".len() } else { "//".len() };
            span.end = after.pos;
            // A comment such as `//c` would get a warning.
            if !after.at_line_end() && !scan::is_blank(after.peek()) {
                text.push(' ');
            }
        } else if after.at_line_end() {
            // A `|` string would take the blanks at the end of the line in.
            span.end = after.pos;
        }
        Self { span, text, value_len, has_hash_comment }
    }

    /// Replaces the value at `span` by a string with `content`, in a form that fits its place.
    pub fn string(cursor: &Cursor<'_>, span: Range<usize>, content: &str, layout: Layout) -> Self {
        let is_followed = !cursor.past_blanks(span.end).at_line_end();

        let mut text = write::spell_string(content, layout == Layout::Inline, is_followed);
        if text.starts_with("(:") {
            let indentation = cursor.indentation(span.start);
            text = crate::fmt::reindented(&text, indentation, "    ", cursor.newline());
        }
        Self::new(cursor, span, text)
    }

    /// What to write, for a hint. A hint is short and on one line, so new text that is not is
    /// described in words.
    pub fn description(&self) -> String {
        let value = &self.text[..self.value_len];
        let shown = words::in_backticks(value);
        let is_shown_as_it_is = shown.len() == value.len() + "``".len();
        if is_shown_as_it_is {
            return shown;
        }

        match char::from(self.text.as_bytes()[0]) {
            '(' => {
                "its text in lines that start with `|`, between `(:` and `)`, with no quotes or \
                    escapes"
                    .into()
            }
            prefix => format!("its text after `{prefix}`, with no quotes or escapes"),
        }
    }

    /// A hint that asks for this rewrite. `purpose` follows the new value, as " for a date" does.
    pub fn hint(&self, purpose: &str) -> String {
        let comment = if self.has_hash_comment { ", and `//` for the comment" } else { "" };
        format!("write {}{purpose}{comment}", self.description())
    }

    /// Adds this rewrite to `error` as its [hint](Self::hint) and its fix.
    pub fn suggest(self, error: Error, purpose: &str) -> Error {
        error.with_hint(self.hint(purpose)).with_fix(self.span, self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rewrite_keeps_a_hash_comment_out_of_the_string() {
        let rewrite = Rewrite::string(&Cursor::new("web  # a"), 0..3, "web", Layout::Lines);
        assert_eq!(rewrite.text, ":web  //");
        assert_eq!(rewrite.span, 0..6);
    }

    #[test]
    fn a_rewrite_keeps_trailing_blanks_out_of_the_string() {
        let rewrite = Rewrite::string(&Cursor::new("a=b  \n"), 0..3, "a=b", Layout::Lines);
        assert_eq!(rewrite.text, "|a=b");
        assert_eq!(rewrite.span, 0..5);
    }
}
