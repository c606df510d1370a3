//! The reader that can show each leaf of a tree in either reading.
//!
//! Outside a trial it shows the whole tree, with the readings that have been chosen. During a trial
//! it shows only what a [`Window`] lets through, and may add one [`Extra`] member.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::trials::{self, Trials};
use super::window::Window;
use super::{Ambiguity, Resolver, Trial};
use crate::de::field_order::Fields;
use crate::de::{Frame, Reader, State, TreeReader, Want};
use crate::error::Result;
use crate::scan::number::{self, Num, Packed};
use crate::scan::{Text, Token, date};
use crate::sort;
use crate::tree::{Id, Kind, Tree};

/// Stands in for a leaf. These bytes are not UTF-8, so nearly every target rejects them, and each
/// rejection shows that one more target has come to the leaf.
pub(super) const PROBE: &[u8] = b"\xffprobe";

/// The value of an [`Extra::Witness`], which is rejected as [`PROBE`] is.
pub(super) const WITNESS: &[u8] = b"\xffwitness";

/// The key of an [`Extra::Witness`].
pub(super) const WITNESS_KEY: &str = "\0witness";

/// Whether these bytes come from a trial, so that a target which takes any bytes has to reject them.
pub(crate) fn is_probe(bytes: &[u8]) -> bool {
    bytes == PROBE || bytes == WITNESS
}

/// How a leaf is shown to an untyped target.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    /// A string as a string, and a time as a number.
    First,
    /// A string as a number or bool, and a time as text.
    Second,
    /// [`PROBE`] in place of the leaf.
    Probe,
}

/// A member that a trial adds to the container of a leaf.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extra {
    /// A probe right after the leaf, with the leaf's key. Every attempt at the container ends there.
    Twin,
    /// A last member whose key no struct knows. Only a target that takes every member looks at it.
    Witness,
}

/// A member as a trial shows it.
#[derive(Clone, Copy)]
pub(super) struct ShownMember {
    /// The value, or for an extra member the leaf that it belongs to.
    pub id: Id,
    pub extra: Option<Extra>,
}

/// What one trial is to show, and what it has shown so far.
#[derive(Default)]
pub(super) struct View {
    pub window: Window,
    /// The extra member to add, if any.
    pub added: Option<ShownMember>,
    /// The members of all containers that have been opened. A frame's `key` is an index in here.
    pub members: Vec<ShownMember>,
    /// This is `Some` while the reader stands at the extra member.
    pub extra_ahead: Option<Extra>,
    /// The leaves with two readings that untyped targets have been given.
    pub leaves: Vec<Id>,
}

impl View {
    /// Adds the members that the container `id` shows.
    fn show_members(&mut self, tree: &Tree<'_>, id: Id) {
        let mut witness = None;
        for &member in self.window.members(tree, id).iter() {
            self.members.push(ShownMember { id: member, extra: None });
            match self.added {
                Some(added) if added.id != member => {}
                Some(twin @ ShownMember { extra: Some(Extra::Twin), .. }) => {
                    self.members.push(twin);
                }
                added => witness = added,
            }
        }
        if let Some(witness) = witness {
            self.members.push(witness);
        }
    }
}

/// A tree whose leaves can be given to untyped targets in either reading.
pub(crate) struct AmbiguousTree<'de> {
    pub(super) reader: TreeReader<'de>,
    pub(super) ambiguity: Ambiguity,
    /// For each value, the reading that has been chosen. A leaf without one is undecided, and has
    /// its first reading. The list is empty until the first choice.
    readings: Vec<Option<Reading>>,
    /// How many more members the trials of this document may show.
    pub(super) budget: usize,
    /// This is `Some` during a trial.
    pub(super) view: Option<View>,
    /// The text of the time that has just been given in its second reading.
    time_text: Option<String>,
    /// If strings such as `True` count as bools, those of them that a bool target has asked for.
    miscased_bools: Option<Vec<Id>>,
}

