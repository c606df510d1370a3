//! The evaluator, which runs each statement as the parser sends it and keeps the results in a
//! [`Store`].
//!
//! A statement arrives as a series of events, and is collected in a [`Statement`] until its node
//! ends. For `pool -> size :: int is cores * 2`:
//!
//! | Event | Effect |
//! | --- | --- |
//! | `Key`, twice | `pool` and `size` are added to the path. |
//! | `Annotation` | The statement's type is `int`. |
//! | `Name` to `Operation` | `expression.rs` leaves the product on the stack of operands. |
//! | `Entry` | `bind.rs` enters or makes the group `pool`, and declares `size` in it. |
//!
//! After an error, the rest of that statement is ignored and the next one runs as usual. The names
//! in a faulty statement are *excused*: a reference to one of them fails without another error.

mod bind;
mod errors;
mod expression;

use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

use super::arithmetic::{Operand, Operator};
use super::lex;
use super::print::Baking;
use super::store::{Store, Variable};
use super::types::{Base, Type};
use crate::error::{Error, ErrorKind, Result};
use crate::scan::{self, Cursor, Text, Token};
use crate::settings::Options;
use crate::syntax::{Receiver, Tag, Use};
use crate::tree::{Id, NameSet, Tree};
use errors::Clash;
use expression::PartialReference;

/// The receiver that runs a Para document.
pub(super) struct Evaluator<'de> {
    /// A cursor at the start of the document.
    pub cursor: Cursor<'de>,
    pub store: Store<'de>,
    pub errors: Vec<Error>,

    // These four are collected only if the caller sets them to `Some` first.
    /// The declaration that each name leads to.
    pub uses: Option<Vec<Use>>,
    /// The edits that turn references and calculations into literals.
    pub baking: Option<Baking>,
    /// Where each `?` statement starts, and a node with its value.
    pub inspected: Option<Vec<(usize, Id)>>,
    /// The integer divisions that have dropped a remainder from the value of a float variable.
    pub truncated_floats: Option<Vec<Range<usize>>>,

    /// The root, and each scope whose `}` has not come yet. It is never empty.
    scopes: Vec<Scope>,
    /// The names in the paths of those scopes, followed by those of the present statement.
    path: Vec<&'de str>,
    /// The root, and the node for each name of `path` that has been entered. None of these groups
    /// is shared, so members can be added to them. (After `b is a`, the nodes of `a` and `b` share
    /// one group until a statement enters either. See `store.rs`.)
    open_nodes: Vec<Id>,
    statement: Statement<'de>,

    /// The names in faulty statements. That one of them is missing later is no new mistake.
    excused: NameSet<'de>,
    /// A `}` is missing. Names may then have landed in the wrong group, so all are excused.
    lacks_closer: bool,

    /// How much of `max_size` references and copies have used.
    spent: usize,
    max_size: usize,
    max_depth: usize,
    max_errors: usize,
    /// A limit is exceeded, or there are `max_errors` errors, so nothing more is run.
    has_stopped: bool,
}

/// The statements between `{` and `}`, or those of the root.
struct Scope {
    /// The group that the statements run in.
    group: Id,
    /// The position of the `{`.
    brace: usize,
    /// The type of the innermost typed scope, for the variables that state none.
    inherited_type: Option<Type>,
    /// The length of [`Evaluator::path`] between two statements of this scope.
    path_len: usize,
    /// The length of [`Evaluator::open_nodes`] between two statements of this scope.
    open_nodes_len: usize,
}

/// What has arrived of the present statement. It is reused, to keep its buffers.
#[derive(Default)]
struct Statement<'de> {
    /// The type in the statement's own annotation.
    stated_type: Option<Type>,
    /// The position of `is`.
    keyword: usize,
    /// The last literal, which is written at `value_span`. It is held back until the next event
    /// shows whether it is the whole value, since only then does the declared type apply to it: an
    /// integer beyond 64 bits is valid as all of a `float`'s value, but not as an operand.
    pending_literal: Option<Token<'de>>,
    /// The text of `pending_literal`, if that is a string with escapes.
    unescaped: String,
    /// The reference whose names are arriving.
    reference: Option<PartialReference>,
    operands: Vec<Operand>,
    operators: Vec<Operator>,
    /// The span of the last expression, which in the end is the statement's whole value.
    value_span: Range<usize>,
    /// The span of the first integer division that has dropped a remainder, as the `7 / 2` in
    /// `x :: float is 7 / 2` does, which makes `x` 3.0.
    truncation: Option<Range<usize>>,
    /// A part of the statement has failed, so the rest of it is ignored.
    has_failed: bool,
}

