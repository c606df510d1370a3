//! Saves the comments and the spelling of text that is about to be replaced or moved.
//!
//! A [`Salvage`] starts with all comments of that text. Each member then claims its own, whether it
//! stays or goes. What is left belongs to the container, so no comment is lost unless its member is.
//!
//! The result is a `Decor`: a tree in the shape of the new value, which has the comments of each
//! member and, where it can stay, its old text. A *site* is one of the places where a value is
//! written.

use alloc::{string::String, vec, vec::Vec};

use super::{Applier, Attempt, Scope};
use crate::edit::change::{Intent, NewValue};
use crate::edit::rows::{Keep, Row};
use crate::edit::spell::{Decor, Verbatim};
use crate::edit::table::Table;
use crate::edit::{Change, Editable, Member, Site, Written, search};
use crate::error::Result;
use crate::scan::is_blank;
use crate::ser::Data;
use crate::syntax::{Node, Tag};

/// The comments of some old text that have no new place yet.
pub(super) struct Salvage<'s> {
    language: &'static dyn Editable,
    /// The tokens that are or hold a comment, by their id and in the order of the text. A claimed
    /// one is `None`.
    tokens: Table<Option<Node<'s>>>,
}

impl<'s> Salvage<'s> {
    pub fn new(language: &'static dyn Editable) -> Self {
        Self { language, tokens: Table::default() }
    }

    /// Adds the comments inside a node.
    pub fn add_inside(&mut self, node: Node<'s>) {
        for token in self.comments_inside(node) {
            self.add(token);
        }
    }

    /// Adds the comments inside a site's node, from the site's own key on.
    pub fn add_site(&mut self, site: Site<'s>) {
        let start = site.key().unwrap_or(site.node).start();
        for token in self.comments_inside(site.node) {
            if token.start() >= start {
                self.add(token);
            }
        }
    }

    /// Adds the comments inside a member of a list, and its own around it.
    pub fn add_row(&mut self, slot: Node<'s>) {
        for token in Row::of(slot, self.language.comments()).comments_above(slot) {
            self.add(token);
        }
        self.add_line(slot);
    }

    /// Adds the comments inside a member of a list, and its own on its lines.
    pub fn add_line(&mut self, slot: Node<'s>) {
        self.add_inside(slot);
        for token in Row::of(slot, self.language.comments()).comments_inline(slot) {
            self.add(token);
        }
    }

    fn add(&mut self, token: Node<'s>) {
        if !self.tokens.contains(token.id.into()) {
            self.tokens.insert(token.id.into(), Some(token));
        }
    }

