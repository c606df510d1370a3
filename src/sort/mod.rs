//! Stable sorting that is compiled once. The library sorts with this, and not with `slice::sort`.
//!
//! The standard sort is compiled again for each type of item and each comparison, at about 7 KB of
//! code a time. Here it only ever sorts indexes, and compares them through a trait object. All that
//! is generic is the loop that swaps the items into place.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Sorts `items` by `compare`. Equal items stay in their order.
pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = plan_swaps(items.len(), &|a, b| compare(&items[a], &items[b]));
    for (position, &other) in swaps.iter().enumerate() {
        items.swap(position, other);
    }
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
fn plan_swaps(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..len).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }

    // Each item is known by its first index.
    let mut item_at: Vec<usize> = (0..len).collect();
    let mut position_of = item_at.clone();
    let mut sorted = item_at.clone();
    sorted.sort_by(|&a, &b| compare(a, b));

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
