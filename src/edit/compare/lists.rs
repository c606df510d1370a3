//! Compares lists: which old item each new one is, and their order.
//!
//! A *view* is a value as the user's type writes it. The type may sort or skip items, so each item
//! of the old view is first traced to its *place*, its index in the text. A `BTreeSet` that is read
//! from `[30, 10, 20]` has the view `[10, 20, 30]`, and the places 1, 2 and 0.

use alloc::{vec, vec::Vec};

use hashbrown::{HashMap, HashSet};

use super::evidence::{self, clues, contradicts, hides};
use super::maps::Entries;
use super::moves::Pairing;
use super::{Basis, Comparer, in_doubt};
use crate::edit::change::Intent;
use crate::edit::data::Entry;
use crate::edit::equal::{Fingerprint, same};
use crate::edit::matching::{Clue, Matches, identities};
use crate::edit::{Change, Member, Written};
use crate::error::Error;
use crate::ser::{Container, Data};

/// The old items of a list, each with the item of the text that it was read from.
struct OldItems<'a> {
    text: Written<'a>,
    views: &'a [Data],
    /// For each view, the index of its item in the text.
    places: Vec<usize>,
}

impl<'a> OldItems<'a> {
    fn written(&self, at: usize) -> &'a Data {
        self.text.value.member(self.places[at])
    }

    /// Whether an item is a container with data that the type does not write back. A scalar that is
    /// replaced has nothing to pass on.
    fn holds_hidden_data(&self, at: usize) -> bool {
        self.written(at).is_container() && hides(self.written(at), &self.views[at])
    }
}

/// The matches of a list's items after each kind of rule. Each includes those before it.
struct Stages<'m> {
    equal: &'m Matches,
    /// With the items that have the same name, or most of their clues in common.
    similar: &'m Matches,
    /// With the items that have the same position.
    all: &'m Matches,
}

/// Whether the order of a list's new view is to be saved.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    /// All items take the order of the new view.
    Saved,
    /// The old items keep the text's order, and new ones come last.
    OfSet,
    /// The old items keep the text's order, and each new one follows its neighbour in the view.
    OfText,
}

/// Members that stay together when a list is put in order. They are written in the order of the
/// fields.
#[derive(Clone, Default)]
struct Run {
    /// An item of the text that the new view still has.
    kept: Option<Member>,
    /// The items that the type has not read, from `kept` up to the next kept item of the text.
    skipped: Vec<Member>,
    /// The new items, from `kept` up to the next kept item of the new view.
    added: Vec<Member>,
}

impl Run {
    /// The index of the run at the start of a list, which has no `kept` item.
    const FIRST: usize = 0;

    /// The index of the run of the text's item at `place`. That run is empty if the item was
    /// removed or skipped.
    fn index_of(place: usize) -> usize {
        place + 1
    }

    /// Appends the members of the run to `list`, and leaves the run empty.
    fn move_to(&mut self, list: &mut Vec<Member>) {
        if let Some(kept) = self.kept.take() {
            list.push(kept);
        }
        list.append(&mut self.skipped);
        list.append(&mut self.added);
    }
}

impl<'a> Comparer<'a> {
    pub(super) fn items(
        &mut self,
        text: Written<'a>,
        container: Container,
        old_view: &'a Data,
        new: &'a Data,
    ) -> Vec<Member> {
        if self.is_from_another_layer(text, old_view) {
            self.refuse(list_from_another_layer(), None);
            return Vec::new();
        }
        let views = old_view.items().unwrap_or_default();
        let new = new.items().unwrap_or_default();
        let is_tuple = container == Container::Tuple && views.len() == text.member_count();
        let places = if is_tuple {
            Some((0..views.len()).collect())
        } else {
            self.places(text, container, views)
        };
        let Some(places) = places else {
            self.refuse(in_doubt(), None);
            return Vec::new();
        };

        let old = OldItems { text, views, places };
        let matches = self.match_items(&old, new, is_tuple);
        let dates = self.date_fields(text, old_view, &matches);
        let mut members = Vec::with_capacity(new.len());

        for (index, item) in new.iter().enumerate() {
            let Some(at) = matches.origin(index) else {
                members.push(Member::new_item(self.new_member(item, &dates)));
                continue;
            };
            members.push(self.member(text, old.places[at], &views[at], item));
        }

        let order = match container {
            Container::Set => Order::OfSet,
            // A type that sorts its items has another order than the text without any change.
            _ if matches.keeps_order() && !old.places.is_sorted() => Order::OfText,
            _ => Order::Saved,
        };
        self.arrange(text, &old.places, members, order)
    }

