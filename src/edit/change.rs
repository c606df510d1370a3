//! What is to become of a text's values. A [`Change`] knows nothing of syntax.

use alloc::{borrow::Cow, boxed::Box, string::String, vec, vec::Vec};

use super::data::Lookup;
use super::equal::{KeyOrder, difference, same};
use crate::ser::{Container, Data};

/// What becomes of one value. Its methods have to be given that old value.
#[derive(Clone)]
pub(crate) enum Change {
    /// The text stays. If that is a reference, the value follows what it refers to.
    Follow,
    /// The value stays. A reference that would give another value is written out.
    Keep,
    /// Another value takes its place.
    Set(Box<NewValue>),
    /// The container gets these members, in this order.
    Members(Vec<Member>, Intent),
}

/// What decides the value of a container whose members change.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Intent {
    /// The listed members are all that it may have, as when a whole value is saved. A spread or
    /// reference stays only if it gives the right values once everything else has changed.
    Exact,
    /// The container is edited as a person would, and goes on following its spreads and references.
    Follow,
}

/// A value that the text does not have at this path.
#[derive(Clone)]
pub(crate) struct NewValue {
    pub data: Data,
    /// The parts of `data` that come from elsewhere in the text, and bring their text along.
    pub moved: Vec<Moved>,
}

/// A member that moves to another container.
#[derive(Clone)]
pub(crate) struct Moved {
    /// The indices that lead from the text's root to the member.
    pub from: Vec<usize>,
    /// The indices that lead from the new value to the member. There are none if it is that value.
    pub to: Vec<usize>,
    pub change: Change,
}

/// One member of a container after a change.
#[derive(Clone)]
pub(crate) struct Member {
    /// The index of the old member that it is. A list can have millions, so this has 32 bits.
    origin: Option<u32>,
    /// The key of an entry that is new or renamed.
    key: Option<Box<str>>,
    /// For a new member, this is always [`Change::Set`].
    pub change: Change,
}

impl Member {
    pub fn old(origin: usize, change: Change) -> Self {
        Self { origin: Some(origin as u32), key: None, change }
    }

    pub fn new_item(change: Change) -> Self {
        Self { origin: None, key: None, change }
    }

    pub fn new_entry(key: &str, change: Change) -> Self {
        Self::new_item(change).with_key(key)
    }

    pub fn with_key(self, key: &str) -> Self {
        Self { key: Some(key.into()), ..self }
    }

    /// All members of a container, each with the same change.
    pub fn all(container: &Data, change: &Change) -> Vec<Self> {
        // The room for one more spares an insertion from doubling the memory of a long list.
        let mut members = Vec::with_capacity(container.member_count() + 1);
        for origin in 0..container.member_count() {
            members.push(Self::old(origin, change.clone()));
        }
        members
    }

    pub fn origin(&self) -> Option<usize> {
        Some(self.origin? as usize)
    }

    /// Whether it is an old entry that gets another key.
    pub fn is_renamed(&self) -> bool {
        self.origin.is_some() && self.key.is_some()
    }

    /// The key that it has after the change. An item's is empty.
    pub fn key<'a>(&'a self, container: &'a Data) -> Cow<'a, str> {
        match (&self.key, self.origin()) {
            (Some(key), _) => Cow::Borrowed(key),
            (None, Some(origin)) => container.key(origin),
            (None, None) => Cow::Borrowed(""),
        }
    }

    /// The old value that the member's change is about. That of a new member needs none, and is
    /// given the container.
    fn old_value<'a>(&self, container: &'a Data) -> &'a Data {
        self.origin().map_or(container, |origin| container.member(origin))
    }

    pub fn result(&self, container: &Data) -> Data {
        self.change.result(self.old_value(container))
    }

    /// Whether `outcome` would do as the member's value. A member that follows is content with its
    /// old value, since `outcome` may come from something else than it has followed so far.
    pub fn is_met_by(&self, container: &Data, outcome: &Data) -> bool {
        match self.change {
            Change::Follow => same(self.old_value(container), outcome),
            _ => self.change.is_met_by(self.old_value(container), outcome),
        }
    }
}

/// Whether the old members among `members` are in their old order.
pub(super) fn keeps_order(members: &[Member]) -> bool {
    let mut last = None;
    for member in members {
        if member.origin.is_some() {
            if member.origin < last {
                return false;
            }
            last = member.origin;
        }
    }
    true
}

