//! Writes a value with comments from its schema.
//!
//! The value is walked together with the schema. That gives a tree of comments, and takes the
//! fields that are not set out of the value. `edit::notes` then writes the two together. For a
//! struct whose `port` is 80 and whose `banner` is `None`, the text is:
//!
//! ```text
//! # The port to listen on.
//! port = 80
//!
//! # Shown to each client.
//! # banner = :
//! ```
//!
//! `unset` writes the line of a field that has no value, which `trial` has to accept first. `outline`
//! describes the fields that the text does not show. `starting` makes up the value for `nesl init`.

mod field_types;
mod outline;
#[cfg(feature = "cli")]
pub(crate) mod starting;
mod trial;
mod unset;

use alloc::{format, string::String, vec::Vec};
use core::mem;

pub(super) use self::field_types::FieldTypes;
use self::trial::Trial;
use super::sample::{Fields, Sampler};
use super::{Schema, Subschemas};
use crate::edit::notes::{self, Notes};
use crate::edit::{Speller, Surroundings};
use crate::error::{Result, Segment};
use crate::ser::{self, Container, Data, Input, Null};
use crate::settings::DEFAULTS;
use crate::syntax::{Analysis, SyntaxTree};
use crate::value::Value;
use crate::{Format, Options};

/// A line as [`Notes`] has it: the text of a comment after its mark, or [`BLANK_LINE`].
type Line = Option<String>;

const BLANK_LINE: Line = None;

/// How many bytes of comments a text gets about its fields. One type may be used in very many places.
const MAX_COMMENT_BYTES: usize = 256 << 10;

/// What is known about a value besides its schema.
#[derive(Default)]
pub(super) struct Background {
    /// The lines that the text opens with.
    pub header: Vec<Line>,
    /// The paths of the required keys that the value lacks, which the user has to fill in.
    pub gaps: Vec<Vec<Segment>>,
    pub field_types: FieldTypes,
}

/// Writes `data` with the comments of `schema`.
pub(super) fn write(
    format: Format,
    mut data: Data,
    schema: &Schema,
    background: &Background,
    options: &Options,
) -> Result<String> {
    let language = format.language();
    if language.comments().is_none() {
        return language.write(Input::Recorded(&data), options);
    }

    // A speller writes for an existing document, and keeps to the extensions that it enables.
    let empty_document = if options.extensions.null { "#![enable(quoted_keys, null)]" } else { "" };
    let (syntax, _) = SyntaxTree::parse(language, empty_document, options, Analysis::SyntaxOnly)?;
    let mut documenter = Documenter {
        speller: Speller::new(language, &syntax, options),
        has_native_null: language.has_null(&Options::new()),
        background,
        sampler: Sampler::new(Fields::Required),
        trial: Trial::new(schema, &data),
        path: Vec::new(),
        bytes_left: MAX_COMMENT_BYTES,
        outline_fields_left: outline::MAX_FIELDS,
    };

    let root = schema.root();
    let mut notes = documenter.document(&mut data, &root);

    let mut header = background.header.clone();
    if let Some(description) = root.description() {
        header.extend(comment_lines(&description));
    }
    if hides_fields(&data, &root) {
        header.extend(documenter.outline("", &root));
    }
    if documenter.bytes_left == 0 {
        header.push(Some(" The schema has more to say than this file has room for.".into()));
    }
    if !header.is_empty() {
        header.push(BLANK_LINE);
    }
    notes.above = header;

    notes::write(language, Input::Recorded(&data), &notes, options)
}

/// What becomes of an entry in the text.
enum Treatment {
    Write,
    /// For an optional field that is not set.
    CommentOut,
    /// For a required field for which there is no value.
    FillIn,
    /// For an entry of a map whose value is `None`, in a format without null.
    LeaveOut,
}

/// Works out the comments for a value.
struct Documenter<'a> {
    /// Writes single values and entries in the syntax of the format.
    speller: Speller<'a>,
    /// Whether the format has a null without any extension.
    has_native_null: bool,
    background: &'a Background,
    sampler: Sampler,
    trial: Trial<'a>,
    /// The path of the value that is being documented.
    path: Vec<Segment>,
    /// What is left of [`MAX_COMMENT_BYTES`].
    bytes_left: usize,
    /// What is left of [`outline::MAX_FIELDS`].
    outline_fields_left: usize,
}

impl<'a> Documenter<'a> {
    /// Returns the comments inside `data`, and takes the fields that are not set out of it.
    fn document(&mut self, data: &mut Data, schemas: &Subschemas<'_>) -> Notes {
        match data {
            Data::Wrapped(_, inner) => self.document(inner, schemas),
            Data::Seq(_, items) => {
                let mut notes = Notes::default();
                // The other items would only repeat the comments of the first.
                if let Some(first) = items.first_mut() {
                    let item = schemas.member(&0.into());
                    notes.members.push(self.document_member(0.into(), first, &item));
                }
                notes
            }
            Data::Map(container, entries) => self.document_object(*container, entries, schemas),
            _ => Notes::default(),
        }
    }

    /// As [`document`](Self::document), for the member at `segment` of the current value.
    fn document_member(
        &mut self,
        segment: Segment,
        data: &mut Data,
        own: &Subschemas<'_>,
    ) -> Notes {
        self.path.push(segment);
        let notes = self.document(data, own);
        self.path.pop();
        notes
    }

