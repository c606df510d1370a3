//! Writes a value with comments from its schema.
//!
//! The value is walked together with the schema. That gives a tree of comments, and takes the
//! fields that are not set out of the value. `edit::comments` then writes the two together. For a
//! struct whose `port` is 80 and whose `banner` is `None`, the text is:
//!
//! ```text
//! # The port to listen on.
//! port = 80
//!
//! # Shown to each client.
//! # banner = :
//! ```

use alloc::{format, string::String, vec::Vec};
use core::mem;

use super::sample::{Fields, sample, to_data};
use super::{Schema, Subschemas};
use crate::edit::notes::{self, Notes};
use crate::edit::{Speller, Surroundings};
use crate::error::{Result, words};
use crate::ser::{Container, Data, Input, Null};
use crate::syntax::{Analysis, SyntaxTree, Tag};
use crate::value::Value;
use crate::{Format, Options};

/// A line as [`Notes`] has it: the text of a comment after its mark, or [`BLANK_LINE`].
type Line = Option<String>;

const BLANK_LINE: Line = None;

/// How many characters of a key are quoted in the comment that says it is not set.
const MAX_KEY_CHARS: usize = 80;

/// Writes `data` with the comments of `schema`. The text opens with the lines of `header`.
pub(super) fn write(
    format: Format,
    mut data: Data,
    schema: &Schema,
    mut header: Vec<Line>,
    options: &Options,
) -> Result<String> {
    let language = format.language();

    // A speller writes for an existing document, and keeps to the extensions that it enables.
    let empty_document = if options.extensions.null { "#![enable(quoted_keys, null)]" } else { "" };
    let (syntax, _) = SyntaxTree::parse(language, empty_document, options, Analysis::SyntaxOnly)?;
    let documenter = Documenter {
        speller: Speller::new(language, &syntax, options),
        has_native_null: language.has_null(&Options::new()),
    };

    let root = schema.root();
    let mut notes = documenter.document(&mut data, &root);

    if let Some(description) = root.description() {
        header.extend(comment_lines(&description));
    }
    if !header.is_empty() {
        header.push(BLANK_LINE);
    }
    notes.above = header;

    notes::write(language, Input::Recorded(&data), &notes, options)
}

/// Writes a text with the values that a schema requires or has defaults for, and with comments about
/// all others. Its first line names the schema as `reference`.
///
/// # Errors
///
/// Fails if the format cannot hold those values, even with its extensions.
#[cfg(feature = "cli")]
pub fn starting_file(format: Format, schema: &Schema, reference: &str) -> Result<String> {
    let data = sample(&schema.root(), Fields::RequiredOrDefaulted)
        .unwrap_or(Data::Map(Container::Struct, Vec::new()));
    let header = alloc::vec![Some(format!(":schema {reference}"))];

    // Extensions are enabled only if the values cannot be written without them.
    write(format, data.clone(), schema, header.clone(), &Options::new())
        .or_else(|_| write(format, data, schema, header, &Options::new().extensions(true)))
}

/// Works out the comments for a value.
struct Documenter<'a> {
    /// Writes single values and entries in the syntax of the format.
    speller: Speller<'a>,
    /// Whether the format has a null without any extension.
    has_native_null: bool,
}

