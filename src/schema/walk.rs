//! What a schema says about one value, through `$ref` and alternatives.

use alloc::{format, string::String, vec, vec::Vec};

use hashbrown::HashSet;

use super::Schema;
use super::load::unescape;
use crate::error::Segment;
use crate::value::Value;

/// A part of a schema, and the index of its file.
pub(super) type Part<'a> = (usize, &'a Value);

/// Whether an object may have this constant under this key.
pub(crate) type Agrees<'a> = &'a dyn Fn(&str, &Value) -> bool;

/// All parts of a schema that may apply to one value. Each is there once, so no cycle is followed.
#[derive(Clone)]
pub(crate) struct Subschemas<'a> {
    schema: &'a Schema,
    starts: Vec<Part<'a>>,
    parts: Vec<Part<'a>>,
}

impl Schema {
    pub(crate) fn root(&self) -> Subschemas<'_> {
        Subschemas::new(self, vec![self.root_part()], None, false)
    }

    pub(super) fn root_part(&self) -> Part<'_> {
        (0, &self.files[0].1)
    }

    pub(super) fn resolve<'a>(&'a self, (file, part): Part<'a>) -> Option<Part<'a>> {
        let reference = unescape(part.get("$ref")?.as_str()?);
        let (name, pointer) = reference.split_once('#').unwrap_or((&reference, ""));
        let by_path = || {
            let path = self.files[file].0.parent()?.join(name).canonicalize().ok()?;
            self.files.iter().position(|(other, _)| *other == path)
        };
        let file = if name.is_empty() {
            file
        } else {
            self.files.iter().position(|(_, other)| other["$id"] == name).or_else(by_path)?
        };
        Some((file, self.files[file].1.pointer(pointer)?))
    }
}

pub(super) fn list<'a>(part: &'a Value, keyword: &str) -> &'a [Value] {
    part[keyword].as_array().map_or(&[], Vec::as_slice)
}

/// The values that a part allows, if it lists them.
fn listed(part: &Value) -> impl Iterator<Item = &Value> {
    part.get("const").into_iter().chain(list(part, "enum"))
}

impl<'a> Subschemas<'a> {
    /// With `takes_first`, only the first alternative that is not null counts.
    fn new(
        schema: &'a Schema,
        starts: Vec<Part<'a>>,
        agrees: Option<Agrees<'_>>,
        takes_first: bool,
    ) -> Self {
        let (mut pending, mut seen, mut parts): (Vec<_>, _, _) =
            (starts.iter().rev().copied().collect(), HashSet::new(), Vec::new());
        while let Some((file, part)) = pending.pop() {
            if !seen.insert(core::ptr::from_ref(part)) {
                continue;
            }
            let is_possible = |alternative: &&Value| {
                let target = schema.resolve((file, alternative)).map(|(_, target)| target);
                let mut fields = target
                    .into_iter()
                    .chain([*alternative])
                    .filter_map(|part| part["properties"].as_object())
                    .flatten();
                agrees.is_none_or(|agrees| {
                    fields.all(|(key, field)| {
                        listed(field).next().is_none()
                            || listed(field).any(|value| agrees(key, value))
                    })
                })
            };
            let alternatives = |keyword| {
                let all = list(part, keyword)
                    .iter()
                    .filter(is_possible)
                    .filter(|it| !takes_first || it["type"] != "null");
                all.take(if takes_first { 1 } else { usize::MAX }).collect::<Vec<_>>()
            };
            let branches = ["then", "else"]
                .into_iter()
                .filter_map(|keyword| part.get(keyword))
                .filter(|_| !takes_first);
            let inner = list(part, "allOf")
                .iter()
                .chain(alternatives("oneOf"))
                .chain(alternatives("anyOf"))
                .chain(branches)
                .map(|inner| (file, inner));
            pending.extend(
                schema
                    .resolve((file, part))
                    .into_iter()
                    .chain(inner)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev(),
            );
            parts.push((file, part));
        }
        Self { schema, starts, parts }
    }

    /// Without the alternatives whose tag an object does not have.
    pub fn narrowed(&self, agrees: Agrees<'_>) -> Self {
        Self::new(self.schema, self.starts.clone(), Some(agrees), false)
    }

