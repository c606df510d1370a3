//! Describes the fields that a text does not show, because they are inside a section that is not
//! set, or inside the members of an empty list or map:
//!
//! ```text
//! # The servers to try.
//! # - `servers[].host`: Its name or address.
//! # - `servers[].tls.mode`: One of: :off, :strict
//! servers = []
//! ```

use alloc::{collections::VecDeque, format, string::String, vec::Vec};

use hashbrown::HashSet;

use super::{Documenter, Line, comment_lines};
use crate::error::words;
use crate::schema::Subschemas;

/// How many fields all outlines of one text look at.
pub(super) const MAX_FIELDS: usize = 2000;

/// How many fields one outline looks at. Those that are nested least come first.
const MAX_FIELDS_EACH: usize = 100;

/// How many characters of a field's path are written.
const MAX_PATH_CHARS: usize = 200;

impl Documenter<'_> {
    /// The lines about the fields inside the value that is called `name`.
    pub(super) fn outline(&mut self, name: &str, schemas: &Subschemas<'_>) -> Vec<Line> {
        let mut lines = Vec::new();
        let mut fields_left = MAX_FIELDS_EACH;
        // A field that has been described is not described again, so a recursive type ends.
        let mut seen = HashSet::new();
        let mut pending = VecDeque::from([(String::from(name), schemas.clone())]);

        while let Some((path, container)) = pending.pop_front() {
            let prefix = if path.is_empty() { String::new() } else { format!("{path}.") };
            for key in container.keys() {
                let field = container.member(&key.into());
                if !seen.insert(field.identity()) {
                    continue;
                }
                if fields_left == 0 || self.outline_fields_left == 0 {
                    lines.push(Some(" - See the schema for more.".into()));
                    return self.within_limit(lines);
                }
                fields_left -= 1;
                self.outline_fields_left -= 1;

                let path = format!("{prefix}{key}");
                lines.extend(self.bullet(&path, &field));
                pending.push_back((path, field));
            }

            let item = (format!("{path}[]"), container.member(&0.into()));
            let entry = (format!("{prefix}*"), container.any_entry());
            for (path, member) in [item, entry] {
                if seen.insert(member.identity()) {
                    pending.push_back((path, member));
                }
            }
        }
        self.within_limit(lines)
    }

    /// The lines about one field. There are none if the schema says nothing about it.
    fn bullet(&self, path: &str, field: &Subschemas<'_>) -> Vec<Line> {
        let mut lines = Vec::new();
        for text in [field.description(), self.choices(field)].iter().flatten() {
            for line in comment_lines(text).into_iter().flatten() {
                let line = if lines.is_empty() {
                    format!(" - `{}`:{line}", words::one_line(path, MAX_PATH_CHARS))
                } else {
                    format!("  {line}").trim_end().into()
                };
                lines.push(Some(line));
            }
        }
        lines
    }
}
