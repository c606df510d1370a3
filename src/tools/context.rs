//! What stands at a place in a text that may be half typed, and what a schema says of it.

use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

use super::{is_literal, parse};
use crate::edit::{Speller, Surroundings, Written};
use crate::error::Segment;
use crate::schema::{Schema, Subschemas};
use crate::ser::{self, Data};
use crate::syntax::{Analysis, Node, SyntaxTree, Tag};
use crate::{Format, Options, Value};

/// A key or value that could stand at a place.
#[derive(Debug)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Completion {
    pub label: String,
    pub text: String,
    pub is_key: bool,
    pub description: Option<String>,
    pub span: Range<usize>,
}

/// An open container, and how far its present member has come.
struct Level<'s> {
    opener: Option<Node<'s>>,
    keys: Vec<&'s str>,
    is_assigned: bool,
    has_value: bool,
    index: usize,
}

impl<'s> Level<'s> {
    fn new(opener: Option<Node<'s>>) -> Self {
        Self { opener, keys: Vec::new(), is_assigned: false, has_value: false, index: 0 }
    }

    fn is_array(&self) -> bool {
        self.opener.is_some_and(|opener| opener.text() != "{")
    }

    fn next_member(&mut self) {
        *self = Self { index: self.index + usize::from(self.has_value), ..Self::new(self.opener) };
    }
}

/// Follows the tokens up to `at`, since the nodes around a mistake may be missing. Returns the open
/// containers, and where the key or value at `at` starts.
fn levels<'s>(syntax: &'s SyntaxTree<'s>, at: usize) -> (Vec<Level<'s>>, usize) {
    let (mut levels, mut start, cursor) = (vec![Level::new(None)], 0, syntax.cursor);
    for node in syntax.elements().take_while(|node| node.start() < at || !node.tag().is_token()) {
        let depth = levels.len();
        let level = &mut levels[depth - 1];
        match node.tag() {
            Tag::Error if node.end() < cursor.line_start(at) => {
                levels.retain(|level| {
                    level.opener.is_none_or(|opener| opener.start() < node.start())
                });
                continue;
            }
            Tag::Key if node.end() >= at => break,
            Tag::Key => level.keys.push(node.name()),
            Tag::Assign if node.end() <= at => level.is_assigned = true,
            Tag::Open => {
                level.has_value = true;
                levels.push(Level::new(Some(node)));
            }
            Tag::Close if depth > 1 => drop(levels.pop()),
            Tag::Separator | Tag::Marker => level.next_member(),
            Tag::Whitespace
                if cursor.text[node.start()..node.end().min(at)].contains(['\n', '\r']) =>
            {
                level.next_member()
            }
            Tag::Arrow => {}
            tag => {
                level.has_value |= tag.is_token() && tag.is_member();
                continue;
            }
        }
        start = node.end().min(at);
    }
    (levels, at - cursor.text[start..at].trim_start().len())
}

/// The entries of a container, each with its text if its value is a scalar.
fn entries<'s>(
    syntax: &'s SyntaxTree<'s>,
    level: &Level<'s>,
    at: usize,
) -> Vec<(Node<'s>, Option<&'s str>)> {
    let root = || syntax.elements().find(|node| node.tag() == Tag::Entries && node.end() >= at);
    let members =
        level.opener.and_then(Node::parent).or_else(root).into_iter().flat_map(Node::members);
    let entry = |entry: Node<'s>| {
        Some((
            entry.keys().next()?,
            entry.members().last().filter(|&value| is_literal(value)).map(Node::text),
        ))
    };
    members.filter_map(entry).collect()
}

/// What the schema says of the value that the levels lead to.
fn subschemas<'a>(
    schema: &'a Schema,
    speller: &Speller<'_>,
    syntax: &SyntaxTree<'_>,
    levels: &[Level<'_>],
    at: usize,
) -> Subschemas<'a> {
    let mut schemas = schema.root();
    for (depth, level) in levels.iter().enumerate() {
        let (entries, is_last) = (entries(syntax, level, at), depth + 1 == levels.len());
        // The value being typed says nothing yet about which variant this is.
        let settled = |key: &str| {
            entries
                .iter()
                .find(|(other, _)| {
                    other.name() == key && !(is_last && level.keys.first() == Some(&key))
                })?
                .1
        };
        let spells = |text: &str, value: &Value| {
            spelled(speller, value).as_deref() == Some(text)
                || value.as_str() == Some(text.trim_start_matches([':', '|']).trim())
        };
        schemas =
            schemas.narrowed(&|key, value| settled(key).is_none_or(|text| spells(text, value)));
        if level.is_array() {
            schemas = schemas.member(&level.index.into());
        }
        for key in &level.keys {
            let index = key
                .strip_prefix('_')
                .and_then(|digits| digits.parse::<usize>().ok())
                .filter(|_| schemas.allows("array"));
            schemas = schemas.member(&index.map_or_else(|| Segment::from(*key), Segment::from));
        }
    }
    schemas
}

