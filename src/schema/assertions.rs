//! Checks one scalar against one subschema, apart from any document.
//!
//! A hint must not offer a value that would be refused too, and a made-up value should fit. Both
//! need to ask about a subschema, but the validator answers only for the root. So the keywords in
//! question are copied to a small schema, which is compiled when it is first needed.

use alloc::{string::String, string::ToString};
use std::sync::{Mutex, PoisonError};

use hashbrown::HashMap;

use super::Schema;
use crate::value::{Map, Value};

/// The keywords that say something about a scalar, and that hold no other schema.
const SCALAR_KEYWORDS: [&str; 12] = [
    "type",
    "const",
    "enum",
    "minimum",
    "maximum",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "multipleOf",
    "minLength",
    "maxLength",
    "pattern",
    "format",
];

/// The small schemas so far, by their JSON text. `None` is one that could not be compiled.
#[derive(Debug, Default)]
pub(super) struct Assertions(Mutex<HashMap<String, Option<Schema>>>);

impl Schema {
    /// Whether the keywords of `subschema` itself refuse `value`. Of the schemas inside it, only
    /// a `not` that holds no further schema counts.
    pub(super) fn refuses(&self, subschema: &Value, value: &Value) -> bool {
        let Value::Object(keywords) = subschema else { return *subschema == false };

        let mut assertions = Map::new();
        for (keyword, content) in keywords {
            let is_simple_not = keyword == "not" && has_only_scalar_keywords(content);
            if is_simple_not || SCALAR_KEYWORDS.contains(&keyword.as_str()) {
                assertions.insert(keyword.clone(), content.clone());
            }
        }
        !assertions.is_empty() && self.passes(assertions, value) == Some(false)
    }

    /// Whether `key` matches `pattern`, which is one of those of `patternProperties`.
    pub(super) fn matches(&self, pattern: &str, key: &str) -> bool {
        let mut assertions = Map::new();
        assertions.insert("pattern".into(), pattern.into());
        self.passes(assertions, &key.into()) == Some(true)
    }

    /// Whether `value` fits the schema that has these keywords, or `None` if that cannot be told.
    fn passes(&self, mut assertions: Map, value: &Value) -> Option<bool> {
        // The draft decides what `exclusiveMinimum` takes, and whether formats are checked.
        if let Some(draft) = self.files.iter().find_map(|file| file.schema.get("$schema")) {
            assertions.insert("$schema".into(), draft.clone());
        }
        let assertions = Value::Object(assertions);

        let mut compiled = self.assertions.0.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = compiled.entry(assertions.to_string());
        let schema = entry.or_insert_with(|| Schema::new(&assertions).ok());
        Some(schema.as_ref()?.accepts(value))
    }
}

fn has_only_scalar_keywords(schema: &Value) -> bool {
    let is_scalar_keyword = |keyword: &String| SCALAR_KEYWORDS.contains(&keyword.as_str());
    schema.as_object().is_some_and(|keywords| keywords.keys().all(is_scalar_keyword))
}
