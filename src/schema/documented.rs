//! Text with comments from a schema.

use alloc::{format, string::String, vec::Vec};

use super::{Schema, Subschemas};
use crate::edit::comments::{self, Notes};
use crate::edit::{Speller, Surroundings};
use crate::error::{Result, Segment};
use crate::ser::{self, Container, Data, Input, Null};
use crate::syntax::{Analysis, SyntaxTree};
use crate::value::Value;
use crate::{Format, Options};

/// `head` is the first lines of comments.
pub(super) fn write(
    format: Format,
    mut data: Data,
    schema: &Schema,
    mut head: Vec<Option<String>>,
    options: &Options,
) -> Result<String> {
    let language = format.language();
    let (syntax, _) = SyntaxTree::parse(
        language,
        if options.extensions.null { "#![enable(quoted_keys, null)]" } else { "" },
        options,
        Analysis::SyntaxOnly,
    )?;
    let documenter = Documenter {
        speller: Speller::new(language, &syntax, options),
        has_null: language.has_null(&Options::new()),
    };
    let mut notes = documenter.notes(&mut data, &schema.root());
    head.extend(lines(schema.root().description()));
    head.extend((!head.is_empty()).then_some(None));
    notes.above = head;
    comments::write(language, Input::Recorded(&data), &notes, options)
}

/// A text with the values that a schema needs or has defaults for, and comments about all others.
/// Its first line names the schema as `reference`.
#[cfg(feature = "cli")]
pub fn starting_file(format: Format, schema: &Schema, reference: &str) -> Result<String> {
    let data = sample(&schema.root(), &mut Vec::new(), true)
        .unwrap_or(Data::Map(Container::Struct, Vec::new()));
    let (head, plain) = (alloc::vec![Some(format!(":schema {reference}"))], Options::new());
    write(format, data.clone(), schema, head.clone(), &plain)
        .or_else(|_| write(format, data, schema, head, &plain.extensions(true)))
}

fn lines(text: Option<String>) -> Vec<Option<String>> {
    let line = |line: &str| Some(format!(" {line}").trim_end().into());
    text.iter().flat_map(|text| text.lines()).flat_map(|text| text.split('\r')).map(line).collect()
}

fn record(value: &Value) -> Option<Data> {
    Data::record(&ser::emit(value), 128).ok()
}

struct Documenter<'a> {
    speller: Speller<'a>,
    has_null: bool,
}

impl Documenter<'_> {
    /// The comments inside a value, from which the fields that are not set are taken out.
    fn notes(&self, data: &mut Data, schemas: &Subschemas<'_>) -> Notes {
        match data {
            Data::Wrapped(_, inner) => self.notes(inner, schemas),
            // The other items would only repeat the comments of the first.
            Data::Seq(_, items) => Notes {
                members: items
                    .first_mut()
                    .map(|first| self.notes(first, &schemas.member(&0.into())))
                    .into_iter()
                    .collect(),
                ..Notes::default()
            },
            Data::Map(container, entries) => self.fields(*container, entries, schemas),
            _ => Notes::default(),
        }
    }

    fn fields(
        &self,
        container: Container,
        entries: &mut Vec<(Data, Data)>,
        all: &Subschemas<'_>,
    ) -> Notes {
        let name = |key: &Data| key.key_text().map(String::from).unwrap_or_default();
        let text_of = |key: &str| {
            entries
                .iter()
                .find(|(other, _)| name(other) == key)
                .and_then(|(_, value)| value.without_wrappers().key_text().map(String::from))
        };
        let schemas = all.narrowed(&|key, value| {
            text_of(key).is_none_or(|text| value.as_str().is_none_or(|tag| tag == text))
        });
        let (known, present): (_, Vec<String>) =
            (schemas.keys(), entries.iter().map(|(key, _)| name(key)).collect());
        let is_unset = |key: &&&str| {
            container != Container::Variant
                && !present.iter().any(|other| other == *key)
                && !schemas.requires(key)
        };
        let unset: Vec<_> = known
            .iter()
            .filter(is_unset)
            .map(|&key| (Data::Str(key.into()), Data::Null(Null::None)))
            .collect();
        let (mut notes, mut pending, mut is_first) =
            (Notes { is_object: true, ..Notes::default() }, Vec::new(), true);
        let written = entries.len();
        for (at, (key, mut value)) in core::mem::take(entries).into_iter().chain(unset).enumerate()
        {
            let (text, is_field) = (name(&key), known.contains(&&*name(&key)));
            let (own, is_none) = (
                schemas.member(&Segment::Key(text.clone())),
                matches!(value, Data::Null(Null::None)),
            );
            let choices = own.choices(&|value| self.spelled(value)).or_else(|| {
                all.member(&Segment::Key(text.clone())).choices(&|value| self.spelled(value))
            });
            let about: Vec<_> = [own.description(), choices]
                .into_iter()
                .filter(|_| is_field)
                .flat_map(lines)
                .collect();
            pending.extend((!is_first && !about.is_empty()).then_some(None));
            pending.extend(about);
            is_first = false;
            // Where a field that is left out would read as something else, null has to be written.
            let is_optional =
                at >= written || (own.keyword("default").is_none() && !schemas.requires(&text));
            if is_none && is_field && (is_optional || !self.has_null) {
                pending.extend(self.commented_out(&text, &own));
            } else if !is_none || self.has_null || self.speller.options.extensions.null {
                let inner = if is_field || at == 0 {
                    self.notes(&mut value, &own)
                } else {
                    Notes::default()
                };
                notes.members.push(Notes { above: core::mem::take(&mut pending), ..inner });
                entries.push((key, value));
            }
        }
        Notes { closing: pending, ..notes }
    }

    fn spelled(&self, value: &Value) -> Option<String> {
        self.speller
            .value(&record(value)?, &Surroundings { inline: true, ..Surroundings::default() })
            .ok()
    }

    /// The line that would set a field, if one line can.
    fn commented_out(&self, key: &str, schemas: &Subschemas<'_>) -> Option<Option<String>> {
        let around = Surroundings { inline: true, ..Surroundings::default() };
        let entry = sample(schemas, &mut Vec::new(), false)
            .and_then(|value| self.speller.entry(key, true, &value, &around).ok())
            .unwrap_or_default();
        // Para has one statement a line, but a group of one member fits on it too.
        let parts: Vec<&str> = entry.lines().map(str::trim).collect();
        let is_one_line = parts.iter().filter(|part| **part != "}" && !part.ends_with('{')).count()
            <= 1
            && !parts.contains(&")")
            && !parts.windows(2).any(|pair| pair[0] == "}" && pair[1] != "}");
        let end = if self.speller.language.terminates() { ";" } else { "" };
        Some(Some(if is_one_line && !entry.is_empty() {
            format!(" {}{end}", parts.join(" "))
        } else {
            format!(" `{}` is not set.", crate::error::words::one_line(key, 80))
        }))
    }
}

