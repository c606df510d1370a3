//! Which item of a changed sequence was which before, so that comments stay with their items.

use alloc::{collections::VecDeque, string::String, string::ToString, vec, vec::Vec};

use hashbrown::HashMap;

use super::compare::same;
use crate::Value;

/// Up to this many changed items on either side are compared each with each.
const FEW: usize = 48;

/// For each new item, the index of the old one that it continues. The indices ascend.
pub(super) type Origins = Vec<Option<usize>>;

pub(super) fn align(old: &[Value], new: &[Value]) -> Origins {
    let equal = |before: usize, after: usize| same(&old[before], &new[after]);
    around_common_ends(old.len(), new.len(), equal, |start, old_end, new_end| {
        let (old, new) = (&old[start..old_end], &new[start..new_end]);
        if old.len().max(new.len()) <= FEW {
            by_likeness(old, new)
        } else {
            by_equal_items(old, new)
        }
    })
}

/// Matches equal items at both ends, and those between them by position.
pub(super) fn by_ends(
    old_len: usize,
    new_len: usize,
    equal: impl Fn(usize, usize) -> bool,
) -> Origins {
    around_common_ends(old_len, new_len, equal, |start, old_end, new_end| {
        (0..new_end - start).map(|index| (start + index < old_end).then_some(index)).collect()
    })
}

fn around_common_ends(
    old_len: usize,
    new_len: usize,
    equal: impl Fn(usize, usize) -> bool,
    middle: impl FnOnce(usize, usize, usize) -> Origins,
) -> Origins {
    let shorter = old_len.min(new_len);
    let head = (0..shorter).take_while(|&index| equal(index, index)).count();
    let tail =
        (1..=shorter - head).take_while(|&back| equal(old_len - back, new_len - back)).count();
    let middle =
        middle(head, old_len - tail, new_len - tail).into_iter().map(|origin| Some(head + origin?));
    (0..head).map(Some).chain(middle).chain((old_len - tail..old_len).map(Some)).collect()
}

/// The matching with the greatest sum of likenesses.
fn by_likeness(old: &[Value], new: &[Value]) -> Origins {
    let mut best = vec![vec![0; new.len() + 1]; old.len() + 1];
    for before in (0..old.len()).rev() {
        for after in (0..new.len()).rev() {
            let matched = likeness(&old[before], &new[after]) + best[before + 1][after + 1];
            best[before][after] = matched.max(best[before + 1][after]).max(best[before][after + 1]);
        }
    }
    let (mut origins, mut before) = (Vec::new(), 0);
    while origins.len() < new.len() {
        let after = origins.len();
        if before < old.len()
            && best[before][after]
                == likeness(&old[before], &new[after]) + best[before + 1][after + 1]
        {
            origins.push(Some(before));
            before += 1;
        } else if before < old.len() && best[before][after] == best[before + 1][after] {
            before += 1;
        } else {
            origins.push(None);
        }
    }
    origins
}

fn likeness(old: &Value, new: &Value) -> usize {
    const EQUAL: usize = 1000;
    match (old, new) {
        _ if same(old, new) => EQUAL,
        (Value::Object(old), Value::Object(new)) => {
            let kept = old
                .iter()
                .filter(|(key, value)| new.get(key).is_some_and(|other| same(value, other)));
            1 + kept.count() * EQUAL / 2 / old.len().max(1)
        }
        _ => 1,
    }
}

/// Matches equal items in one pass, and those between them by position.
fn by_equal_items(old: &[Value], new: &[Value]) -> Origins {
    let mut places: HashMap<String, VecDeque<usize>> = HashMap::new();
    for (index, item) in old.iter().enumerate() {
        places.entry(item.to_string()).or_default().push_back(index);
    }
    let mut origins = Vec::new();
    let mut next = 0;
    for (after, item) in new.iter().enumerate() {
        let place = places.get_mut(&item.to_string()).and_then(|places| {
            places.drain(..places.partition_point(|&place| place < next));
            // A match far ahead would give up more items than the sequence has lost.
            let room = (old.len() - next).saturating_sub(new.len() - after) + FEW;
            places.front().copied().filter(|&place| place - next <= room)
        });
        next = place.map_or(next, |place| place + 1);
        origins.push(place);
    }
    let mut limit = old.len();
    let mut limits: Vec<usize> = origins
        .iter()
        .rev()
        .map(|origin| {
            limit = origin.unwrap_or(limit);
            limit
        })
        .collect();
    next = 0;
    for origin in &mut origins {
        let limit = limits.pop().unwrap_or(0);
        *origin = origin.or((next < limit).then_some(next));
        next = origin.map_or(next, |index| index + 1);
    }
    origins
}