/// For each of a container's old members, whether it is among `members`.
pub(super) fn which_stay(members: &[Member], old_count: usize) -> Vec<bool> {
    let mut stays = vec![false; old_count];
    for member in members {
        if let Some(origin) = member.origin() {
            stays[origin] = true;
        }
    }
    stays
}

/// Removes the members that `is_removed` picks.
pub(super) fn remove_members(members: &mut Vec<Member>, is_removed: &dyn Fn(&Member) -> bool) {
    members.retain(|member| !is_removed(member));
}

/// Whether `members` are those of `container`, with their keys and in their order.
pub(crate) fn keeps_members(members: &[Member], container: &Data) -> bool {
    members.len() == container.member_count() && starts_with_all(members, container)
}

/// Whether `members` start with all those of `container`, with their keys and in their order.
pub(crate) fn starts_with_all(members: &[Member], container: &Data) -> bool {
    for at in 0..container.member_count() {
        let Some(member) = members.get(at) else { return false };
        if member.origin() != Some(at) || member.is_renamed() {
            return false;
        }
    }
    true
}

impl Change {
    pub fn set(data: Data) -> Self {
        Self::Set(Box::new(NewValue { data, moved: Vec::new() }))
    }

    /// Whether neither the value nor anything in it is asked to change.
    pub fn is_none(&self) -> bool {
        matches!(self, Self::Follow | Self::Keep)
    }

    /// The members that the container `old` is to have, or `None` if another value replaces it.
    pub fn members(&self, old: &Data) -> Option<(Cow<'_, [Member]>, Intent)> {
        match self {
            Self::Members(members, intent) => Some((Cow::Borrowed(members), *intent)),
            _ if !old.is_container() => None,
            Self::Follow => Some((Cow::Owned(Member::all(old, self)), Intent::Follow)),
            Self::Keep => Some((Cow::Owned(Member::all(old, self)), Intent::Exact)),
            Self::Set(_) => None,
        }
    }

    /// The members of the container `old`, to be changed. Any change but `Members` is first spelled
    /// out member by member, so it must not be a `Set`.
    pub fn members_mut(&mut self, old: &Data) -> &mut Vec<Member> {
        debug_assert!(!matches!(self, Self::Set(_)));
        match self {
            Self::Members(members, _) => members,
            _ => {
                let intent =
                    if matches!(self, Self::Keep) { Intent::Exact } else { Intent::Follow };
                *self = Self::Members(Member::all(old, self), intent);
                self.members_mut(old)
            }
        }
    }

    /// The change of the value that `indices` lead to from `old`. The containers on the way must
    /// not have lost or moved any member yet.
    pub fn inner_mut(&mut self, old: &Data, indices: &[usize]) -> &mut Self {
        match indices {
            [] => self,
            [first, rest @ ..] => {
                self.members_mut(old)[*first].change.inner_mut(old.member(*first), rest)
            }
        }
    }

    /// The value that `old` is to have, if nothing that it follows changes.
    pub fn result(&self, old: &Data) -> Data {
        match self {
            Self::Follow | Self::Keep => old.clone(),
            Self::Set(new) => new.data.clone(),
            Self::Members(members, _) if old.is_object() => {
                let mut entries = Vec::with_capacity(members.len());
                for member in members {
                    entries.push((Data::Str(String::from(member.key(old))), member.result(old)));
                }
                Data::Map(Container::Map, entries)
            }
            Self::Members(members, _) => {
                let mut items = Vec::with_capacity(members.len());
                for member in members {
                    items.push(member.result(old));
                }
                Data::Seq(Container::List, items)
            }
        }
    }

    /// Whether `outcome`, which the source of `old` gives, would do as the new value.
    pub fn is_met_by(&self, old: &Data, outcome: &Data) -> bool {
        let members = match self {
            Self::Follow => return true,
            Self::Keep => return same(old, outcome),
            Self::Set(new) => return difference(&new.data, outcome, KeyOrder::Counts).is_none(),
            Self::Members(members, _) => members,
        };
        if members.len() != outcome.member_count() || old.container() != outcome.container() {
            return false;
        }
        if let Some(items) = outcome.items() {
            for (at, member) in members.iter().enumerate() {
                if !member.is_met_by(old, &items[at]) {
                    return false;
                }
            }
            return true;
        }

        let given = Lookup::of(outcome);
        let is_reordered = !keeps_order(members);
        for (at, member) in members.iter().enumerate() {
            let Some(found) = given.position(&member.key(old)) else { return false };
            let is_met = member.change.is_met_by(member.old_value(old), outcome.member(found));
            if !is_met || (is_reordered && found != at) {
                return false;
            }
        }
        true
    }
}
