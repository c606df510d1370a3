//! The keys or values that a schema allows at an offset, spelled for the text's format.
//!
//! With `"mode": {"enum": ["a", "b"]}` in the schema, `mo` in NESL is completed to `mode`, and
//! `mode = ` to `:a` or `:b`.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::Source;
use super::context::{Context, spell_inline};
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

    let speller = source.speller(&syntax);
    let context = Context::at(&syntax, offset);
    let schemas = context.subschemas(schema, &speller, offset);
    let word = context.word_start..word_end(source.text, context.word_start, offset);

    if context.innermost.is_assigned || context.innermost.is_array() {
        return complete_value(&schemas, &speller, &word);
    }
    let is_quoted = source.text[word.start..].starts_with('"');
    let surroundings = Surroundings {
        is_json: is_quoted && source.format.language().includes_json(),
        ..Surroundings::default()
    };
    let taken = taken_keys(&context, offset);

    let mut completions = Vec::new();
    for key in schemas.keys() {
        if taken.contains(&key) {
            continue;
        }
        let Ok(text) = speller.key(key, &surroundings) else { continue };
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

/// Where the word ends that starts at `start` and is being typed at `offset`.
fn word_end(text: &str, start: usize, offset: usize) -> usize {
    let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-');
    let mut rest = text[offset..].trim_start_matches(is_in_word);
    // An editor adds the closing quote as the opening one is typed, and a completion brings its
    // own.
    if text[start..].starts_with('"') {
        rest = rest.strip_prefix('"').unwrap_or(rest);
    }
    text.len() - rest.len()
}

/// The keys that the innermost object has already, apart from the one that is being typed.
fn taken_keys<'s>(context: &Context<'s>, offset: usize) -> Vec<&'s str> {
    // After Para's `a -> `, the new key is one of `a`, and the entries around it are not.
    if !context.innermost.keys.is_empty() {
        return Vec::new();
    }
    let siblings = context.siblings(&context.innermost, offset);
    let others = siblings.iter().filter(|sibling| sibling.key.start() != context.word_start);
    others.map(|sibling| sibling.key.name()).collect()
}

/// Offers the constants that the schemas list, both bools if they allow those, and the default.
fn complete_value(
    schemas: &Subschemas<'_>,
    speller: &Speller<'_>,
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
        let Some(text) = spell_inline(speller, &value) else { continue };
        let label = value.as_str().map_or_else(|| value.to_string(), String::from);
        let kind = CompletionKind::Value;
        completions.push(Completion { label, text, kind, description, span: word.clone() });
    }
    completions
}

#[cfg(test)]
mod tests {
    use super::word_end;

    #[test]
    fn a_word_takes_a_closing_quote_only_if_it_has_an_opening_one() {
        assert_eq!(word_end("max-age = 1", 0, 2), 7);
        assert_eq!(word_end(r#""port": 1"#, 0, 2), 6);
        assert_eq!(word_end(r#"port": 1"#, 0, 2), 4);
    }
}
