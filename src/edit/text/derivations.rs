//! Facts about a text's derivations: its references, spreads and calculations.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use hashbrown::HashMap;

use super::Loaded;
use crate::edit::Editable;
use crate::edit::equal::{Fingerprint, Fingerprinter};
use crate::edit::table::Table;
use crate::error::Result;
use crate::ser::Data;
use crate::settings::Options;
use crate::syntax::{Analysis, Id, Node, SyntaxTree, Tag};

/// Asks what a derivation would give in some text, which need not be the text that it is from.
#[derive(Clone, Copy)]
pub(crate) struct Question<'s> {
    pub derivation: Node<'s>,
    /// Where the derivation's statement starts in that text, if it is there at all. Only a format
    /// that evaluates statements in order needs this.
    pub at: Option<usize>,
}

impl<'s> Question<'s> {
    /// Asks about a derivation in its own text.
    pub fn in_place(derivation: Node<'s>) -> Self {
        Self { derivation, at: Some(derivation.parent().unwrap_or(derivation).start()) }
    }
}

/// The values that some derivations give.
#[derive(Default)]
pub(in crate::edit) struct Outcomes {
    /// The values, by the id of their derivation.
    values: Table<Data>,
}

impl Outcomes {
    /// Evaluates derivations in `text`. `values` are those of `text`, if they are at hand.
    pub fn of(
        language: &dyn Editable,
        text: &str,
        values: Option<&Loaded>,
        questions: &[Question<'_>],
        options: &Options,
    ) -> Self {
        let mut outcomes = Self::default();
        if questions.is_empty() {
            return outcomes;
        }
        let mut answers = language.evaluate(text, values, questions, options);
        for (index, question) in questions.iter().enumerate() {
            if let Some(value) = answers[index].take() {
                outcomes.values.insert(question.derivation.id.into(), value);
            }
        }
        outcomes
    }

    /// Evaluates the derivations that `is_wanted` picks, where they stand.
    pub fn of_all<'s>(
        language: &dyn Editable,
        syntax: &'s SyntaxTree<'s>,
        values: &Loaded,
        options: &Options,
        is_wanted: &dyn Fn(Node<'s>) -> bool,
    ) -> Self {
        let mut questions = Vec::new();
        for node in syntax.elements() {
            if !node.tag().is_token() && is_wanted(node) {
                questions.push(Question::in_place(node));
            }
        }
        Self::of(language, syntax.cursor.text, Some(values), &questions, options)
    }

    pub fn get(&self, derivation: Node<'_>) -> Option<&Data> {
        self.values.get(derivation.id.into())
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }
}

/// Identifies the derivations of a text, so that they can be recognized in an edited text.
///
/// Two derivations have the same signature if they are spelled alike and their names start from
/// the same keys. So `x` has another signature once an inner `x` hides the outer one.
#[derive(Default)]
pub(in crate::edit) struct Signatures {
    /// The signatures, by the id of their derivation.
    signatures: Table<Fingerprint>,
    /// How many derivations have each signature.
    counts: HashMap<Fingerprint, usize>,
}

impl Signatures {
    /// Derivations that start inside `excluded` get no signature, though they are counted.
    pub fn of(
        language: &'static dyn Editable,
        syntax: &SyntaxTree<'_>,
        options: &Options,
        hasher: &Fingerprinter,
        excluded: Range<usize>,
    ) -> Result<Self> {
        let mut all = Self::default();
        let mut targets = None;
        for node in syntax.elements() {
            if node.tag().is_token() || !language.is_derivation(node) {
                continue;
            }
            let mut signature = hasher.text(node.text());
            if language.reopens_objects() {
                let targets = match &targets {
                    Some(targets) => targets,
                    None => targets.insert(name_targets(language, syntax, options)?),
                };
                signature = hasher.pair(signature, hasher.text(&starting_keys(node, targets)));
            }

            let count = all.count(signature);
            all.counts.insert(signature, count + 1);
            if !excluded.contains(&node.start()) {
                all.signatures.insert(node.id.into(), signature);
            }
        }
        Ok(all)
    }

    pub fn get(&self, derivation: Id) -> Option<Fingerprint> {
        self.signatures.get(derivation.into()).copied()
    }

    pub fn count(&self, signature: Fingerprint) -> usize {
        self.counts.get(&signature).copied().unwrap_or(0)
    }
}

/// For each name in a reference, by the id of its token, where the key that it leads to starts.
fn name_targets(
    language: &'static dyn Editable,
    syntax: &SyntaxTree<'_>,
    options: &Options,
) -> Result<HashMap<u64, usize>> {
    let (_, findings) = SyntaxTree::parse(language, syntax.cursor.text, options, Analysis::Full)?;
    let mut targets = HashMap::new();
    for found in &findings.uses {
        targets.insert(syntax.token_at(found.name.start).id.into(), found.key.start);
    }
    Ok(targets)
}

/// The paths of the keys that the references in a derivation start from, as one text.
fn starting_keys(node: Node<'_>, targets: &HashMap<u64, usize>) -> String {
    let mut keys = String::new();
    if node.tag() != Tag::Reference {
        for operand in node.members() {
            keys.push_str(&starting_keys(operand, targets));
        }
        return keys;
    }
    let Some(&start) = node.members().next().and_then(|name| targets.get(&u64::from(name.id)))
    else {
        return keys;
    };
    for ancestor in node.syntax.token_at(start).ancestors() {
        // A statement's keys after the one that was found are no part of that key's path.
        let mut own = String::new();
        if ancestor.tag() == Tag::Entry {
            for key in ancestor.keys() {
                if key.start() > start {
                    break;
                }
                own.push_str(key.name());
                own.push('\0');
            }
        }
        keys.insert_str(0, &own);
    }
    keys
}
