//! Estimates what it would cost to list a document's violations, before the validator is asked to.
//!
//! The validator tells in linear time whether a value fits. But to say why it does not, it follows
//! every alternative, and where those nest, their number is exponential in the depth. If both
//! variants of `Expr` hold an `Expr`, a value that is 30 deep is visited 2³⁰ times.
//!
//! The count is made with a memo, so it looks at each pair of a subschema and a value only once.

use alloc::vec::Vec;
use core::ptr;

use hashbrown::HashMap;
use serde_json::Value as Json;

use super::Schema;
use super::walk::{entries, list};
use crate::value::Value;

/// How often the validator may visit each pair of a subschema and a value, on average.
const VISITS_PER_PAIR: usize = 8;

/// The visits that are allowed besides, so that a small document may nest its alternatives.
const FREE_VISITS: usize = 1 << 17;

/// Whether listing the violations of `json` takes time in proportion to the work of checking it.
pub(super) fn is_affordable(schema: &Schema, json: &Json) -> bool {
    let mut counter = Counter { schema, counts: HashMap::new() };
    let visits = counter.visits(schema.root_subschema(), json);
    visits <= VISITS_PER_PAIR * counter.counts.len() + FREE_VISITS
}

/// Counts the visits that the validator would make.
struct Counter<'a> {
    schema: &'a Schema,
    /// The result of [`Counter::visits`] for each pair so far, by the addresses of the two.
    counts: HashMap<(*const Value, *const Json), usize>,
}

impl<'a> Counter<'a> {
    /// The number of visits that applying `subschema` to `json` takes, this one included.
    fn visits(&mut self, subschema: &'a Value, json: &Json) -> usize {
        // An absent keyword, or the schema `true` or `false`, leads nowhere.
        if !subschema.is_object() {
            return 0;
        }
        let pair = (ptr::from_ref(subschema), ptr::from_ref(json));
        if let Some(&count) = self.counts.get(&pair) {
            return count;
        }
        // A cycle of references finds this provisional count, and ends there.
        self.counts.insert(pair, 1);

        let mut count: usize = 1;
        for (inner, inner_json) in applications(subschema, json) {
            count = count.saturating_add(self.visits(inner, inner_json));
        }
        if let Some(target) = self.schema.resolve(subschema) {
            count = count.saturating_add(self.visits(target, json));
        }

        self.counts.insert(pair, count);
        count
    }
}

/// The schemas directly inside `schema`, each with the value that it may be applied to: `json`
/// itself or one of its members. An absent keyword appears as `Null`.
fn applications<'a, 'j>(schema: &'a Value, json: &'j Json) -> Vec<(&'a Value, &'j Json)> {
    let mut pairs = Vec::new();

    for keyword in ["allOf", "anyOf", "oneOf"] {
        pairs.extend(list(schema, keyword).iter().map(|inner| (inner, json)));
    }
    pairs.push((&schema["then"], json));
    pairs.push((&schema["else"], json));
    pairs.extend(entries(schema, "dependentSchemas").map(|(_, inner)| (inner, json)));

    match json {
        Json::Object(members) => {
            for (key, member) in members {
                // Every pattern is taken to match, which can only overestimate.
                let patterns = entries(schema, "patternProperties");
                pairs.extend(patterns.map(|(_, inner)| (inner, member)));

                let own = schema["properties"].get(key);
                pairs.push((own.unwrap_or(&schema["additionalProperties"]), member));
            }
        }
        Json::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                // Older drafts write a tuple as an array under `items`.
                let own = schema["prefixItems"].get(index).or(schema["items"].get(index));
                pairs.push((own.unwrap_or(&schema["items"]), item));
            }
        }
        _ => {}
    }
    pairs
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_alternatives_that_nest_deeply_are_too_costly() {
        let variant = json!({ "items": { "$ref": "#" } });
        let linear = Schema::new(&variant).unwrap();
        let branching = Schema::new(&json!({ "anyOf": [variant, variant] })).unwrap();
        let nested = |depth| (0..depth).fold(json!(1), |inner, _| json!([inner]));

        assert!(is_affordable(&linear, &nested(30)));
        assert!(is_affordable(&branching, &nested(5)));
        assert!(!is_affordable(&branching, &nested(30)));
    }
}
