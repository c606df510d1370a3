//! Gives references and spreads their values, by sharing nodes and never by copying them.
//!
//! First each one is *settled*: a reference takes its target's kind, and a container gets its
//! final list of members. Then one walk finds containers that hold themselves, and measures what
//! the document expands to.

use alloc::{format, string::String, vec, vec::Vec};

use hashbrown::HashMap;

use super::lex;
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::scan::Cursor;
use crate::settings::Extensions;
use crate::settings::Options;
use crate::syntax::{Findings, Use};
use crate::tree::{Id, KeyIndex, Kind, Merger, Span, Tree, VALUE_SIZE};

/// What lowering leaves to be resolved.
#[derive(Default)]
pub(super) struct Pending {
    pub references: Vec<Id>,
    /// The containers that have spreads, each with its last one.
    pub spreading: Vec<(Id, Id)>,
    /// Entries may have landed in the wrong object, so a key that is missing proves nothing.
    pub lacks_closer: bool,
}

pub(super) fn resolve(
    tree: &mut Tree<'_>,
    pending: Pending,
    options: &Options,
    max_errors: usize,
    uses: bool,
) -> Findings {
    let Pending { references, spreading, lacks_closer } = pending;
    if references.is_empty() && spreading.is_empty() {
        return Findings::default();
    }
    let mut states = vec![State::Settled; tree.len()];
    let unsettled = || spreading.iter().map(|&(id, _)| id).chain(references.iter().copied());
    unsettled().for_each(|id| states[id as usize] = State::Waiting);
    let limit = options.expansion_limit(tree.input.len());
    let mut resolver = Resolver {
        top_level: if let Kind::Object(list) = tree[tree.root].kind {
            list
        } else {
            Span::default()
        },
        tree,
        states,
        spreading: &spreading,
        tasks: Vec::new(),
        assumed: Vec::new(),
        index: KeyIndex::default(),
        merger: Merger::default(),
        limit,
        spent: 0,
        max_depth: options.max_depth,
        max_errors,
        lacks_closer,
        incomplete: HashMap::new(),
        errors: Vec::new(),
        uses: uses.then(Vec::new),
    };
    let resolved = unsettled().try_for_each(|id| resolver.settle(id)).and_then(|()| {
        resolver.check_assumptions()?;
        resolver.spent = 0;
        resolver.measure(resolver.tree.root, &mut Vec::new())
    });
    resolver.errors.extend(resolved.err());
    Findings { errors: resolver.errors, uses: resolver.uses.unwrap_or_default() }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    Busy,
    Settled,
}

/// A node being settled. These form a stack on the heap, since chains of references can be long.
struct Task {
    id: Id,
    /// For a reference, the node reached so far. For a container, itself.
    at: Id,
    /// How many bytes of the reference, or members of the container, are done.
    done: usize,
}

struct Resolver<'a, 'de> {
    tree: &'a mut Tree<'de>,
    /// The root's entries as they are written.
    top_level: Span,
    states: Vec<State>,
    spreading: &'a [(Id, Id)],
    tasks: Vec<Task>,
    /// Entries that a reference took from an object before its spreads were known:
    /// the reference, the object and the entry.
    assumed: Vec<(Id, Id, Id)>,
    index: KeyIndex,
    merger: Merger,
    limit: usize,
    spent: usize,
    max_depth: usize,
    max_errors: usize,
    lacks_closer: bool,
    /// Whether the members that start at an index have a line among them whose key is not known.
    incomplete: HashMap<usize, bool>,
    errors: Vec<Error>,
    uses: Option<Vec<Use>>,
}

/// Only this many errors get a path and a suggestion from here, since each takes a search.
const EXPLAINED: usize = 100;

