//! One value of a text, as a handle from which its members and its syntax can be reached.

use alloc::vec::Vec;
use core::ops::Range;

use super::site::SiteId;
use super::{Place, Role, Site, Source};
use crate::error::Segment;
use crate::ser::Data;
use crate::syntax::{Id, Node, SyntaxTree};

/// A value of a [`Loaded`](super::Loaded) text, together with the text's syntax tree.
#[derive(Clone, Copy)]
pub(crate) struct Written<'s> {
    /// The value's key. It is empty for an item and for the root.
    pub key: &'s str,
    pub value: &'s Data,
    pub(super) place: &'s Place,
    pub syntax: &'s SyntaxTree<'s>,
}

impl<'s> Written<'s> {
    pub fn is_object(self) -> bool {
        self.value.is_object()
    }

    pub fn is_container(self) -> bool {
        self.value.is_container()
    }

    pub fn member_count(self) -> usize {
        self.value.member_count()
    }

    /// The member at `index`, which must be below the number of members.
    pub fn member(self, index: usize) -> Self {
        let key = match self.value.entries().map(|entries| &entries[index].0) {
            Some(Data::Str(key)) => key,
            _ => "",
        };
        Self { key, value: self.value.member(index), place: &self.place.members()[index], ..self }
    }

    pub fn members(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        (0..self.member_count()).map(move |index| self.member(index))
    }

    /// The value that the indices of nested members lead to.
    pub fn descend(mut self, indices: &[usize]) -> Self {
        for &index in indices {
            self = self.member(index);
        }
        self
    }

    /// The path to the value that the indices of nested members lead to.
    pub fn path_to(mut self, indices: &[usize]) -> Vec<Segment> {
        let mut path = Vec::with_capacity(indices.len());
        for &index in indices {
            path.push(self.value.segment(index));
            self = self.member(index);
        }
        path
    }

    /// The index of the last entry with `key`.
    pub fn position_of_key(self, key: &str) -> Option<usize> {
        self.place.position_of_key(self.value, key)
    }

    /// The index of the member that one step of a path leads to.
    pub fn position(self, segment: &Segment) -> Option<usize> {
        self.place.position(self.value, segment)
    }

    /// Where the value is spelled out. Inside what a reference or spread gives, that is elsewhere.
    pub fn span(self) -> Range<usize> {
        self.place.span.range()
    }

    pub fn role(self) -> Role {
        self.place.role()
    }

    fn node(self, id: Id) -> Node<'s> {
        Node { syntax: self.syntax, id }
    }

    fn site_from(self, id: SiteId) -> Site<'s> {
        Site { node: self.node(id.node), part: id.part }
    }

    /// All that writes the value at this path, in the order of the text.
    pub fn sites(self) -> impl DoubleEndedIterator<Item = Site<'s>> + ExactSizeIterator {
        self.place.sites().iter().map(move |&id| self.site_from(id))
    }

    pub fn any_site(self, is_wanted: &dyn Fn(Site<'s>) -> bool) -> bool {
        for site in self.sites() {
            if is_wanted(site) {
                return true;
            }
        }
        false
    }

    /// The rows that write the value. A site that is not a member of a list has none.
    pub fn slots(self) -> Vec<Node<'s>> {
        let mut slots = Vec::new();
        for site in self.sites() {
            if let Some(slot) = site.slot() {
                slots.push(slot);
            }
        }
        slots
    }

    /// Whether the value has no text of its own and comes from no other value, as is the case for
    /// the one entry that `$name` stands for in LES.
    pub fn is_implied(self) -> bool {
        self.site_count() == 0 && self.giver().is_none()
    }

    pub fn site_count(self) -> usize {
        self.place.sites().len()
    }

    pub fn first_site(self) -> Option<Site<'s>> {
        self.sites().next()
    }

    /// The site that has the last word. There is none if a spread overrules the value's own entry.
    pub fn site(self) -> Option<Site<'s>> {
        match self.place.source {
            Source::Given(_) => None,
            _ => self.sites().next_back(),
        }
    }

    /// The site whose comments are about this value. A statement that only passes through it on the
    /// way to a member is the last choice.
    pub fn commented_site(self) -> Option<Site<'s>> {
        let mut commented = self.site()?;
        for site in self.sites() {
            if site.value().is_some() {
                commented = site;
            }
        }
        Some(commented)
    }

    /// A number that no other value of the text has, or `None` if the value has no site.
    pub fn id(self) -> Option<u64> {
        self.place.id()
    }

    /// The reference or calculation that the value's own entry or item holds.
    pub fn derivation(self) -> Option<Node<'s>> {
        match self.place.source {
            Source::Derived(id) => Some(self.node(id)),
            _ => None,
        }
    }

    /// The spread that gives the value, or the reference that gives a container around it.
    pub fn giver(self) -> Option<Node<'s>> {
        match self.place.source {
            Source::Given(id) => Some(self.node(id)),
            _ => None,
        }
    }

    /// Whether the value could change although its text stays, or holds one that could.
    pub fn has_derivation(self) -> bool {
        self.place.has_derivation()
    }

    /// The list of the last site, to which members can be added.
    pub fn member_list(self) -> Option<Node<'s>> {
        let site = self.site()?;
        match self.value {
            Data::Map(..) => site.entry_list(),
            Data::Seq(..) if self.role() != Role::Calls => site.item_list(),
            _ => None,
        }
    }

    /// The spreads that give the container members of other values.
    pub fn spreads(self) -> Vec<Node<'s>> {
        let mut spreads = Vec::new();
        if self.place.has_spreads()
            && let Some(list) = self.member_list()
        {
            for member in list.members() {
                if member.is_referring_spread() {
                    spreads.push(member);
                }
            }
        }
        spreads
    }

    /// The indices that lead to the innermost value whose entry or item holds the byte at `at`.
    #[cfg(feature = "cli")]
    pub fn indices_at(mut self, at: usize) -> Vec<usize> {
        let holds = |site: Site<'_>| {
            let start = site.key().unwrap_or(site.node).start();
            (start..site.node.end()).contains(&at)
        };
        let mut indices = Vec::new();
        while let Some(index) = self.members().position(|member| member.any_site(&holds)) {
            indices.push(index);
            self = self.member(index);
        }
        indices
    }
}
