//! Finds the sites and the source of each value, by walking the values and the syntax together.

use alloc::{vec, vec::Vec};

use super::{Loaded, Outcomes, Part, Place, Site, Source};
use crate::edit::data::{Entry, key_of};
use crate::edit::equal::Fingerprinter;
use crate::edit::matching::Matches;
use crate::edit::{Editable, search};
use crate::ser::Data;
use crate::settings::Options;
use crate::syntax::{Id, Node, SyntaxTree, Tag};

impl Loaded {
    /// Fills in the sites and sources. `syntax` must be a tree of the text that was loaded.
    pub(super) fn find_sites(
        &mut self,
        language: &'static dyn Editable,
        syntax: &SyntaxTree<'_>,
        options: &Options,
    ) {
        let spreads = Outcomes::of_all(language, syntax, self, options, &Node::is_referring_spread);
        let placer = Placer { language, spreads: &spreads };

        let mut roots = Vec::new();
        for root in syntax.root().members() {
            roots.push(Site::of(root));
        }
        if roots.len() == 1 {
            placer.value(&self.value, &mut self.place, &roots, None);
            return;
        }
        for (index, place) in self.place.members_mut().iter_mut().enumerate() {
            placer.value(self.value.member(index), place, &[roots[index]], None);
        }
    }
}

struct Placer<'a> {
    language: &'static dyn Editable,
    /// What each spread gives.
    spreads: &'a Outcomes,
}

