//! Compares what a type has read from a text with what it is to read, and gives the change.
//!
//! Both are *views*: what the type's `Serialize` writes. What the text has besides is left alone.

use alloc::{format, string::String, vec, vec::Vec};

use hashbrown::{HashMap, HashSet};

use super::equal::{self, Entry, Rules};
use super::{Change, Editable, Member, Written, matching};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::date::Parts;
use crate::scan::number::Num;
use crate::ser::{Container, Data, Null, Wrapper};
use crate::value::Value;

/// Gives the view of the text after a change, for the few things that only the type can tell.
pub(super) type Ask<'a> = &'a dyn Fn(&Change) -> Result<Data>;

pub(super) struct Comparer<'a, 's> {
    pub language: &'a dyn Editable,
    pub root: (&'a Written<'s>, &'a Data),
    pub ask: Ask<'a>,
    pub has_null: bool,
    /// A field that is `None` is left out, even if there is null.
    pub omits_none: bool,
    /// The text has references, so a value can change without its text.
    pub has_references: bool,
    /// The way from the root to the value being compared.
    pub indices: Vec<usize>,
    /// What the type has told, by the names that the question was about.
    pub answers: HashMap<String, bool>,
}

impl Comparer<'_, '_> {
    pub fn compare(&mut self, text: &Written<'_>, old: &Data, new: &Data) -> Result<Change> {
        let is_same = Rules::EXACT.same(old, new);
        if is_same && !self.has_references {
            return Ok(Change::Follow);
        }
        match (old.bare(), new.bare(), &text.value) {
            (Data::Map(_, old), Data::Map(container, new), Value::Object(_)) => {
                self.entries(text, *container, old, new)
            }
            (Data::Map(_, old), Data::Map(container, new), Value::Array(_))
                if container.is_map() =>
            {
                self.pairs(text, *container, old, new)
            }
            (Data::Seq(_, old), Data::Seq(container, new), Value::Array(_)) => {
                self.items(text, *container, old, new)
            }
            _ if is_same => Ok(Change::Keep),
            (old, new, _) => {
                Ok(Change::Set(self.adapted(&text.value, old, new).unwrap_or_else(|| new.clone())))
            }
        }
    }

    fn member(
        &mut self,
        container: &Written<'_>,
        origin: usize,
        old: &Data,
        new: &Data,
    ) -> Result<Member> {
        self.indices.push(origin);
        let change = self.compare(&container.members[origin], old, new);
        self.indices.pop();
        Ok(Member::old(origin, change?))
    }

    /// A date, a time or a typed integer stays one, even if the Rust type sees it as text or as a float.
    fn adapted(&self, text: &Value, old: &Data, new: &Data) -> Option<Data> {
        let is_time = text.as_number().is_some_and(|number| number.millis().is_some());
        match (text, old, new) {
            (Value::Datetime(_), Data::Str(_), Data::Str(new)) => {
                Parts::parse(new).ok().map(|_| Data::Date(new.clone()))
            }
            (_, Data::Str(_), Data::Str(new)) if is_time => {
                Parts::parse(new).ok()?.millis().ok().map(Data::Time)
            }
            (_, _, Data::Number(new)) if is_time => new.to_i128()?.try_into().ok().map(Data::Time),
            (Value::Number(number), Data::Number(Num::F64(_)), Data::Number(Num::F64(new)))
                if !number.is_f64() && self.language.item_key(0).is_some() =>
            {
                (f64::from(*new as i32).to_bits() == new.to_bits())
                    .then(|| Data::Number(i64::from(*new as i32).into()))
            }
            _ => None,
        }
    }