    /// Whether the old view of a list is not what this text has, since another source overrides it.
    pub(super) fn is_from_another_layer(&self, text: Written<'a>, old: &Data) -> bool {
        matches!(self.basis, Basis::Layers) && contradicts(text.value, old)
    }

    /// Decides which old item each new one is.
    ///
    /// Each step pairs only what those before it have left: equal items, items with the same name,
    /// items that share most of their *clues* (the strings and numbers in them), and at last items
    /// in the same position.
    fn match_items(&mut self, old: &OldItems<'a>, new: &'a [Data], is_tuple: bool) -> Matches {
        // An array of a fixed length is a tuple too, so only one of numbers is taken for fields, as
        // those of a point are. A list that is set has no type to say that.
        if is_tuple && !matches!(self.basis, Basis::Text) && old.views.iter().all(is_number) {
            return Matches::in_order(old.views.len(), new.len());
        }

        let old_keys = self.fingerprints(old.views);
        let mut matches = Matches::of_equal(&old_keys, &self.fingerprints(new));
        let equal = matches.clone();
        if !matches.has_unmatched_old() {
            let stages = Stages { equal: &equal, similar: &equal, all: &equal };
            self.note_unequal(old, new, &[], &stages);
            return matches;
        }
        self.check_twins(old, &old_keys, &matches);

        let mut old_clues = Vec::with_capacity(old.views.len());
        for (at, view) in old.views.iter().enumerate() {
            old_clues.push(clues(&self.hasher, view, Some(old.written(at))));
            if self.moves.has_left(view) {
                matches.set_aside(at);
            }
        }
        let names = identities(&old_clues);
        let new_clues = |at: usize| {
            if self.moves.has_come(&new[at]) {
                Vec::new()
            } else {
                clues(&self.hasher, &new[at], None)
            }
        };
        matches.by_identity(&names, &new_clues);
        matches.by_majority(&old_clues, &new_clues);

        let similar = matches.clone();
        matches.by_position(&|from, to| {
            // Standing in an item's place is not enough to inherit its secrets.
            let has_same_clues = || {
                let seen = clues(&self.hasher, &old.views[from], None);
                !seen.is_empty() && evidence::sum(&seen) == evidence::sum(&new_clues(to))
            };
            !self.moves.has_come(&new[to])
                && (is_tuple || !old.holds_hidden_data(from) || has_same_clues())
        });
        let stages = Stages { equal: &equal, similar: &similar, all: &matches };
        self.note_unequal(old, new, &names, &stages);
        matches
    }

    fn fingerprints(&self, items: &[Data]) -> Vec<Fingerprint> {
        let mut keys = Vec::with_capacity(items.len());
        for item in items {
            keys.push(self.hasher.value(item));
        }
        keys
    }

    /// Refuses if one of several equal items has gone or changed, and their texts differ. The views
    /// cannot tell which one it was.
    fn check_twins(&mut self, old: &OldItems<'a>, keys: &[Fingerprint], matches: &Matches) {
        let mut unmatched = HashSet::new();
        for (at, &key) in keys.iter().enumerate() {
            if !matches.is_taken(at) && old.written(at).is_container() {
                unmatched.insert(key);
            }
        }
        // For each key that has an unmatched item, the last item with that key that is matched.
        let mut twins = HashMap::<Fingerprint, usize>::new();
        for (at, &key) in keys.iter().enumerate() {
            if matches.is_taken(at) && unmatched.contains(&key) {
                twins.insert(key, at);
            }
        }
        for (at, key) in keys.iter().enumerate() {
            if twins.get(key).is_some_and(|&twin| !same(old.written(twin), old.written(at))) {
                return self.refuse(in_doubt(), Some(old.places[at]));
            }
        }
    }

    /// Notes the items that have no equal here, since they may have one in another container.
    /// Refuses if an old item with hidden data is left over while a new item could be it.
    fn note_unequal(
        &mut self,
        old: &OldItems<'a>,
        new: &'a [Data],
        names: &[Clue],
        stages: &Stages<'_>,
    ) {
        let Stages { equal, similar, all } = stages;
        let mut has_new_item = false;
        for (at, item) in new.iter().enumerate() {
            match all.origin(at) {
                _ if equal.origin(at).is_some() || self.moves.has_come(item) => {}
                Some(origin) if similar.origin(at).is_some() => {
                    let view = &old.views[origin];
                    self.note_departure(old.places[origin], view, None, Pairing::Similar(item));
                    self.note_arrival(item, Pairing::Similar(view));
                }
                Some(origin) => {
                    let view = &old.views[origin];
                    self.note_departure(
                        old.places[origin],
                        view,
                        names.get(origin),
                        Pairing::Position,
                    );
                    self.note_arrival(item, Pairing::Position);
                }
                None => {
                    has_new_item = true;
                    self.note_arrival(item, Pairing::None);
                }
            }
        }

        for at in all.unmatched_old() {
            if has_new_item && old.holds_hidden_data(at) {
                self.refuse(in_doubt(), Some(old.places[at]));
            }
            self.note_departure(old.places[at], &old.views[at], names.get(at), Pairing::None);
        }
    }

