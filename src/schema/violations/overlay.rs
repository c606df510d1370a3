//! Finds the mistakes of an overlay in a closed object with alternatives.
//!
//! An overlay may lack required keys, so it may be a part of any alternative that it does not
//! contradict. But under `"unevaluatedProperties": false`, each key needs an alternative that
//! declares it and accepts its value. If one variant has `size` and the other has `age`, no other
//! file can complete these:
//!
//! ```text
//! { size = :x }            the only variant that has `size` refuses this value
//! { size = 1, age = 1 }    no variant has both keys
//! ```

use alloc::vec::Vec;

use hashbrown::{HashMap, HashSet};

use super::causes::Cause;
use crate::error::Segment;
use crate::schema::Subschemas;
use crate::schema::walk::list;
use crate::value::{Map, Value};

/// Keeps the causes in each entry that is refused by all the alternatives that declare its key.
///
/// `by_alternative` has the causes of each alternative of `object`, whose path has `depth` segments.
pub(super) fn refused_by_all<'e>(
    by_alternative: Vec<Vec<Cause<'e>>>,
    object: &Subschemas<'_>,
    depth: usize,
) -> Vec<Cause<'e>> {
    // For each key, how many alternatives find a mistake at it or inside its value.
    let mut refusals: HashMap<Segment, usize> = HashMap::new();
    for causes in &by_alternative {
        let keys: HashSet<_> = causes.iter().filter_map(|cause| cause.path.get(depth)).collect();
        for key in keys {
            *refusals.entry(key.clone()).or_default() += 1;
        }
    }

    let all_variants = object.narrowed(&|_, _| true);
    let is_refused_by_all = |cause: &Cause<'_>| match cause.path.get(depth) {
        Some(segment @ Segment::Key(key)) => refusals[segment] == all_variants.declarations(key),
        _ => false,
    };
    by_alternative.into_iter().flatten().filter(is_refused_by_all).collect()
}

/// Returns the keys of a closed object that need another variant than the keys before them do.
pub(super) fn keys_of_other_variants<'v>(
    entries: &'v Map,
    object: &Subschemas<'_>,
) -> Vec<&'v str> {
    let mut keys = Vec::new();
    for alternatives in exclusive_lists(object) {
        let outside = object.outside(alternatives);
        let mut possible: Vec<_> = alternatives.iter().map(|inner| object.within(inner)).collect();

        for key in entries.keys() {
            // A key that no variant declares is reported as unknown.
            if may_evaluate(&outside, key) || object.declarations(key) == 0 {
                continue;
            }
            if possible.iter().any(|variant| may_evaluate(variant, key)) {
                possible.retain(|variant| may_evaluate(variant, key));
            } else {
                keys.push(key.as_str());
            }
        }
    }
    keys
}

/// Returns each list of alternatives of which the object can fit only one.
fn exclusive_lists<'a>(object: &Subschemas<'a>) -> Vec<&'a [Value]> {
    let mut lists = Vec::new();
    for subschema in object.iter() {
        lists.push(list(subschema, "oneOf"));
        let any_of = list(subschema, "anyOf");
        if is_tagged(any_of, object) {
            lists.push(any_of);
        }
    }
    lists.retain(|alternatives| alternatives.len() > 1);
    lists
}

/// Whether there is a key that all `alternatives` require, each with a value of its own.
fn is_tagged(alternatives: &[Value], object: &Subschemas<'_>) -> bool {
    let variants: Vec<_> = alternatives.iter().map(|inner| object.within(inner)).collect();
    let Some(first) = variants.first() else { return false };

    first.required_keys().into_iter().any(|key| {
        let mut tags = HashSet::new();
        variants.iter().all(|variant| {
            let mut constants = variant.member(&key.into()).constants();
            variant.requires(key) && constants.len() == 1 && tags.insert(constants.remove(0).0)
        })
    })
}

/// Whether one of `schemas` can keep `unevaluatedProperties` from refusing `key`.
fn may_evaluate(schemas: &Subschemas<'_>, key: &str) -> bool {
    let takes_any_key = |subschema: &Value| {
        let keywords = ["additionalProperties", "unevaluatedProperties"];
        keywords.iter().any(|keyword| subschema.get(keyword).is_some_and(|rest| *rest != false))
    };
    // A walk does not enter `if`, whose keys count as evaluated when it holds.
    let condition_has_key = |subschema| {
        Value::get(subschema, "if").is_some_and(|test| schemas.within(test).declarations(key) > 0)
    };
    schemas.declarations(key) > 0
        || schemas.iter().any(|subschema| takes_any_key(subschema) || condition_has_key(subschema))
}
