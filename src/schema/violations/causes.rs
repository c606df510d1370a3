//! Reduces the validator's errors to one for each mistake.
//!
//! One bad value can break several keywords. It also fails the alternative that it stands in, and
//! then `unevaluatedProperties` refuses every key of that alternative. For the variant
//! `{ type = :Memory, size = 400 }`, the only cause is that `size` is too large.
//!
//! An *alternative* is a branch of `oneOf` or `anyOf`, such as the variant of an enum. An *overlay*
//! is a text that may leave keys to other files, which is what `Coverage::Partial` says.

use alloc::{string::String, vec, vec::Vec};

use hashbrown::{HashMap, HashSet};
use jsonschema::ValidationError;
use jsonschema::error::ValidationErrorKind as Kind;

use super::alternatives::{self, Branch};
use super::{Checked, Coverage, overlay};
use crate::error::Segment;
use crate::value::{Value, pointer};

/// What is wrong at the path of a violation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::schema) enum Subject {
    Value,
    /// The entry may not have its key.
    Key,
    /// The object lacks this key.
    MissingKey(String),
}

/// One mistake.
pub(super) struct Cause<'e> {
    /// The validator's error that says most about it.
    pub error: &'e ValidationError<'e>,
    pub path: Vec<Segment>,
    pub subject: Subject,
    /// Whether the value is a tag that every alternative refuses, and not only that of `error`.
    pub is_unknown_tag: bool,
}

/// Finds the mistakes behind `errors`, which are all that the validator has about `document`.
pub(super) fn find<'e>(
    document: Checked<'_>,
    errors: &'e [ValidationError<'e>],
    coverage: Coverage,
) -> Vec<Cause<'e>> {
    let mut causes: Vec<Cause<'e>> = Vec::new();
    let mut positions = HashMap::new();
    for cause in (Reducer { document, coverage }).reduce(errors) {
        let identity = (cause.path.clone(), cause.subject.clone());
        let position = *positions.entry(identity).or_insert(causes.len());
        match causes.get_mut(position) {
            None => causes.push(cause),
            Some(kept) if vagueness(cause.error) < vagueness(kept.error) => *kept = cause,
            Some(_) => {}
        }
    }
    causes
}

/// Ranks the errors about one value. The hint of the lowest leaves the least to get wrong again.
fn vagueness(error: &ValidationError<'_>) -> u8 {
    match error.kind() {
        Kind::Constant { .. } | Kind::Enum { .. } => 0,
        Kind::Type { .. } => 1,
        // A number's format gives the range of its whole type, which other bounds may narrow.
        Kind::Custom { .. } | Kind::AnyOf { .. } | Kind::OneOfNotValid { .. } => 3,
        _ => 2,
    }
}

struct Reducer<'a> {
    document: Checked<'a>,
    coverage: Coverage,
}

