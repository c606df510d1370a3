//! The syntax errors that all grammars share, about what stands at a [`Cursor`].

use alloc::{borrow::Cow, format};

use crate::error::{Error, Found, words};
use crate::scan::Cursor;

impl<'de> Cursor<'de> {
    /// The text that an error at the cursor underlines: a run of letters, digits and `_`, or else
    /// one character. It is empty at the end of a line.
    #[inline(never)]
    pub fn word(&self) -> &'de str {
        if self.at_line_end() {
            return "";
        }

        let rest = self.rest();
        let word_len = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let first_char_len = rest.chars().next().map_or(0, char::len_utf8);
        &rest[..word_len.max(first_char_len)]
    }

    /// A syntax error that underlines the [word](Self::word) at the cursor.
    #[cold]
    #[inline(never)]
    pub fn error(&self, message: impl Into<Cow<'static, str>>) -> Error {
        Error::syntax(self.pos..self.pos + self.word().len(), message)
    }

    /// A syntax error such as "expected a key, found `]`", where `what` is "a key".
    #[cold]
    #[inline(never)]
    pub fn expected(&self, what: &'static str) -> Error {
        self.expected_quoting(what).redacted_as("expected ", what)
    }

    /// Like [`Self::expected`], for a `what` that quotes the text and so cannot be kept in a
    /// redacted error.
    #[cold]
    #[inline(never)]
    pub fn expected_quoting(&self, what: &str) -> Error {
        let found = match self.word() {
            "" if self.at_end() => "the end of the input".into(),
            "" => "the end of the line".into(),
            word => words::in_backticks(word),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    /// The error for the `opener` at `at`, when the cursor has searched in vain for its `closer`.
    #[cold]
    #[inline(never)]
    pub fn unclosed(&self, at: usize, opener: &str, closer: &str) -> Error {
        Error::syntax(at..at + opener.len(), format!("this `{opener}` is never closed"))
            .with_hint(format!("add the missing `{closer}`"))
            .with_found(self.at_end().then_some(Found::End))
    }

    /// The error for the bracket at `opener_at`, when the cursor is at the end of the input, as in
    /// `[1`, or at the closer of another bracket, as in `[1}`.
    #[cold]
    #[inline(never)]
    pub fn unclosed_bracket(&self, opener_at: usize) -> Error {
        let (opener, closer) = match self.byte(opener_at) {
            b'{' => ("{", "}"),
            b'[' => ("[", "]"),
            _ => ("(", ")"),
        };
        if self.at_end() {
            return self.unclosed(opener_at, opener, closer);
        }

        self.expected_quoting(&format!("`{closer}`"))
            .redacted_as("expected ", "another closing bracket")
            .with_related(opener_at..opener_at + 1, "opened")
            .with_hint(format!("close the `{opener}` first"))
    }
}

#[cfg(test)]
mod tests {
    use super::Cursor;

    #[test]
    fn an_error_underlines_a_word_or_one_character() {
        for (text, word) in [("größe_2 = 1", "größe_2"), ("€€", "€"), ("\nnext", ""), ("", "")]
        {
            assert_eq!(Cursor::new(text).word(), word);
        }
    }
}