fn spelled(speller: &Speller<'_>, value: &Value) -> Option<String> {
    speller
        .value(
            &Data::record(&ser::emit(value), 128).ok()?,
            &Surroundings { inline: true, ..Surroundings::default() },
        )
        .ok()
}

/// The keys or values that a schema allows at `at`.
pub fn complete(
    format: Format,
    text: &str,
    options: &Options,
    schema: &Schema,
    at: usize,
) -> Vec<Completion> {
    let Some((syntax, _)) = parse(format, text, options, Analysis::SyntaxOnly) else {
        return Vec::new();
    };
    if at > 0 && matches!(syntax.token_at(at - 1).tag(), Tag::Comment | Tag::Prose) {
        return Vec::new();
    }
    let (speller, (levels, start)) =
        (Speller::new(format.language(), &syntax, options), levels(&syntax, at));
    let rest =
        text[at..].trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '_' | '-'));
    let span = start
        ..text.len()
            - rest
                .strip_prefix('"')
                .filter(|_| text[start..].starts_with('"'))
                .unwrap_or(rest)
                .len();
    let (schemas, level) =
        (subschemas(schema, &speller, &syntax, &levels, at), &levels[levels.len() - 1]);
    let completion = |label: String, text, is_key, description| Completion {
        label,
        text,
        is_key,
        description,
        span: span.clone(),
    };
    if level.is_assigned || level.is_array() {
        let flags = [true, false]
            .map(|flag| (flag.into(), None))
            .into_iter()
            .filter(|_| schemas.allows("boolean"));
        let mut values: Vec<(Value, Option<String>)> =
            schemas.constants().into_iter().chain(flags).collect();
        values.extend(
            schemas
                .keyword("default")
                .filter(|default| values.iter().all(|(value, _)| value != *default))
                .map(|default| (default.clone(), None)),
        );
        let label = |value: &Value| value.as_str().map_or_else(|| format!("{value}"), String::from);
        return values
            .into_iter()
            .filter_map(|(value, about)| {
                Some(completion(label(&value), spelled(&speller, &value)?, false, about))
            })
            .collect();
    }
    let present = if level.keys.is_empty() { entries(&syntax, level, at) } else { Vec::new() };
    let is_new = |key: &&str| {
        present.iter().all(|(other, _)| other.name() != *key || other.start() == start)
    };
    let around = Surroundings {
        is_json: text[start..].starts_with('"') && format.language().includes_json(),
        ..Surroundings::default()
    };
    let key = |key: &str| {
        Some(completion(
            key.into(),
            speller.key(key, &Data::Str(String::new()), &around).ok()?,
            true,
            schemas.member(&key.into()).description(),
        ))
    };
    schemas.keys().into_iter().filter(is_new).filter_map(key).collect()
}

/// Markdown about the key or value at `at`: what a schema says of it, and the value that a
/// reference or calculation gives. It comes with the span that it is about.
pub fn describe(
    format: Format,
    text: &str,
    options: &Options,
    schema: Option<&Schema>,
    at: usize,
) -> Option<(String, Range<usize>)> {
    let (language, (syntax, _)) =
        (format.language(), parse(format, text, options, Analysis::SyntaxOnly)?);
    let token = Some(syntax.token_at(at))
        .filter(|token| token.tag().is_token() && token.tag() >= Tag::Key)?;
    let (speller, mut parts) = (Speller::new(language, &syntax, options), Vec::new());
    if let Some(schema) = schema {
        let (mut levels, _) = levels(&syntax, token.start());
        levels.last_mut()?.keys.extend((token.tag() == Tag::Key).then(|| token.name()));
        let schemas = subschemas(schema, &speller, &syntax, &levels, at);
        parts.extend(schemas.description());
        parts.extend(
            schemas.choices(&|value| spelled(&speller, value).map(|text| format!("`{text}`"))),
        );
    }
    let spread = token
        .parent()
        .filter(|parent| parent.tag() == Tag::Spread && parent.child(Tag::Sigil).is_some());
    let value = match spread {
        Some(spread) => language.outcomes(text, &[(spread, 0)], options).pop().flatten(),
        None => Written::load(language, &syntax, options)
            .ok()
            .and_then(|root| root.at(token.start()).map(Written::to_value)),
    };
    let shown = value.and_then(|value| {
        speller
            .value(
                &Data::record(&ser::emit(&value), options.max_depth).ok()?,
                &Surroundings::default(),
            )
            .ok()
    });
    parts.extend(shown.map(|shown| {
        let lines: Vec<&str> = shown.lines().take(41).collect();
        format!(
            "````{format}\n{}{}\n````",
            lines[..lines.len().min(40)].join("\n"),
            if lines.len() > 40 { "\n…" } else { "" }
        )
    }));
    (!parts.is_empty()).then(|| (parts.join("\n\n"), token.span()))
}
