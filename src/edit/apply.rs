//! Turns a change to values into a patch of their syntax.

use alloc::{string::String, vec, vec::Vec};

use hashbrown::{HashMap, HashSet};

use super::patch::{Anchor, Patch};
use super::{Change, Member, Part, Reference, Site, Speller, Written, equal};
use crate::error::{Error, Result};
use crate::scan::number::Num;
use crate::ser::Data;
use crate::syntax::{Id, Node, Syntax, Tag};
use crate::value::{Map, Value};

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
    syntax: &'s Syntax<'s>,
    root: &Written<'s>,
    change: &Change,
    speller: &Speller<'_>,
    references: References<'_>,
) -> Result<(String, Vec<(Node<'s>, usize)>)> {
    let spreads: Vec<_> = syntax
        .all()
        .filter(|node| node.tag() == Tag::Spread && node.child(Tag::Sigil).is_some())
        .map(|node| (node, 0))
        .collect();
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
            .help("write it anew with `to_string`"));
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

/// Where a new member goes, and the path that it needs before it there.
#[derive(Clone)]
struct Spot<'s> {
    anchor: Anchor<'s>,
    prefix: String,
}

impl<'s> Spot<'s> {
    fn beside(site: Site<'s>, anchor: fn(Node<'s>) -> Anchor<'s>) -> Option<Self> {
        let prefix = site.prefix(if let Part::Key(step) = site.part { step } else { 0 });
        site.slot().map(|slot| Self { anchor: anchor(slot), prefix })
    }

    fn after(member: &Written<'s>) -> Option<Self> {
        Self::beside(*member.sites.last()?, Anchor::After)
    }

    fn end_of(container: &Written<'s>) -> Option<Self> {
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
        let sites =
            &old.sites[if old.is_container() { 0 } else { old.sites.len().saturating_sub(1) }..];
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
        if !first.slot().is_some_and(|slot| slot.is_in(Tag::Entries) || slot.is_in(Tag::Object)) {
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
        let text = match new.bare() {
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
            && matches!(only.result(old).bare(), Data::Map(..))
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

    fn entries(
        &mut self,
        old: &Written<'s>,
        members: &[Member],
        copied: Option<&'a Value>,
    ) -> Result<bool> {
        // The last spread that stays and gives a key, and the last that has given it and goes.
        let (mut givers, mut written_out) = (HashMap::new(), HashMap::new());
        let keys: HashSet<&str> =
            old.spreads().take(1).flat_map(|_| members).map(|member| member.key(old)).collect();
        for spread in old.spreads() {
            match self
                .outcome(spread)
                .and_then(Value::as_object)
                .filter(|map| map.keys().all(|key| keys.contains(key.as_str())))
            {
                Some(map) => {
                    givers.extend(map.iter().map(|(key, value)| (key.as_str(), (spread, value))))
                }
                None => {
                    self.patch.remove(spread, true);
                    written_out.extend(
                        self.before
                            .get(&spread.id)
                            .and_then(Value::as_object)
                            .into_iter()
                            .flatten()
                            .map(|(key, _)| (key.as_str(), spread)),
                    );
                }
            }
        }
        let after = |spread| Some(Spot { anchor: Anchor::After(spread), prefix: String::new() });
        let mut spot = self.first_spot(old, members);
        for member in members {
            let (key, written) = (member.key(old), member.written(old));
            let (giver, inherited) =
                (givers.get(key).copied(), copied.and_then(|group| group.get(key)));
            let is_own = |written: &&Written<'s>| {
                written.site().is_some_and(|site| {
                    giver.is_none_or(|(spread, _)| spread.start() < site.node.start())
                })
            };
            if let Some(written) = written.filter(is_own) {
                if !self
                    .value(written, &member.change, inherited)
                    .map_err(|error| error.in_key(key))?
                {
                    return Ok(false);
                }
                spot = Spot::after(written).or(Spot::end_of(old));
                continue;
            }
            let is_left = matches!(member.change, Change::Follow) && !written_out.contains_key(key);
            if is_left
                || giver
                    .map(|(_, value)| value)
                    .or(inherited)
                    .is_some_and(|value| member.is_met_by(old, value))
            {
                spot = giver.and_then(|(spread, _)| after(spread)).or(spot);
                continue;
            }
            let spread = giver.map(|(spread, _)| spread).or(written_out.get(key).copied());
            let data = match (written, spread) {
                (Some(written), None) if old.spreads().next().is_none() => {
                    spot = Spot::end_of(old);
                    let Some(data) = self.overriding(written, &member.change, "")? else {
                        return Ok(matches!(member.change, Change::Keep));
                    };
                    data
                }
                (Some(written), Some(spread)) if giver.is_some() => self
                    .overriding(written, &member.change, spread.text())?
                    .unwrap_or_else(|| member.result(old)),
                _ => member.result(old),
            };
            written
                .into_iter()
                .flat_map(|written| &written.sites)
                .for_each(|site| _ = self.remove_site(*site, true));
            spot = spread.and_then(after).or(spot);
            let Some(Spot { anchor, prefix }) = spot.clone() else { return Ok(false) };
            match self.speller.entry(key, true, &data, &self.speller.beside(anchor)) {
                Ok(entry) => self.patch.insert(anchor, prefix + &entry),
                // As pairs, the whole map may be one that the format can hold.
                Err(_) if self.speller.options.map_pairs => return Ok(false),
                Err(error) => return Err(error.in_key(key)),
            }
        }
        Ok(true)
    }

    fn overriding(
        &self,
        member: &Written<'s>,
        change: &Change,
        start: &str,
    ) -> Result<Option<Data>> {
        let reference = Reference { start, keys: vec![&member.key] };
        match self.references {
            References::Override => {
                self.speller.language.overriding(&reference, member, change, self.speller)
            }
            _ => Ok(None),
        }
    }

    /// Where new members go that come before all old ones.
    fn first_spot(&self, old: &Written<'s>, members: &[Member]) -> Option<Spot<'s>> {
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

    fn items(
        &mut self,
        old: &Written<'s>,
        members: &[Member],
        copied: Option<&'a Value>,
    ) -> Result<bool> {
        let (speller, mut runs) = (self.speller, self.spread_runs(old, members));
        let (mut spot, mut index) = (self.first_spot(old, members), 0);
        while let Some(member) = members.get(index) {
            if let Some((spread, len)) = runs.remove(&index) {
                (spot, index) = (
                    Some(Spot { anchor: Anchor::After(spread), prefix: String::new() }),
                    index + len,
                );
                continue;
            }
            let (key, inherited) =
                (speller.language.item_key(index), copied.and_then(|group| group.get(index)));
            if let Some(written) = member.written(old).filter(|written| written.site().is_some()) {
                if !self
                    .value(written, &member.change, inherited)
                    .map_err(|error| error.in_index(index))?
                {
                    return Ok(false);
                }
                for site in written.sites.iter().filter(|_| member.origin != Some(index)) {
                    site.key()
                        .zip(key.clone())
                        .into_iter()
                        .for_each(|(old, new)| self.patch.rename(*site, old, new));
                }
                spot = Spot::after(written);
            } else if member.origin.is_some() && old.spreads().next().is_none() {
                let is_right = member.origin == Some(index)
                    && inherited
                        .map_or(matches!(member.change, Change::Follow | Change::Keep), |value| {
                            member.is_met_by(old, value)
                        });
                if !is_right {
                    return Ok(false);
                }
            } else if inherited.is_none() {
                // An item from a spread that goes stands where that did.
                let own_spread = member
                    .origin
                    .and_then(|origin| self.spread_of(old, origin))
                    .filter(|_| index == 0);
                spot = own_spread
                    .map(|spread| Spot { anchor: Anchor::Before(spread), prefix: String::new() })
                    .or(spot);
                let Some(Spot { anchor, prefix }) = spot.clone() else { return Ok(false) };
                let (data, around) = (member.result(old), speller.beside(anchor));
                let text = match key {
                    Some(key) => speller.entry(&key, false, &data, &around),
                    None if old.is_call && old.members.iter().any(|member| member.is_call) => {
                        speller.call(&old.key, &data, &around)
                    }
                    None => speller.item(&data, &around),
                };
                self.patch.insert(anchor, prefix + &text.map_err(|error| error.in_index(index))?);
            }
            index += 1;
        }
        Ok(true)
    }

    /// The spreads of an array, each with the range of the items that it has given.
    fn old_runs(&self, old: &Written<'s>) -> Vec<(Node<'s>, core::ops::Range<usize>)> {
        let (mut runs, mut index) = (Vec::new(), 0);
        for member in old.spreads().take(1).filter_map(Node::parent).flat_map(Node::members) {
            let len = self.before.get(&member.id).and_then(Value::as_array).map(Vec::len);
            runs.extend(len.map(|len| (member, index..index + len)));
            index += len.unwrap_or(1);
        }
        runs
    }

    fn spread_of(&self, old: &Written<'s>, origin: usize) -> Option<Node<'s>> {
        self.old_runs(old)
            .into_iter()
            .take(1)
            .find(|(_, run)| run.contains(&origin))
            .map(|(spread, _)| spread)
    }

    /// The spreads of an array that still give a run of its items, by where that starts. The others go.
    fn spread_runs(
        &mut self,
        old: &Written<'s>,
        members: &[Member],
    ) -> HashMap<usize, (Node<'s>, usize)> {
        let (mut runs, mut done) = (HashMap::new(), 0);
        let is_sorted = members.iter().filter_map(|member| member.origin).is_sorted();
        for (spread, given) in self.old_runs(old) {
            let first = done
                + members[done..]
                    .iter()
                    .take_while(|member| member.origin.is_none_or(|origin| origin < given.start))
                    .count();
            let new_before = members[done..first]
                .iter()
                .rev()
                .take_while(|member| member.origin.is_none())
                .count();
            let items = self.outcome(spread).and_then(Value::as_array).filter(|_| is_sorted);
            let gives = |start: &usize| {
                let run = items.and_then(|items| {
                    Some(members.get(*start..start + items.len())?.iter().zip(items))
                });
                let is_given = |(member, item): (&Member, _)| {
                    member.origin.is_none_or(|origin| given.contains(&origin))
                        && member.is_met_by(old, item)
                };
                run.is_some_and(|mut run| run.all(is_given))
            };
            done = first - new_before;
            match ([first, first - new_before].into_iter().find(gives), items) {
                (Some(_), Some(items)) if items.is_empty() => {}
                (Some(start), Some(items)) => {
                    runs.insert(start, (spread, items.len()));
                    done = start + items.len();
                }
                _ => self.patch.remove(spread, true),
            }
        }
        runs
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
                    .help("write each of them once in its braces, and without a spread")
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
                        core::mem::discriminant(data.bare()),
                        matches!(data.bare(), Data::Number(Num::F64(_))),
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
