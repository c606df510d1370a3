//! Gives references and spreads their values, by sharing nodes and never by copying them.
//!
//! ```text
//! base = { a = 1, b = 2 }
//! edge = { ...$base, b = 3 }    becomes { a = 1, b = 3 }, whose `a` is the node in `base`
//! port = $edge.b                becomes 3
//! ```
//!
//! `lower.rs` leaves a null placeholder for each reference and spread. Two passes follow:
//!
//! 1. Each placeholder and each container with spreads is *resolved*. A reference or spread takes
//!    its target's [`Kind`] (`reference.rs`), and a container gets its final list of members
//!    (`spread.rs`). One may need another first, as `port` needs `edge`, which needs `...$base`.
//!    This file runs them in that order, and finds those that need themselves.
//! 2. One walk finds containers that hold themselves, and measures what the document expands to
//!    (`expansion.rs`).
//!
//! A node with an error becomes [`Kind::Broken`]. What needs it breaks too, without an error of its
//! own, so that one mistake is reported once.

mod errors;
mod expansion;
mod reference;
mod spread;

use alloc::{vec, vec::Vec};

use crate::error::{Error, ErrorKind, Limit, Result};
use crate::settings::Options;
use crate::syntax::{AsciiSearch, Findings, Use};
use crate::tree::{BitSet, Id, KeyIndex, Kind, Merger, Span, Tree};
use reference::Assumption;

/// What lowering leaves to be resolved.
#[derive(Default)]
pub(super) struct Pending {
    /// The placeholders of the references. Those of spreads are reached through `containers`.
    pub references: Vec<Id>,
    /// The containers that have spreads, in ascending order of their ids.
    pub containers: Vec<SpreadContainer>,
    /// A closing bracket is missing. Entries may then have landed in the wrong object, so a key
    /// that cannot be found proves nothing.
    pub lacks_closer: bool,
}

/// An object or array that has at least one spread among its members.
pub(super) struct SpreadContainer {
    pub id: Id,
    pub last_spread: Id,
}

/// Resolves all that is `pending` in `tree`.
///
/// The findings hold up to `max_errors` errors. With `record_uses`, they also say which key each
/// name in a reference leads to.
pub(super) fn resolve(
    tree: &mut Tree<'_>,
    pending: &Pending,
    options: &Options,
    max_errors: usize,
    record_uses: bool,
) -> Findings {
    if pending.references.is_empty() && pending.containers.is_empty() {
        return Findings::default();
    }
    debug_assert!(pending.containers.is_sorted_by_key(|container| container.id));

    let mut resolver = Resolver::new(tree, pending, options, max_errors);
    if record_uses {
        resolver.uses = Some(Vec::new());
    }
    if let Err(last_error) = resolver.run() {
        resolver.errors.push(last_error);
    }
    Findings { errors: resolver.errors, uses: resolver.uses.unwrap_or_default() }
}

/// How far a node has got.
#[derive(Clone, Copy, PartialEq)]
enum State {
    /// The node is pending, and nothing has needed it yet.
    Unresolved,
    /// The node has a [`Task`], or in the second pass, the walk is inside it. To meet such a node
    /// again is to find a cycle.
    InProgress,
    /// The node has its final value, or never needed resolving.
    Resolved,
}

/// The resolution of one node, which can be put aside while another node is resolved.
struct Task {
    id: Id,
    /// The node that a reference's path has led to so far. A container does not use this.
    reached: Id,
    /// How many bytes of a reference's path, or members of a container, have been dealt with.
    done: usize,
}

/// Where a turn of work has left a [`Task`].
enum Outcome {
    Finished,
    /// The task can go on only when this node has been resolved.
    Needs(Id),
}

/// The state of both passes.
///
/// An error either goes to `errors` through [`Self::give_up`], and the work goes on, or it is
/// returned from [`Self::run`] as the last one.
struct Resolver<'a, 'de> {
    tree: &'a mut Tree<'de>,
    pending: &'a Pending,
    /// The root's members as they are written, before any spread is merged into them.
    top_level: Span,
    /// The state of each node, by its id.
    states: Vec<State>,
    /// The tasks in progress, each of which needs the next. A chain of references can be as long as
    /// the document, so this stack takes the place of recursion.
    tasks: Vec<Task>,
    assumptions: Vec<Assumption>,
    index: KeyIndex,
    merger: Merger,
    /// How much of `max_size` the present pass has used.
    spent: usize,
    max_size: usize,
    max_depth: usize,
    max_errors: usize,
    /// The starts of the lists of members that have been searched for a faulty line whose key is
    /// unknown. Searching each only once keeps many errors about one object linear in time.
    searched_lists: BitSet,
    /// The starts of the searched lists that have a faulty line whose key is unknown.
    lists_with_unknown_keys: BitSet,
    errors: Vec<Error>,
    /// The key that each name in a reference leads to, if the caller has asked for that.
    uses: Option<Vec<Use>>,
}

