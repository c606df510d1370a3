//! Tells which format a text or a file is in.
//!
//! A known extension decides, except that `.nesl` also stands for both block formats. Without one,
//! a block's start marker decides, and failing that the shape of the first entry:
//!
//! | First entry | Format |
//! | --- | --- |
//! | `port = 80` | NESL |
//! | `port = 80;` | LES |
//! | `port: 80` | JSPL |
//! | `port is 80` | Para |

use memchr::memmem;

use super::Format;
use crate::block::MarkerForm;
#[cfg(feature = "std")]
use crate::error::{Error, Result};
use crate::scan::{self, Cursor};
use crate::settings::{DEFAULTS, Options};
use crate::split::Form;

impl Format {
    /// Returns the format that a text looks like, or `None` if it looks like none of them.
    ///
    /// A start marker that is alone on its line means NESL blocks. A heredoc header means heredoc
    /// NESL, unless the text is valid in another format, where the header would be a comment.
    /// Otherwise the first line that is not a comment decides. The text may still have errors.
    ///
    /// ```
    /// use nesl::Format;
    ///
    /// assert_eq!(Format::from_content("// The server\nport is 80"), Some(Format::Para));
    /// assert_eq!(Format::from_content("[1, 2]"), None);
    /// ```
    pub fn from_content(text: &str) -> Option<Self> {
        Self::of_content(text, &DEFAULTS)
    }

    fn of_content(text: &str, options: &Options) -> Option<Self> {
        match format_of_first_block(text, options) {
            // A header starts with `#`, so in NESL or JSPL it may be just a comment.
            Some(Self::Heredoc) => match format_of_first_entry(text) {
                Some(format) if format.source().validate(text, options).is_ok() => Some(format),
                _ => Some(Self::Heredoc),
            },
            Some(format) => Some(format),
            None => format_of_first_entry(text),
        }
    }

    /// Returns the format of the file at `path`, whose content is `text`.
    ///
    /// The extension decides if it is one of ours, and otherwise [the content](Self::from_content)
    /// does. A `.nesl` file is in a block format if it has a start marker or a heredoc header.
    ///
    /// ```
    /// use nesl::Format;
    ///
    /// assert_eq!(Format::from_file("app.les", "")?, Format::Les);
    /// assert_eq!(Format::from_file("app.conf", "port: 80")?, Format::Jspl);
    /// # Ok::<(), nesl::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if neither the extension nor the content shows a format.
    #[cfg(feature = "std")]
    pub fn from_file(path: impl AsRef<std::path::Path>, text: &str) -> Result<Self> {
        Self::of_file(path.as_ref(), text, &DEFAULTS)
    }

    /// The part of [`from_file`](Self::from_file) that is not generic. It looks for the block
    /// markers that `options` has.
    #[cfg(feature = "std")]
    pub(crate) fn of_file(path: &std::path::Path, text: &str, options: &Options) -> Result<Self> {
        let extension = path.extension().and_then(|extension| extension.to_str());
        match extension.and_then(Self::from_extension) {
            Some(Self::Nesl) => Ok(format_of_first_block(text, options).unwrap_or(Self::Nesl)),
            Some(format) => Ok(format),
            None => Self::of_content(text, options).ok_or_else(|| {
                Error::unsupported("neither the extension nor the content shows a format")
                    .with_hint("name the file `.nesl`, `.para`, `.jspl` or `.les`")
            }),
        }
    }
}

/// Returns the block format whose start line comes first in the text, if it has any.
fn format_of_first_block(text: &str, options: &Options) -> Option<Format> {
    // Most texts have no marker at all, and a search is cheaper than a walk over the lines.
    if !has_marker(text.as_bytes(), options.markers.start.text().as_bytes()) {
        return None;
    }

    let mut cursor = Cursor::new(text);
    while !cursor.at_end() {
        let line = cursor.take_to(cursor.line_end(cursor.pos)).as_bytes();
        if MarkerForm::is_first_line(line, options) {
            return Some(Format::Block);
        }
        if scan::is_heredoc_start(scan::trim_bytes(line)) {
            return Some(Format::Heredoc);
        }
        cursor.eat_newline();
    }
    None
}

/// Whether `text` holds the `start` marker of blocks or the start of a heredoc header, anywhere.
fn has_marker(text: &[u8], start: &[u8]) -> bool {
    const HEADER: &[u8] = b"#!nesl";
    const NAME: &[u8] = b"nesl";

    // `memmem` uses the widest vectors that the processor has, which `str::contains` does not.
    if !start.ends_with(NAME) {
        return memmem::find(text, start).is_some() || memmem::find(text, HEADER).is_some();
    }

    // The default marker ends as the header does, so one pass over the text finds both.
    for name_start in memmem::find_iter(text, NAME) {
        let up_to_name = &text[..name_start + NAME.len()];
        if up_to_name.ends_with(start) || up_to_name.ends_with(HEADER) {
            return true;
        }
    }
    false
}