impl Placer<'_> {
    /// Places a value that `sites` write. `giver` is the reference or spread that gives whatever
    /// the sites leave out.
    fn value(&self, value: &Data, place: &mut Place, sites: &[Site<'_>], mut giver: Option<Id>) {
        for site in sites {
            place.add_site(site.id());
        }

        // Of a repeated key only the last entry counts, unless statements build up the value.
        let is_built_up = value.is_container() && self.language.reopens_objects();
        let mut counting =
            if is_built_up { sites } else { &sites[sites.len().saturating_sub(1)..] };
        for index in (0..counting.len()).rev() {
            if let Some(derivation) = counting[index].value()
                && self.language.is_derived(derivation)
            {
                // The reference overrules all that comes before it.
                place.source = Source::Derived(derivation.id);
                giver = Some(derivation.id);
                counting = &counting[index + 1..];
                break;
            }
        }
        if let (Some(giver), []) = (giver, sites) {
            place.source = Source::Given(giver);
        }

        if !self.spreads.is_empty()
            && let Some(list) = counting.last().and_then(|site| site.item_list())
            && list.members().any(Node::is_referring_spread)
        {
            place.note_spreads();
        }

        if value.member_count() == 0 {
            return;
        }
        match (value.entries(), counting) {
            (_, []) => self.members_without_sites(value, place, giver),
            (Some(entries), _) => self.entries(value, entries, place, counting, giver),
            _ if self.language.has_keyed_items() => self.keyed_items(value, place, counting, giver),
            (None, [.., site]) => self.items(value, place, *site),
        }
    }

    fn members_without_sites(&self, value: &Data, place: &mut Place, giver: Option<Id>) {
        for (index, member) in place.members_mut().iter_mut().enumerate() {
            self.value(value.member(index), member, &[], giver);
        }
    }

    fn entries(
        &self,
        value: &Data,
        entries: &[Entry],
        place: &mut Place,
        sites: &[Site<'_>],
        giver: Option<Id>,
    ) {
        let mut found = Vec::with_capacity(entries.len());
        for site in sites {
            site.collect_entries(self.language, &mut found);
        }
        let spreads = self.last_spreads(value, place, sites);

        if spreads.is_empty() && is_one_to_one(&found, entries) {
            for (index, member) in place.members_mut().iter_mut().enumerate() {
                self.value(&entries[index].1, member, &[found[index].1], giver);
            }
            return;
        }

        let mut own_sites = sites_by_entry(value, entries, place, &found);
        let list = sites.last().and_then(|site| site.entry_list());
        for (index, member) in place.members_mut().iter_mut().enumerate() {
            let spread = spreads.get(index).copied().flatten();
            if own_sites[index].is_empty()
                && spread.is_none()
                && giver.is_none()
                && let Some(row) = list.and_then(|list| row_at(list, member.span.start()))
            {
                own_sites[index].push(Site { node: row, part: Part::Opaque });
            }
            let sites = &own_sites[index];
            match spread {
                // A spread overrules an entry that comes before it.
                Some(spread) if sites.iter().all(|site| site.node.start() < spread.start()) => {
                    self.value(&entries[index].1, member, &[], Some(spread.id));
                    for site in sites {
                        member.add_site(site.id());
                    }
                }
                _ => self.value(&entries[index].1, member, sites, giver),
            }
        }
    }

    /// For each entry of an object, the last spread that gives its key. The result is empty if the
    /// object has no spreads.
    fn last_spreads<'s>(
        &self,
        value: &Data,
        place: &Place,
        sites: &[Site<'s>],
    ) -> Vec<Option<Node<'s>>> {
        let mut spreads = Vec::new();
        if !place.has_spreads() {
            return spreads;
        }
        let Some(list) = sites.last().and_then(|site| site.entry_list()) else { return spreads };
        for member in list.members() {
            let Some(given) = self.spreads.get(member) else { continue };
            spreads.resize(value.member_count(), None);
            for entry in given.entries().unwrap_or_default() {
                if let Some(index) = place.position_of_key(value, &key_of(entry)) {
                    spreads[index] = Some(member);
                }
            }
        }
        spreads
    }

    /// Places the items of a list that is written as entries.
    fn keyed_items(&self, value: &Data, place: &mut Place, sites: &[Site<'_>], giver: Option<Id>) {
        let mut found = Vec::new();
        for site in sites {
            site.collect_entries(self.language, &mut found);
        }
        let mut own_sites = vec![Vec::new(); value.member_count()];
        for &(key, site) in &found {
            if let Some(sites) = self.language.item_index(key).and_then(|at| own_sites.get_mut(at))
            {
                sites.push(site);
            }
        }
        for (index, member) in place.members_mut().iter_mut().enumerate() {
            self.value(value.member(index), member, &own_sites[index], giver);
        }
    }

    fn items(&self, value: &Data, place: &mut Place, site: Site<'_>) {
        let places = place.members_mut();
        let Some(list) = site.item_list() else {
            let operands = if site.part == Part::Arguments { site.operands() } else { Vec::new() };
            for (index, place) in places.iter_mut().enumerate() {
                let Some(&operand) = operands.get(index) else { break };
                self.value(value.member(index), place, &[Site::of(operand)], None);
            }
            return;
        };

        let mut start = 0;
        for member in list.members() {
            let given = self.spreads.get(member);
            let end = places.len().min(start + given.map_or(1, Data::member_count));
            for (offset, place) in places[start..end].iter_mut().enumerate() {
                let item = value.member(start + offset);
                match given {
                    Some(_) => self.value(item, place, &[], Some(member.id)),
                    None => self.value(item, place, &[Site::of(member)], None),
                }
            }
            start = end;
        }
    }
}

/// Whether the sites that were `found` in an object have just its keys, in their order.
fn is_one_to_one(found: &[(&str, Site<'_>)], entries: &[Entry]) -> bool {
    if found.len() != entries.len() {
        return false;
    }
    for (at, entry) in entries.iter().enumerate() {
        if found[at].0 != key_of(entry) {
            return false;
        }
    }
    true
}

/// The member of `list` that holds the byte at `at`.
fn row_at(list: Node<'_>, at: usize) -> Option<Node<'_>> {
    // Braces inside a list can add their entries to it, so the innermost list is the one to ask.
    search::ancestor(list.syntax.token_at(at), &|node| {
        node.has_parent(Tag::Object) || node.parent() == Some(list)
    })
}

/// Hands out the sites that were `found` in an object. A key that the value repeats gets one site
/// for each time, and any other key gets all of its sites.
fn sites_by_entry<'s>(
    value: &Data,
    entries: &[Entry],
    place: &Place,
    found: &[(&str, Site<'s>)],
) -> Vec<Vec<Site<'s>>> {
    let hasher = Fingerprinter::default();
    let mut keys = Vec::with_capacity(found.len());
    for (key, _) in found {
        keys.push(hasher.text(key));
    }
    let mut matches = Matches::none(entries.len(), found.len());
    matches.by_key(&hasher.keys(entries), &keys);

    let mut sites = vec![Vec::new(); entries.len()];
    for (at, &(key, site)) in found.iter().enumerate() {
        if let Some(index) = matches.origin(at).or_else(|| place.position_of_key(value, key)) {
            sites[index].push(site);
        }
    }
    sites
}
