//! Leaves with two readings, inside what serde buffers.
//!
//! A block's `5` is a string and can be a number; a Para `time` is a number and can be text. A typed
//! field says which it wants. But `flatten`, tagged enums and many adapters buffer a value before
//! they know its type, and the buffer converts nothing. So a leaf goes in with its first reading,
//! and if the type rejects that, trial readings of the smallest value around the buffer decide.
//!
//! [`verdict`] decides about one leaf, and [`sweep`] keeps the cost linear by showing the type only
//! the part of a large value that is around the leaf.

mod sweep;
mod verdict;

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::{Frame, Reader, State, TreeReader, Trial, Want};
use crate::error::Result;
use crate::scan::number::{self, Num, Packed};
use crate::scan::{Text, Token, date};
use crate::tree::{Id, Kind, Tree};
use sweep::{Judge, Window};

/// Bytes that are no UTF-8, so that nearly every type rejects them and thereby shows itself.
const PROBE: &[u8] = b"\xffprobe";
const WITNESS: &[u8] = b"\xffwitness";
const WITNESS_KEY: &str = "\0witness";

/// Whether a target that would take any bytes has to reject these.
pub(crate) fn is_probe(bytes: &[u8]) -> bool {
    bytes == PROBE || bytes == WITNESS
}

/// The leaves of a format that have two readings.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ambiguity {
    /// A string that can be a number or bool.
    Strings,
    /// A time that can be text.
    Times,
}

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    First,
    Second,
    Probe,
}

/// A member that a trial adds to the container of a leaf.
#[derive(Clone, Copy, PartialEq)]
enum Extra {
    /// Right after the leaf and with its key. It ends every attempt at that container.
    Twin,
    /// At the end, with a key that no struct knows. Only a target that takes everything sees it.
    Witness,
}

/// A tree whose leaves can be given to untyped targets in either reading.
pub(crate) struct AmbiguousTree<'de> {
    reader: TreeReader<'de>,
    ambiguity: Ambiguity,
    /// The readings that have been decided on.
    readings: HashMap<Id, Reading>,
    time_text: Option<String>,
    /// How many more members the trials of this document may show.
    budget: usize,
    trial: Option<Shown>,
}

/// What one trial shows, and what it has shown.
#[derive(Default)]
struct Shown {
    window: Window,
    extra: Option<(Id, Extra)>,
    /// The members of all containers opened so far.
    members: Vec<(Id, Option<Extra>)>,
    ahead: Option<Extra>,
    /// The leaves with two readings that untyped targets were given.
    leaves: Vec<Id>,
}

impl<'de> AmbiguousTree<'de> {
    pub fn new(tree: Tree<'de>, ambiguity: Ambiguity) -> Self {
        let budget = tree.len().saturating_mul(sweep::BUDGET).saturating_add(1 << 20);
        let (reader, readings) = (TreeReader::new(tree), HashMap::new());
        Self { reader, ambiguity, readings, time_text: None, budget, trial: None }
    }

    /// A leaf's second reading, if it has one. A time's text is left to the caller.
    fn second(&self, id: Id) -> Option<Token<'de>> {
        match self.reader.tree[id].kind {
            Kind::Time(_) => Some(Token::Str(Text::Copied)),
            Kind::Str(text) if self.ambiguity == Ambiguity::Strings => {
                let text =
                    Some(self.reader.tree.text(text)).filter(|text| number::spells_scalar(text))?;
                let number = match Num::parse(text) {
                    Ok(short @ (Num::U64(_) | Num::I64(_))) => Some(short),
                    // serde's buffer has no room for wider integers, so only a float can want one.
                    _ => number::float(text).ok().map(Num::F64),
                };
                number.map(Token::Number).or(text.parse().ok().map(Token::Bool))
            }
            _ => None,
        }
    }
}

impl<'de> Reader<'de> for AmbiguousTree<'de> {
    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        let id = self.reader.ahead;
        self.time_text = None;
        match self.trial.as_mut().and_then(|trial| trial.ahead) {
            Some(Extra::Twin) => return Ok(Token::Probe(PROBE)),
            Some(Extra::Witness) => return Ok(Token::Probe(WITNESS)),
            None => {}
        }
        let is_quiet = self.trial.is_none() && self.readings.is_empty();
        let Some(second) = (want == Want::Any && !is_quiet).then(|| self.second(id)).flatten()
        else {
            return self.reader.next(want);
        };
        if let Some(trial) = &mut self.trial {
            trial.leaves.push(id);
        }
        match (self.readings.get(&id), self.reader.tree[id].kind) {
            (None | Some(Reading::First), _) => return self.reader.next(want),
            (Some(Reading::Probe), _) => return Ok(Token::Probe(PROBE)),
            (_, Kind::Time(Packed(millis))) => self.time_text = Some(date::time_text(millis)?),
            _ => {}
        }
        Ok(second)
    }

    fn open(&mut self, frame: &mut Frame) {
        let Some(trial) = &mut self.trial else { return self.reader.open(frame) };
        frame.key = trial.members.len();
        let mut witness = None;
        for &id in trial.window.members(&self.reader.tree, self.reader.ahead).iter() {
            trial.members.push((id, None));
            match trial.extra {
                Some((leaf, Extra::Twin)) if leaf == id => {
                    trial.members.push((id, Some(Extra::Twin)))
                }
                Some((leaf, Extra::Witness)) if leaf == id => {
                    witness = Some((id, Some(Extra::Witness)))
                }
                _ => {}
            }
        }
        trial.members.extend(witness);
        frame.len = trial.members.len() - frame.key;
    }

    fn next_key(&mut self, frame: &mut Frame) -> Option<&'de str> {
        self.next_item(frame)?;
        if self.trial.as_ref().is_some_and(|trial| trial.ahead == Some(Extra::Witness)) {
            return Some(WITNESS_KEY);
        }
        self.time_text = None;
        frame.announce(self.reader.text(self.reader.tree[self.reader.ahead].key), self.mark())
    }

    fn next_item(&mut self, frame: &mut Frame) -> Option<()> {
        let Some(trial) = &mut self.trial else { return self.reader.next_item(frame) };
        if frame.count == frame.len {
            return frame.stop(State::Closed);
        }
        (self.reader.ahead, trial.ahead) = trial.members[frame.key + frame.count];
        frame.value = self.mark();
        Some(())
    }

    fn take_null(&mut self) -> bool {
        self.reader.take_null()
    }

    fn copied(&self) -> &str {
        self.time_text.as_deref().unwrap_or_else(|| self.reader.copied())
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

    fn textual(&self) -> bool {
        self.ambiguity == Ambiguity::Strings
    }

    fn try_map(&mut self, frame: &mut Frame, _: super::field_order::Fields) -> bool {
        let is_extra = self.trial.as_ref().is_some_and(|trial| trial.ahead.is_some());
        let found =
            !is_extra && matches!(self.reader.tree[self.reader.ahead].kind, Kind::Object(_));
        if found {
            self.open(frame);
        }
        found
    }

    fn settle(&mut self, mark: usize, trial: Trial<'_, 'de>) -> Option<Result<()>> {
        let root = mark as Id;
        let (window, busy, contested) = (Window::default(), HashSet::new(), Vec::new());
        let settled = Judge { tree: self, root, trial, window, busy, contested }.settle();
        self.reader.ahead = root;
        Some(settled)
    }
}
