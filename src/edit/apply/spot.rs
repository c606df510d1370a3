//! Where a new member goes, and writing it there.

use alloc::string::String;

use super::{Applier, Attempt, Target};
use crate::edit::patch::{Anchor, Step};
use crate::edit::rows::NewRow;
use crate::edit::spell::{Decor, Piece};
use crate::edit::{Editable, Member, Part, Role, Site, Surroundings, Written};
use crate::error::Result;
use crate::ser::Data;
use crate::syntax::{Node, Tag};

/// A new entry in a map of one-line objects is on one line too, up to this width.
const ONE_LINE_WIDTH: usize = 80;

/// A place for new members of a container.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Spot<'s> {
    pub anchor: Anchor<'s>,
    /// How many keys of the container's path a member has to repeat there. After the statement
    /// `db -> host is "h"`, a new member of `db` starts with one.
    pub depth: usize,
}

impl<'s> Spot<'s> {
    pub fn after_row(row: Node<'s>) -> Self {
        Self { anchor: Anchor::After(row), depth: 0 }
    }

    /// The place after a member of the container.
    pub fn after(site: Site<'s>) -> Option<Self> {
        Some(Self { anchor: Anchor::After(site.slot()?), depth: site.depth() })
    }

    /// The place after all members of `container`. `outer` is that place in the container around it.
    pub fn end_of(
        container: Written<'s>,
        outer: Option<Self>,
        language: &'static dyn Editable,
    ) -> Option<Self> {
        if let Some(list) = container.member_list() {
            return Some(Self { anchor: Anchor::End(list), depth: 0 });
        }
        if container.role() == Role::Calls {
            return Self::after(container.site()?);
        }
        let beside = match container.site() {
            _ if !language.reopens_objects() => None,
            Some(site) => Self::after(site),
            None => outer,
        };
        beside.map(|spot| Self { depth: spot.depth + 1, ..spot })
    }

    /// The place for new members that come before all old ones.
    pub fn first(target: Target<'_, 's>) -> Option<Self> {
        let Some(origin) = target.members.iter().find_map(Member::origin) else {
            return target.end;
        };
        let first = target.old.member(origin);
        if let Some(spread) = first.giver()
            && spread.is_referring_spread()
        {
            return Some(Self { anchor: Anchor::Before(spread), depth: 0 });
        }
        // A new entry cannot come before an argument that fills its field by position.
        if let Some(site) = first.first_site()
            && (!target.old.is_object() || site.part != Part::Whole)
            && let Some(slot) = site.slot()
        {
            return Some(Self { anchor: Anchor::Before(slot), depth: site.depth() });
        }
        target.end
    }

    /// Where it is in the old text.
    pub fn offset(self) -> usize {
        match self.anchor {
            Anchor::Before(row) => row.start(),
            Anchor::After(row) | Anchor::End(row) => row.end(),
        }
    }
}

/// How a new member comes to its place.
#[derive(Clone, Copy)]
pub(super) enum Insertion<'s> {
    At(Spot<'s>),
    /// The member takes the place and the comments of this row.
    Replacing(Node<'s>),
}

/// The surroundings of the spot that was used last. Many members often go to the same one.
#[derive(Default)]
pub(super) struct SpotCache<'s>(Option<(Spot<'s>, Surroundings<'s>)>);

/// A member to be written.
pub(super) struct NewMember<'a> {
    /// Its key, unless it is an item of a format whose items have none.
    pub key: Option<&'a str>,
    pub data: Data,
    pub decor: Decor,
}

