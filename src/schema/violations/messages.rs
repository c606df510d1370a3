//! The message and the hint for each kind of violation. The errors have no span or path yet.

use alloc::{format, string::String, string::ToString, vec, vec::Vec};

use jsonschema::ValidationError;
use jsonschema::error::{TypeKind, ValidationErrorKind as Kind};

use crate::error::{Error, ErrorKind, words};
use crate::schema::Subschemas;
use crate::schema::validator::StandIns;
use crate::value::Value;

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
    .value_free()
}

/// The error for a value that fits no alternative, when none stands out as the one that was meant.
pub(super) fn no_alternative(found: &Value, schemas: &Subschemas<'_>) -> Error {
    let message = format!("{} fits none of the forms that are allowed here", describe(found));
    violation(&message, schemas.description().as_deref().unwrap_or("see the schema for them"))
}

/// The error for a value that is none of the `allowed` ones.
pub(super) fn unknown_value(found: &Value, allowed: &[Value]) -> Error {
    let mut listed = Vec::new();
    for value in allowed.iter().take(MAX_LISTED_VALUES) {
        listed.push(match value.as_str() {
            Some(text) => words::in_backticks(text),
            None => words::in_backticks(&value.to_string()),
        });
    }

    let hint = format!("write one of {}", listed.join(", "));
    violation(&format!("{} is not allowed here", describe(found)), &hint).suggest_nearest(
        found.as_str().unwrap_or_default(),
        allowed.iter().filter_map(Value::as_str),
    )
}

/// The keys that an object may have.
pub(super) struct AllowedKeys<'a> {
    pub names: Vec<&'a str>,
    /// The regular expressions of `patternProperties`.
    pub patterns: Vec<&'a String>,
}

/// The error for a key that is none of the `allowed` ones.
pub(super) fn unknown_key(key: &str, allowed: &AllowedKeys<'_>) -> Error {
    let names = allowed.names.iter().take(MAX_LISTED_KEYS);
    let mut listed: Vec<String> = names.map(|name| words::in_backticks(name)).collect();
    listed.extend(allowed.patterns.iter().map(|pattern| format!("those that match `{pattern}`")));

    let hint = if listed.is_empty() {
        "remove it; no key is allowed here".into()
    } else {
        format!("remove it; the keys are {}", listed.join(", "))
    };
    violation(&format!("unknown key {}", words::in_backticks(key)), &hint)
        .suggest_nearest(key, allowed.names.iter().copied())
        .value_free()
}

/// The error for a key that the schema knows, but only in a form that the object does not have.
pub(super) fn key_out_of_place(key: &str) -> Error {
    let key = words::in_backticks(key);
    let message = format!("{key} is not allowed with this value, or with the keys beside it");
    violation(&message, "see the schema for the forms that have this key").value_free()
}

/// The error for a key that breaks `propertyNames`. `error` is about the key as a string.
pub(super) fn bad_key(key: &str, error: &ValidationError<'_>, stand_ins: &StandIns) -> Error {
    let found = format!("the key {}", words::in_backticks(key));
    match error.kind() {
        Kind::Enum { options } => {
            let names = options.as_array().into_iter().flatten().filter_map(|name| name.as_str());
            unknown_key(key, &AllowedKeys { names: names.collect(), patterns: Vec::new() })
        }
        // The complaint quotes only the key and the schema.
        _ => complaint(found, error, stand_ins).value_free(),
    }
}

/// The error for an object that lacks `key`. The hint has the first line of the key's description.
pub(super) fn missing_key(key: &str, object: &Subschemas<'_>) -> Error {
    let hint = match object.member(&key.into()).description() {
        Some(description) => format!("add it: {}", description.lines().next().unwrap_or_default()),
        None => "add it".into(),
    };
    violation(&format!("missing key {}", words::in_backticks(key)), &hint).value_free()
}

/// The error for a value of the wrong type. Among several types, null is offered only if the format
/// `has_null`.
pub(super) fn wrong_type(found: &Value, allowed: &TypeKind, has_null: bool) -> Error {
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
pub(super) fn broken_constraint(
    found: &Value,
    error: &ValidationError<'_>,
    stand_ins: &StandIns,
) -> Error {
    complaint(describe(found), error, stand_ins)
}

/// Says what is wrong with the value or key that `found` describes.
fn complaint(found: String, error: &ValidationError<'_>, stand_ins: &StandIns) -> Error {
    let bound = |relation: &str, limit| format!("write {relation} {}", stand_ins.to_value(limit));
    let (complaint, hint) = match error.kind() {
        Kind::Minimum { limit } => ("is too small", bound("at least", limit)),
        Kind::Maximum { limit } => ("is too large", bound("at most", limit)),
        Kind::ExclusiveMinimum { limit } => ("is too small", bound("more than", limit)),
        Kind::ExclusiveMaximum { limit } => ("is too large", bound("less than", limit)),
        Kind::MinLength { limit } | Kind::MinItems { limit } => {
            ("is too short", format!("give it a length of at least {limit}"))
        }
        Kind::MaxLength { limit } | Kind::MaxItems { limit } => {
            ("is too long", format!("give it a length of at most {limit}"))
        }
        Kind::Pattern { pattern } => {
            ("does not have the right form", format!("write text that matches `{pattern}`"))
        }
        // The keywords of our own give what they want as their message.
        Kind::Custom { message, .. } => ("is not allowed here", format!("write {message}")),
        Kind::FalseSchema => ("is not allowed here", "remove it".into()),
        Kind::Not { .. } => {
            ("is ruled out here", format!("see `{}` in the schema", error.schema_path()))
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
fn describe(value: &Value) -> String {
    match value {
        Value::String(text) => format!("the string {}", words::in_quotes(text)),
        Value::Datetime(date) => format!("the string {}", words::in_quotes(date.as_str())),
        Value::Array(_) => "an array".into(),
        Value::Object(_) => "an object".into(),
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
