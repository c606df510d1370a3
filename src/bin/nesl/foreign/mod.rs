//! JSON, TOML and YAML. Their own crates parse them.

pub mod json;
pub mod jsonc;
pub mod toml;
pub mod yaml;

use std::collections::HashSet;
use std::ops::Range;

use nesl::tools::{self, Extent, Notes};
use nesl::{Map, Value};

use crate::fault::{Fault, Result};
use crate::notation::Loaded;

/// The other crates take no byte-order mark, and treat line ends other than LF unevenly. This
/// is the text that they read alike. Its lines and columns are those of the user's.
fn plain(text: &str) -> String {
    let rest = text.strip_prefix('\u{feff}').unwrap_or(text);
    if rest.contains('\n') { rest.replace("\r\n", "\n") } else { rest.replace('\r', "\n") }
}

fn loaded(
    text: &str,
    (value, extent): (Value, Extent),
    comments: impl Iterator<Item = Range<usize>>,
) -> Loaded {
    let comments: Vec<_> =
        comments.map(|span| (span.clone(), tools::lines_of(&text[span]))).collect();
    Loaded {
        value,
        notes: tools::place(text, &extent, &comments),
        comments: comments.len(),
        tags: 0,
    }
}

fn unique_keys(map: &Map, format: &str) -> Result<()> {
    let mut seen = HashSet::new();
    let twice = |key: &String| {
        Fault::refusal(
            format_args!("{format} cannot hold this key twice in one object"),
            "rename one of them",
        )
        .under(key.as_str())
    };
    map.keys().find(|key| !seen.insert(*key)).map_or(Ok(()), |key| Err(twice(key)))
}

/// The comments of a member.
fn notes_of(notes: &Notes, index: usize) -> &Notes {
    static NONE: Notes = Notes {
        above: Vec::new(),
        beside: None,
        closing: Vec::new(),
        members: Vec::new(),
        is_object: false,
    };
    notes.members.get(index).unwrap_or(&NONE)
}

/// Text that is being written, and what starts a comment in it.
struct Page {
    text: String,
    mark: &'static str,
}

impl Page {
    fn new(mark: &'static str) -> Self {
        Self { text: String::new(), mark }
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn indent(&mut self, margin: usize) {
        self.text.extend(std::iter::repeat_n(' ', margin));
    }

    /// TOML and YAML allow no control characters in a comment, and YAML 1.1 ends lines at some others.
    fn comment(&mut self, text: &str) {
        let is_barred = |c: char| {
            (c.is_control() && c != '\t')
                || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
        };
        self.text.extend([self.mark, &text.replace(is_barred, " ")]);
    }

    /// Comments on lines of their own. `None` is a blank line.
    fn lines(&mut self, lines: &[Option<String>], margin: usize) {
        for line in lines {
            match line {
                Some(line) => {
                    self.indent(margin);
                    self.comment(line);
                }
                None if self.text.is_empty() || self.text.ends_with("\n\n") => continue,
                None => {}
            }
            self.push("\n");
        }
    }

    fn end_line(&mut self, beside: Option<&String>) {
        if let Some(beside) = beside {
            self.push(" ");
            self.comment(beside);
        }
        self.push("\n");
    }
}
