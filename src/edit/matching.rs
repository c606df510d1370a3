//! Which item of a list is which of another, so that each keeps its own text.

use alloc::{string::String, vec, vec::Vec};

use hashbrown::HashMap;

use super::Written;
use super::equal::{self, Rules};
use crate::ser::Data;

/// For each item of the second list, its index in the first.
pub(super) type Origins = Vec<Option<usize>>;

/// The scalars of a value, each with the keys that lead to it. With `text`, only those that are written.
pub(super) fn features(
    data: &Data,
    text: Option<&Written<'_>>,
    path: &mut String,
    found: &mut Vec<String>,
) {
    match data.without_wrappers() {
        Data::Map(_, map) => {
            let text = text.filter(|text| text.is_object());
            let written: HashMap<&str, _> = text
                .iter()
                .flat_map(|text| &text.members)
                .map(|member| (member.key.as_str(), member))
                .collect();
            for (key, value) in equal::entries(map)
                .into_iter()
                .filter(|(key, _)| text.is_none() || written.contains_key(&**key))
            {
                let len = path.len();
                path.extend([&*key, "\0"]);
                features(value, written.get(&*key).copied(), path, found);
                path.truncate(len);
            }
        }
        Data::Seq(_, items) => items.iter().for_each(|item| features(item, None, path, found)),
        Data::Null(_) => {}
        Data::Wrapped(..) => found.push(path.clone() + &equal::encoded(data)),
        scalar => found.push(path.clone() + &equal::essence(scalar)),
    }
}

/// Matches items that have the same key. Of several, one that has stayed in its place comes first.
pub(super) fn by_key(old: &[String], new: &[String]) -> Origins {
    let head = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let tail =
        old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    let stays = |at: usize| old.len() == new.len() && old[at] == new[at];
    let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
    (head..old.len() - tail)
        .rev()
        .filter(|&at| !stays(at))
        .for_each(|at| places.entry(&old[at]).or_default().push(at));
    let middle = (head..new.len() - tail)
        .map(|at| if stays(at) { Some(at) } else { places.get_mut(new[at].as_str())?.pop() });
    (0..head).map(Some).chain(middle).chain((old.len() - tail..old.len()).map(Some)).collect()
}

/// Matches each item that is left with the old one that it shares values with, which no other old
/// one has. Where the evidence points two ways, it stays unmatched.
pub(super) fn by_features(
    origins: &mut Origins,
    old: impl Iterator<Item = Vec<String>>,
    new: impl Fn(usize) -> Vec<String>,
) {
    if origins.iter().all(Option::is_some) {
        return;
    }
    let (mut owners, mut len) = (HashMap::<String, Option<usize>>::new(), 0);
    for (at, features) in old.enumerate() {
        for feature in features {
            owners
                .entry(feature)
                .and_modify(|owner| *owner = owner.filter(|&other| other == at))
                .or_insert(Some(at));
        }
        len = at + 1;
    }
    let is_taken = taken(origins, len);
    let (mut claims, mut choices) = (vec![0; len], Vec::new());
    for at in (0..origins.len()).filter(|&at| origins[at].is_none()) {
        let mut candidates: Vec<usize> = new(at)
            .iter()
            .filter_map(|feature| *owners.get(feature)?)
            .filter(|&owner| !is_taken[owner])
            .collect();
        candidates.sort_unstable();
        candidates.dedup();
        candidates.iter().for_each(|&owner| claims[owner] += 1);
        choices.extend(<[usize; 1]>::try_from(candidates).ok().map(|[owner]| (at, owner)));
    }
    choices
        .into_iter()
        .filter(|&(_, owner)| claims[owner] == 1)
        .for_each(|(at, owner)| origins[at] = Some(owner));
}

/// Matches what is left by position, where as many items have gone as have come between the same
/// two neighbours, and `may_pair` allows it.
pub(super) fn by_position(
    origins: &mut Origins,
    old_len: usize,
    may_pair: impl Fn(usize, usize) -> bool,
) {
    let (is_taken, mut at) = (taken(origins, old_len), 0);
    while at < origins.len() {
        let len = origins[at..].iter().take_while(|origin| origin.is_none()).count();
        let start =
            at.checked_sub(1).and_then(|before| origins[before]).map_or(0, |origin| origin + 1);
        let gone =
            is_taken[start..].iter().take(len + 1).take_while(|&&is_taken| !is_taken).count();
        let is_between = origins.get(at + len).is_none_or(|&next| next == Some(start + gone));
        for offset in (0..len)
            .filter(|offset| gone == len && is_between && may_pair(start + offset, at + offset))
        {
            origins[at + offset] = Some(start + offset);
        }
        at += len + 1;
    }
}

pub(super) fn taken(origins: &Origins, old_len: usize) -> Vec<bool> {
    let mut taken = vec![false; old_len];
    origins.iter().flatten().for_each(|&origin| taken[origin] = true);
    taken
}

/// Whether the text of a value holds data that the type does not write back.
pub(super) fn hides(text: &Written<'_>, view: &Data) -> bool {
    match view.without_wrappers() {
        Data::Map(_, map) if text.is_object() => {
            let known: HashMap<_, _> = equal::entries(map).into_iter().collect();
            text.members.iter().any(|member| {
                known.get(member.key.as_str()).is_none_or(|value| hides(member, value))
            })
        }
        Data::Seq(_, items) if text.members.iter().any(Written::is_container) => {
            items.len() != text.members.len()
                || text.members.iter().zip(items).any(|(member, item)| hides(member, item))
        }
        Data::Seq(_, items) => items.len() < text.members.len(),
        view if text.is_container() || view.scalar().is_none() => false,
        view => {
            !Rules::EXACT.same(&text.to_data(), view)
                && equal::essence(&text.to_data()) != equal::essence(view)
        }
    }
}
