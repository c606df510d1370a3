//! Words the evaluator's errors about names: one that is not declared, and one that is used against
//! its declaration.

use alloc::vec::Vec;
use core::ops::Range;

use super::Evaluator;
use crate::error::{Error, ErrorKind, format, words};
use crate::para::mistakes;
use crate::tree::Id;

/// Only this many errors get a suggestion, since each takes a search.
const MAX_ERRORS_WITH_SUGGESTION: usize = 100;

/// A way in which a statement conflicts with an earlier declaration.
#[derive(Clone, Copy)]
pub(super) enum Clash {
    /// `a is 1`, and then `a :: int is 2`.
    DeclaredTwice,
    /// `a :: const int is 1`, and then `a is 2`.
    AssignedConst,
    /// `a is 1`, and then `a -> b is 2`.
    VariableAsGroup,
    /// `a -> b is 1`, and then `a is 2`.
    GroupAsVariable,
    /// `a -> b is 1`, and then `a is c`, where the group `c` has no `b`.
    LostMember,
}

impl Evaluator<'_> {
    /// The error for the name at `span`, which clashes with the node `declared`.
    #[cold]
    pub(super) fn clash_error(&self, clash: Clash, declared: Id, span: Range<usize>) -> Error {
        let (predicate, hint) = match clash {
            Clash::DeclaredTwice => ("is declared twice", "leave the type out to assign to it"),
            Clash::AssignedConst => {
                ("is `const`, so it cannot be assigned", "remove `const`, or this line")
            }
            Clash::VariableAsGroup => {
                ("is a variable, so it cannot be a group", "rename one of them")
            }
            Clash::GroupAsVariable => {
                ("is a group, so it cannot be a variable", "rename one of them")
            }
            Clash::LostMember => {
                ("would be lost in this assignment", "assign the members one by one")
            }
        };

        let name = words::in_backticks(self.store.tree.key(declared));
        Error::new(ErrorKind::DuplicateKey, format!("{name} {predicate}"))
            .at(span)
            .with_related(self.store.tree[declared].key.range(), "first declared")
            .with_hint(hint)
            .value_free()
    }

    /// The error for a `name` of a reference that leads nowhere. `group` is where the names before
    /// it have led, and `None` for the first name.
    #[cold]
    pub(super) fn undefined_name_error(&self, name: &str, group: Option<Id>) -> Error {
        let error = match group {
            Some(group) => self.missing_member_error(name, group),
            None => self.unknown_first_name_error(name),
        };
        error.at(self.span_of(name))
    }

    fn missing_member_error(&self, name: &str, group: Id) -> Error {
        let mut candidates = Vec::new();
        self.add_candidates(group, &mut candidates);

        let group = words::in_backticks(self.store.tree.key(group));
        let message = format!("{group} has no member {}", words::in_backticks(name));
        Error::new(ErrorKind::Reference, message)
            .with_hint("declare it earlier")
            .suggest_nearest(name, candidates.iter().copied())
    }

    fn unknown_first_name_error(&self, name: &str) -> Error {
        let mut candidates = Vec::new();
        for scope in self.scopes.iter().rev() {
            self.add_candidates(scope.group, &mut candidates);
        }
        // A misspelled keyword, such as `True`, is read as a reference.
        candidates.extend_from_slice(&["true", "false", "null"]);

        let message = format!("{} is not defined", words::in_backticks(name));
        let error = Error::new(ErrorKind::Reference, message);
        let Some(text) = mistakes::text_around_name(&self.cursor, self.span_of(name)) else {
            return error
                .with_hint("declare it earlier, or put text in double quotes")
                .suggest_nearest(name, candidates.iter().copied());
        };

        let as_name = match words::nearest(name, candidates.iter().copied()) {
            Some(near) => format!("write {} for that name", words::in_backticks(near)),
            None => "declare it earlier".into(),
        };
        let text = words::in_backticks(text);
        error.with_hint(format!("{as_name}, or put all of {text} in double quotes"))
    }

    /// Adds the names in `group` to the `candidates` for a suggestion, unless there have been too
    /// many errors.
    fn add_candidates<'a>(&'a self, group: Id, candidates: &mut Vec<&'a str>) {
        if self.errors.len() < MAX_ERRORS_WITH_SUGGESTION {
            for &id in self.store.members(group) {
                candidates.push(self.store.tree.key(id));
            }
        }
    }
}
