//! Where in the data an offset of a half-typed text is, and what a schema says about that place.
//! Completion and hover both start from this.
//!
//! The syntax tree may lack the nodes around a mistake, so the place is found from the tokens
//! alone. At the end of `db = { hosts = [:a, :b`, three [`Level`]s are open:
//!
//! ```text
//! the root   keys = [db]      is_assigned
//! {          keys = [hosts]   is_assigned
//! [          index = 1
//! ```
//!
//! Together they give the path `db.hosts[1]`, which leads through the schema.

use alloc::{string::String, vec::Vec};
use core::mem;

use crate::Value;
use crate::edit::{Editable, Speller, Surroundings};
use crate::error::Segment;
use crate::schema::{Schema, Subschemas};
use crate::ser::{self, Data};
use crate::syntax::{Node, SyntaxTree, Tag};

/// How deeply a constant or a default of a schema may nest and still be offered.
const MAX_CONSTANT_DEPTH: usize = 128;

/// A container that is open at the offset, and how much of its current member has been typed.
#[derive(Default)]
pub(super) struct Level<'s> {
    /// The opening bracket. The root may have none.
    opener: Option<Node<'s>>,
    /// How many members come before the current one.
    index: usize,
    /// The complete keys of the current member. Only Para has several, as in `a -> b is 1`.
    pub keys: Vec<&'s str>,
    /// Whether the current member has its `=`, `:` or `is`.
    pub is_assigned: bool,
    /// Whether the current member's value has begun.
    has_value: bool,
    /// The name that the current member starts with, which is the key of a call such as `db { }`.
    callee: Option<&'s str>,
}

impl Level<'_> {
    /// Whether the members are items. Any bracket but `{` opens a list.
    pub fn is_array(&self) -> bool {
        self.opener.is_some_and(|opener| opener.text() != "{")
    }

    fn next_member(&mut self) {
        // A comma and then a line end, or a blank line, must not count twice.
        if self.has_value {
            self.index += 1;
        }
        self.keys.clear();
        self.is_assigned = false;
        self.has_value = false;
        self.callee = None;
    }
}

/// An entry that is written in an open container, before or after the offset.
pub(super) struct Sibling<'s> {
    pub key: Node<'s>,
    /// The text of the value, if that is a scalar which is written out.
    literal: Option<&'s str>,
}

/// The containers that are open at an offset.
pub(super) struct Context<'s> {
    syntax: &'s SyntaxTree<'s>,
    /// The containers around the innermost one, from the root inwards.
    outer: Vec<Level<'s>>,
    pub innermost: Level<'s>,
    /// The last token before the offset that gives structure, such as a key, `=` or a bracket. The
    /// key or value that is being typed comes after it.
    pub last_structure: Option<Node<'s>>,
}

impl<'s> Context<'s> {
    /// Follows the tokens that start before `offset`.
    pub fn at(language: &dyn Editable, syntax: &'s SyntaxTree<'s>, offset: usize) -> Self {
        let text = syntax.cursor.text;
        let mut context =
            Self { syntax, outer: Vec::new(), innermost: Level::default(), last_structure: None };
        // Whether a line has ended between an `=` or `:` and its value.
        let mut awaits_value = false;

        for node in syntax.elements() {
            if node.tag().is_token() && node.start() >= offset {
                break;
            }
            let end = node.end().min(offset);
            let level = &mut context.innermost;
            match node.tag() {
                Tag::Error if node.end() < syntax.cursor.line_start(offset) => {
                    context.close_levels_in(node);
                    continue;
                }
                // A key that reaches the offset is still being typed.
                Tag::Key if node.end() >= offset => break,
                Tag::Key => {
                    if awaits_value {
                        level.next_member();
                    }
                    level.keys.push(node.name());
                }
                Tag::Assign if node.end() <= offset => level.is_assigned = true,
                Tag::Arrow => {}
                Tag::Open => context.open_level(node),
                Tag::Close if !context.outer.is_empty() => context.close_level(),
                Tag::Separator | Tag::Marker => level.next_member(),
                Tag::Whitespace if text[node.start()..end].contains(['\n', '\r']) => {
                    // As in JSON, the value may stand on the next line.
                    awaits_value =
                        language.includes_json() && level.is_assigned && !level.has_value;
                    if awaits_value {
                        continue;
                    }
                    level.next_member();
                }
                tag => {
                    if matches!(tag, Tag::Name | Tag::Callee) && !level.has_value {
                        level.callee = Some(node.text());
                    }
                    level.has_value |= tag.is_token() && tag.is_member();
                    continue;
                }
            }
            awaits_value = false;
            context.last_structure = Some(node);
        }
        context
    }

    fn open_level(&mut self, opener: Node<'s>) {
        let level = &mut self.innermost;
        level.has_value = true;
        if let Some(name) = level.callee.take()
            && !level.is_array()
            && (level.keys.is_empty() || level.is_assigned)
        {
            level.keys.push(name);
        }
        let inner = Level { opener: Some(opener), ..Level::default() };
        self.outer.push(mem::replace(&mut self.innermost, inner));
    }

