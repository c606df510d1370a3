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

use crate::edit::{Site, Written};
use crate::error::{Error, Segment};
use crate::syntax::{Node, Tag, Use};
use crate::value::pointer;

/// The label of the related place at which a value is spelled out.
const WRITTEN: &str = "written";

/// What a violation points at, in an entry whose value is a scalar. For a container it is always
/// the key, since the value may span many lines.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor {
    Key,
    Value,
}

/// The way from the root to the value that a violation is about.
#[derive(Clone)]
pub(super) struct Trail<'s> {
    /// The values on the way, starting with the root. Where the JSON has another shape than the
    /// text, as with a map written as pairs, a segment of `path` has no value here.
    values: Vec<Written<'s>>,
    path: Vec<Segment>,
}

impl<'s> Trail<'s> {
    /// The trail that ends at the root.
    pub fn new(root: Written<'s>) -> Self {
        Self { values: vec![root], path: Vec::new() }
    }

    /// Follows a JSON Pointer such as `/hosts/0` from the root.
    pub fn along(root: Written<'s>, json_pointer: &str) -> Self {
        let mut trail = Self::new(root);
        for token in pointer::tokens(json_pointer) {
            let container = trail.end();
            // A pointer does not tell the key "0" from the index 0.
            let segment = match token.parse() {
                Ok(index) if !container.is_object() => Segment::Index(index),
                _ => Segment::Key(token),
            };

            if let Some(position) = container.position(&segment) {
                trail.values.push(container.member(position));
            }
            trail.path.push(segment);
        }
        trail
    }

    /// The trail that goes on to the entry with `key`, if the value at the end has one.
    pub fn to_entry(&self, key: &str) -> Option<Self> {
        let object = self.end();
        let segment = Segment::from(key);
        let position = object.position(&segment)?;

        let mut trail = self.clone();
        trail.values.push(object.member(position));
        trail.path.push(segment);
        Some(trail)
    }

    pub fn path(&self) -> &[Segment] {
        &self.path
    }

    /// The innermost value on the way.
    fn end(&self) -> Written<'s> {
        self.values[self.values.len() - 1]
    }
}

/// Finds the spans for the violations of one text.
pub(super) struct Placer<'a> {
    uses: &'a [Use],
    /// The span of the key that each reference leads to, by the offset at which the reference ends.
    /// It is built from `uses` for the first violation that needs it.
    reference_targets: OnceCell<HashMap<usize, Range<usize>>>,
}

impl<'a> Placer<'a> {
    pub fn new(uses: &'a [Use]) -> Self {
        Self { uses, reference_targets: OnceCell::new() }
    }

    /// Gives `error` the path of `trail` and the span to which that leads in the text. If the value
    /// is spelled out somewhere else, that becomes the related place.
    pub fn place(&self, error: Error, trail: &Trail<'_>, anchor: Anchor) -> Error {
        let value = trail.end();
        // The first value on the way that has no syntax at its own path.
        let gap = trail.values[1..].iter().find(|value| value.site().is_none());

        let error = match gap.map(|gap| gap.giver()) {
            Some(Some(giver)) => error.at(giver.span()).with_related(value.span(), WRITTEN),
            Some(None) => error.at(value.span()),
            None => self.at_own_site(error, value, anchor),
        };
        error.with_path_prefix(trail.path.iter().cloned())
    }

    /// Places an error about a value that has syntax at its own path.
    fn at_own_site(&self, error: Error, value: Written<'_>, anchor: Anchor) -> Error {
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

        if anchor == Anchor::Value && !value.is_container() {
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