    /// For each item of a view, the index of the text's item that it was read from. The type may
    /// have sorted them or skipped some. Returns `None` if that cannot be told.
    pub(super) fn places(
        &self,
        text: Written<'a>,
        container: Container,
        views: &[Data],
    ) -> Option<Vec<usize>> {
        let items = text.value.items()?;
        if evidence::agrees_in_order(items, views) {
            return Some((0..views.len()).collect());
        }

        // An item and its view can differ in form, so they are recognized by their scalars: first
        // by all of them together, then by one that no other item has.
        let (written, written_keys) = self.scalars_of_each(items);
        let (seen, seen_keys) = self.scalars_of_each(views);
        let mut matches = Matches::of_equal(&written_keys, &seen_keys);
        matches.by_private_clue(&written, &|at| seen[at].clone());

        if views.len() == items.len() && container != Container::Set && !matches.has_moves() {
            return Some((0..views.len()).collect());
        }
        matches.by_position(&|_, _| true);

        let mut places = Vec::with_capacity(views.len());
        for at in 0..views.len() {
            places.push(matches.origin(at)?);
        }
        Some(places)
    }

    /// For each value, its scalars and one fingerprint of them all.
    fn scalars_of_each(&self, values: &[Data]) -> (Vec<Vec<Clue>>, Vec<Fingerprint>) {
        let mut all = Vec::with_capacity(values.len());
        let mut sums = Vec::with_capacity(values.len());
        for value in values {
            let scalars = evidence::scalars(&self.hasher, value);
            sums.push(evidence::sum(&scalars));
            all.push(scalars);
        }
        (all, sums)
    }

    /// Compares a map that the text has as `[key, value]` pairs.
    pub(super) fn pairs(
        &mut self,
        text: Written<'a>,
        container: Container,
        old: &'a Data,
        new: &'a Data,
    ) -> Vec<Member> {
        let old = old.entries().unwrap_or_default();
        let new = new.entries().unwrap_or_default();
        let Some(places) = self.places_of_pairs(text, old) else {
            self.refuse(in_doubt(), None);
            return Vec::new();
        };
        let mut written = Vec::with_capacity(places.len());
        for &place in &places {
            written.push(Some(text.value.member(place).member(1)));
        }
        let (matches, doubtful) =
            self.match_entries(Entries { container, old, written: &written, new });
        if let Some(at) = doubtful {
            self.refuse(in_doubt(), Some(places[at]));
        }

        let mut members = Vec::with_capacity(new.len());
        for (index, entry) in new.iter().enumerate() {
            let member = match matches.origin(index) {
                Some(at) => self.pair(text, places[at], &old[at], entry),
                None => Member::new_item(Change::set(as_pair(entry))),
            };
            members.push(member);
        }
        let is_ordered = container == Container::Map && places.is_sorted();
        self.arrange(text, &places, members, if is_ordered { Order::Saved } else { Order::OfSet })
    }

    /// Compares the `[key, value]` pair at `place` in `list`.
    fn pair(&mut self, list: Written<'a>, place: usize, old: &'a Entry, new: &'a Entry) -> Member {
        let pair = list.member(place);
        self.indices.push(place);
        let key = self.member(pair, 0, &old.0, &new.0);
        let value = self.member(pair, 1, &old.1, &new.1);
        self.indices.pop();
        Member::old(place, Change::Members(vec![key, value], Intent::Exact))
    }