impl Documenter<'_> {
    /// Returns the comments inside `data`, and takes the fields that are not set out of it.
    fn document(&self, data: &mut Data, schemas: &Subschemas<'_>) -> Notes {
        match data {
            Data::Wrapped(_, inner) => self.document(inner, schemas),
            Data::Seq(_, items) => {
                let mut notes = Notes::default();
                // The other items would only repeat the comments of the first.
                if let Some(first) = items.first_mut() {
                    notes.members.push(self.document(first, &schemas.member(&0.into())));
                }
                notes
            }
            Data::Map(container, entries) => self.document_object(*container, entries, schemas),
            _ => Notes::default(),
        }
    }

    /// Returns the comments inside an object, and takes the fields that are not set out of `entries`.
    fn document_object(
        &self,
        container: Container,
        entries: &mut Vec<(Data, Data)>,
        all_variants: &Subschemas<'_>,
    ) -> Notes {
        let schemas = all_variants.narrowed(&|key, constant| may_have(entries, key, constant));
        let fields = schemas.keys();

        // The other keys that a variant's wrapper may have are other variants, not fields to set.
        let serialized_len = entries.len();
        if container != Container::Variant {
            add_skipped_fields(entries, &fields, &schemas);
        }

        let mut notes = Notes { is_object: true, ..Notes::default() };
        // The lines that go above the next entry that is written, or else before the closer.
        let mut pending = Vec::new();

        for (index, (key, mut value)) in mem::take(entries).into_iter().enumerate() {
            let name = key_name(&key);
            let own = schemas.member(&name.as_str().into());
            // Any other key is data, such as the key of a map.
            let is_field = fields.contains(&name.as_str());

            if is_field {
                let description = self.describe_field(&name, &own, all_variants);
                if index > 0 && !description.is_empty() {
                    pending.push(BLANK_LINE);
                }
                pending.extend(description);
            }

            if matches!(value, Data::Null(Null::None)) {
                // A field with a default would read as that default if it were left out.
                let can_be_left_out = index >= serialized_len
                    || (own.keyword("default").is_none() && !schemas.requires(&name));
                if is_field && (can_be_left_out || !self.has_native_null) {
                    pending.push(Some(self.commented_out(&name, &own)));
                    continue;
                }
                if !self.has_native_null && !self.speller.options.extensions.null {
                    continue;
                }
            }

            // The other entries of a map would only repeat the comments of the first.
            let mut member = Notes::default();
            if is_field || index == 0 {
                member = self.document(&mut value, &own);
            }
            member.above = mem::take(&mut pending);
            notes.members.push(member);
            entries.push((key, value));
        }

        notes.closing = pending;
        notes
    }

    /// The lines about the field `name`: its description, and the values that it may have. `own`
    /// applies to the field, and `all_variants` to its object whatever the tag.
    fn describe_field(
        &self,
        name: &str,
        own: &Subschemas<'_>,
        all_variants: &Subschemas<'_>,
    ) -> Vec<Line> {
        let spell = |value: &Value| self.speller.value(&to_data(value)?, &on_one_line()).ok();
        // A tag has only one value in its own variant. Its choices are those of all variants.
        let choices =
            own.choices(&spell).or_else(|| all_variants.member(&name.into()).choices(&spell));

        let mut lines = Vec::new();
        for text in [own.description(), choices].iter().flatten() {
            lines.extend(comment_lines(text));
        }
        lines
    }

    /// The text of the comment for a field that is not set. It is an entry that would set the field,
    /// if one line can do that, and otherwise a sentence.
    fn commented_out(&self, key: &str, schemas: &Subschemas<'_>) -> String {
        if let Some(value) = sample(schemas, Fields::Required)
            && let Ok(entry) = self.speller.entry(key, &value, &on_one_line())
            && let Some(line) = join_into_one_line(&entry)
        {
            let terminator = self.speller.language.line_separator(Tag::Entries);
            return format!(" {line}{terminator}");
        }
        format!(" `{}` is not set.", words::one_line(key, MAX_KEY_CHARS))
    }
}

/// Asks the speller to keep containers on one line where the format can.
fn on_one_line() -> Surroundings<'static> {
    Surroundings { inline: true, ..Surroundings::default() }
}

/// The text of a key. It is empty for a key that has none, such as a float.
fn key_name(key: &Data) -> String {
    key.key_text().map(String::from).unwrap_or_default()
}

/// Whether an object with these entries may have `constant` at `key`. Only a string that differs
/// from the entry's own text rules that out.
fn may_have(entries: &[(Data, Data)], key: &str, constant: &Value) -> bool {
    let Some((_, value)) = entries.iter().find(|(other, _)| key_name(other) == key) else {
        return true;
    };
    match (value.without_wrappers().key_text(), constant.as_str()) {
        (Some(text), Some(tag)) => text == tag,
        _ => true,
    }
}

/// Appends a `None` for each optional one of `fields` that `entries` lacks, as happens with
/// `skip_serializing_if`. Such a field is then documented like any other that is not set.
fn add_skipped_fields(entries: &mut Vec<(Data, Data)>, fields: &[&str], schemas: &Subschemas<'_>) {
    let present: Vec<String> = entries.iter().map(|(key, _)| key_name(key)).collect();
    for &field in fields {
        if !present.iter().any(|name| name == field) && !schemas.requires(field) {
            entries.push((Data::Str(field.into()), Data::Null(Null::None)));
        }
    }
}

/// Splits a description into comment lines, each with a space after the mark.
fn comment_lines(text: &str) -> Vec<Line> {
    // A lone CR could end the comment, and turn the rest of the line into data.
    let lines = text.lines().flat_map(|line| line.split('\r'));
    lines.map(|line| Some(format!(" {line}").trim_end().into())).collect()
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
    fn every_line_break_in_a_description_starts_a_comment() {
        let expected = [" a", "", " b", " c"].map(|line| Some(String::from(line)));
        assert_eq!(comment_lines("a\r\n\nb\rc"), expected);
    }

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