/// Tells the format by what follows the first key of the text.
fn format_of_first_entry(text: &str) -> Option<Format> {
    let line = first_code_line(text)?;
    if line.starts_with("...$") {
        return Some(Format::Nesl);
    }

    let after_key = scan::trim(skip_key(line)?);
    if let Some(value) = after_key.strip_prefix('=') {
        return Some(nesl_or_les(scan::trim(value), text));
    }

    let has_key = after_key.len() < scan::trim(line).len();
    if !has_key {
        None
    } else if ["::", "->", "is "].iter().any(|token| after_key.starts_with(token)) {
        Some(Format::Para)
    } else if after_key.starts_with(':') {
        Some(Format::Jspl)
    } else {
        None
    }
}

/// Returns the first line that is more than blanks, opening brackets and comments, from its first
/// other character on. Returns `None` if a `/*` comment never ends.
fn first_code_line(text: &str) -> Option<&str> {
    let mut rest = text.trim_start_matches(scan::BOM);
    loop {
        rest = rest.trim_start_matches([' ', '\t', '\r', '\n', '{', '[']);
        if let Some(comment) = rest.strip_prefix("/*") {
            (_, rest) = scan::split_once(comment, "*/")?;
            continue;
        }

        let (line, later_lines) = rest.split_once(['\r', '\n']).unwrap_or((rest, ""));
        if !line.starts_with('#') && !line.starts_with("//") {
            return Some(line);
        }
        rest = later_lines;
    }
}

/// Returns what follows the key that `line` starts with, or `None` if the key's quote is not closed.
fn skip_key(line: &str) -> Option<&str> {
    if let Some(quoted) = line.strip_prefix('"') {
        let (_key, rest) = quoted.split_once('"')?;
        return Some(rest);
    }

    // In Para's `db->port`, the dash belongs to the arrow and not to the key.
    let may_have_dashes = !scan::contains(line, "->");
    let is_key_char = |c: char| c.is_alphanumeric() || c == '_' || (c == '-' && may_have_dashes);
    Some(line.trim_start_matches(is_key_char))
}

/// Decides between the two formats that write `key = value`. Only LES ends an entry with `;`.
/// `value` is the rest of the first entry's line, and `text` is the whole document.
fn nesl_or_les(value: &str, text: &str) -> Format {
    // A NESL string runs to the end of its line, so `a = :x;` has the `;` in its value.
    if value.starts_with([':', '|']) || value.starts_with("(:") {
        return Format::Nesl;
    }

    // A container of several lines has its `;` further down, so the end of the text is asked.
    let opens_container = value.ends_with(['{', '[']);
    if ends_with_semicolon(value) || (opens_container && ends_with_semicolon(text.trim_end())) {
        Format::Les
    } else {
        Format::Nesl
    }
}

/// Whether `code` ends with `;`, before its first trailing comment if it has one.
fn ends_with_semicolon(code: &str) -> bool {
    let before_comment = scan::before(code, " //");
    scan::trim(before_comment).ends_with(';')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_openers_come_before_the_first_code_line() {
        assert_eq!(first_code_line("# a\n/* b\nc */ {\n  port: 80\n}"), Some("port: 80"));
        assert_eq!(first_code_line("// only a comment"), Some(""));
        assert_eq!(first_code_line("/* never closed"), None);
    }

    #[test]
    fn a_marker_is_found_whether_or_not_it_ends_as_a_header_does() {
        for start in ["<<<<<<<<<nesl", "BEGIN"] {
            let has = |text: &str| has_marker(text.as_bytes(), start.as_bytes());
            assert!(has(&alloc::format!("nesl, nesl\n{start}")));
            assert!(has("nesl\n#!nesl"));
            assert!(!has("nesl <<<nesl #! nesl"));
        }
    }

    #[test]
    fn a_dash_is_part_of_a_key_unless_it_starts_an_arrow() {
        assert_eq!(skip_key("max-size = 1"), Some(" = 1"));
        assert_eq!(skip_key("db->port is 1"), Some("->port is 1"));
        assert_eq!(skip_key("\"a b\": 1"), Some(": 1"));
    }

    #[test]
    fn a_semicolon_means_les_unless_it_is_in_a_nesl_string() {
        assert_eq!(format_of_first_entry("a = 1; // one"), Some(Format::Les));
        assert_eq!(format_of_first_entry("a = {\n  b = 1;\n};\n"), Some(Format::Les));
        assert_eq!(format_of_first_entry("a = :x;"), Some(Format::Nesl));
    }
}
