//! The keys or values that a schema allows at an offset, spelled for the text's format.
//!
//! With `"mode": {"enum": ["a", "b"]}` in the schema, `mo` in NESL is completed to `mode`, and
//! `mode = ` to `:a` or `:b`.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::Source;
use super::context::{Context, Sibling, spell_constant};
use super::word::word_at;
use crate::Value;
use crate::edit::{Speller, Surroundings};
use crate::schema::{Schema, Subschemas};
use crate::syntax::Tag;

/// A key or value that could stand at an offset.
#[derive(Debug)]
pub struct Completion {
    /// What a menu shows, without quotes or a prefix.
    pub label: String,
    /// The spelling to put into the text.
    pub text: String,
    /// Whether this is a key or a value.
    pub kind: CompletionKind,
    /// What the schema says about it.
    pub description: Option<String>,
    /// The word that `text` replaces, which may be empty.
    pub span: Range<usize>,
}

/// What a [`Completion`] stands for.
#[derive(Clone, Copy, Debug)]
pub enum CompletionKind {
    /// The key of a new entry.
    Key,
    /// The value of an entry, or an item.
    Value,
}

/// Lists the keys or values that `schema` allows at `offset`.
pub fn complete(source: Source<'_>, schema: &Schema, offset: usize) -> Vec<Completion> {
    let Some(syntax) = source.parse() else { return Vec::new() };
    if offset > 0 && matches!(syntax.token_at(offset - 1).tag(), Tag::Comment | Tag::Prose) {
        return Vec::new();
    }
    let language = source.format.language();
    let context = Context::at(language, &syntax, offset);
    let Some(word) = word_at(language, &syntax, &context, offset) else { return Vec::new() };

    let speller = source.speller(&syntax);
    let schemas = context.subschemas(schema, &speller, offset);
    let siblings = context.siblings(&context.innermost, offset);
    let mut after = syntax.cursor.at(word.end);
    after.skip_blanks();
    let mut surroundings = Surroundings {
        inline: true,
        is_followed: !after.at_line_end(),
        is_json: siblings.first().is_some_and(|first| speller.around(first.key).is_json),
        ..Surroundings::default()
    };

    let mut completions = if context.innermost.is_assigned || context.innermost.is_array() {
        complete_value(&schemas, &speller, &surroundings, &word)
    } else {
        surroundings.is_json |=
            source.text[word.clone()].starts_with('"') && language.includes_json();
        let taken = taken_keys(&context, &siblings, &word);
        complete_key(&schemas, &speller, &surroundings, &word, &taken)
    };

    // Without a blank, Para's `is` and `true` would be one word, and so would LES's `=` and `-`.
    let touches_assign =
        context.last_structure.is_some_and(|it| it.tag() == Tag::Assign && it.end() == word.end);
    let touches_comment =
        language.trivia(&syntax.cursor.at(word.end)).is_some_and(|(tag, _)| tag == Tag::Comment);
    for completion in &mut completions {
        if touches_assign {
            completion.text.insert(0, ' ');
        }
        if touches_comment {
            completion.text.push(' ');
        }
    }
    completions
}

/// Offers the keys that the schemas name, apart from those that are `taken`.
fn complete_key(
    schemas: &Subschemas<'_>,
    speller: &Speller<'_>,
    surroundings: &Surroundings<'_>,
    word: &Range<usize>,
    taken: &[&str],
) -> Vec<Completion> {
    let mut completions = Vec::new();
    for key in schemas.keys() {
        if taken.contains(&key) {
            continue;
        }
        let Ok(text) = speller.key(key, surroundings) else { continue };
        completions.push(Completion {
            label: key.into(),
            text,
            kind: CompletionKind::Key,
            description: schemas.member(&key.into()).description(),
            span: word.clone(),
        });
    }
    completions
}

/// The keys that the innermost object has already, apart from the one that is being typed.
fn taken_keys<'s>(
    context: &Context<'s>,
    siblings: &[Sibling<'s>],
    word: &Range<usize>,
) -> Vec<&'s str> {
    // After Para's `a -> `, the new key is one of `a`, and the entries around it are not.
    if !context.innermost.keys.is_empty() {
        return Vec::new();
    }
    let others = siblings.iter().filter(|sibling| sibling.key.start() != word.start);
    others.map(|sibling| sibling.key.name()).collect()
}

/// Offers the constants that the schemas list, both bools if they allow those, and the default.
fn complete_value(
    schemas: &Subschemas<'_>,
    speller: &Speller<'_>,
    surroundings: &Surroundings<'_>,
    word: &Range<usize>,
) -> Vec<Completion> {
    let mut candidates = schemas.constants();
    if schemas.allows("boolean") {
        candidates.push((Value::Bool(true), None));
        candidates.push((Value::Bool(false), None));
    }
    if let Some(default) = schemas.keyword("default")
        && candidates.iter().all(|(value, _)| value != default)
    {
        candidates.push((default.clone(), None));
    }

    let mut completions = Vec::new();
    for (value, description) in candidates {
        let Some(text) = spell_constant(speller, &value, surroundings) else { continue };
        let label = value.as_str().map_or_else(|| value.to_string(), String::from);
        let kind = CompletionKind::Value;
        completions.push(Completion { label, text, kind, description, span: word.clone() });
    }
    completions
}
