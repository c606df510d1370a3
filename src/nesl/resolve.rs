//! Gives references and spreads their values, by sharing nodes and never by copying them.
//!
//! First each one is *settled*: a reference takes its target's kind, and a container gets its
//! final list of members. Then one walk finds containers that hold themselves, and measures what
//! the document expands to.

use alloc::{format, string::String, vec, vec::Vec};

use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::settings::Options;
use crate::tree::outline::{Link, Read};
use crate::tree::{Id, KeyIndex, Kind, Merger, Span, Tree, VALUE_SIZE};

/// What the builder leaves to be resolved.
#[derive(Default)]
pub(super) struct Pending {
    pub references: Vec<Id>,
    /// The containers that have spreads, each with its last one.
    pub spreading: Vec<(Id, Id)>,
}

pub(super) fn resolve(tree: &mut Tree<'_>, pending: Pending, options: &Options) -> Result<()> {
    let Pending { references, mut spreading } = pending;
    if references.is_empty() && spreading.is_empty() {
        return Ok(());
    }
    spreading.sort_unstable();
    let mut states = vec![State::Settled; tree.len()];
    let unsettled = || spreading.iter().map(|&(id, _)| id).chain(references.iter().copied());
    unsettled().for_each(|id| states[id as usize] = State::Waiting);
    let limit = options.expansion_limit(tree.input.len());
    let mut resolver = Resolver {
        top_level: if let Kind::Object(links) = tree[tree.root].kind {
            links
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
    };
    unsettled().try_for_each(|id| resolver.settle(id))?;
    resolver.check_assumptions()?;
    resolver.spent = 0;
    resolver.measure(resolver.tree.root, &mut Vec::new())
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
    /// For a spread, its container.
    into: Option<Id>,
    reads: Vec<Read>,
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
}

impl<'de> Resolver<'_, 'de> {
    fn source(&self, id: Id) -> &'de str {
        &self.tree.input[self.tree[id].span.range()]
    }

    fn first_byte(&self, id: Id) -> u8 {
        let braceless_root = id == self.tree.root && self.top_level.len() > 0;
        if braceless_root { b'{' } else { self.tree.input.as_bytes()[self.tree[id].span.start()] }
    }

    fn is_spread(&self, id: Id) -> bool {
        self.first_byte(id) == b'.'
    }

    fn is_link(&self, id: Id) -> bool {
        matches!(self.first_byte(id), b'$' | b'.')
    }

    fn state(&self, id: Id) -> State {
        self.states[id as usize]
    }

    fn begin(&mut self, id: Id, into: Option<Id>) {
        self.states[id as usize] = State::Busy;
        let at = if self.is_link(id) { self.tree.root } else { id };
        self.tasks.push(Task { id, at, done: 0, into, reads: Vec::new() });
    }

    fn settle(&mut self, id: Id) -> Result<()> {
        if self.state(id) == State::Waiting {
            self.begin(id, None);
        }
        while let Some(mut task) = self.tasks.pop() {
            let is_link = self.is_link(task.id);
            let needs = if is_link { self.follow(&mut task)? } else { self.merge(&mut task)? };
            let Some(needed) = needs else {
                self.states[task.id as usize] = State::Settled;
                continue;
            };
            let into = (!is_link).then_some(task.id);
            self.tasks.push(task);
            if self.state(needed) == State::Busy {
                let chain = self.tasks.iter().map(|task| task.id).skip_while(|&id| id != needed);
                return Err(self.cycle(&chain.collect::<Vec<_>>()));
            }
            self.begin(needed, into);
        }
        Ok(())
    }

    /// Follows a reference as far as it can, and returns the node that it has to wait for.
    fn follow(&mut self, task: &mut Task) -> Result<Option<Id>> {
        let path = self.source(task.id).trim_start_matches('.');
        while task.done < path.len() {
            let rest = &path[task.done + 1..];
            let name = &rest[..rest.bytes().position(|byte| byte == b'.').unwrap_or(rest.len())];
            let Some(entry) = self.entry(task, name)? else { return Ok(Some(task.at)) };
            task.at = entry;
            task.done += 1 + name.len();
            if self.tree.outline.is_some() {
                task.reads.push(Read {
                    key: self.tree[entry].key.start(),
                    whole: task.done == path.len(),
                });
            }
        }
        if self.state(task.at) != State::Settled {
            return Ok(Some(task.at));
        }
        self.tree[task.id].kind = self.tree[task.at].kind;
        let span = self.tree[task.id].span.range();
        if let Some(outline) = &mut self.tree.outline {
            let reads = core::mem::take(&mut task.reads);
            outline.links.push(Link { node: task.id, span, into: task.into, reads, baked: None });
        }
        Ok(None)
    }

    /// The entry `name` of the node that `task` has reached, unless that must be settled first.
    fn entry(&mut self, task: &Task, name: &str) -> Result<Option<Id>> {
        let object = task.at;
        if task.done == 0 && self.index.get(self.tree, self.top_level, name).is_none() {
            return Err(self.undefined(task, name, self.top_level));
        }
        if self.is_link(object) && self.state(object) != State::Settled {
            return Ok(None);
        }
        let Kind::Object(links) = self.tree[object].kind else {
            let passed = words::code(&self.source(task.id).trim_start_matches('.')[..task.done]);
            let message =
                format!("{passed} is not an object, so it has no key {}", words::code(name));
            return Err(self.fail(task.id, Error::new(ErrorKind::Reference, message)));
        };
        let mut entry = self.index.get(self.tree, links, name);
        // What is written after the last spread is final. Ids are in the order of the text.
        if self.state(object) != State::Settled
            && entry.is_none_or(|id| id < self.last_spread(object))
        {
            if self.state(object) == State::Waiting {
                return Ok(None);
            }
            entry = self.entry_so_far(task.id, links, name, entry)?;
            let Some(entry) = entry else { return Ok(None) };
            self.assumed.push((task.id, object, entry));
        }
        entry.map(Some).ok_or_else(|| self.undefined(task, name, links))
    }

    fn last_spread(&self, container: Id) -> Id {
        self.spreading
            .binary_search_by_key(&container, |&(id, _)| id)
            .map_or(0, |at| self.spreading[at].1)
    }

    /// For a spread that reaches into its own object: what is written, or else spread already.
    fn entry_so_far(
        &mut self,
        by: Id,
        links: Span,
        name: &str,
        written: Option<Id>,
    ) -> Result<Option<Id>> {
        if written.is_some() {
            return Ok(written);
        }
        self.spend(links.len() * VALUE_SIZE).map_err(|error| self.fail(by, error))?;
        for &member in self.tree.members(links).iter().rev() {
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
            if let Kind::Object(links) = self.tree[object].kind
                && self.index.get(self.tree, links, self.tree.key(entry)) != Some(entry)
            {
                let key = words::code(self.tree.key(entry));
                let message = format!(
                    "this reference needs {key}, and a spread that needs the reference replaces it"
                );
                let error = Error::new(ErrorKind::Cycle, message)
                    .help(format!("write {key} after the spread, or rename it"));
                return Err(self.fail(reference, error));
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
            if self.is_spread(member) {
                self.check_spread(member, is_object).map_err(|error| self.fail(member, error))?;
            }
            let added = if self.is_spread(member) { self.tree.children(member) } else { &[member] };
            if is_object && at > 0 {
                added.iter().for_each(|&id| self.merger.add(self.tree, id));
            } else {
                self.merger.members.extend_from_slice(added);
            }
        }
        let links = self.tree.link(&self.merger.members);
        self.tree[task.id].kind = if is_object { Kind::Object(links) } else { Kind::Array(links) };
        Ok(None)
    }

    fn check_spread(&mut self, spread: Id, into_object: bool) -> Result<()> {
        match (self.tree[spread].kind, into_object) {
            (Kind::Object(links), true) | (Kind::Array(links), false) => {
                self.spend(links.len() * VALUE_SIZE)
            }
            _ => {
                let (needed, write) = if into_object {
                    ("an object", "`key = $name`")
                } else {
                    ("an array", "`$name`")
                };
                let name = words::code(self.source(spread).trim_start_matches('.'));
                Err(Error::new(
                    ErrorKind::Reference,
                    format!("{name} is not {needed}, so it cannot be spread into one"),
                )
                .help(format!("write {write} to use it as one member")))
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
            return Err(self.cycle(&path[first..]));
        }
        path.push(container);
        if path.len() > self.max_depth {
            return Err(self.exceeded(path, Limit::Depth(self.max_depth).into()));
        }
        self.states[container as usize] = State::Busy;
        let mut size = 0;
        for at in 0..self.tree.children(container).len() {
            let member = self.tree.children(container)[at];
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
        while !self.is_link(at) && steps.len() < self.max_depth {
            let holds =
                |&member: &Id| member > at && self.tree[member].span.range().contains(&span.start);
            let Some(index) = self.tree.children(at).iter().position(holds) else { break };
            at = self.tree.children(at)[index];
            steps.extend((!self.is_spread(at)).then_some((index, self.tree.key(at))));
        }
        steps.into_iter().rfold(error.at(span), |error, step| match step {
            (index, "") => error.in_index(index),
            (_, key) => error.in_key(key),
        })
    }

    #[cold]
    fn undefined(&self, task: &Task, name: &str, among: Span) -> Error {
        let place = match &self.source(task.id).trim_start_matches('.')[..task.done] {
            "" => "written at the top level".into(),
            passed => format!("in {}", words::code(passed)),
        };
        let error =
            Error::new(ErrorKind::Reference, format!("no key {} is {place}", words::code(name)))
                .help("define it, or write `:$…` for a string")
                .suggest(name, self.tree.members(among).iter().map(|&id| self.tree.key(id)));
        self.fail(task.id, error)
    }

    #[cold]
    fn exceeded(&self, path: &[Id], error: Error) -> Error {
        let culprit = path.iter().find(|&&id| self.is_link(id)).or(path.get(1));
        self.fail(culprit.copied().unwrap_or(self.tree.root), error)
    }

    /// `chain` is the nodes of a cycle, each of which needs the next.
    #[cold]
    fn cycle(&self, chain: &[Id]) -> Error {
        const SHOWN: usize = 8;
        let mut links: Vec<Id> = chain.iter().copied().filter(|&id| self.is_link(id)).collect();
        if links.is_empty() {
            // A spread has brought a container into itself.
            links
                .extend(chain.iter().map(|&id| self.last_spread(id)).filter(|&spread| spread != 0));
        }
        let name = |&id: &Id| words::one_line(self.source(id), 48);
        let mut names: Vec<String> = links.iter().take(SHOWN).map(name).collect();
        names.extend((links.len() > SHOWN).then(|| "…".into()));
        names.extend(links.first().map(name));
        let message = format!("these references form a cycle: {}", names.join(" -> "));
        let error = Error::new(ErrorKind::Cycle, message).help("replace one of them with a value");
        self.fail(links.first().copied().unwrap_or(self.tree.root), error)
    }
}
