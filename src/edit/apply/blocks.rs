//! Changes the array of a text's blocks. The prose between them stays where it is.

use alloc::{string::String, vec, vec::Vec};

use super::{Applier, Attempt, Scope};
use crate::edit::change::{Intent, which_stay};
use crate::edit::patch::Step;
use crate::edit::{Change, Member};
use crate::error::Result;
use crate::syntax::Node;

impl<'s> Applier<'_, 's> {
    /// Makes a change to the root of a text that has several blocks.
    pub(super) fn blocks(&mut self, change: &Change) -> Result<Attempt> {
        let root = self.editor.root;
        let Some((members, _)) = change.members(root.value) else { return Ok(Attempt::Impossible) };
        if members.is_empty() {
            return Ok(Attempt::Impossible);
        }
        let mut places = Vec::new();
        for block in root.syntax.root().members() {
            places.push(block);
        }

        let mut texts = vec![String::new(); places.len()];
        for (index, &place) in place_of_each(&members, places.len()).iter().enumerate() {
            let member = &members[index];
            let block = self.block(member, &places).map_err(|error| error.in_index(index))?;
            let Some(block) = block else { return Ok(Attempt::Impossible) };
            if !texts[place].is_empty() {
                texts[place].push_str(self.speller.newline);
            }
            texts[place].push_str(&block);
        }

        for (index, &place) in places.iter().enumerate() {
            self.replace_block(place, core::mem::take(&mut texts[index]));
        }
        Ok(Attempt::Done)
    }

    /// Puts the text of any number of blocks in the place of one.
    fn replace_block(&mut self, old: Node<'s>, text: String) {
        // The line end after a block is the start of the prose that follows, and goes with it.
        if text.is_empty()
            && let Some(prose) = old.later_siblings().next()
        {
            let mut rest = prose.cursor().within(prose.span());
            rest.skip_blanks();
            rest.eat_newline();
            self.patch.add(prose, Step::Respell(rest.rest().into()));
        }
        self.patch.add(old, Step::Respell(text));
    }

    /// The whole text of one block after its change.
    fn block(&mut self, member: &Member, places: &[Node<'s>]) -> Result<Option<String>> {
        let root = self.editor.root;
        let Some(origin) = member.origin() else {
            let canonical = self.speller.canonical(&member.result(root.value))?;
            return Ok(Some(canonical.trim_end().replace('\n', self.speller.newline)));
        };
        let scope = Scope::new(Intent::Follow);
        let attempt = self.value(root.member(origin), &member.change, scope)?;
        let patch = core::mem::take(&mut self.patch);
        Ok((attempt == Attempt::Done).then(|| patch.print(places[origin], &[], self.speller).0))
    }
}

/// For each wanted block, the index of the old block in whose place it is written.
///
/// The blocks that stay share the places of those that stay. A new one joins the place of the block
/// before it, or of the first.
fn place_of_each(members: &[Member], old_count: usize) -> Vec<usize> {
    let stays = which_stay(members, old_count);
    let next_place = |start: usize| (start..old_count).find(|&at| stays[at]);

    let mut places = Vec::new();
    let mut place = next_place(0).unwrap_or(0);
    let mut first_free = 0;
    for member in members {
        if member.origin().is_some() {
            place = next_place(first_free).unwrap_or(place);
            first_free = place + 1;
        }
        places.push(place);
    }
    places
}
