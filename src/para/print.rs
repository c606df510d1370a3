//! Prints evaluated variables and groups, for [`bake`](super::bake) and
//! [`compress`](super::compress).
//!
//! `write.rs` writes what serde gives it, and has to choose the types. This file prints from the
//! [`Store`], so `const`, `?` and the spelling of each literal are kept.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::store::Store;
use super::write::INDENT;
use crate::error::format;
use crate::scan::number::{Num, Packed};
use crate::scan::{Cursor, date, push_spaces, quoted};
use crate::sort;
use crate::syntax::Edit;
use crate::tree::{Id, Kind, Tree};

/// The edits that bake a text, which the evaluator collects as it runs the statements.
///
/// The evaluator prints through the function pointers here, so that a program that only loads does
/// not link the printing of floats.
pub(super) struct Baking {
    pub edits: Vec<Edit>,
    /// Always [`literal`].
    pub print_literal: fn(&Tree<'_>, Kind) -> String,
    /// Always [`copy_as_scope`].
    pub print_copy: fn(&Store<'_>, Id, Option<Id>, &Cursor<'_>) -> String,
}

impl Baking {
    pub fn new() -> Self {
        Self { edits: Vec::new(), print_literal: literal, print_copy: copy_as_scope }
    }
}

/// Whether the literal of a value shows its type. `null` has none, and a time looks like a string.
pub(super) fn literal_shows_type(kind: Kind) -> bool {
    !matches!(kind, Kind::Null | Kind::Time(_))
}

/// The literal for the value of a variable.
fn literal(tree: &Tree<'_>, kind: Kind) -> String {
    match kind {
        Kind::Bool(value) => value.to_string(),
        Kind::Integer(Packed(value)) => value.to_string(),
        Kind::Float(Packed(value)) => Num::F64(value).into(),
        Kind::Time(Packed(millis)) => match date::time_text(millis) {
            Ok(text) => string_literal(&text),
            // The time is outside the years that a date can spell.
            Err(_) => millis.to_string(),
        },
        Kind::Decimal(digits) => tree.text(digits).into(),
        Kind::Str(text) | Kind::Date(text) => string_literal(tree.text(text)),
        // Of these, a variable can hold only null.
        Kind::Null | Kind::Broken | Kind::Array(_) | Kind::Object(_) => "null".into(),
    }
}

fn string_literal(text: &str) -> String {
    let mut out = String::new();
    quoted::write(&mut out, text);
    out
}

/// The `-> { … }` that takes the place of `is a` in a statement `b is a`, which copies the group
/// `source`.
///
/// `target` is the node of `b`, if that exists already. `statement` is a cursor at the name `b`,
/// whose line gives the indentation.
fn copy_as_scope(
    store: &Store<'_>,
    source: Id,
    target: Option<Id>,
    statement: &Cursor<'_>,
) -> String {
    let line_break = format!("{}{}", statement.newline(), statement.indentation(statement.pos));
    let mut printer = Printer { store, out: "-> ".into(), line_break, mode: Mode::Bake };
    printer.braces(source, target, 0);
    printer.out
}

/// The whole document in its compressed form: the variables, a blank line, and each group once.
pub(super) fn compressed(store: &Store<'_>) -> String {
    let mut printer =
        Printer { store, out: String::new(), line_break: "\n".into(), mode: Mode::Compress };

    let mut follows_variable = false;
    for id in printer.ordered_members(store.tree.root) {
        let is_group = store.is_group(id);
        if is_group && follows_variable {
            printer.out.push('\n');
        }
        printer.member(id, None, 0);
        printer.out.push('\n');
        follows_variable = !is_group;
    }
    printer.out
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// Members stay in their order, and every group has braces.
    Bake,
    /// Variables come before groups, and a group of one member is a path such as `db -> port is 1`.
    Compress,
}

struct Printer<'a, 'de> {
    store: &'a Store<'de>,
    out: String,
    /// A line end, and the indentation that every line starts with.
    line_break: String,
    mode: Mode,
}

impl Printer<'_, '_> {
    /// The members of `group`, in the order in which they are printed.
    fn ordered_members(&self, group: Id) -> Vec<Id> {
        let mut members = self.store.members(group).to_vec();
        if self.mode == Mode::Compress && !self.store.is_sequence(&members) {
            sort::by_key(&mut members, |&id| self.store.is_group(id));
        }
        members
    }

    fn start_line(&mut self, depth: usize) {
        self.out.push_str(&self.line_break);
        push_spaces(&mut self.out, INDENT * depth);
    }

    /// Prints the members of `group` between braces. `target` is the existing group that these
    /// statements will run in, if there is one.
    fn braces(&mut self, group: Id, target: Option<Id>, depth: usize) {
        self.out.push('{');
        for id in self.ordered_members(group) {
            let name = self.store.tree.key(id);
            let existing = target.and_then(|target| self.store.get(target, name));
            self.start_line(depth + 1);
            self.member(id, existing, depth + 1);
        }
        if !self.store.members(group).is_empty() {
            self.start_line(depth);
        }
        self.out.push('}');
    }

    /// Prints the statement for a variable or group. `existing` is the member that it assigns to, if
    /// it declares no new one.
    fn member(&mut self, id: Id, existing: Option<Id>, depth: usize) {
        self.out.push_str(self.store.tree.key(id));
        if !self.store.is_group(id) {
            self.type_and_value(id, existing);
            return;
        }

        self.out.push_str(" -> ");
        match self.store.members(id) {
            &[only] if self.mode == Mode::Compress => self.member(only, None, depth),
            _ => self.braces(id, existing, depth),
        }
    }

    /// Prints what follows the name of a variable, such as ` :: int is 1`.
    fn type_and_value(&mut self, id: Id, existing: Option<Id>) {
        let tree = &self.store.tree;
        let variable = self.store.variable(id);

        // An annotation would declare an existing variable a second time.
        let is_annotated = variable.needs_annotation && existing.is_none();
        if is_annotated {
            self.out.push_str(&format!(" :: {}", variable.ty));
        }
        self.out.push_str(" is ");

        // A float may be written as `3`, which without its type would read back as an int.
        let needs_respelling = !is_annotated && matches!(tree[id].kind, Kind::Float(_));
        if variable.is_literal && !needs_respelling {
            self.out.push_str(&tree.input[tree[id].span.range()]);
        } else {
            self.out.push_str(&literal(tree, tree[id].kind));
        }
    }
}
