//! Makes up values for a schema, for a line that is commented out or for a starting file.
//!
//! A default, an example or a listed constant is taken as it is. Anything else is as small as the
//! schema allows: `{"type": "integer", "minimum": 1}` gives `1`, and an array has `minItems` items.
//!
//! Each scalar is held against its own subschemas, but no container is, and an object lacks the keys
//! for which there is no value. So the caller has to validate the document that a value goes into.

mod scalar;

use alloc::{string::ToString, vec::Vec};

use super::Subschemas;
use super::validator::formats::{F32, round_to_f32};
use super::walk::{Identity, list};
use crate::value::{Map, Value};

/// How many containers a made-up value may lie in.
const MAX_DEPTH: usize = 16;

/// The most items or characters that are made up. A schema that asks for more gets no value.
const MAX_LEN: u64 = 64;

/// How many values go into one made-up value at most, since nested `minItems` multiply.
const MAX_VALUES: usize = 1024;

/// How many values one [`Sampler`] makes up in all.
const MAX_TOTAL_VALUES: usize = 8 * MAX_VALUES;

/// How many bytes of a default or an example count as one value.
const BYTES_PER_VALUE: usize = 32;

/// How many values are offered for one place.
const MAX_CANDIDATES: usize = 16;

/// Which fields a made-up object has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fields {
    Required,
    /// The required fields, and those that have a default.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    RequiredOrDefaulted,
}

/// Makes up values, until it has made [`MAX_TOTAL_VALUES`] of them.
pub(super) struct Sampler {
    fields: Fields,
    /// The places in the schema of the containers that are being made, so that a recursive type
    /// is not entered twice.
    ancestors: Vec<Identity>,
    /// What is left of [`MAX_VALUES`] for the value that is being made.
    values_left: usize,
    /// What is left of [`MAX_TOTAL_VALUES`].
    total_left: usize,
}

impl Sampler {
    pub fn new(fields: Fields) -> Self {
        Self { fields, ancestors: Vec::new(), values_left: 0, total_left: MAX_TOTAL_VALUES }
    }

    /// The value for `schemas` that has `rank` better ones before it, if one can be derived.
    ///
    /// The default is best. Then come the values of each alternative in turn, and null is last.
    pub fn value(&mut self, schemas: &Subschemas<'_>, rank: usize) -> Option<Value> {
        let allowed = MAX_VALUES.min(self.total_left);
        self.values_left = allowed;
        let value = self.candidate(schemas, rank);
        self.total_left -= allowed - self.values_left;
        value
    }

    /// Copies a value out of the schema, if that is within the limit.
    fn copy(&mut self, given: &Value) -> Option<Value> {
        let cost = given.to_string().len() / BYTES_PER_VALUE;
        self.values_left = self.values_left.checked_sub(cost)?;
        Some(given.clone())
    }

    fn candidate(&mut self, schemas: &Subschemas<'_>, rank: usize) -> Option<Value> {
        let identity = schemas.identity();
        if rank >= MAX_CANDIDATES || self.ancestors.len() > MAX_DEPTH {
            return None;
        }
        self.values_left = self.values_left.checked_sub(1)?;

        let variants = schemas.variants();
        let mut found = Vec::new();
        for given in annotated(schemas.sure()) {
            if found.len() <= rank && variants.iter().any(|variant| !variant.refuses(given)) {
                add_new(&mut found, self.copy(given));
            }
        }

        let is_recursion = self.ancestors.contains(&identity);
        self.ancestors.push(identity);
        for variant in &variants {
            if found.len() <= rank {
                self.add_values_of(variant, is_recursion, rank + 1, &mut found);
            }
        }
        self.ancestors.pop();

        if schemas.allows("null") && !schemas.refuses(&Value::Null) {
            found.push(Value::Null);
        }
        let mut value = found.into_iter().nth(rank)?;
        round_floats(&mut value, schemas);
        Some(value)
    }

    /// Adds the values of one alternative to `found`, until that has `wanted` of them.
    fn add_values_of(
        &mut self,
        variant: &Subschemas<'_>,
        is_recursion: bool,
        wanted: usize,
        found: &mut Vec<Value>,
    ) {
        let constants: Vec<Value> = variant.constants().into_iter().map(|(it, _)| it).collect();
        for given in annotated(variant.iter()).into_iter().chain(&constants) {
            if found.len() < wanted && !variant.refuses(given) {
                add_new(found, self.copy(given));
            }
        }
        if !constants.is_empty() {
            return;
        }

        for type_name in types(variant) {
            if found.len() >= wanted {
                break;
            }
            let made_up = match type_name {
                "object" if !is_recursion => alloc::vec![self.object(variant)],
                "array" => Vec::from_iter(self.array(variant, is_recursion)),
                _ => scalar::candidates(type_name, variant),
            };
            for value in made_up {
                if !variant.refuses(&value) {
                    add_new(found, Some(value));
                }
            }
        }
    }

