//! Typed fields inside `flatten` and tagged enums, for leaves that have two readings.
//!
//! serde buffers such fields before it knows their types, and the buffer converts nothing: the
//! block string `5` stays a string. Its error does name the leaf, though. So the smallest value
//! around the buffer is read again with that leaf *flipped* to its other reading, until it fits.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap};

use super::{Id, Kind, TreeReader, Twofold};
use crate::error::{Culprit, Error, ErrorKind};
use crate::number::{self, Packed};

/// Up to this many leaves are flipped one by one. More are flipped a field at a time, so that the
/// number of attempts depends on the type and not on the input.
const FEW_LEAVES: usize = 16;
/// If one field turns out to have two types, this many leaves are still tried one by one.
const MANY_LEAVES: usize = 512;
/// An object with more entries is taken for a map, whose values are all one field.
const MAX_FIELDS: usize = 48;
/// In an array with no more items, which may be a tuple, each position is a field.
const MAX_TUPLE: usize = 12;
/// A word with no more values than this may be an enum's tag, and tells fields of one name apart.
const MAX_VARIANTS: usize = 16;
/// Where serde names no leaf, all combinations of up to this many fields are tried.
const MAX_GUESSED: usize = 8;
const MAX_ATTEMPTS: usize = 1024;

/// The state of reading one value again and again.
#[derive(Default)]
pub(crate) struct Attempts {
    count: usize,
    leaves: Vec<Leaf>,
    one_by_one: bool,
    /// The fields being guessed at, and the combinations still to try, last first.
    guessed: Vec<u64>,
    guesses: Vec<Vec<u64>>,
}

struct Leaf {
    id: Id,
    /// A hash of its path without indices.
    field: u64,
    /// A hash of the first word in each object around it.
    tags: u64,
}

impl Attempts {
    /// Flips leaves under the value ahead of `reader`, and says whether to read it again.
    pub(super) fn next(&mut self, reader: &mut TreeReader<'_>, error: &Error) -> bool {
        let unnamed = error.culprit() == Some(&Culprit::Untagged);
        if self.count == 0 && (unnamed || error.kind() == ErrorKind::InvalidType) {
            self.survey(reader);
        }
        self.count += 1;
        if self.count > MAX_ATTEMPTS || self.leaves.is_empty() {
            return false;
        }
        if !self.guessed.is_empty() {
            return self.guess(reader);
        }
        if !unnamed && error.kind() != ErrorKind::InvalidType {
            return false;
        }
        let mut suspects: Vec<u64> = (self.leaves.iter())
            .filter(|leaf| !reader.is_flipped(leaf.id) && reader.may_be(leaf.id, error.culprit()))
            .map(|leaf| leaf.field)
            .collect();
        suspects.sort_unstable();
        suspects.dedup();
        match suspects.as_slice() {
            [] => self.count > 1 && self.start_over_one_by_one(reader),
            [only] if !unnamed => {
                self.flip(reader, |field| (field == *only).then_some(true));
                true
            }
            _ => {
                self.plan_guesses(reader, suspects);
                self.guess(reader)
            }
        }
    }

    fn survey(&mut self, reader: &TreeReader<'_>) {
        let hasher = DefaultHashBuilder::default();
        collect(reader, &hasher, Leaf { id: reader.ahead, field: 0, tags: 0 }, &mut self.leaves);
        if self.leaves.len() <= FEW_LEAVES {
            return self.separate();
        }
        let mut variants: HashMap<u64, Vec<u64>> = HashMap::new();
        for leaf in &self.leaves {
            let seen = variants.entry(leaf.field).or_default();
            if seen.len() <= MAX_VARIANTS && !seen.contains(&leaf.tags) {
                seen.push(leaf.tags);
            }
        }
        for leaf in
            self.leaves.iter_mut().filter(|leaf| variants[&leaf.field].len() <= MAX_VARIANTS)
        {
            leaf.field = hasher.hash_one((leaf.field, leaf.tags));
        }
    }

    fn separate(&mut self) {
        self.one_by_one = true;
        self.leaves.iter_mut().for_each(|leaf| leaf.field = leaf.id.into());
    }

    fn start_over_one_by_one(&mut self, reader: &mut TreeReader<'_>) -> bool {
        if self.one_by_one || self.leaves.len() > MANY_LEAVES {
            return false;
        }
        self.flip(reader, |_| Some(false));
        self.separate();
        true
    }