impl<'a, 'de> Resolver<'a, 'de> {
    fn new(
        tree: &'a mut Tree<'de>,
        pending: &'a Pending,
        options: &Options,
        max_errors: usize,
    ) -> Self {
        let mut states = vec![State::Resolved; tree.len()];
        for container in &pending.containers {
            states[container.id as usize] = State::Unresolved;
        }
        for &reference in &pending.references {
            states[reference as usize] = State::Unresolved;
        }
        let top_level = match tree[tree.root].kind {
            Kind::Object(members) => members,
            _ => Span::default(),
        };

        Self {
            max_size: options.expansion_limit(tree.input.len()),
            tree,
            pending,
            top_level,
            states,
            tasks: Vec::new(),
            assumptions: Vec::new(),
            index: KeyIndex::default(),
            merger: Merger::default(),
            spent: 0,
            max_depth: options.max_depth,
            max_errors,
            searched_lists: BitSet::default(),
            lists_with_unknown_keys: BitSet::default(),
            errors: Vec::new(),
            uses: None,
        }
    }

    /// Runs both passes.
    fn run(&mut self) -> Result<()> {
        for container in &self.pending.containers {
            self.resolve_node(container.id)?;
        }
        for &reference in &self.pending.references {
            self.resolve_node(reference)?;
        }
        self.check_assumptions()?;
        self.check_expansion()
    }

    /// Resolves `id` and all the nodes that it needs, unless an earlier node has needed it.
    fn resolve_node(&mut self, id: Id) -> Result<()> {
        if self.state(id) != State::Unresolved {
            return Ok(());
        }

        self.start_task(id);
        while let Some(mut task) = self.tasks.pop() {
            let outcome = if self.is_reference(task.id) {
                self.follow_reference(&mut task)
            } else {
                self.merge_spreads(&mut task)
            };

            match outcome {
                Ok(Outcome::Finished) => self.set_state(task.id, State::Resolved),
                Ok(Outcome::Needs(needed)) if self.state(needed) == State::InProgress => {
                    self.give_up_cycle(task.id, needed)?;
                }
                Ok(Outcome::Needs(needed)) => {
                    self.tasks.push(task);
                    self.start_task(needed);
                }
                Err(error) => self.give_up(task.id, error)?,
            }
        }
        Ok(())
    }

    fn start_task(&mut self, id: Id) {
        self.set_state(id, State::InProgress);
        self.tasks.push(Task { id, reached: self.tree.root, done: 0 });
    }

    /// Reports that `id` needs a node that is itself waiting for `id`, and breaks all nodes of that
    /// cycle. The task of `id` has been taken off the stack.
    #[cold]
    fn give_up_cycle(&mut self, id: Id, needed: Id) -> Result<()> {
        // A node that needs itself, as in `a = $a`, has no other task in its cycle.
        let mut cycle = vec![id];
        let mut earliest = id;
        while earliest != needed
            && let Some(task) = self.tasks.pop()
        {
            earliest = task.id;
            cycle.push(earliest);
        }
        cycle.reverse();

        self.give_up(id, self.cycle_error(&cycle))?;
        for &member in &cycle {
            self.mark_broken(member);
        }
        Ok(())
    }

    /// Notes an error that leaves `id` without a value. Returns the error instead if the work has to
    /// stop, because a limit is exceeded or no more errors are wanted.
    #[cold]
    fn give_up(&mut self, id: Id, error: Error) -> Result<()> {
        if error.kind() == ErrorKind::Limit || self.errors.len() + 1 >= self.max_errors {
            return Err(error);
        }
        self.errors.push(error);
        self.mark_broken(id);
        Ok(())
    }

    fn mark_broken(&mut self, id: Id) {
        self.tree[id].kind = Kind::Broken;
        self.set_state(id, State::Resolved);
    }

    /// Counts `size` bytes against the limit on what a document may expand to.
    #[inline]
    fn spend(&mut self, size: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(size);
        if self.spent > self.max_size {
            return Err(Limit::Expansion(self.max_size).into());
        }
        Ok(())
    }
}

/// Facts about one node.
impl<'de> Resolver<'_, 'de> {
    fn state(&self, id: Id) -> State {
        self.states[id as usize]
    }

    fn set_state(&mut self, id: Id, state: State) {
        self.states[id as usize] = state;
    }

    fn is_broken(&self, id: Id) -> bool {
        matches!(self.tree[id].kind, Kind::Broken)
    }

    /// Whether a node is written as a reference or a spread, and is not broken.
    fn is_reference(&self, id: Id) -> bool {
        matches!(self.first_byte(id), Some(b'$' | b'.'))
    }

    /// Whether a node is written as a spread, and is not broken.
    fn is_spread(&self, id: Id) -> bool {
        self.tree[id].key.len() == 0 && self.first_byte(id) == Some(b'.')
    }

    /// The first byte of a node's text. The tree has no kind for references, so this is what tells
    /// them from other values, before and after they are resolved.
    ///
    /// There is none for a broken node, or for a root with entries, whose text may start with the
    /// `...` of its first member.
    fn first_byte(&self, id: Id) -> Option<u8> {
        let is_root_object = id == self.tree.root && self.top_level.len() > 0;
        if is_root_object || self.is_broken(id) {
            return None;
        }
        Some(self.tree.input.as_bytes()[self.tree[id].span.start()])
    }

    /// The text of a node as it is written.
    fn source(&self, id: Id) -> &'de str {
        &self.tree.input[self.tree[id].span.range()]
    }

    /// The text of a reference or spread from its `$` on, such as `$a.b`.
    fn reference_path(&self, id: Id) -> &'de str {
        self.source(id).trim_start_any(".")
    }

    /// The last spread that is written in `container`, if it has any.
    fn last_spread(&self, container: Id) -> Option<Id> {
        let containers = &self.pending.containers;
        let index = containers.binary_search_by_key(&container, |other| other.id).ok()?;
        Some(containers[index].last_spread)
    }
}
