//! The variables and groups of a document while its statements run.
//!
//! Each of them is a node of a [`Tree`]. A tree's lists of members cannot grow, but any later
//! statement may add to a group. So the members are kept in a [`Group`] beside the tree, and a
//! group's node holds only that group's *number* until [`Store::finish`].
//!
//! Groups are copied on write. After `b is a`, the nodes of `a` and `b` hold the same number, and
//! the group is marked as shared. `b -> x is 1` then first gives `b` a group of its own. So a copy
//! costs next to nothing until it is changed.

use alloc::vec::Vec;
use core::ops::Range;

use super::types::{self, LEN, Type};
use crate::scan::number::Packed;
use crate::tree::{Id, Kind, NameTable, Span, Tree};

/// A group with up to this many members is searched without the index.
const MAX_UNINDEXED: usize = 16;

/// What the tree's node does not say about a variable. The node of a group has the default.
#[derive(Clone, Copy, Default)]
pub(super) struct Variable {
    pub ty: Type,
    /// Printing the variable has to state its type, because the text has stated it, or because the
    /// literal of its value would not show it.
    pub needs_annotation: bool,
    /// The node's span is a literal of its value, and no reference or calculation.
    pub is_literal: bool,
}

#[derive(Default)]
struct Group {
    /// The members, in the order of their declarations.
    members: Vec<Id>,
    /// More than one node may hold this group, so it must not change any more.
    is_shared: bool,
}

/// All variables and groups so far.
pub(super) struct Store<'de> {
    /// The nodes. Until [`Self::finish`], the members of a group have to be asked of the store.
    pub tree: Tree<'de>,
    /// One for each node of the tree, by its id.
    variables: Vec<Variable>,
    /// The groups, by their numbers.
    groups: Vec<Group>,
    /// The members of all large groups, each with its group's number as the scope.
    index: NameTable,
}

impl<'de> Store<'de> {
    /// A store with an empty root group that is written at `root_span`. `tree` must be empty.
    pub fn new(tree: Tree<'de>, root_span: Range<usize>) -> Self {
        let mut store =
            Self { tree, variables: Vec::new(), groups: Vec::new(), index: NameTable::default() };
        let root = store.new_group();
        store.tree.root = store.push_node(root_span, root, Variable::default());
        store
    }

    /// Adds a node that has no name and is in no group.
    fn push_node(&mut self, span: Range<usize>, kind: Kind, variable: Variable) -> Id {
        debug_assert_eq!(self.variables.len(), self.tree.len());
        self.variables.push(variable);
        self.tree.push(span, kind)
    }

    /// Makes an empty group, and returns the kind for a node that holds it.
    pub fn new_group(&mut self) -> Kind {
        let number = self.groups.len();
        self.groups.push(Group::default());
        // The number stands where a finished tree has the range of the object's members.
        Kind::Object((number..number).into())
    }

    /// The number of the group that a node holds. A variable has none.
    #[inline(never)]
    fn group_number(&self, id: Id) -> Option<usize> {
        match self.tree[id].kind {
            Kind::Object(number) => Some(number.start()),
            _ => None,
        }
    }

    pub fn is_group(&self, id: Id) -> bool {
        self.group_number(id).is_some()
    }

    pub fn variable(&self, id: Id) -> Variable {
        self.variables[id as usize]
    }

    /// The members of a group. A variable has none.
    #[inline(never)]
    pub fn members(&self, id: Id) -> &[Id] {
        match self.group_number(id) {
            Some(number) => &self.groups[number].members,
            None => &[],
        }
    }

    /// The member of `group` that is called `name`. A variable has none.
    pub fn get(&self, group: Id, name: &str) -> Option<Id> {
        let number = self.group_number(group)?;
        let members = &self.groups[number].members;
        if members.len() <= MAX_UNINDEXED {
            return members.iter().find(|&&id| self.tree.has_key(id, name)).copied();
        }

        self.index.get(number as u32, name, &|id| self.tree.key(id) == name)
    }

    /// Whether a group with these members is a sequence that is not empty.
    pub fn is_sequence(&self, members: &[Id]) -> bool {
        types::are_indices(members.iter().map(|&id| self.tree.key(id)))
    }

    /// Adds a member to `group`, which must not be shared or have that name already. `name` and
    /// `span` are where its name and its value are written.
    pub fn declare(
        &mut self,
        group: Id,
        name: Span,
        span: Range<usize>,
        kind: Kind,
        variable: Variable,
    ) -> Id {
        let id = self.push_node(span, kind, variable);
        self.tree[id].key = name;
        if let Some(number) = self.group_number(group) {
            self.add_member(number, id);
        }
        id
    }

    /// Gives a variable the new value that is written at `span`. Its type stays.
    pub fn assign(&mut self, id: Id, span: Range<usize>, kind: Kind, is_literal: bool) {
        self.tree[id].span = span.into();
        self.tree[id].kind = kind;
        self.variables[id as usize].is_literal = is_literal;
    }

