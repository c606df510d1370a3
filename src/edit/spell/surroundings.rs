//! What the text around a place says about how to write something new there.

use alloc::{string::String, vec};

use super::Speller;
use super::align::Columns;
use crate::edit::patch::Anchor;
use crate::edit::rows::{Conventions, Row};
use crate::edit::search;
use crate::syntax::{Node, Tag};

/// Where new text goes.
#[derive(Clone, Default)]
pub(crate) struct Surroundings<'a> {
    /// Whether containers should be on one line.
    pub inline: bool,
    /// Whether more follows on the line.
    pub is_followed: bool,
    /// Whether the text around is written as JSON.
    pub is_json: bool,
    /// The indentation of the line.
    pub margin: String,
    /// The value that is replaced.
    pub old: Option<Node<'a>>,
    /// The value that is replaced, or else the member or list next to which the text is added.
    pub near: Option<Node<'a>>,
    /// A container on one line that new containers are to look like.
    pub model: Option<Node<'a>>,
    /// The path that a new entry needs before its key.
    pub prefix: String,
    /// The columns at which the entries around are aligned.
    pub columns: Columns,
}

impl Surroundings<'_> {
    /// The surroundings of the members of a new container, if they have a line each.
    pub(super) fn inside(&self) -> Self {
        Self {
            is_json: self.is_json,
            margin: self.margin.clone(),
            near: self.near,
            model: self.model,
            ..Self::default()
        }
    }
}

impl<'a> Speller<'a> {
    /// The surroundings of new text in the place of `old`.
    pub fn around<'s>(&self, old: Node<'s>) -> Surroundings<'s> {
        let mut after = old.syntax.cursor.at(old.end());
        after.skip_blanks();
        let member = search::ancestor(old, &|node| node.parent().is_some_and(is_list));
        let is_among_others = member.is_some_and(|member| {
            !member.has_parent(Tag::Entries) && !self.row(member).starts_line
        });
        Surroundings {
            inline: is_among_others || self.is_inline_container(old),
            is_followed: !after.at_line_end(),
            is_json: self.is_in_json(old),
            margin: self.margin_at(old).into(),
            old: Some(old),
            near: Some(old),
            ..Surroundings::default()
        }
    }

    /// The surroundings of a new member of a list.
    pub(in crate::edit) fn beside<'s>(&self, anchor: Anchor<'s>) -> Surroundings<'s> {
        let (neighbour, list) = match anchor {
            Anchor::Before(member) | Anchor::After(member) => {
                (Some(member), member.parent().unwrap_or(member))
            }
            Anchor::End(list) => (list.last_member(), list),
        };
        let row = neighbour.map(|member| self.row(member));
        let shares_line = match row {
            Some(row) => !row.wants_own_line,
            None => list.tag() != Tag::Entries && list.child(Tag::Comment).is_none(),
        };
        let inline = shares_line && self.language.inline_separator(list.tag()).is_some();

        let near = neighbour.unwrap_or(list);
        let mut margin = String::from(self.margin_at(near));
        if !inline && list.tag() != Tag::Entries && !row.is_some_and(|row| row.starts_line) {
            margin.push_str(&self.unit);
        }
        Surroundings {
            inline,
            is_followed: inline,
            is_json: self.is_in_json(near),
            margin,
            near: Some(near),
            columns: if inline { Columns::default() } else { self.columns_at(near) },
            ..Surroundings::default()
        }
    }

    /// What printing `list` with other members has to know about the format and the text.
    pub(in crate::edit) fn conventions(&self, list: Node<'_>) -> Conventions<'_> {
        let first = list.members().next();
        let is_json = list.tag() == Tag::Object && first.is_some_and(|it| self.is_in_json(it));
        Conventions {
            comments: self.language.comments(),
            inline_separator: self.inline_separator(list.tag(), is_json),
            line_separator: self.line_separator(list.tag(), is_json),
            has_final_separator: matches!(list.tag(), Tag::Entries | Tag::Object)
                && self.language.terminates_entries(),
            outer_margin: if list.tag() == Tag::Entries { "" } else { self.margin_at(list) },
            unit: &self.unit,
            newline: self.newline,
        }
    }

    pub(super) fn inline_separator(&self, list: Tag, is_json: bool) -> Option<&'static str> {
        if is_json { Some(",") } else { self.language.inline_separator(list) }
    }

    pub(super) fn line_separator(&self, list: Tag, is_json: bool) -> &'static str {
        if is_json { "," } else { self.language.line_separator(list) }
    }

    pub(in crate::edit) fn row<'s>(&self, member: Node<'s>) -> Row<'s> {
        Row::of(member, self.language.comments())
    }

    /// Whether the innermost entry around `node` is spelled as in JSON. In a root that is an array,
    /// there may be none, and the first one inside `node` decides.
    fn is_in_json(&self, node: Node<'_>) -> bool {
        if !self.language.includes_json() {
            return false;
        }
        let mut entry = search::ancestor(node, &|it| it.tag() == Tag::Entry).unwrap_or(node);
        while entry.tag() != Tag::Entry {
            let Some(first) = entry.members().next() else { return false };
            entry = first;
        }
        entry.child(Tag::Key).is_some_and(|key| key.text().starts_with('"'))
            && entry.child(Tag::Assign).is_some_and(|colon| colon.text() == ":")
    }

    /// Whether `node` is a container that has members and takes only one line.
    pub(in crate::edit) fn is_inline_container(&self, node: Node<'_>) -> bool {
        is_list(node) && node.members().next().is_some() && self.is_one_line(node)
    }

    pub(in crate::edit) fn is_one_line(&self, node: Node<'_>) -> bool {
        self.line_start(node.end()) <= node.start()
    }

    /// The indentation of the line on which `node` starts.
    pub(in crate::edit) fn margin_at(&self, node: Node<'_>) -> &'a str {
        let start = self.line_start(node.start()).min(node.start());
        let line = &self.syntax.cursor.text[start..node.start()];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// The start of the line that holds the byte at `at`.
    pub(super) fn line_start(&self, at: usize) -> usize {
        let starts = self.line_starts.get_or_init(|| {
            let mut cursor = self.syntax.cursor;
            let mut starts = vec![cursor.pos];
            cursor.pos = cursor.line_end(cursor.pos);
            while cursor.eat_newline() {
                starts.push(cursor.pos);
                cursor.pos = cursor.line_end(cursor.pos);
            }
            starts
        });
        starts[starts.partition_point(|&start| start <= at).saturating_sub(1)]
    }
}

fn is_list(node: Node<'_>) -> bool {
    node.tag().is_member_list()
}