impl<'de> AmbiguousTree<'de> {
    #[inline(never)]
    pub fn new(tree: Tree<'de>, ambiguity: Ambiguity) -> Self {
        Self {
            budget: trials::budget(tree.len()),
            reader: TreeReader::new(tree),
            ambiguity,
            readings: Vec::new(),
            view: None,
            time_text: None,
            miscased_bools: None,
        }
    }

    /// Lets strings such as `True` and `FALSE` be read as bools.
    pub fn with_bools_in_any_case(mut self) -> Self {
        self.miscased_bools = Some(Vec::new());
        self
    }

    /// Returns the spans of the strings that have been read as bools only because of
    /// [`Self::with_bools_in_any_case`].
    pub fn miscased_bools(&self) -> Vec<Range<usize>> {
        let mut ids = self.miscased_bools.clone().unwrap_or_default();
        for id in 0..self.readings.len() as Id {
            if self.reading(id) == Some(Reading::Second) && self.miscased_bool(id).is_some() {
                ids.push(id);
            }
        }
        sort::by_key(&mut ids, |&id| id);
        ids.dedup();

        let mut spans = Vec::new();
        for id in ids {
            spans.push(self.reader.tree[id].span.range());
        }
        spans
    }

    /// The reading that has been chosen for `leaf`, if it is decided.
    pub(super) fn reading(&self, leaf: Id) -> Option<Reading> {
        *self.readings.get(leaf as usize)?
    }

    /// Chooses a reading for `leaf`, or with `None` makes it undecided again.
    #[inline(never)]
    pub(super) fn set_reading(&mut self, leaf: Id, reading: Option<Reading>) {
        self.readings.resize(self.reader.tree.len(), None);
        self.readings[leaf as usize] = reading;
    }

    /// Returns the bool that a leaf spells with capital letters, if such leaves count as bools.
    fn miscased_bool(&self, id: Id) -> Option<bool> {
        self.miscased_bools.as_ref()?;
        let Kind::Str(text) = self.reader.tree[id].kind else { return None };
        match self.reader.tree.text(text) {
            "true" | "false" => None,
            text if text.eq_ignore_ascii_case("true") => Some(true),
            text if text.eq_ignore_ascii_case("false") => Some(false),
            _ => None,
        }
    }

    /// The second reading of a leaf, if it has one. The caller has to make the text of a time.
    pub(super) fn second_reading(&self, id: Id) -> Option<Token<'de>> {
        let tree = &self.reader.tree;
        match tree[id].kind {
            Kind::Time(_) => Some(Token::Str(Text::Copied)),
            Kind::Str(text) if self.ambiguity == Ambiguity::Strings => {
                parse_scalar(tree.text(text)).or_else(|| self.miscased_bool(id).map(Token::Bool))
            }
            _ => None,
        }
    }

    fn extra_ahead(&self) -> Option<Extra> {
        self.view.as_ref()?.extra_ahead
    }

    /// Gives the value ahead to a target that takes any type.
    fn next_untyped(&mut self) -> Result<Token<'de>> {
        let id = self.reader.ahead;
        let Some(second) = self.second_reading(id) else { return self.reader.next(Want::Any) };
        if let Some(view) = &mut self.view {
            view.leaves.push(id);
        }

        match self.reading(id) {
            None | Some(Reading::First) => self.reader.next(Want::Any),
            Some(Reading::Probe) => Ok(Token::Probe(PROBE)),
            Some(Reading::Second) => {
                if let Kind::Time(Packed(millis)) = self.reader.tree[id].kind {
                    self.time_text = Some(date::time_text(millis)?);
                }
                Ok(second)
            }
        }
    }
}

/// The number or bool that a string spells, as serde's buffer can hold it.
fn parse_scalar<'de>(text: &str) -> Option<Token<'de>> {
    if !number::spells_scalar(text) {
        return None;
    }
    if let Ok(flag) = text.parse() {
        return Some(Token::Bool(flag));
    }
    let number = match Num::parse(text) {
        Ok(short @ (Num::U64(_) | Num::I64(_))) => short,
        // The buffer has no room for a wider integer, so only a float target can want one.
        _ => Num::F64(number::float(text).ok()?),
    };
    Some(Token::Number(number))
}

