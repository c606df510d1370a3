//! Writing out what references, spreads and expressions give.

use alloc::vec::Vec;

use hashbrown::{HashMap, HashSet};

use super::Round;
use crate::error::Result;
use crate::tree::outline::{Edit, Link, Site};
use crate::tree::{Id, Kind};
use crate::update::layout::Member;
use crate::update::{Dialect, spell};

impl<'a, D: Dialect> Round<'a, '_, D> {
    /// Turns links into literals, which changes no data. Of nested links the outermost is enough.
    pub(super) fn literals(&self, mut links: Vec<&'a Link>) -> Result<Vec<Edit>> {
        let document = self.document;
        links.sort_by_key(|link| (link.span.start, core::cmp::Reverse(link.span.end)));
        links.dedup_by(|inner, outer| inner.span.start < outer.span.end);
        let site_of: HashMap<Id, &Site> =
            document.all_sites().iter().map(|site| (site.node, site)).collect();
        let mut current: HashMap<Id, (HashSet<Id>, HashMap<Id, &Link>)> = HashMap::new();
        let mut edits = Vec::new();
        for link in links {
            match (&link.baked, link.into) {
                (Some(baked), _) => edits.extend(baked.iter().cloned()),
                (None, None) => {
                    let member = site_of.get(&link.node).map_or(&link.span, |site| &site.span);
                    let text = spell::value::<D>(
                        &document.value(link.node),
                        &document.place(link.span.clone(), member),
                    )?;
                    edits.push(Edit::new(link.span.clone(), text));
                }
                (None, Some(container)) => {
                    let is_object = matches!(document.tree[container].kind, Kind::Object(_));
                    let (present, sources) = current.entry(container).or_insert_with(|| {
                        (
                            document.tree.children(container).iter().copied().collect(),
                            self.sources(container),
                        )
                    });
                    let gives = |id: &&Id| {
                        !is_object || (present.contains(*id) && sources[*id].span == link.span)
                    };
                    let member = |&id: &Id| Member {
                        key: is_object.then(|| document.tree.key(id).into()),
                        index: 0,
                        value: document.value(id),
                    };
                    let members: Vec<Member> = document
                        .tree
                        .children(link.node)
                        .iter()
                        .filter(gives)
                        .map(member)
                        .collect();
                    if members.is_empty() {
                        edits.extend(document.removal(&link.span));
                    } else {
                        edits.push(document.insert_over(container, &link.span, &members)?);
                        edits.extend(if link.reads.is_empty() {
                            Vec::new()
                        } else {
                            self.shadowed(container, &members)
                        });
                    }
                }
            }
        }
        Ok(edits)
    }
}
