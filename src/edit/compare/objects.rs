//! Which entry of the text each field is, and what becomes of those that the type leaves out.

use alloc::{format, string::String, vec, vec::Vec};

use hashbrown::{HashMap, HashSet};

use crate::edit::equal::{self, Entry, Rules};
use crate::edit::{Change, Member, Written, matching};
use crate::error::{ErrorKind, Result};
use crate::ser::{Container, Data, Null, Wrapper};

use super::Comparer;

impl Comparer<'_, '_> {
    pub(super) fn entries(
        &mut self,
        text: &Written<'_>,
        container: Container,
        old: &[(Data, Data)],
        new: &[(Data, Data)],
    ) -> Result<Change> {
        let (has_null, omits_none) = (
            self.has_null,
            self.omits_none && !matches!(container, Container::Map | Container::UnorderedMap),
        );
        let is_present = |(_, value): &Entry<'_>| match value.without_wrappers() {
            Data::Null(Null::None) => has_null && !omits_none,
            Data::Null(Null::Unit) => has_null,
            _ => true,
        };
        let [mut old, mut new] = [old, new].map(equal::entries);
        let known: HashSet<String> =
            old.iter().chain(&new).map(|(key, _)| (**key).into()).collect();
        [&mut old, &mut new].into_iter().for_each(|entries| entries.retain(is_present));
        let keys = |entries: &[Entry<'_>]| {
            entries.iter().map(|(key, _)| (**key).into()).collect::<Vec<String>>()
        };
        let written: Vec<String> = text.members.iter().map(|member| member.key.clone()).collect();
        let (olds, mut places) =
            (matching::by_key(&keys(&old), &keys(&new)), last_places(&written, &keys(&old)));
        let (is_kept, new_places) =
            (matching::taken(&olds, old.len()), last_places(&written, &keys(&new)));
        let mut later = vec![None; old.len()];
        olds.iter().zip(&new).for_each(|(origin, (_, value))| {
            origin.iter().for_each(|&origin| later[origin] = Some(*value))
        });
        for at in 0..old.len() {
            if places[at].is_none()
                && !container.is_true_map()
                && !later[at].is_some_and(|new| Rules::EXACT.same(old[at].1, new))
            {
                places[at] = self.alias(text, &old[at], &known);
            }
        }