    /// Returns the comments inside an object, and takes the fields that are not set out of `entries`.
    fn document_object(
        &mut self,
        container: Container,
        entries: &mut Vec<(Data, Data)>,
        all_variants: &Subschemas<'_>,
    ) -> Notes {
        let schemas = all_variants.narrowed(&|key, constant| may_have(entries, key, constant));
        let fields = schemas.keys();
        let gaps = self.gaps_here();

        let serialized_len = entries.len();
        entries.extend(gaps.iter().map(|gap| unset_entry(gap)));
        // The other keys that a variant's wrapper may have are other variants, not fields to set.
        if container != Container::Variant && self.bytes_left > 0 {
            add_skipped_fields(entries, &fields, &schemas);
        }

        let mut notes = Notes { is_object: true, ..Notes::default() };
        // The lines that go above the next entry that is written, or else before the closer.
        let mut pending = Vec::new();
        for (index, (key, mut value)) in mem::take(entries).into_iter().enumerate() {
            let name = key_name(&key);
            let own = schemas.member(&name.as_str().into());
            let is_gap = gaps.contains(&name.as_str());
            // Any other key is data, such as the key of a map.
            let is_field = is_gap || fields.contains(&name.as_str());

            if is_field {
                let description = self.describe_entry(&name, &value, &own, all_variants);
                if index > 0 && (is_gap || !description.is_empty()) {
                    pending.push(BLANK_LINE);
                }
                pending.extend(description);
            }

            let treatment = match value {
                _ if is_gap => Treatment::FillIn,
                Data::Null(Null::None) if index >= serialized_len => Treatment::CommentOut,
                Data::Null(Null::None) => self.treatment_of_none(&name, &schemas),
                _ => Treatment::Write,
            };
            match treatment {
                Treatment::FillIn => pending.extend(self.lines_to_fill_in(&name, &own)),
                Treatment::CommentOut => pending.extend(self.commented_out(&name, &own)),
                Treatment::LeaveOut => {}
                Treatment::Write => {
                    // The other entries of a map would only repeat the comments of the first.
                    let mut member = Notes::default();
                    if is_field || index == 0 {
                        member = self.document_member(Segment::Key(name), &mut value, &own);
                    }
                    member.above = mem::take(&mut pending);
                    notes.members.push(member);
                    entries.push((key, value));
                }
            }
        }

        notes.closing = pending;
        notes
    }

    /// Decides what becomes of the entry `key` of an object, whose value is `None`.
    fn treatment_of_none(&self, key: &str, object: &Subschemas<'_>) -> Treatment {
        // A field with a default would read as that default if it were left out.
        let needs_null =
            object.member(&key.into()).keyword("default").is_some() || object.requires(key);

        if object.keys().contains(&key) && !(needs_null && self.has_native_null) {
            Treatment::CommentOut
        } else if self.has_native_null || self.speller.options.extensions.null {
            Treatment::Write
        } else {
            Treatment::LeaveOut
        }
    }

    /// The required keys that the current object lacks.
    fn gaps_here(&self) -> Vec<&'a str> {
        let mut keys = Vec::new();
        for gap in &self.background.gaps {
            if let [object @ .., Segment::Key(key)] = &gap[..]
                && *object == self.path
            {
                keys.push(key.as_str());
            }
        }
        keys
    }

    /// The lines above the entry of the field `name`. `own` applies to the field, and `all_variants`
    /// to its object whatever the tag.
    fn describe_entry(
        &mut self,
        name: &str,
        value: &Data,
        own: &Subschemas<'_>,
        all_variants: &Subschemas<'_>,
    ) -> Vec<Line> {
        if self.bytes_left == 0 {
            return Vec::new();
        }
        // A tag has only one value in its own variant. Its choices are those of all variants.
        let choices =
            self.choices(own).or_else(|| self.choices(&all_variants.member(&name.into())));

        let mut lines = Vec::new();
        for text in [own.description(), choices].iter().flatten() {
            lines.extend(comment_lines(text));
        }
        let mut lines = self.within_limit(lines);
        if hides_fields(value, own) {
            lines.extend(self.outline(name, own));
        }
        lines
    }

    /// Lists the values that a field may have, if it is an enum.
    fn choices(&self, schemas: &Subschemas<'_>) -> Option<String> {
        schemas.choices(&|value| self.speller.value(&to_data(value).ok()?, &on_one_line()).ok())
    }

    /// Returns `lines` if the text still has room for them, and otherwise none.
    fn within_limit(&mut self, lines: Vec<Line>) -> Vec<Line> {
        let len = lines.iter().flatten().map(|line| line.len() + 1).sum();
        self.bytes_left = self.bytes_left.saturating_sub(len);
        if self.bytes_left == 0 { Vec::new() } else { lines }
    }
}

/// Whether the text of `value` has no entries above which the fields inside it could be described.
fn hides_fields(value: &Data, schemas: &Subschemas<'_>) -> bool {
    match value.without_wrappers() {
        Data::Null(_) => true,
        Data::Seq(_, items) => items.is_empty(),
        // An empty struct lists its fields as not set.
        Data::Map(_, entries) => entries.is_empty() && schemas.keys().is_empty(),
        _ => false,
    }
}

/// Converts a value from a schema to the form that writers take.
fn to_data(value: &Value) -> Result<Data> {
    Data::record(&ser::emit(value), DEFAULTS.max_depth)
}

fn unset_entry(key: &str) -> (Data, Data) {
    (Data::Str(key.into()), Data::Null(Null::None))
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
            entries.push(unset_entry(field));
        }
    }
}

/// Splits a description into comment lines, each with a space after the mark.
fn comment_lines(text: &str) -> Vec<Line> {
    // A lone CR could end the comment, and turn the rest of the line into data.
    let lines = text.lines().flat_map(|line| line.split('\r'));
    lines.map(|line| Some(format!(" {line}").trim_end().into())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_break_in_a_description_starts_a_comment() {
        let expected = [" a", "", " b", " c"].map(|line| Some(String::from(line)));
        assert_eq!(comment_lines("a\r\n\nb\rc"), expected);
    }
}
