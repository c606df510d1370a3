//! What editing needs to know about NESL.

use alloc::{format, string::String, vec, vec::Vec};

use super::lower::Lower;
use super::{Language, lex, parse, write};
use crate::de::TreeReader;
use crate::edit::{Change, Editable, Reference, Speller, Surroundings, Written, read_value};
use crate::error::Result;
use crate::scan::{Cursor, Token};
use crate::ser::Data;
use crate::settings::{Extensions, Options};
use crate::syntax::{Node, Tag};
use crate::value::Value;

impl Editable for Language {
    fn comment_marks(&self) -> Option<[&'static str; 2]> {
        Some(["#", "//"])
    }

    fn separator(&self, _: bool, inline: bool) -> Option<&'static str> {
        Some(if inline { "," } else { "" })
    }

    fn options_for(&self, text: &str, options: &Options) -> Options {
        let mut options = options.clone();
        options.extensions = lex::extensions(Cursor::new(text));
        options
    }

    fn has_null(&self, options: &Options) -> bool {
        options.extensions.null
    }

    /// A `|` string stays one, and cannot be written where something follows on the line.
    fn restyle(&self, scalar: Node<'_>, around: &Surroundings<'_>) -> Option<String> {
        let mut scratch = String::new();
        let Ok(Token::Str(text)) =
            lex::scalar(&mut scalar.cursor(), Extensions::NONE, &mut scratch)
        else {
            return None;
        };
        let text = text.resolve(&scratch);
        let keeps_bar = around.old.is_some_and(|old| old.text().starts_with('|'))
            && !text.contains('\n')
            && !text.ends_with('\r');
        Some(if keeps_bar {
            format!("|{text}")
        } else {
            write::string(text, around.inline, around.is_followed)
        })
    }

    fn takes_blanks(&self, text: &str) -> bool {
        text.contains('|')
    }

    fn is_derived(&self, value: Node<'_>) -> bool {
        value.tag() == Tag::Reference
    }

    fn outcomes(
        &self,
        text: &str,
        derived: &[(Node<'_>, usize)],
        options: &Options,
    ) -> Vec<Option<Value>> {
        // A reference that leads nowhere is null here, and does not keep the others from being known.
        let root = Lower::new(text).ok().and_then(|mut lower| {
            parse::document(Cursor::new(text), options, 1, &mut lower).is_empty().then_some(())?;
            let (tree, findings) = lower.finish(options, usize::MAX, false);
            findings
                .errors
                .iter()
                .all(|error| error.kind() == crate::ErrorKind::Reference)
                .then_some(())?;
            read_value(&mut TreeReader::new(tree)).ok()
        });
        let follow = |reference: Node<'_>| {
            reference
                .members()
                .try_fold(root.as_ref()?, |value, name| value.as_object()?.get(name.name()))
                .cloned()
        };
        derived.iter().map(|&(reference, _)| follow(reference)).collect()
    }

    fn overriding(
        &self,
        reference: &Reference<'_>,
        old: &Written<'_>,
        change: &Change,
        speller: &Speller<'_>,
    ) -> Result<Option<Data>> {
        let Change::Members(members) = change else { return Ok(None) };
        // A spread gives all members, and an array's in their order.
        if !members
            .iter()
            .map(|member| member.origin)
            .take(old.members.len())
            .eq((0..old.members.len()).map(Some))
        {
            return Ok(None);
        }
        let mut spread = format!("...{}", reference.start.trim_start_matches('.'));
        for key in &reference.keys {
            spread.push('.');
            write::push_key(&mut spread, key);
        }
        let (mut parts, around) = (
            vec![spread],
            Surroundings { inline: true, is_followed: true, ..Surroundings::default() },
        );
        for member in members.iter().filter(|member| !matches!(member.change, Change::Follow)) {
            let key = member.key(old);
            let inner =
                Reference { start: reference.start, keys: [&reference.keys[..], &[key]].concat() };
            let data = match member.written(old) {
                Some(_) if !old.is_object() => return Ok(None),
                Some(written) => self.overriding(&inner, written, &member.change, speller)?,
                None => None,
            };
            let data = data.unwrap_or_else(|| member.result(old));
            parts.push(if old.is_object() {
                speller.entry(key, true, &data, &around)?
            } else {
                speller.value(&data, &around)?
            });
        }
        let parts = parts.join(", ").replace(speller.newline, "\n");
        Ok(Some(Data::Raw(if old.is_object() {
            format!("{{ {parts} }}")
        } else {
            format!("[{parts}]")
        })))
    }
}
