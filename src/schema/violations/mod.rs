//! Finds what breaks a schema, and reports it in this crate's words.
//!
//! The `jsonschema` crate checks the document as JSON, and knows nothing of the text. Its errors go
//! through three steps:
//!
//! 1. `causes` keeps one error for each mistake. Where a value fits none of its alternatives,
//!    `alternatives` helps it to tell which one was meant, and `overlay` whether a part of a
//!    document can still become one.
//! 2. `explain` looks up what the schema allows there, and `messages` words the error and its hint.
//! 3. `place` follows the error's path to a span, if the document came from a text.

mod alternatives;
mod causes;
mod explain;
mod messages;
mod overlay;
mod place;

use alloc::{vec, vec::Vec};

use jsonschema::ValidationError;

pub(super) use self::causes::Subject;
use self::explain::Explainer;
pub(super) use self::place::Placer;
use super::validator::{Validator, large_numbers};
use super::{Schema, Subschemas, cost};
use crate::error::{Error, Segment};
use crate::value::Value;

/// How much of a document a text has to hold.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Coverage {
    /// All that the schema requires.
    #[default]
    Whole,
    /// Any part, because the text is an overlay and other files supply the rest. An overlay replaces
    /// an array as a whole, so the items of one still need their keys.
    Partial,
}

/// One way in which a document breaks a schema.
pub(super) struct Violation {
    /// The message and the hint, without a span or a path.
    pub error: Error,
    /// The path of the value or key that is wrong, or of the object that lacks a key.
    pub path: Vec<Segment>,
    pub subject: Subject,
}

/// What a search for violations needs to know besides the schema and the document.
#[derive(Clone, Copy)]
pub(super) struct Search {
    pub coverage: Coverage,
    /// Whether a hint may offer null.
    pub has_null: bool,
    /// How many violations to report at most.
    pub limit: usize,
}

impl Search {
    /// The search for all violations of a whole document that is not a text yet.
    pub const ALL: Self = Self { coverage: Coverage::Whole, has_null: true, limit: usize::MAX };
}

impl Schema {
    /// Whether a document fits. This is much cheaper than finding out why it does not.
    pub(super) fn accepts(&self, instance: &Value) -> bool {
        let own = self.validator_for(instance);
        let validator = own.as_ref().unwrap_or(&self.validator);
        validator.compiled.is_valid(&validator.to_json(instance))
    }

    /// Finds the violations of a document, one for each mistake.
    pub(super) fn violations(&self, instance: &Value, search: Search) -> Vec<Violation> {
        let own = self.validator_for(instance);
        let validator = own.as_ref().unwrap_or(&self.validator);
        let json = validator.to_json(instance);
        if validator.compiled.is_valid(&json) {
            return Vec::new();
        }
        if !cost::is_affordable(self, &json) {
            let error = messages::too_costly_to_explain();
            return vec![Violation { error, path: Vec::new(), subject: Subject::Value }];
        }

        let errors: Vec<ValidationError<'_>> = validator.compiled.iter_errors(&json).collect();
        let document = Checked { schema: self, instance };
        let explainer =
            Explainer { document, stand_ins: &validator.stand_ins, has_null: search.has_null };

        let mut violations = Vec::new();
        for cause in causes::find(document, &errors, search.coverage).into_iter().take(search.limit)
        {
            let error = explainer.explain(&cause);
            violations.push(Violation { error, path: cause.path, subject: cause.subject });
        }
        violations
    }

    /// Compiles the schema anew if `instance` has numbers beyond 64 bits, which need stand-ins.
    fn validator_for(&self, instance: &Value) -> Option<Validator> {
        let numbers = large_numbers(instance);
        if numbers.is_empty() {
            return None;
        }
        // These files have been compiled before, and are not read again, so this does not fail.
        Validator::for_numbers(&self.files, numbers).ok()
    }
}

/// A document together with the schema that it is checked against.
#[derive(Clone, Copy)]
struct Checked<'a> {
    schema: &'a Schema,
    instance: &'a Value,
}

impl<'a> Checked<'a> {
    /// The value at `path`, and the subschemas that may apply to it.
    fn at(self, path: &[Segment]) -> (&'a Value, Subschemas<'a>) {
        self.schema.at(self.instance, path)
    }
}