impl<'s> Applier<'_, 's> {
    /// Writes a new member of `container`.
    pub(super) fn add_member(
        &mut self,
        container: Written<'s>,
        mut new: NewMember<'_>,
        insertion: Insertion<'s>,
        cache: &mut SpotCache<'s>,
    ) -> Result<Attempt> {
        let spot = match insertion {
            Insertion::At(spot) => spot,
            Insertion::Replacing(row) => Spot::after_row(row),
        };
        let mut around = match &cache.0 {
            Some((cached, around)) if *cached == spot => around.clone(),
            _ => cache.0.insert((spot, self.surroundings(spot))).1.clone(),
        };
        // Comments need lines of their own, so the container has to be opened up.
        if around.inline && new.decor.has_own_comments() {
            return Ok(Attempt::Impossible);
        }
        if let Insertion::Replacing(row) = insertion {
            around.is_followed |= !self.speller.row(row).beside.is_empty();
        }

        let text = match self.spell_member(container, &new, &mut around) {
            Ok(text) => text,
            // As pairs, the whole map may be one that the format can hold.
            Err(_) if self.speller.options.map_pairs && container.is_object() => {
                return Ok(Attempt::Impossible);
            }
            Err(error) => return Err(error),
        };
        if self.speller.has_written_beside(&new.data, &new.decor, &text) {
            new.decor.beside = None;
        } else if new.decor.verbatim.is_none() && self.language.takes_rest_of_line(&text) {
            new.decor.raise_beside();
        }

        let mut row = NewRow { text, ..NewRow::default() };
        self.speller.comment_lines(&mut row.above, &new.decor.above, &around.margin);
        if let Some(comment) = new.decor.beside {
            row.beside = [" ", &comment].concat();
        }
        match insertion {
            Insertion::At(spot) => self.patch.insert(spot.anchor, row),
            Insertion::Replacing(old) => self.patch.add(old, Step::Substitute(row)),
        }
        Ok(Attempt::Done)
    }

    pub(super) fn surroundings(&self, spot: Spot<'s>) -> Surroundings<'s> {
        let mut around = self.speller.beside(spot.anchor);
        if let Some(separator) = self.language.path_separator() {
            for key in &self.path[self.path.len() - spot.depth..] {
                around.prefix.push_str(key);
                around.prefix.push_str(separator);
            }
        }
        around
    }

    fn spell_member(
        &self,
        container: Written<'s>,
        new: &NewMember<'_>,
        around: &mut Surroundings<'s>,
    ) -> Result<String> {
        if container.role() == Role::Calls {
            return self.spell_call(container.key, &new.data, around, &new.decor);
        }
        let piece = new.key.map_or(Piece::Item, Piece::Entry);
        if let Some(neighbour) = around.near
            && let Some(model) = self.one_line_model(neighbour, &new.data)
        {
            let one_line = Surroundings { inline: true, model: Some(model), ..around.clone() };
            let text = self.speller.spell(piece, &new.data, &one_line, &new.decor)?;
            // Entries may hold quite different things, so one short neighbour proves little.
            let fits =
                new.key.is_none() || text.len() <= neighbour.span().len().max(ONE_LINE_WIDTH);
            if fits && !text.contains(['\n', '\r']) {
                return Ok(text);
            }
        }
        self.speller.spell(piece, &new.data, around, &new.decor)
    }

    /// The value of `neighbour`, if it is on one line and the same kind of container as `data`.
    fn one_line_model(&self, neighbour: Node<'s>, data: &Data) -> Option<Node<'s>> {
        let value = match neighbour.tag() {
            Tag::Entry if data.is_object() => neighbour.members().last().unwrap_or(neighbour),
            _ => neighbour,
        };
        let tag = if data.is_object() { Tag::Object } else { Tag::Array };
        let is_alike = data.is_container() && value.tag() == tag;
        (is_alike && self.speller.is_inline_container(value)).then_some(value)
    }

    /// Spells a call of `name` whose one argument stands for `data`.
    pub(super) fn spell_call(
        &self,
        name: &str,
        data: &Data,
        around: &Surroundings<'s>,
        decor: &Decor,
    ) -> Result<String> {
        let argument = self.speller.spell(Piece::Value, data, around, decor)?;
        let call = if data.is_object() { argument } else { ["[", &argument, "]"].concat() };
        Ok(self.language.call(name, &call).unwrap_or(call))
    }
}