        let mut slots: Vec<Option<Member>> =
            Member::all(text, &Change::Follow).into_iter().map(Some).collect();
        let is_read = matching::taken(&places, written.len());
        for (at, place) in places.iter().enumerate().filter(|&(at, _)| !is_kept[at]) {
            let Some(place) = *place else { continue };
            let is_repeated = container != Container::Variant && written.len() > known.len();
            (0..place)
                .filter(|&earlier| {
                    is_repeated && !is_read[earlier] && written[earlier] == written[place]
                })
                .for_each(|earlier| slots[earlier] = None);
            slots[place] = self.removed(text, container, place, old[at].1, known.len());
        }
        // Each new entry follows the one before it in the value.
        let (mut followers, mut leader, mut order) =
            (HashMap::<Option<usize>, Vec<Member>>::new(), None, Vec::new());
        for ((&origin, new_place), (key, value)) in olds.iter().zip(new_places).zip(&new) {
            let member = match (
                origin,
                origin.map_or(new_place.filter(|&place| !is_read[place]), |origin| places[origin]),
            ) {
                (Some(origin), Some(place)) => self.member(text, place, old[origin].1, value),
                (None, Some(place)) => {
                    Ok(Member::old(place, unwritten(&text.members[place], value)))
                }
                (Some(origin), None) if Rules::EXACT.same(old[origin].1, value) => continue,
                (Some(origin), None) => Ok(Member::new(
                    &**key,
                    self.changed_part(text, &mut vec![key], old[origin].1, value),
                )),
                (None, None) => Ok(Member::new(&**key, (*value).clone())),
            };
            match member.map_err(|error| error.in_key(key))? {
                member @ Member { origin: Some(place), .. } => {
                    (slots[place], leader) = (Some(member), Some(place));
                    order.push(place);
                }
                member => followers.entry(leader).or_default().push(member),
            }
        }
        // A type that gives the text's order back has an order of its own to save.
        let is_ordered = container == Container::Map && places.iter().flatten().is_sorted();
        let (is_moved, mut order) = (
            matching::taken(&order.iter().copied().map(Some).collect(), written.len()),
            order.into_iter(),
        );
        let mut members = followers.remove(&None).unwrap_or_default();
        let leaderless =
            if is_ordered && leader.is_some() { Vec::new() } else { core::mem::take(&mut members) };
        for (at, is_moved) in is_moved.into_iter().enumerate() {
            let place = if is_ordered && is_moved { order.next().unwrap_or(at) } else { at };
            members.extend(slots[place].take());
            members.extend(followers.remove(&Some(place)).into_iter().flatten());
        }
        members.extend(leaderless);
        Ok(Change::Members(members))
    }

    /// The member that stands for a field under another name: the one that makes it a duplicate.
    fn alias(
        &mut self,
        text: &Written<'_>,
        (field, value): &Entry<'_>,
        known: &HashSet<String>,
    ) -> Option<usize> {
        let is_alike = |member: &Written<'_>| {
            member.is_container()
                == matches!(value.without_wrappers(), Data::Map(..) | Data::Seq(..))
        };
        let with_field = |without: Option<usize>| {
            let others = Member::all(text, &Change::Follow)
                .into_iter()
                .filter(|member| member.origin != without);
            others.chain([Member::new(&**field, (*value).clone())]).collect()
        };
        let is_duplicate =
            |view: Result<Data>| view.is_err_and(|error| error.kind() == ErrorKind::DuplicateKey);
        let candidates: Vec<usize> = (0..text.members.len())
            .filter(|&at| !known.contains(&text.members[at].key) && is_alike(&text.members[at]))
            .collect();
        let names: Vec<&str> = candidates.iter().map(|&at| text.members[at].key.as_str()).collect();
        if candidates.is_empty()
            || !self.answer(
                format!("{field:?} is among {names:?}"),
                || with_field(None),
                is_duplicate,
            )
        {
            return None;
        }
        candidates.into_iter().find(|&at| {
            self.answer(
                format!("{field:?} is {:?} of {names:?}", text.members[at].key),
                || with_field(Some(at)),
                |view| !is_duplicate(view),
            )
        })
    }

    /// What is left of an entry that the new view lacks. A section that is now at its default keeps
    /// the keys that the type does not know.
    fn removed(
        &mut self,
        text: &Written<'_>,
        container: Container,
        place: usize,
        old: &Data,
        fields: usize,
    ) -> Option<Member> {
        let section = &text.members[place];
        let is_field = matches!(container, Container::Struct | Container::Flattened)
            && !matches!(old, Data::Wrapped(Wrapper::Some, _));
        let rest = Member::old(
            place,
            Some(old).filter(|_| is_field).and_then(|old| unknown_part(section, old))?,
        );
        // With `flatten`, it may also be the entry of a map, which does not vanish at its default.
        let (indices, root) = (self.indices.clone(), self.root);
        let with = |rest: Option<Member>| {
            Member::all(text, &Change::Follow)
                .into_iter()
                .filter(|it| it.origin != Some(place))
                .chain(rest)
                .collect::<Vec<_>>()
        };
        let ask = self.ask;
        let is_as_gone = |view: Result<Data>| {
            let gone = ask(&Change::Members(with(None)).inside(root.0, &indices));
            view.is_ok_and(|view| {
                gone.is_ok_and(|gone| Rules { ordered: false, ..Rules::EXACT }.same(&view, &gone))
            })
        };
        (container == Container::Struct
            || self.answer(
                format!("{:?} of {fields} vanishes", section.key),
                || with(Some(rest.clone())),
                is_as_gone,
            ))
        .then_some(rest)
    }

    /// Of a section that the text leaves to its default, the fields that differ from that. It takes
    /// all of them unless the type reads an empty section as that very default.
    fn changed_part<'k>(
        &mut self,
        text: &Written<'_>,
        path: &mut Vec<&'k str>,
        old: &'k Data,
        new: &'k Data,
    ) -> Data {
        let (Data::Map(Container::Struct, old), Data::Map(Container::Struct, fields)) =
            (old.without_wrappers(), new.without_wrappers())
        else {
            return new.clone();
        };
        let names: Vec<_> = fields.iter().map(|(key, _)| key.key_text()).collect();
        let empty =
            path[1..].iter().rfold(Data::Map(Container::Struct, Vec::new()), |inner, key| {
                Data::Map(Container::Struct, vec![(Data::Str((*key).into()), inner)])
            });
        let with_empty = || {
            Member::all(text, &Change::Follow)
                .into_iter()
                .chain([Member::new(path[0], empty)])
                .collect()
        };
        let root = self.root.1;
        let is_default = |view: Result<Data>| {
            view.is_ok_and(|view| Rules { ordered: false, ..Rules::EXACT }.same(&view, root))
        };
        if !old.iter().map(|(key, _)| key.key_text()).eq(names.iter().cloned())
            || !self.answer(format!("{path:?} of {names:?} may be empty"), with_empty, is_default)
        {
            return new.clone();
        }
        let mut changed = Vec::new();
        for ((_, old), (key, value)) in
            old.iter().zip(fields).filter(|((_, old), (_, new))| !Rules::EXACT.same(old, new))
        {
            path.push(if let Data::Name(name) = key { name } else { "" });
            changed.push((key.clone(), self.changed_part(text, path, old, value)));
            path.pop();
        }
        Data::Map(Container::Struct, changed)
    }
}

