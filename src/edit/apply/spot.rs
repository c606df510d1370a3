//! The place of a new member.

use alloc::string::String;

use crate::edit::patch::Anchor;
use crate::edit::{Member, Part, Site, Written};
use crate::syntax::{Node, Tag};

/// Where a new member goes, and the path that it needs before it there.
#[derive(Clone)]
pub(super) struct Spot<'s> {
    pub anchor: Anchor<'s>,
    pub prefix: String,
}

impl<'s> Spot<'s> {
    pub fn beside(site: Site<'s>, anchor: fn(Node<'s>) -> Anchor<'s>) -> Option<Self> {
        let prefix = site.prefix(if let Part::Key(step) = site.part { step } else { 0 });
        site.slot().map(|slot| Self { anchor: anchor(slot), prefix })
    }

    pub fn after(member: &Written<'s>) -> Option<Self> {
        Self::beside(*member.sites.last()?, Anchor::After)
    }

    pub fn end_of(container: &Written<'s>) -> Option<Self> {
        let site = container.site()?;
        match (site.body(), site.part) {
            _ if container.is_call
                && container
                    .members
                    .iter()
                    .any(|member| member.is_call && member.key == container.key) =>
            {
                Self::after(container)
            }
            (Some(body), _) => Some(Self { anchor: Anchor::End(body), prefix: String::new() }),
            // A further Para statement can add to a group.
            (None, Part::Key(step))
                if site.node.child(Tag::Arrow).is_some()
                    || site.node.child(Tag::Assign).is_some_and(|is| is.text() == "is") =>
            {
                Some(Self { anchor: Anchor::After(site.slot()?), prefix: site.prefix(step + 1) })
            }
            _ => None,
        }
    }

    /// Where new members go that come before all old ones.
    pub fn first(old: &Written<'s>, members: &[Member]) -> Option<Self> {
        let first = members
            .iter()
            .find_map(|member| member.written(old))
            .filter(|_| members[0].origin.is_none());
        let spread = || {
            old.spreads()
                .next()
                .map(|spread| Spot { anchor: Anchor::Before(spread), prefix: String::new() })
        };
        first
            .and_then(|first| {
                first.sites.first().map_or_else(spread, |site| Spot::beside(*site, Anchor::Before))
            })
            .or_else(|| Spot::end_of(old))
    }
}
