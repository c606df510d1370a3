//! What the writers of the foreign notations share: a text with comments, and the walk over
//! members.

use std::collections::HashSet;
use std::iter;
use std::sync::LazyLock;

use nesl::tools::Notes;
use nesl::{Map, Segment, Value};

use crate::fault::{Fault, Result};

/// A text that is being written.
pub struct Page {
    text: String,
    /// What starts a comment, such as `#`. Without one, comments and blank lines are left out.
    comment_marker: Option<&'static str>,
}

impl Page {
    pub fn new(comment_marker: &'static str) -> Self {
        Self { text: String::new(), comment_marker: Some(comment_marker) }
    }

    pub fn without_comments() -> Self {
        Self { text: String::new(), comment_marker: None }
    }

    pub fn into_text(self) -> String {
        self.text
    }

    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Writes `margin` spaces.
    pub fn indent(&mut self, margin: usize) {
        self.text.extend(iter::repeat_n(' ', margin));
    }

    /// Ends the current line, after a comment if there is one.
    pub fn end_line(&mut self, comment: Option<&str>) {
        if let (Some(marker), Some(comment)) = (self.comment_marker, comment) {
            self.push(" ");
            self.comment(marker, comment);
        }
        self.push("\n");
    }

    /// Writes a blank line, unless it would be the first line or follow another blank one.
    pub fn blank_line(&mut self) {
        let is_needless = self.text.is_empty() || self.text.ends_with("\n\n");
        if self.comment_marker.is_some() && !is_needless {
            self.push("\n");
        }
    }

    /// Writes a comment on a line of its own.
    pub fn comment_line(&mut self, comment: &str, margin: usize) {
        let Some(marker) = self.comment_marker else { return };
        self.indent(margin);
        self.comment(marker, comment);
        self.push("\n");
    }

    /// Writes lines of [`Notes`], in which `None` is a blank line.
    pub fn comment_lines(&mut self, lines: &[Option<String>], margin: usize) {
        for line in lines {
            match line {
                Some(comment) => self.comment_line(comment, margin),
                None => self.blank_line(),
            }
        }
    }

    /// Writes the comments above and beside a container that has no line of its own, such as the
    /// root.
    pub fn leading_comments(&mut self, notes: &Notes) {
        self.comment_lines(&notes.above, 0);
        if let Some(comment) = &notes.beside {
            self.comment_line(comment, 0);
        }
    }

    fn comment(&mut self, marker: &str, comment: &str) {
        self.push(marker);
        self.push(&comment.replace(|c| c != '\t' && !is_printable(c), " "));
    }
}

/// Spells a scalar or an empty container as JSON, and a number with the digits that it was read with.
pub fn spell_json(value: &Value, notes: &Notes) -> String {
    notes.digits.clone().unwrap_or_else(|| value.to_string())
}

/// Whether TOML and YAML both allow a character as it is, and do not end a line at it.
pub fn is_printable(c: char) -> bool {
    // YAML 1.1 ends a line at these.
    let is_separator = matches!(c, '\u{2028}' | '\u{2029}');
    let is_mark_or_noncharacter = matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}');
    !c.is_control() && !is_separator && !is_mark_or_noncharacter
}

/// An entry of an object or an item of an array, with its comments.
pub struct Member<'a> {
    pub index: usize,
    /// `None` for an item.
    pub key: Option<&'a str>,
    pub value: &'a Value,
    pub notes: &'a Notes,
}

impl Member<'_> {
    /// The member's step in the path of an error.
    pub fn segment(&self) -> Segment {
        self.key.map_or(Segment::Index(self.index), Segment::from)
    }
}

/// The members of a value in their order. A scalar has none.
pub fn members<'a>(container: &'a Value, notes: &'a Notes) -> Vec<Member<'a>> {
    let member =
        |index, key, value| Member { index, key, value, notes: member_notes(notes, index) };
    match container {
        Value::Array(items) => {
            items.iter().enumerate().map(|(index, item)| member(index, None, item)).collect()
        }
        Value::Object(map) => map
            .iter()
            .enumerate()
            .map(|(index, (key, value))| member(index, Some(key.as_str()), value))
            .collect(),
        _ => Vec::new(),
    }
}

/// The comments of the member at `index`. A value that was read without comments has empty ones.
pub fn member_notes(container: &Notes, index: usize) -> &Notes {
    static EMPTY: LazyLock<Notes> = LazyLock::new(Notes::default);
    container.members.get(index).unwrap_or(&EMPTY)
}

/// Refuses an object that repeats a key, as JSON, JSPL and LES can and the `target` notation
/// cannot.
pub fn require_unique_keys(map: &Map, target: &str) -> Result<()> {
    let mut seen = HashSet::new();
    for key in map.keys() {
        if !seen.insert(key) {
            let fault = Fault::unsupported(
                format_args!("{target} cannot hold this key twice in one object"),
                "rename one of them",
            );
            return Err(fault.in_member(key.as_str()));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::Page;

    #[test]
    fn blank_lines_never_lead_or_repeat_and_comments_stay_on_their_line() {
        let mut page = Page::new("#");
        page.comment_lines(&[None, Some(" a\u{2028}b\tc".into()), None, None], 2);
        assert_eq!(page.into_text(), "  # a b\tc\n\n");
    }
}