    fn object(&mut self, schemas: &Subschemas<'_>) -> Value {
        let mut keys = schemas.keys();
        keys.extend(schemas.required_keys());

        let mut entries = Map::new();
        for key in keys {
            let is_required = schemas.requires(key);
            if entries.contains_key(key) || (!is_required && self.fields == Fields::Required) {
                continue;
            }

            let field = schemas.member(&key.into());
            let value = if is_required { self.candidate(&field, 0) } else { self.default(&field) };
            if let Some(value) = value {
                entries.insert(key.into(), value);
            }
        }
        Value::Object(entries)
    }

    /// The default of an optional field. Nothing else will do, since it would change the meaning.
    fn default(&mut self, field: &Subschemas<'_>) -> Option<Value> {
        let mut default = self.copy(field.keyword("default")?)?;
        self.values_left = self.values_left.checked_sub(1)?;
        round_floats(&mut default, field);
        Some(default)
    }

    fn array(&mut self, schemas: &Subschemas<'_>, is_recursion: bool) -> Option<Value> {
        let len = min_len(schemas, "minItems")?;
        if is_recursion && len > 0 {
            return None;
        }
        let is_set = schemas.keyword("uniqueItems").is_some_and(|unique| *unique == true);

        let mut items = Vec::new();
        for index in 0..len {
            let rank = if is_set { index } else { 0 };
            items.push(self.candidate(&schemas.member(&index.into()), rank)?);
        }
        Some(Value::Array(items))
    }
}

/// The defaults and then the examples of `subschemas`, other than null.
fn annotated<'a>(subschemas: impl Iterator<Item = &'a Value>) -> Vec<&'a Value> {
    let mut defaults = Vec::new();
    let mut examples = Vec::new();
    for subschema in subschemas {
        defaults.extend(subschema.get("default"));
        examples.extend(list(subschema, "examples"));
    }
    defaults.append(&mut examples);
    defaults.retain(|value| !value.is_null());
    defaults
}

fn add_new(values: &mut Vec<Value>, value: Option<Value>) {
    if let Some(value) = value
        && !values.contains(&value)
    {
        values.push(value);
    }
}

/// The types to try for one alternative. If it names none, its other keywords tell.
pub(super) fn types(variant: &Subschemas<'_>) -> Vec<&'static str> {
    let mut types = Vec::from(["object", "array", "boolean", "integer", "number", "string"]);
    types.retain(|name| variant.allows(name));
    if !types.is_empty() || variant.allows("null") {
        return types;
    }

    let has_any = |keywords: &[&str]| keywords.iter().any(|it| variant.keyword(it).is_some());
    types.push(
        if has_any(&["properties", "required", "patternProperties", "additionalProperties"]) {
            "object"
        } else if has_any(&["items", "prefixItems", "minItems"]) {
            "array"
        } else if has_any(&["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"]) {
            "number"
        } else {
            "string"
        },
    );
    types
}

/// The length that `keyword` asks for, unless that is more than [`MAX_LEN`].
fn min_len(schemas: &Subschemas<'_>, keyword: &str) -> Option<usize> {
    let len = schemas.iter().filter_map(|schema| schema[keyword].as_u64()).max().unwrap_or(0);
    (len <= MAX_LEN).then_some(len as usize)
}

/// Gives each `f32` inside a default or an example its own digits, which schemars has widened.
fn round_floats(value: &mut Value, schemas: &Subschemas<'_>) {
    if !schemas.schema().has_f32 {
        return;
    }
    match value {
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                round_floats(item, &schemas.member(&index.into()));
            }
        }
        Value::Object(entries) => {
            for (key, entry) in entries {
                round_floats(entry, &schemas.member(&key.as_str().into()));
            }
        }
        _ if schemas.has_format(F32) => round_to_f32(value),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schema::Schema;
    use crate::value;

    pub fn sample_of(schema: &Value) -> Option<Value> {
        Sampler::new(Fields::Required).value(&Schema::new(schema).unwrap().root(), 0)
    }

    #[test]
    fn a_default_that_the_schema_refuses_is_passed_over() {
        let schema = value!({ "type": "integer", "default": "1", "examples": [7] });
        assert_eq!(sample_of(&schema), Some(7.into()));
    }

    #[test]
    fn a_type_that_requires_itself_is_not_entered_for_ever() {
        let schema = value!({ "properties": { "next": { "$ref": "#" } }, "required": ["next"] });
        assert_eq!(sample_of(&schema), Some(value!({ "next": {} })));
    }

    #[test]
    fn the_items_of_a_set_differ() {
        let schema = value!({ "items": { "enum": [1, 2] }, "minItems": 2, "uniqueItems": true });
        assert_eq!(sample_of(&schema), Some(value!([1, 2])));
    }
}
