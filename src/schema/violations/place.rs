//! Gives a violation its span and path.
//!
//! A value is not always written where its path leads. In this text, an error about `b.port` points
//! at the spread, and has the `-1` as its related place:
//!
//! ```text
//! a = { port = -1 }
//! b = { ...$a }
//! ```

use alloc::{vec, vec::Vec};
use core::cell::OnceCell;
use core::ops::Range;

use hashbrown::HashMap;

use super::{Subject, Violation};
use crate::edit::{Site, Written};
use crate::error::{Error, Segment};
use crate::schema::instance::{pair_key, sole_argument};
use crate::syntax::{Node, Tag, Use};
use crate::value::Value;

/// The label of the related place at which a value is spelled out.
const WRITTEN: &str = "written";

/// The way through a text to the value that a violation is about.
struct Trail<'s> {
    /// The values on the way, starting with the root.
    values: Vec<Written<'s>>,
}

impl<'s> Trail<'s> {
    /// Follows the path of `violation`, which is a path in `instance`, from `root`. The two differ
    /// where a call's only argument stands for the value, and where pairs stand for a map.
    fn new(root: Written<'s>, mut instance: &Value, violation: &Violation) -> Self {
        let mut trail = Self { values: vec![root] };
        for (depth, segment) in violation.path.iter().enumerate() {
            if let Some(argument) = sole_argument(trail.end())
                && instance.is_object()
            {
                trail.values.push(argument);
            }

            let container = trail.end();
            if let Some(position) = container.position(segment) {
                trail.values.push(container.member(position));
            } else if let Some(pair) = pair_with_key(container, segment) {
                let is_key = violation.subject == Subject::Key && depth + 1 == violation.path.len();
                trail.values.extend([pair, pair.member(if is_key { 0 } else { 1 })]);
            } else {
                // The members of a string that was read as lines have no place but the string.
                break;
            }
            instance = match segment {
                Segment::Key(key) => &instance[key],
                Segment::Index(index) => &instance[*index],
            };
        }
        trail
    }

    /// The innermost value on the way.
    fn end(&self) -> Written<'s> {
        self.values[self.values.len() - 1]
    }
}

/// The last `[key, value]` pair of `array` that has the key `segment`.
fn pair_with_key<'s>(array: Written<'s>, segment: &Segment) -> Option<Written<'s>> {
    let Segment::Key(key) = segment else { return None };
    array.members().rfind(|&pair| pair_key(pair).as_ref() == Some(key))
}

/// Finds the spans for the violations of one text.
pub(in crate::schema) struct Placer<'a> {
    uses: &'a [Use],
    /// The span of the key that each reference leads to, by the offset at which the reference ends.
    /// It is built from `uses` for the first violation that needs it.
    reference_targets: OnceCell<HashMap<usize, Range<usize>>>,
}

impl<'a> Placer<'a> {
    pub fn new(uses: &'a [Use]) -> Self {
        Self { uses, reference_targets: OnceCell::new() }
    }

    /// Gives a violation its path, and the span to which that leads from `root`. If the value is
    /// spelled out somewhere else, that becomes the related place. `instance` is `root` as it was
    /// checked.
    pub fn place(&self, violation: Violation, root: Written<'_>, instance: &Value) -> Error {
        let trail = Trail::new(root, instance, &violation);
        let Violation { error, path, subject } = violation;
        let value = trail.end();
        // The first value on the way that has no syntax at its own path.
        let gap = trail.values[1..].iter().find(|value| value.site().is_none());

        let error = match gap.map(|gap| gap.giver()) {
            Some(Some(giver)) => error.at(giver.span()).with_related(value.span(), WRITTEN),
            Some(None) => error.at(value.span()),
            None => self.at_own_site(error, value, &subject),
        };
        error.with_path_prefix(path)
    }

    /// Places an error about a value that has syntax at its own path.
    fn at_own_site(&self, error: Error, value: Written<'_>, subject: &Subject) -> Error {
        let site = value.site();
        if let Some(node) = site.and_then(Site::value)
            && node.tag() == Tag::Reference
        {
            let error = error.at(node.span());
            return match self.reference_target(node) {
                Some(key) => error.with_related(key, WRITTEN),
                None => error,
            };
        }

        // A container may span many lines, so an error about one points at its key.
        if *subject == Subject::Value && !value.is_container() {
            return error.at(value.span());
        }
        match site.and_then(Site::key) {
            Some(key) => error.at(key.span()),
            // The root and the items of an array have no key.
            None => error.at(value.span().start..value.span().start),
        }
    }

    /// The span of the key that a reference leads to.
    fn reference_target(&self, reference: Node<'_>) -> Option<Range<usize>> {
        let targets = self.reference_targets.get_or_init(|| {
            self.uses.iter().map(|used| (used.name.end, used.key.clone())).collect()
        });
        targets.get(&reference.end()).cloned()
    }
}