impl<'de> Resolver<'_, 'de> {
    fn source(&self, id: Id) -> &'de str {
        &self.tree.input[self.tree[id].span.range()]
    }

    fn first_byte(&self, id: Id) -> u8 {
        let braceless_root = id == self.tree.root && self.top_level.len() > 0;
        if braceless_root || self.is_broken(id) {
            b'{'
        } else {
            self.tree.input.as_bytes()[self.tree[id].span.start()]
        }
    }

    fn is_broken(&self, id: Id) -> bool {
        matches!(self.tree[id].kind, Kind::Broken)
    }

    /// Notes an error that leaves `id` without a value. What needs that node then gives no error.
    #[cold]
    fn give_up(&mut self, id: Id, error: Error) -> Result<()> {
        if error.kind() == ErrorKind::Limit || self.errors.len() + 1 >= self.max_errors {
            return Err(error);
        }
        self.errors.push(error);
        (self.tree[id].kind, self.states[id as usize]) = (Kind::Broken, State::Settled);
        Ok(())
    }

    fn is_spread(&self, id: Id) -> bool {
        self.tree[id].key.len() == 0 && self.first_byte(id) == b'.'
    }

    fn is_reference(&self, id: Id) -> bool {
        matches!(self.first_byte(id), b'$' | b'.')
    }

    fn state(&self, id: Id) -> State {
        self.states[id as usize]
    }

    fn begin(&mut self, id: Id) {
        self.states[id as usize] = State::Busy;
        let at = if self.is_reference(id) { self.tree.root } else { id };
        self.tasks.push(Task { id, at, done: 0 });
    }

    fn settle(&mut self, id: Id) -> Result<()> {
        if self.state(id) == State::Waiting {
            self.begin(id);
        }
        while let Some(mut task) = self.tasks.pop() {
            let needs = if self.is_reference(task.id) {
                self.follow(&mut task)
            } else {
                self.merge(&mut task)
            };
            match needs {
                Ok(None) => self.states[task.id as usize] = State::Settled,
                Ok(Some(needed)) if self.state(needed) == State::Busy => {
                    let start = self
                        .tasks
                        .iter()
                        .rposition(|task| task.id == needed)
                        .unwrap_or(self.tasks.len());
                    let chain: Vec<Id> =
                        self.tasks.drain(start..).map(|task| task.id).chain([task.id]).collect();
                    self.give_up(task.id, self.cycle(&chain))?;
                    for id in chain {
                        (self.tree[id].kind, self.states[id as usize]) =
                            (Kind::Broken, State::Settled);
                    }
                }
                Ok(Some(needed)) => {
                    self.tasks.push(task);
                    self.begin(needed);
                }
                Err(error) => self.give_up(task.id, error)?,
            }
        }
        Ok(())
    }

    /// Follows a reference as far as it can, and returns the node that it has to wait for.
    fn follow(&mut self, task: &mut Task) -> Result<Option<Id>> {
        let path = self.source(task.id).trim_start_matches('.');
        while task.done < path.len() && !self.is_broken(task.at) {
            let mut step = Cursor::with_newline(path, "\n").at(task.done + 1);
            let name = lex::key(&mut step, Extensions { quoted_keys: true, ..Extensions::NONE })
                .unwrap_or_default();
            let Some(entry) = self.entry(task, name)? else { return Ok(Some(task.at)) };
            let start = self.tree[task.id].span.end() - path.len();
            if let Some(uses) = self
                .uses
                .as_mut()
                .filter(|_| entry != task.id || self.tree[entry].kind != Kind::Broken)
            {
                uses.push(Use {
                    name: start + task.done + 1..start + step.pos,
                    key: self.tree.key_span(entry),
                });
            }
            (task.at, task.done) = (entry, step.pos);
        }
        if self.state(task.at) != State::Settled && !self.is_broken(task.at) {
            return Ok(Some(task.at));
        }
        self.tree[task.id].kind = self.tree[task.at].kind;
        Ok(None)
    }

    /// The entry `name` of the node that `task` has reached, unless that must be settled first.
    fn entry(&mut self, task: &Task, name: &str) -> Result<Option<Id>> {
        let object = task.at;
        if task.done == 0 && self.index.get(self.tree, self.top_level, name).is_none() {
            return self.undefined(task, name, self.top_level).map(Some);
        }
        if self.is_reference(object) && self.state(object) != State::Settled {
            return Ok(None);
        }
        let Kind::Object(list) = self.tree[object].kind else {
            let passed =
                words::in_backticks(&self.source(task.id).trim_start_matches('.')[..task.done]);
            let message = format!(
                "{passed} is not an object, so it has no key {}",
                words::in_backticks(name)
            );
            return Err(self.fail(task.id, Error::new(ErrorKind::Reference, message)));
        };
        let mut entry = self.index.get(self.tree, list, name);
        // What is written after the last spread is final. Ids are in the order of the text.
        if self.state(object) != State::Settled
            && entry.is_none_or(|id| Some(id) < self.last_spread(object))
        {
            if self.state(object) == State::Waiting {
                return Ok(None);
            }
            entry = self.entry_so_far(task.id, list, name, entry)?;
            let Some(entry) = entry else { return Ok(None) };
            self.assumed.push((task.id, object, entry));
        }
        entry.map_or_else(|| self.undefined(task, name, list), Ok).map(Some)
    }

    fn last_spread(&self, container: Id) -> Option<Id> {
        self.spreading
            .binary_search_by_key(&container, |&(id, _)| id)
            .ok()
            .map(|at| self.spreading[at].1)
    }

    /// For a spread that reaches into its own object: what is written, or else spread already.
    fn entry_so_far(
        &mut self,
        by: Id,
        list: Span,
        name: &str,
        written: Option<Id>,
    ) -> Result<Option<Id>> {
        if written.is_some() {
            return Ok(written);
        }
        self.spend(list.len() * VALUE_SIZE).map_err(|error| self.fail(by, error))?;
        for &member in self.tree.members(list).iter().rev() {
            if let (true, Kind::Object(spread)) = (self.is_spread(member), self.tree[member].kind)
                && let Some(entry) = self.index.get(self.tree, spread, name)
            {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }

    fn check_assumptions(&mut self) -> Result<()> {
        for (reference, object, entry) in core::mem::take(&mut self.assumed) {
            if let Kind::Object(list) = self.tree[object].kind
                && self.index.get(self.tree, list, self.tree.key(entry)) != Some(entry)
            {
                let key = words::in_backticks(self.tree.key(entry));
                let message = format!(
                    "this reference needs {key}, and a spread that needs the reference replaces it"
                );
                let error = Error::new(ErrorKind::Cycle, message)
                    .with_hint(format!("write {key} after the spread, or rename it"));
                self.give_up(reference, self.fail(reference, error))?;
            }
        }
        Ok(())
    }

    /// Merges a container's members, or returns the spread that it has to wait for.
    fn merge(&mut self, task: &mut Task) -> Result<Option<Id>> {
        while let Some(&member) = self.tree.children(task.id).get(task.done) {
            task.done += 1;
            if self.is_spread(member) {
                return Ok(Some(member));
            }
        }
        let is_object = matches!(self.tree[task.id].kind, Kind::Object(_));
        self.merger.clear();
        for at in 0..task.done {
            let member = self.tree.children(task.id)[at];
            let mut is_spread = self.is_spread(member);
            if is_spread && let Err(error) = self.check_spread(member, is_object) {
                self.give_up(member, self.fail(member, error))?;
                is_spread = false;
            }
            let added = if is_spread { self.tree.children(member) } else { &[member] };
            if is_object && at > 0 {
                added.iter().for_each(|&id| self.merger.add(self.tree, id));
            } else {
                self.merger.members.extend_from_slice(added);
            }
        }
        let list = self.tree.store_members(&self.merger.members);
        self.tree[task.id].kind = if is_object { Kind::Object(list) } else { Kind::Array(list) };
        Ok(None)
    }

    fn check_spread(&mut self, spread: Id, into_object: bool) -> Result<()> {
        match (self.tree[spread].kind, into_object) {
            (Kind::Object(list), true) | (Kind::Array(list), false) => {
                self.spend(list.len() * VALUE_SIZE)
            }
            _ => {
                let (needed, write) = if into_object {
                    ("an object", "`key = $name`")
                } else {
                    ("an array", "`$name`")
                };
                let name = words::in_backticks(self.source(spread).trim_start_matches('.'));
                Err(Error::new(
                    ErrorKind::Reference,
                    format!("{name} is not {needed}, so it cannot be spread into one"),
                )
                .with_hint(format!("write {write} to use it as one member")))
            }
        }
    }

    #[inline]
    fn spend(&mut self, size: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(size);
        if self.spent > self.limit { Err(Limit::Expansion(self.limit).into()) } else { Ok(()) }
    }

    /// Walks the document as a reader would. The limit on its size also bounds the walk.
    fn measure(&mut self, container: Id, path: &mut Vec<Id>) -> Result<()> {
        if self.state(container) == State::Busy {
            let first = path.iter().position(|&id| id == container).unwrap_or(0);
            let (cycle, last) = (
                self.cycle(&path[first..]),
                path[first..].iter().rfind(|&&id| self.is_reference(id)),
            );
            return self.give_up(last.copied().unwrap_or(container), cycle);
        }
        path.push(container);
        if path.len() > self.max_depth {
            return Err(self.exceeded(path, Limit::Depth(self.max_depth).into()));
        }
        self.states[container as usize] = State::Busy;
        let mut size = 0;
        for at in 0.. {
            let Some(&member) = self.tree.children(container).get(at) else { break };
            size += VALUE_SIZE + self.tree[member].key.len();
            match self.tree[member].kind {
                Kind::Array(_) | Kind::Object(_) => self.measure(member, path)?,
                Kind::Str(text) | Kind::Date(text) | Kind::Decimal(text) => size += text.len(),
                _ => {}
            }
        }
        self.spend(size).map_err(|error| self.exceeded(path, error))?;
        self.states[container as usize] = State::Settled;
        path.pop();
        Ok(())
    }
}

/// Errors.
impl Resolver<'_, '_> {
    /// Places an error at a node, and finds the node's path by its position.
    #[cold]
    fn fail(&self, id: Id, error: Error) -> Error {
        let span = self.tree[id].span.range();
        let mut steps = Vec::new();
        let mut at = self.tree.root;
        while !self.is_reference(at)
            && steps.len() < self.max_depth
            && self.errors.len() < EXPLAINED
        {
            let holds =
                |&member: &Id| member < at && self.tree[member].span.range().contains(&span.start);
            let Some(index) = self.tree.children(at).iter().position(holds) else { break };
            at = self.tree.children(at)[index];
            steps.extend((!self.is_spread(at)).then_some((index, self.tree.key(at))));
        }
        steps.into_iter().rfold(error.at(span), |error, step| match step {
            (index, "") => error.in_index(index),
            (_, key) => error.in_key(key),
        })
    }

    /// The error for a key that is missing. If an earlier mistake may be why, the reference breaks
    /// without one, and leads to itself.
    #[cold]
    fn undefined(&mut self, task: &Task, name: &str, among: Span) -> Result<Id> {
        let (tree, members) = (&*self.tree, self.tree.members(among));
        let is_nameless = |&id: &Id| tree[id].kind == Kind::Broken && tree[id].key.len() == 0;
        if self.lacks_closer
            || tree[tree.root].kind == Kind::Broken
            || (!members.is_empty()
                && *self
                    .incomplete
                    .entry(among.start())
                    .or_insert_with(|| members.iter().any(is_nameless)))
        {
            self.tree[task.id].kind = Kind::Broken;
            return Ok(task.id);
        }
        let candidates = if self.errors.len() < EXPLAINED { members } else { &[] };
        let place = match &self.source(task.id).trim_start_matches('.')[..task.done] {
            "" => "written at the top level".into(),
            passed => format!("in {}", words::in_backticks(passed)),
        };
        let error = Error::new(
            ErrorKind::Reference,
            format!("no key {} is {place}", words::in_backticks(name)),
        )
        .with_hint("define it, or write `:$…` for a string")
        .suggest_nearest(name, candidates.iter().map(|&id| self.tree.key(id)));
        Err(self.fail(task.id, error))
    }

    #[cold]
    fn exceeded(&self, path: &[Id], error: Error) -> Error {
        let cause = path.iter().find(|&&id| self.is_reference(id)).or(path.get(1));
        self.fail(cause.copied().unwrap_or(self.tree.root), error)
    }

    /// `chain` is the nodes of a cycle, each of which needs the next.
    #[cold]
    fn cycle(&self, chain: &[Id]) -> Error {
        const SHOWN: usize = 8;
        let mut references: Vec<Id> =
            chain.iter().copied().filter(|&id| self.is_reference(id)).collect();
        if references.is_empty() {
            // A spread has brought a container into itself.
            references.extend(chain.iter().filter_map(|&id| self.last_spread(id)));
        }
        let name = |&id: &Id| words::one_line(self.source(id), 48);
        let mut names: Vec<String> = references.iter().take(SHOWN).map(name).collect();
        names.extend((references.len() > SHOWN).then(|| "…".into()));
        names.extend(references.first().map(name));
        let message = format!("these references form a cycle: {}", names.join(" -> "));
        let error =
            Error::new(ErrorKind::Cycle, message).with_hint("replace one of them with a value");
        self.fail(references.first().copied().unwrap_or(self.tree.root), error)
    }
}
