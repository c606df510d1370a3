//! What the names in references lead to.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::parse;
use crate::edit::{Speller, Surroundings, Written};
use crate::error::{Error, Result};
use crate::ser::Data;
use crate::syntax::{Analysis, Edit, SyntaxTree, Tag, Use};
use crate::{Format, Options};

/// The key that the name or key at `at` stands for, and all other places that name it.
fn find(
    format: Format,
    text: &str,
    options: &Options,
    at: usize,
) -> Option<(Range<usize>, Vec<Range<usize>>)> {
    let (syntax, findings) = parse(format, text, options, Analysis::Full)?;
    let holds = |span: &Range<usize>| span.start <= at && at <= span.end;
    let used = findings
        .uses
        .iter()
        .find(|it| holds(&it.name) || (it.name.start == at + 1 && text[at..].starts_with('$')));
    let own = || {
        [at, at.saturating_sub(1)]
            .map(|at| syntax.token_at(at))
            .into_iter()
            .find(|token| token.tag() == Tag::Key)
            .map(|key| key.span())
    };
    let key = used.map(|it| it.key.clone()).or_else(own)?;
    let mut names: Vec<_> =
        findings.uses.into_iter().filter(|it| it.key == key).map(|Use { name, .. }| name).collect();
    names.sort_by_key(|name| name.start);
    names.dedup();
    Some((key, names))
}

/// Where the key is written that the name at `at` leads to.
pub fn definition(
    format: Format,
    text: &str,
    options: &Options,
    at: usize,
) -> Option<Range<usize>> {
    find(format, text, options, at).map(|(key, _)| key)
}

/// That key, and then all names that lead to it.
pub fn references(format: Format, text: &str, options: &Options, at: usize) -> Vec<Range<usize>> {
    find(format, text, options, at)
        .map(|(key, names)| [key].into_iter().chain(names).collect())
        .unwrap_or_default()
}

/// The places to give a new name, and its spelling. It is refused unless all values stay as they are.
pub fn rename(
    format: Format,
    text: &str,
    options: &Options,
    at: usize,
    name: &str,
) -> Result<(Vec<Range<usize>>, String)> {
    let (language, places) = (format.language(), references(format, text, options, at));
    if places.is_empty() {
        return Err(Error::unsupported("there is no key or reference here"));
    }
    let syntax = SyntaxTree::parse_valid(language, text, options)?;
    let speller = Speller::new(language, &syntax, options);
    let is_json = speller.around(syntax.token_at(places[0].start)).is_json;
    let spelled = speller.key(
        name,
        &Data::Str(String::new()),
        &Surroundings { is_json, ..Surroundings::default() },
    )?;
    let renamed =
        Edit::apply(places.iter().map(|place| Edit::new(place.clone(), &spelled)).collect(), text);
    let after =
        SyntaxTree::parse_valid(language, &renamed, options).map_err(Error::without_location)?;
    let (old, new) = (
        Written::load(language, &syntax, options)?,
        Written::load(language, &after, options).map_err(Error::without_location)?,
    );
    if !has_same_values(&old, &new) {
        return Err(Error::unsupported("with this name, other values would change")
            .with_hint("choose another, or rename what overrides the key first"));
    }
    Ok((places, spelled))
}

fn has_same_values(a: &Written<'_>, b: &Written<'_>) -> bool {
    a.value == b.value
        && a.members.len() == b.members.len()
        && a.members.iter().zip(&b.members).all(|(a, b)| has_same_values(a, b))
}
