//! The evaluator, which runs each statement as the parser sends it.

use alloc::{borrow::ToOwned, format, string::String, vec, vec::Vec};
use core::ops::Range;

use hashbrown::HashSet;

use super::arithmetic::{self, Operand};
use super::bind::Binding;
use super::lex;
use super::print::Baking;
use super::store::{Store, Variable};
use super::types::{Base, Type};
use crate::error::{Error, ErrorKind, Result, words};
use crate::scan::number::Packed;
use crate::scan::{self, Cursor, Text, Token};
use crate::settings::Options;
use crate::syntax::{Receiver, Tag, Use};
use crate::tree::{Id, Kind, Tree};

pub(super) struct Evaluator<'de> {
    pub cursor: Cursor<'de>,
    pub store: Store<'de>,
    /// Every group from the root down to the one being written.
    pub open: Vec<Id>,
    /// The root and the groups whose braces are open.
    scopes: Vec<Scope>,
    /// The names in the paths of those scopes, and then of the present statement.
    path: Vec<&'de str>,
    statement: Statement<'de>,
    /// The names in faulty statements. That one of them is missing later is no new mistake.
    excused: HashSet<&'de str>,
    lacks_closer: bool,
    pub errors: Vec<Error>,
    max_errors: usize,
    pub size: usize,
    pub max_size: usize,
    pub max_depth: usize,
    /// What is kept only on request: what each name leads to, the edits that turn references and
    /// calculations into literals, and where each `?` statement starts, with its value.
    pub uses: Option<Vec<Use>>,
    pub baked: Option<Baking>,
    pub inspected: Option<Vec<(usize, Id)>>,
}

struct Scope {
    group: Id,
    brace: usize,
    inherited: Option<Type>,
    /// The lengths of `open` and `path` inside it.
    depth: usize,
    names: usize,
}

#[derive(Default)]
struct Statement<'de> {
    stated: Option<Type>,
    /// Where `is` stands.
    keyword: usize,
    /// The last literal. Its type is open until it is known whether it is the whole value.
    literal: Option<(Range<usize>, Token<'de>)>,
    copied: String,
    operands: Vec<Operand>,
    operators: Vec<u8>,
    /// Where the last operand is.
    span: Range<usize>,
    /// The node that the reference being read has reached, and whether a name of it is excused.
    reached: Option<(Id, bool)>,
    failed: bool,
}

impl<'de> Evaluator<'de> {
    pub fn new(cursor: Cursor<'de>, options: &Options, max_errors: usize) -> Result<Self> {
        let store = Store::new(Tree::new(cursor.text)?, cursor.pos..cursor.text.len());
        let root = store.tree.root;
        Ok(Self {
            cursor,
            store,
            open: vec![root],
            scopes: vec![Scope { group: root, brace: 0, inherited: None, depth: 1, names: 0 }],
            path: Vec::new(),
            statement: Statement::default(),
            excused: HashSet::new(),
            lacks_closer: false,
            errors: Vec::new(),
            max_errors,
            size: 0,
            max_size: options.expansion_limit(cursor.text.len()),
            max_depth: options.max_depth,
            uses: None,
            baked: None,
            inspected: None,
        })
    }

    fn scope(&self) -> &Scope {
        &self.scopes[self.scopes.len() - 1]
    }

    /// Does a part of a statement, unless an earlier part has failed.
    #[inline(always)]
    fn attempt(&mut self, part: impl FnOnce(&mut Self) -> Result<()>) {
        if !self.statement.failed
            && self.errors.len() < self.max_errors
            && let Err(error) = part(self)
        {
            self.fail(error);
        }
    }

    #[cold]
    fn fail(&mut self, error: Error) {
        if error.kind() == ErrorKind::Limit {
            self.max_errors = 0;
        }
        self.errors.push(error.with_path_prefix(self.path.iter().map(|&name| name.into())));
        self.statement.failed = true;
    }

    fn end_statement(&mut self) {
        let (names, depth) = (self.scope().names, self.scope().depth);
        if core::mem::take(&mut self.statement.failed) {
            self.excused.extend(&self.path[names..]);
        }
        self.path.truncate(names);
        self.open.truncate(depth);
        let statement = &mut self.statement;
        (statement.stated, statement.literal, statement.reached) = (None, None, None);
        statement.operands.clear();
        statement.operators.clear();
    }

    fn open_scope(&mut self, brace: usize) {
        let (path, names) = (core::mem::take(&mut self.path), self.scope().names);
        let group = (!self.statement.failed && self.errors.len() < self.max_errors)
            .then(|| self.descend(&path[names..], brace));
        self.path = path;
        // The statements of a faulty scope are still checked, in a group of their own.
        let group = group
            .and_then(|group| group.map_err(|error| self.fail(error)).ok())
            .unwrap_or_else(|| {
                self.excused.extend(&self.path[names..]);
                let kind = self.store.new_group();
                self.open.push(self.store.detached(self.store.tree.root, kind));
                self.open[self.open.len() - 1]
            });
        let inherited = self.statement.stated.or(self.scope().inherited);
        self.scopes.push(Scope {
            group,
            brace,
            inherited,
            depth: self.open.len(),
            names: self.path.len(),
        });
        self.end_statement();
    }

