//! Runs a document's statements from top to bottom.

use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

use super::expr::Operand;
use super::store::{Store, Variable};
use super::types::{self, Base, Type};
use super::{lex, mistakes, print};
use crate::Options;
use crate::error::{Error, ErrorKind, Limit, Result, words};
use crate::number::Packed;
use crate::scan::{self, Cursor};
use crate::tree::outline::{Edit, Link, Read, Site};
use crate::tree::{Id, Kind, Tree, VALUE_SIZE};

pub(super) fn run<'de>(text: &'de str, options: &Options, outlined: bool) -> Result<Store<'de>> {
    let cursor = Cursor::new(text);
    let mut store = Store::new(Tree::new(text)?.outlined(outlined), cursor.pos..text.len());
    let root = store.tree.root;
    store.tree.note_body(root, cursor.pos..text.len());
    let mut evaluator = Evaluator {
        cursor,
        store,
        scopes: vec![root],
        open: vec![root],
        path: Vec::new(),
        reads: Vec::new(),
        scratch: String::new(),
        size: 0,
        max_size: options.expansion_limit(text.len()),
        max_depth: options.max_depth,
    };
    evaluator.statements(None, None)?;
    Ok(evaluator.store)
}

pub(super) struct Evaluator<'de> {
    pub cursor: Cursor<'de>,
    pub store: Store<'de>,
    /// The root and the groups whose braces are open, where references start.
    pub scopes: Vec<Id>,
    /// Every group from the root down to the one being written.
    open: Vec<Id>,
    /// The names of the statement being read.
    path: Vec<&'de str>,
    /// What the statement's references have read, for the outline.
    pub reads: Vec<Read>,
    pub scratch: String,
    size: usize,
    max_size: usize,
    pub max_depth: usize,
}

/// The part of `name :: type is value` after the name.
struct Binding {
    stated: Option<Type>,
    inherited: Option<Type>,
    /// Where `is` stands.
    keyword: usize,
    span: Range<usize>,
    value: Operand,
    literal: bool,
}

impl<'de> Evaluator<'de> {
    /// Runs statements up to the `}` of the brace at `brace`, or to the end.
    fn statements(&mut self, brace: Option<usize>, inherited: Option<Type>) -> Result<()> {
        loop {
            lex::skip_lines(&mut self.cursor)?;
            match (self.cursor.peek(), brace) {
                (b'}', Some(_)) => return Ok(()),
                (b'}', None) => {
                    return Err(self.cursor.error("this `}` closes nothing").fix("remove it"));
                }
                (_, None) if self.cursor.at_end() => return Ok(()),
                (_, Some(at)) if self.cursor.at_end() => {
                    return Err(self.cursor.unclosed_bracket(at));
                }
                _ => {}
            }
            let start = self.cursor;
            self.statement(inherited).map_err(|error| match error.kind() {
                ErrorKind::Syntax
                    if error.span().is_some_and(|span| span.start <= start.line_end(start.pos)) =>
                {
                    mistakes::later_syntax(&start).unwrap_or(error)
                }
                _ => error,
            })?;
            if !lex::statement_ends(&mut self.cursor)? {
                return Err(mistakes::after_statement(&self.cursor));
            }
        }
    }

    fn statement(&mut self, inherited: Option<Type>) -> Result<()> {
        let start = self.cursor;
        self.reads.clear();
        self.path.clear();
        let is_scope = match self.read_path() {
            Ok(is_scope) => is_scope,
            Err(error) => return self.inspection(start, error),
        };
        let stated = lex::annotation(&mut self.cursor)?;
        let path = core::mem::take(&mut self.path);
        let depth = self.open.len();
        let written = if is_scope {
            self.scope(&path, stated.or(inherited))
        } else {
            lex::skip_space(&mut self.cursor)?;
            if lex::word(&self.cursor) != "is" {
                let error = mistakes::after_name(&self.cursor, path[path.len() - 1]);
                return self.inspection(start, error);
            }
            self.binding(stated, inherited).and_then(|binding| self.bind(&path, binding))
        };
        written.map_err(|error| path.iter().rfold(error, |error, name| error.in_key(name)))?;
        self.close_statement(start.pos, &path, depth);
        self.path = path;
        Ok(())
    }

