//! What is to become of a document's values.

use alloc::{string::String, vec::Vec};

use super::{Written, equal};
use crate::ser::{Container, Data};
use crate::value::Value;

#[derive(Clone, Debug)]
pub(crate) enum Change {
    /// Its text stays, and its value follows what that refers to.
    Follow,
    /// Its value stays.
    Keep,
    Set(Data),
    /// All members that a container is to have, in their order.
    Members(Vec<Member>),
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    /// Which member it was. A new one has [`Change::Set`].
    pub origin: Option<usize>,
    /// The key of a new entry.
    pub key: String,
    pub change: Change,
}

impl Member {
    pub fn old(origin: usize, change: Change) -> Self {
        Self { origin: Some(origin), key: String::new(), change }
    }

    pub fn new(key: impl Into<String>, data: Data) -> Self {
        Self { origin: None, key: key.into(), change: Change::Set(data) }
    }

    /// All members of a container, with the same change.
    pub fn all(container: &Written<'_>, change: &Change) -> Vec<Self> {
        (0..container.members.len()).map(|origin| Self::old(origin, change.clone())).collect()
    }

    pub fn written<'a, 's>(&self, container: &'a Written<'s>) -> Option<&'a Written<'s>> {
        container.members.get(self.origin?)
    }

    pub fn key<'a>(&'a self, container: &'a Written<'_>) -> &'a str {
        self.written(container).map_or(&self.key, |old| &old.key)
    }

    pub fn result(&self, container: &Written<'_>) -> Data {
        self.change.result(self.written(container).unwrap_or(container))
    }

    pub fn is_met_by(&self, container: &Written<'_>, outcome: &Value) -> bool {
        self.change.is_met_by(self.written(container).unwrap_or(container), outcome)
    }
}

impl Change {
    /// A change to the value that `indices` lead to from `root`.
    pub fn inside(self, root: &Written<'_>, indices: &[usize]) -> Self {
        let Some((&first, rest)) = indices.split_first() else { return self };
        let mut members = Member::all(root, &Self::Follow);
        members[first].change = self.inside(&root.members[first], rest);
        Self::Members(members)
    }

    /// The value that `old` is to have.
    pub fn result(&self, old: &Written<'_>) -> Data {
        match self {
            Self::Follow | Self::Keep => old.to_data(),
            Self::Set(data) => data.clone(),
            Self::Members(members) if old.is_object() => Data::Map(
                Container::Map,
                members
                    .iter()
                    .map(|member| (Data::Str(member.key(old).into()), member.result(old)))
                    .collect(),
            ),
            Self::Members(members) => Data::Seq(
                Container::List,
                members.iter().map(|member| member.result(old)).collect(),
            ),
        }
    }

    /// Whether `outcome` would do as that value.
    pub fn is_met_by(&self, old: &Written<'_>, outcome: &Value) -> bool {
        match (self, outcome) {
            (Self::Follow, _) => true,
            (Self::Keep, _) => equal::is_value(&old.to_data(), outcome),
            (Self::Set(data), _) => equal::is_value(data, outcome),
            (Self::Members(members), Value::Array(items)) if !old.is_object() => {
                members.len() == items.len()
                    && members.iter().zip(items).all(|(member, item)| member.is_met_by(old, item))
            }
            (Self::Members(members), Value::Object(map)) if old.is_object() => {
                members.len() == map.len()
                    && members.iter().all(|member| {
                        map.get(member.key(old)).is_some_and(|value| member.is_met_by(old, value))
                    })
            }
            _ => false,
        }
    }
}
