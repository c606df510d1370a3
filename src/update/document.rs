//! A parsed text with its outline, indexed by node.

use alloc::vec::Vec;
use core::ops::Range;

use super::Dialect;
use crate::error::Result;
use crate::scan::Cursor;
use crate::scan::number::{self, Num, Packed};
use crate::tree::outline::{Link, Outline, Site};
use crate::tree::{Id, Kind, Tree};
use crate::{Map, Number, Value};

pub(crate) struct Document<'de, D: Dialect> {
    pub tree: Tree<'de>,
    pub notes: D::Notes,
    pub cursor: Cursor<'de>,
    /// Sites by parent and node, bodies by node, and links by the node that they give members or
    /// a value to. Those of one node are in the order of the text.
    outline: Outline,
    /// One level of the text's own indentation.
    pub(super) unit: Option<&'de str>,
}

impl<'de, D: Dialect> Document<'de, D> {
    pub(super) fn parse(text: &'de str) -> Result<Self> {
        let (mut tree, notes) = D::outline(text)?;
        let mut outline = tree.outline.take().unwrap_or_default();
        outline.sites.sort_unstable_by_key(|site| (site.parent, site.node, site.span.start));
        outline.bodies.sort_unstable_by_key(|body| (body.node, body.inner.start));
        outline.links.sort_unstable_by_key(|link| {
            (link.into.is_some(), link.into.unwrap_or(link.node), link.span.start)
        });
        let mut document = Self { tree, notes, cursor: Cursor::new(text), outline, unit: None };
        let margins =
            document.outline.sites.iter().filter_map(|site| document.own_margin(site.span.start));
        // The entries of a root without brackets are at level 0, however far they are indented.
        let is_bare = document.is_bare(document.tree.root);
        let base = margins.clone().map(str::len).min().filter(|_| is_bare).unwrap_or(0);
        document.unit = margins
            .map(|margin| &margin[base..])
            .filter(|unit| !unit.is_empty())
            .min_by_key(|unit| unit.len());
        Ok(document)
    }

    pub(super) fn all_sites(&self) -> &[Site] {
        &self.outline.sites
    }

    /// Where members of `parent` are written, even those that a later spread replaces.
    pub(super) fn sites_in(&self, parent: Id) -> &[Site] {
        run(&self.outline.sites, parent, |site| site.parent)
    }

    /// Where `parent` writes its member `node`. A member that it gets from elsewhere has no sites.
    pub fn sites(&self, parent: Id, node: Id) -> &[Site] {
        run(self.sites_in(parent), node, |site| site.node)
    }

    pub(super) fn body(&self, node: Id) -> Option<Range<usize>> {
        run(&self.outline.bodies, node, |body| body.node).last().map(|body| body.inner.clone())
    }

    /// Whether a node is a root without brackets.
    pub(super) fn is_bare(&self, node: Id) -> bool {
        self.body(node) == Some(self.tree[node].span.range())
    }

    pub(super) fn links(&self) -> &[Link] {
        &self.outline.links
    }

    /// The last link that gives a node its value. A later assignment can make a scalar's obsolete.
    pub(super) fn link(&self, node: Id) -> Option<&Link> {
        let links = run(self.links(), (false, node), |link| {
            (link.into.is_some(), link.into.unwrap_or(link.node))
        });
        links
            .last()
            .filter(|link| self.is_container(node) || link.span == self.tree[node].span.range())
    }

    pub(super) fn spreads(&self, container: Id) -> &[Link] {
        run(self.links(), (true, container), |link| {
            (link.into.is_some(), link.into.unwrap_or(link.node))
        })
    }

    /// What links know an entry by. An item or the root has no key.
    pub(super) fn key_start(&self, node: Id) -> Option<usize> {
        let key = self.tree[node].key;
        (key.len() > 0).then(|| key.start())
    }

    pub fn is_container(&self, node: Id) -> bool {
        matches!(self.tree[node].kind, Kind::Array(_) | Kind::Object(_))
    }

    pub(super) fn value(&self, node: Id) -> Value {
        let tree = &self.tree;
        match tree[node].kind {
            Kind::Null | Kind::Broken => Value::Null,
            Kind::Bool(value) => value.into(),
            Kind::Integer(Packed(value)) => value.into(),
            Kind::Float(Packed(value)) => value.into(),
            Kind::Time(Packed(millis)) => Number::time(millis).into(),
            Kind::Decimal(digits) => {
                let digits = tree.text(digits);
                Num::parse(digits)
                    .or_else(|_| number::float(digits).map(Num::F64))
                    .ok()
                    .map(Number::new)
                    .into()
            }
            Kind::Str(text) => tree.text(text).into(),
            Kind::Date(text) => tree.text(text).parse::<crate::Datetime>().ok().into(),
            Kind::Array(links) => tree.members(links).iter().map(|&id| self.value(id)).collect(),
            Kind::Object(links) => {
                let entries =
                    tree.members(links).iter().map(|&id| (tree.key(id).into(), self.value(id)));
                Map::from_entries(entries.collect::<Vec<_>>()).into()
            }
        }
    }
}

/// The elements of a sorted slice that have a key.
fn run<T, K: Ord>(sorted: &[T], key: K, key_of: impl Fn(&T) -> K) -> &[T] {
    let rest = &sorted[sorted.partition_point(|element| key_of(element) < key)..];
    &rest[..rest.partition_point(|element| key_of(element) == key)]
}
