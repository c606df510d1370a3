//! What the [`Subschemas`] at one place say about its value: its types, keys, constants and
//! description.

use alloc::{format, string::String, vec::Vec};
use core::ptr;

use hashbrown::HashSet;

use super::{Subschemas, list, listed_values, names_type, properties};
use crate::schema::Schema;
use crate::value::Value;

impl<'a> Subschemas<'a> {
    /// The whole schema that these are a part of.
    pub(in crate::schema) fn schema(&self) -> &'a Schema {
        self.schema
    }

    /// Every subschema, the outermost first.
    pub(in crate::schema) fn iter(&self) -> impl Iterator<Item = &'a Value> {
        self.reached.iter().map(|subschema| subschema.value)
    }

    /// The subschemas that apply whichever alternatives the value takes.
    pub(in crate::schema) fn sure(&self) -> impl Iterator<Item = &'a Value> {
        self.reached.iter().filter(|subschema| subschema.is_sure).map(|subschema| subschema.value)
    }

    /// Whether a subschema that surely applies refuses `value`. Its members are not looked at.
    pub(in crate::schema) fn refuses(&self, value: &Value) -> bool {
        self.sure().any(|subschema| self.schema.refuses(subschema, value))
    }

    /// How many subschemas have `key` among their fields, or have a pattern that matches it.
    pub(in crate::schema) fn declarations(&self, key: &str) -> usize {
        self.iter().filter(|object| !self.schema.declared_schemas(object, key).is_empty()).count()
    }

    /// Whether a subschema has the format `name`.
    pub(in crate::schema) fn has_format(&self, name: &str) -> bool {
        self.iter().any(|schema| schema["format"] == name)
    }

    /// The outermost value of `keyword` that is not null.
    pub fn keyword(&self, keyword: &str) -> Option<&'a Value> {
        self.iter().filter_map(|schema| schema.get(keyword)).find(|value| !value.is_null())
    }

    /// Whether a subschema names the type `type_name`, or lists a value of that type. A schema that
    /// says nothing about types gives `false` for all of them.
    pub fn allows(&self, type_name: &str) -> bool {
        self.iter().any(|schema| names_type(schema, type_name))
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
                if !value.is_null() && seen.insert(value) && !self.excludes(value) {
                    constants.push((value.clone(), description.map(String::from)));
                }
            }
        }
        constants
    }

    /// Whether a subschema that surely applies lists values, and `value` is not among them.
    fn excludes(&self, value: &Value) -> bool {
        // One list cannot exclude its own values, and searching it for each would be quadratic.
        let mut lists = self.iter().filter(|schema| lists_values(schema));
        lists.nth(1).is_some()
            && self.sure().any(|it| lists_values(it) && !listed_values(it).any(|it| it == value))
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

/// Whether a schema allows only values that it lists, as that of a tag does.
fn lists_values(schema: &Value) -> bool {
    listed_values(schema).next().is_some()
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
