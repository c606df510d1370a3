//! Links a key with the names that refer to it, for going to a definition, listing references and
//! renaming.
//!
//! In `host = :a` and `url = $host`, the first `host` is the definition and the second is a
//! reference. Lowering resolves the references and records each link, so no format's scoping rules
//! are here.

use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

use super::Source;
use crate::edit::{Surroundings, Written};
use crate::error::{Error, Result};
use crate::ser::Data;
use crate::syntax::{Analysis, Edit, SyntaxTree, Tag, Use};

/// All places where one key is named.
#[derive(Debug, PartialEq)]
pub struct Occurrences {
    /// The key of the entry itself.
    pub definition: Range<usize>,
    /// The names that lead to the key, in the order of the text.
    pub references: Vec<Range<usize>>,
}

/// Finds all occurrences of the key or the name at `offset`.
pub fn occurrences(source: Source<'_>, offset: usize) -> Option<Occurrences> {
    let Source { format, text, options } = source;
    let (syntax, findings) =
        SyntaxTree::parse(format.language(), text, options, Analysis::Full).ok()?;

    let definition = match findings.uses.iter().find(|link| is_on_name(link, text, offset)) {
        Some(link) => link.key.clone(),
        None => key_at(&syntax, offset)?,
    };

    let links = findings.uses.into_iter().filter(|link| link.key == definition);
    let mut references: Vec<_> = links.map(|link| link.name).collect();
    references.sort_by_key(|name| name.start);
    references.dedup();
    Some(Occurrences { definition, references })
}

/// Whether a caret at `offset` touches the name of a reference, or the `$` before it.
fn is_on_name(link: &Use, text: &str, offset: usize) -> bool {
    let is_on_sigil = link.name.start == offset + 1 && text[offset..].starts_with('$');
    (link.name.start..=link.name.end).contains(&offset) || is_on_sigil
}

/// The span of the key that a caret at `offset` is in, or right after.
fn key_at(syntax: &SyntaxTree<'_>, offset: usize) -> Option<Range<usize>> {
    let neighbours = [syntax.token_at(offset), syntax.token_at(offset.saturating_sub(1))];
    neighbours.into_iter().find(|token| token.tag() == Tag::Key).map(|key| key.span())
}

/// The edits that give a key a new name.
#[derive(Debug)]
pub struct Rename {
    /// The key, and then each reference to it.
    pub spans: Vec<Range<usize>>,
    /// The new name as it has to be spelled in all those places.
    pub new_text: String,
}

/// Works out how to rename the key or the name at `offset`, with all its occurrences.
///
/// # Errors
///
/// Fails if there is no key or reference at `offset`, if the text does not load before or after the
/// change, if the format cannot spell `new_name`, or if any value would change.
pub fn rename(source: Source<'_>, offset: usize, new_name: &str) -> Result<Rename> {
    let Some(Occurrences { definition, references }) = occurrences(source, offset) else {
        return Err(Error::unsupported("there is no key or reference here"));
    };

    let syntax = SyntaxTree::parse_valid(source.format.language(), source.text, source.options)?;
    let speller = source.speller(&syntax);
    let is_json = speller.around(syntax.token_at(definition.start)).is_json;
    let surroundings = Surroundings { is_json, ..Surroundings::default() };
    let new_text = speller.key(new_name, &Data::Str(String::new()), &surroundings)?;

    let mut spans = vec![definition];
    spans.extend(references);
    let rename = Rename { spans, new_text };
    verify(source, &syntax, &rename)?;
    Ok(rename)
}

/// Tries a rename on a copy of the text, whose tree is `syntax`. The new name may capture a
/// reference to another key, or collide with a key that overrides it, and either would change a
/// value.
fn verify(source: Source<'_>, syntax: &SyntaxTree<'_>, rename: &Rename) -> Result<()> {
    let Source { format, text, options } = source;
    let language = format.language();
    let edits = rename.spans.iter().map(|span| Edit::new(span.clone(), &rename.new_text));
    let renamed = Edit::apply(edits.collect(), text);

    // The user never sees the renamed text, so a place in it would only mislead.
    let new_syntax =
        SyntaxTree::parse_valid(language, &renamed, options).map_err(Error::without_location)?;
    let old = Written::load(language, syntax, options)?;
    let new = Written::load(language, &new_syntax, options).map_err(Error::without_location)?;

    if !is_equal_but_for_keys(&old, &new) {
        return Err(Error::unsupported("with this name, other values would change")
            .with_hint("choose another, or rename what overrides the key first"));
    }
    Ok(())
}

fn is_equal_but_for_keys(old: &Written<'_>, new: &Written<'_>) -> bool {
    old.value == new.value
        && old.members.len() == new.members.len()
        && old.members.iter().zip(&new.members).all(|(old, new)| is_equal_but_for_keys(old, new))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Format, Options};

    #[test]
    fn a_key_and_its_references_are_found_from_any_of_them() {
        let options = Options::new();
        let source =
            Source { format: Format::Nesl, text: "ab = 1\nc = [$ab, $ab]", options: &options };
        for offset in [0, 2, 12, 13, 15] {
            let expected = Occurrences { definition: 0..2, references: vec![13..15, 18..20] };
            assert_eq!(occurrences(source, offset), Some(expected), "{offset}");
        }
        assert_eq!(occurrences(source, 5), None);
    }
}
