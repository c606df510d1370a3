//! Tells whether the statements that add to a copy still work when the copy's source has changed.
//!
//! ```text
//! s -> c -> a is 1
//! t is s
//! t -> c -> b is 2     gives only a part of `t.c` if `s` loses `c`
//! t -> d is e          fails if `s` gains a `d` that is no group
//! ```

use core::mem::discriminant;

use crate::edit::Written;
use crate::edit::data::Lookup;
use crate::ser::Data;

/// Whether statements could turn `declared` into `value`. They can add members and assign to
/// variables, but cannot remove a member or give it another type.
pub(super) fn can_grow_into(declared: &Data, value: &Data) -> bool {
    if !declared.is_container() && !value.is_container() {
        let has_same_type = discriminant(declared) == discriminant(value);
        return has_same_type || declared.is_null() || value.is_null();
    }
    // A new key can turn a group into a list or back. Their members are not compared then.
    if declared.container() != value.container() {
        return declared.is_container() && value.is_container();
    }

    // Para marks an empty list with `_len is 0`, which would stay beside any items.
    if declared.is_array() && declared.member_count() == 0 {
        return value.member_count() == 0;
    }

    let entries = Lookup::of(value);
    for index in 0..declared.member_count() {
        let member = counterpart(declared, index, value, &entries);
        if !member.is_some_and(|member| can_grow_into(declared.member(index), member)) {
            return false;
        }
    }
    true
}

/// Whether the copy `old`, which gave `before` and now gives `after`, has lost a container that
/// later statements add to. Those statements alone would give only a part of it.
pub(super) fn loses_extended_container(old: Written<'_>, before: &Data, after: &Data) -> bool {
    let entries_before = Lookup::of(before);
    let entries_after = Lookup::of(after);
    for index in 0..old.member_count() {
        let member = old.member(index);
        if !member.is_container() || member.site_count() == 0 {
            continue;
        }
        let Some(copied) = counterpart(old.value, index, before, &entries_before) else { continue };
        let Some(now) = counterpart(old.value, index, after, &entries_after) else { return true };
        if loses_extended_container(member, copied, now) {
            return true;
        }
    }
    false
}

/// The member of `other` that has the same key or index as the one at `index` of `container`.
/// `entries` are those of `other`.
fn counterpart<'a>(
    container: &Data,
    index: usize,
    other: &'a Data,
    entries: &Lookup<'a>,
) -> Option<&'a Data> {
    match other.items() {
        Some(items) => items.get(index),
        None => entries.get(&container.key(index)),
    }
}

/// Whether `value` is or holds a null, whose type would be a guess if it were written out.
pub(super) fn has_null(value: &Data) -> bool {
    value.is_null() || (0..value.member_count()).any(|index| has_null(value.member(index)))
}
