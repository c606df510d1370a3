//! Changes the array of a text's blocks. The prose between them stays where it is.

use alloc::{string::String, vec, vec::Vec};

use super::{Applier, Attempt, Scope};
use crate::edit::change::Intent;
use crate::edit::patch::Step;
use crate::edit::{Change, Member};
use crate::error::Result;
use crate::syntax::Node;

impl<'s> Applier<'_, 's> {
    /// Makes a change to the root of a text that has several blocks.
    pub(super) fn blocks(&mut self, change: &Change) -> Result<Attempt> {
        let root = self.editor.root;
        let Some((members, _)) = change.members(root.value).filter(|it| !it.0.is_empty()) else {
            return Ok(Attempt::Impossible);
        };
        let places: Vec<Node<'s>> = root.syntax.root().members().collect();

        // The blocks that stay share the places of those that stay. A new one joins the place of
        // the block before it, or of the first.
        let mut is_used = vec![false; places.len()];
        for origin in members.iter().filter_map(Member::origin) {
            is_used[origin] = true;
        }
        let mut used_places = (0..places.len()).filter(|&at| is_used[at]);
        let mut place = is_used.iter().position(|&is_used| is_used).unwrap_or(0);
        let mut texts = vec![String::new(); places.len()];
        for (index, member) in members.iter().enumerate() {
            if member.origin().is_some() {
                place = used_places.next().unwrap_or(place);
            }
            let block = self.block(member, &places).map_err(|error| error.in_index(index))?;
            let Some(block) = block else { return Ok(Attempt::Impossible) };
            if !texts[place].is_empty() {
                texts[place].push_str(self.speller.newline);
            }
            texts[place].push_str(&block);
        }

        for (place, text) in places.into_iter().zip(texts) {
            // The line end after a block is the start of the prose that follows, and goes with it.
            if text.is_empty()
                && let Some(prose) = place.later_siblings().next()
            {
                let mut rest = prose.cursor().within(prose.span());
                rest.skip_blanks();
                rest.eat_newline();
                self.patch.add(prose, Step::Respell(rest.rest().into()));
            }
            self.patch.add(place, Step::Respell(text));
        }
        Ok(Attempt::Done)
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
