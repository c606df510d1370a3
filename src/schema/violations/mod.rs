//! Finds what breaks a schema, and reports it in this crate's words and at its place in the text.
//!
//! The `jsonschema` crate checks the document as JSON, and knows nothing of the text. Each of its
//! errors goes through three steps:
//!
//! 1. `alternatives` turns "fits none of the alternatives" into the errors of the one that was meant.
//! 2. `messages` words the error and its hint.
//! 3. `place` follows the error's JSON Pointer to a span and a path.

mod alternatives;
mod messages;
mod place;

use alloc::{string::String, vec::Vec};

use jsonschema::ValidationError;
use jsonschema::error::ValidationErrorKind as Kind;

use self::alternatives::Branch;
use self::place::{Anchor, Placer, Trail};
use super::instance::{self, Scalars};
use super::{Schema, Subschemas, cost};
use crate::edit::{Editable, Written};
use crate::error::Error;
use crate::settings::Options;
use crate::syntax::Use;

/// Finds the violations in a text without syntax errors. They have spans, but no lines yet.
pub(super) fn find(
    schema: &Schema,
    language: &'static dyn Editable,
    root: Written<'_>,
    uses: &[Use],
    options: &Options,
) -> Vec<Error> {
    let placer = Placer::new(uses);
    let check = |root| {
        let mut finder =
            Finder { schema, language, options, placer: &placer, root, errors: Vec::new() };
        finder.check_root();
        finder.errors
    };

    // The root of a text with several blocks is the array of them, which no syntax writes.
    let has_several_blocks = root.site_count() == 0;
    if !has_several_blocks {
        return check(root);
    }

    let mut errors = Vec::new();
    for (index, block) in root.members().enumerate() {
        errors.extend(check(block).into_iter().map(|error| error.in_index(index)));
    }
    errors
}

/// Collects the violations of one document, or of one block.
struct Finder<'a, 's> {
    schema: &'a Schema,
    language: &'static dyn Editable,
    options: &'a Options,
    placer: &'a Placer<'a>,
    root: Written<'s>,
    errors: Vec<Error>,
}

impl<'a, 's> Finder<'a, 's> {
    fn check_root(&mut self) {
        let validator = &self.schema.validator;
        let scalars = if self.language.is_textual() { Scalars::Textual } else { Scalars::Typed };

        // Most documents fit as they are written, which spares them a walk of the schema.
        if scalars == Scalars::Typed
            && validator.is_valid(&instance::to_json(self.root, None, scalars))
        {
            return;
        }
        let json = instance::to_json(self.root, Some(&self.schema.root()), scalars);
        if validator.is_valid(&json) {
            return;
        }

        if !cost::is_affordable(self.schema, &json) {
            self.report(messages::too_costly_to_explain(), &Trail::new(self.root), Anchor::Value);
            return;
        }
        for error in validator.iter_errors(&json).take(self.options.errors_to_collect()) {
            self.add(&error);
        }
    }

    /// Reports one error of the validator, as one or more of ours.
    fn add(&mut self, error: &ValidationError<'_>) {
        match error.kind() {
            Kind::AnyOf { context } | Kind::OneOfNotValid { context } => {
                self.add_no_alternative(error, context);
            }
            Kind::Enum { .. } | Kind::Constant { .. } => self.add_unknown_value(error),
            Kind::AdditionalProperties { unexpected }
            | Kind::UnevaluatedProperties { unexpected } => {
                self.add_unknown_keys(error, unexpected);
            }
            Kind::Required { property } => {
                let (trail, object) = self.follow(error);
                let key = property.as_str().unwrap_or_default();
                self.report(messages::missing_key(key, &object), &trail, Anchor::Key);
            }
            Kind::Type { kind } => {
                let has_null = self.language.has_null(self.options);
                let violation = messages::wrong_type(error.instance(), kind, has_null);
                self.report(violation, &self.trail(error), Anchor::Value);
            }
            _ => self.report(messages::broken_constraint(error), &self.trail(error), Anchor::Value),
        }
    }

    /// Reports a value that fits none of its alternatives, as precisely as can be told.
    fn add_no_alternative(&mut self, error: &ValidationError<'_>, branches: &[Branch]) {
        if let Some(intended) = alternatives::intended(error, branches) {
            for inner in intended {
                self.add(inner);
            }
            return;
        }
        if let Some(tag_error) = alternatives::unknown_tag(error, branches) {
            self.add_unknown_value(tag_error);
            return;
        }

        let (trail, schemas) = self.follow(error);
        let violation = if schemas.constants().is_empty() {
            messages::no_alternative(error.instance(), &schemas)
        } else {
            messages::unknown_value(error, &schemas)
        };
        self.report(violation, &trail, Anchor::Value);
    }

    /// Reports a value that is none of those which the schema lists.
    fn add_unknown_value(&mut self, error: &ValidationError<'_>) {
        let (trail, schemas) = self.follow(error);
        self.report(messages::unknown_value(error, &schemas), &trail, Anchor::Value);
    }

    /// Reports each of `keys` at its own entry. The validator has one error for the whole object.
    fn add_unknown_keys(&mut self, error: &ValidationError<'_>, keys: &[String]) {
        let (object, schemas) = self.follow(error);
        let known = schemas.keys();

        for key in keys.iter().take(self.options.errors_to_collect()) {
            if let Some(entry) = object.to_entry(key) {
                self.report(messages::unknown_key(key, &known), &entry, Anchor::Key);
            }
        }
    }

    /// The way to the value that `error` is about.
    fn trail(&self, error: &ValidationError<'_>) -> Trail<'s> {
        Trail::along(self.root, error.instance_path().as_str())
    }

    /// The way to the value that `error` is about, and the subschemas that may apply to that value.
    fn follow(&self, error: &ValidationError<'_>) -> (Trail<'s>, Subschemas<'a>) {
        let trail = self.trail(error);
        let mut schemas = self.schema.root();
        for segment in trail.path() {
            schemas = schemas.member(segment);
        }
        (trail, schemas)
    }

    fn report(&mut self, violation: Error, trail: &Trail<'s>, anchor: Anchor) {
        self.errors.push(self.placer.place(violation, trail, anchor));
    }
}