    fn comments_inside(&self, node: Node<'s>) -> Vec<Node<'s>> {
        let mut found = Vec::new();
        collect_comments(self.language, node, &mut found);
        found
    }

    /// Takes one comment, unless it is claimed already or was never to be saved.
    fn claim(&mut self, token: Node<'s>) -> Option<String> {
        let token = self.tokens.get_mut(token.id.into())?.take()?;
        Some(self.language.comment_inside(token).unwrap_or(token.text()).trim_end().into())
    }

    fn claim_all(&mut self, tokens: Vec<Node<'s>>, claimed: &mut Vec<String>) {
        for token in tokens {
            if let Some(comment) = self.claim(token) {
                claimed.push(comment);
            }
        }
    }

    /// Takes all comments that are left.
    pub fn take_rest(&mut self) -> Vec<String> {
        let mut rest = Vec::new();
        for at in 0..self.tokens.values().len() {
            if let Some(comment) = self.tokens.values()[at].and_then(|token| self.claim(token)) {
                rest.push(comment);
            }
        }
        rest
    }

    /// Gives up the comments inside a node.
    fn discard_inside(&mut self, node: Node<'s>) {
        if !self.tokens.is_empty() {
            self.claim_all(self.comments_inside(node), &mut Vec::new());
        }
    }

    /// Gives up the comments of a member that goes.
    fn discard(&mut self, member: Written<'s>) {
        self.claim_rows(member, &mut Decor::default());
        for site in member.sites() {
            self.discard_inside(site.node);
        }
    }

    /// Moves the comments around a member's rows into its decor.
    fn claim_rows(&mut self, member: Written<'s>, decor: &mut Decor) {
        if self.tokens.is_empty() {
            return;
        }
        let mut above = Vec::new();
        for slot in member.slots() {
            let row = Row::of(slot, self.language.comments());
            self.claim_all(row.comments_above(slot), &mut above);
            let mut inline = Vec::new();
            self.claim_all(row.comments_inline(slot), &mut inline);
            // A line has room for one comment at its end. Any others get lines of their own.
            if decor.beside.is_none() {
                decor.beside = inline.pop();
            }
            above.append(&mut inline);
        }
        above.append(&mut decor.above);
        decor.above = above;
    }

    /// Moves the comments that are left inside a value's sites into its decor. `starts` says where
    /// each of its members that stay starts in the old text, and which index it gets.
    fn claim_inner(&mut self, value: Written<'s>, starts: &[(usize, usize)], decor: &mut Decor) {
        if self.tokens.is_empty() {
            return;
        }
        let mut free = Vec::new();
        for site in value.sites() {
            for token in self.comments_inside(site.node) {
                let Some(comment) = self.claim(token) else { continue };
                let next = starts.get(starts.partition_point(|&(start, _)| start < token.start()));
                match next {
                    _ if decor.beside.is_none() && follows_opener(token) => {
                        decor.beside = Some(comment);
                    }
                    Some(&(_, index)) => free.push((index, comment)),
                    None => decor.closing.push(comment),
                }
            }
        }
        // A free comment stays before the member that follows it, and before that member's own.
        while let Some((index, comment)) = free.pop() {
            decor.members[index].above.insert(0, comment);
        }
    }
}

fn collect_comments<'s>(language: &dyn Editable, node: Node<'s>, found: &mut Vec<Node<'s>>) {
    if node.tag() == Tag::Comment || language.comment_inside(node).is_some() {
        found.push(node);
    }
    for child in node.children() {
        collect_comments(language, child, found);
    }
}

/// Whether a comment is on the line of an opener, with nothing else between them.
fn follows_opener(comment: Node<'_>) -> bool {
    let mut before = comment.token_before();
    if before.is_some_and(|blanks| blanks.text().bytes().all(is_blank)) {
        before = before.and_then(Node::token_before);
    }
    before.is_some_and(|token| token.tag() == Tag::Open)
}

