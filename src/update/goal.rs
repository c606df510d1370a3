//! What a document has to hold, as far as the Rust type cares.

use alloc::{string::String, string::ToString, vec::Vec};
use core::cell::RefCell;

use hashbrown::{HashMap, HashSet};

use super::align::{self, Origins};
use super::compare::{holds, same};
use super::{Dialect, Document};
use crate::tree::{Id, Kind};
use crate::{Map, Value};

/// serde does not say which fields have defaults or aliases, so `update` tries the least invasive
/// reading first, and the next one if the result does not load as it should.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Effort {
    /// Of a section that the text leaves out, only what changed is written.
    Sparse,
    /// Such a section is written in full, and no spread may bring in a new key that is not wanted.
    Sections,
    /// A changed key that the text lacks may be there under an alias.
    Aliases,
    /// Scalars do not keep their types, references to what changes become literals first, and
    /// changed sequences are written anew.
    Literal,
    /// Objects that change get all their keys.
    Complete,
}

impl Effort {
    pub const ALL: [Self; 5] =
        [Self::Sparse, Self::Sections, Self::Aliases, Self::Literal, Self::Complete];
}

pub(super) enum Goal {
    /// Nothing can change here. The value is for the case that its entry has to be written again.
    Untouched(Value),
    /// Exactly this, as a whole.
    Exact(Value),
    /// These entries among any others, or if there is a set, among those whose keys are in it.
    Object(Vec<Entry>, Option<HashSet<String>>),
    Array(Vec<Goal>, RefCell<Option<Alignment>>),
}

pub(super) struct Entry {
    pub key: String,
    /// Which of the entries with this key, if it is repeated. Otherwise it is the last.
    pub nth: Option<usize>,
    /// Without one, the key must not be there.
    pub goal: Option<Goal>,
    /// If it is not, the key may be missing because the type has the right default.
    pub required: bool,
}

/// Which of the document's items the goals are for, while it has `len` of them.
#[derive(Clone)]
pub(super) struct Alignment {
    pub origins: Origins,
    pub len: usize,
}

impl Goal {
    /// A value that meets the goal.
    pub fn value(&self) -> Value {
        match self {
            Self::Untouched(value) | Self::Exact(value) => value.clone(),
            Self::Array(items, _) => items.iter().map(Self::value).collect(),
            Self::Object(entries, _) => {
                let required = entries.iter().filter(|entry| entry.required);
                required
                    .filter_map(|entry| Some((&entry.key, entry.goal.as_ref()?.value())))
                    .collect::<Map>()
                    .into()
            }
        }
    }

    pub fn is_met<D: Dialect>(&self, document: &Document<'_, D>, node: Id) -> bool {
        let members = document.tree.children(node);
        match (self, document.tree[node].kind) {
            (Self::Untouched(_), _) => true,
            (Self::Exact(value), _) => holds::<D>(&document.value(node), value),
            (Self::Array(items, _), Kind::Array(_)) => {
                items.len() == members.len()
                    && items.iter().zip(members).all(|(goal, &id)| goal.is_met(document, id))
            }
            (Self::Object(entries, allowed), Kind::Object(_)) => {
                let keyed = Keyed::new(members.iter().map(|&id| (document.tree.key(id), id)));
                strays(document, members, allowed.as_ref()).next().is_none()
                    && entries.iter().all(|entry| {
                        match (keyed.get(&entry.key, entry.nth), &entry.goal) {
                            (Some(id), goal) => {
                                goal.as_ref().is_some_and(|goal| goal.is_met(document, id))
                            }
                            (None, _) => !entry.required,
                        }
                    })
            }
            _ => false,
        }
    }
}

/// The members whose keys are not allowed.
pub(super) fn strays<'a, D: Dialect>(
    document: &'a Document<'_, D>,
    members: &'a [Id],
    allowed: Option<&'a HashSet<String>>,
) -> impl Iterator<Item = Id> {
    members
        .iter()
        .copied()
        .filter(move |&id| allowed.is_some_and(|keys| !keys.contains(document.tree.key(id))))
}

/// Entries by key, repeated ones too.
pub(super) struct Keyed<'a, T>(HashMap<&'a str, Vec<T>>);