    /// Appends a node to the group with `number`, and keeps the index up to date.
    fn add_member(&mut self, number: usize, id: Id) {
        let members = &mut self.groups[number].members;
        members.push(id);
        if members.len() <= MAX_UNINDEXED {
            return;
        }

        let has_just_become_large = members.len() == MAX_UNINDEXED + 1;
        let unindexed = if has_just_become_large { &members[..] } else { &[id] };
        for &member in unindexed {
            self.index.insert(number as u32, self.tree.key(member), member);
        }
    }

    /// The value of the node `id`, for another node to hold.
    ///
    /// A group is shared, unless `is_open` holds for it. An open group goes on changing without a
    /// call of [`Self::unshare`], so it is duplicated now. The same goes for the groups inside it.
    #[inline(never)]
    pub fn copy(&mut self, id: Id, is_open: &dyn Fn(Id) -> bool) -> Kind {
        if let Some(number) = self.group_number(id) {
            if is_open(id) {
                return self.duplicate(id, is_open);
            }
            self.groups[number].is_shared = true;
        }
        self.tree[id].kind
    }

    /// Makes the group of the node `id` safe to change, by giving the node a duplicate if it is
    /// shared.
    pub fn unshare(&mut self, id: Id) {
        if self.group_number(id).is_some_and(|number| self.groups[number].is_shared) {
            self.tree[id].kind = self.duplicate(id, &|_| false);
        }
    }

    /// Makes a new group, with a new node for each member of the group `id`. Their values come from
    /// [`Self::copy`].
    fn duplicate(&mut self, id: Id, is_open: &dyn Fn(Id) -> bool) -> Kind {
        let number = self.groups.len();
        let group = self.new_group();
        for index in 0..self.members(id).len() {
            let member = self.members(id)[index];
            let kind = self.copy(member, is_open);
            let twin = self.detached_twin(member, kind);
            self.add_member(number, twin);
        }
        group
    }

    /// Adds a node that is in no group. It has the name, span and type of `id`, and the value `kind`.
    pub fn detached_twin(&mut self, id: Id, kind: Kind) -> Id {
        let twin = self.push_node(self.tree[id].span.range(), kind, self.variable(id));
        self.tree[twin].key = self.tree[id].key;
        twin
    }

    /// Turns each group into an object or an array, and returns the finished tree.
    pub fn finish(mut self) -> Tree<'de> {
        // Each list of members is stored once, however many nodes share its group.
        let mut kinds = Vec::with_capacity(self.groups.len());
        for number in 0..self.groups.len() {
            let members = core::mem::take(&mut self.groups[number].members);
            kinds.push(self.finish_group(members));
        }

        for id in 0..self.tree.len() as Id {
            if let Some(number) = self.group_number(id) {
                self.tree[id].kind = kinds[number];
            }
        }
        self.tree
    }

    /// Stores a group's members in the tree, and returns the object or array that they make.
    fn finish_group(&mut self, members: Vec<Id>) -> Kind {
        if let [only] = members[..]
            && self.tree.key(only) == LEN
            && self.tree[only].kind == Kind::Integer(Packed(0))
        {
            return Kind::Array(Span::default());
        }

        if self.is_sequence(&members) {
            let items = self.in_index_order(&members);
            Kind::Array(self.tree.store_members(&items))
        } else {
            Kind::Object(self.tree.store_members(&members))
        }
    }

    /// Returns the members of a sequence, each at the index that its name gives. A sequence has
    /// each index up to its length exactly once, so no sorting is needed.
    fn in_index_order(&self, members: &[Id]) -> Vec<Id> {
        let mut items = members.to_vec();
        for &id in members {
            if let Some(index) = types::index_of(self.tree.key(id)) {
                items[index] = id;
            }
        }
        items
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Declares a member whose name is the one byte of the text at `at`.
    fn declare(store: &mut Store<'_>, group: Id, at: usize, kind: Kind) -> Id {
        store.declare(group, (at..at + 1).into(), 0..0, kind, Variable::default())
    }

    #[test]
    fn members_are_found_before_and_after_a_group_gets_an_index() {
        let names = "abcdefghijklmnopqrstuvwxyz";
        let mut store = Store::new(Tree::new(names).unwrap(), 0..0);
        let root = store.tree.root;

        let mut ids = Vec::new();
        for at in 0..names.len() {
            ids.push(declare(&mut store, root, at, Kind::Null));
            for (at, &id) in ids.iter().enumerate() {
                assert_eq!(store.get(root, &names[at..=at]), Some(id));
            }
            assert_eq!(store.get(root, "other"), None);
        }
    }

    #[test]
    fn a_change_to_a_copy_leaves_the_original_alone() {
        let mut store = Store::new(Tree::new("abxy").unwrap(), 0..0);
        let root = store.tree.root;
        let group = store.new_group();
        let original = declare(&mut store, root, 0, group);
        declare(&mut store, original, 2, Kind::Null);

        let shared = store.copy(original, &|_| false);
        let copy = declare(&mut store, root, 1, shared);
        store.unshare(copy);
        declare(&mut store, copy, 3, Kind::Null);

        assert!(store.get(copy, "x").is_some() && store.get(copy, "y").is_some());
        assert_eq!(store.get(original, "y"), None);
    }
}
