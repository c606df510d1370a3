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

use alloc::{boxed::Box, vec, vec::Vec};

use super::copy_fit::{can_grow_into, has_null, loses_extended_container};
use super::spot::{Insertion, NewMember, SpotCache};
use super::{Applier, Attempt, Scope, Target};
use crate::edit::change::Intent;
use crate::edit::data::Lookup;
use crate::edit::spell::Decor;
use crate::edit::{Change, Member, Site, Written};
use crate::error::Result;
use crate::ser::{Container, Data};
use crate::syntax::Node;

/// The value that a copy or one of its members is written out as, and the comments of that value.
type WrittenOut = (Data, Decor);

/// How a copy that is written out treats one of its members.
enum Treatment {
    /// The copy declares this value for the member, and the later statements about it stay.
    Declare(Box<WrittenOut>),
    /// The copy leaves the member out, because a later statement declares it.
    Omit,
    /// The copy holds the member's new value, and any later statements about it are removed.
    Absorb,
    /// The member cannot be changed, so the copy cannot be written out.
    Impossible,
}

impl<'s> Applier<'_, 's> {
    /// Changes the members of a container that the reference `copy` gives.
    pub(super) fn copy(&mut self, target: Target<'_, 's>, copy: Node<'s>) -> Result<Attempt> {
        // The copy around this one may have gained a member here, which this one has to fit.
        if target.declared.is_some_and(|declared| !can_grow_into(declared, target.old.value)) {
            return Ok(Attempt::Impossible);
        }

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

        // Without an outcome, the copy is written out below.
        if let (Some(before), Some(after)) = (before, outcome)
            && target.intent == Intent::Exact
            && loses_extended_container(target.old, before, after)
        {
            outcome = None;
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

    /// Returns the value to write in place of a reference that gives `copied`, and changes or
    /// removes the later statements about its members. Returns `None` if the copy cannot be written
    /// out, and the caller then has to roll back the patch.
    ///
    /// Suppose that `w is d` copies `a = 1`, `b = 2` and `c = 3`. Later statements assign 5 to `b`,
    /// and declare a further member `e`. If `w.a` is removed, the others are treated like this:
    ///
    /// | Member | [`Treatment`] | In the returned value | Its later statement |
    /// | --- | --- | --- | --- |
    /// | `b` | `Declare` | 2 | stays, and still makes it 5 |
    /// | `c` | `Absorb` | 3 | does not exist |
    /// | `e` | `Omit` | is left out | stays |
    ///
    /// If any member is added, renamed or moved, all of them are absorbed. The returned value then
    /// has `e` too, and 5 for `b`.
    fn write_out(&mut self, target: Target<'_, 's>, copied: &Data) -> Result<Option<WrittenOut>> {
        let old = target.old;
        if self.remove_departed(target).failed() {
            return Ok(None);
        }
        let may_keep_statements = keeps_keys(target);

        let copied_entries = Lookup::of(copied);
        let mut entries = Vec::new();
        let mut items = Vec::new();
        let mut decor = Decor { is_object: old.is_object(), ..Decor::default() };
        for (index, member) in target.members.iter().enumerate() {
            let key = self.key_at(target, index);
            let treatment = if may_keep_statements {
                let copied_item = copied.items().and_then(|items| items.get(index));
                let copied_member = copied_entries.get(&key).or(copied_item);
                self.try_keep_statements(target, member, &key, copied_member)?
            } else {
                Treatment::Absorb
            };

            let (data, member_decor) = match treatment {
                Treatment::Declare(declared) => *declared,
                Treatment::Absorb => {
                    self.relocated(target.written(member), &member.change, target.intent)?
                }
                Treatment::Omit => continue,
                Treatment::Impossible => return Ok(None),
            };
            if old.is_object() {
                entries.push((Data::Str(key), data));
            } else {
                items.push(data);
            }
            decor.members.push(member_decor);
        }

        let data = if old.is_object() {
            Data::Map(Container::Map, entries)
        } else {
            Data::Seq(Container::List, items)
        };
        Ok(Some((data, decor)))
    }

    /// Tries to make the change of `member` in the later statements about it, so that they can stay
    /// when the copy `target` is written out. `copied` is the value that the copy gives the member,
    /// if it gives one.
    fn try_keep_statements(
        &mut self,
        target: Target<'_, 's>,
        member: &Member,
        key: &str,
        copied: Option<&Data>,
    ) -> Result<Treatment> {
        let Some(written) = target.written(member) else { return Ok(Treatment::Absorb) };
        // A member that comes from the copy alone is written nowhere, and so has no site.
        let has_statements = written.site_count() > 0;
        if !has_statements {
            return Ok(Treatment::Absorb);
        }

        let Some(copied) = copied else {
            // A later statement declares this member, so it is changed like any other.
            return match self.member(written, key, &member.change, Scope::new(target.intent))? {
                Attempt::Done => Ok(Treatment::Omit),
                Attempt::Impossible => Ok(Treatment::Impossible),
            };
        };

        let checkpoint = self.patch.checkpoint();
        self.path.push(key.into());
        let declared = self.change_assignments(written, &member.change, copied, target.intent);
        self.path.pop();
        match declared? {
            Some(declared) => Ok(Treatment::Declare(Box::new(declared))),
            None => {
                self.patch.roll_back(checkpoint);
                Ok(Treatment::Absorb)
            }
        }
    }

    /// Makes `change` in the later statements that assign to the member `old`, to which a copy
    /// gives the value `copied`. Returns what the written-out copy has to declare for the member,
    /// or `None` if the statements cannot stay.
    fn change_assignments(
        &mut self,
        old: Written<'s>,
        change: &Change,
        copied: &Data,
        intent: Intent,
    ) -> Result<Option<WrittenOut>> {
        if let Some((members, intent)) = change.members(old.value) {
            // A copy that is assigned over this container stays, as long as it still fits.
            if old.derivation().is_some() {
                if has_null(copied) {
                    return Ok(None);
                }
                let scope = Scope { intent, declared: Some(copied), outer_end: None };
                return match self.in_place(old, change, scope)? {
                    Attempt::Done => Ok(Some((copied.clone(), Decor::default()))),
                    Attempt::Impossible => Ok(None),
                };
            }

            // Any other container inside the copy is written out too, member by member.
            if copied.container() != old.value.container() {
                return Ok(None);
            }
            let target = Target { old, members: &members, intent, declared: None, end: None };
            return self.write_out(target, copied);
        }

        // Written out, a variable gets the type of its value, and the type of null is a guess.
        if copied.is_null() || change.result(old.value).is_null() {
            return Ok(None);
        }
        let scope = Scope { intent, declared: Some(copied), outer_end: None };
        match self.value(old, change, scope)? {
            Attempt::Done => Ok(Some((copied.clone(), Decor::default()))),
            Attempt::Impossible => Ok(None),
        }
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
