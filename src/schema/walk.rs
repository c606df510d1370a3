//! Walks a schema to find what it says about one value, through `$ref` and alternatives.
//!
//! The validator only says whether a value fits. Comments, hints and completions also need to know
//! the keys, constants and description at a path. They start at [`Schema::root`], and take
//! [`Subschemas::member`] for each segment. `facts.rs` has the questions that they can then ask.
//!
//! This is no validation. Conditions are not evaluated, so the answer is what *may* apply.

mod facts;

use alloc::{string::String, vec, vec::Vec};
use core::ptr;

use hashbrown::HashSet;

use super::Schema;
use crate::error::Segment;
use crate::value::Value;

/// A schema inside a [`Schema`] that a walk has reached.
#[derive(Clone, Copy)]
struct Subschema<'a> {
    value: &'a Value,
    /// Whether it applies for certain. Otherwise the way to it led through one of several
    /// alternatives.
    is_sure: bool,
}

impl<'a> Subschema<'a> {
    /// A subschema that applies wherever this one does.
    fn inner(self, value: &'a Value) -> Self {
        Self { value, is_sure: self.is_sure }
    }
}

/// Given a key and a constant, says whether the object at hand may have that constant at that key.
/// This is how a tag such as `"type": "tcp"` selects the variant of an enum.
pub(crate) type TagTest<'a> = &'a dyn Fn(&str, &Value) -> bool;

/// Which alternatives of `oneOf`, `anyOf`, `then` and `else` a walk follows.
#[derive(Clone, Copy)]
enum Alternatives<'a> {
    All,
    /// Of `oneOf` and `anyOf`, those whose tags the object comes closest to.
    WithTag(TagTest<'a>),
    /// All but those in this one list of the schema.
    AllBut(&'a [Value]),
    /// None at all, so that the walk reaches only what surely applies.
    None,
}

impl Schema {
    /// The subschemas that may apply to the root of a document.
    pub(crate) fn root(&self) -> Subschemas<'_> {
        let root = Subschema { value: self.root_subschema(), is_sure: true };
        Subschemas::new(self, vec![root], Alternatives::All)
    }

    /// The value at `path` in `root`, which is null if there is none, and the subschemas that may
    /// apply to it. Each object on the way selects its alternatives by its tag.
    pub(super) fn at<'v>(&self, root: &'v Value, path: &[Segment]) -> (&'v Value, Subschemas<'_>) {
        let mut value = root;
        let mut schemas = self.root();
        for segment in path {
            (value, schemas) = match segment {
                Segment::Key(key) => (&value[key], schemas.narrowed_to(value).member(segment)),
                Segment::Index(index) => (&value[*index], schemas.member(segment)),
            };
        }
        if value.is_object() {
            schemas = schemas.narrowed_to(value);
        }
        (value, schemas)
    }

    /// The outermost schema of the first file.
    pub(super) fn root_subschema(&self) -> &Value {
        &self.files[0].schema
    }

    /// Follows the `$ref` of a subschema, if it has one.
    pub(super) fn resolve(&self, from: &Value) -> Option<&Value> {
        self.references.follow(from, &self.files)
    }

    /// The subschemas that `outer` directly applies to the same value as itself.
    fn applied_in_place<'a>(
        &'a self,
        outer: Subschema<'a>,
        alternatives: Alternatives<'_>,
    ) -> Vec<Subschema<'a>> {
        let mut applied = Vec::new();
        applied.extend(self.resolve(outer.value).map(|target| outer.inner(target)));
        applied.extend(list(outer.value, "allOf").iter().map(|value| outer.inner(value)));

        for keyword in ["oneOf", "anyOf"] {
            let candidates = list(outer.value, keyword);
            let followed = match alternatives {
                Alternatives::AllBut(skipped) if ptr::eq(skipped, candidates) => Vec::new(),
                Alternatives::All | Alternatives::AllBut(_) => candidates.iter().collect(),
                Alternatives::WithTag(test) => self.closest(candidates, test),
                Alternatives::None => return applied,
            };
            let is_sure = outer.is_sure && followed.len() == 1;
            applied.extend(followed.into_iter().map(|value| Subschema { value, is_sure }));
        }

        let mut conditional = Vec::new();
        conditional.extend(outer.value.get("then"));
        conditional.extend(outer.value.get("else"));
        for keyword in ["dependentSchemas", "dependencies"] {
            conditional.extend(entries(outer.value, keyword).map(|(_, schema)| schema));
        }
        applied.extend(conditional.into_iter().map(|value| Subschema { value, is_sure: false }));
        applied
    }

    /// The alternatives that an object can be meant as: those with the fewest fields that fail
    /// `test`. If that had to be none, one misspelt value would leave the object without a schema.
    fn closest<'a>(&'a self, alternatives: &'a [Value], test: TagTest<'_>) -> Vec<&'a Value> {
        let scores: Vec<_> = alternatives.iter().map(|it| self.mismatches(it, test)).collect();
        let best = scores.iter().flatten().min();

        let mut closest = Vec::new();
        for (alternative, score) in alternatives.iter().zip(&scores) {
            if score.is_none() || score.as_ref() == best {
                closest.push(alternative);
            }
        }
        closest
    }

    /// Counts the fields of `alternative` that list no value which passes `test`. The fields may
    /// also be behind one `$ref`. Returns `None` for an alternative without fields, such as null.
    fn mismatches(&self, alternative: &Value, test: TagTest<'_>) -> Option<Mismatches> {
        let mut mismatches = None;
        for subschema in self.resolve(alternative).into_iter().chain([alternative]) {
            for (key, field) in properties(subschema) {
                let counts: &mut Mismatches = mismatches.get_or_insert_default();
                if listed_values(field).any(|value| test(key, value)) {
                    continue;
                }
                match listed_values(field).count() {
                    0 => {}
                    1 => counts.tags += 1,
                    _ => counts.enums += 1,
                }
            }
        }
        mismatches
    }

    /// The schemas that `object` gives to the entry with `key`.
    fn entry_schemas<'a>(&self, object: &'a Value, key: &str) -> Vec<&'a Value> {
        let mut schemas = self.declared_schemas(object, key);
        if schemas.is_empty() {
            let rest = object.get("additionalProperties").or(object.get("unevaluatedProperties"));
            schemas.extend(rest.filter(|rest| rest.is_object()));
        }
        schemas
    }

    /// The schemas that `object` has for `key` under `properties` and `patternProperties`.
    pub(super) fn declared_schemas<'a>(&self, object: &'a Value, key: &str) -> Vec<&'a Value> {
        let mut schemas = Vec::from_iter(object["properties"].get(key));
        for (pattern, schema) in entries(object, "patternProperties") {
            if self.matches(pattern, key) {
                schemas.push(schema);
            }
        }
        schemas
    }
}

