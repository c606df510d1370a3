//! Walks a schema to find what it says about one value, through `$ref` and alternatives.
//!
//! The validator only says whether a value fits. Comments, hints and completions also need to know
//! the keys, constants and description at a path. They start at [`Schema::root`], and take
//! [`Subschemas::member`] for each segment.
//!
//! This is no validation. Conditions are not evaluated, so the answer is what *may* apply.

use alloc::{format, string::String, vec, vec::Vec};
use core::ptr;

use hashbrown::HashSet;

use super::Schema;
use super::uri::percent_decode;
use crate::error::Segment;
use crate::value::Value;

/// A schema inside a [`Schema`], or its root.
#[derive(Clone, Copy)]
pub(super) struct Subschema<'a> {
    /// The index in [`Schema::files`] of the file that holds it. A `$ref` is relative to that.
    file: usize,
    pub value: &'a Value,
}

impl<'a> Subschema<'a> {
    /// The subschema `value`, which stands inside this one and so is in the same file.
    pub fn inner(self, value: &'a Value) -> Self {
        Self { file: self.file, value }
    }
}

/// Given a key and a constant, says whether the object at hand may have that constant at that key.
/// This is how a tag such as `"type": "tcp"` selects the variant of an enum.
pub(crate) type TagTest<'a> = &'a dyn Fn(&str, &Value) -> bool;

/// Which alternatives of `oneOf`, `anyOf`, `then` and `else` a walk follows.
#[derive(Clone, Copy)]
enum Alternatives<'a> {
    All,
    /// All but those of `oneOf` and `anyOf` whose tag the object does not have.
    WithTag(TagTest<'a>),
    /// Of `oneOf` and of `anyOf`, the first that is not null. Neither `then` nor `else`.
    First,
    /// None at all, so that the walk reaches only what surely applies.
    None,
}

impl Schema {
    /// The subschemas that may apply to the root of a document.
    pub(crate) fn root(&self) -> Subschemas<'_> {
        Subschemas::new(self, vec![self.root_subschema()], Alternatives::All)
    }

    /// The outermost schema of the first file.
    pub(super) fn root_subschema(&self) -> Subschema<'_> {
        Subschema { file: 0, value: &self.files[0].schema }
    }

    /// Follows the `$ref` of a subschema, such as `common.json#/$defs/Port`. Returns `None` if it has
    /// none, or one that is not a JSON Pointer into a known file.
    pub(super) fn resolve<'a>(&'a self, from: Subschema<'a>) -> Option<Subschema<'a>> {
        let reference = percent_decode(from.value.get("$ref")?.as_str()?);
        let (name, pointer) = reference.split_once('#').unwrap_or((&reference, ""));

        let file = if name.is_empty() { from.file } else { self.find_file(name, from.file)? };
        let value = self.files[file].schema.pointer(pointer)?;
        Some(Subschema { file, value })
    }

    /// The index of the file that the file `from` calls `name`: by its `$id`, or else by its path.
    fn find_file(&self, name: &str, from: usize) -> Option<usize> {
        if let Some(index) = self.files.iter().position(|file| file.schema["$id"] == name) {
            return Some(index);
        }
        let path = self.files[from].path.parent()?.join(name).canonicalize().ok()?;
        self.files.iter().position(|file| file.path == path)
    }

    /// The subschemas that `outer` directly applies to the same value as itself.
    fn applied_in_place<'a>(
        &'a self,
        outer: Subschema<'a>,
        alternatives: Alternatives<'_>,
    ) -> Vec<Subschema<'a>> {
        let listed = |keyword| list(outer.value, keyword).iter().map(|value| outer.inner(value));

        let mut applied = Vec::new();
        applied.extend(self.resolve(outer));
        applied.extend(listed("allOf"));

        for keyword in ["oneOf", "anyOf"] {
            let mut candidates = listed(keyword);
            match alternatives {
                Alternatives::All => applied.extend(candidates),
                Alternatives::WithTag(test) => {
                    applied.extend(candidates.filter(|&candidate| self.tags_pass(candidate, test)));
                }
                Alternatives::First => {
                    applied.extend(candidates.find(|candidate| candidate.value["type"] != "null"));
                }
                Alternatives::None => {}
            }
        }

        if !matches!(alternatives, Alternatives::First | Alternatives::None) {
            for keyword in ["then", "else"] {
                applied.extend(outer.value.get(keyword).map(|branch| outer.inner(branch)));
            }
        }
        applied
    }

    /// Whether each field of `alternative` that lists its values has one that passes `test`. The
    /// fields may also be behind one `$ref`.
    fn tags_pass(&self, alternative: Subschema<'_>, test: TagTest<'_>) -> bool {
        for subschema in self.resolve(alternative).into_iter().chain([alternative]) {
            for (key, field) in properties(subschema.value) {
                if lists_values(field) && !listed_values(field).any(|value| test(key, value)) {
                    return false;
                }
            }
        }
        true
    }
}