    /// Opens the groups of a path, making those that are new. `after` is what follows the path.
    pub fn descend(&mut self, path: &[&'de str], after: usize) -> Result<Id> {
        let mut group = self.open[self.open.len() - 1];
        for (at, name) in path.iter().enumerate() {
            let written = self.written(name);
            group = match self.store.get(group, name) {
                Some(id) if self.store.is_group(id) => id,
                Some(id) => {
                    return Err(self.clash(
                        id,
                        written,
                        "is a variable, so it cannot be a group",
                        "rename one of them",
                    ));
                }
                None => {
                    let start = path.get(at + 1).map_or(after, |next| self.written(next).start);
                    let kind = self.store.new_group();
                    self.store.declare(
                        group,
                        written.clone().into(),
                        start..start,
                        kind,
                        Variable::default(),
                    )
                }
            };
            self.note_use(self.written(name), group);
            self.store.unshare(group);
            self.open.push(group);
        }
        Ok(group)
    }

    fn entry(&mut self, end: usize) -> Result<()> {
        let (scope, inherited) = (self.scope().names, self.scope().inherited);
        let stated = self.statement.stated;
        let literal =
            self.statement.literal.as_ref().is_some_and(|(span, _)| *span == self.statement.span);
        self.settle_literal(
            literal && stated.or(inherited).is_some_and(|ty| ty.base == Base::Float),
        )?;
        if let Some(value) = self.statement.operands.pop() {
            let (keyword, span) = (self.statement.keyword, self.statement.span.clone());
            let path = core::mem::take(&mut self.path);
            let bound = self
                .bind(&path[scope..], Binding { stated, inherited, keyword, span, value, literal });
            self.path = path;
            bound?;
        }
        for &id in &self.open[self.scopes[self.scopes.len() - 1].depth..] {
            let span = &mut self.store.tree[id].span;
            if span.len() == 0 {
                *span = (span.start()..end).into();
            }
        }
        Ok(())
    }

    /// Makes an operand of the last literal. With `as_float`, an integer of any size is a float.
    #[inline]
    fn settle_literal(&mut self, as_float: bool) -> Result<()> {
        if let Some((span, token)) = self.statement.literal.take() {
            let (token, base) = lex::typed(token, as_float).map_err(|error| error.at(span))?;
            self.statement.operands.push(Operand::Scalar(
                self.store.tree.scalar(token, &self.statement.copied),
                base.map(Type::from),
            ));
        }
        Ok(())
    }

    /// Takes one step of a reference.
    fn step(&mut self, name: &'de str) -> Result<()> {
        let within = self.statement.reached.map(|(id, _)| id);
        let is_excused = self.excused.contains(name)
            || self.statement.reached.is_some_and(|(_, excused)| excused);
        let found = match within {
            Some(group) => self.store.get(group, name),
            None => self.scopes.iter().rev().find_map(|scope| self.store.get(scope.group, name)),
        };
        match found {
            Some(id) => {
                self.note_use(self.written(name), id);
                self.statement.reached = Some((id, is_excused));
            }
            None if is_excused || self.lacks_closer => self.statement.failed = true,
            None => return Err(self.undefined(name, within)),
        }
        Ok(())
    }

    #[inline]
    pub fn note_use(&mut self, name: Range<usize>, id: Id) {
        if let Some(uses) = &mut self.uses
            && self.store.tree[id].key.range() != name
        {
            uses.push(Use { name, key: self.store.tree[id].key.range() });
        }
    }

    /// Reduces the operands of an expression that has ended.
    fn expression(&mut self, tag: Tag, span: Range<usize>) -> Result<()> {
        self.settle_literal(false)?;
        let (store, statement) = (&self.store, &mut self.statement);
        let minus_one = Operand::Scalar(Kind::Integer(Packed(-1)), Some(Base::Int.into()));
        let value = match (tag, statement.reached.take()) {
            (_, Some((id, _))) if store.is_group(id) => Some(Ok(Operand::Group(id))),
            (_, Some((id, _))) => {
                Some(Ok(Operand::Scalar(store.tree[id].kind, Some(store.variable(id).ty))))
            }
            (Tag::Parens, _) => None,
            _ => {
                statement.operands.pop().zip(statement.operators.pop()).map(|(right, operator)| {
                    let left = if tag == Tag::Operation {
                        statement.operands.pop().zip(Some(operator))
                    } else {
                        None
                    };
                    let (left, operator) = left.unwrap_or((minus_one, b'*'));
                    arithmetic::apply(&store.tree, operator, left, right)
                })
            }
        };
        statement.operands.extend(value.transpose().map_err(|error| error.at(span.clone()))?);
        statement.span = span;
        Ok(())
    }

    fn inspect(&mut self, start: usize) -> Result<()> {
        self.settle_literal(false)?;
        if let (Some(value), true) = (self.statement.operands.pop(), self.inspected.is_some()) {
            let kind = match value {
                Operand::Group(id) => self.store.copy(id, &|id| self.open.contains(&id)),
                Operand::Scalar(kind, _) => kind,
            };
            let id = self.store.detached(self.store.tree.root, kind);
            self.inspected.get_or_insert_default().push((start, id));
        }
        Ok(())
    }

    pub fn written(&self, name: &str) -> Range<usize> {
        scan::range_in(self.cursor.text, name)
    }

    #[cold]
    pub fn clash(&self, first: Id, span: Range<usize>, what: &str, hint: &str) -> Error {
        let name = words::in_backticks(self.store.tree.key(first));
        Error::new(ErrorKind::DuplicateKey, format!("{name} {what}"))
            .at(span)
            .with_related(self.store.tree[first].key.range(), "first declared")
            .with_hint(hint)
    }

    #[cold]
    fn undefined(&self, name: &str, group: Option<Id>) -> Error {
        let (store, code) = (&self.store, words::in_backticks(name));
        let error = match group.map(|id| words::in_backticks(store.tree.key(id))) {
            Some(group) => {
                Error::new(ErrorKind::Reference, format!("{group} has no member {code}"))
                    .with_hint("declare it earlier")
            }
            None => Error::new(ErrorKind::Reference, format!("{code} is not defined"))
                .with_hint("declare it earlier, or put text in double quotes"),
        };
        let scopes = self.scopes.iter().rev().map(|scope| scope.group).filter(|_| group.is_none());
        let literals = ["true", "false", "null"].into_iter().filter(|_| group.is_none());
        // Each suggestion takes a search, so only the first errors get one.
        let groups = group.into_iter().chain(scopes).filter(|_| self.errors.len() < 100);
        let names = groups.flat_map(|id| store.members(id)).map(|&id| store.tree.key(id));
        error.suggest_nearest(name, names.chain(literals)).at(self.written(name))
    }
}

impl<'de> Receiver<'de> for Evaluator<'de> {
    #[inline(always)]
    fn token(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Assign => self.statement.keyword = span.start,
            Tag::Operator => {
                self.attempt(|this| this.settle_literal(false));
                self.statement.operators.push(self.cursor.byte(span.start));
            }
            Tag::Open if self.cursor.byte(span.start) == b'{' => self.open_scope(span.start),
            Tag::Skipped => self.statement.failed |= span.is_empty(),
            _ => {}
        }
    }

    #[inline(always)]
    fn value(&mut self, tag: Tag, span: Range<usize>, value: Token<'de>, copied: &str) {
        match (tag, value) {
            (Tag::Key, Token::Str(Text::Borrowed(name))) => self.path.push(name),
            (Tag::Name, Token::Str(Text::Borrowed(name))) => self.attempt(|this| this.step(name)),
            _ => {
                if matches!(value, Token::Str(Text::Copied)) {
                    copied.clone_into(&mut self.statement.copied);
                }
                (self.statement.literal, self.statement.span) = (Some((span.clone(), value)), span);
            }
        }
    }

    #[inline(always)]
    fn node(&mut self, tag: Tag, span: Range<usize>) {
        match tag {
            Tag::Annotation => {
                let plain =
                    self.cursor.text[span.clone()].strip_prefix(":: ").and_then(Base::named);
                self.statement.stated = plain
                    .map(Type::from)
                    .or_else(|| lex::annotation(&mut self.cursor.at(span.start)).ok().flatten());
            }
            Tag::Reference | Tag::Operation | Tag::Prefix | Tag::Parens => {
                self.attempt(|this| this.expression(tag, span))
            }
            Tag::Object => drop(self.scopes.pop()),
            Tag::Entry => {
                self.attempt(|this| this.entry(span.end));
                self.end_statement();
            }
            Tag::Inspection => {
                self.attempt(|this| this.inspect(span.start));
                self.end_statement();
            }
            Tag::Error => {
                while self.scopes.len() > 1 && self.scope().brace >= span.start {
                    self.scopes.pop();
                }
                self.lacks_closer |= span.is_empty();
                self.excused.extend(
                    self.cursor.text[span].split(|c: char| !c.is_ascii_alphanumeric() && c != '_'),
                );
                self.end_statement();
            }
            _ => {}
        }
    }
}
