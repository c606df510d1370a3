//! Which old item each new one is, and their order.

use alloc::{format, string::String, vec, vec::Vec};

use hashbrown::{HashMap, HashSet};

use crate::edit::equal::{self, Rules};
use crate::edit::{Change, Member, Written, matching};
use crate::error::{Error, Result};
use crate::ser::{Container, Data, Null};
use crate::value::Value;

use super::{Comparer, objects::last_places};

impl Comparer<'_, '_> {
    pub(super) fn items(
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
            if data.without_wrappers().scalar().is_none() {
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
        let is_bare = |item: &Written<'_>| {
            item.sites.iter().all(|site| !crate::edit::rows::has_comments(*site))
        };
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

    pub(super) fn pairs(
        &mut self,
        text: &Written<'_>,
        container: Container,
        old: &[(Data, Data)],
        new: &[(Data, Data)],
    ) -> Result<Change> {
        let is_present = |(_, value): &&(Data, Data)| {
            self.has_null
                || !matches!(value.without_wrappers(), Data::Null(Null::None | Null::Unit))
        };
        let [old, new] =
            [old, new].map(|map| map.iter().filter(is_present).cloned().collect::<Vec<_>>());
        let essence = |key: &Data| {
            if key.without_wrappers().scalar().is_some() {
                equal::essence(key.without_wrappers())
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
    match view.without_wrappers() {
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
        .with_hint("save the removal and the other changes in two steps, keep a value that only this item has, or edit a `Document`")
}