/// All subschemas that may apply to one value.
///
/// For a field of the type `Option<Level>`, those are the field's own schema, the two alternatives
/// of its `anyOf`, the definition of `Level` that one of them refers to, and each variant of that.
#[derive(Clone)]
pub(crate) struct Subschemas<'a> {
    schema: &'a Schema,
    /// The subschemas that the value's container gives it, before anything is followed.
    starts: Vec<Subschema<'a>>,
    /// `starts` and all that they lead to, depth first. Each is here once, so no cycle is followed.
    reached: Vec<Subschema<'a>>,
}

/// Moving through the schema.
impl<'a> Subschemas<'a> {
    /// Follows references and alternatives from `starts`.
    fn new(schema: &'a Schema, starts: Vec<Subschema<'a>>, alternatives: Alternatives<'_>) -> Self {
        let mut reached = Vec::new();
        let mut seen = HashSet::new();

        // The stack is filled in reverse, so that subschemas come off it in their own order.
        let mut pending: Vec<_> = starts.iter().rev().copied().collect();
        while let Some(subschema) = pending.pop() {
            if seen.insert(ptr::from_ref(subschema.value)) {
                reached.push(subschema);
                pending.extend(schema.applied_in_place(subschema, alternatives).into_iter().rev());
            }
        }
        Self { schema, starts, reached }
    }

    /// The subschemas for the same value, without the alternatives whose tag fails `test`.
    pub fn narrowed(&self, test: TagTest<'_>) -> Self {
        Self::new(self.schema, self.starts.clone(), Alternatives::WithTag(test))
    }

    /// The subschemas for the same value, with only the first alternative that is not null. They
    /// describe one shape, as is needed to make up a value.
    pub fn first_alternative(&self) -> Self {
        Self::new(self.schema, self.starts.clone(), Alternatives::First)
    }

    /// Splits the subschemas into one set for each alternative of a `oneOf` or `anyOf`, such as
    /// each variant of an enum. A set has the alternative first, and then what all of them share.
    pub fn variants(&self) -> Vec<Self> {
        let mut variants = Vec::new();
        let mut seen = HashSet::new();

        // Each pending alternative comes with the subschemas around it, which apply to it too.
        let mut pending = vec![(self.starts.clone(), Vec::new())];
        while let Some((starts, around)) = pending.pop() {
            let mut variant = Self::new(self.schema, starts, Alternatives::None);
            let mut alternatives = Vec::new();
            for outer in &variant.reached {
                let listed = list(outer.value, "oneOf").iter().chain(list(outer.value, "anyOf"));
                alternatives.extend(listed.map(|value| outer.inner(value)));
            }
            variant.reached.extend(around);

            if alternatives.is_empty() {
                variants.push(variant);
                continue;
            }
            for alternative in alternatives.into_iter().rev() {
                // An alternative may refer back to the schema that lists it.
                if seen.insert(ptr::from_ref(alternative.value)) {
                    pending.push((vec![alternative], variant.reached.clone()));
                }
            }
        }
        variants
    }