    /// Reads `a -> b -> c`, and says whether one more `->` opens a scope.
    fn read_path(&mut self) -> Result<bool> {
        loop {
            if self.open.len() + self.path.len() > self.max_depth {
                return Err(Limit::Depth(self.max_depth).at(self.cursor.pos..self.cursor.pos + 1));
            }
            self.path.push(lex::name(&mut self.cursor)?);
            if !lex::eat(&mut self.cursor, "->")? {
                return Ok(false);
            }
            if self.cursor.sees("{") || self.cursor.sees("::") {
                return Ok(true);
            }
        }
    }

    /// Runs `expression ?`, or gives `otherwise` if the statement at `start` is not that.
    fn inspection(&mut self, start: Cursor<'de>, otherwise: Error) -> Result<()> {
        self.cursor = start;
        let value = self.expression();
        if value.is_ok() && lex::eat(&mut self.cursor, "?")? {
            return Ok(());
        }
        let line = &start.text[start.pos..start.line_end(start.pos)];
        let asks = scan::trim(line.split("//").next().unwrap_or(line)).ends_with('?')
            && !line.contains("::");
        Err(value.err().filter(|_| asks).unwrap_or(otherwise))
    }

    fn scope(&mut self, path: &[&'de str], ty: Option<Type>) -> Result<()> {
        let brace = self.cursor.pos;
        if !self.cursor.eat("{") {
            return Err(self.cursor.expected("`{`").fix("a typed scope is `name -> :: type {`"));
        }
        if self.open.len() + path.len() > self.max_depth {
            return Err(Limit::Depth(self.max_depth).at(brace..brace + 1));
        }
        let group = self.descend(path, brace)?;
        self.scopes.push(group);
        self.statements(Some(brace), ty)?;
        self.scopes.pop();
        self.store.tree.note_body(group, brace + 1..self.cursor.pos);
        self.cursor.pos += 1;
        Ok(())
    }

    /// Opens the groups of a path, making those that are new. `after` is what follows the path.
    fn descend(&mut self, path: &[&'de str], after: usize) -> Result<Id> {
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
                        written.into(),
                        start..start,
                        kind,
                        Variable::default(),
                    )
                }
            };
            self.store.unshare(group);
            self.open.push(group);
        }
        Ok(group)
    }

    /// Ends the spans of new groups, and notes the statement as a site of each name in its path.
    fn close_statement(&mut self, start: usize, path: &[&'de str], depth: usize) {
        let end = self.cursor.pos;
        for (at, name) in path.iter().enumerate() {
            let (parent, node, key) =
                (self.open[depth + at - 1], self.open[depth + at], self.written(name));
            let tree = &mut self.store.tree;
            if tree[node].span.len() == 0 {
                tree[node].span = (tree[node].span.start()..end).into();
            }
            if let Some(outline) = &mut tree.outline {
                outline.sites.push(Site { parent, node, span: start..end, key });
            }
        }
        self.open.truncate(depth);
    }

    fn binding(&mut self, stated: Option<Type>, inherited: Option<Type>) -> Result<Binding> {
        let keyword = self.cursor.pos;
        lex::eat(&mut self.cursor, "is")?;
        let start = self.cursor;
        let as_float = stated.or(inherited).is_some_and(|ty| ty.base == Base::Float);
        let mut value = self.literal(as_float)?;
        let literal = value.is_some() && lex::statement_ends(&mut self.cursor.clone())?;
        if !literal {
            (self.cursor, value) = (start, None);
        }
        let value = value.map_or_else(|| self.expression(), Ok)?;
        Ok(Binding { stated, inherited, keyword, span: start.pos..self.cursor.pos, value, literal })
    }

    fn bind(&mut self, path: &[&'de str], mut binding: Binding) -> Result<()> {
        let (groups, name) = (&path[..path.len() - 1], self.written(path[path.len() - 1]));
        let span = binding.span.clone();
        if let Operand::Group(source) = &mut binding.value {
            self.measure(*source, self.open.len() + path.len())
                .map_err(|error| error.at(span.clone()))?;
            // The outline needs nodes of its own for each place.
            let (open, outlined) = (&self.open, self.store.tree.outline.is_some());
            let kind = self.store.copy(*source, &|id| outlined || open.contains(&id));
            *source = self.store.detached(*source, kind);
        }
        let group = self.descend(groups, name.start)?;
        let existing = self.store.get(group, &self.cursor.text[name.clone()]);
        if let (Some(id), Some(_)) = (existing, binding.stated) {
            return Err(self.clash(
                id,
                name,
                "is declared twice",
                "leave the type out to assign to it",
            ));
        }
        let bound = match binding.value {
            Operand::Group(source) => self.bind_group(group, existing, name, source, &binding),
            Operand::Scalar(kind, ty) => {
                self.bind_scalar(group, existing, name, (kind, ty), &binding)
            }
        };
        self.open.push(bound.map_err(|error| error.at(span))?);
        Ok(())
    }

    fn bind_scalar(
        &mut self,
        group: Id,
        existing: Option<Id>,
        name: Range<usize>,
        (mut kind, mut found): (Kind, Option<Type>),
        binding: &Binding,
    ) -> Result<Id> {
        let (span, declared) = (binding.span.clone(), binding.stated.or(binding.inherited));
        if !binding.literal {
            self.spend(name.len(), kind)?;
        }
        if let Some(ty) = declared {
            (kind, found) = (self.convert(kind, found, ty)?, Some(ty));
        }
        let mut missing_type = None;
        let id = if let Some(id) = existing {
            self.assign(id, name, (kind, found), span.clone(), binding.literal)?;
            id
        } else {
            let ty = declared.map_or_else(|| inferred(kind, found), Ok)?;
            missing_type = (declared.is_none() && !print::implies(kind)).then_some(ty);
            let variable = Variable {
                ty,
                stated: declared.or(missing_type).is_some(),
                literal: binding.literal,
            };
            self.store.declare(group, name.into(), span.clone(), kind, variable)
        };
        if !binding.literal {
            self.note_link(id, span.clone(), |store| {
                let typed = missing_type
                    .map(|ty| Edit::new(binding.keyword..binding.keyword, format!(":: {ty} ")));
                typed
                    .into_iter()
                    .chain([Edit::new(span, print::literal(&store.tree, kind))])
                    .collect()
            });
        }
        Ok(id)
    }

    fn assign(
        &mut self,
        id: Id,
        name: Range<usize>,
        value: (Kind, Option<Type>),
        span: Range<usize>,
        literal: bool,
    ) -> Result<()> {
        let ty = self.store.variable(id).ty;
        if self.store.is_group(id) {
            return Err(self.clash(
                id,
                name,
                "is a group, so it cannot be a variable",
                "rename one of them",
            ));
        }
        if ty.constant {
            return Err(self.clash(
                id,
                name,
                "is `const`, so it cannot be assigned",
                "remove `const`, or this line",
            ));
        }
        let first = self.store.tree[id].key.range();
        let kind =
            self.convert(value.0, value.1, ty).map_err(|error| error.related(first, "declared"))?;
        self.store.assign(id, span, kind, literal);
        Ok(())
    }

    fn bind_group(
        &mut self,
        group: Id,
        existing: Option<Id>,
        name: Range<usize>,
        source: Id,
        binding: &Binding,
    ) -> Result<Id> {
        if let Some(ty) = binding.stated.or(binding.inherited) {
            return Err(Error::new(
                ErrorKind::InvalidType,
                format!("the type `{ty}` cannot hold a group"),
            )
            .fix("copy a group without a type, or name one of its members"));
        }
        let baked = self
            .store
            .tree
            .outline
            .is_some()
            .then(|| print::scope(&self.store, source, existing, &self.cursor, name.start));
        let id = match existing {
            Some(id) => self.assign_group(id, source, name).map(|()| id)?,
            None => {
                let kind = self.store.tree[source].kind;
                self.store.declare(
                    group,
                    name.into(),
                    binding.span.clone(),
                    kind,
                    Variable::default(),
                )
            }
        };
        let replaced = binding.keyword..binding.span.end;
        self.note_link(id, binding.span.clone(), |_| {
            vec![Edit::new(replaced, baked.unwrap_or_default())]
        });
        Ok(id)
    }

    /// Assigns member by member. Assignment keeps the type, so no member may be lost.
    fn assign_group(&mut self, target: Id, source: Id, name: Range<usize>) -> Result<()> {
        if !self.store.is_group(target) {
            return Err(self.clash(
                target,
                name,
                "is a variable, so it cannot be a group",
                "rename one of them",
            ));
        }
        let store = &self.store;
        if let Some(&lost) = store
            .members(target)
            .iter()
            .find(|&&id| store.get(source, store.tree.key(id)).is_none())
        {
            return Err(self.clash(
                lost,
                name,
                "would be lost in this assignment",
                "assign the members one by one",
            ));
        }
        self.store.unshare(target);
        for at in 0..self.store.members(source).len() {
            let member = self.store.members(source)[at];
            let (node, variable) = (self.store.tree[member], self.store.variable(member));
            match self.store.get(target, self.store.tree.key(member)) {
                Some(id) if self.store.is_group(member) => {
                    self.assign_group(id, member, name.clone())?
                }
                Some(id) => self.assign(
                    id,
                    name.clone(),
                    (node.kind, Some(variable.ty)),
                    node.span.range(),
                    false,
                )?,
                None => {
                    let kind = self.store.copy(member, &|_| false);
                    self.store.declare(target, node.key, node.span.range(), kind, variable);
                }
            }
        }
        Ok(())
    }

    /// A value of type `found` as `ty` stores it.
    fn convert(&self, kind: Kind, found: Option<Type>, ty: Type) -> Result<Kind> {
        ty.check(base_of(kind, found))?;
        Ok(match (kind, ty.base) {
            (Kind::Integer(Packed(value)), Base::Float) => Kind::Float(Packed(value as f64)),
            (Kind::Integer(millis), Base::Time) => Kind::Time(millis),
            (Kind::Str(text), Base::Time) => {
                Kind::Time(Packed(types::parse_time(self.store.tree.text(text))?))
            }
            _ => kind,
        })
    }

    /// Counts a group's copy against the limits before it is made. `depth` is that of its members.
    fn measure(&mut self, group: Id, depth: usize) -> Result<()> {
        if depth > self.max_depth {
            return Err(Limit::Depth(self.max_depth).into());
        }
        for at in 0..self.store.members(group).len() {
            let member = self.store.members(group)[at];
            self.spend(self.store.tree[member].key.len(), self.store.tree[member].kind)?;
            if self.store.is_group(member) {
                self.measure(member, depth + 1)?;
            }
        }
        Ok(())
    }

    fn spend(&mut self, name_len: usize, kind: Kind) -> Result<()> {
        let text = if let Kind::Str(text) | Kind::Decimal(text) = kind { text.len() } else { 0 };
        self.size = self.size.saturating_add(VALUE_SIZE + name_len + text);
        if self.size > self.max_size { Err(Limit::Expansion(self.max_size).into()) } else { Ok(()) }
    }

    fn note_link(
        &mut self,
        node: Id,
        span: Range<usize>,
        baked: impl FnOnce(&Store<'de>) -> Vec<Edit>,
    ) {
        if self.store.tree.outline.is_some() {
            let link = Link {
                node,
                span,
                into: None,
                reads: core::mem::take(&mut self.reads),
                baked: Some(baked(&self.store)),
            };
            self.store.tree.outline.get_or_insert_default().links.push(link);
        }
    }

    pub fn written(&self, name: &str) -> Range<usize> {
        scan::range_in(self.cursor.text, name)
    }

    #[cold]
    fn clash(&self, first: Id, span: Range<usize>, what: &str, hint: &str) -> Error {
        let name = words::code(self.store.tree.key(first));
        Error::new(ErrorKind::DuplicateKey, format!("{name} {what}"))
            .at(span)
            .related(self.store.tree[first].key.range(), "first declared")
            .fix(hint)
    }
}

/// The type of a value as far as storing it goes: an integer is as wide as its value.
fn base_of(kind: Kind, found: Option<Type>) -> Option<Base> {
    match kind {
        Kind::Null => None,
        Kind::Integer(Packed(value)) => Some(Base::of_integer(value)),
        _ => found.map(|ty| ty.base),
    }
}

fn inferred(kind: Kind, found: Option<Type>) -> Result<Type> {
    base_of(kind, found).map(Type::from).or(found).ok_or_else(|| {
        Error::new(ErrorKind::InvalidType, "null has no type to declare a variable with")
            .fix("state a nullable type, as in `name :: string? is null`")
    })
}
