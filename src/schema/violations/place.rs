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

use crate::edit::{Editable, Site, Written};
use crate::error::{Error, Segment};
use crate::settings::Options;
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
pub(super) struct Trail<'a, 's> {
    /// The values on the way, starting with the root. Where the JSON has another shape than the
    /// text, as with a map written as pairs, a segment of `path` has no value here.
    values: Vec<&'a Written<'s>>,
    path: Vec<Segment>,
}

impl<'a, 's> Trail<'a, 's> {
    /// The trail that ends at the root.
    pub fn new(root: &'a Written<'s>) -> Self {
        Self { values: vec![root], path: Vec::new() }
    }

    /// Follows a JSON Pointer such as `/hosts/0` from the root.
    pub fn along(root: &'a Written<'s>, json_pointer: &str) -> Self {
        let mut trail = Self::new(root);
        for token in pointer::tokens(json_pointer) {
            let container = trail.end();
            // A pointer does not tell the key "0" from the index 0.
            let segment = match token.parse() {
                Ok(index) if !container.is_object() => Segment::Index(index),
                _ => Segment::Key(token),
            };

            if let Some(position) = container.position(&segment) {
                trail.values.push(&container.members[position]);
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
        trail.values.push(&object.members[position]);
        trail.path.push(segment);
        Some(trail)
    }

    pub fn path(&self) -> &[Segment] {
        &self.path
    }

    /// The innermost value on the way.
    fn end(&self) -> &'a Written<'s> {
        self.values[self.values.len() - 1]
    }
}

/// Finds the spans for the violations of one text.
pub(super) struct Placer<'a> {
    language: &'a dyn Editable,
    text: &'a str,
    uses: &'a [Use],
    options: &'a Options,
    /// The span of the key that each reference leads to, by the offset at which the reference ends.
    /// It is built from `uses` for the first violation that needs it.
    reference_targets: OnceCell<HashMap<usize, Range<usize>>>,
}

impl<'a> Placer<'a> {
    pub fn new(
        language: &'a dyn Editable,
        text: &'a str,
        uses: &'a [Use],
        options: &'a Options,
    ) -> Self {
        Self { language, text, uses, options, reference_targets: OnceCell::new() }
    }

    /// Gives `error` the path of `trail` and the span to which that leads in the text. If the value
    /// is spelled out somewhere else, that becomes the related place.
    pub fn place(&self, error: Error, trail: &Trail<'_, '_>, anchor: Anchor) -> Error {
        let value = trail.end();
        // The first value on the way that has no syntax at its own path, and its container.
        let gap = trail.values.windows(2).find(|pair| pair[1].site().is_none());

        let error = match gap {
            Some(&[container, member]) => match self.origin(container, member) {
                Some(origin) => error.at(origin.span()).with_related(value.span.clone(), WRITTEN),
                None => error.at(value.span.clone()),
            },
            _ => self.at_own_site(error, value, anchor),
        };
        error.with_path_prefix(trail.path.iter().cloned())
    }

    /// Places an error about a value that has syntax at its own path.
    fn at_own_site(&self, error: Error, value: &Written<'_>, anchor: Anchor) -> Error {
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
            return error.at(value.span.clone());
        }
        match site.and_then(Site::key) {
            Some(key) => error.at(key.span()),
            // The root and the items of an array have no key.
            None => error.at(value.span.start..value.span.start),
        }
    }

    /// The span of the key that a reference leads to.
    fn reference_target(&self, reference: Node<'_>) -> Option<Range<usize>> {
        let targets = self.reference_targets.get_or_init(|| {
            self.uses.iter().map(|used| (used.name.end, used.key.clone())).collect()
        });
        targets.get(&reference.end()).cloned()
    }

    /// The syntax through which `container` gets a `member` that it does not write itself: one of
    /// its spreads, or else the reference or calculation that gives the whole container.
    fn origin<'s>(&self, container: &Written<'s>, member: &Written<'s>) -> Option<Node<'s>> {
        if let Some(spread) = self.spread_that_gives(container, member) {
            return Some(spread);
        }
        let node = container.site()?.value()?;
        self.language.is_derived(node).then_some(node)
    }

    /// The spread of `container` that gives it `member`. Of several that do, the last wins.
    fn spread_that_gives<'s>(
        &self,
        container: &Written<'s>,
        member: &Written<'s>,
    ) -> Option<Node<'s>> {
        let spreads: Vec<Node<'s>> = container.spreads().collect();
        // Evaluating spreads reads the whole text again, so it is done only where there is a choice.
        if spreads.len() < 2 {
            return spreads.first().copied();
        }

        // `outcomes` also takes the place of each node's entry, which plays no part for a spread.
        let queries: Vec<_> = spreads.iter().map(|&spread| (spread, 0)).collect();
        let outcomes = self.language.outcomes(self.text, &queries, self.options);

        let value = member.to_value();
        for (spread, outcome) in spreads.into_iter().zip(outcomes).rev() {
            let Some(outcome) = outcome else { continue };
            let has_entry = outcome.get(&member.key).is_some();
            let has_item = outcome.as_array().is_some_and(|items| items.contains(&value));
            if has_entry || has_item {
                return Some(spread);
            }
        }
        None
    }
}