impl<'s> Applier<'_, 's> {
    /// The comments and spellings that the result of `change` takes over from `old`.
    pub(super) fn decor(
        &mut self,
        old: Written<'s>,
        change: &Change,
        salvage: &mut Salvage<'s>,
    ) -> Result<Decor> {
        let mut decor = self.inner_decor(old, change, salvage)?;
        let mut rest = Decor::default();
        salvage.claim_rows(old, &mut rest);
        rest.raise_beside();
        decor.above.append(&mut rest.above);
        decor.above.append(&mut salvage.take_rest());
        Ok(decor)
    }

    /// As [`decor`](Self::decor), without the comments around the value's own rows.
    fn inner_decor(
        &mut self,
        old: Written<'s>,
        change: &Change,
        salvage: &mut Salvage<'s>,
    ) -> Result<Decor> {
        let mut starts = Vec::new();
        let mut decor = match (change, change.members(old.value)) {
            (_, Some((members, _))) => self.members_decor(old, &members, salvage, &mut starts)?,
            (Change::Set(new), _) => {
                for member in old.members() {
                    salvage.discard(member);
                }
                self.moved_decor(new)?
            }
            _ => Decor::default(),
        };

        // Text that moves here may not suit what joins the old value to its key.
        if old.site().is_some() {
            decor.verbatim = None;
        }
        salvage.claim_inner(old, &starts, &mut decor);
        let is_container = match change {
            Change::Set(new) => new.data.is_container(),
            _ => old.is_container(),
        };
        if !is_container {
            decor.raise_beside();
            decor.above.append(&mut decor.closing);
        }
        Ok(decor)
    }

    /// The decor of a container's members. Fills `starts` as [`Salvage::claim_inner`] needs it.
    fn members_decor(
        &mut self,
        old: Written<'s>,
        members: &[Member],
        salvage: &mut Salvage<'s>,
        starts: &mut Vec<(usize, usize)>,
    ) -> Result<Decor> {
        let mut decor = Decor { is_object: old.is_object(), ..Decor::default() };
        let mut new_indices = vec![None; old.member_count()];
        for (index, member) in members.iter().enumerate() {
            let own = match (member.origin(), &member.change) {
                (Some(origin), change) => {
                    new_indices[origin] = Some(index);
                    self.member_decor(old.member(origin), change, salvage)?
                }
                (None, Change::Set(new)) => self.moved_decor(new)?,
                (None, _) => Decor::default(),
            };
            decor.members.push(own);
        }

        for (origin, &index) in new_indices.iter().enumerate() {
            let member = old.member(origin);
            let row = member.first_site().map(|site| site.node).or(member.giver());
            match (index, row) {
                (None, _) => salvage.discard(member),
                // `starts` is searched by offset, so it has to rise. Of the members that one spread
                // gives, only the first that stays is listed.
                (Some(index), Some(row)) if starts.last().is_none_or(|it| it.0 < row.start()) => {
                    starts.push((row.start(), index));
                }
                _ => {}
            }
        }
        Ok(decor)
    }

    /// The decor of a member of a container that is written anew.
    fn member_decor(
        &mut self,
        member: Written<'s>,
        change: &Change,
        salvage: &mut Salvage<'s>,
    ) -> Result<Decor> {
        // `Follow` keeps the text, but `Keep` keeps the value. The old text is only sure to give
        // that if nothing in it comes from another value, as a reference does.
        let stays = match change {
            Change::Keep => !member.has_derivation(),
            _ => matches!(change, Change::Follow),
        };
        let mut decor = match self.copyable_text(member) {
            Some(value) if stays => {
                self.verbatim_decor(member, value, value.text().into(), salvage)
            }
            _ => self.inner_decor(member, change, salvage)?,
        };
        salvage.claim_rows(member, &mut decor);
        Ok(decor)
    }

    /// The decor that puts `text` for a member whose value is the node `value`.
    fn verbatim_decor(
        &self,
        member: Written<'s>,
        value: Node<'s>,
        text: String,
        salvage: &mut Salvage<'s>,
    ) -> Decor {
        let mut decor = Decor::default();
        salvage.discard_inside(value);
        // What is left stands between the key and the value.
        salvage.claim_inner(member, &[], &mut decor);
        decor.raise_beside();
        decor.above.append(&mut decor.closing);
        decor.verbatim = Some(Verbatim { text, margin: self.speller.margin_at(value).into() });
        decor
    }

    /// The node of a member's value, if its text would mean the same in any other place.
    fn copyable_text(&self, member: Written<'s>) -> Option<Node<'s>> {
        if member.site_count() != 1 {
            return None;
        }
        let site = member.site()?;
        let value = site.value()?;
        if value.tag() == Tag::Entries {
            return None;
        }
        let language = self.language;

        // Where statements run in order, what a name means depends on where it stands. A type that
        // a scope states would be left behind.
        let is_typed =
            |node: Node<'_>| node.tag() == Tag::Entry && node.child(Tag::Annotation).is_some();
        let depends_on_place = language.reopens_objects()
            && (member.has_derivation()
                || (member.is_container() && search::ancestor(value, &is_typed).is_some()));
        let depends_on_neighbours = language.needs_separator(value)
            || language.argument_name(value).is_some()
            || (value.tag().is_token() && language.takes_rest_of_line(value.text()));
        let is_fixed = depends_on_place || depends_on_neighbours || has_multiline_string(value);
        if is_fixed { None } else { Some(value) }
    }

    /// The value and the decor of a member that is written in another place. Its old rows go.
    pub(super) fn relocated(
        &mut self,
        member: Option<Written<'s>>,
        change: &Change,
        intent: Intent,
    ) -> Result<(Data, Decor)> {
        match (member, change) {
            (Some(member), _) => {
                let decor = self.take_along(member, change, intent)?;
                Ok((change.result(member.value), decor))
            }
            (None, Change::Set(new)) => Ok((new.data.clone(), self.moved_decor(new)?)),
            (None, _) => unreachable!("a new member has a new value"),
        }
    }

    /// The decor of a new value, for the members that move into it from elsewhere.
    fn moved_decor(&mut self, new: &NewValue) -> Result<Decor> {
        let mut decor = Decor::default();
        for moved in &new.moved {
            let member = self.editor.root.descend(&moved.from);
            let mut own = self.take_along(member, &moved.change, Intent::Exact)?;
            // Code that can be an item may not be allowed after a key.
            if member.site().and_then(Site::value).is_some_and(is_code) {
                own.verbatim = None;
            }
            *decor.descend(&moved.to) = own;
        }
        Ok(decor)
    }

    /// Removes a member's rows, and returns the decor with which it is written elsewhere.
    fn take_along(
        &mut self,
        member: Written<'s>,
        change: &Change,
        intent: Intent,
    ) -> Result<Decor> {
        let mut salvage = Salvage::new(self.language);
        for site in member.sites() {
            match site.slot() {
                Some(slot) => salvage.add_row(slot),
                None => salvage.add_site(site),
            }
        }
        if member.site_count() > 0 && self.remove_sites(member, Keep::Nothing) == Attempt::Done {
            self.disturb(member);
        }

        let edited = match self.copyable_text(member) {
            Some(value) => self.edited_text(member, value, change, intent)?.map(|it| (value, it)),
            None => None,
        };
        let mut decor = match edited {
            Some((value, text)) => self.verbatim_decor(member, value, text, &mut salvage),
            None => self.inner_decor(member, change, &mut salvage)?,
        };
        salvage.claim_rows(member, &mut decor);
        decor.above.append(&mut salvage.take_rest());
        Ok(decor)
    }

    /// The text of a value after a change, if that can be made in place.
    pub(super) fn edited_text(
        &mut self,
        old: Written<'s>,
        node: Node<'s>,
        change: &Change,
        intent: Intent,
    ) -> Result<Option<String>> {
        // The change goes into a patch of its own, which is printed for `node` alone. The patch of
        // the whole text stays as it is.
        let outer = core::mem::take(&mut self.patch);
        let attempt = match change {
            Change::Follow => Ok(Attempt::Done),
            _ => self.in_place(old, change, Scope::new(intent)),
        };
        let inner = core::mem::replace(&mut self.patch, outer);
        if attempt?.failed() {
            return Ok(None);
        }
        Ok(Some(inner.print(node, &[], self.speller).0))
    }

    /// Adds the comments inside a statement that is replaced to the decor of its new value.
    pub(super) fn keep_comments_in(&self, site: Site<'s>, decor: &mut Decor) {
        let mut salvage = Salvage::new(self.language);
        salvage.add_site(site);
        decor.closing.append(&mut salvage.take_rest());
    }
}

/// Whether a value is anything other than one token, a list of members or a reference.
fn is_code(value: Node<'_>) -> bool {
    !value.tag().is_token() && !value.tag().is_member_list() && value.tag() != Tag::Reference
}

/// Whether a node holds a string whose lines would change if it were indented otherwise.
fn has_multiline_string(node: Node<'_>) -> bool {
    (node.tag() == Tag::String && node.text().contains(['\n', '\r']))
        || node.children().any(has_multiline_string)
}