    /// With one alternative, for making up a value.
    pub fn first(&self) -> Self {
        Self::new(self.schema, self.starts.clone(), None, true)
    }

    /// Tells this place in the schema from all others.
    pub fn identity(&self) -> Vec<*const Value> {
        self.starts.iter().map(|&(_, part)| core::ptr::from_ref(part)).collect()
    }

    pub fn member(&self, segment: &Segment) -> Self {
        let of = |part: &'a Value| match segment {
            Segment::Key(key) => part["properties"]
                .get(key)
                .or(part.get("additionalProperties").filter(|other| other.is_object()))
                .or_else(|| {
                    let patterns = part["patternProperties"]
                        .as_object()
                        .filter(|patterns| patterns.len() == 1)?;
                    patterns.values().next()
                }),
            Segment::Index(index) => part["prefixItems"]
                .get(*index)
                .or(part["items"].get(*index))
                .or(part.get("items").filter(|items| items.is_object())),
        };
        Self::new(
            self.schema,
            self.parts.iter().filter_map(|&(file, part)| Some((file, of(part)?))).collect(),
            None,
            false,
        )
    }

    fn all(&self) -> impl Iterator<Item = &'a Value> {
        self.parts.iter().map(|&(_, part)| part)
    }

    /// The outermost value of a keyword that is not null.
    pub fn keyword(&self, keyword: &str) -> Option<&'a Value> {
        self.all().find_map(|part| part.get(keyword).filter(|value| !value.is_null()))
    }

    /// Whether a part names this type.
    pub fn allows(&self, name: &str) -> bool {
        let is_of = |value: &Value| match value {
            Value::String(_) => name == "string",
            Value::Number(_) => name == "number",
            _ => value.is_boolean() && name == "boolean",
        };
        self.all().any(|part| {
            part["type"] == name
                || list(part, "type").iter().any(|it| *it == name)
                || listed(part).any(is_of)
        })
    }

    /// The names of an object's fields.
    pub fn keys(&self) -> Vec<&'a str> {
        let mut seen = HashSet::new();
        self.all()
            .filter_map(|part| part["properties"].as_object())
            .flatten()
            .map(|(key, _)| key.as_str())
            .filter(|key| seen.insert(*key))
            .collect()
    }

    pub fn requires(&self, key: &str) -> bool {
        self.all().any(|part| list(part, "required").iter().any(|it| *it == key))
    }

    /// That of the field, or else of its type. Those of variants are with the [`constants`](Self::constants).
    pub fn description(&self) -> Option<String> {
        let is_start =
            |part: &Value| self.starts.len() == 1 && core::ptr::eq(self.starts[0].1, part);
        self.all()
            .filter(|part| is_start(part) || part.get("const").is_none())
            .find_map(|part| part["description"].as_str())
            .map(String::from)
    }

    /// The values that are listed as allowed, each with its own description.
    pub fn constants(&self) -> Vec<(Value, Option<String>)> {
        let mut seen = HashSet::new();
        let described = self.all().flat_map(|part| {
            listed(part).map(|value| {
                (value, part["description"].as_str().filter(|_| part.get("const").is_some()))
            })
        });
        described
            .filter(|(value, _)| !value.is_null() && seen.insert(*value))
            .map(|(value, about)| (value.clone(), about.map(String::from)))
            .collect()
    }

    /// Those in words, with the variants that have data. There have to be several.
    pub fn choices(&self, spell: &dyn Fn(&Value) -> Option<String>) -> Option<String> {
        let mut names: Vec<String> =
            self.constants().iter().filter_map(|(value, _)| spell(value)).collect();
        let variants = self
            .all()
            .flat_map(|part| list(part, "oneOf"))
            .filter(|it| it["additionalProperties"] == false);
        let only_key = |variant: &'a Value| {
            Some(list(variant, "required")).filter(|keys| {
                keys.len() == 1
                    && listed(&variant["properties"][keys[0].as_str().unwrap_or("")])
                        .next()
                        .is_none()
            })?[0]
                .as_str()
        };
        names.extend(
            variants.filter_map(only_key).map(|key| format!("an object with the key `{key}`")),
        );
        (names.len() > 1).then(|| format!("One of: {}", names.join(", ")))
    }
}