/// How far an object is from an alternative. One wrong tag weighs more than all other fields.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Mismatches {
    /// The fields that differ from the one value that they may have.
    tags: usize,
    /// The fields that have none of their several values.
    enums: usize,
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

    /// The subschemas for `object`, without the alternatives that its own tag rules out.
    pub(super) fn narrowed_to(&self, object: &Value) -> Self {
        self.narrowed(&|key, constant| object.get(key).is_none_or(|tag| tag == constant))
    }

    /// The subschemas that `alternative` leads to, without any that are around it.
    pub(super) fn within(&self, alternative: &'a Value) -> Self {
        let start = Subschema { value: alternative, is_sure: false };
        Self::new(self.schema, vec![start], Alternatives::All)
    }

    /// The subschemas for the same value that can be reached without any of `alternatives`, which
    /// is the list of one `oneOf` or `anyOf`.
    pub(super) fn outside(&self, alternatives: &[Value]) -> Self {
        Self::new(self.schema, self.starts.clone(), Alternatives::AllBut(alternatives))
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
        self.inner(&|container| match segment {
            Segment::Key(key) => self.schema.entry_schemas(container, key),
            Segment::Index(index) => Vec::from_iter(item_schema(container, *index)),
        })
    }

    /// The subschemas for the entries of a map, whatever their keys.
    pub fn any_entry(&self) -> Self {
        self.inner(&|object| {
            let patterned = entries(object, "patternProperties").map(|(_, schema)| schema);
            patterned.chain(object.get("additionalProperties")).collect()
        })
    }

    /// The subschemas for a member of this value, which `select` finds in each of these.
    fn inner(&self, select: &dyn Fn(&'a Value) -> Vec<&'a Value>) -> Self {
        let mut starts = Vec::new();
        for outer in &self.reached {
            starts.extend(select(outer.value).into_iter().map(|value| outer.inner(value)));
        }
        Self::new(self.schema, starts, Alternatives::All)
    }

    /// Identifies this place in the schema, so that a walk can tell when it has come back to it.
    pub fn identity(&self) -> Identity {
        Identity(self.starts.iter().map(|start| ptr::from_ref(start.value)).collect())
    }
}

/// A place in a schema, as the addresses of its subschemas. See [`Subschemas::identity`].
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Identity(Vec<*const Value>);

/// The items of a keyword whose value is an array. There are none if the keyword is absent.
pub(super) fn list<'a>(schema: &'a Value, keyword: &str) -> &'a [Value] {
    schema[keyword].as_array().map_or(&[], Vec::as_slice)
}

/// The entries of a keyword whose value is an object. There are none if the keyword is absent.
pub(super) fn entries<'a>(
    schema: &'a Value,
    keyword: &str,
) -> impl Iterator<Item = (&'a String, &'a Value)> + use<'a> {
    schema[keyword].as_object().into_iter().flatten()
}

/// The names and schemas of the fields under `properties`.
fn properties(schema: &Value) -> impl Iterator<Item = (&String, &Value)> {
    entries(schema, "properties")
}

/// The values that a schema allows by `const` or `enum`.
fn listed_values(schema: &Value) -> impl Iterator<Item = &Value> {
    schema.get("const").into_iter().chain(list(schema, "enum"))
}

/// Whether a schema itself names the type `type_name`, or lists a value of that type.
pub(super) fn names_type(schema: &Value, type_name: &str) -> bool {
    schema["type"] == type_name
        || list(schema, "type").iter().any(|name| *name == type_name)
        || listed_values(schema).any(|value| scalar_type(value) == Some(type_name))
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

/// The schema that `array` gives to the item at `index`.
fn item_schema(array: &Value, index: usize) -> Option<&Value> {
    if let Some(item) = array["prefixItems"].get(index) {
        return Some(item);
    }

    // Older drafts write a tuple as an array under `items`.
    let item = match &array["items"] {
        Value::Array(tuple) => tuple.get(index).or(array.get("additionalItems")),
        Value::Null => array.get("unevaluatedItems"),
        items => Some(items),
    };
    item.filter(|item| item.is_object())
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
    fn alternatives_are_chosen_by_their_tag() {
        let schema = tagged_enum();
        assert_eq!(schema.root().narrowed(&|_, tag| *tag == "unix").keys(), ["type", "path"]);
        assert_eq!(schema.root().narrowed(&|_, _| false).keys(), ["type", "port", "path"]);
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