    fn close_level(&mut self) {
        if let Some(parent) = self.outer.pop() {
            self.innermost = parent;
        }
    }

    /// Closes what a faulty member on an earlier line has left open, as the parser's recovery did.
    fn close_levels_in(&mut self, error: Node<'s>) {
        while self.innermost.opener.is_some_and(|opener| opener.start() >= error.start()) {
            debug_assert!(!self.outer.is_empty(), "the root has no opener");
            self.close_level();
        }
    }

    /// The entries of the container of `level`, as far as the syntax tree has them.
    pub fn siblings(&self, level: &Level<'s>, offset: usize) -> Vec<Sibling<'s>> {
        let is_root = |node: &Node<'_>| node.tag() == Tag::Entries && node.end() >= offset;
        let container =
            level.opener.and_then(Node::parent).or_else(|| self.syntax.elements().find(is_root));
        let Some(container) = container else { return Vec::new() };

        let mut siblings = Vec::new();
        for entry in container.members() {
            let Some(key) = entry.keys().next() else { continue };
            let literal = entry.members().last().filter(|&value| is_literal(value));
            siblings.push(Sibling { key, literal: literal.map(Node::text) });
        }
        siblings
    }

    /// The parts of `schema` that may apply to the value that the open levels lead to.
    pub fn subschemas<'a>(
        &self,
        schema: &'a Schema,
        speller: &Speller<'_>,
        offset: usize,
    ) -> Subschemas<'a> {
        let mut schemas = schema.root();
        for level in &self.outer {
            schemas = narrow(&schemas, &self.siblings(level, offset), speller);
            schemas = descend(schemas, level);
        }

        // The value that is being typed says nothing yet about which variant this is.
        let current_key = self.innermost.keys.first().copied();
        let mut siblings = self.siblings(&self.innermost, offset);
        siblings.retain(|sibling| Some(sibling.key.name()) != current_key);
        descend(narrow(&schemas, &siblings, speller), &self.innermost)
    }
}

/// Whether an entry's value is a scalar that is written out, and no reference.
fn is_literal(value: Node<'_>) -> bool {
    value.tag().is_token() && value.tag() != Tag::Variable
}

/// Drops the alternatives that an object's entries rule out. After `kind = :tcp`, a variant that
/// needs another `kind` is gone.
fn narrow<'a>(
    schemas: &Subschemas<'a>,
    entries: &[Sibling<'_>],
    speller: &Speller<'_>,
) -> Subschemas<'a> {
    schemas.narrowed(&|key, constant| {
        let entry = entries.iter().find(|entry| entry.key.name() == key);
        let Some(literal) = entry.and_then(|entry| entry.literal) else { return true };

        // NESL has two prefixes for a string, and the speller gives only one of them.
        let without_prefix = literal.trim_start_matches([':', '|']).trim();
        spell_inline(speller, constant).as_deref() == Some(literal)
            || constant.as_str() == Some(without_prefix)
    })
}

/// Goes from the schemas of a container to those of its current member.
fn descend<'a>(mut schemas: Subschemas<'a>, level: &Level<'_>) -> Subschemas<'a> {
    if level.is_array() {
        schemas = schemas.member(&Segment::Index(level.index));
    }
    for &key in &level.keys {
        // Para writes the items of a list as the keys `_0`, `_1` and so on.
        let segment = match key.strip_prefix('_').map(str::parse) {
            Some(Ok(index)) if schemas.allows("array") => Segment::Index(index),
            _ => Segment::from(key),
        };
        schemas = schemas.member(&segment);
    }
    schemas
}

/// Spells a value of a schema on one line, if the format can hold it.
pub(super) fn spell_inline(speller: &Speller<'_>, value: &Value) -> Option<String> {
    spell_constant(speller, value, &Surroundings { inline: true, ..Surroundings::default() })
}

/// Spells a value of a schema for a place in a text, if the format can hold it.
pub(super) fn spell_constant(
    speller: &Speller<'_>,
    value: &Value,
    around: &Surroundings<'_>,
) -> Option<String> {
    let data = Data::record(&ser::emit(value), MAX_CONSTANT_DEPTH).ok()?;
    speller.value(&data, around).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools::Source;
    use crate::{Format, Options};

    #[test]
    fn the_open_levels_of_a_half_typed_text() {
        let text = "db = { hosts = [:a, :b";
        let options = Options::new();
        let syntax = Source { format: Format::Nesl, text, options: &options }.parse().unwrap();
        let context = Context::at(Format::Nesl.language(), &syntax, text.len());

        let keys: Vec<_> = context.outer.iter().map(|level| level.keys.clone()).collect();
        assert_eq!(keys, [["db"], ["hosts"]]);
        assert!(context.innermost.is_array());
        assert_eq!(context.innermost.index, 1);
        assert_eq!(context.last_structure.map(Node::text), Some(","));
    }
}
