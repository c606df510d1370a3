//! What it would cost to list a document's violations.
//!
//! The validator tells in linear time whether a value fits. But to say why it does not, it follows
//! every alternative, and where those nest, their number is exponential in the depth.

use alloc::vec::Vec;

use hashbrown::HashMap;
use serde_json::Value as Json;

use super::Schema;
use super::walk::{Part, list};
use crate::value::Value;

/// How often each pair of a subschema and a value may be visited, and the visits allowed besides.
const VISITS: (usize, usize) = (8, 1 << 17);

pub(super) fn is_affordable(schema: &Schema, json: &Json) -> bool {
    let mut counter = Counter { schema, known: HashMap::new() };
    counter.visits(schema.root_part(), json) <= VISITS.0 * counter.known.len() + VISITS.1
}

struct Counter<'a> {
    schema: &'a Schema,
    known: HashMap<(*const Value, *const Json), usize>,
}

impl<'a> Counter<'a> {
    fn visits(&mut self, (file, part): Part<'a>, json: &Json) -> usize {
        let pair = (core::ptr::from_ref(part), core::ptr::from_ref(json));
        if !part.is_object() {
            return 0;
        }
        if let Some(&count) = self.known.get(&pair) {
            return count;
        }
        self.known.insert(pair, 1);

        let values =
            |keyword: &str| part[keyword].as_object().into_iter().flat_map(|map| map.values());
        let mut next: Vec<(&Value, &Json)> = ["allOf", "anyOf", "oneOf"]
            .into_iter()
            .flat_map(|keyword| list(part, keyword))
            .chain([&part["then"], &part["else"]])
            .chain(values("dependentSchemas"))
            .map(|inner| (inner, json))
            .collect();
        for (key, member) in json.as_object().into_iter().flatten() {
            let own = part["properties"].get(key).unwrap_or(&part["additionalProperties"]);
            next.extend(values("patternProperties").chain([own]).map(|inner| (inner, member)));
        }
        for (index, item) in json.as_array().into_iter().flatten().enumerate() {
            let own = part["prefixItems"].get(index).or(part["items"].get(index));
            next.push((own.unwrap_or(&part["items"]), item));
        }
        // What cannot be followed here, such as an anchor, is taken to start over.
        let refers =
            ["$ref", "$dynamicRef", "$recursiveRef"].iter().any(|name| part[*name].is_string());
        let target =
            refers.then(|| self.schema.resolve((file, part)).unwrap_or(self.schema.root_part()));

        let next = next.into_iter().map(|(inner, json)| ((file, inner), json));
        let count = next
            .chain(target.map(|target| (target, json)))
            .fold(1, |count: usize, (part, json)| count.saturating_add(self.visits(part, json)));
        self.known.insert(pair, count);
        count
    }
}
