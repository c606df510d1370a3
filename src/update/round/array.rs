//! Adding, removing and renumbering the items of an array.

use alloc::{vec, vec::Vec};
use core::cell::RefCell;

use super::{Change, Round, Spot};
use crate::error::Result;
use crate::tree::Id;
use crate::tree::outline::{Edit, Link};
use crate::update::Dialect;
use crate::update::align::{self, Origins};
use crate::update::goal::{Alignment, Goal};
use crate::update::layout::{Anchor, Member};

/// The spread that an item comes from, and whether it is that one's last.
type Source<'a> = Option<(&'a Link, bool)>;

/// A change to which items an array has.
#[derive(Default)]
struct Splice<'a> {
    added: Vec<(Option<Anchor>, Member)>,
    /// Where each of the present items goes, unless it is removed.
    indices: Vec<Option<usize>>,
    /// The spreads that have to be written out first.
    blocked: Vec<&'a Link>,
    alignment: Option<Alignment>,
}

impl<'a, D: Dialect> Round<'a, '_, D> {
    fn item_sources(&self, array: Id) -> Vec<Source<'a>> {
        let document = self.document;
        let mut written = document.sites_in(array).iter().peekable();
        let mut sources = Vec::new();
        for link in document.spreads(array) {
            while written.next_if(|site| site.span.start < link.span.start).is_some() {
                sources.push(None);
            }
            let len = document.tree.children(link.node).len();
            sources.extend((1..=len).map(|count| Some((link, count == len))));
        }
        sources.resize(document.tree.children(array).len(), None);
        sources
    }

    pub(super) fn array(
        &mut self,
        spot: Spot<'a>,
        goals: &'a [Goal],
        cell: &'a RefCell<Option<Alignment>>,
    ) -> Result<()> {
        let (document, sources) = (self.document, self.item_sources(spot.node));
        let (nodes, spreads) = (document.tree.children(spot.node), document.spreads(spot.node));
        let is_met = |index: usize, goal: usize| goals[goal].is_met(document, nodes[index]);
        let same_len = goals.len() == nodes.len();
        // A change to what is spread may have done all that was needed.
        if !spreads.is_empty() && same_len && (0..goals.len()).all(|index| is_met(index, index)) {
            return Ok(());
        }
        let origins = match &*cell.borrow() {
            Some(alignment) if alignment.len == nodes.len() => alignment.origins.clone(),
            _ if same_len => (0..goals.len()).map(Some).collect(),
            _ => align::by_ends(nodes.len(), goals.len(), is_met),
        };
        for (position, &origin) in origins.iter().enumerate() {
            let Some(index) = origin else { continue };
            match self.member(spot, nodes[index], sources[index].map(|(link, _)| link)) {
                Ok(item) => {
                    self.visit(item, &goals[position]).map_err(|error| error.in_index(position))?
                }
                Err(_) if is_met(index, position) => {}
                Err(link) => self.spoil(link),
            }
        }

        // Items are added in one round and removed in the next, so that any can be a neighbour.
        let adds = origins.contains(&None);
        // An item whose entry is being written anew cannot be renamed in the same round.
        let is_replaced =
            |&node: &Id| document.key_start(node).is_some_and(|key| self.destroyed.contains(&key));
        if (!adds && same_len) || (D::ITEM_NAME.is_some() && nodes.iter().any(is_replaced)) {
            return Ok(());
        }
        let splice = if adds {
            self.additions(spot.node, goals, &origins, &sources)
        } else {
            removals(&origins, &sources)
        };
        if spot.link.is_some() || !splice.blocked.is_empty() {
            spot.link
                .map_or(splice.blocked, |link| vec![link])
                .into_iter()
                .for_each(|link| self.spoil(link));
            return Ok(());
        }
        let mut edits = self.insertions(spot, splice.added, None)?;
        edits.extend(self.moves(spot.node, &splice.indices));
        let change = Change { edits, alignments: vec![(cell, splice.alignment)] };
        if spreads.is_empty() {
            self.written.edits.extend(change.edits);
            self.written.alignments.extend(change.alignments);
        } else {
            self.linked.push((spreads, change));
        }
        Ok(())
    }

    fn additions(
        &self,
        array: Id,
        goals: &[Goal],
        origins: &Origins,
        sources: &[Source<'a>],
    ) -> Splice<'a> {
        let (mut splice, mut next_origins) = (Splice::default(), Vec::new());
        let nodes = self.document.tree.children(array);
        for (position, &origin) in origins.iter().enumerate() {
            let (passed, added) = (splice.indices.len(), splice.added.len());
            if let Some(index) = origin {
                splice.indices.extend((passed..=index).map(|index| Some(index + added)));
                next_origins.push(Some(index + added));
                continue;
            }
            let anchor = passed.checked_sub(1).and_then(|index| match sources[index] {
                Some((link, is_last)) => {
                    splice.blocked.extend((!is_last).then_some(link));
                    Some(link.span.clone().into())
                }
                None => self.document.sites(array, nodes[index]).last().map(Anchor::from),
            });
            let key = D::ITEM_NAME.map(|name| name(passed + added));
            splice
                .added
                .push((anchor, Member { key, index: position, value: goals[position].value() }));
            next_origins.push(Some(passed + added));
        }
        let (passed, added) = (splice.indices.len(), splice.added.len());
        splice.indices.extend((passed..nodes.len()).map(|index| Some(index + added)));
        Splice {
            alignment: Some(Alignment { origins: next_origins, len: nodes.len() + added }),
            ..splice
        }
    }

    /// Removes the items that get no index, and renames those that get another if items have names.
    fn moves(&mut self, array: Id, indices: &[Option<usize>]) -> Vec<Edit> {
        let document = self.document;
        let (mut edits, mut gone) = (Vec::new(), Vec::new());
        for (index, (&node, &new_index)) in
            document.tree.children(array).iter().zip(indices).enumerate()
        {
            let sites = document.sites(array, node).iter();
            match (new_index, D::ITEM_NAME) {
                (None, _) => gone.extend(sites.map(|site| site.span.clone())),
                (Some(to), Some(name)) if to != index => {
                    edits.extend(sites.map(|site| Edit::new(site.key.clone(), name(to))))
                }
                _ => continue,
            }
            self.destroy(node);
        }
        edits.extend(document.removals(gone));
        edits
    }
}

fn removals<'a>(origins: &Origins, sources: &[Source<'a>]) -> Splice<'a> {
    let mut indices = vec![None; sources.len()];
    for (position, &index) in origins.iter().flatten().enumerate() {
        indices[index] = Some(position);
    }
    let gone = sources.iter().zip(&indices).filter(|(_, index)| index.is_none());
    let blocked = gone.filter_map(|(source, _)| source.map(|(link, _)| link)).collect();
    Splice { indices, blocked, ..Splice::default() }
}