    fn flip(&self, reader: &mut TreeReader<'_>, state: impl Fn(u64) -> Option<bool>) {
        let flipped = reader.flipped.get_or_insert_default();
        for leaf in &self.leaves {
            match state(leaf.field) {
                Some(true) => flipped.insert(leaf.id),
                Some(false) => flipped.remove(&leaf.id),
                None => false,
            };
        }
    }

    /// The fewest flips come first, so a leaf keeps its first reading unless it has to change.
    /// The last guess flips nothing, which brings the first error back.
    fn plan_guesses(&mut self, reader: &TreeReader<'_>, suspects: Vec<u64>) {
        // Later fields may need flipping too, and a guess is right only when the whole value fits.
        let open = |leaf: &&Leaf| {
            !reader.is_flipped(leaf.id) && reader.may_be(leaf.id, Some(&Culprit::Untagged))
        };
        let mut fields: Vec<u64> =
            self.leaves.iter().filter(open).map(|leaf| leaf.field).chain(suspects).collect();
        fields.sort_unstable();
        fields.dedup();
        let choose = |keep: &dyn Fn(usize) -> bool| -> Vec<u64> {
            (0..fields.len()).filter(|&at| keep(at)).map(|at| fields[at]).collect()
        };
        self.guesses = if fields.len() <= MAX_GUESSED {
            (1..1_usize << fields.len()).map(|bits| choose(&|at| bits >> at & 1 == 1)).collect()
        } else {
            let all_but_one =
                (0..fields.len().min(MAX_FIELDS)).map(|left| choose(&|at| at != left));
            all_but_one.chain([fields.clone()]).collect()
        };
        self.guesses.sort_by_key(|guess| core::cmp::Reverse(guess.len()));
        self.guesses.insert(0, Vec::new());
        self.guessed = fields;
    }

    fn guess(&mut self, reader: &mut TreeReader<'_>) -> bool {
        let Some(guess) = self.guesses.pop() else { return false };
        let has = |fields: &[u64], field| fields.binary_search(&field).is_ok();
        self.flip(reader, |field| has(&self.guessed, field).then(|| has(&guess, field)));
        true
    }
}

fn collect(reader: &TreeReader<'_>, hasher: &DefaultHashBuilder, at: Leaf, leaves: &mut Vec<Leaf>) {
    let (tree, members) = (&reader.tree, reader.tree.children(at.id));
    match tree[at.id].kind {
        Kind::Object(_) => {
            let word = members.iter().find_map(|&id| match tree[id].kind {
                Kind::Str(text) if !reader.is_twofold(id) => Some(tree.text(text)),
                _ => None,
            });
            let tags = hasher.hash_one((at.tags, word));
            for &id in members {
                let key = (members.len() <= MAX_FIELDS).then(|| tree.key(id));
                collect(
                    reader,
                    hasher,
                    Leaf { id, field: hasher.hash_one((at.field, key)), tags },
                    leaves,
                );
            }
        }
        Kind::Array(_) => {
            for (index, &id) in members.iter().enumerate() {
                let position =
                    (members.len() <= MAX_TUPLE && tree.children(id).is_empty()).then_some(index);
                let field = hasher.hash_one((at.field, position));
                collect(reader, hasher, Leaf { id, field, tags: at.tags }, leaves);
            }
        }
        _ if reader.is_twofold(at.id) => leaves.push(at),
        _ => {}
    }
}

impl TreeReader<'_> {
    fn is_flipped(&self, id: Id) -> bool {
        self.flipped.as_ref().is_some_and(|ids| ids.contains(&id))
    }

    fn is_twofold(&self, id: Id) -> bool {
        match self.tree[id].kind {
            Kind::Str(text) if self.twofold == Twofold::Strings => {
                let text = self.tree.text(text);
                matches!(text, "true" | "false") || number::is_decimal(text)
            }
            kind => matches!(kind, Kind::Time(_)),
        }
    }

    /// Whether a leaf can be what serde complained about.
    fn may_be(&self, id: Id, culprit: Option<&Culprit>) -> bool {
        match (self.tree[id].kind, culprit) {
            (Kind::Str(text), Some(Culprit::Str { address, .. })) => {
                self.tree.text(text).as_ptr().addr() == *address
            }
            // A guess must not cost `007` its zeros.
            (Kind::Str(text), Some(Culprit::Untagged)) => {
                !matches!(self.tree.text(text).as_bytes(), [b'0', b'0'..=b'9', ..] | [b'+', ..])
            }
            (Kind::Time(Packed(millis)), Some(Culprit::Integer(value))) => {
                i128::from(millis) == *value
            }
            (Kind::Time(_), Some(Culprit::Untagged)) => true,
            _ => false,
        }
    }
}
