//! The message and the hint for each kind of violation. The errors have no span or path yet.

use alloc::{format, string::String, string::ToString, vec, vec::Vec};

use jsonschema::ValidationError;
use jsonschema::error::{TypeKind, ValidationErrorKind as Kind};
use serde_json::Value as Json;

use crate::error::{Error, ErrorKind, words};
use crate::schema::Subschemas;

/// How many characters a message or a hint may have. Either may quote the schema at any length.
const MAX_CHARS: usize = 300;

/// How many of an object's keys a hint lists.
const MAX_LISTED_KEYS: usize = 12;

/// How many of the allowed values a hint lists.
const MAX_LISTED_VALUES: usize = 20;

fn violation(message: &str, hint: &str) -> Error {
    Error::new(ErrorKind::Schema, words::one_line(message, MAX_CHARS))
        .with_hint(words::one_line(hint, MAX_CHARS))
}

/// The error for a document whose violations would take too long to list.
pub(super) fn too_costly_to_explain() -> Error {
    violation(
        "this does not fit the schema, whose alternatives nest too deeply here to say where",
        "load it as its type to get the place, or check its parts on their own",
    )
}

/// The error for a value that fits no alternative, when none stands out as the one that was meant.
pub(super) fn no_alternative(found: &Json, schemas: &Subschemas<'_>) -> Error {
    let message = format!("{} fits none of the forms that are allowed here", describe(found));
    violation(&message, schemas.description().as_deref().unwrap_or("see the schema for them"))
}

/// The error for a value that is none of the constants of `schemas`.
pub(super) fn unknown_value(error: &ValidationError<'_>, schemas: &Subschemas<'_>) -> Error {
    let found = error.instance();
    let constants = schemas.constants();

    let mut listed = Vec::new();
    for (constant, _) in constants.iter().take(MAX_LISTED_VALUES) {
        listed.push(match constant.as_str() {
            Some(text) => words::in_backticks(text),
            None => words::in_backticks(&constant.to_string()),
        });
    }
    // The validator follows keywords that our walk does not, so it may know constants that we lack.
    let hint = if listed.is_empty() {
        error.to_string()
    } else {
        format!("write one of {}", listed.join(", "))
    };

    let names = constants.iter().filter_map(|(constant, _)| constant.as_str());
    violation(&format!("{} is not allowed here", describe(found)), &hint)
        .suggest_nearest(found.as_str().unwrap_or_default(), names)
}

/// The error for a key that is none of the `known` ones.
pub(super) fn unknown_key(key: &str, known: &[&str]) -> Error {
    let listed: Vec<String> =
        known.iter().take(MAX_LISTED_KEYS).map(|name| words::in_backticks(name)).collect();

    let message = format!("unknown key {}", words::in_backticks(key));
    let hint = format!("remove it; the keys are {}", listed.join(", "));
    violation(&message, &hint).suggest_nearest(key, known.iter().copied())
}

/// The error for an object that lacks `key`. The hint has the first line of the key's description.
pub(super) fn missing_key(key: &str, object: &Subschemas<'_>) -> Error {
    let hint = match object.member(&key.into()).description() {
        Some(description) => format!("add it: {}", description.lines().next().unwrap_or_default()),
        None => "add it".into(),
    };
    violation(&format!("missing key {}", words::in_backticks(key)), &hint)
}

/// The error for a value of the wrong type. Among several types, null is offered only if the format
/// `has_null`.
pub(super) fn wrong_type(found: &Json, allowed: &TypeKind, has_null: bool) -> Error {
    let names: Vec<String> = match allowed {
        TypeKind::Single(only) => vec![only.to_string()],
        TypeKind::Multiple(all) => {
            let names = all.iter().map(|name| name.to_string());
            names.filter(|name| has_null || name != "null").collect()
        }
    };
    let phrases: Vec<String> = names.iter().map(|name| with_article(name)).collect();
    let expected = phrases.join(" or ");

    let message = format!("expected {expected}, found {}", describe(found));
    violation(&message, &format!("write {expected}"))
}

/// The error for a value that breaks a bound, a pattern, or any keyword without its own wording.
pub(super) fn broken_constraint(error: &ValidationError<'_>) -> Error {
    let found = describe(error.instance());
    let (complaint, hint) = match error.kind() {
        Kind::Minimum { limit } => ("is too small", format!("write at least {limit}")),
        Kind::Maximum { limit } => ("is too large", format!("write at most {limit}")),
        Kind::ExclusiveMinimum { limit } => ("is too small", format!("write more than {limit}")),
        Kind::ExclusiveMaximum { limit } => ("is too large", format!("write less than {limit}")),
        Kind::MinLength { limit } | Kind::MinItems { limit } => {
            ("is too short", format!("give it a length of at least {limit}"))
        }
        Kind::MaxLength { limit } | Kind::MaxItems { limit } => {
            ("is too long", format!("give it a length of at most {limit}"))
        }
        Kind::Pattern { pattern } => {
            ("does not have the right form", format!("write text that matches `{pattern}`"))
        }
        _ => {
            // The validator's own message would print the whole value as JSON.
            let message = error.masked_with(found).to_string();
            return violation(&message, &format!("see `{}` in the schema", error.schema_path()));
        }
    };
    violation(&format!("{found} {complaint}"), &hint)
}

/// Names a value for a message, without the members of a container.
fn describe(value: &Json) -> String {
    match value {
        Json::String(text) => format!("the string {}", words::in_quotes(text)),
        Json::Array(_) => "an array".into(),
        Json::Object(_) => "an object".into(),
        other => format!("`{other}`"),
    }
}

/// Puts "a" or "an" before one of JSON Schema's type names.
fn with_article(type_name: &str) -> String {
    match type_name {
        "null" => type_name.into(),
        "array" | "integer" | "object" => format!("an {type_name}"),
        _ => format!("a {type_name}"),
    }
}
