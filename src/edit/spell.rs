//! New text in the style of its surroundings. It starts as the format's canonical text.

use alloc::{format, string::String, vec};

use super::Editable;
use super::comments::Notes;
use super::patch::Anchor;
use super::rows::Row;
use crate::error::{Error, Result};
use crate::fmt::{push_newline, reindented};
use crate::scan::{self, quoted};
use crate::ser::{Container, Data, Input, Null};
use crate::settings::Options;
use crate::syntax::{Node, SyntaxTree, Tag};

pub(crate) struct Speller<'a> {
    pub language: &'static dyn Editable,
    pub options: Options,
    /// One level of the text's own indentation, and its line end.
    pub unit: String,
    pub newline: &'a str,
}

/// Where new text goes.
#[derive(Clone, Default)]
pub(crate) struct Surroundings<'a> {
    /// Containers have to be on one line, or were.
    pub inline: bool,
    /// More follows on the line.
    pub is_followed: bool,
    /// The text around is JSON.
    pub is_json: bool,
    /// The indentation of the line.
    pub margin: String,
    /// The value that is replaced.
    pub old: Option<Node<'a>>,
    /// That, or the member or list that the text is added next to.
    pub near: Option<Node<'a>>,
}

impl<'a> Speller<'a> {
    pub fn new(
        language: &'static dyn Editable,
        syntax: &SyntaxTree<'a>,
        options: &Options,
    ) -> Self {
        let cursor = syntax.cursor;
        let step = |opener: Node<'_>| {
            let first = opener
                .later_siblings()
                .find(|next| next.tag().is_member())
                .filter(|first| cursor.starts_line(first.start()))?;
            cursor
                .indentation(first.start())
                .strip_prefix(cursor.indentation(opener.start()))
                .filter(|unit| !unit.is_empty())
        };
        let unit = syntax.tokens().filter(|token| token.tag() == Tag::Open).find_map(step);
        let unit = unit
            .map_or_else(|| " ".repeat(options.indent.unwrap_or(language.indent())), String::from);
        Self {
            language,
            options: language.options_for(cursor.text, options),
            unit,
            newline: cursor.newline(),
        }
    }

    /// Whether some values of a text follow from others.
    pub(super) fn has_references(&self, syntax: &SyntaxTree<'_>) -> bool {
        syntax.elements().any(|node| self.language.is_derived(node) || node.is_referring_spread())
    }

    pub(super) fn is_json(&self, member: Node<'_>) -> bool {
        let entry = member.ancestors().find(|node| node.tag() == Tag::Entry);
        let key = entry
            .filter(|entry| entry.child(Tag::Assign).is_some_and(|joint| joint.text() == ":"))
            .and_then(|entry| entry.keys().next());
        self.language.includes_json() && key.is_some_and(|key| key.text().starts_with('"'))
    }

    /// The indentation of the members of a list, if they stand on lines of their own.
    pub(super) fn margin_in(&self, body: Node<'_>) -> String {
        let cursor = body.syntax.cursor;
        match body.members().take(2).find(|member| cursor.starts_line(member.start())) {
            Some(member) => cursor.indentation(member.start()).into(),
            None if body.tag() == Tag::Entries => String::new(),
            None => margin_near(body) + &self.unit,
        }
    }

    /// For text in place of `old`.
    pub fn around<'s>(&self, old: Node<'s>) -> Surroundings<'s> {
        let mut after = old.syntax.cursor.at(old.end());
        after.skip_blanks();
        let member = old
            .ancestors()
            .find(|node| node.parent().is_some_and(|parent| parent.tag().is_member_list()));
        let is_among_others = member.is_some_and(|member| {
            !member.has_parent(Tag::Entries) && !member.cursor().starts_line(member.start())
        });
        let was_inline = old.tag().is_member_list()
            && old.members().next().is_some()
            && !old.text().contains(['\n', '\r']);
        Surroundings {
            inline: is_among_others || was_inline,
            is_followed: !after.at_line_end(),
            is_json: self.is_json(old),
            margin: margin_near(old),
            old: Some(old),
            near: Some(old),
        }
    }

    /// For a new member of a list.
    pub(super) fn beside<'s>(&self, anchor: Anchor<'s>) -> Surroundings<'s> {
        let (neighbour, body) = match anchor {
            Anchor::Before(member) | Anchor::After(member) => {
                (Some(member), member.parent().unwrap_or(member))
            }
            Anchor::End(body) => (body.last_member(), body),
        };
        let shape = neighbour.map(|member| Row::of(member).shape());
        let may_share = self
            .language
            .separator(matches!(body.tag(), Tag::Entries | Tag::Object), true)
            .is_some();
        let inline = may_share
            && shape.map_or(
                body.tag() != Tag::Entries && body.child(Tag::Comment).is_none(),
                |shape| !shape.is_alone(),
            );
        let margin = match neighbour {
            Some(member) if inline || shape.is_some_and(|shape| shape.starts_line) => {
                margin_near(member)
            }
            _ => self.margin_in(body),
        };
        let near = neighbour.unwrap_or(body);
        Surroundings {
            inline,
            is_followed: inline,
            is_json: self.is_json(near),
            margin,
            old: None,
            near: Some(near),
        }
    }

    /// Writes a container of one member, and lets `then` print a part of that member.
    fn member(&self, container: &Data, then: impl FnOnce(Node<'_>) -> String) -> Result<String> {
        // NESL needs its first line to be parsed with the extensions that the document has.
        let mut options = self.options.clone();
        options.extensions.announced = true;
        let text = self
            .language
            .write(Input::Recorded(container), &options)
            .map_err(Error::without_first_segment)?;
        let syntax = SyntaxTree::parse_valid(self.language, &text, &self.options)
            .map_err(|error| error.without_location().without_first_segment())?;
        let body = syntax.elements().rfind(|node| node.tag().is_member_list());
        let has_comment =
            syntax.tokens().any(|token| token.tag() == Tag::Comment && token.start() > 0);
        match body.into_iter().flat_map(Node::members).collect::<alloc::vec::Vec<_>>()[..] {
            [member]
                if !has_comment
                    && (member.tag() == Tag::Entry || member.has_parent(Tag::Array)) =>
            {
                Ok(then(member))
            }
            [] => self
                .language
                .write(
                    Input::Recorded(&Data::Seq(Container::List, vec![Data::Null(Null::Unit)])),
                    &self.options,
                )
                .map_err(Error::without_first_segment),
            _ => Err(Error::unsupported("this text is not one value")
                .with_hint("give one value, without comments")),
        }
    }

    fn with_entry(
        &self,
        key: &str,
        data: &Data,
        then: impl FnOnce(Node<'_>) -> String,
    ) -> Result<String> {
        let value = if matches!(data.without_wrappers(), Data::Null(Null::None)) {
            Data::Null(Null::Unit)
        } else {
            data.clone()
        };
        self.member(&Data::Map(Container::Struct, vec![(Data::Str(key.into()), value)]), then)
    }

    fn printed(&self, node: Node<'_>, around: &Surroundings<'_>) -> String {
        let mut out = String::new();
        self.print(&mut out, node, around, &Notes::default());
        out
    }

    pub fn value(&self, data: &Data, around: &Surroundings<'_>) -> Result<String> {
        let value = self.with_entry("k", data, |entry| {
            entry.members().last().map(|value| self.printed(value, around)).unwrap_or_default()
        })?;
        Ok(match around.old {
            Some(old) => self.language.set_apart(old, value),
            None => value,
        })
    }

    /// A key that `is_data` has to be one that the format can spell. Any other is an item's.
    pub fn entry(
        &self,
        key: &str,
        is_data: bool,
        data: &Data,
        around: &Surroundings<'_>,
    ) -> Result<String> {
        // Alone, Para would take these keys for a sequence.
        if is_data && !(self.language.item_key(0).is_some() && matches!(key, "_0" | "_len")) {
            return self.with_entry(key, data, |entry| self.printed(entry, around));
        }
        self.with_entry("k", data, |entry| self.printed(entry, around).replacen('k', key, 1))
    }

    /// The spelling of a key, which may have `data` as its value.
    #[cfg(feature = "cli")]
    pub fn key(&self, key: &str, data: &Data, around: &Surroundings<'_>) -> Result<String> {
        let mut quoted = String::new();
        quoted::write(&mut quoted, key);
        self.with_entry(key, data, |entry| {
            entry.keys().next().filter(|_| !around.is_json).map_or(quoted, |key| key.text().into())
        })
    }

    pub(super) fn item(&self, data: &Data, around: &Surroundings<'_>) -> Result<String> {
        if !self.language.is_textual() {
            return self.value(data, around);
        }
        self.member(&Data::Seq(Container::List, vec![data.clone()]), |item| {
            self.printed(item, around)
        })
    }

    pub(super) fn call(&self, key: &str, data: &Data, around: &Surroundings<'_>) -> Result<String> {
        Ok(self.language.call(key, &self.value(data, around)?))
    }

    /// Appends a node of canonical text.
    pub(super) fn print(
        &self,
        out: &mut String,
        node: Node<'_>,
        around: &Surroundings<'_>,
        notes: &Notes,
    ) {
        let is_verbatim = !around.is_json && !notes.has_inner() && !node.text().contains('\n');
        match (node.tag(), node.members().last()) {
            (Tag::Entry, Some(value)) => {
                match node.keys().next().filter(|_| around.is_json) {
                    Some(key) => {
                        quoted::write(out, key.name());
                        out.push_str(": ");
                    }
                    None => out.push_str(&node.text()[..value.start() - node.start()]),
                }
                self.print(out, value, around, notes);
            }
            (Tag::Object | Tag::Array, _) if !is_verbatim => {
                self.container(out, node, around, notes)
            }
            (tag, _) => {
                let text = tag.is_token().then(|| self.language.restyle(node, around)).flatten();
                let text = text.as_deref().unwrap_or(node.text());
                let has_lines = tag == Tag::MultilineString || text.starts_with("(:");
                out.push_str(&if has_lines {
                    reindented(text, &around.margin, &self.unit, self.newline)
                } else {
                    text.replace('\n', self.newline)
                });
            }
        }
    }

    fn container(
        &self,
        out: &mut String,
        node: Node<'_>,
        around: &Surroundings<'_>,
        notes: &Notes,
    ) {
        let (is_object, text) = (node.tag() == Tag::Object, node.text());
        let separator = |inline| {
            self.language
                .separator(is_object, inline)
                .map(|usual| if around.is_json { "," } else { usual })
        };
        let is_inline = (around.inline || !text.contains('\n')) && !notes.has_inner();
        out.push_str(&text[..1]);
        if let Some(separator) = separator(true).filter(|_| is_inline) {
            let inner =
                Surroundings { inline: true, is_followed: true, old: None, ..around.clone() };
            for (index, member) in node.members().enumerate() {
                out.extend([
                    if index > 0 { separator } else { "" },
                    if index > 0 || is_object { " " } else { "" },
                ]);
                self.print(out, member, &inner, &Notes::default());
            }
            out.push_str(if is_object && node.members().next().is_some() { " " } else { "" });
        } else {
            self.beside_comment(out, notes.beside.as_deref());
            push_newline(out, self.newline);
            let inner = Surroundings {
                inline: false,
                is_followed: false,
                margin: format!("{}{}", around.margin, self.unit),
                old: None,
                ..around.clone()
            };
            self.lines(out, node, &inner, notes, separator(false).unwrap_or_default());
            out.push_str(&around.margin);
        }
        out.push_str(&text[text.len() - 1..]);
    }

    /// Appends the members of a container, each on its own lines.
    pub(super) fn lines(
        &self,
        out: &mut String,
        node: Node<'_>,
        around: &Surroundings<'_>,
        notes: &Notes,
        separator: &str,
    ) {
        let is_terminated =
            node.tag() != Tag::Array && self.language.terminates() && !around.is_json;
        let mut members = node.members().enumerate().peekable();
        while let Some((index, member)) = members.next() {
            let own = notes.of_member(index, node.tag() == Tag::Array);
            let value = if member.tag() == Tag::Entry {
                member.members().last().unwrap_or(member)
            } else {
                member
            };
            let is_opened =
                value.tag().is_member_list() && (own.has_inner() || value.text().contains('\n'));
            // Nothing can follow a string that takes the rest of its line.
            let moves_up = value.tag() == Tag::String && value.text().starts_with('|');
            self.comment_lines(
                out,
                own.above
                    .iter()
                    .chain([&own.beside].into_iter().filter(|beside| moves_up && beside.is_some())),
                &around.margin,
            );
            out.push_str(&around.margin);
            self.print(out, member, around, &own);
            out.push_str(if is_terminated || members.peek().is_some() { separator } else { "" });
            self.beside_comment(out, own.beside.as_deref().filter(|_| !moves_up && !is_opened));
            push_newline(out, self.newline);
        }
        self.comment_lines(out, notes.closing.iter(), &around.margin);
    }

    /// Appends comments on lines of their own. `None` is a blank line.
    pub fn comment_lines<'n>(
        &self,
        out: &mut String,
        lines: impl Iterator<Item = &'n Option<String>>,
        margin: &str,
    ) {
        let Some([mark, _]) = self.language.comment_marks() else { return };
        for line in lines {
            // A comment must not turn into something that a reader acts on.
            let is_risky = |line: &str| {
                line.starts_with("![") || scan::is_heredoc_start(format!("#{line}").as_bytes())
            };
            out.extend(
                line.iter()
                    .flat_map(|line| [margin, mark, if is_risky(line) { " " } else { "" }, line]),
            );
            push_newline(out, self.newline);
        }
    }

    pub(super) fn beside_comment(&self, out: &mut String, comment: Option<&str>) {
        if let (Some([_, mark]), Some(comment)) = (self.language.comment_marks(), comment) {
            let is_spaced = comment.is_empty() || comment.starts_with([' ', '\t', '/']);
            out.extend([" ", mark, if is_spaced { "" } else { " " }, comment]);
        }
    }
}

/// The indentation of the line on which a node starts. On a very long line it is not searched for,
/// since that would be done for each of its values, and it only matters to the looks.
fn margin_near(node: Node<'_>) -> String {
    let (cursor, from) = (node.syntax.cursor, node.start().saturating_sub(1024));
    let is_near =
        from == 0 || memchr::memrchr2(b'\n', b'\r', &cursor.bytes()[from..node.start()]).is_some();
    if is_near { cursor.indentation(node.start()).into() } else { String::new() }
}
