//! Stable sorting that is compiled once. Code in the default features uses it, not `slice::sort`.
//!
//! The standard sort is compiled again for each type of item and each comparison, at about 7 KB of
//! code a time. This merge sort only ever sorts indexes, and compares them through a trait object.
//! All that is generic is the comparison and the swap.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Compares the items at two indexes.
type Compare<'a> = &'a dyn Fn(usize, usize) -> Ordering;

/// Sorts `items` by `compare`. Equal items stay in their order.
pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = plan_swaps(items.len(), &|a, b| compare(&items[a], &items[b]));
    perform_swaps(swaps, &mut |a, b| items.swap(a, b));
}

/// Sorts `items` by the key that `key_of` gives for each. Items with equal keys stay in their order.
pub(crate) fn by_key<T, K: Ord>(items: &mut [T], key_of: impl Fn(&T) -> K) {
    by(items, |a, b| key_of(a).cmp(&key_of(b)));
}

/// Returns, for each position in turn, the position to swap it with so that `len` items end up
/// sorted. If they are sorted already, the list is empty and nothing is allocated.
///
/// For `c a b` it is `[1, 2, 2]`, which leads through `a c b` to `a b c`.
#[inline(never)]
fn plan_swaps(len: usize, compare: Compare<'_>) -> Vec<usize> {
    if is_sorted(len, compare) {
        return Vec::new();
    }

    // Each item is known by its first index.
    let mut item_at: Vec<usize> = (0..len).collect();
    let mut position_of = item_at.clone();
    let mut sorted = item_at.clone();
    merge_sort(&mut sorted, &mut Vec::new(), compare);

    let mut swaps = Vec::with_capacity(len);
    for (position, &wanted) in sorted.iter().enumerate() {
        let other = position_of[wanted];
        swaps.push(other);

        // The item that stood at `position` has to be found again at its new place.
        let displaced = item_at[position];
        item_at[other] = displaced;
        position_of[displaced] = other;
    }
    swaps
}

#[inline(never)]
fn perform_swaps(swaps: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for (position, &other) in swaps.iter().enumerate() {
        swap(position, other);
    }
}

fn is_sorted(len: usize, compare: Compare<'_>) -> bool {
    for index in 1..len {
        if compare(index - 1, index).is_gt() {
            return false;
        }
    }
    true
}

/// Sorts each half of `indexes`, and merges them. `scratch` holds the first half during a merge.
fn merge_sort(indexes: &mut [usize], scratch: &mut Vec<usize>, compare: Compare<'_>) {
    if indexes.len() < 2 {
        return;
    }
    let middle = indexes.len() / 2;
    merge_sort(&mut indexes[..middle], scratch, compare);
    merge_sort(&mut indexes[middle..], scratch, compare);
    // Most lists are nearly sorted, and this check makes their sorting nearly linear.
    if compare(indexes[middle - 1], indexes[middle]).is_le() {
        return;
    }

    scratch.clear();
    scratch.extend_from_slice(&indexes[..middle]);
    let mut merged_len = 0;
    let mut second = middle;
    for &first in scratch.iter() {
        // Of two equal items, the one from the first half goes first, which makes the sort stable.
        while second < indexes.len() && compare(indexes[second], first).is_lt() {
            indexes[merged_len] = indexes[second];
            merged_len += 1;
            second += 1;
        }
        indexes[merged_len] = first;
        merged_len += 1;
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    #[test]
    fn sorting_agrees_with_the_standard_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..200 {
            // There are few keys, so that many items tie. The index shows their order.
            let mut items: Vec<(u8, usize)> = (0..len).map(|index| (rng.u8(..9), index)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);

            crate::sort::by_key(&mut items, |item| item.0);
            assert_eq!(items, expected);
        }
    }

    #[test]
    fn sorted_items_need_no_swaps() {
        let plan = |items: &[u8]| crate::sort::plan_swaps(3, &|a, b| items[a].cmp(&items[b]));
        assert_eq!(plan(b"aab"), [0_usize; 0]);
        assert_eq!(plan(b"cab"), [1, 2, 2]);
    }
}