impl<'de> Reader<'de> for AmbiguousTree<'de> {
    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        self.time_text = None;
        // Until the first trial, every leaf has its first reading and none needs to be parsed.
        let has_choices = self.view.is_some() || !self.readings.is_empty();
        match self.extra_ahead() {
            Some(Extra::Twin) => Ok(Token::Probe(PROBE)),
            Some(Extra::Witness) => Ok(Token::Probe(WITNESS)),
            None if has_choices && matches!(want, Want::Any) => self.next_untyped(),
            None => self.reader.next(want),
        }
    }

    fn open(&mut self, frame: &mut Frame) {
        let Some(view) = &mut self.view else { return self.reader.open(frame) };
        frame.key = view.members.len();
        view.show_members(&self.reader.tree, self.reader.ahead);
        frame.len = view.members.len() - frame.key;
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.next_item(frame)?;
        if self.extra_ahead() == Some(Extra::Witness) {
            return Some(WITNESS_KEY);
        }
        self.time_text = None;
        self.reader.announce_key(frame)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        let Some(view) = &mut self.view else { return self.reader.next_item(frame) };
        if frame.count == frame.len {
            return frame.stop(State::Closed);
        }
        let member = view.members[frame.key + frame.count];
        view.extra_ahead = member.extra;
        self.reader.seek(member.id);
        frame.value = self.mark();
        Some(())
    }

    fn take_null(&mut self) -> bool {
        self.reader.take_null()
    }

    fn copied(&self) -> &str {
        match &self.time_text {
            Some(text) => text,
            None => self.reader.copied(),
        }
    }

    fn mark(&self) -> usize {
        self.reader.mark()
    }

    fn span(&self, mark: usize) -> Option<Range<usize>> {
        self.reader.span(mark)
    }

    fn key(&self, frame: &Frame) -> (String, Option<Range<usize>>) {
        self.reader.key(frame)
    }

    fn ambiguity(&self) -> Option<Ambiguity> {
        Some(self.ambiguity)
    }

    fn resolver(&mut self) -> Option<&mut dyn Resolver<'de>> {
        Some(self)
    }

    fn try_bool(&mut self) -> Option<bool> {
        if self.extra_ahead().is_some() {
            return None;
        }
        let id = self.reader.ahead;
        let value = self.miscased_bool(id)?;
        self.miscased_bools.as_mut()?.push(id);
        Some(value)
    }

    fn try_map(&mut self, frame: &mut Frame, _: Fields) -> bool {
        let is_object = matches!(self.reader.tree[self.reader.ahead].kind, Kind::Object(_));
        if !is_object || self.extra_ahead().is_some() {
            return false;
        }
        self.open(frame);
        true
    }
}

impl<'de> Resolver<'de> for AmbiguousTree<'de> {
    fn resolve(&mut self, mark: usize, trial: Trial<'_, 'de>) -> Result<()> {
        let root = mark as Id;
        let resolved = Trials::new(self, root, trial).resolve();
        self.reader.seek(root);
        resolved
    }

    fn is_miscased_bool(&self, mark: usize) -> bool {
        self.miscased_bool(mark as Id).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::{Num, Token, parse_scalar};

    fn number(text: &str) -> Option<Num> {
        match parse_scalar(text)? {
            Token::Number(number) => Some(number),
            _ => None,
        }
    }

    #[test]
    fn a_string_is_parsed_as_what_the_buffer_can_hold() {
        assert!(matches!(parse_scalar("true"), Some(Token::Bool(true))));
        assert_eq!(number("007"), Some(Num::U64(7)));
        assert_eq!(number("-1.5"), Some(Num::F64(-1.5)));
        assert_eq!(number("100000000000000000000"), Some(Num::F64(1e20)));
    }

    #[test]
    fn other_text_has_no_second_reading() {
        for text in ["", "True", "5 apples", "inf", "1e999"] {
            assert!(parse_scalar(text).is_none(), "{text:?}");
        }
    }
}
