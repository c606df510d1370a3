//! Gives a key another name, in its entry and in all references that lead to it.
//!
//! ```text
//! db = { host = :a }      rename db.host      db = { address = :a }
//! url = $db.host          to address          url = $db.address
//! ```

use alloc::{format, vec::Vec};

use hashbrown::HashSet;

use super::equal::same;
use super::{Editable, Speller, Written, search};
use crate::error::{Error, ErrorKind, Result, words};
use crate::ser::Data;
use crate::settings::Options;
use crate::syntax::{Analysis, Edit, Node, SyntaxTree, Tag};

/// The edits that rename the entries with the key `old_key` in `object`. They are not verified.
pub(super) fn edits(
    language: &'static dyn Editable,
    object: Written<'_>,
    old_key: &str,
    new_key: &str,
    options: &Options,
) -> Result<Vec<Edit>> {
    if object.position_of_key(new_key).is_some() {
        let message = format!("there is a key {} already", words::in_backticks(new_key));
        return Err(Error::new(ErrorKind::DuplicateKey, message)
            .with_hint("choose another name, or remove that key first"));
    }
    let mut tokens = own_keys(object, old_key).ok_or_else(written_elsewhere)?;
    add_references(language, object.syntax, &mut tokens, options)?;

    let speller = Speller::new(language, object.syntax, options);
    let mut edits = Vec::new();
    for token in tokens {
        let spelled = speller.key(new_key, &speller.around(token))?;
        if let Some((blanks, text)) = speller.realign(token, &spelled) {
            edits.push(Edit::new(blanks.span(), text));
        }
        edits.push(Edit::new(token.span(), spelled));
    }
    Ok(edits)
}

/// The tokens that write `key` in `object`, or `None` if the key comes from somewhere else.
fn own_keys<'s>(object: Written<'s>, key: &str) -> Option<Vec<Node<'s>>> {
    let mut tokens = Vec::new();
    for member in object.members() {
        if member.key != key {
            continue;
        }
        member.site()?;
        for site in member.sites() {
            tokens.push(site.name()?);
        }
    }
    Some(tokens)
}

/// Adds the names that lead to any of the keys in `tokens`.
fn add_references<'s>(
    language: &'static dyn Editable,
    syntax: &'s SyntaxTree<'s>,
    tokens: &mut Vec<Node<'s>>,
    options: &Options,
) -> Result<()> {
    let refers = |node: Node<'_>| node.tag() == Tag::Reference || node.is_referring_spread();
    if search::last_element(syntax, &refers).is_none() {
        return Ok(());
    }
    let mut keys = HashSet::<u64>::new();
    for token in tokens.iter() {
        keys.insert(token.id.into());
    }

    let mut added = HashSet::<u64>::new();
    let (_, findings) = SyntaxTree::parse(language, syntax.cursor.text, options, Analysis::Full)?;
    for found in &findings.uses {
        let name = syntax.token_at(found.name.start);
        let id = u64::from(name.id);
        let leads_here = keys.contains(&u64::from(syntax.token_at(found.key.start).id));
        let is_renamed = keys.contains(&id) || added.contains(&id);
        if is_renamed && !leads_here {
            // The entry assigns to a key that a copy has brought in.
            return Err(written_elsewhere());
        }
        if leads_here && !is_renamed {
            added.insert(id);
            tokens.push(name);
        }
    }
    Ok(())
}

fn written_elsewhere() -> Error {
    Error::unsupported("this key comes from another value").with_hint("rename it there")
}

/// Refuses unless `new` is `old`, with at most some keys `old_key` turned into `new_key`.
pub(super) fn verify(old: &Data, new: &Data, old_key: &str, new_key: &str) -> Result<()> {
    if differs_only_in_key(old, new, old_key, new_key) {
        return Ok(());
    }
    Err(Error::unsupported("with this name, other values would change")
        .with_hint("choose another, or rename what overrides the key first"))
}

fn differs_only_in_key(old: &Data, new: &Data, old_key: &str, new_key: &str) -> bool {
    if !old.is_container() {
        return same(old, new);
    }
    if old.container() != new.container() || old.member_count() != new.member_count() {
        return false;
    }
    for at in 0..old.member_count() {
        let is_renamed = old.key(at) == old_key && new.key(at) == new_key;
        let keeps_key = old.key(at) == new.key(at) || is_renamed;
        if !keeps_key || !differs_only_in_key(old.member(at), new.member(at), old_key, new_key) {
            return false;
        }
    }
    true
}
