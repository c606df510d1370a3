//! Turns a change to values into a patch of their syntax.

mod entries;
mod items;
mod spot;

use alloc::{string::String, vec, vec::Vec};

use hashbrown::{HashMap, HashSet};

use super::patch::{Anchor, Patch};
use super::{Change, Member, Part, Reference, Site, Speller, Written, equal};
use crate::error::{Error, Result};
use crate::scan::number::Num;
use crate::ser::Data;
use crate::syntax::{Id, Node, SyntaxTree, Tag};
use crate::value::{Map, Value};
use spot::Spot;

/// What becomes of a reference, spread or calculation whose value the change decides.
#[derive(Clone, Copy)]
pub(super) enum References<'a> {
    /// It stays, with overrides where there can be such.
    Override,
    WriteOut,
    /// It stays if it gives the right value. These are the values that each would give.
    Check(&'a HashMap<Id, Value>),
}

/// The new text, and with [`References::WriteOut`] what was written out and where its entry now is.
pub(super) fn apply<'s>(
    syntax: &'s SyntaxTree<'s>,
    root: &Written<'s>,
    change: &Change,
    speller: &Speller<'_>,
    references: References<'_>,
) -> Result<(String, Vec<(Node<'s>, usize)>)> {
    let spreads: Vec<_> =
        syntax.elements().filter(|node| node.is_referring_spread()).map(|node| (node, 0)).collect();
    let before = if spreads.is_empty() {
        Vec::new()
    } else {
        speller.language.outcomes(syntax.cursor.text, &spreads, &speller.options)
    };
    let before = spreads
        .iter()
        .zip(before)
        .filter_map(|((node, _), value)| Some((node.id, value?)))
        .collect();
    let mut applier = Applier { speller, references, before: &before, patch: Patch::default() };
    if !applier.value(root, change, None)? {
        return Err(Error::unsupported("no edit of the text gives this value")
            .with_hint("write it anew with `to_string`"));
    }
    Ok(applier.patch.print(syntax, speller))
}

struct Applier<'a, 's> {
    speller: &'a Speller<'a>,
    references: References<'a>,
    /// What each spread gives in the old text.
    before: &'a HashMap<Id, Value>,
    patch: Patch<'s>,
}

/// Each method that returns `false` leaves it to the value around to be written anew.
impl<'a, 's> Applier<'a, 's> {
    /// `copied` is what an earlier copy of a group gives this value.
    fn value(
        &mut self,
        old: &Written<'s>,
        change: &Change,
        copied: Option<&'a Value>,
    ) -> Result<bool> {
        let language = self.speller.language;
        let (overruled, sites) = old.sites.split_at(if old.is_container() {
            0
        } else {
            old.sites.len().saturating_sub(1)
        });
        overruled.iter().try_for_each(|site| self.overruled(old, *site))?;
        let derived = sites.iter().rev().find_map(|site| {
            Some((*site, site.value().filter(|&value| language.is_derived(value))?))
        });
        let is_done = match (change, derived) {
            (Change::Follow, _) => true,
            (Change::Keep, _) if !old.members.is_empty() => {
                return self.value(old, &Change::Members(Member::all(old, change)), copied);
            }
            (_, Some((site, node))) => self.derived(old, change, site, node)?,
            (Change::Keep, None) if !old.is_container() => true,
            (Change::Keep, None) => self.members(old, &[], copied)?,
            (Change::Set(_), None) => false,
            (Change::Members(members), None) => self.members(old, members, copied)?,
        };
        Ok(is_done || self.replace(old, &change.result(old))?)
    }

    /// Keeps an assignment valid that a later one overrules, if what it refers to changes its type or goes.
    fn overruled(&mut self, old: &Written<'s>, site: Site<'s>) -> Result<()> {
        let speller = self.speller;
        let Some(node) = site.value().filter(|&value| speller.language.is_derived(value)) else {
            return Ok(());
        };
        let kind =
            |value: &Value| (core::mem::discriminant(value), value.is_f64() && !old.value.is_f64());
        match self.references {
            References::Override => return Ok(()),
            References::Check(outcomes)
                if outcomes.get(&node.id).map(kind) == Some(kind(&old.value)) =>
            {
                return Ok(());
            }
            References::Check(_) => {}
            References::WriteOut => self.patch.mark(site.node, node),
        }
        self.patch.replace(node, speller.value(&old.to_data(), &speller.around(node))?);
        Ok(())
    }

    fn derived(
        &mut self,
        old: &Written<'s>,
        change: &Change,
        site: Site<'s>,
        node: Node<'s>,
    ) -> Result<bool> {
        match (self.references, change) {
            (References::WriteOut, _) => self.patch.mark(site.node, node),
            (References::Check(outcomes), _) => match (outcomes.get(&node.id), change) {
                (Some(outcome), _) if old.sites.len() == 1 || !old.is_container() => {
                    return Ok(change.is_met_by(old, outcome));
                }
                (Some(outcome), Change::Members(members)) if covers(old, members, outcome) => {
                    return self.members(old, members, Some(outcome));
                }
                _ => {}
            },
            (References::Override, Change::Members(members)) if Spot::end_of(old).is_some() => {
                return self.members(old, members, None);
            }
            (References::Override, Change::Members(_)) => {
                let reference = Reference { start: node.text(), keys: Vec::new() };
                if let Some(data) =
                    self.speller.language.overriding(&reference, old, change, self.speller)?
                {
                    return self.replace(old, &data);
                }
            }
            _ => {}
        }
        Ok(false)
    }

    /// Writes a value in place of the old one.
    fn replace(&mut self, old: &Written<'s>, new: &Data) -> Result<bool> {
        let (speller, Some(site)) = (self.speller, old.site()) else { return Ok(false) };
        if let Some(entries) = site.value().filter(|value| value.tag() == Tag::Entries) {
            return self.replace_root(entries, new).map(|()| true);
        }
        let edits = match (speller.language.retype(old, new, speller)?, site.value()) {
            (None, Some(value)) if !(old.is_call && old.sites.len() > 1) => {
                vec![(value, speller.value(new, &speller.around(value))?)]
            }
            (edits, _) => edits.unwrap_or_default(),
        };
        if !edits.is_empty() {
            edits.into_iter().for_each(|(node, text)| self.patch.replace(node, text));
            return Ok(true);
        }
        let first = old.sites[0];
        if !first
            .slot()
            .is_some_and(|slot| slot.has_parent(Tag::Entries) || slot.has_parent(Tag::Object))
        {
            return Ok(false);
        }
        let (key, around) =
            (first.key().map_or(old.key.as_str(), Node::name), speller.around(first.node));
        let is_one_call = old.is_call
            && !old.members.iter().any(|member| member.is_call && member.key == old.key);
        let entry = if is_one_call {
            speller.call(key, new, &around)?
        } else {
            speller.entry(key, !old.key.is_empty() || first.key().is_none(), new, &around)?
        };
        self.patch.rewrite(first, entry);
        Ok(old.sites[1..].iter().all(|site| self.remove_site(*site, true)))
    }

    /// A root without braces keeps the comments that are above its entries.
    fn replace_root(&mut self, entries: Node<'s>, new: &Data) -> Result<()> {
        entries.members().for_each(|member| self.patch.remove(member, true));
        let (anchor, language) = (Anchor::End(entries), self.speller.language);
        let whole = language.write(crate::ser::Input::Recorded(new), &self.speller.options)?;
        let text = match new.without_wrappers() {
            Data::Map(_, map) if !whole.starts_with('[') => {
                let around = self.speller.beside(anchor);
                let entry = |(key, value): &equal::Entry<'_>| {
                    self.speller.entry(key, true, value, &around).map_err(|error| error.in_key(key))
                };
                equal::entries(map).iter().map(entry).collect::<Result<_>>()?
            }
            _ => vec![whole.trim_end_matches(['\n', ';']).replace('\n', self.speller.newline)],
        };
        text.into_iter().for_each(|text: String| self.patch.insert(anchor, text));
        Ok(())
    }

    fn remove_site(&mut self, site: Site<'s>, keeps_comments: bool) -> bool {
        site.slot().map(|slot| self.patch.remove(slot, keeps_comments)).is_some()
    }

    fn members(
        &mut self,
        old: &Written<'s>,
        members: &[Member],
        copied: Option<&'a Value>,
    ) -> Result<bool> {
        let body = old.site().and_then(Site::body);
        let names_items = !old.is_object() && self.speller.language.item_key(0).is_some();
        let is_blank = |body: Node<'_>| {
            matches!(body.tag(), Tag::Object | Tag::Array)
                && body
                    .children()
                    .all(|child| !child.tag().is_member() && child.tag() != Tag::Comment)
        };
        if let Some(body) = body.filter(|&body| {
            is_blank(body)
                && old.sites.len() == 1
                && !members.is_empty()
                && copied.is_none()
                && old.members.is_empty()
        }) {
            let text = self
                .speller
                .value(&Change::Members(members.into()).result(old), &self.speller.around(body))?;
            self.patch.replace(body, text);
            return Ok(true);
        }
        // An empty sequence of Para has a member that says so, and a group needs a statement to exist.
        let is_emptied = members.is_empty() && !old.members.is_empty();
        if (names_items && (is_emptied || (old.members.is_empty() && !members.is_empty())))
            || (is_emptied && old.sites.iter().all(|site| site.body().is_none() || old.is_call))
        {
            return Ok(false);
        }
        // A call or pair that stands for an object has no place for other entries.
        let is_fixed = body.is_none()
            && old
                .site()
                .and_then(Site::value)
                .is_some_and(|value| !self.speller.language.is_derived(value));
        if is_fixed
            && !members.iter().map(|member| member.origin).eq((0..old.members.len()).map(Some))
        {
            return Ok(false);
        }
        // Braces as the only argument of a call are an object, and no list of one.
        if let [only] = members
            && !(old.is_object() || old.is_call)
            && old.site().is_some_and(|site| site.part == Part::Arguments)
            && !(old.members.len() == 1 && matches!(only.change, Change::Follow | Change::Keep))
            && matches!(only.result(old).without_wrappers(), Data::Map(..))
        {
            return Ok(false);
        }
        let kept: HashSet<usize> = members.iter().filter_map(|member| member.origin).collect();
        for (_, gone) in old.members.iter().enumerate().filter(|(at, _)| !kept.contains(at)) {
            let is_from_spread = gone.site().is_none() && old.spreads().next().is_some();
            if !gone.sites.iter().all(|site| self.remove_site(*site, old.is_object()))
                || (gone.sites.is_empty() && !is_from_spread && copied.is_none())
            {
                return Ok(false);
            }
        }
        let is_done = if old.is_object() {
            self.entries(old, members, copied)?
        } else {
            self.items(old, members, copied)?
        };
        Ok(is_done && self.reorder(old, members, names_items)?)
    }

    fn outcome(&mut self, spread: Node<'s>) -> Option<&'a Value> {
        match self.references {
            References::Override => self.before.get(&spread.id),
            References::Check(outcomes) => outcomes.get(&spread.id),
            References::WriteOut => {
                self.patch.mark(spread, spread);
                None
            }
        }
    }

    fn reorder(
        &mut self,
        old: &Written<'s>,
        members: &[Member],
        names_items: bool,
    ) -> Result<bool> {
        if members.iter().filter_map(|member| member.origin).is_sorted() {
            return Ok(true);
        }
        let written = members
            .iter()
            .filter_map(|member| member.written(old))
            .filter(|written| old.is_object() || !written.sites.is_empty());
        let slot =
            |written: &Written<'s>| written.site().filter(|_| written.sites.len() == 1)?.slot();
        match written
            .map(slot)
            .collect::<Option<Vec<_>>>()
            .filter(|slots| slots.windows(2).all(|pair| pair[0].parent() == pair[1].parent()))
        {
            // Para's items have their order in their names, and what they refer to has to come before them.
            _ if names_items
                && old.sites.iter().any(|site| super::rows::has_tag(site.node, Tag::Reference)) => {
            }
            Some(slots) => self.patch.reorder(slots),
            None if names_items => {}
            None if !old.is_object() => return Ok(false),
            None => {
                return Err(Error::unsupported("the entries of this map are not written one after the other, so its new order cannot be saved")
                    .with_hint("write each of them once in its braces, and without a spread")
                    .at(old.span.clone()));
            }
        }
        Ok(true)
    }
}

