//! Picks the useful errors when a value fits none of the alternatives of `anyOf` or `oneOf`.
//!
//! The validator gives the errors of every alternative. For `{ type = :tcp, port = -1 }`, those of
//! the variant `unix` are noise, and the writer needs to hear only that `port` is too small. This
//! decides only how an error is worded, never whether a value fits.

use alloc::{string::ToString, vec::Vec};

use jsonschema::ValidationError;
use jsonschema::error::{TypeKind, ValidationErrorKind as Kind};

/// The errors of one alternative.
pub(super) type Branch = Vec<ValidationError<'static>>;

/// Returns the index of the one alternative that the value can have been meant as. `error` is the
/// error about all of them. Three tests are tried in turn, until one leaves a single alternative.
pub(super) fn intended(error: &ValidationError<'_>, branches: &[Branch]) -> Option<usize> {
    let value_depth = depth(error);
    let all = 0..branches.len();

    // An `Option` has two alternatives, and a value that is not null was meant as the other.
    if let Some(index) = only(all.clone().filter(|&index| !wants_null(&branches[index]))) {
        return Some(index);
    }

    let possible = all.filter(|&index| !is_ruled_out(&branches[index], value_depth));
    if let Some(index) = only(possible.clone()) {
        return Some(index);
    }

    // Variants without a tag are told apart by the keys that they require.
    only(possible.filter(|&index| !lacks_a_key(&branches[index], value_depth)))
}

/// Returns an error about the value's tag, if every alternative rejects a tag.
pub(super) fn unknown_tag<'e>(
    error: &ValidationError<'_>,
    branches: &'e [Branch],
) -> Option<&'e ValidationError<'static>> {
    let tag_depth = depth(error) + 1;

    let mut tag_error = None;
    for branch in branches {
        let rejection =
            branch.iter().find(|inner| wants_one_value(inner) && depth(inner) == tag_depth)?;
        tag_error = Some(rejection);
    }
    tag_error
}

/// How many segments the path has of the value that `error` is about.
fn depth(error: &ValidationError<'_>) -> usize {
    error.instance_path().as_str().matches('/').count()
}

/// The one item of `items`, or `None` if there are none or several.
fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let first = items.next()?;
    if items.next().is_none() { Some(first) } else { None }
}

/// Whether an alternative failed because it takes only null.
fn wants_null(branch: &Branch) -> bool {
    match branch.first().map(ValidationError::kind) {
        Some(Kind::Type { kind: TypeKind::Single(name) }) => name.to_string() == "null",
        _ => false,
    }
}

/// Whether `error` asks for a constant. Draft 4 has no `const`, and writes an `enum` of one value.
fn wants_one_value(error: &ValidationError<'_>) -> bool {
    match error.kind() {
        Kind::Constant { .. } => true,
        Kind::Enum { options } => options.as_array().is_some_and(|options| options.len() == 1),
        _ => false,
    }
}

/// Whether an alternative cannot have been meant: it rejects the type of the value at
/// `value_depth`, or the value as a whole, or its tag.
fn is_ruled_out(branch: &Branch, value_depth: usize) -> bool {
    branch.iter().any(|error| match error.kind() {
        // A tag is a constant one level inside the value.
        _ if wants_one_value(error) => depth(error) <= value_depth + 1,
        Kind::Type { .. } | Kind::Enum { .. } => depth(error) == value_depth,
        _ => false,
    })
}

/// Whether an alternative requires a key that the object at `value_depth` does not have.
fn lacks_a_key(branch: &Branch, value_depth: usize) -> bool {
    branch
        .iter()
        .any(|error| matches!(error.kind(), Kind::Required { .. }) && depth(error) == value_depth)
}
