//! One comparison of a document with its goal, and the edits that bring it closer.

mod array;
mod literal;

use alloc::{string::String, vec, vec::Vec};
use core::cell::RefCell;
use core::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::goal::{Alignment, Effort, Entry, Goal, Keyed, strays};
use super::layout::{Anchor, Member};
use super::{Dialect, Document, Place, spell};
use crate::error::Result;
use crate::tree::outline::{Edit, Link, Read, Site};
use crate::tree::{Id, Kind};

pub(super) struct Round<'a, 'de, D: Dialect> {
    document: &'a Document<'de, D>,
    /// Changes to what is written out. They come first, since they may be all that links need.
    written: Change<'a>,
    /// Changes to what links give, each with those links.
    linked: Vec<(&'a [Link], Change<'a>)>,
    /// The links that are to become literals, by where they start.
    stale: HashMap<usize, &'a Link>,
    /// The entries that links could not read after `written`, by where their keys start.
    destroyed: HashSet<usize>,
    /// The entries in which something is still wrong.
    unsettled: HashSet<usize>,
}

#[derive(Default)]
struct Change<'a> {
    edits: Vec<Edit>,
    /// What the edits do to the alignments of arrays.
    alignments: Vec<(&'a RefCell<Option<Alignment>>, Option<Alignment>)>,
}

impl Change<'_> {
    fn commit(self) -> Vec<Edit> {
        self.alignments.into_iter().for_each(|(cell, alignment)| drop(cell.replace(alignment)));
        self.edits
    }
}

/// A node and how the document holds it.
#[derive(Clone, Copy)]
struct Spot<'a> {
    node: Id,
    /// Empty at the root.
    sites: &'a [Site],
    /// The link that it is part of. Its structure cannot change while that is there.
    link: Option<&'a Link>,
}

impl<'a, 'de, D: Dialect> Round<'a, 'de, D> {
    /// The next edits. There are none once the goal is met.
    pub fn edits(
        document: &'a Document<'de, D>,
        goal: &'a Goal,
        effort: Effort,
        patient: bool,
    ) -> Result<Vec<Edit>> {
        let (written, linked, stale) = Default::default();
        let mut round = Self {
            document,
            written,
            linked,
            stale,
            destroyed: HashSet::new(),
            unsettled: HashSet::new(),
        };
        round.visit(Spot { node: document.tree.root, sites: &[], link: None }, goal)?;

        // A copy of a Para group may be assigned to, which can depend on anything in the group.
        let is_wary = effort >= Effort::Literal && !round.written.edits.is_empty();
        let is_lost = |read: &Read| {
            round.destroyed.contains(&read.key)
                || (is_wary && read.whole && round.unsettled.contains(&read.key))
        };
        let reads_destroyed = |link: &&Link| link.reads.iter().any(is_lost);
        let endangered: Vec<&Link> = document.links().iter().filter(reads_destroyed).collect();
        if !endangered.is_empty() {
            return round.literals(endangered);
        }
        if !round.written.edits.is_empty() {
            return Ok(round.written.commit());
        }
        // A link that reads something wrong may come right with it.
        let stale_keys: HashSet<usize> =
            round.stale.values().filter_map(|link| document.key_start(link.node)).collect();
        let unsettled = core::mem::take(&mut round.unsettled);
        let waits = |link: &Link| {
            link.reads
                .iter()
                .any(|read| if read.whole { &unsettled } else { &stale_keys }.contains(&read.key))
        };
        let any_ready = round.stale.values().any(|link| !waits(link))
            || round.linked.iter().any(|(links, _)| !links.iter().any(waits));
        let ready = |link: &Link| !(patient && any_ready && waits(link));
        let stale: Vec<&Link> = round.stale.values().copied().filter(|link| ready(link)).collect();
        if !stale.is_empty() {
            return round.literals(stale);
        }
        let linked = round.linked.into_iter().filter(|(links, _)| links.iter().all(ready));
        Ok(linked.flat_map(|(_, change)| change.commit()).collect())
    }

    fn visit(&mut self, mut spot: Spot<'a>, goal: &'a Goal) -> Result<()> {
        let (document, node) = (self.document, spot.node);
        if matches!(goal, Goal::Untouched(_)) {
            return Ok(());
        }
        // Brackets inside sugar can be edited like any others.
        let is_free =
            spot.link.is_some_and(|link| link.reads.is_empty()) && document.body(node).is_some();
        let inside = Spot { link: document.link(node).or(spot.link.filter(|_| !is_free)), ..spot };
        let pending = (self.written.edits.len(), self.linked.len(), self.stale.len());
        match (goal, document.tree[node].kind) {
            _ if inside.link.is_some() && goal.is_met(document, node) => {}
            (Goal::Object(entries, allowed), Kind::Object(_)) => {
                self.object(inside, entries, allowed.as_ref())?;
            }
            (Goal::Array(items, alignment), Kind::Array(links))
                if D::ITEM_NAME.is_none() || (links.len() > 0 && !items.is_empty()) =>
            {
                self.array(inside, items, alignment)?;
            }
            _ if goal.is_met(document, node) => {}
            _ => {
                spot.link = document.link(node).or(spot.link);
                self.replace(spot, goal)?;
            }
        }
        if pending != (self.written.edits.len(), self.linked.len(), self.stale.len()) {
            self.unsettled.extend(document.key_start(node));
        }
        Ok(())
    }