    /// Asks about the text with other members in the object being compared.
    fn answer(
        &mut self,
        about: String,
        members: impl FnOnce() -> Vec<Member>,
        is_yes: impl FnOnce(Result<Data>) -> bool,
    ) -> bool {
        let (ask, root, indices) = (self.ask, self.root.0, &self.indices);
        *self
            .answers
            .entry(about)
            .or_insert_with(|| is_yes(ask(&Change::Members(members()).inside(root, indices))))
    }
}

/// Objects.
impl Comparer<'_, '_> {
    fn entries(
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
        let is_present = |(_, value): &Entry<'_>| match value.bare() {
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
            member.is_container() == matches!(value.bare(), Data::Map(..) | Data::Seq(..))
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
            (old.bare(), new.bare())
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
fn last_places(written: &[String], keys: &[String]) -> matching::Origins {
    let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
    written.iter().enumerate().for_each(|(at, key)| places.entry(key).or_default().push(at));
    let mut found: Vec<_> =
        keys.iter().rev().map(|key| places.get_mut(key.as_str())?.pop()).collect();
    found.reverse();
    found
}

/// The change that leaves only the keys that a view lacks, if there are any.
fn unknown_part(text: &Written<'_>, view: &Data) -> Option<Change> {
    let Data::Map(Container::Struct | Container::Flattened, map) = view.bare() else { return None };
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
        (new.bare(), text.is_object())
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
            _ if matches!(value.bare(), Data::Null(Null::None)) => {}
            Some(&at) => members[at].change = unwritten(&text.members[at], value),
            None => members.push(Member::new(key, value.clone())),
        }
    }
    Change::Members(members)
}

/// Lists.
impl Comparer<'_, '_> {
    fn items(
        &mut self,
        text: &Written<'_>,
        container: Container,
        old: &[Data],
        new: &[Data],
    ) -> Result<Change> {
        if container == Container::Tuple && old.len() == text.members.len() {
            let places: Vec<usize> = (0..old.len()).collect();
            return self.arrange(
                text,
                false,
                (&places, old),
                ((0..new.len()).map(|at| Some(at).filter(|&at| at < old.len())).collect(), new),
            );
        }
        let places = places(text, container, old)?;
        let [old_keys, new_keys] =
            [old, new].map(|items| items.iter().map(equal::encoded).collect::<Vec<_>>());
        let mut origins = matching::by_key(&old_keys, &new_keys);
        let features = |data: &Data, text: Option<&Written<'_>>| {
            let mut found = Vec::new();
            if data.bare().scalar().is_none() {
                matching::features(data, text, &mut String::new(), &mut found);
            }
            found
        };
        let equal_origins = origins.clone();
        let written = |at: usize| &text.members[places[at]];
        matching::by_features(
            &mut origins,
            (0..old.len()).map(|at| features(&old[at], Some(written(at)))),
            |at| features(&new[at], None),
        );

        let (is_taken, is_equal) =
            (matching::taken(&origins, old.len()), matching::taken(&equal_origins, old.len()));
        let has_new = origins.iter().any(Option::is_none);
        let hides =
            |at: usize| written(at).is_container() && matching::hides(written(at), &old[at]);
        // Of equal items, the view cannot tell which one has gone or changed.
        let parted: HashSet<&String> =
            (0..old.len()).filter(|&at| !is_equal[at]).map(|at| &old_keys[at]).collect();
        let twins: HashSet<&String> = (0..old.len())
            .filter(|&at| is_equal[at] && parted.contains(&old_keys[at]))
            .map(|at| &old_keys[at])
            .collect();
        let mut first_twins: HashMap<&String, Value> = HashMap::new();
        let mut differs = |at: usize| {
            *first_twins.entry(&old_keys[at]).or_insert_with(|| written(at).to_value())
                != written(at).to_value()
        };
        if let Some(at) = (0..old.len()).find(|&at| {
            (has_new && !is_taken[at] && hides(at))
                || (twins.contains(&old_keys[at]) && written(at).is_container() && differs(at))
        }) {
            return Err(in_doubt().at(written(at).span.clone()).in_index(places[at]));
        }
        // An object that shares no value of its own with another may be a different one. So it passes its
        // comments on only if a single value has changed.
        let is_bare =
            |item: &Written<'_>| item.sites.iter().all(|site| !super::rows::has_comments(*site));
        let has_one_change = |from: usize, to: usize| {
            let [old, new] = [&old[from], &new[to]]
                .map(|item| features(item, None).into_iter().collect::<HashSet<_>>());
            old.difference(&new).count() <= 1 && new.difference(&old).count() <= 1
        };
        matching::by_position(&mut origins, old.len(), |from, to| {
            !written(from).is_object() || is_bare(written(from)) || has_one_change(from, to)
        });
        self.arrange(text, container == Container::Set, (&places, old), (origins, new))
    }

    fn pairs(
        &mut self,
        text: &Written<'_>,
        container: Container,
        old: &[(Data, Data)],
        new: &[(Data, Data)],
    ) -> Result<Change> {
        let is_present = |(_, value): &&(Data, Data)| {
            self.has_null || !matches!(value.bare(), Data::Null(Null::None | Null::Unit))
        };
        let [old, new] =
            [old, new].map(|map| map.iter().filter(is_present).cloned().collect::<Vec<_>>());
        let essence = |key: &Data| {
            if key.bare().scalar().is_some() {
                equal::essence(key.bare())
            } else {
                equal::encoded(key)
            }
        };
        let [old_keys, new_keys] = [&old, &new]
            .map(|map| map.iter().map(|(key, _)| equal::encoded(key)).collect::<Vec<_>>());
        let written: Vec<String> = text
            .members
            .iter()
            .map(|pair| pair.members.first().map(|key| essence(&key.to_data())).unwrap_or_default())
            .collect();
        let found: Option<Vec<usize>> =
            last_places(&written, &old.iter().map(|(key, _)| essence(key)).collect::<Vec<_>>())
                .into_iter()
                .collect();
        let [old, new] = [old, new].map(|map| {
            map.into_iter()
                .map(|(key, value)| Data::Seq(Container::Tuple, vec![key, value]))
                .collect::<Vec<_>>()
        });
        let places = found.map_or_else(|| places(text, Container::Set, &old), Ok)?;
        self.arrange(
            text,
            container != Container::Map || !places.is_sorted(),
            (&places, &old),
            (matching::by_key(&old_keys, &new_keys), &new),
        )
    }

