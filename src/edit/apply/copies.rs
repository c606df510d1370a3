//! Changes a container that one statement copies and later statements may add to, as in Para.
//!
//! A further statement can assign to a copied member or add one. None can remove a member or give
//! it another type, so then the copy is written out, and the later statements stay:
//!
//! ```text
//! w is d              remove w.a      w -> {
//! w -> b is 5                             b :: int is 2
//!                                     }
//!                                     w -> b is 5
//! ```

use alloc::{vec, vec::Vec};

use super::spot::{Insertion, NewMember, SpotCache};
use super::{Applier, Attempt, Scope, Target};
use crate::edit::change::Intent;
use crate::edit::data::Lookup;
use crate::edit::spell::Decor;
use crate::edit::{Change, Site, Written};
use crate::error::Result;
use crate::ser::{Container, Data};
use crate::syntax::Node;

/// What a copy is written out as.
type WrittenOut = (Data, Decor);

impl<'s> Applier<'_, 's> {
    /// Changes the members of a container that the reference `copy` gives.
    pub(super) fn copy(&mut self, target: Target<'_, 's>, copy: Node<'s>) -> Result<Attempt> {
        let before = self.editor.outcomes().get(copy);
        let mut outcome = self.outcome(copy, target.intent);
        let declaration = match target.declared {
            Some(_) => None,
            None => target.old.first_site().filter(|site| site.value() == Some(copy)),
        };
        if declaration.is_none() {
            // A copy that is assigned over earlier members has to go on fitting them. A draft
            // takes that for granted.
            let is_unchanged = outcome.is_some_and(|it| self.gives_as_before(copy, it));
            outcome = if is_unchanged || self.after.is_none() { before } else { None };
        }

        let checkpoint = self.patch.checkpoint();
        if outcome.is_some()
            && self.members(Target { declared: outcome, ..target })? == Attempt::Done
        {
            return Ok(Attempt::Done);
        }
        self.patch.roll_back(checkpoint);

        let (Some(site), Some(before)) = (declaration, before) else {
            return Ok(Attempt::Impossible);
        };
        let Some((data, mut decor)) = self.write_out(target, before)? else {
            return Ok(Attempt::Impossible);
        };
        self.keep_comments_in(site, &mut decor);
        // A part of an object may look like a list, which the writer refuses.
        Ok(self.rewrite_entry(target.old, site, &data, decor).unwrap_or(Attempt::Impossible))
    }

    /// The value that takes the place of `copied` in a copy that is written out. Later statements
    /// about its members are changed to suit, or are taken into it.
    fn write_out(&mut self, target: Target<'_, 's>, copied: &Data) -> Result<Option<WrittenOut>> {
        let old = target.old;
        if self.remove_departed(target).failed() {
            return Ok(None);
        }
        let keeps_keys = keeps_keys(target);

        let copied_entries = Lookup::of(copied);
        let mut entries = Vec::new();
        let mut items = Vec::new();
        let mut decor = Decor { is_object: old.is_object(), ..Decor::default() };
        for (index, member) in target.members.iter().enumerate() {
            let key = self.key_at(target, index);
            let written = target.written(member);
            let base = copied_entries.get(&key).or(copied.items().and_then(|it| it.get(index)));

            let mut part = None;
            if keeps_keys
                && let Some(written) = written
                && written.site_count() > 0
            {
                let Some(base) = base else {
                    // A later statement declares this member, so the copy has no part in it.
                    match self.member(written, &key, &member.change, Scope::new(target.intent))? {
                        Attempt::Done => continue,
                        Attempt::Impossible => return Ok(None),
                    }
                };
                let checkpoint = self.patch.checkpoint();
                self.path.push(key.clone());
                let kept = self.under_statements(written, &member.change, base, target.intent);
                self.path.pop();
                part = kept?;
                if part.is_none() {
                    self.patch.roll_back(checkpoint);
                }
            }
            let (data, own_decor) = match part {
                Some(part) => part,
                None => self.relocated(written, &member.change, target.intent)?,
            };
            if old.is_object() {
                entries.push((Data::Str(key), data));
            } else {
                items.push(data);
            }
            decor.members.push(own_decor);
        }

        let data = if old.is_object() {
            Data::Map(Container::Map, entries)
        } else {
            Data::Seq(Container::List, items)
        };
        Ok(Some((data, decor)))
    }

    /// What a copy that is written out declares for a member whose later statements stay. Returns
    /// `None` if they cannot.
    fn under_statements(
        &mut self,
        old: Written<'s>,
        change: &Change,
        base: &Data,
        intent: Intent,
    ) -> Result<Option<WrittenOut>> {
        if let Some((members, intent)) = change.members(old.value) {
            if old.derivation().is_some() || base.container() != old.value.container() {
                return Ok(None);
            }
            let target = Target { old, members: &members, intent, declared: None, end: None };
            return self.write_out(target, base);
        }
        // Written out, a variable gets the type of its value, and the one of null is a guess.
        if base.is_null() || change.result(old.value).is_null() {
            return Ok(None);
        }
        let scope = Scope { intent, declared: Some(base), outer_end: None };
        let is_done = self.value(old, change, scope)? == Attempt::Done;
        Ok(is_done.then(|| (base.clone(), Decor::default())))
    }

    /// Gives a copied variable another value, by changing its assignment or by adding one.
    pub(super) fn assign(
        &mut self,
        old: Written<'s>,
        change: &Change,
        declared: &Data,
        scope: Scope<'_, 's>,
    ) -> Result<Attempt> {
        let new = change.result(old.value);
        let Some(literal) = self.language.assignment(old, declared, &new, self.speller)? else {
            return Ok(Attempt::Impossible);
        };
        if scope.intent == Intent::Exact
            && old.site_count() > 1
            && self.keep_overruled(old)?.failed()
        {
            return Ok(Attempt::Impossible);
        }
        if let Some(value) = old.site().and_then(Site::value) {
            return Ok(self.replace_nodes(old, vec![(value, literal)]));
        }

        let Some(spot) = scope.outer_end else { return Ok(Attempt::Impossible) };
        // The statement is a new member of the container around the variable.
        let key = self.path.pop().unwrap_or_default();
        let new = NewMember { key: Some(&key), data: Data::Raw(literal), decor: Decor::default() };
        let attempt = self.add_member(old, new, Insertion::At(spot), &mut SpotCache::default());
        self.path.push(key);
        attempt
    }
}

/// Whether each member keeps its key and its place, so that later statements go on meaning it.
fn keeps_keys(target: Target<'_, '_>) -> bool {
    for (index, member) in target.members.iter().enumerate() {
        let Some(origin) = member.origin() else { return false };
        let is_renumbered = !target.old.is_object() && origin != index;
        if member.is_renamed() || is_renumbered {
            return false;
        }
    }
    !target.is_reordered()
}