    /// Has a link turned into a literal.
    fn spoil(&mut self, link: impl Into<Option<&'a Link>>) {
        self.stale.extend(link.into().map(|link| (link.span.start, link)));
    }

    fn destroy(&mut self, node: Id) {
        self.destroyed.extend(self.document.key_start(node));
    }

    fn replace(&mut self, spot: Spot<'a>, goal: &Goal) -> Result<()> {
        let (document, node, value) = (self.document, spot.node, goal.value());
        let span = document.tree[node].span.range();
        let is_scalar = !document.is_container(node)
            && value.as_array().is_none()
            && value.as_object().is_none();
        let site = spot.sites.iter().find(|site| site.span.contains(&span.start));
        if let Some(link) = spot.link {
            // The name in `$name` is written as no other string is.
            let is_literal = link.node != node
                && site.is_some_and(|site| site.key.is_empty() || site.key.end < span.start);
            if !(is_scalar && is_literal) {
                self.spoil(link);
                return Ok(());
            }
        }
        let Some(first) = spot.sites.first() else {
            let place = document.place(span.clone(), &span);
            let text = if document.is_bare(node) {
                Place { margin: "", ..place }.fit::<D>(&spell::document::<D>(&value)?)
            } else {
                spell::value::<D>(&value, &place)?
            };
            self.written.edits.push(Edit::new(span, text));
            return Ok(());
        };
        let place =
            Place { sites: spot.sites, ..document.place(span, &site.unwrap_or(first).span) };
        let (edits, retyped) = match D::replace(document, node, &value, &place)? {
            Some(replaced) => replaced,
            None => {
                let key = &document.cursor.text[first.key.clone()];
                let place = document.place(first.key.clone(), &first.span);
                let entry = spell::entry::<D>(key, &value, &place)
                    .map_err(|error| error.without_first_step())?;
                let others = spot.sites[1..].iter().flat_map(|site| document.removal(&site.span));
                (others.chain([Edit::new(first.key.start..first.span.end, entry)]).collect(), true)
            }
        };
        if let Some(copy) = spot.link.filter(|_| retyped) {
            // The variable has its type from the copy of a group.
            self.spoil(copy);
            return Ok(());
        }
        self.written.edits.extend(edits);
        if retyped || document.is_container(node) {
            self.destroy(node);
        }
        Ok(())
    }

    /// The spot of a member that is written out, or else the link that it comes from.
    fn member(
        &self,
        container: Spot<'a>,
        node: Id,
        spread: Option<&'a Link>,
    ) -> Result<Spot<'a>, Option<&'a Link>> {
        // JSPL's sugar spreads members that are written inside it.
        let parent =
            spread.filter(|link| link.reads.is_empty()).map_or(container.node, |sugar| sugar.node);
        let (sites, link) = (self.document.sites(parent, node), spread.or(container.link));
        let is_written = !sites.is_empty() && (spread.is_none() || parent != container.node);
        if is_written { Ok(Spot { node, sites, link }) } else { Err(link) }
    }

