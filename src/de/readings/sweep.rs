//! Goes through the leaves of a large value, one window at a time.
//!
//! serde stops at the first leaf that it rejects, so each leaf needs trials of its own. They stay
//! cheap because a heavy container shows only the member in question and the fields that the type
//! has missed. The last trials show everything.

use alloc::{borrow::Cow, vec::Vec};

use hashbrown::{HashMap, HashSet};

use super::verdict::Outcome;
use super::{Ambiguity, AmbiguousTree, Extra, Shown};
use crate::de::Trial;
use crate::error::rejections::{Cause, Recording};
use crate::error::{Error, ErrorKind, Result};
use crate::tree::{Id, Kind, Tree};

/// For each value of a document, its trials may show this many.
pub(super) const BUDGET: usize = 1024;

/// A container with more values than this below it is heavy.
const LIGHT: usize = 64;

/// serde has no longer tuples or arrays than this.
const LONGEST_TUPLE: usize = 32;

#[derive(Default)]
pub(super) struct Window {
    /// The heavy containers, each with the members that it always shows, once those are known.
    heavy: HashMap<Id, Option<Vec<Id>>>,
    /// The way to the member in question: each container on it, and which member leads on.
    focus: Vec<(Id, Id)>,
    /// A container that is shown with all that is below it.
    whole: Option<Id>,
    /// The values below it, in the trial so far.
    inside_whole: HashSet<Id>,
    missed: Vec<&'static str>,
    /// The type has missed an item, so short arrays may be tuples, in which positions count.
    tuples: bool,
}

impl Window {
    /// The members that a container shows.
    pub fn members<'t>(&mut self, tree: &'t Tree<'_>, id: Id) -> Cow<'t, [Id]> {
        let (all, is_array) = (tree.children(id), matches!(tree[id].kind, Kind::Array(_)));
        if self.whole == Some(id) || self.inside_whole.contains(&id) {
            self.inside_whole.extend(all.iter().filter(|member| self.heavy.contains_key(*member)));
            return all.into();
        }
        // An object with one key may be an enum.
        let fewest = if is_array && self.tuples { LONGEST_TUPLE } else { 1 };
        let Some(always) = self.heavy.get_mut(&id).filter(|_| all.len() > fewest) else {
            return all.into();
        };
        let is_missed = |member: &Id| !is_array && self.missed.contains(&tree.key(*member));
        let mut shown =
            always.get_or_insert_with(|| all.iter().copied().filter(is_missed).collect()).clone();
        if let Some(&(_, member)) = self.focus.iter().find(|(container, _)| *container == id)
            && let Err(at) = shown.binary_search(&member)
            && !shown.contains(&member)
        {
            shown.insert(at, member);
        }
        shown.into()
    }

    /// Shows from now on what the type has missed, and says whether that is new.
    fn learn(&mut self, outcome: &Outcome) -> bool {
        let before = self.lessons();
        for rejection in outcome.rejections.iter().filter(|_| !self.heavy.is_empty()) {
            match rejection.cause {
                Cause::Missing(name) if !self.missed.contains(&name) => self.missed.push(name),
                Cause::Length => self.tuples = true,
                _ => {}
            }
        }
        if self.lessons() > before {
            self.heavy.values_mut().for_each(|always| *always = None);
        }
        self.lessons() > before
    }

    pub fn lessons(&self) -> usize {
        self.missed.len() + usize::from(self.tuples)
    }
}

/// Decides about the leaves of one value.
pub(super) struct Judge<'a, 'de> {
    pub tree: &'a mut AmbiguousTree<'de>,
    pub root: Id,
    pub trial: Trial<'a, 'de>,
    pub window: Window,
    /// The leaves that the type buffers, and the containers around them.
    pub busy: HashSet<Id>,
    /// The leaves in their second reading of which another target would take the first.
    pub contested: Vec<Id>,
}

impl Judge<'_, '_> {
    pub fn settle(mut self) -> Result<()> {
        let outcome = self.read(None)?;
        self.busy.extend(&outcome.leaves);
        if self.weigh(self.root) <= LIGHT {
            return self.decide_all(outcome);
        }
        self.sweep(self.root)?;
        self.window.heavy.clear();
        self.decide_shown()
    }

    /// Counts the values below `id`, and notes the containers that are heavy or busy.
    fn weigh(&mut self, id: Id) -> usize {
        let mut weight = 0;
        for at in 0..self.tree.reader.tree.children(id).len() {
            let member = self.tree.reader.tree.children(id)[at];
            weight += 1 + self.weigh(member);
            if self.busy.contains(&member) {
                self.busy.insert(id);
            }
        }
        if weight > LIGHT {
            self.window.heavy.insert(id, None);
        }
        weight
    }

    fn sweep(&mut self, id: Id) -> Result<()> {
        self.decide_shown()?;
        if !self.window.heavy.contains_key(&id) {
            return Ok(());
        }
        let earlier = self.contested.len();
        for at in 0..self.tree.reader.tree.children(id).len() {
            let member = self.tree.reader.tree.children(id)[at];
            if self.busy.contains(&member) {
                self.window.focus.push((id, member));
                self.sweep(member)?;
                self.window.focus.pop();
            }
        }
        // A variant may fit each member alone and yet not the whole container.
        self.window.whole = Some(id);
        self.reconsider(if id == self.root { 0 } else { earlier })?;
        self.window.whole = None;
        Ok(())
    }

    fn decide_shown(&mut self) -> Result<()> {
        let outcome = self.read(None)?;
        self.decide_all(outcome)
    }

    /// Lets the type read what the window shows.
    pub fn read(&mut self, extra: Option<(Id, Extra)>) -> Result<Outcome> {
        loop {
            let window = core::mem::take(&mut self.window);
            self.tree.trial = Some(Shown { window, extra, ..Shown::default() });
            self.tree.reader.ahead = self.root;
            let recording = Recording::start();
            let error = (self.trial)(self.tree);
            let rejections = recording.take(0, error.as_ref());
            let Shown { window, members, leaves, .. } = self.tree.trial.take().unwrap_or_default();
            self.window = Window { inside_whole: HashSet::new(), ..window };

            self.tree.budget =
                self.tree.budget.checked_sub(members.len() + 1).ok_or_else(|| self.spent())?;
            let outcome = Outcome { rejections, leaves, fits: error.is_none() };
            if !self.window.learn(&outcome) {
                return Ok(outcome);
            }
        }
    }

    #[cold]
    fn spent(&self) -> Error {
        let hint = match self.tree.ambiguity {
            Ambiguity::Strings => {
                "mark its numbers and bools with `#[serde(with = \"nesl::block::parsed\")]`"
            }
            Ambiguity::Times => {
                "read its times as integers, or move them out of `flatten` and tagged enums"
            }
        };
        Error::new(
            ErrorKind::Limit,
            "finding the types of the fields that serde buffers here takes too many readings",
        )
        .with_hint(hint)
        .at(self.tree.reader.tree[self.root].span.range())
    }
}