impl<'a, T: Copy> Keyed<'a, T> {
    pub fn new(entries: impl Iterator<Item = (&'a str, T)>) -> Self {
        let mut keyed: HashMap<_, Vec<T>> = HashMap::new();
        entries.for_each(|(key, value)| keyed.entry(key).or_default().push(value));
        Self(keyed)
    }

    pub fn get(&self, key: &str, nth: Option<usize>) -> Option<T> {
        let all = self.0.get(key)?;
        nth.map_or(all.last(), |nth| all.get(nth)).copied()
    }

    fn count(&self, key: &str) -> usize {
        self.0.get(key).map_or(0, Vec::len)
    }
}

pub(super) struct Planner<'a, 'de, D: Dialect> {
    pub document: &'a Document<'de, D>,
    pub effort: Effort,
}

impl<D: Dialect> Planner<'_, '_, D> {
    /// The goal for a node that the type saw as `old`.
    pub fn plan(&self, node: Id, old: &Value, new: &Value) -> Goal {
        let document = self.document;
        let (kind, members) = (document.tree[node].kind, document.tree.children(node));
        let unchanged = same(old, new);
        match (old, new, kind) {
            _ if unchanged && document.links().is_empty() => Goal::Untouched(new.clone()),
            (Value::Object(old), Value::Object(new), Kind::Object(_)) => {
                self.object(members, old, new, unchanged)
            }
            (Value::Array(old), Value::Array(new), Kind::Array(_))
                if old.len() == members.len() && (unchanged || self.effort < Effort::Literal) =>
            {
                self.array(members, old, new)
            }
            // Whatever a reference comes to give, this has to stay what it is.
            _ if unchanged => Goal::Exact(document.value(node)),
            (Value::Object(old), Value::Object(new), Kind::Array(_)) if self.is_pairs(members) => {
                self.pairs(members, old, new)
            }
            _ => Goal::Exact(
                D::adapt(kind, old, new)
                    .filter(|_| self.effort < Effort::Literal)
                    .unwrap_or_else(|| new.clone()),
            ),
        }
    }

    fn object(&self, members: &[Id], old: &Map, new: &Map, unchanged: bool) -> Goal {
        let tree = &self.document.tree;
        let written = Keyed::new(members.iter().map(|&id| (tree.key(id), id)));
        let before = Keyed::new(old.iter().map(|(key, value)| (key.as_str(), value)));
        let after = Keyed::new(new.iter().map(|(key, value)| (key.as_str(), value)));
        let mut seen: HashMap<&str, usize> = HashMap::new();
        let mut entries = Vec::new();
        let gone = old.keys().filter(|key| before.count(key) > after.count(key));
        for key in new.keys().chain(gone) {
            let count = seen.entry(key).or_default();
            let nth = (before.count(key).max(after.count(key)) > 1).then_some(*count);
            *count += 1;
            let (old_value, new_value) = (before.get(key, nth), after.get(key, nth));
            // A type may read something that is written as `None` or `()`.
            let was_null = old_value.is_some_and(Value::is_null) && written.count(key) > 0;
            let new_value = new_value.filter(|value| D::HAS_NULL || !value.is_null() || was_null);
            let changed = !matches!((old_value, new_value), (Some(a), Some(b)) if same(a, b));
            let node = written
                .get(key, nth)
                .or_else(|| self.alias(members, old, old_value.filter(|_| changed)?));
            let goal = new_value.map(|value| match (node, old_value) {
                (Some(node), Some(old_value)) => self.plan(node, old_value, value),
                (None, Some(old_value)) if self.effort == Effort::Sparse => {
                    sparse::<D>(old_value, value)
                }
                _ => Goal::Exact(value.clone()),
            });
            let required = goal.is_some()
                && (node.is_some() || changed || (self.effort == Effort::Complete && !unchanged));
            entries.push(Entry {
                key: node.map_or(key.as_str(), |node| tree.key(node)).into(),
                nth,
                goal,
                required,
            });
        }
        let keys = members.iter().map(|&id| tree.key(id).into()).chain(new.keys().cloned());
        Goal::Object(entries, (self.effort > Effort::Sparse).then(|| keys.collect()))
    }

    /// An entry that the type does not write, and that has the value which it read for another.
    fn alias(&self, members: &[Id], old: &Map, value: &Value) -> Option<Id> {
        const MAX_FIELDS: usize = 256;
        let fits = |&id: &Id| {
            let written = self.document.value(id);
            holds::<D>(&written, value)
                || written.as_str().is_some_and(|text| Some(text) == value.as_str())
                || written.as_f64().is_some_and(|number| Some(number) == value.as_f64())
                || (written.as_object().is_some() && value.as_object().is_some())
        };
        let unknown =
            members.iter().copied().filter(|&id| !old.contains_key(self.document.tree.key(id)));
        (self.effort == Effort::Aliases && members.len() <= MAX_FIELDS)
            .then(|| unknown.into_iter().find(fits))?
    }

