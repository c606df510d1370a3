//! Which format a text or a file is in.

use super::Format;
use crate::block::MarkerForm;
#[cfg(feature = "std")]
use crate::error::{Error, Result};
use crate::scan::{self, Cursor};
use crate::settings::{DEFAULTS, Options};
use crate::split::{Form, LineRole};

impl Format {
    /// The format that a text looks like. A start marker alone on a line means blocks; otherwise
    /// the first line that is no comment decides. A heredoc header means heredoc blocks, unless the text
    /// is valid in the format that it looks like. Nothing else is checked to be valid.
    pub fn from_content(text: &str) -> Option<Self> {
        Self::of_content(text, &DEFAULTS)
    }

    fn of_content(text: &str, options: &Options) -> Option<Self> {
        match Self::of_markers(text, options) {
            // The header could be a comment.
            Some(Self::Heredoc) => Self::of_first_line(text)
                .filter(|format| format.source().validate(text, options).is_ok())
                .or(Some(Self::Heredoc)),
            blocks => blocks.or_else(|| Self::of_first_line(text)),
        }
    }

    /// The form of blocks whose first line comes first.
    fn of_markers(text: &str, options: &Options) -> Option<Self> {
        if !text.contains(options.markers.start.text()) && !text.contains("#!nesl") {
            return None;
        }
        let mut cursor = Cursor::new(text);
        while !cursor.at_end() {
            let line = cursor.take_to(cursor.line_end(cursor.pos)).as_bytes();
            if matches!(MarkerForm::default().role(line, options), LineRole::Start) {
                return Some(Self::Block);
            }
            if scan::is_heredoc_start(scan::trim_bytes(line)) {
                return Some(Self::Heredoc);
            }
            cursor.eat_newline();
        }
        None
    }

    /// What the first line that is no comment looks like.
    fn of_first_line(text: &str) -> Option<Self> {
        let mut rest = text.trim_start_matches(scan::BOM);
        let line = loop {
            rest = rest.trim_start_matches([' ', '\t', '\r', '\n', '{', '[']);
            let (line, after) = rest.split_once(['\r', '\n']).unwrap_or((rest, ""));
            rest = match rest.strip_prefix("/*") {
                Some(comment) => comment.split_once("*/")?.1,
                None if line.starts_with('#') || line.starts_with("//") => after,
                None => break line,
            };
        };
        let after_key = match line.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?.1,
            None if line.starts_with("...$") => return Some(Self::Nesl),
            None => line.trim_start_matches(|c: char| {
                c.is_alphanumeric() || c == '_' || (c == '-' && !line.contains("->"))
            }),
        };
        let after_key = scan::trim(after_key);
        let ends_statement =
            |line: &str| scan::trim(line.split(" //").next().unwrap_or(line)).ends_with(';');
        if let Some(value) = after_key.strip_prefix('=').map(scan::trim) {
            let is_string = value.starts_with([':', '|']) || value.starts_with("(:");
            let goes_on = value.ends_with(['{', '[']) && ends_statement(text.trim_end());
            Some(if !is_string && (ends_statement(value) || goes_on) {
                Self::Les
            } else {
                Self::Nesl
            })
        } else if after_key.len() == scan::trim(line).len() {
            None
        } else if ["::", "->", "is "].iter().any(|token| after_key.starts_with(token)) {
            Some(Self::Para)
        } else {
            after_key.starts_with(':').then_some(Self::Jspl)
        }
    }

    /// The format of a file: by its extension, or else by its content. A `.nesl` file is blocks
    /// of either form if it has a start marker or a heredoc header.
    ///
    /// # Errors
    ///
    /// If neither shows a format.
    #[cfg(feature = "std")]
    pub fn from_file(path: impl AsRef<std::path::Path>, text: &str) -> Result<Self> {
        Self::of_file(path.as_ref(), text, &DEFAULTS)
    }

    #[cfg(feature = "std")]
    pub(crate) fn of_file(path: &std::path::Path, text: &str, options: &Options) -> Result<Self> {
        match path.extension().and_then(|extension| Self::from_extension(extension.to_str()?)) {
            Some(Self::Nesl) => Ok(Self::of_markers(text, options).unwrap_or(Self::Nesl)),
            known => known.or_else(|| Self::of_content(text, options)).ok_or_else(|| {
                Error::unsupported("neither the extension nor the content shows a format")
                    .with_hint("name the file `.nesl`, `.para`, `.jspl` or `.les`")
            }),
        }
    }
}
