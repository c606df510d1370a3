//! Makes a [`Change`] from one operation at one path.

use alloc::{format, vec, vec::Vec};

use super::apply::Editor;
use super::change::remove_members;
use super::compare::{Basis, compare};
use super::dates::DateFields;
use super::spell::one_entry;
use super::view::Nulls;
use super::{Change, Loaded, Member, Written};
use crate::error::{Error, Result, Segment};
use crate::ser::{Container, Data};

/// What to do at a path. It is done as a person would, so what refers to the value follows it.
pub(crate) enum Operation {
    Set(Data),
    Insert(Data),
    Remove,
    /// Moves the member to this index among its siblings.
    Move(usize),
}

/// The change that `operation` makes to the whole text of `editor`, whose values are `loaded`.
pub(super) fn plan(
    editor: &Editor<'_>,
    loaded: &Loaded,
    path: &[Segment],
    operation: Operation,
) -> Result<Change> {
    let planner = Planner { editor, loaded, path, indices: loaded.reach(path) };
    let exists = planner.indices.len() == path.len();
    let nulls = Nulls::of(editor.language, &editor.speller.options);
    let is_key = matches!(path.last(), Some(Segment::Key(_)));
    match operation {
        // As in writing, a field that is `None` is left out if the format has no null of its own.
        Operation::Set(data) if is_key && nulls.leaves_out_field(&data) => {
            if exists {
                planner.remove()
            } else {
                Ok(Change::Follow)
            }
        }
        Operation::Set(mut data) if exists => {
            nulls.normalize(&mut data);
            planner.replace(data)
        }
        Operation::Insert(data) if exists => planner.insert(data),
        Operation::Set(data) | Operation::Insert(data) => planner.create(data),
        Operation::Remove => planner.remove(),
        Operation::Move(to) => planner.move_to(to),
    }
}

struct Planner<'a> {
    editor: &'a Editor<'a>,
    loaded: &'a Loaded,
    path: &'a [Segment],
    /// The indices of the members that the path leads through, as far as they exist.
    indices: Vec<usize>,
}

impl Planner<'_> {
    /// A change to the whole text that changes only the value at `indices`.
    fn at(&self, indices: &[usize], inner: Change) -> Change {
        let mut change = Change::Follow;
        *change.inner_mut(&self.loaded.value, indices) = inner;
        change
    }

    /// A change to the whole text in which `edit` changes the members of the container at `indices`.
    fn among_members(&self, indices: &[usize], edit: impl FnOnce(&mut Vec<Member>)) -> Change {
        let mut change = Change::Follow;
        edit(change.members_mut(self.loaded.descend(indices).0));
        self.at(indices, change)
    }

    fn refusal(&self, why: &'static str, hint: &'static str) -> Error {
        Error::unsupported(why).with_hint(hint).in_path(self.path)
    }

    /// The index of the member at the path, and the indices that lead to its container.
    fn member(&self) -> Result<(usize, &[usize])> {
        self.loaded.indices(self.path)?;
        match self.indices.split_last() {
            Some((&index, container)) => Ok((index, container)),
            None => {
                Err(self.refusal("the root is no member of anything", "name a key or an index"))
            }
        }
    }

    /// Replaces the value at the path. A container is edited member by member, so that the members
    /// that stay keep their text.
    fn replace(&self, mut new: Data) -> Result<Change> {
        let old = self.editor.root.descend(&self.indices);
        let has_own_members = old.member_list().is_some() || has_member_with_site(old);
        let change = if new.is_container() && has_own_members {
            compare(self.editor, &self.indices, old.value, &new, Basis::Text)?
        } else {
            self.keep_types(old, &mut new);
            Change::set(new)
        };
        Ok(self.at(&self.indices, change))
    }

    /// Gives each scalar of `new` the type that `old` has at the same path, as far as it fits.
    fn keep_types(&self, old: Written<'_>, new: &mut Data) {
        if !new.is_container() {
            *new = self.editor.language.with_type_of(old, new, None);
        }
        let has_more_items = new.is_array() && new.member_count() > old.member_count();
        let dates =
            if has_more_items { DateFields::of(old.value, None) } else { DateFields::default() };
        for at in 0..new.member_count() {
            match old.position(&new.segment(at)) {
                Some(origin) => self.keep_types(old.member(origin), new.member_mut(at)),
                None => dates.convert(self.editor.language, new.member_mut(at)),
            }
        }
    }

    /// Adds a value at a path that does not exist, with the containers that lead to it.
    fn create(&self, mut data: Data) -> Result<Change> {
        let (container, _) = self.loaded.descend(&self.indices);
        let missing = &self.path[self.indices.len()..];
        // A null gives way to a container, so it counts as missing too.
        let to_create = if container.is_null() { missing } else { &missing[1..] };
        for segment in to_create.iter().rev() {
            data = match segment {
                Segment::Key(key) => one_entry(key, data),
                Segment::Index(0) => Data::Seq(Container::List, vec![data]),
                Segment::Index(_) => {
                    return Err(self.refusal("no such item", "a new array starts with the index 0"));
                }
            };
        }

        let member = match &missing[0] {
            _ if container.is_null() => return Ok(self.at(&self.indices, Change::set(data))),
            Segment::Key(key) if container.is_object() => Member::new_entry(key, Change::set(data)),
            Segment::Index(index) if container.is_array() && container.member_count() == *index => {
                self.new_item(container, data)
            }
            _ => return Err(self.loaded.missing(self.path)),
        };
        Ok(self.among_members(&self.indices, |members| members.push(member)))
    }

    /// A new item for `list`, with dates where the old items have them.
    fn new_item(&self, list: &Data, mut data: Data) -> Member {
        DateFields::of(list, None).convert(self.editor.language, &mut data);
        Member::new_item(Change::set(data))
    }

    fn insert(&self, data: Data) -> Result<Change> {
        let (index, indices) = self.member()?;
        let (container, _) = self.loaded.descend(indices);
        if container.is_object() {
            return Err(self.refusal("this key is there already", "use `set` to replace its value"));
        }
        let item = self.new_item(container, data);
        Ok(self.among_members(indices, |members| members.insert(index, item)))
    }

    fn remove(&self) -> Result<Change> {
        let (index, indices) = self.member()?;
        let container = self.editor.root.descend(indices);
        let key = container.member(index).key;
        Ok(self.among_members(indices, |members| {
            if container.is_object() {
                // Of a repeated key, an earlier entry would show through.
                remove_members(members, &|member| member.key(container.value) == key);
            } else {
                members.remove(index);
            }
        }))
    }

    fn move_to(&self, to: usize) -> Result<Change> {
        let (index, container) = self.member()?;
        let last = self.loaded.descend(container).0.member_count() - 1;
        if to > last {
            let error = Error::unsupported("there is no such place to move to")
                .with_hint(format!("the last index is {last}"));
            return Err(error.in_path(self.path));
        }
        Ok(self.among_members(container, |members| {
            let moved = members.remove(index);
            members.insert(to, moved);
        }))
    }
}

fn has_member_with_site(container: Written<'_>) -> bool {
    for member in container.members() {
        if member.site().is_some() {
            return true;
        }
    }
    false
}