/// For each key of a view, its place in the text. Of a repeated key, a map sees only the last.
pub(super) fn last_places(written: &[String], keys: &[String]) -> matching::Origins {
    let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
    written.iter().enumerate().for_each(|(at, key)| places.entry(key).or_default().push(at));
    let mut found: Vec<_> =
        keys.iter().rev().map(|key| places.get_mut(key.as_str())?.pop()).collect();
    found.reverse();
    found
}

/// The change that leaves only the keys that a view lacks, if there are any.
fn unknown_part(text: &Written<'_>, view: &Data) -> Option<Change> {
    let Data::Map(Container::Struct | Container::Flattened, map) = view.without_wrappers() else {
        return None;
    };
    let known: HashMap<_, _> = equal::entries(map).into_iter().collect();
    let rest = |(at, member): (usize, &Written<'_>)| {
        known
            .get(member.key.as_str())
            .map_or(Some(Change::Follow), |value| unknown_part(member, value))
            .map(|change| Member::old(at, change))
    };
    Some(text.members.iter().enumerate().filter_map(rest).collect::<Vec<_>>())
        .filter(|rest| text.is_object() && !rest.is_empty())
        .map(Change::Members)
}

/// The change for an entry that the text has and the old view lacks, because it was at its default.
fn unwritten(text: &Written<'_>, new: &Data) -> Change {
    let (Data::Map(Container::Struct | Container::Flattened, map), true) =
        (new.without_wrappers(), text.is_object())
    else {
        return if equal::is_value(new, &text.to_value()) {
            Change::Keep
        } else {
            Change::Set(new.clone())
        };
    };
    let mut members = Member::all(text, &Change::Follow);
    let places: HashMap<&str, usize> =
        text.members.iter().enumerate().map(|(at, member)| (member.key.as_str(), at)).collect();
    for (key, value) in equal::entries(map) {
        match places.get(&*key) {
            _ if matches!(value.without_wrappers(), Data::Null(Null::None)) => {}
            Some(&at) => members[at].change = unwritten(&text.members[at], value),
            None => members.push(Member::new(key, value.clone())),
        }
    }
    Change::Members(members)
}
