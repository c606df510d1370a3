//! Prints evaluated variables and groups with their types, for `bake` and `compress`.

use alloc::{format, string::String, vec::Vec};

use super::store::Store;
use crate::scan::date;
use crate::scan::number::{Num, Packed};
use crate::scan::{Cursor, quoted};
use crate::syntax::Edit;
use crate::tree::{Id, Kind, Tree};

/// The edits that bake a text. The evaluator prints through these pointers, so that a program that
/// only loads does not link the printing of floats.
pub(super) struct Baking {
    pub edits: Vec<Edit>,
    pub literal: fn(&Tree<'_>, Kind) -> String,
    pub scope: fn(&Store<'_>, Id, Option<Id>, &Cursor<'_>, usize) -> String,
}

impl Baking {
    pub fn new() -> Self {
        Self { edits: Vec::new(), literal, scope }
    }
}

/// Whether the literal of a value shows its type.
pub(super) fn implies(kind: Kind) -> bool {
    !matches!(kind, Kind::Null | Kind::Time(_))
}

fn literal(tree: &Tree<'_>, kind: Kind) -> String {
    let quote = |text: &str| {
        let mut out = String::new();
        quoted::write(&mut out, text);
        out
    };
    match kind {
        Kind::Bool(value) => format!("{value}"),
        Kind::Integer(Packed(value)) => format!("{value}"),
        Kind::Float(Packed(value)) => Num::F64(value).into(),
        Kind::Time(Packed(millis)) => {
            date::time_text(millis).map_or_else(|_| format!("{millis}"), |text| quote(&text))
        }
        Kind::Decimal(digits) => tree.text(digits).into(),
        Kind::Str(text) | Kind::Date(text) => quote(tree.text(text)),
        Kind::Null | Kind::Broken | Kind::Array(_) | Kind::Object(_) => "null".into(),
    }
}

/// `-> { … }` with the members of `source`, for the statement whose name is at `at`. Members that
/// `target` has already are assigned, since they cannot be declared again.
fn scope(
    store: &Store<'_>,
    source: Id,
    target: Option<Id>,
    cursor: &Cursor<'_>,
    at: usize,
) -> String {
    let margin = cursor.indentation(at);
    let mut printer = Printer {
        store,
        out: "-> ".into(),
        newline: format!("{}{margin}", cursor.newline()),
        compress: false,
    };
    printer.braces(source, target, 0);
    printer.out
}

/// The whole document: variables first, then each group once.
pub(super) fn compressed(store: &Store<'_>) -> String {
    let mut printer = Printer { store, out: String::new(), newline: "\n".into(), compress: true };
    let members = printer.order(store.tree.root);
    for (at, &id) in members.iter().enumerate() {
        if at > 0 && store.is_group(id) && !store.is_group(members[at - 1]) {
            printer.out.push('\n');
        }
        printer.member(id, None, 0);
        printer.out.push('\n');
    }
    printer.out
}

struct Printer<'a, 'de> {
    store: &'a Store<'de>,
    out: String,
    newline: String,
    compress: bool,
}

impl Printer<'_, '_> {
    fn order(&self, group: Id) -> Vec<Id> {
        let mut members = self.store.members(group).to_vec();
        if self.compress && !self.store.is_sequence(&members) {
            members.sort_by_key(|&id| self.store.is_group(id));
        }
        members
    }

    fn line(&mut self, depth: usize) {
        self.out.push_str(&self.newline);
        crate::scan::push_spaces(&mut self.out, 4 * depth);
    }

    fn braces(&mut self, group: Id, target: Option<Id>, depth: usize) {
        self.out.push('{');
        for id in self.order(group) {
            self.line(depth + 1);
            let existing =
                target.and_then(|target| self.store.get(target, self.store.tree.key(id)));
            self.member(id, existing, depth + 1);
        }
        if !self.store.members(group).is_empty() {
            self.line(depth);
        }
        self.out.push('}');
    }

    fn member(&mut self, id: Id, existing: Option<Id>, depth: usize) {
        let (tree, variable) = (&self.store.tree, self.store.variable(id));
        self.out.push_str(tree.key(id));
        if self.store.is_group(id) {
            self.out.push_str(" -> ");
            return match self.store.members(id) {
                &[only] if self.compress => self.member(only, None, depth),
                _ => self.braces(id, existing, depth),
            };
        }
        let typed = variable.stated && existing.is_none();
        if typed {
            self.out += &format!(" :: {}", variable.ty);
        }
        self.out.push_str(" is ");
        // Without its type, the `3` of a float would read back as an int.
        if variable.literal && (typed || !matches!(tree[id].kind, Kind::Float(_))) {
            self.out.push_str(&tree.input[tree[id].span.range()]);
        } else {
            self.out += &literal(tree, tree[id].kind);
        }
    }
}