    /// The subschemas for the entry or item at `segment` of this value.
    pub fn member(&self, segment: &Segment) -> Self {
        let mut starts = Vec::new();
        for outer in &self.reached {
            let inner = match segment {
                Segment::Key(key) => entry_schema(outer.value, key),
                Segment::Index(index) => item_schema(outer.value, *index),
            };
            starts.extend(inner.map(|value| outer.inner(value)));
        }
        Self::new(self.schema, starts, Alternatives::All)
    }

    /// Identifies this place in the schema, so that a walk can tell when it has come back to it.
    pub fn identity(&self) -> Identity {
        Identity(self.starts.iter().map(|start| ptr::from_ref(start.value)).collect())
    }
}

/// A place in a schema, as the addresses of its subschemas. See [`Subschemas::identity`].
#[derive(PartialEq)]
pub(crate) struct Identity(Vec<*const Value>);

/// What the subschemas say.
impl<'a> Subschemas<'a> {
    /// Every subschema, the outermost first.
    fn iter(&self) -> impl Iterator<Item = &'a Value> {
        self.reached.iter().map(|subschema| subschema.value)
    }

    /// The outermost value of `keyword` that is not null.
    pub fn keyword(&self, keyword: &str) -> Option<&'a Value> {
        self.iter().filter_map(|schema| schema.get(keyword)).find(|value| !value.is_null())
    }

    /// Whether a subschema names the type `type_name`, or lists a value of that type. A schema that
    /// says nothing about types gives `false` for all of them.
    pub fn allows(&self, type_name: &str) -> bool {
        self.iter().any(|schema| {
            schema["type"] == type_name
                || list(schema, "type").iter().any(|name| *name == type_name)
                || listed_values(schema).any(|value| scalar_type(value) == Some(type_name))
        })
    }

    /// The names of an object's fields, each once, in the order of the schema.
    pub fn keys(&self) -> Vec<&'a str> {
        let mut keys = Vec::new();
        let mut seen = HashSet::new();
        for (key, _) in self.iter().flat_map(properties) {
            if seen.insert(key) {
                keys.push(key.as_str());
            }
        }
        keys
    }

    /// Whether a subschema requires an object to have `key`.
    pub fn requires(&self, key: &str) -> bool {
        self.iter().flat_map(|schema| list(schema, "required")).any(|required| *required == key)
    }

    /// The keys that an object has to have, each once, in the order of the schema.
    pub fn required_keys(&self) -> Vec<&'a str> {
        let mut seen = HashSet::new();
        let listed = self.iter().flat_map(|schema| list(schema, "required"));
        listed.filter_map(Value::as_str).filter(|key| seen.insert(*key)).collect()
    }

    /// The description of the field, or else that of its type.
    pub fn description(&self) -> Option<String> {
        for schema in self.iter() {
            // The description beside a `const` is about one variant, and is given by `constants`.
            // That does not hold if the `const` is the field's whole schema.
            let is_whole = matches!(self.starts[..], [only] if ptr::eq(only.value, schema));
            let is_variant = schema.get("const").is_some() && !is_whole;
            if !is_variant && let Some(description) = schema["description"].as_str() {
                return Some(description.into());
            }
        }
        None
    }

    /// The values other than null that are listed as allowed, each with its own description.
    pub fn constants(&self) -> Vec<(Value, Option<String>)> {
        let mut constants = Vec::new();
        let mut seen = HashSet::new();
        for schema in self.iter() {
            // The description beside an `enum` is about the type, and not about each value.
            let is_one_value = schema.get("const").is_some();
            let description = if is_one_value { schema["description"].as_str() } else { None };

            for value in listed_values(schema) {
                if !value.is_null() && seen.insert(value) {
                    constants.push((value.clone(), description.map(String::from)));
                }
            }
        }
        constants
    }

    /// Lists the variants of an enum in words, if it has several: "One of: :off, an object with the
    /// key `file`". `spell` writes a constant in the format at hand, if it can.
    pub fn choices(&self, spell: &dyn Fn(&Value) -> Option<String>) -> Option<String> {
        let mut choices: Vec<String> =
            self.constants().iter().filter_map(|(value, _)| spell(value)).collect();

        for variant in self.iter().flat_map(|schema| list(schema, "oneOf")) {
            if let Some(key) = data_variant_name(variant) {
                choices.push(format!("an object with the key `{key}`"));
            }
        }
        (choices.len() > 1).then(|| format!("One of: {}", choices.join(", ")))
    }
}

