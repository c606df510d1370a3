//! Makes a [`Change`] from an old and a new value.
//!
//! Both values are *views*: what the user's type writes. A view can lack keys that the text has, and
//! can show a value in another form, such as a secret as stars. So the comparison walks three things
//! together: the text, the old view and the new one. Only what differs between the views changes.
//!
//! Some answers need a look at the whole value first, such as which member has moved to another
//! list. The walk notes those questions, and is repeated once they are answered.

mod evidence;
mod lists;
mod maps;
mod moves;
mod objects;
mod probes;
mod unwritten;

use alloc::vec::Vec;

pub(super) use probes::ViewOf;

use super::apply::Editor;
use super::change::Intent;
use super::dates::DateFields;
use super::equal::{Fingerprinter, KeyOrder, difference, same};
use super::matching::Matches;
use super::{Change, Member, Written};
use crate::error::{Error, Result};
use crate::ser::{Container, Data};
use moves::Moves;
use probes::Probes;

/// Where the old view comes from.
#[derive(Clone, Copy)]
pub(super) enum Basis<'a> {
    /// The user's type has read the view from this text, and can be given other texts to read.
    Type(ViewOf<'a>),
    /// The view was put together from this text and from other sources, whose values must stay out.
    Layers,
    /// The view is the text's own value.
    Text,
}

/// The change that makes the value at `indices` in a text go from the view `old` to the view `new`.
pub(super) fn compare<'a>(
    editor: &'a Editor<'a>,
    indices: &[usize],
    old: &'a Data,
    new: &'a Data,
    basis: Basis<'a>,
) -> Result<Change> {
    let mut comparer = Comparer {
        editor,
        basis,
        hasher: Fingerprinter::default(),
        has_derivations: editor.root.has_derivation(),
        indices: indices.into(),
        probes: Probes::new(old),
        moves: Moves::default(),
        refusal: None,
    };
    loop {
        let change = comparer.compare(editor.root.descend(indices), old, new);
        if comparer.answer_probes() || comparer.find_moves() {
            comparer.refusal = None;
            comparer.moves.forget_candidates();
            continue;
        }
        return match comparer.refusal {
            Some(refusal) => Err(refusal.locate(editor.root.syntax.cursor.text)),
            None => Ok(change),
        };
    }
}

struct Comparer<'a> {
    editor: &'a Editor<'a>,
    basis: Basis<'a>,
    hasher: Fingerprinter,
    /// Whether a value of the text can change although its own text does not.
    has_derivations: bool,
    /// The indices that lead from the text's root to the value being compared.
    indices: Vec<usize>,
    probes: Probes<'a>,
    moves: Moves<'a>,
    /// The first reason not to save. It counts only if the last walk still finds it.
    refusal: Option<Error>,
}

impl<'a> Comparer<'a> {
    fn compare(&mut self, text: Written<'a>, old: &'a Data, new: &'a Data) -> Change {
        let is_same = difference(old, new, KeyOrder::Counts).is_none();
        if is_same && !self.has_derivations {
            return Change::Follow;
        }
        // Keeping a container would also freeze the references under keys that the type ignores.
        if is_same && (!text.is_container() || !text.has_derivation()) {
            return Change::Keep;
        }

        let members = match (old.container(), new.container()) {
            (Some(_), Some(container)) if old.is_object() && new.is_object() => match text.value {
                Data::Map(..) => self.entries(text, container, old, new),
                Data::Seq(..) if container.has_value_keys() => {
                    Some(self.pairs(text, container, old, new))
                }
                _ => None,
            },
            (Some(_), Some(container)) if old.is_array() && new.is_array() => match text.value {
                Data::Seq(..) if !is_same || !self.is_from_another_layer(text, old) => {
                    Some(self.items(text, container, old, new))
                }
                _ => None,
            },
            _ => None,
        };
        match members {
            Some(members) => Change::Members(members, Intent::Exact),
            None if is_same => Change::Keep,
            None => self.replacement(text, old, new),
        }
    }

    /// The indices that lead from the text's root to a member of the value being compared.
    fn indices_of(&self, member: usize) -> Vec<usize> {
        let mut indices = self.indices.clone();
        indices.push(member);
        indices
    }

    /// Compares the member at `origin` in `container`.
    fn member(
        &mut self,
        container: Written<'a>,
        origin: usize,
        old: &'a Data,
        new: &'a Data,
    ) -> Member {
        self.indices.push(origin);
        let change = self.compare(container.member(origin), old, new);
        self.indices.pop();
        Member::old(origin, change)
    }

    /// The change of a value that is not edited member by member.
    fn replacement(&mut self, text: Written<'a>, old: &'a Data, new: &'a Data) -> Change {
        if new.is_container() {
            return self.instead_of_unwritten(&mut Vec::new(), old, new);
        }
        let typed = self.editor.language.with_type_of(text, new, self.as_seen_by_type(old));
        if same(&typed, text.value) { Change::Keep } else { Change::set(typed) }
    }

    /// The old view, if a type has written it and it is not just the text's own value.
    fn as_seen_by_type(&self, old: &'a Data) -> Option<&'a Data> {
        if matches!(self.basis, Basis::Text) { None } else { Some(old) }
    }

    /// Where the new members of a container are to have dates. `matches` pairs its two views.
    fn date_fields(&self, text: Written<'a>, old: &'a Data, matches: &Matches) -> DateFields {
        // The entries of an object are alike only if a type says that it is a map.
        let is_typed_map = !matches!(self.basis, Basis::Text)
            && old.container().is_some_and(Container::is_true_map);
        if matches.has_unmatched_new() && (old.is_array() || is_typed_map) {
            DateFields::of(text.value, self.as_seen_by_type(old))
        } else {
            DateFields::default()
        }
    }

    /// Notes a reason not to save. `member` is the index of the text's member that it is about, if
    /// it is not about the value being compared.
    fn refuse(&mut self, error: Error, member: Option<usize>) {
        if self.refusal.is_none() {
            let mut indices = self.indices.clone();
            if let Some(member) = member {
                indices.push(member);
            }
            self.refuse_at(error, &indices);
        }
    }

    fn refuse_at(&mut self, error: Error, indices: &[usize]) {
        if self.refusal.is_none() {
            let root = self.editor.root;
            let error = error.at(root.descend(indices).span());
            self.refusal = Some(error.in_path(&root.path_to(indices)));
        }
    }
}

/// The refusal for a member with hidden data that cannot be told from others.
fn in_doubt() -> Error {
    Error::unsupported(
        "this member has data that the type does not write, and it is not certain which member it \
         has become",
    )
    .with_hint(
        "save the removal and the other changes in two steps, keep a name that only this member \
         has, or edit a `Document`",
    )
}