impl<'de> Evaluator<'de> {
    /// An evaluator for the document at the cursor, which stops after `max_errors` errors. Fails if
    /// the text is too large for a tree.
    pub fn new(cursor: Cursor<'de>, options: &Options, max_errors: usize) -> Result<Self> {
        let store = Store::new(Tree::new(cursor.text)?, cursor.pos..cursor.text.len());
        let root = store.tree.root;
        let root_scope =
            Scope { group: root, brace: 0, inherited_type: None, path_len: 0, open_nodes_len: 1 };

        Ok(Self {
            cursor,
            store,
            errors: Vec::new(),
            uses: None,
            baking: None,
            inspected: None,
            truncated_floats: None,
            scopes: vec![root_scope],
            path: Vec::new(),
            open_nodes: vec![root],
            statement: Statement::default(),
            excused: NameSet::default(),
            lacks_closer: false,
            spent: 0,
            max_size: options.expansion_limit(cursor.text.len()),
            max_depth: options.max_depth,
            max_errors,
            has_stopped: false,
        })
    }

    /// The innermost scope.
    fn scope(&self) -> &Scope {
        &self.scopes[self.scopes.len() - 1]
    }

    /// Where `name`, which is a slice of the document, is written.
    fn span_of(&self, name: &str) -> Range<usize> {
        scan::range_in(self.cursor.text, name)
    }

    /// Notes that the name at `name` leads to the node `id`, if uses are being recorded. The name
    /// that declares a node is no use of it.
    #[inline]
    fn record_use(&mut self, name: Range<usize>, id: Id) {
        if let Some(uses) = &mut self.uses {
            let key = self.store.tree[id].key.range();
            if key != name {
                uses.push(Use { name, key });
            }
        }
    }

    /// Runs a part of the statement and notes its error. Does nothing if an earlier part has failed,
    /// or if no more errors are wanted.
    #[inline(always)]
    fn attempt(&mut self, part: impl FnOnce(&mut Self) -> Result<()>) {
        if self.statement.has_failed || self.has_stopped {
            return;
        }
        if let Err(error) = part(self) {
            self.fail(error);
        }
    }

    /// Notes an error in the present statement.
    #[cold]
    fn fail(&mut self, error: Error) {
        self.has_stopped =
            error.kind() == ErrorKind::Limit || self.errors.len() + 1 >= self.max_errors;
        self.errors.push(error.with_path_prefix(self.path.iter().map(|&name| name.into())));
        self.statement.has_failed = true;
    }

    /// Excuses the names in the path of the present statement.
    fn excuse_statement(&mut self) {
        let first = self.scope().path_len;
        for name in &self.path[first..] {
            self.excused.insert(name);
        }
    }

    /// Forgets the present statement, to be ready for the next one of the innermost scope.
    fn end_statement(&mut self) {
        if self.statement.has_failed {
            self.excuse_statement();
        }
        self.path.truncate(self.scope().path_len);
        self.open_nodes.truncate(self.scope().open_nodes_len);

        let statement = &mut self.statement;
        statement.stated_type = None;
        statement.pending_literal = None;
        statement.reference = None;
        statement.operands.clear();
        statement.operators.clear();
        statement.truncation = None;
        statement.has_failed = false;
    }

    /// The type that the annotation at `span` states. The parser has checked it.
    #[inline]
    fn annotated_type(&self, span: Range<usize>) -> Option<Type> {
        // Most annotations are one keyword, as in `:: int`, and need no lexer.
        let keyword = self.cursor.text[span.clone()].strip_prefix(":: ");
        match keyword.and_then(Base::named) {
            Some(base) => Some(base.into()),
            None => lex::annotation(&mut self.cursor.at(span.start)).ok().flatten(),
        }
    }

    /// Starts the scope of the present statement, whose `{` is at `brace`.
    fn open_scope(&mut self, brace: usize) {
        let mut entered = None;
        self.attempt(|this| {
            entered = Some(this.enter_groups(this.path.len(), brace)?);
            Ok(())
        });
        let group = match entered {
            Some(group) => group,
            None => self.enter_stand_in_group(),
        };

        self.scopes.push(Scope {
            group,
            brace,
            inherited_type: self.statement.stated_type.or(self.scope().inherited_type),
            path_len: self.path.len(),
            open_nodes_len: self.open_nodes.len(),
        });
        self.end_statement();
    }

    /// Enters a group that is no part of the document. It stands in for the group of a faulty scope,
    /// so that the statements in that scope are still checked.
    ///
    /// After `a is 1`, the scope `a -> {` is an error, and a `b is nope` in it is a second one.
    fn enter_stand_in_group(&mut self) -> Id {
        self.excuse_statement();
        let kind = self.store.new_group();
        let group = self.store.detached_twin(self.store.tree.root, kind);
        self.open_nodes.push(group);
        group
    }