/// Whether a copy that gives `outcome` is right, with the statements that change it afterwards.
fn covers(old: &Written<'_>, members: &[Member], outcome: &Value) -> bool {
    let mut given = 0;
    let is_right = members.iter().enumerate().all(|(index, member)| {
        let value = if old.is_object() { outcome.get(member.key(old)) } else { outcome.get(index) };
        given += usize::from(value.is_some());
        match (
            member.written(old).filter(|written| written.site().is_some()),
            value,
            &member.change,
        ) {
            (Some(written), Some(value), Change::Members(inner)) => covers(written, inner, value),
            // An assignment keeps the type that the copy gives.
            (Some(written), Some(value), change) => {
                let kind = |data: &Data| {
                    (
                        core::mem::discriminant(data.without_wrappers()),
                        matches!(data.without_wrappers(), Data::Number(Num::F64(_))),
                    )
                };
                let given = Written { value: value.clone(), ..Written::default() }.to_data();
                kind(&change.result(written)) == kind(&given)
                    && !(written.is_container() && matches!(change, Change::Set(_)))
            }
            (Some(_), ..) => true,
            (None, Some(value), _) => member.is_met_by(old, value),
            (None, None, _) => member.origin.is_none(),
        }
    });
    let len = if old.is_object() {
        outcome.as_object().map(Map::len)
    } else {
        outcome.as_array().map(Vec::len)
    };
    is_right && len == Some(given)
}
