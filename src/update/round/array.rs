//! Adding, removing and renumbering the items of an array.

use alloc::{vec, vec::Vec};
use core::cell::RefCell;

use super::{Change, Round, Spot};
use crate::error::Result;
use crate::tree::Id;
use crate::tree::outline::{Edit, Link};
use crate::update::goal::{Alignment, Goal};
use crate::update::layout::{Anchor, Member};
use crate::update::{Dialect, align};

impl<'a, D: Dialect> Round<'a, '_, D> {
    /// For each item of an array, the spread that it comes from and whether it is that one's last.
    fn item_sources(&self, array: Id) -> Vec<Option<(&'a Link, bool)>> {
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
        let (document, array) = (self.document, spot.node);
        let (nodes, spreads, sources) =
            (document.tree.children(array), document.spreads(array), self.item_sources(array));
        let is_met = |index: usize, goal: usize| goals[goal].is_met(document, nodes[index]);
        let origins = match &*cell.borrow() {
            _ if !spreads.is_empty()
                && goals.len() == nodes.len()
                && (0..goals.len()).all(|index| is_met(index, index)) =>
            {
                return Ok(());
            }
            Some(alignment) if alignment.len == nodes.len() => alignment.origins.clone(),
            _ if goals.len() == nodes.len() => (0..goals.len()).map(Some).collect(),
            _ => align::by_ends(nodes.len(), goals.len(), is_met),
        };
        let held = |round: &Self, index: usize| {
            round.member(spot, nodes[index], sources[index].map(|(link, _)| link))
        };
        let mut kept = vec![false; nodes.len()];
        for (goal, (position, &origin)) in goals.iter().zip(origins.iter().enumerate()) {
            let Some(index) = origin else { continue };
            kept[index] = true;
            match held(self, index) {
                Ok(item) => self.visit(item, goal).map_err(|error| error.in_index(position))?,
                Err(_) if goal.is_met(document, nodes[index]) => {}
                Err(link) => link.into_iter().for_each(|link| self.spoil(link)),
            }
        }
        if origins.len() == nodes.len() && kept.iter().all(|&kept| kept) {
            return Ok(());
        }
        if let Some(link) = spot.link {
            self.spoil(link);
            return Ok(());
        }
        // Items are added in one round and removed in the next. `indices` is where each item goes.
        let adds = origins.contains(&None);
        let (mut added, mut indices, mut next_origins) = (Vec::new(), Vec::new(), Vec::new());
        let mut blocked = Vec::new();
        for (position, (goal, &origin)) in goals.iter().zip(&origins).enumerate() {
            let upto = origin.map_or(indices.len(), |index| index + 1);
            indices.extend(
                (indices.len()..upto)
                    .map(|index| if adds { index + added.len() } else { position }),
            );
            let at = indices.len() + added.len();
            next_origins.push(Some(at - usize::from(origin.is_some())));
            if origin.is_none() {
                let anchor = indices.len().checked_sub(1).map(|index| match sources[index] {
                    Some((link, is_last)) => {
                        blocked.extend((!is_last).then_some(link));
                        link.span.clone().into()
                    }
                    None => document
                        .sites(array, nodes[index])
                        .last()
                        .map_or(Anchor::from(0..0), Anchor::from),
                });
                added.push((
                    anchor,
                    Member {
                        key: D::ITEM_NAME.map(|name| name(at)),
                        index: position,
                        value: goal.value(),
                    },
                ));
            }
        }
        indices.extend((indices.len()..nodes.len()).map(|index| index + added.len()));
        let gone: Vec<usize> = (0..nodes.len()).filter(|&index| !kept[index] && !adds).collect();
        blocked.extend(gone.iter().filter_map(|&index| sources[index]).map(|(link, _)| link));
        if !blocked.is_empty() {
            blocked.into_iter().for_each(|link| self.spoil(link));
            return Ok(());
        }

        let alignment =
            adds.then(|| Alignment { origins: next_origins, len: nodes.len() + added.len() });
        let mut edits = self.insertions(spot, added, None)?;
        let sites = |index: usize| document.sites(array, nodes[index]);
        edits.extend(document.removals(
            gone.iter().flat_map(|&index| sites(index)).map(|site| site.span.clone()).collect(),
        ));
        if let Some(name) = D::ITEM_NAME {
            let moved =
                (0..nodes.len()).filter(|&index| (adds || kept[index]) && indices[index] != index);
            for index in moved {
                edits.extend(
                    sites(index)
                        .iter()
                        .map(|site| Edit::new(site.key.clone(), name(indices[index]))),
                );
                self.destroy(nodes[index]);
            }
            gone.iter().for_each(|&index| self.destroy(nodes[index]));
        }
        let change = if spreads.is_empty() {
            &mut self.written
        } else {
            self.linked.push((spreads, Change::default()));
            let last = self.linked.len() - 1;
            &mut self.linked[last].1
        };
        change.edits.extend(edits);
        change.alignments.push((cell, alignment));
        Ok(())
    }
}
