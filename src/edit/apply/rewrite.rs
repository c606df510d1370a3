//! Writes a value anew in the place of its old text.

use alloc::{string::String, vec::Vec};

use super::salvage::Salvage;
use super::{Applier, Attempt, Target};
use crate::edit::change::Intent;
use crate::edit::language::Replacement;
use crate::edit::patch::{Anchor, Step};
use crate::edit::rows::{Keep, NewRow};
use crate::edit::spell::{Decor, Piece};
use crate::edit::{Change, Part, Role, Site, Surroundings, Written};
use crate::error::Result;
use crate::ser::Data;
use crate::syntax::{Node, Tag};

impl<'s> Applier<'_, 's> {
    /// Writes the result of `change` in the place of `old`.
    pub(super) fn rewrite(
        &mut self,
        old: Written<'s>,
        change: &Change,
        intent: Intent,
    ) -> Result<Attempt> {
        let Some(site) = old.site() else { return Ok(Attempt::Impossible) };
        let new = change.result(old.value);
        // A list of calls has no node that holds all of it.
        let value = if old.role() == Role::Calls { None } else { site.value() };
        if let Some(entries) = value
            && entries.tag() == Tag::Entries
        {
            return self.rewrite_root(old, entries, change, &new);
        }

        match (self.language.replacement(old, &new, self.speller)?, value) {
            (Replacement::Value, Some(value)) => self.rewrite_value(old, value, change, &new),
            (Replacement::Nodes(nodes), _) => {
                let is_exact = intent == Intent::Exact || change.is_none();
                if is_exact && old.site_count() > 1 && self.keep_overruled(old)?.failed() {
                    return self.rewrite_all_sites(old, change, &new);
                }
                Ok(self.replace_nodes(old, nodes))
            }
            _ => self.rewrite_all_sites(old, change, &new),
        }
    }

    /// Gives members to a container whose `list` is empty, and so has no style to follow.
    pub(super) fn fill_blank_list(
        &mut self,
        target: Target<'_, 's>,
        list: Node<'s>,
    ) -> Result<Attempt> {
        let change = Change::Members(target.members.into(), target.intent);
        self.rewrite_value(target.old, list, &change, &change.result(target.old.value))
    }

    fn rewrite_value(
        &mut self,
        old: Written<'s>,
        value: Node<'s>,
        change: &Change,
        new: &Data,
    ) -> Result<Attempt> {
        let mut salvage = Salvage::new(self.language);
        salvage.add_inside(value);
        let mut decor = self.decor(old, change, &mut salvage)?;
        let mut around = self.speller.around(value);
        around.inline |= self.was_one_line(old, value);
        let mut text = self.speller.spell(Piece::Value, new, &around, &decor)?;
        if self.keep_outer_comments(old.site(), &mut decor, new, &mut text).failed() {
            return Ok(Attempt::Impossible);
        }
        self.patch.add(value, Step::Replace(text));
        Ok(Attempt::Done)
    }

    /// Whether `node` is code on one line that stands for a container, as `f(1)` or `a + b` do.
    fn was_one_line(&self, old: Written<'s>, node: Node<'s>) -> bool {
        matches!(node.tag(), Tag::Call | Tag::Operation | Tag::Pair)
            && old.member_count() > 0
            && self.speller.is_one_line(node)
    }

    /// Replaces some nodes of a scalar's last statement. The comments inside them move above it.
    pub(super) fn replace_nodes(
        &mut self,
        old: Written<'s>,
        nodes: Vec<(Node<'s>, String)>,
    ) -> Attempt {
        let mut salvage = Salvage::new(self.language);
        for (node, text) in nodes {
            salvage.add_inside(node);
            self.patch.add(node, Step::Replace(text));
        }
        self.add_comments_above(old.site(), &salvage.take_rest())
    }

    /// Writes a value as one entry in the place of its first, and removes its others.
    fn rewrite_all_sites(
        &mut self,
        old: Written<'s>,
        change: &Change,
        new: &Data,
    ) -> Result<Attempt> {
        let mut sites = old.sites();
        let Some(first) = sites.next() else { return Ok(Attempt::Impossible) };
        let mut salvage = Salvage::new(self.language);
        salvage.add_site(first);
        for site in sites {
            let Some(slot) = site.slot() else { return Ok(Attempt::Impossible) };
            salvage.add_row(slot);
            self.patch.add(slot, Step::Remove(Keep::Nothing));
        }
        if old.site_count() > 1 {
            self.disturb(old);
        }
        let decor = self.decor(old, change, &mut salvage)?;
        self.rewrite_entry(old, first, new, decor)
    }

    /// Replaces the entry or call at `site`, from the value's own key on.
    pub(super) fn rewrite_entry(
        &mut self,
        old: Written<'s>,
        site: Site<'s>,
        new: &Data,
        mut decor: Decor,
    ) -> Result<Attempt> {
        let is_in_object =
            |slot: Node<'_>| slot.has_parent(Tag::Entries) || slot.has_parent(Tag::Object);
        if !site.slot().is_some_and(is_in_object) {
            return Ok(Attempt::Impossible);
        }
        let mut around = self.speller.around(site.node);
        around.old = None;
        around.inline |= self.was_one_line(old, site.node);
        let mut text = self.spell_entry_or_call(old, site, new, &around, &decor)?;
        if self.keep_outer_comments(Some(site), &mut decor, new, &mut text).failed() {
            return Ok(Attempt::Impossible);
        }
        let step = match site.key() {
            Some(key) => Step::Rewrite(key, text),
            None => Step::Replace(text),
        };
        self.patch.add(site.node, step);
        Ok(Attempt::Done)
    }

    /// Spells what takes the place of `site`. A call stays one where it would be read as `new`.
    fn spell_entry_or_call(
        &self,
        old: Written<'s>,
        site: Site<'s>,
        new: &Data,
        around: &Surroundings<'s>,
        decor: &Decor,
    ) -> Result<String> {
        let key = self.path.last().map_or("", String::as_str);
        if old.role() == Role::Call {
            // The items of a list of calls have no key of their own.
            let name = site.name().map_or(key, Node::name);
            return self.spell_call(name, new, around, decor);
        }

        let is_plain_call = site.part == Part::Arguments && old.role() == Role::Ordinary;
        if is_plain_call && stays_arguments(old, new, site, key) {
            let arguments = self.speller.spell(Piece::Value, new, around, decor)?;
            if let Some(call) = self.language.call(key, &arguments) {
                return Ok(call);
            }
        }
        self.speller.spell(Piece::Entry(key), new, around, decor)
    }

    /// Replaces all that a root without braces holds. The comments above its entries stay.
    fn rewrite_root(
        &mut self,
        old: Written<'s>,
        entries: Node<'s>,
        change: &Change,
        new: &Data,
    ) -> Result<Attempt> {
        for row in entries.members() {
            self.patch.add(row, Step::Remove(Keep::Above));
        }
        let mut salvage = Salvage::new(self.language);
        if let Some((members, _)) = change.members(old.value) {
            for member in members.iter() {
                let Some(origin) = member.origin() else { continue };
                for slot in old.member(origin).slots() {
                    // The comments above the first row head the whole text.
                    if Some(slot) == entries.members().next() {
                        salvage.add_line(slot);
                    } else {
                        salvage.add_row(slot);
                        self.patch.add(slot, Step::Remove(Keep::Nothing));
                    }
                }
            }
        }

        let decor = self.decor(old, change, &mut salvage)?;
        let anchor = Anchor::End(entries);
        let mut around = self.speller.beside(anchor);
        around.inline = false;
        around.is_followed = false;
        around.margin.clear();
        let text = self.speller.root(new, &around, &decor)?;
        if !text.is_empty() {
            self.patch.insert(anchor, NewRow { text, ..NewRow::default() });
        }
        Ok(Attempt::Done)
    }

    /// Finds a place for the comments of `decor` that the new `text` of a value does not hold.
    fn keep_outer_comments(
        &mut self,
        site: Option<Site<'s>>,
        decor: &mut Decor,
        new: &Data,
        text: &mut String,
    ) -> Attempt {
        if !self.speller.has_written_beside(new, decor, text) {
            decor.raise_beside();
        }
        if self.add_comments_above(site, &decor.above) == Attempt::Done {
            return Attempt::Done;
        }
        // A root has no row, but it starts its line.
        let is_root = site.is_some_and(|site| site.node.has_parent(Tag::Document));
        if is_root {
            let mut lines = String::new();
            self.speller.comment_lines(&mut lines, &decor.above, "");
            text.insert_str(0, &lines);
        }
        Attempt::done_if(is_root)
    }

    /// Adds comments above the row of `site`. That is impossible if it shares its line.
    fn add_comments_above(&mut self, site: Option<Site<'s>>, comments: &[String]) -> Attempt {
        if comments.is_empty() {
            return Attempt::Done;
        }
        let Some(slot) = site.and_then(Site::slot) else { return Attempt::Impossible };
        let row = self.speller.row(slot);
        if !row.starts_line && !row.is_alone {
            return Attempt::Impossible;
        }
        let mut lines = String::new();
        self.speller.comment_lines(&mut lines, comments, self.speller.margin_at(slot));
        self.patch.add(slot, Step::Comment(lines));
        Attempt::Done
    }
}

/// Whether a call with these arguments would be read as the list `new`.
fn stays_arguments(old: Written<'_>, new: &Data, site: Site<'_>, key: &str) -> bool {
    let is_sole_object = matches!(new.items(), Some([only]) if only.is_object());
    let keeps_name = site.name().is_some_and(|name| name.text() == key);
    old.value.is_array() && new.is_array() && !is_sole_object && keeps_name
}