impl Reducer<'_> {
    /// The causes of the errors of the whole schema, or of one alternative.
    fn reduce<'e>(&self, errors: &'e [ValidationError<'e>]) -> Vec<Cause<'e>> {
        let faulty = faulty_values(errors);
        let closed = pointers_of(errors, |kind| matches!(kind, Kind::UnevaluatedProperties { .. }));
        let ambiguous = pointers_of(errors, |kind| matches!(kind, Kind::OneOfMultipleValid { .. }));

        let mut causes = Vec::new();
        for error in errors {
            let pointer = error.instance_path().as_str();
            let has_other_fault = faulty.contains(pointer);
            match error.kind() {
                Kind::AnyOf { context } | Kind::OneOfNotValid { context } => {
                    causes.extend(self.no_alternative(error, context, &closed));
                }
                Kind::Required { .. } | Kind::MinProperties { .. } if self.may_lack(error) => {}
                Kind::Required { property } => {
                    let key = property.as_str().unwrap_or_default().into();
                    causes.push(Cause { subject: Subject::MissingKey(key), ..self.cause(error) });
                }
                Kind::UnevaluatedItems { .. } if has_other_fault => {}
                Kind::UnevaluatedProperties { unexpected } if has_other_fault => {
                    // The other fault may be why a known key was not evaluated. So only the keys
                    // that no subschema declares are blamed.
                    let (value, object) = self.document.at(&self.cause(error).path);
                    let unknown = unexpected.iter().filter(|key| object.declarations(key) == 0);
                    causes.extend(unknown.map(|key| self.refused_key(error, key)));

                    // An object that fits several variants has its error already.
                    if self.may_lack(error)
                        && !ambiguous.contains(pointer)
                        && let Some(entries) = value.as_object()
                    {
                        let mixed = overlay::keys_of_other_variants(entries, &object);
                        causes.extend(mixed.into_iter().map(|key| self.refused_key(error, key)));
                    }
                }
                Kind::AdditionalProperties { unexpected }
                | Kind::UnevaluatedProperties { unexpected } => {
                    causes.extend(unexpected.iter().map(|key| self.refused_key(error, key)));
                }
                Kind::PropertyNames { error: about_name } => {
                    let key = about_name.instance().as_str().unwrap_or_default();
                    causes.push(self.refused_key(error, key));
                }
                _ => causes.push(self.cause(error)),
            }
        }
        causes
    }

    /// The causes for a value that fits none of its alternatives, as precisely as can be told.
    /// `closed` has the pointers of the objects that have refused a key as unevaluated.
    fn no_alternative<'e>(
        &self,
        error: &'e ValidationError<'e>,
        branches: &'e [Branch],
        closed: &HashSet<&str>,
    ) -> Vec<Cause<'e>> {
        let intended = alternatives::intended(error, branches);
        let causes = match self.coverage {
            Coverage::Whole => intended.map(|index| self.reduce(&branches[index])),
            Coverage::Partial => self.of_overlay(error, branches, intended, closed),
        };

        causes.unwrap_or_else(|| match alternatives::unknown_tag(error, branches) {
            Some(tag_error) => vec![Cause { is_unknown_tag: true, ..self.cause(tag_error) }],
            None => vec![self.cause(error)],
        })
    }

    /// The causes for a value of an overlay, which may be a part of any alternative. Returns `None`
    /// if it is a part of none, and none is `intended`.
    fn of_overlay<'e>(
        &self,
        error: &'e ValidationError<'e>,
        branches: &'e [Branch],
        intended: Option<usize>,
        closed: &HashSet<&str>,
    ) -> Option<Vec<Cause<'e>>> {
        let mut reduced: Vec<_> = branches.iter().map(|branch| self.reduce(branch)).collect();
        if !reduced.iter().any(Vec::is_empty) {
            return intended.map(|index| reduced.swap_remove(index));
        }

        // `{ size = :x }` fits each alternative that has no `size`. But a closed object has to take
        // one that has, so a value that all of those refuse is wrong.
        let path = self.cause(error).path;
        let (_, object) = self.document.at(&path);
        let closes = |subschema: &Value| subschema["unevaluatedProperties"] == false;
        // Inside an outer alternative, as that of an `Option`, only the error shows that it applies.
        let has_refused_a_key = closed.contains(error.instance_path().as_str());
        let is_closed =
            if has_refused_a_key { object.iter().any(closes) } else { object.sure().any(closes) };
        if !is_closed {
            return Some(Vec::new());
        }
        Some(overlay::refused_by_all(reduced, &object, path.len()))
    }

    /// Whether the object that `error` is about may leave keys to another file. One inside an array
    /// may not, because an overlay replaces an array as a whole.
    fn may_lack(&self, error: &ValidationError<'_>) -> bool {
        self.coverage == Coverage::Partial
            && self.cause(error).path.iter().all(|segment| matches!(segment, Segment::Key(_)))
    }

    /// Blames the value that `error` is about.
    fn cause<'e>(&self, error: &'e ValidationError<'e>) -> Cause<'e> {
        let mut path = Vec::new();
        let mut value = self.document.instance;
        for token in pointer::tokens(error.instance_path().as_str()) {
            // A pointer does not tell the key "0" from the index 0.
            match token.parse::<usize>() {
                Ok(index) if value.is_array() => {
                    value = &value[index];
                    path.push(Segment::Index(index));
                }
                _ => {
                    value = &value[&token];
                    path.push(Segment::Key(token));
                }
            }
        }
        Cause { error, path, subject: Subject::Value, is_unknown_tag: false }
    }

    /// Blames one key of the object that `error` is about.
    fn refused_key<'e>(&self, error: &'e ValidationError<'e>, key: &str) -> Cause<'e> {
        let mut cause = Cause { subject: Subject::Key, ..self.cause(error) };
        cause.path.push(key.into());
        cause
    }
}

/// The JSON Pointers of the values that have an error whose kind passes `test`.
fn pointers_of<'e>(errors: &'e [ValidationError<'_>], test: fn(&Kind) -> bool) -> HashSet<&'e str> {
    let matching = errors.iter().filter(|error| test(error.kind()));
    matching.map(|error| error.instance_path().as_str()).collect()
}

/// The JSON Pointers of the values that have an error or hold one. Unevaluated members do not
/// count against their own container, since they may only follow from another error.
fn faulty_values<'e>(errors: &'e [ValidationError<'_>]) -> HashSet<&'e str> {
    let mut faulty = HashSet::new();
    for error in errors {
        let mut pointer = error.instance_path().as_str();
        if !matches!(
            error.kind(),
            Kind::UnevaluatedProperties { .. } | Kind::UnevaluatedItems { .. }
        ) {
            faulty.insert(pointer);
        }
        while let Some((container, _)) = pointer.rsplit_once('/') {
            faulty.insert(container);
            pointer = container;
        }
    }
    faulty
}