    /// The spread that each member of an object comes from.
    fn sources(&self, object: Id) -> HashMap<Id, &'a Link> {
        let tree = &self.document.tree;
        self.document
            .spreads(object)
            .iter()
            .flat_map(|link| tree.children(link.node).iter().map(move |&id| (id, link)))
            .collect()
    }

    fn object(
        &mut self,
        spot: Spot<'a>,
        entries: &'a [Entry],
        allowed: Option<&HashSet<String>>,
    ) -> Result<()> {
        let (document, object) = (self.document, spot.node);
        let keyed = Keyed::new(
            document.tree.children(object).iter().map(|&id| (document.tree.key(id), id)),
        );
        let (sources, spreads) = (self.sources(object), document.spreads(object));
        let after_spreads = spreads.last().map(|link| Anchor::from(link.span.clone()));
        let (mut added, mut overrides, mut removed) = (Vec::new(), Vec::new(), Vec::new());
        let mut neighbour: Option<Anchor> = None;
        for entry in entries {
            let member = |value| Member { key: Some(entry.key.clone()), index: 0, value };
            let Some(node) = keyed.get(&entry.key, entry.nth) else {
                if let Some(goal) = entry.goal.as_ref().filter(|_| entry.required) {
                    added.push((neighbour.clone(), member(goal.value())));
                }
                continue;
            };
            let source = sources.get(&node).copied();
            let held = self.member(spot, node, source);
            neighbour = source
                .map(|link| link.span.clone().into())
                .or(held.ok().and_then(|held| held.sites.last().map(Anchor::from)));
            match (held, &entry.goal) {
                (Ok(held), Some(goal)) => {
                    self.visit(held, goal).map_err(|error| error.in_key(&entry.key))?
                }
                (Ok(Spot { link: None, sites, .. }), None) => removed.push((node, sites)),
                (Err(_), Some(goal)) if goal.is_met(document, node) => {}
                // The override starts with the spread's value, and the next round edits it.
                (Err(Some(link)), Some(_)) if link.into.is_some() && !link.reads.is_empty() => {
                    overrides.push(member(document.value(node)))
                }
                (Ok(Spot { link, .. }) | Err(link), _) => self.spoil(link),
            }
        }
        for node in strays(document, document.tree.children(object), allowed) {
            match self.member(spot, node, sources.get(&node).copied()) {
                Ok(Spot { link: None, sites, .. }) => removed.push((node, sites)),
                Ok(Spot { link, .. }) | Err(link) => self.spoil(link),
            }
        }
        if let Some(link) = spot.link.filter(|_| !added.is_empty()) {
            self.spoil(link);
        } else if !added.is_empty() {
            let edits = self.insertions(spot, added, self.anchors(object).pop())?;
            self.written.edits.extend(edits);
        } else if !removed.is_empty() {
            // Only once nothing is added, since what goes may be the neighbour of what comes.
            removed.iter().for_each(|&(node, _)| self.destroy(node));
            let spans = removed.iter().flat_map(|(_, sites)| *sites).map(|site| site.span.clone());
            self.written.edits.extend(document.removals(spans.collect()));
        }
        if let Some(anchor) = after_spreads.filter(|_| !overrides.is_empty()) {
            let mut edits = document.insert_after(object, &anchor, &overrides)?;
            edits.extend(self.shadowed(object, &overrides));
            self.linked.push((spreads, Change { edits, alignments: Vec::new() }));
        }
        Ok(())
    }

    /// Removes entries that a spread replaces, whose keys `members` are about to write again.
    fn shadowed(&self, object: Id, members: &[Member]) -> Vec<Edit> {
        let document = self.document;
        let keys: HashSet<&str> =
            members.iter().filter_map(|member| member.key.as_deref()).collect();
        let current: HashSet<Id> = document.tree.children(object).iter().copied().collect();
        let is_shadowed = |site: &&Site| {
            !current.contains(&site.node) && keys.contains(document.tree.key(site.node))
        };
        document.removals(
            document
                .sites_in(object)
                .iter()
                .filter(is_shadowed)
                .map(|site| site.span.clone())
                .collect(),
        )
    }

    /// All that is written in a container, in the order of the text.
    fn anchors(&self, container: Id) -> Vec<Anchor> {
        let spreads = self.document.spreads(container).iter().map(|link| link.span.clone().into());
        let mut anchors: Vec<Anchor> =
            self.document.sites_in(container).iter().map(Anchor::from).chain(spreads).collect();
        anchors.sort_by_key(|anchor| anchor.span.start);
        anchors
    }

    /// Adds each member after its anchor. Those without one go after `fallback`, or else first.
    fn insertions(
        &self,
        spot: Spot<'a>,
        added: Vec<(Option<Anchor>, Member)>,
        fallback: Option<Anchor>,
    ) -> Result<Vec<Edit>> {
        let (document, container) = (self.document, spot.node);
        let mut groups: Vec<(Option<Anchor>, Vec<Member>)> = Vec::new();
        let mut places: HashMap<Option<usize>, usize> = HashMap::new();
        for (anchor, member) in added {
            let anchor = anchor.or_else(|| fallback.clone());
            let at = *places
                .entry(anchor.as_ref().map(|anchor| anchor.span.start))
                .or_insert(groups.len());
            match groups.get_mut(at) {
                Some((_, members)) => members.push(member),
                None => groups.push((anchor, vec![member])),
            }
        }
        let mut edits = Vec::new();
        for (anchor, members) in groups {
            edits.extend(match (anchor, document.body(container)) {
                (Some(anchor), _) => document.insert_after(container, &anchor, &members)?,
                (None, body) => match (self.anchors(container).first(), body) {
                    (Some(first), _) => document.insert_before(container, first, &members)?,
                    (None, Some(body)) => {
                        vec![document.insert_into(container, body, &self.extent(spot), &members)?]
                    }
                    (None, None) => return Err(super::unsettled()),
                },
            });
        }
        Ok(edits)
    }

    fn extent(&self, spot: Spot<'a>) -> Range<usize> {
        spot.sites
            .last()
            .map_or(self.document.tree[spot.node].span.range(), |site| site.span.clone())
    }
}
