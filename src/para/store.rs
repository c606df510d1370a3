//! The variables and groups of a document while its statements run.
//!
//! Each is a node of the tree. A copied group is shared until one side changes it, so a copy costs
//! nothing before it is known to fit the limit.

use alloc::{vec, vec::Vec};
use core::hash::BuildHasher;
use core::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::types::{self, LEN, Type};
use crate::scan::number::Packed;
use crate::tree::{Id, Kind, Span, Tree};

/// Up to this many members, a search needs no index.
const FEW: usize = 16;

/// What the tree's node does not say about a variable.
#[derive(Clone, Copy, Default)]
pub(crate) struct Variable {
    pub(super) ty: Type,
    /// The type was written, and not taken from the value.
    pub stated: bool,
    /// The node's span is a literal of its value.
    pub literal: bool,
}

#[derive(Default)]
struct Group {
    members: Vec<Id>,
    shared: bool,
}

pub(super) struct Store<'de> {
    /// Until `finish`, the links of a group's node start at the group's number.
    pub tree: Tree<'de>,
    variables: Vec<Variable>,
    groups: Vec<Group>,
    index: HashTable<(usize, Id)>,
    hasher: DefaultHashBuilder,
}

fn group_kind(number: usize) -> Kind {
    Kind::Object((number..number).into())
}

impl<'de> Store<'de> {
    pub fn new(tree: Tree<'de>, span: Range<usize>) -> Self {
        let (variables, groups) = (Vec::new(), Vec::new());
        let mut store = Self {
            tree,
            variables,
            groups,
            index: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        };
        let root = store.new_group();
        store.tree.root = store.push(span, root, Variable::default());
        store
    }

    fn push(&mut self, span: Range<usize>, kind: Kind, variable: Variable) -> Id {
        self.variables.push(variable);
        self.tree.push(span, kind)
    }

    pub fn new_group(&mut self) -> Kind {
        self.groups.push(Group::default());
        group_kind(self.groups.len() - 1)
    }

    fn number(&self, id: Id) -> Option<usize> {
        if let Kind::Object(number) = self.tree[id].kind { Some(number.start()) } else { None }
    }

    pub fn is_group(&self, id: Id) -> bool {
        self.number(id).is_some()
    }

    pub fn variable(&self, id: Id) -> Variable {
        self.variables[id as usize]
    }

    pub fn assign(&mut self, id: Id, span: Range<usize>, kind: Kind, literal: bool) {
        (self.tree[id].span, self.tree[id].kind) = (span.into(), kind);
        self.variables[id as usize].literal = literal;
    }

    /// The members of a group. A variable has none.
    pub fn members(&self, id: Id) -> &[Id] {
        self.number(id).map_or(&[], |number| &self.groups[number].members)
    }

    pub fn get(&self, group: Id, name: &str) -> Option<Id> {
        let (number, members) = (self.number(group)?, self.members(group));
        if members.len() <= FEW {
            return members.iter().copied().find(|&id| self.tree.has_key(id, name));
        }
        let is = |&(other, id): &(usize, Id)| other == number && self.tree.key(id) == name;
        self.index.find(self.hasher.hash_one((number, name)), is).map(|&(_, id)| id)
    }

    /// Adds a member to a group that is not shared.
    pub fn declare(
        &mut self,
        group: Id,
        name: Span,
        span: Range<usize>,
        kind: Kind,
        variable: Variable,
    ) -> Id {
        let id = self.push(span, kind, variable);
        self.tree[id].key = name;
        if let Some(number) = self.number(group) {
            self.enlist(number, id);
        }
        id
    }

    fn enlist(&mut self, number: usize, id: Id) {
        let members = &mut self.groups[number].members;
        members.push(id);
        let unindexed = match members.len().checked_sub(FEW + 1) {
            None => return,
            Some(0) => 0,
            Some(_) => members.len() - 1,
        };
        let hash = |&(number, id): &(usize, Id)| self.hasher.hash_one((number, self.tree.key(id)));
        for &member in &members[unindexed..] {
            self.index.insert_unique(hash(&(number, member)), (number, member), hash);
        }
    }

    /// Makes a group safe to change, by giving it its own members if they are shared.
    pub fn unshare(&mut self, id: Id) {
        if self.number(id).is_some_and(|number| self.groups[number].shared) {
            self.tree[id].kind = self.duplicate(id, &|_| false);
        }
    }

    /// The value of a node for use elsewhere. Groups for which `in_use` holds are about to change,
    /// and are duplicated now.
    pub fn copy(&mut self, id: Id, in_use: &dyn Fn(Id) -> bool) -> Kind {
        match self.number(id) {
            Some(_) if in_use(id) => return self.duplicate(id, in_use),
            Some(number) => self.groups[number].shared = true,
            None => {}
        }
        self.tree[id].kind
    }

    fn duplicate(&mut self, id: Id, in_use: &dyn Fn(Id) -> bool) -> Kind {
        let number = self.groups.len();
        let group = self.new_group();
        for at in 0..self.members(id).len() {
            let member = self.members(id)[at];
            let kind = self.copy(member, in_use);
            let twin = self.detached(member, kind);
            self.enlist(number, twin);
        }
        group
    }

    /// A node in no group that is like `id`, with another value.
    pub fn detached(&mut self, id: Id, kind: Kind) -> Id {
        let twin = self.push(self.tree[id].span.range(), kind, self.variable(id));
        self.tree[twin].key = self.tree[id].key;
        twin
    }

    pub fn is_sequence(&self, members: &[Id]) -> bool {
        types::are_indices(members.iter().map(|&id| self.tree.key(id)))
    }

    /// Turns groups into objects and arrays.
    pub fn finish(mut self) -> Tree<'de> {
        let mut kinds = vec![Kind::Null; self.groups.len()];
        for (kind, group) in kinds.iter_mut().zip(core::mem::take(&mut self.groups)) {
            let mut members = group.members;
            *kind = match members[..] {
                [only]
                    if self.tree.key(only) == LEN
                        && self.tree[only].kind == Kind::Integer(Packed(0)) =>
                {
                    Kind::Array(Span::default())
                }
                _ if self.is_sequence(&members) => {
                    members.sort_by_cached_key(|&id| types::index_of(self.tree.key(id)));
                    Kind::Array(self.tree.store_members(&members))
                }
                _ => Kind::Object(self.tree.store_members(&members)),
            };
        }
        for id in 0..self.tree.len() as Id {
            if let Some(number) = self.number(id) {
                self.tree[id].kind = kinds[number];
            }
        }
        self.tree
    }
}
