//! Which members of a large value a trial shows.
//!
//! A *heavy* container has many values below it. It shows only the member that is in focus, and
//! the fields that the type has said it needs. With the focus on `rows[7]`:
//!
//! ```text
//! the value:  { id, note, rows = [row 0, row 1, … row 999] }
//! the trial:  { id,       rows = [row 7] }        once the type has missed `id`
//! ```

use alloc::{borrow::Cow, vec::Vec};

use hashbrown::{HashMap, HashSet};

use super::rejections::{Cause, Rejection};
use crate::tree::{Id, Kind, Tree};

/// serde implements `Deserialize` for tuples and arrays up to this length.
const LONGEST_TUPLE: usize = 32;

#[derive(Default)]
pub(super) struct Window {
    /// The heavy containers. Each has a cache of its members whose keys are `missed_fields`.
    heavy: HashMap<Id, Option<Vec<Id>>>,
    /// The way from the root to the member in focus.
    pub focus: Vec<Step>,
    /// A heavy container that is shown with everything below it.
    pub whole: Option<Id>,
    /// The heavy containers below `whole` that the running trial has come to.
    inside_whole: HashSet<Id>,
    /// The fields that the type has reported as missing.
    missed_fields: Vec<&'static str>,
    /// The type has missed an item. So short arrays may be tuples, which have to stay complete.
    keeps_tuples: bool,
}

/// One step on the way to the member in focus.
pub(super) struct Step {
    pub container: Id,
    pub member: Id,
}

impl Window {
    pub fn mark_heavy(&mut self, container: Id) {
        self.heavy.insert(container, None);
    }

    #[inline(never)]
    pub fn is_heavy(&self, id: Id) -> bool {
        self.heavy.contains_key(&id)
    }

    /// Shows every member from here on.
    pub fn open_fully(&mut self) {
        self.heavy.clear();
    }

    /// Forgets what the trial that has just ended came to.
    pub fn end_trial(&mut self) {
        self.inside_whole = HashSet::new();
    }

    /// The members that the container `id` shows, in the order of the text.
    pub fn members<'t>(&mut self, tree: &'t Tree<'_>, id: Id) -> Cow<'t, [Id]> {
        let all = tree.children(id);
        if self.whole == Some(id) || self.inside_whole.contains(&id) {
            for &member in all {
                if self.is_heavy(member) {
                    self.inside_whole.insert(member);
                }
            }
            return Cow::Borrowed(all);
        }

        // An object with one key may be an enum, which is never empty.
        let is_array = matches!(tree[id].kind, Kind::Array(_));
        let never_cut = if is_array && self.keeps_tuples { LONGEST_TUPLE } else { 1 };
        if all.len() <= never_cut || !self.is_heavy(id) {
            return Cow::Borrowed(all);
        }

        let mut shown = if is_array { Vec::new() } else { self.missed_members(tree, id) };
        if let Some(step) = self.focus.iter().find(|step| step.container == id)
            && let Err(place) = shown.binary_search(&step.member)
            // The ids of a reopened Para group are not in order, so the search can miss one.
            && !shown.contains(&step.member)
        {
            shown.insert(place, step.member);
        }
        Cow::Owned(shown)
    }

    /// The members of a heavy object that the type has reported as missing.
    fn missed_members(&mut self, tree: &Tree<'_>, object: Id) -> Vec<Id> {
        if let Some(Some(cached)) = self.heavy.get(&object) {
            return cached.clone();
        }
        let mut members = Vec::new();
        for &member in tree.children(object) {
            if self.missed_fields.contains(&tree.key(member)) {
                members.push(member);
            }
        }
        self.heavy.insert(object, Some(members.clone()));
        members
    }

    /// Shows from here on what the type has missed in a trial. Returns `true` if that is more than
    /// the window showed.
    pub fn widen_for(&mut self, rejections: &[Rejection]) -> bool {
        if self.heavy.is_empty() {
            return false;
        }

        let widenings_before = self.widenings();
        for rejection in rejections {
            match rejection.cause {
                Cause::Missing(name) if !self.missed_fields.contains(&name) => {
                    self.missed_fields.push(name);
                }
                Cause::Length => self.keeps_tuples = true,
                _ => {}
            }
        }
        if self.widenings() == widenings_before {
            return false;
        }

        for cached in self.heavy.values_mut() {
            *cached = None;
        }
        true
    }

    /// A number that grows whenever the window is widened.
    pub fn widenings(&self) -> usize {
        self.missed_fields.len() + usize::from(self.keeps_tuples)
    }
}

#[cfg(test)]
mod tests {
    use super::{Cause, Rejection, Window};

    const MISSING_ID: Rejection = Rejection { cause: Cause::Missing("id"), value: 0, address: 0 };

    #[test]
    fn a_window_is_widened_once_for_each_field() {
        let mut window = Window::default();
        window.mark_heavy(0);
        assert!(window.widen_for(&[MISSING_ID]));
        assert!(!window.widen_for(&[MISSING_ID]));
    }

    #[test]
    fn a_window_that_hides_nothing_is_not_widened() {
        assert!(!Window::default().widen_for(&[MISSING_ID]));
    }
}