    /// For each entry of a view, the index of the pair that it was read from.
    fn places_of_pairs(&self, text: Written<'a>, entries: &[Entry]) -> Option<Vec<usize>> {
        // Of a repeated key, a map has seen only the last pair.
        let mut by_key = HashMap::<Fingerprint, usize>::new();
        for (at, pair) in text.value.items()?.iter().enumerate() {
            let [key, _] = pair.items()? else { return None };
            by_key.insert(evidence::sum(&evidence::scalars(&self.hasher, key)), at);
        }
        let mut places = Vec::with_capacity(entries.len());
        let mut is_taken = vec![false; text.member_count()];
        for (key, _) in entries {
            match by_key.get(&evidence::sum(&evidence::scalars(&self.hasher, key))) {
                Some(&place) if !is_taken[place] => {
                    is_taken[place] = true;
                    places.push(place);
                }
                _ => break,
            }
        }
        if places.len() == entries.len() {
            return Some(places);
        }

        // The type has changed some key, so the values have to help.
        let mut pairs = Vec::with_capacity(entries.len());
        for entry in entries {
            pairs.push(as_pair(entry));
        }
        self.places(text, Container::Set, &pairs)
    }

    /// Puts the members of a list in their final order, and puts back the items of the text that
    /// the type has skipped. `members` are in the order of the new view, and `read_places` are the
    /// indices of the items that the type has read.
    ///
    /// Suppose that the text is `[a, x, b, y, c]`, and the type skips `x` and `y`. The new view is
    /// `[c, n, a, m]`, so `b` is removed, and `n` and `m` are new. Each item that is kept starts a
    /// [`Run`], shown here in parentheses:
    ///
    /// | `order` | Result |
    /// | --- | --- |
    /// | [`Order::Saved`] | `(c n) (a x y m)` |
    /// | [`Order::OfText`] | `(a x y m) (c n)` |
    /// | [`Order::OfSet`] | `(a x y) (c) n m` |
    fn arrange(
        &self,
        text: Written<'a>,
        read_places: &[usize],
        members: Vec<Member>,
        order: Order,
    ) -> Vec<Member> {
        let has_skipped_items = read_places.len() != text.member_count();
        if order == Order::Saved && !has_skipped_items {
            return members;
        }

        // There is a run for each item of the text, and one before them all.
        let mut runs = vec![Run::default(); text.member_count() + 1];
        let mut runs_in_view_order = vec![Run::FIRST];
        let mut added_at_end = Vec::new();
        let mut current_run = Run::FIRST;
        for member in members {
            match member.origin() {
                Some(place) => {
                    current_run = Run::index_of(place);
                    runs_in_view_order.push(current_run);
                    debug_assert!(runs[current_run].kept.is_none(), "an item is matched only once");
                    runs[current_run].kept = Some(member);
                }
                None if order == Order::OfSet => added_at_end.push(member),
                None => runs[current_run].added.push(member),
            }
        }
        self.add_skipped_items(text, read_places, order, &mut runs);

        let mut arranged = Vec::new();
        if order == Order::Saved {
            for index in runs_in_view_order {
                runs[index].move_to(&mut arranged);
            }
        } else {
            for run in &mut runs {
                run.move_to(&mut arranged);
            }
        }
        arranged.append(&mut added_at_end);
        arranged
    }

    /// Adds each item of the text that the type has not read to the run of the nearest kept item
    /// before it. `runs` must have their `kept` items already.
    fn add_skipped_items(
        &self,
        text: Written<'a>,
        read_places: &[usize],
        order: Order,
        runs: &mut [Run],
    ) {
        let fingerprint = |place: usize| self.hasher.value(text.value.member(place));

        // A set reads only one `1` of `[1, 2, 1]`, so the other looks skipped. If `1` is removed,
        // both have to go, or the set would have it again when it is next loaded.
        let mut removed_from_set = HashSet::new();
        let mut is_read = vec![false; text.member_count()];
        for &place in read_places {
            is_read[place] = true;
            if order == Order::OfSet && runs[Run::index_of(place)].kept.is_none() {
                removed_from_set.insert(fingerprint(place));
            }
        }

        let mut current_run = Run::FIRST;
        for (place, &is_read) in is_read.iter().enumerate() {
            if runs[Run::index_of(place)].kept.is_some() {
                current_run = Run::index_of(place);
            } else if !is_read && !removed_from_set.contains(&fingerprint(place)) {
                runs[current_run].skipped.push(Member::old(place, Change::Follow));
            }
        }
    }
}

fn is_number(view: &Data) -> bool {
    matches!(view.without_wrappers(), Data::Number(_) | Data::F32(_))
}

fn as_pair((key, value): &Entry) -> Data {
    Data::Seq(Container::Tuple, vec![key.clone(), value.clone()])
}

/// The refusal for a changed list that `update_changes` does not find in its text.
pub(super) fn list_from_another_layer() -> Error {
    Error::unsupported("this list has changed, but the text does not have it as it was before")
        .with_hint(
            "save the change where the list comes from, or set the whole list with a `Document`",
        )
}
