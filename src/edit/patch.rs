//! Changes to a syntax tree, and printing the tree with them.

use alloc::{string::String, vec::Vec};

use hashbrown::{HashMap, HashSet};

use super::rows::{Content, Rows};
use super::{Site, Speller};
use crate::fmt::push_newline;
use crate::syntax::{Edit, Id, Node, SyntaxTree, Tag};

/// Where new members of a list go.
#[derive(Clone, Copy)]
pub(super) enum Anchor<'s> {
    Before(Node<'s>),
    After(Node<'s>),
    End(Node<'s>),
}

/// What changes in one list.
#[derive(Default)]
pub(super) struct ListPatch<'s> {
    /// The members that go, and whether the comments above them stay.
    pub removed: HashMap<Id, bool>,
    pub before: HashMap<Id, Vec<String>>,
    pub after: HashMap<Id, Vec<String>>,
    pub end: Vec<String>,
    /// Members that take each other's places, in their new order.
    pub orders: Vec<Vec<Node<'s>>>,
}

#[derive(Default)]
pub(super) struct Patch<'s> {
    replaced: HashMap<Id, String>,
    lists: HashMap<Id, ListPatch<'s>>,
    /// Statements that are written anew from one of their keys on: that key, and the text.
    rewritten: HashMap<Id, (Node<'s>, String)>,
    /// The nodes that have a change in them.
    touched: HashSet<Id>,
    /// The nodes to tell of, by the member whose new place goes with each.
    marks: HashMap<Id, Node<'s>>,
    places: Vec<(Node<'s>, usize)>,
}

impl<'s> Patch<'s> {
    fn touch(&mut self, node: Node<'s>) {
        node.ancestors().find(|node| !self.touched.insert(node.id));
    }

    fn list(&mut self, body: Option<Node<'s>>) -> &mut ListPatch<'s> {
        body.into_iter().for_each(|body| self.touch(body));
        self.lists.entry(body.map_or(Id::MAX, |body| body.id)).or_default()
    }

    pub fn replace(&mut self, node: Node<'s>, text: String) {
        self.touch(node);
        self.replaced.insert(node.id, text);
    }

    /// Replaces the entry at a site. The names before it in a path may still be renamed.
    pub fn rewrite(&mut self, site: Site<'s>, entry: String) {
        let Some(key) = site.key() else { return self.replace(site.node, entry) };
        self.touch(site.node);
        self.rewritten.insert(site.node.id, (key, entry));
    }

    pub fn rename(&mut self, site: Site<'s>, key: Node<'s>, name: String) {
        match self.rewritten.get_mut(&site.node.id).filter(|(first, _)| *first == key) {
            Some((_, entry)) => entry.replace_range(..key.span().len(), &name),
            None => self.replace(key, name),
        }
    }

    pub fn remove(&mut self, member: Node<'s>, keeps_comments: bool) {
        self.list(member.parent()).removed.insert(member.id, keeps_comments);
    }

    pub fn insert(&mut self, anchor: Anchor<'s>, text: String) {
        match anchor {
            Anchor::Before(member) => {
                self.list(member.parent()).before.entry(member.id).or_default().push(text)
            }
            Anchor::After(member) => {
                self.list(member.parent()).after.entry(member.id).or_default().push(text)
            }
            Anchor::End(body) => self.list(Some(body)).end.push(text),
        }
    }

    pub fn reorder(&mut self, members: Vec<Node<'s>>) {
        self.list(members.first().and_then(|first| first.parent())).orders.push(members);
    }

    /// Has printing tell of `node`, with the new place of `member`.
    pub fn mark(&mut self, member: Node<'s>, node: Node<'s>) {
        if member == node {
            return self.places.push((node, 0));
        }
        self.touch(member);
        self.marks.insert(member.id, node);
    }

    pub fn print(
        mut self,
        syntax: &'s SyntaxTree<'s>,
        speller: &Speller<'_>,
    ) -> (String, Vec<(Node<'s>, usize)>) {
        let mut out = String::with_capacity(syntax.cursor.text.len());
        self.node(&mut out, syntax.root(), speller);
        // A CR in a string would end a line in a text that has no LF.
        if speller.newline != "\r" && out.contains('\r') && !out.contains('\n') {
            push_newline(&mut out, "\n");
        }
        (out, self.places)
    }

    /// Prints a node, and says whether it ends in new text that blanks must not follow.
    fn node(&mut self, out: &mut String, node: Node<'s>, speller: &Speller<'_>) -> bool {
        if !self.touched.contains(&node.id) {
            push_old(out, node.text(), node.tag() == Tag::Comment);
            return false;
        }
        self.places.extend(self.marks.get(&node.id).map(|&marked| (marked, out.len())));
        if let Some(text) = self.replaced.get(&node.id) {
            Edit::append(out, text);
            return speller.language.takes_blanks(text);
        }
        if let Some(list) = self.lists.remove(&node.id) {
            Rows::of(node).patched(list, speller).print(out, |out, content| match content {
                Content::Old(member) => self.node(out, *member, speller),
                Content::New(text) => {
                    out.push_str(text);
                    speller.language.takes_blanks(text)
                }
            });
            return false;
        }
        let (rewritten, mut takes_blanks) = (self.rewritten.remove(&node.id), false);
        let is_kept = |child: &Node<'_>| rewritten.as_ref().is_none_or(|(key, _)| key != child);
        for child in node.children().take_while(is_kept) {
            if core::mem::take(&mut takes_blanks) && child.tag() == Tag::Whitespace {
                let mut after = child.cursor();
                after.skip_blanks();
                let start = if after.at_line_end() { after.pos } else { child.start() };
                push_old(out, &after.text[start.min(child.end())..child.end()], false);
            } else {
                takes_blanks = self.node(out, child, speller);
            }
        }
        out.extend(rewritten.map(|(_, entry)| entry));
        takes_blanks
    }
}

/// Appends old text after what may be new. `"x"#note` has a comment, but `1#note` would be one word.
pub(super) fn push_old(out: &mut String, text: &str, is_comment: bool) {
    if is_comment
        && text.starts_with('#')
        && out.ends_with(|c: char| !c.is_whitespace() && !"\"[]{}(),;\u{feff}".contains(c))
    {
        out.push(' ');
    }
    if text.starts_with('\n') && out.ends_with('\r') {
        out.push('\r');
    }
    out.push_str(text);
}
