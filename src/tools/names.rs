//! Links a key with the names that refer to it, for going to a definition, listing references and
//! renaming.
//!
//! In `host = :a` and `url = $host`, the first `host` is the definition and the second is a
//! reference. Lowering resolves the references and records each link, so no format's scoping rules
//! are here.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::Source;
use crate::edit::{Loaded, Site, Snapshot};
use crate::error::{Error, Result};
use crate::syntax::{Analysis, SyntaxTree, Tag, Use};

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

/// New text for a span.
#[derive(Debug)]
pub struct Replacement {
    /// The bytes to replace.
    pub span: Range<usize>,
    /// What takes their place.
    pub text: String,
}

/// Works out how to rename the key or the name at `offset`, as
/// [`Document::rename`](crate::Document::rename) would.
///
/// # Errors
///
/// Fails if there is no key or reference at `offset`, and wherever `Document::rename` does.
pub fn rename(source: Source<'_>, offset: usize, new_name: &str) -> Result<Vec<Replacement>> {
    let Some(Occurrences { definition, .. }) = occurrences(source, offset) else {
        return Err(Error::unsupported("there is no key or reference here"));
    };
    let Source { format, text, options } = source;
    let language = format.language();
    let (loaded, syntax) = Loaded::parse(language, text, options)?;
    let root = loaded.written(&syntax);
    let indices = root.indices_at(definition.start);
    let is_definition = |site: Site<'_>| site.name().is_some_and(|key| key.span() == definition);
    if !root.descend(&indices).sites().any(is_definition) {
        return Err(Error::unsupported("this key is overruled by another, so it has no value"));
    }

    let snapshot = Snapshot::parse(language, text, options)?;
    let (_, edits) = snapshot.rename(language, options, &root.path_to(&indices), new_name)?;
    Ok(edits.into_iter().map(|edit| Replacement { span: edit.span, text: edit.text }).collect())
}

#[cfg(test)]
mod tests {
    use alloc::vec;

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