    fn array(&self, members: &[Id], old: &[Value], new: &[Value]) -> Goal {
        let (goals, origins) = self.set(members, old, new).unwrap_or_else(|| {
            let origins = align::align(old, new);
            let goal = |(value, origin): (&Value, &Option<usize>)| match *origin {
                Some(index) => self.plan(members[index], &old[index], value),
                None => Goal::Exact(value.clone()),
            };
            (new.iter().zip(&origins).map(goal).collect(), origins)
        });
        Goal::Array(goals, RefCell::new(Some(Alignment { origins, len: members.len() })))
    }

    /// An empty sequence may also stand for a struct of defaults, which only a try can tell.
    fn is_pairs(&self, members: &[Id]) -> bool {
        let is_pair = |&id: &Id| matches!(self.document.tree[id].kind, Kind::Array(links) if links.len() == 2);
        members.iter().all(is_pair) && (!members.is_empty() || self.effort < Effort::Literal)
    }

    /// A map that the text has as `[key, value]` pairs stays so, in the text's order.
    fn pairs(&self, members: &[Id], old: &Map, new: &Map) -> Goal {
        let pair = |key: &Value, value: &Value| Value::Array([key.clone(), value.clone()].into());
        let keys: Vec<Value> = members
            .iter()
            .map(|&id| self.document.value(self.document.tree.children(id)[0]))
            .collect();
        let name = |key: &Value| key.as_str().map_or_else(|| key.to_string(), String::from);
        let before: Vec<Value> =
            keys.iter().map(|key| pair(key, old.get(&name(key)).unwrap_or(&Value::Null))).collect();
        let kept = keys.iter().filter_map(|key| Some(pair(key, new.get(&name(key))?)));
        // Only another key, or else a try, can tell whether `1` and `true` were strings.
        let typed =
            keys.first().map_or(self.effort == Effort::Sparse, |key| key.as_str().is_none());
        let added = new.iter().filter(|(key, _)| !old.contains_key(key)).map(|(key, value)| {
            let scalar = key.parse::<i128>().map(Value::from).or(key.parse().map(Value::Bool));
            pair(&scalar.ok().filter(|_| typed).unwrap_or_else(|| key.as_str().into()), value)
        });
        self.array(members, &before, &kept.chain(added).collect::<Vec<_>>())
    }

    /// If the type has put the text's scalars in another order, as a set does, then those that
    /// stay keep the text's order, and new ones follow them.
    fn set(&self, members: &[Id], old: &[Value], new: &[Value]) -> Option<(Vec<Goal>, Origins)> {
        let written = members
            .iter()
            .map(|&id| (!self.document.is_container(id)).then(|| self.document.value(id)));
        let written: Vec<Value> = written.collect::<Option<_>>()?;
        let texts = |values: &[Value]| values.iter().map(Value::to_string).collect::<Vec<_>>();
        let (mut written_texts, mut old_texts) = (texts(&written), texts(old));
        let mut places: HashMap<String, usize> = written_texts.iter().cloned().zip(0..).collect();
        let in_order = written_texts == old_texts;
        written_texts.sort_unstable();
        old_texts.sort_unstable();
        if in_order || written_texts != old_texts {
            return None;
        }
        let mut items: Vec<_> =
            new.iter().map(|value| (places.remove(&value.to_string()), value)).collect();
        items.sort_by_key(|&(place, _)| place.unwrap_or(usize::MAX));
        let goal = |place: Option<usize>, value: &Value| {
            Goal::Exact(place.map_or(value, |at| &written[at]).clone())
        };
        Some(items.into_iter().map(|(place, value)| (goal(place, value), place)).unzip())
    }
}

/// The goal for a default that the text leaves out: only what differs from it.
fn sparse<D: Dialect>(old: &Value, new: &Value) -> Goal {
    let (Value::Object(old), Value::Object(new)) = (old, new) else {
        return Goal::Exact(new.clone());
    };
    let entry = |(key, value): (&String, &Value)| {
        let goal = (D::HAS_NULL || !value.is_null()).then(|| {
            old.get(key).map_or_else(|| Goal::Exact(value.clone()), |old| sparse::<D>(old, value))
        });
        let required = goal.is_some() && !old.get(key).is_some_and(|old| same(old, value));
        Entry { key: key.clone(), nth: None, goal, required }
    };
    Goal::Object(new.iter().map(entry).collect(), None)
}