    /// Enters the groups that the present statement names before index `path_end` of the path, and
    /// makes those that are new. Returns the innermost one.
    ///
    /// `following` is the position of what follows these names: the `{`, or the name to be bound.
    fn enter_groups(&mut self, path_end: usize, following: usize) -> Result<Id> {
        let mut group = self.open_nodes[self.open_nodes.len() - 1];
        for index in self.scope().path_len..path_end {
            let name = self.path[index];
            let name_span = self.span_of(name);
            group = match self.store.get(group, name) {
                Some(id) if self.store.is_group(id) => id,
                Some(id) => return Err(self.clash_error(Clash::VariableAsGroup, id, name_span)),
                None => {
                    // The value of `a` in `a -> b is 1` is `b is 1`. Its span is empty until
                    // `finish_entry` knows where it ends.
                    let next_name = self.path.get(index + 1);
                    let start = next_name.map_or(following, |next| self.span_of(next).start);
                    let kind = self.store.new_group();
                    let key = name_span.clone().into();
                    self.store.declare(group, key, start..start, kind, Variable::default())
                }
            };

            self.record_use(name_span, group);
            self.store.unshare(group);
            self.open_nodes.push(group);
        }
        Ok(group)
    }

    /// Completes a binding or a scope that ends at `end`.
    fn finish_entry(&mut self, end: usize) -> Result<()> {
        // A scope has no value. Its statements have run already.
        if let Some(binding) = self.take_binding()? {
            self.bind(binding)?;
        }

        // The groups that the statement has made end where it does.
        let first = self.scope().open_nodes_len;
        for &id in &self.open_nodes[first..] {
            let span = &mut self.store.tree[id].span;
            if span.len() == 0 {
                *span = (span.start()..end).into();
            }
        }
        Ok(())
    }

    /// Completes the `?` statement that starts at `start`, such as `cores * 2 ?`. It changes
    /// nothing in the document, but its value is kept if the caller has asked for that.
    fn finish_inspection(&mut self, start: usize) -> Result<()> {
        self.push_pending_literal(None)?;
        let Some(inspected) = &mut self.inspected else { return Ok(()) };

        // The value must be the present one. For `a ?` inside `a -> { … }`, the group is still open
        // and may get more members, so `copy` has to duplicate it.
        let kind = match self.statement.operands.pop() {
            Some(Operand::Group(id)) => self.store.copy(id, &|id| self.open_nodes.contains(&id)),
            Some(Operand::Scalar(scalar)) => scalar.kind,
            None => return Ok(()),
        };
        inspected.push((start, self.store.detached_twin(self.store.tree.root, kind)));
        Ok(())
    }

    /// Takes note of the text at `span`, which the parser has skipped after a syntax error.
    fn skip_faulty_text(&mut self, span: Range<usize>) {
        // The scopes that were opened in that text will get no `}`.
        while self.scopes.len() > 1 && self.scope().brace >= span.start {
            self.scopes.pop();
        }

        // Any word of the text may have been meant to declare a name.
        let mut cursor = self.cursor.at(span.start);
        while cursor.pos < span.end {
            let end = cursor.find(lex::NOT_NAME, cursor.pos).min(span.end);
            if end > cursor.pos {
                self.excused.insert(cursor.slice(cursor.pos..end));
            }
            cursor.pos = end + 1;
        }
    }
}

impl<'de> Receiver<'de> for Evaluator<'de> {
    #[inline(always)]
    fn token(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Assign => self.statement.keyword = span.start,
            Tag::Operator => self.attempt(|this| this.push_operator(span.start)),
            // The other opener is the `(` of an expression.
            Tag::Open if self.cursor.byte(span.start) == b'{' => self.open_scope(span.start),
            _ => {}
        }
    }

    #[inline(always)]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        match (tag, value) {
            (Tag::Key, Token::Str(Text::Borrowed(name))) => self.path.push(name),
            (Tag::Name, Token::Str(Text::Borrowed(name))) => {
                self.attempt(|this| this.follow_name(name));
            }
            _ => self.statement.hold_literal(value, span, copied),
        }
    }

    #[inline(always)]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Annotation => self.statement.stated_type = self.annotated_type(span),
            Tag::Reference | Tag::Operation | Tag::Prefix | Tag::Parens => {
                self.attempt(|this| this.finish_expression(tag, span));
            }
            // A scope ends. The `Entry` of the statement that opened it comes next.
            Tag::Object => {
                self.scopes.pop();
            }
            Tag::Entry => {
                self.attempt(|this| this.finish_entry(span.end));
                self.end_statement();
            }
            Tag::Inspection => {
                self.attempt(|this| this.finish_inspection(span.start));
                self.end_statement();
            }
            Tag::Error => {
                self.skip_faulty_text(span);
                self.end_statement();
            }
            _ => {}
        }
    }

    fn missing_closer(&mut self) {
        self.lacks_closer = true;
    }

    fn faulty_opener(&mut self) {
        self.statement.has_failed = true;
    }
}
