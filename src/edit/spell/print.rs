//! Prints the syntax tree of canonical text for a place in another text.

use alloc::string::String;

use super::{Decor, Speller, Surroundings};
use crate::fmt::{push_newline, reindented};
use crate::scan::quoted;
use crate::syntax::{Node, Tag};

impl Speller<'_> {
    /// Appends a whole document from its root node, with all of its comments and a last line end.
    pub(in crate::edit) fn print_root(
        &self,
        out: &mut String,
        root: Node<'_>,
        around: &Surroundings<'_>,
        decor: &Decor,
    ) {
        self.comment_lines(out, &decor.above, "");
        if root.tag() == Tag::Entries || !is_opened(root, decor) {
            let beside = decor.beside_as_line.as_ref().or(decor.beside.as_ref());
            self.comment_lines(out, beside.map_or(&[], core::slice::from_ref), "");
        }
        if root.tag() == Tag::Entries {
            return self.print_lines(out, root, around, decor);
        }

        self.print(out, root, around, decor);
        for token in root.later_siblings() {
            if token.tag() == Tag::Separator {
                out.push_str(token.text());
            }
        }
        push_newline(out, self.newline);
        if !root.tag().is_member_list() {
            self.comment_lines(out, &decor.closing, "");
        }
    }

    /// Appends an entry or a value.
    pub(super) fn print(
        &self,
        out: &mut String,
        node: Node<'_>,
        around: &Surroundings<'_>,
        decor: &Decor,
    ) {
        if node.tag() == Tag::Entry {
            return self.print_entry(out, node, None, around, decor);
        }
        if let Some(verbatim) = &decor.verbatim {
            return verbatim.print(out, &around.margin, self.newline);
        }
        if matches!(node.tag(), Tag::Object | Tag::Array)
            && (around.is_json || decor.affects_members() || node.text().contains('\n'))
        {
            return self.print_container(out, node, around, decor);
        }

        let restyled =
            if node.tag().is_token() { self.language.restyle(node, around) } else { None };
        let (tag, text) = match &restyled {
            Some((tag, text)) => (*tag, text.as_str()),
            None => (node.tag(), node.text()),
        };
        if tag == Tag::MultilineString {
            out.push_str(&reindented(text, &around.margin, &self.unit, self.newline));
        } else {
            out.push_str(&text.replace('\n', self.newline));
        }
    }

    /// Appends an entry. `own_key` takes the place of the key that it was written with.
    pub(super) fn print_entry(
        &self,
        out: &mut String,
        entry: Node<'_>,
        own_key: Option<&str>,
        around: &Surroundings<'_>,
        decor: &Decor,
    ) {
        let start = out.len();
        out.push_str(&around.prefix);
        for child in entry.children() {
            around.columns.pad(out, start, child);
            match child.tag() {
                Tag::Key if around.is_json => quoted::write(out, child.name()),
                Tag::Key => out.push_str(own_key.unwrap_or(child.text())),
                Tag::Assign if around.is_json => {
                    out.truncate(out.trim_end().len());
                    out.push(':');
                }
                tag if tag.is_member() => self.print(out, child, around, decor),
                _ => out.push_str(child.text()),
            }
        }
    }

    fn print_container(
        &self,
        out: &mut String,
        container: Node<'_>,
        around: &Surroundings<'_>,
        decor: &Decor,
    ) {
        let bracket = |tag| container.child(tag).map_or("", Node::text);
        let may_be_inline = around.inline || !container.text().contains('\n');
        let mut separator = self.inline_separator(container.tag(), around.is_json);
        // Where members cannot share a line, a single one can still share it with its brackets.
        if around.model.is_some() && container.members().next() == container.last_member() {
            separator = separator.or(Some(""));
        }
        let mut inner = around.inside();

        out.push_str(bracket(Tag::Open));
        if let Some(separator) = separator
            && may_be_inline
            && !decor.has_inner_comments()
        {
            inner.inline = true;
            inner.is_followed = true;
            self.print_inline(out, container, separator, &inner, decor);
        } else {
            inner.margin.push_str(&self.unit);
            push_beside(out, decor.beside.as_deref());
            push_newline(out, self.newline);
            self.print_lines(out, container, &inner, decor);
            out.push_str(&around.margin);
        }
        out.push_str(bracket(Tag::Close));
    }

    /// Appends the members of a container on one line. Braces have a blank inside unless those of
    /// the model lack it, and brackets have none.
    fn print_inline(
        &self,
        out: &mut String,
        container: Node<'_>,
        separator: &str,
        around: &Surroundings<'_>,
        decor: &Decor,
    ) {
        let is_array = container.tag() == Tag::Array;
        let is_tight = around.model.is_some_and(|model| {
            let first = model.children().nth(1);
            model.tag() == Tag::Object && first.is_some_and(|it| it.tag() != Tag::Whitespace)
        });
        let is_empty = container.members().next().is_none();
        let padding = if is_array || is_tight || is_empty { "" } else { " " };
        out.push_str(padding);
        for (index, member) in container.members().enumerate() {
            if index > 0 {
                out.push_str(separator);
                out.push(' ');
            }
            self.print(out, member, around, &decor.of_member(index, is_array));
        }
        out.push_str(padding);
    }

    /// Appends the members of a container, each on its own lines and with its comments.
    fn print_lines(
        &self,
        out: &mut String,
        container: Node<'_>,
        around: &Surroundings<'_>,
        decor: &Decor,
    ) {
        let is_array = container.tag() == Tag::Array;
        let separator = self.line_separator(container.tag(), around.is_json);
        let is_terminated = !is_array && self.language.terminates_entries() && !around.is_json;
        let last = container.last_member();

        for (index, member) in container.members().enumerate() {
            let mut own = decor.of_member(index, is_array);
            let value = match member.tag() {
                Tag::Entry => member.members().last().unwrap_or(member),
                _ => member,
            };
            if own.beside.is_some() && self.takes_rest_of_line(value) && own.verbatim.is_none() {
                own.to_mut().raise_beside();
            }

            self.comment_lines(out, &own.above, &around.margin);
            out.push_str(&around.margin);
            self.print(out, member, around, &own);
            if is_terminated || Some(member) != last {
                out.push_str(separator);
            }
            if !is_opened(value, &own) {
                push_beside(out, own.beside.as_deref());
            }
            push_newline(out, self.newline);
        }
        self.comment_lines(out, &decor.closing, &around.margin);
    }

    fn takes_rest_of_line(&self, value: Node<'_>) -> bool {
        value.tag() == Tag::String && self.language.takes_rest_of_line(value.text())
    }

    /// Appends comments on lines of their own. An empty one is a blank line.
    pub(in crate::edit) fn comment_lines(&self, out: &mut String, lines: &[String], margin: &str) {
        for line in lines {
            if !line.is_empty() {
                out.push_str(margin);
                out.push_str(line);
            }
            push_newline(out, self.newline);
        }
    }
}

/// Whether a value is printed with a line break after its opener, where the comment beside it goes.
fn is_opened(value: Node<'_>, decor: &Decor) -> bool {
    value.tag().is_member_list()
        && decor.verbatim.is_none()
        && (decor.has_inner_comments() || value.text().contains('\n'))
}

fn push_beside(out: &mut String, comment: Option<&str>) {
    if let Some(comment) = comment {
        out.push(' ');
        out.push_str(comment);
    }
}