    /// Lists the items in their new order, or for a set in the text's. Those that the type has
    /// skipped stay after the item that they follow in the text.
    fn arrange(
        &mut self,
        text: &Written<'_>,
        is_set: bool,
        (places, old): (&[usize], &[Data]),
        (origins, new): (matching::Origins, &[Data]),
    ) -> Result<Change> {
        let mut members = Vec::with_capacity(new.len());
        for (index, (origin, item)) in origins.iter().zip(new).enumerate() {
            let member = origin.map_or_else(
                || Ok(Member::new("", item.clone())),
                |at| self.member(text, places[at], &old[at], item),
            );
            members.push(member.map_err(|error| error.in_index(index))?);
        }
        let is_seen =
            matching::taken(&places.iter().copied().map(Some).collect(), text.members.len());
        let is_kept = matching::taken(
            &members.iter().map(|member| member.origin).collect(),
            text.members.len(),
        );
        // A set sees a repeated item once, so all of them have to go.
        let spelled = |at: usize| equal::encoded(&text.members[at].to_data());
        let gone: HashSet<String> = (0..is_seen.len())
            .filter(|&at| is_set && is_seen[at] && !is_kept[at])
            .map(spelled)
            .collect();
        let (mut skipped, mut leader) = (HashMap::<Option<usize>, Vec<Member>>::new(), None);
        for at in 0..is_seen.len() {
            if is_kept[at] {
                leader = Some(at);
            } else if !is_seen[at] && !gone.contains(&spelled(at)) {
                skipped.entry(leader).or_default().push(Member::old(at, Change::Follow));
            }
        }
        if is_set
            || !places.is_sorted()
                && origins.iter().flatten().is_sorted()
                && self.is_sorted_by_type(text, places)
        {
            members.sort_by_key(|member| member.origin.unwrap_or(usize::MAX));
        }
        let mut all = skipped.remove(&None).unwrap_or_default();
        for member in members {
            let followers = member.origin.and_then(|origin| skipped.remove(&Some(origin)));
            all.extend([member].into_iter().chain(followers.into_iter().flatten()));
        }
        Ok(Change::Members(all))
    }

    /// Whether a type that gives items back in another order does so whatever their order in the text.
    fn is_sorted_by_type(&mut self, text: &Written<'_>, places: &[usize]) -> bool {
        let root = self.root.1;
        let in_view_order =
            || places.iter().map(|&place| Member::old(place, Change::Follow)).collect();
        self.answer(format!("{:?} sorts", text.key), in_view_order, |view| {
            view.is_ok_and(|view| Rules { ordered: false, ..Rules::EXACT }.same(&view, root))
        })
    }
}

/// For each item of a view, the item of the text that it was read from. The type may have sorted
/// them, or skipped some.
fn places(text: &Written<'_>, container: Container, view: &[Data]) -> Result<Vec<usize>> {
    let is_complete = view.len() == text.members.len();
    if is_complete && text.members.iter().zip(view).all(|(item, view)| agrees(item, view)) {
        return Ok((0..view.len()).collect());
    }
    let features = |data: &Data| {
        let mut found = Vec::new();
        matching::features(data, None, &mut String::new(), &mut found);
        found.sort_unstable();
        found
    };
    let written: Vec<Vec<String>> =
        text.members.iter().map(|item| features(&item.to_data())).collect();
    let seen: Vec<Vec<String>> = view.iter().map(features).collect();
    let [written_keys, seen_keys] = [&written, &seen]
        .map(|items| items.iter().map(|features| features.join("\0\0")).collect::<Vec<_>>());
    let mut places = matching::by_key(&written_keys, &seen_keys);
    matching::by_features(&mut places, written.iter().cloned(), |at| seen[at].clone());
    if is_complete
        && container != Container::Set
        && places.iter().enumerate().all(|(at, place)| place.is_none_or(|place| place == at))
    {
        return Ok((0..view.len()).collect());
    }
    matching::by_position(&mut places, written.len(), |_, _| true);
    places
        .iter()
        .enumerate()
        .map(|(at, place)| place.ok_or_else(|| in_doubt().at(text.span.clone()).in_index(at)))
        .collect()
}

/// Whether a view has no scalar that contradicts the text.
fn agrees(text: &Written<'_>, view: &Data) -> bool {
    match view.bare() {
        Data::Map(_, map) if text.is_object() => {
            let known: HashMap<_, _> = equal::entries(map).into_iter().collect();
            text.members.iter().all(|member| {
                known.get(member.key.as_str()).is_none_or(|value| agrees(member, value))
            })
        }
        _ => !matching::hides(text, view),
    }
}

fn in_doubt() -> Error {
    Error::unsupported("this item has data that the type does not write, and it is not certain which item it has become")
        .help("save the removal and the other changes in two steps, keep a value that only this item has, or edit a `Document`")
}