/// A value that fits. `open` has the places in the schema around it, so that none is entered twice.
fn sample(
    all: &Subschemas<'_>,
    open: &mut Vec<Vec<*const Value>>,
    with_defaults: bool,
) -> Option<Data> {
    let schemas = all.first();
    let given = schemas
        .keyword("default")
        .or(schemas.keyword("examples").and_then(|examples| examples.get(0)));
    if let Some(value) =
        given.cloned().or(schemas.constants().into_iter().next().map(|(value, _)| value))
    {
        return record(&value);
    }
    if open.contains(&all.identity()) || open.len() > 16 {
        return None;
    }
    open.push(all.identity());
    let count =
        |keyword| schemas.keyword(keyword).and_then(Value::as_u64).unwrap_or(0).min(64) as usize;
    let data = if schemas.allows("object") || !schemas.keys().is_empty() {
        let is_wanted = |key: &&str| {
            schemas.requires(key)
                || (with_defaults && schemas.member(&(*key).into()).keyword("default").is_some())
        };
        let field = |key: &str| {
            Some((
                Data::Str(key.into()),
                sample(&schemas.member(&key.into()), open, with_defaults)?,
            ))
        };
        schemas
            .keys()
            .into_iter()
            .filter(is_wanted)
            .map(field)
            .collect::<Option<_>>()
            .map(|fields| Data::Map(Container::Flattened, fields))
    } else if schemas.allows("array") {
        (0..count("minItems"))
            .map(|index| sample(&schemas.member(&index.into()), open, with_defaults))
            .collect::<Option<_>>()
            .map(|items| Data::Seq(Container::List, items))
    } else {
        record(&scalar(&schemas, count("minLength")))
    };
    open.pop();
    data
}

fn scalar(schemas: &Subschemas<'_>, min_len: usize) -> Value {
    let bound = |keyword| schemas.keyword(keyword).and_then(Value::as_f64);
    let least = bound("minimum")
        .or(bound("exclusiveMinimum").map(|bound| bound + 1.0))
        .unwrap_or(0.0)
        .max(0.0);
    let number = bound("maximum")
        .or(bound("exclusiveMaximum").map(|bound| bound - 1.0))
        .map_or(least, |most| least.min(most));
    match schemas.keyword("format").and_then(Value::as_str).unwrap_or_default() {
        _ if schemas.allows("boolean") => false.into(),
        _ if schemas.allows("integer") => (number.ceil() as i64).into(),
        _ if schemas.allows("number") => number.into(),
        "date" => "1970-01-01".into(),
        "date-time" => "1970-01-01T00:00:00Z".into(),
        "partial-date-time" => "1970-01-01T00:00:00".into(),
        "time" | "partial-time" => "00:00:00".into(),
        "ip" | "ipv4" => "127.0.0.1".into(),
        "ipv6" => "::1".into(),
        "uri" => "https://example.com/".into(),
        "uuid" => "00000000-0000-0000-0000-000000000000".into(),
        _ => "x".repeat(min_len).into(),
    }
}
