//! The comment that takes the place of a field without a value.
//!
//! | The field | The comment |
//! | --- | --- |
//! | is optional, and a valid value fits on one line | `# port = 1`, which can be uncommented |
//! | is optional otherwise | ``# `port` is not set.`` |
//! | is required | `# Fill in: …`, and then `# port =` |

use alloc::{format, string::String, vec, vec::Vec};

use super::{Documenter, Line, on_one_line, to_data};
use crate::error::{Segment, words};
use crate::schema::Subschemas;
use crate::schema::sample::types;
use crate::syntax::Tag;
use crate::value::Value;

/// How many characters of a key are quoted in the comment that says it is not set.
const MAX_KEY_CHARS: usize = 80;

/// How many characters may say what a value has to be like.
const MAX_REQUIREMENT_CHARS: usize = 300;

/// How long an entry that is commented out may be, in bytes.
const MAX_ENTRY_LEN: usize = 2000;

/// How many values are tried for one field.
const MAX_ATTEMPTS: usize = 3;

/// The keywords that say most about a value which could not be made up.
const QUOTED_KEYWORDS: [&str; 11] = [
    "pattern",
    "format",
    "minLength",
    "maxLength",
    "minimum",
    "exclusiveMinimum",
    "maximum",
    "exclusiveMaximum",
    "multipleOf",
    "minItems",
    "minProperties",
];

impl Documenter<'_> {
    /// The comment for an optional field of the current object that is not set.
    pub(super) fn commented_out(&mut self, key: &str, schemas: &Subschemas<'_>) -> Vec<Line> {
        if self.bytes_left == 0 {
            return Vec::new();
        }
        let line = match self.valid_entry(key, schemas) {
            Some(entry) => {
                format!(" {entry}{}", self.speller.language.line_separator(Tag::Entries))
            }
            None => format!(" `{}` is not set.", words::one_line(key, MAX_KEY_CHARS)),
        };
        self.within_limit(vec![Some(line)])
    }

    /// An entry on one line that sets the field `key`, and with which the document is still valid.
    fn valid_entry(&mut self, key: &str, schemas: &Subschemas<'_>) -> Option<String> {
        let mut path = self.path.clone();
        path.push(Segment::Key(key.into()));

        for rank in 0..MAX_ATTEMPTS {
            let value = self.sampler.value(schemas, rank)?;
            let value = self.background.field_types.adapt(&path, value, schemas)?;
            if !value.is_null()
                && let Ok(entry) = self.speller.entry(key, &to_data(&value).ok()?, &on_one_line())
                && let Some(line) = join_into_one_line(&entry)
                && line.len() <= MAX_ENTRY_LEN
                && self.trial.accepts(&path, value)
            {
                return Some(line);
            }
        }
        None
    }

    /// The comments for a required field for which no value could be made up.
    pub(super) fn lines_to_fill_in(&self, key: &str, schemas: &Subschemas<'_>) -> Vec<Line> {
        let entry = self
            .entry_without_value(key, schemas)
            .unwrap_or_else(|| format!("`{}`", words::one_line(key, MAX_KEY_CHARS)));
        vec![Some(format!(" Fill in: {}", requirement(schemas))), Some(format!(" {entry}"))]
    }

    /// The start of an entry up to its value, such as `port =`.
    fn entry_without_value(&self, key: &str, schemas: &Subschemas<'_>) -> Option<String> {
        // Para declares the type of a scalar before the value.
        let value = match types(schemas)[..] {
            ["boolean"] => Value::from(false),
            ["integer"] => Value::from(0),
            ["number"] => Value::from(0.5),
            _ => Value::from("x"),
        };
        let value = to_data(&value).ok()?;

        let entry = self.speller.entry(key, &value, &on_one_line()).ok()?;
        let spelled = self.speller.value(&value, &on_one_line()).ok()?;
        Some(entry.strip_suffix(&spelled)?.trim_end().into())
    }
}

/// Says what a value has to be like, as in ``a value of the type string, with minLength `100` ``.
pub(super) fn requirement(schemas: &Subschemas<'_>) -> String {
    let mut text = match &types(schemas)[..] {
        [] => String::from("a value"),
        names => format!("a value of the type {}", names.join(" or ")),
    };
    let mut joint = ", with";
    for keyword in QUOTED_KEYWORDS {
        if let Some(content) = schemas.keyword(keyword) {
            let content = content.as_str().map_or_else(|| format!("{content}"), String::from);
            text.push_str(&format!("{joint} {keyword} `{content}`"));
            joint = " and";
        }
    }
    words::one_line(&text, MAX_REQUIREMENT_CHARS)
}

/// Puts an entry on one line, if it means the same there.
///
/// Para has one statement a line, but a group with one member can share the line of that member:
/// `tls {⏎ port is 0⏎ }` becomes `tls { port is 0 }`.
fn join_into_one_line(entry: &str) -> Option<String> {
    let lines: Vec<&str> = entry.lines().map(str::trim).collect();

    let statements = lines.iter().filter(|&&line| line != "}" && !line.ends_with('{')).count();
    let has_multiline_string = lines.contains(&")");
    let goes_on_after_group = lines.windows(2).any(|pair| pair[0] == "}" && pair[1] != "}");
    if lines.is_empty() || statements > 1 || has_multiline_string || goes_on_after_group {
        return None;
    }
    Some(lines.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_around_one_statement_are_joined() {
        let joined = join_into_one_line("a {\n  b {\n    c is 0\n  }\n}");
        assert_eq!(joined.as_deref(), Some("a { b { c is 0 } }"));
    }

    #[test]
    fn an_entry_that_needs_its_lines_is_not_joined() {
        for entry in ["", "a {\n  b is 0\n  c is 0\n}", "a {\n  b {\n  }\n  c is 0\n}"] {
            assert_eq!(join_into_one_line(entry), None, "{entry}");
        }
    }
}
