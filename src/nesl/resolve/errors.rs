//! Words the resolver's errors about paths and cycles, and gives each error its span and path.

use alloc::{string::String, vec::Vec};

use super::{Resolver, Task};
use crate::error::{Error, ErrorKind, Segment, format, words};
use crate::tree::{Id, Span};

/// Only this many errors get a path and a suggestion from here, since each takes a search.
const MAX_DETAILED_ERRORS: usize = 100;

/// The message about a cycle lists at most this many of its references.
const MAX_LISTED_REFERENCES: usize = 8;

/// The message about a cycle shows at most this many characters of each reference.
const MAX_REFERENCE_LEN: usize = 48;

impl<'de> Resolver<'_, 'de> {
    fn wants_details(&self) -> bool {
        self.errors.len() < MAX_DETAILED_ERRORS
    }

    /// Gives `error` the span of the node `id`, and the path at which that node is written.
    #[cold]
    pub(super) fn blame(&self, id: Id, error: Error) -> Error {
        let span = self.tree[id].span.range();
        let path = if self.wants_details() { self.path_to(span.start) } else { Vec::new() };
        error.at(span).with_path_prefix(path)
    }

    /// The path from the root to the byte at `position`. Nodes do not know their parents, so the
    /// way is found by their spans.
    fn path_to(&self, position: usize) -> Vec<Segment> {
        let mut steps = Vec::new();
        let mut node = self.tree.root;
        while !self.is_reference(node) && steps.len() < self.max_depth {
            // What is written in a container has a lower id. A spread may also have brought in the
            // container itself or one around it, which would lead in a circle.
            let members = self.tree.children(node);
            let is_on_the_way =
                |&member: &Id| member < node && self.tree[member].span.range().contains(&position);
            let Some(index) = members.iter().position(is_on_the_way) else { break };

            node = members[index];
            if !self.is_spread(node) {
                let key = self.tree.key(node);
                steps.push(if key.is_empty() { index.into() } else { key.into() });
            }
        }
        steps
    }

    /// The part of a reference's path that `task` has followed, such as the `$a` of `$a.b`.
    fn followed_path(&self, task: &Task) -> &'de str {
        &self.reference_path(task.id)[..task.done]
    }

    /// The error for a path that goes on with `name` after a value that is no object.
    #[cold]
    pub(super) fn not_an_object_error(&self, task: &Task, name: &str) -> Error {
        let followed = words::in_backticks(self.followed_path(task));
        let name = words::in_backticks(name);
        let message = format!("{followed} is not an object, so it has no key {name}");
        self.blame(task.id, Error::new(ErrorKind::Reference, message))
    }

    /// The error for a path that goes on with `name`, which none of `members` has as its key.
    #[cold]
    pub(super) fn undefined_key_error(&self, task: &Task, name: &str, members: Span) -> Error {
        let place = match self.followed_path(task) {
            "" => "written at the top level".into(),
            followed => format!("in {}", words::in_backticks(followed)),
        };
        let message = format!("no key {} is {place}", words::in_backticks(name));

        let candidates = if self.wants_details() { self.tree.members(members) } else { &[] };
        let error = Error::new(ErrorKind::Reference, message)
            .with_hint("define it, or write `:$…` for a string")
            .suggest_nearest(name, candidates.iter().map(|&id| self.tree.key(id)));
        self.blame(task.id, error)
    }

    /// The error for the nodes of a `cycle`, each of which needs the next. It lists the references
    /// among them, as in `$b -> $a -> $b`, and is placed at the first.
    #[cold]
    pub(super) fn cycle_error(&self, cycle: &[Id]) -> Error {
        let references = self.references_in(cycle);
        let text_of = |id: Id| words::one_line(self.source(id), MAX_REFERENCE_LEN);

        let mut message = String::from("these references form a cycle: ");
        for &reference in &references[..references.len().min(MAX_LISTED_REFERENCES)] {
            message.push_str(&text_of(reference));
            message.push_str(" -> ");
        }
        if references.len() > MAX_LISTED_REFERENCES {
            message.push_str("… -> ");
        }
        if let Some(&first) = references.first() {
            message.push_str(&text_of(first));
        }

        let error =
            Error::new(ErrorKind::Cycle, message).with_hint("replace one of them with a value");
        self.blame(references.first().copied().unwrap_or(self.tree.root), error)
    }

    /// The references and spreads that have made the nodes of `cycle` need each other.
    fn references_in(&self, cycle: &[Id]) -> Vec<Id> {
        let mut references = Vec::new();
        for &id in cycle {
            if self.is_reference(id) {
                references.push(id);
            }
        }
        if !references.is_empty() {
            return references;
        }

        // A spread has brought a container into itself, and is no member any more.
        for &id in cycle {
            if let Some(spread) = self.last_spread(id) {
                references.push(spread);
            }
        }
        references
    }
}
