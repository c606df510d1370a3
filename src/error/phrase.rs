//! [`Phrase`], the text of a message or a hint, which knows whether it may quote a value.

use alloc::{borrow::Cow, string::String};
use core::{fmt, ops::Deref};

/// The text of a message or a hint.
///
/// A literal was written before any input was read, so it cannot quote a value. Any text that is
/// put together at run time may, until its author [vouches](super::Error::value_free) for it. A new
/// message is therefore safe under [`redacted`](super::Error::redacted) without any thought.
#[derive(Clone)]
pub(super) struct Phrase {
    text: String,
    pub is_value_free: bool,
}

impl Phrase {
    pub fn new(text: Cow<'static, str>) -> Self {
        let is_value_free = matches!(text, Cow::Borrowed(_));
        Self { text: text.into_owned(), is_value_free }
    }

    /// Escapes the characters that would break the phrase's line.
    pub fn on_one_line(self) -> Self {
        Self { text: super::words::one_line(&self.text, usize::MAX), ..self }
    }
}

impl Deref for Phrase {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}