/// The items of a keyword whose value is an array. There are none if the keyword is absent.
pub(super) fn list<'a>(schema: &'a Value, keyword: &str) -> &'a [Value] {
    schema[keyword].as_array().map_or(&[], Vec::as_slice)
}

/// The names and schemas of the fields under `properties`.
fn properties(schema: &Value) -> impl Iterator<Item = (&String, &Value)> {
    schema["properties"].as_object().into_iter().flatten()
}

/// The values that a schema allows by `const` or `enum`.
fn listed_values(schema: &Value) -> impl Iterator<Item = &Value> {
    schema.get("const").into_iter().chain(list(schema, "enum"))
}

/// Whether a schema allows only values that it lists, as that of a tag does.
fn lists_values(schema: &Value) -> bool {
    listed_values(schema).next().is_some()
}

/// JSON Schema's name for the type of a string, a number or a bool.
fn scalar_type(value: &Value) -> Option<&'static str> {
    match value {
        Value::String(_) => Some("string"),
        Value::Number(_) => Some("number"),
        Value::Bool(_) => Some("boolean"),
        _ => None,
    }
}

/// The schema that `object` gives to the entry with `key`.
fn entry_schema<'a>(object: &'a Value, key: &str) -> Option<&'a Value> {
    if let Some(field) = object["properties"].get(key) {
        return Some(field);
    }
    if object["additionalProperties"].is_object() {
        return object.get("additionalProperties");
    }

    // Patterns are not matched here. A single one, as a map with integer keys has, is taken to apply.
    let patterns = object["patternProperties"].as_object()?;
    if patterns.len() == 1 { patterns.values().next() } else { None }
}

/// The schema that `array` gives to the item at `index`.
fn item_schema(array: &Value, index: usize) -> Option<&Value> {
    if let Some(item) = array["prefixItems"].get(index) {
        return Some(item);
    }

    // Older drafts write a tuple as an array under `items`.
    let items = &array["items"];
    if items.is_object() { Some(items) } else { items.get(index) }
}

/// The name of a variant with data, whose schema is that of an object with exactly one key.
fn data_variant_name(variant: &Value) -> Option<&str> {
    let [key] = list(variant, "required") else {
        return None;
    };
    let key = key.as_str()?;

    let is_closed = variant["additionalProperties"] == false;
    // In `{"type": "off"}`, the one key is a tag and not the variant's name.
    let is_tag = lists_values(&variant["properties"][key]);
    (is_closed && !is_tag).then_some(key)
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;
    use crate::value;

    fn tagged_enum() -> Schema {
        let schema = value!({
            "oneOf": [
                { "type": "null" },
                { "$ref": "#/$defs/Tcp" },
                { "properties": { "type": { "const": "unix" }, "path": { "type": "string" } } },
            ],
            "$defs": {
                "Tcp": { "properties": { "type": { "const": "tcp" }, "port": { "type": "integer" } } },
            },
        });
        Schema::new(&schema).unwrap()
    }

    #[test]
    fn a_walk_follows_references_and_all_alternatives() {
        let schema = tagged_enum();
        assert_eq!(schema.root().keys(), ["type", "port", "path"]);
        assert!(schema.root().member(&"port".into()).allows("integer"));
    }

    #[test]
    fn alternatives_can_be_chosen_by_tag_or_by_order() {
        let schema = tagged_enum();
        assert_eq!(schema.root().narrowed(&|_, tag| *tag == "unix").keys(), ["type", "path"]);
        assert_eq!(schema.root().first_alternative().keys(), ["type", "port"]);
    }

    #[test]
    fn choices_name_constants_and_variants_with_data() {
        let schema = Schema::new(&value!({
            "oneOf": [{ "const": "off" }, { "required": ["file"], "additionalProperties": false }],
        }));
        let choices = schema.unwrap().root().choices(&|value| Some(value.to_string()));
        assert_eq!(choices.unwrap(), "One of: \"off\", an object with the key `file`");
    }
}
