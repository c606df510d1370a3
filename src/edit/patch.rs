//! Changes to a syntax tree, and printing the tree with them.

use alloc::{string::String, vec::Vec};
use core::cell::Cell;

use super::Speller;
use super::output::Output;
use super::rows::{self, Keep, ListEdit, Members, NewRow, RowEdit};
use super::table::Table;
use crate::syntax::{Id, Node, Tag};

/// Where new members of a list go.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor<'s> {
    Before(Node<'s>),
    After(Node<'s>),
    /// After all members of this list.
    End(Node<'s>),
}

/// One change to the node that it is filed under.
pub(super) enum Step<'s> {
    /// Replaces a value.
    Replace(String),
    /// Replaces a token that is no value, such as a key.
    Respell(String),
    /// Replaces an entry from one of its keys on. The keys before that one may still be respelled.
    Rewrite(Node<'s>, String),
    /// Removes a member of a list.
    Remove(Keep),
    /// Puts a new member in the place of an old one, whose comments it takes over.
    Substitute(NewRow),
    /// Lets these members of a list take each other's places, so that they stand in this order.
    Reorder(Vec<Id>),
    /// Adds whole lines to the comments above a member.
    Comment(String),
    InsertBefore(NewRow),
    InsertAfter(NewRow),
    /// Adds a member at the end of a list.
    Append(NewRow),
}

/// The steps that turn one text into another, in the order in which they were decided. The last
/// ones can be taken back, so an attempt to edit a value in place leaves no trace if it fails.
#[derive(Default)]
pub(super) struct Patch<'s> {
    steps: Vec<(Node<'s>, Step<'s>)>,
}

impl<'s> Patch<'s> {
    pub fn add(&mut self, node: Node<'s>, step: Step<'s>) {
        self.steps.push((node, step));
    }

    pub fn insert(&mut self, anchor: Anchor<'s>, row: NewRow) {
        match anchor {
            Anchor::Before(member) => self.add(member, Step::InsertBefore(row)),
            Anchor::After(member) => self.add(member, Step::InsertAfter(row)),
            Anchor::End(list) => self.add(list, Step::Append(row)),
        }
    }

    /// A state to which the patch can be [rolled back](Self::roll_back).
    pub fn checkpoint(&self) -> usize {
        self.steps.len()
    }

    pub fn roll_back(&mut self, checkpoint: usize) {
        self.steps.truncate(checkpoint);
    }

    /// Whether the patch only swaps the tokens of some plain values, and so leaves the layout alone.
    pub fn keeps_layout(&self) -> bool {
        for (node, step) in &self.steps {
            let is_plain_value = node.tag().is_token()
                && (node.has_parent(Tag::Entry) || node.has_parent(Tag::Array));
            let is_one_line = matches!(step, Step::Replace(text) if !text.contains(['\n', '\r']));
            if !is_plain_value || !is_one_line {
                return false;
            }
        }
        true
    }

    /// Prints `root` with the changes inside it. Also returns where each of the `watched` nodes
    /// starts in the result, if it is still there.
    pub fn print(
        self,
        root: Node<'s>,
        watched: &[Node<'s>],
        speller: &Speller<'_>,
    ) -> (String, Vec<Option<usize>>) {
        let mut printer = Printer { speller, edits: Table::default() };
        for (node, step) in self.steps {
            printer.file(node, step);
        }
        for &node in watched {
            printer.touch(node);
        }

        let mut out = Output::with_capacity(root.span().len());
        printer.print(root, &mut out);
        let mut starts = Vec::with_capacity(watched.len());
        for &node in watched {
            starts.push(printer.edit(node).and_then(|edit| edit.new_start.get()));
        }
        (out.finish(), starts)
    }
}

/// All that happens to one node. A node that only has changes inside it has an empty one.
#[derive(Default)]
struct NodeEdit<'s> {
    /// A step that replaces all or the rest of the node.
    replacement: Option<Step<'s>>,
    /// For a member of a list.
    row: RowEdit,
    /// For a list whose members change.
    list: Option<ListEdit>,
    /// Where the node starts in the new text, once it has been printed.
    new_start: Cell<Option<usize>>,
}

struct Printer<'a, 's> {
    speller: &'a Speller<'a>,
    /// The edit of each touched node, by its id.
    edits: Table<NodeEdit<'s>>,
}

impl<'s> Printer<'_, 's> {
    fn edit(&self, node: Node<'s>) -> Option<&NodeEdit<'s>> {
        self.edits.get(node.id.into())
    }

    /// The edit of a node, which is created together with those of its ancestors.
    fn touch(&mut self, node: Node<'s>) -> &mut NodeEdit<'s> {
        for ancestor in node.ancestors() {
            // The ancestors of a touched node are touched already.
            if self.edits.contains(ancestor.id.into()) {
                break;
            }
            self.edits.insert(ancestor.id.into(), NodeEdit::default());
        }
        self.edits.get_mut(node.id.into()).expect("a node is the first of its ancestors")
    }

    fn list(&mut self, list: Node<'s>) -> &mut ListEdit {
        self.touch(list).list.get_or_insert_default()
    }

    /// The edit of a member's row. Its list then has to be printed row by row.
    fn row(&mut self, member: Node<'s>) -> &mut RowEdit {
        if let Some(list) = member.parent() {
            self.list(list);
        }
        &mut self.touch(member).row
    }

    fn file(&mut self, node: Node<'s>, step: Step<'s>) {
        match step {
            Step::Replace(_) | Step::Respell(_) | Step::Rewrite(..) => {
                self.touch(node).replacement = Some(step);
            }
            Step::Remove(keep) => {
                // A member that moves to another list is removed twice, once with its comments.
                let removal = &mut self.row(node).removal;
                if *removal < Some(keep) {
                    *removal = Some(keep);
                }
            }
            Step::Substitute(row) => self.row(node).substitute = Some(row),
            Step::Reorder(members) => self.list(node).reorder(node, &members),
            Step::Comment(lines) => self.row(node).more_above.push_str(&lines),
            Step::InsertBefore(row) => self.row(node).before.push(row),
            Step::InsertAfter(row) => self.row(node).after.push(row),
            Step::Append(row) => self.list(node).appended.push(row),
        }
    }
}

impl<'s> Members<'s> for Printer<'_, 's> {
    fn edit_of(&self, member: Node<'s>) -> Option<&RowEdit> {
        Some(&self.edit(member)?.row)
    }

    fn print(&self, node: Node<'s>, out: &mut Output) {
        let Some(edit) = self.edit(node) else { return out.push(node.text()) };
        let language = self.speller.language;
        edit.new_start.set(Some(out.position()));
        match (&edit.replacement, &edit.list) {
            (Some(Step::Respell(text)), _) => out.push(text),
            (Some(Step::Replace(text)), _) => out.push_replacement(language, node, text),
            (Some(Step::Rewrite(key, text)), _) => {
                for child in node.children() {
                    if child == *key {
                        break;
                    }
                    self.print(child, out);
                }
                out.push_replacement(language, node, text);
            }
            (_, Some(list)) => {
                rows::print(node, list, self, &self.speller.conventions(node), out);
            }
            _ if node.tag().is_token() => out.push(node.text()),
            _ => {
                for child in node.children() {
                    self.print(child, out);
                }
            }
        }
    }

    fn print_new(&self, text: &str, out: &mut Output) {
        out.push_new(self.speller.language, text);
    }

    fn needs_separator(&self, member: Node<'s>) -> bool {
        self.speller.language.needs_separator(member)
    }
}
