//! Looks up what the schema allows in the place of a mistake, so that the hint can offer it.
//!
//! A hint must not offer what would be refused too. Under `allOf`, one subschema may list a value or
//! a key that another refuses, so each candidate is held against all that surely apply.

use alloc::{string::String, vec, vec::Vec};

use jsonschema::error::ValidationErrorKind as Kind;

use super::Checked;
use super::causes::{Cause, Subject};
use super::messages::{self, AllowedKeys};
use crate::error::{Error, Segment};
use crate::schema::Subschemas;
use crate::schema::validator::StandIns;
use crate::schema::walk::entries;
use crate::value::Value;

/// Turns the causes in one document into errors, which have no span or path yet.
pub(super) struct Explainer<'a> {
    pub document: Checked<'a>,
    pub stand_ins: &'a StandIns,
    /// Whether a hint may offer null.
    pub has_null: bool,
}

impl<'a> Explainer<'a> {
    pub fn explain(&self, cause: &Cause<'_>) -> Error {
        match (&cause.subject, cause.path.split_last()) {
            (Subject::MissingKey(key), _) => {
                messages::missing_key(key, &self.document.at(&cause.path).1)
            }
            (Subject::Key, Some((Segment::Key(key), object_path))) => {
                self.refused_key(cause, key, object_path)
            }
            _ => self.refused_value(cause),
        }
    }

    fn refused_value(&self, cause: &Cause<'_>) -> Error {
        let (found, schemas) = self.document.at(&cause.path);
        let of_all_alternatives = || schemas.constants().into_iter().map(|(it, _)| it).collect();

        let mut listed: Vec<Value> = match cause.error.kind() {
            _ if cause.is_unknown_tag => of_all_alternatives(),
            Kind::AnyOf { .. } | Kind::OneOfNotValid { .. } => of_all_alternatives(),
            Kind::Constant { expected_value } => vec![self.stand_ins.to_value(expected_value)],
            Kind::Enum { options } => {
                let options = options.as_array().into_iter().flatten();
                options.map(|option| self.stand_ins.to_value(option)).collect()
            }
            Kind::Type { kind } => return messages::wrong_type(found, kind, self.has_null),
            _ => return messages::broken_constraint(found, cause.error, self.stand_ins),
        };
        listed.retain(|value| {
            value != found && (self.has_null || !value.is_null()) && !schemas.refuses(value)
        });

        if listed.is_empty() {
            return messages::no_alternative(found, &schemas);
        }
        messages::unknown_value(found, &listed)
    }

    fn refused_key(&self, cause: &Cause<'_>, key: &str, object_path: &[Segment]) -> Error {
        let (_, object) = self.document.at(object_path);
        match cause.error.kind() {
            Kind::PropertyNames { error } => messages::bad_key(key, error, self.stand_ins),
            Kind::UnevaluatedProperties { .. } if has_schema_for(&object, key) => {
                messages::key_out_of_place(key)
            }
            _ => messages::unknown_key(key, &self.allowed_keys(&object, key)),
        }
    }

    /// The keys that an object may have in the place of `refused`.
    fn allowed_keys(&self, object: &Subschemas<'a>, refused: &str) -> AllowedKeys<'a> {
        let declares = |subschema, key: &str| {
            !self.document.schema.declared_schemas(subschema, key).is_empty()
        };
        let is_closed = |subschema: &&Value| subschema["additionalProperties"] == false;

        // A closed subschema allows only its own keys. If none that surely applies refuses the key,
        // it was that of an alternative.
        let mut closed: Vec<&Value> = object.sure().filter(is_closed).collect();
        if closed.iter().all(|subschema| declares(subschema, refused)) {
            let mut refusing = object.iter().filter(is_closed).filter(|it| !declares(it, refused));
            if let (Some(only), None) = (refusing.next(), refusing.next()) {
                closed.push(only);
            }
        }

        let mut names = object.keys();
        names.retain(|&name| {
            let is_forbidden = object.sure().any(|it| it["properties"][name] == false);
            name != refused && !is_forbidden && closed.iter().all(|it| declares(it, name))
        });

        let mut patterns: Vec<&String> = Vec::new();
        for (pattern, _) in object.iter().flat_map(|it| entries(it, "patternProperties")) {
            let is_in_all = closed.iter().all(|it| it["patternProperties"].get(pattern).is_some());
            if is_in_all && !patterns.contains(&pattern) {
                patterns.push(pattern);
            }
        }
        AllowedKeys { names, patterns }
    }
}

/// Whether the object can have `key` at all, if its value and the other keys are right.
fn has_schema_for(object: &Subschemas<'_>, key: &str) -> bool {
    object.declarations(key) > 0 || object.iter().any(|it| it["unevaluatedProperties"].is_object())
}
